//! One matrix of a trace: how it is replayed, and what it claims over Q.

use std::sync::OnceLock;

use escalier_base::{AtPrime, Result, fitting};
use escalier_matrix::{
    Group, Matrix, NO_LEAD, PanelShape, PassCost, Plan, Replayer, Residues, Row, SparseRow,
};
use serde::{Deserialize, Serialize};

use super::Extent;
use crate::f4::store::BasisElement;

/// Which rows of a matrix are to lie in the span of its pivots.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Goals {
    /// Each target.
    Targets,
    /// Each target of the first half, less its like in the second.
    Differences,
    /// Each target, in the span of the pivots that may serve for it. For each pivot this has the first such target.
    /// Pivots may share a lead, and then the last that may serve is taken.
    Sequence(Vec<u32>),
}

/// How the rows of a step came from the targets of its matrix.
#[derive(Clone, Copy)]
pub(in crate::f4) enum Origin<'a> {
    /// Each is what the pivots leave of its target.
    NormalForms,
    /// They are the echelon form of these targets.
    Echelon(&'a [u32]),
    /// Each came from its target among `sources`, in a [`Sequence`](escalier_matrix::Sequence).
    Sequence { first_targets: &'a [u32], sources: &'a [u32] },
}

/// What a replay does with a matrix.
#[derive(Serialize, Deserialize)]
enum Operation {
    NormalForms,
    Echelon,
    /// The targets that are no source are `vanishing`, and those increase.
    Sequence {
        first_targets: Vec<u32>,
        sources: Vec<u32>,
        vanishing: Vec<u32>,
    },
}

/// One matrix of the run.
#[derive(Serialize, Deserialize)]
pub(in crate::f4) struct Recorded {
    pub(super) matrix: Matrix,
    #[serde(skip)]
    plan: Plan,
    #[serde(skip)]
    cost: OnceLock<PassCost>,
    operation: Operation,
    /// The leads of the rows. Normal forms have none.
    leads: Vec<u32>,
    /// The rows at the start that are not kept.
    pub(super) dropped: usize,
    pub(super) shapes: Vec<PanelShape>,
    /// Whether the result depends on this step.
    pub(super) needed: bool,
}

impl Recorded {
    /// The step in which `whole` gives `rows`.
    pub fn new(whole: &Matrix, origin: Origin, rows: &[SparseRow], shapes: &[PanelShape]) -> Self {
        let all: Vec<u32> = (0..whole.targets.len() as u32).collect();
        let (matrix, kept) =
            whole.restrict(if let Origin::Echelon(sources) = origin { sources } else { &all });
        let mut new_column = vec![None; whole.columns];
        kept.iter().zip(0..).for_each(|(&old, new)| new_column[old as usize] = Some(new));
        let renumbered = |column: u32| new_column.get(column as usize).copied().flatten();
        let mut shapes = shapes.to_vec();
        for column in shapes.iter_mut().flat_map(|shape| &mut shape.columns) {
            *column = renumbered(*column).unwrap_or_default();
        }
        let operation = match origin {
            Origin::NormalForms => Operation::NormalForms,
            Origin::Echelon(_) => Operation::Echelon,
            Origin::Sequence { first_targets, sources } => {
                let pivots = whole.pivots.iter().zip(first_targets);
                let first_targets = pivots.filter_map(|(row, &first)| renumbered(row.lead).and(Some(first)));
                let mut vanishes = vec![true; all.len()];
                sources.iter().for_each(|&source| vanishes[source as usize] = false);
                Operation::Sequence {
                    first_targets: first_targets.collect(),
                    sources: sources.to_vec(),
                    vanishing: all.into_iter().filter(|&target| vanishes[target as usize]).collect(),
                }
            }
        };
        let leads = match operation {
            Operation::NormalForms => vec![NO_LEAD; rows.len()],
            _ => rows.iter().map(|row| renumbered(row.lead).unwrap_or(NO_LEAD)).collect(),
        };
        let dropped = rows.len() - shapes.iter().map(|shape| shape.rows.len()).sum::<usize>();
        Self {
            matrix,
            plan: Plan::default(),
            cost: OnceLock::new(),
            operation,
            leads,
            dropped,
            shapes,
            needed: true,
        }
    }

