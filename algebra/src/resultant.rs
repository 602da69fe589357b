//! Resultants and discriminants, with their exact constant factor, and their matrices.

use dashu_ratio::RBig;
use escalier_engine::expansion::{scalar_inverse, scalar_power};
use escalier_engine::monomial;
use escalier_engine::{Context, Error, Expansion, Polynomial, Result, Space};
use escalier_matrix::Arithmetic;

use crate::determinant::Determinant;
use crate::division::exact_quotient;
use crate::univariate::Ring;

/// The highest degree in the variable that is eliminated.
const MOST_DEGREE: usize = 5000;

/// The coefficients of the powers of `variable`, lowest first; none for zero.
fn coefficients(f: Expansion, variable: usize) -> Result<Vec<Expansion>> {
    let (field, mut list) = (f.field(), Vec::new());
    for (mut monomial, coefficient) in f.into_terms() {
        let degree = monomial::exponent(&monomial, variable) as usize;
        if degree > MOST_DEGREE {
            return Err(Error::limit(format!(
                "the degree {degree} passes the limit of {MOST_DEGREE} for resultants"
            )));
        }
        monomial.retain(|power| power.variable as usize != variable);
        list.resize(list.len().max(degree + 1), Expansion::zero(field));
        list[degree].add_term(coefficient, monomial);
    }
    Ok(list)
}

/// The coefficients of two polynomials, those of the first before those of the second.
struct Pair {
    entries: Vec<Expansion>,
    degrees: (usize, usize),
}

impl Pair {
    /// Neither polynomial may be zero.
    fn new(f: Expansion, g: Expansion, variable: usize) -> Result<Self> {
        let (f, g) = (coefficients(f, variable)?, coefficients(g, variable)?);
        if f.is_empty() || g.is_empty() {
            return Err(Error::input(
                "the zero polynomial has no degree, so these polynomials have no matrix",
            ));
        }
        Ok(Self { degrees: (f.len() - 1, g.len() - 1), entries: [f, g].concat() })
    }

    /// Sylvester's matrix: the shifts of the first polynomial above those of the second.
    fn rows(&self) -> Vec<Vec<Option<usize>>> {
        let (m, n) = self.degrees;
        let row = |shift: usize, first: usize, degree: usize| {
            (0..m + n)
                .map(|column: usize| Some(first + degree.checked_sub(column.checked_sub(shift)?)?))
                .collect()
        };
        (0..n).map(|shift| row(shift, 0, m)).chain((0..m).map(|shift| row(shift, m + 1, n))).collect()
    }

    fn resultant(&self, cx: Context, space: &Space) -> Result<Expansion> {
        let euclid = |arithmetic: Arithmetic, values: &[u64]| {
            Ring(arithmetic).resultant(&values[..=self.degrees.0], &values[self.degrees.0 + 1..])
        };
        Determinant { entries: &self.entries, rows: self.rows(), shortcut: Some(&euclid) }
            .compute(cx, space.field)
    }
}

/// `value` over the denominator of `f` to the power `exponent`.
fn unscale(value: Expansion, f: &Polynomial, exponent: usize) -> Result<Expansion> {
    Ok(value.scaled(&scalar_inverse(
        None,
        &scalar_power(None, &f.denominator().clone().into(), exponent as u64)?,
    )))
}

/// The determinant of Sylvester's matrix; zero if either polynomial is.
pub fn resultant(
    cx: Context,
    space: &Space,
    f: &Polynomial,
    g: &Polynomial,
    variable: usize,
) -> Result<Polynomial> {
    if f.is_zero() || g.is_zero() {
        return Expansion::zero(space.field).finish(space);
    }
    let pair = Pair::new(Expansion::integral(space.field, f), Expansion::integral(space.field, g), variable)?;
    unscale(unscale(pair.resultant(cx, space)?, f, pair.degrees.1)?, g, pair.degrees.0)?.finish(space)
}

