//! Products by number-theoretic transforms.
//!
//! Coefficients are taken as integers. They are multiplied modulo enough fixed primes with roots of
//! unity to determine the integer product, which Garner's method then brings back to the field.

use std::ops::Range;

use escalier_matrix::{Arithmetic, Pointwise, PrimeField};

/// The logarithm of the longest transform.
const MOST_LOG: u32 = 24;
pub(super) const SHORTEST: usize = 2 * Pointwise::TWIDDLES;

/// A prime with a root of unity of order `2^MOST_LOG`.
struct FourierPrime {
    p: u64,
    root: u64,
}

// Either list is enough for the longest transform modulo a prime of 64 bits.
const PRIMES_OF_50_BITS: [FourierPrime; 4] = [
    FourierPrime { p: 1125899437080577, root: 333047468223681 },
    FourierPrime { p: 1125899302862849, root: 584691308212614 },
    FourierPrime { p: 1125899286085633, root: 621182173434224 },
    FourierPrime { p: 1125899185422337, root: 586991918047558 },
];
const PRIMES_OF_31_BITS: [FourierPrime; 6] = [
    FourierPrime { p: 2130706433, root: 1791270792 },
    FourierPrime { p: 2113929217, root: 1722264568 },
    FourierPrime { p: 2013265921, root: 803698133 },
    FourierPrime { p: 1811939329, root: 270419129 },
    FourierPrime { p: 1711276033, root: 996777632 },
    FourierPrime { p: 1224736769, root: 1098543633 },
];

/// The primes whose product exceeds every sum of `len` products of residues.
fn primes(arithmetic: Arithmetic, len: usize) -> &'static [FourierPrime] {
    let list: &[FourierPrime] =
        if arithmetic.isa.lifting_bits() >= 50 { &PRIMES_OF_50_BITS } else { &PRIMES_OF_31_BITS };
    let bits = 2 * (arithmetic.field.p().ilog2() + 1) + len.ilog2();
    &list[..bits.div_ceil(list[0].p.ilog2()) as usize]
}

/// The twiddle factors of every pass: the powers of a root of unity, in bit-reversed order.
pub(super) struct Twiddles {
    powers: Vec<u64>,
    /// The periods that are too short for the kernel, each repeated.
    tiles: Vec<[u64; Pointwise::TWIDDLES]>,
}

impl Twiddles {
    /// `root` has the order `len`.
    pub fn new(arithmetic: Arithmetic, root: u64, len: usize) -> Self {
        let mut roots = vec![root];
        while roots.len() < len.ilog2() as usize - 1 {
            roots.push(arithmetic.field.pow(roots[roots.len() - 1], 2));
        }
        let mut powers = vec![0; len / 2];
        powers[0] = 1;
        for (level, &root) in roots.iter().rev().enumerate() {
            let (known, new) = powers.split_at_mut(1 << level);
            arithmetic.add_scaled(new, root, known);
        }
        let tile = |pass: u32| std::array::from_fn(|index| powers[index % (1usize << pass)]);
        Self { tiles: (0..Pointwise::TWIDDLES.ilog2()).map(tile).collect(), powers }
    }

    pub fn of_pass(&self, pass: u32) -> &[u64] {
        match self.tiles.get(pass as usize) {
            Some(tile) => tile,
            None => &self.powers[..1 << pass],
        }
    }
}

/// The transform modulo one prime.
pub(super) struct Plane {
    pub pointwise: Pointwise,
    forward: Twiddles,
    backward: Twiddles,
}

impl Plane {
    /// `root` has the order `len`.
    pub fn new(arithmetic: Arithmetic, root: u64, len: usize) -> Self {
        Self {
            pointwise: Pointwise::new(arithmetic),
            forward: Twiddles::new(arithmetic, root, len),
            backward: Twiddles::new(arithmetic, arithmetic.field.inv(root), len),
        }
    }

    /// Replaces coefficients by the values at the roots of unity. `spare` is as long.
    pub fn transform(&self, values: &mut Vec<u64>, spare: &mut Vec<u64>) {
        for pass in 0..values.len().ilog2() {
            self.pointwise.spread(spare, values, self.forward.of_pass(pass));
            std::mem::swap(values, spare);
        }
    }

    /// Replaces one transform by the coefficients of its product with another, and returns the factor that they lack.
    pub fn multiply(&self, values: &mut Vec<u64>, other: &[u64], spare: &mut Vec<u64>) -> u64 {
        self.pointwise.multiply(values, other);
        for pass in (0..values.len().ilog2()).rev() {
            self.pointwise.gather(spare, values, self.backward.of_pass(pass));
            std::mem::swap(values, spare);
        }
        let field = self.pointwise.field();
        field.neg((field.p() - 1) / values.len() as u64)
    }
}

