//! Computing over Q from images modulo primes.
//!
//! A [`Problem`] is learnt at one prime, which fixes the supports of the result, and replayed at
//! others. A prime whose image does not fit is a vote against the first; too many of them, or a
//! result that fails its check, and the problem is learnt again at a new prime.

mod problem;

use std::time::{Duration, Instant};

use escalier_base::{
    AtPrime, Context, Error, ErrorKind, Fingerprint, Phase, Progress, Remote, Result, Shard, Tally,
};
use escalier_crt::{Lifter, Primes};
use escalier_matrix::{Bundle, Random};
use escalier_rings::{Hashing, Polynomial, Support};

pub use problem::{Allowance, Image, Learnt, Problem};

/// After so many new starts something other than bad luck is at work.
const MOST_STARTS: u32 = 200;

/// Learning counts as about so many replays, and lifting as so much work for a coefficient and a prime.
const LEARNING_RATIO: usize = 6;
const COEFFICIENT_WORK: usize = 30;
/// After learning or a round of replays that took so long, every thread gets a prime.
const LONG_LEARNING: Duration = Duration::from_millis(2);
const LONG_ROUND: Duration = Duration::from_micros(200);
/// So it does for an image of so many residues.
const LONG_IMAGE: usize = 2000;

/// One attempt: a plan, and the images that fit it.
struct Attempt<'a, P: Problem> {
    cx: Context<'a>,
    problem: &'a P,
    plan: P::Plan,
    supports: Vec<Support>,
    /// Where it was learnt.
    prime: u64,
    /// How long that took.
    learning: Duration,
    /// Names the images of this plan in a checkpoint.
    key: u128,
    /// The counted work of one more prime.
    replay_work: usize,
}

impl<'a, P: Problem> Attempt<'a, P> {
    /// Learns at the first prime that is fit.
    fn start(cx: Context<'a>, problem: &'a P, primes: &mut Primes) -> Result<(Self, u64, Image)> {
        loop {
            cx.check()?;
            let prime = primes.draw();
            let (tally, start) = (Tally::new(cx), Instant::now());
            let AtPrime::Fits(Learnt { plan, supports, image }) =
                problem.learn(tally.context(), cx.arithmetic(prime))?
            else {
                continue;
            };
            let learning = start.elapsed();
            let replay_work = tally.total() / LEARNING_RATIO + COEFFICIENT_WORK * image.len();
            let key = |_| {
                supports
                    .iter()
                    .fold(Fingerprint::new("images").hash(problem.fingerprint()), Fingerprint::support)
                    .finish()
                    .name
            };
            return Ok((
                Self {
                    cx,
                    problem,
                    plan,
                    prime,
                    learning,
                    replay_work,
                    key: cx.checkpoint().map_or(0, key),
                    supports,
                },
                prime,
                image,
            ));
        }
    }

    fn save(&self, prime: u64, image: &[u64]) -> Result<()> {
        self.cx.checkpoint().map_or(Ok(()), |checkpoint| checkpoint.save_image(self.key, prime, image))
    }

