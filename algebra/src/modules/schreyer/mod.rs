//! The maps of Schreyer's resolution modulo a prime, one Macaulay matrix for each level and degree.
//!
//! The image of a generator is its leading term, plus the multiples of generators that cancel the image of that term.
//! Each pivot has a further entry 1 in a column of its own, below all others, so the remainder of a target lists those
//! multiples. Terms that no pivot reduces cancel by themselves and are left out of the matrix.

mod builder;
mod map;

use escalier_base::{Context, Phase, Progress, Result};
use escalier_matrix::{
    Arithmetic, EchelonOptions, Eliminator, Group, Matrix, NO_LEAD, Plan, Residues, Row, SparseRow,
};
use escalier_rings::monomial::{self, Layout, Monomial, Table};
use escalier_rings::polynomial::residues;

use super::encoding::total;
use super::frame::{Frame, Generator};
use builder::Builder;
use map::{Map, Tail};

/// The nanoseconds for looking at one entry of a map.
const ENTRY_COST: usize = 4;

/// The resolution at one prime, of which only the latest map is kept.
pub(super) struct Schreyer<'a> {
    cx: Context<'a>,
    frame: &'a Frame<'a>,
    arithmetic: Arithmetic,
    /// It holds every monomial of a degree that the frame has.
    layout: Layout,
    /// The level that `map` starts from.
    index: usize,
    map: Map,
}

fn layout_for(frame: &Frame) -> Result<Layout> {
    let highest =
        frame.levels.iter().flat_map(|level| &level.generators).map(|own| own.degree).max().unwrap_or(0);
    let power = |variable: usize| {
        let exponent = highest.div_ceil(frame.weights.of(variable).into());
        monomial::power(variable, exponent.try_into().unwrap_or(u32::MAX))
    };
    let lightest = (0..frame.ring.variables).min_by_key(|&variable| frame.weights.of(variable)).map(power);
    Layout::additive(frame.ring.variables, &frame.ring.order, lightest.iter().map(|power| &power[..]))
}

impl<'a> Schreyer<'a> {
    /// Starts with the first map, unless the prime divides a leading coefficient.
    ///
    /// The variables that are in no lead are a regular sequence on the quotient, so setting them to zero changes no
    /// Betti number.
    pub fn new(cx: Context<'a>, frame: &'a Frame<'a>, arithmetic: Arithmetic) -> Result<Option<Self>> {
        let (field, layout) = (arithmetic.field, layout_for(frame)?);
        let mut is_in_lead = vec![false; frame.ring.variables];
        let lead_powers = frame.basis.iter().flat_map(|g| total(frame.encoded, g.lead()));
        lead_powers.for_each(|power| is_in_lead[power.variable as usize] = true);
        let is_kept = |total: &Monomial| total.iter().all(|power| is_in_lead[power.variable as usize]);
        let (mut terms, mut term, mut tails) =
            (Table::new(layout.words + 1), vec![0; layout.words + 1], Vec::new());
        for g in &frame.basis {
            cx.check()?;
            let residues = residues([*g], field);
            let Some(scale) = (residues[0] != 0).then(|| field.inv(residues[0])) else { return Ok(None) };
            let mut tail = Tail { terms: Vec::new(), values: Residues::with_capacity(field, 0) };
            for (powers, &value) in g.support.iter().zip(&residues).skip(1).rev() {
                let total = total(frame.encoded, powers);
                if is_kept(&total) {
                    layout.pack(&total, &mut term[..layout.words]);
                    term[layout.words] = frame.unit_of(powers) as u64;
                    tail.terms.push(terms.add(&term));
                    tail.values.push(field.mul(value, scale));
                }
            }
            tails.push(tail);
        }
        let units = Map::of_level(&layout, &frame.levels[0], &vec![0; layout.words])?;
        let map = Map {
            terms: terms.into_words(),
            tails,
            ..Map::of_level(&layout, &frame.levels[1], &units.totals)?
        };
        Ok(Some(Self { cx, frame, arithmetic, layout, index: 1, map }))
    }

