//! Operations on ideals that come down to one elimination or one basis.

use escalier_base::{Certainty, Context, Error, ErrorKind, Result, Rival, Route, race};
use escalier_engine::Basis;
use escalier_rings::monomial::{self, Power};
use escalier_rings::{Arith, Order, Polynomial, Ring, Scalars, Sparse};

use crate::routes::{self, Answer, basis, elimination_ring, grevlex_basis, places_when_dropped};

/// The result of an elimination that also shows which solutions extend.
pub struct Eliminated {
    /// The basis of the elimination ideal.
    pub basis: Basis,
    /// For each other element of the full basis, its leading coefficient in the kept variables.
    pub leading_coefficients: Vec<Polynomial>,
}

/// The basis of what is left of `sums` without their first variable, which comes before those of `kept`.
fn without_first(cx: Context, kept: &Ring, sums: &[Sparse]) -> Result<Basis> {
    let ring = elimination_ring(1, kept)?;
    routes::elimination(cx, &ring, &ring.store_all(sums)?, kept, None)
}

/// The ring and the input with the variables that are marked moved to the front.
fn dropped_first(dropped: &[bool], kept: &Ring, input: &[Polynomial]) -> Result<(Ring, Vec<Polynomial>)> {
    let ring = elimination_ring(dropped.len() - kept.variables, kept)?;
    let places = places_when_dropped(dropped);
    let input = input.iter().map(|f| f.rename(&ring, |variable| places[variable])).collect::<Result<_>>()?;
    Ok((ring, input))
}

/// Eliminates the variables that are marked. `kept` is the ring of the others, in their sequence.
pub fn eliminate(cx: Context, dropped: &[bool], kept: &Ring, input: &[Polynomial]) -> Result<Basis> {
    let (ring, input) = dropped_first(dropped, kept, input)?;
    routes::elimination(cx, &ring, &input, kept, None)
}

/// Like [`eliminate`], from the whole basis in an elimination order.
pub fn eliminate_with_coefficients(
    cx: Context,
    dropped: &[bool],
    kept: &Ring,
    input: &[Polynomial],
) -> Result<Eliminated> {
    let count = dropped.len() - kept.variables;
    let (ring, input) = dropped_first(dropped, kept, input)?;
    let full = basis(cx, &ring, &input)?;
    let split = |monomial: &[Power]| monomial.partition_point(|power| (power.variable as usize) < count);
    let mut polynomials = Vec::new();
    let mut leading_coefficients = Vec::new();
    for g in &full.polynomials {
        let head = &g.lead()[..split(g.lead())];
        let lower = |power: &Power| Power { variable: power.variable - count as u32, ..*power };
        let coefficient =
            g.map(kept, |m| (&m[..split(m)] == head).then(|| m[head.len()..].iter().map(lower).collect()))?;
        if head.is_empty() {
            polynomials.push(coefficient);
        } else if !leading_coefficients.contains(&coefficient) {
            leading_coefficients.push(coefficient);
        }
    }
    Ok(Eliminated { basis: Basis { polynomials, certainty: full.certainty }, leading_coefficients })
}

/// A polynomial with room for a new first variable.
fn shifted(f: &Polynomial) -> Sparse {
    f.sparse().renamed(|variable| variable + 1)
}

/// `1 - t f` for the new first variable `t`.
pub(crate) fn inverse_relation(k: Scalars, f: &Sparse) -> Result<Sparse> {
    Ok(Sparse::constant(k.one()).minus(k, &f.times(k, &Sparse::variable(k, 0))?))
}

/// The generators and `1 - t f`, with `t` a new first variable.
fn inverting(k: Scalars, input: &[Polynomial], f: &Polynomial) -> Result<Vec<Sparse>> {
    Ok(input.iter().map(shifted).chain([inverse_relation(k, &shifted(f))?]).collect())
}

