//! The operations that everything else is built from, over any field. Each goes to the routes of Q and the
//! word-size primes, or to those of the other fields.

use escalier_base::{Context, Error, ErrorKind, Progress, Result, Route};
use escalier_engine::f4::{Mode, Row};
use escalier_engine::groebner::{self, Truncated};
use escalier_engine::verify;
use escalier_rings::monomial::{self, Monomial};
use escalier_rings::{Arith, General, Order, Ring, Sparse, Stored};

use crate::fields::{self, at_level};
use crate::reduction::division;
use crate::reduction::normal_form::NormalForms;
use crate::routes;
pub use crate::routes::Answer;

/// A reduced Gröbner basis over any field.
pub type Basis = escalier_engine::Basis<Stored>;

pub(crate) fn plain(list: Vec<escalier_rings::Polynomial>) -> Vec<Stored> {
    list.into_iter().map(Stored::Plain).collect()
}

fn general(list: Vec<General>) -> Vec<Stored> {
    list.into_iter().map(Stored::General).collect()
}

/// A basis over Q or a word-size prime as one over any field.
pub fn plain_basis(basis: escalier_engine::Basis) -> Basis {
    Basis { polynomials: plain(basis.polynomials), certainty: basis.certainty }
}

fn general_basis(basis: escalier_engine::Basis<General>) -> Basis {
    Basis { polynomials: general(basis.polynomials), certainty: basis.certainty }
}

/// The polynomials sorted by the order of `ring`.
pub fn sorted(ring: &Ring, list: &[Stored]) -> Result<Vec<Stored>> {
    list.iter().map(|f| f.sorted(ring)).collect()
}

/// The polynomials in no particular order.
pub fn sparse(list: &[Stored]) -> Vec<Sparse> {
    list.iter().map(Stored::sparse).collect()
}

/// The reduced basis of the polynomials of the ideal in the last variables, which are those of `kept`. The order
/// of `ring` eliminates the others.
pub fn elimination(cx: Context, ring: &Ring, input: &[Stored], kept: &Ring) -> Result<Basis> {
    if let Some(space) = ring.as_plain() {
        return routes::elimination(cx, space, &Stored::all_plain(input), &kept.space, None).map(plain_basis);
    }
    let found = fields::basis(at_level(cx, &ring.field), ring, &Stored::all_general(input), kept)?;
    Ok(general_basis(found))
}

/// The reduced basis, verified to the level of `cx`.
pub fn basis(cx: Context, ring: &Ring, input: &[Stored]) -> Result<Basis> {
    elimination(cx, ring, input, ring)
}

/// What F4 finds from the input and the pairs of at most `degree`. Only the direct route has such degrees.
pub fn truncated(cx: Context, ring: &Ring, input: &[Stored], degree: u64) -> Result<Truncated<Stored>> {
    let is_homogeneous = |f: &Stored| {
        let degree = f.degree();
        f.support().iter().all(|term| monomial::degree(term) == degree)
    };
    if !ring.space.order.is_graded() && !input.iter().all(is_homogeneous) {
        return Err(Error::input(format!(
            "a highest degree needs homogeneous input or an order that compares degrees first, which `{}` does not",
            ring.space.order
        )));
    }
    let mode = Mode { most_degree: Some(degree), ..Mode::default() };
    let (basis, truncated) = match ring.as_plain() {
        Some(space) => {
            let found = groebner::truncated(cx, space, &Stored::all_plain(input), mode)?;
            (plain_basis(found.basis), found.truncated)
        }
        None => {
            let found = fields::whole(at_level(cx, &ring.field), ring, &Stored::all_general(input), mode)?;
            (general_basis(found.basis), found.truncated)
        }
    };
    cx.report(Progress::Route(Route::Direct));
    Ok(Truncated { basis, truncated })
}

