//! The real roots of a square-free polynomial, by Descartes' rule with Newton steps.
//!
//! Each octave that may hold a root is halved until no piece has more than one change of sign.
//! `docs/verification.md` shows that this ends.

use std::cmp::Ordering;

use dashu_int::IBig;
use escalier_base::{Context, Error, ErrorKind, Progress, Result};
use escalier_rings::integers;

use super::bernstein::{Bernstein, Interval, RootEnds};
use super::bracket::{Bracket, Real};
use super::cluster::Cluster;
use crate::solve::ball::{Dyadic, bits};
use crate::solve::evaluate::Evaluator;

/// A jump towards a cluster needs new coefficients, so it has to save at least so many halvings.
const LEAST_GAIN: i64 = 8;
/// The bits that a piece carries below its smallest coefficient, beyond what its decisions need.
const SPARE_BITS: i64 = 48;
/// It carries so many more for each change of sign, since each root near by makes its values fall.
const BITS_PER_VARIATION: i64 = 4;
/// So many pieces for each thread are examined at once.
const BATCH: usize = 4;

enum Task {
    /// The numbers from `2^exponent` on, up to twice that.
    Octave {
        exponent: i64,
    },
    Piece(Bernstein),
}

/// What one task leaves.
#[derive(Default)]
struct Outcome {
    roots: Vec<Real>,
    pieces: Vec<Bernstein>,
}

/// The search for the positive roots of a polynomial.
struct Search<'a> {
    polynomial: &'a Evaluator,
    derivative: Evaluator,
}

/// Whether one term outweighs all of the other sign at `2^exponent` and at twice that. Their ratio
/// is convex, so it does in between as well.
fn has_dominant_term(coefficients: &[IBig], exponent: i64) -> bool {
    let size = |degree: usize, exponent: i64| bits(&coefficients[degree]) + degree as i64 * exponent;
    let terms = || (0..coefficients.len()).filter(|&degree| !coefficients[degree].is_zero());
    let Some(largest) = terms().max_by_key(|&degree| size(degree, exponent)) else { return false };
    [exponent, exponent + 1].into_iter().all(|exponent| {
        let mut share = 0.0;
        for degree in terms().filter(|&degree| coefficients[degree].sign() != coefficients[largest].sign()) {
            share += ((size(degree, exponent) + 1 - size(largest, exponent)) as f64).exp2();
        }
        share < 0.99
    })
}

