//! What the phases of a computation would make of more cores.

use std::time::Duration;

use escalier_matrix::{MODEL_CORES, Profile};

/// The processor time of a phase, and how much of it can run side by side.
///
/// Work is cut for the threads that the run has, so a run on more threads than there are cores tells
/// more about a larger machine. The times on more cores are a model: they leave out memory bandwidth.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Parallelism {
    /// The time of all threads together, without their waiting.
    pub work: Duration,
    /// The longest sequence of parts that must follow one another.
    pub critical_path: Duration,
    /// The modelled time on 16 cores.
    pub on_16_cores: Duration,
    /// The modelled time on 64 cores.
    pub on_64_cores: Duration,
}

impl Parallelism {
    pub(crate) fn measured(profile: Profile) -> Self {
        const { assert!(MODEL_CORES[0] == 16 && MODEL_CORES[1] == 64) };
        let [on_16_cores, on_64_cores] = profile.on_cores;
        Self { work: profile.work, critical_path: profile.path, on_16_cores, on_64_cores }
    }
}

/// One phase after the other.
impl std::ops::AddAssign for Parallelism {
    fn add_assign(&mut self, next: Self) {
        self.work += next.work;
        self.critical_path += next.critical_path;
        self.on_16_cores += next.on_16_cores;
        self.on_64_cores += next.on_64_cores;
    }
}
