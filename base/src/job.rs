//! Work that travels to another process. Both ends must have the same release.

use escalier_matrix::{Arithmetic, is_prime};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Context, Error, ErrorKind, Result};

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
    if !is_prime(task) {
        return Err(Error::input("an image needs a prime"));
    }
    Ok(cx.arithmetic(task))
}
