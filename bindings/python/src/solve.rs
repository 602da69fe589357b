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

fn complex(solution: escalier::Solution) -> Solution {
    let point = solution.point.iter().map(|x| Coordinate::Complex(x.re(), x.im(), x.radius(), x.exact()));
    (solution.multiplicity, solution.real, point.collect())
}

fn residues(solution: FieldSolution) -> Solution {
    (solution.multiplicity, false, solution.point.into_iter().map(Coordinate::Residue).collect())
}

fn elements(point: Point) -> Solution {
    let coordinates = point.coordinates.into_iter().map(|x| Coordinate::Element(Element(x)));
    (point.multiplicity, false, coordinates.collect())
}

fn solve_plain(ideal: &Ideal, digits: u32, real: bool, options: &Options) -> Result<Solved> {
    let variety = ideal.solve(options)?;
    let (certainty, solutions) = if variety.dimension() != Some(0) {
        (variety.certainty(), Vec::new())
    } else if ideal.ring().characteristic() > 0 && !real {
        let found = variety.field_solutions(options)?;
        (found.certainty, found.value.into_iter().map(residues).collect())
    } else {
        let found =
            if real { variety.real_solutions(digits, options) } else { variety.solutions(digits, options) }?;
        (found.certainty, found.value.into_iter().map(complex).collect())
    };
    Ok((variety.dimension(), variety.degree(), certainty.to_string(), solutions))
}

pub fn solve(ideal: &Ideal<AnyField>, digits: u32, real: bool, options: &Options) -> Result<Solved> {
    if ideal.ring().field().is_plain() {
        return solve_plain(&ideal.clone().into_plain()?, digits, real, options);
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

/// A condition from a polynomial and its relation to zero. With an empty relation, a text has its own.
pub fn condition(
    ring: &escalier::Ring<AnyField>,
    (source, relation): &(Source, String),
    options: &Options,
) -> Result<Condition> {
    let plain = Ideal::new(ring, [])?.into_plain()?;
    match source {
        Source::Text(text) if relation.is_empty() => Condition::parse(plain.ring(), text, options),
        _ => Condition::parse(
            plain.ring(),
            &format!("{} {relation} 0", source.polynomial(ring, options)?),
            options,
        ),
    }
}

pub fn count(ideal: &Ideal<AnyField>, conditions: &[(Source, String)], options: &Options) -> Result<Counted> {
    if conditions.is_empty() && !ideal.ring().field().is_plain() {
        let found = ideal.distinct_solutions(options)?;
        return Ok((found.value, None, None, found.certainty.to_string()));
    }
    let conditions =
        conditions.iter().map(|own| condition(ideal.ring(), own, options)).collect::<Result<Vec<_>>>()?;
    let found = ideal.clone().into_plain()?.solve(options)?.count(&conditions, options)?;
    Ok((found.value.complex, found.value.real, found.value.selected, found.certainty.to_string()))
}
