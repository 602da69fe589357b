//! Reduction by Lenstra, Lenstra and Lovász, at the least precision that gets there.
//!
//! Rounding decides which steps are taken. The steps themselves are exact, so the rows span the same lattice.

use escalier_base::{Context, Result};

use super::pairs::Pairs;
use super::reals::{Doubles, Reals, Wide};

/// Lovász's constant.
const DELTA: f64 = 0.95;
/// A row is shortened by an earlier one if its coordinate along that passes this.
const ETA: f64 = 0.51;
/// The relative error in the squared length of a row at which the orthogonalisation is computed anew.
const DRIFT: f64 = 1e-5;

/// The last row is tested for that, and after many exchanges one row in so many.
const DRIFT_STRIDE: usize = 4;

/// A reduced basis.
pub(super) struct Reduced {
    pub rows: Vec<Vec<f64>>,
    /// About the squared lengths of their orthogonal parts.
    pub squares: Vec<f64>,
}

/// How a pass over the rows has ended.
enum Pass {
    /// It has reached the last row.
    Reduced,
    /// The orthogonalisation has lost its accuracy in following the steps.
    Drifted,
    /// An entry has left the integers that are held exactly.
    Overflow,
}

/// A basis with Gram and Schmidt's orthogonalisation.
struct Basis<R: Reals> {
    r: R,
    rows: Vec<Vec<R::Value>>,
    /// For each row, its coordinates along the orthogonal vectors before it.
    coordinates: Vec<Vec<R::Value>>,
    /// The squared lengths of those vectors.
    squares: Vec<R::Value>,
}

impl<R: Reals> Basis<R> {
    fn new(cx: Context, r: R, rows: Vec<Vec<R::Value>>) -> Result<Self> {
        let (mut coordinates, mut squares) = (Vec::new(), Vec::new());
        let mut vectors = Vec::<Vec<R::Value>>::new();
        for row in &rows {
            cx.check()?;
            let mut rest = row.clone();
            let project = |(vector, square): (&Vec<R::Value>, &R::Value)| {
                let coordinate = r.div(&r.dot(&rest, vector), square);
                r.subtract(&mut rest, &coordinate, vector);
                coordinate
            };
            coordinates.push(vectors.iter().zip(&squares).map(project).collect());
            squares.push(r.dot(&rest, &rest));
            vectors.push(rest);
        }
        Ok(Self { r, rows, coordinates, squares })
    }

    /// The logarithm of the product of the leading minors of the Gram matrix, which every exchange lowers.
    fn potential(&self) -> f64 {
        let weighted = |(square, weight): (&R::Value, u32)| self.r.double(square).log2() * f64::from(weight);
        self.squares.iter().rev().zip(1..).map(weighted).sum()
    }

    /// Whether the orthogonalisation no longer gives the length of row `k`.
    fn has_drifted(&self, k: usize) -> bool {
        let r = self.r;
        let part = |(x, square): (&R::Value, &R::Value)| r.double(x).powi(2) * r.double(square);
        let parts = self.coordinates[k].iter().zip(&self.squares).map(part).sum::<f64>();
        let ratio = (parts + r.double(&self.squares[k])) / r.double(&r.dot(&self.rows[k], &self.rows[k]));
        !(1.0 - DRIFT..1.0 + DRIFT).contains(&ratio)
    }

    /// Exchanges row `k` with the one before.
    fn exchange(&mut self, k: usize) {
        let r = self.r;
        let old = self.coordinates[k].pop().unwrap_or_default();
        let product = r.mul(&old, &self.squares[k - 1]);
        let square = r.add(&self.squares[k], &r.mul(&old, &product));
        let new = r.div(&product, &square);
        self.squares[k] = r.mul(&self.squares[k], &r.div(&self.squares[k - 1], &square));
        self.squares[k - 1] = square;
        for row in &mut self.coordinates[k + 1..] {
            let along = std::mem::take(&mut row[k]);
            row[k] = r.sub(&row[k - 1], &r.mul(&old, &along));
            row[k - 1] = r.add(&along, &r.mul(&new, &row[k]));
        }
        self.rows.swap(k - 1, k);
        self.coordinates.swap(k - 1, k);
        self.coordinates[k].push(new);
    }

