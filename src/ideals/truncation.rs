//! Bases up to a degree.

use escalier_algebra::{ideals, routes};

use crate::fields::{Kind, Plain};
use crate::{Certainty, Grading, Ideal, Options, Order, Polynomial, Result, Statistics, Verified};

/// What F4 has found by some degree.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Truncation<F: Kind = Plain> {
    /// Monic and inter-reduced, by increasing leading monomial. Every generator and every S-polynomial
    /// up to the degree reduces to zero by them.
    pub polynomials: Vec<Polynomial<F>>,
    /// Whether nothing was left above the degree, so that they are the reduced Gröbner basis. If not,
    /// they may even generate a smaller ideal, since generators above the degree are left out.
    pub complete: bool,
    /// The highest degree of a step, or `None` if there was none.
    pub degree_reached: Option<u64>,
    /// What was established about these statements.
    pub certainty: Certainty,
    /// Where the time went, and the size of each matrix.
    pub statistics: Statistics,
}

impl<F: Kind> Ideal<F> {
    /// Runs F4 on the generators and pairs of at most `degree`. The order must compare degrees first,
    /// or the generators be homogeneous.
    ///
    /// ```
    /// use escalier::{Ideal, Options};
    ///
    /// let ideal: Ideal = "x^2 - y, x*y - 2".parse()?;
    /// assert!(!ideal.groebner_up_to(2, &Options::new())?.complete);
    /// assert!(ideal.groebner_up_to(3, &Options::new())?.complete);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn groebner_up_to(&self, degree: u64, options: &Options) -> Result<Truncation<F>> {
        self.groebner_up_to_in(&Grading::standard(), degree, options)
    }

    /// The elements of at most `degree` in the basis that [`Ideal::elimination_basis`] gives, at a cost that depends on
    /// the monomials up to that degree. `order` must compare degrees first.
    pub fn elimination_up_to(
        &self,
        drop: &[impl AsRef<str>],
        order: Order,
        degree: u64,
        options: &Options,
    ) -> Result<Verified<Ideal<F>>> {
        let (dropped, ring) = self.ring.without(drop, order)?;
        let found = self.verified(options, |cx| {
            ideals::eliminate_up_to(cx, &dropped, ring.inner(), &self.input, degree)
        })?;
        Ok(Ideal::of_found(&ring, found))
    }

    /// Like [`Ideal::groebner_up_to`], for the degrees of a grading.
    pub fn groebner_up_to_in(
        &self,
        grading: &Grading,
        degree: u64,
        options: &Options,
    ) -> Result<Truncation<F>> {
        let weights = grading.of(&self.ring)?;
        let (found, statistics) = self.run(options, |cx| {
            routes::truncated_by_weights(cx, self.ring.inner(), &self.input, &weights, degree)
        })?;
        Ok(Truncation {
            polynomials: self.ring.wrap_all(found.basis.polynomials),
            complete: !found.truncated,
            degree_reached: statistics.matrices.iter().map(|step| step.degree).max(),
            certainty: found.basis.certainty.min(self.certainty),
            statistics,
        })
    }
}
