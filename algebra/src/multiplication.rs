//! What finitely many solutions are asked for over any field: their number, and multiplication in their algebra.

use dashu_int::UBig;
use escalier_base::{Context, Result};
use escalier_engine::Basis;
use escalier_rings::monomial::Monomial;
use escalier_rings::{Arith, Element, Order, Polynomial, Ring, Sparse};

use crate::components::radical;
use crate::ideals::minimal_polynomial;
use crate::quotient::{self, Staircase};
use crate::routes::{self, Answer};

/// Multiplication by a polynomial.
pub struct Multiplication {
    /// The standard monomials, increasing.
    pub monomials: Vec<Monomial>,
    /// By rows. Column `j` holds the coordinates of the product with monomial `j`.
    pub matrix: Vec<Vec<Element>>,
    /// The minimal polynomial, in a ring of one variable.
    pub minimal: Polynomial,
    /// The characteristic polynomial, in that ring.
    pub characteristic: Polynomial,
}

/// Multiplication by `f` modulo an ideal of dimension zero.
pub fn multiplication(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    f: &Polynomial,
) -> Result<Answer<Multiplication>> {
    let (k, line) = (ring.scalars(cx), &ring.with_variables(1, Order::Grevlex)?);
    let basis = routes::basis(cx, ring, input)?;
    let staircase = Staircase::new(cx, ring, &basis.polynomials)?;
    let size = staircase.degree();
    cx.reserve(size.saturating_mul(4 * size * size_of::<Element>()))?;
    let times = |m: &Monomial| ring.store(&f.sparse().times(k, &Sparse::term(m.clone(), k.one()))?);
    let products: Vec<Polynomial> = staircase.monomials.iter().map(times).collect::<Result<_>>()?;
    let (columns, certainty) = routes::normal_forms(cx, ring, &basis, &products)?;
    let mut matrix = vec![vec![Element::Zero; size]; size];
    for (column, form) in columns.iter().enumerate() {
        cx.check()?;
        for (row, value) in form.terms().filter_map(|(m, value)| Some((staircase.place(&m)?, value))) {
            matrix[row][column] = value;
        }
    }
    let (minimal, own) = minimal_polynomial(cx, ring, input, f)?;
    let characteristic = if minimal.degree() == size as u64 {
        minimal.clone()
    } else if ring.field.is_plain() {
        quotient::characteristic_polynomial(cx, &staircase, &columns)?
    } else {
        line.store(&Sparse::of_dense(0, quotient::hessenberg(cx, k, matrix.clone())?))?
    };
    Ok((
        Multiplication { monomials: staircase.monomials, matrix, minimal, characteristic },
        certainty.min(own),
    ))
}

/// A multiple of the polynomial with each parameter replaced by its power `exponent`.
fn with_powers_of_parameters(cx: Context, ring: &Ring, f: &Polynomial, exponent: u32) -> Result<Polynomial> {
    let (k, variables) = (ring.scalars(cx), ring.variables);
    let exponents = [vec![1; variables], vec![exponent; ring.field.parameters().len()]].concat();
    ring.store(&f.sparse().over_constants(k, variables)?.raised(&exponents)?.over_parameters(k, variables)?)
}

/// The number of distinct solutions over the algebraic closure, which must be finite.
///
/// That is the degree of the radical, unless a solution is inseparable. With parameters modulo p, all are separable
/// once the parameters have roots of the highest power of p that the degree reaches.
pub fn distinct_solutions(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Answer<usize>> {
    let ring = &ring.ordered(Order::Grevlex);
    let degree_of =
        |basis: &Basis| Staircase::new(cx, ring, &basis.polynomials).map(|staircase| staircase.degree());
    let basis = routes::basis(cx, ring, &ring.sorted(input)?)?;
    let degree = degree_of(&basis)?;
    let p = ring.field.characteristic();
    let mut generators = basis.polynomials;
    if ring.field.has_parameters() && !p.is_zero() && p <= UBig::from(degree) {
        let p = u32::try_from(p).unwrap_or(u32::MAX);
        let exponent = p.pow((degree as u32).ilog(p));
        generators = generators
            .iter()
            .map(|f| with_powers_of_parameters(cx, ring, f, exponent))
            .collect::<Result<_>>()?;
    }
    let reduced = radical(cx, ring, &generators)?;
    Ok((degree_of(&reduced)?, basis.certainty.min(reduced.certainty)))
}
