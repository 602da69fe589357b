//! A computation over one finite field, recorded so that other coefficients can follow it in any finite field.
//!
//! A program is a chain of stages. Each takes the digits of all coefficients of a list of polynomials, one after
//! the other, and gives those of the next list.

use escalier_base::{AtPrime, Context, Result, fitting};
use escalier_engine::f4::{self, Mode, Reduction, Role};
use escalier_matrix::{Arithmetic, FiniteField, SparseRow};
use escalier_rings::polynomial::supports;
use escalier_rings::{Packing, Polynomial, Ring, Support};

/// Polynomials over a finite field.
pub(crate) type Images = Result<AtPrime<Vec<Polynomial>>>;

/// A polynomial whose coefficients are positions in the list of all coefficients.
type Indexed = Polynomial<Vec<u32>>;

/// Gives the next digits for the present ones, and for those of the targets.
type Stage<'a> = Box<dyn Fn(Context, &Packing, Vec<u64>, &[u64]) -> Result<AtPrime<Vec<u64>>> + Sync + 'a>;

/// Makes a job for a worker, whose answers are images on the given supports.
type Export<'a> = Box<dyn Fn(&[Support]) -> Option<Vec<u8>> + Sync + 'a>;

/// What the last run of F4 in a program has met.
#[derive(Clone, Copy, Default)]
pub(crate) struct Course {
    /// Whether a step gave a polynomial below its own degree.
    pub degree_fell: bool,
    /// Whether the run stopped at its highest degree with something left.
    pub truncated: bool,
}

pub(super) struct Program<'a> {
    /// The terms of the input, which the targets follow.
    input_terms: usize,
    stages: Vec<Stage<'a>>,
    pub course: Course,
    /// Present if the program can travel.
    pub export: Option<Export<'a>>,
}

impl Program<'_> {
    /// The digits of the result, for those of the input and the targets.
    pub fn replay(&self, cx: Context, packing: &Packing, mut digits: Vec<u64>) -> Result<AtPrime<Vec<u64>>> {
        let targets = digits.split_off(self.input_terms * packing.field().spacing().digits);
        for stage in &self.stages {
            digits = fitting!(stage(cx, packing, digits, &targets)?);
        }
        Ok(AtPrime::Fits(digits))
    }
}

/// What a computation over a finite field is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// The field is the one that was asked for.
    Answer,
    /// Its result is an image, and its program is wanted.
    Learning,
    /// Its result is an image that serves a check.
    Checking,
}

/// A program, and its result over the field where it was written.
pub(super) struct Learnt<'a> {
    pub program: Program<'a>,
    pub supports: Vec<Support>,
    pub digits: Vec<u64>,
}

/// The digits of polynomials with the supports `own` on those that are `wanted`, unless they have a term outside them.
pub(crate) fn conform(
    field: FiniteField,
    own: &[&Support],
    digits: &[u64],
    wanted: &[Support],
) -> Option<Vec<u64>> {
    let width = field.spacing().digits;
    let (mut values, mut image) = (digits.chunks(width), Vec::with_capacity(digits.len()));
    for (own, wanted) in own.iter().zip(wanted) {
        let mut terms = own.iter().peekable();
        for monomial in wanted.iter() {
            match terms.next_if_eq(&monomial) {
                Some(_) => image.extend_from_slice(values.next()?),
                None => image.resize(image.len() + width, 0),
            }
        }
        if terms.next().is_some() {
            return None;
        }
    }
    (own.len() == wanted.len()).then_some(image)
}

fn gathered(field: FiniteField, digits: &[u64], positions: &[u32]) -> Vec<u64> {
    let width = field.spacing().digits;
    positions.iter().flat_map(|&position| &digits[position as usize * width..][..width]).copied().collect()
}

/// The digits of remainders in the given columns, from the top and each after `head`, unless one has a term elsewhere.
fn remainder_digits(
    field: FiniteField,
    rows: &[SparseRow],
    columns: &[Vec<u32>],
    head: &[u64],
) -> Option<Vec<u64>> {
    let width = field.spacing().digits;
    let mut digits = Vec::new();
    for (row, columns) in rows.iter().zip(columns) {
        digits.extend_from_slice(head);
        let mut entries = row.columns.iter().enumerate().rev().peekable();
        for column in columns.iter().rev() {
            match entries.next_if(|(_, own)| *own == column) {
                Some((place, _)) => row.values.append_to(place * width..(place + 1) * width, &mut digits),
                None => digits.resize(digits.len() + width, 0),
            }
        }
        if entries.next().is_some() {
            return None;
        }
    }
    Some(digits)
}

