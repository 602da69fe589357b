//! Exact linear programming: a point x >= 0 with A x <= b, or a proof that there is none.
//!
//! This is the dual simplex method with no objective. Bland's rule makes it end. Pivots are free of fractions, on
//! machine words while those suffice.

use dashu_int::IBig;
use escalier_base::{Context, Error, ErrorKind, Result};

/// The inequality `coefficients . x <= bound`.
pub struct Inequality {
    pub coefficients: Vec<i64>,
    pub bound: i64,
}

/// The two cases of Farkas's lemma.
pub enum Outcome {
    /// A solution.
    Feasible { numerators: Vec<IBig>, denominator: IBig },
    /// Multipliers y >= 0 of the inequalities with y A >= 0 and y b < 0.
    Infeasible { multipliers: Vec<IBig> },
}

/// A result does not fit its type.
struct Overflow;

type Checked<T> = std::result::Result<T, Overflow>;

/// The entries of a tableau.
trait Integer: Clone + Ord + From<i64> + Into<IBig> {
    fn negated(&self) -> Checked<Self>;
    /// `(a b - c d) / divisor`, which leaves no remainder.
    fn minor(a: &Self, b: &Self, c: &Self, d: &Self, divisor: &Self) -> Checked<Self>;
}

impl Integer for i64 {
    fn negated(&self) -> Checked<Self> {
        self.checked_neg().ok_or(Overflow)
    }

    fn minor(a: &Self, b: &Self, c: &Self, d: &Self, divisor: &Self) -> Checked<Self> {
        let minor = || a.checked_mul(*b)?.checked_sub(c.checked_mul(*d)?)?.checked_div(*divisor);
        minor().ok_or(Overflow)
    }
}

impl Integer for IBig {
    fn negated(&self) -> Checked<Self> {
        Ok(-self)
    }

    fn minor(a: &Self, b: &Self, c: &Self, d: &Self, divisor: &Self) -> Checked<Self> {
        Ok((a * b - c * d) / divisor)
    }
}

/// An unknown of the tableau. Bland's rule takes the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Unknown {
    Variable(usize),
    /// What an inequality has to spare.
    Slack(usize),
}

/// Row i says: `denominator * basic[i] + sum of rows[i][j] * free[j]` equals the last entry of `rows[i]`.
struct Tableau<T> {
    rows: Vec<Vec<T>>,
    /// Positive.
    denominator: T,
    basic: Vec<Unknown>,
    free: Vec<Unknown>,
}

impl<T: Integer> Tableau<T> {
    fn new(variables: usize, system: &[Inequality]) -> Self {
        let row = |row: &Inequality| row.coefficients.iter().chain([&row.bound]).map(|&x| x.into()).collect();
        Self {
            rows: system.iter().map(row).collect(),
            denominator: 1.into(),
            basic: (0..system.len()).map(Unknown::Slack).collect(),
            free: (0..variables).map(Unknown::Variable).collect(),
        }
    }

    /// Exchanges two unknowns at a negative entry.
    fn pivot(&mut self, row: usize, column: usize) -> Checked<()> {
        let mut chosen = std::mem::take(&mut self.rows[row]);
        for other in self.rows.iter_mut().filter(|other| !other.is_empty()) {
            let factor = other[column].clone();
            for (entry, above) in other.iter_mut().zip(&chosen) {
                *entry = T::minor(&factor, above, entry, &chosen[column], &self.denominator)?;
            }
            other[column] = factor;
        }
        std::mem::swap(&mut chosen[column], &mut self.denominator);
        self.denominator = self.denominator.negated()?;
        self.rows[row] = chosen.iter().map(T::negated).collect::<Checked<_>>()?;
        std::mem::swap(&mut self.basic[row], &mut self.free[column]);
        Ok(())
    }

    /// The point at which the free unknowns are zero.
    fn solution(&self) -> Outcome {
        let mut numerators = vec![IBig::ZERO; self.free.len()];
        for (unknown, row) in self.basic.iter().zip(&self.rows) {
            if let Unknown::Variable(index) = unknown {
                numerators[*index] = row[self.free.len()].clone().into();
            }
        }
        Outcome::Feasible { numerators, denominator: self.denominator.clone().into() }
    }

