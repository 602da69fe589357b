//! A vector of residues in the form that the kernels read.

use crate::PrimeField;

/// How the elements of a field lie in a [`Residues`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spacing {
    /// The residues that an element takes, which is one modulo a word-size prime.
    pub digits: usize,
    /// Whether each takes two words.
    pub is_wide: bool,
}

impl From<PrimeField> for Spacing {
    #[inline]
    fn from(field: PrimeField) -> Self {
        Self { digits: 1, is_wide: field.is_wide() }
    }
}

/// Residues of one field: a 32-bit word each below 2^31, and two (low first) from there on. Over a
/// [packed field](crate::Packed) they are the digits of its elements.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Residues {
    words: Vec<u32>,
    wide: bool,
}

impl Residues {
    /// The residues of `len` zeros.
    pub fn zeros(spacing: impl Into<Spacing>, len: usize) -> Self {
        let Spacing { digits, is_wide } = spacing.into();
        Self { words: vec![0; (len * digits) << usize::from(is_wide)], wide: is_wide }
    }

    /// Residues of one word each.
    pub(crate) fn narrow(words: Vec<u32>) -> Self {
        Self { words, wide: false }
    }

    /// An empty vector with room for `capacity` residues.
    pub fn with_capacity(spacing: impl Into<Spacing>, capacity: usize) -> Self {
        let wide = spacing.into().is_wide;
        Self { words: Vec::with_capacity(capacity << usize::from(wide)), wide }
    }

    /// The given residues, each below the modulus.
    pub fn collect(spacing: impl Into<Spacing>, values: impl IntoIterator<Item = u64>) -> Self {
        let values = values.into_iter();
        let mut result = Self::with_capacity(spacing, values.size_hint().0);
        result.extend(values);
        result
    }

    /// The residues that [`Residues::as_words`] gave, if the words are whole elements with no digit above `largest`.
    pub(crate) fn from_words(spacing: Spacing, largest: u64, words: Vec<u32>) -> Option<Self> {
        let is_whole = words.len().is_multiple_of(spacing.digits << usize::from(spacing.is_wide));
        let residues = Self { words, wide: spacing.is_wide };
        (is_whole && residues.iter().all(|digit| digit <= largest)).then_some(residues)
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

    /// Replaces `len` residues from `index` on by those of `source` from `start` on.
    #[inline(always)]
    pub(crate) fn copy(&mut self, index: usize, source: &Self, start: usize, len: usize) {
        if self.wide {
            self.words[2 * index..][..2 * len].copy_from_slice(&source.words[2 * start..][..2 * len]);
        } else {
            self.words[index..][..len].copy_from_slice(&source.words[start..][..len]);
        }
    }

    /// Appends `len` residues of `source` from `start` on.
    #[inline(always)]
    pub fn append(&mut self, source: &Self, start: usize, len: usize) {
        if self.wide {
            self.words.extend_from_slice(&source.words[2 * start..][..2 * len]);
        } else {
            self.words.extend_from_slice(&source.words[start..][..len]);
        }
    }

    /// The residues, each in a word of its own.
    pub fn to_vec(&self) -> Vec<u64> {
        let mut values = Vec::new();
        self.append_to(0..self.len(), &mut values);
        values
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

    /// Whether element `index` is zero, where each takes so many residues.
    #[inline]
    pub fn is_zero_at(&self, index: usize, digits: usize) -> bool {
        match digits {
            1 => self.get(index) == 0,
            _ => self.words(index * digits, digits).iter().all(|&word| word == 0),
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

impl Extend<u64> for Residues {
    fn extend<I: IntoIterator<Item = u64>>(&mut self, values: I) {
        if self.wide {
            values.into_iter().for_each(|value| self.push(value));
        } else {
            self.words.extend(values.into_iter().map(|value| value as u32));
        }
    }
}
