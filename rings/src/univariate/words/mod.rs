//! What makes the [dense polynomials](crate::dense) fast modulo a word-size prime: products by transforms, and
//! moduli that are prepared for them. A large prime takes those transforms at several word-size ones.

mod arith;
mod coset;
mod fourier;
mod large;
mod modulus;
mod product;
#[cfg(test)]
mod tests;

pub use coset::Coset;
pub(crate) use large::large_multiplier;