    /// The combination of the inequalities that a row is, which its slacks tell.
    fn contradiction(&self, row: usize) -> Outcome {
        let mut multipliers = vec![IBig::ZERO; self.rows.len()];
        let terms = self.free.iter().zip(&self.rows[row]).chain([(&self.basic[row], &self.denominator)]);
        for (unknown, coefficient) in terms {
            if let Unknown::Slack(index) = unknown {
                multipliers[*index] = coefficient.clone().into();
            }
        }
        Outcome::Infeasible { multipliers }
    }

    /// Pivots to the end, or to an overflow.
    fn run(mut self, cx: Context) -> Result<Checked<Outcome>> {
        let zero = T::from(0);
        let width = self.free.len();
        loop {
            let violated = (0..self.rows.len()).filter(|&row| self.rows[row][width] < zero);
            let Some(row) = violated.min_by_key(|&row| self.basic[row]) else {
                return Ok(Ok(self.solution()));
            };
            let helpful = (0..width).filter(|&column| self.rows[row][column] < zero);
            let Some(column) = helpful.min_by_key(|&column| self.free[column]) else {
                return Ok(Ok(self.contradiction(row)));
            };
            if let Err(overflow) = self.pivot(row, column) {
                return Ok(Err(overflow));
            }
            if width * self.rows.len() > MOST_UNCHECKED_ENTRIES {
                cx.check()?;
            }
        }
    }
}

/// Up to so many entries, a whole run is too short to be worth a look at the clock for each pivot.
const MOST_UNCHECKED_ENTRIES: usize = 256;

/// Solves inequalities in so many variables that are not negative.
pub fn solve(cx: Context, variables: usize, system: &[Inequality]) -> Result<Outcome> {
    if let Ok(outcome) = Tableau::<i64>::new(variables, system).run(cx)? {
        return Ok(outcome);
    }
    let outcome = Tableau::<IBig>::new(variables, system).run(cx)?;
    outcome.map_err(|Overflow| Error::new(ErrorKind::Internal, "integers of any size overflowed"))
}

#[cfg(test)]
mod tests {
    use escalier_base::{Run, Settings};
    use escalier_matrix::Random;

    use super::*;

    #[test]
    fn each_outcome_carries_its_proof() {
        let run = Run::new(Settings::default());
        let mut feasible = 0;
        for seed in 0..2000 {
            let mut random = Random::new(seed);
            let size: i64 = if seed % 3 == 0 { 1 << 40 } else { 2 };
            let variables = random.below(6) as usize;
            let count = random.below(7);
            let mut entry = || random.below(2 * size as u64 + 1) as i64 - size;
            let system: Vec<Inequality> = (0..count)
                .map(|_| Inequality {
                    coefficients: (0..variables).map(|_| entry()).collect(),
                    bound: entry(),
                })
                .collect();
            match solve(run.context(), variables, &system).unwrap() {
                Outcome::Feasible { numerators, denominator } => {
                    feasible += 1;
                    assert!(denominator > IBig::ZERO && numerators.iter().all(|x| *x >= IBig::ZERO));
                    for row in &system {
                        let left: IBig = numerators.iter().zip(&row.coefficients).map(|(x, a)| x * a).sum();
                        assert!(left <= &denominator * row.bound, "seed {seed}");
                    }
                }
                Outcome::Infeasible { multipliers } => {
                    let combined = |entry: &dyn Fn(&Inequality) -> i64| -> IBig {
                        multipliers.iter().zip(&system).map(|(y, row)| y * entry(row)).sum()
                    };
                    assert!(multipliers.iter().all(|y| *y >= IBig::ZERO));
                    assert!((0..variables).all(|j| combined(&|row| row.coefficients[j]) >= IBig::ZERO));
                    assert!(combined(&|row| row.bound) < IBig::ZERO, "seed {seed}");
                }
            }
        }
        assert!((200..1800).contains(&feasible), "{feasible} systems were feasible");
    }
}
