//! The outcome of work at a prime that may be unlucky.

/// What a computation modulo one prime gave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum AtPrime<T> {
    /// Its result.
    Fits(T),
    /// A leading coefficient vanished, or the work took another course than it was to follow.
    Unlucky,
}

impl<T> AtPrime<T> {
    /// The result, unless the prime was unlucky.
    pub fn fitting(self) -> Option<T> {
        match self {
            Self::Fits(value) => Some(value),
            Self::Unlucky => None,
        }
    }

    /// What `change` makes of the result.
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> AtPrime<U> {
        self.fitting().map(change).into()
    }
}

impl<T> From<Option<T>> for AtPrime<T> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Unlucky, Self::Fits)
    }
}

/// The value of a step, an [`AtPrime`] or an option. If it has none, the function returns `Unlucky`.
#[macro_export]
macro_rules! fitting {
    ($step:expr) => {
        match $crate::AtPrime::from($step) {
            $crate::AtPrime::Fits(value) => value,
            $crate::AtPrime::Unlucky => return Ok($crate::AtPrime::Unlucky),
        }
    };
}
