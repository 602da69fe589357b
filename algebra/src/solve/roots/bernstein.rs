//! A polynomial on a real interval in the Bernstein basis, in fixed point with a bound on its error.
//!
//! By Descartes' rule the changes of sign among the coefficients exceed the roots inside the
//! interval by an even number. The first and the last coefficient are the values at the ends.

use std::cmp::Ordering;

use dashu_int::{IBig, UBig};
use escalier_base::{Context, Result};

use super::casteljau::{self, Sides};
use super::taylor::Taylor;
use crate::solve::ball::{Ball, Dyadic, bits};
use crate::solve::evaluate::Evaluator;

/// The open interval from `start` to `start + 2^width`.
#[derive(Clone)]
pub(super) struct Interval {
    pub start: Dyadic,
    pub width: i64,
}

impl Interval {
    /// The point `cell / 2^depth` of the way along.
    pub fn point(&self, cell: IBig, depth: i64) -> Dyadic {
        self.start.add(&Dyadic { re: cell, im: IBig::ZERO, exponent: self.width - depth })
    }

    pub fn middle(&self) -> Dyadic {
        self.point(IBig::ONE, 1)
    }

    pub fn end(&self) -> Dyadic {
        self.point(IBig::ONE, 0)
    }
}

/// Which ends of an interval are roots. The coefficient there is exactly zero, whatever is stored.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct RootEnds {
    pub start: bool,
    pub end: bool,
}

/// Bounds on the changes of sign among the true coefficients.
#[derive(Clone, Copy)]
pub(super) struct Variations {
    pub least: usize,
    pub most: usize,
}

pub(super) struct Bernstein {
    pub interval: Interval,
    pub root_ends: RootEnds,
    /// In multiples of `2^unit`.
    pub coefficients: Vec<IBig>,
    unit: i64,
    /// No coefficient is off by more units.
    error: u64,
}

impl Bernstein {
    /// The coefficients of `polynomial`, with an error of a few times its degree squared in `2^unit`.
    pub fn new(cx: Context, polynomial: &Evaluator, interval: Interval, unit: i64) -> Result<Self> {
        let degree = polynomial.coefficients.len() - 1;
        let disc = Ball { center: interval.start.clone(), radius: interval.width };
        let taylor = Taylor::new(cx, polynomial, &disc, unit)?;
        // Coefficient `i` is the sum of `C(i, j) / C(n, j)` times term `j`. No weight is above 1.
        let mut top = vec![IBig::ZERO; degree + 1];
        let mut binomial = UBig::ONE;
        for (index, term) in taylor.coefficients.into_iter().enumerate() {
            cx.check()?;
            top[index] = (term.re << degree) / &binomial;
            binomial = binomial * (degree - index) / (index + 1);
        }
        let mut coefficients = casteljau::sides(cx, &top)?.left;
        for (index, coefficient) in coefficients.iter_mut().enumerate() {
            *coefficient >>= degree - index;
        }
        let error = taylor.error + casteljau::rounding_error(degree + 1) + 2;
        Ok(Self { interval, root_ends: RootEnds::default(), coefficients, unit, error })
    }

    /// The lower and the upper half. Whether the middle is a root is for the caller to find and record.
    pub fn halves(&self, cx: Context) -> Result<[Self; 2]> {
        let Sides { left, right } = casteljau::sides(cx, &self.coefficients)?;
        let half = |start, root_ends, coefficients| Self {
            interval: Interval { start, width: self.interval.width - 1 },
            root_ends,
            coefficients,
            unit: self.unit,
            error: self.error + casteljau::rounding_error(self.coefficients.len()),
        };
        Ok([
            half(self.interval.start.clone(), RootEnds { end: false, ..self.root_ends }, left),
            half(self.interval.middle(), RootEnds { start: false, ..self.root_ends }, right),
        ])
    }

    /// The coefficients without those at ends that are roots.
    pub fn inner(&self) -> &[IBig] {
        let end = self.coefficients.len() - usize::from(self.root_ends.end);
        &self.coefficients[usize::from(self.root_ends.start)..end]
    }

    /// The error is below 2 to this power.
    pub fn error_bits(&self) -> i64 {
        i64::from(self.error.ilog2()) + 1
    }

    /// The sign of a coefficient, or `Equal` if the error hides it.
    pub fn sign(&self, coefficient: &IBig) -> Ordering {
        if bits(coefficient) > self.error_bits() { coefficient.cmp(&IBig::ZERO) } else { Ordering::Equal }
    }

    /// The bits that are right in both the first and the last of [`Bernstein::inner`].
    pub fn accuracy(&self) -> i64 {
        let inner = self.inner();
        bits(&inner[0]).min(bits(&inner[inner.len() - 1])) - 1 - self.error_bits()
    }

    /// The values at the start and at the end.
    pub fn end_values(&self) -> [Ball; 2] {
        [0, self.coefficients.len() - 1].map(|index| Ball {
            center: Dyadic { re: self.coefficients[index].clone(), im: IBig::ZERO, exponent: self.unit },
            radius: self.unit + self.error_bits(),
        })
    }

    pub fn variations(&self) -> Variations {
        let mut least = 0;
        let mut last = Ordering::Equal;
        // The most changes so far, if the latest coefficient is taken as positive or as negative.
        let mut positive = -1;
        let mut negative = -1;
        for coefficient in self.inner() {
            let sign = self.sign(coefficient);
            (positive, negative) = (positive.max(negative + 1), negative.max(positive + 1));
            match sign {
                Ordering::Greater => negative = i64::MIN,
                Ordering::Less => positive = i64::MIN,
                Ordering::Equal => continue,
            }
            least += usize::from(last == sign.reverse());
            last = sign;
        }
        Variations { least, most: positive.max(negative).max(0) as usize }
    }

    /// Drops the digits that are more than `kept` bits below the smallest coefficient.
    pub fn shorten(&mut self, kept: i64) {
        let dropped = self.inner().iter().map(bits).min().unwrap_or(0) - kept;
        if dropped > 0 {
            self.coefficients.iter_mut().for_each(|coefficient| *coefficient >>= dropped as usize);
            self.unit += dropped;
            self.error = (self.error >> dropped.min(63)) + 2;
        }
    }
}
