//! Bases over any field, and the operations that come down to them.

pub mod any;
pub mod check;
pub mod eliminant;
pub mod ideal;
