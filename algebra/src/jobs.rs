//! From the bytes of a job that has arrived to the code that does it.

use escalier_base::job::{self, Job};
use escalier_base::{Context, Error, Result};
use escalier_engine::f4::ReplayJob;
use escalier_engine::verify::CheckJob;

use crate::routes::ChangeJob;
use crate::solve::RepresentationJob;

/// Reads a job, and prepares what all its tasks need.
pub fn open_job(cx: Context, bytes: &[u8]) -> Result<Box<dyn Job>> {
    let (kind, payload) = job::unpack(bytes)?;
    Ok(match kind {
        ReplayJob::KIND => Box::new(job::read::<ReplayJob>(payload)?),
        CheckJob::KIND => Box::new(CheckJob::new(payload)?),
        ChangeJob::KIND => Box::new(ChangeJob::new(cx, payload)?),
        RepresentationJob::KIND => Box::new(RepresentationJob::new(cx, payload)?),
        _ => return Err(Error::input(format!("this worker knows no job of the kind {kind:?}"))),
    })
}
