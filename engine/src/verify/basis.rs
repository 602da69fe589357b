//! Checking the candidate for a basis over Q, with what its run has left. The parts are those of `proof.rs`.

use escalier_base::{Certainty, Context, Phase, Result, Verify};
use escalier_matrix::{Arithmetic, Bundle, Residues};
use escalier_rings::monomial::Power;
use escalier_rings::polynomial::residues;
use escalier_rings::{Polynomial, Ring, Weights};

use super::derivation::{Derivation, Derived, Kept};
use super::plan::{Facts, Rest};
use super::{Claim, Finding, SAMPLED_BITS, pairs, proof};
use crate::f4::{Extent, Trace};

/// A lifted result of F4, and what its run has left.
pub(crate) struct Candidate<'a> {
    /// The basis, with the input as its targets.
    pub claim: Claim<'a>,
    /// The input without its zeros.
    pub input: &'a [&'a Polynomial],
    pub trace: Trace,
    pub kept: Kept,
    /// Primes that went along with the run, each with the basis of the input there.
    pub escorted: Vec<(u64, Residues)>,
    /// The weights of the run, if it was graded by them and no degree fell.
    pub grading: Option<&'a Weights>,
    /// Whether the ideal is known to have all leads of the basis.
    pub has_leads: bool,
}

/// Whether the check is likely to want the polynomials on the way to a result with these leads.
pub(crate) fn is_worth_keeping(
    cx: Context,
    ring: &Ring,
    input: &[&Polynomial],
    trace: &Trace,
    leads: &[&[Power]],
) -> Result<bool> {
    match cx.verify {
        Verify::Modular => Ok(false),
        Verify::Proof => Ok(true),
        _ => Ok(trace.is_complete() || proof::is_regular(cx, ring, input, leads)?),
    }
}

/// Whether the input reduces to zero at one prime, in a matrix that the run has not built. Parts 5 and 6
/// imply it, but they look only at the matrices of the run, and would pass over a fault in building those.
fn reduces_input(cx: Context, claim: Claim, arithmetic: Arithmetic) -> Result<bool> {
    let reduction = claim.reduction(cx, 0)?;
    Ok(matches!(claim.first_remainder(cx, &reduction, arithmetic)?, Finding::AllVanish))
}

/// One of some primes, if the candidate has the images `bases` at the first of them, of [`SAMPLED_BITS`] in all.
fn agreeing_prime(cx: Context, candidate: &[Polynomial], bases: &[(u64, Residues)]) -> Option<Arithmetic> {
    let mut bits = 0;
    for (prime, basis) in bases {
        let (arithmetic, mut monic) = (cx.arithmetic(*prime), Vec::with_capacity(basis.len()));
        for values in candidate.iter().map(|g| residues([g], arithmetic.field)) {
            let lead = values.first().filter(|&&lead| lead != 0)?;
            monic.extend(arithmetic.scaled(arithmetic.field.inv(*lead), &values));
        }
        bits += prime.ilog2();
        if monic != basis.to_vec() {
            return None;
        } else if bits >= SAMPLED_BITS {
            return Some(arithmetic);
        }
    }
    None
}

