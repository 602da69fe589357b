//! Running the engine without the GIL, while signals are still served and progress is shown.

use std::panic::{AssertUnwindSafe, catch_unwind};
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

/// A call that takes longer starts anew on a thread of its own.
const MOMENT: Duration = Duration::from_millis(1);

static PROCESS: OnceLock<u32> = OnceLock::new();

pub fn remember_process() {
    PROCESS.get_or_init(std::process::id);
}

/// The fields of `escalier._settings.Settings`.
#[derive(FromPyObject)]
pub struct Settings {
    verify: Option<String>,
    threads: Option<usize>,
    route: Option<String>,
    cancel: Option<Py<PyAny>>,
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

    fn warn(&self, py: Python) -> PyResult<()> {
        let warnings = std::mem::take(&mut self.open().warnings);
        for text in warnings {
            py.import("warnings")?.call_method1("warn", (text,))?;
        }
        Ok(())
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
        if let Some(name) = &self.route {
            options = options.route(name.parse()?);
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

    fn heed_cancel(&self, py: Python) -> PyResult<()> {
        match &self.cancel {
            Some(event) if event.call_method0(py, "is_set")?.is_truthy(py)? => {
                Err(raise(Error::new(ErrorKind::Cancelled, "the call was cancelled")))
            }
            _ => Ok(()),
        }
    }

    /// The result of `work` on the caller's thread, if it comes in a moment. Starting a thread would cost a tiny call most
    /// of its time.
    fn at_once<T: Send>(
        &self,
        py: Python,
        options: &Options,
        work: &(impl Fn(&Options) -> escalier::Result<T> + Sync),
    ) -> Option<escalier::Result<T>> {
        let is_plain = self.checkpoint.is_none()
            && self.dispatcher.is_none()
            && self.timeout.is_none_or(|seconds| seconds > MOMENT.as_secs_f64());
        let result = py.detach(|| {
            is_plain.then(|| catch_unwind(AssertUnwindSafe(|| work(&options.clone().timeout(MOMENT)))).ok())
        })??;
        (!result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Timeout)).then_some(result)
    }

    /// What the caller's thread does from time to time while it waits.
    fn attend(&self, py: Python, mailbox: &Mailbox) -> PyResult<()> {
        py.check_signals()?;
        self.heed_cancel(py)?;
        if let Some(progress) = &self.progress {
            let latest = mailbox.open().latest.as_ref().map(Progress::to_string);
            progress.call1(py, (latest,))?;
        }
        Ok(())
    }

    /// Runs `work`, on a thread of its own unless it is tiny. An exception from a signal or from the executor ends it.
    pub fn run<T: Send>(
        mut self,
        py: Python,
        work: impl Fn(&Options) -> escalier::Result<T> + Send + Sync,
    ) -> PyResult<T> {
        self.heed_cancel(py)?;
        let cancel = Arc::new(AtomicBool::new(false));
        let mailbox = Mailbox::default();
        let sender = mailbox.clone();
        let mut options =
            self.options().map_err(raise)?.cancel(cancel.clone()).progress(move |news| sender.post(news));
        if let Some(result) = self.at_once(py, &options, &work) {
            return mailbox.warn(py).and(result.map_err(raise));
        }
        mailbox.open().warnings.clear();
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
        mailbox.warn(py)?;
        result.unwrap_or_else(|_| Err(Error::new(ErrorKind::Internal, "escalier panicked"))).map_err(raise)
    }
}
