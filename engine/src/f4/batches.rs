//! Cutting a step into matrices that share no column.
//!
//! Many ideals are homogeneous for several gradings at once: minors, Rees algebras, Markov bases.
//! Pairs of different multidegrees never meet, so their matrix is block diagonal. A few blocks at a
//! time fit the cache, and threads take different ones. Only the cost depends on this, not the result.

use std::collections::BTreeMap;

use escalier_matrix::{PrimeField, Random, Stopped, Workers};
use escalier_rings::monomial::{Monomial, Power};
use escalier_rings::{Support, Weights};

use super::pairs::Pair;
use super::store::Store;

/// The columns that a batch aims at, so that its table of monomials stays in the cache.
const COLUMNS: usize = 4000;
/// The pairs in the first batch of a run. A step with no more is not cut.
pub(super) const FIRST_SIZE: usize = 32;
/// Gradings are sought for at most so many variables, since the search is cubic in them.
const MOST_VARIABLES: usize = 256;
/// The pairs whose multidegrees a thread finds at once, and the nanoseconds for each.
const PAIRS: usize = 512;
const PAIR_COST: usize = 150;

/// One number for a multidegree: a random combination of all gradings, modulo a prime.
pub(super) struct Multidegree {
    field: PrimeField,
    weights: Vec<u64>,
}

fn weigh(field: PrimeField, weights: &[u64], monomial: &[Power]) -> u64 {
    monomial
        .iter()
        .fold(0, |sum, power| field.mul_add(weights[power.variable as usize], power.exponent.into(), sum))
}

impl Multidegree {
    /// The gradings of polynomials that are homogeneous for `known`, unless that is the only one.
    pub fn find(variables: usize, supports: &[&Support], known: &Weights) -> Option<Self> {
        let (field, mut random) = (PrimeField::new((1 << 61) - 1), Random::new(0));
        (variables <= MOST_VARIABLES).then_some(())?;
        let mut gradings: Vec<Vec<u64>> = (0..variables)
            .map(|own| (0..variables).map(|variable| u64::from(variable == own)).collect())
            .collect();
        let mut weights: Vec<u64> = (0..variables).map(|_| random.below(field.p())).collect();
        for (lead, term) in
            supports.iter().flat_map(|support| support.iter().skip(1).map(|term| (support.get(0), term)))
        {
            let gap = |weights: &[u64]| field.sub(weigh(field, weights, lead), weigh(field, weights, term));
            if gap(&weights) == 0 {
                continue;
            } else if gradings.len() <= 2 || known.degree(lead) != known.degree(term) {
                return None;
            }
            let pivot = gradings.swap_remove(gradings.iter().position(|grading| gap(grading) != 0)?);
            let scale = field.neg(field.inv(gap(&pivot)));
            for grading in gradings.iter_mut().chain([&mut weights]) {
                let factor = field.mul(gap(grading), scale);
                grading
                    .iter_mut()
                    .zip(&pivot)
                    .for_each(|(own, &step)| *own = field.mul_add(factor, step, *own));
            }
        }
        Some(Self { field, weights })
    }

    fn of(&self, monomial: &[Power]) -> u64 {
        weigh(self.field, &self.weights, monomial)
    }
}

/// What one matrix treats.
#[derive(Default)]
pub(super) struct Batch {
    pub pairs: Vec<Pair>,
    /// Multiples of elements, each with its lead.
    pub multiples: Vec<(Monomial, u32)>,
    pub input: Vec<u32>,
}

impl Batch {
    pub fn len(&self) -> usize {
        self.pairs.len() + self.multiples.len() + self.input.len()
    }

    /// The parts with one multidegree each.
    pub fn classes(
        self,
        store: &Store,
        multidegree: &Multidegree,
        workers: Workers,
    ) -> Result<Vec<Self>, Stopped> {
        let degrees =
            workers.for_work(PAIR_COST * self.pairs.len()).map(self.pairs.chunks(PAIRS), |pairs| {
                pairs.iter().map(|pair| multidegree.of(&pair.lcm(store))).collect::<Vec<u64>>()
            })?;
        let mut places: Vec<(u64, usize)> = degrees.into_iter().flatten().zip(0..).collect();
        workers.sort(&mut places, &|&place| place)?;
        let class = |places: &[(u64, usize)]| {
            (
                places[0].0,
                Self { pairs: places.iter().map(|place| self.pairs[place.1]).collect(), ..Self::default() },
            )
        };
        let mut classes: BTreeMap<u64, Self> = places.chunk_by(|a, b| a.0 == b.0).map(class).collect();
        for element in self.input {
            classes.entry(multidegree.of(store.leads.get(element))).or_default().input.push(element);
        }
        Ok(classes.into_values().collect())
    }
}

/// Joins classes into batches, as large as the latest matrices suggest.
pub(super) struct Batcher {
    size: usize,
    /// The pairs and the columns of the latest matrices.
    pairs: usize,
    columns: usize,
}

impl Default for Batcher {
    fn default() -> Self {
        Self { size: FIRST_SIZE, pairs: 1, columns: 0 }
    }
}

impl Batcher {
    /// Takes up to `most` batches from `classes`, to be reduced side by side. A class that is far
    /// larger than a batch comes alone, so that all threads can work on it.
    pub fn wave(&self, classes: &mut Vec<Batch>, most: usize) -> Vec<Batch> {
        let is_large = |class: &Batch| class.len() > 8 * self.size.max(FIRST_SIZE);
        if let Some(large) = classes.pop_if(|class| is_large(class)) {
            return vec![large];
        }
        let mut wave = vec![Batch::default()];
        while let Some(class) = classes.pop_if(|class| !is_large(class)) {
            let last = wave.len() - 1;
            wave[last].pairs.extend(class.pairs);
            wave[last].multiples.extend(class.multiples);
            wave[last].input.extend(class.input);
            if wave[last].len() >= self.size {
                if wave.len() == most {
                    break;
                }
                wave.push(Batch::default());
            }
        }
        wave.retain(|batch| batch.len() > 0);
        wave
    }

    /// A low guess at the columns of each matrix of a wave.
    pub fn expected_columns(&self, wave: &[Batch]) -> usize {
        let pairs = wave.iter().map(Batch::len).min().unwrap_or(0);
        (self.columns * pairs / self.pairs).min(self.columns / wave.len().max(1))
    }

    /// Learns that so many pairs gave so many columns.
    pub fn record(&mut self, pairs: usize, columns: usize) {
        (self.pairs, self.columns) = (pairs.max(1), columns);
        self.size = (COLUMNS * pairs / columns.max(1)).clamp(1, 4 * self.size);
    }
}
