//! Which vectors go into the next block, and when the echelon form is complete.
//!
//! Most targets reduce to zero. A random combination of them is new as long as anything is, but it
//! meets every pivot. Neighbouring targets meet far fewer, and those with the highest leads, or
//! else the lowest, tend to be independent. So blocks come from whichever end has lately brought
//! the most for its cost, and from combinations once neither end beats them. A long enough run of
//! combinations that bring nothing ends the work. Targets that are known to be independent come before all this.

use std::ops::Range;

use crate::kernel::{Block, Lanes};
use crate::{PrimeField, Random};

/// How an echelon form may be computed.
#[derive(Clone, Copy)]
pub struct EchelonOptions<'a> {
    /// Allows random combinations. They miss a row with a chance below `(rank + 1) 2^-62`.
    pub random: Option<&'a Random>,
    /// A guess at the rank, which only affects the time.
    pub expected: usize,
    /// A bound on the rank. The work ends as soon as it is reached.
    pub most: usize,
    /// Whether the rows have to come from single targets, so that those can be listed.
    pub sources: bool,
    /// A column from which on most new leads are likely to lie, or 0. It only affects the time.
    pub top: u32,
    /// Is told the rank so far from time to time, on any thread.
    pub on_rank: &'a (dyn Fn(usize) + Sync),
}

impl EchelonOptions<'_> {
    /// Every target is reduced, with no chance of error, and the rank is likely to be `expected`.
    pub fn certain(expected: usize) -> Self {
        Self { random: None, expected, most: usize::MAX, sources: false, top: 0, on_rank: &|_| () }
    }
}

enum Kind<'a> {
    /// Neighbouring targets, each in a lane.
    Direct(Range<usize>),
    /// Increasing targets, each in a lane.
    Listed(&'a [u32]),
    /// Random combinations of neighbouring targets.
    Combined { targets: Range<usize>, random: Random, field: PrimeField },
}

/// The vectors of one block.
pub(crate) struct Feed<'a> {
    pub lanes: usize,
    kind: Kind<'a>,
    /// Whether the vectors only show if anything is missing, and stay out of the echelon form.
    pub only_test: bool,
}

impl Feed<'_> {
    pub fn direct(targets: Range<usize>) -> Self {
        Self { lanes: targets.len(), kind: Kind::Direct(targets), only_test: false }
    }

    pub fn combined(targets: Range<usize>, lanes: usize, random: Random, field: PrimeField) -> Self {
        Self { lanes, kind: Kind::Combined { targets, random, field }, only_test: false }
    }

    /// Gives the weight of a target in each lane, and tells whether there is any.
    pub fn weights(&self, target: usize, lanes: &mut Lanes) -> bool {
        match &self.kind {
            Kind::Direct(targets) if targets.contains(&target) => {
                *lanes = Lanes::unit(target - targets.start)
            }
            Kind::Listed(targets) => match targets.binary_search(&(target as u32)) {
                Ok(lane) => *lanes = Lanes::unit(lane),
                Err(_) => return false,
            },
            Kind::Combined { targets, random, field } if targets.contains(&target) => {
                let mut random = random.fork(target as u64);
                lanes.0[..self.lanes].fill_with(|| random.below(field.p()));
            }
            _ => return false,
        }
        true
    }
}

/// Listing the sources takes about so many vectors for each row.
const SEARCH_RATIO: usize = 8;
/// After a block in which all was new, the rank is expected to grow by at least this part of itself.
const GROWTH_DIVISOR: usize = 4;

/// What is known about one end of the targets.
#[derive(Clone, Copy)]
struct End {
    /// New rows for their cost, where combinations have 1. Infinite until the end has been tried.
    merit: f64,
    /// Whether every vector of its last block was new.
    streak: bool,
}

pub(crate) struct Feeder<'a> {
    block: Block,
    options: EchelonOptions<'a>,
    /// The targets that have not had a lane of their own.
    left: Range<usize>,
    low: End,
    high: End,
    /// The combinations in a row that must bring nothing, and those that have.
    certainty: usize,
    idle: usize,
    /// Whether every vector of the last block was new.
    saturated: bool,
    /// Whether an end has just stopped being independent, which it mostly does at the full rank.
    doubt: bool,
    /// The blocks of single targets that come before the next test, and after a failed one.
    owed: usize,
    penalty: usize,
    rounds: u64,
    rank: usize,
    sources: Vec<u32>,
    /// Independent targets that have not had their lane yet.
    chosen: &'a [u32],
}

impl<'a> Feeder<'a> {
    pub fn new(block: &Block, targets: usize, options: EchelonOptions<'a>) -> Self {
        let certainty = block.field.draws_for_64_bits();
        // If one block of combinations is likely to do, the ends are not tried.
        let must_search = options.sources && options.expected > 1;
        let one_block = options.expected + certainty <= block.lanes() && !must_search;
        let merit = if one_block { 0.0 } else { f64::INFINITY };
        Self {
            block: block.clone(),
            options,
            left: 0..targets,
            low: End { merit, streak: false },
            high: End { merit, streak: true },
            certainty,
            idle: 0,
            saturated: false,
            doubt: false,
            owed: 0,
            penalty: 1,
            rounds: 0,
            rank: 0,
            sources: Vec::new(),
            chosen: &[],
        }
    }

