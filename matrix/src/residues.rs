//! A vector of residues in the form that the kernels read.

use crate::Field;

/// Residues of one field: a 32-bit word each below 2^31, and two (low first) from there on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Residues {
    words: Vec<u32>,
    wide: bool,
}

impl Residues {
    /// `len` zeros.
    pub fn zeros(field: Field, len: usize) -> Self {
        Self { words: vec![0; len << usize::from(field.is_wide())], wide: field.is_wide() }
    }

    /// An empty vector with room for `capacity` residues.
    pub fn with_capacity(field: Field, capacity: usize) -> Self {
        Self { words: Vec::with_capacity(capacity << usize::from(field.is_wide())), wide: field.is_wide() }
    }

    /// The given residues, each below the modulus.
    pub fn collect(field: Field, values: impl IntoIterator<Item = u64>) -> Self {
        let values = values.into_iter();
        if !field.is_wide() {
            return Self { words: values.map(|value| value as u32).collect(), wide: false };
        }
        let mut result = Self::with_capacity(field, values.size_hint().0);
        values.for_each(|value| result.push(value));
        result
    }

    /// The residues that [`Residues::as_words`] gave, unless the words are none of this field.
    pub fn from_words(field: Field, words: Vec<u32>) -> Option<Self> {
        let is_whole = !field.is_wide() || words.len().is_multiple_of(2);
        let residues = Self { words, wide: field.is_wide() };
        (is_whole && residues.iter().all(|value| value < field.p())).then_some(residues)
    }

    /// The words of all residues.
    pub fn as_words(&self) -> &[u32] {
        &self.words
    }

    /// The number of residues.
    #[inline]
    pub fn len(&self) -> usize {
        self.words.len() >> usize::from(self.wide)
    }

    /// Whether there is no residue.
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// The residue at `index`.
    #[inline]
    pub fn get(&self, index: usize) -> u64 {
        if self.wide {
            u64::from(self.words[2 * index]) | u64::from(self.words[2 * index + 1]) << 32
        } else {
            self.words[index].into()
        }
    }

    /// Replaces the residue at `index`.
    #[inline]
    pub fn set(&mut self, index: usize, value: u64) {
        if self.wide {
            self.words[2 * index..][..2].copy_from_slice(&[value as u32, (value >> 32) as u32]);
        } else {
            self.words[index] = value as u32;
        }
    }

    /// Appends a residue.
    #[inline]
    pub fn push(&mut self, value: u64) {
        if self.wide {
            self.words.extend_from_slice(&[value as u32, (value >> 32) as u32]);
        } else {
            self.words.push(value as u32);
        }
    }

    /// The residues at `indices`.
    pub fn select(&self, indices: &[u32]) -> Self {
        Self {
            words: indices.iter().flat_map(|&index| self.words(index as usize, 1)).copied().collect(),
            wide: self.wide,
        }
    }

    /// The residues in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = u64> + ExactSizeIterator + '_ {
        (0..self.len()).map(|index| self.get(index))
    }

    /// Appends the residues of `range` to `values`.
    pub fn append_to(&self, range: std::ops::Range<usize>, values: &mut Vec<u64>) {
        let words = self.words(range.start, range.len());
        if self.wide {
            values.extend(
                words.as_chunks().0.iter().map(|&[low, high]| u64::from(low) | u64::from(high) << 32),
            );
        } else {
            values.extend(words.iter().map(|&word| u64::from(word)));
        }
    }

    /// The words of `len` residues from `start` on.
    #[inline]
    pub(crate) fn words(&self, start: usize, len: usize) -> &[u32] {
        let shift = usize::from(self.wide);
        &self.words[start << shift..(start + len) << shift]
    }
}
