//! Limits and interrupts. The library stops by itself; a watchdog ends the process where it cannot,
//! as in one huge integer operation or on a blocked pipe or terminal.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use escalier::{Error, ErrorKind, Result};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::display::{Display, say};
use crate::{cgroup, exit, platform, system};

const TICK: Duration = Duration::from_millis(50);
/// The time that the library has to stop by itself.
const GRACE: Duration = Duration::from_millis(400);
/// The time that standard error has to take the watchdog's message.
const LAST_WORDS: Duration = Duration::from_millis(200);
/// The stack of a thread that computes.
const WORKER_STACK: usize = 2 << 20;
/// The stack of a thread that only watches or prints.
const SMALL_STACK: usize = 256 << 10;
/// The address space that a thread needs besides its stack, generously.
const THREAD_EXTRA: usize = 256 << 10;

/// The least of `ulimit -v` and `ulimit -d`, which also count memory that is reserved but not yet used.
fn address_space() -> Option<u64> {
    [platform::data_limit(), platform::address_limit()].into_iter().flatten().min()
}

fn machine_memory() -> Option<u64> {
    let facts = cgroup::read_kernel_file("/proc/meminfo")?;
    let kib: u64 = facts.split_whitespace().find_map(|word| word.parse().ok())?;
    Some(kib << 10)
}

/// Nine tenths of the least of the machine's memory and the limits on this process, where known.
pub fn default_memory() -> Option<u64> {
    let limits = [machine_memory(), cgroup::memory_limit(), address_space().map(|bytes| bytes / 3 * 2)];
    limits.into_iter().flatten().min().map(|bytes| bytes / 10 * 9)
}

/// A flag that Ctrl-C and SIGTERM set.
pub fn interrupt_flag() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    // Without a handler a signal just ends the process.
    for signal in [SIGINT, SIGTERM] {
        let _ = signal_hook::flag::register(signal, flag.clone());
    }
    // With a handler, a file that grows past its limit is an error of writing.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
    flag
}

/// Makes sure that `threads` threads fit under `ulimit`. One that fails halfway through its start aborts.
pub fn make_room(threads: usize) -> Result<()> {
    let Some(limit) = address_space() else { return Ok(()) };
    system::limit_arenas(limit / 8);
    let used = memory_stats::memory_stats().map_or(0, |usage| usage.virtual_mem);
    let stacks = threads * (WORKER_STACK + THREAD_EXTRA);
    // The limit on data does not count the program itself.
    let counted = if platform::address_limit() == Some(limit) { used + stacks } else { stacks };
    if counted as u64 > limit {
        let advice = if threads > 1 { "; use fewer with --threads" } else { "" };
        let message =
            format!("cannot start the threads within the memory limit of {} MiB{advice}", limit >> 20);
        return Err(Error::new(ErrorKind::Memory, message));
    }
    Ok(())
}

/// Starts the threads that compute, of which this is one.
pub fn start_pool(threads: usize) -> Result<()> {
    if threads == 1 {
        return Ok(());
    }
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(WORKER_STACK);
    builder.use_current_thread().build_global().map_err(|error| {
        Error::new(
            ErrorKind::Limit,
            format!("cannot start {threads} threads: {error}; use fewer with --threads"),
        )
    })
}

fn spawn_small(task: impl FnOnce() + Send + 'static) -> Result<()> {
    match std::thread::Builder::new().stack_size(SMALL_STACK).spawn(task) {
        Ok(_) => Ok(()),
        Err(error) => Err(Error::new(ErrorKind::Limit, format!("cannot start a thread: {error}"))),
    }
}

fn abandon(kind: ErrorKind) -> ! {
    let _between_files = exit::publishing();
    exit::abandon(crate::status(kind))
}

/// It never writes and never waits for the display itself, since a terminal or a pipe can block for ever.
pub struct Watchdog {
    pub start: Instant,
    pub timeout: Option<Duration>,
    pub memory: Option<u64>,
    pub interrupt: Arc<AtomicBool>,
    pub display: Arc<Display>,
}

impl Watchdog {
    fn reason(&self) -> Option<Error> {
        let resident = || memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64);
        if self.interrupt.load(Ordering::Relaxed) {
            Some(Error::new(ErrorKind::Cancelled, "interrupted"))
        } else if self.timeout.is_some_and(|limit| self.start.elapsed() > limit) {
            Some(Error::new(ErrorKind::Timeout, "the time limit was reached"))
        } else if self.memory.is_some_and(|limit| resident() > limit) {
            Some(Error::new(ErrorKind::Memory, "the memory limit was reached"))
        } else {
            None
        }
    }

    /// Returns once there has been a reason to stop for longer than the library needs.
    fn wait(&self) -> Error {
        let mut patience = GRACE;
        loop {
            std::thread::sleep(TICK);
            match self.reason() {
                None => patience = GRACE,
                Some(reason) if patience.is_zero() => return reason,
                Some(_) => patience = patience.saturating_sub(TICK),
            }
        }
    }

    fn watch(self) {
        let reason = self.wait();
        let kind = reason.kind();
        let speaker = spawn_small(move || {
            let place =
                self.display.clear().map_or("outside the matrices".to_owned(), |news| format!("at {news}"));
            say(format_args!("error: {reason} ({place})"));
            abandon(kind)
        });
        if speaker.is_ok() {
            std::thread::sleep(LAST_WORDS);
        }
        abandon(kind)
    }

    /// Watches from a thread of its own. Another shows the progress, where that is wanted.
    pub fn spawn(self) -> Result<()> {
        if self.timeout.is_some() {
            system::refuse_suspension();
        }
        if self.display.is_live() {
            let display = self.display.clone();
            spawn_small(move || {
                loop {
                    std::thread::sleep(TICK);
                    display.tick();
                }
            })?;
        }
        spawn_small(move || self.watch())
    }
}