/// `(-1)^(m (m - 1) / 2) Res(f, f') / lc(f)`, with `f'` taken to have degree `m - 1`.
pub fn discriminant(cx: Context, space: &Space, f: &Polynomial, variable: usize) -> Result<Polynomial> {
    let mut entries = coefficients(Expansion::integral(space.field, f), variable)?;
    let Some(m) = entries.len().checked_sub(1).filter(|&m| m > 0) else {
        return Err(Error::input(
            "the variable does not occur in the polynomial, so there is no discriminant",
        ));
    };
    entries.extend((1..=m).map(|degree| entries[degree].scaled(&degree.into())).collect::<Vec<_>>());
    let pair = Pair { entries, degrees: (m, m - 1) };
    let signed = pair.resultant(cx, space)?.scaled(&RBig::from(if m % 4 < 2 { 1 } else { -1 }));
    exact_quotient(cx, space, &unscale(signed, f, 2 * m - 2)?.finish(space)?, &pair.entries[m].finish(space)?)
}

/// `A` and `B` of degree below those of `g` and `f` with `A f + B g = Res(f, g)`.
pub fn cofactors(
    cx: Context,
    space: &Space,
    f: &Polynomial,
    g: &Polynomial,
    variable: usize,
) -> Result<[Polynomial; 2]> {
    let mut pair =
        Pair::new(Expansion::integral(space.field, f), Expansion::integral(space.field, g), variable)?;
    let ((m, n), powers) = (pair.degrees, pair.entries.len());
    if m + n == 0 {
        return Err(Error::input("the variable occurs in neither polynomial, so there are no cofactors"));
    }
    pair.entries.extend(
        (0..m.max(n))
            .map(|degree| Expansion::term(space.field, RBig::ONE, monomial::power(variable, degree as u32))),
    );
    // Adding the other columns times powers of the variable turns the last into the shifted polynomials.
    let cofactor = |own: std::ops::Range<usize>, exponents: (usize, usize)| {
        let mut rows = pair.rows();
        rows.iter_mut().enumerate().for_each(|(index, row)| {
            row[m + n - 1] = own.contains(&index).then(|| powers + own.end - 1 - index)
        });
        let value = Determinant { entries: &pair.entries, rows, shortcut: None }.compute(cx, space.field)?;
        unscale(unscale(value, f, exponents.0)?, g, exponents.1)?.finish(space)
    };
    Ok([cofactor(0..n, (n.saturating_sub(1), m))?, cofactor(n..n + m, (n, m.saturating_sub(1)))?])
}

/// Sylvester's matrix, by rows.
pub fn sylvester_matrix(
    space: &Space,
    f: &Polynomial,
    g: &Polynomial,
    variable: usize,
) -> Result<Vec<Vec<Polynomial>>> {
    let pair = Pair::new(Expansion::of(space.field, f), Expansion::of(space.field, g), variable)?;
    let entry = |entry: &Option<usize>| {
        entry.map_or(&Expansion::zero(space.field), |entry| &pair.entries[entry]).finish(space)
    };
    pair.rows().iter().map(|row| row.iter().map(entry).collect()).collect()
}

/// Bézout's matrix: entry `(i, j)` is the coefficient of `x^i y^j` in `(f(x) g(y) - f(y) g(x)) / (x - y)`.
pub fn bezout_matrix(
    cx: Context,
    space: &Space,
    f: &Polynomial,
    g: &Polynomial,
    variable: usize,
) -> Result<Vec<Vec<Polynomial>>> {
    let Pair { entries, degrees: (m, n) } =
        Pair::new(Expansion::of(space.field, f), Expansion::of(space.field, g), variable)?;
    let ((f, g), zero, size) = (entries.split_at(m + 1), Expansion::zero(space.field), m.max(n));
    let product = |i: usize, j: usize| f.get(i).unwrap_or(&zero).times(cx, g.get(j).unwrap_or(&zero));
    let mut rows: Vec<Vec<Expansion>> = Vec::new();
    for i in 0..size {
        let entry = |j: usize| {
            let mut sum = product(j + 1, i)?.minus(&product(i, j + 1)?);
            sum.add(rows.last().and_then(|above| above.get(j + 1)).unwrap_or(&zero).clone());
            Ok(sum)
        };
        rows.push((0..size).map(entry).collect::<Result<_>>()?);
    }
    rows.iter().map(|row| row.iter().map(|entry| entry.finish(space)).collect()).collect()
}
