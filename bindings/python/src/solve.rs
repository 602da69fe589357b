//! Solutions as plain Python values.

use escalier::{BigRational, BigUint, Ideal, Options, Result};
use pyo3::prelude::*;

#[derive(IntoPyObject)]
pub enum Coordinate {
    /// The real part, the imaginary part and the radius in decimals, and the exact value.
    Complex(String, String, String, Option<BigRational>),
    Residue(u64),
}

/// The multiplicity, whether the point is real, and its coordinates.
type Solution = (usize, bool, Vec<Coordinate>);

/// The dimension, the degree, what was established, and the solutions.
pub type Solved = (Option<usize>, BigUint, String, Vec<Solution>);

pub fn solve(ideal: &Ideal, digits: u32, real: bool, options: &Options) -> Result<Solved> {
    let variety = ideal.solve(options)?;
    let (certainty, solutions) = if variety.dimension() != Some(0) {
        (variety.certainty(), Vec::new())
    } else if ideal.ring().characteristic() > 0 && !real {
        let found = variety.field_solutions(options)?;
        (
            found.certainty,
            found
                .value
                .into_iter()
                .map(|s| (s.multiplicity, false, s.point.into_iter().map(Coordinate::Residue).collect()))
                .collect(),
        )
    } else {
        let found =
            if real { variety.real_solutions(digits, options) } else { variety.solutions(digits, options) }?;
        let coordinate =
            |x: &escalier::Coordinate| Coordinate::Complex(x.re(), x.im(), x.radius(), x.exact());
        (
            found.certainty,
            found
                .value
                .iter()
                .map(|s| (s.multiplicity, s.real, s.point.iter().map(coordinate).collect()))
                .collect(),
        )
    };
    Ok((variety.dimension(), variety.degree(), certainty.to_string(), solutions))
}
