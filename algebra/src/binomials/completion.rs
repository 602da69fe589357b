//! Buchberger's algorithm on exponent vectors. An S-polynomial of differences of monomials is such
//! a difference, and a normal form of a monomial is a monomial or zero, so no coefficient is needed.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use escalier_base::{Context, Error, Progress, Result};

use super::tree::{Tree, support};
use super::{Binomial, Exponents, MOST_EXPONENT};

/// The counted work of treating a pair, and of one step of a normal form.
const PAIR_WORK: usize = 300;
const STEP_WORK: usize = 100;
/// The counted work of comparing a new lead with one earlier.
const NEIGHBOUR_WORK: usize = 4;
/// Work is announced, and progress reported, after so much of it.
const BATCH_WORK: usize = 100_000;

/// What is done about a factor that both terms of a binomial share.
#[derive(Clone, Copy)]
pub(crate) enum CommonFactors<'a> {
    /// The marked variables are cancelled. The ideal grows unless it is saturated by them.
    Cancel(&'a [bool]),
    /// The input is homogeneous and generates a saturated ideal. A binomial with a common factor of
    /// positive degree is a multiple of one of lower degree, where the basis is complete, and so reduces to zero.
    /// Variables of weight 0 are cancelled.
    Discard,
}

/// How a completion runs.
#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    /// The monomial order.
    pub compare: &'a dyn Fn(&[i32], &[i32]) -> Ordering,
    /// Pairs are treated by increasing degree in these.
    pub weights: &'a [u32],
    pub common_factors: CommonFactors<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pending {
    Input(usize),
    Pair { newer: u32, older: u32 },
}

/// The weighted degree, and the total one, which breaks ties.
type Degree = (u64, u64);

struct Completion<'a> {
    cx: Context<'a>,
    rules: Rules<'a>,
    elements: Vec<Binomial>,
    /// For each element, whether no later lead divides its own.
    alive: Vec<bool>,
    /// The leads of those that are alive.
    leads: Tree,
    /// Each with its degree.
    pending: BinaryHeap<Reverse<(Degree, Pending)>>,
    /// For each variable, 1 if a binomial is discarded when both its terms have it, and otherwise 0.
    fatal: Vec<i32>,
    /// The work that has not been announced yet.
    work: usize,
}

fn share_a_variable(a: &[i32], b: &[i32]) -> bool {
    a.iter().zip(b).fold(false, |shared, (&a, &b)| shared | (a.min(b) > 0))
}

fn lcm<'a>(a: &'a [i32], b: &'a [i32]) -> impl Iterator<Item = i32> + 'a {
    a.iter().zip(b).map(|(&a, &b)| a.max(b))
}

/// Replaces the lead of a binomial by its tail in a multiple of the lead, `times` times over.
fn rewrite(monomial: &mut [i32], lead: &[i32], tail: &[i32], times: i32) -> Result<()> {
    let mut highest = 0;
    for (exponent, (lead, tail)) in monomial.iter_mut().zip(lead.iter().zip(tail)) {
        let new = i64::from(*exponent) + i64::from(times) * i64::from(tail - lead);
        highest = new.max(highest);
        *exponent = new as i32;
    }
    if highest > MOST_EXPONENT.into() {
        return Err(Error::limit("an exponent of a binomial passed the limit of 2^30"));
    }
    Ok(())
}

/// How many times in a row a binomial applies to a multiple of its lead.
fn repeats(monomial: &[i32], lead: &[i32], tail: &[i32]) -> i32 {
    let falling = || monomial.iter().zip(lead.iter().zip(tail)).filter(|(_, (lead, tail))| lead > tail);
    if falling().any(|(exponent, (lead, tail))| exponent - lead < lead - tail) {
        return 1;
    }
    falling().map(|(exponent, (lead, tail))| (exponent - lead) / (lead - tail) + 1).min().unwrap_or(1)
}

