//! Dense polynomials in one variable over the integers: coefficients lowest first, the last not zero.

use dashu_base::DivRem;
use dashu_int::{IBig, UBig};
use escalier_crt::{Fractions, Reducer};
use escalier_engine::{Coefficients, Context, Fingerprint, Polynomial, Result, monomial};
use escalier_matrix::{Arithmetic, Field};

use super::{Ring, powers, stored, trim};
use crate::modular::pointwise;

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

pub(crate) fn derivative(a: &[IBig]) -> Vec<IBig> {
    a.iter().enumerate().skip(1).map(|(degree, coefficient)| coefficient * degree).collect()
}

/// `a + factor b`.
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
fn divide(cx: Context, a: &[IBig], b: &[IBig]) -> Result<Option<Vec<IBig>>> {
    let (mut rest, mut quotient) = (a.to_vec(), Vec::new());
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

/// The primitive gcd, and `a` divided by it; `a` is not zero. There is no chance of error: a
/// prime can only raise the degree of the gcd, and the result is checked by division.
pub(crate) fn gcd(cx: Context, a: &[IBig], b: &[IBig]) -> Result<(Vec<IBig>, Vec<IBig>)> {
    let image = |_: Context, arithmetic: Arithmetic| {
        let (left, right) = (reduce(arithmetic.field, a), reduce(arithmetic.field, b));
        Ok((left.len() == a.len())
            .then(|| vec![stored(arithmetic.field, 0, &Ring(arithmetic).gcd(&left, &right))]))
    };
    let mut cofactor = None;
    let accept = |found: &[Polynomial]| {
        cofactor = divide(cx, a, &dense(&found[0]))?;
        Ok(cofactor.is_some() && divide(cx, b, &dense(&found[0]))?.is_some())
    };
    let fingerprint =
        || Fingerprint::new("gcd").polynomials(&[sparse(0, a, UBig::ONE), sparse(0, b, UBig::ONE)]).finish();
    let found = pointwise(cx, None, fingerprint, image, accept)?;
    Ok((dense(&found[0]), cofactor.unwrap_or_default()))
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
