//! Division by the input as it stands, for input that is a Gröbner basis already.
//!
//! Nothing is inter-reduced. The gates of a circuit are a lex basis of a few terms each, whose
//! reduced basis is exponentially large. All arithmetic is exact, so every answer is proven.

use escalier_base::{Certainty, Context, Result};
use escalier_engine::Basis;
use escalier_engine::f4::critical_pairs;
use escalier_rings::monomial::{self, Monomial, Power};
use escalier_rings::polynomial::supports;
use escalier_rings::{Element, Polynomial, Ring, Scalars, Sparse};

use super::task::Task;
use crate::reduction::{Divider, s_polynomial};

/// The input, sorted by the order in which it may be a basis.
pub(super) struct Division<'a> {
    ring: &'a Ring,
    input: Vec<Polynomial>,
    divider: Divider<'a>,
}

/// A gate has at most so many terms.
const MOST_GATE_TERMS: usize = 16;

/// `x^2 - x`.
fn square_rule(k: Scalars, variable: usize) -> Sparse {
    Sparse::of_integers(k, [(monomial::power(variable, 2), 1), (monomial::power(variable, 1), -1)])
}

/// The polynomials `x^2 - x` that lie in the ideal because `x` is the output of a gate whose inputs
/// are 0 or 1, and that are not in the input. With them a division never lets a wire be squared.
fn implied_squares(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Vec<Polynomial>> {
    let k = ring.scalars(cx);
    let mut is_bit = vec![false; ring.variables];
    let mut gates = Vec::new();
    for f in input.iter().filter(|f| f.support.len() <= MOST_GATE_TERMS) {
        let [Power { variable, exponent }] = *f.lead() else { continue };
        let monic = f.monic(k).sparse();
        if exponent == 1 {
            gates.push((variable as usize, Sparse::variable(k, variable as usize).minus(k, &monic)));
        } else if monic == square_rule(k, variable as usize) {
            is_bit[variable as usize] = true;
        }
    }
    gates.sort_by_key(|&(output, _)| std::cmp::Reverse(output));
    let square_free = |(term, value): (Monomial, Element)| {
        (term.into_iter().map(|power| Power { exponent: 1, ..power }).collect(), value)
    };
    let mut rules = Vec::new();
    for (output, value) in gates {
        let on_bits =
            value.terms().iter().flat_map(|(term, _)| term).all(|power| is_bit[power.variable as usize]);
        if !on_bits || is_bit[output] {
            continue;
        }
        let excess = value.power(k, 2)?.minus(k, &value).into_terms();
        if Sparse::from_terms(k, excess.into_iter().map(square_free)).is_zero() {
            is_bit[output] = true;
            rules.push(ring.store(&square_rule(k, output))?);
        }
    }
    Ok(rules)
}

impl<'a> Division<'a> {
    pub fn new(cx: Context, ring: &'a Ring, input: &[Polynomial]) -> Result<Self> {
        let mut input = ring.sorted(input)?;
        input.retain(|f| !f.is_zero());
        input.extend(implied_squares(cx, ring, &input)?);
        Ok(Self { ring, divider: Divider::for_basis(cx, ring, &input)?, input })
    }

    /// Buchberger's criterion. Input that is no basis mostly fails at its first pair.
    fn is_basis(&self, cx: Context) -> Result<bool> {
        for (older, newer) in critical_pairs(cx, self.ring, &supports(&self.input))? {
            if !self
                .divider
                .divides(cx, &s_polynomial(cx, self.ring, &self.input[older], &self.input[newer])?)?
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

/// Whether the field has parameters, and the input is a basis by its coprime leads that can be reduced without a gcd.
pub(super) fn is_triangular(task: &Task) -> bool {
    let suits = |f: &Polynomial| {
        let polynomials: Option<Vec<&Sparse>> = f.elements().iter().map(Element::as_polynomial).collect();
        !f.lead().is_empty() && polynomials.is_some_and(|all| all[0].is_constant())
    };
    let nonzero = || task.input.iter().filter(|f| !f.is_zero());
    task.ring.field.has_parameters()
        && task.dropped() == 0
        && monomial::are_coprime(nonzero().map(Polynomial::lead))
        && nonzero().all(suits)
}

/// The reduced basis of triangular input. Unlike that of interpolation, its cost does not follow the degrees in the parameters.
pub(super) fn run(cx: Context, task: &Task) -> Result<Option<Basis>> {
    if !is_triangular(task) {
        return Ok(None);
    }
    let (ring, mut polynomials) = (task.ring, Vec::new());
    for f in ring.by_lead(task.input.iter().filter(|f| !f.is_zero()).cloned().collect())? {
        polynomials
            .push(Divider::in_turn(cx, ring, &polynomials)?.remainder(cx, &f.monic(ring.scalars(cx)))?);
    }
    Ok(Some(Basis { polynomials, certainty: Certainty::Proof }))
}
