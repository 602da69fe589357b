//! Bounding integers from their residues, without finding them.
//!
//! With `c_i` as in Chinese remaindering, the sum of `c_i / p_i` is `N / M` modulo 1. To see that `N` is
//! far below `M`, the leading bits of that sum are enough. Let `S` be the sum of `c_i floor(2^W / p_i)`,
//! taken modulo `2^W` between `-2^(W - 1)` and `2^(W - 1)`. The floors lose some `E` below the sum of the
//! primes, so `N = M (S + E) / 2^W` is an integer with the given residues.

use dashu_base::BitTest;
use escalier_matrix::{Isa, LIMB_BITS, LIMB_LANES, LimbSum};

use crate::{Moduli, limbs};

/// The most words of a table. Beyond that the numbers are so long that a product tree is faster.
const MOST_WORDS: usize = 1 << 23;
/// A table costs about as much as so many numbers.
const LEAST_NUMBERS: usize = 32;

/// Bounds the integers with given residues.
pub struct Gauge<'a> {
    moduli: &'a Moduli,
    /// The limbs of each `floor(2^W / p_i)`, `width` to a row. Empty if the integers are found instead.
    table: Vec<u64>,
    width: usize,
    /// `E` is below 2 to this power.
    error: usize,
}

impl<'a> Gauge<'a> {
    /// A gauge for `count` numbers, with a depth of `depth` at most.
    pub fn new(moduli: &'a Moduli, depth: usize, count: usize) -> Self {
        let error = moduli.fields.iter().map(|field| u128::from(field.p())).sum::<u128>().bit_len();
        let width = limbs::count(depth + error + 1);
        let is_worth_it = count >= LEAST_NUMBERS
            && moduli.fields.iter().all(|field| field.p() > 2)
            && width * moduli.fields.len() <= MOST_WORDS
            && width < limbs::count(moduli.product().bit_len());
        let mut table = vec![0; if is_worth_it { width * moduli.fields.len() } else { 0 }];
        for (row, field) in table.chunks_mut(width).zip(&moduli.fields) {
            let (mut rest, radix, inverse) = (1, field.reduce(1 << LIMB_BITS), limbs::inverse(field.p()));
            for limb in row.iter_mut().rev() {
                // What is left of the dividend without the remainder is divided exactly, modulo 2^64.
                let next = field.mul(rest, radix);
                (*limb, rest) = ((rest << LIMB_BITS).wrapping_sub(next).wrapping_mul(inverse), next);
            }
        }
        Self { moduli, table, width, error }
    }

    /// For each number that [`Moduli::integers`] would find, a `b` such that some integer with its residues
    /// has size at most `2^b`. It is at most 3 too large, unless it is `depth` or more below the modulus.
    pub fn sizes(&self, residues: &[&[u64]], scale: &[u64], depth: usize) -> Vec<usize> {
        if self.table.is_empty() {
            return self.moduli.sizes(residues, scale);
        }
        // The highest limbs of a floor are the floor for a smaller `W`.
        let width = limbs::count(depth + self.error + 1).min(self.width);
        let (mut inputs, mut sums) = (Vec::new(), vec![LimbSum::default(); width]);
        let (mut part, mut total) = (Vec::new(), Vec::new());
        let mut result = Vec::with_capacity(residues[0].len());
        self.moduli.batches(residues, scale, |lanes, scratch| {
            inputs.clear();
            let rows = scratch.scaled.chunks_exact(scratch.width);
            inputs.extend(rows.filter_map(|row| row[lanes.start..].first_chunk::<LIMB_LANES>()));
            for (run, inputs) in inputs.chunks(Isa::LIMB_TERMS).enumerate() {
                let table = &self.table[(run * Isa::LIMB_TERMS + 1) * self.width - width..];
                self.moduli.isa.limb_product(inputs, table, self.width, &mut sums);
                LimbSum::carry(&sums, if run == 0 { &mut total } else { &mut part });
                if run > 0 {
                    add(&mut total, &part);
                }
            }
            let modulus = self.moduli.product().bit_len();
            let size =
                |own: &usize| (modulus + self.error.max(*own) + 1).saturating_sub(width * LIMB_BITS as usize);
            result.extend(limbs::sizes(&total)[..lanes.len()].iter().map(size));
        });
        result
    }
}

/// Adds numbers lane by lane, and drops the last carry.
fn add(total: &mut [[u64; LIMB_LANES]], part: &[[u64; LIMB_LANES]]) {
    let mut carries = [0; LIMB_LANES];
    for (total, part) in total.iter_mut().zip(part) {
        for ((total, part), carry) in total.iter_mut().zip(part).zip(&mut carries) {
            let sum = *total + part + *carry;
            (*total, *carry) = (sum & limbs::MASK, sum >> LIMB_BITS);
        }
    }
}

#[cfg(test)]
mod tests {
    use dashu_base::UnsignedAbs;
    use dashu_int::{IBig, UBig};
    use escalier_matrix::{PrimeField, Random};

    use super::*;
    use crate::remainder::tests::random_integer;
    use crate::{Primes, reduce_all};

    #[test]
    fn sizes_are_bounds_and_sharp_within_the_depth() {
        let mut random = Random::new(15);
        for isa in Isa::available() {
            for (count, prime_bits, depth) in [(9, 31, 60), (40, 50, 700), (Isa::LIMB_TERMS + 9, 31, 400)] {
                let mut stream = Primes::new(random.fork(1), prime_bits, Vec::new());
                let primes: Vec<u64> = (0..count).map(|_| stream.draw()).collect();
                let moduli = Moduli::new(&primes, isa);
                let top = moduli.product().bit_len() - 3;
                let mut numbers: Vec<IBig> =
                    (0..140).map(|i| random_integer(&mut random, top - i * depth / 70)).collect();
                numbers.extend([
                    IBig::ZERO,
                    IBig::NEG_ONE,
                    -(IBig::ONE << (top - 9)),
                    IBig::ONE << (top - 9),
                ]);
                let fields: Vec<PrimeField> = primes.iter().map(|&p| PrimeField::new(p)).collect();
                let residues = reduce_all(isa, &fields, &numbers.iter().collect::<Vec<_>>());
                let slices: Vec<&[u64]> = residues.iter().map(Vec::as_slice).collect();
                let gauge = Gauge::new(&moduli, depth, numbers.len());
                assert!(!gauge.table.is_empty());
                for depth in [depth, depth / 3] {
                    for (size, n) in
                        gauge.sizes(&slices, &moduli.scale(&UBig::ONE), depth).into_iter().zip(&numbers)
                    {
                        assert!(n.unsigned_abs() <= UBig::ONE << size);
                        assert!(size <= (n.bit_len() + 3).max(top + 3 - depth), "{size} for {}", n.bit_len());
                    }
                }
            }
        }
    }
}
