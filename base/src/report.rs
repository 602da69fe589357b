//! What a computation tells its caller: progress and statistics.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::{Parallelism, Route};

/// Receives progress.
pub type Observer = Arc<dyn Fn(&Progress) + Send + Sync>;

/// How F4 chooses what to reduce. The result does not depend on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// The critical pairs of the least degree.
    Pairs,
    /// Signatures, which tell most reductions to zero beforehand.
    Signatures,
}

impl std::str::FromStr for Strategy {
    type Err = crate::Error;

    fn from_str(text: &str) -> crate::Result<Self> {
        let found = [Self::Pairs, Self::Signatures].into_iter().find(|strategy| strategy.to_string() == text);
        found
            .ok_or_else(|| crate::Error::input(format!("unknown strategy `{text}`: use pairs or signatures")))
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Pairs => "pairs",
            Self::Signatures => "signatures",
        })
    }
}

/// One step of F4.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MatrixStatistics {
    /// The degree of the step.
    pub degree: u64,
    /// The critical pairs in it.
    pub pairs: usize,
    /// The rows of the Macaulay matrix.
    pub rows: usize,
    /// Its columns.
    pub columns: usize,
    /// Its stored entries.
    pub entries: usize,
    /// The new basis elements.
    pub rank: usize,
    /// Whether the rows were reduced one at a time rather than in blocks.
    pub sparse: bool,
    /// What chose the rows. With signatures, `pairs` counts the multiples that were reduced.
    pub strategy: Strategy,
    /// The time of the whole step.
    pub time: Duration,
}

impl MatrixStatistics {
    /// A step of which nothing is counted yet.
    #[doc(hidden)]
    pub fn empty(degree: u64, strategy: Strategy) -> Self {
        let (sparse, time) = (false, Duration::ZERO);
        Self { degree, pairs: 0, rows: 0, columns: 0, entries: 0, rank: 0, sparse, strategy, time }
    }

    /// The share of the matrix that is stored, from 0 to 1.
    pub fn density(&self) -> f64 {
        self.entries as f64 / (self.rows as f64 * self.columns as f64).max(1.0)
    }
}

/// A part of a computation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Updating and selecting critical pairs.
    Pairs,
    /// Symbolic preprocessing.
    Preprocessing,
    /// Reducing Macaulay matrices.
    Elimination,
    /// Storing new basis elements.
    Storing,
    /// The final inter-reduction.
    Interreduction,
    /// Computing images modulo further primes.
    Replay,
    /// Chinese remaindering and rational reconstruction.
    Lifting,
    /// Checking the result.
    Verification,
    /// Changing the monomial order modulo one prime.
    OrderChange,
    /// Finding and enclosing roots.
    Roots,
    /// Finding rational functions of parameters from their values, the replays for those included.
    Interpolation,
    /// Reading the input. Like the next two, it appears only in [`Progress::Profiled`].
    Reading,
    /// Writing the result.
    Writing,
    /// What belongs to no other phase.
    Other,
    /// Factoring polynomials.
    Factors,
    /// Splitting an ideal into components, the bases for that included.
    Components,
    /// Going through the pieces of a real solution set.
    RealPoints,
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Pairs => "pairs",
            Self::Preprocessing => "preprocessing",
            Self::Elimination => "elimination",
            Self::Storing => "storing",
            Self::Interreduction => "inter-reduction",
            Self::Replay => "replay",
            Self::Lifting => "lifting",
            Self::Verification => "verification",
            Self::OrderChange => "change of order",
            Self::Roots => "roots",
            Self::Interpolation => "interpolation",
            Self::Reading => "reading",
            Self::Writing => "writing",
            Self::Other => "other",
            Self::Factors => "factors",
            Self::Components => "components",
            Self::RealPoints => "real points",
        })
    }
}

/// Where the time of a computation went.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// The steps of F4, replays excepted.
    pub matrices: Vec<MatrixStatistics>,
    /// The time of each phase that ran, in the order of their first appearance.
    pub phases: Vec<(Phase, Duration)>,
    /// The images modulo primes that were computed or loaded for lifting.
    pub primes: usize,
    /// The route of each basis or answer, in the sequence in which they were found.
    pub routes: Vec<Route>,
}

