//! Irreducible factors over every field. `docs/verification.md` has the argument.

mod embedding;
mod hensel;
mod lattice;
mod layered;
#[cfg(test)]
mod limit_tests;
mod logarithms;
mod plane;
mod polytope;
mod rational;
mod series;
mod several;
mod stages;
#[cfg(test)]
mod tests;
pub(crate) mod univariate;

use std::hash::Hash;

use ahash::AHashMap;
use escalier_base::{Error, ErrorKind, Result};

use crate::univariate::limited::{Limited, reserve_dense, within_limits};
use crate::{Arith, Element, Scalars, Sparse, dense, integers, monomial};
use polytope::Change;

/// The highest degree in one variable.
const MOST_DEGREE: usize = 1 << 20;

/// Distinct irreducible polynomials with their multiplicities.
pub type Factors = Vec<(Sparse, usize)>;

/// The positions of equal items, grouped.
fn classes<T: Eq + Hash>(items: impl IntoIterator<Item = T>) -> Vec<Vec<usize>> {
    let mut places = AHashMap::new();
    let mut classes = Vec::<Vec<usize>>::new();
    for (index, item) in items.into_iter().enumerate() {
        let place = *places.entry(item).or_insert(classes.len());
        classes.resize(classes.len().max(place + 1), Vec::new());
        classes[place].push(index);
    }
    classes
}

/// The factors of a polynomial in the one variable `x`. Their product is checked.
fn in_one_variable(k: Scalars, f: &Sparse, x: usize) -> Result<Factors> {
    reserve_dense::<Element>(k.cx, f.degree() as usize)?;
    let coefficients = f.dense();
    let found = univariate::factor(k, &coefficients)?;
    let all = || found.iter().flat_map(|(g, multiplicity)| std::iter::repeat_n(g, *multiplicity));
    let holds = if k.field.is_rationals() {
        integers::product_of(k.cx, all().map(|g| integers::cleared(g)).collect())?
            == integers::cleared(&coefficients)
    } else {
        let k = Limited::new(k.cx, k);
        dense::product_of(k, &all().cloned().collect::<Vec<_>>()) == dense::monic(k, &coefficients)
    };
    k.cx.check()?;
    if !holds {
        return Err(Error::new(ErrorKind::Internal, "the product of the factors is not the polynomial"));
    }
    Ok(found.into_iter().map(|(g, multiplicity)| (Sparse::of_dense(x, g), multiplicity)).collect())
}

/// The polynomial whose `p`th power `f` is, over a finite field of characteristic `p`.
fn root(k: Scalars, f: &Sparse, p: u32) -> Result<Sparse> {
    let lowered = f.lowered(&vec![p; f.variables()]);
    within_limits(k.cx, k, |k| lowered.try_map(|value| Some(dense::pth_root(k, value))).unwrap_or_default())
}

/// The factors of a product of the parts, given a way to factor each.
fn of_each(parts: Factors, factor: impl Fn(&Sparse) -> Result<Factors>) -> Result<Factors> {
    let mut found = Vec::new();
    for (part, power) in parts {
        found.extend(factor(&part)?.into_iter().map(|(g, multiplicity)| (g, multiplicity * power)));
    }
    Ok(found)
}

/// The factors over a field without parameters. One may come twice.
fn without_parameters(k: Scalars, f: &Sparse) -> Result<Factors> {
    let content = f.monomial_content();
    let variable =
        |power: &monomial::Power| (Sparse::variable(k, power.variable as usize), power.exponent as usize);
    let rest = f.without(&content);
    let rational =
        |value: &Element| <[Element; 1]>::try_from(k.field.coordinates(value)).ok().map(|[only]| only);
    let found = match k.field.is_number_field().then(|| rest.try_map(rational)).flatten() {
        // The factors over Q are cheap, and leave smaller norms.
        Some(over_base) => of_each(by_exponents(k.base(), &over_base)?, |g| {
            by_exponents(k, &g.try_map(|value| Some(k.field.constant(value.clone()))).unwrap_or_default())
        }),
        None => by_exponents(k, &rest),
    };
    Ok(content.iter().map(variable).chain(found?).collect())
}

/// The factors of a polynomial that no variable divides, after its exponents have been made small.
fn by_exponents(k: Scalars, f: &Sparse) -> Result<Factors> {
    if f.is_constant() {
        return Ok(Vec::new());
    } else if polytope::is_plainly_irreducible(f) {
        return Ok(vec![(f.clone(), 1)]);
    } else if let Some((change, changed)) = Change::shrinking(k.cx, f) {
        return of_each(by_exponents(k, &changed)?, |g| Ok(vec![(change.undone(g)?, 1)]));
    }
    let strides = polytope::strides(f);
    if strides.iter().all(|&stride| stride == 1) {
        return by_lifting(k, f);
    }
    of_each(by_exponents(k, &f.lowered(&strides))?, |g| by_lifting(k, &g.raised(&strides)?))
}

