//! Solutions as plain Python values.

use escalier::fields::{AnyField, Point};
use escalier::{BigRational, BigUint, Condition, FieldSolution, Ideal, Options, Result};
use pyo3::prelude::*;

use crate::errors::wrong;
use crate::field::Element;
use crate::source::Source;

#[derive(IntoPyObject)]
pub enum Coordinate {
    /// The real part, the imaginary part and the radius in decimals, and the exact value.
    Complex(String, String, String, Option<BigRational>),
    Residue(u64),
    Element(Element),
}

/// The multiplicity, whether the point is real, and its coordinates.
type Solution = (usize, bool, Vec<Coordinate>);

/// The dimension, the degree, what was established, and the solutions.
pub type Solved = (Option<usize>, BigUint, String, Vec<Solution>);

fn enclosure(x: &escalier::Coordinate) -> Coordinate {
    Coordinate::Complex(x.re(), x.im(), x.radius(), x.exact())
}

fn complex(solution: escalier::Solution) -> Solution {
    (solution.multiplicity, solution.real, solution.point.iter().map(enclosure).collect())
}

fn residues(solution: FieldSolution) -> Solution {
    (solution.multiplicity, false, solution.point.into_iter().map(Coordinate::Residue).collect())
}

fn elements(point: Point) -> Solution {
    let coordinates = point.coordinates.into_iter().map(|x| Coordinate::Element(Element(x)));
    (point.multiplicity, false, coordinates.collect())
}

fn solve_plain(
    ideal: &Ideal,
    conditions: &[Condition],
    digits: u32,
    real: bool,
    options: &Options,
) -> Result<Solved> {
    let variety = ideal.solve(options)?;
    let (certainty, solutions) = if variety.dimension() != Some(0) {
        (variety.certainty(), Vec::new())
    } else if ideal.ring().characteristic() > 0 && !real {
        let found = variety.field_solutions(options)?;
        (found.certainty, found.value.into_iter().map(residues).collect())
    } else {
        let found = if real {
            variety.selected_solutions(conditions, digits, options)
        } else {
            variety.solutions(digits, options)
        }?;
        (found.certainty, found.value.into_iter().map(complex).collect())
    };
    Ok((variety.dimension(), variety.degree(), certainty.to_string(), solutions))
}

pub fn solve(
    ideal: &Ideal<AnyField>,
    stated: &[Stated],
    digits: u32,
    real: bool,
    options: &Options,
) -> Result<Solved> {
    if ideal.ring().field().is_plain() || !stated.is_empty() {
        let (ideal, conditions) = with_conditions(ideal, stated, options)?;
        return solve_plain(&ideal, &conditions, digits, real || !stated.is_empty(), options);
    } else if ideal.ring().field().is_gaussian() {
        let found = ideal.complex_points(digits, options)?;
        let solutions = found.value.solutions.into_iter().filter(|solution| solution.real || !real);
        let solutions = solutions.map(complex).collect();
        return Ok((found.value.dimension, found.value.degree, found.certainty.to_string(), solutions));
    } else if real {
        return Err(wrong("real solutions need rational coefficients"));
    }
    let found = ideal.points(options)?;
    let solutions = found.value.solutions.into_iter().map(elements).collect();
    Ok((found.value.dimension, found.value.degree, found.certainty.to_string(), solutions))
}

/// Whether the points are all, what was established, and the points.
pub type InField = (bool, String, Vec<Solution>);

pub fn field_points(ideal: &Ideal<AnyField>, limit: Option<usize>, options: &Options) -> Result<InField> {
    let found = ideal.field_points(limit, options)?;
    Ok((
        found.value.is_complete,
        found.certainty.to_string(),
        found.value.solutions.into_iter().map(elements).collect(),
    ))
}

/// The distinct, the real and the selected solutions, and what was established.
pub type Counted = (usize, Option<usize>, Option<usize>, String);

/// A polynomial and its relation to zero. With an empty relation, a text has its own.
pub type Stated = (Source, String);

/// The ideal over Q or a prime field, and conditions in its ring.
fn with_conditions(
    ideal: &Ideal<AnyField>,
    stated: &[Stated],
    options: &Options,
) -> Result<(Ideal, Vec<Condition>)> {
    let plain = ideal.clone().into_plain()?;
    let condition = |(source, relation): &Stated| match source {
        Source::Text(text) if relation.is_empty() => Condition::parse(plain.ring(), text, options),
        _ => Condition::parse(
            plain.ring(),
            &format!("{} {relation} 0", source.polynomial(ideal.ring(), options)?),
            options,
        ),
    };
    let conditions = stated.iter().map(condition).collect::<Result<_>>()?;
    Ok((plain, conditions))
}

pub fn count(ideal: &Ideal<AnyField>, conditions: &[Stated], options: &Options) -> Result<Counted> {
    if conditions.is_empty() && !ideal.ring().field().is_plain() {
        let found = ideal.distinct_solutions(options)?;
        return Ok((found.value, None, None, found.certainty.to_string()));
    }
    let (ideal, conditions) = with_conditions(ideal, conditions, options)?;
    let found = ideal.solve(options)?.count(&conditions, options)?;
    Ok((found.value.complex, found.value.real, found.value.selected, found.certainty.to_string()))
}

/// What was established, and the points.
pub type Sampled = (String, Vec<Solution>);

pub fn sample(ideal: &Ideal<AnyField>, stated: &[Stated], digits: u32, options: &Options) -> Result<Sampled> {
    let (ideal, conditions) = with_conditions(ideal, stated, options)?;
    let found = ideal.sample(&conditions, digits, options)?;
    Ok((found.certainty.to_string(), found.value.into_iter().map(complex).collect()))
}

/// The status, the value, the exponents and coefficients of its minimal polynomial, and the points.
pub type Optimized = (String, Option<Coordinate>, Option<Vec<(u32, BigRational)>>, Sampled);

pub fn optimize(
    ideal: &Ideal<AnyField>,
    (f, is_greatest): (&Source, bool),
    stated: &[Stated],
    digits: u32,
    options: &Options,
) -> Result<Optimized> {
    let f = f.polynomial(ideal.ring(), options)?.into_plain()?;
    let (ideal, conditions) = with_conditions(ideal, stated, options)?;
    let ask = if is_greatest { Ideal::maximize } else { Ideal::minimize };
    let found = ask(&ideal, &f, &conditions, digits, options)?;
    let optimum = found.value;
    Ok((
        optimum.status.to_string(),
        optimum.value.as_ref().map(enclosure),
        optimum.minimal.map(|f| f.exponents().into_iter().zip(f.coefficients()).collect()),
        (found.certainty.to_string(), optimum.solutions.into_iter().map(complex).collect()),
    ))
}
