//! Hilbert series of monomial ideals, and the dimension and degree that they give.

use ahash::AHashMap;
use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};
use escalier_base::{Context, Error, Result};
use escalier_rings::monomial::{self, Monomial, Power};
use escalier_rings::{Ring, Weights};

/// Deeper recursion than this could overflow the stack.
const MOST_DEPTH: usize = 1500;

/// A Hilbert series times the product of `1 - t^weight` over the variables: its nonzero terms, by
/// increasing degree.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Numerator(Vec<(u64, IBig)>);

fn minimized(generators: &[&[Power]]) -> Vec<Monomial> {
    monomial::minimal(generators).into_iter().map(|index| generators[index].into()).collect()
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
    /// The numerator of the whole ring.
    pub(crate) fn one() -> Self {
        Self(vec![(0, IBig::ONE)])
    }

    /// The terms.
    pub fn terms(&self) -> &[(u64, IBig)] {
        &self.0
    }

    /// Adds `factor t^shift` times `other`.
    fn add_shifted(&mut self, other: &Self, factor: &IBig, shift: u64) {
        let mut own = std::mem::take(&mut self.0).into_iter().peekable();
        self.0.reserve(own.len() + other.0.len());
        for (degree, coefficient) in &other.0 {
            let degree = degree + shift;
            self.0.extend(std::iter::from_fn(|| own.next_if(|term| term.0 < degree)));
            let sum = own.next_if(|term| term.0 == degree).unwrap_or_default().1 + coefficient * factor;
            if !sum.is_zero() {
                self.0.push((degree, sum));
            }
        }
        self.0.extend(own);
    }

    /// Takes away `t^shift` times `other`.
    pub(crate) fn subtract_shifted(&mut self, other: &Self, shift: u64) {
        self.add_shifted(other, &IBig::NEG_ONE, shift);
    }

    /// The numerator for the leads of a basis in `ring`. Of a module it is 1 less the numerator of the submodule, whose
    /// positions add up.
    pub fn of_basis(cx: Context, ring: &Ring, weights: &Weights, leads: &[&[Power]]) -> Result<Self> {
        if ring.positions == 0 {
            return Self::weighted(cx, weights, leads);
        }
        let (mut sum, mut leads) = (Self::one(), leads.to_vec());
        leads.sort_unstable_by_key(|lead| lead[0]);
        for position in leads.chunk_by(|a, b| a[0] == b[0]) {
            sum.add_shifted(&Self::weighted(cx, weights, position)?, &IBig::ONE, 0);
            sum.subtract_shifted(&Self::one(), 0);
        }
        Ok(sum)
    }

    /// The numerator for minimal generators. Sets that share no variable multiply. Within one, for a
    /// pivot `p`, the series of `I` is that of `I + (p)` plus `t^deg p` times that of `I : p`.
    fn recurse(cx: Context, weights: &Weights, generators: Vec<Monomial>, depth: usize) -> Result<Self> {
        cx.check()?;
        if depth > MOST_DEPTH {
            return Err(Error::limit(format!(
                "the Hilbert series passes the limit of {MOST_DEPTH} nested steps"
            )));
        }
        let mut result = Self::one();
        for mut set in components(generators) {
            if let [only] = &set[..] {
                result.subtract_shifted(&result.clone(), weights.degree(only));
                continue;
            }
            let pivot = [pivot(&set)];
            let colon: Vec<Monomial> = set.iter().map(|m| monomial::colon(m, &pivot)).collect();
            let colon = minimized(&colon.iter().map(|m| &m[..]).collect::<Vec<_>>());
            set.retain(|m| !monomial::divides(&pivot, m));
            set.push(pivot[..].into());
            let mut factor = Self::recurse(cx, weights, set, depth + 1)?;
            factor.add_shifted(
                &Self::recurse(cx, weights, colon, depth + 1)?,
                &IBig::ONE,
                weights.degree(&pivot),
            );
            let before = std::mem::take(&mut result);
            for (degree, coefficient) in &factor.0 {
                result.add_shifted(&before, coefficient, *degree);
            }
        }
        Ok(result)
    }

    /// The numerator for generators of which none divides another.
    pub(crate) fn of_minimal(cx: Context, weights: &Weights, generators: Vec<Monomial>) -> Result<Self> {
        Self::recurse(cx, weights, generators, 0)
    }

    /// The numerator for the quotient by the ideal of `generators`, graded by `weights`.
    pub fn weighted(cx: Context, weights: &Weights, generators: &[&[Power]]) -> Result<Self> {
        Self::of_minimal(cx, weights, minimized(generators))
    }

    /// The numerator for the standard weights.
    pub fn new(cx: Context, generators: &[&[Power]]) -> Result<Self> {
        Self::weighted(cx, Weights::STANDARD, generators)
    }

    /// For the standard weights, the dimension and the degree; `None` for the unit ideal.
    pub fn dimension_and_degree(&self, variables: usize) -> Option<(usize, UBig)> {
        // The Taylor coefficients at 1, from running binomials; the first that is not zero decides.
        let mut terms: Vec<(u64, IBig)> = self.0.clone();
        (0..=variables).find_map(|order| {
            let sum: IBig = terms.iter().map(|term| &term.1).sum();
            terms.iter_mut().for_each(|(degree, value)| {
                *value = &*value * degree.saturating_sub(order as u64) / (order + 1)
            });
            (!sum.is_zero()).then(|| (variables - order, sum.unsigned_abs()))
        })
    }
}
