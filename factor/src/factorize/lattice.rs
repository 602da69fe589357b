//! The lattice of van Hoeij's method: it holds the vector of zeros and ones of every true factor.
//!
//! Each congruence that those vectors nearly satisfy adds a column, whose bits are fed a few at a time. Reduction by Lenstra, Lenstra and Lovász
//! moves the vectors that break it to the end, where they are dropped. Entries are integers, held in doubles.

use escalier_engine::{Context, Error, Result};

/// The bits that are fed at once.
pub(super) const WINDOW: usize = 20;
/// Lovász's constant.
const DELTA: f64 = 0.95;
/// How far a squared length must pass the bound before its vector is dropped. This absorbs rounding.
const MARGIN: f64 = 1.25;
/// Doubles hold the integers up to here, with room for a product.
const LARGEST: f64 = (1u64 << 51) as f64;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    const LANES: usize = 8;
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        (0..LANES).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn subtract(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(y, x)| *y -= factor * x);
}

/// Gram and Schmidt's orthogonalisation of the first rows of a basis.
#[derive(Default)]
struct Orthogonal {
    /// For each row, its coordinates along the orthogonal vectors before it.
    coordinates: Vec<Vec<f64>>,
    /// The squared lengths of those vectors.
    squares: Vec<f64>,
}

impl Orthogonal {
    fn new(cx: Context, rows: &[Vec<f64>]) -> Result<Self> {
        let mut found = Self::default();
        let mut vectors = Vec::<Vec<f64>>::new();
        for row in rows {
            cx.check()?;
            let mut rest = row.clone();
            let project = |(vector, square): (&Vec<f64>, &f64)| {
                let coordinate = dot(&rest, vector) / square;
                subtract(&mut rest, coordinate, vector);
                coordinate
            };
            found.coordinates.push(vectors.iter().zip(&found.squares).map(project).collect());
            found.squares.push(dot(&rest, &rest));
            vectors.push(rest);
        }
        Ok(found)
    }

    /// Follows the exchange of row `k` with the one before.
    fn exchange(&mut self, k: usize) {
        let old = self.coordinates[k].pop().unwrap_or_default();
        let square = self.squares[k] + old * old * self.squares[k - 1];
        let new = old * self.squares[k - 1] / square;
        self.squares[k] *= self.squares[k - 1] / square;
        self.squares[k - 1] = square;
        self.coordinates.swap(k - 1, k);
        self.coordinates[k].push(new);
        for row in &mut self.coordinates[k + 1..] {
            let along = row[k];
            row[k] = row[k - 1] - old * along;
            row[k - 1] = along + new * row[k];
        }
    }
}

pub(super) struct Lattice {
    /// The number of modular factors. So many entries of each row are `unit` times its multiples of them.
    count: usize,
    /// A power of two that is at least twice `count`. No entry of a true vector is larger.
    unit: f64,
    rows: Vec<Vec<f64>>,
}

impl Lattice {
    pub fn new(count: usize) -> Self {
        let unit = (2 * count).next_power_of_two() as f64;
        let row = |index: usize| (0..count).map(|column| if column == index { unit } else { 0.0 }).collect();
        Self { count, unit, rows: (0..count).map(row).collect() }
    }

    /// Shortens row `k` by row `j`, which comes before it.
    fn shorten(&mut self, orthogonal: &mut Orthogonal, k: usize, j: usize) -> Result<()> {
        if orthogonal.coordinates[k][j].abs() <= 0.51 {
            return Ok(());
        }
        let multiple = orthogonal.coordinates[k][j].round();
        let (before, rest) = self.rows.split_at_mut(k);
        subtract(&mut rest[0], multiple, &before[j]);
        if !rest[0].iter().fold(true, |fits, x| fits & (x.abs() < LARGEST)) {
            return Err(Error::limit(format!(
                "{} factors modulo a prime are too many to recombine",
                self.count
            )));
        }
        let (before, rest) = orthogonal.coordinates.split_at_mut(k);
        subtract(&mut rest[0], multiple, &before[j]);
        rest[0][j] -= multiple;
        Ok(())
    }

