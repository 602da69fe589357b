//! Gröbner bases over the rationals, finite fields, number fields and fields with parameters, and
//! what people want them for: membership, elimination, resultants, components and solving.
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

mod families;
mod ideals;
mod rings;
mod running;

pub use escalier_algebra::certificate::Flaw;
pub use escalier_algebra::ideals::Fault;
pub use escalier_algebra::modules::ModuleOrder;
pub use escalier_base::Certainty;
pub use escalier_base::Error;
pub use escalier_base::ErrorKind;
pub use escalier_base::MatrixStatistics;
pub use escalier_base::Parallelism;
pub use escalier_base::Phase;
pub use escalier_base::Progress;
pub use escalier_base::Result;
pub use escalier_base::Route;
pub use escalier_base::Statistics;
pub use escalier_base::Strategy;
pub use escalier_base::Verify;
pub use escalier_format::{Format, Relation};
pub use escalier_rings::Order;
pub use num_bigint::{BigInt, BigUint};
pub use num_rational::BigRational;

pub use ideals::basis::{Basis, Verified};
pub use ideals::certificate::Certificate;
pub use ideals::components::{Component, Factor, Factorization};
pub use ideals::fan::{Cone, Fan};
pub use ideals::geometry::Parametrization;
pub use ideals::graded::{Betti, Grading};
pub use ideals::ideal::{Ideal, Input};
pub use ideals::module::Module;
pub use ideals::operations::Elimination;
pub use ideals::quotient::{Hilbert, Multiplication};
pub use ideals::real::{Optimum, Status};
pub use ideals::solve::{Condition, Coordinate, Count, FieldSolution, Representation, Solution, Variety};
pub use ideals::truncation::Truncation;
#[doc(inline)]
pub use rings::fields;
pub use rings::polynomial::Polynomial;
pub use rings::ring::Ring;
pub use running::options::{Kernel, Options};
#[doc(hidden)]
pub use running::remote;
pub use running::trace::Trace;
