//! Products modulo a prime below 2^50 in doubles, in steps that vectorise.
//!
//! They are fast only where they are inlined into a function that has the fused multiply-add.

/// A double from this to twice as much has the unit 1, so its low bits are those of an integer.
pub(super) const TWO_52: f64 = (1u64 << 52) as f64;
/// Adding this rounds a double of size below 2^51 to an integer.
pub(super) const ROUNDER: f64 = 1.5 * TWO_52;

/// The double of an integer below 2^52.
#[inline(always)]
pub(super) fn to_float(x: u64) -> f64 {
    f64::from_bits(x | TWO_52.to_bits()) - TWO_52
}

#[derive(Clone, Copy)]
pub(super) struct Modulus {
    p: f64,
    inverse: f64,
}

impl Modulus {
    pub fn new(p: u64) -> Self {
        Self { p: p as f64, inverse: 1.0 / p as f64 }
    }

    /// `x` less the nearest multiple of `p`, as far as doubles tell. The quotient is below 2^51.
    #[inline(always)]
    fn rest(self, x: f64) -> f64 {
        let quotient = x.mul_add(self.inverse, ROUNDER) - ROUNDER;
        quotient.mul_add(-self.p, x)
    }

    /// An integer of size below `p` that is congruent to `x * y`, for `x` below 2^50 and `y` below `p`.
    ///
    /// The rounded product and the inverse are each off by at most 2^-53 of their size, so the quotient is off
    /// by at most 3/4. Both terms of the sum are integers below 2^52, and so exact.
    #[inline(always)]
    pub fn times(self, x: f64, y: f64) -> f64 {
        let product = x * y;
        self.rest(product) + x.mul_add(y, -product)
    }

    /// The residue of an integer of size at most 2^52, for `p` above 2^31.
    #[inline(always)]
    pub fn residue(self, x: f64) -> u64 {
        let rest = self.rest(x);
        let rest = if rest < 0.0 { rest + self.p } else { rest };
        (rest + TWO_52).to_bits() - TWO_52.to_bits()
    }
}
