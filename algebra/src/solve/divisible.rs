//! The check that a representation satisfies a system: its primitive `w` has to divide each `P` of
//! [`super::substitute`].
//!
//! Each prime gives a quotient. If the lifted quotient `q` is small enough, then `P - q w` is below
//! the product of the primes, and so is zero. Any primes will do for that, so the exact check takes
//! those at which `P` can be formed from values at roots of unity.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use escalier_base::{Context, Digest, Phase, Progress, Result, Verify};
use escalier_crt::{Moduli, Reducer};
use escalier_matrix::Arithmetic;
use escalier_rings::polynomial::residues;
use escalier_rings::{Polynomial, dense};

use super::rur::Rur;
use super::substitute::horner;
use crate::images::FRESH_BITS;
use crate::univariate::{Coset, trim};

/// Values are used as long as those of all prefixes of a term, and of all sums, are no more than this.
const MOST_VALUES: usize = 1 << 23;
/// So many primes for each thread are taken between two reports.
const BATCH: usize = 32;
/// So many coefficients of the quotients are lifted at a time.
const SLICE: usize = 128;
/// The first primes pass the bound on `P` by so many bits, which mostly covers the quotient too.
const SPARE_BITS: usize = 64;

/// What one prime shows.
#[derive(Debug, PartialEq)]
enum Division {
    /// The quotients of all `P`, one after the other.
    Exact(Vec<u64>),
    Remainder,
    /// The degree of `w` drops.
    Unfit,
}

/// A term of some `P`.
struct Term {
    /// Its factors by increasing index among the parts, after which comes `t`.
    factors: Vec<usize>,
    polynomial: usize,
    /// The place of its coefficient among those of all polynomials.
    coefficient: usize,
}

/// Polynomials whose `P` have the same power of the denominator.
struct Group<'a> {
    rur: &'a Rur,
    polynomials: &'a [&'a Polynomial],
    /// A bound on the coefficients in a `P`.
    len: usize,
    /// In lexicographic order, so that neighbours share products. Empty if values are not used.
    terms: Vec<Term>,
}

/// The bits of the sum of the sizes of some integers.
fn norm_bits(list: &[IBig]) -> usize {
    list.iter().map(|x| x.unsigned_abs()).sum::<UBig>().bit_len()
}

