//! The solutions of a system.

use std::fmt;

use dashu_int::IBig;
use escalier_algebra::solve::{self, Rounded, Wanted, Zeros, decimal_text};

use crate::fields::AnyField;
use crate::rings::numbers;
use crate::{
    BigRational, BigUint, Certainty, Error, Ideal, Options, Polynomial, Relation, Result, Ring, Statistics,
    Verified,
};

/// The solutions of a system in exact form, from which points and counts are drawn.
///
/// ```
/// use escalier::{Condition, Ideal, Options};
///
/// let (ideal, options) = ("x^2 = 2, 3*y = 1".parse::<Ideal>()?, Options::new());
/// let variety = ideal.solve(&options)?;
/// let solutions = variety.solutions(10, &options)?.value;
/// assert_eq!(solutions[1].point[0].re(), "1.4142135624");
/// assert_eq!(solutions[1].point[1].to_string(), "1/3");
///
/// let positive = Condition::parse(ideal.ring(), "x > 0", &options)?;
/// assert_eq!(variety.count(&[positive], &options)?.value.selected, Some(1));
/// # Ok::<(), escalier::Error>(())
/// ```
#[non_exhaustive]
pub struct Variety {
    ring: Ring,
    inner: solve::Variety,
    /// The inequalities of the ideal.
    inequalities: Vec<solve::Condition>,
    statistics: Statistics,
}

/// A solution over the complex numbers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// Its multiplicity.
    pub multiplicity: usize,
    /// Whether all its coordinates are real. This is decided, not estimated.
    pub real: bool,
    /// One coordinate for each variable.
    pub point: Vec<Coordinate>,
}

/// A complex number with a certified bound on its error. It prints as a fraction if it was
/// recognised as one, and otherwise with all its digits.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Coordinate(pub(crate) Rounded);

/// A solution with coordinates in GF(p).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FieldSolution {
    /// Its multiplicity.
    pub multiplicity: usize,
    /// One coordinate for each variable.
    pub point: Vec<u64>,
}

/// A rational univariate representation: the solutions are `numerators[i](T) / denominator(T)` at the
/// roots `T` of `minimal`, one for each root, and `T` is the value of `form` there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Representation {
    /// The linear form that separates the solutions, in the ring of the system.
    pub form: Polynomial,
    /// Square-free. Like the others it has the one variable `T`, or `T_` if that is taken.
    pub minimal: Polynomial,
    /// A multiple of the derivative of `minimal`.
    pub denominator: Polynomial,
    /// One for each variable.
    pub numerators: Vec<Polynomial>,
}

/// A condition on the sign of a polynomial.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Condition {
    polynomial: Polynomial,
    relation: Relation,
}

/// Numbers of distinct solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Count {
    /// Those over the algebraic closure.
    pub complex: usize,
    /// The real ones; `None` over GF(p).
    pub real: Option<usize>,
    /// The real ones that meet every condition; `None` over GF(p).
    pub selected: Option<usize>,
}

impl Coordinate {
    /// The real part in decimals.
    pub fn re(&self) -> String {
        decimal_text(&self.0.parts[0], self.0.exponent, Zeros::Dropped)
    }

    /// The imaginary part in decimals.
    pub fn im(&self) -> String {
        decimal_text(&self.0.parts[1], self.0.exponent, Zeros::Dropped)
    }

    /// In decimals, a bound on the errors of [`Coordinate::re`] and [`Coordinate::im`].
    pub fn radius(&self) -> String {
        decimal_text(&IBig::from(!self.0.is_exact()), self.0.exponent, Zeros::Dropped)
    }

    /// The value, if it was recognised as rational. Zero always is.
    pub fn exact(&self) -> Option<BigRational> {
        self.0.exact.as_ref().map(numbers::rational)
    }

    /// A lower and an upper bound on the real part. Both are the value, if that is [exact](Coordinate::exact).
    pub fn real_bounds(&self) -> (BigRational, BigRational) {
        self.0.real_bounds().each_ref().map(numbers::rational).into()
    }

    /// The real and the imaginary part in floating point, which is infinite if they are too large.
    pub fn to_f64(&self) -> (f64, f64) {
        self.0.fractions().map(|part| part.to_f64().value()).into()
    }
}

impl fmt::Display for Coordinate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [re, im] = self.0.parts.each_ref().map(|part| decimal_text(part, self.0.exponent, Zeros::Kept));
        f.pad(&match (&self.0.exact, re, im) {
            (Some(exact), ..) => exact.to_string(),
            (_, re, im) if im == "0" => re,
            (_, re, im) if re == "0" => format!("{im}i"),
            (_, re, im) => {
                im.strip_prefix('-').map_or_else(|| format!("{re} + {im}i"), |size| format!("{re} - {size}i"))
            }
        })
    }
}

