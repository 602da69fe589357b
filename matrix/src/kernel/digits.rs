//! The kernel for large primes and for extensions of odd primes, on the digits that a [`Radix`] describes.
//!
//! A product is the convolution of its factors' digits, and a cell adds up many with no carry. Reading a cell
//! takes each of its `2k - 1` coordinates through Montgomery's reduction, from the top down, and replaces the high
//! ones by multiples of the modulus's tail.
#![allow(unsafe_op_in_unsafe_fn, reason = "each function needs the instruction set of `P`, and nothing else")]
#![allow(clippy::needless_range_loop, reason = "closures would not inherit the target features")]

use std::marker::PhantomData;

use super::Level;
use super::planes::{PLANE_LANES, Plane, PlaneKernel, Sums};
use super::radix::Radix;
use super::vector::{Portable, Vector};

/// A way to multiply the lanes of a plane by a digit. Both methods need its instruction set.
trait Products: 'static {
    /// Whether a digit has 52 bits and two words, and a product has a high half.
    const WIDE: bool;
    /// Adds the product, or its low half.
    unsafe fn low(sum: Plane, plane: Plane, digit: u64) -> Plane;
    /// Adds its high half.
    unsafe fn high(sum: Plane, plane: Plane, digit: u64) -> Plane;
}

/// Whole products of 32 bits, on registers `V`.
struct Narrow<V>(V);

impl<V: Vector> Products for Narrow<V> {
    const WIDE: bool = false;

    #[inline(always)]
    unsafe fn low(mut sum: Plane, plane: Plane, digit: u64) -> Plane {
        // A plane is aligned, and a whole number of registers.
        let (sums, lanes) = (sum.0.as_mut_ptr().cast::<V>(), plane.0.as_ptr().cast::<V>());
        for index in 0..PLANE_LANES / V::LANES {
            *sums.add(index) = (*sums.add(index)).add_product(*lanes.add(index), V::splat(digit as u32));
        }
        sum
    }

    #[inline(always)]
    unsafe fn high(sum: Plane, _: Plane, _: u64) -> Plane {
        sum
    }
}

/// The constants of a field, as digits.
pub(crate) struct Constants {
    pub radix: Radix,
    pub prime: Vec<u64>,
    /// The words of the coordinate 1.
    pub one: Vec<u32>,
    /// The coordinates of the generator to the power `k` that are not zero: the place and the words of each.
    pub tail: Vec<(usize, Vec<u32>)>,
}

struct Digits<P> {
    constants: Constants,
    /// `-1 / p` modulo the base of the digits.
    inverse: u64,
    products: PhantomData<fn(P)>,
}

/// Adds the product of `len` digits in `words` and as many planes to `sums`.
#[inline(always)]
unsafe fn convolve<P: Products>(len: usize, sums: &mut [Plane], words: &[u32], factor: &[Plane]) {
    let wide = usize::from(P::WIDE);
    let (sums, words, factor) = (&mut sums[..2 * len - 1 + wide], &words[..len << wide], &factor[..len]);
    let digit = |i: usize| match P::WIDE {
        true => u64::from(words[2 * i]) | u64::from(words[2 * i + 1]) << 32,
        false => words[i].into(),
    };
    for place in 0..sums.len() {
        let mut sum = sums[place];
        for i in (place + 1).saturating_sub(len)..len.min(place + 1) {
            sum = P::low(sum, factor[place - i], digit(i));
        }
        if P::WIDE {
            for i in place.saturating_sub(len)..len.min(place) {
                sum = P::high(sum, factor[place - 1 - i], digit(i));
            }
        }
        sums[place] = sum;
    }
}

/// Like [`convolve`] for a short factor, in a form that is unrolled.
#[inline(always)]
unsafe fn convolve_short<P: Products, const LEN: usize>(sums: &mut [Plane], words: &[u32], factor: &[Plane]) {
    let wide = usize::from(P::WIDE);
    let (sums, words, factor) = (&mut sums[..2 * LEN - 1 + wide], &words[..LEN << wide], &factor[..LEN]);
    // The sums that the next digit adds to.
    let mut window = [Plane::ZERO; LEN];
    for i in 0..LEN {
        let digit = match P::WIDE {
            true => u64::from(words[2 * i]) | u64::from(words[2 * i + 1]) << 32,
            false => words[i].into(),
        };
        sums[i] = P::low(window[0], factor[0], digit).zip(sums[i], u64::wrapping_add);
        for j in 1..LEN {
            window[j - 1] = P::high(P::low(window[j], factor[j], digit), factor[j - 1], digit);
        }
        window[LEN - 1] = P::high(Plane::ZERO, factor[LEN - 1], digit);
    }
    for j in 0..LEN - 1 + wide {
        sums[LEN + j] = sums[LEN + j].zip(window[j], u64::wrapping_add);
    }
}

