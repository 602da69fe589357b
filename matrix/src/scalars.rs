//! What elimination by single rows asks of its coefficients.

use crate::{PrimeField, Residues, Spacing};

/// A ring whose elements are added up in unreduced sums: a prime field, or a [`Bundle`](crate::Bundle) of them.
pub trait RowScalars: Copy + Send + Sync {
    /// An element. The default is zero.
    type Value: Copy + Default + PartialEq + Send + Sync;
    /// A sum of products. The default is zero.
    type Sum: Copy + Default + Send;
    /// The element 1.
    const ONE: Self::Value;
    /// Marking an entry costs about as much as searching so many sums.
    const COLUMNS_PER_MARK: usize;

    /// How the elements lie in a [`Residues`].
    fn spacing(self) -> Spacing;
    /// Element `index` of a list.
    fn get(values: &Residues, index: usize) -> Self::Value;
    /// The list of some elements, each multiplied by `scale`.
    fn scaled(self, values: impl ExactSizeIterator<Item = Self::Value>, scale: Self::Value) -> Residues;
    /// The negative.
    fn neg(self, value: Self::Value) -> Self::Value;
    /// The product.
    fn mul(self, a: Self::Value, b: Self::Value) -> Self::Value;
    /// The inverse of an element that is not zero, unless it divides zero.
    fn inverse(self, value: Self::Value) -> Option<Self::Value>;
    /// The element that a sum stands for.
    fn reduce(self, sum: Self::Sum) -> Self::Value;
    /// Whether none of some sums has been touched, or all have come to zero again.
    fn are_blank(sums: &[Self::Sum]) -> bool;
    /// Runs a loop over elements, compiled for the instructions that their arithmetic uses.
    #[inline(always)]
    fn vectorized<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }
    /// Adds `factor` times the elements of `words` to the sums of `columns`, and tells `mark` of each column.
    fn spread(
        self,
        sums: &mut [Self::Sum],
        factor: Self::Value,
        columns: &[u32],
        words: &[u32],
        mark: impl FnMut(usize),
    );
}

/// Sums are reduced for wide primes, and below `p 2^32` for narrow ones from 2^16 on.
impl RowScalars for PrimeField {
    type Value = u64;
    type Sum = u64;
    const ONE: u64 = 1;
    const COLUMNS_PER_MARK: usize = 2;

    #[inline]
    fn spacing(self) -> Spacing {
        self.into()
    }

    #[inline]
    fn get(values: &Residues, index: usize) -> u64 {
        values.get(index)
    }

    fn scaled(self, values: impl ExactSizeIterator<Item = u64>, scale: u64) -> Residues {
        Residues::collect(self, values.map(|value| self.mul(value, scale)))
    }

    #[inline]
    fn neg(self, value: u64) -> u64 {
        PrimeField::neg(self, value)
    }

    #[inline]
    fn mul(self, a: u64, b: u64) -> u64 {
        PrimeField::mul(self, a, b)
    }

    fn inverse(self, value: u64) -> Option<u64> {
        Some(self.inv(value))
    }

    #[inline]
    fn reduce(self, sum: u64) -> u64 {
        PrimeField::reduce(self, sum)
    }

    #[inline(always)]
    fn are_blank(sums: &[u64]) -> bool {
        sums.iter().fold(0, |any, sum| any | sum) == 0
    }

    #[inline(always)]
    fn spread(self, sums: &mut [u64], factor: u64, columns: &[u32], words: &[u32], mark: impl FnMut(usize)) {
        let narrow = words.iter().map(|&word| word.into());
        if self.is_wide() {
            let values = words.chunks_exact(2).map(|pair| u64::from(pair[0]) | u64::from(pair[1]) << 32);
            combine(sums, columns, values, mark, |sum, value| self.mul_add(factor, value, sum));
        } else if self.p() < 1 << 16 {
            // A row meets fewer than 2^32 others, so its sums cannot overflow.
            combine(sums, columns, narrow, mark, |sum, value| sum + factor * value);
        } else {
            let fold = |sum: u64| sum.min(sum.wrapping_sub(self.p() << 32));
            combine(sums, columns, narrow, mark, |sum, value| fold(sum + factor * value));
        }
    }
}

#[inline(always)]
fn combine(
    sums: &mut [u64],
    columns: &[u32],
    values: impl Iterator<Item = u64>,
    mut mark: impl FnMut(usize),
    add: impl Fn(u64, u64) -> u64,
) {
    for (&column, value) in columns.iter().zip(values) {
        sums[column as usize] = add(sums[column as usize], value);
        mark(column as usize);
    }
}
