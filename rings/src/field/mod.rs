//! The coefficient fields, their elements, and what an algorithm needs of their arithmetic.

pub(crate) mod arith;
pub(crate) mod element;
pub(crate) mod extension;
pub(crate) mod prime;
pub(crate) mod residue_system;

use std::sync::{Arc, LazyLock, Mutex};

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;
use dashu_ratio::RBig;
use escalier_base::{Context, Error, Result};
use escalier_crt::lcm;

use crate::field::extension::Extension;
use crate::field::prime::is_probable_prime;
use crate::monomial::{self, Monomial};
use crate::{Element, Fraction, Sparse};

/// The most bits of a characteristic.
pub const MOST_PRIME_BITS: usize = 4096;
/// The highest degree of a modulus.
const MOST_DEGREE: usize = 4096;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Rationals,
    Word(escalier_matrix::PrimeField),
    Large { p: UBig, divisor: ConstDivisor },
    Extension(Extension),
    Parameters { base: Field, names: Vec<String> },
}

/// Q or a prime field, with or without one algebraic generator, and with or without parameters. Clones are cheap.
///
/// With both, an element has coordinates that are rational functions. The modulus holds no parameter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field(pub(crate) Arc<Kind>);

/// A field within a computation.
///
/// An operation on rational functions can take long or pass a limit. It then halts the run and gives
/// zero, so whoever keeps a result asks `cx.check()` first.
#[derive(Clone, Copy)]
pub struct Scalars<'a> {
    /// The computation.
    pub cx: Context<'a>,
    /// The field.
    pub field: &'a Field,
}

impl<'a> Scalars<'a> {
    /// Arithmetic in `field`.
    pub fn new(cx: Context<'a>, field: &'a Field) -> Self {
        Self { cx, field }
    }

    /// Arithmetic in Q or the prime field inside this one.
    pub fn prime(self) -> Self {
        Self { field: self.field.prime_field(), ..self }
    }

    /// Arithmetic in the [base](Field::base) of this field.
    pub fn base(self) -> Self {
        Self { field: self.field.base(), ..self }
    }
}

/// An element as polynomials in the names of its field, with their terms decreasing in lex.
pub struct Spelling {
    /// Empty for zero.
    pub numerator: Vec<(Monomial, RBig)>,
    /// Empty for one. Otherwise, over Q, the coefficients of both are integers without a common divisor.
    pub denominator: Vec<(Monomial, RBig)>,
}

impl Field {
    /// Q for `None`, or a prime field below 2^64.
    pub fn plain(field: Option<escalier_matrix::PrimeField>) -> Self {
        Self(Arc::new(field.map_or(Kind::Rationals, Kind::Word)))
    }

