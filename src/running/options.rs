//! How a computation runs.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use escalier_base::{Context, Digest, Run, Settings, Shard};
use escalier_matrix::Isa;

use crate::{
    Certainty, Error, ErrorKind, Phase, Progress, Result, Route, Statistics, Strategy, Verified, Verify,
};

/// The most threads of one computation.
const MOST_THREADS: usize = 4096;
/// The most shards of one computation.
pub(crate) const MOST_SHARDS: usize = 1 << 20;

/// The instructions that do the arithmetic. The result does not depend on them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// The fastest that this CPU has.
    #[default]
    Auto,
    /// Portable code.
    Scalar,
    /// AVX2, on x86-64.
    Avx2,
    /// AVX-512, on x86-64; with IFMA and VNNI where the CPU has them.
    Avx512,
    /// NEON, on 64-bit ARM.
    Neon,
}

const KERNELS: [(Kernel, &str); 5] = [
    (Kernel::Auto, "auto"),
    (Kernel::Scalar, "scalar"),
    (Kernel::Avx2, "avx2"),
    (Kernel::Avx512, "avx512"),
    (Kernel::Neon, "neon"),
];

impl Kernel {
    fn isa(self) -> Result<Isa> {
        let fits = |isa: &Isa| self == Self::Auto || isa.name().starts_with(&self.to_string());
        Isa::available().into_iter().rfind(fits).ok_or_else(|| {
            let names: Vec<&str> =
                Isa::available().into_iter().map(Isa::name).filter(|name| !name.contains('-')).collect();
            Error::input(format!("this CPU cannot run the kernel `{self}`; it has {}", names.join(", ")))
        })
    }

    /// The name of the code that this choice runs here, such as `avx512-ifma`, or an error if this
    /// CPU cannot run it.
    pub fn resolve(self) -> Result<&'static str> {
        self.isa().map(Isa::name)
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(KERNELS.iter().find(|(kernel, _)| kernel == self).map_or("", |(_, name)| name))
    }
}

impl std::str::FromStr for Kernel {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let unknown =
            || Error::input(format!("unknown kernel `{text}`: use auto, scalar, avx2, avx512 or neon"));
        KERNELS.iter().find(|(_, name)| *name == text).map(|&(kernel, _)| kernel).ok_or_else(unknown)
    }
}

/// Threads, verification, limits, cancellation and progress.
///
/// ```
/// use std::time::Duration;
/// use escalier::{ErrorKind, Ideal, Options};
///
/// let options = Options::new().threads(1).timeout(Duration::from_millis(20));
/// let error = Ideal::family("cyclic-11", 32003, 0)?.groebner(&options).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Timeout);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
#[non_exhaustive]
pub struct Options {
    pub(crate) settings: Settings,
    kernel: Kernel,
    checkpoint: Option<PathBuf>,
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Settings { threads, seed, verify, .. } = &self.settings;
        f.debug_struct("Options")
            .field("verify", verify)
            .field("threads", threads)
            .field("seed", seed)
            .finish_non_exhaustive()
    }
}

impl Options {
    /// Exact verification, all threads of the current rayon pool, and no limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// How far to verify results. Over a field with parameters the default is [`Verify::Modular`].
    pub fn verify(mut self, level: Verify) -> Self {
        self.settings.is_level_chosen = true;
        self.settings.verify = level;
        self
    }

    /// The number of threads, from 1 to 4096.
    ///
    /// Work runs on the current rayon pool, so calling from inside `ThreadPool::install` uses that
    /// pool. With one thread rayon is never entered; with more than the pool has, the call makes a
    /// pool of its own.
    pub fn threads(mut self, count: usize) -> Self {
        self.settings.threads = Some(count);
        self
    }

    /// The instructions that do the arithmetic.
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Keeps F4 to one strategy wherever that applies; for tests.
    #[doc(hidden)]
    pub fn strategy(mut self, strategy: Strategy) -> Self {
        self.settings.strategy = Some(strategy);
        self
    }

    /// Takes this route wherever it applies, in place of the one that would be chosen. The result
    /// does not depend on it; [`Statistics::routes`] tells which were taken.
    pub fn route(mut self, route: Route) -> Self {
        self.settings.route = Some(route);
        self
    }

