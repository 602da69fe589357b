//! The settings, limits and records of one computation. There is no global state.

use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use escalier_crt::Primes;
use escalier_matrix::{Arithmetic, Brake, Isa, Profile, Random, Workers};

use crate::{
    Checkpoint, Digest, Error, ErrorKind, Observer, Parallelism, Phase, Progress, Result, Route, Shard,
    Statistics, Strategy, Verify, lock,
};

/// The resident memory is looked up at most once in so many microseconds.
const MEMORY_INTERVAL: u64 = 2000;

/// Somewhere else to do the tasks of a job.
pub trait Remote: Send + Sync {
    /// Starts on a new job, forgetting the last, and tells how many tasks to keep under way.
    fn start(&self, job: Vec<u8>) -> Result<usize>;
    /// Asks for the answer to a task.
    fn submit(&self, task: u64) -> Result<()>;
    /// Waits a short while for one of the answers that were asked for.
    fn receive(&self) -> Result<Option<(u64, Option<Vec<u64>>)>>;
}

/// A count of work, in units of very roughly a nanosecond. It depends on the sizes of matrices and
/// sums alone: not on the time, the threads or the kernel.
pub type Work = u64;

/// Is told of work before that is done.
pub trait Meter: Sync {
    /// An error stops the computation.
    fn charge(&self, work: Work) -> Result<()>;
}

/// What the caller asks for.
#[derive(Clone, Default)]
pub struct Settings {
    /// The best of the CPU if absent.
    pub isa: Option<Isa>,
    /// Those of the current rayon pool if absent.
    pub threads: Option<usize>,
    /// The seed of all random choices.
    pub seed: u64,
    /// The level of verification.
    pub verify: Verify,
    /// Whether the level was asked for, and is not the default.
    pub is_level_chosen: bool,
    /// The route to take wherever it applies.
    pub route: Option<Route>,
    /// The strategy of F4 to keep to wherever it applies.
    pub strategy: Option<Strategy>,
    /// Whether the work and the critical path of each phase are measured.
    pub profile: bool,
    /// The time limit.
    pub timeout: Option<Duration>,
    /// When the time started to count, if before the run.
    pub started: Option<Instant>,
    /// The limit on the resident memory of the process, in bytes.
    pub max_memory: Option<u64>,
    /// Set to stop the computation.
    pub cancel: Option<Arc<AtomicBool>>,
    /// Receives progress.
    pub observer: Option<Observer>,
    /// Computes images elsewhere.
    pub remote: Option<Arc<dyn Remote>>,
    /// The part that this process takes of what a checkpoint lacks.
    pub shard: Option<Shard>,
    /// Primes that every stream starts with; for tests.
    pub scripted_primes: Vec<u64>,
    /// Primes that the streams of lifting start with, but not those of checks; for tests.
    pub scripted_lifting_primes: Vec<u64>,
}

/// One computation.
pub struct Run {
    settings: Settings,
    isa: Isa,
    /// Where images are saved.
    checkpoint: Option<Checkpoint>,
    start: Instant,
    next_memory_check: AtomicU64,
    halt: OnceLock<ErrorKind>,
    /// The error that halted the run, if no limit of the settings did.
    failure: OnceLock<Error>,
    latest: Mutex<Option<Progress>>,
    statistics: Mutex<Statistics>,
}

fn resident_memory() -> u64 {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64)
}

impl Run {
    /// Starts the clock.
    pub fn new(settings: Settings) -> Self {
        Self {
            isa: settings.isa.unwrap_or_else(Isa::best),
            start: settings.started.unwrap_or_else(Instant::now),
            settings,
            checkpoint: None,
            next_memory_check: AtomicU64::new(0),
            halt: OnceLock::new(),
            failure: OnceLock::new(),
            latest: Mutex::default(),
            statistics: Mutex::default(),
        }
    }

    /// Saves the work of this run in the checkpoint of the problem with this name.
    pub fn open_checkpoint(&mut self, directory: &Path, problem: u128) -> Result<()> {
        self.checkpoint = Some(Checkpoint::open(directory, problem, self.settings.observer.clone())?);
        Ok(())
    }

