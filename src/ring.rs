//! Polynomial rings, which make, read and write polynomials.

use std::io::Write;
use std::sync::Arc;

use escalier_engine::expansion::scalar;
use escalier_engine::monomial::{self, Monomial};
use escalier_engine::{Expansion, Space, field_of};
use escalier_format::{Document, Request};

use crate::{BigRational, Certainty, Error, Format, Options, Order, Polynomial, Result, numbers};

#[derive(Debug, PartialEq, Eq)]
struct Shared {
    names: Vec<String>,
    space: Space,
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
pub struct Ring(Arc<Shared>);

impl Ring {
    /// The ring in `variables`, largest first, over Q for the characteristic 0 and otherwise over
    /// GF(p) for a prime below 2^64.
    pub fn new(
        variables: impl IntoIterator<Item = impl Into<String>>,
        characteristic: u64,
        order: Order,
    ) -> Result<Self> {
        let names: Vec<String> = variables.into_iter().map(Into::into).collect();
        if names.is_empty() {
            return Err(Error::input("a ring needs at least one variable"));
        }
        escalier_format::check_names(&names)?;
        Space::new(names.len(), field_of(characteristic)?, order).map(|space| Self::of(names, space))
    }

    /// The names in a list such as `x, y, a[1,2]`.
    pub fn split_names(list: &str) -> Result<Vec<String>> {
        escalier_format::split_names(list)
    }

    pub(crate) fn of(names: Vec<String>, space: Space) -> Self {
        Self(Arc::new(Shared { names, space }))
    }

    pub(crate) fn space(&self) -> &Space {
        &self.0.space
    }

    /// The variables, largest first.
    pub fn variables(&self) -> &[String] {
        &self.0.names
    }

    /// 0 or the prime.
    pub fn characteristic(&self) -> u64 {
        self.space().characteristic()
    }

    /// The monomial order.
    pub fn order(&self) -> &Order {
        &self.space().order
    }

    /// The position of a variable.
    pub fn position(&self, name: &str) -> Result<usize> {
        let unknown =
            || Error::input(format!("`{name}` is not among the variables {}", self.variables().join(",")));
        self.variables().iter().position(|variable| variable == name).ok_or_else(unknown)
    }

    pub(crate) fn wrap(&self, inner: escalier_engine::Polynomial) -> Polynomial {
        Polynomial { ring: self.clone(), inner }
    }

    pub(crate) fn wrap_all(&self, polynomials: Vec<escalier_engine::Polynomial>) -> Vec<Polynomial> {
        polynomials.into_iter().map(|inner| self.wrap(inner)).collect()
    }

    pub(crate) fn finish(&self, sum: &Expansion) -> Result<Polynomial> {
        sum.finish(self.space()).map(|inner| self.wrap(inner))
    }

    /// Fails unless `other` is this ring.
    pub(crate) fn require(&self, other: &Ring) -> Result<()> {
        let describe = |ring: &Ring| {
            format!(
                "({}; characteristic {}; {})",
                ring.variables().join(","),
                ring.characteristic(),
                ring.order()
            )
        };
        if self == other {
            Ok(())
        } else {
            Err(Error::input(format!("the rings {} and {} differ", describe(self), describe(other))))
        }
    }

