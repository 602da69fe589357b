//! Arithmetic on the elements of any field.

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use escalier_base::{Error, ErrorKind, Result};
use escalier_matrix::Random;
use smallvec::SmallVec;

use crate::field::Kind;
use crate::field::arith::{LONG_FACTOR, Multiplier};
use crate::field::prime::random_below;
use crate::polynomial::limits::{MOST_NUMBER_BITS, power_too_large, rational_power};
use crate::{Arith, Element, Fraction, Scalars, Sparse, monomial};

/// Adds a product of two numbers to a sum that has room for it.
fn add_product(sum: &mut [u64], a: &[u64], b: &[u64]) {
    for (shift, &x) in a.iter().enumerate() {
        let (window, above) = sum[shift..].split_at_mut(b.len());
        let mut carry = 0;
        for (word, &y) in window.iter_mut().zip(b) {
            let total = u128::from(x) * u128::from(y) + u128::from(*word) + u128::from(carry);
            (*word, carry) = (total as u64, (total >> 64) as u64);
        }
        for word in above {
            let (total, overflows) = word.overflowing_add(carry);
            (*word, carry) = (total, overflows.into());
            if !overflows {
                break;
            }
        }
    }
}

impl Scalars<'_> {
    fn or_halt(self, result: Result<Element>) -> Element {
        result.unwrap_or_else(|error| {
            self.cx.halt(error);
            Element::Zero
        })
    }

    /// `start` plus some products, in an extension of an odd word-size prime field.
    fn in_words<'e>(
        self,
        products: impl IntoIterator<Item = (&'e Element, &'e Element)>,
        start: &Element,
    ) -> Option<Element> {
        let Kind::Extension(extension) = &*self.field.0 else { return None };
        extension.sum_of_products(products, start)
    }

    /// The image of an integer.
    pub fn whole(self, number: &IBig) -> Element {
        let size = match &*self.field.0 {
            Kind::Rationals => return Element::of_rational(number.clone().into()),
            Kind::Word(field) => Element::of_word(number.unsigned_abs() % field.p()),
            Kind::Large { divisor, .. } => Element::of_large(number.unsigned_abs() % divisor),
            _ => return self.field.constant(self.base().whole(number)),
        };
        if number.sign() == Sign::Negative { self.neg(&size) } else { size }
    }

    /// The image of a rational number, unless the characteristic divides its denominator.
    pub fn image(self, number: &RBig) -> Option<Element> {
        if number.is_int() {
            return Some(self.whole(number.numerator()));
        }
        let base = self.base();
        let denominator = base.whole(&number.denominator().clone().into());
        let quotient = || base.mul(&base.whole(number.numerator()), &base.inv(&denominator));
        (!denominator.is_zero()).then(|| self.field.constant(quotient()))
    }

    /// Like [`Scalars::image`], with an error that says why there is none.
    pub fn number(self, number: &RBig) -> Result<Element> {
        self.image(number).ok_or_else(|| {
            Error::input(format!(
                "a denominator is a multiple of the characteristic {}, so this divides by zero",
                self.field.characteristic()
            ))
        })
    }

    /// The generator or a parameter, by its place among the names of the field.
    pub fn name(self, index: usize) -> Element {
        let one = self.base().one();
        match &*self.field.0 {
            Kind::Extension(_) if index > 0 => self.field.constant(self.base().name(index - 1)),
            Kind::Extension(extension) => extension.reduce(self.cx, &[Element::Zero, one]),
            _ => Fraction::polynomial(self.base(), Sparse::term(monomial::power(index, 1), one)),
        }
    }

    /// The bits of the largest rational number in an element, which is 0 in a finite field.
    pub(crate) fn height(element: &Element) -> usize {
        match element {
            Element::Rational(number) => number.numerator().bit_len().max(number.denominator().bit_len()),
            Element::Coordinates(coordinates) => coordinates.iter().map(Self::height).max().unwrap_or(0),
            Element::Fraction(fraction) => fraction.numerator.height().max(fraction.denominator.height()),
            _ => 0,
        }
    }

    /// A power, within the limits on the size of numbers and of expansions.
    pub fn checked_power(self, base: &Element, exponent: u64) -> Result<Element> {
        match base {
            Element::Rational(number) => rational_power(number, exponent).map(Element::of_rational),
            Element::Fraction(fraction) => {
                let k = self.base();
                let numerator = fraction.numerator.power(k, exponent)?;
                Ok(Fraction { numerator, denominator: fraction.denominator.power(k, exponent)?.into() }
                    .element())
            }
            _ => {
                let mut power = self.one();
                for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
                    self.cx.check()?;
                    if 2 * Self::height(&power) * self.field.degree() > MOST_NUMBER_BITS {
                        return Err(power_too_large());
                    }
                    power = self.mul(&power, &power);
                    if exponent >> bit & 1 == 1 {
                        power = self.mul(&power, base);
                    }
                }
                Ok(power)
            }
        }
    }
}

