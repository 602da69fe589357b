//! Choosing what a step treats, and which of that goes into the next matrices.

use std::time::Instant;

use escalier_base::{Context, Phase, Result, Strategy};

use super::F4;
use super::batches::{self, Batch, Multidegree};
use super::guide::{Guidance, Guide};
use super::reducers::Reducers;
use super::step::{Step, StepCounts};
use super::symbolic::{Macaulay, Request, preprocess, preprocess_each};

/// The counted work of a step apart from its matrix.
const STEP_WORK: usize = 20_000;
/// The matrices that are built at once for each thread, if a step has that many.
const BATCHES_PER_THREAD: usize = 4;
/// The same in all where work is counted, since the count must not depend on the threads.
const COUNTED_BATCHES: usize = 16;

impl F4<'_> {
    /// The pairs and the input of the least degree that has any.
    pub(super) fn select(&mut self) -> Result<Option<Step>> {
        self.probe()?;
        self.cx.timed(Phase::Pairs, |cx| {
            let step = match self.select_by_signature(cx)? {
                None => self.select_by_pairs(cx)?,
                signed => signed,
            };
            cx.spend(step.as_ref().map_or(0, |step| STEP_WORK + step.reducers.work()))?;
            Ok(step)
        })
    }

    fn select_by_pairs(&mut self, cx: Context) -> Result<Option<Step>> {
        let start = Instant::now();
        let missing = match self.guide.as_ref().map(Guide::guidance) {
            Some(Guidance::Complete) => return Ok(None),
            Some(Guidance::Missing { degree, count }) => {
                self.pairs.skip_to(degree);
                self.input.retain(|waiting| waiting.degree >= degree);
                Some(count)
            }
            None => None,
        };
        while let Some(degree) = self.least_degree() {
            let pairs = self.pairs.select(&self.store, degree, cx.workers())?;
            let mut input = Vec::new();
            while let Some(waiting) = self.input.pop_if(|waiting| waiting.degree == degree) {
                input.push(waiting.element);
            }
            if pairs.is_empty() && input.is_empty() {
                continue;
            }
            self.truncated = self.mode.most_degree.is_some_and(|most| degree > most);
            if self.truncated {
                break;
            }
            let tally = StepCounts::new(start, degree, pairs.len(), Strategy::Pairs);
            let classes = self.classes(Batch { pairs, input, ..Batch::default() })?;
            let (reducers, before) = (Reducers::new(&self.store, &self.pairs), self.store.size());
            return Ok(Some(Step {
                degree,
                classes,
                reducers,
                signatures: Vec::new(),
                first_targets: Vec::new(),
                is_sequence: false,
                missing,
                before,
                tally,
            }));
        }
        Ok(None)
    }

    /// The least degree of a pair or of a polynomial of the input that waits.
    fn least_degree(&self) -> Option<u64> {
        let input = self.input.last().map(|waiting| waiting.degree);
        self.pairs.degree().into_iter().chain(input).min()
    }

    /// The parts of a step that share no column, as far as the gradings of the input show.
    fn classes(&self, whole: Batch) -> Result<Vec<Batch>> {
        if whole.len() <= batches::FIRST_SIZE {
            return Ok(vec![whole]);
        }
        let find = || Multidegree::find(self.variables, self.supports, self.mode.weights);
        match self.multidegree.get_or_init(find) {
            Some(multidegree) => Ok(whole.classes(&self.store, multidegree, self.cx.workers())?),
            None => Ok(vec![whole]),
        }
    }

    /// The matrices of the next few classes.
    pub(super) fn preprocess(&mut self, step: &mut Step) -> Result<Vec<Macaulay>> {
        self.cx.timed(Phase::Preprocessing, |cx| {
            let side_by_side = match cx.threads {
                _ if cx.is_metered() => COUNTED_BATCHES,
                1 => 1,
                threads => BATCHES_PER_THREAD * threads,
            };
            let wave = self.batcher.wave(&mut step.classes, side_by_side);
            let reducers = step.reducers.leads(&self.pairs);
            let bound = self.signatures.as_ref().zip(step.signatures.last());
            let may_serve = |lead: &[u64], element| {
                bound.is_none_or(|(signatures, bound)| signatures.may_serve(element, lead, bound))
            };
            let request = Request {
                expected_columns: self.batcher.expected_columns(&wave),
                admits: bound.and(Some(&may_serve)),
                ..Request::default()
            };
            let requests: Vec<Request> = wave
                .iter()
                .map(|batch| Request {
                    pairs: &batch.pairs,
                    multiples: &batch.multiples,
                    whole: &batch.input,
                    ..request
                })
                .collect();
            let precedent = self.precedent.take();
            let matrices = match requests[..] {
                [only] => vec![preprocess(cx, &mut self.store, reducers, only, precedent)?],
                _ => preprocess_each(cx, &mut self.store, reducers, &requests)?,
            };
            let columns = matrices.iter().map(|macaulay| macaulay.matrix.columns).sum();
            self.batcher.record(wave.iter().map(Batch::len).sum(), columns);
            Ok(matrices)
        })
    }
}