    /// The context that the settings describe.
    pub fn context(&self) -> Context<'_> {
        let threads = self.settings.threads.unwrap_or_else(rayon::current_num_threads);
        Context {
            run: self,
            threads,
            verify: self.settings.verify,
            is_level_chosen: self.settings.is_level_chosen,
            route: self.settings.route,
            recorded: true,
            is_saved: true,
            meter: None,
        }
    }

    /// The statistics so far, which start again from nothing.
    pub fn take_statistics(&self) -> Statistics {
        std::mem::take(&mut lock(&self.statistics))
    }

    /// If the run was stopped, the reason and how far it got; otherwise `error`.
    pub fn explain(&self, error: Error) -> Error {
        if let Some(failure) = self.failure.get() {
            return failure.clone();
        }
        let Some(&kind) = self.halt.get() else { return error };
        let cause = match kind {
            ErrorKind::Timeout => {
                format!("the time limit of {:?} was reached", self.settings.timeout.unwrap_or_default())
            }
            ErrorKind::Memory => {
                format!("the memory limit of {} MiB was reached", self.settings.max_memory.unwrap_or(0) >> 20)
            }
            _ => "interrupted".to_owned(),
        };
        let place = lock(&self.latest)
            .as_ref()
            .map_or("before the first matrix".to_owned(), |news| format!("at {news}"));
        let kept = if self.checkpoint.is_some() { "; the checkpoint is kept" } else { "" };
        Error::new(kind, format!("{cause} ({place}){kept}"))
    }

    fn reason_to_stop(&self) -> Option<ErrorKind> {
        let Settings { cancel, timeout, max_memory, .. } = &self.settings;
        if cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Some(ErrorKind::Cancelled);
        }
        let elapsed = (timeout.is_some() || max_memory.is_some()).then(|| self.start.elapsed())?;
        if timeout.is_some_and(|limit| elapsed >= limit) {
            return Some(ErrorKind::Timeout);
        }
        let (limit, now) = ((*max_memory)?, elapsed.as_micros() as u64);
        if now < self.next_memory_check.load(Ordering::Relaxed) {
            return None;
        }
        self.next_memory_check.store(now + MEMORY_INTERVAL, Ordering::Relaxed);
        (resident_memory() > limit).then_some(ErrorKind::Memory)
    }
}

impl Brake for Run {
    fn applied(&self) -> bool {
        self.halt.get().is_some()
            || self.reason_to_stop().map(|kind| self.halt.get_or_init(|| kind)).is_some()
    }
}

/// A run, as one part of it sees it.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    run: &'a Run,
    /// The threads that this part may use.
    pub threads: usize,
    /// The level that this part is to establish.
    pub verify: Verify,
    /// Whether that level was asked for, and is not the default.
    pub is_level_chosen: bool,
    /// The route that this part is to take if it applies.
    pub route: Option<Route>,
    /// Whether the times of phases count; not inside a phase that is being timed.
    recorded: bool,
    /// Whether this part uses the checkpoint.
    is_saved: bool,
    meter: Option<&'a dyn Meter>,
}

