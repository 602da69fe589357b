//! Real solutions as msolve prints them: disjoint boxes whose corners are integers over powers of two.

use escalier::{BigInt, BigRational, Certainty, Coordinate, Options, Result, Solution, Variety};
use num_traits::Zero;

/// Bits beyond those asked for. They cover the two sides of an enclosure, and the rounding of its ends.
const GUARD_BITS: u64 = 4;

/// An interval in units of `2^-scale`, for the scale of its [`Boxes`].
struct Side {
    low: BigInt,
    high: BigInt,
}

struct Boxes {
    scale: u64,
    /// For each solution, a side for each variable.
    boxes: Vec<Vec<Side>>,
}

/// The binary logarithm of the size of a number, to within 1.
fn magnitude(number: &BigRational) -> i64 {
    number.numer().bits() as i64 - number.denom().bits() as i64
}

/// The greatest integer that is at most `number * 2^scale`.
fn floor(number: &BigRational, scale: u64) -> BigInt {
    BigRational::new_raw(number.numer() << scale, number.denom().clone()).floor().to_integer()
}

impl Boxes {
    /// Rounds outward, keeping `bits` after the point and as many of each coordinate.
    fn around(solutions: &[Solution], bits: u64) -> Self {
        let bounds: Vec<Vec<(BigRational, BigRational)>> =
            solutions.iter().map(|found| found.point.iter().map(Coordinate::real_bounds).collect()).collect();
        let leading_zeros =
            bounds.iter().flatten().filter_map(|(low, _)| u64::try_from(-magnitude(low)).ok());
        let scale = bits + leading_zeros.max().unwrap_or(0);
        let side = |(low, high): &(BigRational, BigRational)| Side {
            low: floor(low, scale),
            high: -floor(&-high, scale),
        };
        Self { scale, boxes: bounds.iter().map(|point| point.iter().map(side).collect()).collect() }
    }

    /// The bits by which the widest side passes `2^-precision`.
    fn excess(&self, precision: u64) -> u64 {
        let widest = self.boxes.iter().flatten().map(|side| (&side.high - &side.low).bits()).max();
        (widest.unwrap_or(0) + precision).saturating_sub(self.scale)
    }

    fn are_disjoint(&self) -> bool {
        let apart = |a: &[Side], b: &[Side]| a.iter().zip(b).any(|(a, b)| a.high < b.low || b.high < a.low);
        self.boxes.iter().enumerate().all(|(index, a)| self.boxes[..index].iter().all(|b| apart(a, b)))
    }

    fn end_text(&self, end: &BigInt) -> String {
        if end.is_zero() {
            return "0".to_owned();
        }
        let common = end.trailing_zeros().unwrap_or(0).min(self.scale);
        match self.scale - common {
            0 => (end >> common).to_string(),
            1 => format!("{} / 2", end >> common),
            exponent => format!("{} / 2^{exponent}", end >> common),
        }
    }

    fn text(&self) -> String {
        let side = |side: &Side| format!("[{}, {}]", self.end_text(&side.low), self.end_text(&side.high));
        let one = |sides: &Vec<Side>| format!("[{}]", sides.iter().map(side).collect::<Vec<_>>().join(", "));
        format!("[1,\n[{}]\n]", self.boxes.iter().map(one).collect::<Vec<_>>().join(", "))
    }
}

/// One box for each real solution. A side is at most `2^-precision`, also relative to its coordinate.
pub fn text(variety: &Variety, precision: u32, options: &Options) -> Result<(String, Certainty)> {
    let mut bits = u64::from(precision) + GUARD_BITS;
    loop {
        let digits = (bits as f64 * std::f64::consts::LOG10_2).ceil() as u32;
        let found = variety.real_solutions(digits, options)?;
        let boxes = Boxes::around(&found.value, bits);
        match boxes.excess(precision.into()) {
            0 if boxes.are_disjoint() => return Ok((boxes.text(), found.certainty)),
            0 => bits *= 2,
            excess => bits += excess + GUARD_BITS,
        }
    }
}
