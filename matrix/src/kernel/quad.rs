//! Four sums for each column, and one row added to them at a time.

use super::Arithmetic;
#[cfg(target_arch = "x86_64")]
use super::Level;
use crate::PrimeField;

/// Sums that are below `p 2^32` for primes below 2^31, and reduced for the others.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(C, align(32))]
pub(crate) struct Quad(pub [u64; 4]);

impl Arithmetic {
    /// Adds each of up to four factors, times the stored coefficients `words`, to its sums of `columns`.
    #[inline]
    pub(crate) fn add_to_quads(self, sums: &mut [Quad], factors: &[u64], columns: &[u32], words: &[u32]) {
        let field = self.field;
        match self.isa.0 {
            _ if field.is_wide() => {
                for (&column, &[low, high]) in columns.iter().zip(words.as_chunks().0) {
                    for (sum, &factor) in sums[column as usize].0.iter_mut().zip(factors) {
                        *sum = field.mul_add(factor, u64::from(low) | u64::from(high) << 32, *sum);
                    }
                }
            }
            // SAFETY: an `Isa` exists only for instructions that the CPU has, and each of these has AVX2.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 | Level::Avx512 | Level::Ifma => unsafe {
                add_avx2(field, sums, factors, columns, words)
            },
            _ => add_portable(field, sums, factors, columns, words),
        }
    }
}

fn add_portable(field: PrimeField, sums: &mut [Quad], factors: &[u64], columns: &[u32], words: &[u32]) {
    let ceiling = field.p() << 32;
    for (&column, &word) in columns.iter().zip(words) {
        for (sum, &factor) in sums[column as usize].0.iter_mut().zip(factors) {
            let total = *sum + factor * u64::from(word);
            *sum = total.min(total.wrapping_sub(ceiling));
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn add_avx2(field: PrimeField, sums: &mut [Quad], factors: &[u64], columns: &[u32], words: &[u32]) {
    use super::vector::Vector;
    use super::x86::Avx2;

    let factors = Quad(std::array::from_fn(|lane| factors.get(lane).copied().unwrap_or(0)));
    let words = &words[..columns.len()];
    // SAFETY: this function has the instructions, and a `Quad` has the size and alignment of a register.
    unsafe {
        let factors = *(&raw const factors).cast::<Avx2>();
        let ceiling = Avx2::splat_high(field.p() as u32);
        for index in 0..columns.len() {
            let sum = (&raw mut sums[columns[index] as usize]).cast::<Avx2>();
            *sum = (*sum).add_product(Avx2::splat(words[index]), factors).fold(ceiling);
        }
    }
}
