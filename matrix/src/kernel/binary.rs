//! The kernel for GF(2^k). A digit holds 64 coordinates.
//!
//! Multiplication by a factor is linear over GF(2). So a table holds its products with every pattern of four
//! neighbouring bits, already reduced, and a coefficient costs one look-up for each four of its bits.

use super::Isa;
#[cfg(target_arch = "x86_64")]
use super::Level;
use super::planes::{Plane, PlaneKernel, Sums};

const WINDOW: usize = 4;
const PATTERNS: usize = 1 << WINDOW;

pub(crate) struct Binary {
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "the portable code has NEON"))]
    isa: Isa,
    degree: usize,
    /// The modulus without its leading term.
    tail: Vec<u64>,
}

impl Binary {
    pub fn new(isa: Isa, degree: usize, mut tail: Vec<u64>) -> Self {
        tail.resize(degree.div_ceil(64), 0);
        Self { isa, degree, tail }
    }

    /// Multiplies a value by the generator.
    #[inline(always)]
    fn shift(&self, value: &mut [Plane]) {
        let (top, bit) = (value.len() - 1, (self.degree - 1) % 64);
        let overflows = value[top].map(|x| (x >> bit).wrapping_neg());
        value[top] = value[top].map(|x| x & !(1 << bit));
        let mut carry = Plane::ZERO;
        for (plane, &tail) in value.iter_mut().zip(&self.tail) {
            let shifted = plane.zip(carry, |x, carry| x << 1 | carry);
            carry = plane.map(|x| x >> 63);
            *plane = shifted.zip(overflows, |x, overflows| x ^ (overflows & tail));
        }
    }

    /// Fills `table` with the products of `factor`, window by window and pattern by pattern.
    #[inline(always)]
    fn tabulate(&self, factor: &[Plane], table: &mut Vec<Plane>) {
        let digits = factor.len();
        table.resize((self.degree.div_ceil(WINDOW) * PATTERNS + 1) * digits, Plane::ZERO);
        let (power, windows) = table.split_at_mut(digits);
        power.copy_from_slice(factor);
        for window in windows.chunks_exact_mut(PATTERNS * digits) {
            for bit in 0..WINDOW {
                let (without, with) = window.split_at_mut(digits << bit);
                for (without, with) in without.chunks_exact(digits).zip(with.chunks_exact_mut(digits)) {
                    for digit in 0..digits {
                        with[digit] = without[digit].zip(power[digit], |a, b| a ^ b);
                    }
                }
                self.shift(power);
            }
        }
    }

    #[inline(always)]
    fn add(&self, sums: &mut Sums, columns: &[u32], coefficients: &[u32], factor: &[Plane]) {
        const WINDOWS_PER_WORD: usize = 32 / WINDOW;
        let digits = self.tail.len();
        self.tabulate(factor, &mut sums.scratch);
        let table = &sums.scratch[digits..];
        for (&column, words) in columns.iter().zip(coefficients.chunks_exact(2 * digits)) {
            sums.counts[column as usize] = 1;
            for (digit, cell) in sums.cells[column as usize * digits..][..digits].iter_mut().enumerate() {
                let mut sum = *cell;
                for window in 0..self.degree.div_ceil(WINDOW) {
                    let word = words[window / WINDOWS_PER_WORD] as usize;
                    let pattern = (word >> (WINDOW * (window % WINDOWS_PER_WORD))) % PATTERNS;
                    sum = sum.zip(table[(window * PATTERNS + pattern) * digits + digit], |a, b| a ^ b);
                }
                *cell = sum;
            }
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn add_avx2(&self, sums: &mut Sums, columns: &[u32], coefficients: &[u32], factor: &[Plane]) {
        self.add(sums, columns, coefficients, factor);
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx512f")]
    fn add_avx512(&self, sums: &mut Sums, columns: &[u32], coefficients: &[u32], factor: &[Plane]) {
        self.add(sums, columns, coefficients, factor);
    }
}

impl PlaneKernel for Binary {
    fn cell_planes(&self) -> usize {
        self.tail.len()
    }

    fn add_row(&self, sums: &mut Sums, columns: &[u32], coefficients: &[u32], factor: &[Plane]) {
        #[cfg(target_arch = "x86_64")]
        match self.isa.0 {
            // SAFETY: an `Isa` exists only for instructions that the CPU has.
            Level::Avx2 => return unsafe { self.add_avx2(sums, columns, coefficients, factor) },
            Level::Avx512 | Level::Ifma => {
                // SAFETY: as above.
                return unsafe { self.add_avx512(sums, columns, coefficients, factor) };
            }
            Level::Portable => {}
        }
        self.add(sums, columns, coefficients, factor);
    }

    fn add_value(&self, sums: &mut Sums, column: usize, value: &[Plane]) {
        sums.counts[column] = 1;
        for (cell, &plane) in sums.cells[column * value.len()..].iter_mut().zip(value) {
            *cell = cell.zip(plane, |a, b| a ^ b);
        }
    }

    fn settle(&self, sums: &mut Sums, column: usize, value: &mut [Plane]) {
        sums.counts[column] = 0;
        for (cell, plane) in sums.cells[column * value.len()..].iter_mut().zip(value) {
            *plane = std::mem::take(cell);
        }
    }

    fn negate(&self, _: &mut [Plane]) {}
}