/// The factors of a polynomial that no variable divides, those in one variable after those in another.
fn by_lifting(k: Scalars, f: &Sparse) -> Result<Factors> {
    let mut found = Factors::new();
    let mut rest = f.primitive(k);
    let p = u32::try_from(k.characteristic()).unwrap_or(0);
    // What is left is this power of `rest`.
    let mut power = 1;
    while !rest.is_constant() {
        if polytope::is_plainly_irreducible(&rest) {
            found.push((rest, power));
            break;
        }
        let degrees = rest.degrees();
        if degrees.iter().any(|&degree| degree > MOST_DEGREE) {
            return Err(Error::limit(format!(
                "factoring needs a degree of at most {MOST_DEGREE} in each variable"
            )));
        }
        let mut separable = vec![false; degrees.len()];
        for power in rest.terms().iter().flat_map(|term| &term.0) {
            separable[power.variable as usize] |= !power.exponent.is_multiple_of(p);
        }
        let Some(x) = (0..degrees.len()).filter(|&x| separable[x]).min_by_key(|&x| degrees[x]) else {
            (rest, power) = (root(k, &rest, p)?, power * p as usize);
            continue;
        };
        let split = if degrees.iter().filter(|&&degree| degree > 0).count() == 1 {
            several::Split { factors: in_one_variable(k, &rest, x)?, rest: Sparse::default() }
        } else {
            several::split(k, &rest, x)?
        };
        found.extend(split.factors.into_iter().map(|(g, multiplicity)| (g, multiplicity * power)));
        rest = split.rest.primitive(k);
    }
    Ok(found)
}

/// The irreducible factors of a polynomial, each with first coefficient 1, by increasing degree. Zero has none.
pub fn factor(k: Scalars, f: &Sparse) -> Result<Factors> {
    let all = if k.field.has_parameters() {
        // By Gauss's lemma, these are the factors with the parameters as further variables.
        let variables = f.variables();
        let flat =
            without_parameters(Scalars::new(k.cx, k.field.constants()), &f.over_constants(k, variables)?)?;
        flat.into_iter()
            .map(|(g, count)| Ok((g.over_parameters(k, variables)?, count)))
            .collect::<Result<_>>()?
    } else {
        without_parameters(k, f)?
    };
    let monic = |(g, multiplicity): (Sparse, usize)| k.cx.check().map(|()| (g.monic(k), multiplicity));
    let mut found =
        all.into_iter().filter(|factor| !factor.0.is_constant()).map(monic).collect::<Result<Factors>>()?;
    found.sort_by(|(a, _), (b, _)| a.degree().cmp(&b.degree()).then_with(|| a.compare(b)));
    found.dedup_by(|later, kept| {
        let is_same = later.0 == kept.0;
        kept.1 += if is_same { later.1 } else { 0 };
        is_same
    });
    k.cx.check().map(|()| found)
}

/// The product of the distinct irreducible factors of a polynomial that is not zero, up to a unit.
pub fn square_free_part(k: Scalars, f: &Sparse) -> Result<Sparse> {
    let content = f.monomial_content();
    let simple = monomial::merge(&content, &[], |_, _| Some(1)).unwrap_or_default();
    let rest = f.without(&content);
    let (last, degrees) = (rest.variables().saturating_sub(1), rest.degrees());
    let is_univariate =
        degrees.iter().filter(|&&degree| degree > 0).count() == 1 && degrees[last] <= MOST_DEGREE;
    let part = if is_univariate && k.field.is_finite() {
        reserve_dense::<Element>(k.cx, degrees[last])?;
        Sparse::of_dense(last, dense::radical(k.cx, k, &rest.monic(k).dense())?)
    } else if is_univariate && k.field.is_rationals() {
        let repeated = crate::gcd::gcd(k, &rest, &rest.derivative(k, last))?;
        rest.divided_by(k, &repeated)?.unwrap_or(rest)
    } else {
        match factor(k, &rest)? {
            factors if factors.iter().all(|factor| factor.1 == 1) => rest,
            factors => {
                factors.iter().try_fold(Sparse::constant(k.one()), |product, (g, _)| product.times(k, g))?
            }
        }
    };
    part.times_term(k, &simple, &k.one())
}
