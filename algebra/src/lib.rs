//! What is built on a Gröbner basis. Internal to `escalier`: only what that crate re-exports is stable.
#![forbid(unsafe_code)]
#![deny(clippy::print_stdout, clippy::print_stderr, clippy::exit)]

mod binomials;
pub mod certificate;
pub mod components;
mod determinant;
pub mod fan;
pub mod geometry;
pub mod ideals;
mod images;
mod jobs;
pub mod modules;
pub mod multiplication;
pub mod points;
pub mod quotient;
pub mod real;
pub mod reduction;
pub mod resultant;
pub mod routes;
pub mod solve;
pub mod template;
mod univariate;

pub use escalier_engine::hilbert;
pub use jobs::open_job;
