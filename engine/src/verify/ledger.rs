//! Which goals of a check have been proven, in this run or, by its checkpoint, in others.

use std::collections::BTreeMap;
use std::ops::Range;

use escalier_base::{Checkpoint, Context, Digest, Result};

pub(super) struct Ledger<'a> {
    /// The checkpoint, and the key of the check in it.
    saved: Option<(&'a Checkpoint, u128)>,
    /// The start and the end of each stretch. They do not touch.
    stretches: BTreeMap<usize, usize>,
    /// Whether other processes write to the checkpoint meanwhile.
    is_shared: bool,
}

impl<'a> Ledger<'a> {
    /// The ledger of the check of `total` goals. The key must cover the goals in their sequence.
    pub fn open(cx: Context<'a>, total: usize, key: impl FnOnce() -> Digest) -> Result<Self> {
        let saved = cx.checkpoint().map(|checkpoint| (checkpoint, key().name));
        let mut ledger = Self { saved, stretches: BTreeMap::new(), is_shared: cx.shard().is_some() };
        if let Some((checkpoint, key)) = saved {
            for stretch in checkpoint.load_verified(key)? {
                ledger.add(stretch.start.min(total)..stretch.end.min(total));
            }
        }
        Ok(ledger)
    }

    /// Takes goals as proven, without saving that.
    pub fn add(&mut self, mut goals: Range<usize>) {
        while let Some((&start, &end)) = self.stretches.range(..=goals.end).next_back()
            && end >= goals.start
        {
            goals = start.min(goals.start)..end.max(goals.end);
            self.stretches.remove(&start);
        }
        if !goals.is_empty() {
            self.stretches.insert(goals.start, goals.end);
        }
    }

    /// Takes goals as proven, and saves that.
    pub fn record(&mut self, goals: Range<usize>) -> Result<()> {
        self.add(goals.clone());
        let Some((checkpoint, key)) = self.saved else { return Ok(()) };
        match self.stretches.get(&0) {
            Some(&end) if end >= goals.end && !self.is_shared => checkpoint.save_verified(key, 0..end),
            _ => checkpoint.save_verified(key, goals),
        }
    }

    pub fn covers(&self, goals: &Range<usize>) -> bool {
        self.stretches.range(..=goals.start).next_back().is_some_and(|(_, &end)| end >= goals.end)
    }

    /// The number of goals that are proven.
    pub fn done(&self) -> usize {
        self.stretches.iter().map(|(start, end)| end - start).sum()
    }

    /// The goals below `total` that are not.
    pub fn gaps(&self, total: usize) -> Vec<Range<usize>> {
        let starts = [0].into_iter().chain(self.stretches.values().copied());
        let ends = self.stretches.keys().copied().chain([total]);
        starts.zip(ends).map(|(start, end)| start..end).filter(|gap| !gap.is_empty()).collect()
    }
}
