//! Passing work and results between processes. This serves the bindings and is not stable.

use std::sync::Arc;

use crate::Ring;

pub use escalier_base::Remote;

use crate::fields::Kind;
use crate::{Basis, Certainty, Options, Polynomial, Result, Statistics};

/// A basis that was computed elsewhere. The caller answers for it and for its certainty.
pub fn restore_basis<F: Kind>(
    ring: &Ring<F>,
    polynomials: &[Polynomial<F>],
    certainty: Certainty,
) -> Result<Basis<F>> {
    let basis = escalier_engine::Basis { polynomials: ring.unwrap_all(polynomials)?, certainty };
    Ok(Basis::new(ring, (basis, Statistics::default())))
}

/// `options` with the primes and the exact checks of a computation over Q handed to `remote`.
pub fn with_remote(mut options: Options, remote: Arc<dyn Remote>) -> Options {
    options.settings.remote = Some(remote);
    options
}

/// What [`Remote::start`] received, ready to be run. Both sides must have the same release.
pub struct Job(Box<dyn escalier_base::job::Job>);

impl Job {
    /// Reads a job, and prepares what all its tasks need.
    pub fn new(bytes: &[u8]) -> Result<Self> {
        Options::new().threads(1).run(|cx| escalier_algebra::open_job(cx, bytes)).map(Self)
    }

    /// The answer to a task. For most jobs that is the image at a prime, if it fits.
    pub fn replay(&self, task: u64, options: &Options) -> Result<Option<Vec<u64>>> {
        options.run(|cx| self.0.run(cx, task))
    }
}
