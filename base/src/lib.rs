//! What every computation needs and no polynomial enters: its context and limits, errors, reports, hashes,
//! checkpoint files, jobs and races. Internal to `escalier`: only what that crate re-exports is stable.
#![forbid(unsafe_code)]
#![deny(clippy::print_stdout, clippy::print_stderr, clippy::exit)]

mod checkpoint;
mod context;
mod error;
mod fingerprint;
pub mod job;
mod level;
mod lock;
mod luck;
mod parallelism;
mod race;
mod relation;
mod report;
mod route;
mod shard;
mod tally;

pub use checkpoint::{Checkpoint, decode_record, encode_record};
pub use context::{Context, Meter, Remote, Run, Settings, Work};
pub use error::{Error, ErrorKind, Result};
pub use fingerprint::{Digest, Fingerprint};
pub use level::{Certainty, Verify};
pub use lock::lock;
pub use luck::AtPrime;
pub use parallelism::Parallelism;
pub use race::{Rival, counted, race, within_budget};
pub use relation::Relation;
pub use report::{MatrixStatistics, Observer, Phase, Progress, Statistics, Strategy};
pub use route::Route;
pub use shard::Shard;
pub use tally::Tally;
