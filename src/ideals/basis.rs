//! Reduced Gröbner bases, and results that carry their certainty.

use std::io::Write;

use escalier_algebra::routes;
use escalier_format::Content;

use crate::fields::{Kind, Plain};
use crate::{Certainty, Format, Ideal, Options, Polynomial, Result, Ring, Statistics};

/// A result, with what was established about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verified<T> {
    /// The result.
    pub value: T,
    /// What was established about it, or about the bases that it rests on.
    pub certainty: Certainty,
    /// Where the time went.
    pub statistics: Statistics,
}

impl<T> Verified<T> {
    pub(crate) fn new(((value, certainty), statistics): ((T, Certainty), Statistics)) -> Self {
        Self { value, certainty, statistics }
    }

    /// Another value with the same certainty and statistics.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Verified<U> {
        Verified { value: convert(self.value), certainty: self.certainty, statistics: self.statistics }
    }
}

/// Whether a basis of [`Certainty::Exact`] is known to generate at least the ideal that it stands for.
///
/// The exact check shows that of one computation. It carries over through an operation that gives a larger result
/// for a larger ideal, as an elimination or a saturation does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Inclusion {
    Unknown,
    Known,
}

/// A reduced Gröbner basis: monic polynomials by increasing leading monomial.
///
/// ```
/// use escalier::{Ideal, Options};
///
/// let options = Options::new();
/// let basis = "x^2 - 2, y - x - 1".parse::<Ideal>()?.groebner(&options)?;
/// let forms = basis.reduce(&[basis.ring().parse("y^3")?], &options)?;
/// assert_eq!(forms.value[0].to_string(), "5*y+2");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Basis<F: Kind = Plain> {
    ring: Ring<F>,
    polynomials: Vec<Polynomial<F>>,
    certainty: Certainty,
    inclusion: Inclusion,
    statistics: Statistics,
}

impl<F: Kind> Basis<F> {
    pub(crate) fn new(ring: &Ring<F>, (basis, statistics): (escalier_engine::Basis, Statistics)) -> Self {
        Self {
            ring: ring.clone(),
            polynomials: ring.wrap_all(basis.polynomials),
            certainty: basis.certainty,
            inclusion: Inclusion::Unknown,
            statistics,
        }
    }

    pub(crate) fn with_inclusion(self, inclusion: Inclusion) -> Self {
        Self { inclusion, ..self }
    }

    pub(crate) fn inner(&self) -> escalier_engine::Basis {
        escalier_engine::Basis {
            polynomials: self.polynomials.iter().map(|g| g.inner.clone()).collect(),
            certainty: self.certainty,
        }
    }

    /// The ring.
    pub fn ring(&self) -> &Ring<F> {
        &self.ring
    }

    /// The polynomials. The zero ideal has none, and the whole ring has only 1.
    pub fn polynomials(&self) -> &[Polynomial<F>] {
        &self.polynomials
    }

    /// What was established.
    pub fn certainty(&self) -> Certainty {
        self.certainty
    }

    /// Where the time went.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// The ideal with these polynomials as its generators.
    pub fn to_ideal(&self) -> Ideal<F> {
        Ideal::of(&self.ring, self.inner().polynomials)
    }

    /// The leading monomials.
    pub fn leading_monomials(&self) -> Vec<Polynomial<F>> {
        self.polynomials.iter().map(|g| self.ring.wrap(self.ring.inner().monomial(g.inner.lead()))).collect()
    }

    /// The normal forms of `polynomials`.
    pub fn reduce(
        &self,
        polynomials: &[Polynomial<F>],
        options: &Options,
    ) -> Result<Verified<Vec<Polynomial<F>>>> {
        let targets = self.ring.unwrap_all(polynomials)?;
        let forms =
            options.verified(|cx| routes::normal_forms(cx, self.ring.inner(), &self.inner(), &targets))?;
        Ok(forms.map(|forms| self.ring.wrap_all(forms)))
    }

    /// Whether `f` lies in the ideal.
    ///
    /// With [`Certainty::Exact`], a no is a proof if the basis is known to contain the true ideal, as that of the
    /// generators or of an elimination is. For a component, a radical or a singular locus it is `Exact` too.
    pub fn contains(&self, f: &Polynomial<F>, options: &Options) -> Result<Verified<bool>> {
        let targets = std::slice::from_ref(self.ring.unwrap(f)?);
        let found =
            options.verified(|cx| routes::basis_contains(cx, self.ring.inner(), &self.inner(), targets))?;
        Ok(match self.inclusion {
            Inclusion::Known => found,
            Inclusion::Unknown => Verified { certainty: found.certainty.min(self.certainty), ..found },
        })
    }

    /// The basis of the ideal with some more generators. In a graded order only the new pairs are treated.
    ///
    /// ```
    /// use escalier::{Ideal, Options};
    ///
    /// let options = Options::new();
    /// let circle = "x^2 + y^2 - 2".parse::<Ideal>()?.groebner(&options)?;
    /// let points = circle.extend(&[circle.ring().parse("x - y")?], &options)?;
    /// assert_eq!(points.polynomials()[1].to_string(), "y^2-1");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn extend(&self, polynomials: &[Polynomial<F>], options: &Options) -> Result<Self> {
        let more = self.ring.unwrap_all(polynomials)?;
        let found =
            options.run_as(None, |cx| routes::extended(cx, self.ring.inner(), &self.inner(), &more))?;
        Ok(Self::new(&self.ring, found).with_inclusion(self.inclusion))
    }

    /// Writes the basis.
    pub fn write(&self, format: Format, out: &mut (dyn Write + Send), options: &Options) -> Result<()> {
        self.ring.write(&self.polynomials, Some(self.certainty), format, out, options)
    }

    /// Writes the leading monomials.
    pub fn write_leading(
        &self,
        format: Format,
        out: &mut (dyn Write + Send),
        options: &Options,
    ) -> Result<()> {
        let leads = self.leading_monomials();
        self.ring.write_as(&leads, Some(self.certainty), Content::LeadingMonomials, format, out, options)
    }
}
