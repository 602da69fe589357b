//! Whether polynomials reduce to zero, over any field. `docs/verification.md` has the arguments.

use escalier_base::{Context, Fingerprint, Phase, Result, Verify};
use escalier_engine::f4::{Reduction, Row, critical_pairs};
use escalier_engine::verify::Claim;
use escalier_rings::polynomial::supports;
use escalier_rings::{Field, Hashing, Packing, Polynomial, Ring, Scalars, monomial};

use super::division::{Divider, s_polynomial};
use super::generator::Flattened;
use crate::images::{FRESH_PLACES, Places};

/// The first row that leaves a remainder, for the divisors and then the targets over a finite field.
fn over_finite_field<'a>(
    cx: Context,
    reduction: &Reduction,
    field: &Field,
    polynomials: impl IntoIterator<Item = &'a Polynomial>,
) -> Result<Option<Row>> {
    let packing = Packing::new(Scalars::new(cx, field));
    reduction.first_remainder(cx, packing.field(), &packing.digits(polynomials))
}

fn over_numbers(cx: Context, claim: Claim, bound: u64) -> Result<Option<Row>> {
    let flat = Flattened::new(cx, claim.ring)?;
    let monic: Vec<Polynomial> = claim.basis.iter().map(|g| g.monic(claim.ring.scalars(cx))).collect();
    let (basis, targets) = (&flat.with_modulus(&monic)?, &flat.polynomials(claim.targets)?);
    Claim { ring: &flat.over_rationals, basis, targets, ..claim }.refute_below(cx, bound)
}

fn at_fresh_places(cx: Context, claim: Claim, bound: u64) -> Result<Option<Row>> {
    let (field, all) = (&claim.ring.field, claim.basis.iter().chain(claim.targets));
    let reduction = claim.reduction(cx, bound)?;
    let hash = Fingerprint::new("claim").field(field).polynomials(all.clone()).finish();
    let mut places = Places::new(cx, field, hash, all);
    for _ in 0..FRESH_PLACES {
        let (finite, images) = places.draw(cx)?;
        if let Some(row) = over_finite_field(cx, &reduction, &finite, &images)? {
            return Ok(Some(row));
        }
    }
    Ok(None)
}

fn by_division(cx: Context, claim: Claim, bound: u64) -> Result<Option<Row>> {
    let Claim { ring, basis, targets, .. } = claim;
    let pairs = if claim.pairs { critical_pairs(cx, ring, &supports(basis))? } else { Vec::new() };
    let rows: Vec<Row> = pairs
        .into_iter()
        .filter(|&(a, b)| monomial::degree(&monomial::lcm(basis[a].lead(), basis[b].lead())) < bound)
        .map(|(a, b)| Row::Pair(a, b))
        .chain((0..targets.len()).map(Row::Target))
        .collect();
    let (divider, serial) = (Divider::in_turn(cx, ring, basis)?, cx.serial().unmetered());
    let vanishes = |row: &Row| match *row {
        Row::Pair(a, b) => divider.divides(serial, &s_polynomial(serial, ring, &basis[a], &basis[b])?),
        Row::Target(index) => divider.divides(serial, &targets[index]),
    };
    for (row, vanishes) in rows.iter().zip(cx.workers().map(rows.iter(), vanishes)?) {
        if !vanishes? {
            return Ok(Some(*row));
        }
    }
    Ok(None)
}

/// Like [`Claim::refute_below`], over any field.
pub(crate) fn refute_below(cx: Context, claim: Claim, bound: u64) -> Result<Option<Row>> {
    let field = &claim.ring.field;
    if field.is_plain() {
        return claim.refute_below(cx, bound);
    }
    cx.timed(Phase::Verification, |cx| {
        if field.is_finite() {
            over_finite_field(
                cx,
                &claim.reduction(cx, bound)?,
                field,
                claim.basis.iter().chain(claim.targets),
            )
        } else if !field.has_parameters() {
            over_numbers(cx, claim, bound)
        } else if cx.verify == Verify::Modular {
            at_fresh_places(cx, claim, bound)
        } else {
            by_division(cx, claim, bound)
        }
    })
}

/// Like [`Claim::refute`], over any field.
pub(crate) fn refute(cx: Context, claim: Claim) -> Result<Option<Row>> {
    refute_below(cx, claim, u64::MAX)
}

/// Whether all `targets` reduce to zero by `basis`, to the level of `cx`.
pub(crate) fn reduce_to_zero(
    cx: Context,
    ring: &Ring,
    basis: &[Polynomial],
    targets: &[Polynomial],
) -> Result<bool> {
    Ok(refute(cx, Claim { ring, basis, targets, pairs: false })?.is_none())
}
