//! Ideals from ideals: elimination, saturation, quotient and intersection.

use escalier_algebra::ideals;

use super::basis::Inclusion;
use crate::fields::{Kind, Plain};
use crate::{Basis, Error, Ideal, Options, Order, Polynomial, Result, Ring};

/// The result of [`Ideal::eliminate`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Elimination<F: Kind = Plain> {
    /// The basis of the elimination ideal, in the ring of the other variables.
    pub basis: Basis<F>,
    /// The leading coefficients, in that ring, of the polynomials in which dropped variables occur.
    /// A solution of `basis` at which none of them vanishes extends to a whole solution. With one
    /// dropped variable it is enough that one does not vanish, by the Extension Theorem.
    pub leading_coefficients: Vec<Polynomial<F>>,
}

impl<F: Kind> Ring<F> {
    /// Marks the variables in `drop`, and makes the ring of the others.
    pub(crate) fn without(&self, drop: &[impl AsRef<str>], order: Order) -> Result<(Vec<bool>, Ring<F>)> {
        let mut dropped = vec![false; self.variables().len()];
        for name in drop {
            dropped[self.position(name.as_ref())?] = true;
        }
        if !dropped.contains(&false) {
            return Err(Error::input("at least one variable must be left"));
        }
        let kept =
            self.variables().iter().zip(&dropped).filter(|(_, dropped)| !**dropped).map(|(name, _)| name);
        Self::checked(kept, &self.field(), order).map(|ring| (dropped, ring))
    }
}

impl<F: Kind> Ideal<F> {
    /// The polynomials of the ideal that are free of the variables in `drop`. `order` is for the others.
    ///
    /// ```
    /// use escalier::{Ideal, Options, Order};
    ///
    /// let curve: Ideal = "x = t^2, y = t^3".parse()?;
    /// let cusp = curve.elimination_basis(&["t"], Order::Grevlex, &Options::new())?;
    /// assert_eq!(cusp.polynomials()[0].to_string(), "x^3-y^2");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn elimination_basis(
        &self,
        drop: &[impl AsRef<str>],
        order: Order,
        options: &Options,
    ) -> Result<Basis<F>> {
        let (dropped, ring) = self.ring.without(drop, order)?;
        self.basis_in(&ring, Inclusion::Known, options, |cx| {
            ideals::eliminate(cx, &dropped, ring.inner(), &self.input)
        })
    }

    /// [`Ideal::elimination_basis`] together with the leading coefficients. Those need the whole basis
    /// in an elimination order, which can take far longer.
    ///
    /// ```
    /// use escalier::{Ideal, Options, Order};
    ///
    /// let curve: Ideal = "x = t^2, y = t^3".parse()?;
    /// let cusp = curve.eliminate(&["t"], Order::Grevlex, &Options::new())?.basis;
    /// assert_eq!(cusp.polynomials()[0].to_string(), "x^3-y^2");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn eliminate(
        &self,
        drop: &[impl AsRef<str>],
        order: Order,
        options: &Options,
    ) -> Result<Elimination<F>> {
        let (dropped, ring) = self.ring.without(drop, order)?;
        let (found, statistics) = self.run(options, |cx| {
            ideals::eliminate_with_coefficients(cx, &dropped, ring.inner(), &self.input)
        })?;
        Ok(Elimination {
            basis: Basis::new(&ring, (found.basis.at_most(self.certainty), statistics))
                .with_inclusion(self.inclusion()),
            leading_coefficients: ring.wrap_all(found.leading_coefficients),
        })
    }

    /// The basis of `I : f^infinity`, which removes the solutions on which `f` vanishes.
    pub fn saturate(&self, f: &Polynomial<F>, options: &Options) -> Result<Basis<F>> {
        let f = self.ring.unwrap(f)?;
        self.basis(Inclusion::Known, options, |cx| ideals::saturate(cx, self.ring.inner(), &self.input, f))
    }

    /// The basis of `I : f`.
    pub fn quotient(&self, f: &Polynomial<F>, options: &Options) -> Result<Basis<F>> {
        let f = self.ring.unwrap(f)?;
        self.basis(Inclusion::Known, options, |cx| ideals::quotient(cx, self.ring.inner(), &self.input, f))
    }

    /// The basis of `I : J^infinity` for the ideal `J` of `generators`, which removes the components on which all
    /// of them vanish.
    pub fn saturate_by_ideal(&self, generators: &[Polynomial<F>], options: &Options) -> Result<Basis<F>> {
        let generators = self.ring.unwrap_all(generators)?;
        self.basis(Inclusion::Known, options, |cx| {
            ideals::by_ideal(cx, self.ring.inner(), &self.input, &generators, ideals::saturate)
        })
    }

    /// The basis of `I : J` for the ideal `J` of `generators`.
    pub fn quotient_by_ideal(&self, generators: &[Polynomial<F>], options: &Options) -> Result<Basis<F>> {
        let generators = self.ring.unwrap_all(generators)?;
        self.basis(Inclusion::Known, options, |cx| {
            ideals::by_ideal(cx, self.ring.inner(), &self.input, &generators, ideals::quotient)
        })
    }

    /// The basis of the intersection with another ideal of the ring.
    pub fn intersect(&self, other: &Ideal<F>, options: &Options) -> Result<Basis<F>> {
        self.ring.require(&other.ring)?;
        self.basis(other.inclusion(), options, |cx| {
            Ok(ideals::intersect(cx, self.ring.inner(), &self.input, &other.input)?.at_most(other.certainty))
        })
    }
}
