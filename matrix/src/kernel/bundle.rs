//! Arithmetic modulo eight primes at once, one in each lane.
//!
//! A sparse row leaves most lanes of a block empty, and its time goes to indices. With primes in the lanes,
//! one pass over the indices gives eight images. A sum stays below `p 2^32` in each lane, and Montgomery's
//! method reduces it.

use std::array::from_fn;

use super::Isa;
#[cfg(target_arch = "x86_64")]
use super::Level;
use crate::{Random, Residues, RowScalars, Spacing};

const WIDTH: usize = 8;

/// A residue for each prime.
type Value = [u32; WIDTH];

/// A sum for each prime: those of the even lanes, and then those of the odd ones.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Sums([u64; WIDTH]);

/// Where the sum of a lane lies.
const fn place(lane: usize) -> usize {
    lane / 2 + lane % 2 * (WIDTH / 2)
}

/// The product of the fields of eight odd primes below 2^31. In a [`Residues`], each element takes eight residues.
#[derive(Clone, Copy, Debug)]
pub struct Bundle {
    primes: Value,
    /// The inverse of each prime modulo 2^32.
    inverses: Value,
    /// 2^64 modulo each prime.
    squares: Value,
    #[cfg_attr(
        not(target_arch = "x86_64"),
        allow(dead_code, reason = "only x86-64 has a kernel of its own")
    )]
    isa: Isa,
}

impl Bundle {
    /// The number of primes.
    pub const WIDTH: usize = WIDTH;
    /// The most bits of a prime.
    pub const BITS: u32 = 31;

    /// Whether a prime can be part of a bundle.
    pub fn takes(prime: u64) -> bool {
        prime % 2 == 1 && prime >> Self::BITS == 0
    }

    /// The bundle of some primes, if they are as many as it needs and it takes each.
    pub fn new(primes: &[u64], isa: Isa) -> Option<Self> {
        let primes: [u64; WIDTH] = primes.try_into().ok()?;
        // Each of Newton's steps doubles the bits that are right, of which an odd number has three to start with.
        let inverse = |p: u32| (0..4).fold(p, |x, _| x.wrapping_mul(2u32.wrapping_sub(p.wrapping_mul(x))));
        primes.into_iter().all(Self::takes).then(|| Self {
            primes: primes.map(|p| p as u32),
            inverses: primes.map(|p| inverse(p as u32)),
            squares: primes.map(|p| ((u64::MAX % p + 1) % p) as u32),
            isa,
        })
    }

    /// Some elements as a list.
    pub fn list(elements: Vec<Value>) -> Residues {
        Residues::narrow(elements.into_flattened())
    }

    /// One list of elements from a list of residues for each prime. Those have one length.
    pub fn join(lists: &[&Residues]) -> Residues {
        let len = lists[0].len();
        let lists: [&[u32]; WIDTH] = from_fn(|lane| &lists[lane].as_words()[..len]);
        Self::list((0..len).map(|index| from_fn(|lane| lists[lane][index])).collect())
    }

    /// The inverse of [`Bundle::join`].
    pub fn split(list: &Residues) -> [Residues; WIDTH] {
        /// The elements that stay in the cache while each lane is read.
        const RUN: usize = 512;
        let elements: &[Value] = list.as_words().as_chunks().0;
        let mut lists: [Vec<u32>; WIDTH] = from_fn(|_| Vec::with_capacity(elements.len()));
        for run in elements.chunks(RUN) {
            for (lane, list) in lists.iter_mut().enumerate() {
                list.extend(run.iter().map(|element| element[lane]));
            }
        }
        lists.map(Residues::narrow)
    }

    /// A random element.
    pub fn random(&self, random: &mut Random) -> Value {
        self.primes.map(|p| random.below(p.into()) as u32)
    }

    /// 2^32 modulo each prime.
    pub fn radix(&self) -> Value {
        self.shifted_product(Self::ONE, self.squares)
    }

    /// The sum of the halves of some words, the low one first, each times its element of `weights`.
    #[inline(always)]
    pub fn weigh(&self, words: &[u64], weights: &[[Value; 2]]) -> Value {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2() {
            // SAFETY: an `Isa` exists only for instructions that the CPU has.
            return unsafe { x86::weigh(self, words, weights) };
        }
        let mut sums = [Sums::default()];
        for (&word, [low, high]) in words.iter().zip(weights) {
            self.spread(&mut sums, [word as u32; WIDTH], &[0], low, |_| ());
            self.spread(&mut sums, [(word >> 32) as u32; WIDTH], &[0], high, |_| ());
        }
        self.reduce(sums[0])
    }

    /// Whether the kernels for AVX2 may be called.
    #[cfg(target_arch = "x86_64")]
    #[inline]
    fn has_avx2(&self) -> bool {
        self.isa.0 != Level::Portable
    }

    /// `sum / 2^32` in one lane, for a sum below `p 2^32`.
    #[inline]
    fn shifted(&self, lane: usize, sum: u64) -> u32 {
        let p = self.primes[lane];
        let multiple = u64::from((sum as u32).wrapping_mul(self.inverses[lane])) * u64::from(p);
        let difference = ((sum >> 32) as u32).wrapping_sub((multiple >> 32) as u32);
        difference.min(difference.wrapping_add(p))
    }

