//! Lowering the degree of a system before a representation is substituted in it exactly.
//!
//! Substituting in a polynomial of degree `d` gives `d` times the length and the height of the representation. But a
//! monomial has a numerator of its own, about as small as that of a variable. So each monomial of high degree becomes
//! a new variable, with a quadratic equation that ties it to two of its factors.

use ahash::AHashMap;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use escalier_base::{AtPrime, Context, Digest, Fingerprint, Result, Verify};
use escalier_matrix::Arithmetic;
use escalier_rings::monomial::{self, Monomial, Power};
use escalier_rings::{Arith, Element, Field, Order, Polynomial, Ring, Sparse, Sum, dense};

use super::divisible;
use super::rur::Rur;
use crate::images::{Builder, Computation, Course, Images, compute};
use crate::univariate::{integer, stored};

/// Polynomials up to this degree are substituted as they are.
const LOW_DEGREE: usize = 7;
/// A new variable costs as much as so many terms of degree 1, and transforms as so many terms for each variable.
const PRODUCT_TERMS: usize = 300;
const TRANSFORM_TERMS: usize = 12;

/// Monomials as new variables, each the product of two earlier ones.
struct Products<'a> {
    rur: &'a Rur,
    hash: Digest,
    variables: AHashMap<Monomial, usize>,
    factors: Vec<[usize; 2]>,
}

impl Products<'_> {
    /// The variable of a monomial that is not 1.
    fn variable(&mut self, wanted: &[Power]) -> usize {
        if let [Power { variable, exponent: 1 }] = *wanted {
            return variable as usize;
        } else if let Some(&known) = self.variables.get(wanted) {
            return known;
        }
        let part: Monomial = match *wanted {
            [only] => monomial::power(only.variable as usize, only.exponent / 2),
            _ => wanted[..wanted.len() / 2].into(),
        };
        let factors = [self.variable(&part), self.variable(&monomial::colon(wanted, &part))];
        let variable = self.rur.numerators.len() + self.factors.len();
        self.factors.push(factors);
        self.variables.insert(wanted.into(), variable);
        variable
    }

    /// For each term the variable of its monomial without the form, unless that is 1, and the power of the form.
    fn terms(&mut self, f: &Polynomial) -> Vec<(Option<usize>, Monomial)> {
        let direct = self.rur.direct;
        let term = |term: &[Power]| {
            let (own, others): (Monomial, Monomial) =
                term.iter().copied().partition(|power| Some(power.variable as usize) == direct);
            ((!others.is_empty()).then(|| self.variable(&others)), own)
        };
        f.support.iter().map(term).collect()
    }

    /// The representation with the new numerators. Each new variable is its monomial times the denominator of its own.
    fn extended(&self, numerators: &[Polynomial]) -> Result<Extended> {
        let mut rur = self.rur.clone();
        let mut scales = vec![UBig::ONE; rur.numerators.len()];
        rur.numerators.extend(numerators.iter().map(integer::dense));
        scales.extend(numerators.iter().map(|numerator| numerator.denominator().clone()));
        Ok(Extended { ring: Ring::new(scales.len(), Field::plain(None), Order::Grevlex)?, rur, scales })
    }
}

struct Extended {
    rur: Rur,
    ring: Ring,
    /// What each variable is its monomial times.
    scales: Vec<UBig>,
}

impl Extended {
    /// The monomial that a variable stands for.
    fn value(&self, variable: usize) -> Sparse {
        let factor = RBig::from_parts(IBig::ONE, self.scales[variable].clone());
        Sparse::term(monomial::power(variable, 1), Element::Rational(factor))
    }
}

impl Products<'_> {
    fn image(&self, cx: Context, arithmetic: Arithmetic) -> Images {
        let reduce = |list: &Vec<IBig>| integer::reduce(arithmetic.field, list);
        let (minimal, denominator) = (reduce(&self.rur.minimal), reduce(&self.rur.denominator));
        if minimal.len() < self.rur.minimal.len() || denominator.is_empty() {
            return Ok(AtPrime::Unlucky);
        }
        let (minimal, first) = (dense::monic(arithmetic, &minimal), self.rur.numerators.len());
        let inverse = dense::inverse_mod(cx, arithmetic, &denominator, &minimal)?;
        if dense::mul_mod(arithmetic, &inverse, &denominator, &minimal) != [1] {
            return Ok(AtPrime::Unlucky);
        }
        let mut numerators: Vec<Vec<u64>> = self.rur.numerators.iter().map(reduce).collect();
        for &[left, right] in &self.factors {
            cx.check()?;
            let product = dense::mul_mod(arithmetic, &numerators[left], &numerators[right], &minimal);
            numerators.push(dense::mul_mod(arithmetic, &product, &inverse, &minimal));
        }
        Ok(AtPrime::Fits(numerators[first..].iter().map(|list| stored(arithmetic.field, 0, list)).collect()))
    }
}

