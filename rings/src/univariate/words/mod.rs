//! What makes the [dense polynomials](crate::dense) fast modulo a word-size prime: products by transforms, and
//! moduli that are prepared for them.

mod arith;
mod coset;
mod fourier;
mod modulus;
mod product;
#[cfg(test)]
mod tests;

pub use coset::Coset;
pub(crate) use product::product_part;
