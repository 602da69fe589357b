//! Polynomial rings, which make, read and write polynomials.

use std::io::Write;
use std::marker::PhantomData;
use std::sync::Arc;

use escalier_format::{Content, Document, FieldChoice, Request, System};
use escalier_rings::monomial::{self, Monomial};
use escalier_rings::{Element, Scalars, Sparse};

use crate::fields::{AnyField, Coefficient, Field, Kind, Plain};
use crate::rings::numbers;
use crate::{BigRational, Certainty, Error, Format, Options, Order, Polynomial, Result};

#[derive(Debug, PartialEq, Eq)]
struct Shared {
    names: Vec<String>,
    inner: escalier_rings::Ring,
}

/// Named variables, a field and a monomial order. Clones are cheap.
///
/// ```
/// use escalier::{Order, Ring};
///
/// let ring = Ring::new(["x", "y"], 7, Order::Grevlex)?;
/// let from_text = ring.parse("(x + y/2)^2")?;
/// let from_arrays = ring.from_residues(&[1, 1, 2], &[2, 0, 1, 1, 0, 2])?;
/// assert_eq!(from_text, from_arrays);
/// assert_eq!(from_text.to_string(), "x^2+x*y+2*y^2");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ring<F = Plain>(Arc<Shared>, PhantomData<F>);

impl Ring {
    /// The ring in `variables`, largest first, over Q for the characteristic 0 and otherwise over
    /// GF(p) for a prime below 2^64. [`Ring::over`] takes other fields.
    pub fn new(
        variables: impl IntoIterator<Item = impl Into<String>>,
        characteristic: u64,
        order: Order,
    ) -> Result<Self> {
        Self::checked(variables, &Field(escalier_rings::Field::of_characteristic(characteristic)?), order)
    }

    /// The names in a list such as `x, y, a[1,2]`.
    pub fn split_names(list: &str) -> Result<Vec<String>> {
        escalier_format::split_names(list)
    }

    /// 0 or the prime.
    pub fn characteristic(&self) -> u64 {
        self.inner().field.as_word().map_or(0, |field| field.p())
    }
}

impl Ring<AnyField> {
    /// The ring in `variables`, largest first, over any field.
    pub fn over(
        variables: impl IntoIterator<Item = impl Into<String>>,
        field: &Field,
        order: Order,
    ) -> Result<Self> {
        Self::checked(variables, field, order)
    }
}

impl<F: Kind> Ring<F> {
    pub(crate) fn of(names: Vec<String>, inner: escalier_rings::Ring) -> Self {
        Self(Arc::new(Shared { names, inner }), PhantomData)
    }

    /// The ring in some variables over a field of this kind.
    pub(crate) fn checked(
        variables: impl IntoIterator<Item = impl Into<String>>,
        field: &Field,
        order: Order,
    ) -> Result<Self> {
        let names: Vec<String> = variables.into_iter().map(Into::into).collect();
        if names.is_empty() {
            return Err(Error::input("a ring needs at least one variable"));
        }
        escalier_format::check_names(&names)?;
        escalier_format::check_distinct(&field.0, &names)?;
        escalier_rings::Ring::new(names.len(), field.0.clone(), order).map(|inner| Self::of(names, inner))
    }

    /// The same ring as one of another kind, which its field must be of.
    pub(crate) fn cast<G>(&self) -> Ring<G> {
        Ring(self.0.clone(), PhantomData)
    }

    pub(crate) fn inner(&self) -> &escalier_rings::Ring {
        &self.0.inner
    }

    /// The field of the coefficients.
    pub fn field(&self) -> Field {
        Field(self.inner().field.clone())
    }

    /// The variables, largest first.
    pub fn variables(&self) -> &[String] {
        &self.0.names
    }

    /// The monomial order.
    pub fn order(&self) -> &Order {
        &self.inner().order
    }

    /// The position of a variable.
    pub fn position(&self, name: &str) -> Result<usize> {
        let unknown =
            || Error::input(format!("`{name}` is not among the variables {}", self.variables().join(",")));
        self.variables().iter().position(|variable| variable == name).ok_or_else(unknown)
    }

    pub(crate) fn wrap(&self, inner: escalier_rings::Polynomial) -> Polynomial<F> {
        Polynomial { ring: self.clone(), inner }
    }

    pub(crate) fn wrap_all(&self, polynomials: Vec<escalier_rings::Polynomial>) -> Vec<Polynomial<F>> {
        polynomials.into_iter().map(|inner| self.wrap(inner)).collect()
    }

    pub(crate) fn finish(&self, sum: &Sparse) -> Result<Polynomial<F>> {
        self.inner().store(sum).map(|inner| self.wrap(inner))
    }

    /// Fails unless `other` is this ring.
    pub(crate) fn require(&self, other: &Ring<F>) -> Result<()> {
        let describe = |ring: &Ring<F>| {
            format!("({}; field {}; {})", ring.variables().join(","), ring.field(), ring.order())
        };
        if self == other {
            Ok(())
        } else {
            Err(Error::input(format!("the rings {} and {} differ", describe(self), describe(other))))
        }
    }

