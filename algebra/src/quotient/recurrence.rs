//! A linear recurrence that several vector sequences share, found a term at a time.
//!
//! This is the iterative order basis of Beckermann and Labahn. A candidate is a polynomial in the
//! delay with vector coefficients, and a bound on its degree. Each new value that some candidates
//! miss is mended by the one of least degree, which is then delayed. Beside the real components
//! there is one for each sequence that is 1 at its start, to absorb the initial values.

use escalier_base::{Context, Result};
use escalier_matrix::Arithmetic;

struct Candidate {
    degree: usize,
    coefficients: Vec<u64>,
}

pub(super) struct Recurrence {
    arithmetic: Arithmetic,
    /// The real components of a term.
    width: usize,
    /// The dimension of the space that the sequences come from.
    dimension: usize,
    candidates: Vec<Candidate>,
    /// For each sequence its terms, the latest first, at the end of a buffer.
    histories: Vec<Vec<u64>>,
    terms: usize,
}

impl Recurrence {
    pub fn new(arithmetic: Arithmetic, width: usize, sequences: usize, dimension: usize) -> Self {
        let unit = |index: usize| Candidate {
            degree: usize::from(index >= width),
            coefficients: (0..=index).map(|i| u64::from(i == index)).collect(),
        };
        let histories = vec![vec![0; (2 * dimension + 1) * (width + sequences)]; sequences];
        Self {
            arithmetic,
            width,
            dimension,
            candidates: (0..width + sequences).map(unit).collect(),
            histories,
            terms: 0,
        }
    }

    /// Where term `index` starts in a history.
    fn start(&self, index: usize) -> usize {
        (2 * self.dimension - index) * self.candidates.len()
    }

    /// Takes the next term of each sequence.
    pub fn push(&mut self, terms: impl Iterator<Item = impl Iterator<Item = u64>>) {
        let arithmetic = self.arithmetic;
        let field = self.arithmetic.field;
        let start = self.start(self.terms);
        let stride = self.candidates.len();
        for (sequence, (history, term)) in self.histories.iter_mut().zip(terms).enumerate() {
            history[start..].iter_mut().zip(term).for_each(|(slot, value)| *slot = value);
            history[start + self.width + sequence] = u64::from(self.terms == 0);
            self.candidates.sort_by_key(|candidate| candidate.degree);
            let misses: Vec<u64> = self
                .candidates
                .iter()
                .map(|candidate| arithmetic.dot(&candidate.coefficients, &history[start..]))
                .collect();
            let Some(least) = misses.iter().position(|&miss| miss != 0) else { continue };
            let (lower, higher) = self.candidates.split_at_mut(least + 1);
            let scale = field.neg(field.inv(misses[least]));
            let pivot = &mut lower[least];
            for (candidate, &miss) in higher.iter_mut().zip(&misses[least + 1..]) {
                candidate.coefficients.resize(candidate.coefficients.len().max(pivot.coefficients.len()), 0);
                arithmetic.add_scaled(
                    &mut candidate.coefficients,
                    field.mul(miss, scale),
                    &pivot.coefficients,
                );
            }
            pivot.coefficients.splice(0..0, std::iter::repeat_n(0, stride));
            pivot.degree += 1;
        }
        self.candidates.sort_by_key(|candidate| candidate.degree);
        self.terms += 1;
    }

    /// Whether the candidates of least degree have held for so long that chance cannot explain it.
    fn is_confirmed(&self) -> bool {
        self.candidates[self.width].degree
            > self.candidates[self.width - 1].degree + self.arithmetic.field.draws_for_64_bits()
    }

    /// Whether more terms would bring nothing.
    pub fn is_settled(&self) -> bool {
        self.is_confirmed() || self.terms == 2 * self.dimension
    }

    /// The components of the first sequence, continued to `len` terms, which is at most twice the
    /// dimension. `None` unless the recurrence accounts for the whole space.
    pub fn extend(mut self, cx: Context, len: usize) -> Result<Option<Vec<Vec<u64>>>> {
        let arithmetic = self.arithmetic;
        let field = self.arithmetic.field;
        let found = &self.candidates[..self.width];
        if !self.is_confirmed()
            || found.iter().map(|candidate| candidate.degree).sum::<usize>() != self.dimension
        {
            return Ok(None);
        }
        // Row `j` becomes the rule for component `j` of the latest term.
        let longest =
            found.iter().map(|candidate| candidate.coefficients.len()).max().unwrap_or(0).max(self.width);
        let padded = |candidate: &Candidate| {
            candidate.coefficients.iter().copied().chain(std::iter::repeat(0)).take(longest).collect()
        };
        let mut rules: Vec<Vec<u64>> = found.iter().map(padded).collect();
        for component in 0..self.width {
            let Some(row) = (component..self.width).find(|&row| rules[row][component] != 0) else {
                return Ok(None);
            };
            rules.swap(component, row);
            let pivot =
                arithmetic.scaled(field.neg(field.inv(rules[component][component])), &rules[component]);
            rules.iter_mut().for_each(|rule| {
                let factor = rule[component];
                arithmetic.add_scaled(rule, factor, &pivot);
            });
            rules[component] = pivot;
        }
        let mut history = self.histories.swap_remove(0);
        for start in (self.terms..len).map(|index| self.start(index)) {
            cx.check()?;
            let term: Vec<u64> = rules.iter().map(|rule| arithmetic.dot(rule, &history[start..])).collect();
            history[start..][..self.width].copy_from_slice(&term);
        }
        Ok(Some(
            (0..self.width)
                .map(|component| (0..len).map(|index| history[self.start(index) + component]).collect())
                .collect(),
        ))
    }
}
