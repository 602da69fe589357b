//! The one error type.

use escalier_matrix::Stopped;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input or an argument is wrong.
    Input,
    /// A documented limit on sizes was passed.
    Limit,
    /// The time limit was reached.
    Timeout,
    /// The memory limit was reached.
    Memory,
    /// The caller cancelled the computation.
    Cancelled,
    /// Reading or writing failed.
    Io,
    /// A system does not follow the trace that it was replayed on.
    Mismatch,
    /// The computation failed although its input is valid.
    Internal,
    /// A shard has done its part, and the rest is left to the other shards and to a later run.
    Unfinished,
}

/// An error, with a message that names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Error {
    kind: ErrorKind,
    message: String,
    position: Option<(usize, usize)>,
}

/// The result of anything that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// An error of the given kind.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), position: None }
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// For an error in a text, its line and column, counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.position
    }

    #[doc(hidden)]
    pub fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    #[doc(hidden)]
    pub fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    #[doc(hidden)]
    pub fn at(self, line: usize, column: usize) -> Self {
        Self { position: Some((line, column)), ..self }
    }

    #[doc(hidden)]
    pub fn exponent_overflow() -> Self {
        Self::limit("an exponent passed the limit of 4294967295, or a weighted degree that of 2^63 - 1")
    }
}

/// A placeholder; `Run::explain` puts the reason in its place.
#[doc(hidden)]
impl From<Stopped> for Error {
    fn from(_: Stopped) -> Self {
        Self::new(ErrorKind::Cancelled, "stopped")
    }
}
