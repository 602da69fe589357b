//! The strategy that selects by signatures, in the phases of the one loop.
//!
//! A step takes the candidates of the least degree that no criterion covers. A pivot serves only for targets of
//! greater signature, so that each result keeps the signature of its target. The input of a degree comes after the
//! candidates, in an ordinary step. Once signatures stop paying, the basis is handed over to the critical pairs.

mod account;
mod basis;
mod multipliers;

use std::time::Instant;

use escalier_base::{Context, Result, Strategy};
use escalier_matrix::{Elimination, FiniteField, Path, PrimeField, Residues, Row, Sequence};
use escalier_rings::monomial::{self, MANY_VARIABLES, Power, Query};
use escalier_rings::{Order, Ring};

use super::batches::Batch;
use super::eliminate::reducing;
use super::forecast::Forecast;
use super::input::{Input, Waiting};
use super::reducers::Reducers;
use super::signature::Signature;
use super::step::{Step, StepCounts};
use super::store::{Size, Store};
use super::symbolic::Macaulay;
use super::{F4, Mode, Selection};
use account::Account;
use basis::SignedBasis;

/// The state of a run while it follows signatures.
pub(super) struct Signatures {
    basis: SignedBasis,
    field: PrimeField,
    account: Account,
    is_forced: bool,
    /// All of the input, by decreasing degree.
    input: Vec<Waiting>,
    /// Up to here no degree has fallen, and the elements are a basis for all lower degrees.
    settled: Stage,
    /// What the store held at the start.
    start: Stage,
}

/// The moment before the first step of a degree.
#[derive(Clone, Copy)]
struct Stage {
    degree: u64,
    size: Size,
}

impl Signatures {
    /// The start of a run with signatures, if they apply and are to be tried.
    pub fn new(
        cx: Context,
        ring: &Ring,
        field: FiniteField,
        store: &Store,
        input: Input,
        mode: Mode,
    ) -> Option<Self> {
        let FiniteField::Word(arithmetic) = field else { return None };
        let is_graded = matches!(ring.order, Order::Grevlex | Order::Grlex) && mode.weights.is_standard();
        let is_plain =
            (!mode.learn || mode.signs_trace) && mode.selection == Selection::Degree && mode.is_whole();
        let is_wanted = match cx.strategy() {
            Some(strategy) => strategy == Strategy::Signatures,
            None => account::is_promising(ring, input),
        };
        let start = Stage { degree: 0, size: store.size() };
        (is_graded && is_plain && is_wanted && ring.variables <= MANY_VARIABLES).then(|| Self {
            basis: SignedBasis::new(store),
            field: arithmetic.field,
            account: Account::default(),
            is_forced: cx.strategy().is_some(),
            input: input.waiting(mode),
            settled: start,
            start,
        })
    }

    /// Whether the multiple of `element` with the given lead may serve for a target of signature `bound`.
    pub fn may_serve(&self, element: u32, lead: &[u64], bound: &Signature) -> bool {
        self.basis.is_below(element, lead, bound)
    }

    /// Reduces the targets of a step, and leaves it the signatures of the results by increasing lead, and the first
    /// target that each pivot served for.
    pub fn eliminate(
        &mut self,
        cx: Context,
        step: &mut Step,
        macaulay: &Macaulay,
        panels: &[Residues],
    ) -> Result<Elimination> {
        let Macaulay { matrix, columns, pivot_elements, .. } = macaulay;
        cx.report(reducing(step.degree, matrix, 0));
        let first_target = |(pivot, &element): (&Row, &u32)| {
            let is_barred = |bound: &Signature| !self.may_serve(element, columns.get(pivot.lead), bound);
            if is_barred(&step.signatures[0]) { step.signatures.partition_point(is_barred) as u32 } else { 0 }
        };
        step.first_targets = matrix.pivots.iter().zip(pivot_elements).map(first_target).collect();
        let first_targets = &step.first_targets;
        let sequence = Sequence { matrix, first_targets, skipped: &[], panels, scalars: self.field };
        // In a field no lead divides zero.
        let reduced = sequence.reduce(cx.workers())?.unwrap_or_default();
        cx.spend(account::ADDITION_WORK * reduced.work)?;
        self.account.record_matrix(matrix, reduced.work);
        let mut results = Vec::new();
        for ((row, signature), source) in
            reduced.rows.into_iter().zip(std::mem::take(&mut step.signatures)).zip(0..)
        {
            match row {
                Some(row) => results.push((row, signature, source)),
                None => self.basis.add_syzygy(&signature),
            }
        }
        results.sort_by_key(|(row, ..)| row.lead);
        let (rows, sources);
        (rows, step.signatures, sources) = results.into_iter().collect();
        Ok(Elimination { rows, sources, path: Path::Sparse })
    }

