//! A run of F4 as a program that other primes, or other coefficients, can follow.
//!
//! Only the steps that the result depends on are kept, each with the rows that brought something and
//! the pivots that they reach, so a replay hashes nothing and reduces nothing to zero. A replay notices a lead or a support that differs; it
//! cannot notice that a row which it skips would no longer reduce to zero.

use std::sync::OnceLock;

use ahash::AHashSet;
use escalier_matrix::{
    Arithmetic, Bundle, Field, Ground, Group, Matrix, NO_LEAD, PanelShape, PassCost, Plan, Replayer,
    Residues, Row, SparseRow,
};
use serde::{Deserialize, Serialize};

use super::store::{Element, Loader, push_monic};
use crate::{AtPrime, Context, Digest, Fingerprint, Result, fitting};

/// Which rows of a matrix are to lie in the span of its pivots.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Goals {
    /// Each target.
    Targets,
    /// Each target of the first half, less its like in the second.
    Differences,
}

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

    /// The rows that the step gives: for each its place among them, and where it lies in the panels
    /// from `first_panel` on.
    fn elements(&self, first_panel: usize) -> impl Iterator<Item = (usize, Element)> {
        self.shapes.iter().zip(first_panel as u32..).flat_map(|(shape, panel)| {
            shape.rows.iter().scan(0, move |end, &(row, len)| {
                *end += len;
                Some((row as usize, Element { panel, offset: *end - len, len }))
            })
        })
    }

    /// The matrix with the rows that it gives: as further pivots, or for normal forms as further targets.
    fn with_results(&self, first_panel: usize) -> (Matrix, Goals) {
        let mut matrix = self.matrix.clone();
        let first_group = matrix.groups.len();
        for (shape, panel) in self.shapes.iter().zip(first_panel as u32..) {
            let len = shape.rows.iter().map(|row| row.1).max().unwrap_or(0);
            matrix.groups.push(Group { start: matrix.indices.len(), len, panel });
            matrix.indices.extend(&shape.columns);
        }
        let mut results: Vec<(usize, Element)> = self.elements(first_panel).collect();
        results.sort_unstable_by_key(|result| result.0);
        let rows = results.into_iter().map(|(place, Element { panel, offset, len })| {
            let lead = self.leads.as_ref().map_or(NO_LEAD, |leads| leads[place]);
            Row { lead, group: (first_group + panel as usize - first_panel) as u32, offset, len }
        });
        if self.leads.is_none() {
            matrix.targets.extend(rows);
            return (matrix, Goals::Differences);
        }
        matrix.pivots.extend(rows);
        matrix.pivots.sort_by_key(|row| row.lead);
        (matrix, Goals::Targets)
    }

    fn replay(&self, replayer: &mut Replayer, panels: &[Residues]) -> Result<AtPrime<Vec<Residues>>> {
        if !self.needed {
            return Ok(AtPrime::Fits(vec![Residues::default(); self.shapes.len()]));
        }
        let rows = match &self.leads {
            None => replayer.normal_forms(&self.matrix, &self.plan, panels)?,
            Some(leads) => {
                let rows = replayer.echelon(&self.matrix, &self.plan, panels)?;
                fitting!(rows.filter(|rows| rows.iter().map(|row| &row.lead).eq(leads)))
            }
        };
        let fill = |shape: &PanelShape| shape.fill(replayer.spacing(), &rows[self.dropped..]);
        Ok(self.shapes.iter().map(fill).collect::<Option<_>>().into())
    }

    fn cost(&self) -> PassCost {
        let size = self.shapes.iter().map(PanelShape::size).sum();
        PassCost::of_matrix(&self.matrix, if self.leads.is_some() { size } else { 0 })
    }
}

/// An element of the result, and the places in its tail that are not zero, from the top.
#[derive(Serialize, Deserialize)]
pub(crate) struct Output {
    pub element: Element,
    pub places: Vec<u32>,
}

/// A recorded run.
#[derive(Serialize, Deserialize)]
pub struct Trace {
    loader: Loader,
    steps: Vec<Recorded>,
    outputs: Vec<Output>,
    #[serde(skip)]
    cost: OnceLock<PassCost>,
}

