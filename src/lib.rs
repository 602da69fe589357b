//! Gröbner bases over prime fields and the rationals, and what people want them for: membership,
//! elimination, resultants and solving.
//!
//! ```
//! use escalier::{Certainty, Ideal, Options, Order, Ring};
//!
//! let ring = Ring::new(["x", "y"], 0, Order::Lex)?;
//! let ideal = Ideal::new(&ring, [ring.parse("x^2 + y^2 - 4")?, ring.parse("x*y = 1")?])?;
//! let basis = ideal.groebner(&Options::new())?;
//!
//! let texts: Vec<String> = basis.polynomials().iter().map(|g| g.to_string()).collect();
//! assert_eq!(texts, ["y^4-4*y^2+1", "x+y^3-4*y"]);
//! assert_eq!(basis.certainty(), Certainty::Proof);
//! # Ok::<(), escalier::Error>(())
//! ```
//!
//! A [`Ring`] makes [`Polynomial`]s, and an [`Ideal`] holds some of them. Everything that can take
//! long accepts [`Options`], which carry threads, limits, cancellation and progress, and returns a
//! [`Certainty`] that says what was established. [`Ideal::solve`] finds solutions, and a [`Trace`]
//! speeds up many systems of one shape. [`fields`] has parameters, large primes, GF(p^k) and number fields.
//!
//! The library keeps no global state, and never prints or exits; all types can be shared between
//! threads. Without default features it leaves out the dependencies of the command line.
#![forbid(unsafe_code)]
#![deny(clippy::print_stdout, clippy::print_stderr, clippy::exit)]

mod basis;
mod components;
mod families;
mod fan;
pub mod fields;
mod geometry;
mod ideal;
mod numbers;
mod operations;
mod options;
mod polynomial;
mod quotient;
#[doc(hidden)]
pub mod remote;
mod resultant;
mod ring;
mod solve;
mod trace;
mod truncation;

pub use escalier_algebra::check::Fault;
pub use escalier_engine::{
    Certainty, Error, ErrorKind, MatrixStatistics, Order, Parallelism, Phase, Progress, Result, Route,
    Statistics, Verify,
};
pub use escalier_format::{Format, Relation};
pub use num_bigint::{BigInt, BigUint};
pub use num_rational::BigRational;

pub use basis::{Basis, Verified};
pub use components::{Component, Factor, Factorization};
pub use fan::{Cone, Fan};
pub use geometry::Parametrization;
pub use ideal::{Ideal, Input};
pub use operations::Elimination;
pub use options::{Kernel, Options};
pub use polynomial::Polynomial;
pub use quotient::{Hilbert, Multiplication};
pub use ring::Ring;
pub use solve::{Condition, Coordinate, Count, FieldSolution, Representation, Solution, Variety};
pub use trace::Trace;
pub use truncation::Truncation;