impl<P: Products> Digits<P> {
    fn new(constants: Constants) -> Self {
        // Each of Newton's steps doubles the bits that are right.
        let p = constants.prime[0];
        let inverse = (0..5).fold(p, |x, _| x.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(x))));
        let inverse = inverse.wrapping_neg() & ((1 << constants.radix.bits) - 1);
        Self { constants, inverse, products: PhantomData }
    }

    /// The planes that one coordinate has in a cell.
    #[inline(always)]
    fn span(&self) -> usize {
        2 * self.constants.radix.limbs - 1 + usize::from(P::WIDE)
    }

    #[inline(always)]
    fn planes(&self) -> usize {
        (2 * self.constants.radix.degree - 1) * self.span()
    }

    /// Sets `value` to `sums / R` modulo `p`, and empties `sums`.
    #[inline(always)]
    unsafe fn montgomery(&self, sums: &mut [Plane], scratch: &mut Vec<Plane>, value: &mut [Plane]) {
        let Radix { limbs, bits, steps, .. } = self.constants.radix;
        let (prime, mask) = (&self.constants.prime[..limbs], (1 << bits) - 1);
        scratch.resize(steps + limbs + 1, Plane::ZERO);
        for (place, plane) in scratch.iter_mut().enumerate() {
            *plane = sums.get_mut(place).map_or(Plane::ZERO, std::mem::take);
        }
        for step in 0..steps {
            let rest = &mut scratch[step..=step + limbs];
            let multiple = P::low(Plane::ZERO, rest[0].map(|x| x & mask), self.inverse).map(|x| x & mask);
            for limb in 0..limbs {
                rest[limb] = P::low(rest[limb], multiple, prime[limb]);
                rest[limb + 1] = P::high(rest[limb + 1], multiple, prime[limb]);
            }
            rest[1] = rest[1].zip(rest[0], |above, x| above + (x >> bits));
        }
        // What is left is below `2p`. It takes the place of its difference with `p` where that is negative.
        let (rest, mut borrow) = (&mut scratch[steps..], Plane::ZERO);
        for limb in 0..limbs {
            rest[limb + 1] = rest[limb + 1].zip(rest[limb], |above, x| above + (x >> bits));
            rest[limb] = rest[limb].map(|x| x & mask);
            let difference = rest[limb].zip(borrow, |x, borrow| x.wrapping_sub(prime[limb] + borrow));
            borrow = difference.map(|x| x >> 63);
            value[limb] = difference.map(|x| x & mask);
        }
        let is_negative =
            rest[limbs].zip(borrow, |top, borrow| (top.wrapping_sub(borrow) >> 63).wrapping_neg());
        for limb in 0..limbs {
            let change = value[limb].zip(rest[limb], |a, b| a ^ b).zip(is_negative, |a, b| a & b);
            value[limb] = value[limb].zip(change, |a, b| a ^ b);
        }
    }

    #[inline(always)]
    unsafe fn reduce(&self, sums: &mut Sums, column: usize, value: &mut [Plane]) {
        let Radix { degree, limbs, .. } = self.constants.radix;
        let span = self.span();
        sums.counts[column] = 0;
        let cell = &mut sums.cells[column * self.planes()..][..self.planes()];
        for top in (0..2 * degree - 1).rev() {
            // The lowest coordinate is written last, so it can hold the high ones on their way.
            let coordinate = &mut value[if top < degree { top * limbs } else { 0 }..][..limbs];
            self.montgomery(&mut cell[top * span..][..span], &mut sums.scratch, coordinate);
            if top >= degree {
                for (place, words) in &self.constants.tail {
                    convolve::<P>(limbs, &mut cell[(top - degree + place) * span..], words, coordinate);
                }
            }
        }
    }

    /// The cell of a column, with room for one more product. `kernel` is this one.
    #[inline(always)]
    fn cell<'s>(&self, kernel: &dyn PlaneKernel, sums: &'s mut Sums, column: usize) -> &'s mut [Plane] {
        #[cold]
        fn fold(kernel: &dyn PlaneKernel, sums: &mut Sums, column: usize, digits: usize) {
            let mut value = vec![Plane::ZERO; digits];
            kernel.settle(sums, column, &mut value);
            kernel.add_value(sums, column, &value);
        }
        let Radix { degree, limbs, capacity, .. } = self.constants.radix;
        if sums.counts[column] == capacity {
            fold(kernel, sums, column, degree * limbs);
        }
        sums.counts[column] += 1;
        &mut sums.cells[column * self.planes()..]
    }

    #[inline(always)]
    unsafe fn add_unit(&self, kernel: &dyn PlaneKernel, sums: &mut Sums, column: usize, value: &[Plane]) {
        let Radix { degree, limbs, .. } = self.constants.radix;
        let cell = self.cell(kernel, sums, column);
        for place in 0..degree {
            convolve::<P>(
                limbs,
                &mut cell[place * self.span()..],
                &self.constants.one,
                &value[place * limbs..],
            );
        }
    }

    #[inline(always)]
    unsafe fn add_short<const LEN: usize>(&self, kernel: &dyn PlaneKernel, sums: &mut Sums, row: Row) {
        let mut factor = [Plane::ZERO; LEN];
        factor.copy_from_slice(row.factor);
        for (&column, words) in row.columns.iter().zip(row.words.chunks_exact(LEN << usize::from(P::WIDE))) {
            convolve_short::<P, LEN>(self.cell(kernel, sums, column as usize), words, &factor);
        }
    }

    #[inline(always)]
    unsafe fn add(&self, kernel: &dyn PlaneKernel, sums: &mut Sums, row: Row) {
        let Radix { degree, limbs, .. } = self.constants.radix;
        // The digits of a prime field, or the coordinates of one digit each, make a single convolution.
        let is_single = degree == 1 || self.span() == 1;
        match if is_single { degree * limbs } else { 0 } {
            2 => return self.add_short::<2>(kernel, sums, row),
            3 => return self.add_short::<3>(kernel, sums, row),
            4 => return self.add_short::<4>(kernel, sums, row),
            5 => return self.add_short::<5>(kernel, sums, row),
            8 => return self.add_short::<8>(kernel, sums, row),
            10 => return self.add_short::<10>(kernel, sums, row),
            _ => {}
        }
        let width = limbs << usize::from(P::WIDE);
        for (&column, words) in row.columns.iter().zip(row.words.chunks_exact(degree * width)) {
            let cell = self.cell(kernel, sums, column as usize);
            if is_single {
                convolve::<P>(degree * limbs, cell, words, row.factor);
                continue;
            }
            for i in 0..degree {
                for j in 0..degree {
                    let sums = &mut cell[(i + j) * self.span()..];
                    convolve::<P>(limbs, sums, &words[i * width..], &row.factor[j * limbs..]);
                }
            }
        }
    }

    #[inline(always)]
    fn subtract_from_prime(&self, value: &mut [Plane]) {
        let Radix { limbs, bits, .. } = self.constants.radix;
        for coordinate in value.chunks_exact_mut(limbs) {
            let any = coordinate.iter().fold(Plane::ZERO, |any, &plane| any.zip(plane, |a, b| a | b));
            let mask = any.map(|any| if any == 0 { 0 } else { (1 << bits) - 1 });
            let mut borrow = Plane::ZERO;
            for (plane, &digit) in coordinate.iter_mut().zip(&self.constants.prime) {
                let difference = plane.zip(borrow, |x, borrow| digit.wrapping_sub(x + borrow));
                borrow = difference.map(|x| x >> 63);
                *plane = difference.zip(mask, |x, mask| x & mask);
            }
        }
    }
}

