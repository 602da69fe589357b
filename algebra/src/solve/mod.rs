//! All solutions of a system with finitely many. `docs/verification.md` says what is established.

mod ball;
mod coordinates;
mod decimal;
mod divisible;
mod evaluate;
mod extent;
mod finite;
mod float;
mod forms;
mod frame;
pub mod gaussian;
mod image;
mod limbs;
mod multiplicity;
mod points;
mod products;
mod replay;
mod represent;
mod roots;
mod rur;
mod substitute;
mod tables;
#[cfg(test)]
mod tests;

use dashu_int::{IBig, UBig};
use escalier_base::{Certainty, Context, Error, ErrorKind, Phase, Progress, Result, Verify};
use escalier_engine::Basis;
use escalier_engine::groebner::certainty_of;
use escalier_rings::{Polynomial, Ring, integers};

pub use coordinates::quotients_modulo;
pub use decimal::{Rounded, Zeros, decimal_text};
pub use escalier_base::Relation;
pub use finite::FieldPoint;
pub(crate) use finite::{field_points, sort_points};
pub(crate) use replay::RepresentationJob;
pub use roots::Wanted;

use escalier_rings::polynomial::leads;

use crate::hilbert::Numerator;
use crate::quotient::{Staircase, characteristic_polynomial, multiplication_matrix};
use crate::univariate::{integer, stored};
use extent::Found;
use points::{Points, Value};
use represent::{Counts, Solved, System};
use roots::Root;
use rur::Rur;

/// The most digits that can be asked for.
pub const MOST_DIGITS: u32 = 100_000;

/// The highest degree of a sign condition.
const MOST_CONDITION_DEGREE: u64 = 10_000;

/// The word operations that a root costs for each coefficient of the minimal polynomial. It is a rough
/// figure, which only decides whether threads are woken.
const WORK_PER_COEFFICIENT: usize = 1000;

/// A polynomial over Q, and its relation to zero.
pub type Condition = (Polynomial, Relation);

/// Fails if more digits are asked for than the limit.
pub(crate) fn check_digits(digits: u32) -> Result<()> {
    if digits > MOST_DIGITS {
        return Err(Error::limit(format!("{digits} digits are past the limit of {MOST_DIGITS}")));
    }
    Ok(())
}

fn check_degrees(conditions: &[Condition]) -> Result<()> {
    if conditions.iter().any(|(f, _)| f.degree() > MOST_CONDITION_DEGREE) {
        return Err(Error::limit(format!(
            "the degree of a condition is past the limit of {MOST_CONDITION_DEGREE}"
        )));
    }
    Ok(())
}

/// The solutions of a system, before any number is approximated.
pub struct Variety {
    /// `None` if there is no solution.
    pub dimension: Option<usize>,
    /// In dimension zero, the number of solutions with multiplicity.
    pub degree: UBig,
    /// What was established.
    pub certainty: Certainty,
    /// The solutions over Q in dimension zero.
    rational: Option<Represented>,
    /// The basis, if it was computed. Over a finite field it may be in lex, and then the input is kept with it.
    basis: Option<(Ring, Basis, Vec<Polynomial>)>,
}

/// Finitely many solutions of a system over Q.
struct Represented {
    rur: Rur,
    /// The factors of its minimal polynomial by the multiplicity of their solutions.
    factors: integer::Factors,
}

/// A solution over the complex numbers.
pub struct Point {
    /// Its multiplicity.
    pub multiplicity: usize,
    /// Whether all coordinates are real.
    pub real: bool,
    /// The coordinates.
    pub coordinates: Vec<Rounded>,
}

/// Puts the real points first, and each kind in increasing order.
pub fn sort(points: &mut [Point]) {
    points.sort_by_cached_key(|point| {
        (!point.real, point.coordinates.iter().map(Rounded::fractions).collect::<Vec<_>>())
    });
}

/// What was computed at one root.
struct AtRoot<T> {
    value: T,
    real: bool,
    multiplicity: usize,
}

/// The basis of the radical, and the number of distinct solutions.
fn radical(cx: Context, staircase: &Staircase, certainty: Certainty) -> Result<(Basis, usize)> {
    let radical = crate::routes::basis(cx, staircase.ring, &staircase.radical(cx)?)?.at_most(certainty);
    let count = Staircase::new(cx, staircase.ring, &radical.polynomials)?.degree();
    Ok((radical, count))
}

/// The solutions of a basis whose numbers of solutions are known.
fn solve_counted(cx: Context, ring: &Ring, basis: &[Polynomial], counts: Counts) -> Result<Rur> {
    match System::new(ring, basis, Some(counts)).solve(cx)? {
        Some(solved) => Ok(solved.rur),
        None if ring.field.is_finite() => {
            Err(Error::input("no linear form over this field was found to separate the solutions"))
        }
        None => Err(Error::new(ErrorKind::Internal, "no linear form was found to separate the solutions")),
    }
}