impl Representation {
    /// Each coordinate as a polynomial in `T`: its numerator over the denominator, modulo `minimal`. Over Q these
    /// have far larger coefficients than the numerators.
    pub fn coordinates(&self, options: &Options) -> Result<Vec<Polynomial>> {
        let ring = self.minimal.ring();
        let numerators = ring.unwrap_all(&self.numerators)?;
        let denominator = ring.unwrap(&self.denominator)?;
        let quotients = options.run(|cx| {
            solve::quotients_modulo(cx, ring.inner(), &numerators, denominator, &self.minimal.inner)
        })?;
        Ok(ring.wrap_all(quotients))
    }
}

impl Condition {
    /// The condition that `polynomial` stands in `relation` to zero.
    pub fn new(polynomial: Polynomial, relation: Relation) -> Self {
        Self { polynomial, relation }
    }

    /// The polynomial that is compared with zero.
    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    /// How it compares with zero.
    pub fn relation(&self) -> Relation {
        self.relation
    }

    /// The inequalities of an ideal followed by further conditions, which must belong to its ring.
    pub(crate) fn joined(
        ring: &Ring,
        own: &[solve::Condition],
        more: &[Self],
    ) -> Result<Vec<solve::Condition>> {
        let unwrapped =
            |condition: &Self| Ok((ring.unwrap(&condition.polynomial)?.clone(), condition.relation));
        own.iter().cloned().map(Ok).chain(more.iter().map(unwrapped)).collect()
    }

    /// A condition from text such as `x*y >= 1`.
    pub fn parse(ring: &Ring, text: &str, options: &Options) -> Result<Self> {
        let (inner, relation) =
            options.run(|cx| escalier_format::read_condition(cx, text, ring.variables(), ring.inner()))?;
        Ok(Self::new(ring.wrap(inner), relation))
    }
}

impl Ideal {
    /// Finds the dimension and, if the solutions are finitely many, an exact description of them.
    pub fn solve(&self, options: &Options) -> Result<Variety> {
        let (mut inner, statistics) =
            self.run(options, |cx| solve::Variety::new(cx, self.ring.inner(), &self.input))?;
        inner.certainty = inner.certainty.min(self.certainty);
        Ok(Variety { ring: self.ring.clone(), inner, inequalities: self.inequalities.clone(), statistics })
    }
}

/// What [`Ideal::complex_points`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ComplexPoints {
    /// The dimension, or `None` if there is no solution.
    pub dimension: Option<usize>,
    /// The degree; in dimension zero, the number of solutions with multiplicity.
    pub degree: BigUint,
    /// In dimension zero all solutions, the real ones first. Otherwise none.
    pub solutions: Vec<Solution>,
}

impl Solution {
    pub(crate) fn of(point: solve::Point) -> Self {
        Self {
            multiplicity: point.multiplicity,
            real: point.real,
            point: point.coordinates.into_iter().map(Coordinate).collect(),
        }
    }
}

impl Ideal<AnyField> {
    /// Over `Q[i]/(i^2+1)`, the complex solutions to at least `digits` digits. The generator is the imaginary unit.
    ///
    /// ```
    /// use escalier::{Ideal, Input, Options};
    ///
    /// let options = Options::new();
    /// let ideal = Ideal::read_any(b"(x - 2)*(x - i)", &Input::new().field("Q[i]/(i^2+1)"), &options)?;
    /// let found = ideal.complex_points(5, &options)?.value.solutions;
    /// assert_eq!((found[0].real, found[1].point[0].im()), (true, "1".to_owned()));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn complex_points(&self, digits: u32, options: &Options) -> Result<Verified<ComplexPoints>> {
        let field = self.ring.field();
        if !field.is_gaussian() {
            return Err(Error::input(format!("this needs the field Q[i]/(i^2+1), and not {field}")));
        }
        self.verified(options, |cx| {
            let found = solve::gaussian::solutions(cx, self.ring.inner(), &self.input, digits)?;
            let (dimension, degree) = (found.dimension, numbers::natural(&found.degree));
            let solutions = found.points.into_iter().map(Solution::of).collect();
            Ok((ComplexPoints { dimension, degree, solutions }, found.certainty))
        })
    }
}

impl fmt::Debug for Variety {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Variety")
            .field("dimension", &self.dimension())
            .field("degree", &self.degree())
            .finish_non_exhaustive()
    }
}

/// The field that a question about solutions needs.
enum Needs {
    Rationals,
    PrimeField,
    Either,
}

impl Variety {
    /// The dimension over the algebraic closure, or `None` if there is no solution. Where it is positive, the real
    /// solutions, or those in GF(p), may still be none.
    pub fn dimension(&self) -> Option<usize> {
        self.inner.dimension
    }

