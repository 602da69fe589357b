//! Products of vectors of residues, element by element, and the butterflies of a Fourier transform.
//!
//! Each loop is written once, over [`Lanes`]. Products are reduced by Barrett's method, so residues
//! stay in their plain form.

use super::Arithmetic;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use super::Level;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use super::float::{Modulus, to_float};
use crate::PrimeField;

/// Arithmetic on a register of `W` residues.
trait Lanes<const W: usize>: Copy {
    type Vector: Copy;

    /// From 1 to `W` values.
    fn load(self, values: &[u64]) -> Self::Vector;
    /// Fills from 1 to `W` values.
    fn store(self, vector: Self::Vector, values: &mut [u64]);
    fn zero(self) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a * b + c`.
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// The lanes of `a` and `b` in turn.
    fn zip(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];
    /// The inverse of `zip`.
    fn unzip(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];

    #[inline(always)]
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.mul_add(a, b, self.zero())
    }
}

/// One residue at a time. The compiler vectorises the loops for primes below 2^31.
#[derive(Clone, Copy)]
struct Single<const WIDE: bool>(Pointwise);

/// Subtracts `modulus` if that leaves no less than zero; both are below 2^63.
#[inline(always)]
fn fold(x: u64, modulus: u64) -> u64 {
    let less = x.wrapping_sub(modulus);
    if (less as i64) < 0 { x } else { less }
}

/// The product of the low halves, which is one vector instruction.
#[inline(always)]
fn half_product(a: u64, b: u64) -> u64 {
    u64::from(a as u32) * u64::from(b as u32)
}

impl<const WIDE: bool> Lanes<1> for Single<WIDE> {
    type Vector = u64;

    #[inline(always)]
    fn load(self, values: &[u64]) -> u64 {
        values[0]
    }

    #[inline(always)]
    fn store(self, vector: u64, values: &mut [u64]) {
        values[0] = vector;
    }

    #[inline(always)]
    fn zero(self) -> u64 {
        0
    }

    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        let field = self.0.field();
        if WIDE { field.add(a, b) } else { fold(a + b, field.p()) }
    }

    #[inline(always)]
    fn sub(self, a: u64, b: u64) -> u64 {
        let field = self.0.field();
        if WIDE { field.sub(a, b) } else { fold(a + field.p() - b, field.p()) }
    }

    /// The estimate of the quotient is short by at most 2.
    #[inline(always)]
    fn mul_add(self, a: u64, b: u64, c: u64) -> u64 {
        if WIDE {
            return self.0.field().mul_add(a, b, c);
        }
        let p = self.0.field().p();
        let sum = half_product(a, b) + c;
        let quotient = half_product(sum >> self.0.log, self.0.reciprocal >> 20) >> 32;
        fold(fold(sum - half_product(quotient, p), 2 * p), p)
    }

    #[inline(always)]
    fn zip(self, a: u64, b: u64) -> [u64; 2] {
        [a, b]
    }

    #[inline(always)]
    fn unzip(self, a: u64, b: u64) -> [u64; 2] {
        [a, b]
    }
}

/// One residue at a time, for primes from 2^31 to 2^50. The compiler vectorises the loops on doubles.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[derive(Clone, Copy)]
struct Floating {
    p: u64,
    modulus: Modulus,
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
impl Floating {
    fn new(field: PrimeField) -> Self {
        Self { p: field.p(), modulus: Modulus::new(field.p()) }
    }
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
impl Lanes<1> for Floating {
    type Vector = u64;

    #[inline(always)]
    fn load(self, values: &[u64]) -> u64 {
        values[0]
    }

    #[inline(always)]
    fn store(self, vector: u64, values: &mut [u64]) {
        values[0] = vector;
    }

    #[inline(always)]
    fn zero(self) -> u64 {
        0
    }

    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        fold(a + b, self.p)
    }

    #[inline(always)]
    fn sub(self, a: u64, b: u64) -> u64 {
        fold(a + self.p - b, self.p)
    }

    #[inline(always)]
    fn mul_add(self, a: u64, b: u64, c: u64) -> u64 {
        self.modulus.residue(self.modulus.times(to_float(a), to_float(b)) + to_float(c))
    }

    #[inline(always)]
    fn zip(self, a: u64, b: u64) -> [u64; 2] {
        [a, b]
    }

    #[inline(always)]
    fn unzip(self, a: u64, b: u64) -> [u64; 2] {
        [a, b]
    }
}

// The loops count, because iterator adapters are not always inlined where target features differ.

#[inline(always)]
fn multiply<const W: usize>(lanes: impl Lanes<W>, target: &mut [u64], source: &[u64]) {
    let (y, y_rest) = target.as_chunks_mut::<W>();
    let (x, x_rest) = source.as_chunks::<W>();
    let x = &x[..y.len()];
    for i in 0..y.len() {
        lanes.store(lanes.mul(lanes.load(&y[i]), lanes.load(&x[i])), &mut y[i]);
    }
    if !y_rest.is_empty() {
        lanes.store(lanes.mul(lanes.load(y_rest), lanes.load(x_rest)), y_rest);
    }
}

#[inline(always)]
fn add_products<const W: usize>(lanes: impl Lanes<W>, target: &mut [u64], a: &[u64], b: &[u64]) {
    let (y, y_rest) = target.as_chunks_mut::<W>();
    let (a, a_rest) = a.as_chunks::<W>();
    let (b, b_rest) = b.as_chunks::<W>();
    let (a, b) = (&a[..y.len()], &b[..y.len()]);
    for i in 0..y.len() {
        lanes.store(lanes.mul_add(lanes.load(&a[i]), lanes.load(&b[i]), lanes.load(&y[i])), &mut y[i]);
    }
    if !y_rest.is_empty() {
        lanes.store(lanes.mul_add(lanes.load(a_rest), lanes.load(b_rest), lanes.load(y_rest)), y_rest);
    }
}

#[inline(always)]
fn spread<const W: usize>(lanes: impl Lanes<W>, pairs: &mut [u64], halves: &[u64], twiddles: &[u64]) {
    let twiddles = twiddles.as_chunks::<W>().0;
    let pairs = pairs.as_chunks_mut::<W>().0.as_chunks_mut::<2>().0;
    let (low, high) = halves.as_chunks::<W>().0.split_at(pairs.len());
    let period = twiddles.len();
    for start in (0..pairs.len()).step_by(period) {
        let pairs = &mut pairs[start..][..period];
        let (low, high) = (&low[start..][..period], &high[start..][..period]);
        for i in 0..period {
            let plain = lanes.load(&low[i]);
            let turned = lanes.mul(lanes.load(&high[i]), lanes.load(&twiddles[i]));
            let [first, second] = lanes.zip(lanes.add(plain, turned), lanes.sub(plain, turned));
            lanes.store(first, &mut pairs[i][0]);
            lanes.store(second, &mut pairs[i][1]);
        }
    }
}

#[inline(always)]
fn gather<const W: usize>(lanes: impl Lanes<W>, halves: &mut [u64], pairs: &[u64], twiddles: &[u64]) {
    let twiddles = twiddles.as_chunks::<W>().0;
    let pairs = pairs.as_chunks::<W>().0.as_chunks::<2>().0;
    let (low, high) = halves.as_chunks_mut::<W>().0.split_at_mut(pairs.len());
    let period = twiddles.len();
    for start in (0..pairs.len()).step_by(period) {
        let pairs = &pairs[start..][..period];
        let (low, high) = (&mut low[start..][..period], &mut high[start..][..period]);
        for i in 0..period {
            let [even, odd] = lanes.unzip(lanes.load(&pairs[i][0]), lanes.load(&pairs[i][1]));
            lanes.store(lanes.add(even, odd), &mut low[i]);
            lanes.store(lanes.mul(lanes.sub(even, odd), lanes.load(&twiddles[i])), &mut high[i]);
        }
    }
}

#[derive(Clone, Copy)]
enum Loop {
    Multiply,
    AddProducts,
    Spread,
    Gather,
}

impl Loop {
    #[inline(always)]
    fn run<const W: usize>(self, lanes: impl Lanes<W>, target: &mut [u64], a: &[u64], b: &[u64]) {
        match self {
            Loop::Multiply => multiply(lanes, target, a),
            Loop::AddProducts => add_products(lanes, target, a, b),
            Loop::Spread => spread(lanes, target, a, b),
            Loop::Gather => gather(lanes, target, a, b),
        }
    }
}

/// A field, prepared for products of vectors.
#[derive(Clone, Copy, Debug)]
pub struct Pointwise {
    /// The field and the instructions.
    pub arithmetic: Arithmetic,
    /// The logarithm of `p`, rounded down.
    log: u32,
    /// `(2^(log + 52) - 1) / p`, which has 52 bits.
    reciprocal: u64,
}

impl Pointwise {
    /// The number of twiddle factors in a pass is a multiple of this.
    pub const TWIDDLES: usize = 32;

    /// Prepares the field.
    pub fn new(arithmetic: Arithmetic) -> Self {
        let p = arithmetic.field.p();
        let log = p.ilog2();
        Self { arithmetic, log, reciprocal: (((1u128 << (log + 52)) - 1) / u128::from(p)) as u64 }
    }

    /// The field.
    #[inline(always)]
    pub fn field(self) -> PrimeField {
        self.arithmetic.field
    }

    fn run(self, task: Loop, target: &mut [u64], a: &[u64], b: &[u64]) {
        match self.arithmetic.isa.0 {
            // SAFETY: an `Isa` exists only for instructions that the CPU has.
            #[cfg(target_arch = "x86_64")]
            Level::Ifma if self.log < 50 => unsafe { x86::run_ifma(self, task, target, a, b) },
            // SAFETY: as above, and these levels have the fused multiply-add.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 | Level::Avx512 if (31..50).contains(&self.log) => unsafe {
                x86::run_fma(self, task, target, a, b)
            },
            #[cfg(target_arch = "aarch64")]
            Level::Neon if (31..50).contains(&self.log) => {
                task.run(Floating::new(self.field()), target, a, b)
            }
            _ if self.field().is_wide() => task.run(Single::<true>(self), target, a, b),
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 | Level::Avx512 => unsafe { x86::run_avx2(self, task, target, a, b) },
            _ => task.run(Single::<false>(self), target, a, b),
        }
    }

    /// Multiplies each element of `target` by that of `source`, which is at least as long.
    pub fn multiply(self, target: &mut [u64], source: &[u64]) {
        self.run(Loop::Multiply, target, &source[..target.len()], &[]);
    }

    /// Adds to each element of `target` the product of those of `a` and `b`, which are at least as long.
    pub fn add_products(self, target: &mut [u64], a: &[u64], b: &[u64]) {
        self.run(Loop::AddProducts, target, &a[..target.len()], &b[..target.len()]);
    }

    /// Replaces each element by its inverse, with one inversion in all. None may be zero.
    pub fn invert(self, values: &mut [u64]) {
        let half = values.len() / 2;
        if half == 0 {
            values.iter_mut().for_each(|value| *value = self.field().inv(*value));
            return;
        }
        // An odd element in the middle is passed down as it is.
        let (low, high) = values.split_at_mut(values.len() - half);
        let mut inverses = low.to_vec();
        self.multiply(&mut inverses[..half], high);
        self.invert(&mut inverses);
        low[..half].swap_with_slice(high);
        self.multiply(&mut low[..half], &inverses);
        self.multiply(high, &inverses);
        low[half..].copy_from_slice(&inverses[half..]);
    }

    /// A pass of Pease's transform: pair `i` becomes `low[i] ± t high[i]`, where `low` and `high` are
    /// the halves and `t` runs through the twiddle factors again and again.
    pub fn spread(self, pairs: &mut [u64], halves: &[u64], twiddles: &[u64]) {
        debug_assert!(pairs.len() == halves.len() && twiddles.len().is_multiple_of(Self::TWIDDLES));
        self.run(Loop::Spread, pairs, halves, twiddles);
    }

    /// Undoes [`Pointwise::spread`] up to a factor 2, given the inverse twiddle factors.
    pub fn gather(self, halves: &mut [u64], pairs: &[u64], twiddles: &[u64]) {
        debug_assert!(pairs.len() == halves.len() && twiddles.len().is_multiple_of(Self::TWIDDLES));
        self.run(Loop::Gather, halves, pairs, twiddles);
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{Floating, Lanes, Loop, Pointwise, Single};
    use crate::kernel::ifma::{LOW_52, fold, splat};
    use crate::kernel::slices::x86::first_lanes;

    #[target_feature(enable = "avx2")]
    pub fn run_avx2(field: Pointwise, task: Loop, target: &mut [u64], a: &[u64], b: &[u64]) {
        task.run(Single::<false>(field), target, a, b);
    }

    #[target_feature(enable = "avx2,fma")]
    pub fn run_fma(field: Pointwise, task: Loop, target: &mut [u64], a: &[u64], b: &[u64]) {
        task.run(Floating::new(field.field()), target, a, b);
    }

    #[target_feature(enable = "avx512f,avx512ifma")]
    pub fn run_ifma(field: Pointwise, task: Loop, target: &mut [u64], a: &[u64], b: &[u64]) {
        task.run(Ifma(field), target, a, b);
    }

    /// Primes below 2^50. Only `run_ifma` makes a value, so the CPU has the instructions.
    #[derive(Clone, Copy)]
    struct Ifma(Pointwise);

    impl Ifma {
        /// The given lanes of `a` followed by `b`.
        #[inline(always)]
        fn pick(self, a: __m512i, b: __m512i, lanes: [u64; 8]) -> __m512i {
            // SAFETY: see the type.
            unsafe { _mm512_permutex2var_epi64(a, self.load(&lanes), b) }
        }
    }

    impl Lanes<8> for Ifma {
        type Vector = __m512i;

        #[inline(always)]
        fn load(self, values: &[u64]) -> __m512i {
            // SAFETY: see the type; the mask confines the load to the slice.
            unsafe { _mm512_maskz_loadu_epi64(first_lanes(values.len()), values.as_ptr().cast()) }
        }

        #[inline(always)]
        fn store(self, vector: __m512i, values: &mut [u64]) {
            // SAFETY: see the type; the mask confines the store to the slice.
            unsafe { _mm512_mask_storeu_epi64(values.as_mut_ptr().cast(), first_lanes(values.len()), vector) }
        }

        #[inline(always)]
        fn zero(self) -> __m512i {
            // SAFETY: see the type.
            unsafe { _mm512_setzero_si512() }
        }

        #[inline(always)]
        fn add(self, a: __m512i, b: __m512i) -> __m512i {
            // SAFETY: see the type.
            unsafe { fold(_mm512_add_epi64(a, b), self.0.field().p()) }
        }

        #[inline(always)]
        fn sub(self, a: __m512i, b: __m512i) -> __m512i {
            // SAFETY: see the type.
            unsafe {
                let difference = _mm512_sub_epi64(a, b);
                _mm512_min_epu64(difference, _mm512_add_epi64(difference, splat(self.0.field().p())))
            }
        }

        /// The estimate of the quotient of `a * b` is short by at most 2, which leaves less than `4p`.
        #[inline(always)]
        fn mul_add(self, a: __m512i, b: __m512i, c: __m512i) -> __m512i {
            let p = self.0.field().p();
            // SAFETY: see the type.
            unsafe {
                let raised = _mm512_sllv_epi64(a, splat(u64::from(51 - self.0.log)));
                let top = _mm512_madd52hi_epu64(self.zero(), raised, _mm512_add_epi64(b, b));
                let quotient = _mm512_madd52hi_epu64(self.zero(), top, splat(self.0.reciprocal));
                let sum = _mm512_madd52lo_epu64(c, a, b);
                let rest = _mm512_madd52lo_epu64(sum, quotient, splat((1 << 52) - p));
                fold(fold(_mm512_and_si512(rest, splat(LOW_52)), 2 * p), p)
            }
        }

        #[inline(always)]
        fn zip(self, a: __m512i, b: __m512i) -> [__m512i; 2] {
            [self.pick(a, b, [0, 8, 1, 9, 2, 10, 3, 11]), self.pick(a, b, [4, 12, 5, 13, 6, 14, 7, 15])]
        }

        #[inline(always)]
        fn unzip(self, a: __m512i, b: __m512i) -> [__m512i; 2] {
            [self.pick(a, b, [0, 2, 4, 6, 8, 10, 12, 14]), self.pick(a, b, [1, 3, 5, 7, 9, 11, 13, 15])]
        }
    }
}
