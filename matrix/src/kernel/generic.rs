//! The schemes that need no particular instruction set.
#![allow(unsafe_op_in_unsafe_fn, reason = "the contract of `Scheme` covers every body")]

use std::marker::PhantomData;

use super::scheme::Scheme;
#[cfg(target_arch = "x86_64")]
use super::vector::ShortVector;
use super::vector::Vector;
use crate::PrimeField;

/// Multiplication by a constant modulo a prime below 2^31, in steps that vectorise.
#[derive(Clone, Copy)]
pub(super) struct Shoup {
    constant: u32,
    quotient: u32,
    p: u32,
}

impl Shoup {
    pub fn new(field: PrimeField, constant: u64) -> Self {
        let constant = field.reduce(constant);
        Self {
            constant: constant as u32,
            quotient: ((constant << 32) / field.p()) as u32,
            p: field.p() as u32,
        }
    }

    /// `x` times the constant, reduced.
    #[inline(always)]
    pub fn times(self, x: u32) -> u32 {
        let quotient = ((u64::from(x) * u64::from(self.quotient)) >> 32) as u32;
        self.fold(x.wrapping_mul(self.constant).wrapping_sub(quotient.wrapping_mul(self.p)))
    }

    /// Reduces a value below `2p`.
    #[inline(always)]
    pub fn fold(self, x: u32) -> u32 {
        x.min(x.wrapping_sub(self.p))
    }
}

/// Primes below 2^16, by 16-bit dot products.
///
/// A coefficient is two bytes `(a0, a1)` and a factor is `(y, 256 y)`, centred, so a product is
/// at most `255 p` in size and an update at most `bias`. Cells stay below `2 bias`; adding `bias`
/// and an update gives less than `4 bias < 2^32`, and one fold restores the bound.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy)]
pub(super) struct Short<V> {
    field: PrimeField,
    bias: u32,
    one: Shoup,
    byte: Shoup,
    vector: PhantomData<fn() -> V>,
}

#[cfg(target_arch = "x86_64")]
impl<V> Short<V> {
    pub fn new(field: PrimeField) -> Self {
        let bias = field.p() as u32 * 255 * super::scheme::MAX_TERMS as u32;
        assert!(bias < 1 << 30);
        Self { field, bias, one: Shoup::new(field, 1), byte: Shoup::new(field, 256), vector: PhantomData }
    }
}

// SAFETY: `V` is plain data and brings the instruction set; zero bits are zero.
#[cfg(target_arch = "x86_64")]
unsafe impl<V: ShortVector> Scheme for Short<V> {
    const LANES: usize = 2 * V::LANES;
    const BLOCK_VECTORS: usize = 64 / Self::LANES;
    const SUMS: usize = V::REGISTERS / 2;
    const TILE_VECTORS: usize = if V::REGISTERS > 16 { 4 } else { 2 };
    const WORDS: usize = 1;
    type Cell = V;
    type Factor = V;
    type Scalar = V;
    type Sum = V;
    type Offset = ();

    fn field(self) -> PrimeField {
        self.field
    }

    #[inline(always)]
    unsafe fn scalar(self, coefficient: *const u32) -> V {
        V::splat_bytes(*coefficient)
    }

    #[inline(always)]
    unsafe fn offset(self, _: usize, _: impl Fn(usize) -> [*const V; 2]) {}

    #[inline(always)]
    unsafe fn open(self, cell: V, (): ()) -> V {
        cell.add_halves(V::splat(self.bias))
    }

    #[inline(always)]
    unsafe fn add_one(self, sum: V, a: V, y: V) -> V {
        sum.add_dot(a, y)
    }

    #[inline(always)]
    unsafe fn add_two(self, sum: V, a: [V; 2], y: [V; 2]) -> V {
        sum.add_dot(a[0], y[0]).add_dot(a[1], y[1])
    }

    #[inline(always)]
    unsafe fn close(self, sum: V) -> V {
        sum.fold(V::splat(2 * self.bias))
    }

    #[inline(always)]
    unsafe fn decode(self, cell: *const V, residues: *mut u64) {
        let cell = *cell;
        for lane in 0..Self::LANES {
            *residues.add(lane) = self.one.times(*(&raw const cell).cast::<u32>().add(lane)).into();
        }
    }

    #[inline(always)]
    unsafe fn encode(self, residues: *const u64, factor: *mut V) {
        let p = self.field.p() as u32;
        let centred = |x: u32| (if x > p / 2 { x.wrapping_sub(p) } else { x }) & 0xFFFF;
        let mut result = V::splat(0);
        for lane in 0..Self::LANES {
            let y = *residues.add(lane) as u32;
            *(&raw mut result).cast::<u32>().add(lane) = centred(y) | centred(self.byte.times(y)) << 16;
        }
        *factor = result;
    }
}

/// Primes below 2^31, by 32-bit products.
///
/// Cells stay below `p 2^32`. Two products add less than that again, so one fold of the high
/// halves restores the bound. Below 2^28 a whole update adds less than that, and a `LAZY` scheme
/// folds once, by a multiple of `p 2^32` between 2^62 and 2^63.
#[derive(Clone, Copy)]
pub(super) struct Word<V, const LAZY: bool = false> {
    /// The high half of the bound on cells.
    bound: u32,
    field: PrimeField,
    low: Shoup,
    high: Shoup,
    vector: PhantomData<fn() -> V>,
}

