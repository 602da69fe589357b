//! An index of monomials by their variables, for rings in which a monomial has few of many.
//!
//! Its size and the cost of a search follow the variables that occur, and monomials can come and go.

use ahash::AHashMap;

use crate::monomial::{self, Monomials, Power};

/// The positions of the monomials in which one variable occurs, increasing.
#[derive(Default)]
struct Occurrences {
    all: Vec<u32>,
    /// Those that a search finds under this variable. Each monomial is filed under one.
    filed: Vec<u32>,
}

/// Monomials, filed under their variables.
#[derive(Default)]
pub struct Lists {
    monomials: Monomials,
    variables: AHashMap<u32, Occurrences>,
    /// The positions of the monomial 1.
    constants: Vec<u32>,
}

fn remove(list: &mut Vec<u32>, position: u32) {
    if let Ok(place) = list.binary_search(&position) {
        list.remove(place);
    }
}

impl Lists {
    /// Adds a monomial after the others. It is filed under its rarest variable, which keeps searches short.
    pub fn push(&mut self, monomial: &[Power]) {
        let position = self.monomials.push(monomial);
        let count = |power: &&Power| self.variables.get(&power.variable).map_or(0, |lists| lists.all.len());
        match monomial.iter().min_by_key(count) {
            Some(rarest) => self.variables.entry(rarest.variable).or_default().filed.push(position),
            None => self.constants.push(position),
        }
        for power in monomial {
            self.variables.entry(power.variable).or_default().all.push(position);
        }
    }

    /// Takes a monomial out. The others keep their positions.
    pub fn remove(&mut self, position: usize) {
        let position = position as u32;
        remove(&mut self.constants, position);
        for power in self.monomials.get(position) {
            let lists = self.variables.entry(power.variable).or_default();
            remove(&mut lists.all, position);
            remove(&mut lists.filed, position);
        }
    }

    /// The positions of the monomials in which one of `variables` occurs, increasing.
    pub fn having_any(&self, mut variables: Vec<u32>) -> Vec<usize> {
        variables.sort_unstable();
        variables.dedup();
        let lists = variables.iter().filter_map(|variable| self.variables.get(variable));
        let mut positions: Vec<usize> = lists.flat_map(|lists| &lists.all).map(|&at| at as usize).collect();
        positions.sort_unstable();
        positions.dedup();
        positions
    }

    /// The first position from `start` on that holds a divisor of `monomial` and that `accept` takes.
    pub fn search(
        &self,
        monomial: &[Power],
        start: usize,
        mut accept: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        let filed = monomial.iter().filter_map(|power| Some(&self.variables.get(&power.variable)?.filed));
        let mut first = None;
        for list in filed.chain([&self.constants]) {
            let from_start = &list[list.partition_point(|&position| (position as usize) < start)..];
            let mut earlier = from_start.iter().take_while(|&&at| first.is_none_or(|first| at < first));
            let fits =
                |&&at: &&u32| monomial::divides(self.monomials.get(at), monomial) && accept(at as usize);
            first = earlier.find(fits).copied().or(first);
        }
        first.map(|position| position as usize)
    }
}