impl Computation for Products<'_> {
    fn fingerprint(&self) -> Digest {
        Fingerprint::new("products").hash(self.hash).finish()
    }

    fn write<'a>(&'a self, cx: Context, builder: &mut Builder<'_, 'a>) -> Result<AtPrime<()>> {
        builder.then_modulo(cx, |cx, arithmetic| self.image(cx, arithmetic))
    }

    fn check(&self, cx: Context, _: Course, candidate: &[Polynomial]) -> Result<bool> {
        let extended = self.extended(candidate)?;
        let tie = |(&[left, right], variable): (&[usize; 2], usize)| {
            let k = extended.ring.scalars(cx);
            extended.ring.store(
                &extended.value(left).times(k, &extended.value(right))?.minus(k, &extended.value(variable)),
            )
        };
        let ties = self.factors.iter().zip(self.rur.numerators.len()..).map(tie);
        divisible::satisfies(cx, &extended.rur, &ties.collect::<Result<Vec<_>>>()?, self.hash)
    }
}

/// Like [`divisible::satisfies`], through new variables where those pay.
pub(super) fn satisfies(cx: Context, rur: &Rur, input: &[Polynomial], hash: Digest) -> Result<bool> {
    let (high, low): (Vec<Polynomial>, Vec<Polynomial>) =
        input.iter().cloned().partition(|f| cx.verify > Verify::Modular && rur.degree(f) > LOW_DEGREE);
    let mut products = Products { rur, hash, variables: AHashMap::new(), factors: Vec::new() };
    let terms: Vec<_> = high.iter().map(|f| products.terms(f)).collect();
    let as_it_is = |f: &Polynomial| {
        let terms = f.support.len() + TRANSFORM_TERMS * rur.numerators.len();
        rur.degree(f).saturating_pow(2).saturating_mul(terms)
    };
    if high.iter().map(as_it_is).fold(0, usize::saturating_add) <= PRODUCT_TERMS * products.factors.len() {
        return divisible::satisfies(cx, rur, input, hash);
    }
    let line = Ring::new(1, Field::plain(None), Order::Grevlex)?;
    let (k, extended) = (line.scalars(cx), products.extended(&compute(cx, &line, &products)?.polynomials)?);
    let mut lowered = low;
    for (f, terms) in high.iter().zip(terms) {
        let mut sum = Sum::default();
        for ((variable, own), numerator) in terms.into_iter().zip(f.numerators()) {
            let value =
                variable.map_or_else(|| Sparse::constant(k.one()), |variable| extended.value(variable));
            sum.add(k, value.times_term(k, &own, &k.whole(numerator))?);
        }
        lowered.push(extended.ring.store_terms(&sum.into_terms())?);
    }
    divisible::satisfies(cx, &extended.rur, &lowered, hash)
}

#[cfg(test)]
mod tests {
    use escalier_base::{Run, Settings};

    use super::*;
    use crate::solve::represent::System;

    #[test]
    fn a_system_of_high_degree_holds_at_its_points_and_a_changed_one_does_not() {
        let run = Run::new(Settings::default());
        let (cx, ring) = (run.context(), Ring::new(2, Field::plain(None), Order::Grevlex).unwrap());
        let polynomial = |terms: &[(i64, u32, u32)]| {
            let term = |&(coefficient, x, y): &(i64, u32, u32)| {
                (monomial::product(&monomial::power(0, x), &monomial::power(1, y)).unwrap(), coefficient)
            };
            ring.store(&Sparse::of_integers(ring.scalars(cx), terms.iter().map(term))).unwrap()
        };
        let line = polynomial(&[(3, 1, 0), (-2, 0, 1), (1, 0, 0)]);
        let system =
            |last: i64| [line.clone(), polynomial(&[(5, 24, 1), (7, 13, 0), (last, 0, 2), (11, 0, 0)])];
        let rur = System::new(&ring, &system(-4), None).solve(cx).unwrap().unwrap().rur;
        run.take_statistics();
        assert!(satisfies(cx, &rur, &system(-4), Digest::default()).unwrap());
        assert!(run.take_statistics().primes > 0, "no numerator was lifted");
        assert!(!satisfies(cx, &rur, &system(-5), Digest::default()).unwrap());
    }
}