impl Candidate<'_> {
    /// What a check at the level of `cx` establishes; `None` if the candidate is to be rejected.
    pub fn certify(self, cx: Context) -> Result<Option<Certainty>> {
        cx.timed(Phase::Verification, |cx| match cx.verify {
            Verify::Modular => Ok(self.sample(cx)?.then_some(Certainty::Modular)),
            _ => self.check(cx),
        })
    }

    /// Whether the candidate is a Gröbner basis that holds the input, modulo some random primes.
    fn sample(mut self, cx: Context) -> Result<bool> {
        let claim = self.claim;
        let bases = if self.trace.is_complete() {
            self.replay_all_rows(cx)?
        } else {
            std::mem::take(&mut self.escorted)
        };
        drop(self);
        match agreeing_prime(cx, claim.basis, &bases) {
            Some(arithmetic) => reduces_input(cx, claim, arithmetic),
            None => Ok(claim.refute(cx)?.is_none()),
        }
    }

    /// Random primes, each with the basis there, if all rows of a complete trace come out as recorded. Otherwise none.
    fn replay_all_rows(&self, cx: Context) -> Result<Vec<(u64, Residues)>> {
        let (width, mut stream) = (self.trace.width(cx), cx.primes(self.claim.hash()));
        let bits = if width > 1 { Bundle::BITS } else { cx.isa().lifting_bits() };
        let count = SAMPLED_BITS.div_ceil(bits - 1) as usize;
        let primes: Vec<u64> = (0..count.next_multiple_of(width)).map(|_| stream.draw_of(bits)).collect();
        let input = |field| residues(self.input.iter().copied(), field);
        let replayed = self.trace.replay_each(cx, &primes, input, Extent::Zeros)?;
        let bases = primes.into_iter().zip(replayed).map(|(prime, own)| Some((prime, own.fitting()?.result)));
        Ok(bases.collect::<Option<_>>().unwrap_or_default())
    }

    /// What the steps leave to be shown.
    fn rest(&self, cx: Context) -> Result<Rest> {
        let leads: Vec<&[Power]> = self.claim.basis.iter().map(Polynomial::lead).collect();
        Ok(match self.grading {
            _ if self.trace.is_complete() => Rest::Nothing,
            _ if self.has_leads && self.claim.is_short() => Rest::Pairs,
            _ if !proof::is_regular(cx, self.claim.ring, self.input, &leads)? => Rest::Pairs,
            Some(weights) if proof::have_regular_series(cx, weights, self.input, &leads)? => Rest::Nothing,
            _ => Rest::PairsAtOnePrime,
        })
    }

    fn check(self, cx: Context) -> Result<Option<Certainty>> {
        let rest = self.rest(cx)?;
        let Self { claim, input, trace, kept, has_leads, .. } = self;
        let hash = claim.hash();
        let derivation = Derivation { trace: &trace, input, candidate: claim.basis, kept, hash };
        let (height, steps) = (claim.height(), trace.cost().least());
        let facts = Facts {
            level: cx.verify,
            rest,
            has_leads,
            has_begun_pairs: false,
            is_tiny: claim.is_tiny(),
            height,
            steps,
            pairs: None,
        };
        let proven = |holds: bool| holds.then_some(Certainty::Proof);
        // A checkpoint may hold a check of the pairs, which must be looked for.
        let mut tried = 0;
        if rest == Rest::Nothing && cx.checkpoint().is_none() {
            tried = facts.most_height();
            match derivation.check(cx, tried)? {
                Derived::Holds(arithmetic) => return Ok(proven(reduces_input(cx, claim, arithmetic)?)),
                Derived::Fails => return Ok(None),
                Derived::TooCostly => {}
            }
        }
        let reduction = claim.reduction(cx, u64::MAX)?;
        let ledger = pairs::ledger(cx, &reduction, hash)?;
        let facts =
            Facts { has_begun_pairs: ledger.done() > 0, pairs: Some(pairs::work(&reduction)), ..facts };
        let derived =
            derivation.check(cx, Some(facts.most_height()).filter(|&most| most > tried).unwrap_or(0))?;
        drop(derivation);
        drop(trace);
        Ok(match (derived, rest) {
            (Derived::Fails, _) => None,
            (Derived::Holds(arithmetic), Rest::Nothing) => proven(reduces_input(cx, claim, arithmetic)?),
            (Derived::Holds(arithmetic), Rest::PairsAtOnePrime) => {
                proven(matches!(claim.first_remainder(cx, &reduction, arithmetic)?, Finding::AllVanish))
            }
            _ if pairs::refute(cx, &claim, &reduction, ledger, hash)?.is_some() => None,
            (Derived::TooCostly, _) if !has_leads => Some(Certainty::Exact),
            _ => Some(Certainty::Proof),
        })
    }
}

#[cfg(test)]
mod tests {
    use escalier_base::{Run, Settings};
    use escalier_rings::{Field, Order, Sparse, monomial};

    use super::*;
    use crate::f4::Mode;
    use crate::groebner::{Generators, groebner};

    #[test]
    fn the_steps_of_a_run_on_other_polynomials_prove_nothing() {
        let run = Run::new(Settings::default());
        let (cx, ring) = (run.context(), &Ring::new(2, Field::plain(None), Order::Grevlex).unwrap());
        // The coefficients are too long for a check in integer arithmetic.
        let system = |constant: u32| {
            let value = dashu_int::IBig::from(constant).pow(4000);
            [0, 1].map(|variable| {
                let terms = [(monomial::power(variable, 2), 1.into()), (Default::default(), -&value)];
                ring.store(&Sparse::of_integers(ring.scalars(cx), terms)).unwrap()
            })
        };
        let (input, other) = (system(3), system(5));
        let basis = &groebner(cx, ring, &input, Mode::default()).unwrap().polynomials;
        let certify = |targets: &[Polynomial]| {
            let learnt = Generators::new(ring, &input, Mode::default()).run(cx, cx.arithmetic(65521), true);
            let candidate = Candidate {
                claim: Claim { ring, basis, targets, pairs: true },
                input: &input.each_ref(),
                trace: learnt.unwrap().fitting().unwrap().trace.unwrap(),
                kept: Kept::default(),
                escorted: Vec::new(),
                grading: Some(Weights::STANDARD),
                has_leads: false,
            };
            candidate.certify(cx).unwrap()
        };
        assert_eq!(certify(&input), Some(Certainty::Proof));
        assert_eq!(certify(&other), None);
    }
}
