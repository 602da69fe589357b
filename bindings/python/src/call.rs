//! Running the engine without the GIL while signals are still served, and raising its errors.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use escalier::{Error, ErrorKind, Options, Progress};
use pyo3::prelude::*;

use crate::remote::Dispatcher;

/// How often Python gets to handle signals.
const PATIENCE: Duration = Duration::from_millis(50);

static PROCESS: OnceLock<u32> = OnceLock::new();

pub fn remember_process() {
    PROCESS.get_or_init(std::process::id);
}

/// The fields of `escalier._settings.Settings`.
#[derive(FromPyObject)]
pub struct Settings {
    verify: String,
    threads: Option<usize>,
    seed: u64,
    timeout: Option<f64>,
    max_memory: Option<u64>,
    checkpoint: Option<std::path::PathBuf>,
    dispatcher: Option<Py<PyAny>>,
}

/// The exception of the package for an error.
pub fn raise(error: Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Input => "InputError",
        ErrorKind::Limit | ErrorKind::Memory => "LimitError",
        ErrorKind::Timeout => "TimeLimitError",
        _ => "EscalierError",
    };
    let exception = |py: Python| {
        Ok(PyErr::from_value(py.import("escalier._errors")?.getattr(class)?.call1((error.to_string(),))?))
    };
    Python::attach(exception).unwrap_or_else(|failure| failure)
}

impl Settings {
    fn options(&self) -> escalier::Result<Options> {
        // A child of `fork` has lost the threads of the pool.
        let forked = PROCESS.get() != Some(&std::process::id());
        let timeout = self.timeout.map(Duration::try_from_secs_f64).transpose();
        let timeout =
            timeout.map_err(|_| Error::new(ErrorKind::Input, "the timeout must be a number of seconds"))?;
        let options = Options::new().verify(self.verify.parse()?).seed(self.seed);
        let options =
            (if forked { Some(1) } else { self.threads }).into_iter().fold(options, Options::threads);
        let options = self
            .max_memory
            .into_iter()
            .fold(timeout.into_iter().fold(options, Options::timeout), Options::max_memory);
        Ok(self.checkpoint.iter().fold(options, Options::checkpoint))
    }

    /// Runs `work` on a thread of its own. An exception from a signal or from the executor ends it.
    pub fn run<T: Send>(
        self,
        py: Python,
        work: impl FnOnce(&Options) -> escalier::Result<T> + Send,
    ) -> PyResult<T> {
        let (cancel, (warn, warnings)) = (Arc::new(AtomicBool::new(false)), channel());
        let options = self.options().map_err(raise)?.cancel(cancel.clone()).progress(move |news| {
            if let Progress::Warning(text) = news {
                // The receiver outlives the work.
                let _ = warn.send(text.clone());
            }
        });
        let dispatcher = self.dispatcher.map(|object| Arc::new(Dispatcher::new(object)));
        let options = dispatcher
            .iter()
            .fold(options, |options, dispatcher| escalier::remote::with_remote(options, dispatcher.clone()));
        let (result, signal) = py.detach(|| {
            std::thread::scope(|scope| {
                let ((alive, ended), mut signal) = (channel::<()>(), Ok(()));
                let worker = scope.spawn(move || (work(&options), drop(alive)).0);
                while signal.is_ok() && ended.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                    signal = Python::attach(|py| py.check_signals());
                }
                cancel.store(true, Ordering::Relaxed);
                (worker.join(), signal)
            })
        });
        signal?;
        dispatcher.and_then(|dispatcher| dispatcher.take_exception()).map_or(Ok(()), Err)?;
        warnings
            .try_iter()
            .try_for_each(|text| py.import("warnings")?.call_method1("warn", (text,)).map(drop))?;
        result.unwrap_or_else(|_| Err(Error::new(ErrorKind::Internal, "escalier panicked"))).map_err(raise)
    }
}
