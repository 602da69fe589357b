//! Further fields of coefficients: rational functions of parameters, primes of up to 4,096 bits, GF(p^k) and
//! number fields.
//!
//! The types of this crate take a [`Kind`]. The default, [`Plain`], stands for Q and the primes below 2^64, whose
//! coefficients are numbers. With [`AnyField`] the same types hold every field, and have the same methods apart
//! from those that need numbers.
//!
//! ```
//! use escalier::fields::Field;
//! use escalier::{Ideal, Options, Order, Ring};
//!
//! let options = Options::new();
//! let ring = Ring::over(["x", "y"], &"Q(a,b)".parse::<Field>()?, Order::Lex)?;
//! let basis = Ideal::new(&ring, [ring.parse("a*x + y - 1")?, ring.parse("x - b*y")?])?.groebner(&options)?;
//! assert_eq!(basis.polynomials()[0].to_string(), "y+(-1)/(a*b+1)");
//! assert_eq!(ring.denominators(basis.polynomials(), &options)?[0].to_string(), "a*b+1");
//! # Ok::<(), escalier::Error>(())
//! ```

use std::fmt;

use escalier_algebra::{points, routes, solve};
use escalier_rings::{Element, Scalars, poles};

use crate::Ring;

use crate::Certainty;
pub use crate::ideals::quotient::MultiplicationTable;
pub use crate::ideals::solve::ComplexPoints;
use crate::rings::numbers;
use crate::{BigRational, BigUint, Error, Ideal, Options, Polynomial, Result, Verified};

mod sealed {
    pub trait Sealed {}
}

/// Which fields a ring, a polynomial, an ideal or a basis can be over.
pub trait Kind: sealed::Sealed + Copy + fmt::Debug + Eq + Send + Sync + 'static {}

/// Q and the prime fields below 2^64.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plain;

/// Every [`Field`], the plain ones included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AnyField;

impl sealed::Sealed for Plain {}
impl sealed::Sealed for AnyField {}
impl Kind for Plain {}
impl Kind for AnyField {}

/// A field of coefficients. Clones are cheap.
///
/// Fields parse from and print as `0`, `32003`, `Q(a,b)`, `GF(7)(t)`, `Q[a]/(a^2-2)`, `GF(2)[a]/(a^2+a+1)` and
/// `Q[i]/(i^2+1)(a,b)`.
/// `Q`, `GF(2^255-19)` and `GF(2^8)` are read too. A field that is named by its size has Conway's modulus up to
/// 2^32 elements.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field(pub(crate) escalier_rings::Field);

impl Field {
    /// Like `parse`, within the limits of `options`: testing a prime or a modulus can take long.
    pub fn read(text: &str, options: &Options) -> Result<Self> {
        options.run(|cx| escalier_format::read_field(cx, text, &[])).map(Self)
    }

    /// 0 or the prime.
    pub fn characteristic(&self) -> BigUint {
        numbers::natural(&self.0.characteristic())
    }

    /// The parameters, if it is a field of rational functions.
    pub fn parameters(&self) -> &[String] {
        self.0.parameters()
    }

    /// The name of the root of the modulus, if there is one.
    pub fn generator(&self) -> Option<&str> {
        self.0.modulus().and(self.0.names().first()).map(String::as_str)
    }

    /// Whether it has finitely many elements.
    pub fn is_finite(&self) -> bool {
        self.0.is_finite()
    }

    /// Whether it is `Q[i]/(i^2+1)`, whatever its generator is called.
    pub fn is_gaussian(&self) -> bool {
        self.0.is_gaussian()
    }

    /// Whether it is Q or a prime field below 2^64.
    pub fn is_plain(&self) -> bool {
        self.0.is_plain()
    }
}

impl std::str::FromStr for Field {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(text, &Options::new().threads(1))
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&escalier_format::field_text(&self.0))
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// An element of a [`Field`]. It prints as a text that [`Ring::parse`] reads back.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coefficient {
    pub(crate) field: Field,
    pub(crate) value: Element,
}

/// A polynomial in the generator and then the parameters: for each term, a coefficient and an exponent for each name.
pub type Terms = Vec<(BigRational, Vec<u32>)>;

impl Coefficient {
    /// The numerator and the denominator, which are coprime. The denominator is 1 unless it holds a parameter.
    ///
    /// With both a generator and parameters, the denominator is the least that is free of the generator. Both are
    /// empty if finding it passes a limit on sizes.
    pub fn parts(&self) -> (Terms, Terms) {
        let field = &self.field.0;
        let spelling = match field.has_parameters() && field.modulus().is_some() {
            true => Options::new().threads(1).run(|cx| Scalars::new(cx, field).spelling(&self.value)),
            false => Ok(field.spelling(&self.value)),
        };
        let Ok(spelling) = spelling else { return Default::default() };
        let names = self.field.0.names().len();
        let term = |(m, value): &(escalier_rings::monomial::Monomial, _)| {
            (
                numbers::rational(value),
                (0..names).map(|name| escalier_rings::monomial::exponent(m, name)).collect(),
            )
        };
        let mut denominator: Terms = spelling.denominator.iter().map(term).collect();
        if denominator.is_empty() {
            denominator.push((BigRational::from_integer(1.into()), vec![0; names]));
        }
        (spelling.numerator.iter().map(term).collect(), denominator)
    }
}