/// The arguments of [`PlaneKernel::add_row`].
#[derive(Clone, Copy)]
struct Row<'a> {
    columns: &'a [u32],
    words: &'a [u32],
    factor: &'a [Plane],
}

/// Compiles the kernel for one way to multiply.
macro_rules! compile {
    ($products:ty $(, $features:literal)?) => {
        impl Digits<$products> {
            $(#[target_feature(enable = $features)])?
            unsafe fn compiled_add(&self, sums: &mut Sums, row: Row) {
                self.add(self, sums, row);
            }

            $(#[target_feature(enable = $features)])?
            unsafe fn compiled_add_unit(&self, sums: &mut Sums, column: usize, value: &[Plane]) {
                self.add_unit(self, sums, column, value);
            }

            $(#[target_feature(enable = $features)])?
            unsafe fn compiled_reduce(&self, sums: &mut Sums, column: usize, value: &mut [Plane]) {
                self.reduce(sums, column, value);
            }

            $(#[target_feature(enable = $features)])?
            unsafe fn compiled_negate(&self, value: &mut [Plane]) {
                self.subtract_from_prime(value);
            }
        }

        impl PlaneKernel for Digits<$products> {
            fn cell_planes(&self) -> usize {
                self.planes()
            }

            fn add_row(&self, sums: &mut Sums, columns: &[u32], words: &[u32], factor: &[Plane]) {
                // SAFETY: `kernel` makes this type only for an `Isa` that has its instructions.
                unsafe { self.compiled_add(sums, Row { columns, words, factor }) }
            }

            fn add_value(&self, sums: &mut Sums, column: usize, value: &[Plane]) {
                // SAFETY: as above.
                unsafe { self.compiled_add_unit(sums, column, value) }
            }

            fn settle(&self, sums: &mut Sums, column: usize, value: &mut [Plane]) {
                // SAFETY: as above.
                unsafe { self.compiled_reduce(sums, column, value) }
            }

            fn negate(&self, value: &mut [Plane]) {
                // SAFETY: as above.
                unsafe { self.compiled_negate(value) }
            }
        }
    };
}

compile!(Narrow<Portable>);
#[cfg(target_arch = "aarch64")]
compile!(Narrow<super::neon::Neon>, "neon");

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    pub(super) use super::super::x86::{Avx2, Avx512};
    use super::{Digits, Narrow, Plane, PlaneKernel, Products, Row, Sums};

    /// The 52-bit multiply-add. A plane is one register.
    pub(super) struct Ifma;

    impl Products for Ifma {
        const WIDE: bool = true;

        #[inline(always)]
        unsafe fn low(sum: Plane, plane: Plane, digit: u64) -> Plane {
            let [sum, plane] = transmute::<[Plane; 2], [__m512i; 2]>([sum, plane]);
            transmute::<__m512i, Plane>(_mm512_madd52lo_epu64(sum, plane, _mm512_set1_epi64(digit as i64)))
        }

        #[inline(always)]
        unsafe fn high(sum: Plane, plane: Plane, digit: u64) -> Plane {
            let [sum, plane] = transmute::<[Plane; 2], [__m512i; 2]>([sum, plane]);
            transmute::<__m512i, Plane>(_mm512_madd52hi_epu64(sum, plane, _mm512_set1_epi64(digit as i64)))
        }
    }

    compile!(Narrow<Avx2>, "avx2");
    compile!(Narrow<Avx512<false>>, "avx512f,avx512bw,avx512dq,avx512vl");
    compile!(Ifma, "avx512f,avx512bw,avx512dq,avx512vl,avx512ifma");
}

/// The kernel for the instruction set of the radix.
pub(crate) fn kernel(constants: Constants) -> Box<dyn PlaneKernel> {
    match constants.radix.isa.0 {
        #[cfg(target_arch = "x86_64")]
        Level::Ifma if constants.radix.is_wide() => Box::new(Digits::<x86::Ifma>::new(constants)),
        #[cfg(target_arch = "x86_64")]
        Level::Ifma | Level::Avx512 => Box::new(Digits::<Narrow<x86::Avx512<false>>>::new(constants)),
        #[cfg(target_arch = "x86_64")]
        Level::Avx2 => Box::new(Digits::<Narrow<x86::Avx2>>::new(constants)),
        #[cfg(target_arch = "aarch64")]
        Level::Neon => Box::new(Digits::<Narrow<super::neon::Neon>>::new(constants)),
        Level::Portable => Box::new(Digits::<Narrow<Portable>>::new(constants)),
    }
}
