//! One map of Schreyer's resolution modulo a prime.
//!
//! A *packed term* is the packed total monomial, and then one word for the generator. Multiplying it by a monomial is a
//! sum of words.

use escalier_base::{Error, Result};
use escalier_matrix::{Residues, Stopped, Workers};
use escalier_rings::Select;
use escalier_rings::monomial::Layout;

use crate::modules::frame::Level;

/// The image of a generator without its leading term, whose coefficient is 1.
#[derive(Clone, Default)]
pub(super) struct Tail {
    /// The numbers of its terms among those of the map, from the least term to the greatest.
    pub terms: Vec<u32>,
    pub values: Residues,
}

/// The images of the generators of one level, as far as they are needed.
pub(super) struct Map {
    /// The words of a packed monomial.
    pub words: usize,
    /// The packed total monomial of each generator.
    pub totals: Vec<u64>,
    /// The packed terms that the tails refer to. Their generators are of the level before.
    pub terms: Vec<u64>,
    pub tails: Vec<Tail>,
}

impl Map {
    /// The map of a level with empty tails. `before` holds the total monomials of the level before.
    pub fn of_level(layout: &Layout, level: &Level, before: &[u64]) -> Result<Self> {
        let words = layout.words;
        let (mut totals, mut cofactor) = (vec![0; words * level.generators.len()], vec![0; words]);
        for (generator, total) in level.generators.iter().zip(totals.chunks_exact_mut(words)) {
            layout.pack(&generator.cofactor, &mut cofactor);
            layout.multiply(&before[words * generator.parent as usize..][..words], &cofactor, total);
            layout.fits(total)?.then_some(()).ok_or_else(Error::exponent_overflow)?;
        }
        Ok(Self { words, totals, terms: Vec::new(), tails: vec![Tail::default(); level.generators.len()] })
    }

    /// The packed total monomial of a generator.
    pub fn total(&self, generator: usize) -> &[u64] {
        &self.totals[self.words * generator..][..self.words]
    }

    /// The packed term with a number.
    pub fn term(&self, number: u32) -> &[u64] {
        &self.terms[(self.words + 1) * number as usize..][..self.words + 1]
    }

    /// The generator of each term.
    pub fn generators(&self) -> impl ExactSizeIterator<Item = usize> {
        self.terms.chunks_exact(self.words + 1).map(|term| term[self.words] as usize)
    }

    /// The length of all tails together.
    pub fn entries(&self) -> usize {
        self.tails.iter().map(|tail| tail.terms.len()).sum()
    }

    /// Adds packed terms, and returns the number of the first.
    pub fn append_terms(&mut self, terms: &[u64]) -> Result<u32> {
        let first = self.generators().len();
        self.terms.extend_from_slice(terms);
        let too_many = |_| Error::limit("a map of the resolution is past the limit of 2^32 terms");
        u32::try_from(self.generators().len()).map(|_| first as u32).map_err(too_many)
    }

    /// Drops the terms whose generators have no child in `level`, so that no pivot reduces their multiples.
    pub fn prune(&mut self, level: &Level, workers: Workers) -> Result<(), Stopped> {
        /// The tails that a thread takes at once.
        const TAILS: usize = 64;
        let is_needed: Vec<bool> =
            self.generators().map(|generator| !level.children[generator].is_empty()).collect();
        workers.each(self.tails.chunks_mut(TAILS), |tails| {
            for Tail { terms, values } in tails {
                let kept: Vec<u32> =
                    (0..terms.len() as u32).filter(|&at| is_needed[terms[at as usize] as usize]).collect();
                (*terms, *values) = (terms.select(&kept), values.select(&kept));
            }
        })
    }
}
