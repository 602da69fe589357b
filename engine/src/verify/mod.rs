//! Buchberger's criterion, and reduction to zero, at random primes or exactly.
//! `docs/verification.md` has the arguments.

mod exact;

use escalier_matrix::{Arithmetic, Eliminator};

use crate::f4::{Reduction, Row};
use crate::polynomial::residues;
use crate::{Context, Fingerprint, Phase, Polynomial, Result, Space, Support, Verify};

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

impl Claim<'_> {
    fn residues(&self, arithmetic: Arithmetic) -> Vec<u64> {
        residues(self.basis.iter().chain(self.targets), arithmetic.field)
    }

    /// The first row with a remainder; the outer `None` if a lead vanishes at this prime.
    fn first_remainder(&self, cx: Context, reduction: &Reduction, arithmetic: Arithmetic) -> Result<Option<Option<Row>>> {
        let rows = reduction.remainders(cx, arithmetic, &self.residues(arithmetic))?;
        Ok(rows.map(|rows| rows.iter().position(|row| !row.columns.is_empty()).map(|row| reduction.rows[row])))
    }

    /// Reduces random combinations of all rows at random primes of about 100 bits in all.
    fn modular(&self, cx: Context, reduction: &Reduction, hash: u128) -> Result<Option<Row>> {
        let (mut primes, mut bits) = (cx.primes(hash), 0);
        while bits < 90 {
            let arithmetic = cx.arithmetic(primes.draw());
            let Some(panels) = reduction.panels(arithmetic, &self.residues(arithmetic)) else { continue };
            let (p, random) = (arithmetic.field.p(), cx.random(arithmetic.field.p()));
            let weights = |target: usize, lanes: &mut [u64]| {
                let mut random = random.fork(target as u64);
                lanes.fill_with(|| random.below(p));
                true
            };
            let mut eliminator = Eliminator::new(arithmetic, cx.workers());
            if eliminator.multipliers(&reduction.matrix, &reduction.plan, &panels, 3, weights)?.survivor.is_some() {
                return Ok(self.first_remainder(cx, reduction, arithmetic)?.flatten());
            }
            bits += p.ilog2();
        }
        Ok(None)
    }

    /// A row that refutes the claim, if there is one. A refutation is always certain. Over Q the
    /// absence of one is certain unless the level of `cx` is modular; over GF(p) it always is.
    pub fn refute(&self, cx: Context) -> Result<Option<Row>> {
        cx.timed(Phase::Verification, |cx| {
            let [basis, targets]: [Vec<&Support>; 2] = [self.basis, self.targets].map(|list| list.iter().map(|f| &f.support).collect());
            let reduction = Reduction::new(cx, self.space, &basis, &targets, self.pairs)?;
            if let Some(field) = self.space.field {
                return Ok(self.first_remainder(cx, &reduction, cx.arithmetic(field.p()))?.flatten());
            }
            let hash = Fingerprint::new("claim").space(self.space).polynomials(self.basis).polynomials(self.targets).finish();
            match cx.verify {
                Verify::Modular => self.modular(cx, &reduction, hash),
                _ => exact::refute(cx, self, &reduction, hash),
            }
        })
    }
}
