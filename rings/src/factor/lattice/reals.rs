//! Floating-point numbers of a chosen precision: doubles, and wider ones for when those do not suffice.

use dashu_base::BitTest;
use dashu_int::IBig;

/// Rounded arithmetic.
pub(super) trait Reals: Copy {
    /// A number. The default is zero.
    type Value: Clone + Default;

    /// About the memory of a number.
    fn bytes(self) -> usize;
    /// A normal double or zero, exactly.
    fn of(self, x: f64) -> Self::Value;
    /// One of the two doubles next to `x`, and `x` itself if that is one.
    fn double(self, x: &Self::Value) -> f64;
    fn add(self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn sub(self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn mul(self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    /// `a / b`, which means nothing if `b` is zero.
    fn div(self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    /// The dot product of two vectors of one length.
    fn dot(self, a: &[Self::Value], b: &[Self::Value]) -> Self::Value;
    /// Whether these integers lie below a quarter of the bound up to which operations on integers are exact.
    fn are_small(self, integers: &[Self::Value]) -> bool;

    /// Takes `factor * source` from `target`, as far as the shorter vector goes.
    fn subtract(self, target: &mut [Self::Value], factor: &Self::Value, source: &[Self::Value]) {
        target.iter_mut().zip(source).for_each(|(y, x)| *y = self.sub(y, &self.mul(factor, x)));
    }
}

/// Arithmetic in which each operation has a relative error of at most some `u`, and a dot product rounds no term more
/// often than it has terms.
pub(super) trait Bounded: Reals {
    /// `a u`.
    fn roundoff(self, a: &Self::Value) -> Self::Value;
    /// The dot product of two rows of the lattice.
    fn dot_of_rows(self, a: &[f64], b: &[f64]) -> Self::Value;
}

#[derive(Clone, Copy)]
pub(super) struct Doubles;

impl Reals for Doubles {
    type Value = f64;

    fn bytes(self) -> usize {
        size_of::<f64>()
    }

    fn of(self, x: f64) -> f64 {
        x
    }

    fn double(self, x: &f64) -> f64 {
        *x
    }

    fn add(self, a: &f64, b: &f64) -> f64 {
        a + b
    }

    fn sub(self, a: &f64, b: &f64) -> f64 {
        a - b
    }

    fn mul(self, a: &f64, b: &f64) -> f64 {
        a * b
    }

    fn div(self, a: &f64, b: &f64) -> f64 {
        a / b
    }

    fn dot(self, a: &[f64], b: &[f64]) -> f64 {
        const LANES: usize = 8;
        let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
        let mut sums = [0.0; LANES];
        for (a, b) in a.iter().zip(b) {
            (0..LANES).for_each(|lane| sums[lane] += a[lane] * b[lane]);
        }
        sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
    }

    fn are_small(self, integers: &[f64]) -> bool {
        integers.iter().fold(true, |fits, x| fits & (x.abs() < (1u64 << 51) as f64))
    }
}

impl Bounded for Doubles {
    fn roundoff(self, a: &f64) -> f64 {
        a * (f64::EPSILON / 2.0)
    }

    fn dot_of_rows(self, a: &[f64], b: &[f64]) -> f64 {
        self.dot(a, b)
    }
}

/// `mantissa 2^exponent`.
#[derive(Clone, Default)]
pub(super) struct Float {
    mantissa: IBig,
    exponent: isize,
}

impl Float {
    fn product(&self, other: &Self) -> Self {
        Self { mantissa: &self.mantissa * &other.mantissa, exponent: self.exponent + other.exponent }
    }

    fn sum(self, other: Self) -> Self {
        if self.mantissa.is_zero() || other.mantissa.is_zero() {
            return if self.mantissa.is_zero() { other } else { self };
        }
        let (low, high) = if self.exponent <= other.exponent { (self, other) } else { (other, self) };
        Self { mantissa: (high.mantissa << high.exponent.abs_diff(low.exponent)) + low.mantissa, ..low }
    }

    /// With a relative error below `2^(1 - bits)`.
    fn cut(self, bits: usize) -> Self {
        let excess = self.mantissa.bit_len().saturating_sub(bits);
        Self { mantissa: self.mantissa >> excess, exponent: self.exponent + excess as isize }
    }
}

/// Numbers of so many bits, at least as many as a double has. Each result is formed exactly, and then cut.
#[derive(Clone, Copy)]
pub(super) struct Wide(pub usize);

impl Wide {
    /// The precisions that are tried after doubles, each twice the one before. The first fits two words.
    pub fn rising() -> impl Iterator<Item = Self> {
        std::iter::successors(Some(120usize), |bits| bits.checked_mul(2)).map(Self)
    }

    fn rounded(self, x: Float) -> Float {
        x.cut(self.0 + 2)
    }
}

impl Reals for Wide {
    type Value = Float;

    fn bytes(self) -> usize {
        size_of::<Float>() + self.0 / 4
    }

    fn of(self, x: f64) -> Float {
        if !x.is_normal() {
            return Float::default();
        }
        let exponent = (x.abs().to_bits() >> 52) as isize - 1075;
        let size = (x.to_bits() % (1 << 52) + (1 << 52)) as i64;
        Float { mantissa: if x < 0.0 { -size } else { size }.into(), exponent }
    }

    fn double(self, x: &Float) -> f64 {
        let Float { mantissa, exponent } = x.clone().cut(f64::MANTISSA_DIGITS as usize);
        let power = f64::from_bits(((exponent.clamp(-1022, 1023) + 1023) as u64) << 52);
        i64::try_from(mantissa).unwrap_or(0) as f64 * power
    }

    fn add(self, a: &Float, b: &Float) -> Float {
        self.rounded(a.clone().sum(b.clone()))
    }

    fn sub(self, a: &Float, b: &Float) -> Float {
        self.rounded(a.clone().sum(Float { mantissa: -&b.mantissa, ..*b }))
    }

    fn mul(self, a: &Float, b: &Float) -> Float {
        self.rounded(a.product(b))
    }

    fn div(self, a: &Float, b: &Float) -> Float {
        if a.mantissa.is_zero() || b.mantissa.is_zero() {
            return Float::default();
        }
        let shift = (self.0 + 4 + b.mantissa.bit_len()).saturating_sub(a.mantissa.bit_len());
        let mantissa = (&a.mantissa << shift) / &b.mantissa;
        self.rounded(Float { mantissa, exponent: a.exponent - b.exponent - shift as isize })
    }

    fn dot(self, a: &[Float], b: &[Float]) -> Float {
        self.rounded(a.iter().zip(b).fold(Float::default(), |sum, (a, b)| sum.sum(a.product(b))))
    }

    fn are_small(self, integers: &[Float]) -> bool {
        let is_small = |x: &Float| x.mantissa.bit_len() as isize + x.exponent < self.0 as isize - 2;
        integers.iter().all(|x| x.mantissa.is_zero() || is_small(x))
    }
}

impl Bounded for Wide {
    fn roundoff(self, a: &Float) -> Float {
        Float { mantissa: a.mantissa.clone(), exponent: a.exponent - self.0 as isize }
    }

    fn dot_of_rows(self, a: &[f64], b: &[f64]) -> Float {
        /// The products of entries below `2^51` whose sum fits.
        const TERMS: usize = 1 << 24;
        let product = |(a, b): (&f64, &f64)| i128::from(*a as i64) * i128::from(*b as i64);
        let part = |(a, b): (&[f64], &[f64])| IBig::from(a.iter().zip(b).map(product).sum::<i128>());
        self.rounded(Float { mantissa: a.chunks(TERMS).zip(b.chunks(TERMS)).map(part).sum(), exponent: 0 })
    }
}
