//! What is built on a Gröbner basis. Internal to `escalier`: only what that crate re-exports is stable.
#![forbid(unsafe_code)]
#![deny(clippy::print_stdout, clippy::print_stderr, clippy::exit)]

mod binomials;
pub mod components;
mod determinant;
pub mod fan;
mod fields;
pub mod finite;
pub mod geometry;
pub mod ideals;
mod jobs;
pub mod lists;
pub mod quotient;
pub mod reduction;
pub mod resultant;
pub mod routes;
pub mod running;
pub mod solve;
mod univariate;

pub use escalier_engine::hilbert;
pub use jobs::open_job;