    /// Q.
    pub fn rationals() -> &'static Self {
        static RATIONALS: LazyLock<Field> = LazyLock::new(|| Field::plain(None));
        &RATIONALS
    }

    /// The field of a characteristic, which must be 0 or a prime.
    pub fn of_characteristic(p: u64) -> Result<Self> {
        match p {
            0 => Ok(Self::plain(None)),
            _ if escalier_matrix::is_prime(p) => Ok(Self::modulo(p.into())),
            _ => Err(Error::input(format!(
                "the characteristic {p} is not a prime; use 0 for the rationals, or a prime below 2^64"
            ))),
        }
    }

    /// The field modulo a number that is known to be prime.
    pub fn modulo(p: UBig) -> Self {
        match u64::try_from(&p) {
            Ok(word) => Self::plain(Some(escalier_matrix::PrimeField::new(word))),
            Err(_) => Self(Arc::new(Kind::Large { divisor: ConstDivisor::new(p.clone()), p })),
        }
    }

    /// The prime field of a characteristic, which must be 0 or a prime.
    pub fn prime(cx: Context, p: &UBig) -> Result<Self> {
        if p.is_zero() {
            return Ok(Self::plain(None));
        }
        if p.bit_len() > MOST_PRIME_BITS {
            return Err(Error::input(format!(
                "the characteristic has {} bits, but a prime may have at most {MOST_PRIME_BITS}",
                p.bit_len()
            )));
        }
        /// The latest prime. Its test would cost a program that makes many tiny calls most of its time.
        static LATEST: Mutex<UBig> = Mutex::new(UBig::ZERO);
        let is_latest = *escalier_base::lock(&LATEST) == *p;
        if !is_latest && !is_probable_prime(cx, p)? {
            return Err(Error::input(format!(
                "the characteristic {p} is not a prime; use 0 for the rationals, or a prime"
            )));
        }
        escalier_base::lock(&LATEST).clone_from(p);
        Ok(Self::modulo(p.clone()))
    }

    pub(crate) fn require_prime(&self) -> Result<()> {
        if self.names().is_empty() {
            return Ok(());
        }
        Err(Error::input("a field has at most one generator, over Q or a prime field"))
    }

    /// Fails unless a modulus may have this degree.
    pub fn require_degree(degree: usize) -> Result<()> {
        if (1..=MOST_DEGREE).contains(&degree) {
            return Ok(());
        }
        Err(Error::input(format!("the degree of a modulus must be from 1 to {MOST_DEGREE}")))
    }

    /// Like [`Field::extended`], for a monic modulus that is known to be irreducible.
    pub fn with_root(&self, name: &str, modulus: Vec<Element>) -> Self {
        Self(Arc::new(Kind::Extension(Extension::new(self.clone(), name, modulus))))
    }

    /// The rational functions of `names` over the constants of this field.
    pub fn with_parameters(&self, names: Vec<String>) -> Result<Self> {
        let constants = self.constants();
        let mut seen: ahash::AHashSet<&String> = constants.names().iter().collect();
        if let Some(name) = names.iter().find(|&name| !seen.insert(name)) {
            return Err(Error::input(format!("`{name}` is named twice in the field")));
        } else if names.is_empty() {
            return Ok(constants.clone());
        }
        let functions = Self(Arc::new(Kind::Parameters { base: self.prime_field().clone(), names }));
        let Some(modulus) = self.modulus() else { return Ok(functions) };
        let modulus = modulus.iter().map(|x| functions.constant(x.clone())).collect();
        let mut extension = Extension::new(functions, &constants.names()[0], modulus);
        extension.constants = Some(constants.clone());
        Ok(Self(Arc::new(Kind::Extension(extension))))
    }

    /// This field with those of `names` as further parameters that it lacks.
    pub fn with_more_parameters(&self, names: &[String]) -> Result<Self> {
        let new = names.iter().filter(|name| !self.parameters().contains(name));
        self.with_parameters(self.parameters().iter().chain(new).cloned().collect())
    }

    /// The same field with as many other names.
    pub fn renamed(&self, names: Vec<String>) -> Result<Self> {
        match self.modulus() {
            Some(modulus) => {
                self.prime_field().with_root(&names[0], modulus.to_vec()).with_parameters(names[1..].to_vec())
            }
            None => self.with_parameters(names),
        }
    }

    /// The field of the coordinates if there is a generator, and otherwise the prime field.
    pub fn base(&self) -> &Field {
        match &*self.0 {
            Kind::Extension(extension) => &extension.base,
            Kind::Parameters { base, .. } => base,
            _ => self,
        }
    }

    /// Q or the prime field inside this one.
    pub fn prime_field(&self) -> &Field {
        if self.names().is_empty() { self } else { self.base().prime_field() }
    }

    /// This field without its parameters.
    pub fn constants(&self) -> &Field {
        match &*self.0 {
            Kind::Extension(extension) => extension.constants.as_ref().unwrap_or(self),
            _ => self.base(),
        }
    }

    /// The generator if there is one, and then the parameters.
    pub fn names(&self) -> &[String] {
        match &*self.0 {
            Kind::Extension(extension) => &extension.names,
            Kind::Parameters { names, .. } => names,
            _ => &[],
        }
    }

    /// The parameters.
    pub fn parameters(&self) -> &[String] {
        &self.names()[self.constants().names().len()..]
    }

    /// Whether this is a field of rational functions.
    pub fn has_parameters(&self) -> bool {
        !self.parameters().is_empty()
    }

    /// The monic minimal polynomial of the generator over the prime field, lowest coefficient first.
    pub fn modulus(&self) -> Option<&[Element]> {
        if let Kind::Extension(extension) = &*self.constants().0 { Some(&extension.modulus) } else { None }
    }

    /// The degree of the modulus, or 1 if there is none.
    pub fn degree(&self) -> usize {
        self.modulus().map_or(1, |modulus| modulus.len() - 1)
    }

    /// 0 or the prime.
    pub fn characteristic(&self) -> UBig {
        match &*self.prime_field().0 {
            Kind::Word(field) => field.p().into(),
            Kind::Large { p, .. } => p.clone(),
            _ => UBig::ZERO,
        }
    }

    /// Whether it has finitely many elements.
    pub fn is_finite(&self) -> bool {
        !self.has_parameters() && !matches!(*self.base().0, Kind::Rationals)
    }

    /// The number of elements, if that is finite.
    pub fn size(&self) -> Option<UBig> {
        self.is_finite().then(|| self.characteristic().pow(self.degree()))
    }

    /// Whether it is Q with a square root of -1.
    pub fn is_gaussian(&self) -> bool {
        let one = Element::Rational(RBig::ONE);
        self.is_number_field() && self.modulus() == Some(&[one.clone(), Element::Zero, one])
    }

    /// Whether it is Q with a generator.
    pub fn is_number_field(&self) -> bool {
        self.modulus().is_some() && self.base().is_rationals()
    }

    /// Whether it is Q.
    pub fn is_rationals(&self) -> bool {
        matches!(*self.0, Kind::Rationals)
    }

    /// The field as the engine has it, if it is a prime field below 2^64.
    pub fn as_word(&self) -> Option<escalier_matrix::PrimeField> {
        if let Kind::Word(field) = *self.0 { Some(field) } else { None }
    }

    /// Whether it is one of those two, which the engine takes as they are.
    pub fn is_plain(&self) -> bool {
        self.is_rationals() || self.as_word().is_some()
    }

    /// The element 1.
    pub fn one(&self) -> Element {
        match &*self.0 {
            Kind::Rationals => Element::Rational(RBig::ONE),
            Kind::Word(_) => Element::Word(1),
            Kind::Large { .. } => Element::Large(UBig::ONE),
            _ => self.constant(self.base().one()),
        }
    }

    /// An element of the base as one of this field.
    pub fn constant(&self, element: Element) -> Element {
        match &*self.0 {
            Kind::Extension(extension) => extension.with_coordinates(vec![element]),
            Kind::Parameters { base, .. } => Fraction {
                numerator: Sparse::constant(element),
                denominator: Sparse::constant(base.one()).into(),
            }
            .element(),
            _ => element,
        }
    }

    /// The coefficients of the powers of the generator, the last not zero. A prime field has just one.
    pub fn coordinates(&self, element: &Element) -> Vec<Element> {
        match &*self.0 {
            Kind::Extension(extension) => extension.coordinates(element),
            _ => arith::trim(vec![element.clone()]),
        }
    }

    /// The element with these coordinates, of which there are at most as many as the degree.
    pub fn with_coordinates(&self, coordinates: Vec<Element>) -> Element {
        match &*self.0 {
            Kind::Extension(extension) => extension.with_coordinates(coordinates),
            _ => coordinates.into_iter().next().unwrap_or_default(),
        }
    }

    /// How an element is written, unless the field has both a generator and parameters.
    pub fn spelling(&self, element: &Element) -> Spelling {
        let Element::Fraction(fraction) = element else {
            let coordinates = self.coordinates(element);
            let terms = coordinates.iter().enumerate().rev().filter(|(_, value)| !value.is_zero());
            let numerator = terms.map(|(degree, value)| (monomial::power(0, degree as u32), value.number()));
            return Spelling { numerator: numerator.collect(), denominator: Vec::new() };
        };
        let numbers = |f: &Sparse| f.terms().iter().map(|(m, value)| (m.clone(), value.number())).collect();
        let mut spelling = Spelling { numerator: numbers(&fraction.numerator), denominator: Vec::new() };
        if !fraction.is_polynomial() {
            spelling.denominator = numbers(&fraction.denominator);
            if self.characteristic().is_zero() {
                spelling.make_integral();
            }
        }
        spelling
    }
}

impl Spelling {
    /// Scales both parts so that their coefficients are integers without a common divisor.
    pub fn make_integral(&mut self) {
        let values = || self.numerator.iter().chain(&self.denominator).map(|term| &term.1);
        let multiple = values().fold(UBig::ONE, |multiple, value| lcm(&multiple, value.denominator()));
        let sizes = values().map(|value| value.numerator().unsigned_abs());
        let divisor =
            sizes.reduce(|divisor, size| if divisor.is_one() { divisor } else { divisor.gcd(size) });
        let scale = RBig::from_parts(multiple.into(), divisor.unwrap_or(UBig::ONE));
        if !scale.is_one() {
            self.numerator.iter_mut().chain(&mut self.denominator).for_each(|term| term.1 *= &scale);
        }
    }
}
