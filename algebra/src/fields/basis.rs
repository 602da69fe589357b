//! Bases, with what each level establishes about them.

use escalier_base::{Certainty, Context, Progress, Result, Rival, Route, Verify, race};
use escalier_engine::Basis;
use escalier_engine::f4::Mode;
use escalier_engine::groebner::{Truncated, supports};
use escalier_rings::polynomial::decreasing;
use escalier_rings::{Arith, Element, General, Order, Ring, Sparse, Weights, monomial};

use super::claim::Claim;
use super::division::divide;
use super::generator::{Flattened, has_rational_tops};
use super::places::{Places, Quotients};
use super::program::Program;
use super::question::{Method, Question};
use super::{answer, by_images, certainty_of, is_by_images, nonzero};
use crate::routes::{Outline, Preference, is_free};

fn all(list: &[General], change: impl Fn(&General) -> Result<General>) -> Result<Vec<General>> {
    list.iter().map(change).collect()
}

/// Whether `members` lie in the ideal, by a proven basis. Homogeneous input has no degree to fall, so the exact
/// check of its basis is a proof, and that basis gives one of the input.
fn are_proven_members(cx: Context, ring: &Ring, input: &[General], members: &[General]) -> Result<bool> {
    let graded = ring.ordered(Order::Grevlex);
    let larger = ring.with_variables(ring.variables() + 1, Order::Grevlex)?;
    let homogeneous = all(input, |f| f.homogenize(&larger.space, Weights::STANDARD))?;
    let basis = all(&whole(cx, &larger, &homogeneous, Mode::default())?.basis.polynomials, |h| {
        h.dehomogenize(&graded.space)
    })?;
    Claim { ring: &graded, basis: &basis, targets: &all(members, |g| g.sorted(&graded.space))?, pairs: false }
        .holds(cx)
}

/// The result of one run of F4, checked by Buchberger's criterion up to the degree at which it may have stopped.
pub(crate) fn whole(cx: Context, ring: &Ring, input: &[General], mode: Mode) -> Result<Truncated<General>> {
    let input = &nonzero(input);
    // Ranks can only drop at a place, so such a run shows that the ideal has at least the leads of the result.
    let is_graded =
        mode.weights.grade(&ring.space.order) || input.iter().all(|f| f.is_homogeneous(mode.weights));
    let bounds_ideal = |program: &Program| is_graded && !program.degree_fell;
    let check = |cx: Context, program: &Program, basis: &[General]| {
        if let Some(most) = mode.most_degree.filter(|_| program.truncated) {
            let targets: Vec<General> = input.iter().filter(|f| f.degree() <= most).cloned().collect();
            let claim = Claim { ring, basis, targets: &targets, pairs: true };
            return Ok(claim.refute_below(cx, most + 1)?.is_none());
        }
        let needs_members = cx.verify == Verify::Proof && !bounds_ideal(program);
        Ok(Claim { ring, basis, targets: input, pairs: true }.holds(cx)?
            && (!needs_members || are_proven_members(cx, ring, input, basis)?))
    };
    let found = answer(cx, &Question { ring, input, method: Method::Direct(mode), targets: None }, &check)?;
    let truncated = found.program.truncated;
    let certainty = match cx.verify {
        _ if ring.field.is_finite() => certainty_of(cx, &ring.field),
        Verify::Modular => Certainty::Modular,
        _ if truncated => Certainty::Exact,
        Verify::Exact if !bounds_ideal(&found.program) => Certainty::Exact,
        _ => Certainty::Proof,
    };
    Ok(Truncated { basis: Basis { polynomials: found.polynomials, certainty }, truncated })
}

/// The answer from a checked source, against which it is checked in turn.
fn from_source(
    cx: Context,
    ring: &Ring,
    input: &[General],
    outline: &Outline,
    kept: &Ring,
) -> Result<Basis<General>> {
    let (space, weights) = &outline.source;
    let ring = &ring.ordered(space.order.clone());
    let source =
        whole(cx, ring, &all(input, |f| f.sorted(space))?, Mode { weights, ..Mode::default() })?.basis;
    let check = |cx: Context, _: &Program, candidate: &[General]| {
        let targets =
            &all(candidate, |f| f.rename(space, |variable| variable + ring.variables() - kept.variables()))?;
        Claim { ring, basis: &source.polynomials, targets, pairs: false }.holds(cx)
    };
    let method = Method::Change { weights, kept: &kept.space };
    // The argument rests on the change at the first place being certain.
    let learning = if cx.verify == Verify::Modular { cx } else { cx.verifying(Verify::Proof) };
    let found =
        answer(learning, &Question { ring, input: &source.polynomials, method, targets: None }, &check)?;
    cx.report(Progress::Route(found.program.route));
    Ok(Basis { polynomials: found.polynomials, certainty: source.certainty })
}

