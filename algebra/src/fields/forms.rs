//! Normal forms, membership, cofactors and leads.

use escalier_base::{Certainty, Context, Error, ErrorKind, Result};
use escalier_engine::f4::Mode;
use escalier_engine::groebner::supports;
use escalier_rings::monomial::Monomial;
use escalier_rings::{General, Order, Ring, Sparse, Support};

use super::claim::Claim;
use super::parameters::generic_supports;
use super::program::Program;
use super::question::{Method, Question};
use super::{answer, basis, by_images, certainty_of, is_by_images, nonzero, reduction_certainty};
use crate::reduction::cofactors::Tags;
use crate::routes::Outline;

/// The normal forms by a monic basis, checked to the level of `cx`.
pub(crate) fn normal_forms(
    cx: Context,
    ring: &Ring,
    basis: &[General],
    targets: &[General],
) -> Result<Vec<General>> {
    let question = Question { ring, input: basis, method: Method::Given, targets: Some(targets) };
    if is_by_images(cx, &ring.field) {
        return by_images(cx, &question);
    }
    let check = |cx: Context, _: &Program, forms: &[General]| {
        let difference = |(f, form)| {
            ring.general(&Sparse::of_general(f).minus(ring.scalars(cx), &Sparse::of_general(form)))
        };
        let targets: Vec<General> = targets.iter().zip(forms).map(difference).collect::<Result<_>>()?;
        Claim { ring, basis, targets: &targets, pairs: false }.holds(cx)
    };
    Ok(answer(cx, &question, &check)?.polynomials)
}

/// Asks for the basis of `input` in its own ring, or for normal forms by it.
fn asking<T>(
    cx: Context,
    ring: &Ring,
    input: &[General],
    targets: Option<&[General]>,
    ask: impl FnOnce(Context, &Question) -> Result<T>,
) -> Result<(T, Certainty)> {
    let input = &nonzero(input);
    let outline = &Outline::new(cx, &ring.space, supports(input), &ring.space)?;
    let question = Question { ring, input, method: Method::Planned { outline, kept: &ring.space }, targets };
    Ok((ask(cx, &question)?, certainty_of(cx, &ring.field)))
}

/// The normal forms modulo the ideal of `input`.
pub(crate) fn reduce(
    cx: Context,
    ring: &Ring,
    input: &[General],
    targets: &[General],
) -> Result<(Vec<General>, Certainty)> {
    if is_by_images(cx, &ring.field) {
        return asking(cx, ring, input, Some(targets), by_images);
    }
    let basis = basis(cx, ring, input, ring)?;
    let forms = normal_forms(cx, ring, &basis.polynomials, targets)?;
    Ok((forms, basis.certainty.min(reduction_certainty(cx, &ring.field))))
}

/// Whether all `targets` lie in the ideal of `input`.
pub(crate) fn contains(
    cx: Context,
    ring: &Ring,
    input: &[General],
    targets: &[General],
) -> Result<(bool, Certainty)> {
    let ring = &ring.ordered(Order::Grevlex);
    let sorted = |list: &[General]| list.iter().map(|f| f.sorted(&ring.space)).collect::<Result<Vec<_>>>();
    let input = &sorted(input)?;
    let targets = &sorted(targets)?;
    if ring.field.has_parameters() && is_by_images(cx, &ring.field) {
        let (forms, certainty) = asking(cx, ring, input, Some(targets), generic_supports)?;
        return Ok((forms.iter().all(Support::is_empty), certainty));
    }
    let basis = basis(cx, ring, input, ring)?;
    let is_member = Claim { ring, basis: &basis.polynomials, targets, pairs: false }.holds(cx)?;
    Ok((is_member, basis.certainty.of_membership(is_member, reduction_certainty(cx, &ring.field))))
}

/// The leads of the reduced basis, increasing.
pub(crate) fn leads(cx: Context, ring: &Ring, input: &[General]) -> Result<(Vec<Monomial>, Certainty)> {
    if ring.field.has_parameters() && is_by_images(cx, &ring.field) {
        let (supports, certainty) = asking(cx, ring, input, None, generic_supports)?;
        return Ok((supports.iter().map(|support| support.get(0).into()).collect(), certainty));
    }
    let basis = basis(cx, ring, input, ring)?;
    Ok((basis.polynomials.iter().map(|g| g.lead().into()).collect(), basis.certainty))
}

/// For each member, one cofactor for each generator. The identities are checked exactly.
pub(crate) fn cofactors(
    cx: Context,
    ring: &Ring,
    generators: &[Sparse],
    members: &[Sparse],
) -> Result<Vec<Vec<Sparse>>> {
    let k = ring.scalars(cx);
    let tags = Tags::new(ring.variables(), generators.len());
    let tagged = &ring.with_variables(tags.variables(), tags.order())?;
    let marked = |f: &Sparse| f.with_monomials(|m| tags.marked(m));
    let mut input = Vec::new();
    for (index, f) in generators.iter().enumerate().filter(|(_, f)| !f.is_zero()) {
        input.push(tagged.general(&marked(f).plus(k, &Sparse::variable(k, tags.of_generator(index))))?);
    }
    let targets: Vec<General> =
        members.iter().map(|g| tagged.general(&marked(g).negated(k))).collect::<Result<_>>()?;
    let row = |form: &General| -> Result<Vec<Sparse>> {
        let part = |index| Ok(Sparse::of_general(&form.map(&ring.space, |m| tags.in_cofactor(m, index))?));
        (0..generators.len()).map(part).collect()
    };
    let check = |_: Context, _: &Program, forms: &[General]| {
        for (form, member) in forms.iter().zip(members) {
            let mut rest = member.clone();
            for (cofactor, f) in row(form)?.iter().zip(generators) {
                rest = rest.minus(k, &cofactor.times(k, f)?);
            }
            cx.check()?;
            if !rest.is_zero() {
                return Ok(false);
            }
        }
        Ok(true)
    };
    let method = Method::Direct(Mode { marker: Some(0), ..Mode::default() });
    let found =
        answer(cx, &Question { ring: tagged, input: &input, method, targets: Some(&targets) }, &check)?;
    if ring.field.is_finite() && !check(cx, &found.program, &found.polynomials)? {
        return Err(Error::new(ErrorKind::Internal, "the cofactors failed their check"));
    }
    found.polynomials.iter().map(row).collect()
}
