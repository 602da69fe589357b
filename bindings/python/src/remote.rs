//! Both ends of handing tasks to an executor; `escalier._cluster` is what lies between them.

use std::sync::{Mutex, PoisonError};

use escalier::remote::Remote;
use escalier::{Error, ErrorKind, Options, Result};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use crate::errors::raise;

/// The caller's end.
pub struct Dispatcher {
    object: Py<PyAny>,
    exception: Mutex<Option<PyErr>>,
}

impl Dispatcher {
    pub fn new(object: Py<PyAny>) -> Self {
        Self { object, exception: Mutex::default() }
    }

    /// The exception that ended the work, if one did.
    pub fn take_exception(&self) -> Option<PyErr> {
        self.exception.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    fn call<T>(&self, call: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> Result<T> {
        Python::attach(|py| call(self.object.bind(py))).map_err(|exception| {
            *self.exception.lock().unwrap_or_else(PoisonError::into_inner) = Some(exception);
            Error::new(ErrorKind::Io, "the executor failed")
        })
    }
}

impl Remote for Dispatcher {
    fn start(&self, job: Vec<u8>) -> Result<usize> {
        self.call(|object| object.call_method1("start", (PyBytes::new(object.py(), &job),))?.extract())
    }

    fn submit(&self, task: u64) -> Result<()> {
        self.call(|object| object.call_method1("submit", (task,)).map(drop))
    }

    fn receive(&self) -> Result<Option<(u64, Option<Vec<u64>>)>> {
        let received: Option<(u64, Option<PyBackedBytes>)> =
            self.call(|object| object.call_method0("receive")?.extract())?;
        let words =
            |bytes: PyBackedBytes| bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)).collect();
        Ok(received.map(|(task, image)| (task, image.map(words))))
    }
}

/// The worker's end.
#[pyclass(frozen, module = "escalier._native")]
pub struct Job(escalier::remote::Job);

#[pymethods]
impl Job {
    #[new]
    fn new(py: Python, bytes: &[u8]) -> PyResult<Self> {
        py.detach(|| escalier::remote::Job::new(bytes)).map(Self).map_err(raise)
    }

    /// The answer to a task as little-endian words, unless that is a prime which does not fit.
    fn replay<'py>(&self, py: Python<'py>, task: u64) -> PyResult<Option<Bound<'py, PyBytes>>> {
        let image = py.detach(|| self.0.replay(task, &Options::new().threads(1))).map_err(raise)?;
        let bytes = |words: Vec<u64>| words.into_iter().map(u64::to_le_bytes).collect::<Vec<_>>();
        Ok(image.map(|words| PyBytes::new(py, bytes(words).as_flattened())))
    }
}
