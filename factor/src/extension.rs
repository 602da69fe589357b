//! Arithmetic modulo an irreducible polynomial over Q or a prime field.

use dashu_base::BitTest;
use dashu_int::UBig;
use escalier_engine::Context;
use smallvec::{SmallVec, smallvec};

use crate::{Arith, Element, Field, Scalars, dense};

/// How the elements are held. The tail is the lowest power of the generator that is reduced.
#[derive(Debug, PartialEq, Eq)]
enum Form {
    Bits { tail: UBig },
    Words { field: escalier_matrix::Field, tail: Vec<u64> },
    Coordinates,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Extension {
    pub base: Field,
    pub name: String,
    /// Monic, lowest coefficient first.
    pub modulus: Vec<Element>,
    form: Form,
}

fn bits_of(coordinates: &[Element]) -> UBig {
    let word = |some: &[Element]| some.iter().rev().fold(0, |word, bit| word << 1 | bit.word());
    UBig::from_words(&coordinates.chunks(64).map(word).collect::<Vec<u64>>())
}

/// The product of two polynomials over GF(2), four bits of one factor at a time.
fn carryless_product(a: &[u64], b: &[u64]) -> UBig {
    let mut product: SmallVec<[u64; 4]> = smallvec![0; a.len() + b.len()];
    for (i, &x) in a.iter().enumerate() {
        let mut multiples = [0u128; 16];
        for digit in 1..16 {
            multiples[digit] = multiples[digit / 2] << 1 ^ if digit % 2 == 1 { x.into() } else { 0 };
        }
        for (j, &y) in b.iter().enumerate() {
            let digits = (0..(64 - y.leading_zeros()).div_ceil(4)).rev();
            let part =
                digits.fold(0, |sum: u128, place| sum << 4 ^ multiples[(y >> (4 * place) & 15) as usize]);
            product[i + j] ^= part as u64;
            product[i + j + 1] ^= (part >> 64) as u64;
        }
    }
    UBig::from_words(&product)
}

pub(crate) fn of_words(mut words: SmallVec<[u64; 4]>) -> Element {
    while words.last() == Some(&0) {
        words.pop();
    }
    if words.is_empty() { Element::Zero } else { Element::Words(words) }
}

impl Extension {
    pub fn new(base: Field, name: &str, modulus: Vec<Element>) -> Self {
        let lower = &modulus[..modulus.len() - 1];
        let form = match base.as_word() {
            Some(field) if field.p() == 2 => Form::Bits { tail: bits_of(lower) },
            Some(field) => Form::Words { field, tail: lower.iter().map(|x| field.neg(x.word())).collect() },
            None => Form::Coordinates,
        };
        Self { base, name: name.to_owned(), modulus, form }
    }

    fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    pub fn coordinates(&self, element: &Element) -> Vec<Element> {
        match element {
            Element::Large(bits) => {
                (0..bits.bit_len()).map(|i| Element::of_word(bits.bit(i).into())).collect()
            }
            Element::Words(words) => words.iter().copied().map(Element::of_word).collect(),
            Element::Coordinates(coordinates) => coordinates.clone(),
            _ => Vec::new(),
        }
    }

    pub fn with_coordinates(&self, coordinates: Vec<Element>) -> Element {
        match self.form {
            Form::Bits { .. } => Element::of_large(bits_of(&coordinates)),
            Form::Words { .. } => of_words(coordinates.iter().map(Element::word).collect()),
            Form::Coordinates => match dense::trim(coordinates) {
                none if none.is_empty() => Element::Zero,
                some => Element::Coordinates(some),
            },
        }
    }

    /// The value of a polynomial at the generator.
    pub fn reduce(&self, cx: Context, polynomial: &[Element]) -> Element {
        self.with_coordinates(dense::rem(Scalars::new(cx, &self.base), polynomial, &self.modulus))
    }

    pub fn add(&self, cx: Context, a: &Element, b: &Element) -> Element {
        match (&self.form, a, b) {
            (Form::Bits { .. }, Element::Large(a), Element::Large(b)) => Element::of_large(a ^ b),
            (Form::Words { field, .. }, Element::Words(a), Element::Words(b)) => {
                let at = |words: &[u64], index: usize| words.get(index).copied().unwrap_or(0);
                of_words((0..a.len().max(b.len())).map(|i| field.add(at(a, i), at(b, i))).collect())
            }
            _ => {
                let k = Scalars::new(cx, &self.base);
                self.with_coordinates(dense::add_scaled(
                    k,
                    self.coordinates(a),
                    &k.one(),
                    &self.coordinates(b),
                ))
            }
        }
    }

    pub fn neg(&self, cx: Context, a: &Element) -> Element {
        match (&self.form, a) {
            (Form::Words { field, .. }, Element::Words(words)) => {
                Element::Words(words.iter().map(|&word| field.neg(word)).collect())
            }
            (_, Element::Coordinates(coordinates)) => Element::Coordinates(
                coordinates.iter().map(|x| Scalars::new(cx, &self.base).neg(x)).collect(),
            ),
            _ => a.clone(),
        }
    }

    pub fn mul(&self, cx: Context, a: &Element, b: &Element) -> Element {
        match (&self.form, a, b) {
            (Form::Bits { tail }, ..) => {
                let mut product = carryless_product(a.large_words(), b.large_words());
                while product.bit_len() > self.degree() {
                    let (low, high) = product.split_bits(self.degree());
                    product = low ^ carryless_product(high.as_words(), tail.as_words());
                }
                Element::of_large(product)
            }
            (Form::Words { field, tail }, Element::Words(a), Element::Words(b)) => {
                let add_scaled = |sums: &mut [u64], factor: u64, source: &[u64]| {
                    sums.iter_mut().zip(source).for_each(|(sum, &x)| *sum = field.mul_add(factor, x, *sum));
                };
                let mut product: SmallVec<[u64; 4]> = smallvec![0; a.len() + b.len() - 1];
                a.iter().enumerate().for_each(|(shift, &x)| add_scaled(&mut product[shift..], x, b));
                for top in (tail.len()..product.len()).rev() {
                    let factor = std::mem::take(&mut product[top]);
                    add_scaled(&mut product[top - tail.len()..], factor, tail);
                }
                of_words(product)
            }
            (_, Element::Coordinates(a), Element::Coordinates(b)) => {
                self.reduce(cx, &dense::mul(Scalars::new(cx, &self.base), a, b))
            }
            _ => Element::Zero,
        }
    }

    pub fn inv(&self, cx: Context, a: &Element) -> Element {
        let k = Scalars::new(cx, &self.base);
        self.with_coordinates(
            dense::inverse_mod(cx, k, &self.coordinates(a), &self.modulus).unwrap_or_default(),
        )
    }
}
