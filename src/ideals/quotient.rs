//! The quotient by an ideal: its size, its standard monomials, and multiplication in it.

use escalier_algebra::hilbert::Numerator;
use escalier_algebra::quotient::{self, Staircase};
use escalier_algebra::{ideals, multiplication, routes};
use escalier_base::Context;
use escalier_rings::monomial::{self, Monomial, Power};
use escalier_rings::{Element, Order};

use super::basis::Inclusion;
use crate::fields::{AnyField, Coefficient, Kind};
use crate::rings::numbers;
use crate::{Basis, BigInt, BigRational, BigUint, Error, Ideal, Options, Polynomial, Result, Ring, Verified};

/// The Hilbert series of an ideal in a graded order, and what it shows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hilbert {
    /// The dimension, or `None` if there is no solution.
    pub dimension: Option<usize>,
    /// The degree; in dimension zero, the number of solutions with multiplicity.
    pub degree: BigUint,
    /// The series times `(1 - t)^n` for `n` variables: its nonzero terms by increasing degree.
    pub numerator: Vec<(u64, BigInt)>,
}

/// Multiplication by a polynomial in a quotient of dimension zero.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Multiplication {
    /// The standard monomials, increasing.
    pub monomials: Vec<Polynomial>,
    /// By rows. Column `j` holds the coordinates of the product with monomial `j`.
    pub matrix: Vec<Vec<BigRational>>,
    /// The minimal polynomial, in a ring with the one variable `T`, or `T_` if that is taken.
    pub minimal: Polynomial,
    /// The characteristic polynomial, in that ring.
    pub characteristic: Polynomial,
}

/// A [`Multiplication`] over any field.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MultiplicationTable<F: Kind = AnyField> {
    /// The standard monomials, increasing.
    pub monomials: Vec<Polynomial<F>>,
    /// By rows. Column `j` holds the coordinates of the product with monomial `j`.
    pub matrix: Vec<Vec<Coefficient>>,
    /// The minimal polynomial, in a ring with the one variable `T`, or `T_` if that is taken.
    pub minimal: Polynomial<F>,
    /// The characteristic polynomial, in that ring.
    pub characteristic: Polynomial<F>,
}

impl<F: Kind> Ring<F> {
    /// The ring over the same field in one new variable.
    pub(crate) fn univariate(&self) -> Result<Self> {
        let name = (0..)
            .map(|count| format!("T{}", "_".repeat(count)))
            .find(|name| !self.variables().contains(name) && !self.inner().field.names().contains(name));
        Ring::checked(name, &self.field(), Order::Grevlex)
    }
}

/// A dense matrix by rows, from the normal forms that are its columns.
fn dense<T: Clone>(
    cx: Context,
    staircase: &Staircase,
    columns: &[escalier_rings::Polynomial],
    convert: impl Fn(&dashu_ratio::RBig) -> T,
) -> Result<Vec<Vec<T>>> {
    cx.reserve(columns.len().saturating_mul(columns.len() * 2 * size_of::<T>()))?;
    let mut rows = vec![vec![convert(&dashu_ratio::RBig::ZERO); columns.len()]; columns.len()];
    for (column, form) in columns.iter().enumerate() {
        cx.check()?;
        for (term, row) in staircase.places(form).enumerate() {
            rows[row][column] = convert(&form.coefficient(term).number());
        }
    }
    Ok(rows)
}

/// The series of the leads of a basis in a graded order.
pub(crate) fn hilbert_of<'a>(
    cx: Context,
    variables: usize,
    leads: impl Iterator<Item = &'a [Power]>,
) -> Result<Hilbert> {
    let numerator = Numerator::new(cx, &leads.collect::<Vec<_>>())?;
    let (dimension, degree) = numerator.dimension_and_degree(variables).unzip();
    let numerator =
        numerator.terms().iter().map(|(degree, value)| (*degree, numbers::integer(value))).collect();
    Ok(Hilbert { dimension, degree: numbers::natural(&degree.unwrap_or_default()), numerator })
}

impl<F: Kind> Ring<F> {
    fn monomials(&self, list: &[Monomial]) -> Vec<Polynomial<F>> {
        list.iter().map(|m| self.wrap(self.inner().monomial(m))).collect()
    }
}

impl<F: Kind> Ideal<F> {
    /// The monic generator of the polynomials in `variable` that lie in the ideal; zero if there is none.
    pub fn eliminant(&self, variable: &str, options: &Options) -> Result<Verified<Polynomial<F>>> {
        let variable = self.ring.position(variable)?;
        let found =
            self.verified(options, |cx| ideals::eliminant(cx, self.ring.inner(), &self.input, variable))?;
        Ok(found.map(|inner| self.ring.wrap(inner)))
    }

    /// The basis of the ideal of the leading monomials in `order`. With parameters it costs far less than
    /// [`Ideal::groebner`].
    pub fn initial_ideal(&self, order: Order, options: &Options) -> Result<Basis<F>> {
        let ring = Ring::checked(self.ring.variables(), &self.ring.field(), order)?;
        self.basis_in(&ring, Inclusion::Known, options, |cx| {
            let (leads, certainty) = routes::leads(cx, ring.inner(), &ring.inner().sorted(&self.input)?)?;
            Ok(escalier_engine::Basis {
                polynomials: leads.iter().map(|lead| ring.inner().monomial(lead)).collect(),
                certainty,
            })
        })
    }
}

