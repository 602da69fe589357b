//! Ideals, their bases, and what is asked about them.

pub(crate) mod basis;
pub(crate) mod certificate;
pub(crate) mod components;
pub(crate) mod fan;
pub(crate) mod geometry;
pub(crate) mod graded;
pub(crate) mod ideal;
pub(crate) mod module;
pub(crate) mod operations;
pub(crate) mod quotient;
pub(crate) mod real;
pub(crate) mod solve;
mod tables;
pub(crate) mod truncation;
