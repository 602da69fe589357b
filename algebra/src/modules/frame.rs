//! Schreyer's frame: the leading terms of a free resolution, which follow from those of the basis alone.
//!
//! A term of the resolution is a monomial times a generator. Its *total monomial* is that monomial times the total
//! monomial of the generator's own leading term, down to the ring. Terms are compared by their total monomials, and
//! then by the indices of their generators.

use std::ops::Range;

use escalier_base::{Context, Result};
use escalier_rings::monomial::{self, Monomial, Power};
use escalier_rings::{Ring, Weights};

/// A generator of one free module, by the leading term of its image.
pub(super) struct Generator {
    /// The generator of the level before that the leading term is a multiple of.
    pub parent: u32,
    pub total: Monomial,
    pub degree: u64,
}

/// The generators of one free module, sorted by their parents.
pub(super) struct Level {
    pub generators: Vec<Generator>,
    /// For each generator of the level before, the indices of its children.
    pub children: Vec<Range<usize>>,
}

/// The minimal generators of the ideal of `earlier` divided by `lead`.
pub(super) fn colon_generators<'a>(
    earlier: impl Iterator<Item = &'a [Power]>,
    lead: &[Power],
) -> Vec<Monomial> {
    let colons: Vec<Monomial> = earlier.map(|other| monomial::colon(other, lead)).collect();
    let minimal = monomial::minimal(&colons.iter().map(|colon| &colon[..]).collect::<Vec<_>>());
    minimal.into_iter().map(|index| colons[index].clone()).collect()
}

/// The indices of monomials by increasing degree, and decreasing within a degree. That tends to keep a frame small.
pub(super) fn sequence(ring: &Ring, weights: &Weights, monomials: &[&[Power]]) -> Result<Vec<u32>> {
    let mut sequence = ring.decreasing(monomials.iter().copied())?;
    sequence.sort_by_key(|&index| weights.degree(monomials[index as usize]));
    Ok(sequence)
}

impl Level {
    /// The first level, from the leads of a basis in their [`sequence`].
    pub fn of_leads(weights: &Weights, leads: &[&[Power]]) -> Self {
        let generator =
            |&lead: &&[Power]| Generator { parent: 0, total: lead.into(), degree: weights.degree(lead) };
        Self {
            generators: leads.iter().map(generator).collect(),
            children: std::iter::once(0..leads.len()).collect(),
        }
    }

    /// The next level up to a degree: one generator for each critical pair that Schreyer's theorem needs.
    pub fn next(&self, cx: Context, ring: &Ring, weights: &Weights, most_degree: u64) -> Result<Self> {
        let children_of = |index: usize| {
            let Generator { parent, total, .. } = &self.generators[index];
            let siblings = &self.generators[self.children[*parent as usize].start..index];
            let cofactors = colon_generators(siblings.iter().map(|sibling| &sibling.total[..]), total);
            let mut children = Vec::new();
            for place in sequence(ring, weights, &cofactors.iter().map(|m| &m[..]).collect::<Vec<_>>())? {
                let total = monomial::product(total, &cofactors[place as usize])?;
                children.push(Generator { parent: index as u32, degree: weights.degree(&total), total });
            }
            children.retain(|child| child.degree <= most_degree);
            Ok(children)
        };
        let count = self.generators.len();
        let found: Vec<Result<_>> = cx.workers().for_work(1000 * count).map(0..count, children_of)?;
        let mut next = Self { generators: Vec::new(), children: Vec::new() };
        for children in found {
            let start = next.generators.len();
            next.generators.extend(children?);
            next.children.push(start..next.generators.len());
        }
        cx.reserve(next.generators.len().saturating_mul(ring.variables * size_of::<Generator>() / 4))?;
        Ok(next)
    }

    /// The first generator whose leading term divides the multiple of `parent` with this total monomial.
    pub fn divisor(&self, parent: u32, total: &[Power]) -> Option<usize> {
        self.children[parent as usize]
            .clone()
            .find(|&child| monomial::divides(&self.generators[child].total, total))
    }
}
