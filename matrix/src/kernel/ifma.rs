//! The schemes on AVX-512's 52-bit multiply-add.
#![allow(unsafe_op_in_unsafe_fn, reason = "the contract of `Scheme` covers every body")]

use std::arch::x86_64::{
    __m512i as V, _mm512_add_epi64 as add, _mm512_and_si512 as and, _mm512_madd52hi_epu64 as add_high,
    _mm512_madd52lo_epu64 as add_low, _mm512_setzero_si512 as zero, _mm512_srli_epi64 as shift_right,
    _mm512_sub_epi64 as sub, *,
};

use super::generic::Short;
use super::scheme::{Kernel, Scheme, compile};
use super::x86::Avx512;
use crate::PrimeField;

pub(super) const LOW_52: u64 = (1 << 52) - 1;

#[inline(always)]
pub(super) unsafe fn splat(x: u64) -> V {
    _mm512_set1_epi64(x as i64)
}

/// Subtracts `modulus` from the lanes that are at least as large.
#[inline(always)]
pub(super) unsafe fn fold(x: V, modulus: u64) -> V {
    _mm512_min_epu64(x, sub(x, splat(modulus)))
}

/// Reduction of lanes below 2^63, for primes from 2^16 to 2^50.
#[derive(Clone, Copy)]
struct Reducer {
    field: PrimeField,
    inverse: f64,
    /// The largest multiple of `p` below 2^63. Cells stay below it.
    ceiling: u64,
}

impl Reducer {
    fn new(field: PrimeField) -> Self {
        Self { field, inverse: 1.0 / field.p() as f64, ceiling: (1 << 63) / field.p() * field.p() }
    }

    /// The quotient is below 2^47, so its estimate is off by less than one.
    #[inline(always)]
    unsafe fn store(self, x: V, residues: *mut u64) {
        let quotient = _mm512_cvtpd_epi64(_mm512_mul_pd(_mm512_cvtepu64_pd(x), _mm512_set1_pd(self.inverse)));
        let rest = sub(x, _mm512_mullo_epi64(quotient, splat(self.field.p())));
        _mm512_storeu_si512(residues.cast(), _mm512_min_epu64(rest, add(rest, splat(self.field.p()))));
    }
}

/// Primes from 2^16 to 2^31, with one product for two rows. `HIGH` is off below 2^25, where the
/// product fits in 52 bits.
///
/// An update adds at most 2^62 for the odd row, 2^57 for the low halves, 2^58 for the offset and
/// 2^48 for the high halves, so one fold keeps a cell below the ceiling.
#[derive(Clone, Copy)]
struct Paired<const HIGH: bool> {
    reducer: Reducer,
    /// 2^52 modulo `p`.
    carry: u64,
    /// A multiple of `p` near 2^58.
    bias: u64,
    /// The mask of the low half of every lane. As a constant, it would be compiled to an extra `and`.
    low_halves: u16,
}

impl<const HIGH: bool> Paired<HIGH> {
    fn new(field: PrimeField) -> Self {
        Self {
            reducer: Reducer::new(field),
            carry: field.reduce(1 << 52),
            bias: (1 << 58) / field.p() * field.p(),
            low_halves: 0x5555,
        }
    }

    #[inline(always)]
    unsafe fn multiply(sum: [V; 2], a: V, b: V) -> [V; 2] {
        [add_low(sum[0], a, b), if HIGH { add_high(sum[1], a, b) } else { sum[1] }]
    }

    #[inline(always)]
    unsafe fn join(self, sum: [V; 2]) -> V {
        if HIGH { add_low(sum[0], sum[1], splat(self.carry)) } else { sum[0] }
    }
}

// SAFETY: registers are plain data; zero bits are zero.
unsafe impl<const HIGH: bool> Scheme for Paired<HIGH> {
    const LANES: usize = 8;
    const BLOCK_VECTORS: usize = 4;
    const SUMS: usize = if HIGH { 8 } else { 16 };
    const WORDS: usize = 1;
    const WINOGRAD: bool = true;
    type Cell = V;
    type Factor = V;
    type Scalar = V;
    type Sum = [V; 2];
    type Offset = V;

    fn field(self) -> PrimeField {
        self.reducer.field
    }

    #[inline(always)]
    unsafe fn scalar(self, coefficient: *const u32) -> V {
        _mm512_set1_epi32(*coefficient as i32)
    }

    #[inline(always)]
    unsafe fn offset(self, pairs: usize, pair: impl Fn(usize) -> [*const V; 2]) -> V {
        let mut sum = [zero(); 2];
        for k in 0..pairs {
            sum = Self::multiply(sum, *pair(k)[0], *pair(k)[1]);
        }
        sub(splat(self.bias), self.join(sum))
    }

