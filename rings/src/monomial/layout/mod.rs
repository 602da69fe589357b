//! Monomials packed into words, for any order.
//!
//! A packed monomial is a row of equally wide fields, most significant first: the weighted degrees
//! and exponents in the sequence in which the order compares them. So a product is a sum of words,
//! and a comparison is one of words, after flipping the fields in which less is more. The top bit
//! of each field stays clear; a product that sets it has overflowed without harming its
//! neighbours, and the caller moves to a wider layout.
//!
//! With many variables nearly all fields are zero, and a monomial [lists](listed) the others instead.

mod fields;
mod listed;
mod sorting;

use std::cmp::Ordering;

use escalier_base::{Error, Result};

use super::{MANY_VARIABLES, Monomial, Power};
use crate::Order;
use crate::monomial::order::{nonnegative_rows, weighted_reverse};
pub use sorting::{Key, Keys};

/// A weighted degree of consecutive variables.
#[derive(Clone, Debug)]
struct Grading {
    field: usize,
    first: usize,
    weights: Vec<u32>,
}

/// How the monomials of one ring are packed.
#[derive(Clone, Debug)]
pub struct Layout {
    bits: u32,
    /// The words of each.
    pub words: usize,
    /// Whether the words list the fields that are not zero.
    is_listed: bool,
    /// The field of each variable.
    fields: Vec<usize>,
    /// The variable of each field that is an exponent.
    variables: Vec<Option<u32>>,
    gradings: Vec<Grading>,
    /// For each field, whether less is more.
    reversed: Vec<bool>,
    /// For each word, the fields to flip before comparing.
    pub flip: Vec<u64>,
    /// For each word, the bits that must stay clear.
    guard: Vec<u64>,
}

/// A packed monomial with a byte for each field.
pub struct Bytes<'a> {
    fields: &'a [usize],
    packed: &'a [u64],
}

impl Bytes<'_> {
    #[inline]
    pub fn exponent(&self, variable: usize) -> u32 {
        let field = self.fields[variable];
        (self.packed[field / 8] << (8 * (field % 8)) >> 56) as u32
    }
}

impl Grading {
    #[inline]
    fn degree(&self, monomial: &[Power]) -> u128 {
        let term = |power: &Power| {
            let weight = self.weights.get((power.variable as usize).wrapping_sub(self.first));
            weight.map_or(0, |&weight| u64::from(weight) * u64::from(power.exponent))
        };
        monomial.iter().map(|power| u128::from(term(power))).sum()
    }
}

/// `Layout::each_field` for fields of 8 bits. One mask of the bytes that are not zero serves eight
/// words, so the number of turns is as predictable as the number of variables that occur.
#[inline]
fn each_byte(packed: &[u64], mut visit: impl FnMut(usize, u64) -> bool) {
    const LOW: u64 = u64::from_ne_bytes([0x7F; 8]);
    /// Gathers the top bit of each byte in the top byte, that of the highest byte highest.
    const GATHER: u64 = 0x0002_0408_1020_4081;
    for (chunk, words) in packed.chunks(8).enumerate() {
        let mut mask = 0;
        for (index, &word) in words.iter().enumerate() {
            let tops = (((word & LOW) + LOW) | word) & !LOW;
            mask |= (tops.wrapping_mul(GATHER) & 0xFF << 56) >> (8 * index);
        }
        while mask != 0 {
            let byte = mask.leading_zeros() as usize;
            mask ^= 1 << (63 - byte);
            if !visit(64 * chunk + byte, words[byte / 8] >> (56 - 8 * (byte % 8)) & 0xFF) {
                return;
            }
        }
    }
}

