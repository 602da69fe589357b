//! The replay of a trace as a job for another process.

use std::borrow::Cow;

use dashu_int::IBig;
use escalier_base::job::{Job, arithmetic_of, pack};
use escalier_base::{Context, Result};
use escalier_crt::Reducer;
use escalier_rings::Polynomial;
use serde::{Deserialize, Serialize};

use super::{Extent, Trace};

/// The replay of a trace, at each prime that is given as a task.
#[derive(Serialize, Deserialize)]
pub struct ReplayJob<T = Trace> {
    #[serde(with = "crate::wire::integers")]
    numerators: Cow<'static, [IBig]>,
    trace: T,
    /// Whether the answer is the result, or the polynomials on the way to it.
    gives_result: bool,
}

impl ReplayJob {
    /// Its name among jobs.
    pub const KIND: &str = "replay";

    fn pack(generators: &[&Polynomial], trace: &Trace, gives_result: bool) -> Option<Vec<u8>> {
        let numerators = generators.iter().flat_map(|f| f.numerators()).cloned().collect();
        pack(Self::KIND, &ReplayJob { numerators, trace, gives_result })
    }

    pub(crate) fn of_result(generators: &[&Polynomial], trace: &Trace) -> Option<Vec<u8>> {
        Self::pack(generators, trace, true)
    }

    pub(crate) fn of_intermediates(generators: &[&Polynomial], trace: &Trace) -> Option<Vec<u8>> {
        Self::pack(generators, trace, false)
    }
}

impl Job for ReplayJob {
    fn run(&self, cx: Context, task: u64) -> Result<Option<Vec<u64>>> {
        let arithmetic = arithmetic_of(cx, task)?;
        let mut reducer = Reducer::new(arithmetic.field);
        let input: Vec<u64> = self.numerators.iter().map(|numerator| reducer.integer(numerator)).collect();
        let extent = if self.gives_result { Extent::Result } else { Extent::Intermediates };
        let replayed = self.trace.replay_in(cx, arithmetic.into(), &input, extent)?.fitting();
        Ok(replayed.map(|own| if self.gives_result { own.result } else { own.intermediates }.to_vec()))
    }
}
