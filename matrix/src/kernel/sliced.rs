//! The kernel for GF(2) to GF(256), where a [`Plane`] holds one column of 64 to 512 vectors.
//!
//! Multiplication is linear over GF(2). So the bits of the coefficients of a few rows, side by side in a *mask*, choose
//! which of some *terms* are added to a column. Tables of sums take several bits at once, as in the method of four Russians.

use super::Isa;
#[cfg(target_arch = "x86_64")]
use super::Level;
use super::planes::{PLANE_LANES, Plane};
use crate::Random;

/// The bits of a mask, and the masks in a plane.
pub(crate) const MASK_BITS: usize = 32;
pub(crate) const PLANE_MASKS: usize = 2 * PLANE_LANES;
/// From so many columns on, tables of four bits pay for being built, and tables of eight.
const NIBBLE_COLUMNS: usize = 12;
const BYTE_COLUMNS: usize = 512;

/// GF(2^k) for k up to 8, with each element in a lane of 1, 2, 4 or 8 bits.
#[derive(Clone, Copy)]
pub(crate) struct Sliced {
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "the portable code has NEON"))]
    isa: Isa,
    degree: usize,
    /// The bits of a lane.
    pub width: usize,
    /// The modulus without its leading term.
    tail: u64,
}

impl Plane {
    #[inline(always)]
    pub fn xor(self, other: Self) -> Self {
        self.zip(other, |a, b| a ^ b)
    }

    /// The lanes that make up one of its masks.
    #[inline(always)]
    pub fn mask(&self, index: usize) -> u32 {
        (self.0[index / 2] >> (MASK_BITS * (index % 2))) as u32
    }

    /// The plane that has only one bit.
    pub fn bit(bit: usize) -> Self {
        Self(std::array::from_fn(|word| u64::from(word == bit / 64) << (bit % 64)))
    }
}

/// Adds to the cell of each column the terms that its mask chooses, with a table for each `BITS` of them that are not
/// all zero. A table has `SIZE` sums.
#[inline(always)]
fn by_tables<const BITS: usize, const SIZE: usize>(
    cells: &mut [Plane],
    entries: impl Iterator<Item = (usize, u32)>,
    terms: &[Plane],
    scratch: &mut Vec<Plane>,
) {
    scratch.resize(scratch.len().max(SIZE * MASK_BITS / BITS), Plane::ZERO);
    let tables = scratch.as_chunks_mut::<SIZE>().0;
    let (mut shifts, mut count) = ([0; MASK_BITS], 0);
    for (window, some) in
        terms.chunks(BITS).enumerate().filter(|(_, some)| some.iter().any(|term| *term != Plane::ZERO))
    {
        let table = &mut tables[count];
        table[0] = Plane::ZERO;
        for bit in 0..BITS {
            let (term, (without, with)) =
                (some.get(bit).copied().unwrap_or_default(), table.split_at_mut(1 << bit));
            without.iter().zip(with).for_each(|(without, with)| *with = without.xor(term));
        }
        shifts[count] = BITS * window;
        count += 1;
    }
    if count == MASK_BITS / BITS {
        for (column, mask) in entries {
            let add = |sum: Plane, window: usize| {
                sum.xor(tables[window][(mask >> (BITS * window)) as usize % SIZE])
            };
            cells[column] = (0..MASK_BITS / BITS).fold(cells[column], add);
        }
    } else if count > 0 {
        for (column, mask) in entries {
            let add = |sum: Plane, (table, shift): (&[Plane; SIZE], &usize)| {
                sum.xor(table[(mask >> shift) as usize % SIZE])
            };
            cells[column] = tables[..count].iter().zip(&shifts).fold(cells[column], add);
        }
    }
}

