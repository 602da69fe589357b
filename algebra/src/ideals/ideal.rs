//! Operations on ideals that come down to one elimination or one basis, over any field.

use escalier_base::{Certainty, Context, ErrorKind, Result, Rival, race};
use escalier_rings::monomial::Power;
use escalier_rings::{Arith, Order, Ring, Scalars, Sparse, Stored};

use crate::ideals::any::{self, Answer, Basis, basis, exact_quotient, grevlex_basis};
use crate::routes::{elimination_space, places_when_dropped};

/// The result of an elimination that also shows which solutions extend.
pub struct Eliminated {
    /// The basis of the elimination ideal.
    pub basis: Basis,
    /// For each other element of the full basis, its leading coefficient in the kept variables.
    pub leading_coefficients: Vec<Stored>,
}

/// The ring with `count` more variables before those of `kept`, in an order that eliminates them.
pub(crate) fn with_new_variables(count: usize, kept: &Ring) -> Result<Ring> {
    Ok(Ring { field: kept.field.clone(), space: elimination_space(count, &kept.space)? })
}

/// The basis of what is left of `sums` without their first variable, which comes before those of `kept`.
fn without_first(cx: Context, kept: &Ring, sums: &[Sparse]) -> Result<Basis> {
    let ring = with_new_variables(1, kept)?;
    any::elimination(cx, &ring, &ring.store_all(sums)?, kept)
}

/// The ring and the input with the variables that are marked moved to the front.
fn dropped_first(dropped: &[bool], kept: &Ring, input: &[Stored]) -> Result<(Ring, Vec<Stored>)> {
    let ring = with_new_variables(dropped.len() - kept.variables(), kept)?;
    let places = places_when_dropped(dropped);
    let input = input.iter().map(|f| f.rename(&ring, |variable| places[variable])).collect::<Result<_>>()?;
    Ok((ring, input))
}

/// Eliminates the variables that are marked. `kept` is the ring of the others, in their sequence.
pub fn eliminate(cx: Context, dropped: &[bool], kept: &Ring, input: &[Stored]) -> Result<Basis> {
    let (ring, input) = dropped_first(dropped, kept, input)?;
    any::elimination(cx, &ring, &input, kept)
}

