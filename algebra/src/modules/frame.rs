//! Schreyer's frame: the leading terms of a free resolution, which follow from those of the basis alone.
//!
//! A term of the resolution is a monomial times a generator. Its *total monomial* is that monomial times the total
//! monomial of the generator's own leading term, down to the ring. Terms are compared by their total monomials, and
//! then by the indices of their generators.

use std::cmp::Reverse;
use std::ops::Range;

use escalier_base::{Context, Result};
use escalier_rings::monomial::{self, Keys, Monomial, Power};
use escalier_rings::{Order, Polynomial, Ring, Weights};

use super::encoding::{position, total};

/// The generators whose children a thread finds at once, and the nanoseconds for each.
const PARENTS: usize = 256;
const PARENT_COST: usize = 500;

/// A generator of one free module, by the leading term of its image.
pub(super) struct Generator {
    /// The generator of the level before that the leading term is a multiple of.
    pub parent: u32,
    /// The monomial of that multiple.
    pub cofactor: Monomial,
    pub degree: u64,
}

/// The generators of one free module, sorted by their parents.
pub(super) struct Level {
    pub generators: Vec<Generator>,
    /// For each generator of the level before, the indices of its children.
    pub children: Vec<Range<usize>>,
}

/// The part of a resolution that is wanted.
#[derive(Clone, Copy)]
pub struct Extent {
    /// The highest homological index.
    pub length: usize,
    /// The highest degree.
    pub most_degree: u64,
}

/// The frame of the quotient by an ideal or a module.
pub(super) struct Frame<'a> {
    /// The ring of the basis, which may have positions.
    pub encoded: &'a Ring,
    /// The ring of the total monomials.
    pub ring: Ring,
    pub weights: &'a Weights,
    /// The element of the basis for each generator of level 1.
    pub basis: Vec<&'a Polynomial>,
    pub extent: Extent,
    /// From level 0 on.
    pub levels: Vec<Level>,
}

impl Level {
    fn new(generators: Vec<Generator>, parents: usize) -> Self {
        let start = |parent: usize| generators.partition_point(|own| (own.parent as usize) < parent);
        Self { children: (0..parents).map(|parent| start(parent)..start(parent + 1)).collect(), generators }
    }

    /// The multiple of a generator of this level, as a generator of the next.
    fn child(&self, weights: &Weights, parent: usize, cofactor: Monomial) -> Generator {
        let degree = self.generators[parent].degree.saturating_add(weights.degree(&cofactor));
        Generator { parent: parent as u32, degree, cofactor }
    }

    /// The cofactors of the critical pairs that Schreyer's theorem needs between a generator and those before it.
    fn critical_cofactors(&self, index: usize) -> Vec<Monomial> {
        let Generator { parent, cofactor, .. } = &self.generators[index];
        let siblings = &self.generators[self.children[*parent as usize].start..index];
        let colons: Vec<Monomial> =
            siblings.iter().map(|other| monomial::colon(&other.cofactor, cofactor)).collect();
        let minimal = monomial::minimal(&colons.iter().map(|colon| &colon[..]).collect::<Vec<_>>());
        minimal.into_iter().map(|index| colons[index].clone()).collect()
    }
}

/// Sorts generators by their parents, then by increasing degree, and then by decreasing leading term. That tends to
/// keep a frame small.
fn arrange<T>(keys: &Keys, items: &mut [T], generator: impl Fn(&T) -> &Generator) {
    items.sort_by_cached_key(|item| {
        let Generator { parent, cofactor, degree } = generator(item);
        // Any sequence within a degree will do, so a key that overflows is no fault.
        (*parent, *degree, Reverse(keys.of(cofactor).ok()))
    });
}

impl<'a> Frame<'a> {
    /// The frame of a reduced basis in an order that compares the `weights` first. The basis of a module is encoded with
    /// `factors`, in grevlex. The frame has one level more than the length, since that can cancel against the last.
    pub fn new(
        cx: Context,
        encoded: &'a Ring,
        weights: &'a Weights,
        factors: &[Monomial],
        basis: &'a [Polynomial],
        extent: Extent,
    ) -> Result<Self> {
        let ring = match encoded.positions {
            0 => encoded.clone(),
            positions => encoded.with_variables(encoded.variables - positions, Order::Grevlex)?,
        };
        let keys = ring.keys()?;
        let unit = |factor: &Monomial| Generator {
            parent: 0,
            cofactor: factor.clone(),
            degree: weights.degree(factor),
        };
        let units = Level::new(factors.iter().rev().map(unit).collect(), 1);
        let mut frame = Self { encoded, ring, weights, extent, basis: Vec::new(), levels: Vec::new() };
        let of_element = |g: &'a Polynomial| {
            let parent = frame.unit_of(g.lead());
            let cofactor = monomial::colon(&total(encoded, g.lead()), &units.generators[parent].cofactor);
            (units.child(weights, parent, cofactor), g)
        };
        let mut first: Vec<_> = basis.iter().map(of_element).collect();
        first.retain(|(generator, _)| generator.degree <= extent.most_degree);
        arrange(&keys, &mut first, |(generator, _)| generator);
        let (generators, basis) = first.into_iter().unzip();
        (frame.basis, frame.levels) = (basis, vec![units, Level::new(generators, factors.len())]);
        while let Some(last) = frame.levels.last().filter(|last| !last.generators.is_empty())
            && frame.levels.len() - 1 <= extent.length
        {
            frame.levels.push(frame.level_after(cx, &keys, last, extent.most_degree)?);
        }
        Ok(frame)
    }

    /// The generator of level 0 that a term of the basis is a multiple of. The first position is the largest.
    pub fn unit_of(&self, term: &[Power]) -> usize {
        self.encoded.positions.checked_sub(1).map_or(0, |last| last - position(term))
    }

    fn level_after(&self, cx: Context, keys: &Keys, level: &Level, most_degree: u64) -> Result<Level> {
        let count = level.generators.len();
        let children_from = |first: usize| {
            let mut children = Vec::new();
            for parent in first..count.min(first + PARENTS) {
                cx.check()?;
                let start = children.len();
                let own = level
                    .critical_cofactors(parent)
                    .into_iter()
                    .map(|m| level.child(self.weights, parent, m));
                children.extend(own.filter(|child| child.degree <= most_degree));
                arrange(keys, &mut children[start..], |child| child);
            }
            Ok(children)
        };
        let parts =
            cx.workers().for_work(PARENT_COST * count).map((0..count).step_by(PARENTS), children_from)?;
        let parts: Vec<Vec<Generator>> = parts.into_iter().collect::<Result<_>>()?;
        cx.reserve(size_of::<Generator>() * parts.iter().map(Vec::len).sum::<usize>())?;
        Ok(Level::new(parts.into_iter().flatten().collect(), count))
    }
}
