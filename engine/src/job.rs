//! Work that travels to another process. Both ends must have the same release.

use std::borrow::Cow;

use dashu_int::IBig;
use escalier_crt::Reducer;
use escalier_matrix::Arithmetic;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::f4::{Extent, Trace};
use crate::{Context, Error, ErrorKind, Polynomial, Result, field_of};

const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// Work that has arrived, and that is done in numbered tasks.
pub trait Job: Send + Sync {
    /// The answer to a task, or `None` if that is a prime which does not fit.
    fn run(&self, cx: Context, task: u64) -> Result<Option<Vec<u64>>>;
}

/// The bytes of a job: the release, which comes first so that any release can read it, the kind and the payload.
pub fn pack(kind: &str, payload: &impl Serialize) -> Option<Vec<u8>> {
    postcard::to_stdvec(&(RELEASE, kind, payload)).ok()
}

fn damaged(error: postcard::Error) -> Error {
    Error::new(ErrorKind::Io, format!("a job arrived damaged: {error}"))
}

/// The kind and the payload of what the same release has packed.
pub fn unpack(bytes: &[u8]) -> Result<(&str, &[u8])> {
    let (release, rest) = postcard::take_from_bytes::<&str>(bytes).unwrap_or_default();
    if release != RELEASE {
        return Err(Error::input(format!(
            "this worker has escalier {RELEASE}, but its job is from {release:?}"
        )));
    }
    postcard::take_from_bytes(rest).map_err(damaged)
}

/// The value of a payload.
pub fn read<T: DeserializeOwned>(payload: &[u8]) -> Result<T> {
    postcard::from_bytes(payload).map_err(damaged)
}

/// The arithmetic for a task that is a prime.
pub fn arithmetic_of(cx: Context, task: u64) -> Result<Arithmetic> {
    let field = field_of(task)?.ok_or_else(|| Error::input("an image needs a prime"))?;
    Ok(cx.arithmetic(field.p()))
}

/// The replay of a trace, at each prime that is given as a task.
#[derive(Serialize, Deserialize)]
pub struct ReplayJob<T = Trace> {
    #[serde(with = "crate::wire::integers")]
    numerators: Cow<'static, [IBig]>,
    trace: T,
    /// Whether the answer is the result, or the polynomials on the way to it.
    gives_result: bool,
}

impl ReplayJob {
    /// Its name among jobs.
    pub const KIND: &str = "replay";

    fn pack(generators: &[&Polynomial], trace: &Trace, gives_result: bool) -> Option<Vec<u8>> {
        let numerators = generators.iter().flat_map(|f| f.numerators()).cloned().collect();
        pack(Self::KIND, &ReplayJob { numerators, trace, gives_result })
    }

    pub(crate) fn of_result(generators: &[&Polynomial], trace: &Trace) -> Option<Vec<u8>> {
        Self::pack(generators, trace, true)
    }

    pub(crate) fn of_intermediates(generators: &[&Polynomial], trace: &Trace) -> Option<Vec<u8>> {
        Self::pack(generators, trace, false)
    }
}

impl Job for ReplayJob {
    fn run(&self, cx: Context, task: u64) -> Result<Option<Vec<u64>>> {
        let arithmetic = arithmetic_of(cx, task)?;
        let mut reducer = Reducer::new(arithmetic.field);
        let input: Vec<u64> = self.numerators.iter().map(|numerator| reducer.integer(numerator)).collect();
        let extent = if self.gives_result { Extent::Result } else { Extent::Intermediates };
        let replayed = self.trace.replay_in(cx, arithmetic.into(), &input, extent)?.fitting();
        Ok(replayed.map(|own| if self.gives_result { own.result } else { own.intermediates }.to_vec()))
    }
}