impl Arith for Scalars<'_> {
    type Value = Element;

    fn cost(self) -> usize {
        let degree = self.field.degree();
        let words = match &*self.field.base().0 {
            _ if !self.field.is_finite() => return usize::MAX,
            Kind::Word(field) if field.p() == 2 => degree.div_ceil(32),
            Kind::Large { p, .. } => degree * p.as_words().len(),
            _ => degree,
        };
        32 + 4 * words * words
    }

    fn product_bytes(self) -> Option<usize> {
        let words =
            if let Kind::Large { p, .. } = &*self.field.prime_field().0 { p.as_words().len() } else { 1 };
        self.field.is_finite().then(|| 2 * size_of::<Element>() + 128 * self.field.degree() * words)
    }

    fn characteristic(self) -> UBig {
        self.field.characteristic()
    }

    fn size(self) -> Option<UBig> {
        self.field.size()
    }

    fn value(self, element: &Element) -> Element {
        element.clone()
    }

    fn element(self, value: &Element) -> Element {
        value.clone()
    }

    fn integer(self, number: u64) -> Element {
        self.whole(&number.into())
    }

    fn one(self) -> Element {
        self.field.one()
    }

    fn is_zero(self, a: &Element) -> bool {
        a.is_zero()
    }

    fn random(self, random: &mut Random) -> Element {
        match &*self.field.0 {
            Kind::Word(field) => Element::of_word(random.below(field.p())),
            Kind::Large { p, .. } => Element::of_large(random_below(random, p)),
            Kind::Extension(extension) => {
                extension.with_coordinates(self.base().randoms(random, self.field.degree()))
            }
            Kind::Rationals | Kind::Parameters { .. } => self.integer(random.word()),
        }
    }

    fn add(self, a: &Element, b: &Element) -> Element {
        match (&*self.field.0, a, b) {
            (_, Element::Zero, only) | (_, only, Element::Zero) => only.clone(),
            (Kind::Word(field), ..) => Element::of_word(field.add(a.word(), b.word())),
            (Kind::Large { p, .. }, Element::Large(a), Element::Large(b)) => {
                let sum = a + b;
                Element::of_large(if sum >= *p { sum - p } else { sum })
            }
            (Kind::Extension(extension), ..) => extension.add(self.cx, a, b),
            (_, Element::Fraction(a), Element::Fraction(b)) => self.or_halt(a.add(self.base(), b)),
            (_, Element::Rational(a), Element::Rational(b)) if a.is_int() && b.is_int() => {
                Element::of_rational((a.numerator() + b.numerator()).into())
            }
            _ => Element::of_rational(a.number() + b.number()),
        }
    }

    fn neg(self, a: &Element) -> Element {
        match (&*self.field.0, a) {
            (_, Element::Zero) => Element::Zero,
            (Kind::Word(field), _) => Element::Word(field.neg(a.word())),
            (Kind::Large { p, .. }, Element::Large(a)) => Element::Large(p - a),
            (Kind::Extension(extension), _) => extension.neg(self.cx, a),
            (_, Element::Fraction(a)) => {
                Fraction { numerator: a.numerator.negated(self.base()), denominator: a.denominator.clone() }
                    .element()
            }
            _ => Element::Rational(-a.number()),
        }
    }

    fn mul(self, a: &Element, b: &Element) -> Element {
        match (&*self.field.0, a, b) {
            (_, Element::Zero, _) | (_, _, Element::Zero) => Element::Zero,
            (Kind::Word(field), ..) => Element::Word(field.mul(a.word(), b.word())),
            (Kind::Large { divisor, .. }, Element::Large(a), Element::Large(b)) => {
                Element::Large(a * b % divisor)
            }
            (Kind::Extension(extension), ..) => extension.mul(self.cx, a, b),
            (_, Element::Fraction(a), Element::Fraction(b)) => self.or_halt(a.mul(self.base(), b)),
            (_, Element::Rational(one), other) if one.is_one() => other.clone(),
            (_, Element::Rational(a), Element::Rational(b)) if a.is_int() && b.is_int() => {
                Element::Rational((a.numerator() * b.numerator()).into())
            }
            (_, Element::Rational(a), Element::Rational(b)) => Element::Rational(a * b),
            _ => self.or_halt(Err(Error::new(
                ErrorKind::Internal,
                "elements of different fields were multiplied",
            ))),
        }
    }

    fn inv(self, a: &Element) -> Element {
        match (&*self.field.0, a) {
            (_, Element::Zero) => Element::Zero,
            (Kind::Word(field), _) => Element::Word(field.inv(a.word())),
            (Kind::Large { divisor, .. }, Element::Large(a)) => divisor
                .reduce(a.clone())
                .inv()
                .map_or(Element::Zero, |inverse| Element::Large(inverse.residue())),
            (Kind::Extension(extension), _) => extension.inv(self.cx, a),
            (_, Element::Fraction(a)) => {
                Fraction::coprime(self.base(), (*a.denominator).clone(), a.numerator.clone())
            }
            _ => Element::Rational(RBig::ONE / a.number()),
        }
    }

    fn product(self, a: &[Element], b: &[Element]) -> Vec<Element> {
        if self.field.is_finite() && a.len().min(b.len()) >= LONG_FACTOR {
            return crate::arithmetic::kronecker::product(self, a, b);
        }
        self.product_by_dots(a, b)
    }

    fn multiplier<'m>(self, modulus: &'m [Element]) -> Option<Multiplier<'m, Element>>
    where
        Self: 'm,
    {
        crate::words::large_multiplier(self, modulus)
    }

    fn mul_add(self, a: &Element, b: &Element, c: &Element) -> Element {
        if let Kind::Large { p, divisor } = &*self.field.0 {
            let mut sum = SmallVec::<[u64; 17]>::from_slice(c.large_words());
            sum.resize(2 * p.as_words().len(), 0);
            add_product(&mut sum, a.large_words(), b.large_words());
            return Element::of_large(UBig::from_words(&sum) % divisor);
        }
        self.in_words([(a, b)], c).unwrap_or_else(|| self.add(&self.mul(a, b), c))
    }

    fn dot(self, a: &[Element], b: &[Element]) -> Element {
        if let Some(sum) = self.in_words(a.iter().zip(b), &Element::Zero) {
            return sum;
        }
        let Kind::Large { p, divisor } = &*self.field.0 else {
            return a.iter().zip(b).fold(Element::Zero, |sum, (a, b)| self.mul_add(a, b, &sum));
        };
        let mut sum = vec![0; 2 * p.as_words().len() + 1];
        a.iter().zip(b).for_each(|(a, b)| add_product(&mut sum, a.large_words(), b.large_words()));
        Element::of_large(UBig::from_words(&sum) % divisor)
    }
}
