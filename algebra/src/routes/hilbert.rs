//! From the source by F4 in the new order, guided by the Hilbert series, in any dimension.
//!
//! The homogenised source generates the homogenised ideal, whose series is thus known. F4 goes
//! degree by degree, skips the degrees that are complete and stops when the series agree. Setting the
//! new variable to 1 gives a basis, of which the wanted part is then reduced.

use escalier_base::{AtPrime, Context, Result, fitting};
use escalier_engine::f4::Mode;
use escalier_engine::hilbert::Numerator;
use escalier_rings::monomial::{Power, minimal};
use escalier_rings::polynomial::leads;
use escalier_rings::{Order, Ring, Support, Weights};

use super::task::lowered;
use crate::images::Builder;

/// From a basis of `source` to that of `kept`, through `order`, which is for all variables and eliminates the others.
fn convert(
    cx: Context,
    builder: &mut Builder,
    source: &Ring,
    weights: &Weights,
    order: Order,
    kept: &Ring,
) -> Result<AtPrime<()>> {
    let affine = &source.ordered(order);
    let (projective, dropped) = (&affine.homogenized(), source.variables - kept.variables);
    let series = Numerator::of_basis(cx, source, weights, &leads(&builder.supports))?;
    builder.rearrange(|basis| basis.iter().map(|g| g.homogenize(projective, weights)).collect())?;
    let with_minimal_leads = |basis: &[&Support]| {
        let is_affine = |power: &Power| (power.variable as usize) < affine.variables;
        let leads = basis.iter().map(|h| &h.get(0)[..h.get(0).partition_point(is_affine)]);
        Some(minimal(&leads.collect::<Vec<_>>()))
    };
    let mode = Mode { series: Some(&series), weights, dropped, ..Mode::default() };
    fitting!(builder.f4_keeping(cx, projective, mode, with_minimal_leads)?);
    builder.rearrange(|basis| {
        let elements = basis.iter().map(|h| h.dehomogenize(affine)).collect::<Result<_>>()?;
        kept.by_lead(lowered(elements, dropped, kept)?)
    })?;
    builder.interreduce(cx, kept)
}

/// The ring of the kept variables in the order of their weights, where the basis is smallest, and those weights.
pub(super) fn after_elimination(weights: &Weights, dropped: usize, kept: &Ring) -> (Ring, Weights) {
    let weights = weights.after(dropped);
    (kept.ordered(weights.order(kept.variables)), weights)
}

/// The route at one place, which always applies. An elimination goes
/// to the order of the weights first, and only its result to the order that was asked for.
pub(super) fn write(
    cx: Context,
    builder: &mut Builder,
    source: &Ring,
    weights: &Weights,
    kept: &Ring,
) -> Result<AtPrime<()>> {
    let dropped = source.variables - kept.variables;
    if dropped == 0 {
        return convert(cx, builder, source, weights, kept.order.clone(), kept);
    }
    let (between, later) = after_elimination(weights, dropped, kept);
    let blocks = vec![(weights.order(dropped), dropped), (between.order.clone(), between.variables)];
    fitting!(convert(cx, builder, source, weights, Order::Block(blocks), &between)?);
    if between == *kept {
        return Ok(AtPrime::Fits(()));
    }
    convert(cx, builder, &between, &later, kept.order.clone(), kept)
}
