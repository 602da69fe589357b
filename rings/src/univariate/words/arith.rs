//! [`Arith`] on plain words.

use std::ops::Range;

use dashu_int::UBig;
use escalier_matrix::{Arithmetic, Random};

use super::fourier::Fourier;
use super::modulus::PreparedModulus;
use super::product::product_part;
use crate::field::arith::Multiplier;
use crate::{Arith, Element};

impl Arith for Arithmetic {
    type Value = u64;
    const LONG_DIVISION: usize = 1024;
    const IS_WORD: bool = true;

    fn product_bytes(self) -> Option<usize> {
        Some(96)
    }

    fn characteristic(self) -> UBig {
        self.field.p().into()
    }

    fn size(self) -> Option<UBig> {
        Some(self.characteristic())
    }

    #[inline]
    fn value(self, element: &Element) -> u64 {
        element.word()
    }

    #[inline]
    fn element(self, value: &u64) -> Element {
        Element::of_word(*value)
    }

    #[inline]
    fn integer(self, number: u64) -> u64 {
        self.field.reduce(number)
    }

    fn random(self, random: &mut Random) -> u64 {
        random.below(self.field.p())
    }

    #[inline]
    fn add(self, a: &u64, b: &u64) -> u64 {
        self.field.add(*a, *b)
    }

    #[inline]
    fn neg(self, a: &u64) -> u64 {
        self.field.neg(*a)
    }

    #[inline]
    fn mul(self, a: &u64, b: &u64) -> u64 {
        self.field.mul(*a, *b)
    }

    #[inline]
    fn mul_add(self, a: &u64, b: &u64, c: &u64) -> u64 {
        self.field.mul_add(*a, *b, *c)
    }

    fn inv(self, a: &u64) -> u64 {
        if *a == 0 { 0 } else { self.field.inv(*a) }
    }

    fn dot(self, a: &[u64], b: &[u64]) -> u64 {
        Arithmetic::dot(self, a, b)
    }

    fn product(self, a: &[u64], b: &[u64]) -> Vec<u64> {
        product_part(self, a, b, 0..a.len() + b.len() - 1)
    }

    fn product_part(self, a: &[u64], b: &[u64], degrees: Range<usize>) -> Vec<u64> {
        product_part(self, a, b, degrees)
    }

    fn scaled(self, factor: &u64, a: &[u64]) -> Vec<u64> {
        Arithmetic::scaled(self, *factor, a)
    }

    fn multiplier<'m>(self, modulus: &'m [u64]) -> Option<Multiplier<'m, u64>>
    where
        Self: 'm,
    {
        let degree = modulus.len() - 1;
        // Prepared transforms take about half the time of three products.
        let pays = degree * degree > Fourier::cost(self, 2 * degree) / 2 && 2 * degree <= Fourier::LONGEST;
        let transforms = pays.then(|| [2 * degree, degree].map(|len| Fourier::new(self, len)));
        let prepared = PreparedModulus::new(self, modulus, transforms);
        Some(Box::new(move |a, b| prepared.product(a, b)))
    }

    fn add_scaled(self, target: &mut [u64], factor: &u64, source: &[u64]) {
        Arithmetic::add_scaled(self, target, *factor, source);
    }
}
