//! The lattice of van Hoeij's method: it holds the vector of zeros and ones of every true factor.
//!
//! Each congruence that those vectors nearly satisfy adds a column, whose bits are fed a few at a time. [Reduction](reduction)
//! moves the vectors that break it to the end, where they are dropped once a [certificate] shows that no true vector needs
//! them. Entries are integers below `2^51`, held exactly in doubles.

mod certificate;
mod pairs;
mod reals;
mod reduction;
#[cfg(test)]
mod tests;

use escalier_base::{Context, Error, Result};

use reduction::Reduced;

/// The bits that are fed at once.
pub(super) const WINDOW: usize = 20;
/// How far a squared length must seem to pass the bound before a certificate is sought.
const MARGIN: f64 = 1.05;
/// The entries of a column stay below this.
const LARGEST: u128 = 1 << 50;

fn largest(column: &[i128]) -> u128 {
    column.iter().map(|entry| entry.unsigned_abs()).max().unwrap_or(0)
}

/// The number of rows up to the last whose orthogonal part has a squared length of at most `bound`, and at least 1.
fn rows_up_to(squares: &[f64], bound: f64) -> usize {
    squares.iter().rposition(|&square| square <= bound).unwrap_or(0) + 1
}

pub(super) struct Lattice {
    /// The number of modular factors. So many entries of each row are `unit` times its multiples of them.
    count: usize,
    /// A power of two that is at least twice `count`. No entry of a true vector is larger.
    unit: f64,
    rows: Vec<Vec<f64>>,
}

impl Lattice {
    pub fn new(cx: Context, count: usize) -> Result<Self> {
        cx.reserve(count * count * size_of::<f64>())?;
        let unit = (2 * count).next_power_of_two() as f64;
        let row = |index: usize| {
            cx.check().map(|()| (0..count).map(|column| if column == index { unit } else { 0.0 }).collect())
        };
        Ok(Self { count, unit, rows: (0..count).map(row).collect::<Result<_>>()? })
    }

    /// For each row, the sum of its multiples of some numbers below `unit 2^WINDOW`.
    fn sums(&self, numbers: &[u64]) -> impl Iterator<Item = i128> {
        let term = |(entry, x): (&f64, &u64)| i128::from(*x as i64) * i128::from((entry / self.unit) as i64);
        self.rows.iter().map(move |row| row.iter().zip(numbers).map(term).sum())
    }

    /// Feeds a congruence: over each true factor, these fractions of `2^64` add up to within `2^-(WINDOW + 1)` of an
    /// integer. Unless it `is_new`, they are those of the call before times `2^WINDOW`, and sharpen its column.
    ///
    /// Tells whether the lattice has changed, which it has not if it nearly satisfied the congruence before.
    pub fn constrain(&mut self, cx: Context, fractions: &[u64], is_new: bool) -> Result<bool> {
        let shift = 64 - WINDOW as u32 - (self.unit as u64).ilog2();
        let digits: Vec<u64> = fractions.iter().map(|x| x >> shift).collect();
        let is_slight = |column: &[i128]| largest(column) <= (self.unit as u128).pow(2);
        if is_new {
            let column: Vec<i128> =
                self.sums(&digits).map(|sum| sum << (64 + shift) >> (64 + shift)).collect();
            return if is_slight(&column) { Ok(false) } else { self.feed(cx, column, true).map(|()| true) };
        } else if is_slight(&self.sharpened(&digits, WINDOW, WINDOW)) {
            return Ok(false);
        }
        // The rows of a large lattice are long even when reduced, and leave room for fewer bits at once.
        let mut left = WINDOW;
        while left > 0 {
            let mut columns = (1..=left).rev().map(|bits| (bits, self.sharpened(&digits, left, bits)));
            let (bits, column) =
                columns.find(|(_, column)| largest(column) < LARGEST).ok_or_else(|| self.too_large())?;
            self.feed(cx, column, false)?;
            left -= bits;
        }
        Ok(true)
    }

    /// The last column with further `bits`: the first of the last `left` bits of each digit.
    fn sharpened(&self, digits: &[u64], left: usize, bits: usize) -> Vec<i128> {
        let further: Vec<u64> = digits.iter().map(|x| (x % (1 << left)) >> (left - bits)).collect();
        let entry = |(sum, row): (i128, &Vec<f64>)| ((row[row.len() - 1] as i128) << bits) + sum;
        self.sums(&further).zip(&self.rows).map(entry).collect()
    }

    /// The error if even the reduced rows have entries that doubles do not hold.
    fn too_large(&self) -> Error {
        Error::limit(format!("{} factors modulo a prime are too many to recombine", self.count))
    }

    /// Adds a column or replaces the last, reduces the rows, and drops those that no true vector needs.
    fn feed(&mut self, cx: Context, column: Vec<i128>, is_new: bool) -> Result<()> {
        let width = self.rows[0].len() + usize::from(is_new);
        cx.reserve(self.rows.len() * width * size_of::<f64>())?;
        let modulus =
            is_new.then(|| [vec![0.0; width - 1], vec![self.unit * f64::from(1u32 << WINDOW)]].concat());
        let extended =
            self.rows.iter().zip(column).map(|(row, entry)| [&row[..width - 1], &[entry as f64]].concat());
        let rows: Vec<Vec<f64>> = modulus.into_iter().chain(extended).collect();
        let Reduced { mut rows, squares } = reduction::reduced(cx, rows)?.ok_or_else(|| self.too_large())?;
        let bound = self.unit * self.unit * width as f64;
        let expected = rows_up_to(&squares, MARGIN * bound);
        if expected < rows.len() {
            rows.truncate(certificate::needed_rows(cx, &rows, bound, expected)?);
        }
        self.rows = rows;
        Ok(())
    }

    /// The sets of modular factors that no vector tells apart, unless there are more of them than rows.
    pub fn classes(&self) -> Option<Vec<Vec<usize>>> {
        let column = |index: usize| self.rows.iter().map(|row| row[index] as i64).collect::<Vec<_>>();
        Some(super::classes((0..self.count).map(column))).filter(|classes| classes.len() <= self.rows.len())
    }
}
