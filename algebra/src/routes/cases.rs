//! Showing that there is no solution by trying both values of the variables that are bits.
//!
//! A linear equation in bits with small coefficients also holds over the integers, where sizes and common divisors
//! refute it long before all of them have a value. Circuits state their binary expansions that way.

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use escalier_base::{Certainty, Context, Result};
use escalier_engine::Basis;
use escalier_rings::{Arith, Element, Scalars, Sparse, monomial};

use super::field_equations::variable_of;
use super::task::Task;

/// The counted work of looking at a term.
const TERM_WORK: usize = 150;

/// For each variable, whether the input has `x^2 - x`.
pub(super) fn bits(cx: Context, task: &Task) -> Vec<bool> {
    let mut is_bit = vec![false; task.ring.variables];
    task.input
        .iter()
        .filter_map(|f| variable_of(task.ring.scalars(cx), f, 2))
        .for_each(|variable| is_bit[variable] = true);
    is_bit
}

/// The integer of least size that an element of Q or of a prime field stands for.
fn integer(k: Scalars, value: &Element) -> Option<IBig> {
    let (number, p) = (k.field.names().is_empty().then(|| value.number())?, IBig::from(k.characteristic()));
    let whole = number.is_int().then(|| number.numerator().clone())?;
    Some(if p > IBig::ZERO && &whole << 1 > p { whole - p } else { whole })
}

/// Whether a linear equation in bits is seen to have no solution over the integers.
fn is_out_of_reach(k: Scalars, f: &Sparse, is_bit: &[bool]) -> Option<bool> {
    let (mut least, mut most, mut common, mut constant) = (IBig::ZERO, IBig::ZERO, UBig::ZERO, IBig::ZERO);
    for (m, value) in f.terms() {
        let value = integer(k, value)?;
        match m[..] {
            [] => constant = value,
            [power] if power.exponent == 1 && is_bit[power.variable as usize] => {
                common = common.gcd((&value).unsigned_abs());
                *(if value < IBig::ZERO { &mut least } else { &mut most }) += &value;
            }
            _ => return None,
        }
    }
    let (least, most, p) = (least + &constant, most + &constant, IBig::from(k.characteristic()));
    let cannot_wrap = p.is_zero() || (-&p < least && most < p);
    Some(cannot_wrap && (least > IBig::ZERO || most < IBig::ZERO || !(constant % common).is_zero()))
}

/// `f` with a variable set to 0 or to 1.
fn fixed(k: Scalars, f: &Sparse, variable: usize, value: bool) -> Sparse {
    let without = |(m, coefficient): &(monomial::Monomial, Element)| {
        let exponent = monomial::exponent(m, variable);
        (value || exponent == 0)
            .then(|| (monomial::colon(m, &monomial::power(variable, exponent)), coefficient.clone()))
    };
    Sparse::from_terms(k, f.terms().iter().filter_map(without))
}

/// A bit of the shortest equation that has one. In a sum, that of the least coefficient comes first.
fn next_bit(k: Scalars, equations: &[Sparse], is_bit: &[bool]) -> Option<usize> {
    let own = |m: &monomial::Monomial| {
        m.iter().map(|power| power.variable as usize).find(|&variable| is_bit[variable])
    };
    let shortest = equations
        .iter()
        .filter(|f| f.terms().iter().any(|term| own(&term.0).is_some()))
        .min_by_key(|f| f.terms().len())?;
    let candidates = shortest
        .terms()
        .iter()
        .filter_map(|(m, value)| Some((integer(k, value).map(IBig::unsigned_abs), own(m)?)));
    candidates.min().map(|least| least.1)
}

/// The basis 1, if every case ends in a contradiction. It gives up at the first that does not.
pub(super) fn run(cx: Context, task: &Task) -> Result<Option<Basis>> {
    let (k, is_bit) = (task.ring.scalars(cx), bits(cx, task));
    let others = task.input.iter().filter(|f| !f.is_zero() && variable_of(k, f, 2).is_none());
    let mut open: Vec<Vec<Sparse>> = vec![others.map(|f| f.sparse()).collect()];
    while let Some(equations) = open.pop() {
        cx.spend(TERM_WORK * equations.iter().map(|f| f.terms().len()).sum::<usize>())?;
        if equations.iter().any(|f| f.is_constant() || is_out_of_reach(k, f, &is_bit) == Some(true)) {
            continue;
        }
        let Some(variable) = next_bit(k, &equations, &is_bit) else { return Ok(None) };
        let case = |value: bool| {
            equations.iter().map(|f| fixed(k, f, variable, value)).filter(|f| !f.is_zero()).collect()
        };
        open.extend([true, false].map(case));
    }
    Ok(Some(Basis { polynomials: vec![task.kept.monomial(&[])], certainty: Certainty::Proof }))
}
