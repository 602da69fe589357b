//! What a polynomial and a variety are made of: factors, minimal primes, primary components and the radical.

use escalier_algebra::{components, routes};
use escalier_base::Context;
use escalier_rings::{Arith, Order};

use super::basis::Inclusion;
use crate::fields::{Coefficient, Kind, Plain};
use crate::rings::numbers;
use crate::{Basis, BigUint, Certainty, Ideal, Options, Polynomial, Result, Statistics, Verified};

/// An irreducible factor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factor<F: Kind = Plain> {
    /// The factor, monic in the order of its ring.
    pub polynomial: Polynomial<F>,
    /// How often it divides.
    pub multiplicity: usize,
}

/// A polynomial as a unit times powers of distinct irreducible factors.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factorization<F: Kind = Plain> {
    /// The leading coefficient, which for zero is zero.
    pub unit: Coefficient,
    /// The factors, by increasing degree.
    pub factors: Vec<Factor<F>>,
}

/// A prime or a primary ideal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Component<F: Kind = Plain> {
    /// Its reduced basis.
    pub basis: Basis<F>,
    /// The dimension of its solutions.
    pub dimension: usize,
    /// Its degree; in dimension zero, the number of its solutions with multiplicity.
    pub degree: BigUint,
    /// In a primary decomposition, the basis of its radical.
    pub prime: Option<Basis<F>>,
}

impl<F: Kind> Polynomial<F> {
    /// The irreducible factors over the field of the ring. Their product is checked exactly.
    ///
    /// ```
    /// use escalier::{Options, Order, Ring};
    ///
    /// let f = Ring::new(["x", "y"], 0, Order::Grevlex)?.parse("2*x^3*y - 2*x*y^3")?;
    /// let found = f.factor(&Options::new())?.value;
    /// assert_eq!((found.unit.to_string(), found.factors.len()), ("2".to_owned(), 4));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn factor(&self, options: &Options) -> Result<Verified<Factorization<F>>> {
        let ring = &self.ring;
        options.verified(|cx| {
            let k = ring.inner().scalars(cx);
            let mut factors = Vec::new();
            for (g, multiplicity) in escalier_rings::factor::factor(k, &self.inner.sparse())? {
                let lead = ring.inner().store(&g)?.coefficient(0);
                factors.push(Factor { polynomial: ring.finish(&g.scaled(k, &k.inv(&lead)))?, multiplicity });
            }
            let unit = if self.is_zero() { Default::default() } else { self.inner.coefficient(0) };
            cx.check().map(|()| (Factorization { unit: ring.coefficient(unit), factors }, Certainty::Exact))
        })
    }
}

type Decomposer = fn(
    Context,
    &escalier_rings::Ring,
    &[escalier_rings::Polynomial],
) -> Result<routes::Answer<Vec<components::Component>>>;

impl<F: Kind> Ideal<F> {
    fn components(&self, options: &Options, decompose: Decomposer) -> Result<Verified<Vec<Component<F>>>> {
        let found = self.verified(options, |cx| decompose(cx, self.ring.inner(), &self.input))?;
        let certainty = found.certainty;
        let basis = |inner: escalier_engine::Basis| {
            Basis::new(&self.ring, (inner.at_most(certainty), Statistics::default()))
        };
        let component = |inner: components::Component| Component {
            basis: basis(inner.basis),
            dimension: inner.dimension,
            degree: numbers::natural(&inner.degree),
            prime: inner.prime.map(basis),
        };
        Ok(found.map(|list| list.into_iter().map(component).collect()))
    }

    /// The minimal primes over the field of the ring, by decreasing dimension. Their solutions are the irreducible
    /// pieces of those of the ideal. There is none if there is no solution.
    ///
    /// ```
    /// use escalier::{Ideal, Options};
    ///
    /// let plane_and_line = "x*z, y*z".parse::<Ideal>()?.decompose(&Options::new())?.value;
    /// assert_eq!(plane_and_line.iter().map(|part| part.dimension).collect::<Vec<_>>(), [2, 1]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn decompose(&self, options: &Options) -> Result<Verified<Vec<Component<F>>>> {
        self.components(options, components::minimal_primes)
    }

    /// Primary ideals whose intersection this is, one for each associated prime, by decreasing dimension. Those of
    /// the minimal primes are unique. An embedded one is one choice of many.
    ///
    /// ```
    /// use escalier::{Ideal, Options};
    ///
    /// let line_and_point = "x^2, x*y".parse::<Ideal>()?.primary_decomposition(&Options::new())?.value;
    /// assert_eq!(line_and_point.iter().map(|part| part.dimension).collect::<Vec<_>>(), [1, 0]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn primary_decomposition(&self, options: &Options) -> Result<Verified<Vec<Component<F>>>> {
        self.components(options, components::primary_components)
    }

    /// The dimension of the local ring at a point, which is given as one constant for each variable. It is 0 if the
    /// point is no solution, and `None` if it is not isolated.
    ///
    /// ```
    /// use escalier::{Ideal, Options};
    ///
    /// // The derivatives of x^3 + y^4 give its Milnor number.
    /// let gradient: Ideal = "3*x^2, 4*y^3".parse()?;
    /// let zero = gradient.ring().parse("0")?;
    /// assert_eq!(gradient.multiplicity_at(&[zero.clone(), zero], &Options::new())?.value, Some(6u8.into()));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn multiplicity_at(
        &self,
        point: &[Polynomial<F>],
        options: &Options,
    ) -> Result<Verified<Option<BigUint>>> {
        let point = self.ring.unwrap_all(point)?;
        let found = self
            .verified(options, |cx| components::multiplicity(cx, self.ring.inner(), &self.input, &point))?;
        Ok(found.map(|length| length.as_ref().map(numbers::natural)))
    }

    /// The basis of the radical.
    pub fn radical(&self, options: &Options) -> Result<Basis<F>> {
        self.basis(Inclusion::Unknown, options, |cx| components::radical(cx, self.ring.inner(), &self.input))
    }

    /// The ideal of the solutions that lie on no component of positive dimension, with their multiplicities.
    ///
    /// ```
    /// use escalier::{Ideal, Options};
    ///
    /// let options = Options::new();
    /// let point = "x*(x - 1), x*(y - 2)".parse::<Ideal>()?.isolated(&options)?.solve(&options)?;
    /// assert_eq!((point.dimension(), point.degree()), (Some(0), 1u8.into()));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn isolated(&self, options: &Options) -> Result<Ideal<F>> {
        let graded = self.ring.inner().ordered(Order::Grevlex);
        let (basis, _) = self.run(options, |cx| components::isolated(cx, &graded, &self.input))?;
        let mut ideal = Ideal::of(&self.ring, self.ring.inner().sorted(&basis.polynomials)?);
        ideal.certainty = basis.certainty.min(self.certainty);
        Ok(ideal)
    }
}
