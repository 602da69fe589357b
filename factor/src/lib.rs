//! Coefficient fields, and gcds, factors and interpolation over them. Internal to `escalier`: nothing
//! here is stable.
//!
//! A [`Field`] describes, an [`Element`] holds a value, and [`Scalars`] computes. Algorithms are written
//! over [`Arith`], so that modulo a word-size prime they run on plain words.
#![forbid(unsafe_code)]
#![deny(clippy::print_stdout, clippy::print_stderr, clippy::exit)]

mod arith;
mod conway;
pub mod dense;
mod element;
mod extension;
mod factorize;
mod field;
pub mod finite;
mod flat;
mod formulas;
mod fraction;
pub mod gcd;
pub mod interpolate;
mod kronecker;
mod limited;
pub mod linear;
mod packing;
mod prime;
mod product;
mod ring;
mod scalars;
mod sparse;
#[cfg(test)]
mod tests;
pub mod words;

pub use arith::Arith;
pub use conway::conway_polynomial;
pub use element::Element;
pub use factorize::{Factors, factor, integers};
pub use field::{Field, MOST_PRIME_BITS, Spelling};
pub use flat::{Flat, poles};
pub use formulas::Formulas;
pub use fraction::Fraction;
pub use packing::Packing;
pub use ring::{General, Ring, Stored, general};
pub use scalars::Scalars;
pub use sparse::Sparse;