    /// `a b / 2^32`.
    #[inline(always)]
    fn shifted_product(&self, a: Value, b: Value) -> Value {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2() {
            // SAFETY: an `Isa` exists only for instructions that the CPU has.
            return unsafe { x86::shifted_product(self, &a, &b) };
        }
        from_fn(|lane| self.shifted(lane, u64::from(a[lane]) * u64::from(b[lane])))
    }
}

impl RowScalars for Bundle {
    type Value = Value;
    type Sum = Sums;
    const ONE: Value = [1; WIDTH];
    const COLUMNS_PER_MARK: usize = 1;

    #[inline]
    fn spacing(self) -> Spacing {
        Spacing { digits: WIDTH, is_wide: false }
    }

    #[inline(always)]
    fn get(values: &Residues, index: usize) -> Value {
        values.as_words().as_chunks().0[index]
    }

    fn scaled(self, values: impl ExactSizeIterator<Item = Value>, scale: Value) -> Residues {
        let mut values: Vec<Value> = values.collect();
        if scale != Self::ONE {
            let raised = self.shifted_product(scale, self.squares);
            self.vectorized(
                #[inline(always)]
                || {
                    for value in &mut values {
                        *value = self.shifted_product(*value, raised);
                    }
                },
            );
        }
        Self::list(values)
    }

    #[inline(always)]
    fn neg(self, value: Value) -> Value {
        let mut negative = value;
        for (value, p) in negative.iter_mut().zip(self.primes) {
            *value = (p - *value).min(value.wrapping_neg());
        }
        negative
    }

    #[inline(always)]
    fn mul(self, a: Value, b: Value) -> Value {
        self.shifted_product(self.shifted_product(a, b), self.squares)
    }

    /// By Fermat's theorem, from the lowest bit of each exponent up.
    fn inverse(self, value: Value) -> Option<Value> {
        let (mut result, mut power) = (Self::ONE, self.shifted_product(value, self.squares));
        for bit in 0..Self::BITS {
            let product = self.shifted_product(result, power);
            result =
                from_fn(
                    |lane| if (self.primes[lane] - 2) >> bit & 1 == 1 { product[lane] } else { result[lane] },
                );
            power = self.shifted_product(power, power);
        }
        (!value.contains(&0)).then_some(result)
    }

    #[inline(always)]
    fn reduce(self, sums: Sums) -> Value {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2() {
            // SAFETY: an `Isa` exists only for instructions that the CPU has.
            return unsafe { x86::reduce(&self, &sums) };
        }
        self.shifted_product(from_fn(|lane| self.shifted(lane, sums.0[place(lane)])), self.squares)
    }

    #[inline(always)]
    fn are_blank(sums: &[Sums]) -> bool {
        sums.iter().flat_map(|sums| sums.0).fold(0, |any, sum| any | sum) == 0
    }

