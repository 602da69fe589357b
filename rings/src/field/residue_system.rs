//! Elements of a large prime field as their residues modulo word-size primes.
//!
//! A sum of products of elements is an integer that those primes determine. So it takes one product of words for each
//! prime, where the schoolbook takes the square of the words, and only the sum is brought back to the field.

use dashu_base::BitTest;
use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;
use escalier_crt::digit;
use escalier_matrix::{Arithmetic, is_prime};

use super::{Kind, Scalars};
use crate::Element;

/// Word-size primes whose product `M` is over four times every sum that they stand for.
pub struct ResidueSystem<'a> {
    divisor: &'a ConstDivisor,
    primes: Vec<Arithmetic>,
    /// The bits of a digit of an element, and for each digit its place value at each prime.
    digit_bits: usize,
    powers: Vec<Vec<u64>>,
    /// For each prime `q`, the inverse of `M / q` there.
    inverses: Vec<u64>,
    /// Word by word, each `M / q` and then `-M`, modulo the large prime.
    cofactors: Vec<Vec<u64>>,
}

impl<'a> ResidueSystem<'a> {
    /// The system for sums of so many `products`, whose primes suit the vector units and are 1 modulo the even number `step`.
    /// `None` unless the field is a large prime field and there are enough such primes.
    pub fn new(k: Scalars<'a>, products: usize, step: u64) -> Option<Self> {
        let Kind::Large { p, divisor } = &*k.field.0 else { return None };
        let needed = 2 * p.bit_len() + products.next_power_of_two().ilog2() as usize + 2;
        let bits = k.cx.isa().lifting_bits();
        let multiples = ((1 << (bits - 1)) / step + 1..(1 << bits) / step).rev();
        let mut candidates = multiples.map(|multiple| multiple * step + 1).filter(|&q| is_prime(q));
        let (mut primes, mut product) = (Vec::new(), UBig::ONE);
        while product.bit_len() <= needed {
            let q = candidates.next()?;
            primes.push(k.cx.arithmetic(q));
            product *= q;
        }
        let quotients: Vec<UBig> = primes.iter().map(|own| &product / own.field.p()).collect();
        let inverse = |(own, quotient): (&Arithmetic, &UBig)| own.field.inv(quotient % own.field.p());
        let inverses = primes.iter().zip(&quotients).map(inverse).collect();
        let reduced: Vec<UBig> =
            quotients.iter().map(|own| own % divisor).chain([p - product % divisor]).collect();
        let word = |place: usize| {
            reduced.iter().map(|own| own.as_words().get(place).copied().unwrap_or(0)).collect()
        };
        let place_value = |start: usize| primes.iter().map(|own| own.field.pow(2, start as u64)).collect();
        let powers = (0..p.bit_len()).step_by(bits as usize).map(place_value).collect();
        Some(Self {
            divisor,
            digit_bits: bits as usize,
            powers,
            primes,
            inverses,
            cofactors: (0..p.as_words().len()).map(word).collect(),
        })
    }

    /// The primes.
    pub fn primes(&self) -> &[Arithmetic] {
        &self.primes
    }

    /// For each prime, the residues of some elements. They are combinations of the vectors of their digits.
    pub fn split(&self, elements: &[Element]) -> Vec<Vec<u64>> {
        let mut residues = vec![vec![0; elements.len()]; self.primes.len()];
        let mut digits = Vec::new();
        for (index, powers) in self.powers.iter().enumerate() {
            digits.clear();
            digits
                .extend(elements.iter().map(|element| digit(element.large_words(), index, self.digit_bits)));
            for ((own, &power), sums) in self.primes.iter().zip(powers).zip(&mut residues) {
                own.add_scaled(sums, power, &digits);
            }
        }
        residues
    }

    /// The elements of some sums, which each prime gives by a factor and the residues that lack it.
    ///
    /// With `y` the residue times the inverse of `M / q`, a sum is that of all `y M / q`, less a multiple of `M`. The
    /// sum is small, so that multiple is the integer nearest to the sum of all `y / q`.
    pub fn join<'r>(&self, residues: impl Iterator<Item = (u64, &'r [u64])>) -> Vec<Element> {
        let scaled = |((own, inverse), (factor, residues)): ((&Arithmetic, &u64), (u64, &[u64]))| {
            own.scaled(own.field.mul(*inverse, factor), residues)
        };
        let scaled: Vec<Vec<u64>> =
            self.primes.iter().zip(&self.inverses).zip(residues).map(scaled).collect();
        let reciprocals: Vec<f64> = self.primes.iter().map(|own| (own.field.p() as f64).recip()).collect();
        let (mut factors, mut words) = (Vec::new(), Vec::new());
        let element = |index: usize| {
            factors.clear();
            factors.extend(scaled.iter().map(|own| own[index]));
            let multiple: f64 = factors.iter().zip(&reciprocals).map(|(&y, own)| y as i64 as f64 * own).sum();
            factors.push((multiple + 0.5) as u64);
            words.clear();
            let mut carry = 0;
            for cofactors in &self.cofactors {
                let products =
                    factors.iter().zip(cofactors).map(|(&y, &word)| u128::from(y) * u128::from(word));
                let sum = products.sum::<u128>() + carry;
                words.push(sum as u64);
                carry = sum >> 64;
            }
            words.push(carry as u64);
            Element::of_large(UBig::from_words(&words) % self.divisor)
        };
        (0..scaled[0].len()).map(element).collect()
    }
}
