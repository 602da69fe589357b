//! Bases over any field, and the operations that come down to them.

pub mod any;
pub mod basis;
pub mod check;
pub mod finite;
pub mod geometry;
pub mod ideal;