impl<F: Kind> Basis<F> {
    /// The dimension, degree and Hilbert series. For an order that is not graded they come from a grevlex basis.
    ///
    /// ```
    /// use escalier::{Ideal, Options};
    ///
    /// let options = Options::new();
    /// let twisted_cubic = "y - x^2, z - x^3".parse::<Ideal>()?.groebner(&options)?;
    /// let hilbert = twisted_cubic.hilbert(&options)?.value;
    /// assert_eq!((hilbert.dimension, hilbert.degree), (Some(1), 3u8.into()));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn hilbert(&self, options: &Options) -> Result<Verified<Hilbert>> {
        let ring = self.ring().inner();
        options.verified(|cx| {
            if ring.order.is_graded() {
                let leads = self.polynomials().iter().map(|g| g.inner.lead());
                return Ok((hilbert_of(cx, ring.variables, leads)?, self.certainty()));
            }
            let graded = ring.ordered(Order::Grevlex);
            let (leads, certainty) = routes::leads(cx, &graded, &graded.sorted(&self.inner().polynomials)?)?;
            Ok((
                hilbert_of(cx, ring.variables, leads.iter().map(|lead| &lead[..]))?,
                certainty.min(self.certainty()),
            ))
        })
    }

    /// The monomials that no leading monomial divides, increasing. They must be finitely many.
    pub fn standard_monomials(&self, options: &Options) -> Result<Vec<Polynomial<F>>> {
        let basis: Vec<_> = self.polynomials().iter().map(|g| &g.inner).collect();
        options
            .run(|cx| Ok(self.ring().monomials(&Staircase::new(cx, self.ring().inner(), &basis)?.monomials)))
    }
}

impl Basis {
    /// For each variable, the matrix of multiplication by it as in [`Multiplication::matrix`], rounded
    /// to floating point. Their common eigenvalues are the solutions. The field must be Q.
    pub fn multiplication_matrices(&self, options: &Options) -> Result<Vec<Vec<Vec<f64>>>> {
        let ring = self.ring().inner();
        let inner = self.inner().polynomials;
        if ring.field.is_finite() {
            return Err(Error::input("matrices of floating-point numbers need the characteristic 0"));
        }
        options.run(|cx| {
            let staircase = Staircase::new(cx, ring, &inner)?;
            let matrix = |variable| {
                let columns = quotient::multiplication_matrix(
                    cx,
                    &staircase,
                    &ring.monomial(&monomial::power(variable, 1)),
                )?;
                let rows = dense(cx, &staircase, &columns, |value| value.to_f64().value())?;
                if !rows.iter().flatten().all(|entry| entry.is_finite()) {
                    return Err(Error::limit(
                        "an entry of a multiplication matrix is too large for floating point",
                    ));
                }
                Ok(rows)
            };
            (0..ring.variables).map(matrix).collect()
        })
    }
}

impl<F: Kind> Ideal<F> {
    /// Like [`Ideal::multiplication`], over any field.
    ///
    /// ```
    /// use escalier::{Ideal, Input, Options};
    ///
    /// let options = Options::new();
    /// let ideal = Ideal::read_any(b"x^2 - a", &Input::new().parameters(["a"]), &options)?;
    /// let table = ideal.multiplication_table(&ideal.ring().parse("x + 1")?, &options)?.value;
    /// assert_eq!(table.matrix[0][1].to_string(), "a");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn multiplication_table(
        &self,
        f: &Polynomial<F>,
        options: &Options,
    ) -> Result<Verified<MultiplicationTable<F>>> {
        let (f, line) = (self.ring.unwrap(f)?, self.ring.univariate()?);
        let found = self
            .verified(options, |cx| multiplication::multiplication(cx, self.ring.inner(), &self.input, f))?;
        let row = |row: Vec<Element>| row.into_iter().map(|value| self.ring.coefficient(value)).collect();
        Ok(found.map(|found| MultiplicationTable {
            monomials: self.ring.monomials(&found.monomials),
            matrix: found.matrix.into_iter().map(row).collect(),
            minimal: line.wrap(found.minimal),
            characteristic: line.wrap(found.characteristic),
        }))
    }

    /// The number of distinct solutions over the algebraic closure, which must be finite.
    pub fn distinct_solutions(&self, options: &Options) -> Result<Verified<usize>> {
        self.verified(options, |cx| multiplication::distinct_solutions(cx, self.ring.inner(), &self.input))
    }
}

impl Ideal {
    /// Multiplication by `f` on the standard monomials. There must be finitely many solutions.
    pub fn multiplication(&self, f: &Polynomial, options: &Options) -> Result<Verified<Multiplication>> {
        let row = |row: Vec<Coefficient>| {
            row.iter().map(|entry| numbers::rational(&entry.value.number())).collect()
        };
        Ok(self.multiplication_table(f, options)?.map(|table| Multiplication {
            monomials: table.monomials,
            matrix: table.matrix.into_iter().map(row).collect(),
            minimal: table.minimal,
            characteristic: table.characteristic,
        }))
    }
}