impl<'a> Group<'a> {
    fn new(rur: &'a Rur, polynomials: &'a [&'a Polynomial]) -> Self {
        let power = rur.degree(polynomials[0]);
        let monomials = || polynomials.iter().flat_map(|f| f.support.iter());
        let own = monomials().map(|monomial| rur.degrees(monomial).own).max().unwrap_or(0);
        // The parts that occur are shorter than `w`.
        let len = (power * (rur.count() - 1) + own + 1).max(rur.minimal.len());
        let mut terms = Vec::new();
        let lists = power + own + polynomials.len() + rur.numerators.len();
        if power > 1 && lists.saturating_mul(2 * len) <= MOST_VALUES {
            for (polynomial, f) in polynomials.iter().enumerate() {
                for monomial in f.support.iter() {
                    let mut factors = Vec::new();
                    for factor in rur.in_parts(monomial, power) {
                        factors
                            .extend(std::iter::repeat_n(factor.variable as usize, factor.exponent as usize));
                    }
                    factors.extend(std::iter::repeat_n(rur.numerators.len() + 1, rur.degrees(monomial).own));
                    terms.push(Term { factors, polynomial, coefficient: terms.len() });
                }
            }
            terms.sort_by(|a, b| a.factors.cmp(&b.factors));
        }
        Self { rur, polynomials, len, terms }
    }

    fn quotient_len(&self) -> usize {
        self.len - self.rur.count()
    }

    fn by_coefficients(
        &self,
        cx: Context,
        k: Arithmetic,
        minimal: &[u64],
        parts: &[Vec<u64>],
    ) -> Result<Division> {
        let multiply = |sum, value: Vec<u64>, part: usize| {
            cx.check()?;
            Ok(dense::add_scaled(k, sum, &1, &dense::mul(k, &value, &parts[part])))
        };
        let mut all = Vec::new();
        for &f in self.polynomials {
            let substituted = trim(horner(self.rur.terms(f, &residues([f], k.field)), multiply)?);
            let (mut quotient, rest) = dense::div_rem(k, &substituted, minimal);
            if !rest.is_empty() {
                return Ok(Division::Remainder);
            }
            quotient.resize(self.quotient_len(), 0);
            all.extend(quotient);
        }
        Ok(Division::Exact(all))
    }

    /// The values of each `P`.
    fn values(&self, cx: Context, coset: &Coset, parts: &[Vec<u64>]) -> Result<Vec<Vec<u64>>> {
        let arithmetic = coset.pointwise.arithmetic;
        let coefficients = residues(self.polynomials.iter().copied(), arithmetic.field);
        let mut factors: Vec<Vec<u64>> = parts.iter().map(|part| coset.evaluate(part)).collect();
        factors.push(coset.evaluate(&[0, 1]));
        let size = factors[0].len();
        let mut sums = vec![vec![0; size]; self.polynomials.len()];
        // The products of the first factors of the latest term: of one, of two, and so on.
        let mut products: Vec<Vec<u64>> = Vec::new();
        let mut latest: &[usize] = &[];
        for term in &self.terms {
            cx.check()?;
            let shared = latest.iter().zip(&term.factors).take_while(|(a, b)| a == b).count();
            products.resize(products.len().max(term.factors.len()), Vec::new());
            for place in shared..term.factors.len() {
                let (shorter, longer) = products.split_at_mut(place);
                longer[0].clone_from(&factors[term.factors[place]]);
                if let Some(prefix) = shorter.last() {
                    coset.pointwise.multiply(&mut longer[0], prefix);
                }
            }
            latest = &term.factors;
            arithmetic.add_scaled(
                &mut sums[term.polynomial],
                coefficients[term.coefficient],
                &products[latest.len() - 1],
            );
        }
        Ok(sums)
    }

    /// If the values of `P / w` are those of a short `q`, then `P - q w` has more roots than its
    /// degree allows. `None` if `w` vanishes at a point.
    fn by_values(
        &self,
        cx: Context,
        coset: &Coset,
        minimal: &[u64],
        parts: &[Vec<u64>],
    ) -> Result<Option<Division>> {
        let mut reciprocals = coset.evaluate(minimal);
        if reciprocals.contains(&0) {
            return Ok(None);
        }
        coset.pointwise.invert(&mut reciprocals);
        let mut all = Vec::with_capacity(self.polynomials.len() * self.quotient_len());
        for mut values in self.values(cx, coset, parts)? {
            coset.pointwise.multiply(&mut values, &reciprocals);
            let coefficients = coset.interpolate(values);
            let (quotient, excess) = coefficients.split_at(self.quotient_len());
            if excess.iter().any(|&coefficient| coefficient != 0) {
                return Ok(Some(Division::Remainder));
            }
            all.extend(quotient);
        }
        Ok(Some(Division::Exact(all)))
    }

    fn divide(&self, cx: Context, arithmetic: Arithmetic) -> Result<Division> {
        let mut reducer = Reducer::new(arithmetic.field);
        let mut reduce = |list: &[IBig]| trim(list.iter().map(|x| reducer.integer(x)).collect());
        let minimal = reduce(&self.rur.minimal);
        if minimal.len() < self.rur.minimal.len() {
            return Ok(Division::Unfit);
        }
        let mut parts = Vec::new();
        for (index, part) in self.rur.parts().into_iter().enumerate() {
            parts.push(if Some(index) == self.rur.direct { Vec::new() } else { reduce(part) });
        }
        let p = arithmetic.field.p();
        if !self.terms.is_empty()
            && let Some(coset) =
                Coset::new(arithmetic, Coset::size_for(self.len), 1 + cx.random(p).below(p - 1))
            && let Some(division) = self.by_values(cx, &coset, &minimal, &parts)?
        {
            return Ok(division);
        }
        self.by_coefficients(cx, arithmetic, &minimal, &parts)
    }

    /// Whether the lifted quotients times `w`, less a `P` below `2^bound`, are below the product of the primes.
    fn is_bounded(&self, cx: Context, bound: usize, primes: &[u64], quotients: &[Vec<u64>]) -> Result<bool> {
        let moduli = Moduli::new(primes, cx.isa());
        let scale = moduli.scale(&UBig::ONE);
        let len = quotients[0].len();
        let largest = |start: usize| {
            let slices: Vec<&[u64]> = quotients.iter().map(|q| &q[start..len.min(start + SLICE)]).collect();
            moduli.sizes(&slices, &scale).into_iter().max().unwrap_or(0)
        };
        let size = cx.workers().map((0..len).step_by(SLICE), largest)?.into_iter().max().unwrap_or(0);
        Ok(bound.max(size + norm_bits(&self.rur.minimal)) + 2 <= moduli.product().bit_len())
    }

    /// Whether `w` divides each `P`, to the level of `cx`. `largest` bounds the bits of the parts.
    fn is_divisible(&self, cx: Context, largest: usize, hash: Digest) -> Result<bool> {
        let exact = cx.verify > Verify::Modular;
        let coefficient_bits = self.polynomials.iter().map(|f| norm_bits(f.numerators())).max().unwrap_or(0);
        let bound = coefficient_bits + self.rur.degree(self.polynomials[0]) * largest;
        let prime_bits = cx.isa().lifting_bits();
        let mut random = cx.primes(hash);
        let mut special = Coset::primes(Coset::size_for(self.len), prime_bits)
            .take_while(|_| exact && !self.terms.is_empty());
        let mut draw = || special.find(|&prime| random.exclude(prime)).unwrap_or_else(|| random.draw());

        let mut wanted = if exact { bound + SPARE_BITS } else { FRESH_BITS };
        let mut bits = 0.0;
        let mut primes = Vec::new();
        let mut quotients = Vec::new();
        loop {
            while (bits as usize) < wanted {
                cx.report(Progress::advanced(Phase::Verification, bits as usize, wanted));
                let count = (wanted - bits as usize).div_ceil(prime_bits as usize).min(BATCH * cx.threads);
                let batch: Vec<u64> = (0..count).map(|_| draw()).collect();
                let divisions = cx
                    .workers()
                    .map(batch.iter(), |&prime| self.divide(cx.serial(), cx.arithmetic(prime)))?;
                for (prime, division) in batch.into_iter().zip(divisions) {
                    match division? {
                        Division::Exact(quotient) => {
                            bits += (prime as f64).log2();
                            primes.push(prime);
                            quotients.push(quotient);
                        }
                        Division::Remainder => return Ok(false),
                        Division::Unfit => {}
                    }
                }
            }
            if !exact || self.is_bounded(cx, bound, &primes, &quotients)? {
                return Ok(true);
            }
            wanted += wanted / 4;
        }
    }
}

/// Whether every point satisfies `input`: at random primes, or exactly unless the level is modular.
/// The primes are drawn from `hash`, which covers the points and the system.
pub(super) fn satisfies(cx: Context, rur: &Rur, input: &[Polynomial], hash: Digest) -> Result<bool> {
    let largest = rur.parts().into_iter().map(norm_bits).max().unwrap_or(0);
    let mut input: Vec<&Polynomial> = input.iter().filter(|f| !f.is_zero()).collect();
    input.sort_by_cached_key(|f| rur.degree(f));
    for polynomials in input.chunk_by(|f, g| rur.degree(f) == rur.degree(g)) {
        if !Group::new(rur, polynomials).is_divisible(cx, largest, hash)? {
            return Ok(false);
        }
    }
    Ok(true)
}

#[cfg(test)]
mod tests {
    use escalier_base::{Run, Settings};
    use escalier_matrix::{Isa, Random};
    use escalier_rings::{Field, Order, Ring};

