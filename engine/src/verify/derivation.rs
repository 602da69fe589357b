//! Proving that a candidate lies in the ideal, by checking over Q the steps of F4 that led to it.
//! This is part 3 of `proof.rs`.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use escalier_base::{AtPrime, Context, Digest, Error, ErrorKind, Fingerprint, Result, lock};
use escalier_matrix::{Arithmetic, Residues, is_prime};
use escalier_rings::monomial::{self, Monomials};
use escalier_rings::polynomial::residues;
use escalier_rings::{Hashing, Polynomial, Support};

use super::exact;
use super::identities::{Identities, Line, Sheet};
use super::images::{Image, Images, Modulus};
use super::ledger::Ledger;
use super::pairs::loaded_lines;
use crate::f4::{BasisElement, Extent, ReplayJob, Trace};
use crate::lift::{self, Allowance, Learnt, Problem};

/// The trace is given up after so many primes at which it does not fit.
const MOST_MISFITS: usize = 12;
/// Lifting may take so many primes more than the height of its result asks for.
const SPARE_PRIMES: usize = 8;
/// The steps are first retraced at so many primes below 2^16, where the kernels are fastest.
const SMALL_PRIMES: usize = 4;

/// The residues of the polynomials on the way, as replays for the result have left them.
#[derive(Default)]
pub(crate) struct Kept(Mutex<BTreeMap<u64, Residues>>);

impl Kept {
    pub fn keep(&self, prime: u64, intermediates: Residues) {
        lock(&self.0).insert(prime, intermediates);
    }
}

/// What the steps have shown.
pub(super) enum Derived {
    /// The candidate lies in the ideal, and so it does modulo the prime of this arithmetic.
    Holds(Arithmetic),
    /// The trace does not lead to the candidate over Q.
    Fails,
    /// Nothing, since they would take more work than was allowed.
    TooCostly,
}

pub(super) struct Derivation<'a> {
    pub trace: &'a Trace,
    pub input: &'a [&'a Polynomial],
    pub candidate: &'a [Polynomial],
    pub kept: Kept,
    /// Of the input and the candidate.
    pub hash: Digest,
}

/// The lifting of the polynomials that lie between the input and the result. Each is the list of
/// its place in its panel, whose denominator becomes the leading coefficient.
struct Intermediates<'a> {
    derivation: &'a Derivation<'a>,
    elements: &'a [BasisElement],
    most_primes: usize,
    misfits: AtomicUsize,
}

impl Problem for Intermediates<'_> {
    type Plan = ();
    type Checked = Vec<Polynomial>;

    fn fingerprint(&self) -> Digest {
        Fingerprint::new("intermediates")
            .hash(self.derivation.hash)
            .hash(self.derivation.trace.hash())
            .finish()
    }

    fn allowance(&self) -> Option<Allowance> {
        let first_primes = lock(&self.derivation.kept.0).keys().copied().collect();
        Some(Allowance { first_primes, most_primes: self.most_primes })
    }

    fn learn(&self, cx: Context, arithmetic: Arithmetic) -> Result<AtPrime<Learnt<()>>> {
        let AtPrime::Fits(image) = self.replay(cx, &(), &[], arithmetic)? else {
            return Ok(AtPrime::Unlucky);
        };
        // Lifting wants supports. Term `i` is given the monomial of number `i`, whatever that is.
        let longest = self.elements.iter().map(|element| element.len).max().unwrap_or(0);
        let monomials: Arc<Monomials> =
            Arc::new((0..=longest).map(|i| monomial::power(0, longest - i)).collect());
        let support = |element: &BasisElement| Support {
            monomials: monomials.clone(),
            terms: (0..element.len).collect(),
        };
        Ok(AtPrime::Fits(Learnt { plan: (), supports: self.elements.iter().map(support).collect(), image }))
    }

    fn replay(
        &self,
        cx: Context,
        (): &(),
        _: &[Support],
        arithmetic: Arithmetic,
    ) -> Result<AtPrime<lift::Image>> {
        Ok(self.replay_each(cx, &(), &[], &[arithmetic.field.p()])?.pop().unwrap_or(AtPrime::Unlucky))
    }

    fn width(&self, cx: Context, (): &()) -> usize {
        self.derivation.trace.width(cx)
    }

    fn replay_each(
        &self,
        cx: Context,
        (): &(),
        _: &[Support],
        primes: &[u64],
    ) -> Result<Vec<AtPrime<lift::Image>>> {
        let Derivation { trace, input, kept, .. } = self.derivation;
        let at_hand: Vec<Option<Residues>> = primes.iter().map(|prime| lock(&kept.0).remove(prime)).collect();
        let missing: Vec<u64> = primes
            .iter()
            .zip(&at_hand)
            .filter(|(_, values)| values.is_none())
            .map(|(&prime, _)| prime)
            .collect();
        let input = |field| residues(input.iter().copied(), field);
        let new = trace.replay_each(cx, &missing, input, Extent::Intermediates)?;
        let misfits = new.iter().filter(|image| matches!(image, AtPrime::Unlucky)).count();
        if self.misfits.fetch_add(misfits, Ordering::Relaxed) + misfits > MOST_MISFITS {
            return Err(Error::new(ErrorKind::Mismatch, "the trace fits too few primes"));
        }
        let mut new = new.into_iter();
        let image = |values: Option<Residues>| match values {
            Some(values) => AtPrime::Fits(values.to_vec()),
            None => new.next().unwrap_or(AtPrime::Unlucky).map(|replayed| replayed.intermediates.to_vec()),
        };
        Ok(at_hand.into_iter().map(image).collect())
    }

    /// The check of the steps vouches for them.
    fn check(&self, _: Context, (): (), candidate: Vec<Polynomial>) -> Result<Option<Vec<Polynomial>>> {
        Ok(Some(candidate))
    }

    fn export(&self, (): &(), _: &[Support], _: u64) -> Option<Vec<u8>> {
        ReplayJob::of_intermediates(self.derivation.input, self.derivation.trace)
    }
}