/// Over GF(p), the representation of the radical.
fn represent(cx: Context, ring: &Ring, basis: &Basis) -> Result<Rur> {
    let (radical, count) = radical(cx, &Staircase::new(cx, ring, &basis.polynomials)?, basis.certainty)?;
    solve_counted(cx, ring, &radical.polynomials, Counts { degree: count, distinct: count })
}

impl Variety {
    /// Describes the solutions of `input`.
    pub fn new(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Self> {
        let solved = if ring.field.is_rationals() { System::new(ring, input, None).solve(cx)? } else { None };
        let unproven = match solved {
            Some(solved)
                if cx.verify > Verify::Modular && solved.bounded && solved.rur.count() == solved.degree =>
            {
                return Ok(Self::finite(solved, Certainty::Proof));
            }
            Some(solved) if cx.verify < Verify::Proof => {
                return Ok(Self::finite(solved, certainty_of(cx, &ring.field)));
            }
            solved => solved.map(|solved| solved.rur),
        };
        let (graded, basis) = match extent::basis_or_extent(cx, ring, input)? {
            Found::Basis(graded, basis) => (graded, basis),
            Found::Infinite { dimension, degree } => {
                let dimension = Some(dimension);
                let certainty = Certainty::Modular;
                return Ok(Self { dimension, degree, certainty, rational: None, basis: None });
            }
        };
        let (dimension, degree) =
            Numerator::new(cx, &leads(&basis.polynomials))?.dimension_and_degree(ring.variables).unzip();
        let certainty = basis.certainty;
        if dimension == Some(0) && ring.field.is_rationals() {
            return Self::of_basis(
                cx,
                &Staircase::new(cx, &graded, &basis.polynomials)?,
                certainty,
                unproven,
            );
        }
        Ok(Self {
            dimension,
            degree: degree.unwrap_or_default(),
            certainty,
            rational: None,
            basis: Some((
                graded.clone(),
                basis,
                if graded.order.is_graded() { Vec::new() } else { input.to_vec() },
            )),
        })
    }

    fn finite(solved: Solved, certainty: Certainty) -> Self {
        let rational = Some(Represented { rur: solved.rur, factors: solved.factors });
        Self { dimension: Some(0), degree: solved.degree.into(), certainty, rational, basis: None }
    }

    /// Over Q, the solutions of a basis, with its certainty. `found` are solutions, but perhaps not all.
    fn of_basis(
        cx: Context,
        staircase: &Staircase,
        certainty: Certainty,
        found: Option<Rur>,
    ) -> Result<Self> {
        let degree = staircase.degree();
        let finite =
            |rur, factors, certainty| Self::finite(Solved { rur, factors, degree, bounded: true }, certainty);
        let found = match found {
            Some(rur) if rur.count() == degree => {
                let factors = vec![(rur.minimal.clone(), 1)];
                return Ok(finite(rur, factors, certainty));
            }
            found => found,
        };
        let (radical, distinct) = radical(cx, staircase, certainty)?;
        let rur = match found {
            Some(rur) if rur.count() == distinct => rur,
            _ => solve_counted(cx, staircase.ring, staircase.basis, Counts { degree, distinct })?,
        };
        let matrix = multiplication_matrix(
            cx,
            staircase,
            &staircase.ring.store(&rur::linear(staircase.ring.scalars(cx), &rur.form))?,
        )?;
        let characteristic = integer::dense(&characteristic_polynomial(cx, staircase, &matrix)?);
        Ok(finite(
            rur,
            integers::square_free_parts(cx, &integers::primitive(characteristic))?,
            radical.certainty,
        ))
    }

    /// Fails unless there are finitely many solutions.
    pub fn require_finite(&self) -> Result<()> {
        match self.dimension {
            None | Some(0) => Ok(()),
            Some(dimension) => Err(Error::input(format!(
                "this needs finitely many solutions over the algebraic closure, but the ideal has dimension {dimension}"
            ))),
        }
    }

    /// The most that work at the level of `cx` can keep of the certainty: over GF(p) it runs F4 again.
    pub fn ceiling(&self, cx: Context, ring: &Ring) -> Certainty {
        if ring.field.is_finite() { certainty_of(cx, &ring.field) } else { Certainty::Proof }
    }

    fn finite_basis(&self) -> Option<&(Ring, Basis, Vec<Polynomial>)> {
        self.basis.as_ref().filter(|_| self.dimension == Some(0))
    }

    /// The grevlex basis in dimension zero.
    fn graded_basis(&self, cx: Context) -> Result<Option<(Ring, Basis)>> {
        let graded = |(ring, basis, input): &(Ring, Basis, Vec<Polynomial>)| {
            if ring.order.is_graded() {
                Ok((ring.clone(), basis.clone()))
            } else {
                crate::routes::grevlex_basis(cx, ring, input)
            }
        };
        self.finite_basis().map(graded).transpose()
    }

    /// The form, and as polynomials in variable 0: the minimal polynomial, the denominator and the
    /// numerators. `None` unless the dimension is zero.
    pub fn representation(&self, cx: Context, ring: &Ring) -> Result<Option<(Polynomial, Vec<Polynomial>)>> {
        let (rur, field) = match (&self.rational, &self.graded_basis(cx)?) {
            (Some(rational), _) => (rational.rur.clone(), None),
            (None, Some((ring, basis))) => (represent(cx, ring, basis)?, ring.field.as_word()),
            (None, None) => return Ok(None),
        };
        let polynomial = |list: &Vec<IBig>| {
            field.map_or_else(
                || integer::sparse(0, list, UBig::ONE),
                |field| stored(field, 0, &integer::reduce(field, list)),
            )
        };
        Ok(Some((
            ring.store(&rur::linear(ring.scalars(cx), &rur.form))?,
            [&rur.minimal, &rur.denominator].into_iter().chain(&rur.numerators).map(polynomial).collect(),
        )))
    }

    /// The number of distinct solutions over the algebraic closure, if they are finitely many.
    pub fn distinct(&self, cx: Context) -> Result<usize> {
        match (&self.rational, &self.graded_basis(cx)?) {
            (Some(rational), _) => Ok(rational.rur.count()),
            (None, Some((ring, basis))) => {
                let staircase = Staircase::new(cx, ring, &basis.polynomials)?;
                let (_, distinct) = radical(cx, &staircase, basis.certainty)?;
                Ok(distinct)
            }
            (None, None) => Ok(0),
        }
    }

    /// Over a finite field, the solutions in it with their multiplicities.
    pub fn field_points(&self, cx: Context) -> Result<Vec<FieldPoint>> {
        match self.finite_basis() {
            Some((ring, basis, _)) if ring.field.is_finite() => field_points(cx, ring, &basis.polynomials),
            _ => Ok(Vec::new()),
        }
    }

    /// The results of `each` for the real roots of every factor, and on request for those above the axis.
    fn at_roots<T: Send>(
        &self,
        cx: Context,
        wanted: Wanted,
        each: impl Fn(Context, &Points, &mut Root) -> Result<T> + Sync,
    ) -> Result<Vec<AtRoot<T>>> {
        let Some(Represented { rur, factors }) = &self.rational else { return Ok(Vec::new()) };
        cx.timed(Phase::Roots, |cx| {
            let mut results = Vec::new();
            for (factor, multiplicity) in factors {
                let points = Points::new(rur, factor);
                let roots = points.isolate(cx, wanted)?;
                let total = roots.len();
                let visit = |(index, mut root): (usize, Root)| {
                    cx.report(Progress::advanced(Phase::Roots, index, total));
                    let value = each(cx.serial(), &points, &mut root)?;
                    Ok::<_, Error>(AtRoot { value, real: root.is_real(), multiplicity: *multiplicity })
                };
                let workers = cx.workers().for_work(WORK_PER_COEFFICIENT * total * rur.minimal.len());
                for result in workers.map(roots.into_iter().enumerate(), visit)? {
                    results.push(result?);
                }
            }
            Ok(results)
        })
    }

    /// The solutions that meet `conditions`, which only real ones can, in the sequence of the roots.
    fn enclosed(
        &self,
        cx: Context,
        digits: u32,
        wanted: Wanted,
        conditions: &[Condition],
    ) -> Result<Vec<Point>> {
        check_digits(digits)?;
        check_degrees(conditions)?;
        let Some(rational) = &self.rational else { return Ok(Vec::new()) };
        let bits = decimal::bits_for(digits).max(points::recognition_bits(&rational.rur));
        let coordinates = |cx: Context, points: &Points, root: &mut Root| {
            points.meets(cx, root, conditions)?.then(|| points.coordinates(cx, root, bits)).transpose()
        };
        let mut points = Vec::new();
        for AtRoot { value, real, multiplicity } in self.at_roots(cx, wanted, coordinates)? {
            let Some(values) = value else { continue };
            let conjugate = (!real).then(|| values.iter().map(Value::conjugate).collect());
            for values in std::iter::once(values).chain(conjugate) {
                cx.check()?;
                points.push(Point {
                    multiplicity,
                    real,
                    coordinates: values.iter().map(|value| Rounded::new(value, digits)).collect(),
                });
            }
        }
        Ok(points)
    }

    /// Over Q, the solutions to `digits` digits: the real ones first, each kind in increasing order.
    pub fn points(&self, cx: Context, digits: u32, wanted: Wanted) -> Result<Vec<Point>> {
        let mut points = self.enclosed(cx, digits, wanted, &[])?;
        sort(&mut points);
        Ok(points)
    }

    /// Over Q, the real solutions that meet `conditions`, in a sequence that does not depend on `digits`.
    pub fn selected(&self, cx: Context, digits: u32, conditions: &[Condition]) -> Result<Vec<Point>> {
        self.enclosed(cx, digits, Wanted::Real, conditions)
    }

    /// Over Q, for each real solution whether it meets `conditions`.
    pub fn meets(&self, cx: Context, conditions: &[Condition]) -> Result<Vec<bool>> {
        check_degrees(conditions)?;
        let found = self.at_roots(cx, Wanted::Real, |cx, points, root| points.meets(cx, root, conditions))?;
        Ok(found.into_iter().map(|result| result.value).collect())
    }
}
