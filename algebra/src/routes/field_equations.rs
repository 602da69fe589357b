//! The equations `x^q - x`, which hold at the points of a field with `q` elements.
//!
//! A matrix that reduces one needs all monomials below the degree `q`. If the other equations have finitely many
//! solutions, a power modulo an eliminant reduces it instead.

use escalier_base::{Context, Error, Result};
use escalier_engine::Basis;
use escalier_engine::f4::Mode;
use escalier_rings::{Arith, Element, Order, Polynomial, Ring, Scalars, Sparse, dense, monomial};

use super::task::Task;
use super::whole;
use crate::quotient::{Staircase, is_finite};

/// Below this size of the field, the equations lower the degrees of a run, and are not held back.
const LEAST_SIZE: u64 = 11;

/// The equation `x^exponent - x`.
fn equation(k: Scalars, variable: usize, exponent: u32) -> Sparse {
    Sparse::term(monomial::power(variable, exponent), k.one()).minus(k, &Sparse::variable(k, variable))
}

/// The field equation of each variable.
pub fn field_equations(cx: Context, ring: &Ring) -> Result<Vec<Polynomial>> {
    let size = ring.field.size().ok_or_else(|| Error::input("field equations need a finite field"))?;
    let size = u32::try_from(size).map_err(|_| {
        Error::limit("field equations need a field of fewer than 2^32 elements, the limit on an exponent; `solve` finds the points in any")
    })?;
    (0..ring.variables).map(|variable| ring.store(&equation(ring.scalars(cx), variable, size))).collect()
}

/// The variable, if `f` is a multiple of `x^exponent - x`.
pub(crate) fn variable_of(k: Scalars, f: &Polynomial, exponent: u64) -> Option<usize> {
    let [power] = f.support.iter().next()? else { return None };
    let variable = power.variable as usize;
    let fits = f.support.len() == 2 && u64::from(power.exponent) == exponent;
    (fits && f.sparse().monic(k) == equation(k, variable, power.exponent)).then_some(variable)
}

/// The grevlex basis of the input, if it has field equations modulo a word-size prime and the other equations show finitely
/// many solutions below their degree.
pub(super) fn applied_last(cx: Context, task: &Task) -> Result<Option<Basis>> {
    let Some(field) = task.ring.field.as_word().filter(|field| field.p() >= LEAST_SIZE) else {
        return Ok(None);
    };
    let (ring, k, p) = (&task.ring.ordered(Order::Grevlex), task.ring.scalars(cx), field.p());
    let variables: Vec<usize> = task.input.iter().filter_map(|f| variable_of(k, f, p)).collect();
    if variables.is_empty() || task.input.len() - variables.len() < ring.variables {
        return Ok(None);
    }
    let others: Vec<Polynomial> =
        task.input.iter().filter(|f| variable_of(k, f, p).is_none()).cloned().collect();
    let mode = Mode {
        most_degree: (p < 2 * others.iter().map(Polynomial::degree).sum::<u64>()).then_some(p - 1),
        ..Mode::default()
    };
    let found = whole::basis(cx, ring, &ring.sorted(&others)?, mode)?;
    if found.truncated || !is_finite(ring, &found.basis.polynomials) {
        return Ok(None);
    }
    let (mut basis, arithmetic) = (found.basis, cx.arithmetic(p));
    for variable in variables.into_iter().rev() {
        let staircase = Staircase::new(cx, ring, &basis.polynomials)?;
        if staircase.degree() == 0 {
            break;
        }
        let eliminant: Vec<u64> =
            staircase.eliminant(cx, variable)?.sparse().dense().iter().map(Element::word).collect();
        let power = dense::pow_mod(
            cx,
            arithmetic,
            &dense::rem(arithmetic, &[0, 1], &eliminant),
            &p.into(),
            &eliminant,
        )?;
        let common = dense::gcd(cx, arithmetic, &eliminant, &dense::sub(arithmetic, power, &[0, 1]))?;
        if common.len() < eliminant.len() {
            let Some(reduced) = staircase.element(cx, field, variable, &common)? else { return Ok(None) };
            let generators = [&basis.polynomials[..], &[reduced]].concat();
            basis = whole::basis(cx, ring, &generators, Mode::default())?.basis.at_most(basis.certainty);
        }
    }
    Ok(Some(basis))
}
