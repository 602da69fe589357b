//! One of several processes that share a checkpoint, and each do their part of its next stage.

use std::time::Duration;

use crate::{Error, ErrorKind};

/// The place of a process among the shards.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    /// Counted from 0 or from 1.
    pub index: usize,
    /// The number of shards.
    pub count: usize,
    /// A stage that takes less than this is done whole, since another round would cost more.
    pub patience: Duration,
}

impl Shard {
    /// Shard `index` of `count`.
    pub fn new(index: usize, count: usize) -> Self {
        Self { index, count, patience: Duration::from_secs(1) }
    }

    /// Whether the piece with this number is this shard's.
    pub fn owns(self, number: u64) -> bool {
        number % self.count as u64 == (self.index % self.count) as u64
    }

    /// Ends the run of a shard that has done its part of a stage.
    pub fn has_done(self, stage: &str) -> Error {
        Error::new(
            ErrorKind::Unfinished,
            format!("shard {} of {} has saved its part of {stage}", self.index, self.count),
        )
    }
}
