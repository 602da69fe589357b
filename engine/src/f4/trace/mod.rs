//! A run of F4 as a program that other primes, or other coefficients, can follow.
//!
//! A replay takes only the steps that the result depends on, each with the rows that brought something and
//! the pivots that they reach, so it hashes nothing and reduces nothing to zero. It notices a lead or a support
//! that differs; it cannot notice that a row which it skips would no longer reduce to zero.
//!
//! The trace of a run that followed signatures to its end is *complete*: it also has the few rows that gave zero,
//! and so all that shows its result to be a Gröbner basis.

pub(super) mod job;
mod recorded;
mod replay;

use std::sync::OnceLock;

use ahash::AHashSet;
use escalier_base::{Context, Digest, Fingerprint};
use escalier_matrix::{Matrix, PanelShape, PassCost, Row};
use serde::{Deserialize, Serialize};

use super::store::{BasisElement, Loader};
pub(crate) use recorded::Goals;
pub(super) use recorded::{Origin, Recorded};
pub(crate) use replay::{Extent, Replayed};

/// An element of the result, and the places in its tail that are not zero, from the top.
#[derive(Serialize, Deserialize)]
pub(crate) struct Output {
    pub element: BasisElement,
    pub places: Vec<u32>,
}

/// A recorded run.
#[derive(Serialize, Deserialize)]
pub struct Trace {
    loader: Loader,
    steps: Vec<Recorded>,
    outputs: Vec<Output>,
    is_complete: bool,
    #[serde(skip)]
    cost: OnceLock<PassCost>,
    #[serde(skip)]
    intermediates: OnceLock<Vec<BasisElement>>,
}

impl Trace {
    pub(super) fn new(loader: Loader, steps: Vec<Recorded>, outputs: Vec<Output>, is_complete: bool) -> Self {
        let (cost, intermediates) = Default::default();
        let mut trace = Self { loader, steps, outputs, is_complete, cost, intermediates };
        trace.prune();
        trace
    }

    /// Keeps only the results at the given increasing positions, and the steps that they depend on.
    pub fn retain(&mut self, kept: &[usize]) {
        self.is_complete &= kept.len() == self.outputs.len();
        let outputs = std::mem::take(&mut self.outputs).into_iter().enumerate();
        self.outputs =
            outputs.filter(|(index, _)| kept.binary_search(index).is_ok()).map(|(_, kept)| kept).collect();
        (self.cost, self.intermediates) = Default::default();
        self.prune();
    }

    /// Finds the steps that a result depends on, from the last to the first. The others are emptied, unless the
    /// trace is complete.
    fn prune(&mut self) {
        let panels = self.loader.panels() + self.steps.iter().map(|step| step.shapes.len()).sum::<usize>();
        let mut needed = vec![false; panels];
        self.outputs.iter().for_each(|output| needed[output.element.panel as usize] = true);
        for step in self.steps.iter_mut().rev() {
            step.needed = needed.split_off(needed.len() - step.shapes.len()).contains(&true);
            if step.needed {
                step.matrix.groups.iter().for_each(|group| needed[group.panel as usize] = true);
            } else if !self.is_complete {
                step.matrix = Matrix::default();
            }
        }
    }

    /// Whether it has every row of a run that followed signatures to its end.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    pub(crate) fn loader(&self) -> &Loader {
        &self.loader
    }

    pub(crate) fn outputs(&self) -> &[Output] {
        &self.outputs
    }

    pub(crate) fn panel_sizes(&self) -> Vec<usize> {
        let stored = self.steps.iter().flat_map(|step| &step.shapes).map(PanelShape::size);
        self.loader.panel_sizes().iter().copied().chain(stored).collect()
    }

    /// The steps that a check looks at, each with the number of its first panel.
    fn checked_steps(&self) -> impl Iterator<Item = (&Recorded, usize)> {
        let numbered = self.steps.iter().scan(self.loader.panels(), |end, step| {
            *end += step.shapes.len();
            Some((step, *end - step.shapes.len()))
        });
        numbered.filter(|(step, _)| step.needed || self.is_complete)
    }

    /// Each of those steps with what it gives, unless one drops some of its rows.
    pub(crate) fn sheets(&self) -> Option<Vec<(Matrix, Goals)>> {
        self.checked_steps()
            .map(|(step, first)| (step.dropped == 0).then(|| step.with_results(first)))
            .collect()
    }

    /// What those steps give that is not part of the result.
    pub(crate) fn intermediates(&self) -> &[BasisElement] {
        self.intermediates.get_or_init(|| {
            let results: AHashSet<BasisElement> = self.outputs.iter().map(|output| output.element).collect();
            let all = self.checked_steps().flat_map(|(step, first)| step.elements(first));
            all.map(|(_, element)| element).filter(|element| !results.contains(element)).collect()
        })
    }

    /// A hash of all that a check looks at.
    pub(crate) fn hash(&self) -> Digest {
        let add = |hash: Fingerprint, (step, first): (&Recorded, usize)| {
            let (matrix, goals) = step.with_results(first);
            let describe = |row: &Row| {
                let group = matrix.groups[row.group as usize];
                [row.lead.into(), row.offset.into(), row.len.into(), group.panel.into(), group.start as u64]
            };
            let rows: Vec<u64> = matrix.pivots.iter().chain(&matrix.targets).flat_map(describe).collect();
            let hash = hash.words(rows.into_iter()).words(matrix.indices.iter().map(|&index| index.into()));
            match goals {
                Goals::Sequence(first_targets) => hash.words(first_targets.into_iter().map(u64::from)),
                _ => hash,
            }
        };
        self.checked_steps()
            .filter(|(step, _)| step.dropped == 0)
            .fold(Fingerprint::new("trace"), add)
            .finish()
    }

    /// About the time of a replay.
    pub(crate) fn cost(&self) -> PassCost {
        *self.cost.get_or_init(|| self.steps.iter().filter(|step| step.needed).map(Recorded::cost).sum())
    }

    /// How many primes are best replayed together.
    pub fn width(&self, cx: Context) -> usize {
        self.cost().width(cx.isa())
    }
}
