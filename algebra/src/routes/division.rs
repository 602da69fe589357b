//! Division by the input as it stands, for input that is a Gröbner basis already.
//!
//! Nothing is inter-reduced. The gates of a circuit are a lex basis of a few terms each, whose
//! reduced basis is exponentially large. All arithmetic is exact, so every answer is proven.

use escalier_base::{Context, Result};
use escalier_engine::f4::critical_pairs;
use escalier_engine::groebner::supports;
use escalier_rings::expansion::scalar_inverse;
use escalier_rings::monomial::{self, Monomial, Power};
use escalier_rings::{Expansion, Polynomial, Space};

use crate::lists::sorted;
use crate::reduction::division::{Divider, s_polynomial};

/// The input, sorted by the order in which it may be a basis.
pub(super) struct Division<'a> {
    space: &'a Space,
    input: Vec<Polynomial>,
    divider: Divider<'a>,
}

/// A gate has at most so many terms.
const MOST_GATE_TERMS: usize = 16;

/// `x^2 - x`.
fn square_rule(space: &Space, variable: usize) -> Expansion {
    let square = Expansion::term(space.field, 1.into(), monomial::power(variable, 2));
    square.minus(&Expansion::variable(space.field, variable))
}

/// The polynomials `x^2 - x` that lie in the ideal because `x` is the output of a gate whose inputs
/// are 0 or 1, and that are not in the input. With them a division never lets a wire be squared.
fn implied_squares(cx: Context, space: &Space, input: &[Polynomial]) -> Result<Vec<Polynomial>> {
    let mut is_bit = vec![false; space.variables];
    let mut gates = Vec::new();
    for f in input.iter().filter(|f| f.support.len() <= MOST_GATE_TERMS) {
        let [Power { variable, exponent }] = *f.lead() else { continue };
        let monic = Expansion::of(space.field, f).scaled(&scalar_inverse(space.field, &f.coefficient(0)));
        if exponent == 1 {
            gates
                .push((variable as usize, Expansion::variable(space.field, variable as usize).minus(&monic)));
        } else if monic == square_rule(space, variable as usize) {
            is_bit[variable as usize] = true;
        }
    }
    gates.sort_by_key(|&(output, _)| std::cmp::Reverse(output));
    let square_free = |term: Monomial| term.into_iter().map(|power| Power { exponent: 1, ..power }).collect();
    let mut rules = Vec::new();
    for (output, value) in gates {
        let on_bits = value.terms().flat_map(|(term, _)| term).all(|power| is_bit[power.variable as usize]);
        if on_bits && !is_bit[output] && value.times(cx, &value)?.minus(&value).map(square_free).is_zero() {
            is_bit[output] = true;
            rules.push(square_rule(space, output).finish(space)?);
        }
    }
    Ok(rules)
}

impl<'a> Division<'a> {
    pub fn new(cx: Context, space: &'a Space, input: &[Polynomial]) -> Result<Self> {
        let mut input = sorted(space, input)?;
        input.retain(|f| !f.is_zero());
        input.extend(implied_squares(cx, space, &input)?);
        Ok(Self { space, divider: Divider::for_basis(space, &input)?, input })
    }

    /// Buchberger's criterion. Input that is no basis mostly fails at its first pair.
    fn is_basis(&self, cx: Context) -> Result<bool> {
        for (older, newer) in critical_pairs(cx, self.space, &supports(&self.input))? {
            if !self
                .divider
                .divides(cx, &s_polynomial(self.space, &self.input[older], &self.input[newer])?)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether all targets lie in the ideal; `None` if one leaves a remainder and the input is no basis.
    pub fn contains(&self, cx: Context, targets: &[Polynomial]) -> Result<Option<bool>> {
        for target in targets {
            if !self.divider.divides(cx, target)? {
                return Ok(self.is_basis(cx)?.then_some(false));
            }
        }
        Ok(Some(true))
    }

    /// The normal forms; `None` if the input is no basis.
    pub fn normal_forms(&self, cx: Context, targets: &[Polynomial]) -> Result<Option<Vec<Polynomial>>> {
        if !self.is_basis(cx)? {
            return Ok(None);
        }
        targets.iter().map(|target| self.divider.remainder(cx, target).map(Some)).collect()
    }
}