    #[inline(always)]
    fn vectorized<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2() {
            // SAFETY: an `Isa` exists only for instructions that the CPU has.
            return unsafe { x86::run(work) };
        }
        work()
    }

    #[inline(always)]
    fn spread(
        self,
        sums: &mut [Sums],
        factor: Value,
        columns: &[u32],
        words: &[u32],
        mut mark: impl FnMut(usize),
    ) {
        let values: &[Value] = words.as_chunks().0;
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2() {
            // SAFETY: an `Isa` exists only for instructions that the CPU has.
            return unsafe { x86::spread(&self, sums, &factor, columns, values, mark) };
        }
        for (&column, value) in columns.iter().zip(values) {
            let sums = &mut sums[column as usize].0;
            for lane in 0..WIDTH {
                let sum = sums[place(lane)] + u64::from(factor[lane]) * u64::from(value[lane]);
                sums[place(lane)] = sum.min(sum.wrapping_sub(u64::from(self.primes[lane]) << 32));
            }
            mark(column as usize);
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Bundle, Sums, Value};

    #[inline(always)]
    fn register(value: &Value) -> __m256i {
        // SAFETY: both types are 32 bytes of plain data.
        unsafe { transmute(*value) }
    }

    #[inline(always)]
    fn value(register: __m256i) -> Value {
        // SAFETY: as above.
        unsafe { transmute(register) }
    }

    #[inline(always)]
    fn halves(sums: &Sums) -> [__m256i; 2] {
        // SAFETY: both types are 64 bytes of plain data.
        unsafe { transmute(sums.0) }
    }

    /// Moves each odd lane to the even one before it, where a multiplication reads.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn odd(x: __m256i) -> __m256i {
        _mm256_castps_si256(_mm256_movehdup_ps(_mm256_castsi256_ps(x)))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn products(a: __m256i, b: __m256i) -> [__m256i; 2] {
        [_mm256_mul_epu32(a, b), _mm256_mul_epu32(odd(a), odd(b))]
    }

    /// Each sum over 2^32.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn shifted(bundle: &Bundle, [even_sums, odd_sums]: [__m256i; 2]) -> __m256i {
        let (primes, inverses) = (register(&bundle.primes), register(&bundle.inverses));
        let even_multiples = _mm256_mul_epu32(_mm256_mul_epu32(even_sums, inverses), primes);
        let odd_multiples = _mm256_mul_epu32(_mm256_mul_epu32(odd_sums, odd(inverses)), odd(primes));
        let differences = _mm256_blend_epi32::<0b1010_1010>(
            odd(_mm256_sub_epi32(even_sums, even_multiples)),
            _mm256_sub_epi32(odd_sums, odd_multiples),
        );
        _mm256_min_epu32(differences, _mm256_add_epi32(differences, primes))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn shifted_product(bundle: &Bundle, a: &Value, b: &Value) -> Value {
        value(shifted(bundle, products(register(a), register(b))))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn reduce(bundle: &Bundle, sums: &Sums) -> Value {
        value(shifted(bundle, products(shifted(bundle, halves(sums)), register(&bundle.squares))))
    }

    #[target_feature(enable = "avx2")]
    pub fn run<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    /// The bound on each sum.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn bounds(bundle: &Bundle) -> [__m256i; 2] {
        let primes = register(&bundle.primes);
        [_mm256_slli_epi64::<32>(primes), _mm256_slli_epi64::<32>(odd(primes))]
    }

    /// The sums of numbers below their bounds, brought below those again.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn added(a: [__m256i; 2], b: [__m256i; 2], bounds: [__m256i; 2]) -> [__m256i; 2] {
        let sums = [_mm256_add_epi64(a[0], b[0]), _mm256_add_epi64(a[1], b[1])];
        [
            _mm256_min_epu32(sums[0], _mm256_sub_epi32(sums[0], bounds[0])),
            _mm256_min_epu32(sums[1], _mm256_sub_epi32(sums[1], bounds[1])),
        ]
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn weigh(bundle: &Bundle, words: &[u64], weights: &[[Value; 2]]) -> Value {
        let (bounds, mut sums) = (bounds(bundle), [[_mm256_setzero_si256(); 2]; 2]);
        for (&word, weights) in words.iter().zip(weights) {
            for half in 0..2 {
                let (digit, weight) =
                    (_mm256_set1_epi32((word >> (32 * half)) as i32), register(&weights[half]));
                let products = [_mm256_mul_epu32(digit, weight), _mm256_mul_epu32(digit, odd(weight))];
                sums[half] = added(sums[half], products, bounds);
            }
        }
        let total = added(sums[0], sums[1], bounds);
        value(shifted(bundle, products(shifted(bundle, total), register(&bundle.squares))))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn spread(
        bundle: &Bundle,
        sums: &mut [Sums],
        factor: &Value,
        columns: &[u32],
        values: &[Value],
        mut mark: impl FnMut(usize),
    ) {
        let (factor, bounds) = (register(factor), bounds(bundle));
        for (&column, value) in columns.iter().zip(values) {
            let sums = &mut sums[column as usize];
            let own = added(halves(sums), products(factor, register(value)), bounds);
            // SAFETY: both types are 64 bytes of plain data.
            sums.0 = unsafe { transmute::<[__m256i; 2], [u64; 8]>(own) };
            mark(column as usize);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::PrimeField;

    #[test]
    fn each_lane_computes_in_its_own_field() {
        let primes = [3, (1 << 31) - 1, 65521, 2147483629, 5, 1610612741, 268435399, 2147483587];
        let (fields, mut random) = (primes.map(PrimeField::new), Random::new(3));
        for bundle in Isa::available().into_iter().filter_map(|isa| Bundle::new(&primes, isa)) {
            let (mut sums, mut expected) = ([Sums::default(); 2], [0; WIDTH]);
            for round in 0..2000 {
                // The first rounds drive the sums to their bound.
                let mut draw = || primes.map(|p| if round < 100 { p - 1 } else { random.below(p) } as u32);
                let (a, b) = (draw(), draw());
                let product = |lane: usize| fields[lane].mul(a[lane].into(), b[lane].into());
                assert_eq!(bundle.mul(a, b).map(u64::from), from_fn(product));
                bundle.spread(&mut sums, a, &[1], &b, |column| assert_eq!(column, 1));
                expected = from_fn(|lane| fields[lane].add(expected[lane], product(lane)));
                assert_eq!(bundle.reduce(sums[1]).map(u64::from), expected);
                let unit = bundle.inverse(a).map(|inverse| bundle.mul(a, inverse));
                assert_eq!(unit, (!a.contains(&0)).then_some(Bundle::ONE));
                let lists = Bundle::split(&bundle.scaled([a, bundle.neg(a)].into_iter(), b));
                for (lane, list) in lists.iter().enumerate() {
                    assert!(list.iter().eq([product(lane), fields[lane].neg(product(lane))]));
                }
                assert_eq!(Bundle::get(&Bundle::join(&lists.each_ref()), 0), bundle.mul(a, b));
            }
        }
        assert!(Bundle::new(&primes, Isa::best()).is_some());
        assert!(Bundle::new(&[2, 3, 5, 7, 11, 13, 17, 19], Isa::best()).is_none());
    }
}