    /// Takes in the elements that a step has stored. Those that came from the input are new generators.
    pub fn admit(&mut self, cx: Context, store: &Store, step: &mut Step) -> Result<()> {
        let (reducers, mut query) = (step.reducers.own(), Query::default());
        let (new, mut signatures) = (step.before.elements as u32..store.elements.len() as u32, Vec::new());
        cx.spend(account::COMPARISON_WORK * new.len() * (self.basis.elements().len() + new.len() / 2))?;
        for element in new {
            let lead = store.leads.get(element);
            let is_redundant = reducers.is_some_and(|leads| leads.index.first(&mut query, lead).is_some());
            self.account.record_element(is_redundant, monomial::degree(lead) < step.degree);
            let signature = step.signatures.pop();
            signatures
                .push(signature.unwrap_or_else(|| self.basis.new_generator(store.packed_lead(element))));
        }
        Ok(self.basis.add(store, signatures, cx.workers())?)
    }
}

impl F4<'_> {
    /// The next step with signatures. If there is none, the pairs have taken over, with or without work left.
    pub(super) fn select_by_signature(&mut self, cx: Context) -> Result<Option<Step>> {
        let (start, before) = (Instant::now(), self.store.size());
        let Some(signatures) = &mut self.signatures else { return Ok(None) };
        let reducers = signatures.basis.reducers(&self.store);
        loop {
            let waiting = self.input.last().map(|waiting| waiting.degree);
            let Some(degree) = signatures.basis.degree().into_iter().chain(waiting).min() else {
                if self.mode.learn && !signatures.is_forced && !signatures.account.is_worth_tracing() {
                    return self.hand_over(cx).map(|()| None);
                }
                let basis = minimal(&self.store, signatures.basis.elements());
                self.pairs.settle(&self.store, basis);
                (self.signatures, self.escort, self.is_signed) = (None, None, true);
                return Ok(None);
            };
            if !signatures.account.has_fallen() && degree > signatures.settled.degree {
                signatures.settled = Stage { degree, size: before };
            }
            // A new signature is at most the product of two monomials of this degree.
            if !(self.store.layout.holds_degree(2 * degree)
                && (signatures.is_forced || signatures.account.pays()))
            {
                return self.hand_over(cx).map(|()| None);
            }
            let candidates = signatures.basis.select(&reducers, degree, cx.workers())?;
            let mut batch = Batch::default();
            for candidate in &candidates {
                batch.multiples.push((signatures.basis.lead_of(&self.store, candidate), candidate.element));
            }
            while candidates.is_empty()
                && let Some(waiting) = self.input.pop_if(|waiting| waiting.degree == degree)
            {
                batch.input.push(waiting.element);
            }
            if batch.len() > 0 {
                return Ok(Some(Step {
                    degree,
                    tally: StepCounts::new(start, degree, candidates.len(), Strategy::Signatures),
                    signatures: candidates.into_iter().map(|candidate| candidate.signature).collect(),
                    first_targets: Vec::new(),
                    is_sequence: batch.input.is_empty(),
                    classes: vec![batch],
                    reducers: Reducers::of(reducers),
                    missing: None,
                    before,
                }));
            }
        }
    }

    /// Goes on with critical pairs, from the last degree that signatures have completed without a fall.
    fn hand_over(&mut self, cx: Context) -> Result<()> {
        let Some(Signatures { account, is_forced, input, settled, start, .. }) = self.signatures.take()
        else {
            return Ok(());
        };
        // A trace follows one strategy: rows that are reduced in sequence would slow all its replays.
        let is_kept = !self.mode.learn && (is_forced || account.is_worth_keeping());
        let Stage { degree, size } = if is_kept { settled } else { start };
        self.steps.clear();
        self.degree_fell &= is_kept;
        self.store.truncate(size);
        self.values.truncate(size.panels);
        let found = minimal(&self.store, start.size.elements as u32..size.elements as u32);
        // Pairs take elements that follow one another.
        self.store.by_preference(&found).into_iter().for_each(|element| self.store.repeat(element));
        self.pairs.update(
            &self.store,
            size.elements as u32..self.store.elements.len() as u32,
            cx.workers(),
        )?;
        self.pairs.skip_to(degree);
        self.input = input.into_iter().filter(|waiting| waiting.degree >= degree).collect();
        self.has_stale_tails = !found.is_empty();
        self.precedent = None;
        self.forecast = Forecast::default();
        Ok(())
    }
}

/// Those of some elements whose leads are the minimal generators of the ideal of all.
fn minimal(store: &Store, elements: std::ops::Range<u32>) -> Vec<u32> {
    let leads: Vec<&[Power]> = elements.clone().map(|element| store.leads.get(element)).collect();
    monomial::minimal(&leads).into_iter().map(|place| elements.start + place as u32).collect()
}
