//! A number field as Q with one more variable, which is last and is bound by the modulus.
//!
//! The lead of the modulus has that variable alone. So a monic basis over the field is one over Q once the modulus
//! joins it, and the reduced bases correspond.

use escalier_base::{Context, Result};
use escalier_rings::{Field, Order, Polynomial, Ring, Sparse, monomial};

pub(crate) struct Flattened<'a> {
    cx: Context<'a>,
    ring: &'a Ring,
    pub over_rationals: Ring,
}

impl<'a> Flattened<'a> {
    pub fn new(cx: Context<'a>, ring: &'a Ring) -> Result<Self> {
        let order = Order::Block(vec![(ring.order.clone(), ring.variables), (Order::Lex, 1)]);
        let over_rationals = Ring::new(ring.variables + 1, Field::plain(None), order)?;
        Ok(Self { cx, ring, over_rationals: Ring { positions: ring.positions, ..over_rationals } })
    }

    pub fn polynomials(&self, list: &[Polynomial]) -> Result<Vec<Polynomial>> {
        let (k, variables) = (self.ring.scalars(self.cx), self.ring.variables);
        let flat =
            |f: &Polynomial| self.over_rationals.store(&f.sparse().flattened(k, variables)?.polynomial);
        self.cx.workers().map(list.iter(), flat)?.into_iter().collect()
    }

    /// The polynomials, and then the modulus.
    pub fn with_modulus(&self, list: &[Polynomial]) -> Result<Vec<Polynomial>> {
        let modulus =
            Sparse::of_dense(self.ring.variables, self.ring.field.modulus().unwrap_or_default().to_vec());
        let mut all = self.polynomials(list)?;
        all.push(self.over_rationals.store(&modulus)?);
        Ok(all)
    }

    /// The basis over the field that a reduced one over Q stands for.
    pub fn restored(&self, mut basis: Vec<Polynomial>) -> Result<Vec<Polynomial>> {
        let (k, variables) = (self.ring.scalars(self.cx), self.ring.variables);
        basis.retain(|g| monomial::exponent(g.lead(), variables) == 0);
        let restore = |g: Polynomial| self.ring.store(&g.sparse().unflattened(k, variables)?);
        self.cx.workers().map(basis.into_iter(), restore)?.into_iter().collect()
    }
}