    /// Shortens row `k` by row `j`, which comes before it, and tells whether that was exact.
    ///
    /// If the entries are small before and after, the products were at most twice that, and nothing was rounded.
    fn shorten(&mut self, k: usize, j: usize) -> bool {
        let r = self.r;
        let coordinate = r.double(&self.coordinates[k][j]);
        if coordinate.abs() <= ETA {
            return true;
        }
        let multiple = r.of(coordinate.round());
        let (before, rest) = self.coordinates.split_at_mut(k);
        r.subtract(&mut rest[0], &multiple, &before[j]);
        rest[0][j] = r.sub(&rest[0][j], &multiple);
        let (before, rest) = self.rows.split_at_mut(k);
        r.subtract(&mut rest[0], &multiple, &before[j]);
        r.are_small(&rest[0])
    }

    /// Shortens row `k` by all rows before it, and tells whether that was exact.
    fn shorten_fully(&mut self, k: usize) -> bool {
        (0..k).rev().all(|j| self.shorten(k, j))
    }

    /// Reduces the basis as far as its orthogonalisation is accurate.
    fn pass(&mut self, cx: Context) -> Result<Pass> {
        let r = self.r;
        let (mut k, mut exchanges) = (1, 0);
        while k < self.rows.len() {
            cx.check()?;
            if !self.shorten(k, k - 1) {
                return Ok(Pass::Overflow);
            }
            let along = r.double(&self.coordinates[k][k - 1]);
            if r.double(&self.squares[k]) < (DELTA - along * along) * r.double(&self.squares[k - 1]) {
                self.exchange(k);
                (k, exchanges) = ((k - 1).max(1), exchanges + 1);
                continue;
            }
            let is_tested =
                k + 1 == self.rows.len() || (exchanges > self.rows.len() && k.is_multiple_of(DRIFT_STRIDE));
            if !self.shorten_fully(k) {
                return Ok(Pass::Overflow);
            } else if is_tested && self.has_drifted(k) {
                return Ok(Pass::Drifted);
            }
            k += 1;
        }
        Ok(Pass::Reduced)
    }
}

/// Reduces `rows`, and gives about the squared lengths of their orthogonal parts.
///
/// There are none if the precision is too low: then an entry overflows on the way, or passes stop making progress. The
/// rows are left as the last good pass had them.
pub(super) fn at_precision<R: Reals>(
    cx: Context,
    r: R,
    rows: &mut Vec<Vec<f64>>,
) -> Result<Option<Vec<f64>>> {
    /// The passes in a row that may fail to lower the potential.
    const IDLE_PASSES: usize = 2;
    cx.reserve(4 * rows.len() * rows[0].len() * r.bytes())?;
    let doubles = |row: &Vec<R::Value>| row.iter().map(|x| r.double(x)).collect::<Vec<f64>>();
    let mut basis =
        Basis::new(cx, r, rows.iter().map(|row| row.iter().map(|&x| r.of(x)).collect()).collect())?;
    let (mut lowest, mut idle) = (basis.potential(), 0);
    while idle <= IDLE_PASSES {
        match basis.pass(cx)? {
            Pass::Reduced => {
                *rows = basis.rows.iter().map(doubles).collect();
                return Ok(Some(doubles(&basis.squares)));
            }
            Pass::Drifted => basis = Basis::new(cx, r, basis.rows)?,
            Pass::Overflow => break,
        }
        let potential = basis.potential();
        idle += 1;
        if potential < lowest + DELTA.log2() / 2.0 {
            (lowest, idle) = (potential, 0);
            let found: Vec<Vec<f64>> = basis.rows.iter().map(doubles).collect();
            if are_small(&found) {
                *rows = found;
            }
        }
    }
    Ok(None)
}

fn are_small(rows: &[Vec<f64>]) -> bool {
    rows.iter().all(|row| Doubles.are_small(row))
}

/// The reduced basis of the lattice of some independent rows, unless its entries are too large for doubles.
pub(super) fn reduced(cx: Context, mut rows: Vec<Vec<f64>>) -> Result<Option<Reduced>> {
    let squares = at_precision(cx, Doubles, &mut rows)
        .transpose()
        .or_else(|| at_precision(cx, Pairs, &mut rows).transpose())
        .or_else(|| Wide::rising().find_map(|r| at_precision(cx, r, &mut rows).transpose()))
        .transpose()?;
    Ok(squares.filter(|_| are_small(&rows)).map(|squares| Reduced { rows, squares }))
}
