//! A run of F4 as a program that other primes, or other coefficients, can follow.
//!
//! Each step keeps only the rows that brought something and the pivots that they reach, so a replay
//! hashes nothing and reduces nothing to zero. A replay notices a lead or a support that differs; it
//! cannot notice that a row which it skips would no longer reduce to zero.

use escalier_matrix::{Arithmetic, Eliminator, Matrix, PanelShape, Plan, Residues, SparseRow, Strategy};
use serde::{Deserialize, Serialize};

use super::store::{Element, Loader};
use crate::{Context, Result};

#[derive(Serialize, Deserialize)]
pub(super) struct Step {
    matrix: Matrix,
    #[serde(skip)]
    plan: Plan,
    /// The leads of the echelon form, or `None` for normal forms.
    leads: Option<Vec<u32>>,
    /// The rows at the start that are not kept.
    dropped: usize,
    shapes: Vec<PanelShape>,
}

impl Step {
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
        Self { matrix, plan: Plan::default(), leads, dropped, shapes }
    }

    fn replay(
        &self,
        eliminator: &mut Eliminator,
        arithmetic: Arithmetic,
        panels: &[Residues],
    ) -> Result<Option<Vec<Residues>>> {
        let rows = match &self.leads {
            None => eliminator.normal_forms(&self.matrix, &self.plan, panels)?,
            Some(leads) => {
                let rows = eliminator
                    .echelon(
                        &self.matrix,
                        &self.plan,
                        panels,
                        Strategy { random: None, expected: leads.len(), sources: false },
                    )?
                    .rows;
                if !rows.iter().map(|row| &row.lead).eq(leads) {
                    return Ok(None);
                }
                rows
            }
        };
        Ok(self.shapes.iter().map(|shape| shape.fill(arithmetic.field, &rows[self.dropped..])).collect())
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
    pub(super) loader: Loader,
    pub(super) steps: Vec<Step>,
    pub(super) outputs: Vec<Output>,
}

impl Trace {
    /// The residues of the result for those of the input, or `None` if the run does not fit.
    pub fn replay(&self, cx: Context, arithmetic: Arithmetic, input: &[u64]) -> Result<Option<Vec<u64>>> {
        let Some(mut panels) = self.loader.fill(arithmetic, input) else { return Ok(None) };
        let mut eliminator = Eliminator::new(arithmetic, cx.workers());
        for step in &self.steps {
            let Some(new) = step.replay(&mut eliminator, arithmetic, &panels)? else { return Ok(None) };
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
                return Ok(None);
            }
        }
        Ok(Some(values))
    }
}
