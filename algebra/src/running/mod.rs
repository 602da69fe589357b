//! How a computation is run: over primes, against a rival, from a template or on a worker.

pub(crate) mod jobs;
pub(crate) mod modular;
pub(crate) mod race;
pub mod template;
