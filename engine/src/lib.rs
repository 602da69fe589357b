//! Polynomials, F4, lifting and verification. Internal to `escalier`: only what that crate
//! re-exports is stable.
#![forbid(unsafe_code)]
#![deny(clippy::print_stdout, clippy::print_stderr, clippy::exit)]

mod budget;
mod context;
mod error;
pub mod expansion;
pub mod f4;
mod fingerprint;
pub mod groebner;
pub mod hilbert;
pub mod job;
pub mod lift;
mod luck;
pub mod monomial;
mod order;
mod parallelism;
pub mod polynomial;
mod report;
mod route;
mod shard;
mod space;
pub mod verify;
mod weights;
pub mod wire;

pub use budget::{Meter, Work};
pub use context::{Context, Observer, Run, Settings, lock};
pub use error::{Error, ErrorKind, Result};
pub use expansion::Expansion;
pub use fingerprint::{Digest, Fingerprint};
pub use groebner::Basis;
pub use luck::AtPrime;
pub use order::{Order, nonnegative_rows};
pub use parallelism::Parallelism;
pub use polynomial::{Coefficients, Polynomial, Support};
pub use report::{Certainty, MatrixStatistics, Phase, Progress, Statistics, Strategy, Verify};
pub use route::Route;
pub use shard::Shard;
pub use space::{MOST_VARIABLES, Space, field_of};
pub use weights::Weights;
