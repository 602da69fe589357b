//! Scalar arithmetic modulo any integer from 2 to 2^64 - 1.

/// The integers modulo `p`. Elements are `u64` values below `p`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrimeField {
    p: u64,
    /// The Möller-Granlund reciprocal of `p << shift`.
    reciprocal: u64,
    shift: u32,
}

impl PrimeField {
    /// The ring modulo `p`, which must be at least 2. Only inverses need it to be prime.
    pub fn new(p: u64) -> Self {
        assert!(p >= 2, "a modulus is at least 2");
        let shift = p.leading_zeros();
        Self { p, reciprocal: (u128::MAX / u128::from(p << shift)) as u64, shift }
    }

    /// The modulus.
    #[inline]
    pub fn p(self) -> u64 {
        self.p
    }

    /// Whether a residue is stored in two 32-bit words.
    #[inline]
    pub fn is_wide(self) -> bool {
        self.p >= 1 << 31
    }

    /// `x` modulo `p`, for `x < p * 2^64`.
    #[inline]
    fn reduce_product(self, x: u128) -> u64 {
        let (x, divisor) = (x << self.shift, self.p << self.shift);
        let estimate = (u128::from(self.reciprocal) * (x >> 64)).wrapping_add(x);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = (x as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let rest = if rest > estimate as u64 { rest.wrapping_add(divisor) } else { rest };
        (if rest >= divisor { rest - divisor } else { rest }) >> self.shift
    }

    /// `x` modulo `p`.
    #[inline]
    pub fn reduce(self, x: u64) -> u64 {
        self.reduce_product(x.into())
    }

    /// `x` modulo `p`.
    #[inline]
    pub fn reduce_wide(self, x: u128) -> u64 {
        let high = (x >> 64) as u64;
        self.push_word(if high < self.p { high } else { self.reduce(high) }, x as u64)
    }

    /// `residue * 2^64 + word` modulo `p`.
    #[inline]
    pub fn push_word(self, residue: u64, word: u64) -> u64 {
        self.reduce_product(u128::from(residue) << 64 | u128::from(word))
    }

    /// `a + b`.
    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        self.sub(a, self.p - b)
    }

    /// `a - b`.
    #[inline]
    pub fn sub(self, a: u64, b: u64) -> u64 {
        let (difference, borrow) = a.overflowing_sub(b);
        difference.wrapping_add(if borrow { self.p } else { 0 })
    }

    /// `-a`.
    #[inline]
    pub fn neg(self, a: u64) -> u64 {
        self.sub(0, a)
    }

    /// `a * b`. One of the two may be any `u64`.
    #[inline]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        self.reduce_product(u128::from(a) * u128::from(b))
    }

    /// `a * b + c`.
    #[inline]
    pub fn mul_add(self, a: u64, b: u64, c: u64) -> u64 {
        self.reduce_product(u128::from(a) * u128::from(b) + u128::from(c))
    }

    /// `base` to the power `exponent`.
    pub fn pow(self, mut base: u64, mut exponent: u64) -> u64 {
        let mut result = 1;
        while exponent > 0 {
            if exponent & 1 == 1 {
                result = self.mul(result, base);
            }
            base = self.mul(base, base);
            exponent >>= 1;
        }
        result
    }

    /// The inverse of `a`, which must not be zero.
    pub fn inv(self, a: u64) -> u64 {
        debug_assert!(a != 0 && a < self.p);
        // Euclid's cofactors alternate in sign, so only their sizes are kept.
        let (mut r0, mut r1, mut t0, mut t1, mut negative) = (self.p, a, 0u64, 1u64, false);
        while r1 > 1 {
            (r0, r1, t0, t1) = (r1, r0 % r1, t1, t0 + r0 / r1 * t1);
            negative = !negative;
        }
        if negative { self.p - t1 } else { t1 }
    }

    /// How many uniformly random residues hold at least 64 bits.
    pub fn draws_for_64_bits(self) -> usize {
        (64.0 / (self.p as f64).log2()).ceil().max(2.0) as usize
    }
}

/// Whether `n` is prime. The Miller-Rabin bases used decide every 64-bit number.
pub fn is_prime(n: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if n < 2 || BASES.iter().any(|&base| n.is_multiple_of(base)) {
        return BASES.contains(&n);
    }
    let (ring, twos) = (PrimeField::new(n), (n - 1).trailing_zeros());
    BASES.iter().all(|&base| {
        let start = ring.pow(base, (n - 1) >> twos);
        let squares = std::iter::successors(Some(start), |&x| Some(ring.mul(x, x)));
        start == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn operations_agree_with_128_bit_remainders() {
        let mut random = Random::new(1);
        for p in [2, 3, 65521, (1 << 31) - 1, 4294967311, (1 << 61) - 1, u64::MAX - 58] {
            let (field, wide) = (PrimeField::new(p), u128::from(p));
            let values: Vec<u64> = (0..40).map(|_| random.below(p)).chain([0, 1, p - 1, p / 2]).collect();
            for &a in &values {
                for &b in &values {
                    let (x, y) = (u128::from(a), u128::from(b));
                    assert_eq!(u128::from(field.mul(a, b)), x * y % wide);
                    assert_eq!(u128::from(field.add(a, b)), (x + y) % wide);
                    assert_eq!(u128::from(field.sub(a, b)), (x + wide - y) % wide);
                    assert_eq!(u128::from(field.reduce_wide(!(x * y))), !(x * y) % wide);
                }
                assert!(a == 0 || field.mul(a, field.inv(a)) == 1);
            }
        }
    }

    #[test]
    fn primality_agrees_with_trial_division_and_rejects_pseudoprimes() {
        for n in 0..3000 {
            assert_eq!(is_prime(n), n > 1 && (2..n).all(|d| n % d != 0), "{n}");
        }
        assert!(is_prime(u64::MAX - 58));
        assert!(!is_prime(3215031751) && !is_prime(3825123056546413051));
    }
}
