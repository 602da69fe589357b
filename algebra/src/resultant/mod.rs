//! Resultants and discriminants, with their exact constant factor, and their matrices.

mod euclid;
mod flat;
mod forms;
mod matrices;
mod polygon;
#[cfg(test)]
mod tests;

use std::ops::Range;

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};
use escalier_base::{Context, Error, Result};
use escalier_rings::polynomial::limits::rational_power;
use escalier_rings::{Coefficients, Polynomial, Ring, Support, monomial};
pub use flat::{cofactors_over, discriminant_over, resultant_over};
use forms::{Discriminant, Resultant};
pub use matrices::{bezout_matrix, sylvester_matrix};

use crate::determinant::{Entries, Explicit, Method, Term, Terms, compute};

/// The highest degree in the variable that is eliminated.
const MOST_DEGREE: usize = 5000;

/// The degree in `variable`, which is 0 for the zero polynomial.
fn degree(f: &Support, variable: usize) -> Result<usize> {
    let degree = f.iter().map(|monomial| monomial::exponent(monomial, variable)).max().unwrap_or(0);
    if degree as usize > MOST_DEGREE {
        return Err(Error::limit(format!(
            "the degree {degree} passes the limit of {MOST_DEGREE} for resultants"
        )));
    }
    Ok(degree as usize)
}

fn degrees(f: &Support, g: &Support, variable: usize) -> Result<Resultant> {
    if f.is_empty() || g.is_empty() {
        return Err(Error::input("the zero polynomial has no degree, so these polynomials have no matrix"));
    }
    Ok(Resultant { m: degree(f, variable)?, n: degree(g, variable)? })
}

/// The coefficients of the powers of `variable` in `f` times its denominator, lowest first.
/// A residue becomes the integer of least size.
fn coefficients(ring: &Ring, f: &Polynomial, variable: usize) -> Result<Vec<Vec<Term>>> {
    let p = ring.field.as_word().map_or(0, |field| field.p());
    let mut list = vec![Vec::new(); degree(&f.support, variable)? + 1];
    for (index, powers) in f.support.iter().enumerate() {
        let coefficient = match &f.coefficients {
            Coefficients::Modular(residues) => match residues.get(index) {
                residue if residue > p / 2 => -IBig::from(p - residue),
                residue => residue.into(),
            },
            _ => f.numerators()[index].clone(),
        };
        let monomial = powers.iter().copied().filter(|power| power.variable as usize != variable).collect();
        list[monomial::exponent(powers, variable) as usize].push(Term { monomial, coefficient });
    }
    Ok(list)
}

/// The coefficients of `f`, and then those of `g`.
fn both(ring: &Ring, f: &Polynomial, g: &Polynomial, variable: usize) -> Result<Vec<Vec<Term>>> {
    let mut list = coefficients(ring, f, variable)?;
    list.append(&mut coefficients(ring, g, variable)?);
    Ok(list)
}

/// Sylvester's matrix, as positions in [`both`]: the shifts of the first polynomial above those of the second.
fn sylvester_rows(&Resultant { m, n }: &Resultant) -> Vec<Vec<Option<usize>>> {
    let row = |shift: usize, entries: Range<usize>| {
        let mut row = vec![None; shift];
        row.extend(entries.rev().map(Some));
        row.resize(m + n, None);
        row
    };
    let of_f = (0..n).map(|shift| row(shift, 0..m + 1));
    of_f.chain((0..m).map(|shift| row(shift, m + 1..m + n + 2))).collect()
}

fn denominator_power(f: &Polynomial, exponent: usize) -> Result<UBig> {
    let power = rational_power(&f.denominator().clone().into(), exponent as u64)?;
    Ok(power.numerator().unsigned_abs())
}

/// The determinant of Sylvester's matrix; zero if either polynomial is.
pub fn resultant(
    cx: Context,
    ring: &Ring,
    f: &Polynomial,
    g: &Polynomial,
    variable: usize,
) -> Result<Polynomial> {
    resultant_by(cx, ring, [f, g], variable, Method::Cheapest)
}

fn resultant_by(
    cx: Context,
    ring: &Ring,
    [f, g]: [&Polynomial; 2],
    variable: usize,
    method: Method,
) -> Result<Polynomial> {
    if f.is_zero() || g.is_zero() {
        return Terms::default().finish(ring, UBig::ONE);
    }
    let form = degrees(&f.support, &g.support, variable)?;
    let denominator = denominator_power(f, form.n)? * denominator_power(g, form.m)?;
    let entries = Entries::new(both(ring, f, g, variable)?);
    compute(cx, ring.field.as_word(), &form, &entries, method)?.finish(ring, denominator)
}

/// `(-1)^(m (m - 1) / 2) Res(f, f') / lc(f)`, with `f'` taken to have degree `m - 1`.
pub fn discriminant(cx: Context, ring: &Ring, f: &Polynomial, variable: usize) -> Result<Polynomial> {
    discriminant_by(cx, ring, f, variable, Method::Cheapest)
}

fn discriminant_by(
    cx: Context,
    ring: &Ring,
    f: &Polynomial,
    variable: usize,
    method: Method,
) -> Result<Polynomial> {
    let m = degree(&f.support, variable)?;
    if m == 0 {
        return Err(Error::input(
            "the variable does not occur in the polynomial, so there is no discriminant",
        ));
    }
    let denominator = denominator_power(f, 2 * m - 2)?;
    let entries = Entries::new(coefficients(ring, f, variable)?);
    compute(cx, ring.field.as_word(), &Discriminant { m }, &entries, method)?.finish(ring, denominator)
}

/// `A` and `B` of degree below those of `g` and `f` with `A f + B g = Res(f, g)`.
pub fn cofactors(
    cx: Context,
    ring: &Ring,
    f: &Polynomial,
    g: &Polynomial,
    variable: usize,
) -> Result<[Polynomial; 2]> {
    cofactors_by(cx, ring, [f, g], variable, Method::Cheapest)
}

fn cofactors_by(
    cx: Context,
    ring: &Ring,
    [f, g]: [&Polynomial; 2],
    variable: usize,
    method: Method,
) -> Result<[Polynomial; 2]> {
    let form @ Resultant { m, n } = degrees(&f.support, &g.support, variable)?;
    if m + n == 0 {
        return Err(Error::input("the variable occurs in neither polynomial, so there are no cofactors"));
    }
    let mut list = both(ring, f, g, variable)?;
    let first_power = list.len();
    for exponent in 0..m.max(n) {
        list.push(vec![Term {
            monomial: monomial::power(variable, exponent as u32),
            coefficient: IBig::ONE,
        }]);
    }
    let entries = Entries::new(list);
    // Adding the other columns times powers of the variable turns the last into the shifted polynomials.
    let cofactor = |own: Range<usize>, denominator: UBig| {
        let mut rows = sylvester_rows(&form);
        for (index, row) in rows.iter_mut().enumerate() {
            row[m + n - 1] = own.contains(&index).then(|| first_power + own.end - 1 - index);
        }
        compute(cx, ring.field.as_word(), &Explicit { rows }, &entries, method)?.finish(ring, denominator)
    };
    Ok([
        cofactor(0..n, denominator_power(f, n.saturating_sub(1))? * denominator_power(g, m)?)?,
        cofactor(n..n + m, denominator_power(f, n)? * denominator_power(g, m.saturating_sub(1))?)?,
    ])
}
