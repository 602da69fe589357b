//! Whether a polynomial vanishes on the image of a rational map, with no chance of error.
//!
//! Substituting the map, and multiplying by a power of each denominator, gives a polynomial in the
//! parameters with known bounds on its degrees and coefficients. Modulo a prime it is zero if it
//! vanishes on a grid that passes the degrees. Over Q the primes pass the bound on the coefficients.
//! Where the grid would have far more points than the result can have terms, that is multiplied out instead.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::UBig;
use escalier_base::{AtPrime, Context, Digest, Error, Fingerprint, Result, fitting};
use escalier_matrix::Arithmetic;
use escalier_rings::monomial::{self, Power};
use escalier_rings::{Arith, Field, Hashing, Polynomial, Scalars, Sparse, Sum};

use super::points::Functions;
use crate::images::images;

/// The most points of a grid.
const MOST_POINTS: u64 = 1 << 24;
/// The counted work of one product modulo a prime.
const PRODUCT_WORK: usize = 3;
/// That of a term of an exact product.
const TERM_WORK: u64 = 300;
/// Work is counted as for primes of this size, so that it does not depend on the CPU.
const PRIME_BITS: usize = 50;

/// A polynomial, and a map that is substituted in it.
pub(super) struct Substitution<'a> {
    f: &'a Polynomial,
    /// The numerator and then the denominator of each coordinate.
    parts: &'a [Polynomial],
    /// For each parameter, one more than a bound on the degree of the result.
    sides: Vec<u64>,
    /// A bound on the bits of its coefficients.
    bits: usize,
}

fn norm(f: &Polynomial) -> UBig {
    f.numerators().iter().map(UnsignedAbs::unsigned_abs).sum()
}

/// The coordinates, in sets with one denominator.
fn by_denominator(parts: &[Polynomial]) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for variable in 0..parts.len() / 2 {
        match groups.iter_mut().find(|group| parts[2 * group[0] + 1] == parts[2 * variable + 1]) {
            Some(group) => group.push(variable),
            None => groups.push(vec![variable]),
        }
    }
    groups
}

/// The highest total exponent of some variables in a polynomial.
fn degree_in(f: &Polynomial, variables: &[usize]) -> u64 {
    let within = |term| variables.iter().map(|&variable| u64::from(monomial::exponent(term, variable))).sum();
    f.support.iter().map(within).max().unwrap_or(0)
}

impl<'a> Substitution<'a> {
    pub fn new(f: &'a Polynomial, parameters: usize, parts: &'a [Polynomial]) -> Self {
        let mut sides = vec![1; parameters];
        let mut bits = norm(f).bit_len();
        for group in by_denominator(parts) {
            // Each term becomes a product of so many of the group's numerators and its denominator.
            let factors = degree_in(f, &group);
            let own = || group.iter().map(|&variable| &parts[2 * variable]).chain([&parts[2 * group[0] + 1]]);
            for (parameter, side) in sides.iter_mut().enumerate() {
                *side += factors * own().map(|part| degree_in(part, &[parameter])).max().unwrap_or(0);
            }
            let common: UBig = own().map(|part| part.denominator().clone()).product();
            bits += factors as usize * (own().map(norm).max().unwrap_or_default() * common).bit_len();
        }
        Self { f, parts, sides, bits }
    }

    fn hash(&self) -> Digest {
        Fingerprint::new("substitution").polynomials([self.f]).polynomials(self.parts).finish()
    }

