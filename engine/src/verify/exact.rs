//! Getting all goals of some identities proven: here, by the workers of an executor, or as one of some shards.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use escalier_base::job::{self, Job};
use escalier_base::{Context, Digest, Progress, Remote, Result, Shard, lock};
use escalier_matrix::Bundle;

use super::forecast::Forecast;
use super::identities::Identities;
use super::ledger::Ledger;
use super::prover::{Prover, block_size};

/// A check of fewer entries times goals times bits is not worth sending away.
const LEAST_REMOTE: usize = 1 << 30;
/// The time that is left is not estimated before so much has passed.
const LEAST_FORECAST: Duration = Duration::from_millis(300);
/// What a worker answers for goals that hold. Otherwise it names one that does not.
const PROVEN: u64 = u64::MAX;

struct Check<'a> {
    cx: Context<'a>,
    identities: &'a Identities<'a>,
    hash: Digest,
    ledger: Ledger<'a>,
    start: Instant,
}

impl Check<'_> {
    /// The goals that are left, in pieces of one block. The pieces do not depend on what has been done.
    fn pieces(&self) -> Vec<(usize, Range<usize>)> {
        let size = block_size(self.cx);
        let cut = |span: Range<usize>| {
            span.clone().step_by(size).map(move |first| first..span.end.min(first + size))
        };
        self.identities
            .spans()
            .flat_map(cut)
            .enumerate()
            .filter(|(_, piece)| !self.ledger.covers(piece))
            .collect()
    }

    fn report(&self, share_left: Option<f64>) {
        let remaining = share_left.map(|share| self.start.elapsed().mul_f64(share));
        self.cx.report(Progress::verifying(self.ledger.done(), self.identities.len(), remaining));
    }

    fn here(&mut self) -> Result<Option<usize>> {
        let (cx, total) = (self.cx, self.identities.len());
        let mut prover = Prover::new(cx, self.identities, cx.primes(self.hash));
        let (gaps, mut forecast) = (self.ledger.gaps(total), None);
        for mut goals in gaps.iter().cloned() {
            while !goals.is_empty() {
                let first = goals.start;
                if let Some(goal) = prover.advance(cx, self.identities, &mut goals)? {
                    return Ok(Some(goal));
                }
                self.ledger.record(first..goals.start)?;
                if forecast.is_none() && self.start.elapsed() >= LEAST_FORECAST && self.ledger.done() < total
                {
                    forecast = Some(Forecast::new(self.identities, &prover.index)?);
                }
                self.report(
                    forecast.as_ref().map(|forecast| forecast.share_left(&gaps, &self.ledger, total)),
                );
            }
        }
        Ok(None)
    }

    /// Takes the pieces of this shard, and those of others only while it has been quick.
    fn as_shard(&mut self, shard: Shard) -> Result<Option<usize>> {
        let (mut pieces, mut prover) =
            (self.pieces(), Prover::new(self.cx, self.identities, self.cx.primes(self.hash)));
        pieces.sort_by_key(|(number, _)| !shard.owns(*number as u64));
        for (number, piece) in pieces {
            if !shard.owns(number as u64) && self.start.elapsed() >= shard.patience {
                return Err(shard.has_done("the exact check"));
            } else if let Some(goal) = prover.refute(self.cx, self.identities, piece.clone())? {
                return Ok(Some(goal));
            }
            self.ledger.record(piece)?;
            self.report(None);
        }
        Ok(None)
    }

    /// Hands the pieces out, the costliest first. That they hold is taken on trust; a fault is confirmed here.
    fn remotely(&mut self, remote: &dyn Remote, job: Vec<u8>) -> Result<Option<usize>> {
        let mut pieces: Vec<Range<usize>> = self.pieces().into_iter().map(|piece| piece.1).collect();
        let (all, most) = (pieces.len(), remote.start(job)?.max(1));
        let mut under_way = VecDeque::new();
        loop {
            while under_way.len() < most
                && let Some(piece) = pieces.pop()
            {
                remote.submit(task_of(&piece))?;
                under_way.push_back(piece);
            }
            if under_way.is_empty() {
                return Ok(None);
            }
            self.cx.check()?;
            let Some((task, answer)) = remote.receive()? else { continue };
            let place = under_way.iter().position(|piece| task_of(piece) == task);
            let Some(piece) = place.and_then(|place| under_way.remove(place)) else { continue };
            if answer != Some(vec![PROVEN]) {
                let mut prover = Prover::new(self.cx, self.identities, self.cx.primes(self.hash));
                if let Some(goal) = prover.refute(self.cx, self.identities, piece.clone())? {
                    return Ok(Some(goal));
                }
            }
            self.ledger.record(piece)?;
            let left = pieces.len() + under_way.len();
            self.report(Some(left as f64 / (all - left) as f64));
        }
    }
}

/// About the counted work of a check that takes so much at one prime, for polynomials of so many bits.
pub(super) fn work(at_each_prime: usize, height: usize) -> usize {
    /// The modulus has about so many times the bits of the polynomials, and bounding takes as long as sweeping.
    const SWELL: usize = 4;
    (2 * at_each_prime).saturating_mul(Bundle::WIDTH + SWELL * height / Bundle::BITS as usize)
}

fn task_of(piece: &Range<usize>) -> u64 {
    (piece.start as u64) << 32 | piece.end as u64
}

/// A goal that does not hold over Q, of those that `ledger` does not cover. `hash` chooses the primes.
pub(super) fn refute(
    cx: Context,
    identities: &Identities,
    ledger: Ledger,
    hash: Digest,
) -> Result<Option<usize>> {
    let mut check = Check { cx, identities, hash, ledger, start: Instant::now() };
    if let Some(shard) = cx.shard() {
        return check.as_shard(shard);
    }
    let is_large = || {
        let bits =
            identities.lines.iter().map(|line| 64 * line.scale.as_sign_words().1.len()).max().unwrap_or(0);
        let size: usize = identities.sheets.iter().map(|sheet| sheet.matrix.entries() * sheet.len()).sum();
        size.saturating_mul(bits) >= LEAST_REMOTE
    };
    let remote = cx.remote().filter(|_| is_large());
    match remote.and_then(|remote| Some((remote, job::pack(CheckJob::KIND, identities)?))) {
        Some((remote, job)) => check.remotely(remote, job),
        None => check.here(),
    }
}

/// A worker's end of a check.
pub struct CheckJob {
    identities: Identities<'static>,
    /// What each thread has reduced and learnt, for its next task.
    provers: Mutex<Vec<Prover>>,
}

impl CheckJob {
    /// Its name among jobs.
    pub const KIND: &str = "check";

    /// Reads the job.
    pub fn new(payload: &[u8]) -> Result<Self> {
        Ok(Self { identities: job::read(payload)?, provers: Mutex::default() })
    }
}

impl Job for CheckJob {
    fn run(&self, cx: Context, task: u64) -> Result<Option<Vec<u64>>> {
        let goals = (task >> 32) as usize..task as u32 as usize;
        if goals.end > self.identities.len() {
            return Ok(None);
        }
        let idle = lock(&self.provers).pop();
        let mut prover =
            idle.unwrap_or_else(|| Prover::new(cx, &self.identities, cx.primes(Digest::default())));
        let fault = prover.refute(cx, &self.identities, goals)?;
        lock(&self.provers).push(prover);
        Ok(Some(vec![fault.map_or(PROVEN, |goal| goal as u64)]))
    }
}
