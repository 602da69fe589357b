//! A run of F4 as a program that other primes, or other coefficients, can follow.
//!
//! Only the steps that the result depends on are kept, each with the rows that brought something and
//! the pivots that they reach, so a replay hashes nothing and reduces nothing to zero. A replay notices a lead or a support that differs; it
//! cannot notice that a row which it skips would no longer reduce to zero.

use escalier_matrix::{Arithmetic, Eliminator, Matrix, PanelShape, Plan, Residues, SparseRow, Strategy};
use serde::{Deserialize, Serialize};

use super::store::{Element, Loader};
use crate::{AtPrime, Context, Result};

/// One matrix of the run.
#[derive(Serialize, Deserialize)]
pub(super) struct Recorded {
    matrix: Matrix,
    #[serde(skip)]
    plan: Plan,
    /// The leads of the echelon form, or `None` for normal forms.
    leads: Option<Vec<u32>>,
    /// The rows at the start that are not kept.
    dropped: usize,
    shapes: Vec<PanelShape>,
    /// Whether the result depends on this step. If not, its panels stay empty.
    needed: bool,
}

impl Recorded {
    /// The step in which the targets `sources` of `matrix` give `rows`.
    pub fn new(matrix: &Matrix, sources: Option<&[u32]>, rows: &[SparseRow], shapes: &[PanelShape]) -> Self {
        let all: Vec<u32> = (0..matrix.targets.len() as u32).collect();
        let (matrix, kept) = matrix.restrict(sources.unwrap_or(&all));
        let mut new_column = vec![0; kept.last().map_or(0, |&last| last as usize + 1)];
        kept.iter().zip(0..).for_each(|(&old, new)| new_column[old as usize] = new);
        let mut shapes = shapes.to_vec();
        shapes
            .iter_mut()
            .flat_map(|shape| &mut shape.columns)
            .for_each(|column| *column = new_column[*column as usize]);
        let leads = sources.map(|_| rows.iter().map(|row| new_column[row.lead as usize]).collect());
        let dropped = rows.len() - shapes.iter().map(|shape| shape.rows.len()).sum::<usize>();
        Self { matrix, plan: Plan::default(), leads, dropped, shapes, needed: true }
    }

    fn replay(
        &self,
        eliminator: &mut Eliminator,
        arithmetic: Arithmetic,
        panels: &[Residues],
    ) -> Result<AtPrime<Vec<Residues>>> {
        if !self.needed {
            return Ok(AtPrime::Fits(vec![Residues::default(); self.shapes.len()]));
        }
        let rows = match &self.leads {
            None => eliminator.normal_forms(&self.matrix, &self.plan, panels)?,
            Some(leads) => {
                let strategy = Strategy::certain(leads.len());
                let rows = eliminator.echelon(&self.matrix, &self.plan, panels, strategy)?.rows;
                if !rows.iter().map(|row| &row.lead).eq(leads) {
                    return Ok(AtPrime::Unlucky);
                }
                rows
            }
        };
        let fill = |shape: &PanelShape| shape.fill(arithmetic.field, &rows[self.dropped..]);
        Ok(self.shapes.iter().map(fill).collect::<Option<_>>().into())
    }
}

/// An element of the result, and the places in its tail that are not zero, from the top.
#[derive(Serialize, Deserialize)]
pub(super) struct Output {
    pub element: Element,
    pub places: Vec<u32>,
}

/// A recorded run.
#[derive(Serialize, Deserialize)]
pub struct Trace {
    loader: Loader,
    steps: Vec<Recorded>,
    outputs: Vec<Output>,
}

impl Trace {
    pub(super) fn new(loader: Loader, steps: Vec<Recorded>, outputs: Vec<Output>) -> Self {
        let mut trace = Self { loader, steps, outputs };
        trace.prune();
        trace
    }

    /// Keeps only the results at the given increasing positions, and the steps that they depend on.
    pub fn retain(&mut self, kept: &[usize]) {
        let outputs = std::mem::take(&mut self.outputs).into_iter().enumerate();
        self.outputs =
            outputs.filter(|(index, _)| kept.binary_search(index).is_ok()).map(|(_, kept)| kept).collect();
        self.prune();
    }

    /// Empties the steps that no result depends on, from the last to the first.
    fn prune(&mut self) {
        let panels = self.loader.panels() + self.steps.iter().map(|step| step.shapes.len()).sum::<usize>();
        let mut needed = vec![false; panels];
        self.outputs.iter().for_each(|output| needed[output.element.panel as usize] = true);
        for step in self.steps.iter_mut().rev() {
            step.needed = needed.split_off(needed.len() - step.shapes.len()).contains(&true);
            if !step.needed {
                step.matrix = Matrix::default();
            }
            step.matrix.groups.iter().for_each(|group| needed[group.panel as usize] = true);
        }
    }

    /// The residues of the result for those of the input.
    pub fn replay(&self, cx: Context, arithmetic: Arithmetic, input: &[u64]) -> Result<AtPrime<Vec<u64>>> {
        let Some(mut panels) = self.loader.fill(arithmetic, input) else { return Ok(AtPrime::Unlucky) };
        let mut eliminator = Eliminator::new(arithmetic, cx.workers());
        for step in &self.steps {
            let AtPrime::Fits(new) = step.replay(&mut eliminator, arithmetic, &panels)? else {
                return Ok(AtPrime::Unlucky);
            };
            panels.extend(new);
        }
        let mut values = Vec::with_capacity(self.outputs.iter().map(|output| output.places.len() + 1).sum());
        for Output { element, places } in &self.outputs {
            let entry = |place: u32| panels[element.panel as usize].get((element.offset + place) as usize);
            values.push(1);
            let start = values.len();
            values.extend(places.iter().map(|&place| entry(place)));
            let nonzero = values[start..].iter().filter(|&&value| value != 0).count();
            if nonzero < element.len as usize
                && (0..element.len).filter(|&place| entry(place) != 0).count() != nonzero
            {
                return Ok(AtPrime::Unlucky);
            }
        }
        Ok(AtPrime::Fits(values))
    }
}
