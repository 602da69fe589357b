//! Finding the divisors of a monomial among many.

mod lists;
mod thresholds;

use super::{Layout, MANY_VARIABLES, Monomial, Power};
pub use lists::Lists;
pub use thresholds::{BLOCK, Thresholds};

/// How an index is kept.
pub enum Index {
    /// In sets of bits, whose size is the monomials times the variables.
    Thresholds(Thresholds),
    /// In a list for each variable.
    Lists(Lists),
}

/// The index of a list of monomials.
pub struct Divisors(pub Index);

/// A monomial whose divisors are sought, in the form that the index reads.
#[derive(Default)]
pub struct Query {
    sets: Vec<u32>,
    monomial: Monomial,
}

impl Divisors {
    /// Indexes the monomials; searches report them in this order.
    pub fn new<'a>(monomials: impl ExactSizeIterator<Item = &'a [Power]> + Clone) -> Self {
        let mut last_powers = monomials.clone().filter_map(<[Power]>::last);
        if last_powers.all(|power| (power.variable as usize) < MANY_VARIABLES) {
            return Self(Index::Thresholds(Thresholds::new(monomials)));
        }
        let mut lists = Lists::default();
        monomials.for_each(|monomial| lists.push(monomial));
        Self(Index::Lists(lists))
    }

    /// Prepares the search for the divisors of a monomial.
    #[inline]
    pub fn prepare(&self, query: &mut Query, monomial: &[Power]) {
        match &self.0 {
            Index::Thresholds(index) => index.prepare(&mut query.sets, |v| super::exponent(monomial, v)),
            Index::Lists(_) => query.monomial = monomial.into(),
        }
    }

    /// The same for a packed monomial.
    #[inline]
    pub fn prepare_packed(&self, query: &mut Query, layout: &Layout, packed: &[u64]) {
        match &self.0 {
            Index::Thresholds(index) => index.prepare_packed(&mut query.sets, layout, packed),
            Index::Lists(_) => query.monomial = layout.unpack(packed),
        }
    }

    /// The same for the least common multiple of two packed monomials.
    #[inline]
    pub fn prepare_lcm(&self, query: &mut Query, layout: &Layout, a: &[u64], b: &[u64]) {
        match &self.0 {
            Index::Thresholds(index) => match layout.greater_fields(a, b) {
                Some(lcm) => index.prepare_packed(&mut query.sets, layout, &lcm),
                None => index.prepare(&mut query.sets, |v| layout.exponent(a, v).max(layout.exponent(b, v))),
            },
            Index::Lists(_) => query.monomial = super::lcm(&layout.unpack(a), &layout.unpack(b)),
        }
    }

    /// The first position from `start` on that holds a divisor and that `accept` takes.
    #[inline]
    pub fn search(&self, query: &Query, start: usize, accept: impl FnMut(usize) -> bool) -> Option<usize> {
        match &self.0 {
            Index::Thresholds(index) => index.search(&query.sets, start, accept),
            Index::Lists(index) => index.search(&query.monomial, start, accept),
        }
    }

    /// The position of the first divisor of `monomial`.
    pub fn first(&self, query: &mut Query, monomial: &[Power]) -> Option<usize> {
        self.prepare(query, monomial);
        self.search(query, 0, |_| true)
    }
}

#[cfg(test)]
mod tests {
    use escalier_matrix::Random;

    use super::*;
    use crate::Field;
    use crate::monomial::{power, quotient};

    #[test]
    fn the_index_finds_what_trial_division_finds() {
        let mut random = Random::new(8);
        for (variables, scale) in [(3, 1), (5, 1000), (40, 1), (37, 300), (300, 1)] {
            let mut draw = |most: u64| -> Monomial {
                let exponent = |_| {
                    if random.below(variables) < most { scale * random.below(2 * most) as u32 } else { 0 }
                };
                (0..variables as usize).map(exponent).enumerate().flat_map(|(v, e)| power(v, e)).collect()
            };
            let list: Vec<Monomial> = (0..700).map(|_| draw(3)).collect();
            let (index, mut query) = (Divisors::new(list.iter().map(|m| &m[..])), Query::default());
            for start in (0..700).step_by(7) {
                let monomial = draw(6);
                index.prepare(&mut query, &monomial);
                let expected: Vec<usize> =
                    (start..700).filter(|&i| quotient(&monomial, &list[i]).is_some()).collect();
                let mut found = Vec::new();
                index.search(&query, start, |position| (found.push(position), false).1);
                found.sort_unstable();
                assert_eq!(found, expected);
                let ring =
                    crate::Ring::new(variables as usize, Field::plain(None), Default::default()).unwrap();
                let (layout, mut packed) = (
                    Layout::fitting(ring.variables, &ring.order, [&monomial[..]].into_iter()).unwrap(),
                    Vec::new(),
                );
                layout.push(&monomial, &mut packed);
                index.prepare_packed(&mut query, &layout, &packed);
                assert_eq!(index.search(&query, start, |_| true).as_ref(), expected.first());
            }
        }
    }
}
