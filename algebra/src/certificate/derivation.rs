//! What a certificate holds.

use escalier_rings::Polynomial;

/// A polynomial that is the sum of some multiples of earlier ones. The input comes first in their numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// The sum.
    pub polynomial: Polynomial,
    /// For each summand, the number of a polynomial and its multiplier.
    pub from: Vec<(usize, Polynomial)>,
}

/// A proof that a power of `target` lies in an ideal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation {
    /// The polynomial in question.
    pub target: Polynomial,
    /// The last step is its power to this.
    pub power: u32,
    /// The steps.
    pub steps: Vec<Step>,
    /// The inputs that they use, increasing.
    pub core: Vec<usize>,
}

/// The inputs that some steps use, where there are so many.
pub(super) fn core_of(steps: &[Step], inputs: usize) -> Vec<usize> {
    let used = steps.iter().flat_map(|step| &step.from).map(|part| part.0).filter(|&index| index < inputs);
    used.collect::<std::collections::BTreeSet<usize>>().into_iter().collect()
}
