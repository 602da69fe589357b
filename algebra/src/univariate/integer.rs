//! Dense polynomials in one variable over the integers: coefficients lowest first, the last not zero.

use dashu_base::DivRem;
use dashu_int::{IBig, UBig};
use escalier_crt::{Fractions, Reducer};
use escalier_engine::{AtPrime, Coefficients, Context, Digest, Fingerprint, Polynomial, Result, monomial};
pub(crate) use escalier_factor::integers::derivative;
use escalier_matrix::{Arithmetic, Field};

use super::{Ring, powers, stored, trim};
use crate::running::modular::{Images, Pointwise, compute};

/// The numerators, or the residues, of a stored polynomial in one variable.
pub(crate) fn dense(f: &Polynomial) -> Vec<IBig> {
    let mut result = vec![IBig::ZERO; if f.is_zero() { 0 } else { monomial::degree(f.lead()) as usize + 1 }];
    for (index, monomial) in f.support.iter().enumerate() {
        result[monomial::degree(monomial) as usize] = match &f.coefficients {
            Coefficients::Modular(values) => values.get(index).into(),
            Coefficients::Rational(list) => list.numerators[index].clone(),
        };
    }
    result
}

/// The stored form of `a / denominator` in `variable`, which must be in lowest terms.
pub(crate) fn sparse(variable: usize, a: &[IBig], denominator: UBig) -> Polynomial {
    Polynomial::rational(
        &powers(variable, 0..a.len()),
        Fractions { numerators: a.iter().rev().cloned().collect(), denominator },
    )
}

pub(crate) fn reduce(field: Field, a: &[IBig]) -> Vec<u64> {
    let mut reducer = Reducer::new(field);
    trim(a.iter().map(|coefficient| reducer.integer(coefficient)).collect())
}

pub(crate) fn add_scaled(mut a: Vec<IBig>, factor: &IBig, b: &[IBig]) -> Vec<IBig> {
    a.resize(a.len().max(b.len()), IBig::ZERO);
    a.iter_mut().zip(b).for_each(|(a, b)| *a += factor * b);
    trim(a)
}

pub(crate) fn mul(cx: Context, a: &[IBig], b: &[IBig]) -> Result<Vec<IBig>> {
    let coefficient =
        |k: usize| ((k + 1).saturating_sub(b.len())..a.len().min(k + 1)).map(|i| &a[i] * &b[k - i]).sum();
    Ok(trim(
        cx.workers()
            .for_work(100 * a.len() * b.len())
            .map(0..(a.len() + b.len()).saturating_sub(1), coefficient)?,
    ))
}

/// The quotient by a primitive polynomial, if the division leaves nothing.
pub(crate) fn divide(cx: Context, a: &[IBig], b: &[IBig]) -> Result<Option<Vec<IBig>>> {
    let mut rest = a.to_vec();
    let mut quotient = Vec::new();
    while rest.len() >= b.len() {
        cx.check()?;
        let (factor, left) = rest.pop().unwrap_or_default().div_rem(&b[b.len() - 1]);
        if !left.is_zero() {
            return Ok(None);
        }
        rest.iter_mut().rev().zip(b.iter().rev().skip(1)).for_each(|(rest, b)| *rest -= &factor * b);
        quotient.push(factor);
    }
    quotient.reverse();
    Ok(trim(rest).is_empty().then_some(quotient))
}

/// The monic gcd of two polynomials, of which the first is not zero.
struct Gcd<'a> {
    first: &'a [IBig],
    second: &'a [IBig],
}

impl Pointwise for Gcd<'_> {
    fn fingerprint(&self) -> Digest {
        Fingerprint::new("gcd")
            .polynomials(&[self.first, self.second].map(|a| sparse(0, a, UBig::ONE)))
            .finish()
    }

    fn image(&self, _: Context, arithmetic: Arithmetic) -> Images {
        let [left, right] = [self.first, self.second].map(|a| reduce(arithmetic.field, a));
        if left.len() < self.first.len() {
            return Ok(AtPrime::Unlucky);
        }
        Ok(AtPrime::Fits(vec![stored(arithmetic.field, 0, &Ring(arithmetic).gcd(&left, &right))]))
    }

    /// A prime can only raise the degree of the gcd, so a common divisor of that degree is the gcd.
    fn check(&self, cx: Context, candidate: &[Polynomial]) -> Result<bool> {
        let divisor = dense(&candidate[0]);
        Ok(divide(cx, self.first, &divisor)?.is_some() && divide(cx, self.second, &divisor)?.is_some())
    }
}

/// The primitive gcd, and `a` divided by it; `a` is not zero. There is no chance of error.
pub(crate) fn gcd(cx: Context, a: &[IBig], b: &[IBig]) -> Result<(Vec<IBig>, Vec<IBig>)> {
    let common = dense(&compute(cx, None, &Gcd { first: a, second: b })?[0]);
    let cofactor = divide(cx, a, &common)?.unwrap_or_default();
    Ok((common, cofactor))
}

/// Polynomials, each with its multiplicity.
pub(crate) type Factors = Vec<(Vec<IBig>, usize)>;

/// The square-free factors of positive degree.
pub(crate) fn square_free_factors(cx: Context, a: &[IBig]) -> Result<Factors> {
    let ((mut repeated, mut distinct), mut factors) = (gcd(cx, a, &derivative(a))?, Vec::new());
    for multiplicity in 1.. {
        if distinct.len() <= 1 {
            break;
        }
        let (again, last_time) = gcd(cx, &distinct, &repeated)?;
        repeated = divide(cx, &repeated, &again)?.unwrap_or_default();
        factors.extend((last_time.len() > 1).then_some((last_time, multiplicity)));
        distinct = again;
    }
    Ok(factors)
}
