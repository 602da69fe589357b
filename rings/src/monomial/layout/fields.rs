//! Divisibility and quotients of packed monomials, on all fields of a word at once.
//!
//! A subtraction from fields whose top bits are set borrows from no neighbour, and leaves the top bit set
//! exactly where the difference is not negative.

use smallvec::SmallVec;

use super::Layout;

impl Layout {
    /// Whether the operations here apply to a graded order, up to the given degree.
    pub fn holds_degree(&self, degree: u64) -> bool {
        self.bits < 64 && degree >> (self.bits - 1) == 0
    }

    /// The place of the first divisor of `monomial` among some that are packed one after the other.
    #[inline]
    pub fn first_divisor(&self, list: &[u64], monomial: &[u64]) -> Option<usize> {
        /// With a length that is known, the loop over words unrolls and takes no branch.
        #[inline(always)]
        fn among(list: &[u64], monomial: &[u64], guard: &[u64], words: usize) -> Option<usize> {
            let (monomial, guard) = (&monomial[..words], &guard[..words]);
            let borrows = |divisor: &[u64], word: usize| {
                !((monomial[word] | guard[word]) - divisor[word]) & guard[word]
            };
            list.chunks_exact(words)
                .position(|divisor| (0..words).fold(0, |any, word| any | borrows(divisor, word)) == 0)
        }
        match self.words {
            1 => among(list, monomial, &self.guard, 1),
            2 => among(list, monomial, &self.guard, 2),
            words => among(list, monomial, &self.guard, words),
        }
    }

    /// Writes `a` over its greatest common divisor with `b`, but with 0 for its degree.
    #[inline]
    pub fn colon_without_degree(&self, a: &[u64], b: &[u64], colon: &mut [u64]) {
        for (word, ((a, b), guard)) in colon.iter_mut().zip(a.iter().zip(b).zip(&self.guard)) {
            *word = self.excess(*a, *b, *guard);
        }
        colon[0] &= u64::MAX.unbounded_shr(self.bits);
    }

    /// Sets all bits of the field of a variable, which is packed without its degree.
    pub fn mark_field(&self, variable: &[u64], marks: &mut [u64]) {
        marks.iter_mut().zip(variable).for_each(|(marks, word)| *marks |= word * self.mask());
    }

    /// The greater of each two fields, which has the exponents of the least common multiple but not its degrees.
    #[inline]
    pub fn greater_fields(&self, a: &[u64], b: &[u64]) -> Option<SmallVec<[u64; 16]>> {
        let words = a.iter().zip(b).zip(&self.guard);
        (self.bits < 64).then(|| words.map(|((&a, &b), &guard)| b + self.excess(a, b, guard)).collect())
    }

    /// By how much each field of the word `a` exceeds that of `b`, or 0.
    #[inline]
    fn excess(&self, a: u64, b: u64, guard: u64) -> u64 {
        let difference = (a | guard) - b;
        let kept = difference & guard;
        difference & (kept - (kept >> (self.bits - 1)))
    }

    /// The quotient of any two monomials, whose exponents may be negative. Such quotients
    /// [compare](Layout::compare) as monomials do.
    pub fn ratio<'a>(&'a self, a: &'a [u64], b: &'a [u64]) -> impl Iterator<Item = u64> + 'a {
        a.iter().zip(b).zip(&self.guard).map(|((a, b), guard)| (a | guard) - b)
    }
}
