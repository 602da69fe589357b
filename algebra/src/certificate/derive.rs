//! Finding a derivation: S-polynomials are divided in the field itself, and each division is one step.
//!
//! A matrix of F4 keeps no multipliers, and its rows are dense combinations. The pairs are those of F4, but the work
//! ends as soon as the goal has no remainder, and only the steps that it depends on are kept.

use ahash::AHashSet;
use escalier_base::{Context, Progress, Result};
use escalier_engine::f4::critical_pairs;
use escalier_rings::{Arith, Element, Polynomial, Ring, Sparse, monomial};

use super::derivation::Step;
use crate::reduction::{Divider, Quotients};

/// Multiples of known polynomials, each by one term.
type Combination = Vec<(usize, Sparse)>;

struct Deriver<'a> {
    cx: Context<'a>,
    ring: &'a Ring,
    /// The input, which comes from nothing, and then the steps.
    known: Vec<Step>,
    /// Those that divide. No lead of one divides that of another.
    alive: Vec<usize>,
    divider: Divider<'a>,
    /// Members of the ideal that are still to be divided.
    waiting: Vec<usize>,
}

impl Deriver<'_> {
    fn get(&self, index: usize) -> &Polynomial {
        &self.known[index].polynomial
    }

    /// The multipliers of a division, each times a number.
    fn multipliers(&self, quotients: Quotients, factor: &Element) -> Combination {
        let k = self.ring.scalars(self.cx);
        quotients
            .into_iter()
            .map(|(index, terms)| (index, Sparse::distinct(terms).scaled(k, factor)))
            .collect()
    }

    fn record(&mut self, polynomial: Polynomial, from: Combination) -> Result<usize> {
        let from =
            from.iter().map(|(index, times)| Ok((*index, self.ring.store(times)?))).collect::<Result<_>>()?;
        self.known.push(Step { polynomial, from });
        Ok(self.known.len() - 1)
    }

    /// Divides a combination, and makes a divisor of what is left.
    fn treat(&mut self, parts: Combination) -> Result<()> {
        let (cx, k) = (self.cx, self.ring.scalars(self.cx));
        let mut sum = Sparse::default();
        for (index, times) in &parts {
            sum = sum.plus(k, &times.times(k, &self.get(*index).sparse())?);
        }
        let mut quotients = Quotients::new();
        let left = self.divider.divide(cx, &self.ring.store(&sum)?, Some(&mut quotients))?;
        if left.is_zero() {
            return Ok(());
        }
        let new = match &parts[..] {
            [(only, _)] if quotients.is_empty() => *only,
            _ => {
                let scale = k.inv(&left.coefficient(0));
                let own = parts.iter().map(|(index, times)| (*index, times.scaled(k, &scale)));
                self.record(left.monic(k), own.chain(self.multipliers(quotients, &k.neg(&scale))).collect())?
            }
        };
        let lead = self.known[new].polynomial.lead();
        for old in
            self.alive.extract_if(.., |old| monomial::divides(lead, self.known[*old].polynomial.lead()))
        {
            self.divider.remove(old);
            self.waiting.push(old);
        }
        self.divider.push(cx, new, &self.known[new].polynomial);
        self.alive.push(new);
        Ok(())
    }

    /// Divides all that waits, the lowest degree first.
    fn settle(&mut self) -> Result<()> {
        let one = Sparse::constant(self.ring.field.one());
        while let Some(place) = (0..self.waiting.len()).min_by_key(|&place| {
            (monomial::degree(self.get(self.waiting[place]).lead()), self.waiting[place])
        }) {
            self.cx.spend(self.waiting.len())?;
            let index = self.waiting.swap_remove(place);
            self.treat(vec![(index, one.clone())])?;
        }
        Ok(())
    }

    fn s_polynomial(&self, (first, second): (usize, usize)) -> Combination {
        let k = self.ring.scalars(self.cx);
        let multiple = |own: usize, other: usize, sign: Element| {
            let factor = k.mul(&sign, &k.inv(&self.get(own).coefficient(0)));
            (own, Sparse::term(monomial::colon(self.get(other).lead(), self.get(own).lead()), factor))
        };
        vec![multiple(first, second, k.one()), multiple(second, first, k.neg(&k.one()))]
    }

    /// The steps that the last depends on, with their new numbers.
    fn pruned(self, inputs: usize) -> Vec<Step> {
        let mut is_needed: Vec<bool> =
            (0..self.known.len()).map(|index| index < inputs || index + 1 == self.known.len()).collect();
        for (index, step) in self.known.iter().enumerate().rev() {
            let is_own = is_needed[index];
            step.from.iter().for_each(|part| is_needed[part.0] |= is_own);
        }
        let numbers: Vec<usize> = is_needed
            .iter()
            .scan(0, |count, &is| Some(std::mem::replace(count, *count + usize::from(is))))
            .collect();
        let renumbered = |(mut step, is): (Step, bool)| {
            step.from.iter_mut().for_each(|part| part.0 = numbers[part.0]);
            is.then_some(step)
        };
        self.known.into_iter().zip(is_needed).skip(inputs).filter_map(renumbered).collect()
    }
}

/// Steps of which the last is `goal`, if that lies in the ideal.
pub(super) fn steps(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    goal: &Polynomial,
) -> Result<Option<Vec<Step>>> {
    let known = input.iter().map(|f| Step { polynomial: f.clone(), from: Vec::new() }).collect();
    let waiting = (0..input.len()).filter(|&index| !input[index].is_zero()).collect();
    let mut deriver =
        Deriver { cx, ring, known, alive: Vec::new(), divider: Divider::in_turn(cx, ring, &[])?, waiting };
    let mut treated = AHashSet::new();
    loop {
        deriver.settle()?;
        if deriver.divider.divides(cx, goal)? {
            let mut quotients = Quotients::new();
            deriver.divider.divide(cx, goal, Some(&mut quotients))?;
            deriver.record(goal.clone(), deriver.multipliers(quotients, &ring.field.one()))?;
            return Ok(Some(deriver.pruned(input.len())));
        }
        let alive = deriver.alive.clone();
        let supports: Vec<_> = alive.iter().map(|&index| &deriver.get(index).support).collect();
        let mut pairs: Vec<(usize, usize)> =
            critical_pairs(cx, ring, &supports)?.into_iter().map(|(a, b)| (alive[a], alive[b])).collect();
        pairs.retain(|&(a, b)| !treated.contains(&(a.min(b), a.max(b))));
        let degree = |&(a, b): &(usize, usize)| {
            monomial::degree(&monomial::lcm(deriver.get(a).lead(), deriver.get(b).lead()))
        };
        let Some(least) = pairs.iter().map(degree).min() else { return Ok(None) };
        cx.report(Progress::completing(alive.len(), pairs.len()));
        pairs.retain(|pair| degree(pair) == least);
        for (a, b) in pairs {
            treated.insert((a.min(b), a.max(b)));
            deriver.treat(deriver.s_polynomial((a, b)))?;
            // After a fall of the degree, most of the other pairs are needless.
            if !deriver.waiting.is_empty() {
                break;
            }
        }
    }
}