/// The ring in grevlex, and the basis of `input` there.
pub fn grevlex_basis(cx: Context, ring: &Ring, input: &[Stored]) -> Result<(Ring, Basis)> {
    let graded = ring.ordered(Order::Grevlex);
    let found = basis(cx, &graded, &sorted(&graded, input)?)?;
    Ok((graded, found))
}

/// The leads of the reduced basis, increasing. With parameters they cost far less than the basis.
pub fn leads(cx: Context, ring: &Ring, input: &[Stored]) -> Result<Answer<Vec<Monomial>>> {
    if ring.as_plain().is_none() {
        return fields::leads(at_level(cx, &ring.field), ring, &Stored::all_general(input));
    }
    let found = basis(cx, ring, input)?;
    Ok((found.polynomials.iter().map(|g| g.lead().into()).collect(), found.certainty))
}

/// Whether all `targets` lie in the ideal of `input`.
pub fn contains(cx: Context, ring: &Ring, input: &[Stored], targets: &[Stored]) -> Result<Answer<bool>> {
    match ring.as_plain() {
        Some(space) => routes::contains(cx, space, &Stored::all_plain(input), &Stored::all_plain(targets)),
        None => fields::contains(
            at_level(cx, &ring.field),
            ring,
            &Stored::all_general(input),
            &Stored::all_general(targets),
        ),
    }
}

/// Whether all `targets` lie in the ideal of a basis. The certainty of a no supposes that an exactly checked basis
/// contains the ideal that it stands for; where that is not known, the caller must lower it to that of the basis.
pub fn basis_contains(cx: Context, ring: &Ring, basis: &Basis, targets: &[Stored]) -> Result<Answer<bool>> {
    let cx = at_level(cx, &ring.field);
    let is_member = match ring.as_plain() {
        Some(space) => NormalForms {
            space,
            basis: &Stored::all_plain(&basis.polynomials),
            targets: &Stored::all_plain(targets),
        }
        .vanish(cx)?,
        None => refute(cx, ring, &basis.polynomials, targets, Pairs::Trusted)?.is_none(),
    };
    Ok((is_member, basis.certainty.of_membership(is_member, fields::reduction_certainty(cx, &ring.field))))
}

/// Whether divisors are also claimed to be a Gröbner basis.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pairs {
    Claimed,
    Trusted,
}

/// A row that does not reduce to zero by the `divisors`, none of them zero, at the level of `cx`.
pub(crate) fn refute(
    cx: Context,
    ring: &Ring,
    divisors: &[Stored],
    targets: &[Stored],
    pairs: Pairs,
) -> Result<Option<Row>> {
    let pairs = pairs == Pairs::Claimed;
    if let Some(space) = ring.as_plain() {
        let basis = &Stored::all_plain(divisors);
        let targets = &Stored::all_plain(targets);
        return verify::Claim { space, basis, targets, pairs }.refute(cx);
    }
    let k = ring.scalars(cx);
    let mut basis = Stored::all_general(divisors);
    for g in basis.iter_mut().filter(|g| g.coefficients[0] != k.one()) {
        g.coefficients = escalier_rings::dense::scaled(k, &k.inv(&g.coefficients[0]), &g.coefficients);
    }
    fields::Claim { ring, basis: &basis, targets: &Stored::all_general(targets), pairs }.refute(cx)
}

/// The normal forms modulo the ideal of `input`.
pub fn reduce(cx: Context, ring: &Ring, input: &[Stored], targets: &[Stored]) -> Result<Answer<Vec<Stored>>> {
    if let Some(space) = ring.as_plain() {
        let (forms, certainty) =
            routes::reduce(cx, space, &Stored::all_plain(input), &Stored::all_plain(targets))?;
        return Ok((plain(forms), certainty));
    }
    let cx = at_level(cx, &ring.field);
    let (forms, certainty) =
        fields::reduce(cx, ring, &Stored::all_general(input), &Stored::all_general(targets))?;
    Ok((general(forms), certainty))
}

