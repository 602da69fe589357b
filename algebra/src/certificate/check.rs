//! Checking a derivation, with sums and products of polynomials and nothing else.

use std::fmt;

use escalier_base::{Context, Phase, Progress, Result};
use escalier_rings::{Polynomial, Ring, Sparse, Sum};

use super::derivation::{Derivation, core_of};

/// Why a certificate proves nothing. Steps have the numbers by which others refer to them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// This step uses a polynomial that does not come before it.
    Index(usize),
    /// This step is not the sum of its multiples.
    Sum(usize),
    /// There is no step, or the last is not the stated power of the target.
    Conclusion,
    /// The core is not the list of the inputs that the steps use.
    Core,
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Index(step) => {
                write!(f, "the step with the index {step} uses a polynomial that does not come before it")
            }
            Self::Sum(step) => write!(f, "the step with the index {step} is not the sum of its multiples"),
            Self::Conclusion => f.write_str("the last step is not the stated power of the target"),
            Self::Core => f.write_str("the core is not the list of the inputs that the steps use"),
        }
    }
}

/// The first flaw, if there is any.
pub fn check(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    derivation: &Derivation,
) -> Result<Option<Flaw>> {
    let (k, Derivation { target, power, steps, core }) = (ring.scalars(cx), derivation);
    let mut known: Vec<Sparse> = input.iter().map(Polynomial::sparse).collect();
    for step in steps {
        cx.report(Progress::advanced(Phase::Verification, known.len() - input.len(), steps.len()));
        let mut sum = Sum::default();
        for (index, multiplier) in &step.from {
            let Some(earlier) = known.get(*index) else { return Ok(Some(Flaw::Index(known.len()))) };
            sum.add(k, multiplier.sparse().times(k, earlier)?);
        }
        // Arithmetic that was cut short has given zeros.
        cx.check()?;
        let claimed = step.polynomial.sparse();
        if sum.into_sparse() != claimed {
            return Ok(Some(Flaw::Sum(known.len())));
        }
        known.push(claimed);
    }
    let concludes =
        *power > 0 && !steps.is_empty() && known.last() == Some(&target.sparse().power(k, (*power).into())?);
    cx.check()?;
    Ok(if concludes {
        (*core != core_of(steps, input.len())).then_some(Flaw::Core)
    } else {
        Some(Flaw::Conclusion)
    })
}