impl Layout {
    /// The narrowest layout in which `monomials` fit.
    pub fn fitting<'a>(
        variables: usize,
        order: &Order,
        monomials: impl Iterator<Item = &'a [Power]> + Clone,
    ) -> Result<Self> {
        let layout = Self::arranged(variables, order);
        layout.listing(monomials.clone()).map_or_else(|| layout.widened_for(monomials), Ok)
    }

    /// The same among the layouts that are [additive](Layout::is_additive).
    pub fn additive<'a>(
        variables: usize,
        order: &Order,
        monomials: impl Iterator<Item = &'a [Power]>,
    ) -> Result<Self> {
        Self::arranged(variables, order).widened_for(monomials)
    }

    /// The fields of an order, as yet without words.
    fn arranged(variables: usize, order: &Order) -> Self {
        let (fields, reversed) = (vec![0; variables], Vec::new());
        let mut layout = Self {
            bits: 4,
            words: 0,
            is_listed: false,
            fields,
            variables: Vec::new(),
            gradings: Vec::new(),
            reversed,
            flip: Vec::new(),
            guard: Vec::new(),
        };
        layout.arrange(order, 0, variables);
        layout
    }

    fn widened_for<'a>(&self, monomials: impl Iterator<Item = &'a [Power]>) -> Result<Self> {
        let mut layout = self.wider()?;
        let mut packed = vec![0; layout.words];
        for monomial in monomials {
            while !layout.pack(monomial, &mut packed) {
                layout = layout.wider()?;
                packed.resize(layout.words, 0);
            }
        }
        Ok(layout)
    }

    /// The layout that lists the fields of `monomials`, if that is far shorter than one with all fields.
    fn listing<'a>(&self, mut monomials: impl Iterator<Item = &'a [Power]> + Clone) -> Option<Self> {
        /// A list has at most one entry for so many fields at first.
        const FIELDS_PER_ENTRY: usize = 32;
        (self.fields.len() > MANY_VARIABLES).then_some(())?;
        let powers = monomials.clone().map(<[Power]>::len).max().unwrap_or(0);
        let entries = powers + self.gradings.len() + 1;
        let layout =
            (FIELDS_PER_ENTRY * entries <= self.reversed.len()).then(|| self.with_entries(entries))?;
        let mut packed = vec![0; layout.words];
        monomials.all(|monomial| layout.pack(monomial, &mut packed)).then_some(layout)
    }

    /// The layout that lists so many fields after the first.
    fn with_entries(&self, entries: usize) -> Self {
        let words = entries + 1;
        let (mut flip, mut guard) = (vec![1 << 63; words], vec![0; words]);
        (flip[0], guard[0]) = (0, listed::OVERFLOW);
        Self { bits: 64, words, is_listed: true, flip, guard, ..self.clone() }
    }

    fn grade(&mut self, first: usize, weights: Vec<u32>) {
        self.gradings.push(Grading { field: self.reversed.len(), first, weights });
        self.reversed.push(false);
        self.variables.push(None);
    }

    fn place(&mut self, variables: impl Iterator<Item = usize>, reversed: bool) {
        for variable in variables {
            self.fields[variable] = self.reversed.len();
            self.reversed.push(reversed);
            self.variables.push(Some(variable as u32));
        }
    }

    /// Appends the fields that order `count` variables from `first` on.
    fn arrange(&mut self, order: &Order, first: usize, count: usize) {
        let variables = first..first + count;
        match order {
            Order::Lex => self.place(variables, false),
            Order::Grlex => {
                self.grade(first, vec![1; count]);
                self.place(variables, false);
            }
            Order::Grevlex => {
                self.grade(first, vec![1; count]);
                self.place(variables.rev(), true);
            }
            Order::Elimination(size) => {
                self.arrange(&Order::Grevlex, first, *size);
                self.arrange(&Order::Grevlex, first + size, count - size);
            }
            Order::Weight(weights) => {
                self.grade(first, weights.clone());
                self.arrange(&Order::Grevlex, first, count);
            }
            Order::Block(blocks) => {
                let mut start = first;
                for (order, size) in blocks {
                    self.arrange(order, start, *size);
                    start += size;
                }
            }
            Order::Matrix(rows) => {
                if let Some((weights, sequence)) = weighted_reverse(rows) {
                    self.grade(first, weights);
                    return self.place(sequence.into_iter().map(|variable| first + variable), true);
                }
                nonnegative_rows(rows).into_iter().flatten().for_each(|row| self.grade(first, row));
                self.place(variables, false);
            }
        }
    }

    /// The layout with fields twice as wide, or with a longer list. Fields of 64 bits hold exponents of 32.
    pub fn wider(&self) -> Result<Self> {
        if self.is_listed && self.words < self.reversed.len() {
            return Ok(self.with_entries(self.words + self.words / 2));
        } else if self.bits == 64 {
            return Err(Error::exponent_overflow());
        }
        let bits = 2 * self.bits;
        let words = (self.reversed.len() * bits as usize).div_ceil(64).max(1);
        let mut wider = Self { bits, words, flip: vec![0; words], guard: vec![0; words], ..self.clone() };
        for (field, &reversed) in self.reversed.iter().enumerate() {
            let (word, shift) = wider.position(field);
            wider.guard[word] |= 1 << (shift + bits - 1);
            wider.flip[word] |= if reversed { wider.mask() << shift } else { 0 };
        }
        if bits == 64 {
            self.fields.iter().for_each(|&field| wider.guard[field] = u64::MAX << 32);
        }
        Ok(wider)
    }

    #[inline]
    fn mask(&self) -> u64 {
        u64::MAX >> (64 - self.bits)
    }

    /// The word of a field, and its shift in it.
    #[inline]
    fn position(&self, field: usize) -> (usize, u32) {
        let bit = field * self.bits as usize;
        (bit / 64, 64 - self.bits - (bit % 64) as u32)
    }

    /// Packs a monomial and tells whether it fits.
    pub fn pack(&self, monomial: &[Power], packed: &mut [u64]) -> bool {
        packed.fill(0);
        if self.is_listed {
            return self.list(monomial, packed).is_some();
        }
        let mut put = |field: usize, value: u128| {
            let (word, shift) = self.position(field);
            packed[word] |= (value as u64) << shift;
            value >> (self.bits - 1) == 0
        };
        monomial.iter().all(|power| put(self.fields[power.variable as usize], power.exponent.into()))
            && self.gradings.iter().all(|grading| put(grading.field, grading.degree(monomial)))
    }

    /// The fields of a monomial that are not zero, with their values, in no particular sequence.
    fn fields_of(&self, monomial: &[Power]) -> impl Iterator<Item = (usize, u128)> {
        let exponents =
            monomial.iter().map(|power| (self.fields[power.variable as usize], power.exponent.into()));
        let degrees = self.gradings.iter().map(|grading| (grading.field, grading.degree(monomial)));
        degrees.chain(exponents).filter(|&(_, value)| value > 0)
    }

    /// Lists the fields of a monomial in words that are zero, unless they do not fit.
    fn list(&self, monomial: &[Power], packed: &mut [u64]) -> Option<()> {
        let mut len = 1;
        for (field, value) in self.fields_of(monomial) {
            if field == 0 {
                packed[0] = (value <= self.most(0).into()).then_some(value as u64)?;
            } else {
                *packed.get_mut(len)? =
                    listed::entry(self.reversed.len() - field, value, self.reversed[field])?;
                len += 1;
            }
        }
        packed[1..len].sort_unstable_by_key(|&entry| std::cmp::Reverse(listed::parts(entry)));
        Some(())
    }

    /// The largest value of a listed field.
    #[inline]
    fn most(&self, field: usize) -> u64 {
        if self.variables[field].is_some() { u32::MAX.into() } else { listed::TOO_LARGE - 1 }
    }

    /// Whether a product is a sum of words.
    pub fn is_additive(&self) -> bool {
        !self.is_listed
    }

    /// Writes the product of two monomials, which may not [fit](Layout::fits).
    #[inline]
    pub fn multiply(&self, a: &[u64], b: &[u64], product: &mut [u64]) {
        if self.is_listed {
            let field =
                |distance: Option<usize>| distance.map_or(0, |distance| self.reversed.len() - distance);
            return listed::multiply(a, b, product, |distance| self.most(field(distance)));
        }
        product.iter_mut().zip(a.iter().zip(b)).for_each(|(word, (a, b))| *word = a + b);
    }

    /// Divides a monomial by one of its divisors.
    #[inline]
    pub fn divide(&self, monomial: &mut [u64], divisor: &[u64]) {
        if self.is_listed {
            return listed::divide(monomial, divisor);
        }
        monomial.iter_mut().zip(divisor).for_each(|(word, divisor)| *word -= divisor);
    }

    /// Whether a product has not overflowed. It is an error if no wider layout can help.
    #[inline]
    pub fn fits(&self, product: &[u64]) -> Result<bool> {
        if self.is_listed && product[0] & listed::TOO_LARGE != 0 {
            return Err(Error::exponent_overflow());
        }
        Ok(product.iter().zip(&self.guard).all(|(word, guard)| word & guard == 0))
    }

    /// Appends a monomial to `packed` and tells whether it fits.
    pub fn push(&self, monomial: &[Power], packed: &mut Vec<u64>) -> bool {
        let start = packed.len();
        packed.resize(start + self.words, 0);
        self.pack(monomial, &mut packed[start..])
    }

    /// What the order compares first. If it is graded, that is the degree.
    #[inline]
    pub fn first_field(&self, packed: &[u64]) -> u64 {
        packed[0] >> (64 - self.bits)
    }

    /// The exponent of a variable.
    #[inline]
    pub fn exponent(&self, packed: &[u64], variable: usize) -> u32 {
        if self.is_listed {
            return self.listed_exponent(packed, variable);
        }
        let (word, shift) = self.position(self.fields[variable]);
        (packed[word] >> shift & self.mask()) as u32
    }

    /// A monomial whose exponents are cheap to look up, if its fields are bytes.
    #[inline]
    pub fn bytes<'a>(&'a self, packed: &'a [u64]) -> Option<Bytes<'a>> {
        (self.bits == 8).then_some(Bytes { fields: &self.fields, packed })
    }

    #[cold]
    fn listed_exponent(&self, packed: &[u64], variable: usize) -> u32 {
        let mut exponent = 0;
        self.each_power(packed, |power| {
            if power.variable as usize == variable {
                exponent = power.exponent;
            }
        });
        exponent
    }

    /// Shows `visit` each field that is not zero, with its value, for as long as it asks for more.
    #[inline]
    fn each_field(&self, packed: &[u64], mut visit: impl FnMut(usize, u64) -> bool) {
        if self.bits == 8 {
            return each_byte(packed, visit);
        } else if self.is_listed {
            let entries = packed[1..].iter().map(|&entry| listed::parts(entry));
            let fields = entries.map(|(distance, value)| (self.reversed.len() - distance, value));
            let mut nonzero = std::iter::once((0, packed[0])).chain(fields).filter(|&(_, value)| value > 0);
            nonzero.all(|(field, value)| visit(field, value));
            return;
        }
        let log_bits = self.bits.trailing_zeros();
        for (index, &word) in packed.iter().enumerate() {
            let mut left = word;
            while left != 0 {
                let shift = left.ilog2() & !(self.bits - 1);
                if !visit((64 * index + 63 - shift as usize) >> log_bits, left >> shift) {
                    return;
                }
                left &= (1 << shift) - 1;
            }
        }
    }

    /// Shows `visit` each power, in the sequence of the fields.
    #[inline]
    pub fn each_power(&self, packed: &[u64], mut visit: impl FnMut(Power)) {
        self.each_field(packed, |field, value| {
            if let Some(variable) = self.variables[field] {
                visit(Power { variable, exponent: value as u32 });
            }
            true
        });
    }

    /// The monomial that some words hold.
    pub fn unpack(&self, packed: &[u64]) -> Monomial {
        let mut monomial = Monomial::new();
        self.each_power(packed, |power| monomial.push(power));
        monomial.sort_unstable();
        monomial
    }

    /// Monomials of this layout, packed for a wider one.
    pub fn repack(&self, packed: &[u64], wider: &Layout) -> Vec<u64> {
        let mut result = Vec::with_capacity(packed.len() / self.words * wider.words);
        for monomial in packed.chunks_exact(self.words) {
            wider.push(&self.unpack(monomial), &mut result);
        }
        result
    }

    /// Compares two monomials in the order of the ring.
    #[inline]
    pub fn compare(&self, a: &[u64], b: &[u64]) -> Ordering {
        let difference = a.iter().zip(b).zip(&self.flip).find(|((a, b), _)| a != b);
        difference.map_or(Ordering::Equal, |((a, b), flip)| (a ^ flip).cmp(&(b ^ flip)))
    }
}