#[inline(always)]
fn add(
    cells: &mut [Plane],
    entries: impl ExactSizeIterator<Item = (usize, u32)>,
    terms: &[Plane],
    scratch: &mut Vec<Plane>,
) {
    if let [term] = terms {
        let choices = [Plane::ZERO, *term];
        entries.for_each(|(column, mask)| cells[column] = cells[column].xor(choices[mask as usize % 2]));
    } else if entries.len() >= BYTE_COLUMNS {
        by_tables::<8, 256>(cells, entries, terms, scratch);
    } else if entries.len() >= NIBBLE_COLUMNS {
        by_tables::<4, 16>(cells, entries, terms, scratch);
    } else {
        for (column, mut mask) in entries {
            while mask != 0 {
                cells[column] = cells[column].xor(terms[mask.trailing_zeros() as usize]);
                mask &= mask - 1;
            }
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn add_avx2(
    cells: &mut [Plane],
    entries: impl ExactSizeIterator<Item = (usize, u32)>,
    terms: &[Plane],
    scratch: &mut Vec<Plane>,
) {
    add(cells, entries, terms, scratch);
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
fn add_avx512(
    cells: &mut [Plane],
    entries: impl ExactSizeIterator<Item = (usize, u32)>,
    terms: &[Plane],
    scratch: &mut Vec<Plane>,
) {
    add(cells, entries, terms, scratch);
}

impl Sliced {
    /// The highest degree over GF(2).
    pub const MOST_DEGREE: usize = 8;

    /// `tail` is the generator to the power `degree`.
    pub fn new(isa: Isa, degree: usize, tail: u64) -> Self {
        Self { isa, degree, width: degree.next_power_of_two(), tail }
    }

    /// The lanes of a mask, and of a plane.
    pub fn mask_lanes(self) -> usize {
        MASK_BITS / self.width
    }

    pub fn lanes(self) -> usize {
        PLANE_MASKS * self.mask_lanes()
    }

    /// How many random elements hold at least 64 bits.
    pub fn draws_for_64_bits(self) -> usize {
        64usize.div_ceil(self.degree)
    }

    /// The word with 1 in each lane.
    fn ones(self) -> u64 {
        u64::MAX / ((1 << self.width) - 1)
    }

    /// The element in a lane of a mask.
    #[inline(always)]
    pub fn element(self, mask: u32, lane: usize) -> u32 {
        mask >> (lane * self.width) & ((1 << self.width) - 1)
    }

    /// Each lane times the generator.
    #[inline(always)]
    fn shifted(self, word: u64, ones: u64) -> u64 {
        let overflows = word >> (self.degree - 1) & ones;
        ((word ^ overflows << (self.degree - 1)) << 1) ^ (overflows * self.tail)
    }

    /// Writes the terms for a value, one for each bit of a lane: its products with the powers of the generator.
    #[inline]
    pub fn spread(self, value: Plane, terms: &mut [Plane]) {
        terms[0] = value;
        if self.degree > 1 {
            let ones = self.ones();
            (1..self.degree)
                .for_each(|power| terms[power] = terms[power - 1].map(|word| self.shifted(word, ones)));
        }
    }

    pub fn product(self, a: u32, b: u32) -> u32 {
        let step = |sum: u64, bit: usize| self.shifted(sum, 1) ^ u64::from(a * (b >> bit & 1));
        (0..self.degree).rev().fold(0, step) as u32
    }

    /// The inverse of an element that is not zero, as its power to 2^k - 2.
    pub fn inverse(self, a: u32) -> u32 {
        let step =
            |(product, square): (u32, u32), _| (self.product(product, square), self.product(square, square));
        (1..self.degree).fold((1, self.product(a, a)), step).0
    }

    /// A random element in each lane.
    pub fn random(self, random: &mut Random) -> Plane {
        let bits = self.ones() * ((1 << self.degree) - 1);
        Plane(std::array::from_fn(|_| random.word() & bits))
    }

    /// Adds to the cell of each column the terms that its mask chooses. No mask chooses beyond them.
    pub fn add(
        self,
        cells: &mut [Plane],
        entries: impl ExactSizeIterator<Item = (usize, u32)>,
        terms: &[Plane],
        scratch: &mut Vec<Plane>,
    ) {
        #[cfg(target_arch = "x86_64")]
        match self.isa.0 {
            // SAFETY: an `Isa` exists only for instructions that the CPU has.
            Level::Avx2 => return unsafe { add_avx2(cells, entries, terms, scratch) },
            // SAFETY: as above.
            Level::Avx512 | Level::Ifma => return unsafe { add_avx512(cells, entries, terms, scratch) },
            Level::Portable => {}
        }
        add(cells, entries, terms, scratch);
    }
}