/// News from a running computation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Progress {
    /// A Macaulay matrix is being reduced.
    #[non_exhaustive]
    Reducing {
        /// The degree of the step.
        degree: u64,
        /// The rows of the matrix.
        rows: usize,
        /// Its columns.
        columns: usize,
        /// The new rows that it has given so far.
        rank: usize,
    },
    /// A run over GF(p) has taken up what its checkpoint held.
    #[non_exhaustive]
    Resumed {
        /// The steps of F4 that need not be done again.
        steps: usize,
    },
    /// A step of F4 has ended.
    Matrix(MatrixStatistics),
    /// A phase other than those of F4 has begun.
    Phase(Phase),
    /// More primes have been used.
    #[non_exhaustive]
    Lifting {
        /// The primes so far.
        primes: usize,
        /// The polynomials that are lifted.
        lifted: usize,
        /// All polynomials.
        total: usize,
    },
    /// The exact check has advanced.
    #[non_exhaustive]
    Verifying {
        /// The rows that are known to reduce to zero.
        done: usize,
        /// All rows.
        total: usize,
        /// An estimate of the time that is left.
        remaining: Option<Duration>,
    },
    /// Something was wrong and has been worked around.
    Warning(String),
    /// A basis or an answer has been found by this route.
    Route(Route),
    /// A division goes on.
    #[non_exhaustive]
    Dividing {
        /// The terms that are left of the dividend.
        terms: usize,
    },
    /// A completion of binomials goes on.
    #[non_exhaustive]
    Completing {
        /// The binomials so far.
        binomials: usize,
        /// The pairs that wait.
        pairs: usize,
    },
    /// The walk through a Gröbner fan goes on.
    #[non_exhaustive]
    Walking {
        /// The cones that have been found.
        cones: usize,
        /// Those of them whose neighbours are still unknown.
        waiting: usize,
    },
    /// The search for the roots of a polynomial goes on.
    #[non_exhaustive]
    Isolating {
        /// The roots that have been told apart from all others.
        found: usize,
    },
    /// A phase that knows the amount of its work has advanced.
    #[non_exhaustive]
    Advanced {
        /// The phase.
        phase: Phase,
        /// The items that are done.
        done: usize,
        /// All items.
        total: usize,
    },
    /// A stretch of a phase has ended, in a run that was asked for a profile. The stretches add up.
    #[non_exhaustive]
    Profiled {
        /// The phase.
        phase: Phase,
        /// Its work and its critical path.
        parallelism: Parallelism,
    },
}

#[doc(hidden)]
impl Progress {
    pub fn reducing(degree: u64, rows: usize, columns: usize, rank: usize) -> Self {
        Self::Reducing { degree, rows, columns, rank }
    }

    pub fn resumed(steps: usize) -> Self {
        Self::Resumed { steps }
    }

    pub fn lifting(primes: usize, lifted: usize, total: usize) -> Self {
        Self::Lifting { primes, lifted, total }
    }

    pub fn verifying(done: usize, total: usize, remaining: Option<Duration>) -> Self {
        Self::Verifying { done, total, remaining }
    }

    pub fn dividing(terms: usize) -> Self {
        Self::Dividing { terms }
    }

    pub fn completing(binomials: usize, pairs: usize) -> Self {
        Self::Completing { binomials, pairs }
    }

    pub fn walking(cones: usize, waiting: usize) -> Self {
        Self::Walking { cones, waiting }
    }

    pub fn isolating(found: usize) -> Self {
        Self::Isolating { found }
    }

    pub fn advanced(phase: Phase, done: usize, total: usize) -> Self {
        Self::Advanced { phase, done, total }
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reducing { degree, rows, columns, rank } => {
                write!(f, "degree {degree}, reducing a {rows} x {columns} matrix")?;
                if *rank > 0 { write!(f, ", rank {rank} so far") } else { Ok(()) }
            }
            Self::Resumed { steps } => write!(f, "step {steps}, taken from the checkpoint"),
            Self::Matrix(step) => write!(f, "degree {}, {} new polynomials", step.degree, step.rank),
            Self::Lifting { primes, lifted, total } => {
                write!(f, "{primes} primes, {lifted} of {total} polynomials lifted")
            }
            Self::Verifying { done, total, remaining } => {
                write!(f, "exact check, {done} of {total} rows")?;
                remaining.map_or(Ok(()), |time| write!(f, ", about {:.0} s left", time.as_secs_f64()))
            }
            Self::Phase(phase) => write!(f, "the phase of {phase}"),
            Self::Route(route) => write!(f, "the end of the route {route}"),
            Self::Warning(text) => f.write_str(text),
            Self::Dividing { terms } => write!(f, "division, {terms} terms left"),
            Self::Completing { binomials, pairs } => write!(f, "{binomials} binomials, {pairs} pairs to go"),
            Self::Walking { cones, waiting } => write!(f, "{cones} cones, {waiting} of them to explore"),
            Self::Isolating { found } => write!(f, "roots, {found} isolated"),
            Self::Profiled { phase, .. } => write!(f, "the end of the phase of {phase}"),
            Self::Advanced { phase, done, total } => write!(f, "{phase}, {done} of {total}"),
        }
    }
}