/// A computation under way over one finite field, with its program so far.
pub(crate) struct Builder<'p, 'a> {
    pub packing: &'p Packing<'p>,
    /// The present polynomials, and the digits of their coefficients.
    pub supports: Vec<Support>,
    pub digits: Vec<u64>,
    targets: &'a [Polynomial],
    target_digits: Vec<u64>,
    purpose: Purpose,
    program: Program<'a>,
}

impl<'p, 'a> Builder<'p, 'a> {
    pub(super) fn new(
        packing: &'p Packing<'p>,
        purpose: Purpose,
        input: &[Polynomial],
        targets: &'a [Polynomial],
        mut digits: Vec<u64>,
    ) -> Self {
        let supports: Vec<Support> =
            input.iter().filter(|f| !f.is_zero()).map(|f| f.support.clone()).collect();
        let input_terms: usize = supports.iter().map(Support::len).sum();
        let target_digits = digits.split_off(input_terms * packing.field().spacing().digits);
        let program = Program { input_terms, stages: Vec::new(), course: Course::default(), export: None };
        Self { packing, supports, digits, targets, target_digits, purpose, program }
    }

    pub(super) fn finish(self) -> Learnt<'a> {
        Learnt { program: self.program, supports: self.supports, digits: self.digits }
    }

    fn record(
        &mut self,
        stage: impl Fn(Context, &Packing, Vec<u64>, &[u64]) -> Result<AtPrime<Vec<u64>>> + Sync + 'a,
    ) {
        if self.purpose == Purpose::Learning {
            self.program.stages.push(Box::new(stage));
        }
    }

    /// Lets the whole program travel as the job that `export` makes.
    pub fn export(&mut self, export: impl Fn(&[Support]) -> Option<Vec<u8>> + Sync + 'a) {
        self.program.export = Some(Box::new(export));
    }

    /// Goes on with `first`, which is what `step` gives here. Elsewhere its result must fit the same supports.
    pub fn follow(
        &mut self,
        first: Vec<Polynomial>,
        step: impl Fn(Context, &Packing, &[u64]) -> Images + Sync + 'a,
    ) {
        self.digits = self.packing.digits(&first);
        self.supports = first.into_iter().map(|f| f.support).collect();
        let wanted = self.supports.clone();
        self.record(move |cx, packing, digits, _| {
            let found = fitting!(step(cx, packing, &digits)?);
            Ok(conform(packing.field(), &supports(&found), &packing.digits(&found), &wanted).into())
        });
    }

    /// Goes on with what `step` makes of the digits.
    pub fn then(
        &mut self,
        cx: Context,
        step: impl Fn(Context, &Packing, &[u64]) -> Images + Sync + 'a,
    ) -> Result<AtPrime<()>> {
        Ok(step(cx, self.packing, &self.digits)?.map(|first| self.follow(first, step)))
    }

    /// The same for a step that is written for word-size primes and brings its own input.
    pub fn then_modulo(
        &mut self,
        cx: Context,
        step: impl Fn(Context, Arithmetic) -> Images + Sync + 'a,
    ) -> Result<AtPrime<()>> {
        self.then(cx, move |cx, packing, _| step(cx, fitting!(packing.word())))
    }

    /// Goes on with polynomials that `change` makes of the terms of the present ones.
    pub fn rearrange(&mut self, change: impl FnOnce(Vec<Indexed>) -> Result<Vec<Indexed>>) -> Result<()> {
        let mut positions = 0..;
        let indexed = |support: Support| Indexed {
            coefficients: positions.by_ref().take(support.len()).collect(),
            support,
        };
        let list = change(self.supports.drain(..).map(indexed).collect())?;
        let positions: Vec<u32> = list.iter().flat_map(|f| &f.coefficients).copied().collect();
        self.supports = list.into_iter().map(|f| f.support).collect();
        self.digits = gathered(self.packing.field(), &self.digits, &positions);
        self.record(move |_, packing, digits, _| {
            Ok(AtPrime::Fits(gathered(packing.field(), &digits, &positions)))
        });
        Ok(())
    }

    /// Goes on with the reduced basis.
    pub fn f4(&mut self, cx: Context, ring: &Ring, mode: Mode) -> Result<AtPrime<()>> {
        self.f4_keeping(cx, ring, mode, |_| None)
    }

    /// Goes on with the elements of the reduced basis at the increasing positions that `keep` gives, or with all.
    pub fn f4_keeping(
        &mut self,
        cx: Context,
        ring: &Ring,
        mode: Mode,
        keep: impl FnOnce(&[&Support]) -> Option<Vec<usize>>,
    ) -> Result<AtPrime<()>> {
        let input = f4::Input { supports: &supports(&self.supports), residues: &self.digits };
        let role = if self.purpose == Purpose::Answer { Role::Answer } else { Role::Image };
        let mode = Mode { learn: self.purpose == Purpose::Learning, ..mode };
        let outcome = fitting!(f4::run_over(cx, ring, self.packing.field(), role, input, mode)?);
        self.program.course = Course { degree_fell: outcome.degree_fell, truncated: outcome.truncated };
        let kept = keep(&supports(&outcome.basis));
        (self.supports, self.digits) = Default::default();
        for (position, g) in outcome.basis.into_iter().enumerate() {
            if kept.as_ref().is_none_or(|kept| kept.binary_search(&position).is_ok()) {
                g.coefficients.append_to(0..g.coefficients.len(), &mut self.digits);
                self.supports.push(g.support);
            }
        }
        if let Some(mut trace) = outcome.trace {
            kept.iter().for_each(|kept| trace.retain(kept));
            self.record(move |cx, packing, digits, _| trace.replay(cx, packing.field(), &digits));
        }
        Ok(AtPrime::Fits(()))
    }

    /// Goes on with the remainders of the targets. With `leads`, those are reduced in their place, and the result is
    /// each less its remainder.
    fn reduce(&mut self, cx: Context, ring: &Ring, leads: Option<Vec<Support>>) -> Result<AtPrime<()>> {
        let rows = leads.as_ref().map_or_else(|| supports(self.targets), supports);
        let reduction = Reduction::new(cx, ring, &supports(&self.supports), &rows)?;
        let lead_count = leads.as_ref().map(Vec::len);
        let remainders = move |cx: Context,
                               reduction: &Reduction,
                               field: FiniteField,
                               mut digits: Vec<u64>,
                               targets: &[u64]| {
            match lead_count {
                Some(count) => digits.extend(field.negated(field.one()).repeat(count)),
                None => digits.extend_from_slice(targets),
            }
            reduction.remainders(cx, field, &digits)
        };
        let digits_of = move |field: FiniteField, rows: &[SparseRow], columns: &[Vec<u32>]| {
            remainder_digits(field, rows, columns, if lead_count.is_some() { field.one() } else { &[] })
        };
        let field = self.packing.field();
        let rows = fitting!(remainders(
            cx,
            &reduction,
            field,
            std::mem::take(&mut self.digits),
            &self.target_digits
        )?);
        let columns: Vec<Vec<u32>> = rows.iter().map(|row| row.columns.clone()).collect();
        self.digits = fitting!(digits_of(field, &rows, &columns));
        self.supports = rows.iter().map(|row| reduction.support(row)).collect();
        for (support, lead) in self.supports.iter_mut().zip(leads.iter().flatten()) {
            *support = Support::new(lead.iter().chain(support.iter()));
        }
        self.record(move |cx, packing, digits, targets| {
            let rows = fitting!(remainders(cx, &reduction, packing.field(), digits, targets)?);
            Ok(digits_of(packing.field(), &rows, &columns).into())
        });
        Ok(AtPrime::Fits(()))
    }

    /// Goes on with the reduced basis, from one with minimal leads.
    pub fn interreduce(&mut self, cx: Context, ring: &Ring) -> Result<AtPrime<()>> {
        let leads = self.supports.iter().map(|support| Support::new([support.get(0)])).collect();
        self.reduce(cx, ring, Some(leads))
    }

    /// Goes on with the normal forms of the targets by the present polynomials.
    pub fn normal_forms(&mut self, cx: Context, ring: &Ring) -> Result<AtPrime<()>> {
        self.reduce(cx, ring, None)
    }
}
