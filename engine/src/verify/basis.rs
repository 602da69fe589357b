//! Choosing how the candidate for a basis over Q is checked exactly. The parts are those of `proof.rs`.

use escalier_matrix::Arithmetic;

use super::derivation::{Derivation, Derived, Kept};
use super::{Claim, Finding, integers, pairs, proof};
use crate::f4::Trace;
use crate::monomial::Power;
use crate::{Certainty, Context, Phase, Polynomial, Result, Space, Verify, Weights};

/// Steps that only turn `exact` into `proof` may take one part in so many of the work of the pairs.
const BONUS_DIVISOR: usize = 8;
/// Where they replace pairs that need primes, they may take this much work in any case, which is under a millisecond.
const LEAST_BUDGET: usize = 200_000;

/// A lifted result of F4, and what its run has left.
pub(crate) struct Candidate<'a> {
    /// The basis, with the input as its targets.
    pub claim: Claim<'a>,
    /// The input without its zeros.
    pub input: &'a [&'a Polynomial],
    pub trace: Trace,
    pub kept: Kept,
    /// The weights of the run, if it was graded by them and no degree fell.
    pub grading: Option<&'a Weights>,
    /// Whether the ideal is known to have all leads of the basis.
    pub has_leads: bool,
}

/// Whether the check is likely to want the polynomials on the way to a result with these leads.
pub(crate) fn is_worth_keeping(
    cx: Context,
    space: &Space,
    input: &[&Polynomial],
    leads: &[&[Power]],
) -> Result<bool> {
    match cx.verify {
        Verify::Modular => Ok(false),
        Verify::Proof => Ok(true),
        _ => proof::is_regular(cx, space, input, leads),
    }
}

/// Whether the input reduces to zero at one prime, in a matrix that the run has not built. Parts 3 and 5
/// imply it, but they look only at the matrices of the run, and would pass over a fault in building those.
fn reduces_input(cx: Context, claim: Claim, arithmetic: Arithmetic) -> Result<bool> {
    let reduction = claim.reduction(cx, 0)?;
    Ok(matches!(claim.first_remainder(cx, &reduction, arithmetic)?, Finding::AllVanish))
}

impl Candidate<'_> {
    /// What holds for certain, at the level `exact` or above; `None` if the candidate is to be rejected.
    pub fn certify(self, cx: Context) -> Result<Option<Certainty>> {
        cx.timed(Phase::Verification, |cx| self.check(cx))
    }

    fn check(self, cx: Context) -> Result<Option<Certainty>> {
        let Self { claim, input, trace, kept, grading, has_leads } = self;
        let hash = claim.hash();
        let derivation = Derivation { trace: &trace, input, candidate: claim.basis, kept, hash };
        let leads: Vec<&[Power]> = claim.basis.iter().map(Polynomial::lead).collect();
        let is_easy = integers::suits(&claim);
        let is_regular = !(is_easy && has_leads) && proof::is_regular(cx, claim.space, input, &leads)?;
        let is_complete = match grading {
            Some(weights) if is_regular => proof::have_regular_series(cx, weights, input, &leads)?,
            _ => false,
        };
        // A checkpoint may hold a check of the pairs, which must be looked for.
        if is_complete && cx.checkpoint().is_none() {
            let Derived::Holds(arithmetic) = derivation.check(cx, usize::MAX)? else { return Ok(None) };
            drop(derivation);
            return Ok(reduces_input(cx, claim, arithmetic)?.then_some(Certainty::Proof));
        }
        let reduction = claim.reduction(cx, u64::MAX)?;
        let ledger = pairs::ledger(cx, &reduction, hash)?;
        let cost = pairs::cost(&claim, &reduction, reduction.rows.len() - ledger.done());
        let replaces_pairs = is_regular && ledger.done() == 0;
        let budget = match cx.verify {
            _ if replaces_pairs && is_complete => usize::MAX,
            _ if has_leads && (is_easy || !replaces_pairs) => 0,
            Verify::Proof => usize::MAX,
            _ if replaces_pairs && !is_easy => LEAST_BUDGET.max(cost),
            _ => cost / BONUS_DIVISOR,
        };
        let derived = derivation.check(cx, budget)?;
        drop(derivation);
        drop(trace);
        match derived {
            Derived::Fails => Ok(None),
            Derived::Holds(arithmetic) if is_complete => {
                Ok(reduces_input(cx, claim, arithmetic)?.then_some(Certainty::Proof))
            }
            Derived::Holds(arithmetic) if is_regular => {
                let is_basis =
                    matches!(claim.first_remainder(cx, &reduction, arithmetic)?, Finding::AllVanish);
                Ok(is_basis.then_some(Certainty::Proof))
            }
            _ if pairs::refute(cx, &claim, &reduction, ledger, hash)?.is_some() => Ok(None),
            Derived::TooCostly if !has_leads => Ok(Some(Certainty::Exact)),
            _ => Ok(Some(Certainty::Proof)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::f4::Mode;
    use crate::groebner::{Generators, groebner};
    use crate::{Expansion, Order, Run, Settings, monomial};

    #[test]
    fn the_steps_of_a_run_on_other_polynomials_prove_nothing() {
        let run = Run::new(Settings::default());
        let (cx, space) = (run.context(), &Space::new(2, None, Order::Grevlex).unwrap());
        // The coefficients are too long for a check in integer arithmetic.
        let system = |constant: u32| {
            let value = dashu_int::IBig::from(constant).pow(4000);
            [0, 1].map(|variable| {
                let square = Expansion::term(None, 1.into(), monomial::power(variable, 2));
                square
                    .minus(&Expansion::term(None, value.clone().into(), Default::default()))
                    .finish(space)
                    .unwrap()
            })
        };
        let (input, other) = (system(3), system(5));
        let basis = &groebner(cx, space, &input, Mode::default()).unwrap().polynomials;
        let certify = |targets: &[Polynomial]| {
            let learnt = Generators::new(space, &input, Mode::default()).run(cx, cx.arithmetic(65521), true);
            let candidate = Candidate {
                claim: Claim { space, basis, targets, pairs: true },
                input: &input.each_ref(),
                trace: learnt.unwrap().fitting().unwrap().trace.unwrap(),
                kept: Kept::default(),
                grading: Some(Weights::STANDARD),
                has_leads: false,
            };
            candidate.certify(cx).unwrap()
        };
        assert_eq!(certify(&input), Some(Certainty::Proof));
        assert_eq!(certify(&other), None);
    }
}