impl Derivation<'_> {
    /// The input, the candidate and the `lifted` polynomials between them, with the steps as sheets.
    fn identities<'i>(
        &'i self,
        elements: &[BasisElement],
        lifted: &'i [Polynomial],
    ) -> Option<Identities<'i>> {
        let mut lines: Vec<Line> = loaded_lines(self.trace.loader(), self.input.iter().copied()).collect();
        if self.trace.outputs().len() != self.candidate.len() {
            return None;
        }
        for (output, g) in self.trace.outputs().iter().zip(self.candidate) {
            let (lead, tail) =
                g.numerators().split_first().filter(|(_, tail)| tail.len() == output.places.len())?;
            let positions = output.places.iter().map(|place| output.element.offset + place).collect();
            lines.push(Line {
                element: output.element,
                scale: lead.clone(),
                tail: Cow::Borrowed(tail),
                positions,
            });
        }
        for (&element, h) in elements.iter().zip(lifted) {
            let positions = h.support.terms.iter().map(|place| element.offset + place).collect();
            let scale = h.denominator().clone().into();
            lines.push(Line { element, scale, tail: Cow::Borrowed(h.numerators()), positions });
        }
        let sheets = self
            .trace
            .sheets()?
            .into_iter()
            .map(|(matrix, goals)| Sheet { matrix: Cow::Owned(matrix), goals });
        Some(Identities { lines, panel_sizes: self.trace.panel_sizes(), sheets: sheets.collect() })
    }

    /// A prime at which a replay, which finds the rank of each step, gives just the polynomials of `identities`.
    fn retrace(&self, cx: Context, identities: &Identities) -> Result<Option<Arithmetic>> {
        let mut random = cx.random_for(self.hash);
        let small = std::iter::repeat_with(|| (3 << 14) + random.below(1 << 14)).filter(|&n| is_prime(n));
        let mut stream = cx.primes(self.hash);
        let primes: Vec<u64> =
            small.take(SMALL_PRIMES).chain((0..MOST_MISFITS).map(|_| stream.draw())).collect();
        let images = Images::new(identities, stream, 1, 0);
        for arithmetic in primes.into_iter().map(|prime| cx.arithmetic(prime)) {
            let Some(image) = Image::new(Modulus::Single(arithmetic), identities) else { continue };
            let input = residues(self.input.iter().copied(), arithmetic.field);
            let AtPrime::Fits(panels) =
                self.trace.replay_panels(cx, arithmetic.into(), &input, Extent::Intermediates)?
            else {
                continue;
            };
            let image = [image];
            // The steps that nothing depends on have empty panels, and no lines.
            let agrees = |(number, panel): (usize, &Residues)| {
                panel.is_empty() || images.reduce(identities, number, &image)[0] == *panel
            };
            let workers = cx.workers().for_work(8 * panels.iter().map(Residues::len).sum::<usize>());
            let all_agree = workers.map(panels.iter().enumerate(), agrees)?.into_iter().all(|agrees| agrees);
            return Ok(all_agree.then_some(arithmetic));
        }
        Ok(None)
    }

    /// Checks the steps, unless the polynomials on the way have more than `most_height` bits.
    pub fn check(&self, cx: Context, most_height: usize) -> Result<Derived> {
        let height =
            |polynomials: &[Polynomial]| polynomials.iter().map(Polynomial::height).max().unwrap_or(0);
        if height(self.candidate) >= most_height {
            return Ok(Derived::TooCostly);
        }
        let elements = self.trace.intermediates();
        let mut lifted = Vec::new();
        if !elements.is_empty() {
            // A fraction takes up to twice its height. The count is that of the smallest primes, whatever the kernel.
            let most_primes = most_height / 14 + SPARE_PRIMES;
            let problem =
                Intermediates { derivation: self, elements, most_primes, misfits: AtomicUsize::new(0) };
            lifted = match lift::lift(cx, &problem) {
                Err(error) if error.kind() == ErrorKind::Mismatch => return Ok(Derived::Fails),
                Err(error) if error.kind() == ErrorKind::Limit => return Ok(Derived::TooCostly),
                result => result?,
            };
            lock(&self.kept.0).clear();
        }
        if height(&lifted) >= most_height {
            return Ok(Derived::TooCostly);
        }
        cx.spend(exact::work(self.trace.cost().least(), height(self.candidate).max(height(&lifted))))?;
        let Some(identities) = self.identities(elements, &lifted) else { return Ok(Derived::Fails) };
        let Some(arithmetic) = self.retrace(cx, &identities)? else { return Ok(Derived::Fails) };
        let key = || {
            Fingerprint::new("derived").hash(self.hash).hash(self.trace.hash()).polynomials(&lifted).finish()
        };
        let ledger = Ledger::open(cx, identities.len(), key)?;
        let fault = exact::refute(cx, &identities, ledger, self.hash)?;
        Ok(if fault.is_none() { Derived::Holds(arithmetic) } else { Derived::Fails })
    }
}
