//! Determinants of matrices of polynomials: by evaluation and interpolation modulo primes, or, with
//! many variables, by expansion in minors.

use std::collections::BTreeMap;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use escalier_crt::Reducer;
use escalier_engine::monomial::{self, Monomial};
use escalier_engine::{Context, Error, Expansion, Result};
use escalier_matrix::{Arithmetic, Field};

use crate::modular::bounded_integers;

/// The most minors that are held at once.
const MOST_MINORS: usize = 1 << 20;
/// The most points of a grid.
const MOST_POINTS: usize = 1 << 24;

/// The minors of one size that are not zero, each size from the one before.
pub(crate) fn minors(
    cx: Context,
    field: Option<Field>,
    matrix: &[Vec<Expansion>],
    size: usize,
) -> Result<Vec<Expansion>> {
    // Keyed by their rows and their columns, both increasing.
    let mut level =
        BTreeMap::from([((Vec::<usize>::new(), Vec::<usize>::new()), Expansion::integer(field, 1))]);
    for left in (0..size).rev() {
        let mut next: BTreeMap<_, Expansion> = BTreeMap::new();
        for ((rows, columns), minor) in &level {
            let first = rows.last().map_or(0, |last| last + 1);
            for (row, entries) in
                matrix.iter().enumerate().take(matrix.len().saturating_sub(left)).skip(first)
            {
                for (column, entry) in entries.iter().enumerate().filter(|entry| !entry.1.is_zero()) {
                    let Err(place) = columns.binary_search(&column) else { continue };
                    let sign = if (columns.len() - place) % 2 == 0 { RBig::ONE } else { RBig::NEG_ONE };
                    let key = (
                        [&rows[..], &[row]].concat(),
                        [&columns[..place], &[column], &columns[place..]].concat(),
                    );
                    next.entry(key)
                        .or_insert_with(|| Expansion::zero(field))
                        .add(minor.times(cx, &entry.scaled(&sign))?);
                }
            }
            if next.len() > MOST_MINORS {
                return Err(Error::limit(format!(
                    "the determinants need more than the limit of {MOST_MINORS} minors"
                )));
            }
        }
        next.retain(|_, minor| !minor.is_zero());
        level = next;
    }
    Ok(level.into_values().collect())
}

/// The determinant of a matrix of residues.
fn gauss(arithmetic: Arithmetic, mut rows: Vec<Vec<u64>>) -> u64 {
    let (field, mut product) = (arithmetic.field, 1);
    for column in 0..rows.len() {
        let Some(found) = (column..rows.len()).find(|&row| rows[row][column] != 0) else { return 0 };
        rows.swap(column, found);
        let (upper, lower) = rows.split_at_mut(column + 1);
        let pivot = &upper[column][column..];
        product = field.mul(if found == column { product } else { field.neg(product) }, pivot[0]);
        let inverse = field.neg(field.inv(pivot[0]));
        for row in lower {
            let factor = field.mul(row[column], inverse);
            arithmetic.add_scaled(&mut row[column..], factor, pivot);
        }
    }
    product
}

/// Replaces the values at 0, 1, 2, ... by the coefficients of the polynomial through them.
fn interpolate(arithmetic: Arithmetic, values: &mut Vec<u64>) {
    let (field, mut factorial, mut newton) = (arithmetic.field, 1, Vec::new());
    for order in 1..=values.len() as u64 {
        newton.push(field.mul(values[0], field.inv(factorial)));
        *values = values.windows(2).map(|pair| field.sub(pair[1], pair[0])).collect();
        factorial = field.mul(factorial, order);
    }
    for (point, &coefficient) in newton.iter().enumerate().rev() {
        let lower = std::mem::take(values);
        *values = [&[coefficient], &lower[..]].concat();
        arithmetic.add_scaled(values, field.neg(point as u64), &lower);
    }
}

type Shortcut<'a> = &'a (dyn Fn(Arithmetic, &[u64]) -> u64 + Sync);

/// A square matrix with integer coefficients, whose entries are drawn from a short list.
pub(crate) struct Determinant<'a> {
    pub entries: &'a [Expansion],
    /// Positions in the list, or `None` for zero.
    pub rows: Vec<Vec<Option<usize>>>,
    /// A faster way to the determinant from the values of the list, if there is one.
    pub shortcut: Option<Shortcut<'a>>,
}