/// A polynomial as its values at the roots of unity, prime after prime.
#[derive(Clone)]
pub(crate) struct Spectrum(pub(super) Vec<Vec<u64>>);

/// Products modulo `x^len - 1`, for one power of two `len`.
pub(crate) trait Transform {
    type Value;

    /// `a` modulo `x^len - 1`, with all `len` coefficients.
    fn wrap(&self, a: &[Self::Value]) -> Vec<Self::Value>;

    fn transform(&self, a: &[Self::Value]) -> Spectrum;

    /// The coefficients of the given degrees, all below `len`, in the product of two polynomials.
    fn product(&self, a: Spectrum, b: &Spectrum, degrees: Range<usize>) -> Vec<Self::Value>;
}

/// The transform for a word-size prime.
pub(crate) struct Fourier {
    arithmetic: Arithmetic,
    len: usize,
    planes: Vec<Plane>,
    /// For each prime, the inverse of the product of those before it.
    garner: Vec<u64>,
}

/// The product of the primes of `planes`.
fn radix(field: PrimeField, planes: &[Plane]) -> u64 {
    planes.iter().fold(1, |product, plane| field.mul(product, plane.pointwise.field().p()))
}

impl Fourier {
    /// The greatest length.
    pub const LONGEST: usize = 1 << MOST_LOG;

    /// What a product of the given length costs, in the terms of a dot product that take as long.
    pub fn cost(arithmetic: Arithmetic, len: usize) -> usize {
        /// For each prime, element and pass; measured on AVX2 and on IFMA.
        const VECTOR_TERMS: usize = 6;
        /// The same where the field is too large for dot products to be vectorised.
        const SCALAR_TERMS: usize = 2;
        if len > Self::LONGEST {
            return usize::MAX;
        }
        let len = len.next_power_of_two().max(SHORTEST);
        let vectorised = arithmetic.field.p().ilog2() < arithmetic.isa.lifting_bits();
        let terms = if vectorised { VECTOR_TERMS } else { SCALAR_TERMS };
        terms * primes(arithmetic, len).len() * len * len.ilog2() as usize
    }

    /// The shortest transform of at least `len` elements, which may not pass [`Fourier::LONGEST`].
    pub fn new(arithmetic: Arithmetic, len: usize) -> Self {
        let len = len.next_power_of_two().max(SHORTEST);
        let (mut planes, mut garner) = (Vec::new(), Vec::new());
        for prime in primes(arithmetic, len) {
            let own = Arithmetic::new(prime.p, arithmetic.isa);
            let root = own.field.pow(prime.root, (Self::LONGEST / len) as u64);
            garner.push(own.field.inv(radix(own.field, &planes)));
            planes.push(Plane::new(own, root, len));
        }
        Self { arithmetic, len, planes, garner }
    }
}

impl Transform for Fourier {
    type Value = u64;

    fn wrap(&self, a: &[u64]) -> Vec<u64> {
        let mut wrapped = vec![0; self.len];
        for piece in a.chunks(self.len) {
            self.arithmetic.add_scaled(&mut wrapped, 1, piece);
        }
        wrapped
    }

    fn transform(&self, a: &[u64]) -> Spectrum {
        let wrapped = self.wrap(a);
        let mut spare = vec![0; self.len];
        let mut spectrum = Vec::new();
        for plane in &self.planes {
            let field = plane.pointwise.field();
            let mut values = wrapped.clone();
            if self.arithmetic.field.p() > field.p() {
                values.iter_mut().take(a.len()).for_each(|value| *value = field.reduce(*value));
            }
            plane.transform(&mut values, &mut spare);
            spectrum.push(values);
        }
        Spectrum(spectrum)
    }

    fn product(&self, a: Spectrum, b: &Spectrum, degrees: Range<usize>) -> Vec<u64> {
        let mut spare = vec![0; self.len];
        let mut digits: Vec<Vec<u64>> = Vec::new();
        let mut product = vec![0; degrees.len()];
        for (index, (mut values, other)) in a.0.into_iter().zip(&b.0).enumerate() {
            let (plane, garner) = (&self.planes[index], &self.garner[index]);
            let (pointwise, field) = (plane.pointwise, plane.pointwise.field());
            let inverse_len = plane.multiply(&mut values, other, &mut spare);
            let mut digit =
                pointwise.arithmetic.scaled(field.mul(*garner, inverse_len), &values[degrees.clone()]);
            for (place, lower) in digits.iter().enumerate() {
                let factor = field.mul(*garner, radix(field, &self.planes[..place]));
                pointwise.arithmetic.add_scaled(&mut digit, field.neg(factor), lower);
            }
            self.arithmetic.add_scaled(
                &mut product,
                radix(self.arithmetic.field, &self.planes[..index]),
                &digit,
            );
            digits.push(digit);
        }
        product
    }
}
