//! Choosing among the sound ways to check a basis over Q. The parts are those of `proof.rs`.
//!
//! The steps of the run (part 3) and the pairs (part 2) each cost their work at one prime, times the height of their
//! polynomials. That of the polynomials between the steps is not known before they are lifted, so a plan gives the
//! steps a height beyond which they are given up for the pairs.

use escalier_base::Verify;

/// Below this height the number of primes is that of one bundle, whatever it is.
const FREE_BITS: usize = 100;
/// Steps that need no pairs are tried before the matrix of those is built, up to so many times the height of the result.
const FIRST_SWELL: f64 = 4.0;
/// Steps that only turn `exact` into `proof` may take this share of the work of the pairs.
const BONUS: f64 = 1.0 / 16.0;
/// Starting on either costs about as much as this work at each prime.
const START_WORK: usize = 2000;

/// What it takes, beside the steps, to show that the candidate is the basis.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rest {
    /// Nothing, by part 5 or 6.
    Nothing,
    /// The pairs at one prime, by part 4.
    PairsAtOnePrime,
    /// The pairs over Q.
    Pairs,
}

/// What the choice rests on.
#[derive(Clone, Copy)]
pub(super) struct Facts {
    pub level: Verify,
    pub rest: Rest,
    /// Whether the pairs alone give a proof, since the ideal is known to have all leads of the basis.
    pub has_leads: bool,
    /// Whether a checkpoint holds a part of the check of the pairs.
    pub has_begun_pairs: bool,
    /// Whether the pairs cost next to nothing.
    pub is_tiny: bool,
    /// The bits of the candidate.
    pub height: usize,
    /// The work of the steps at one prime, and that of the pairs once their matrix is built.
    pub steps: usize,
    pub pairs: Option<usize>,
}

impl Facts {
    /// The height that the polynomials of the steps must stay below. It is 0 if the steps are left out.
    pub fn most_height(self) -> usize {
        let replaces_pairs = self.rest != Rest::Pairs && !self.has_begun_pairs && !self.is_tiny;
        let swell =
            match self.pairs.map(|pairs| (pairs + START_WORK) as f64 / (self.steps + START_WORK) as f64) {
                _ if self.level == Verify::Proof && !self.has_leads => f64::INFINITY,
                None if replaces_pairs && self.rest == Rest::Nothing => FIRST_SWELL,
                None => 0.0,
                // Long numbers cost more than in proportion.
                Some(ratio) if replaces_pairs && ratio >= 0.5 => 2.0 * ratio.sqrt(),
                Some(_) if self.has_leads => 0.0,
                Some(ratio) => (BONUS * ratio).min(ratio.sqrt()),
            };
        if swell < 1.0 { 0 } else { (swell * (self.height + FREE_BITS) as f64) as usize }
    }
}
