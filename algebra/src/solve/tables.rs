//! The multiplication table of the form at one prime after another.
//!
//! The table over Q often needs far fewer primes than the representation. So it is lifted on the
//! side, and from then on reduced rather than replayed. Like a replay it is not trusted: the
//! representation is checked against the system itself.

use std::sync::{Mutex, OnceLock};

use escalier_base::{AtPrime, Context, Result, fitting, lock};
use escalier_crt::{Fractions, Lifter, Reducer};
use escalier_matrix::Arithmetic;

use super::frame::{Algebra, Frame};
use crate::quotient::Table;

/// Lifting is given up when the residues that it has been given pass so many bytes.
const MOST_BYTES: usize = 128 << 20;
/// Or after so many primes: reducing longer entries costs about as much as a replay.
const MOST_PRIMES: usize = 200;

enum Stage {
    Lifting {
        lifter: Box<Lifter>,
        next_attempt: usize,
    },
    /// These rows wait for one more replay to agree with them.
    Lifted(Vec<Fractions>),
    Over,
}

pub(super) struct Tables {
    pub algebra: Box<Algebra>,
    /// The length of each row at the first prime.
    lengths: Vec<usize>,
    stage: Mutex<Stage>,
    confirmed: OnceLock<Vec<Fractions>>,
}

/// The residues of `rows`, unless the prime divides a denominator.
fn reduce(cx: Context, rows: &[Fractions], arithmetic: Arithmetic) -> Result<AtPrime<Vec<Vec<u64>>>> {
    let mut reducer = Reducer::new(arithmetic.field);
    let mut reduced = Vec::with_capacity(rows.len());
    let mut numerators = Vec::new();
    for row in rows {
        cx.check()?;
        let denominator = reducer.natural(&row.denominator);
        if denominator == 0 {
            return Ok(AtPrime::Unlucky);
        }
        numerators.clear();
        numerators.extend(row.numerators.iter().map(|numerator| reducer.integer(numerator)));
        reduced.push(arithmetic.scaled(arithmetic.field.inv(denominator), &numerators));
    }
    Ok(AtPrime::Fits(reduced))
}

impl Tables {
    /// Starts from the `rows` of the table at the prime where `algebra` was learnt.
    pub fn new(cx: Context, algebra: Box<Algebra>, prime: u64, rows: &[Vec<u64>]) -> Result<Self> {
        let lengths: Vec<usize> = rows.iter().map(Vec::len).collect();
        let mut lifter = Box::new(Lifter::new(lengths.clone(), cx.isa(), cx.random(prime)));
        lifter.add(prime, &rows.concat(), cx.workers())?;
        let stage = Mutex::new(Stage::Lifting { lifter, next_attempt: 2 });
        Ok(Self { algebra, lengths, stage, confirmed: OnceLock::new() })
    }

    /// The table at a prime, if that fits the algebra.
    pub fn at(&self, cx: Context, frame: &Frame, arithmetic: Arithmetic) -> Result<AtPrime<Table<'_>>> {
        if let Some(rows) = self.confirmed.get() {
            let pattern = &self.algebra.pattern;
            return Ok(reduce(cx, rows, arithmetic)?.map(|rows| Table { pattern, arithmetic, rows }));
        }
        let table = fitting!(frame.replay(cx, &self.algebra, arithmetic)?);
        let mut stage = lock(&self.stage);
        *stage = self.advance(cx.serial(), std::mem::replace(&mut stage, Stage::Over), &table)?;
        Ok(AtPrime::Fits(table))
    }

    /// The stage that a replayed table leads to.
    fn advance(&self, cx: Context, stage: Stage, table: &Table) -> Result<Stage> {
        if matches!(stage, Stage::Over) {
            return Ok(stage);
        }
        let mut image = Vec::with_capacity(self.lengths.iter().sum());
        for (row, &len) in table.rows.iter().zip(&self.lengths) {
            if row.len() > len {
                return Ok(Stage::Over);
            }
            image.extend(row);
            image.resize(image.len() + len - row.len(), 0);
        }
        match stage {
            Stage::Lifting { mut lifter, mut next_attempt } => {
                lifter.add(table.arithmetic.field.p(), &image, cx.workers())?;
                let primes = lifter.primes();
                if primes >= next_attempt {
                    next_attempt = primes + primes / 8 + 1;
                    if let Some(rows) = lifter.attempt(cx.workers())? {
                        return Ok(Stage::Lifted(rows));
                    }
                }
                let affordable = primes < MOST_PRIMES && 8 * primes * image.len() < MOST_BYTES;
                Ok(if affordable { Stage::Lifting { lifter, next_attempt } } else { Stage::Over })
            }
            Stage::Lifted(rows) => {
                if let AtPrime::Fits(reduced) = reduce(cx, &rows, table.arithmetic)?
                    && reduced.concat() == image
                {
                    self.confirmed.get_or_init(|| rows);
                }
                Ok(Stage::Over)
            }
            Stage::Over => Ok(Stage::Over),
        }
    }
}

#[cfg(test)]
mod tests {
    use escalier_base::Settings;
    use escalier_matrix::Random;
    use escalier_rings::{Field, Order, Ring};

    use super::*;
    use crate::solve::frame::{Purpose, Run};
    use crate::solve::tests::random_system;

    #[test]
    fn reduced_tables_are_the_replayed_ones() {
        let run = escalier_base::Run::new(Settings::default());
        let cx = run.context();
        let ring = Ring::new(3, Field::plain(None), Order::Grevlex).unwrap();
        for seed in 0..10 {
            let input = random_system(cx, &ring, &mut Random::new(seed));
            let frame = Frame::new(cx, &ring, &input, vec![seed as i64 % 2, 0, 1]).unwrap();
            let mut primes = cx.primes(escalier_base::Fingerprint::of_residues(&[seed]));
            let first = cx.arithmetic(primes.draw());
            let Run::Finite(algebra, basis) = frame.run(cx, first, Purpose::Learn).unwrap() else { panic!() };
            let rows = algebra.pattern.table(cx, first, &basis).unwrap().fitting().unwrap().rows;
            let tables = Tables::new(cx, algebra, first.field.p(), &rows).unwrap();
            for _ in 0..60 {
                let arithmetic = cx.arithmetic(primes.draw());
                let replayed = frame.replay(cx, &tables.algebra, arithmetic).unwrap().fitting().unwrap();
                assert_eq!(tables.at(cx, &frame, arithmetic).unwrap().fitting().unwrap().rows, replayed.rows);
            }
            assert!(tables.confirmed.get().is_some(), "seed {seed}");
        }
    }
}
