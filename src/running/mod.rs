//! How a computation is run: its options, traces and workers.

pub(crate) mod options;
pub mod remote;
pub(crate) mod trace;