impl fmt::Display for Coefficient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&escalier_format::element_text(&self.field.0, &self.value))
    }
}

impl fmt::Debug for Coefficient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A solution with coordinates in a finite field.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Point {
    /// Its multiplicity.
    pub multiplicity: usize,
    /// One coordinate for each variable.
    pub coordinates: Vec<Coefficient>,
}

/// What [`Ideal::points`] finds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Points {
    /// The dimension over the algebraic closure, or `None` if there is no solution.
    pub dimension: Option<usize>,
    /// The degree; in dimension zero, the number of solutions there with multiplicity.
    pub degree: BigUint,
    /// In dimension zero, the solutions with all coordinates in the field, increasing. Otherwise none.
    pub solutions: Vec<Point>,
}

/// What [`Ideal::field_points`] finds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FieldPoints {
    /// The points, increasing, each with multiplicity 1.
    pub solutions: Vec<Point>,
    /// Whether there is no other. If there are fewer than the limit and this is false, a search in a large field gave up.
    pub is_complete: bool,
}

impl<F: Kind> Ring<F> {
    pub(crate) fn coefficient(&self, value: Element) -> Coefficient {
        Coefficient { field: self.field(), value }
    }

    /// Coprime polynomials in the parameters, of whose powers each denominator in `polynomials` is a product.
    ///
    /// A basis over parameters holds for generic values. It fails where one of these vanishes, and may fail at other
    /// special values, which do not show in it.
    pub fn denominators(&self, polynomials: &[Polynomial<F>], options: &Options) -> Result<Vec<Coefficient>> {
        let all = polynomials.iter().map(|f| self.unwrap(f)).collect::<Result<Vec<_>>>()?;
        let coefficients = || all.iter().flat_map(|f| f.elements());
        let found = options.run(|cx| poles(self.inner().scalars(cx), coefficients()))?;
        Ok(found.into_iter().map(|value| self.coefficient(value)).collect())
    }
}

impl<F: Kind> Ideal<F> {
    /// Over a finite field, the dimension, the degree and the solutions in the field.
    ///
    /// ```
    /// use escalier::{Ideal, Input, Options};
    ///
    /// let options = Options::new();
    /// let ideal = Ideal::read_any(b"x^2 + x + 1", &Input::new().field("GF(4)"), &options)?;
    /// assert_eq!(ideal.points(&options)?.value.solutions[1].coordinates[0].to_string(), "a+1");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn points(&self, options: &Options) -> Result<Verified<Points>> {
        let field = self.ring.field();
        if !field.is_finite() {
            return Err(Error::input(format!(
                "solutions are listed over the rationals, Q[i]/(i^2+1) and finite fields, but not over {field}; a basis in the order lex \
                 describes them (`gb --order lex`)"
            )));
        }
        self.verified(options, |cx| {
            let variety = solve::Variety::new(cx, self.ring.inner(), &self.input)?;
            let found = variety.field_points(cx)?;
            let ceiling = if variety.dimension == Some(0) {
                variety.ceiling(cx, self.ring.inner())
            } else {
                Certainty::Proof
            };
            let (dimension, degree) = (variety.dimension, numbers::natural(&variety.degree));
            Ok((
                Points { dimension, degree, solutions: self.wrap_points(found) },
                variety.certainty.min(ceiling),
            ))
        })
    }

    fn wrap_points(&self, points: Vec<solve::FieldPoint>) -> Vec<Point> {
        let point = |(values, multiplicity): solve::FieldPoint| Point {
            multiplicity,
            coordinates: values.into_iter().map(|value| self.ring.coefficient(value)).collect(),
        };
        points.into_iter().map(point).collect()
    }

    /// The points with coordinates in a finite field, in any dimension, and at most `limit` of them.
    ///
    /// ```
    /// use escalier::{Ideal, Options};
    ///
    /// let hyperbola: Ideal = "x,y\n7\nx*y - 1".parse()?;
    /// let found = hyperbola.field_points(None, &Options::new())?.value;
    /// assert_eq!((found.solutions.len(), found.is_complete), (6, true));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn field_points(&self, limit: Option<usize>, options: &Options) -> Result<Verified<FieldPoints>> {
        self.verified(options, |cx| {
            let (found, certainty) = points::in_field(cx, self.ring.inner(), &self.input, limit)?;
            Ok((
                FieldPoints { solutions: self.wrap_points(found.points), is_complete: found.is_complete },
                certainty,
            ))
        })
    }

    /// The ideal with `x^q - x` for each variable, over a field of `q` elements.
    pub fn with_field_equations(mut self, options: &Options) -> Result<Self> {
        self.input.extend(options.run(|cx| routes::field_equations(cx, self.ring.inner()))?);
        Ok(self)
    }
}
