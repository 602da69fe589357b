//! Steps of F4 as the words of a checkpoint file. `docs/formats.md` has the format.

use escalier_base::{MatrixStatistics, Strategy};
use escalier_matrix::{FiniteField, Residues};
use escalier_rings::monomial::{Layout, Monomial, Monomials, Power, Table};

use super::store::{BasisElement, Size, Store};

/// A panel with its coefficients.
pub(super) struct SavedPanel {
    /// Increasing monomials, by their numbers in the step.
    pub support: Vec<u32>,
    pub values: Residues,
}

/// What a step added to the store, in a form that does not depend on how monomials are packed.
pub(super) struct SavedStep {
    /// After the step, no pair and no input of its degree or less is left.
    pub statistics: MatrixStatistics,
    pub monomials: Monomials,
    pub panels: Vec<SavedPanel>,
    /// The number of each lead, and the tail on one of the step's panels.
    pub elements: Vec<(u32, BasisElement)>,
}

/// Appends the length of a list, and its items two to a word, the first in the low half.
fn push_list(words: &mut Vec<u64>, list: &[u32]) {
    words.push(list.len() as u64);
    words.extend(
        list.chunks(2).map(|two| two.iter().rev().fold(0, |word, &half| word << 32 | u64::from(half))),
    );
}

fn take_list(words: &mut &[u64]) -> Option<Vec<u32>> {
    let len = usize::try_from(*words.split_off_first()?).ok()?;
    let halves =
        words.split_off(..len.div_ceil(2))?.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]);
    Some(halves.take(len).collect())
}

/// Appends the step that has brought `store` from the size `before` to its present one.
pub(super) fn write_step(
    words: &mut Vec<u64>,
    step: &MatrixStatistics,
    store: &Store,
    values: &[Residues],
    before: Size,
) {
    let sizes = [step.pairs, step.rows, step.columns, step.entries, step.rank, step.sparse.into()];
    words.push(step.degree);
    words.extend(sizes.map(|size| size as u64));
    let width = store.layout.words;
    let mut table = Table::new(width);
    words.push((store.panels.len() - before.panels) as u64);
    for (panel, values) in store.panels.iter().zip(values).skip(before.panels) {
        let support: Vec<u32> = panel.support.chunks_exact(width).map(|packed| table.add(packed)).collect();
        push_list(words, &support);
        push_list(words, values.as_words());
    }
    let mut elements = Vec::new();
    for (element, number) in store.elements.iter().zip(0..).skip(before.elements) {
        let lead = table.add(store.packed_lead(number));
        elements.extend([lead, element.panel - before.panels as u32, element.offset, element.len]);
    }
    push_list(words, &elements);
    let mut monomials = Vec::new();
    for packed in table.into_words().chunks_exact(width) {
        let monomial = store.layout.unpack(packed);
        monomials.push(monomial.len() as u32);
        monomials.extend(monomial.iter().flat_map(|power| [power.variable, power.exponent]));
    }
    push_list(words, &monomials);
}

fn read_monomials(mut list: &[u32], variables: usize) -> Option<Monomials> {
    let mut monomials = Monomials::default();
    while let Some(&len) = list.split_off_first() {
        let (powers, _) = list.split_off(..2 * len as usize)?.as_chunks();
        let monomial: Monomial =
            powers.iter().map(|&[variable, exponent]| Power { variable, exponent }).collect();
        let is_valid = monomial.is_sorted_by(|a, b| a.variable < b.variable)
            && monomial.iter().all(|power| (power.variable as usize) < variables && power.exponent > 0);
        if !is_valid {
            return None;
        }
        monomials.push(&monomial);
    }
    Some(monomials)
}

impl SavedStep {
    /// Takes a step off the front of `words`, unless they describe none.
    pub fn read(words: &mut &[u64], field: FiniteField, variables: usize) -> Option<Self> {
        let (&[degree, pairs, rows, columns, entries, rank, sparse, panel_count], rest) =
            words.split_first_chunk()?;
        *words = rest;
        let mut statistics = MatrixStatistics::empty(degree, Strategy::Pairs);
        statistics.pairs = pairs as usize;
        statistics.rows = rows as usize;
        statistics.columns = columns as usize;
        statistics.entries = entries as usize;
        statistics.rank = rank as usize;
        statistics.sparse = sparse != 0;
        let mut panels = Vec::new();
        for _ in 0..panel_count {
            let support = take_list(words)?;
            panels.push(SavedPanel { support, values: field.residues_of(take_list(words)?)? });
        }
        let element = |&[lead, panel, offset, len]: &[u32; 4]| (lead, BasisElement { panel, offset, len });
        let elements = take_list(words)?.as_chunks().0.iter().map(element).collect();
        let monomials = read_monomials(&take_list(words)?, variables)?;
        Some(Self { statistics, monomials, panels, elements })
    }

    /// Whether every number is in range and every polynomial sorted. `packed` holds the monomials, and a
    /// coefficient has so many digits.
    pub fn is_sound(&self, layout: &Layout, packed: &[u64], digits: usize) -> bool {
        let monomial = |number: u32| packed.chunks_exact(layout.words).nth(number as usize);
        let is_below = |&a: &u32, &b: &u32| {
            monomial(a).zip(monomial(b)).is_some_and(|(a, b)| layout.compare(a, b).is_lt())
        };
        let is_sorted = |panel: &SavedPanel| {
            panel.support.iter().all(|&number| monomial(number).is_some())
                && panel.support.is_sorted_by(is_below)
        };
        let lies_on_its_panel = |(lead, element): &(u32, BasisElement)| {
            let Some(panel) = self.panels.get(element.panel as usize) else { return false };
            let Some(tail) = panel.support.get(..element.len as usize) else { return false };
            element.offset as usize + tail.len() <= panel.values.len() / digits
                && monomial(*lead).is_some()
                && tail.last().is_none_or(|greatest| is_below(greatest, lead))
        };
        self.panels.iter().all(is_sorted) && self.elements.iter().all(lies_on_its_panel)
    }
}