/// The saturation of homogeneous input by a monomial, by Bayer's method: in a reverse lexicographic order, the last
/// variable divides a lead only if it divides the element. `None` for other input, and for binomials, which have routes.
fn saturate_homogeneous(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    f: &Polynomial,
) -> Result<Option<Basis>> {
    /// The order is a matrix, whose size is the square of this.
    const MOST_VARIABLES: usize = 64;
    let applies = f.support.len() == 1 && input.iter().any(|g| g.support.len() > 2);
    if !applies || cx.route.is_some() || ring.variables > MOST_VARIABLES {
        return Ok(None);
    }
    let Some(weights) = routes::homogenizing_weights(cx, ring.variables, input)? else { return Ok(None) };
    let mut direct = cx;
    direct.route = Some(Route::Direct);
    let mut so_far = Basis { polynomials: input.to_vec(), certainty: Certainty::Proof };
    for variable in f.lead().iter().map(|power| power.variable as usize) {
        let ending = ring.ordered(weights.order_ending(ring.variables, Some(variable)));
        so_far = basis(direct, &ending, &ending.sorted(&so_far.polynomials)?)?.at_most(so_far.certainty);
        for g in &mut so_far.polynomials {
            let content = monomial::power(variable, monomial::exponent(g.lead(), variable));
            *g = g.map(&ending, |m| monomial::quotient(m, &content))?;
        }
    }
    Ok(Some(basis(cx, ring, &ring.sorted(&so_far.polynomials)?)?.at_most(so_far.certainty)))
}

/// The basis of `I : f^infinity`.
pub fn saturate(cx: Context, ring: &Ring, input: &[Polynomial], f: &Polynomial) -> Result<Basis> {
    if let Some(found) = saturate_homogeneous(cx, ring, input, f)? {
        return Ok(found);
    }
    without_first(cx, ring, &inverting(ring.scalars(cx), input, f)?)
}

/// The basis of the saturation by the product of `factors`.
///
/// A new variable for each keeps the degrees low, and only the last ideal is lifted. With many factors of which few
/// matter, it is cheaper to take one after the other.
pub fn saturate_by_each(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    factors: &[Polynomial],
) -> Result<Basis> {
    /// The work of taking them in turn, as a share of that of taking all at once.
    const SHARE: f64 = 0.125;
    let k = ring.scalars(cx);
    let (mut seen, mut distinct) = (Vec::new(), Vec::new());
    for f in factors {
        let terms = f.sparse();
        let monic = if f.is_zero() { terms } else { terms.scaled(k, &k.inv(&terms.first_coefficient())) };
        if !seen.contains(&monic) {
            seen.push(monic);
            distinct.push(f.clone());
        }
    }
    if distinct.len() <= 1 {
        return saturate_in_turn(cx, ring, input, &distinct);
    }
    let in_turn = Rival::new(SHARE, |cx| saturate_in_turn(cx, ring, input, &distinct).map(Some));
    race(cx, |cx| saturate_at_once(cx, ring, input, &distinct), &[in_turn])
}

fn saturate_at_once(cx: Context, ring: &Ring, input: &[Polynomial], factors: &[Polynomial]) -> Result<Basis> {
    let (k, count) = (ring.scalars(cx), factors.len());
    let larger = elimination_ring(count, ring)?;
    let moved = |f: &Polynomial| f.sparse().renamed(|variable| variable + count);
    let mut sums: Vec<Sparse> = input.iter().map(moved).collect();
    for (variable, f) in factors.iter().enumerate() {
        sums.push(Sparse::constant(k.one()).minus(k, &moved(f).times(k, &Sparse::variable(k, variable))?));
    }
    routes::elimination(cx, &larger, &larger.store_all(&sums)?, ring, None)
}

fn saturate_in_turn(cx: Context, ring: &Ring, input: &[Polynomial], factors: &[Polynomial]) -> Result<Basis> {
    let Some((last, others)) = factors.split_last() else { return basis(cx, ring, input) };
    let graded = ring.ordered(Order::Grevlex);
    let mut so_far = Basis { polynomials: input.to_vec(), certainty: Certainty::Proof };
    for f in others {
        so_far = saturate(cx, &graded, &so_far.polynomials, f)?.at_most(so_far.certainty);
    }
    Ok(saturate(cx, ring, &so_far.polynomials, last)?.at_most(so_far.certainty))
}

