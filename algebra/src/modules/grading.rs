//! The degrees that make vectors homogeneous.

use escalier_base::{Error, Result};
use escalier_rings::monomial::{self, Monomial};
use escalier_rings::{Order, Ring, Weights};

use super::Module;
use super::encoding::Encoding;

/// Degrees of the variables and of the positions, with which each generator of a module is homogeneous.
#[derive(Clone)]
pub(super) struct Grading<'a> {
    pub weights: &'a Weights,
    /// For each position, a monomial whose standard degree is that of its unit vector.
    pub factors: Vec<Monomial>,
}

impl<'a> Grading<'a> {
    /// The degree of each unit vector.
    pub fn degrees(&self) -> Vec<u64> {
        self.factors.iter().map(|factor| monomial::degree(factor)).collect()
    }

    /// The encoding in which the order compares degrees first.
    pub fn encoding(&self, ring: &'a Ring) -> Result<Encoding<'a>> {
        Encoding::graded(ring, self.weights, self.factors.clone(), Order::Grevlex)
    }

    /// Degrees of the positions, or else the index of the first generator that none make homogeneous along with those
    /// before it.
    fn shifts(module: &Module, weights: &Weights) -> Result<Vec<i128>, usize> {
        // The shifts are known relative to each other within a class of positions.
        let mut classes: Vec<usize> = (0..module.rank).collect();
        let mut shifts = vec![0i128; module.rank];
        for (index, vector) in module.vectors.iter().enumerate() {
            let mut first = None;
            for &(position, ref f) in vector {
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
        Ok(shifts)
    }

    fn with_shifts(weights: &'a Weights, shifts: &[i128]) -> Result<Self> {
        let least = shifts.iter().copied().min().unwrap_or(0);
        let factor = |shift: &i128| {
            Ok(monomial::power(0, (shift - least).try_into().map_err(|_| Error::exponent_overflow())?))
        };
        Ok(Self { weights, factors: shifts.iter().map(factor).collect::<Result<_>>()? })
    }

    /// A grading that makes the module homogeneous, if there is one.
    pub fn find(module: &Module, weights: &'a Weights) -> Result<Option<Self>> {
        Self::shifts(module, weights).ok().map(|shifts| Self::with_shifts(weights, &shifts)).transpose()
    }

    /// Like [`Grading::find`], with an error that names the generator.
    pub fn require(module: &Module, weights: &'a Weights) -> Result<Self> {
        let shifts = Self::shifts(module, weights).map_err(|index| {
            let with = if module.rank > 1 {
                " with any degrees of the positions that suit those before it"
            } else {
                ""
            };
            Error::input(format!(
                "this needs homogeneous input, but entry {} is not homogeneous{with}",
                index + 1
            ))
        })?;
        Self::with_shifts(weights, &shifts)
    }
}