    fn eliminator(&self) -> Eliminator<'_> {
        Eliminator::new(self.arithmetic, self.cx.workers())
    }

    /// Goes on to the map of the next level, up to a degree.
    pub fn advance(&mut self, most_degree: u64) -> Result<()> {
        let (cx, level, next) = (self.cx, &self.frame.levels[self.index], &self.frame.levels[self.index + 1]);
        self.map.prune(level, cx.workers().for_work(ENTRY_COST * self.map.entries()))?;
        let mut found = Map::of_level(&self.layout, next, &self.map.totals)?;
        let degree = |&index: &usize| next.generators[index].degree;
        let mut wanted: Vec<usize> =
            (0..next.generators.len()).filter(|index| degree(index) <= most_degree).collect();
        wanted.sort_by_key(degree);
        for batch in wanted.chunk_by(|a, b| degree(a) == degree(b)) {
            let leading = batch.iter().map(|&index| (found.total(index), next.generators[index].parent));
            let built = cx.timed(Phase::Preprocessing, |cx| {
                Builder::new(cx, &self.layout, self.arithmetic.field, level, &self.map).build(leading)
            })?;
            cx.report(Progress::reducing(degree(&batch[0]), built.matrix.rows(), built.matrix.columns, 0));
            let remainders = cx.timed(Phase::Elimination, |_| {
                self.eliminator().normal_forms(&built.matrix, &Plan::default(), &built.panels)
            })?;
            let first = found.append_terms(&built.multiples)?;
            for (&index, SparseRow { mut columns, values, .. }) in batch.iter().zip(remainders) {
                columns.iter_mut().for_each(|column| *column += first);
                found.tails[index] = Tail { terms: columns, values };
            }
        }
        (self.map, self.index) = (found, self.index + 1);
        Ok(())
    }

    /// The constant entries of the latest map in one degree, as monic targets with a panel each.
    fn constant_part(&self, degree: u64) -> Result<(Matrix, Vec<Residues>)> {
        let (field, before, level) =
            (self.arithmetic.field, &self.frame.levels[self.index - 1], &self.frame.levels[self.index]);
        let mut numbers = 0..;
        let number = |own: &Generator| if own.degree == degree { numbers.next() } else { None };
        let columns: Vec<Option<u32>> = before.generators.iter().map(number).collect();
        let columns: Vec<Option<u32>> = self.map.generators().map(|generator| columns[generator]).collect();
        let tails = level.generators.iter().zip(&self.map.tails).filter(|(own, _)| own.degree == degree);
        let row = |tail: &Tail| {
            let entries = tail.terms.iter().zip(tail.values.iter());
            let mut entries: Vec<_> =
                entries.filter_map(|(&term, value)| Some((columns[term as usize]?, value))).collect();
            entries.sort_unstable();
            let (lead, scale) = entries.pop().map(|(lead, value)| (lead, field.inv(value)))?;
            let values = Residues::collect(field, entries.iter().map(|&(_, value)| field.mul(value, scale)));
            Some(SparseRow { lead, columns: entries.iter().map(|&(column, _)| column).collect(), values })
        };
        let workers = self.cx.workers().for_work(ENTRY_COST * self.map.entries());
        let rows = workers.map(tails.map(|(_, tail)| tail).collect::<Vec<_>>().into_iter(), row)?;
        let (mut matrix, mut panels) =
            (Matrix { columns: numbers.start as usize, ..Matrix::default() }, Vec::new());
        for (SparseRow { lead, columns, values }, group) in rows.into_iter().flatten().zip(0..) {
            let len = columns.len() as u32;
            matrix.groups.push(Group { start: matrix.indices.len(), len, panel: group });
            matrix.targets.push(Row { lead, group, offset: 0, len });
            matrix.indices.extend(columns);
            panels.push(values);
        }
        Ok((matrix, panels))
    }

    /// The rank of the constant entries of the latest map in one degree.
    pub fn constant_rank(&self, degree: u64) -> Result<usize> {
        let (mut matrix, panels) = self.cx.timed(Phase::Preprocessing, |_| self.constant_part(degree))?;
        // One row for each leading column is a pivot as it stands, which keeps a sparse matrix sparse.
        matrix.targets.sort_by_key(|row| (row.lead, row.len));
        let mut last = NO_LEAD;
        let is_first = |row: &Row| std::mem::replace(&mut last, row.lead) != row.lead;
        (matrix.pivots, matrix.targets) = std::mem::take(&mut matrix.targets).into_iter().partition(is_first);
        let options = EchelonOptions::certain(matrix.targets.len().min(matrix.free()));
        let found = self.cx.timed(Phase::Elimination, |_| {
            self.eliminator().echelon(&matrix, &Plan::default(), &panels, options)
        })?;
        Ok(matrix.pivots.len() + found.rows.len())
    }
}
