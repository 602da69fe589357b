//! Linear algebra over finite fields. Internal to `escalier`: nothing here is stable.
//!
//! The crate knows no monomials. A [`Matrix`] is a pattern of column indices that points into
//! [`Residues`] owned by the caller, so one pattern serves every prime.
//!
//! ```text
//!              low columns            high columns
//!            +----------------------------------+
//!   pivots   | x x   x   x   x 1                |   one for each reducible column;
//!            | x x   x   x   x     1            |   rows of one group share their columns
//!            |   x x   x     x x x     x   1    |
//!            +----------------------------------+
//!   targets  | x   x x   x x     x   x     1    |   reduced by the pivots, then by each other
//!            +----------------------------------+
//! ```
#![deny(clippy::print_stdout, clippy::print_stderr, clippy::exit)]

mod accumulator;
mod bulk;
mod cancel;
mod combination;
mod cost;
mod dense;
mod echelon;
mod eliminate;
mod feed;
mod finite;
mod kernel;
mod matrix;
mod packed;
mod panel;
mod prime;
mod profile;
mod random;
mod replay;
mod residues;
mod scalars;
mod schedule;
mod sequence;
mod sliced;
mod sparse;
mod sweep;
mod top;
mod workers;

pub use cancel::Canceller;
pub use cost::PassCost;
pub use dense::Dense;
pub use eliminate::{Eliminator, Multipliers, Plan};
pub use feed::EchelonOptions;
pub use finite::{AnyEliminator, FiniteField};
pub use kernel::{Arithmetic, Bundle, Isa, LIMB_BITS, LIMB_LANES, LimbSum, Pointwise, Radix, RowDots};
pub use matrix::{Elimination, Group, Matrix, NO_LEAD, Path, Row, SparseRow};
pub use packed::{Inverter, OddField, Packed, Tile};
pub use panel::PanelShape;
pub use prime::{PrimeField, is_prime};
pub use profile::{MODEL_CORES, Profile};
pub use random::Random;
pub use replay::Replayer;
pub use residues::{Residues, Spacing};
pub use scalars::RowScalars;
pub use sequence::{Reduced, Sequence};
pub use workers::{Brake, Stopped, Workers};
