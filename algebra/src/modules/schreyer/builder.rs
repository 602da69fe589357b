//! Symbolic preprocessing for one level and degree of Schreyer's resolution.
//!
//! Rows come in waves: the targets, then the pivots of the terms that those have reached, and so on. A wave is sorted
//! by multiplier, since the tails of a level share most terms, and each product is then looked up only once.

use std::sync::Mutex;

use escalier_base::{Context, Error, ErrorKind, Result, lock};
use escalier_matrix::{Group, Matrix, PrimeField, Residues, Row, Workers};
use escalier_rings::monomial::{Layout, Table};

use super::map::Map;
use crate::modules::frame::Level;

/// About the entries that a thread takes at once, and the nanoseconds for each.
const JOB: usize = 32_768;
const ENTRY_COST: usize = 10;
/// The jobs for each thread whose products are held at once.
const JOBS_PER_THREAD: usize = 4;
/// The terms for which a thread finds pivots at once, and the nanoseconds for each.
const SEARCHES: usize = 1024;
const SEARCH_COST: usize = 40;
/// Stands for the generator of a term that no pivot reduces.
const NO_PIVOT: u32 = u32::MAX;

/// A row: the image of the multiple of a generator whose leading term has the number `lead`.
#[derive(Clone, Copy)]
struct Multiple {
    lead: u32,
    generator: u32,
    /// The number of the target, unless the row is a pivot.
    target: Option<u32>,
}

/// The products that some rows need.
struct Products {
    /// Each run of rows with one multiplier: the number of that, and the end of its factors.
    runs: Vec<(u32, usize)>,
    /// The terms of the map that are multiplied, once for each run.
    factors: Vec<u32>,
    /// For each entry of the tails, its place among the factors.
    places: Vec<u32>,
}

/// Rows with the numbers of their terms, and their coefficients as one panel.
struct Block {
    /// Each row with its length.
    rows: Vec<(Multiple, u32)>,
    indices: Vec<u32>,
    values: Residues,
}

/// A matrix whose low columns record the pivots that a reduction takes.
pub(super) struct Built {
    pub matrix: Matrix,
    pub panels: Vec<Residues>,
    /// For each low column, the multiple whose image is its pivot, as a packed term.
    pub multiples: Vec<u64>,
}

pub(super) struct Builder<'a> {
    cx: Context<'a>,
    layout: &'a Layout,
    field: PrimeField,
    level: &'a Level,
    map: &'a Map,
    /// The packed terms that have been reached.
    terms: Table,
    /// For each of those, the generator of its pivot.
    pivots: Vec<u32>,
    /// The multipliers of the rows, each with a last word 0.
    multipliers: Table,
    /// Lists that threads borrow, with the place that each term of the map last had among some factors.
    memos: Mutex<Vec<Vec<u32>>>,
    blocks: Vec<Block>,
}

impl<'a> Builder<'a> {
    pub fn new(
        cx: Context<'a>,
        layout: &'a Layout,
        field: PrimeField,
        level: &'a Level,
        map: &'a Map,
    ) -> Self {
        let [terms, multipliers] = [(); 2].map(|()| Table::new(layout.words + 1));
        let (pivots, memos, blocks) = Default::default();
        Self { cx, layout, field, level, map, terms, pivots, multipliers, memos, blocks }
    }