impl Determinant<'_> {
    /// Each variable that occurs, with the number of its points: one more than a bound on its degree.
    fn axes(&self) -> BTreeMap<u32, usize> {
        let mut axes = BTreeMap::new();
        for row in &self.rows {
            let mut degrees = BTreeMap::new();
            for power in
                row.iter().flatten().flat_map(|&entry| self.entries[entry].terms()).flat_map(|term| term.0)
            {
                degrees
                    .entry(power.variable)
                    .and_modify(|top: &mut u32| *top = power.exponent.max(*top))
                    .or_insert(power.exponent);
            }
            degrees
                .into_iter()
                .for_each(|(variable, degree)| *axes.entry(variable).or_insert(1) += degree as usize);
        }
        axes
    }

    /// The coefficients modulo a prime above every degree, the first axis running fastest.
    fn image(
        &self,
        cx: Context,
        arithmetic: Arithmetic,
        axes: &BTreeMap<u32, usize>,
        points: usize,
    ) -> Result<Vec<u64>> {
        let (field, mut reducer) = (arithmetic.field, Reducer::new(arithmetic.field));
        let mut reduce = |entry: &'_ Expansion| {
            entry.terms().map(|(m, c)| (m.clone(), reducer.integer(c.numerator()))).collect::<Vec<_>>()
        };
        let entries: Vec<_> = self.entries.iter().map(&mut reduce).collect();
        let mut grid = Vec::with_capacity(points);
        for index in 0..points {
            cx.check()?;
            let point = position(axes, index);
            let term = |(m, c): &(Monomial, u64)| {
                m.iter().fold(*c, |value, power| {
                    field.mul(
                        value,
                        field.pow(
                            monomial::exponent(&point, power.variable as usize).into(),
                            power.exponent.into(),
                        ),
                    )
                })
            };
            let values: Vec<u64> = entries
                .iter()
                .map(|terms| terms.iter().fold(0, |sum, next| field.add(sum, term(next))))
                .collect();
            let row = |row: &Vec<Option<usize>>| {
                row.iter().map(|entry| entry.map_or(0, |entry| values[entry])).collect()
            };
            grid.push(self.shortcut.map_or_else(
                || gauss(arithmetic, self.rows.iter().map(row).collect()),
                |shortcut| shortcut(arithmetic, &values),
            ));
        }
        let mut stride = 1;
        for &len in axes.values() {
            for start in (0..points).filter(|index| index / stride % len == 0) {
                cx.check()?;
                let mut line: Vec<u64> = grid[start..].iter().step_by(stride).take(len).copied().collect();
                interpolate(arithmetic, &mut line);
                grid[start..]
                    .iter_mut()
                    .step_by(stride)
                    .zip(line)
                    .for_each(|(value, coefficient)| *value = coefficient);
            }
            stride *= len;
        }
        Ok(grid)
    }

    /// The determinant, with coefficients in `field`. There is no chance of error.
    pub fn compute(&self, cx: Context, field: Option<Field>) -> Result<Expansion> {
        let axes = self.axes();
        let points =
            axes.values().try_fold(1usize, |points, &len| points.checked_mul(len)).unwrap_or(usize::MAX);
        let terms: usize = self.entries.iter().map(|entry| entry.terms().len()).sum();
        // A grid far larger than the input points to a sparse result.
        if points > MOST_POINTS || (self.rows.len() <= 16 && points > 256 * terms * terms) {
            let entry = |entry: &Option<usize>| {
                entry.map_or_else(|| Expansion::zero(field), |entry| self.entries[entry].clone())
            };
            let matrix: Vec<Vec<Expansion>> =
                self.rows.iter().map(|row| row.iter().map(entry).collect()).collect();
            return Ok(minors(cx, field, &matrix, matrix.len())?
                .pop()
                .unwrap_or_else(|| Expansion::zero(field)));
        }
        let coefficients: Vec<IBig> = match field
            .filter(|field| axes.values().all(|&len| len as u64 <= field.p()))
        {
            Some(field) => {
                self.image(cx, cx.arithmetic(field.p()), &axes, points)?.into_iter().map(IBig::from).collect()
            }
            None => {
                let norms: Vec<UBig> = self.entries.iter().map(Expansion::norm).collect();
                let bits = self
                    .rows
                    .iter()
                    .map(|row| row.iter().flatten().map(|&entry| &norms[entry]).sum::<UBig>().bit_len())
                    .sum();
                cx.reserve(points * (bits / 4 + 32))?;
                bounded_integers(cx, bits, |arithmetic| self.image(cx, arithmetic, &axes, points))?
            }
        };
        let mut result = Expansion::zero(field);
        let terms = coefficients.into_iter().enumerate().filter(|term| !term.1.is_zero());
        terms.for_each(|(index, coefficient)| result.add_term(coefficient.into(), position(&axes, index)));
        Ok(result)
    }
}

/// The coordinates of a grid point, as the exponents of a monomial.
fn position(axes: &BTreeMap<u32, usize>, mut index: usize) -> Monomial {
    axes.iter()
        .flat_map(|(&variable, &len)| {
            (monomial::power(variable as usize, (index % len) as u32), index /= len).0
        })
        .collect()
}