    /// The answer modulo one prime. That is unlucky if it is too small, or a denominator vanishes too often.
    fn vanishes_modulo(&self, cx: Context, arithmetic: Arithmetic) -> Result<AtPrime<bool>> {
        let field = arithmetic.field;
        let mut map = fitting!(Functions::new(arithmetic, self.parts));
        let mut equation = fitting!(Functions::new(arithmetic, std::slice::from_ref(self.f)));
        let mut random = cx.random_for(self.hash()).fork(field.p());
        let corner: Vec<u64> = self.sides.iter().map(|_| random.below(field.p())).collect();
        // Lines are taken one at a time, and each skips the points where a denominator vanishes.
        for line in 0..self.sides[1..].iter().product() {
            let mut point = corner.clone();
            let mut rest: u64 = line;
            for (coordinate, side) in point.iter_mut().zip(&self.sides).skip(1) {
                *coordinate = field.add(*coordinate, field.reduce(rest % side));
                rest /= side;
            }
            let mut zeros = 0;
            for _ in 0..(2 * self.sides[0]).min(field.p()) {
                cx.check()?;
                point[0] = field.add(point[0], 1);
                let Some(coordinates) = map.quotients_at(&point) else { continue };
                if equation.at(&coordinates)[0] != 0 {
                    return Ok(AtPrime::Fits(false));
                }
                zeros += 1;
                if zeros == self.sides[0] {
                    break;
                }
            }
            if zeros < self.sides[0] {
                return Ok(AtPrime::Unlucky);
            }
        }
        let has_distinct_points = self.sides.iter().all(|&side| side <= field.p());
        Ok(if has_distinct_points { AtPrime::Fits(true) } else { AtPrime::Unlucky })
    }

    /// A bound on the work of multiplying everything out, for a map without denominators.
    fn expansion_work(&self) -> Option<u64> {
        let terms = |power: &Power| {
            let size = self.parts[2 * power.variable as usize].support.len() as u64;
            size.checked_pow(power.exponent)
        };
        let of_term =
            |term: &[Power]| term.iter().try_fold(TERM_WORK, |work, power| work.checked_mul(terms(power)?));
        let is_polynomial = self.parts.iter().skip(1).step_by(2).all(Polynomial::is_unit);
        let work = self.f.support.iter().try_fold(0, |work: u64, term| work.checked_add(of_term(term)?));
        work.filter(|&work| is_polynomial && work <= MOST_POINTS * TERM_WORK)
    }

    /// The answer by multiplying out, which suits sparse maps in many parameters.
    fn expands_to_zero(&self, k: Scalars) -> Result<bool> {
        let coordinate = |pair: &[Polynomial]| pair[0].sparse().scaled(k, &k.inv(&pair[1].coefficient(0)));
        let coordinates: Vec<Sparse> = self.parts.chunks(2).map(coordinate).collect();
        let mut sum = Sum::default();
        for (term, coefficient) in self.f.terms() {
            k.cx.check()?;
            let mut product = Sparse::constant(coefficient);
            for power in &term {
                product = product
                    .times(k, &coordinates[power.variable as usize].power(k, power.exponent.into())?)?;
            }
            sum.add(k, product);
        }
        Ok(sum.terms().len() == 0)
    }

    /// Whether the result is known to be zero.
    pub fn vanishes(&self, cx: Context, field: &Field) -> Result<bool> {
        let points = self.sides.iter().fold(1, |points: u64, &side| points.saturating_mul(side));
        if let Some(work) =
            self.expansion_work().filter(|&work| work < points.saturating_mul(self.f.support.len() as u64))
        {
            cx.spend(work as usize)?;
            return self.expands_to_zero(Scalars::new(cx, field));
        } else if points > MOST_POINTS {
            return Err(Error::limit(format!("a substitution passes the limit of {MOST_POINTS} points")));
        }
        let products = |f: &Polynomial| f.support.len() + 2 * f.degree().bit_len();
        let at_each_point: usize = self.parts.iter().chain([self.f]).map(products).sum();
        let primes = if field.is_finite() { 1 } else { self.bits / PRIME_BITS + 1 };
        cx.spend((PRODUCT_WORK * at_each_point * points as usize).saturating_mul(primes))?;
        let at_prime = |arithmetic| self.vanishes_modulo(cx, arithmetic);
        match field.as_word() {
            Some(field) => Ok(at_prime(cx.arithmetic(field.p()))? == AtPrime::Fits(true)),
            None => {
                let (_, verdicts) = images(cx, self.hash(), self.bits, at_prime)?;
                Ok(!verdicts.contains(&false))
            }
        }
    }
}