    /// The matrix whose targets are the images of some multiples, each given by its total monomial and its generator.
    pub fn build<'t>(mut self, multiples: impl Iterator<Item = (&'t [u64], u32)>) -> Result<Built> {
        let (mut wave, mut term) = (Vec::new(), Vec::new());
        for ((total, generator), target) in multiples.zip(0..) {
            term.clear();
            term.extend(
                total.iter().copied().chain([self.level.generators[generator as usize].parent.into()]),
            );
            wave.push(Multiple { lead: self.terms.add(&term), generator, target: Some(target) });
        }
        self.find_pivots(&mut wave)?;
        if self.pivots.contains(&NO_PIVOT) {
            return Err(Error::new(ErrorKind::Internal, "a critical pair of the resolution has no pivot"));
        }
        while !wave.is_empty() {
            let rows = self.by_multiplier(std::mem::take(&mut wave))?;
            for jobs in self.jobs(&rows).chunks(JOBS_PER_THREAD * self.cx.threads) {
                self.add_rows(jobs, &mut wave)?;
            }
        }
        self.finish()
    }

    /// Gives the new terms their pivots, and adds those to the next wave.
    fn find_pivots(&mut self, wave: &mut Vec<Multiple>) -> Result<()> {
        let (words, new) = (self.layout.words, self.pivots.len()..self.terms.len());
        let search = |first: usize| {
            let (mut term, mut found) = (Vec::new(), Vec::with_capacity(SEARCHES));
            for number in first..new.end.min(first + SEARCHES) {
                term.clear();
                term.extend(self.terms.get(number as u32));
                self.layout.fits(&term[..words])?.then_some(()).ok_or_else(Error::exponent_overflow)?;
                let children = &self.level.children[term[words] as usize];
                let totals = &self.map.totals[words * children.start..words * children.end];
                let divisor = self.layout.first_divisor(totals, &term[..words]);
                found.push(divisor.map_or(NO_PIVOT, |place| (children.start + place) as u32));
            }
            Ok(found)
        };
        let parts =
            self.cx.workers().for_work(SEARCH_COST * new.len()).map(new.clone().step_by(SEARCHES), search)?;
        self.pivots.extend(parts.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten());
        let rows = new.map(|lead| Multiple { lead: lead as u32, generator: self.pivots[lead], target: None });
        wave.extend(rows.filter(|row| row.generator != NO_PIVOT));
        Ok(())
    }

    /// The rows, each after the number of its multiplier, sorted by those.
    fn by_multiplier(&mut self, wave: Vec<Multiple>) -> Result<Vec<(u32, Multiple)>> {
        let mut multiplier = vec![0; self.layout.words + 1];
        let numbered = |row: Multiple| {
            let quotient = self.terms.get(row.lead).zip(self.map.total(row.generator as usize));
            multiplier.iter_mut().zip(quotient).for_each(|(word, (lead, own))| *word = lead - own);
            (self.multipliers.add(&multiplier), row)
        };
        let mut rows: Vec<_> = wave.into_iter().map(numbered).collect();
        self.cx.workers().sort(&mut rows, &|(multiplier, row)| (*multiplier, row.generator))?;
        Ok(rows)
    }

    fn len(&self, row: Multiple) -> usize {
        self.map.tails[row.generator as usize].terms.len() + 1
    }

    /// Cuts rows into parts of about [`JOB`] entries.
    fn jobs<'r>(&self, rows: &'r [(u32, Multiple)]) -> Vec<&'r [(u32, Multiple)]> {
        let mut entries = 0;
        let is_full = |&(_, row): &(u32, Multiple)| {
            entries = if entries >= JOB { 0 } else { entries } + self.len(row);
            entries >= JOB
        };
        rows.split_inclusive(is_full).collect()
    }

    /// Makes a block of each job. The pivots of the terms that are new go to the next wave.
    fn add_rows(&mut self, jobs: &[&[(u32, Multiple)]], wave: &mut Vec<Multiple>) -> Result<()> {
        let entries: usize = jobs.iter().copied().flatten().map(|&(_, row)| self.len(row)).sum();
        let cx = self.cx;
        let workers = cx.workers().for_work(ENTRY_COST * entries);
        let products = workers.map(jobs.iter(), |rows| self.products(rows))?;
        let count: usize = products.iter().map(|own| own.factors.len()).sum();
        if self.terms.len() + count >= 1 << 30 {
            return Err(Error::limit("a matrix of the resolution would pass the limit of 2^30 terms"));
        }
        cx.reserve(4 * size_of::<u32>() * entries + size_of::<u64>() * (self.layout.words + 3) * count)?;
        self.terms.reserve(count, workers)?;
        let numbers = workers.map(products.iter(), |products| self.multiply(products))?;
        self.find_pivots(wave)?;
        let parts = jobs.iter().zip(products).zip(numbers);
        let blocks =
            workers.map(parts, |((rows, products), numbers)| self.block(rows, &products.places, numbers))?;
        self.blocks.extend(blocks);
        Ok(())
    }

    fn products(&self, rows: &[(u32, Multiple)]) -> Products {
        let mut memo = lock(&self.memos).pop().unwrap_or_else(|| vec![0; self.map.generators().len()]);
        let (mut runs, mut factors, mut places) = (Vec::new(), Vec::new(), Vec::with_capacity(JOB));
        for run in rows.chunk_by(|a, b| a.0 == b.0) {
            let start = factors.len();
            for (_, row) in run {
                places.extend(self.map.tails[row.generator as usize].terms.iter().map(|&term| {
                    let place = &mut memo[term as usize];
                    if (*place as usize) < start || factors.get(*place as usize) != Some(&term) {
                        *place = factors.len() as u32;
                        factors.push(term);
                    }
                    *place
                }));
            }
            runs.push((run[0].0, factors.len()));
        }
        lock(&self.memos).push(memo);
        Products { runs, factors, places }
    }

    /// The number of each product. There must be room for all.
    fn multiply(&self, Products { runs, factors, .. }: &Products) -> Vec<u32> {
        let (mut numbers, mut packed, mut start) = (vec![0; factors.len()], Vec::new(), 0);
        for &(multiplier, end) in runs {
            let multiplier: Vec<u64> = self.multipliers.get(multiplier).collect();
            let batches =
                factors[start..end].chunks(Table::BATCH).zip(numbers[start..end].chunks_mut(Table::BATCH));
            for (factors, numbers) in batches {
                packed.clear();
                factors.iter().for_each(|&term| packed.extend(self.map.term(term).iter().copied()));
                self.terms.insert_products(self.layout, &multiplier, &packed, numbers);
            }
            start = end;
        }
        numbers
    }

    /// The rows without the terms that have no pivot. A pivot starts with the entry of its own low column, which for now
    /// has the number of its lead.
    fn block(&self, rows: &[(u32, Multiple)], mut places: &[u32], mut numbers: Vec<u32>) -> Block {
        numbers
            .iter_mut()
            .filter(|number| self.pivots[**number as usize] == NO_PIVOT)
            .for_each(|number| *number = NO_PIVOT);
        let room = places.len() + rows.len() + 1;
        let (mut indices, mut values, mut coefficients) = (vec![0; room], vec![0; room], Vec::new());
        let (mut lengths, mut end) = (Vec::with_capacity(rows.len()), 0);
        for &(_, row) in rows {
            let (tail, start) = (&self.map.tails[row.generator as usize], end);
            (indices[end], values[end]) = (row.lead, 1);
            end += usize::from(row.target.is_none());
            coefficients.clear();
            tail.values.append_to(0..tail.terms.len(), &mut coefficients);
            for (&place, &value) in
                places.split_off(..tail.terms.len()).unwrap_or_default().iter().zip(&coefficients)
            {
                // An entry that is left out is overwritten, which takes no branch.
                let number = numbers[place as usize];
                (indices[end], values[end]) = (number, value);
                end += usize::from(number != NO_PIVOT);
            }
            lengths.push((row, (end - start) as u32));
        }
        let values = Residues::collect(self.field, values[..end].iter().copied());
        Block { rows: lengths, indices: indices[..end].to_vec(), values }
    }

    /// The numbers of the terms that have a pivot, from the least multiple to the greatest, and those multiples.
    fn sorted_multiples(&self, workers: Workers) -> Result<(Vec<u32>, Vec<u64>)> {
        let words = self.layout.words;
        let numbers: Vec<u32> = (0..self.pivots.len() as u32)
            .filter(|&number| self.pivots[number as usize] != NO_PIVOT)
            .collect();
        let totals: Vec<u64> =
            numbers.iter().flat_map(|&number| self.terms.get(number).take(words)).collect();
        let total = |place: u32| &totals[words * place as usize..][..words];
        let generator = |place: u32| self.pivots[numbers[place as usize] as usize];
        let mut sequence = self.layout.sort(&totals, workers)?;
        let mut multiples = Vec::with_capacity((words + 1) * numbers.len());
        for run in sequence.chunk_by_mut(|&a, &b| total(a) == total(b)) {
            run.sort_unstable_by_key(|&place| generator(place));
            for &place in &*run {
                multiples.extend(total(place).iter().copied().chain([generator(place).into()]));
            }
        }
        Ok((sequence.into_iter().map(|place| numbers[place as usize]).collect(), multiples))
    }

    /// Gives the terms their columns, and joins the blocks.
    fn finish(mut self) -> Result<Built> {
        let entries: usize = self.blocks.iter().map(|block| block.indices.len()).sum();
        let cx = self.cx;
        let workers = cx.workers().for_work(ENTRY_COST * entries);
        let (sequence, multiples) = self.sorted_multiples(workers)?;
        let (count, mut columns) = (sequence.len() as u32, std::mem::take(&mut self.pivots));
        sequence.iter().zip(count..).for_each(|(&number, column)| columns[number as usize] = column);
        let mut blocks = std::mem::take(&mut self.blocks);
        drop(self);
        workers.each(blocks.iter_mut(), |block| {
            block.indices.iter_mut().for_each(|index| *index = columns[*index as usize]);
        })?;
        let rows: usize = blocks.iter().map(|block| block.rows.len()).sum();
        let unset = Row { lead: 0, group: 0, offset: 0, len: 0 };
        let (pivots, targets) = (vec![unset; count as usize], vec![unset; rows - count as usize]);
        let (indices, groups) = (Vec::with_capacity(entries), Vec::with_capacity(rows));
        let (mut matrix, mut panels) =
            (Matrix { columns: 2 * count as usize, indices, groups, pivots, targets }, Vec::new());
        for (Block { rows, mut indices, values }, panel) in blocks.into_iter().zip(0..) {
            let mut offset = 0;
            for (Multiple { lead, target, .. }, len) in rows {
                let row =
                    Row { lead: columns[lead as usize], group: matrix.groups.len() as u32, offset, len };
                matrix.groups.push(Group { start: matrix.indices.len() + offset as usize, len, panel });
                match target {
                    Some(target) => matrix.targets[target as usize] = row,
                    None => {
                        indices[offset as usize] -= count;
                        matrix.pivots[(row.lead - count) as usize] = row;
                    }
                }
                offset += len;
            }
            matrix.indices.extend(indices);
            panels.push(values);
        }
        Ok(Built { matrix, panels, multiples })
    }
}
