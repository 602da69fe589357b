//! The image of a representation modulo a prime, and the representation that lifted images give.
//!
//! An image lists the square-free polynomial `w` in pieces, the numerators of all variables but the
//! form, and the factors of `w` by multiplicity, without the largest. All are highest term first.

use std::ops::Range;

use dashu_int::{IBig, UBig};
use escalier_base::{AtPrime, Context, Result, fitting};
use escalier_crt::lcm;
use escalier_engine::lift::Image;
use escalier_rings::{Polynomial, Support, dense, integers};
use serde::{Deserialize, Serialize};

use super::frame::Frame;
use super::multiplicity::{Census, Factor, by_multiplicity, square_free_factors};
use super::rur::Rur;
use crate::quotient::{Projection, Table};
use crate::univariate::{integer, powers};

/// The minimal polynomial is lifted in so many pieces, from the top. Their denominators grow
/// gradually, and each is the guess for the next, which halves the number of primes.
const PIECES: usize = 16;

/// The solutions of one factor of `w`.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Part {
    count: usize,
    multiplicity: usize,
}

/// Where the factors of `w` come from.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
enum Source {
    /// The ideal is radical, and `w` is the only one.
    Whole,
    /// Solutions with one exponent in the minimal polynomial have one multiplicity.
    Minimal,
    /// It takes the characteristic polynomial to tell the multiplicities apart.
    Characteristic,
}

/// What the images at all lucky primes have in common.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Layout {
    pub census: Census,
    source: Source,
    parts: Vec<Part>,
    /// The part whose factor is left out.
    largest: usize,
    /// The variables that have numerators.
    variables: usize,
}

impl Layout {
    /// The layout for a form that separates the solutions and is as good as a generic one.
    pub fn new(cx: Context, frame: &Frame, table: &Table, minimal: &[u64], census: Census) -> Result<Self> {
        let k = table.arithmetic;
        let part = |factor: &Factor, multiplicity| Part { count: factor.polynomial.len() - 1, multiplicity };
        let mut source = Source::Whole;
        let mut parts = vec![Part { count: census.degree, multiplicity: 1 }];
        if census.distinct < census.degree {
            let fine = by_multiplicity(cx, table, minimal)?;
            let uniform = |factor: &Factor| {
                let divides = |other: &&Factor| {
                    let (_, remainder) = dense::div_rem(k, &other.polynomial, &factor.polynomial);
                    remainder.is_empty()
                };
                fine.iter().find(divides).map(|other| part(factor, other.exponent))
            };
            (source, parts) = match square_free_factors(cx, k, minimal)?.iter().map(uniform).collect() {
                Some(parts) => (Source::Minimal, parts),
                None => (
                    Source::Characteristic,
                    fine.iter().map(|factor| part(factor, factor.exponent)).collect(),
                ),
            };
        }
        let largest = (0..parts.len()).max_by_key(|&index| parts[index].count).unwrap_or(0);
        Ok(Self { census, source, parts, largest, variables: frame.last() })
    }

    fn lifted_parts(&self) -> impl Iterator<Item = (usize, Part)> {
        self.parts.iter().copied().enumerate().filter(|(index, _)| *index != self.largest)
    }

    pub fn supports(&self) -> Vec<Support> {
        let len = self.census.distinct + 1;
        let piece = |index: usize| -> Range<usize> { len * index / PIECES..len * (index + 1) / PIECES };
        let mut supports: Vec<Support> = (0..PIECES).rev().map(|index| powers(0, piece(index))).collect();
        supports.resize(PIECES + self.variables, powers(0, 0..len - 1));
        supports.extend(self.lifted_parts().map(|(_, part)| powers(0, 0..part.count + 1)));
        supports
    }

    /// The image that a projection gives, unless it does not fit.
    pub fn image(&self, cx: Context, table: &Table, mut projection: Projection) -> Result<AtPrime<Image>> {
        if projection.minimal.len() != self.census.minimal_degree + 1 {
            return Ok(AtPrime::Unlucky);
        }
        let k = table.arithmetic;
        let mut factors = Vec::new();
        if self.source != Source::Whole {
            factors = match self.source {
                Source::Characteristic => by_multiplicity(cx, table, &projection.minimal)?,
                _ => square_free_factors(cx, k, &projection.minimal)?,
            };
            let counts = factors.iter().map(|factor| factor.polynomial.len() - 1);
            let distinct =
                factors.iter().fold(vec![1], |product, factor| dense::mul(k, &product, &factor.polynomial));
            if !counts.eq(self.parts.iter().map(|part| part.count))
                || distinct.len() != self.census.distinct + 1
            {
                return Ok(AtPrime::Unlucky);
            }
            projection = projection.onto(distinct);
        }
        let numerators = fitting!(projection.numerators(cx, self.variables)?);
        let mut image: Image = projection.minimal.iter().rev().copied().collect();
        for numerator in &numerators {
            image.extend(numerator.iter().rev());
        }
        for (index, _) in self.lifted_parts() {
            image.extend(factors[index].polynomial.iter().rev());
        }
        Ok(AtPrime::Fits(image))
    }

    /// The representation over the integers in the variables of `frame`, from its lists.
    pub fn representation(&self, frame: &Frame, lists: &[Polynomial]) -> Rur {
        let lists = &lists[..PIECES + self.variables];
        let common = |lists: &[Polynomial]| {
            lists.iter().fold(UBig::ONE, |common, list| lcm(&common, list.denominator()))
        };
        let add = |sum, list: &Polynomial, common: &UBig| {
            integer::add_scaled(sum, &(common / list.denominator()).into(), &integer::dense(list))
        };
        let own = common(&lists[..PIECES]);
        let all = common(lists);
        let minimal = lists[..PIECES].iter().fold(Vec::new(), |sum, piece| add(sum, piece, &own));
        let denominator =
            integer::add_scaled(Vec::new(), &(&all / own).into(), &integers::derivative(&minimal));
        let mut numerators: Vec<Vec<IBig>> =
            lists[PIECES..].iter().map(|list| add(Vec::new(), list, &all)).collect();
        numerators.push([&[IBig::ZERO], &denominator[..]].concat());
        Rur { form: frame.form.clone(), direct: Some(frame.last()), minimal, denominator, numerators }
    }

    /// The factors of `minimal` by multiplicity, unless the lists do not divide it.
    pub fn factors(
        &self,
        cx: Context,
        minimal: &[IBig],
        lists: &[Polynomial],
    ) -> Result<Option<integer::Factors>> {
        let mut rest = minimal.to_vec();
        let mut factors = Vec::new();
        for ((_, part), list) in self.lifted_parts().zip(&lists[PIECES + self.variables..]) {
            let factor = integer::dense(list);
            if factor.len() != part.count + 1 {
                return Ok(None);
            }
            let Some(quotient) = integers::divide(cx, &rest, &factor)? else { return Ok(None) };
            rest = quotient;
            factors.push((factor, part.multiplicity));
        }
        factors.extend(self.parts.get(self.largest).map(|part| (rest, part.multiplicity)));
        Ok(Some(factors))
    }
}