    pub(crate) fn unwrap<'a>(&self, polynomial: &'a Polynomial<F>) -> Result<&'a escalier_rings::Polynomial> {
        self.require(&polynomial.ring).map(|()| &polynomial.inner)
    }

    pub(crate) fn unwrap_all(
        &self,
        polynomials: &[Polynomial<F>],
    ) -> Result<Vec<escalier_rings::Polynomial>> {
        polynomials.iter().map(|polynomial| self.unwrap(polynomial).cloned()).collect()
    }

    /// A polynomial from text such as `3/2*x^2 - (y + 1)**3`. An equation stands for its left side less its right.
    pub fn parse(&self, text: &str) -> Result<Polynomial<F>> {
        self.parse_with(text, &Options::new().threads(1))
    }

    /// Like [`Ring::parse`], within the limits of `options`.
    pub fn parse_with(&self, text: &str, options: &Options) -> Result<Polynomial<F>> {
        options
            .run(|cx| escalier_format::read_polynomial(cx, text, self.variables(), self.inner()))
            .map(|inner| self.wrap(inner))
    }

    /// What a file in this ring is read with.
    pub(crate) fn request(&self) -> Request {
        Request {
            variables: Some(self.variables().to_vec()),
            field: Some(FieldChoice::Known(self.field().0)),
            order: Some(self.order().clone()),
            ..Request::default()
        }
    }

    /// The system of a file in this ring.
    pub(crate) fn read_system(&self, bytes: &[u8], options: &Options) -> Result<System> {
        let (own, request) = (self.field(), self.request());
        options.run(|cx| {
            let system = escalier_format::read_system(cx, bytes, &request)?;
            if system.elimination.is_some() {
                return Err(Error::input(
                    "a script that eliminates variables cannot be read in a given ring",
                ));
            } else if let Some(stated) = &system.stated_field
                && *stated != FieldChoice::Text(own.to_string())
            {
                let stated = Field(stated.resolve(cx, self.variables())?);
                if stated != own && stated.0 != *own.0.prime_field() && stated.0 != *own.0.constants() {
                    let what = if stated.is_plain() && own.is_plain() { "characteristic" } else { "field" };
                    return Err(Error::input(format!(
                        "the {what} is {stated} here, but {own} in the system"
                    )));
                }
            }
            Ok(system)
        })
    }

    /// The polynomials of a file in this ring. A header may order the variables differently, but
    /// must not state another field than this or its prime field.
    pub fn read(&self, bytes: &[u8], options: &Options) -> Result<Vec<Polynomial<F>>> {
        let system = self.read_system(bytes, options)?;
        if !system.nonzero.is_empty() {
            return Err(Error::input("a list of polynomials has no `!=`, and no variable in a denominator"));
        }
        Ok(self.wrap_all(system.polynomials))
    }

    /// A variable.
    pub fn variable(&self, name: &str) -> Result<Polynomial<F>> {
        Ok(self.wrap(self.inner().monomial(&monomial::power(self.position(name)?, 1))))
    }

    /// A constant.
    pub fn constant(&self, value: &BigRational) -> Result<Polynomial<F>> {
        self.from_terms(std::slice::from_ref(value), &vec![0; self.variables().len()])
    }

    /// The sum of the terms whose coefficients `convert` makes of `coefficients`.
    fn collect<T: Sync>(
        &self,
        coefficients: &[T],
        exponents: &[u32],
        convert: impl Fn(Scalars, &T) -> Result<Element> + Sync,
    ) -> Result<Polynomial<F>> {
        let count = self.variables().len();
        if Some(exponents.len()) != coefficients.len().checked_mul(count) {
            return Err(Error::input(format!(
                "{} terms in {count} variables do not match {} exponents",
                coefficients.len(),
                exponents.len()
            )));
        }
        let monomials = exponents.chunks(count).map(|exponents| -> Monomial {
            exponents
                .iter()
                .enumerate()
                .flat_map(|(variable, &exponent)| monomial::power(variable, exponent))
                .collect()
        });
        Options::new().threads(1).run(|cx| {
            let k = self.inner().scalars(cx);
            let terms =
                monomials.zip(coefficients).map(|(monomial, value)| Ok((monomial, convert(k, value)?)));
            self.finish(&Sparse::from_terms(k, terms.collect::<Result<Vec<_>>>()?))
        })
    }

    /// The sum of terms in any sequence. `exponents` holds one for each variable, term after term.
    pub fn from_terms(&self, coefficients: &[BigRational], exponents: &[u32]) -> Result<Polynomial<F>> {
        self.collect(coefficients, exponents, |k, value| k.number(&numbers::internal(value)?))
    }

    /// Like [`Ring::from_terms`], for coefficients that are machine words.
    pub fn from_residues(&self, coefficients: &[u64], exponents: &[u32]) -> Result<Polynomial<F>> {
        self.collect(coefficients, exponents, |k, &value| k.number(&value.into()))
    }

    /// Like [`Ring::from_terms`], for elements of the field of this ring.
    pub fn from_field_terms(&self, coefficients: &[Coefficient], exponents: &[u32]) -> Result<Polynomial<F>> {
        let own = self.field();
        self.collect(coefficients, exponents, |_, Coefficient { field, value }| {
            if *field == own {
                Ok(value.clone())
            } else {
                Err(Error::input(format!("the fields {own} and {field} differ")))
            }
        })
    }

    /// Writes polynomials of this ring. JSON shows `certainty`.
    pub fn write(
        &self,
        polynomials: &[Polynomial<F>],
        certainty: Option<Certainty>,
        format: Format,
        out: &mut (dyn Write + Send),
        options: &Options,
    ) -> Result<()> {
        self.write_as(polynomials, certainty, Content::Polynomials, format, out, options)
    }

    pub(crate) fn write_as<'a>(
        &self,
        polynomials: impl IntoIterator<Item = &'a Polynomial<F>>,
        certainty: Option<Certainty>,
        content: Content,
        format: Format,
        out: &mut (dyn Write + Send),
        options: &Options,
    ) -> Result<()> {
        let polynomials =
            &polynomials.into_iter().map(|polynomial| self.unwrap(polynomial)).collect::<Result<Vec<_>>>()?;
        options.run(|cx| {
            Document { names: self.variables(), ring: self.inner(), polynomials, certainty, content }
                .write(cx, format, out)
        })
    }
}
