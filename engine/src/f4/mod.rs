//! Faugère's F4 over a finite field. `F4::complete` is the loop: select, preprocess, eliminate, insert, update.

mod batches;
mod eliminate;
mod escort;
mod finish;
mod forecast;
mod guide;
mod input;
mod insert;
mod interreduce;
mod journal;
mod mode;
mod normal_form;
mod pairs;
mod probe;
mod reducers;
mod saved;
mod select;
mod signature;
mod signatures;
mod step;
mod store;
mod symbolic;
mod trace;
mod update;

use std::sync::OnceLock;

use escalier_matrix::{AnyEliminator, Arithmetic, FiniteField, Random, Residues};

pub use escort::Escorted;
pub use input::Input;
pub use mode::{Mode, Outcome, Selection};
pub use normal_form::{Reduction, Row, critical_pairs};
pub(crate) use store::{BasisElement, Loader};
pub use trace::Trace;
pub use trace::job::ReplayJob;
pub(crate) use trace::{Extent, Goals, Replayed};

use escalier_base::{AtPrime, Context, Phase, Result, Verify};
use escalier_rings::{Coefficients, Polynomial, Ring, Support};

use batches::{Batcher, Multidegree};
use escort::Escort;
use forecast::Forecast;
use guide::{Guidance, Guide};
use input::Waiting;
use journal::Journal;
use pairs::Pairs;
use signatures::Signatures;
use store::Store;
use symbolic::Precedent;
use trace::Recorded;

struct F4<'a> {
    cx: Context<'a>,
    mode: Mode<'a>,
    variables: usize,
    /// Whether the order compares the degrees of the run first.
    is_graded: bool,
    supports: &'a [&'a Support],
    field: FiniteField<'a>,
    eliminator: AnyEliminator<'a>,
    random: Option<Random>,
    store: Store,
    values: Vec<Residues>,
    pairs: Pairs,
    /// While this is present, it selects in place of the pairs.
    signatures: Option<Signatures>,
    /// By decreasing degree.
    input: Vec<Waiting>,
    guide: Option<Guide<'a>>,
    forecast: Forecast,
    /// The gradings of the input, once a step is large enough to be cut by them.
    multidegree: OnceLock<Option<Multidegree>>,
    batcher: Batcher,
    /// The last matrix, if the next can start from it.
    precedent: Option<Precedent>,
    /// The entries of all matrices since panels were last freed.
    entries_since_release: usize,
    degree_fell: bool,
    /// Whether a lead may divide a term of an older tail, in a run that gains from reducing those.
    has_stale_tails: bool,
    truncated: bool,
    steps: Vec<Recorded>,
    /// Whether signatures were followed to the end.
    is_signed: bool,
    /// It waits while signatures are followed.
    escort: Option<Escort>,
    /// Where the steps are saved, if the run is over GF(p) and has a checkpoint.
    journal: Option<Journal<'a>>,
}

impl F4<'_> {
    /// Runs until nothing is left to treat.
    fn complete(&mut self) -> Result<()> {
        self.resume()?;
        while let Some(mut step) = self.select()? {
            while step.is_open() {
                let matrices = self.preprocess(&mut step)?;
                let echelons = self.eliminate(&mut step, &matrices)?;
                self.insert(&step, matrices, echelons)?;
            }
            self.update(step)?;
            self.refresh_tails()?;
        }
        self.journal.as_mut().map_or(Ok(()), Journal::flush)
    }
}

