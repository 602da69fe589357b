//! Divisibility and quotients of packed monomials, on all fields of a word at once.
//!
//! A subtraction from fields whose top bits are set borrows from no neighbour, and leaves the top bit set
//! exactly where the difference is not negative.

use super::Layout;

impl Layout {
    /// Whether the operations here apply to a graded order, up to the given degree.
    pub fn holds_degree(&self, degree: u64) -> bool {
        self.bits < 64 && degree >> (self.bits - 1) == 0
    }

    /// Whether `a` divides `b`.
    #[inline]
    pub fn divides(&self, a: &[u64], b: &[u64]) -> bool {
        a.iter().zip(b).zip(&self.guard).all(|((a, b), guard)| ((b | guard) - a) & guard == *guard)
    }

    /// Writes `a` over its greatest common divisor with `b`, but with 0 for its degree.
    #[inline]
    pub fn colon_without_degree(&self, a: &[u64], b: &[u64], colon: &mut [u64]) {
        for (word, ((a, b), guard)) in colon.iter_mut().zip(a.iter().zip(b).zip(&self.guard)) {
            let difference = (a | guard) - b;
            let kept = difference & guard;
            *word = difference & (kept - (kept >> (self.bits - 1)));
        }
        colon[0] &= u64::MAX.unbounded_shr(self.bits);
    }

    /// The quotient of any two monomials, whose exponents may be negative. Such quotients
    /// [compare](Layout::compare) as monomials do.
    pub fn ratio<'a>(&'a self, a: &'a [u64], b: &'a [u64]) -> impl Iterator<Item = u64> + 'a {
        a.iter().zip(b).zip(&self.guard).map(|((a, b), guard)| (a | guard) - b)
    }
}