/// The basis of the intersection, from `t I + (1 - t) J`.
pub fn intersect(cx: Context, ring: &Ring, first: &[Polynomial], second: &[Polynomial]) -> Result<Basis> {
    let k = ring.scalars(cx);
    let t = Sparse::variable(k, 0);
    let rest = Sparse::constant(k.one()).minus(k, &t);
    let weighted = first.iter().map(|f| (f, &t)).chain(second.iter().map(|f| (f, &rest)));
    without_first(
        cx,
        ring,
        &weighted.map(|(f, weight)| shifted(f).times(k, weight)).collect::<Result<Vec<_>>>()?,
    )
}

/// `dividend / divisor`, where the division is known to leave nothing.
pub(super) fn exact_quotient(
    cx: Context,
    ring: &Ring,
    dividend: &Polynomial,
    divisor: &Polynomial,
) -> Result<Polynomial> {
    let inexact = || Error::new(ErrorKind::Internal, "a division that must be exact left a remainder");
    let quotient = dividend.sparse().divided_by(ring.scalars(cx), &divisor.sparse())?;
    cx.check().and_then(|()| ring.store(&quotient.ok_or_else(inexact)?))
}

/// The basis of `I : f`.
pub fn quotient(cx: Context, ring: &Ring, input: &[Polynomial], f: &Polynomial) -> Result<Basis> {
    if f.is_zero() {
        return basis(cx, ring, &[ring.monomial(&[])]);
    }
    let common = intersect(cx, ring, input, std::slice::from_ref(f))?;
    let quotients: Vec<Polynomial> =
        common.polynomials.iter().map(|g| exact_quotient(cx, ring, g, f)).collect::<Result<_>>()?;
    Ok(basis(cx, ring, &quotients)?.at_most(common.certainty))
}

/// A saturation or a quotient by one polynomial.
pub type ByPolynomial = fn(Context, &Ring, &[Polynomial], &Polynomial) -> Result<Basis>;

/// The same by an ideal, which is the intersection of the results for its generators.
pub fn by_ideal(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    generators: &[Polynomial],
    each: ByPolynomial,
) -> Result<Basis> {
    intersect_all(cx, ring, generators.iter().filter(|f| !f.is_zero()).map(|f| each(cx, ring, input, f)))
}

/// The basis of the intersection of any number of ideals, each given by its basis.
pub(crate) fn intersect_all(
    cx: Context,
    ring: &Ring,
    parts: impl Iterator<Item = Result<Basis>>,
) -> Result<Basis> {
    let is_whole_ring = |basis: &Basis| basis.polynomials.iter().any(Polynomial::is_unit);
    let mut common: Option<Basis> = None;
    for part in parts {
        let part = part?;
        common = Some(match common {
            None => part,
            Some(old) if is_whole_ring(&old) => part.at_most(old.certainty),
            Some(old) if is_whole_ring(&part) || old.polynomials == part.polynomials => {
                old.at_most(part.certainty)
            }
            Some(old) => intersect(cx, ring, &old.polynomials, &part.polynomials)?
                .at_most(old.certainty.min(part.certainty)),
        });
    }
    common.map_or_else(|| basis(cx, ring, &[ring.monomial(&[])]), Ok)
}

/// Whether some power of `f` lies in the ideal.
pub fn radical_contains(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    f: &Polynomial,
) -> Result<Answer<bool>> {
    let larger = ring.with_variables(ring.variables + 1, Order::Grevlex)?;
    let input = larger.store_all(&inverting(ring.scalars(cx), input, f)?)?;
    routes::contains(cx, &larger, &input, &[larger.monomial(&[])])
}

/// Whether two lists generate the same ideal.
pub fn equal(cx: Context, ring: &Ring, first: &[Polynomial], second: &[Polynomial]) -> Result<Answer<bool>> {
    let (_, a) = grevlex_basis(cx, ring, first)?;
    let (_, b) = grevlex_basis(cx, ring, second)?;
    Ok((a.polynomials == b.polynomials, a.certainty.min(b.certainty)))
}
