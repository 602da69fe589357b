//! Irreducible factors over every field. `docs/verification.md` has the argument.

mod embedding;
mod hensel;
mod lattice;
mod layered;
#[cfg(test)]
mod limit_tests;
mod logarithms;
mod plane;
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
    let lowered =
        f.with_monomials(|m| monomial::merge(m, &[], |exponent, _| Some(exponent / p)).unwrap_or_default());
    within_limits(k.cx, k, |k| lowered.try_map(|value| Some(dense::pth_root(k, value))).unwrap_or_default())
}

/// The factors over a field without parameters. One may come twice.
fn without_parameters(k: Scalars, f: &Sparse) -> Result<Factors> {
    let content = f.monomial_content();
    let variable =
        |power: &monomial::Power| (Sparse::variable(k, power.variable as usize), power.exponent as usize);
    let mut found = content.iter().map(variable).collect::<Factors>();
    let mut rest = f.without(&content).primitive(k);
    let p = u32::try_from(k.characteristic()).unwrap_or(0);
    // What is left is this power of `rest`.
    let mut power = 1;
    while !rest.is_constant() {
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
    let mut found: Factors = Vec::new();
    for (g, multiplicity) in all.into_iter().filter(|factor| !factor.0.is_constant()) {
        k.cx.check()?;
        let g = g.monic(k);
        match found.iter_mut().find(|known| known.0 == g) {
            Some(known) => known.1 += multiplicity,
            None => found.push((g, multiplicity)),
        }
    }
    found.sort_by(|(a, _), (b, _)| a.degree().cmp(&b.degree()).then_with(|| a.compare(b)));
    k.cx.check().map(|()| found)
}
