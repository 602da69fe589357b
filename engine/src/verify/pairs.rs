//! The exact check of a claim, whose rows are those of one Macaulay matrix.

use std::borrow::Cow;

use dashu_int::IBig;
use escalier_base::{Context, Digest, Fingerprint, Result};
use escalier_matrix::PassCost;
use escalier_rings::Polynomial;

use super::identities::{Identities, Line, Sheet};
use super::integers::{Reach, reduce_first_rows};
use super::ledger::Ledger;
use super::{Claim, exact};
use crate::f4::{Goals, Loader, Reduction, Row};

/// The polynomials that `loader` has placed.
pub(super) fn loaded_lines<'a>(
    loader: &'a Loader,
    polynomials: impl Iterator<Item = &'a Polynomial>,
) -> impl Iterator<Item = Line<'a>> {
    loader.placements().iter().zip(polynomials).map(|(placement, f)| {
        let (lead, tail) = f.numerators().split_at(placement.monic.into());
        Line {
            element: placement.element,
            scale: lead.first().cloned().unwrap_or(IBig::ONE),
            tail: Cow::Borrowed(tail),
            positions: Cow::Borrowed(&placement.positions),
        }
    })
}

/// The rows of a claim as one sheet.
pub(super) fn identities<'a>(claim: &Claim<'a>, reduction: &'a Reduction) -> Identities<'a> {
    Identities {
        lines: loaded_lines(&reduction.loader, claim.basis.iter().chain(claim.targets)).collect(),
        panel_sizes: reduction.loader.panel_sizes().to_vec(),
        sheets: vec![Sheet { matrix: Cow::Borrowed(&reduction.matrix), goals: Goals::Targets }],
    }
}

/// About the counted work of reducing all rows at one prime.
pub(super) fn work(reduction: &Reduction) -> usize {
    PassCost::of_matrix(&reduction.matrix, 0).least()
}

/// The rows that have passed in earlier runs.
pub(super) fn ledger<'a>(cx: Context<'a>, reduction: &Reduction, hash: Digest) -> Result<Ledger<'a>> {
    Ledger::open(cx, reduction.rows.len(), || {
        let identity = reduction.rows.iter().map(|row| match *row {
            Row::Pair(element, pivot) => (element as u64) << 32 | pivot as u64,
            Row::Target(target) => !(target as u64),
        });
        let leads = reduction.matrix.targets.iter().map(|row| u64::from(row.lead));
        Fingerprint::new("verified").hash(hash).words(identity).words(leads).finish()
    })
}

/// A row of `reduction` that does not reduce to zero over Q: in one process, the first.
pub(super) fn refute(
    cx: Context,
    claim: &Claim,
    reduction: &Reduction,
    mut ledger: Ledger,
    hash: Digest,
) -> Result<Option<Row>> {
    if ledger.done() == 0 {
        match reduce_first_rows(cx, claim, reduction)? {
            Reach::Refuted(row) => return Ok(Some(reduction.rows[row])),
            Reach::Passed(rows) => ledger.add(0..rows),
        }
    }
    if ledger.done() == reduction.rows.len() {
        return Ok(None);
    }
    let (rows, left) = (reduction.rows.len(), reduction.rows.len() - ledger.done());
    cx.spend(exact::work(work(reduction).div_ceil(rows) * left, claim.height()))?;
    Ok(exact::refute(cx, &identities(claim, reduction), ledger, hash)?.map(|row| reduction.rows[row]))
}