#[cfg(test)]
mod tests {
    use escalier_matrix::Random;

    use super::*;
    use crate::monomial::{power, product};
    use crate::{Field, Ring};

    #[test]
    fn listed_monomials_multiply_divide_and_compare_as_exponent_vectors_do() {
        const VARIABLES: usize = 400;
        let weights = Order::Weight((0..VARIABLES as u32).map(|variable| variable % 3).collect());
        let blocks = Order::Block(vec![(Order::Lex, 7), (Order::Grevlex, 390), (Order::Grlex, 3)]);
        let mut random = Random::new(2);
        for order in [Order::Grevlex, Order::Lex, Order::Grlex, Order::Elimination(5), weights, blocks] {
            let ring = Ring::new(VARIABLES, Field::plain(None), order.clone()).unwrap();
            let mut draw = || {
                let variable = |random: &mut Random| (VARIABLES - 6 + random.below(16) as usize) % VARIABLES;
                (0..random.below(5)).fold(Monomial::new(), |monomial, _| {
                    product(&monomial, &power(variable(&mut random), 1 + random.below(3) as u32)).unwrap()
                })
            };
            let dense = |m: &Monomial| {
                (0..VARIABLES).map(|v| crate::monomial::exponent(m, v) as i32).collect::<Vec<_>>()
            };
            for _ in 0..300 {
                let (a, b) = (draw(), draw());
                let expected = order.compare(&dense(&a), &dense(&b));
                let sorted = ring.decreasing([&a[..], &b[..]].into_iter()).unwrap();
                assert!(a == b || (sorted[0] == 0) == expected.is_gt(), "{order}");
                let mut layout =
                    Layout::fitting(ring.variables, &ring.order, [&a[..], &b[..]].into_iter()).unwrap();
                assert!(layout.is_listed);
                loop {
                    let [mut x, mut y, mut z] = [(); 3].map(|()| vec![0; layout.words]);
                    assert!(layout.pack(&a, &mut x) && layout.pack(&b, &mut y));
                    assert_eq!(layout.compare(&x, &y), expected, "{order}");
                    layout.multiply(&x, &y, &mut z);
                    if layout.fits(&z).unwrap() {
                        assert_eq!(layout.unpack(&z), product(&a, &b).unwrap());
                        layout.divide(&mut z, &y);
                        assert_eq!(z, x);
                        break;
                    }
                    layout = layout.wider().unwrap();
                }
            }
        }
    }

    #[test]
    fn a_listed_exponent_does_not_overflow_silently() {
        for (order, variable) in [(Order::Grevlex, 3), (Order::Lex, 0), (Order::Lex, 3)] {
            let (ring, high) =
                (Ring::new(1000, Field::plain(None), order).unwrap(), power(variable, 1 << 31));
            let (layout, mut packed) =
                (Layout::fitting(ring.variables, &ring.order, [&high[..]].into_iter()).unwrap(), Vec::new());
            layout.push(&high, &mut packed);
            let mut square = packed.clone();
            layout.multiply(&packed, &packed, &mut square);
            assert_eq!(layout.fits(&square), Err(Error::exponent_overflow()));
        }
    }
}
