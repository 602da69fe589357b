//! Reducing a block of vectors by the pivots, from the highest column down.
//!
//! The rows of a panel are cut into *runs*, whose coefficients fill one mask for each column. The rows of a run that
//! are in one group then update their common columns together, as soon as the lowest has its multiplier.

use crate::kernel::{MASK_BITS, Plane, Sliced};
use crate::{Matrix, NO_LEAD, Residues, Row, Stopped, Workers};

/// The updates between two looks at the brake.
const PATIENCE: usize = 256;

/// A pivot or a target, with its place in a run.
#[derive(Clone, Copy)]
struct Member {
    row: Row,
    /// The column of a pivot, or the number of a target.
    source: u32,
    run: u32,
    lane: u8,
}

/// Some members that share a group and a run, and the part of their tails that they add at once.
struct Update {
    members: std::ops::Range<usize>,
    part: std::ops::Range<usize>,
}

/// A matrix with its coefficients, ready for sweeps.
pub(super) struct Sweeps<'a> {
    field: Sliced,
    matrix: &'a Matrix,
    panels: &'a [Residues],
    /// For each run of several rows, its masks.
    masks: Vec<Vec<u32>>,
    members: Vec<Member>,
    /// Those of the pivots are in the sequence in which they can be made.
    of_targets: Vec<Update>,
    of_pivots: Vec<Update>,
    pub free: Vec<u32>,
    workers: Workers<'a>,
}

/// The updates of the members from `first` on, which are sorted by group and run.
fn updates(members: &[Member], first: usize, are_pivots: bool) -> Vec<Update> {
    let (mut found, mut start) = (Vec::new(), first);
    for together in members[first..].chunk_by(|a, b| (a.row.group, a.run) == (b.row.group, b.run)) {
        let lens = together.iter().map(|member| member.row.len as usize);
        // The further columns of a pivot may hold the multipliers of the lower ones, so it cannot wait with those.
        let common = if are_pivots { lens.min() } else { lens.max() }.unwrap_or(0);
        for (place, member) in (start..).zip(together).filter(|(_, member)| member.row.len as usize > common)
        {
            found.push(Update { members: place..place + 1, part: common..member.row.len as usize });
        }
        found.push(Update { members: start..start + together.len(), part: 0..common });
        start += together.len();
    }
    found
}

impl<'a> Sweeps<'a> {
    pub fn new(
        field: Sliced,
        matrix: &'a Matrix,
        panels: &'a [Residues],
        workers: Workers<'a>,
    ) -> Result<Self, Stopped> {
        let member = |row: &Row, source: u32| Member { row: *row, source, run: 0, lane: 0 };
        let targets = matrix.targets.iter().zip(0..).map(|(row, number)| member(row, number));
        let mut members: Vec<Member> =
            targets.chain(matrix.pivots.iter().map(|row| member(row, row.lead))).collect();
        let stored = |row: &Row| (matrix.panel(row) as u32, row.offset, row.len);
        let mut distinct: Vec<_> = members.iter().map(|member| stored(&member.row)).collect();
        workers.sort(&mut distinct, &|&row| row)?;
        distinct.dedup();
        let runs: Vec<_> =
            distinct.chunk_by(|a, b| a.0 == b.0).flat_map(|rows| rows.chunks(field.mask_lanes())).collect();
        for member in &mut members {
            let own = stored(&member.row);
            let run = runs.partition_point(|run| run[0] <= own) - 1;
            (member.run, member.lane) = (run as u32, runs[run].partition_point(|&row| row < own) as u8);
        }
        let masks = workers.map(runs.iter(), |run| {
            let mut masks = Vec::new();
            for (lane, &(panel, offset, len)) in run.iter().enumerate().filter(|_| run.len() > 1) {
                masks.resize(masks.len().max(len as usize), 0);
                let words = panels[panel as usize].words(offset as usize, len as usize);
                let put = |(mask, word): (&mut u32, &u32)| *mask |= word << (lane * field.width);
                match words.len() == len as usize {
                    true => masks.iter_mut().zip(words).for_each(put),
                    false => masks.iter_mut().zip(words.iter().step_by(2)).for_each(put),
                }
            }
            masks
        })?;
        let count = matrix.targets.len();
        for part in <[_; 2]>::from(members.split_at_mut(count)) {
            workers.sort(part, &|member| (member.row.group, member.run, member.source))?;
        }
        let (of_targets, mut of_pivots) =
            (updates(&members[..count], 0, false), updates(&members, count, true));
        of_pivots.sort_unstable_by_key(|update| std::cmp::Reverse(members[update.members.start].source));
        Ok(Self {
            field,
            matrix,
            panels,
            masks,
            members,
            of_targets,
            of_pivots,
            free: matrix.free_columns(),
            workers,
        })
    }