    /// Replays at `primes`, one or a bundle to a thread, saving each image as it is done.
    fn replay(&self, primes: &[u64]) -> Result<Vec<(u64, Option<Image>)>> {
        self.cx.spend(primes.len() * self.replay_work)?;
        self.cx.unmetered().timed(Phase::Replay, |cx| {
            let width = self.problem.width(self.cx, &self.plan);
            let some = |own: &[u64]| {
                let cx = if primes.len() > width { cx.serial() } else { cx };
                let images = self.problem.replay_each(cx, &self.plan, &self.supports, own)?;
                let saved = |(&prime, image): (&u64, AtPrime<Image>)| {
                    let image = image.fitting();
                    image.as_ref().map(|image| self.save(prime, image)).transpose()?;
                    Ok((prime, image))
                };
                own.iter().zip(images).map(saved).collect::<Result<Vec<_>>>()
            };
            let parts = cx.workers().map(primes.chunks(width), some)?;
            Ok(parts.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
        })
    }

    /// At least `count` new primes, in so many parts for the threads, and of the size that replays fastest.
    fn draw(&self, primes: &mut Primes, count: usize, parts: usize) -> Vec<u64> {
        let width = self.problem.width(self.cx, &self.plan);
        let bits = if width > 1 { Bundle::BITS } else { self.cx.isa().fastest_bits() };
        (0..count.next_multiple_of(parts * width)).map(|_| primes.draw_of(bits)).collect()
    }

    /// Waits for `count` images from `remote`, asking for a new one as each arrives.
    fn receive(
        &self,
        remote: &dyn Remote,
        count: usize,
        primes: &mut Primes,
    ) -> Result<Vec<(u64, Option<Image>)>> {
        let mut images = Vec::new();
        while images.len() < count {
            self.cx.check()?;
            let Some((prime, image)) = self.cx.timed(Phase::Replay, |_| remote.receive())? else { continue };
            remote.submit(primes.draw())?;
            let image = image.filter(|image| self.fits(prime, image));
            if let Some(image) = &image {
                self.save(prime, image)?;
            }
            images.push((prime, image));
        }
        Ok(images)
    }

    /// Whether an image from outside has the right length and range.
    fn fits(&self, prime: u64, image: &[u64]) -> bool {
        image.len() == self.supports.iter().map(Support::len).sum::<usize>()
            && image.iter().all(|&value| value < prime)
    }

    /// The lifted result, unless the other primes outvote the first by more than `patience` to one.
    fn lift(
        &self,
        first: (u64, Image),
        primes: &mut Primes,
        patience: usize,
        resume: bool,
    ) -> Result<Option<Vec<Polynomial>>> {
        let cx = self.cx;
        let mut lifter =
            Lifter::new(self.supports.iter().map(Support::len).collect(), cx.isa(), cx.random(first.0));
        self.save(first.0, &first.1)?;
        lifter.add(first.0, &first.1, cx.workers())?;
        let is_short = first.1.len() < LONG_IMAGE;
        drop(first);
        let mut saved = match cx.checkpoint() {
            Some(checkpoint) if resume => checkpoint.primes(self.key)?,
            _ => Vec::new(),
        };
        saved.retain(|&prime| primes.exclude(prime));
        let mut remote = Connection::Untried;
        let mut misfits = 0;
        let mut cheap = is_short && self.learning < LONG_LEARNING;
        let allowance = self.problem.allowance();
        let start = Instant::now();
        let held = saved.len();
        loop {
            let count = lifter.primes() / 16 + 1;
            let images = if let Some(checkpoint) = cx.checkpoint().filter(|_| !saved.is_empty()) {
                let load = |prime| {
                    checkpoint
                        .load_image(self.key, prime)
                        .filter(|image| self.fits(prime, image))
                        .map(|image| (prime, Some(image)))
                };
                saved.drain(..count.min(saved.len())).filter_map(load).collect()
            } else if let Some(shard) = cx.shard() {
                // The shards together double the images, unless that takes next to no time.
                let own = (lifter.primes() + misfits - 1).saturating_sub(held);
                if own >= held.div_ceil(shard.count).max(1) && start.elapsed() >= shard.patience {
                    return Err(shard.has_done("the primes"));
                }
                let stream = std::iter::repeat_with(|| primes.draw());
                let batch: Vec<u64> =
                    stream.filter(|&prime| shard.owns(Random::new(prime).word())).take(cx.threads).collect();
                self.replay(&batch)?
            } else if let Some(remote) = self.connect(&mut remote, primes)? {
                self.receive(remote, count, primes)?
            } else {
                // Threads are woken only once it has shown to be worth it.
                let start = Instant::now();
                let images = self.replay(&self.draw(primes, count, if cheap { 1 } else { cx.threads }))?;
                cheap &= start.elapsed() < LONG_ROUND;
                images
            };
            match &allowance {
                Some(allowance) if lifter.primes() > allowance.most_primes => {
                    return Err(Error::limit("lifting takes more primes than it is worth"));
                }
                Some(_) => {}
                None => cx.count_primes(images.len()),
            }
            let lifted = cx.timed(Phase::Lifting, |cx| {
                for (prime, image) in images {
                    match image {
                        Some(image) => lifter.add(prime, &image, cx.workers())?,
                        None => misfits += 1,
                    }
                }
                // A second prime that fits has to confirm the first, however small the result.
                if lifter.primes() > patience.ilog2() as usize {
                    lifter.attempt(cx.workers())
                } else {
                    Ok(None)
                }
            })?;
            if let Some(lists) = lifted {
                return Ok(Some(
                    self.supports
                        .iter()
                        .zip(lists)
                        .map(|(support, list)| Polynomial::rational(support, list))
                        .collect(),
                ));
            }
            cx.report(Progress::lifting(lifter.primes(), lifter.lifted(), self.supports.len()));
            if misfits >= patience * lifter.primes() {
                return Ok(None);
            }
        }
    }

    /// The remote, started on this plan the first time, if there is one and the plan can travel.
    fn connect(&self, state: &mut Connection<'a>, primes: &mut Primes) -> Result<Option<&'a dyn Remote>> {
        if let Connection::Untried = state {
            *state = Connection::Absent;
            if let Some(remote) = self.cx.remote()
                && let Some(job) = self.problem.export(&self.plan, &self.supports, self.prime)
            {
                (0..remote.start(job)?.max(1)).try_for_each(|_| remote.submit(primes.draw()))?;
                *state = Connection::Open(remote);
            }
        }
        Ok(if let Connection::Open(remote) = *state { Some(remote) } else { None })
    }
}

/// Whether the primes of an attempt go to workers.
enum Connection<'a> {
    Untried,
    Absent,
    Open(&'a dyn Remote),
}

/// Lifts the result of `problem` until it passes its check.
pub fn lift<P: Problem>(cx: Context, problem: &P) -> Result<P::Checked> {
    let (mut primes, mut rejected) =
        (cx.lifting_primes(problem.fingerprint()).sieved(problem.sieve()), Vec::new());
    let allowance = problem.allowance();
    if let Some(allowance) = &allowance {
        primes = primes.starting_with(&allowance.first_primes);
    }
    for start in 0..MOST_STARTS {
        let (attempt, prime, image) = Attempt::start(cx, problem, &mut primes)?;
        cx.count_primes(allowance.is_none().into());
        // Saved images that have led to a rejected result once are not used again.
        let resume = !rejected.contains(&attempt.key);
        if let Some(candidate) = attempt.lift((prime, image), &mut primes, 2 << start.min(10), resume)? {
            rejected.push(attempt.key);
            if let Some(result) = problem.check(cx, attempt.plan, candidate)? {
                return Ok(result);
            }
        }
    }
    Err(Error::new(ErrorKind::Internal, format!("no result passed its check in {MOST_STARTS} attempts")))
}

/// Saves the images at `count` primes to the checkpoint, and returns how many it holds of them.
/// The shards take the primes of one stream in turn.
pub fn fill_shard(cx: Context, problem: &impl Problem, shard: Shard, count: usize) -> Result<usize> {
    let checkpoint = cx.checkpoint().ok_or_else(|| Error::input("a shard needs a checkpoint directory"))?;
    let mut primes = cx.lifting_primes(problem.fingerprint());
    let (attempt, ..) = Attempt::start(cx, problem, &mut primes)?;
    let saved = checkpoint.primes(attempt.key)?;
    let mut own = std::iter::repeat_with(|| primes.draw())
        .skip(shard.index % shard.count)
        .step_by(shard.count)
        .take(count);
    let mut held = 0;
    loop {
        let (old, new): (Vec<u64>, Vec<u64>) =
            own.by_ref().take(cx.threads).partition(|prime| saved.contains(prime));
        if old.is_empty() && new.is_empty() {
            return Ok(held);
        }
        held += old.len() + attempt.replay(&new)?.iter().filter(|image| image.1.is_some()).count();
        cx.report(Progress::lifting(held, 0, attempt.supports.len()));
    }
}
