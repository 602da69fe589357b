//! The degrees that make vectors homogeneous.

use escalier_base::{Error, Result};
use escalier_rings::{Polynomial, Weights};

use super::Module;

/// Degrees of the variables and of the positions, with which each generator of a module is homogeneous.
#[derive(Clone)]
pub(super) struct Grading {
    pub weights: Weights,
    /// The degree of the unit vector of each position.
    pub shifts: Vec<u64>,
    /// The degree of each generator; 0 for the zero vector.
    pub degrees: Vec<u64>,
}

impl Grading {
    /// The grading with the given shifts, for which the module must be homogeneous.
    pub fn with_shifts(module: &Module, weights: &Weights, shifts: Vec<u64>) -> Self {
        let degree = |vector: &Vec<Polynomial>| {
            vector
                .iter()
                .zip(&shifts)
                .find(|(f, _)| !f.is_zero())
                .map_or(0, |(f, shift)| weights.degree(f.lead()) + shift)
        };
        Self { weights: weights.clone(), degrees: module.vectors.iter().map(degree).collect(), shifts }
    }

    /// Finds shifts, or else the index of the first generator that none make homogeneous along with those before it.
    pub fn find(module: &Module, weights: &Weights) -> Result<Self, usize> {
        // The shifts are known relative to each other within a class of positions.
        let mut classes: Vec<usize> = (0..module.rank).collect();
        let mut shifts = vec![0i128; module.rank];
        for (index, vector) in module.vectors.iter().enumerate() {
            let mut first = None;
            for (position, f) in vector.iter().enumerate().filter(|(_, f)| !f.is_zero()) {
                let (own_class, own_degree) =
                    (classes[position], i128::from(weights.degree(f.lead())) + shifts[position]);
                let (class, degree) = *first.get_or_insert((own_class, own_degree));
                if !f.is_homogeneous(weights) || (own_class == class && own_degree != degree) {
                    return Err(index);
                } else if own_class != class {
                    for (joined, shift) in
                        classes.iter_mut().zip(&mut shifts).filter(|(other, _)| **other == own_class)
                    {
                        *joined = class;
                        *shift += degree - own_degree;
                    }
                }
            }
        }
        let least = shifts.iter().copied().min().unwrap_or(0);
        // A shift that does not fit is refused as an overflow when the module is encoded.
        let shifts = shifts.iter().map(|shift| (shift - least).min(1 << 32) as u64).collect();
        Ok(Self::with_shifts(module, weights, shifts))
    }

    /// Like [`Grading::find`], with an error that names the generator.
    pub fn require(module: &Module, weights: &Weights) -> Result<Self> {
        Self::find(module, weights).map_err(|index| {
            let with = if module.rank > 1 {
                " with any degrees of the positions that suit those before it"
            } else {
                ""
            };
            Error::input(format!(
                "this needs homogeneous input, but entry {} is not homogeneous{with}",
                index + 1
            ))
        })
    }
}
