//! The coordinates of a univariate representation without their denominator.

use escalier_base::{Context, Error, Result};
use escalier_rings::dense::{self, Modulus};
use escalier_rings::{Element, Polynomial, Ring, Sparse, monomial};

/// The coefficients of a polynomial in one variable, lowest first.
fn coefficients(cx: Context, f: &Polynomial) -> Result<Vec<Element>> {
    let length = f.degree() as usize + 1;
    cx.reserve(length * size_of::<Element>())?;
    let mut list = vec![Element::Zero; length];
    for (power, value) in f.terms() {
        list[monomial::degree(&power) as usize] = value;
    }
    Ok(dense::trim(list))
}

/// Each of the `numerators` over `denominator`, modulo `minimal`, in a ring of one variable.
pub fn quotients_modulo(
    cx: Context,
    ring: &Ring,
    numerators: &[Polynomial],
    denominator: &Polynomial,
    minimal: &Polynomial,
) -> Result<Vec<Polynomial>> {
    if ring.variables != 1 || minimal.degree() == 0 {
        return Err(Error::input("a minimal polynomial must have one variable and a positive degree"));
    }
    let k = ring.scalars(cx);
    let minimal = coefficients(cx, minimal)?;
    let reduced = |f: &Polynomial| coefficients(cx, f).map(|list| dense::rem(k, &list, &minimal));
    let inverse = dense::inverse_mod(cx, k, &reduced(denominator)?, &minimal)?;
    if inverse.is_empty() {
        return Err(Error::input("the denominator vanishes at a root of the minimal polynomial"));
    }
    let modulus = Modulus::new(k, &minimal);
    let quotient = |numerator: &Polynomial| {
        let product = modulus.product(&reduced(numerator)?, &inverse);
        cx.check()?;
        let terms = (0..).zip(product).map(|(exponent, value)| (monomial::power(0, exponent), value));
        ring.store(&Sparse::distinct(terms.collect()))
    };
    numerators.iter().map(quotient).collect()
}
