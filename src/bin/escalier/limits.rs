//! Limits and interrupts. The library stops by itself; a watchdog ends the process where it cannot,
//! as in one huge integer operation or a blocked read.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use escalier::ErrorKind;
use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};

use crate::display::{Display, say};
use crate::output;

const TICK: Duration = Duration::from_millis(50);
/// The time that the library has to stop by itself.
const GRACE: Duration = Duration::from_millis(400);

/// Nine tenths of the least of the machine's memory and the limits on this process, where known.
pub fn default_memory() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    let first_number = |path: &str| {
        std::fs::read_to_string(path).ok()?.split_whitespace().find_map(|word| word.parse::<u64>().ok())
    };
    // These two limits also count memory that is reserved but not yet used.
    let reserved =
        [Resource::Data, Resource::As].map(|resource| getrlimit(resource).current.map(|bytes| bytes / 3 * 2));
    let physical =
        [first_number("/proc/meminfo").map(|kib| kib << 10), first_number("/sys/fs/cgroup/memory.max")];
    physical.into_iter().chain(reserved).flatten().min().map(|bytes| bytes / 10 * 9)
}

/// A flag that Ctrl-C and SIGTERM set.
pub fn interrupt_flag() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    // Without a handler a signal just ends the process. One for SIGXFSZ turns it into an error of writing.
    for (signal, flag) in [(SIGINT, flag.clone()), (SIGTERM, flag.clone()), (SIGXFSZ, Arc::default())] {
        let _ = signal_hook::flag::register(signal, flag);
    }
    flag
}

pub struct Watchdog {
    pub start: Instant,
    pub timeout: Option<Duration>,
    pub memory: Option<u64>,
    pub interrupt: Arc<AtomicBool>,
    pub display: Arc<Display>,
}

impl Watchdog {
    fn reason(&self) -> Option<(ErrorKind, &'static str)> {
        let resident = || memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64);
        if self.interrupt.load(Ordering::Relaxed) {
            Some((ErrorKind::Cancelled, "interrupted"))
        } else if self.timeout.is_some_and(|limit| self.start.elapsed() > limit) {
            Some((ErrorKind::Timeout, "the time limit was reached"))
        } else {
            self.memory
                .is_some_and(|limit| resident() > limit)
                .then_some((ErrorKind::Memory, "the memory limit was reached"))
        }
    }

    /// Watches from a thread of its own, which also redraws the progress.
    pub fn spawn(self) {
        let watch = move || {
            let mut patience = GRACE;
            loop {
                std::thread::sleep(TICK);
                self.display.tick();
                match self.reason() {
                    None => patience = GRACE,
                    Some(_) if !patience.is_zero() => patience = patience.saturating_sub(TICK),
                    Some((kind, cause)) => {
                        let place = self
                            .display
                            .clear()
                            .map_or("outside the matrices".to_owned(), |news| format!("at {news}"));
                        say(format_args!("error: {cause} ({place})"));
                        output::abandon_and_exit(crate::status(kind));
                    }
                }
            }
        };
        // Without the thread, the library's own checks still apply.
        let _ = std::thread::Builder::new().spawn(watch);
    }
}