impl Search<'_> {
    /// The accuracy at which a narrow enough piece is always decided.
    fn needed_accuracy(&self) -> i64 {
        self.polynomial.length_bits() + 4
    }

    /// The unit in which a coefficient of `2^size` has `spare` bits more than are needed.
    fn unit(&self, size: i64, spare: i64) -> i64 {
        size - spare - self.needed_accuracy() - 2 * self.polynomial.length_bits() - 8
    }

    /// A lower bound on the exponent of the first coefficient of a piece that is not zero, counted
    /// from its end `point`.
    fn size_at(&self, cx: Context, point: &Dyadic, width: i64) -> Result<i64> {
        if let Some(value) = self.polynomial.nonzero_at(cx, point, 2, None)? {
            return Ok(value.center.top() - 3);
        }
        let slope = self.derivative.nonzero_at(cx, point, 2, None)?.ok_or_else(not_square_free)?;
        Ok(slope.center.top() - 3 + width - self.polynomial.length_bits())
    }

    /// The unit in which the coefficients at both ends of an interval have `spare` bits to spare.
    fn unit_for(&self, cx: Context, interval: &Interval, spare: i64) -> Result<i64> {
        let at_start = self.size_at(cx, &interval.start, interval.width)?;
        let at_end = self.size_at(cx, &interval.end(), interval.width)?;
        Ok(self.unit(at_start.min(at_end), spare))
    }

    fn root_ends(&self, cx: Context, interval: &Interval) -> Result<RootEnds> {
        Ok(RootEnds {
            start: self.polynomial.vanishes_at(cx, &interval.start)?,
            end: self.polynomial.vanishes_at(cx, &interval.end())?,
        })
    }

    /// A piece from the exact polynomial.
    fn piece(&self, cx: Context, interval: Interval, spare: i64) -> Result<Bernstein> {
        let unit = self.unit_for(cx, &interval, spare)?;
        let root_ends = self.root_ends(cx, &interval)?;
        let mut piece = Bernstein::new(cx, self.polynomial, interval, unit)?;
        piece.root_ends = root_ends;
        Ok(piece)
    }

    /// An octave is the upper half of an interval from zero, whose coefficients take only additions.
    fn open(&self, cx: Context, exponent: i64) -> Result<Outcome> {
        let octave = Interval { start: Dyadic::power(exponent), width: exponent };
        let unit = self.unit_for(cx, &octave, SPARE_BITS + self.polynomial.coefficients.len() as i64 / 2)?;
        let from_zero = Interval { start: Dyadic::default(), width: exponent + 1 };
        let [_, mut piece] = Bernstein::new(cx, self.polynomial, from_zero, unit)?.halves(cx)?;
        piece.root_ends = self.root_ends(cx, &octave)?;
        let roots = if piece.root_ends.start { vec![Real::At(octave.start)] } else { Vec::new() };
        Ok(Outcome { roots, pieces: vec![piece] })
    }

    /// A far narrower piece with all `count` changes of sign. The parts of an interval have no more
    /// changes than the whole, so the rest holds no root.
    fn jump(&self, cx: Context, piece: &Bernstein, count: usize) -> Result<Option<Bernstein>> {
        let mut cluster = Cluster::guess(piece, count);
        while cluster.gain >= LEAST_GAIN {
            let narrow =
                self.piece(cx, cluster.within(&piece.interval), spare_bits(count) + 2 * cluster.gain)?;
            if narrow.variations().least == count {
                return Ok(Some(narrow));
            }
            cluster.gain /= 2;
        }
        Ok(None)
    }

    fn examine(&self, cx: Context, piece: Bernstein) -> Result<Outcome> {
        let mut outcome = Outcome::default();
        let variations = piece.variations();
        if variations.most == 0 {
            return Ok(outcome);
        }
        if piece.accuracy() < self.needed_accuracy() {
            // The error hides the signs of a run of coefficients, so it is the certain ones that count.
            outcome.pieces.push(self.piece(cx, piece.interval, spare_bits(variations.least))?);
        } else if variations.most == 1 && piece.root_ends == RootEnds::default() {
            outcome.roots.push(Real::Between(Bracket::new(piece.interval.clone(), piece.end_values())));
        } else if let Some(narrow) = self.jump(cx, &piece, variations.most)? {
            outcome.pieces.push(narrow);
        } else {
            let [mut lower, mut upper] = piece.halves(cx)?;
            let middle = &upper.interval.start;
            if upper.sign(&upper.coefficients[0]) == Ordering::Equal
                && self.polynomial.vanishes_at(cx, middle)?
            {
                outcome.roots.push(Real::At(middle.clone()));
                lower.root_ends.end = true;
                upper.root_ends.start = true;
            }
            for mut half in [lower, upper] {
                half.shorten(self.needed_accuracy() + spare_bits(half.variations().most));
                outcome.pieces.push(half);
            }
        }
        Ok(outcome)
    }

    /// The positive roots. `earlier` roots have been found elsewhere.
    fn run(&self, cx: Context, earlier: usize) -> Result<Vec<Real>> {
        let coefficients = &self.polynomial.coefficients;
        let mut tasks = Vec::new();
        for exponent in self.polynomial.root_exponents() {
            cx.check()?;
            if !has_dominant_term(coefficients, exponent) {
                tasks.push(Task::Octave { exponent });
            }
        }
        let mut roots = Vec::new();
        while !tasks.is_empty() {
            cx.report(Progress::isolating(earlier + roots.len()));
            let batch = tasks.split_off(tasks.len().saturating_sub(BATCH * cx.threads));
            let workers = cx.workers().for_work(batch.len() * coefficients.len() * coefficients.len());
            let perform = |task| match task {
                Task::Octave { exponent } => self.open(cx, exponent),
                Task::Piece(piece) => self.examine(cx, piece),
            };
            for outcome in workers.map(batch.into_iter(), perform)? {
                let outcome = outcome?;
                roots.extend(outcome.roots);
                tasks.extend(outcome.pieces.into_iter().map(Task::Piece));
            }
        }
        Ok(roots)
    }
}

fn not_square_free() -> Error {
    Error::new(ErrorKind::Internal, "a polynomial that should be square-free has a multiple root")
}

fn spare_bits(variations: usize) -> i64 {
    SPARE_BITS + BITS_PER_VARIATION * variations as i64
}

fn positive_roots(cx: Context, polynomial: &Evaluator, earlier: usize) -> Result<Vec<Real>> {
    let derivative = Evaluator::new(integers::derivative(&polynomial.coefficients));
    Search { polynomial, derivative }.run(cx, earlier)
}

/// The real roots of a square-free polynomial whose constant term is not zero.
pub(super) fn real_roots(cx: Context, polynomial: &Evaluator) -> Result<Vec<Real>> {
    let mut roots = positive_roots(cx, polynomial, 0)?;
    let mut mirrored = polynomial.coefficients.clone();
    for odd in mirrored.iter_mut().skip(1).step_by(2) {
        *odd = -&*odd;
    }
    for root in positive_roots(cx, &Evaluator::new(mirrored), roots.len())? {
        roots.push(match root {
            Real::At(point) => Real::At(point.negated()),
            Real::Between(bracket) => Real::Between(bracket.mirrored()),
        });
    }
    Ok(roots)
}
