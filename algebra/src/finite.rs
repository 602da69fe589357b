//! What finitely many solutions are asked for over any field: their number, and multiplication in their algebra.

use dashu_int::UBig;
use escalier_base::{Context, Error, Result};
use escalier_rings::monomial::{self, Monomial, Power};
use escalier_rings::{Arith, Element, Fraction, Order, Ring, Sparse, Stored};

use crate::components::radical;
use crate::ideals::any::{self, Answer};
use crate::ideals::ideal::eliminant;
use crate::quotient::{self, Staircase};
use crate::routes::skeleton;

/// Multiplication by a polynomial.
pub struct Multiplication {
    /// The standard monomials, increasing.
    pub monomials: Vec<Monomial>,
    /// By rows. Column `j` holds the coordinates of the product with monomial `j`.
    pub matrix: Vec<Vec<Element>>,
    /// The minimal polynomial, in a ring of one variable.
    pub minimal: Stored,
    /// The characteristic polynomial, in that ring.
    pub characteristic: Stored,
}

/// The minimal polynomial of `f` modulo the ideal, in `line`.
fn minimal_polynomial(
    cx: Context,
    ring: &Ring,
    input: &[Stored],
    f: &Stored,
    line: &Ring,
) -> Result<Answer<Stored>> {
    if let Stored::Plain(f) = f {
        let (found, certainty) =
            crate::ideals::eliminant::minimal_polynomial(cx, &ring.space, &Stored::all_plain(input), f)?;
        return Ok((Stored::Plain(found), certainty));
    }
    let (k, last) = (ring.scalars(cx), ring.variables());
    let larger = ring.with_variables(last + 1, Order::Grevlex)?;
    let mut graph = any::sorted(&larger, input)?;
    graph.push(larger.store(&Sparse::variable(k, last).minus(k, &f.sparse()))?);
    let (found, certainty) = eliminant(cx, &larger, &graph, last)?;
    Ok((found.rename(line, |_| 0)?, certainty))
}

/// Multiplication by `f` modulo an ideal of dimension zero.
pub fn multiplication(
    cx: Context,
    ring: &Ring,
    input: &[Stored],
    f: &Stored,
) -> Result<Answer<Multiplication>> {
    let (k, line) = (ring.scalars(cx), &ring.with_variables(1, Order::Grevlex)?);
    let basis = any::basis(cx, ring, input)?;
    let leads = skeleton(basis.polynomials.iter().map(Stored::support));
    let staircase = Staircase::new(cx, &ring.space, &leads)?;
    let size = staircase.degree();
    cx.reserve(size.saturating_mul(4 * size * size_of::<Element>()))?;
    let times = |m: &Monomial| ring.store(&f.sparse().times(k, &Sparse::term(m.clone(), k.one()))?);
    let products: Vec<Stored> = staircase.monomials.iter().map(times).collect::<Result<_>>()?;
    let (columns, certainty) = any::normal_forms(cx, ring, &basis, &products)?;
    let mut matrix = vec![vec![Element::Zero; size]; size];
    for (column, form) in columns.iter().enumerate() {
        cx.check()?;
        for (row, value) in form.terms().filter_map(|(m, value)| Some((staircase.place(&m)?, value))) {
            matrix[row][column] = value;
        }
    }
    let (minimal, own) = minimal_polynomial(cx, ring, input, f, line)?;
    let characteristic = if minimal.degree() == size as u64 {
        minimal.clone()
    } else if ring.field.is_plain() {
        Stored::Plain(quotient::characteristic_polynomial(cx, &staircase, &Stored::all_plain(&columns))?)
    } else {
        let powers = (0..).map(|exponent| monomial::power(0, exponent));
        line.store(&Sparse::distinct(powers.zip(quotient::hessenberg(cx, k, matrix.clone())?).collect()))?
    };
    Ok((
        Multiplication { monomials: staircase.monomials, matrix, minimal, characteristic },
        certainty.min(own),
    ))
}

/// The polynomial with each parameter replaced by its power `exponent`.
fn with_powers_of_parameters(ring: &Ring, f: &Stored, exponent: u32) -> Result<Stored> {
    let raised = |part: &Sparse| {
        if part.degree().saturating_mul(exponent.into()) > u32::MAX.into() {
            return None;
        }
        let raise = |power: &Power| Power { exponent: power.exponent * exponent, ..*power };
        Some(part.with_monomials(|m| m.iter().map(raise).collect()))
    };
    let coefficient = |value: &Element| {
        let Element::Fraction(fraction) = value else { return Some(value.clone()) };
        Some(
            Fraction {
                numerator: raised(&fraction.numerator)?,
                denominator: raised(&fraction.denominator)?.into(),
            }
            .element(),
        )
    };
    let too_high = || Error::limit("counting inseparable solutions passes the limit on exponents");
    ring.store(&f.sparse().try_map(coefficient).ok_or_else(too_high)?)
}

/// The number of distinct solutions over the algebraic closure, which must be finite.
///
/// That is the degree of the radical, unless a solution is inseparable. With parameters modulo p, all are separable
/// once the parameters have roots of the highest power of p that the degree reaches.
pub fn distinct_solutions(cx: Context, ring: &Ring, input: &[Stored]) -> Result<Answer<usize>> {
    let ring = &ring.ordered(Order::Grevlex);
    let degree_of = |basis: &any::Basis| {
        let leads = skeleton(basis.polynomials.iter().map(Stored::support));
        Staircase::new(cx, &ring.space, &leads).map(|staircase| staircase.degree())
    };
    let basis = any::basis(cx, ring, &any::sorted(ring, input)?)?;
    let degree = degree_of(&basis)?;
    let p = ring.field.characteristic();
    let mut generators = basis.polynomials;
    if ring.field.has_parameters() && !p.is_zero() && p <= UBig::from(degree) {
        let p = u32::try_from(p).unwrap_or(u32::MAX);
        let exponent = p.pow((degree as u32).ilog(p));
        generators =
            generators.iter().map(|f| with_powers_of_parameters(ring, f, exponent)).collect::<Result<_>>()?;
    }
    let reduced = radical(cx, ring, &generators)?;
    Ok((degree_of(&reduced)?, basis.certainty.min(reduced.certainty)))
}
