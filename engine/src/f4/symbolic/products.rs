//! Filling the lists of groups with the numbers of their monomials.

use std::sync::atomic::Ordering::Relaxed;

use escalier_base::{Context, Error, Result};
use escalier_rings::monomial::Table;

use super::builder::Builder;

/// The products that are inserted between two looks at the room in the table.
const PIECE: usize = Table::BATCH;
/// About the products that a thread takes at once, and the nanoseconds for each.
const JOB: usize = 8192;
const PRODUCT_COST: usize = 4;
/// The counted work of hashing a product, of finding a row, and of storing and sorting a new column, for each
/// word of a monomial and one more. A list that is taken over counts the same.
const PRODUCT_WORK: usize = 2;
const ROW_WORK: usize = 60;
const COLUMN_WORK: usize = 60;
/// New columns are counted so many at a time, so that the announcements do not depend on the threads.
const COUNTED_COLUMNS: usize = 1024;

/// Some groups whose lists are too short, and the room for their new ones.
struct Job<'a> {
    groups: &'a [u32],
    lists: &'a mut [u32],
    /// How much of the first list is filled.
    done: usize,
}

/// Cuts `groups` into runs of about [`JOB`] columns, and gives each with that number.
fn runs(mut groups: &[u32], len: impl Fn(u32) -> usize) -> Vec<(&[u32], usize)> {
    let mut runs = Vec::new();
    while !groups.is_empty() {
        let (mut count, mut total) = (0, 0);
        while count < groups.len() && total < JOB {
            total += len(groups[count]);
            count += 1;
        }
        runs.push((&groups[..count], total));
        groups = &groups[count..];
    }
    runs
}

impl Builder<'_> {
    /// Completes the lists of the groups that wait. One that outgrows its place moves to the end.
    pub fn multiply(&mut self, cx: Context) -> Result<()> {
        let waiting = std::mem::take(&mut self.waiting);
        let len = |group: u32| self.groups[group as usize].len as usize;
        let total: usize = waiting.iter().map(|&group| len(group)).sum();
        cx.spend((PRODUCT_WORK * total + ROW_WORK * waiting.len()) * (self.store.layout.words + 1))?;
        let is_short = |&group: &u32| (self.fillings[group as usize].known as usize) < len(group);
        let short: Vec<u32> = waiting.iter().copied().filter(is_short).collect();
        self.lengthen(cx, &short)?;
        if !self.reached.is_empty() {
            self.mark(&waiting, total)?;
        }
        for group in waiting {
            let filling = &mut self.fillings[group as usize];
            filling.reached = self.groups[group as usize].len;
            filling.is_waiting = false;
        }
        Ok(())
    }

    /// Gives new lists to some groups.
    fn lengthen(&mut self, cx: Context, short: &[u32]) -> Result<()> {
        let runs = runs(short, |group| self.groups[group as usize].len as usize);
        let total: usize = runs.iter().map(|run| run.1).sum();
        cx.reserve(4 * total)?;
        let mut indices = std::mem::take(&mut self.indices);
        let mut start = indices.len();
        self.workers.extend(&mut indices, total, 0)?;
        let (old, mut rest) = indices.split_at_mut(start);
        let mut jobs: Vec<Job> = runs
            .into_iter()
            .filter_map(|(groups, len)| Some(Job { groups, lists: rest.split_off_mut(..len)?, done: 0 }))
            .collect();
        let workers = self.workers.for_work(PRODUCT_COST * total);
        let slack = PIECE.min(total) * workers.threads;
        while !jobs.is_empty() {
            if self.monomials.len() + slack >= 1 << 31 {
                return Err(Error::limit("a matrix would pass the limit of 2^31 columns"));
            }
            self.monomials.reserve(slack, self.workers)?;
            workers.each_with(jobs.iter_mut(), Vec::new, |multiplier, job| {
                self.fill(job, old, slack, multiplier);
                Ok(())
            })?;
            jobs.retain(|job| !job.groups.is_empty());
            while self.counted + COUNTED_COLUMNS <= self.monomials.len() {
                self.counted += COUNTED_COLUMNS;
                cx.spend(COLUMN_WORK * COUNTED_COLUMNS * (self.store.layout.words + 1))?;
            }
        }
        for &number in short {
            let group = &mut self.groups[number as usize];
            group.start = start;
            self.fillings[number as usize].known = group.len;
            start += group.len as usize;
        }
        self.indices = indices;
        Ok(())
    }

    /// Goes on with a job until it is done, or the table has less room than `slack`.
    fn fill(&self, job: &mut Job, old: &[u32], slack: usize, multiplier: &mut Vec<u64>) {
        let words = self.store.layout.words;
        let mut allowance = 0;
        while let Some(&number) = job.groups.first() {
            let (group, filling) = (self.groups[number as usize], self.fillings[number as usize]);
            let (len, known) = (group.len as usize, filling.known as usize);
            if job.done < known {
                job.lists[..known].copy_from_slice(&old[group.start..][..known]);
                job.done = known;
            }
            self.multiplier(filling.lead, filling.element, multiplier);
            let support = &self.store.panels[group.panel as usize].support;
            while job.done < len {
                // Every insertion writes the count, so other threads make it costly to read.
                if allowance == 0 {
                    if self.monomials.room() < slack {
                        return;
                    }
                    allowance = PIECE;
                }
                let piece = job.done..len.min(job.done + allowance);
                allowance -= piece.len();
                job.done = piece.end;
                let monomials = &support[piece.start * words..piece.end * words];
                self.monomials.insert_products(
                    &self.store.layout,
                    multiplier,
                    monomials,
                    &mut job.lists[piece],
                );
            }
            job.groups = &job.groups[1..];
            job.lists = &mut std::mem::take(&mut job.lists)[len..];
            job.done = 0;
        }
    }

    /// Notes the columns of the precedent that some groups, with `total` columns, are the first to reach.
    fn mark(&mut self, groups: &[u32], total: usize) -> Result<()> {
        let runs = runs(groups, |group| self.groups[group as usize].len as usize / PRODUCT_COST + 1);
        let found = self.workers.for_work(total).map(runs.into_iter(), |(groups, _)| {
            let (marks, mut found) = (&self.reached[..], Vec::new());
            for &number in groups {
                let group = self.groups[number as usize];
                let list = &self.indices[group.start..][..group.len as usize];
                for &monomial in &list[self.fillings[number as usize].reached as usize..] {
                    if marks
                        .get(monomial as usize)
                        .is_some_and(|mark| !mark.load(Relaxed) && !mark.swap(true, Relaxed))
                    {
                        found.push(monomial);
                    }
                }
            }
            found
        })?;
        self.unsettled.extend(found.into_iter().flatten());
        Ok(())
    }
}