    pub(crate) fn unwrap<'a>(&self, polynomial: &'a Polynomial) -> Result<&'a escalier_engine::Polynomial> {
        self.require(&polynomial.ring).map(|()| &polynomial.inner)
    }

    pub(crate) fn unwrap_all(&self, polynomials: &[Polynomial]) -> Result<Vec<escalier_engine::Polynomial>> {
        polynomials.iter().map(|polynomial| self.unwrap(polynomial).cloned()).collect()
    }

    /// A polynomial from text such as `3/2*x^2 - (y + 1)**3`. An equation stands for its left side less its right.
    pub fn parse(&self, text: &str) -> Result<Polynomial> {
        self.parse_with(text, &Options::new().threads(1))
    }

    /// Like [`Ring::parse`], within the limits of `options`.
    pub fn parse_with(&self, text: &str, options: &Options) -> Result<Polynomial> {
        options
            .run(|cx| escalier_format::read_polynomial(cx, text, self.variables(), self.space()))
            .map(|inner| self.wrap(inner))
    }

    /// The polynomials of a file in this ring. A header may order the variables differently, but
    /// must not state another characteristic.
    pub fn read(&self, bytes: &[u8], options: &Options) -> Result<Vec<Polynomial>> {
        let own = self.characteristic();
        let request = Request {
            variables: Some(self.variables().to_vec()),
            characteristic: Some(own),
            order: Some(self.order().clone()),
        };
        let system = options.run(|cx| escalier_format::read_system(cx, bytes, &request))?;
        match system.stated_characteristic {
            Some(stated) if stated != own => {
                Err(Error::input(format!("the characteristic is {stated} here, but {own} in the system")))
            }
            _ => Ok(self.wrap_all(system.polynomials)),
        }
    }

    /// A variable.
    pub fn variable(&self, name: &str) -> Result<Polynomial> {
        self.finish(&Expansion::variable(self.space().field, self.position(name)?))
    }

    /// A constant.
    pub fn constant(&self, value: &BigRational) -> Result<Polynomial> {
        self.from_terms(std::slice::from_ref(value), &vec![0; self.variables().len()])
    }

    fn collect(
        &self,
        coefficients: impl ExactSizeIterator<Item = Result<dashu_ratio::RBig>>,
        exponents: &[u32],
    ) -> Result<Polynomial> {
        let (count, field) = (self.variables().len(), self.space().field);
        if Some(exponents.len()) != coefficients.len().checked_mul(count) {
            return Err(Error::input(format!(
                "{} terms in {count} variables do not match {} exponents",
                coefficients.len(),
                exponents.len()
            )));
        }
        let mut sum = Expansion::zero(field);
        for (coefficient, exponents) in coefficients.zip(exponents.chunks(count)) {
            let monomial: Monomial = exponents
                .iter()
                .enumerate()
                .flat_map(|(variable, &exponent)| monomial::power(variable, exponent))
                .collect();
            sum.add_term(scalar(field, coefficient?)?, monomial);
        }
        self.finish(&sum)
    }

    /// The sum of terms in any sequence. `exponents` holds one for each variable, term after term.
    pub fn from_terms(&self, coefficients: &[BigRational], exponents: &[u32]) -> Result<Polynomial> {
        self.collect(coefficients.iter().map(numbers::internal), exponents)
    }

    /// Like [`Ring::from_terms`], for coefficients that are machine words.
    pub fn from_residues(&self, coefficients: &[u64], exponents: &[u32]) -> Result<Polynomial> {
        self.collect(coefficients.iter().map(|&coefficient| Ok(coefficient.into())), exponents)
    }

    /// Writes polynomials of this ring. JSON shows `certainty`.
    pub fn write(
        &self,
        polynomials: &[Polynomial],
        certainty: Option<Certainty>,
        format: Format,
        out: &mut (dyn Write + Send),
        options: &Options,
    ) -> Result<()> {
        self.write_as(polynomials, (certainty, false), format, out, options)
    }

    pub(crate) fn write_as(
        &self,
        polynomials: &[Polynomial],
        (certainty, leading): (Option<Certainty>, bool),
        format: Format,
        out: &mut (dyn Write + Send),
        options: &Options,
    ) -> Result<()> {
        let polynomials =
            &polynomials.iter().map(|polynomial| self.unwrap(polynomial)).collect::<Result<Vec<_>>>()?;
        options.run(|cx| {
            Document { names: self.variables(), space: self.space(), polynomials, certainty, leading }
                .write(cx, format, out)
        })
    }
}
