//! Factors in one variable, over Q, finite fields and number fields.

use escalier_base::{Context, Result};

use super::rational;
use crate::dense::{self, Powers};
use crate::gcd::over_number_field;
use crate::interpolate::Nodes;
use crate::univariate::limited::{Limited, reserve_dense, within_limits};
use crate::{Arith, Element, Scalars, finite, integers};

pub(super) fn over_finite_field<K: Arith>(cx: Context, k: K, f: &[K::Value]) -> Result<Powers<K>> {
    reserve_dense::<K::Value>(cx, f.len())?;
    let mut found = Vec::new();
    for (part, multiplicity) in
        dense::square_free_parts(cx, k, &within_limits(cx, k, |k| dense::monic(k, f))?)?
    {
        let factors = if part.len() == 2 { vec![part] } else { finite::factors(cx, k, &part)? };
        found.extend(factors.into_iter().map(|g| (g, multiplicity)));
    }
    Ok(found)
}

/// `f(x + shift)`.
fn shifted(k: Scalars, f: &[Element], shift: &Element) -> Result<Vec<Element>> {
    let step = |sum: Vec<Element>, value: &Element| {
        within_limits(k.cx, k, |k| {
            dense::add_scaled(k, dense::times_linear(k, &sum, &k.neg(shift)), value, &[k.one()])
        })
    };
    f.iter().rev().try_fold(Vec::new(), step)
}

/// The product of the conjugates of an element of a number field.
fn norm(k: Scalars, value: &Element) -> Result<Element> {
    let base = Limited::new(k.cx, k.base());
    let mut a = k.field.modulus().unwrap_or_default().to_vec();
    let mut b = k.field.coordinates(value);
    let mut product = base.one();
    // This is the product of `b` over the roots of the monic `a`.
    while a.len() > 1 {
        let Some(lead) = b.last() else { return Ok(Element::Zero) };
        product = base.mul(&product, &base.pow(lead, &(a.len() - 1).into()));
        if (a.len() - 1) * (b.len() - 1) % 2 == 1 {
            product = base.neg(&product);
        }
        (a, b) = (dense::monic(base, &b), dense::rem(base, &a, &b));
        k.cx.check()?;
    }
    Ok(product)
}

/// The factors of a monic square-free polynomial over a number field, by Trager's method: after a shift that
/// makes its norm square-free, each factor of the norm holds one.
fn by_norm(k: Scalars, f: &[Element]) -> Result<Vec<Vec<Element>>> {
    let cx = k.cx;
    let base = k.base();
    reserve_dense::<Element>(cx, f.len() * k.field.degree())?;
    let points: Vec<Element> =
        (0..=(f.len() - 1) * k.field.degree()).map(|x| base.integer(x as u64)).collect();
    let Some(nodes) = Nodes::new(cx, base, points.clone())? else { unreachable!("the points are distinct") };
    let mut shift = Element::Zero;
    loop {
        let moved = shifted(k, f, &shift)?;
        let value = |x: &Element| {
            norm(
                k,
                &within_limits(cx, k, |limited| {
                    dense::evaluate(limited, &moved, &k.field.constant(x.clone()))
                })?,
            )
        };
        let values = points.iter().map(value).collect::<Result<Vec<_>>>()?;
        let factors = rational::factor(cx, &integers::cleared(&nodes.polynomial(cx, &values)?))?;
        if factors.iter().all(|factor| factor.1 == 1) {
            let own = |(g, _): &(Vec<_>, usize)| {
                let common = over_number_field(k, &moved, &g.iter().map(|x| k.whole(x)).collect::<Vec<_>>())?;
                shifted(k, &common, &k.neg(&shift))
            };
            return if factors.len() == 1 { Ok(vec![f.to_vec()]) } else { factors.iter().map(own).collect() };
        }
        shift = k.add(&shift, &k.name(0));
    }
}

/// The monic irreducible factors of a polynomial that is not constant, over a field without parameters.
pub(crate) fn factor<'a>(k: Scalars<'a>, f: &[Element]) -> Result<Powers<Scalars<'a>>> {
    let cx = k.cx;
    match k.field.as_word() {
        Some(field) => {
            let words: Vec<u64> = f.iter().map(Element::word).collect();
            let found = over_finite_field(cx, cx.arithmetic(field.p()), &words)?.into_iter();
            Ok(found.map(|(g, count)| (g.into_iter().map(Element::of_word).collect(), count)).collect())
        }
        None if k.field.is_rationals() => {
            let monic = |g: Vec<_>| dense::monic(k, &g.iter().map(|x| k.whole(x)).collect::<Vec<_>>());
            Ok(rational::factor(cx, &integers::cleared(f))?
                .into_iter()
                .map(|(g, count)| (monic(g), count))
                .collect())
        }
        None if k.field.is_finite() => over_finite_field(cx, k, f),
        None => {
            let limited = Limited::new(cx, k);
            let mut repeated = over_number_field(k, f, &dense::derivative(k, f))?;
            let simple = dense::monic(limited, &dense::div_rem(limited, f, &repeated).0);
            cx.check()?;
            let factors = if simple.len() == 2 { vec![simple] } else { by_norm(k, &simple)? };
            let counts: Vec<usize> =
                factors.iter().map(|g| 1 + dense::strip(limited, &mut repeated, g)).collect();
            cx.check().map(|()| factors.into_iter().zip(counts).collect())
        }
    }
}