    /// The degree; in dimension zero, the number of solutions with multiplicity.
    pub fn degree(&self) -> BigUint {
        numbers::natural(&self.inner.degree)
    }

    /// What was established.
    pub fn certainty(&self) -> Certainty {
        self.inner.certainty
    }

    /// Where the time of [`Ideal::solve`] went.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// Runs `work` if the solutions are finitely many and the field is of the kind that it needs.
    fn run<T: Send>(
        &self,
        needs: Needs,
        options: &Options,
        work: impl FnOnce(escalier_base::Context) -> Result<T> + Send,
    ) -> Result<Verified<T>> {
        self.inner.require_finite()?;
        match needs {
            Needs::Rationals if self.ring.characteristic() > 0 => {
                Err(Error::input("complex and real solutions, and signs, need the characteristic 0"))
            }
            Needs::PrimeField if self.ring.characteristic() == 0 => {
                Err(Error::input("solutions in the field need a prime characteristic"))
            }
            _ => options.verified(|cx| {
                Ok((work(cx)?, self.certainty().min(self.inner.ceiling(cx, self.ring.inner()))))
            }),
        }
    }

    fn points(&self, digits: u32, wanted: Wanted, options: &Options) -> Result<Verified<Vec<Solution>>> {
        self.run(Needs::Rationals, options, |cx| {
            Ok(self.inner.points(cx, digits, wanted)?.into_iter().map(Solution::of).collect())
        })
    }

    /// Over Q, all complex solutions, the real ones first. The error of a coordinate is at most
    /// `10^-digits` times its size. Infinitely many complex solutions are an error.
    pub fn solutions(&self, digits: u32, options: &Options) -> Result<Verified<Vec<Solution>>> {
        self.points(digits, Wanted::All, options)
    }

    /// Like [`Variety::solutions`], for the real ones only.
    pub fn real_solutions(&self, digits: u32, options: &Options) -> Result<Verified<Vec<Solution>>> {
        self.points(digits, Wanted::Real, options)
    }

    /// Like [`Variety::real_solutions`], for those that meet `conditions` and [those of the ideal](Ideal::conditions).
    pub fn selected_solutions(
        &self,
        conditions: &[Condition],
        digits: u32,
        options: &Options,
    ) -> Result<Verified<Vec<Solution>>> {
        let conditions = Condition::joined(&self.ring, &self.inequalities, conditions)?;
        self.run(Needs::Rationals, options, |cx| {
            let mut points = self.inner.selected(cx, digits, &conditions)?;
            solve::sort(&mut points);
            Ok(points.into_iter().map(Solution::of).collect())
        })
    }

    /// Over GF(p), the solutions with all coordinates in the field, increasing.
    pub fn field_solutions(&self, options: &Options) -> Result<Verified<Vec<FieldSolution>>> {
        self.run(Needs::PrimeField, options, |cx| {
            Ok(self
                .inner
                .field_points(cx)?
                .into_iter()
                .map(|(point, multiplicity)| FieldSolution {
                    multiplicity,
                    point: point.iter().map(escalier_rings::Element::word).collect(),
                })
                .collect())
        })
    }

    /// Counts distinct solutions. The selected ones meet `conditions` and [those of the ideal](Ideal::conditions). A
    /// solution on the boundary of a condition is treated exactly.
    pub fn count(&self, conditions: &[Condition], options: &Options) -> Result<Verified<Count>> {
        let conditions = Condition::joined(&self.ring, &self.inequalities, conditions)?;
        let needs = if conditions.is_empty() { Needs::Either } else { Needs::Rationals };
        self.run(needs, options, |cx| {
            let complex = self.inner.distinct(cx)?;
            if self.ring.characteristic() > 0 {
                return Ok(Count { complex, real: None, selected: None });
            }
            let meets = self.inner.meets(cx, &conditions)?;
            Ok(Count {
                complex,
                real: Some(meets.len()),
                selected: Some(meets.iter().filter(|&&meets| meets).count()),
            })
        })
    }

    /// The rational univariate representation, or `None` if there is no solution. A small prime field
    /// may have no separating form, which is an error.
    pub fn representation(&self, options: &Options) -> Result<Option<Representation>> {
        let Some((form, polynomials)) =
            self.run(Needs::Either, options, |cx| self.inner.representation(cx, self.ring.inner()))?.value
        else {
            return Ok(None);
        };
        let mut numerators = self.ring.univariate()?.wrap_all(polynomials);
        Ok(Some(Representation {
            form: self.ring.wrap(form),
            minimal: numerators.remove(0),
            denominator: numerators.remove(0),
            numerators,
        }))
    }
}
