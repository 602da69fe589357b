//! Big integers modulo a word.

use dashu_base::{BitTest, Sign};
use dashu_int::{IBig, UBig};
use escalier_matrix::{Bundle, Isa, LIMB_BITS, LIMB_LANES, LimbSum, PrimeField, RowScalars};

use crate::limbs;

/// The limb kernel pays from so many limbs on, and for so many primes and numbers.
const LEAST_LIMBS: usize = 8;
const LEAST_PRIMES: usize = 8;
const LEAST_NUMBERS: usize = 8;
/// The numbers that go through it together.
const NUMBERS: usize = 24;
/// The words in one dot product. Longer ones would take more powers, which a single number does not repay.
const RUN: usize = 32;

const _: () = assert!(dashu_int::Word::BITS == 64, "escalier needs a 64-bit target");

/// Reduces many integers modulo one prime, by dot products with the powers of 2^64.
pub struct Reducer {
    field: PrimeField,
    powers: Vec<u64>,
}

impl Reducer {
    /// A reducer with no powers yet; they are added as numbers need them.
    pub fn new(field: PrimeField) -> Self {
        Self { field, powers: Vec::new() }
    }

    fn words(&mut self, words: &[u64]) -> u64 {
        let field = self.field;
        if words.len() <= 2 {
            return words.iter().rev().fold(0, |residue, &word| field.push_word(residue, word));
        }
        while self.powers.len() <= words.len().min(RUN) {
            self.powers.push(self.powers.last().map_or(1, |&power| field.push_word(power, 0)));
        }
        words.chunks(RUN).rev().fold(0, |higher, run| {
            let start = (u128::from(higher) * u128::from(self.powers[run.len()]), 0u64);
            let (sum, carries) =
                run.iter().zip(&self.powers).fold(start, |(sum, carries), (&word, &power)| {
                    let (sum, carry) = sum.overflowing_add(u128::from(word) * u128::from(power));
                    (sum, carries + u64::from(carry))
                });
            field.push_word(field.reduce_wide(u128::from(carries) << 64 | sum >> 64), sum as u64)
        })
    }

    /// The residue of a natural number.
    pub fn natural(&mut self, number: &UBig) -> u64 {
        self.words(number.as_words())
    }

    /// The residue of an integer.
    pub fn integer(&mut self, number: &IBig) -> u64 {
        let (sign, words) = number.as_sign_words();
        let residue = self.words(words);
        if sign == Sign::Negative { self.field.neg(residue) } else { residue }
    }
}

/// The like of a [`Reducer`] for all primes of a bundle.
pub struct BundleReducer {
    bundle: Bundle,
    /// The powers of 2^32, two for each word.
    powers: Vec<[<Bundle as RowScalars>::Value; 2]>,
}

impl BundleReducer {
    /// A reducer for numbers of so many bits at most.
    pub fn new(bundle: Bundle, bits: usize) -> Self {
        let radix = bundle.radix();
        let square = bundle.mul(radix, radix);
        let next = |pair: &[_; 2]| Some(pair.map(|power| bundle.mul(power, square)));
        Self {
            bundle,
            powers: std::iter::successors(Some([Bundle::ONE, radix]), next).take(bits.div_ceil(64)).collect(),
        }
    }

    /// The residues of a natural number.
    #[inline(always)]
    pub fn natural(&self, words: &[u64]) -> <Bundle as RowScalars>::Value {
        self.bundle.weigh(words, &self.powers[..words.len()])
    }

    /// The residues of an integer.
    #[inline(always)]
    pub fn integer(&self, number: &IBig) -> <Bundle as RowScalars>::Value {
        let (sign, words) = number.as_sign_words();
        let residues = self.natural(words);
        if sign == Sign::Negative { self.bundle.neg(residues) } else { residues }
    }
}

/// For up to sixteen primes, `2^(52 k)` for each `k` below `count`.
fn limb_powers(fields: &[PrimeField], count: usize) -> Vec<[u64; LIMB_LANES]> {
    let mut powers = vec![[0; LIMB_LANES]; count];
    let bases: Vec<u64> = fields.iter().map(|field| field.reduce(1 << LIMB_BITS)).collect();
    powers[0] = [1; LIMB_LANES];
    for k in 1..count {
        for (lane, field) in fields.iter().enumerate() {
            powers[k][lane] = field.mul(powers[k - 1][lane], bases[lane]);
        }
    }
    powers
}

