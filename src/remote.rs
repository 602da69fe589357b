//! Passing work and results between processes. This serves the bindings and is not stable.

use std::sync::Arc;

pub use escalier_engine::lift::Remote;

use crate::{Basis, Certainty, Error, Options, Polynomial, Result, Ring, Statistics};

/// A basis that was computed elsewhere. The caller answers for it and for its certainty.
pub fn restore_basis(ring: &Ring, polynomials: &[Polynomial], certainty: Certainty) -> Result<Basis> {
    let basis = escalier_engine::Basis { polynomials: ring.unwrap_all(polynomials)?, certainty };
    Ok(Basis::new(ring, (basis, Statistics::default())))
}

/// `options` with the replays of a basis over Q handed to `remote`.
pub fn with_remote(mut options: Options, remote: Arc<dyn Remote>) -> Options {
    options.settings.remote = Some(remote);
    options
}

/// What [`Remote::start`] received, ready to be run. Both sides must have the same release.
pub struct Job(escalier_engine::Job);

impl Job {
    /// Reads a job.
    pub fn new(bytes: &[u8]) -> Result<Self> {
        escalier_engine::Job::import(bytes).map(Self)
    }

    /// The image at a prime, if it fits.
    pub fn replay(&self, prime: u64, options: &Options) -> Result<Option<Vec<u64>>> {
        escalier_engine::field_of(prime)?.ok_or_else(|| Error::input("an image needs a prime"))?;
        options.run(|cx| Ok(self.0.replay(cx, prime)?.fitting()))
    }
}
