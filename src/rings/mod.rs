//! Fields, rings and polynomials.

pub mod fields;
pub(crate) mod numbers;
pub(crate) mod polynomial;
pub(crate) mod resultant;
pub(crate) mod ring;
