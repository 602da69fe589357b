//! What is built on a Gröbner basis. Internal to `escalier`: only what that crate re-exports is stable.
#![forbid(unsafe_code)]
#![deny(clippy::print_stdout, clippy::print_stderr, clippy::exit)]

pub mod any;
pub mod basis;
mod binomials;
pub mod check;
mod cofactors;
pub mod components;
mod determinant;
pub mod division;
pub mod fan;
mod fields;
pub mod geometry;
pub mod ideal;
mod jobs;
mod modular;
pub mod normal_form;
pub mod quotient;
mod race;
pub mod resultant;
pub mod routes;
pub mod solve;
mod sublattice;
pub mod template;
mod univariate;

pub use escalier_engine::hilbert;
pub use jobs::open_job;