    /// Reduces the basis as far as its orthogonalisation is accurate, and tells whether rows were exchanged.
    fn sweep(&mut self, cx: Context, orthogonal: &mut Orthogonal) -> Result<bool> {
        let (mut k, mut has_exchanged) = (1, false);
        while k < self.rows.len() {
            self.shorten(orthogonal, k, k - 1)?;
            let along = orthogonal.coordinates[k][k - 1];
            if orthogonal.squares[k] < (DELTA - along * along) * orthogonal.squares[k - 1] {
                cx.check()?;
                self.rows.swap(k - 1, k);
                orthogonal.exchange(k);
                (k, has_exchanged) = ((k - 1).max(1), true);
            } else {
                (0..k - 1).rev().try_for_each(|j| self.shorten(orthogonal, k, j))?;
                k += 1;
            }
        }
        Ok(has_exchanged)
    }

    /// For each row, the sum of its multiples of some numbers, modulo `2^64`.
    fn sums(&self, numbers: &[u64]) -> impl Iterator<Item = i64> {
        let term = |(entry, x): (&f64, &u64)| x.wrapping_mul((entry / self.unit) as i64 as u64);
        self.rows.iter().map(move |row| row.iter().zip(numbers).map(term).fold(0, u64::wrapping_add) as i64)
    }

    /// Feeds a congruence: over each true factor, these fractions of `2^64` add up to within `2^-(WINDOW + 1)` of an
    /// integer. Unless it `is_new`, they are those of the call before times `2^WINDOW`, and sharpen its column.
    ///
    /// Tells whether the lattice has changed, which it has not if it nearly satisfied the congruence before.
    pub fn constrain(&mut self, cx: Context, fractions: &[u64], is_new: bool) -> Result<bool> {
        let shift = 64 - WINDOW as u32 - (self.unit as u64).ilog2();
        let radix = f64::from(1u32 << WINDOW);
        let digits: Vec<u64> = fractions.iter().map(|x| x >> shift).collect();
        let column: Vec<f64> = if is_new {
            self.sums(&digits).map(|sum| (sum << shift >> shift) as f64).collect()
        } else {
            let further: Vec<u64> = digits.iter().map(|x| x % (1 << WINDOW)).collect();
            self.sums(&further)
                .zip(&self.rows)
                .map(|(sum, row)| row[row.len() - 1] * radix + sum as f64)
                .collect()
        };
        let largest = column.iter().fold(0.0, |largest, entry| entry.abs().max(largest));
        if largest <= self.unit * self.unit || largest >= LARGEST / radix.sqrt() {
            return Ok(false);
        }
        let width = self.rows[0].len() + usize::from(is_new);
        for (row, entry) in self.rows.iter_mut().zip(column) {
            row.truncate(width - 1);
            row.push(entry);
        }
        if is_new {
            self.rows.insert(0, [vec![0.0; width - 1], vec![self.unit * radix]].concat());
        }
        let mut orthogonal = Orthogonal::new(cx, &self.rows)?;
        while self.sweep(cx, &mut orthogonal)? {
            orthogonal = Orthogonal::new(cx, &self.rows)?;
        }
        // A vector that involves the last row is at least as long as the orthogonal part of that.
        let bound = MARGIN * self.unit * self.unit * width as f64;
        self.rows.truncate(orthogonal.squares.iter().rposition(|&square| square <= bound).unwrap_or(0) + 1);
        Ok(true)
    }

    /// The sets of modular factors that no vector tells apart, unless there are more of them than rows.
    pub fn classes(&self) -> Option<Vec<Vec<usize>>> {
        let column = |index: usize| self.rows.iter().map(|row| row[index] as i64).collect::<Vec<_>>();
        Some(super::classes((0..self.count).map(column))).filter(|classes| classes.len() <= self.rows.len())
    }
}