    /// The seed of all random choices, 0 by default. The result does not depend on it.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// Ends each call that takes longer with [`ErrorKind::Timeout`].
    pub fn timeout(mut self, limit: Duration) -> Self {
        self.settings.timeout = Some(limit);
        self.settings.started = None;
        self
    }

    /// Like [`Options::timeout`], with the time of all calls counted from `start`.
    pub fn timeout_from(mut self, start: Instant, limit: Duration) -> Self {
        self.settings.timeout = Some(limit);
        self.settings.started = Some(start);
        self
    }

    /// Ends a call with [`ErrorKind::Memory`] once the resident memory of the whole process passes `bytes`.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.settings.max_memory = Some(bytes);
        self
    }

    /// Ends a call with [`ErrorKind::Cancelled`] once `flag` is set.
    pub fn cancel(mut self, flag: Arc<AtomicBool>) -> Self {
        self.settings.cancel = Some(flag);
        self
    }

    /// Receives progress and warnings, from any thread of the computation.
    pub fn progress(mut self, callback: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        self.settings.observer = Some(Arc::new(callback));
        self
    }

    /// Whether to measure the work and the critical path of each phase, which costs a little time. They
    /// arrive as [`Progress::Profiled`].
    pub fn profile(mut self, wanted: bool) -> Self {
        self.settings.profile = wanted;
        self
    }

    /// The methods of [`Ideal`](crate::Ideal) save their work in this directory and resume from it: images
    /// modulo primes over Q, and the steps of F4 over GF(p). A directory from another ideal or order is refused.
    pub fn checkpoint(self, directory: impl Into<PathBuf>) -> Self {
        Self { checkpoint: Some(directory.into()), ..self }
    }

    /// Makes a computation over Q shard `index` of `count`, counted from 0 or from 1. All shards need the same
    /// [checkpoint](Options::checkpoint), seed and kind of CPU. Each goes as far as the checkpoint allows, saves
    /// its part of the next stage, be that primes or an exact check, and fails with [`ErrorKind::Unfinished`].
    /// Once no stage is left, it gives the result.
    pub fn shard(mut self, index: usize, count: usize) -> Self {
        self.settings.shard = Some(Shard::new(index, count));
        self
    }

    /// Runs `work`. With the hash of a problem, the checkpoint is used.
    pub(crate) fn run_as<T: Send>(
        &self,
        problem: Option<&dyn Fn() -> Digest>,
        work: impl FnOnce(Context) -> Result<T> + Send,
    ) -> Result<(T, Statistics)> {
        if let Some(Shard { index, count, .. }) = self.settings.shard {
            if count == 0 || index > count || count > MOST_SHARDS {
                return Err(Error::input(format!("there is no shard {index} of {count}")));
            } else if self.checkpoint.is_none() {
                return Err(Error::input("a shard needs a checkpoint directory"));
            }
        }
        let mut run = Run::new(Settings { isa: Some(self.kernel.isa()?), ..self.settings.clone() });
        if let Some((directory, problem)) = self.checkpoint.as_ref().zip(problem) {
            run.open_checkpoint(directory, problem().name)?;
        }
        let start = || {
            run.context().check().and_then(|()| run.context().profiled(Phase::Other, || work(run.context())))
        };
        let result = match self.settings.threads {
            Some(count) if count == 0 || count > MOST_THREADS => {
                Err(Error::input(format!("the number of threads must be from 1 to {MOST_THREADS}")))
            }
            Some(count) if count > 1 && count > rayon::current_num_threads() => {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
                pool.map_err(|error| {
                    Error::new(ErrorKind::Limit, format!("cannot start {count} threads: {error}"))
                })?
                .install(start)
            }
            _ => start(),
        };
        result.map(|value| (value, run.take_statistics())).map_err(|error| run.explain(error))
    }

    /// Runs `work` without a checkpoint.
    pub(crate) fn run<T: Send>(&self, work: impl FnOnce(Context) -> Result<T> + Send) -> Result<T> {
        self.run_as(None, work).map(|(value, _)| value)
    }

    /// Runs `work`, which tells how certain its result is, without a checkpoint.
    pub(crate) fn verified<T: Send>(
        &self,
        work: impl FnOnce(Context) -> Result<(T, Certainty)> + Send,
    ) -> Result<Verified<T>> {
        self.run_as(None, work).map(Verified::new)
    }
}