/// For each field, whose prime is below 2^52, the residues of all numbers.
pub fn reduce_all(isa: Isa, fields: &[PrimeField], numbers: &[&IBig]) -> Vec<Vec<u64>> {
    let limbs_of =
        |numbers: &[&IBig]| limbs::count(numbers.iter().map(|n| n.bit_len() + 1).max().unwrap_or(0));
    let longest = limbs_of(numbers);
    if longest < LEAST_LIMBS || fields.len() < LEAST_PRIMES || numbers.len() < LEAST_NUMBERS {
        let residues = |&field: &PrimeField| {
            let mut reducer = Reducer::new(field);
            numbers.iter().map(|number| reducer.integer(number)).collect()
        };
        return fields.iter().map(residues).collect();
    }
    let powers: Vec<_> = fields.chunks(LIMB_LANES).map(|fields| limb_powers(fields, longest)).collect();
    let mut result = vec![vec![0; numbers.len()]; fields.len()];
    let (mut table, mut sums) = (Vec::new(), [LimbSum::default(); NUMBERS]);
    for (numbers, first) in numbers.chunks(NUMBERS).zip((0..).step_by(NUMBERS)) {
        let (count, stride) = (limbs_of(numbers), numbers.len());
        table.resize(count * stride, 0);
        for (place, number) in numbers.iter().enumerate() {
            let words = number.as_sign_words().1;
            (0..count).for_each(|k| table[k * stride + place] = limbs::limb(words, k));
        }
        let batches = fields.chunks(LIMB_LANES).zip(result.chunks_mut(LIMB_LANES)).zip(&powers);
        for ((fields, lists), powers) in batches {
            for (run, powers) in powers[..count].chunks(Isa::LIMB_TERMS).enumerate() {
                isa.limb_product(
                    powers,
                    &table[run * Isa::LIMB_TERMS * stride..],
                    stride,
                    &mut sums[..stride],
                );
                for (lane, (field, list)) in fields.iter().zip(lists.iter_mut()).enumerate() {
                    for ((total, sum), number) in list[first..].iter_mut().zip(&sums).zip(numbers) {
                        let part = field.reduce_wide(sum.get(lane));
                        let is_negative = number.sign() == Sign::Negative;
                        *total = field.add(*total, if is_negative { field.neg(part) } else { part });
                    }
                }
            }
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use escalier_matrix::Random;

    use super::*;
    use crate::Primes;
    use crate::remainder::tests::random_integer;

    #[test]
    fn a_bundle_reduces_as_each_of_its_primes_does() {
        let mut random = Random::new(17);
        let primes = [3, (1 << 31) - 1, 65521, 2147483629, 5, 1610612741, 268435399, 2147483587];
        for bundle in Isa::available().into_iter().filter_map(|isa| Bundle::new(&primes, isa)) {
            let reducer = BundleReducer::new(bundle, 6400);
            let numbers = (0..80).map(|i| random_integer(&mut random, i * i));
            for number in numbers.chain([(IBig::ONE << 6400) - 1]) {
                let expected = primes.map(|p| Reducer::new(PrimeField::new(p)).integer(&number));
                assert_eq!(reducer.integer(&number).map(u64::from), expected);
            }
        }
    }

    #[test]
    fn many_numbers_are_reduced_as_one_is() {
        let mut random = Random::new(16);
        for (isa, bits) in Isa::available().into_iter().flat_map(|isa| [(isa, 31), (isa, 50)]) {
            let mut primes = Primes::new(random.fork(1), bits, vec![2, 3]);
            let fields: Vec<PrimeField> = (0..21).map(|_| PrimeField::new(primes.draw())).collect();
            let mut numbers: Vec<IBig> =
                (0..60).map(|i| random_integer(&mut random, i * i * i * 6 / 10)).collect();
            numbers.push(-(IBig::ONE << 200_000));
            for (field, found) in
                fields.iter().zip(reduce_all(isa, &fields, &numbers.iter().collect::<Vec<_>>()))
            {
                let p = IBig::from(field.p());
                assert!(found.into_iter().map(IBig::from).eq(numbers.iter().map(|n| (n % &p + &p) % &p)));
            }
        }
    }
}