impl Completion<'_> {
    fn degree(&self, exponents: impl Iterator<Item = i32>) -> Degree {
        let add = |(weighted, total): Degree, (e, &weight): (i32, &u32)| {
            (weighted + u64::from(weight) * e as u64, total + e as u64)
        };
        exponents.zip(self.rules.weights).fold((0, 0), add)
    }

    fn is_discarded(&self, a: &[i32], b: &[i32]) -> bool {
        let least = a.iter().zip(b).zip(&self.fatal).map(|((&a, &b), &fatal)| a.min(b).min(fatal));
        least.fold(0, |shared, least| shared | least) > 0
    }

    fn count(&mut self, work: usize) -> Result<()> {
        self.work += work;
        if self.work >= BATCH_WORK {
            self.cx.spend(std::mem::take(&mut self.work))?;
            self.cx.report(Progress::completing(self.elements.len(), self.pending.len()));
        }
        Ok(())
    }

    /// Takes one step towards the normal form of a monomial, and tells whether there was one.
    fn reduce(&mut self, term: &mut Option<Exponents>) -> Result<bool> {
        self.count(STEP_WORK)?;
        let Some(monomial) = term else { return Ok(false) };
        let Some(number) = self.leads.divisor(monomial, support(monomial), &mut |_| true) else {
            return Ok(false);
        };
        match &self.elements[number as usize] {
            Binomial { tail: None, .. } => *term = None,
            Binomial { lead, tail: Some(tail) } => {
                let times = repeats(monomial, lead, tail);
                rewrite(monomial, lead, tail, times)?;
            }
        }
        Ok(true)
    }

    /// What is left of the difference of two monomials, either of which may be zero.
    fn remainder(&mut self, mut terms: [Option<Exponents>; 2]) -> Result<Option<Binomial>> {
        for side in 0..2 {
            loop {
                if let [Some(a), Some(b)] = &mut terms
                    && share_a_variable(a, b)
                {
                    if self.is_discarded(a, b) {
                        return Ok(None);
                    }
                    let is_cancelled = |&variable: &usize| match self.rules.common_factors {
                        CommonFactors::Cancel(marked) => marked[variable],
                        CommonFactors::Discard => true,
                    };
                    for variable in (0..a.len()).filter(is_cancelled) {
                        let common = a[variable].min(b[variable]);
                        a[variable] -= common;
                        b[variable] -= common;
                    }
                }
                if terms[0] == terms[1] {
                    return Ok(None);
                } else if !self.reduce(&mut terms[side])? {
                    break;
                }
            }
        }
        Ok(match terms {
            [Some(a), Some(b)] if (self.rules.compare)(&a, &b).is_lt() => {
                Some(Binomial { lead: b, tail: Some(a) })
            }
            [Some(lead), tail] => Some(Binomial { lead, tail }),
            [None, other] => other.map(|lead| Binomial { lead, tail: None }),
        })
    }

    /// The two terms of an S-polynomial, unless a later lead makes the pair needless.
    fn s_polynomial(&self, older: u32, newer: u32) -> Result<[Option<Exponents>; 2]> {
        let ends = [older, newer].map(|number| &self.elements[number as usize]);
        let multiple: Exponents = lcm(&ends[0].lead, &ends[1].lead).collect();
        let mut chains = |other: u32| {
            let shorter = |end: &&Binomial| {
                !lcm(&end.lead, &self.elements[other as usize].lead).eq(multiple.iter().copied())
            };
            other > newer && ends.iter().all(shorter)
        };
        let mut terms = [None, None];
        if self.leads.divisor(&multiple, support(&multiple), &mut chains).is_none() {
            for (term, end) in terms.iter_mut().zip(ends) {
                let Some(tail) = &end.tail else { continue };
                rewrite(term.insert(multiple.clone()), &end.lead, tail, 1)?;
            }
        }
        Ok(terms)
    }

    /// Whether a pair is known to reduce to zero.
    fn is_trivial(&self, a: &Binomial, b: &Binomial) -> bool {
        match (&a.tail, &b.tail) {
            (None, None) => true,
            (Some(a), Some(b)) if self.is_discarded(a, b) => true,
            _ => !share_a_variable(&a.lead, &b.lead),
        }
    }

    /// Adds an element whose lead no earlier one divides, with the pairs that Gebauer and Möller keep.
    fn insert(&mut self, new: Binomial) -> Result<()> {
        let newer = self.elements.len() as u32;
        for older in self.leads.neighbours(&new.lead) {
            let old = &self.elements[older as usize];
            if !self.is_trivial(old, &new) {
                let degree = self.degree(lcm(&old.lead, &new.lead));
                self.pending.push(Reverse((degree, Pending::Pair { newer, older })));
            }
        }
        self.leads
            .remove_multiples(&new.lead, support(&new.lead), &mut |old| self.alive[old as usize] = false);
        self.leads.insert(newer, &new.lead);
        self.elements.push(new);
        self.alive.push(true);
        self.count(PAIR_WORK + NEIGHBOUR_WORK * self.elements.len())
    }

    /// The elements that are alive, with their tails reduced.
    fn finish(mut self) -> Result<Vec<Binomial>> {
        let mut basis = Vec::new();
        for number in 0..self.elements.len() {
            if self.alive[number] {
                let mut element = self.elements[number].clone();
                while self.reduce(&mut element.tail)? {}
                basis.push(element);
            }
        }
        Ok(basis)
    }
}

/// The reduced basis, in no particular sequence. The terms of the input may come in either sequence.
pub(crate) fn complete(
    cx: Context,
    variables: usize,
    input: &[Binomial],
    rules: Rules,
) -> Result<Vec<Binomial>> {
    let discards = matches!(rules.common_factors, CommonFactors::Discard);
    let mut completion = Completion {
        cx,
        fatal: rules.weights.iter().map(|&weight| i32::from(discards && weight > 0)).collect(),
        rules,
        elements: Vec::new(),
        alive: Vec::new(),
        leads: Tree::new(variables),
        pending: BinaryHeap::new(),
        work: 0,
    };
    for (index, binomial) in input.iter().enumerate() {
        let degree = completion.degree(binomial.lead.iter().copied());
        completion.pending.push(Reverse((degree, Pending::Input(index))));
    }
    while let Some(Reverse((_, next))) = completion.pending.pop() {
        completion.count(PAIR_WORK)?;
        let terms = match next {
            Pending::Input(index) => [Some(input[index].lead.clone()), input[index].tail.clone()],
            Pending::Pair { newer, older } => completion.s_polynomial(older, newer)?,
        };
        if let Some(new) = completion.remainder(terms)? {
            completion.insert(new)?;
        }
    }
    completion.finish()
}
