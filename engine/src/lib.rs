//! F4, lifting and verification. Internal to `escalier`: only what that crate re-exports is stable.
#![forbid(unsafe_code)]
#![deny(clippy::print_stdout, clippy::print_stderr, clippy::exit)]

pub mod f4;
pub mod groebner;
pub mod hilbert;
pub mod lift;
pub mod verify;
pub mod wire;

pub use groebner::Basis;
