//! The wall time and the peak memory of one process.

use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use escalier::{Error, ErrorKind, Result};
use wait4::Wait4;

use crate::platform::Process;

pub struct Measure {
    pub seconds: f64,
    pub peak_bytes: u64,
    /// `None` if a signal ended the process.
    pub code: Option<i32>,
    pub timed_out: bool,
}

pub fn measure(command: &mut Command, limit: Option<Duration>, interrupt: &AtomicBool) -> Result<Measure> {
    let program = std::path::PathBuf::from(command.get_program());
    let failed = |error| crate::output::failure("run", &program, &error);
    let start = Instant::now();
    let mut child = command.stdin(Stdio::null()).spawn().map_err(failed)?;
    let (process, (done, waiting)) = (Process::of(&child), channel::<()>());
    let late = move || limit.is_some_and(|limit| start.elapsed() > limit);
    let (usage, seconds) = std::thread::scope(|scope| {
        scope.spawn(move || {
            while waiting.recv_timeout(Duration::from_millis(50)) == Err(RecvTimeoutError::Timeout) {
                if late() || interrupt.load(Ordering::Relaxed) {
                    process.kill();
                }
            }
        });
        let ended = (child.wait4(), start.elapsed().as_secs_f64());
        drop(done);
        ended
    });
    if interrupt.load(Ordering::Relaxed) {
        return Err(Error::new(ErrorKind::Cancelled, "interrupted"));
    }
    let usage = usage.map_err(failed)?;
    Ok(Measure {
        seconds,
        peak_bytes: usage.rusage.maxrss,
        code: usage.status.code(),
        timed_out: late() && !usage.status.success(),
    })
}
