//! From residues to integers and fractions. Internal to `escalier`: nothing here is stable.
//!
//! The crate knows no monomials: it lifts lists of numbers.
#![forbid(unsafe_code)]
#![deny(clippy::print_stdout, clippy::print_stderr, clippy::exit)]

mod decimal;
mod gauge;
mod lifter;
mod limbs;
mod primes;
mod reconstruct;
mod reduce;
mod remainder;
mod sizes;

pub use decimal::Decimal;
pub use gauge::Gauge;
pub use lifter::{Fractions, Lifter};
pub use limbs::digit;
pub use primes::{Primes, Sieve};
pub use reconstruct::reconstruct;
pub use reduce::{BundleReducer, Reducer, reduce_all};
pub use remainder::{Moduli, Window};
pub use sizes::{height, lcm};