    /// Starts with some increasing targets that are independent, and likely to span the others.
    pub fn starting_with(self, chosen: &'a [u32]) -> Self {
        let end = End { merit: 0.0, streak: false };
        let options = EchelonOptions { expected: chosen.len().max(self.options.expected), ..self.options };
        Self { chosen, options, low: end, high: end, doubt: true, ..self }
    }

    /// About how many vectors will be needed.
    pub fn vectors(&self) -> usize {
        let EchelonOptions { random, expected, sources, .. } = self.options;
        if random.is_none() {
            return self.left.len();
        }
        let searched = if sources && self.chosen.is_empty() {
            (SEARCH_RATIO * expected).min(self.left.len() / 2)
        } else {
            0
        };
        (expected + searched + self.certainty).min(self.left.len())
    }

    /// A guess at the rank that is still to be found.
    fn missing(&self) -> usize {
        match self.options.expected.saturating_sub(self.rank) {
            missing if self.saturated => missing.max(self.rank / GROWTH_DIVISOR).max(self.block.lanes() / 2),
            missing if self.doubt || self.idle > 0 => missing.min(1),
            missing => missing,
        }
    }

    /// Blocks to be reduced side by side: at most `most`, and no more than are likely to be needed.
    pub fn wave(&mut self, most: usize) -> Vec<Feed<'a>> {
        let mut wave = Vec::new();
        let mut missing = self.missing();
        while wave.len() < most && !self.chosen.is_empty() {
            let (targets, rest) = self.chosen.split_at(self.block.lanes().min(self.chosen.len()));
            self.chosen = rest;
            wave.push(Feed { lanes: targets.len(), kind: Kind::Listed(targets), only_test: false });
            missing = 0;
        }
        while wave.len() < most && !self.left.is_empty() && self.idle < self.certainty {
            let feed = self.next(missing);
            let is_last = self.options.random.is_some()
                && (feed.only_test || missing < feed.lanes + self.block.lanes() / 3);
            missing = missing.saturating_sub(feed.lanes);
            wave.push(feed);
            if is_last {
                break;
            }
        }
        wave
    }

    fn next(&mut self, missing: usize) -> Feed<'a> {
        self.rounds += 1;
        let wanted = if self.options.sources || self.doubt { 0 } else { missing };
        let lanes = self.block.fitting(wanted + self.certainty - self.idle).lanes();
        let ends_lose = self.doubt || self.low.merit.max(self.high.merit) < 1.0;
        match self.options.random {
            Some(random) if ends_lose && self.owed == 0 && self.left.len() > lanes => {
                let feed =
                    Feed::combined(self.left.clone(), lanes, random.fork(self.rounds), self.block.field);
                Feed { only_test: self.options.sources, ..feed }
            }
            _ => self.next_from_an_end(),
        }
    }

    fn next_from_an_end(&mut self) -> Feed<'a> {
        let Range { start, end } = self.left;
        let count = self.block.lanes().min(self.left.len());
        // An end that has never been tried stays ahead of one that is being tried.
        if self.options.random.is_some() && self.high.merit > self.low.merit {
            self.high.merit = self.high.merit.min(f64::MAX);
            self.left.end -= count;
            Feed::direct(end - count..end)
        } else {
            self.low.merit = self.low.merit.min(f64::MAX);
            self.left.start += count;
            Feed::direct(start..start + count)
        }
    }

    /// Learns from a block: its lanes that were new, and its cost beside that of combinations.
    pub fn report(&mut self, feed: &Feed, new: &[usize], cost: f64) {
        match &feed.kind {
            Kind::Listed(targets) => self.sources.extend(new.iter().map(|&lane| targets[lane])),
            Kind::Combined { .. } => {
                self.saturated = new.len() == feed.lanes;
                self.doubt = false;
                self.idle = new.last().map_or(self.idle + feed.lanes, |last| feed.lanes - 1 - last);
                if feed.only_test && !new.is_empty() {
                    self.owed = self.penalty;
                    self.penalty *= 2;
                }
            }
            Kind::Direct(targets) => {
                self.saturated = new.len() == feed.lanes;
                let end = if targets.start >= self.left.end { &mut self.high } else { &mut self.low };
                let streak_ended = end.streak && !self.saturated;
                let still_nothing_new = self.doubt && new.is_empty();
                self.doubt = streak_ended || still_nothing_new;
                *end = End { merit: new.len() as f64 / (feed.lanes as f64 * cost), streak: self.saturated };
                self.owed = self.owed.saturating_sub(1);
                self.sources.extend(new.iter().map(|lane| (targets.start + lane) as u32));
            }
        }
        if !feed.only_test && !new.is_empty() {
            self.rank += new.len();
            (self.options.on_rank)(self.rank);
        }
    }

    /// The single targets that were new, increasing.
    pub fn sources(mut self) -> Vec<u32> {
        self.sources.sort_unstable();
        self.sources
    }
}
