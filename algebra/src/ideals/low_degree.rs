//! The equations of an elimination ideal up to a degree, as linear relations among normal forms.
//!
//! Monomials whose normal forms share no term cannot be related, so the linear algebra falls into pieces. They are at
//! least as fine as the multidegrees of any grading of the ideal.

use ahash::AHashMap;
use escalier_base::{Certainty, Context, Error, Result};
use escalier_engine::Basis;
use escalier_rings::monomial::{self, Monomial, Power};
use escalier_rings::{Arith, Order, Polynomial, Ring};

use crate::routes::{self, Answer, places_when_dropped};

/// What a monomial takes, with its normal form.
const MONOMIAL_BYTES: usize = 256;
/// Small pieces are solved together, until they have so many monomials.
const LEAST_BATCH: usize = 200;

/// A basis of the ideal with the kept variables first. If each of those is a polynomial in the others, the input is a
/// basis already in an order that eliminates the kept ones.
fn source(cx: Context, dropped: &[bool], kept: &Ring, input: &[Polynomial]) -> Result<(Ring, Basis)> {
    let places = places_when_dropped(&dropped.iter().map(|dropped| !dropped).collect::<Vec<_>>());
    let mut ring = kept.with_variables(dropped.len(), Order::Elimination(kept.variables))?;
    let input =
        input.iter().map(|f| f.rename(&ring, |variable| places[variable])).collect::<Result<Vec<_>>>()?;
    let is_defined =
        |variable| input.iter().any(|f| !f.is_zero() && *f.lead() == monomial::power(variable, 1)[..]);
    if !(0..kept.variables).all(is_defined) {
        ring = ring.ordered(Order::Grevlex);
    }
    let basis = routes::basis(cx, &ring, &ring.sorted(&input)?)?;
    Ok((ring, basis))
}

/// The indices of `forms` in classes, of which no two share a monomial.
fn pieces(forms: &[Polynomial]) -> Vec<Vec<usize>> {
    let mut holders: AHashMap<&[Power], Vec<usize>> = AHashMap::new();
    for (index, form) in forms.iter().enumerate() {
        form.support.iter().for_each(|term| holders.entry(term).or_default().push(index));
    }
    let (mut is_placed, mut pieces) = (vec![false; forms.len()], Vec::new());
    for first in 0..forms.len() {
        let (mut piece, mut pending) = (Vec::new(), vec![first]);
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut is_placed[index], true) {
                piece.push(index);
                pending.extend(forms[index].support.iter().filter_map(|term| holders.remove(term)).flatten());
            }
        }
        // A single form that is not zero is in no relation.
        if piece.len() > 1 || piece.first().is_some_and(|&only| forms[only].is_zero()) {
            pieces.push(piece);
        }
    }
    pieces
}

/// The reduced echelon form of the relations among some monomials, which increase, from their normal forms.
///
/// Each monomial is an unknown, and each term of the normal forms a linear equation. An unknown that leads no equation
/// of the reduced system gives the relation in which it is the largest monomial.
fn relations(
    cx: Context,
    kept: &Ring,
    monomials: &[&Monomial],
    forms: &[&Polynomial],
) -> Result<Answer<Vec<Polynomial>>> {
    let mut equations: AHashMap<Monomial, usize> = AHashMap::new();
    let mut rows = Vec::new();
    for (unknown, form) in forms.iter().enumerate() {
        for (term, coefficient) in form.terms() {
            let row = *equations.entry(term).or_insert(rows.len());
            rows.resize(rows.len().max(row + 1), Vec::new());
            rows[row].push((monomial::power(unknown, 1), coefficient));
        }
    }
    let unknowns = kept.with_variables(monomials.len(), Order::Grevlex)?;
    let system = rows.iter().map(|row| unknowns.store_terms(row)).collect::<Result<Vec<_>>>()?;
    let reduced = routes::basis(cx, &unknowns, &system)?;
    let k = kept.scalars(cx);
    let mut found: Vec<_> = monomials.iter().map(|&own| Some(vec![(own.clone(), k.one())])).collect();
    for equation in &reduced.polynomials {
        let bound = equation.lead()[0].variable as usize;
        found[bound] = None;
        for (free, coefficient) in equation.terms().skip(1) {
            if let Some(terms) = &mut found[free[0].variable as usize] {
                terms.push((monomials[bound].clone(), k.neg(&coefficient)));
            }
        }
    }
    Ok((
        found.iter().flatten().map(|terms| kept.store_terms(terms)).collect::<Result<_>>()?,
        reduced.certainty,
    ))
}

/// The elements of at most `degree` in the reduced basis of an elimination ideal. The order of `kept` must be graded.
pub fn eliminate_up_to(
    cx: Context,
    dropped: &[bool],
    kept: &Ring,
    input: &[Polynomial],
    degree: u64,
) -> Result<Answer<Vec<Polynomial>>> {
    if !kept.order.is_graded() {
        return Err(Error::input(format!(
            "a highest degree needs an order that compares degrees first, which `{}` does not",
            kept.order
        )));
    }
    let cx = cx.unsaved();
    let (ring, basis) = source(cx, dropped, kept, input)?;
    let (mut found, mut certainty): (Vec<Polynomial>, Certainty) = (Vec::new(), basis.certainty);
    // The monomials so far that no lead divides, increasing, with their normal forms; and those of the next degree.
    let (mut monomials, mut forms, mut top) = (Vec::new(), Vec::new(), vec![Monomial::new()]);
    for reached in 0..=degree {
        let first_new = monomials.len();
        let decreasing = kept.decreasing(top.iter().map(|own| &own[..]))?;
        monomials.extend(decreasing.iter().rev().map(|&index| top[index as usize].clone()));
        let targets: Vec<_> = monomials[first_new..].iter().map(|own| ring.monomial(own)).collect();
        let (new_forms, own) = routes::normal_forms(cx, &ring, &basis, &targets)?;
        forms.extend(new_forms);
        certainty = certainty.min(own);
        let mut pieces = pieces(&forms);
        pieces.retain(|piece| piece.iter().any(|&index| index >= first_new));
        let mut batch = Vec::new();
        while let Some(piece) = pieces.pop() {
            batch.extend(piece);
            if batch.len() >= LEAST_BATCH || pieces.is_empty() {
                batch.sort_unstable();
                let (own, images): (Vec<_>, Vec<_>) =
                    batch.drain(..).map(|index| (&monomials[index], &forms[index])).unzip();
                let (new, own) = relations(cx, kept, &own, &images)?;
                found.extend(new);
                certainty = certainty.min(own);
            }
        }
        let index = monomial::Divisors::new(found.iter().map(Polynomial::lead));
        let mut query = monomial::Query::default();
        let mut is_standard = |own: &Monomial| {
            index.prepare(&mut query, own);
            index.search(&query, 0, |_| true).is_none()
        };
        (monomials, forms) = monomials.into_iter().zip(forms).filter(|(own, _)| is_standard(own)).unzip();
        if reached == degree || monomials.len() == first_new {
            break;
        }
        cx.reserve(
            (monomials.len() - first_new)
                .saturating_mul(MONOMIAL_BYTES * kept.variables / (reached as usize + 1)),
        )?;
        top = monomial::next_degree(kept.variables, &monomials[first_new..])?;
        top.retain(is_standard);
    }
    Ok((kept.by_lead(found)?, certainty))
}