    #[inline(always)]
    unsafe fn open(self, cell: V, offset: V) -> [V; 2] {
        [add(cell, offset), zero()]
    }

    #[inline(always)]
    unsafe fn add_one(self, sum: [V; 2], a: V, y: V) -> [V; 2] {
        [add(sum[0], _mm512_mul_epu32(a, y)), sum[1]]
    }

    #[inline(always)]
    unsafe fn add_two(self, sum: [V; 2], a: [V; 2], y: [V; 2]) -> [V; 2] {
        let left = _mm512_maskz_add_epi32(self.low_halves, a[0], y[1]);
        Self::multiply(sum, left, _mm512_maskz_add_epi32(self.low_halves, a[1], y[0]))
    }

    #[inline(always)]
    unsafe fn close(self, sum: [V; 2]) -> V {
        fold(self.join(sum), self.reducer.ceiling)
    }

    #[inline(always)]
    unsafe fn decode(self, cell: *const V, residues: *mut u64) {
        self.reducer.store(*cell, residues);
    }

    #[inline(always)]
    unsafe fn encode(self, residues: *const u64, factor: *mut V) {
        *factor = _mm512_loadu_si512(residues.cast());
    }
}

/// Primes from 2^31 to 2^50, with one product for two rows.
///
/// Factors carry an extra 2^52, which closing a sum divides out again. An update adds less than
/// 2^57 to a cell, so one fold keeps it below the ceiling.
#[derive(Clone, Copy)]
struct Montgomery {
    reducer: Reducer,
    /// The inverse of `p` modulo 2^52.
    inverse: u64,
    /// 2^104 modulo `p`.
    square: u64,
}

impl Montgomery {
    fn new(field: PrimeField) -> Self {
        let p = field.p();
        let inverse = (0..5).fold(p, |x, _| x.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(x))));
        Self { reducer: Reducer::new(field), inverse: inverse & LOW_52, square: field.reduce_wide(1 << 104) }
    }

    /// `(low + high 2^52) / 2^52` modulo `p`, for `high` at least `p`.
    #[inline(always)]
    unsafe fn divide(self, [low, high]: [V; 2]) -> V {
        let multiple = add_high(zero(), add_low(zero(), low, splat(self.inverse)), splat(self.field().p()));
        sub(add(high, shift_right::<52>(low)), multiple)
    }
}

// SAFETY: registers are plain data; zero bits are zero.
unsafe impl Scheme for Montgomery {
    const LANES: usize = 8;
    const BLOCK_VECTORS: usize = 4;
    const SUMS: usize = 8;
    const WORDS: usize = 2;
    const WINOGRAD: bool = true;
    type Cell = V;
    type Factor = V;
    type Scalar = V;
    type Sum = [V; 2];
    type Offset = [V; 2];

    fn field(self) -> PrimeField {
        self.reducer.field
    }

    #[inline(always)]
    unsafe fn scalar(self, coefficient: *const u32) -> V {
        splat(coefficient.cast::<u64>().read_unaligned())
    }

    #[inline(always)]
    unsafe fn offset(self, pairs: usize, pair: impl Fn(usize) -> [*const V; 2]) -> [V; 2] {
        let mut sum = [zero(); 2];
        for k in 0..pairs {
            sum = self.add_one(sum, *pair(k)[0], *pair(k)[1]);
        }
        let pairs = pairs as u64;
        [sub(splat(pairs << 52), sum[0]), sub(splat((pairs + 2) * self.field().p() - pairs), sum[1])]
    }

    #[inline(always)]
    unsafe fn open(self, cell: V, offset: [V; 2]) -> [V; 2] {
        [offset[0], add(cell, offset[1])]
    }

    #[inline(always)]
    unsafe fn add_one(self, sum: [V; 2], a: V, y: V) -> [V; 2] {
        [add_low(sum[0], a, y), add_high(sum[1], a, y)]
    }

    #[inline(always)]
    unsafe fn add_two(self, sum: [V; 2], a: [V; 2], y: [V; 2]) -> [V; 2] {
        self.add_one(sum, add(a[0], y[1]), add(a[1], y[0]))
    }

    #[inline(always)]
    unsafe fn close(self, sum: [V; 2]) -> V {
        fold(self.divide(sum), self.reducer.ceiling)
    }

    #[inline(always)]
    unsafe fn decode(self, cell: *const V, residues: *mut u64) {
        self.reducer.store(*cell, residues);
    }