    use super::*;
    use crate::solve::represent::System;
    use crate::solve::tests::random_system;

    #[test]
    fn values_give_the_quotients_that_coefficients_do_and_refute_a_wrong_point() {
        let ring = Ring::new(3, Field::plain(None), Order::Grevlex).unwrap();
        for (seed, isa) in Isa::available().into_iter().cycle().take(12).enumerate() {
            let run = Run::new(Settings { isa: Some(isa), ..Settings::default() });
            let cx = run.context();
            let input = random_system(cx, &ring, &mut Random::new(seed as u64));
            let mut rur = System::new(&ring, &input, None).solve(cx).unwrap().unwrap().rur;
            let polynomials = [&input[0], &input[1]];
            let fast = Group::new(&rur, &polynomials);
            let plain = Group { terms: Vec::new(), ..Group::new(&rur, &polynomials) };
            assert!(!fast.terms.is_empty());
            let special: Vec<u64> =
                Coset::primes(Coset::size_for(fast.len), isa.lifting_bits()).take(400).collect();
            let quotients = fast.divide(cx, cx.arithmetic(special[0])).unwrap();
            assert!(matches!(quotients, Division::Exact(_)));
            assert_eq!(quotients, plain.divide(cx, cx.arithmetic(special[0])).unwrap());

            // This error is invisible at the primes that the check starts with.
            assert!(satisfies(cx, &rur, &input, Digest::default()).unwrap());
            rur.numerators[0][1] += special[..seed * 30].iter().map(|&p| IBig::from(p)).product::<IBig>();
            assert!(!satisfies(cx, &rur, &input, Digest::default()).unwrap());
        }
    }
}
