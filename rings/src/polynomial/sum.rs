//! A polynomial that is being added up.

use std::collections::hash_map::Entry;

use ahash::AHashMap;

use crate::monomial::{Monomial, Power};
use crate::{Arith, Element, Scalars, Sparse};

/// Terms that are not zero, in no particular order. Adding one takes constant time.
#[derive(Clone, Debug, Default)]
pub struct Sum(AHashMap<Monomial, Element>);

impl From<Sparse> for Sum {
    fn from(f: Sparse) -> Self {
        Self(f.0.into_iter().collect())
    }
}

impl Sum {
    /// The terms.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, &Element)> {
        self.0.iter()
    }

    /// The terms.
    pub fn into_terms(self) -> Vec<(Monomial, Element)> {
        self.0.into_iter().collect()
    }

    /// The polynomial.
    pub fn into_sparse(self) -> Sparse {
        Sparse::distinct(self.into_terms())
    }

    /// The value, if no variable occurs.
    pub fn as_constant(&self) -> Option<Element> {
        self.0.keys().all(|m| m.is_empty()).then(|| self.0.values().next().cloned().unwrap_or_default())
    }

    /// Whether a monomial has a term.
    pub fn has(&self, monomial: &[Power]) -> bool {
        self.0.contains_key(monomial)
    }

    /// Takes the term of a monomial out.
    pub fn remove(&mut self, monomial: &[Power]) -> Option<(Monomial, Element)> {
        self.0.remove_entry(monomial)
    }

    /// Adds a term.
    pub fn add_term(&mut self, k: Scalars, monomial: Monomial, value: Element) {
        match self.0.entry(monomial) {
            _ if value.is_zero() => {}
            Entry::Vacant(entry) => _ = entry.insert(value),
            Entry::Occupied(mut entry) => match k.add(entry.get(), &value) {
                Element::Zero => _ = entry.remove(),
                sum => _ = entry.insert(sum),
            },
        }
    }

    /// Adds a polynomial.
    pub fn add(&mut self, k: Scalars, f: Sparse) {
        f.0.into_iter().for_each(|(monomial, value)| self.add_term(k, monomial, value));
    }

    /// Adds another sum, at a cost that follows the shorter of the two.
    pub fn merge(&mut self, k: Scalars, mut other: Self) {
        if other.0.len() > self.0.len() {
            std::mem::swap(self, &mut other);
        }
        other.0.into_iter().for_each(|(monomial, value)| self.add_term(k, monomial, value));
    }
}
