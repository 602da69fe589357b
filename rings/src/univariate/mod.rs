//! Dense polynomials in one variable, over any field and over the integers.

pub mod dense;
pub mod finite;
pub mod integers;
pub(crate) mod limited;
pub mod words;