/// Like [`eliminate`], from the whole basis in an elimination order.
pub fn eliminate_with_coefficients(
    cx: Context,
    dropped: &[bool],
    kept: &Ring,
    input: &[Stored],
) -> Result<Eliminated> {
    let count = dropped.len() - kept.variables();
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

/// The monic generator of the polynomials in `variable` that lie in the ideal, or zero.
pub fn eliminant(cx: Context, ring: &Ring, input: &[Stored], variable: usize) -> Result<Answer<Stored>> {
    if let Some(space) = ring.as_plain() {
        let (found, certainty) = super::eliminant::eliminant(cx, space, &Stored::all_plain(input), variable)?;
        return Ok((Stored::Plain(found), certainty));
    }
    let dropped: Vec<bool> = (0..ring.variables()).map(|v| v != variable).collect();
    let found = eliminate(cx, &dropped, &ring.with_variables(1, Order::Grevlex)?, input)?;
    let generator = found.polynomials.first().map(|g| g.sparse().renamed(|_| variable)).unwrap_or_default();
    Ok((ring.store(&generator)?, found.certainty))
}

/// A polynomial with room for a new first variable.
fn shifted(f: &Stored) -> Sparse {
    f.sparse().renamed(|variable| variable + 1)
}

/// `1 - t f` for the new first variable `t`.
pub(crate) fn inverse_relation(k: Scalars, f: &Sparse) -> Result<Sparse> {
    Ok(Sparse::constant(k.one()).minus(k, &f.times(k, &Sparse::variable(k, 0))?))
}

/// The generators and `1 - t f`, with `t` a new first variable.
fn inverting(k: Scalars, input: &[Stored], f: &Stored) -> Result<Vec<Sparse>> {
    Ok(input.iter().map(shifted).chain([inverse_relation(k, &shifted(f))?]).collect())
}

/// The basis of `I : f^infinity`.
pub fn saturate(cx: Context, ring: &Ring, input: &[Stored], f: &Stored) -> Result<Basis> {
    without_first(cx, ring, &inverting(ring.scalars(cx), input, f)?)
}

/// The basis of the saturation by the product of `factors`.
///
/// A new variable for each keeps the degrees low, and only the last ideal is lifted. With many factors of which few
/// matter, it is cheaper to take one after the other.
pub fn saturate_by_each(cx: Context, ring: &Ring, input: &[Stored], factors: &[Stored]) -> Result<Basis> {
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

fn saturate_at_once(cx: Context, ring: &Ring, input: &[Stored], factors: &[Stored]) -> Result<Basis> {
    let (k, count) = (ring.scalars(cx), factors.len());
    let larger = with_new_variables(count, ring)?;
    let moved = |f: &Stored| f.sparse().renamed(|variable| variable + count);
    let mut sums: Vec<Sparse> = input.iter().map(moved).collect();
    for (variable, f) in factors.iter().enumerate() {
        sums.push(Sparse::constant(k.one()).minus(k, &moved(f).times(k, &Sparse::variable(k, variable))?));
    }
    any::elimination(cx, &larger, &larger.store_all(&sums)?, ring)
}

fn saturate_in_turn(cx: Context, ring: &Ring, input: &[Stored], factors: &[Stored]) -> Result<Basis> {
    let Some((last, others)) = factors.split_last() else { return basis(cx, ring, input) };
    let graded = ring.ordered(Order::Grevlex);
    let mut so_far = Basis { polynomials: input.to_vec(), certainty: Certainty::Proof };
    for f in others {
        so_far = saturate(cx, &graded, &so_far.polynomials, f)?.at_most(so_far.certainty);
    }
    Ok(saturate(cx, ring, &so_far.polynomials, last)?.at_most(so_far.certainty))
}

/// The basis of the intersection, from `t I + (1 - t) J`.
pub fn intersect(cx: Context, ring: &Ring, first: &[Stored], second: &[Stored]) -> Result<Basis> {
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

/// The basis of `I : f`.
pub fn quotient(cx: Context, ring: &Ring, input: &[Stored], f: &Stored) -> Result<Basis> {
    if f.is_zero() {
        return basis(cx, ring, &[ring.monomial(&[])]);
    }
    let common = intersect(cx, ring, input, std::slice::from_ref(f))?;
    let quotients: Vec<Stored> =
        common.polynomials.iter().map(|g| exact_quotient(cx, ring, g, f)).collect::<Result<_>>()?;
    Ok(basis(cx, ring, &quotients)?.at_most(common.certainty))
}

/// A saturation or a quotient by one polynomial.
pub type ByPolynomial = fn(Context, &Ring, &[Stored], &Stored) -> Result<Basis>;

/// The same by an ideal, which is the intersection of the results for its generators.
pub fn by_ideal(
    cx: Context,
    ring: &Ring,
    input: &[Stored],
    generators: &[Stored],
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
    let is_whole_ring = |basis: &Basis| basis.polynomials.iter().any(Stored::is_unit);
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
pub fn radical_contains(cx: Context, ring: &Ring, input: &[Stored], f: &Stored) -> Result<Answer<bool>> {
    let larger = ring.with_variables(ring.variables() + 1, Order::Grevlex)?;
    let input = larger.store_all(&inverting(ring.scalars(cx), input, f)?)?;
    any::contains(cx, &larger, &input, &[larger.monomial(&[])])
}

/// The monic greatest common divisor.
pub fn gcd(cx: Context, ring: &Ring, f: &Stored, g: &Stored) -> Result<Answer<Stored>> {
    if ring.field.modulus().is_some() {
        return gcd_by_ideals(cx, ring, f, g);
    }
    match gcd_by_interpolation(ring.scalars(cx), ring, f, g) {
        Err(error) if error.kind() == ErrorKind::Limit && cx.check().is_ok() => gcd_by_ideals(cx, ring, f, g),
        found => Ok((found?, Certainty::Proof)),
    }
}

/// By Gauss's lemma the parameters may count as variables, since a factor in them alone is a unit.
fn gcd_by_interpolation(k: Scalars, ring: &Ring, f: &Stored, g: &Stored) -> Result<Stored> {
    let [f, g] = [f, g].map(|h| h.sparse().flattened(k, ring.variables()));
    let mut common = escalier_rings::gcd::gcd(k.base(), &f?.polynomial, &g?.polynomial)?;
    if ring.field.has_parameters() {
        common = common.unflattened(k, ring.variables())?;
    }
    let lead = ring.general(&common)?.coefficients.into_iter().next().unwrap_or_else(|| k.one());
    let monic = common.scaled(k, &k.inv(&lead));
    k.cx.check()?;
    ring.store(&monic)
}

/// The product over the generator of the intersection. This serves where interpolation does not reach: over a field
/// with a generator, and for very high degrees.
pub fn gcd_by_ideals(cx: Context, ring: &Ring, f: &Stored, g: &Stored) -> Result<Answer<Stored>> {
    let mut variables =
        [f, g].into_iter().flat_map(|h| h.support().iter().flatten()).map(|power| power.variable);
    let one_variable = variables.next().is_none_or(|first| variables.all(|other| other == first));
    let principal = if one_variable || f.is_zero() || g.is_zero() {
        basis(cx, ring, &[f.clone(), g.clone()])?
    } else {
        let multiple = intersect(cx, ring, std::slice::from_ref(f), std::slice::from_ref(g))?;
        let cofactor = exact_quotient(cx, ring, &multiple.polynomials[0], g)?;
        basis(cx, ring, &[exact_quotient(cx, ring, f, &cofactor)?])?.at_most(multiple.certainty)
    };
    Ok((principal.polynomials.into_iter().next().unwrap_or_else(|| f.clone()), principal.certainty))
}

/// Whether two lists generate the same ideal.
pub fn equal(cx: Context, ring: &Ring, first: &[Stored], second: &[Stored]) -> Result<Answer<bool>> {
    let (_, a) = grevlex_basis(cx, ring, first)?;
    let (_, b) = grevlex_basis(cx, ring, second)?;
    Ok((a.polynomials == b.polynomials, a.certainty.min(b.certainty)))
}