/// The normal forms by a basis.
pub fn normal_forms(
    cx: Context,
    ring: &Ring,
    basis: &Basis,
    targets: &[Stored],
) -> Result<Answer<Vec<Stored>>> {
    let cx = at_level(cx, &ring.field);
    let divisors = &basis.polynomials;
    let forms = match ring.as_plain() {
        Some(space) => plain(
            NormalForms { space, basis: &Stored::all_plain(divisors), targets: &Stored::all_plain(targets) }
                .compute(cx)?,
        ),
        None => general(fields::normal_forms(
            cx,
            ring,
            &Stored::all_general(divisors),
            &Stored::all_general(targets),
        )?),
    };
    Ok((forms, basis.certainty.min(fields::reduction_certainty(cx, &ring.field))))
}

/// The quotients and the remainder. The first divisor whose lead divides a term takes it.
pub fn divide(
    cx: Context,
    ring: &Ring,
    dividend: &Stored,
    divisors: &[Stored],
) -> Result<(Vec<Stored>, Stored)> {
    if let Stored::Plain(f) = dividend {
        let (quotients, remainder) = division::divide(cx, &ring.space, f, &Stored::all_plain(divisors))?;
        return Ok((plain(quotients), Stored::Plain(remainder)));
    }
    let (quotients, remainder) =
        fields::divide(cx, ring, &dividend.sparse(), &Stored::all_general(divisors))?;
    Ok((ring.store_all(&quotients)?, ring.store(&remainder)?))
}

/// `dividend / divisor`, where the division is known to leave nothing.
pub(crate) fn exact_quotient(
    cx: Context,
    ring: &Ring,
    dividend: &Stored,
    divisor: &Stored,
) -> Result<Stored> {
    match divide(cx, ring, dividend, std::slice::from_ref(divisor))? {
        (mut quotients, remainder) if remainder.is_zero() => Ok(quotients.swap_remove(0)),
        _ => Err(Error::new(ErrorKind::Internal, "a division that must be exact left a remainder")),
    }
}

/// For each member, one cofactor for each generator. The identities are checked exactly.
pub fn cofactors(
    cx: Context,
    ring: &Ring,
    generators: &[Stored],
    members: &[Stored],
) -> Result<Vec<Vec<Stored>>> {
    if let Some(space) = ring.as_plain() {
        let rows = crate::reduction::cofactors::cofactors(
            cx,
            space,
            &Stored::all_plain(generators),
            &Stored::all_plain(members),
        )?;
        return Ok(rows.into_iter().map(plain).collect());
    }
    fields::cofactors(cx, ring, &sparse(generators), &sparse(members))?
        .iter()
        .map(|row| ring.store_all(row))
        .collect()
}

/// Over a finite field, the points of a grevlex basis of dimension zero, each with its multiplicity.
pub fn points(cx: Context, ring: &Ring, basis: &Basis) -> Result<Answer<Vec<fields::Point>>> {
    let mut points = match ring.space.field {
        Some(field) => {
            let found =
                crate::solve::field_points(cx, &ring.space, field, Stored::all_plain(&basis.polynomials))?;
            let elements =
                |point: Vec<u64>| point.into_iter().map(escalier_rings::Element::of_word).collect();
            found.into_iter().map(|(point, multiplicity)| (elements(point), multiplicity)).collect()
        }
        None => fields::points(cx, ring, &Stored::all_general(&basis.polynomials))?,
    };
    let key = |value: &escalier_rings::Element| {
        let coordinates = ring.field.coordinates(value);
        (coordinates.len(), coordinates.iter().rev().map(|x| x.number()).collect::<Vec<_>>())
    };
    points.sort_by_cached_key(|(point, _)| point.iter().map(key).collect::<Vec<_>>());
    Ok((points, basis.certainty.min(fields::certainty_of(cx, &ring.field))))
}
