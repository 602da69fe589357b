//! Monomials packed into words, for any order.
//!
//! A packed monomial is a row of equally wide fields, most significant first: the weighted degrees
//! and exponents in the sequence in which the order compares them. So a product is a sum of words,
//! and a comparison is one of words, after flipping the fields in which less is more. The top bit
//! of each field stays clear; a product that sets it has overflowed without harming its
//! neighbours, and the caller moves to a wider layout.

use std::cmp::Ordering;

use escalier_matrix::{Stopped, Workers};
use smallvec::SmallVec;

use super::{Monomial, Power};
use crate::order::{nonnegative_rows, weighted_reverse};
use crate::{Error, Order, Result, Space};

/// A weighted degree of consecutive variables.
#[derive(Clone, Debug)]
struct Grading {
    field: usize,
    first: usize,
    weights: Vec<u32>,
}

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    bits: u32,
    pub words: usize,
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
    pub guard: Vec<u64>,
}

/// Compares as its monomial does. It lists the fields that are not zero, each as its distance from
/// the last field and its value, negated where less is more, and ends with a zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(SmallVec<[i128; 6]>);

/// Makes the keys of a ring.
pub struct Keys(Layout);

impl Keys {
    /// The keys of a ring.
    pub fn new(space: &Space) -> Result<Self> {
        Layout::fitting(space, std::iter::empty()).map(Self)
    }

    /// The key of a monomial.
    pub fn of(&self, monomial: &[Power]) -> Result<Key> {
        let Layout { fields, gradings, reversed, .. } = &self.0;
        let exponents = monomial.iter().map(|power| (fields[power.variable as usize], power.exponent.into()));
        let degrees = gradings.iter().map(|grading| (grading.field, grading.degree(monomial)));
        let mut key = SmallVec::<[i128; 6]>::new();
        for (field, value) in degrees.chain(exponents).filter(|&(_, value)| value > 0) {
            let value = i64::try_from(value).map_err(|_| Error::exponent_overflow())?;
            let entry = ((reversed.len() - field) as i128) << 64 | i128::from(value);
            key.push(if reversed[field] { -entry } else { entry });
        }
        key.sort_unstable_by_key(|entry| -entry.abs());
        key.push(0);
        Ok(Key(key))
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
    pub fn fitting<'a>(space: &Space, monomials: impl Iterator<Item = &'a [Power]>) -> Result<Self> {
        let (fields, reversed) = (vec![0; space.variables], Vec::new());
        let mut layout = Self {
            bits: 4,
            words: 0,
            fields,
            variables: Vec::new(),
            gradings: Vec::new(),
            reversed,
            flip: Vec::new(),
            guard: Vec::new(),
        };
        layout.arrange(&space.order, 0, space.variables);
        layout = layout.wider()?;
        let mut packed = vec![0; layout.words];
        for monomial in monomials {
            while !layout.pack(monomial, &mut packed) {
                layout = layout.wider()?;
                packed.resize(layout.words, 0);
            }
        }
        Ok(layout)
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

    /// The layout with fields twice as wide. Fields of 64 bits hold exponents of 32.
    pub fn wider(&self) -> Result<Self> {
        if self.bits == 64 {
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
        let mut put = |field: usize, value: u128| {
            let (word, shift) = self.position(field);
            packed[word] |= (value as u64) << shift;
            value >> (self.bits - 1) == 0
        };
        monomial.iter().all(|power| put(self.fields[power.variable as usize], power.exponent.into()))
            && self.gradings.iter().all(|grading| put(grading.field, grading.degree(monomial)))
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
        let (word, shift) = self.position(self.fields[variable]);
        (packed[word] >> shift & self.mask()) as u32
    }

    /// Shows `visit` each field that is not zero, with its value, for as long as it asks for more.
    #[inline]
    fn each_field(&self, packed: &[u64], mut visit: impl FnMut(usize, u64) -> bool) {
        if self.bits == 8 {
            return each_byte(packed, visit);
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

    /// The start of a key that compares as the monomial does. With many narrow fields, most of which
    /// are zero, it is the first eight others as in a [`Key`], and otherwise the first two words.
    #[inline]
    fn head(&self, packed: &[u64]) -> u128 {
        if self.words <= 2 || self.bits > 8 || self.reversed.len() > 255 {
            let word = |index: usize| packed.get(index).map_or(0, |word| u128::from(word ^ self.flip[index]));
            return word(0) << 64 | word(1);
        }
        // Each entry is added to the middle of its 16 bits, which stands for the end of the key.
        let mut head = u128::MAX / 0xFFFF * 0x8000;
        let mut shift = 128;
        self.each_field(packed, |field, value| {
            shift -= 16;
            let entry = u128::from(((self.reversed.len() - field) << 7) as u64 | value) << shift;
            head = if self.reversed[field] { head - entry } else { head + entry };
            shift > 0
        });
        head
    }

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

    #[inline]
    pub fn compare(&self, a: &[u64], b: &[u64]) -> Ordering {
        let difference = a.iter().zip(b).zip(&self.flip).find(|((a, b), _)| a != b);
        difference.map_or(Ordering::Equal, |((a, b), flip)| (a ^ flip).cmp(&(b ^ flip)))
    }

    /// The indices of the packed monomials, from the least monomial to the greatest.
    pub fn sort(&self, packed: &[u64], workers: Workers) -> Result<Vec<u32>, Stopped> {
        /// The monomials that a thread takes at once.
        const PART: usize = 4096;
        /// A monomial by its head, in two words so that it takes 24 bytes.
        #[derive(Clone, Copy)]
        struct Keyed {
            high: u64,
            low: u64,
            index: u32,
        }

        let at = |index: u32| &packed[index as usize * self.words..][..self.words];
        let count = packed.len() / self.words;
        let mut keyed = workers.filled(count, Keyed { high: 0, low: 0, index: 0 })?;
        workers.for_work(5 * packed.len()).each(keyed.chunks_mut(PART).enumerate(), |(number, part)| {
            for (entry, index) in part.iter_mut().zip((number * PART) as u32..) {
                let head = self.head(at(index));
                *entry = Keyed { high: (head >> 64) as u64, low: head as u64, index };
            }
        })?;
        let head = |entry: &Keyed| u128::from(entry.high) << 64 | u128::from(entry.low);
        workers.sort(&mut keyed, &head)?;
        if self.words > 2 {
            for tied in keyed.chunk_by_mut(|a, b| head(a) == head(b)).filter(|tied| tied.len() > 1) {
                tied.sort_unstable_by(|a, b| self.compare(at(a.index), at(b.index)));
            }
        }
        Ok(keyed.iter().map(|entry| entry.index).collect())
    }
}