    #[inline(always)]
    unsafe fn encode(self, residues: *const u64, factor: *mut V) {
        let (p, y) = (self.field().p(), _mm512_loadu_si512(residues.cast()));
        *factor = fold(self.divide(self.add_one([zero(), splat(p)], y, splat(self.square))), p);
    }
}

/// Primes from 2^50 to 2^64.
///
/// A coefficient is two halves `(a0, a1)` and a factor is `(y, 2^32 y)`. A cell is
/// `low + high 2^52` with `low` near 2^52 and `high` below 2^62; an update adds less than 2^60 to
/// either, and closing carries `low` into `high` and wraps the 2^114 of `high` around.
#[derive(Clone, Copy)]
struct Split {
    field: PrimeField,
    /// 2^114 modulo `p`.
    wrap: u64,
}

// SAFETY: registers are plain data; zero bits are zero.
unsafe impl Scheme for Split {
    const LANES: usize = 8;
    const BLOCK_VECTORS: usize = 4;
    const SUMS: usize = 8;
    const WORDS: usize = 2;
    type Cell = [V; 2];
    type Factor = [V; 2];
    type Scalar = [V; 2];
    type Sum = [V; 2];
    type Offset = ();

    fn field(self) -> PrimeField {
        self.field
    }

    #[inline(always)]
    unsafe fn scalar(self, coefficient: *const u32) -> [V; 2] {
        let whole = splat(coefficient.cast::<u64>().read_unaligned());
        [and(whole, splat(u32::MAX.into())), shift_right::<32>(whole)]
    }

    #[inline(always)]
    unsafe fn offset(self, _: usize, _: impl Fn(usize) -> [*const [V; 2]; 2]) {}

    #[inline(always)]
    unsafe fn open(self, cell: [V; 2], (): ()) -> [V; 2] {
        cell
    }

    #[inline(always)]
    unsafe fn add_one(self, [mut low, mut high]: [V; 2], a: [V; 2], y: [V; 2]) -> [V; 2] {
        for half in 0..2 {
            low = add_low(low, a[half], y[half]);
            high = add_low(add_high(high, a[half], y[half]), a[half], shift_right::<52>(y[half]));
        }
        [low, high]
    }

    #[inline(always)]
    unsafe fn add_two(self, sum: [V; 2], a: [[V; 2]; 2], y: [[V; 2]; 2]) -> [V; 2] {
        self.add_one(self.add_one(sum, a[0], y[0]), a[1], y[1])
    }

    #[inline(always)]
    unsafe fn close(self, [low, high]: [V; 2]) -> [V; 2] {
        let (low, high) = (and(low, splat(LOW_52)), add(high, shift_right::<52>(low)));
        let over = _mm512_test_epi64_mask(high, splat(1 << 62));
        [
            _mm512_mask_add_epi64(low, over, low, splat(self.wrap & LOW_52)),
            _mm512_mask_sub_epi64(high, over, high, splat((1 << 62) - (self.wrap >> 52))),
        ]
    }

    #[inline(always)]
    unsafe fn decode(self, cell: *const [V; 2], residues: *mut u64) {
        let [low, high] = *cell.cast::<[[u64; 8]; 2]>();
        for lane in 0..8 {
            *residues.add(lane) =
                self.field.reduce_wide((u128::from(high[lane]) << 52) + u128::from(low[lane]));
        }
    }

    #[inline(always)]
    unsafe fn encode(self, residues: *const u64, factor: *mut [V; 2]) {
        let y = *residues.cast::<[u64; 8]>();
        *factor.cast::<[[u64; 8]; 2]>() = [y, y.map(|y| self.field.mul(y, 1 << 32))];
    }
}

compile!(Short<Avx512<true>>, "avx512f,avx512bw,avx512dq,avx512vl,avx512vnni");
compile!(Paired<false>, "avx512f,avx512bw,avx512dq,avx512vl,avx512ifma");
compile!(Paired<true>, "avx512f,avx512bw,avx512dq,avx512vl,avx512ifma");
compile!(Montgomery, "avx512f,avx512bw,avx512dq,avx512vl,avx512ifma");
compile!(Split, "avx512f,avx512bw,avx512dq,avx512vl,avx512ifma");

/// The kernel for any prime on a CPU with IFMA and VNNI.
pub(super) fn kernel(field: PrimeField) -> Box<dyn Kernel> {
    match field.p().ilog2() {
        ..16 => Box::new(Short::<Avx512<true>>::new(field)),
        16..25 => Box::new(Paired::<false>::new(field)),
        25..31 => Box::new(Paired::<true>::new(field)),
        31..50 => Box::new(Montgomery::new(field)),
        _ => Box::new(Split { field, wrap: field.reduce_wide(1 << 114) }),
    }
}
