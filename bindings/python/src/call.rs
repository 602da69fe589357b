//! Running the engine without the GIL, while signals are still served and progress is shown.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use escalier::{Error, ErrorKind, Options, Progress};
use pyo3::prelude::*;

use crate::errors::{raise, wrong};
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
    verify: Option<String>,
    threads: Option<usize>,
    seed: u64,
    timeout: Option<f64>,
    max_memory: Option<u64>,
    checkpoint: Option<std::path::PathBuf>,
    dispatcher: Option<Py<PyAny>>,
    progress: Option<Py<PyAny>>,
}

/// What the engine has told, kept for the thread that may call Python.
#[derive(Default)]
struct News {
    latest: Option<Progress>,
    warnings: Vec<String>,
}

#[derive(Clone, Default)]
struct Mailbox(Arc<Mutex<News>>);

impl Mailbox {
    fn open(&self) -> MutexGuard<'_, News> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn post(&self, news: &Progress) {
        match news {
            Progress::Warning(text) => self.open().warnings.push(text.clone()),
            Progress::Matrix(_) | Progress::Route(_) | Progress::Profiled { .. } => {}
            _ => self.open().latest = Some(news.clone()),
        }
    }
}

impl Settings {
    fn options(&self) -> escalier::Result<Options> {
        let mut options = Options::new().seed(self.seed);
        if let Some(level) = &self.verify {
            options = options.verify(level.parse()?);
        }
        // A child of `fork` has lost the threads of the pool.
        if PROCESS.get() != Some(&std::process::id()) {
            options = options.threads(1);
        } else if let Some(count) = self.threads {
            options = options.threads(count);
        }
        if let Some(seconds) = self.timeout {
            let limit = Duration::try_from_secs_f64(seconds);
            options = options.timeout(limit.map_err(|_| wrong("the timeout must be a number of seconds"))?);
        }
        if let Some(bytes) = self.max_memory {
            options = options.max_memory(bytes);
        }
        if let Some(directory) = &self.checkpoint {
            options = options.checkpoint(directory);
        }
        Ok(options)
    }

    /// What the caller's thread does from time to time while it waits.
    fn attend(&self, py: Python, mailbox: &Mailbox) -> PyResult<()> {
        py.check_signals()?;
        if let Some(progress) = &self.progress {
            let latest = mailbox.open().latest.as_ref().map(Progress::to_string);
            progress.call1(py, (latest,))?;
        }
        Ok(())
    }

    /// Runs `work` on a thread of its own. An exception from a signal or from the executor ends it.
    pub fn run<T: Send>(
        mut self,
        py: Python,
        work: impl FnOnce(&Options) -> escalier::Result<T> + Send,
    ) -> PyResult<T> {
        let cancel = Arc::new(AtomicBool::new(false));
        let mailbox = Mailbox::default();
        let sender = mailbox.clone();
        let mut options =
            self.options().map_err(raise)?.cancel(cancel.clone()).progress(move |news| sender.post(news));
        let dispatcher = self.dispatcher.take().map(|object| Arc::new(Dispatcher::new(object)));
        if let Some(dispatcher) = &dispatcher {
            options = escalier::remote::with_remote(options, dispatcher.clone());
        }
        let (result, interruption) = py.detach(|| {
            std::thread::scope(|scope| {
                let (alive, ended) = channel::<()>();
                let worker = scope.spawn(move || {
                    let _alive = alive;
                    work(&options)
                });
                let mut interruption = Ok(());
                while interruption.is_ok() && ended.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                    interruption = Python::attach(|py| self.attend(py, &mailbox));
                }
                cancel.store(true, Ordering::Relaxed);
                (worker.join(), interruption)
            })
        });
        interruption?;
        if let Some(exception) = dispatcher.and_then(|dispatcher| dispatcher.take_exception()) {
            return Err(exception);
        }
        let warnings = std::mem::take(&mut mailbox.open().warnings);
        for text in warnings {
            py.import("warnings")?.call_method1("warn", (text,))?;
        }
        result.unwrap_or_else(|_| Err(Error::new(ErrorKind::Internal, "escalier panicked"))).map_err(raise)
    }
}