impl<'a> Context<'a> {
    /// The threads and the brake.
    pub fn workers(self) -> Workers<'a> {
        Workers { threads: self.threads, brake: self.run }
    }

    /// Fails if the run is to stop.
    pub fn check(self) -> Result<()> {
        Ok(self.workers().check()?)
    }

    /// Stops the run from a place that cannot return an error.
    pub fn halt(self, error: Error) {
        if self.run.halt.set(error.kind()).is_ok() {
            self.run.failure.get_or_init(|| error);
        }
    }

    /// Fails if `bytes` more would pass the memory limit, or could not be had at all.
    pub fn reserve(self, bytes: usize) -> Result<()> {
        if bytes < 1 << 24 {
            return Ok(());
        }
        if self
            .run
            .settings
            .max_memory
            .is_some_and(|limit| resident_memory().saturating_add(bytes as u64) > limit)
        {
            self.run.halt.get_or_init(|| ErrorKind::Memory);
        }
        self.check()?;
        let refused = |_| {
            Error::new(
                ErrorKind::Memory,
                format!("a step needs {} MiB of memory, which the system refuses", bytes >> 20),
            )
        };
        Vec::<u8>::new().try_reserve_exact(bytes).map_err(refused)
    }

    /// Announces counted work. It fails if the run is to stop, or if this part has lost a race.
    pub fn spend(self, work: usize) -> Result<()> {
        self.check()?;
        self.meter.map_or(Ok(()), |meter| meter.charge(work as Work))
    }

    /// The same context with its work charged to `meter`.
    pub fn metered(self, meter: &'a dyn Meter) -> Self {
        Self { meter: Some(meter), ..self }
    }

    /// Whether work is counted. It must then be announced in a sequence that threads do not decide.
    pub fn is_metered(self) -> bool {
        self.meter.is_some()
    }

    /// The same context with its work not counted.
    pub fn unmetered(self) -> Self {
        Self { meter: None, ..self }
    }

    /// The same context on one thread.
    pub fn serial(self) -> Self {
        Self { threads: 1, ..self }
    }

    /// The same context without the checkpoint, for work that is made of very many small runs.
    pub fn unsaved(self) -> Self {
        Self { is_saved: false, ..self }
    }

    /// The same context with another level of verification.
    pub fn verifying(self, verify: Verify) -> Self {
        Self { verify, is_level_chosen: true, ..self }
    }

    /// The instruction set.
    pub fn isa(self) -> Isa {
        self.run.isa
    }

    /// Arithmetic modulo `p`.
    pub fn arithmetic(self, p: u64) -> Arithmetic {
        Arithmetic::new(p, self.run.isa)
    }

    /// The random stream of the seed and `label`.
    pub fn random(self, label: u64) -> Random {
        Random::new(self.run.settings.seed).fork(label)
    }

    /// The random stream of the seed and a hash of the input. It is not known before the input is.
    pub fn random_for(self, hash: Digest) -> Random {
        hash.random(self.run.settings.seed)
    }

    /// Primes drawn from the seed and a hash of the problem.
    pub fn primes(self, hash: Digest) -> Primes {
        Primes::new(
            self.random_for(hash),
            self.run.isa.lifting_bits(),
            self.run.settings.scripted_primes.clone(),
        )
    }

    /// The primes at which a problem is learnt and replayed.
    pub fn lifting_primes(self, hash: Digest) -> Primes {
        let Settings { scripted_primes, scripted_lifting_primes, .. } = &self.run.settings;
        let scripted = [&scripted_primes[..], scripted_lifting_primes].concat();
        Primes::new(self.random_for(hash), self.run.isa.lifting_bits(), scripted)
    }

    /// The strategy of F4 that was asked for.
    pub fn strategy(self) -> Option<Strategy> {
        self.run.settings.strategy
    }

    /// Where work is saved.
    pub fn checkpoint(self) -> Option<&'a Checkpoint> {
        self.run.checkpoint.as_ref().filter(|_| self.is_saved)
    }

    /// The place of this process among those that share the checkpoint.
    pub fn shard(self) -> Option<Shard> {
        self.run.settings.shard.filter(|_| self.run.checkpoint.is_some())
    }

    /// Where jobs are sent.
    pub fn remote(self) -> Option<&'a dyn Remote> {
        self.run.settings.remote.as_deref()
    }

    /// Adds to the primes of the statistics.
    pub fn count_primes(self, count: usize) {
        lock(&self.run.statistics).primes += count;
    }

    /// Passes news on to the caller.
    pub fn report(self, news: Progress) {
        if let Some(observer) = &self.run.settings.observer {
            observer(&news);
        }
        match news {
            Progress::Warning(_) | Progress::Profiled { .. } => {}
            Progress::Route(route) => lock(&self.run.statistics).routes.push(route),
            Progress::Matrix(step) => lock(&self.run.statistics).matrices.push(step),
            _ => *lock(&self.run.latest) = Some(news),
        }
    }

    /// Runs `work`, and reports its profile if one was asked for. Phases inside it report their own.
    pub fn profiled<T>(self, phase: Phase, work: impl FnOnce() -> T) -> T {
        if !self.run.settings.profile {
            return work();
        }
        let (result, profile) = Profile::of(work);
        self.report(Progress::Profiled { phase, parallelism: Parallelism::measured(profile) });
        result
    }

    /// Runs `work` and adds its time to `phase`.
    pub fn timed<T>(self, phase: Phase, work: impl FnOnce(Self) -> T) -> T {
        if !self.recorded {
            return work(self);
        }
        if matches!(phase, Phase::Verification | Phase::OrderChange | Phase::Roots) {
            self.report(Progress::Phase(phase));
        }
        let total = |phases: &[(Phase, Duration)]| phases.iter().map(|entry| entry.1).sum::<Duration>();
        let (start, before) = (Instant::now(), total(&lock(&self.run.statistics).phases));
        let result = self.profiled(phase, || work(Self { recorded: false, ..self }));
        let phases = &mut lock(&self.run.statistics).phases;
        // A rival that ran meanwhile has recorded its own phases.
        let own = start.elapsed().saturating_sub(total(phases).saturating_sub(before));
        match phases.iter_mut().find(|entry| entry.0 == phase) {
            Some(entry) => entry.1 += own,
            None => phases.push((phase, own)),
        }
        result
    }
}
