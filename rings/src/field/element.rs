//! An element of any coefficient field. It may be a fraction of polynomials, whose coefficients are elements again.

use std::sync::Arc;

use dashu_base::Sign;
use dashu_int::UBig;
use dashu_ratio::RBig;
use escalier_base::Fingerprint;
use smallvec::SmallVec;

use crate::monomial::Monomial;

/// An element in the one form that its [`Field`](crate::Field) gives it. Only `Zero` is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Element {
    /// Zero, in every field.
    #[default]
    Zero,
    /// A residue modulo a prime below 2^64.
    Word(u64),
    /// A residue modulo a larger prime, or the coordinates over GF(2) as bits.
    Large(UBig),
    /// A rational number.
    Rational(RBig),
    /// Coordinates over an odd prime below 2^64, lowest first, the last not zero.
    Words(SmallVec<[u64; 4]>),
    /// Coordinates over Q or a larger prime, likewise.
    Coordinates(Vec<Element>),
    /// A rational function of the parameters.
    Fraction(Arc<Fraction>),
}

/// A quotient of coprime polynomials over Q or a prime field.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fraction {
    /// The numerator.
    pub numerator: Sparse,
    /// Its first coefficient is 1. Many fractions may share it.
    pub denominator: Arc<Sparse>,
}

/// A polynomial in no particular ring: terms that are not zero, decreasing in lex.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sparse(pub(crate) Vec<(Monomial, Element)>);

impl Element {
    /// Whether this is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Zero)
    }

    /// A residue modulo a prime below 2^64.
    #[inline]
    pub fn of_word(residue: u64) -> Self {
        if residue == 0 { Self::Zero } else { Self::Word(residue) }
    }

    /// A residue modulo a larger prime.
    pub fn of_large(residue: UBig) -> Self {
        if residue.is_zero() { Self::Zero } else { Self::Large(residue) }
    }

    /// An element of Q.
    pub fn of_rational(number: RBig) -> Self {
        if number.is_zero() { Self::Zero } else { Self::Rational(number) }
    }

    /// The residue modulo a prime below 2^64.
    #[inline]
    pub fn word(&self) -> u64 {
        if let Self::Word(residue) = self { *residue } else { 0 }
    }

    /// The words of [`Element::Large`], lowest first.
    pub fn large_words(&self) -> &[u64] {
        if let Self::Large(residue) = self { residue.as_words() } else { &[] }
    }

    /// The number, if this is one of Q other than zero.
    pub fn as_rational(&self) -> Option<&RBig> {
        if let Self::Rational(number) = self { Some(number) } else { None }
    }

    /// The polynomial in the parameters, if this is one other than zero.
    pub fn as_polynomial(&self) -> Option<&Sparse> {
        if let Self::Fraction(own) = self { own.is_polynomial().then_some(&own.numerator) } else { None }
    }

    /// An element of Q or of a prime field as a number.
    pub fn number(&self) -> RBig {
        match self {
            Self::Word(residue) => (*residue).into(),
            Self::Large(residue) => residue.clone().into(),
            Self::Rational(number) => number.clone(),
            _ => RBig::ZERO,
        }
    }

    /// Adds this to a hash.
    pub fn fingerprint(&self, hash: Fingerprint) -> Fingerprint {
        let add = |hash: Fingerprint, words: &[u64]| hash.words(words.iter().copied());
        match self {
            Self::Zero => add(hash, &[]),
            Self::Word(residue) => add(hash, &[*residue]),
            Self::Large(residue) => add(hash, residue.as_words()),
            Self::Rational(number) => {
                let (sign, words) = number.numerator().as_sign_words();
                let hash = add(hash, &[(sign == Sign::Negative).into()]);
                add(add(hash, words), number.denominator().as_words())
            }
            Self::Words(words) => add(hash, words),
            Self::Coordinates(coordinates) => coordinates.iter().fold(hash, |hash, x| x.fingerprint(hash)),
            Self::Fraction(fraction) => {
                fraction.denominator.fingerprint(fraction.numerator.fingerprint(hash))
            }
        }
    }
}
