//! The schemes for primes above 2^31 on registers without a 52-bit multiply-add.
#![allow(unsafe_op_in_unsafe_fn, reason = "the contract of `Scheme` covers every body")]

use std::marker::PhantomData;

use super::float::{Modulus, ROUNDER, TWO_52, to_float};
use super::scheme::Scheme;
use super::vector::WideVector;
use crate::PrimeField;

/// A product below 2^102 plus this is rounded to a multiple of 2^51.
const TWO_103: f64 = TWO_52 * TWO_52 / 2.0;

#[inline(always)]
unsafe fn splat_float<V: WideVector>(x: f64) -> V {
    V::splat_wide(x.to_bits())
}

/// The lanes of a register.
#[inline(always)]
unsafe fn lanes<V: WideVector>(register: &V) -> &[u64] {
    std::slice::from_raw_parts(std::ptr::from_ref(register).cast(), V::LANES)
}

/// Primes from 2^31 to 2^50, by fused multiply-adds of doubles, with one product for two rows.
///
/// Two fused operations split a product exactly into `low + high 2^51`, with `low` of size at most 2^50
/// and `high` at most 2^51. Each part is a double of a fixed exponent, so the bits are summed as integers,
/// and the exponents cancel against those of the offset. With its bias an update adds from 0 to 2^59 to
/// each part of a cell, so one fold keeps it below the ceiling.
#[derive(Clone, Copy)]
pub(super) struct Fused<V> {
    field: PrimeField,
    modulus: Modulus,
    /// The largest multiples of `p` below 2^62 and 2^58.
    ceiling: u64,
    bias: u64,
    /// 2^31, 2^51 and 2^82 modulo `p`.
    powers: [f64; 3],
    vector: PhantomData<fn() -> V>,
}

impl<V> Fused<V> {
    pub fn new(field: PrimeField) -> Self {
        let p = field.p();
        Self {
            field,
            modulus: Modulus::new(p),
            ceiling: (1 << 62) / p * p,
            bias: (1 << 58) / p * p,
            powers: [31, 51, 82].map(|bits| field.reduce_wide(1 << bits) as f64),
            vector: PhantomData,
        }
    }
}

/// Adds the bits of the two parts of `a * b`, where both are integers below 2^51.
#[inline(always)]
unsafe fn add_parts<V: WideVector>([low, high]: [V; 2], a: V, b: V) -> [V; 2] {
    let upper = splat_float::<V>(TWO_103).fused(a, b);
    let lower = splat_float::<V>(TWO_103 + ROUNDER).float_minus(upper).fused(a, b);
    [low.plus(lower), high.plus(upper)]
}

// SAFETY: `V` is plain data and brings the instruction set; zero bits are zero.
unsafe impl<V: WideVector> Scheme for Fused<V> {
    const LANES: usize = V::LANES;
    const BLOCK_VECTORS: usize = 32 / V::LANES;
    const SUMS: usize = V::REGISTERS / 4;
    const WORDS: usize = 2;
    const WINOGRAD: bool = true;
    type Cell = [V; 2];
    type Factor = V;
    type Scalar = V;
    type Sum = [V; 2];
    type Offset = [V; 2];

    fn field(self) -> PrimeField {
        self.field
    }

    #[inline(always)]
    unsafe fn scalar(self, coefficient: *const u32) -> V {
        let bits = V::splat_wide(coefficient.cast::<u64>().read_unaligned());
        bits.or(splat_float(TWO_52)).float_minus(splat_float(TWO_52))
    }

    #[inline(always)]
    unsafe fn offset(self, pairs: usize, pair: impl Fn(usize) -> [*const V; 2]) -> [V; 2] {
        let mut sum = [V::splat_wide(0); 2];
        for k in 0..pairs {
            sum = add_parts(sum, *pair(k)[0], *pair(k)[1]);
        }
        [V::splat_wide(self.bias).minus(sum[0]), V::splat_wide(self.bias).minus(sum[1])]
    }

    #[inline(always)]
    unsafe fn open(self, cell: [V; 2], offset: [V; 2]) -> [V; 2] {
        [cell[0].plus(offset[0]), cell[1].plus(offset[1])]
    }

    #[inline(always)]
    unsafe fn add_one(self, sum: [V; 2], a: V, y: V) -> [V; 2] {
        add_parts([sum[0].minus(splat_float(ROUNDER)), sum[1].minus(splat_float(TWO_103))], a, y)
    }

    #[inline(always)]
    unsafe fn add_two(self, sum: [V; 2], a: [V; 2], y: [V; 2]) -> [V; 2] {
        add_parts(sum, a[0].float_plus(y[1]), a[1].float_plus(y[0]))
    }

    #[inline(always)]
    unsafe fn close(self, [low, high]: [V; 2]) -> [V; 2] {
        let ceiling = V::splat_wide(self.ceiling);
        let (less_low, less_high) = (low.minus(ceiling), high.minus(ceiling));
        [less_low.choose(low, less_low), less_high.choose(high, less_high)]
    }

