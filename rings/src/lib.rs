//! Monomials, fields and polynomials, and gcds, factors and interpolation over them. Internal to `escalier`: only
//! what that crate re-exports is stable.
//!
//! A [`Field`] describes, an [`Element`] holds a value, and [`Scalars`] computes. Algorithms are written
//! over [`Arith`], so that modulo a word-size prime they run on plain words.
#![forbid(unsafe_code)]
#![deny(clippy::print_stdout, clippy::print_stderr, clippy::exit)]

mod arithmetic;
pub mod factor;
mod field;
pub mod gcd;
pub mod interpolate;
pub mod linear;
pub mod monomial;
pub mod polynomial;
#[cfg(test)]
mod tests;
mod univariate;

pub use arithmetic::conway::conway_polynomial;
pub use arithmetic::flat::{Flat, poles};
pub use arithmetic::packing::Packing;
pub use field::arith::Arith;
pub use field::element::{Element, Fraction, Sparse};
pub use field::residue_system::ResidueSystem;
pub use field::{Field, MOST_PRIME_BITS, Scalars, Spelling};
pub use monomial::order::{Order, nonnegative_rows};
pub use monomial::weights::Weights;
pub use polynomial::formulas::Formulas;
pub use polynomial::hashing::Hashing;
pub use polynomial::ring::{MOST_VARIABLES, Ring};
pub use polynomial::sum::Sum;
pub use polynomial::{Coefficients, Polynomial, Select, Support};
pub use univariate::{dense, finite, integers, words};