    /// The number of coefficients in its panels.
    pub(super) fn size(&self) -> usize {
        self.shapes.iter().map(PanelShape::size).sum()
    }

    /// The rows that the step gives: for each its place among them, and where it lies in the panels
    /// from `first_panel` on.
    pub(super) fn elements(&self, first_panel: usize) -> impl Iterator<Item = (usize, BasisElement)> {
        self.shapes.iter().zip(first_panel as u32..).flat_map(|(shape, panel)| {
            shape.rows.iter().scan(0, move |end, &(row, len)| {
                *end += len;
                Some((row as usize, BasisElement { panel, offset: *end - len, len }))
            })
        })
    }

    /// The matrix with the rows that it gives: as further pivots, or for normal forms as further targets.
    pub(super) fn with_results(&self, first_panel: usize) -> (Matrix, Goals) {
        let mut matrix = self.matrix.clone();
        let first_group = matrix.groups.len();
        for (shape, panel) in self.shapes.iter().zip(first_panel as u32..) {
            let len = shape.rows.iter().map(|row| row.1).max().unwrap_or(0);
            matrix.groups.push(Group { start: matrix.indices.len(), len, panel });
            matrix.indices.extend(&shape.columns);
        }
        let mut results: Vec<(usize, BasisElement)> = self.elements(first_panel).collect();
        results.sort_unstable_by_key(|result| result.0);
        let rows = results.into_iter().map(|(place, BasisElement { panel, offset, len })| {
            let group = (first_group + panel as usize - first_panel) as u32;
            Row { lead: self.leads[place], group, offset, len }
        });
        let goals = match &self.operation {
            Operation::NormalForms => {
                matrix.targets.extend(rows);
                Goals::Differences
            }
            Operation::Echelon => {
                matrix.pivots.extend(rows);
                matrix.pivots.sort_by_key(|row| row.lead);
                Goals::Targets
            }
            Operation::Sequence { first_targets, sources, .. } => {
                let old = matrix.pivots.iter().copied().zip(first_targets.iter().copied());
                let mut pivots: Vec<(Row, u32)> = old.chain(rows.zip(sources.iter().copied())).collect();
                pivots.sort_by_key(|&(row, first)| (row.lead, first));
                let first_targets;
                (matrix.pivots, first_targets) = pivots.into_iter().unzip();
                Goals::Sequence(first_targets)
            }
        };
        (matrix, goals)
    }

    /// The rows of the step, if they have the leads that were recorded.
    fn rows(
        &self,
        replayer: &mut Replayer,
        panels: &[Residues],
        extent: Extent,
    ) -> Result<AtPrime<Vec<SparseRow>>> {
        let rows = match &self.operation {
            Operation::NormalForms => replayer.normal_forms(&self.matrix, &self.plan, panels)?,
            Operation::Echelon => fitting!(replayer.echelon(&self.matrix, &self.plan, panels)?),
            Operation::Sequence { first_targets, sources, vanishing } => {
                let skipped = if extent == Extent::Zeros { &[][..] } else { vanishing };
                let mut all = fitting!(replayer.in_sequence(&self.matrix, first_targets, skipped, panels)?);
                let rows: Option<_> = sources.iter().map(|&source| all[source as usize].take()).collect();
                fitting!(rows.filter(|_| all.iter().all(Option::is_none)))
            }
        };
        Ok(rows.iter().map(|row| &row.lead).eq(&self.leads).then_some(rows).into())
    }

    /// The panels of the step.
    pub(super) fn replay(
        &self,
        replayer: &mut Replayer,
        panels: &[Residues],
        extent: Extent,
    ) -> Result<AtPrime<Vec<Residues>>> {
        let rows = fitting!(self.rows(replayer, panels, extent)?);
        let fill = |shape: &PanelShape| shape.fill(replayer.spacing(), &rows[self.dropped..]);
        Ok(self.shapes.iter().map(fill).collect::<Option<_>>().into())
    }

    /// About the time of replaying it.
    pub fn cost(&self) -> PassCost {
        *self.cost.get_or_init(|| match self.operation {
            Operation::NormalForms => PassCost::of_matrix(&self.matrix, 0),
            Operation::Echelon => PassCost::of_matrix(&self.matrix, self.size()),
            Operation::Sequence { .. } => PassCost::of_sequence(&self.matrix),
        })
    }
}