/// The reduced basis of the polynomials of the ideal in the last variables, which are those of `kept`. The order
/// of `ring` eliminates the others.
pub(crate) fn basis(cx: Context, ring: &Ring, input: &[General], kept: &Ring) -> Result<Basis<General>> {
    let input = &nonzero(input);
    if ring == kept && has_rational_tops(ring, input) {
        return Flattened::new(cx, ring)?.basis(input);
    }
    if ring == kept && suits_division(cx, ring, input) {
        let by_routes =
            Rival::new(f64::INFINITY, |cx| by_routes(cx.unmetered(), ring, input, kept).map(Some));
        return race(cx, |cx| by_division(cx, ring, input), &[by_routes]);
    }
    by_routes(cx, ring, input, kept)
}

/// Whether the input has parameters, is a basis by its coprime leads, and can be reduced without a gcd.
fn suits_division(cx: Context, ring: &Ring, input: &[General]) -> bool {
    let is_number = |value: &Element| match value {
        Element::Fraction(fraction) => fraction.is_polynomial() && fraction.numerator.is_constant(),
        _ => false,
    };
    let is_polynomial =
        |value: &Element| matches!(value, Element::Fraction(fraction) if fraction.is_polynomial());
    let suits = |f: &General| {
        !f.lead().is_empty() && is_number(&f.coefficients[0]) && f.coefficients.iter().all(is_polynomial)
    };
    cx.route.is_none_or(|route| route == Route::Division)
        && ring.field.has_parameters()
        && monomial::are_coprime(input.iter().map(|f| f.lead()))
        && input.iter().all(suits)
}

/// The reduced basis in exact arithmetic, whose cost does not follow the degrees in the parameters.
fn by_division(cx: Context, ring: &Ring, input: &[General]) -> Result<Basis<General>> {
    let k = ring.scalars(cx);
    let mut polynomials: Vec<General> = Vec::new();
    for index in decreasing(&ring.space, input.iter().map(|f| f.lead()))?.into_iter().rev() {
        let f = &input[index as usize];
        let monic = Sparse::of_general(f).scaled(k, &k.inv(&f.coefficients[0]));
        polynomials.push(ring.general(&divide(cx, ring, &monic, &polynomials)?.1)?);
    }
    cx.report(Progress::Route(Route::Division));
    Ok(Basis { polynomials, certainty: Certainty::Proof })
}

fn by_routes(cx: Context, ring: &Ring, input: &[General], kept: &Ring) -> Result<Basis<General>> {
    let outline = &Outline::new(cx, &ring.space, supports(input), &kept.space)?;
    let question =
        Question { ring, input, method: Method::Planned { outline, kept: &kept.space }, targets: None };
    if is_by_images(cx, &ring.field) {
        return Ok(Basis {
            polynomials: by_images(cx, &question)?,
            certainty: certainty_of(cx, &ring.field),
        });
    }
    if outline.preference != Preference::OnlyDirect {
        let mut places = Places::new(cx, &ring.field, question.fingerprint().finish());
        let (_, trial) =
            places.answer(cx, &question, &Quotients::new(&ring.field, question.coefficients()))?;
        if trial.program.route != Route::Direct {
            return from_source(cx, ring, input, outline, kept);
        }
    }
    let Basis { mut polynomials, certainty } = whole(cx, ring, input, outline.direct())?.basis;
    let dropped = ring.variables() - kept.variables();
    if dropped > 0 {
        polynomials.retain(|g| is_free(g.lead(), dropped));
        polynomials = all(&polynomials, |g| g.rename(&kept.space, |variable| variable - dropped))?;
    }
    cx.report(Progress::Route(Route::Direct));
    Ok(Basis { polynomials, certainty })
}