    /// Adds the tails of an update, each times its weight.
    fn apply(
        &self,
        update: &Update,
        cells: &mut [Plane],
        weight: impl Fn(&[Plane], u32) -> Plane,
        scratch: &mut Vec<Plane>,
    ) {
        let (field, members, part) = (self.field, &self.members[update.members.clone()], update.part.clone());
        if members.iter().all(|member| weight(cells, member.source) == Plane::ZERO) {
            return;
        }
        let group = self.matrix.groups[members[0].row.group as usize];
        let columns = self.matrix.indices[group.start..][part.clone()].iter().map(|&column| column as usize);
        if let [only] = members {
            let mut terms = [Plane::ZERO; Sliced::MOST_DEGREE];
            field.spread(weight(cells, only.source), &mut terms);
            let words =
                self.panels[group.panel as usize].words(only.row.offset as usize + part.start, part.len());
            let values = words.iter().copied().step_by((words.len() / part.len().max(1)).max(1));
            return field.add(cells, columns.zip(values), &terms[..field.width], scratch);
        }
        let (mut terms, mut own) = ([Plane::ZERO; MASK_BITS], [Plane::ZERO; Sliced::MOST_DEGREE]);
        for member in members {
            field.spread(weight(cells, member.source), &mut own);
            let place = terms[usize::from(member.lane) * field.width..].iter_mut().zip(&own[..field.width]);
            place.for_each(|(term, own)| *term = term.xor(*own));
        }
        match &self.masks[members[0].run as usize][..] {
            // The run has one row, which is a target more than once.
            [] => {
                let values = (0..part.len()).map(|place| {
                    self.panels[group.panel as usize].get(members[0].row.offset as usize + place) as u32
                });
                field.add(cells, columns.zip(values), &terms, scratch);
            }
            masks => field.add(cells, columns.zip(masks[part].iter().copied()), &terms, scratch),
        }
    }

    /// For each free column, what the pivots leave of the combinations of the targets with the given weights.
    pub fn run(&self, weight: impl Fn(u32) -> Plane) -> Result<Vec<Plane>, Stopped> {
        let (mut cells, mut scratch) = (vec![Plane::ZERO; self.matrix.columns], Vec::new());
        for (row, number) in self.matrix.targets.iter().zip(0..).filter(|(row, _)| row.lead != NO_LEAD) {
            cells[row.lead as usize] = cells[row.lead as usize].xor(weight(number));
        }
        for some in self.of_targets.chunks(PATIENCE) {
            self.workers.check()?;
            some.iter()
                .for_each(|update| self.apply(update, &mut cells, |_, number| weight(number), &mut scratch));
        }
        // In characteristic 2, the cell of a pivot is its multiplier.
        for some in self.of_pivots.chunks(PATIENCE) {
            self.workers.check()?;
            some.iter().for_each(|update| {
                self.apply(update, &mut cells, |cells, column| cells[column as usize], &mut scratch)
            });
        }
        Ok(self.free.iter().map(|&column| cells[column as usize]).collect())
    }
}