/// The reduced basis of `input`. The prime is unlucky if a leading coefficient is zero, or if the leads
/// fall short of a known Hilbert series.
pub fn run(
    cx: Context,
    ring: &Ring,
    arithmetic: Arithmetic,
    input: Input,
    mode: Mode,
) -> Result<AtPrime<Outcome>> {
    let role = if ring.field.is_finite() { Role::Answer } else { Role::Image };
    let AtPrime::Fits(outcome) = run_over(cx, ring, arithmetic.into(), role, input, mode)? else {
        return Ok(AtPrime::Unlucky);
    };
    let Outcome { basis, degree_fell, truncated, trace, escorted } = outcome;
    let modular = |Polynomial { support, coefficients }| Polynomial {
        support,
        coefficients: Coefficients::Modular(coefficients),
    };
    Ok(AtPrime::Fits(Outcome {
        basis: basis.into_iter().map(modular).collect(),
        degree_fell,
        truncated,
        trace,
        escorted,
    }))
}

/// What the result of a run is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The answer. The run is saved in a checkpoint, and for a proof it uses no random combinations.
    Answer,
    /// The image of an answer, which will be checked.
    Image,
}

/// Like [`run`] over any finite field, whatever that of `ring` is.
pub fn run_over(
    cx: Context,
    ring: &Ring,
    field: FiniteField,
    role: Role,
    input: Input,
    mode: Mode,
) -> Result<AtPrime<Outcome<Residues>>> {
    let (store, loader) = Store::load(ring, input.supports, &[])?;
    let Some(values) = loader.fill(field, input.residues) else { return Ok(AtPrime::Unlucky) };
    let deterministic = cx.verify == Verify::Proof && role == Role::Answer;
    let checkpoint = cx.checkpoint().filter(|_| role == Role::Answer && !mode.learn);
    let escort =
        mode.escort.filter(|_| mode.learn && mode.is_whole()).and_then(|Escorted { primes, residues }| {
            let (bundle, panels) = loader.fill_bundle(cx, primes, residues)?;
            Some(Escort::new(bundle, panels, cx.random_for(input.hash()).fork(primes[0])))
        });
    let mut f4 = F4 {
        cx,
        mode,
        field,
        eliminator: field.eliminator(cx.workers()),
        random: (!deterministic).then(|| cx.random_for(input.hash()).fork(field.label())),
        // Saved steps do not hold signatures, and signatures do not know modules.
        signatures: Signatures::new(cx, ring, field, &store, input, mode)
            .filter(|_| checkpoint.is_none() && ring.positions == 0),
        store,
        values,
        pairs: Pairs::new(ring, mode.weights, mode.series.is_some()),
        input: input.waiting(mode),
        guide: mode.series.map(|series| Guide::new(series, mode.weights)),
        forecast: Forecast::default(),
        multidegree: OnceLock::new(),
        batcher: Batcher::default(),
        precedent: None,
        is_graded: mode.weights.grade(&ring.order),
        variables: ring.variables,
        supports: input.supports,
        entries_since_release: 0,
        degree_fell: false,
        has_stale_tails: false,
        truncated: false,
        steps: Vec::new(),
        is_signed: false,
        escort,
        journal: checkpoint
            .map(|checkpoint| Journal::new(checkpoint, ring, input.name_over(field), mode, deterministic)),
    };
    if mode.known > 0 {
        f4.pairs.adopt(&f4.store, 0..mode.known as u32);
    }
    f4.complete()?;
    if f4.guide.as_ref().is_some_and(|guide| matches!(guide.guidance(), Guidance::Missing { .. })) {
        return Ok(AtPrime::Unlucky);
    }
    let (basis, outputs) = cx.timed(Phase::Interreduction, |_| f4.finish())?;
    let trace = mode.learn.then(|| Trace::new(loader, f4.steps, outputs, f4.is_signed));
    let escorted = trace.as_ref().zip(f4.escort).and_then(|(trace, escort)| {
        trace.read_bundle(escort.bundle, &escort.panels, Extent::Result).fitting()
    });
    let escorted = escorted.into_iter().flatten().map(|replayed| replayed.result).collect();
    Ok(AtPrime::Fits(Outcome {
        basis,
        degree_fell: f4.degree_fell,
        truncated: f4.truncated,
        trace,
        escorted,
    }))
}
