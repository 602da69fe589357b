//! Arithmetic modulo an irreducible polynomial over Q or a prime field.

use dashu_base::BitTest;
use dashu_int::UBig;
use escalier_base::Context;
use smallvec::{SmallVec, smallvec};

use crate::field::extension::{Extension, Form, of_words};
use crate::{Arith, Element, Scalars, dense};

/// Below this, 2^40 products of residues fit a word, so sums are reduced only when they are read.
const LAZY_PRIMES: u64 = 1 << 12;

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

fn words(element: &Element) -> &[u64] {
    if let Element::Words(words) = element { words } else { &[] }
}

impl Extension {
    /// The value of a polynomial at the generator.
    pub fn reduce(&self, cx: Context, polynomial: &[Element]) -> Element {
        self.with_coordinates(dense::rem(Scalars::new(cx, &self.base), polynomial, &self.modulus))
    }

    pub fn add(&self, cx: Context, a: &Element, b: &Element) -> Element {
        match (&self.form, a, b) {
            (Form::Bits { .. }, Element::Large(a), Element::Large(b)) => Element::of_large(a ^ b),
            (Form::Words { field, .. }, Element::Words(a), Element::Words(b)) => {
                let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
                let mut sum = SmallVec::from_slice(long);
                sum.iter_mut().zip(short).for_each(|(sum, &x)| *sum = field.add(*sum, x));
                of_words(sum)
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
            (Form::Words { field, tail }, ..) => self.sum_in_words(*field, tail, [(a, b)], &Element::Zero),
            (_, Element::Coordinates(a), Element::Coordinates(b)) => {
                self.reduce(cx, &dense::mul(Scalars::new(cx, &self.base), a, b))
            }
            _ => Element::Zero,
        }
    }

    /// `start` plus some products, with one reduction for all.
    fn sum_in_words<'e>(
        &self,
        field: escalier_matrix::PrimeField,
        tail: &[u64],
        products: impl IntoIterator<Item = (&'e Element, &'e Element)>,
        start: &Element,
    ) -> Element {
        let is_lazy = field.p() < LAZY_PRIMES;
        let add_scaled = |sums: &mut [u64], factor: u64, source: &[u64]| {
            let terms = sums.iter_mut().zip(source);
            if is_lazy {
                terms.for_each(|(sum, &x)| *sum += u64::from(factor as u32) * u64::from(x as u32));
            } else {
                terms.for_each(|(sum, &x)| *sum = field.mul_add(factor, x, *sum));
            }
        };
        let degree = self.degree();
        let mut buffer: SmallVec<[u64; 64]> = smallvec![0; 2 * degree - 1];
        let sums = &mut buffer[..];
        sums[..words(start).len()].copy_from_slice(words(start));
        for (a, b) in products {
            words(a).iter().enumerate().for_each(|(shift, &x)| add_scaled(&mut sums[shift..], x, words(b)));
        }
        for top in (degree..sums.len()).rev() {
            let factor = field.reduce(sums[top]);
            add_scaled(&mut sums[top - degree..], factor, tail);
        }
        sums[..degree].iter_mut().for_each(|sum| *sum = field.reduce(*sum));
        of_words(SmallVec::from_slice(&sums[..degree]))
    }

    /// `start` plus some products, if the coordinates are words.
    pub fn sum_of_products<'e>(
        &self,
        products: impl IntoIterator<Item = (&'e Element, &'e Element)>,
        start: &Element,
    ) -> Option<Element> {
        let Form::Words { field, tail } = &self.form else { return None };
        Some(self.sum_in_words(*field, tail, products, start))
    }

    pub fn inv(&self, cx: Context, a: &Element) -> Element {
        if let Form::Words { field, .. } = self.form {
            let modulus: Vec<u64> = self.modulus.iter().map(Element::word).collect();
            return of_words(
                dense::inverse_mod(cx, cx.arithmetic(field.p()), words(a), &modulus)
                    .unwrap_or_default()
                    .into(),
            );
        }
        let k = Scalars::new(cx, &self.base);
        self.with_coordinates(
            dense::inverse_mod(cx, k, &self.coordinates(a), &self.modulus).unwrap_or_default(),
        )
    }
}