    #[inline(always)]
    unsafe fn decode(self, cell: *const [V; 2], residues: *mut u64) {
        const LOW_31: u64 = (1 << 31) - 1;
        let [low, high] = *cell;
        for lane in 0..V::LANES {
            let (low, high) = (lanes(&low)[lane], lanes(&high)[lane]);
            let sum = to_float(low & LOW_31)
                + self.modulus.times(to_float(low >> 31), self.powers[0])
                + self.modulus.times(to_float(high & LOW_31), self.powers[1])
                + self.modulus.times(to_float(high >> 31), self.powers[2]);
            *residues.add(lane) = self.modulus.residue(sum);
        }
    }

    #[inline(always)]
    unsafe fn encode(self, residues: *const u64, factor: *mut V) {
        *factor =
            residues.cast::<V>().read_unaligned().or(splat_float(TWO_52)).float_minus(splat_float(TWO_52));
    }
}

/// Primes from 2^50 to 2^64, by 32-bit products. A double holds too little of such a product to do better.
///
/// A coefficient is three parts of 22 bits, and a factor is `(y, 2^22 y, 2^44 y)`, each in two halves.
/// A cell is `low + high 2^32` with `low` below 2^33 and `high` below 2^63. An update adds less than 2^62
/// to either, and closing carries `low` into `high` and wraps the 2^95 of `high` around.
#[derive(Clone, Copy)]
pub(super) struct Thirds<V> {
    field: PrimeField,
    /// 2^95 modulo `p`.
    wrap: u64,
    vector: PhantomData<fn() -> V>,
}

impl<V> Thirds<V> {
    pub fn new(field: PrimeField) -> Self {
        Self { field, wrap: field.reduce_wide(1 << 95), vector: PhantomData }
    }
}

// SAFETY: `V` is plain data and brings the instruction set; zero bits are zero.
unsafe impl<V: WideVector> Scheme for Thirds<V> {
    const LANES: usize = V::LANES;
    const BLOCK_VECTORS: usize = if V::LANES > 4 { 4 } else { 16 / V::LANES };
    const SUMS: usize = V::REGISTERS / 4;
    const WORDS: usize = 2;
    type Cell = [V; 2];
    type Factor = [V; 3];
    type Scalar = [V; 3];
    type Sum = [V; 2];
    type Offset = ();

    fn field(self) -> PrimeField {
        self.field
    }

    #[inline(always)]
    unsafe fn scalar(self, coefficient: *const u32) -> [V; 3] {
        let whole = V::splat_wide(coefficient.cast::<u64>().read_unaligned());
        let mask = V::splat_wide((1 << 22) - 1);
        [whole.and(mask), whole.shift_right::<22>().and(mask), whole.shift_right::<44>()]
    }

    #[inline(always)]
    unsafe fn offset(self, _: usize, _: impl Fn(usize) -> [*const [V; 3]; 2]) {}

    #[inline(always)]
    unsafe fn open(self, cell: [V; 2], (): ()) -> [V; 2] {
        cell
    }

    #[inline(always)]
    unsafe fn add_one(self, [mut low, mut high]: [V; 2], a: [V; 3], y: [V; 3]) -> [V; 2] {
        for part in 0..3 {
            low = low.add_product(a[part], y[part]);
            high = high.add_product(a[part], y[part].shift_right::<32>());
        }
        [low, high]
    }

    #[inline(always)]
    unsafe fn add_two(self, sum: [V; 2], a: [[V; 3]; 2], y: [[V; 3]; 2]) -> [V; 2] {
        self.add_one(self.add_one(sum, a[0], y[0]), a[1], y[1])
    }

    #[inline(always)]
    unsafe fn close(self, [low, high]: [V; 2]) -> [V; 2] {
        let high = high.plus(low.shift_right::<32>());
        let low = low.and(V::splat_wide(u32::MAX.into()));
        let wrapped_low = low.plus(V::splat_wide(self.wrap & u64::from(u32::MAX)));
        let wrapped_high = high.minus(V::splat_wide((1 << 63) - (self.wrap >> 32)));
        [high.choose(wrapped_low, low), high.choose(wrapped_high, high)]
    }

    #[inline(always)]
    unsafe fn decode(self, cell: *const [V; 2], residues: *mut u64) {
        let [low, high] = *cell;
        for lane in 0..V::LANES {
            let sum = (u128::from(lanes(&high)[lane]) << 32) + u128::from(lanes(&low)[lane]);
            *residues.add(lane) = self.field.reduce_wide(sum);
        }
    }

    #[inline(always)]
    unsafe fn encode(self, residues: *const u64, factor: *mut [V; 3]) {
        for lane in 0..V::LANES {
            let y = *residues.add(lane);
            for (part, value) in
                [y, self.field.mul(y, 1 << 22), self.field.mul(y, 1 << 44)].into_iter().enumerate()
            {
                *factor.cast::<u64>().add(part * V::LANES + lane) = value;
            }
        }
    }
}
