//! A number field as Q with one more variable, which is last and is bound by the modulus.
//!
//! The lead of the modulus has that variable alone. So a monic basis over the field is one over Q once the modulus
//! joins it, and the reduced bases correspond.

use escalier_base::{Context, Result};
use escalier_engine::Basis;
use escalier_rings::monomial::{self, Monomial};
use escalier_rings::{Element, General, Order, Polynomial, Ring, Space, Sparse, Stored, Support};

use crate::routes;

pub(super) struct Flattened<'a> {
    cx: Context<'a>,
    ring: &'a Ring,
    pub space: Space,
}

impl<'a> Flattened<'a> {
    pub fn new(cx: Context<'a>, ring: &'a Ring) -> Result<Self> {
        let order = Order::Block(vec![(ring.space.order.clone(), ring.variables()), (Order::Lex, 1)]);
        Ok(Self { cx, ring, space: Space::new(ring.variables() + 1, None, order)? })
    }

    pub fn polynomials(&self, list: &[General]) -> Result<Vec<Polynomial>> {
        let flat = |f: &General| {
            let sum = Sparse::of_general(f).flattened(self.ring.scalars(self.cx), self.ring.variables())?;
            sum.polynomial.expansion(None).finish(&self.space)
        };
        self.cx.workers().map(list.iter(), flat)?.into_iter().collect()
    }

    /// The polynomials, and then the modulus.
    pub fn with_modulus(&self, list: &[General]) -> Result<Vec<Polynomial>> {
        let powers = (0..).map(|exponent| monomial::power(self.ring.variables(), exponent));
        let modulus =
            Sparse::distinct(powers.zip(self.ring.field.modulus().unwrap_or_default().to_vec()).collect());
        let mut all = self.polynomials(list)?;
        all.push(modulus.expansion(None).finish(&self.space)?);
        Ok(all)
    }

    /// The polynomial over the field that a reduced one stands for. Its terms with one monomial are neighbours.
    fn restored(&self, f: Polynomial) -> General {
        let generator = self.ring.variables();
        let field = &self.ring.field;
        let mut monomials: Vec<Monomial> = Vec::new();
        let mut coordinates: Vec<Vec<Element>> = Vec::new();
        for (mut m, value) in Stored::Plain(f).terms() {
            let exponent = monomial::exponent(&m, generator) as usize;
            m.retain(|power| power.variable as usize != generator);
            if monomials.last() != Some(&m) {
                monomials.push(m);
                coordinates.push(vec![Element::Zero; exponent + 1]);
            }
            coordinates[monomials.len() - 1][exponent] = value;
        }
        General {
            support: Support::new(&monomials),
            coefficients: coordinates.into_iter().map(|all| field.with_coordinates(all)).collect(),
        }
    }

    /// The reduced basis, by the routes and the checks over Q.
    pub fn basis(&self, input: &[General]) -> Result<Basis<General>> {
        let Basis { mut polynomials, certainty } =
            routes::basis(self.cx, &self.space, &self.with_modulus(input)?)?;
        polynomials.retain(|g| monomial::exponent(g.lead(), self.ring.variables()) == 0);
        Ok(Basis {
            polynomials: self.cx.workers().map(polynomials.into_iter(), |g| self.restored(g))?,
            certainty,
        })
    }
}

/// Whether the order is graded and the forms of top degree are rational. Until a degree falls, F4 then never divides by
/// an algebraic number, so the further variable costs no steps, and the cheap proofs over Q apply.
pub(super) fn has_rational_tops(ring: &Ring, input: &[General]) -> bool {
    let is_rational = |f: &General| {
        let terms = f.support.iter().zip(&f.coefficients);
        let mut top = terms.filter(|(m, _)| monomial::degree(m) == f.support.degree());
        top.all(|(_, value)| ring.field.coordinates(value).len() == 1)
    };
    ring.field.modulus().is_some()
        && !ring.field.is_finite()
        && ring.space.order.is_graded()
        && input.iter().all(is_rational)
}
