//! Buchberger's criterion, and reduction to zero, at random primes or exactly.
//! `docs/verification.md` has the arguments.

mod exact;
mod integers;

use escalier_matrix::Arithmetic;

use crate::f4::{Reduction, Row};
use crate::polynomial::residues;
use crate::{Context, Fingerprint, Phase, Polynomial, Result, Space, Support, Verify};

/// The bits of the primes at which the modular level checks a claim.
const SAMPLED_BITS: u32 = 90;

/// The claim that some polynomials reduce to zero by others.
#[derive(Clone, Copy)]
pub struct Claim<'a> {
    /// The ring.
    pub space: &'a Space,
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
        let Some(rows) = reduction.remainders(cx, arithmetic, &self.residues(arithmetic))? else {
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
    fn modular(&self, cx: Context, reduction: &Reduction, hash: u128) -> Result<Option<Row>> {
        let mut primes = cx.primes(hash);
        let mut bits = 0;
        while bits < SAMPLED_BITS {
            let prime = primes.draw();
            match self.sample(cx, reduction, cx.arithmetic(prime))? {
                Finding::AllVanish => bits += prime.ilog2(),
                Finding::Remainder(row) => return Ok(Some(row)),
                Finding::LeadVanishes => {}
            }
        }
        Ok(None)
    }

    /// A row that refutes the claim, if there is one. A refutation is always certain. Over Q the
    /// absence of one is certain unless the level of `cx` is modular. Over GF(p) it is
    /// certain at the level of a proof, and where there are no pairs.
    pub fn refute(&self, cx: Context) -> Result<Option<Row>> {
        self.refute_below(cx, u64::MAX)
    }

    /// Like [`Claim::refute`], without the pairs of degree `bound` or more.
    pub fn refute_below(&self, cx: Context, bound: u64) -> Result<Option<Row>> {
        cx.timed(Phase::Verification, |cx| {
            let [basis, targets]: [Vec<&Support>; 2] =
                [self.basis, self.targets].map(|list| list.iter().map(|f| &f.support).collect());
            let reduction = Reduction::with_pairs_below(
                cx,
                self.space,
                &basis,
                &targets,
                if self.pairs { bound } else { 0 },
            )?;
            if let Some(field) = self.space.field {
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
            let hash = Fingerprint::new("claim")
                .space(self.space)
                .polynomials(self.basis)
                .polynomials(self.targets)
                .finish();
            match cx.verify {
                Verify::Modular => self.modular(cx, &reduction, hash),
                _ => exact::refute(cx, self, &reduction, hash),
            }
        })
    }
}
