//! Crossing a wall: a basis of the initial forms on the wall for the far side, lifted to the ideal.
//!
//! The terms of an initial form lie on one line along the normal, and so do those of all that Buchberger's algorithm
//! makes of them. That basis is cheap and has the leads of the neighbour, so only new neighbours need be lifted.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use escalier_base::Result;
use escalier_rings::{Arith, Scalars};

use super::cone::Wall;
use super::marked::{Exponents, Marked, MarkedBasis, Rank, Ranking, Term, divides};

impl Wall {
    fn near_side(&self) -> Ranking<'_> {
        Ranking { weight: &self.weight, normal: self.normal.clone() }
    }

    fn far_side(&self) -> Ranking<'_> {
        Ranking { weight: &self.weight, normal: self.normal.iter().map(|x| -x).collect() }
    }

    /// The terms that weigh as much as the lead on this wall: those that differ from it along the normal.
    fn initial_form(&self, k: Scalars, g: &Marked) -> Vec<Term> {
        let axis = self.normal.iter().position(|&x| x != 0).unwrap_or(0);
        let is_along = |term: &&Term| {
            let difference =
                |variable: usize| i128::from(g.lead[variable]) - i128::from(term.exponents[variable]);
            let normal = |variable: usize| i128::from(self.normal[variable]);
            (0..g.lead.len()).all(|v| difference(v) * normal(axis) == difference(axis) * normal(v))
        };
        Marked { lead: g.lead.clone(), tail: g.tail.iter().filter(is_along).cloned().collect() }.terms(k)
    }
}

fn lcm(a: &[u32], b: &[u32]) -> Exponents {
    a.iter().zip(b).map(|(a, b)| *a.max(b)).collect()
}

/// What waits to be reduced.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Waiting {
    Generator(usize),
    Pair(usize, usize),
}

/// Buchberger's algorithm on forms that are homogeneous for the weights of the ranking. It goes by increasing degree,
/// so the basis is minimal.
struct Completion<'a> {
    ranking: Ranking<'a>,
    basis: MarkedBasis,
    queue: BinaryHeap<Reverse<(Rank, Waiting)>>,
}

impl Completion<'_> {
    fn insert(&mut self, new: Marked) {
        for (index, old) in self.basis.iter().enumerate() {
            let are_monomials = old.tail.is_empty() && new.tail.is_empty();
            if !are_monomials && old.lead.iter().zip(&new.lead).any(|(&a, &b)| a > 0 && b > 0) {
                let rank = self.ranking.rank(&lcm(&old.lead, &new.lead));
                self.queue.push(Reverse((rank, Waiting::Pair(index, self.basis.len()))));
            }
        }
        self.basis.push(Arc::new(new));
    }

    /// The S-polynomial, or nothing if the pair follows from two with smaller least common multiples.
    fn s_polynomial(&self, k: Scalars, f: &Marked, g: &Marked) -> Result<Vec<Term>> {
        let multiple = lcm(&f.lead, &g.lead);
        let is_link = |h: &Arc<Marked>| {
            divides(&h.lead, &multiple) && [f, g].iter().all(|end| lcm(&end.lead, &h.lead) != multiple)
        };
        if self.basis.iter().any(is_link) {
            return Ok(Vec::new());
        }
        let mut terms = f.multiple_tail(k, &k.one(), &multiple)?;
        terms.extend(g.multiple_tail(k, &k.neg(&k.one()), &multiple)?);
        Ok(terms)
    }
}

/// A minimal basis of the initial forms of `basis` on the wall, for the order on its far side.
pub fn initial_basis(k: Scalars, basis: &MarkedBasis, wall: &Wall) -> Result<MarkedBasis> {
    let ranking = wall.far_side();
    let waiting =
        |(index, g): (usize, &Arc<Marked>)| Reverse((ranking.rank(&g.lead), Waiting::Generator(index)));
    let queue = basis.iter().enumerate().map(waiting).collect();
    let mut completion = Completion { ranking, basis: Vec::new(), queue };
    while let Some(Reverse((_, next))) = completion.queue.pop() {
        let terms = match next {
            Waiting::Generator(index) => wall.initial_form(k, &basis[index]),
            Waiting::Pair(i, j) => completion.s_polynomial(k, &completion.basis[i], &completion.basis[j])?,
        };
        let remainder = completion.ranking.remainder(k, terms, &completion.basis)?;
        if let Some(new) = completion.ranking.marked(k, remainder) {
            completion.insert(new);
            k.cx.check()?;
        }
    }
    Ok(completion.basis)
}

/// The polynomial of the ideal that has the initial form `form`, and otherwise only standard terms of `basis`.
fn lifted(k: Scalars, basis: &MarkedBasis, wall: &Wall, form: &Marked) -> Result<Arc<Marked>> {
    if let Some(same) = basis.iter().find(|g| form.tail.is_empty() && g.lead == form.lead) {
        return Ok(same.clone());
    }
    let lower = wall.near_side().remainder(k, form.terms(k), basis)?;
    let negated = lower.into_iter().map(|term| Term { coefficient: k.neg(&term.coefficient), ..term });
    Ok(Arc::new(Marked { lead: form.lead.clone(), tail: form.tail.iter().cloned().chain(negated).collect() }))
}

/// The reduced basis beyond the wall, from the [`initial_basis`] there.
pub fn lift(k: Scalars, basis: &MarkedBasis, wall: &Wall, initial: &MarkedBasis) -> Result<MarkedBasis> {
    let ranking = wall.far_side();
    let mut forms = initial.clone();
    forms.sort_by_cached_key(|form| ranking.rank(&form.lead));
    // Only lower leads can divide a term of a tail, and their polynomials are finished by then.
    let mut reduced = MarkedBasis::new();
    for form in &forms {
        let mut g = lifted(k, basis, wall, form)?;
        if g.tail.iter().any(|term| reduced.iter().any(|lower| divides(&lower.lead, &term.exponents))) {
            g = Arc::new(Marked {
                lead: g.lead.clone(),
                tail: ranking.remainder(k, g.tail.clone(), &reduced)?,
            });
        }
        reduced.push(g);
        k.cx.check()?;
    }
    Ok(reduced)
}
