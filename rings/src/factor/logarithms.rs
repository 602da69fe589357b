//! A small finite field by the logarithms of its elements, where a sum is one look into Zech's table.

use ahash::AHashMap;
use dashu_int::UBig;
use escalier_matrix::Random;

use crate::{Arith, Element, Scalars};

/// The most elements of such a field.
const LARGEST: usize = 1 << 17;

/// A value is 0 for zero, and otherwise the exponent, from 1 on, of a generator of the units.
pub(super) struct Logarithms<'a> {
    k: Scalars<'a>,
    /// By their values.
    elements: Vec<Element>,
    values: AHashMap<Element, u32>,
    /// For each value, that of the element plus one.
    successors: Vec<u32>,
    minus_one: u32,
}

impl<'a> Logarithms<'a> {
    /// The tables of a finite field, unless it is too large.
    pub fn new(k: Scalars<'a>) -> Option<Self> {
        let size = usize::try_from(k.size()?).ok().filter(|&size| size <= LARGEST)?;
        let divisors: Vec<usize> = (1..size - 1).filter(|divisor| (size - 1) % divisor == 0).collect();
        let generates =
            |g: &Element| !g.is_zero() && divisors.iter().all(|&d| k.pow(g, &d.into()) != k.one());
        let mut random = k.cx.random(size as u64);
        let generator = std::iter::repeat_with(|| k.random(&mut random)).find(generates)?;
        let mut elements = k.powers(&generator, size);
        elements[0] = Element::Zero;
        let values: AHashMap<Element, u32> = elements.iter().cloned().zip(0..).collect();
        let successors = elements.iter().map(|x| values[&k.add(x, &k.one())]).collect();
        Some(Self { k, minus_one: values[&k.neg(&k.one())], elements, values, successors })
    }

    /// The number of units.
    fn order(&self) -> u32 {
        self.successors.len() as u32 - 1
    }
}

impl Arith for &Logarithms<'_> {
    type Value = u32;
    const IS_WORD: bool = true;

    fn cost(self) -> usize {
        4
    }

    fn characteristic(self) -> UBig {
        self.k.characteristic()
    }

    fn size(self) -> Option<UBig> {
        Some(self.elements.len().into())
    }

    fn value(self, element: &Element) -> u32 {
        self.values[element]
    }

    fn element(self, value: &u32) -> Element {
        self.elements[*value as usize].clone()
    }

    fn integer(self, number: u64) -> u32 {
        self.value(&self.k.integer(number))
    }

    fn one(self) -> u32 {
        self.order()
    }

    fn random(self, random: &mut Random) -> u32 {
        random.below(self.elements.len() as u64) as u32
    }

    #[inline]
    fn add(self, a: &u32, b: &u32) -> u32 {
        if *a == 0 || *b == 0 {
            return a | b;
        }
        let ratio = if b > a { b - a } else { b + self.order() - a };
        self.mul(a, &self.successors[ratio as usize])
    }

    fn neg(self, a: &u32) -> u32 {
        self.mul(a, &self.minus_one)
    }

    #[inline]
    fn mul(self, a: &u32, b: &u32) -> u32 {
        let sum = if *a == 0 || *b == 0 { 0 } else { a + b };
        if sum > self.order() { sum - self.order() } else { sum }
    }

    fn inv(self, a: &u32) -> u32 {
        if *a == 0 || *a == self.order() { *a } else { self.order() - a }
    }

    fn dot(self, a: &[u32], b: &[u32]) -> u32 {
        a.iter().zip(b).fold(0, |sum, (a, b)| self.mul_add(a, b, &sum))
    }
}
