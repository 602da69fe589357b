//! The form in which a replay travels to another process. Both ends must have the same release.

use dashu_int::IBig;
use escalier_crt::Reducer;
use serde::{Deserialize, Serialize};

use crate::f4::Trace;
use crate::lift::Image;
use crate::{AtPrime, Context, Error, ErrorKind, Polynomial, Result};

const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// A replay that has left its process.
#[derive(Serialize, Deserialize)]
pub struct Job<T = Trace> {
    /// First, so that any release can read it.
    release: String,
    /// The numerators of the generators as signed little-endian bytes.
    numerators: Vec<Vec<u8>>,
    trace: T,
}

impl Job {
    /// The bytes of the job that replays `trace` on `generators`.
    pub(crate) fn export(generators: &[&Polynomial], trace: &Trace) -> Option<Vec<u8>> {
        let numerators = generators.iter().flat_map(|f| f.numerators());
        let numerators = numerators.map(|n| n.to_le_bytes().into()).collect();
        postcard::to_stdvec(&Job { release: RELEASE.to_owned(), numerators, trace }).ok()
    }

    /// Reads what the same release has exported.
    pub fn import(bytes: &[u8]) -> Result<Self> {
        let (release, _) = postcard::take_from_bytes::<String>(bytes).unwrap_or_default();
        if release != RELEASE {
            return Err(Error::input(format!(
                "this worker has escalier {RELEASE}, but its job is from {release:?}"
            )));
        }
        postcard::from_bytes(bytes)
            .map_err(|error| Error::new(ErrorKind::Io, format!("a job arrived damaged: {error}")))
    }

    /// The image at a prime.
    pub fn replay(&self, cx: Context, prime: u64) -> Result<AtPrime<Image>> {
        let arithmetic = cx.arithmetic(prime);
        let mut reducer = Reducer::new(arithmetic.field);
        let residue = |bytes: &Vec<u8>| reducer.integer(&IBig::from_le_bytes(bytes));
        let input: Vec<u64> = self.numerators.iter().map(residue).collect();
        self.trace.replay(cx, arithmetic, &input)
    }
}
