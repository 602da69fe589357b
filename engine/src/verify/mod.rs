//! Buchberger's criterion, and reduction to zero, at random primes or exactly.
//! `proof.rs` has the argument for the exact check, and `docs/verification.md` those for the others.

mod basis;
mod block;
mod derivation;
mod exact;
mod forecast;
mod identities;
mod images;
mod integers;
mod ledger;
mod pairs;
mod plan;
mod proof;
mod prover;
mod sweep;

use escalier_matrix::Arithmetic;
use escalier_rings::Hashing;

pub(crate) use basis::{Candidate, is_worth_keeping};
pub(crate) use derivation::Kept;
pub use exact::CheckJob;

use escalier_base::{Context, Digest, Fingerprint, Phase, Result, Verify};
use escalier_rings::polynomial::residues;
use escalier_rings::{Polynomial, Ring, Support};

use crate::f4::{Reduction, Row};

/// The bits of the primes at which the modular level checks a claim.
const SAMPLED_BITS: u32 = 90;
/// The mean terms of a short divisor, and the terms and bits of a tiny basis, at most.
const SHORT_TERMS: usize = 8;
const TINY_TERMS: usize = 200;
const TINY_HEIGHT: usize = 64;

/// The claim that some polynomials reduce to zero by others.
#[derive(Clone, Copy)]
pub struct Claim<'a> {
    /// The ring.
    pub ring: &'a Ring,
    /// The divisors, none of them zero.
    pub basis: &'a [Polynomial],
    /// The polynomials that are to reduce to zero.
    pub targets: &'a [Polynomial],
    /// Whether the divisors are also claimed to be a Gröbner basis.
    pub pairs: bool,
}

/// What one prime says about a claim.
enum Finding {
    AllVanish,
    /// This is the first row that leaves a remainder.
    Remainder(Row),
    /// Nothing, since the prime divides a leading coefficient.
    LeadVanishes,
}

impl Claim<'_> {
    fn residues(&self, arithmetic: Arithmetic) -> Vec<u64> {
        residues(self.basis.iter().chain(self.targets), arithmetic.field)
    }

    /// Reduces the rows one by one.
    fn first_remainder(&self, cx: Context, reduction: &Reduction, arithmetic: Arithmetic) -> Result<Finding> {
        let Some(rows) = reduction.remainders(cx, arithmetic.into(), &self.residues(arithmetic))? else {
            return Ok(Finding::LeadVanishes);
        };
        let first = rows.iter().position(|row| !row.columns.is_empty());
        Ok(first.map_or(Finding::AllVanish, |row| Finding::Remainder(reduction.rows[row])))
    }

    /// Reduces the rows one by one only if their combinations leave something.
    fn sample(&self, cx: Context, reduction: &Reduction, arithmetic: Arithmetic) -> Result<Finding> {
        match reduction.vanishes(cx, arithmetic, &self.residues(arithmetic))? {
            Some(true) => Ok(Finding::AllVanish),
            Some(false) => self.first_remainder(cx, reduction, arithmetic),
            None => Ok(Finding::LeadVanishes),
        }
    }

    /// Samples at random primes of [`SAMPLED_BITS`] in all.
    fn modular(&self, cx: Context, reduction: &Reduction, hash: Digest) -> Result<Option<Row>> {
        let (mut stream, mut bits) = (cx.primes(hash), 0);
        while bits < SAMPLED_BITS {
            let count = (SAMPLED_BITS - bits).div_ceil(cx.isa().lifting_bits() - 1);
            let primes: Vec<u64> = (0..count).map(|_| stream.draw()).collect();
            let workers = cx.workers().for_work(reduction.matrix.entries());
            let findings =
                workers.map(primes.iter(), |&prime| self.sample(cx, reduction, cx.arithmetic(prime)))?;
            for (prime, finding) in primes.into_iter().zip(findings) {
                match finding? {
                    Finding::AllVanish => bits += prime.ilog2(),
                    Finding::Remainder(row) => return Ok(Some(row)),
                    Finding::LeadVanishes => {}
                }
            }
        }
        Ok(None)
    }

    /// Over Q or a word-size prime, a row that refutes the claim, if there is one. A refutation is always certain. Over Q the
    /// absence of one is certain unless the level of `cx` is modular. Over GF(p) it is
    /// certain at the level of a proof, and where there are no pairs.
    pub fn refute(&self, cx: Context) -> Result<Option<Row>> {
        self.refute_below(cx, u64::MAX)
    }

    /// Like [`Claim::refute`], without the pairs of degree `bound` or more.
    pub fn refute_below(&self, cx: Context, bound: u64) -> Result<Option<Row>> {
        cx.timed(Phase::Verification, |cx| {
            let reduction = self.reduction(cx, bound)?;
            if let Some(field) = self.ring.field.as_word() {
                let check = if self.pairs && cx.verify < Verify::Proof {
                    Self::sample
                } else {
                    Self::first_remainder
                };
                return match check(self, cx, &reduction, cx.arithmetic(field.p()))? {
                    Finding::Remainder(row) => Ok(Some(row)),
                    Finding::AllVanish | Finding::LeadVanishes => Ok(None),
                };
            }
            let hash = self.hash();
            match cx.verify {
                Verify::Modular => self.modular(cx, &reduction, hash),
                _ => pairs::refute(cx, self, &reduction, pairs::ledger(cx, &reduction, hash)?, hash),
            }
        })
    }

    /// The matrix of the targets, and of the pairs of degree below `bound` if pairs are claimed.
    pub fn reduction(&self, cx: Context, bound: u64) -> Result<Reduction> {
        let [basis, targets]: [Vec<&Support>; 2] =
            [self.basis, self.targets].map(|list| list.iter().map(|f| &f.support).collect());
        Reduction::with_pairs_below(cx, self.ring, &basis, &targets, if self.pairs { bound } else { 0 })
    }

    fn hash(&self) -> Digest {
        Fingerprint::new("claim").ring(self.ring).polynomials(self.basis).polynomials(self.targets).finish()
    }

    /// Whether the divisors have so few terms each that their pairs are likely to be cheap.
    fn is_short(&self) -> bool {
        self.terms() <= SHORT_TERMS * self.basis.len()
    }

    /// Whether they are so small in all that their pairs cost next to nothing.
    fn is_tiny(&self) -> bool {
        self.terms() <= TINY_TERMS && self.height() <= TINY_HEIGHT
    }

    fn terms(&self) -> usize {
        self.basis.iter().map(|g| g.support.len()).sum()
    }

    /// The bits of the largest numerator.
    fn height(&self) -> usize {
        self.basis.iter().chain(self.targets).map(Polynomial::height).max().unwrap_or(0)
    }
}
