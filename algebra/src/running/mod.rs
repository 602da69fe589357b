//! How a computation is run: over primes, against a rival or from a template.

pub(crate) mod modular;
pub mod template;
