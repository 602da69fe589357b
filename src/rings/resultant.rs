//! Resultants and discriminants. Their primes follow from a bound, so there is no chance of error.

use escalier_algebra::resultant;

use crate::fields::Kind;
use crate::{Options, Polynomial, Result};

impl<F: Kind> Polynomial<F> {
    /// The determinant of [`Polynomial::sylvester_matrix`]; zero if either polynomial is.
    ///
    /// ```
    /// use escalier::{Options, Order, Ring};
    ///
    /// let ring = Ring::new(["x", "y"], 0, Order::Grevlex)?;
    /// let (circle, line) = (ring.parse("x^2 + y^2 - 1")?, ring.parse("2*x - y")?);
    /// assert_eq!(circle.resultant(&line, "y", &Options::new())?.to_string(), "5*x^2-1");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn resultant(&self, other: &Self, variable: &str, options: &Options) -> Result<Self> {
        let ring = &self.ring;
        let other = self.ring.unwrap(other)?;
        let variable = self.ring.position(variable)?;
        options
            .run(|cx| resultant::resultant_over(cx, ring.inner(), &self.inner, other, variable))
            .map(|inner| ring.wrap(inner))
    }

    /// The discriminant, which is `b^2 - 4ac` for `ax^2 + bx + c`.
    pub fn discriminant(&self, variable: &str, options: &Options) -> Result<Self> {
        let ring = &self.ring;
        let variable = self.ring.position(variable)?;
        options
            .run(|cx| resultant::discriminant_over(cx, ring.inner(), &self.inner, variable))
            .map(|inner| ring.wrap(inner))
    }

    /// `A` and `B` with `A * self + B * other` equal to the resultant.
    pub fn resultant_cofactors(&self, other: &Self, variable: &str, options: &Options) -> Result<[Self; 2]> {
        let ring = &self.ring;
        let other = self.ring.unwrap(other)?;
        let variable = self.ring.position(variable)?;
        Ok(options
            .run(|cx| resultant::cofactors_over(cx, ring.inner(), &self.inner, other, variable))?
            .map(|inner| ring.wrap(inner)))
    }

    /// Sylvester's matrix by rows: shifts of the coefficients of `self`, highest first, then those of `other`.
    pub fn sylvester_matrix(&self, other: &Self, variable: &str) -> Result<Vec<Vec<Self>>> {
        let rows = resultant::sylvester_matrix(
            self.ring.inner(),
            &self.inner,
            self.ring.unwrap(other)?,
            self.ring.position(variable)?,
        )?;
        Ok(rows.into_iter().map(|row| self.ring.wrap_all(row)).collect())
    }

    /// Bézout's matrix: entry `(i, j)` is the coefficient of `x^i y^j` in `(f(x) g(y) - f(y) g(x)) / (x - y)`.
    pub fn bezout_matrix(&self, other: &Self, variable: &str, options: &Options) -> Result<Vec<Vec<Self>>> {
        let ring = &self.ring;
        let other = self.ring.unwrap(other)?;
        let variable = self.ring.position(variable)?;
        let rows =
            options.run(|cx| resultant::bezout_matrix(cx, ring.inner(), &self.inner, other, variable))?;
        Ok(rows.into_iter().map(|row| ring.wrap_all(row)).collect())
    }
}
