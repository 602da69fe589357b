//! Hilbert series of monomial ideals, and the dimension and degree that they give.

use std::collections::BTreeMap;

use ahash::AHashMap;
use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};
use escalier_engine::monomial::{self, Divisors, Monomial, Power, Query};
use escalier_engine::{Context, Error, Result};

/// Deeper recursion than this could overflow the stack.
const MOST_DEPTH: usize = 1500;

/// The numerator of a Hilbert series over `(1 - t)^variables`, by degree and without zeros.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Numerator(pub BTreeMap<u64, IBig>);

/// `top` choose `bottom`, which is at most `top`.
fn binomial(top: u64, bottom: usize) -> UBig {
    (0..(bottom as u64).min(top - bottom as u64)).fold(UBig::ONE, |product, i| product * (top - i) / (i + 1))
}

/// The monomials that no other divides, one of each.
pub(crate) fn minimal(monomials: &[&[Power]]) -> Vec<usize> {
    let (index, mut query) = (Divisors::new(monomials.iter().copied()), Query::default());
    let keep = |&place: &usize| {
        index.prepare(&mut query, |variable| monomial::exponent(monomials[place], variable));
        index.search(&query, 0, |other| other < place || monomials[other] != monomials[place]).is_none()
    };
    (0..monomials.len()).filter(keep).collect()
}

/// Splits generators into sets that share no variable.
fn components(generators: Vec<Monomial>) -> Vec<Vec<Monomial>> {
    fn root(parents: &mut [usize], mut node: usize) -> usize {
        while parents[node] != node {
            parents[node] = parents[parents[node]];
            node = parents[node];
        }
        node
    }
    let (mut parents, mut owners): (Vec<usize>, _) = ((0..generators.len()).collect(), AHashMap::new());
    for (index, generator) in generators.iter().enumerate() {
        for power in generator {
            let (a, b) = (
                root(&mut parents, index),
                root(&mut parents, *owners.entry(power.variable).or_insert(index)),
            );
            parents[a] = b;
        }
    }
    let mut sets = vec![Vec::new(); generators.len()];
    generators
        .into_iter()
        .enumerate()
        .for_each(|(index, generator)| sets[root(&mut parents, index)].push(generator));
    sets.retain(|set| !set.is_empty());
    sets
}

/// A power of the commonest variable that divides about half of the mixed generators with it.
fn pivot(generators: &[Monomial]) -> Power {
    let mut powers: Vec<Power> =
        generators.iter().filter(|generator| generator.len() > 1).flatten().copied().collect();
    powers.sort_unstable();
    let runs: Vec<&[Power]> = powers.chunk_by(|a, b| a.variable == b.variable).collect();
    let longest = runs.iter().map(|run| run.len()).max().unwrap_or(0);
    let commonest: Vec<&[Power]> = runs.into_iter().filter(|run| run.len() == longest).collect();
    commonest[commonest.len() / 2][longest / 2]
}

impl Numerator {
    fn add_shifted(&mut self, other: &Self, factor: &IBig, shift: u64) {
        for (degree, coefficient) in &other.0 {
            let sum = self.0.remove(&(degree + shift)).unwrap_or_default() + coefficient * factor;
            self.0.extend((!sum.is_zero()).then_some((degree + shift, sum)));
        }
    }

    /// For a pivot `p`, the series of `I` is that of `I + (p)` plus `t^deg p` times that of `I : p`.
    fn recurse(cx: Context, generators: &[&[Power]], depth: usize) -> Result<Self> {
        cx.check()?;
        if depth > MOST_DEPTH {
            return Err(Error::limit(format!(
                "the Hilbert series passes the limit of {MOST_DEPTH} nested steps"
            )));
        }
        let mut result = Self([(0, IBig::ONE)].into());
        for set in components(minimal(generators).into_iter().map(|index| generators[index].into()).collect())
        {
            let mut factor = Self([(0, IBig::ONE)].into());
            if let [only] = &set[..] {
                factor.add_shifted(&factor.clone(), &IBig::NEG_ONE, monomial::degree(only));
            } else {
                let pivot = [pivot(&set)];
                let outside = set
                    .iter()
                    .map(|m| &m[..])
                    .filter(|m| monomial::exponent(m, pivot[0].variable as usize) < pivot[0].exponent);
                factor = Self::recurse(cx, &outside.chain([&pivot[..]]).collect::<Vec<_>>(), depth + 1)?;
                let colon: Vec<Monomial> = set
                    .iter()
                    .filter_map(|m| monomial::merge(m, &pivot, |a, b| Some(a.saturating_sub(b))))
                    .collect();
                let colon = Self::recurse(cx, &colon.iter().map(|m| &m[..]).collect::<Vec<_>>(), depth + 1)?;
                factor.add_shifted(&colon, &IBig::ONE, pivot[0].exponent.into());
            }
            let before = std::mem::take(&mut result);
            factor
                .0
                .iter()
                .for_each(|(&degree, coefficient)| result.add_shifted(&before, coefficient, degree));
        }
        Ok(result)
    }

    /// The numerator for the quotient by the ideal of `generators`.
    pub fn new(cx: Context, generators: &[&[Power]]) -> Result<Self> {
        Self::recurse(cx, generators, 0)
    }

    /// The number of standard monomials of one degree.
    pub fn function(&self, variables: usize, degree: u64) -> IBig {
        self.0
            .range(..=degree)
            .map(|(shift, coefficient)| {
                coefficient * binomial(degree - shift + variables as u64 - 1, variables - 1)
            })
            .sum()
    }

    /// The dimension and the degree; `None` for the unit ideal.
    pub fn dimension_and_degree(&self, variables: usize) -> Option<(usize, UBig)> {
        // The Taylor coefficients at 1, from running binomials; the first that is not zero decides.
        let mut terms: Vec<(u64, IBig)> = self.0.clone().into_iter().collect();
        (0..=variables).find_map(|order| {
            let sum: IBig = terms.iter().map(|term| &term.1).sum();
            terms.iter_mut().for_each(|(degree, value)| {
                *value = &*value * degree.saturating_sub(order as u64) / (order + 1)
            });
            (!sum.is_zero()).then(|| (variables - order, sum.unsigned_abs()))
        })
    }
}