impl<V, const LAZY: bool> Word<V, LAZY> {
    pub fn new(field: PrimeField) -> Self {
        let p = field.p() as u32;
        assert!(!LAZY || u128::from(p).pow(2) * super::scheme::MAX_TERMS as u128 <= 1 << 62);
        Self {
            bound: if LAZY { (1 << 31) / p * p } else { p },
            field,
            low: Shoup::new(field, 1),
            high: Shoup::new(field, 1 << 32),
            vector: PhantomData,
        }
    }
}

// SAFETY: `V` is plain data and brings the instruction set; zero bits are zero.
unsafe impl<V: Vector, const LAZY: bool> Scheme for Word<V, LAZY> {
    const LANES: usize = V::LANES;
    const BLOCK_VECTORS: usize = 32 / V::LANES;
    const SUMS: usize = V::REGISTERS / 2;
    const TILE_VECTORS: usize = if V::REGISTERS > 16 { 4 } else { 2 };
    const WORDS: usize = 1;
    type Cell = V;
    type Factor = V;
    type Scalar = V;
    type Sum = V;
    type Offset = ();

    fn field(self) -> PrimeField {
        self.field
    }

    #[inline(always)]
    unsafe fn scalar(self, coefficient: *const u32) -> V {
        V::splat(*coefficient)
    }

    #[inline(always)]
    unsafe fn offset(self, _: usize, _: impl Fn(usize) -> [*const V; 2]) {}

    #[inline(always)]
    unsafe fn open(self, cell: V, (): ()) -> V {
        cell
    }

    #[inline(always)]
    unsafe fn add_one(self, sum: V, a: V, y: V) -> V {
        if LAZY { sum.add_product(a, y) } else { sum.add_product(a, y).fold(V::splat_high(self.bound)) }
    }

    #[inline(always)]
    unsafe fn add_two(self, sum: V, a: [V; 2], y: [V; 2]) -> V {
        self.add_one(sum.add_product(a[0], y[0]), a[1], y[1])
    }

    #[inline(always)]
    unsafe fn close(self, sum: V) -> V {
        if LAZY { sum.fold(V::splat_high(self.bound)) } else { sum }
    }

    #[inline(always)]
    unsafe fn decode(self, cell: *const V, residues: *mut u64) {
        let cell = *cell;
        for lane in 0..V::LANES {
            let x = *(&raw const cell).cast::<u64>().add(lane);
            *residues.add(lane) =
                self.low.fold(self.low.times(x as u32) + self.high.times((x >> 32) as u32)).into();
        }
    }

    #[inline(always)]
    unsafe fn encode(self, residues: *const u64, factor: *mut V) {
        *factor = residues.cast::<V>().read_unaligned();
    }
}

/// Any prime, by scalar products summed in three words, which cannot overflow.
#[derive(Clone, Copy)]
pub(super) struct Triple(PrimeField);

impl Triple {
    pub fn new(field: PrimeField) -> Self {
        Self(field)
    }

    /// `sum + a * b`.
    #[inline(always)]
    pub fn accumulate(sum: [u64; 3], a: u64, b: u64) -> [u64; 3] {
        let low = u128::from(sum[1]) << 64 | u128::from(sum[0]);
        let (low, carry) = low.overflowing_add(u128::from(a) * u128::from(b));
        [low as u64, (low >> 64) as u64, sum[2] + u64::from(carry)]
    }

    /// The residue of a sum.
    #[inline(always)]
    pub fn residue(self, sum: [u64; 3]) -> u64 {
        self.0.push_word(self.0.reduce_wide(u128::from(sum[2]) << 64 | u128::from(sum[1])), sum[0])
    }
}

// SAFETY: plain integers only; zero bits are zero.
unsafe impl Scheme for Triple {
    const LANES: usize = 1;
    const BLOCK_VECTORS: usize = 16;
    const SUMS: usize = 4;
    const WORDS: usize = 2;
    type Cell = [u64; 3];
    type Factor = u64;
    type Scalar = u64;
    type Sum = [u64; 3];
    type Offset = ();

    fn field(self) -> PrimeField {
        self.0
    }

    #[inline(always)]
    unsafe fn scalar(self, coefficient: *const u32) -> u64 {
        u64::from(*coefficient) | u64::from(*coefficient.add(1)) << 32
    }

    #[inline(always)]
    unsafe fn offset(self, _: usize, _: impl Fn(usize) -> [*const u64; 2]) {}

    #[inline(always)]
    unsafe fn open(self, cell: [u64; 3], (): ()) -> [u64; 3] {
        cell
    }

    #[inline(always)]
    unsafe fn add_one(self, sum: [u64; 3], a: u64, y: u64) -> [u64; 3] {
        Self::accumulate(sum, a, y)
    }

    #[inline(always)]
    unsafe fn add_two(self, sum: [u64; 3], a: [u64; 2], y: [u64; 2]) -> [u64; 3] {
        Self::accumulate(Self::accumulate(sum, a[0], y[0]), a[1], y[1])
    }

    #[inline(always)]
    unsafe fn close(self, sum: [u64; 3]) -> [u64; 3] {
        sum
    }

    #[inline(always)]
    unsafe fn decode(self, cell: *const [u64; 3], residues: *mut u64) {
        *residues = self.residue(*cell);
    }

    #[inline(always)]
    unsafe fn encode(self, residues: *const u64, factor: *mut u64) {
        *factor = *residues;
    }
}