impl Trace {
    pub(super) fn new(loader: Loader, steps: Vec<Recorded>, outputs: Vec<Output>) -> Self {
        let mut trace = Self { loader, steps, outputs, cost: OnceLock::new() };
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

    /// The steps that the result depends on, each with the number of its first panel.
    fn needed_steps(&self) -> impl Iterator<Item = (&Recorded, usize)> {
        let numbered = self.steps.iter().scan(self.loader.panels(), |end, step| {
            *end += step.shapes.len();
            Some((step, *end - step.shapes.len()))
        });
        numbered.filter(|(step, _)| step.needed)
    }

    /// Each of those steps with what it gives, unless one drops some of its rows.
    pub(crate) fn sheets(&self) -> Option<Vec<(Matrix, Goals)>> {
        self.needed_steps()
            .map(|(step, first)| (step.dropped == 0).then(|| step.with_results(first)))
            .collect()
    }

    /// About the multiply-adds of reducing the targets of the sheets at one prime.
    pub(crate) fn products(&self) -> usize {
        /// A block of fewer rows costs about as much as one with so many more.
        const IDLE_LANES: usize = 16;
        let products = |step: &Recorded| {
            let entries = step.matrix.entries() + step.shapes.iter().map(PanelShape::size).sum::<usize>();
            entries * (step.matrix.targets.len() + IDLE_LANES)
        };
        self.needed_steps().map(|(step, _)| products(step)).sum()
    }

    /// What those steps give that is not part of the result.
    pub(crate) fn intermediates(&self) -> Vec<Element> {
        let results: AHashSet<Element> = self.outputs.iter().map(|output| output.element).collect();
        let all = self.needed_steps().flat_map(|(step, first)| step.elements(first));
        all.map(|(_, element)| element).filter(|element| !results.contains(element)).collect()
    }

    /// The coefficients of [`Trace::intermediates`], one after the other.
    pub(crate) fn intermediate_values(&self, panels: &[Residues]) -> Vec<u64> {
        let mut values = Vec::new();
        for Element { panel, offset, len } in self.intermediates() {
            panels[panel as usize].append_to(offset as usize..(offset + len) as usize, &mut values);
        }
        values
    }

    /// A hash of all that a replay follows.
    pub(crate) fn hash(&self) -> Digest {
        let add = |hash: Fingerprint, (step, first): (&Recorded, usize)| {
            let (matrix, _) = step.with_results(first);
            let describe = |row: &Row| {
                let group = matrix.groups[row.group as usize];
                [row.lead.into(), row.offset.into(), row.len.into(), group.panel.into(), group.start as u64]
            };
            let rows: Vec<u64> = matrix.pivots.iter().chain(&matrix.targets).flat_map(describe).collect();
            hash.words(rows.into_iter()).words(matrix.indices.iter().map(|&index| index.into()))
        };
        self.needed_steps()
            .filter(|(step, _)| step.dropped == 0)
            .fold(Fingerprint::new("trace"), add)
            .finish()
    }

    /// About the time of a replay.
    pub(crate) fn cost(&self) -> PassCost {
        *self.cost.get_or_init(|| self.needed_steps().map(|(step, _)| step.cost()).sum())
    }

    /// How many primes are best replayed together.
    pub fn width(&self) -> usize {
        if self.cost().favours_bundles() { Bundle::WIDTH } else { 1 }
    }

    /// All panels from those of the input. Those that the result does not depend on are empty.
    fn follow(&self, mut replayer: Replayer, mut panels: Vec<Residues>) -> Result<AtPrime<Vec<Residues>>> {
        for step in &self.steps {
            let new = fitting!(step.replay(&mut replayer, &panels)?);
            panels.extend(new);
        }
        Ok(AtPrime::Fits(panels))
    }

    /// All panels for the residues of the input.
    pub(crate) fn replay_panels(
        &self,
        cx: Context,
        ground: Ground,
        input: &[u64],
    ) -> Result<AtPrime<Vec<Residues>>> {
        self.follow(Replayer::new(ground, cx.workers()), fitting!(self.loader.fill(ground, input)))
    }

    /// All panels at each of some primes, if those make a bundle and all fit.
    fn replay_bundle(
        &self,
        cx: Context,
        primes: &[u64],
        input: impl Fn(Field) -> Vec<u64>,
    ) -> Result<AtPrime<Vec<Vec<Residues>>>> {
        let bundle = fitting!(Bundle::new(primes, cx.isa()));
        let load = |&prime: &u64| self.loader.fill(cx.arithmetic(prime).into(), &input(Field::new(prime)));
        let loaded: Vec<Vec<Residues>> = fitting!(primes.iter().map(load).collect::<Option<_>>());
        let join =
            |panel: usize| Bundle::join(&loaded.iter().map(|panels| &panels[panel]).collect::<Vec<_>>());
        let joined = (0..self.loader.panels()).map(join).collect();
        let mut each = vec![Vec::new(); primes.len()];
        for panel in fitting!(self.follow(Replayer::of_bundle(bundle, cx.workers()), joined)?) {
            each.iter_mut().zip(Bundle::split(&panel)).for_each(|(panels, own)| panels.push(own));
        }
        Ok(AtPrime::Fits(each))
    }

    /// What `read` makes of all panels at each of some primes. `input` gives the residues of the input.
    pub(crate) fn replay_each<T>(
        &self,
        cx: Context,
        primes: &[u64],
        input: impl Fn(Field) -> Vec<u64>,
        read: impl Fn(Arithmetic, &[Residues]) -> AtPrime<T>,
    ) -> Result<Vec<AtPrime<T>>> {
        let mut bundled = self.replay_bundle(cx, primes, &input)?.fitting().unwrap_or_default().into_iter();
        let one = |&prime: &u64| {
            let arithmetic = cx.arithmetic(prime);
            let panels = match bundled.next() {
                Some(panels) => panels,
                None => fitting!(self.replay_panels(cx, arithmetic.into(), &input(arithmetic.field))?),
            };
            Ok(read(arithmetic, &panels))
        };
        primes.iter().map(one).collect()
    }

    /// The residues of the result for those of the input.
    pub fn replay(&self, cx: Context, ground: Ground, input: &[u64]) -> Result<AtPrime<Vec<u64>>> {
        Ok(match self.replay_panels(cx, ground, input)? {
            AtPrime::Fits(panels) => self.result_values(ground, &panels),
            AtPrime::Unlucky => AtPrime::Unlucky,
        })
    }

    /// The residues of the result in the panels of a replay.
    pub(crate) fn result_values(&self, ground: Ground, panels: &[Residues]) -> AtPrime<Vec<u64>> {
        let digits = ground.spacing().digits;
        let terms: usize = self.outputs.iter().map(|output| output.places.len() + 1).sum();
        let mut values = Vec::with_capacity(terms * digits);
        for Output { element, places } in &self.outputs {
            let panel = &panels[element.panel as usize];
            push_monic(ground, panel, *element, places, &mut values);
            let is_nonzero = |place: &u32| !panel.is_zero_at((element.offset + place) as usize, digits);
            // A term outside the support does not fit.
            if places.len() < element.len as usize
                && (0..element.len).filter(is_nonzero).count()
                    != places.iter().copied().filter(is_nonzero).count()
            {
                return AtPrime::Unlucky;
            }
        }
        AtPrime::Fits(values)
    }
}
