//! Numbers, rings and polynomials over Q in the form in which they travel to other processes.

use std::borrow::Cow;
use std::sync::Arc;

use dashu_base::UnsignedAbs;
use dashu_int::IBig;
use escalier_base::Result;
use escalier_crt::Fractions;
use escalier_rings::monomial::{Monomial, Monomials, Power};
use escalier_rings::{Coefficients, Field, Polynomial, Ring, Support};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// An integer as signed little-endian bytes.
pub(crate) mod integer {
    use super::*;

    pub fn serialize<S: Serializer>(number: &IBig, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&number.to_le_bytes())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<IBig, D::Error> {
        <&[u8]>::deserialize(deserializer).map(IBig::from_le_bytes)
    }
}

/// A list of integers.
pub(crate) mod integers {
    use super::*;

    struct Written<'a>(&'a IBig);

    impl Serialize for Written<'_> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            integer::serialize(self.0, serializer)
        }
    }

    pub fn serialize<S: Serializer>(numbers: &[IBig], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(numbers.iter().map(Written))
    }

    pub fn deserialize<'de, 'a, D: Deserializer<'de>>(deserializer: D) -> Result<Cow<'a, [IBig]>, D::Error> {
        Ok(Vec::<&[u8]>::deserialize(deserializer)?.into_iter().map(IBig::from_le_bytes).collect())
    }
}

/// A ring over Q.
#[derive(Serialize, Deserialize)]
pub struct SentRing {
    variables: usize,
    order: String,
}

impl SentRing {
    /// The ring, if its order has a text that gives it back.
    pub fn new(ring: &Ring) -> Option<Self> {
        let sent = Self { variables: ring.variables, order: ring.order.to_string() };
        (sent.open().ok()? == *ring).then_some(sent)
    }

    /// The ring again.
    pub fn open(&self) -> Result<Ring> {
        Ring::new(self.variables, Field::plain(None), self.order.parse()?)
    }
}

/// Supports, which go on sharing their lists of monomials.
#[derive(Serialize, Deserialize)]
pub struct SentSupports {
    /// Each monomial as its variables with their exponents.
    lists: Vec<Vec<Vec<(u32, u32)>>>,
    supports: Vec<(usize, Vec<u32>)>,
}

impl SentSupports {
    /// Takes the supports.
    pub fn new<'a>(supports: impl Iterator<Item = &'a Support>) -> Self {
        let (mut sent, mut last) = (Self { lists: Vec::new(), supports: Vec::new() }, None);
        for support in supports {
            if !last.replace(&support.monomials).is_some_and(|last| Arc::ptr_eq(last, &support.monomials)) {
                let powers = |m: &[Power]| m.iter().map(|power| (power.variable, power.exponent)).collect();
                sent.lists.push(support.monomials.iter().map(powers).collect());
            }
            sent.supports.push((sent.lists.len() - 1, support.terms.clone()));
        }
        sent
    }

    /// The supports again.
    pub fn open(self) -> Vec<Support> {
        let monomial = |powers: Vec<(u32, u32)>| -> Monomial {
            powers.into_iter().map(|(variable, exponent)| Power { variable, exponent }).collect()
        };
        let lists: Vec<Arc<Monomials>> =
            self.lists.into_iter().map(|list| Arc::new(list.into_iter().map(monomial).collect())).collect();
        let support =
            |(list, terms): (usize, Vec<u32>)| Some(Support { monomials: lists.get(list)?.clone(), terms });
        self.supports.into_iter().filter_map(support).collect()
    }
}

#[derive(Serialize, Deserialize)]
struct SentFractions<'a> {
    #[serde(with = "integers")]
    numerators: Cow<'a, [IBig]>,
    #[serde(with = "integer")]
    denominator: IBig,
}

/// Polynomials over Q.
#[derive(Serialize, Deserialize)]
pub struct SentPolynomials<'a> {
    supports: SentSupports,
    coefficients: Vec<SentFractions<'a>>,
}

impl<'a> SentPolynomials<'a> {
    /// Takes the polynomials.
    pub fn new(polynomials: &'a [Polynomial]) -> Self {
        let fractions = |f: &'a Polynomial| SentFractions {
            numerators: Cow::Borrowed(f.numerators()),
            denominator: f.denominator().clone().into(),
        };
        Self {
            supports: SentSupports::new(polynomials.iter().map(|f| &f.support)),
            coefficients: polynomials.iter().map(fractions).collect(),
        }
    }

    /// The polynomials again.
    pub fn open(self) -> Vec<Polynomial> {
        let polynomial = |(support, sent): (Support, SentFractions)| {
            let list = Fractions {
                numerators: sent.numerators.into_owned(),
                denominator: sent.denominator.unsigned_abs(),
            };
            Polynomial { support, coefficients: Coefficients::Rational(list) }
        };
        self.supports.open().into_iter().zip(self.coefficients).map(polynomial).collect()
    }
}
