//! Which elements serve as pivots, and which is preferred where several would do.

use super::pairs::Pairs;
use super::store::{Leads, Store};

/// The counted work of indexing a lead.
const LEAD_WORK: usize = 200;
/// The terms from which on a tail is long.
const LONG: u32 = 256;

/// Each term of a pivot may need a pivot in turn, so short ones keep a matrix small. Among long ones of about one
/// length the sequence stays: the oldest have the most multiples in common, which share their columns.
pub(super) fn shortest_first(store: &Store, elements: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut elements: Vec<u32> = elements.collect();
    elements.sort_by_key(|&element| match store.elements[element as usize].len {
        len @ ..LONG => len,
        len => 1 << len.ilog2(),
    });
    elements
}

/// The pivots of a step: the alive elements when it begins.
pub(super) struct Reducers(Option<Leads>);

impl Reducers {
    /// Indexes the alive elements, unless `pairs` has their index at hand.
    pub fn new(store: &Store, pairs: &Pairs) -> Self {
        Self((!pairs.is_local()).then(|| store.leads_of(shortest_first(store, pairs.alive()))))
    }

    /// Given elements, the best first.
    pub fn of(leads: Leads) -> Self {
        Self(Some(leads))
    }

    /// The elements, unless they are those that the pairs index.
    pub fn own(&self) -> Option<&Leads> {
        self.0.as_ref()
    }

    /// The counted work that this took.
    pub fn work(&self) -> usize {
        self.0.as_ref().map_or(0, |leads| LEAD_WORK * leads.elements.len())
    }

    /// The best first. `pairs` must not have changed since [`Reducers::new`].
    pub fn leads<'a>(&'a self, pairs: &'a Pairs) -> &'a Leads {
        self.0.as_ref().unwrap_or(pairs.known())
    }
}
