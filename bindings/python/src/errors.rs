//! The engine's errors as exceptions of the package.

use escalier::{Error, ErrorKind};
use pyo3::prelude::*;

/// An error in the arguments.
pub fn wrong(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Input, message)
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
