//! An elimination from binomials, on the lattice of their exponent differences.
//!
//! If no variable divides zero, the ideal holds `x^u - x^v` exactly when `u - v` lies in that lattice,
//! and eliminating is integer linear algebra. The ideal of the smaller lattice is found by the project-and-lift
//! method of Hemmecke and Malkin: it is plain to see for a projection to as many coordinates as the rank, and the
//! other coordinates are brought back one after the other.

use std::cmp::Ordering;

use escalier_base::{Context, Error, Result};
use escalier_engine::Basis;
use escalier_rings::Weights;

use super::binomial::proven;
use super::sublattice::{Sublattice, dot};
use super::task::Task;
use crate::binomials::{Binomial, CommonFactors, MOST_EXPONENT, Rules, complete, regular_variables};

fn difference(binomial: &Binomial) -> Vec<i64> {
    binomial.lead.iter().zip(binomial.tail.iter().flatten()).map(|(a, b)| i64::from(a - b)).collect()
}

fn too_large() -> Error {
    Error::limit("an exponent of a binomial passed the limit of 2^30")
}

/// A short basis of the differences that are zero in the first `dropped` places, without those places.
fn eliminated(cx: Context, input: &[Binomial], dropped: usize) -> Result<Sublattice> {
    let mut lattice = Sublattice { vectors: input.iter().map(difference).collect() };
    for variable in 0..dropped {
        lattice.restrict(|vector| vector[variable].into())?;
        lattice.shorten(cx)?;
    }
    lattice.vectors.iter_mut().for_each(|vector| drop(vector.drain(..dropped)));
    Ok(lattice)
}

fn binomial(vector: &[i64]) -> Result<Binomial> {
    if vector.iter().any(|entry| entry.abs() > MOST_EXPONENT.into()) {
        return Err(too_large());
    }
    let part = |sign: i64| vector.iter().map(|entry| (sign * entry).max(0) as i32).collect();
    Ok(Binomial { lead: part(1), tail: Some(part(-1)) })
}

/// The degree under weights that may be 0.
fn degree(weights: &[i64], exponents: &[i32]) -> i128 {
    weights.iter().zip(exponents).map(|(&weight, &e)| i128::from(weight) * i128::from(e)).sum()
}

/// Generators of the ideal of a lattice that is projected, one to one, to some of its coordinates.
struct Projection<'a> {
    cx: Context<'a>,
    /// A basis of the lattice, and one of the vectors that are orthogonal to it.
    lattice: Sublattice,
    relations: Sublattice,
    is_present: Vec<bool>,
    /// Their entries are 0 in the coordinates that are not present.
    generators: Vec<Vec<i64>>,
    /// A grading of the projection. A variable has the weight 0 only if it is a unit, or not present.
    weights: Vec<u32>,
}

impl<'a> Projection<'a> {
    /// The projection to the pivots of Hermite's form. Each row there is some `x^u - 1`, so all variables are units
    /// and the rows generate.
    fn new(cx: Context<'a>, mut lattice: Sublattice, variables: usize) -> Result<Self> {
        let relations = lattice.orthogonal(variables)?;
        let mut triangular = lattice.clone();
        let mut is_present = vec![false; variables];
        let pivots = triangular.triangulate(cx)?;
        pivots.iter().for_each(|&column| is_present[column] = true);
        if lattice.vectors.len() > pivots.len() {
            lattice = triangular.clone();
        }
        let mut projection =
            Self { cx, lattice, relations, is_present, generators: Vec::new(), weights: vec![0; variables] };
        projection.generators = triangular.vectors.iter().map(|row| projection.projected(row)).collect();
        Ok(projection)
    }

    fn projected(&self, vector: &[i64]) -> Vec<i64> {
        vector.iter().zip(&self.is_present).map(|(&entry, &is)| if is { entry } else { 0 }).collect()
    }

    fn missing(&self) -> Vec<usize> {
        (0..self.is_present.len()).filter(|&variable| !self.is_present[variable]).collect()
    }

    /// The bounds that make a vector positive at `variable` and nowhere negative.
    fn bounds(&self, variable: usize) -> Vec<u8> {
        (0..self.is_present.len()).map(|other| u8::from(other == variable)).collect()
    }

    /// The relations among the coordinates that are present and one more.
    fn relations_with(&self, variable: usize) -> Result<Sublattice> {
        let mut relations = self.relations.clone();
        for other in self.missing().into_iter().filter(|&other| other != variable) {
            relations.restrict(|relation| relation[other].into())?;
        }
        Ok(relations)
    }

    /// Fills in the entries of the generators at `variable`, by a relation that involves it.
    fn lift(&mut self, variable: usize, relation: &[i64]) -> Result<()> {
        for vector in &mut self.generators {
            let entry = -dot(relation, vector) / i128::from(relation[variable]);
            vector[variable] = entry.try_into().map_err(|_| too_large())?;
        }
        self.is_present[variable] = true;
        Ok(())
    }

    /// Brings back a variable if it is then a unit. The vector that shows this is the only new generator.
    fn lift_unit(&mut self, variable: usize) -> Result<()> {
        // Each row is followed by its coordinates in the basis, so that an integer vector lies in the lattice.
        let units = Sublattice::whole(self.lattice.vectors.len()).vectors;
        let row = |(vector, unit): (&Vec<i64>, Vec<i64>)| {
            let mut row = self.projected(vector);
            row[variable] = vector[variable];
            [row, unit].concat()
        };
        let rows = Sublattice { vectors: self.lattice.vectors.iter().zip(units).map(row).collect() };
        let Some(mut ray) = rows.ray(self.cx, &self.bounds(variable))? else { return Ok(()) };
        let relations = self.relations_with(variable)?.vectors;
        let relation = relations.iter().find(|relation| relation[variable] != 0).ok_or_else(too_large)?;
        self.lift(variable, relation)?;
        ray.truncate(self.is_present.len());
        self.generators.push(ray);
        Ok(())
    }

    fn completed(&self, compare: &dyn Fn(&[i32], &[i32]) -> Ordering) -> Result<Vec<Binomial>> {
        let generators = self.generators.iter().map(|vector| binomial(vector)).collect::<Result<Vec<_>>>()?;
        let rules = Rules { compare, weights: &self.weights, common_factors: CommonFactors::Discard };
        complete(self.cx, self.weights.len(), &generators, rules)
    }

    /// Brings back a variable that is no unit. By Farkas's lemma it then has a positive weight in some grading, and a
    /// basis for the order by those weights gives generators when it is homogenized.
    fn lift_graded(&mut self, variable: usize) -> Result<()> {
        let grading =
            self.relations_with(variable)?.ray(self.cx, &self.bounds(variable))?.ok_or_else(too_large)?;
        let total = |exponents: &[i32]| exponents.iter().map(|&e| i64::from(e)).sum::<i64>();
        let key = |exponents: &[i32]| (degree(&grading, exponents), total(exponents));
        let compare =
            |a: &[i32], b: &[i32]| key(a).cmp(&key(b)).then_with(|| b.iter().rev().cmp(a.iter().rev()));
        self.generators = self.completed(&compare)?.iter().map(difference).collect();
        for (weight, more) in self.weights.iter_mut().zip(&grading) {
            let sum = u32::try_from(i64::from(*weight) + more).ok().filter(|&sum| sum <= Weights::MOST);
            *weight = sum.ok_or_else(too_large)?;
        }
        self.lift(variable, &grading)
    }

    /// The missing variable that is expected to add the fewest generators.
    fn next(&self) -> Result<Option<usize>> {
        let mut best = None;
        for variable in self.missing() {
            let relations = self.relations_with(variable)?.vectors;
            let relation = relations.iter().find(|relation| relation[variable] != 0).ok_or_else(too_large)?;
            let count = self.generators.iter().filter(|vector| dot(relation, vector) != 0).count();
            best = best.into_iter().chain([(count, variable)]).min();
        }
        Ok(best.map(|best| best.1))
    }
}

fn basis(cx: Context, task: &Task, input: &[Binomial]) -> Result<Vec<Binomial>> {
    let mut projection = Projection::new(cx, eliminated(cx, input, task.dropped())?, task.kept.variables)?;
    // A variable that is no unit stays none when others come back.
    for variable in projection.missing() {
        projection.lift_unit(variable)?;
    }
    while let Some(variable) = projection.next()? {
        projection.lift_graded(variable)?;
    }
    projection.completed(&|a, b| task.kept.order.compare(a, b))
}

/// Applies to eliminations whose result is a lattice ideal: toric ideals of monomial maps,
/// and saturations of binomials by all their variables.
pub(super) fn run(cx: Context, task: &Task) -> Result<Option<Basis>> {
    let Some(input) = &task.binomials else { return Ok(None) };
    let has_monomial = input.iter().any(|binomial| binomial.tail.is_none());
    if task.dropped() == 0 || has_monomial || regular_variables(task.ring.variables, input).contains(&false) {
        return Ok(None);
    }
    proven(cx, basis(cx, task, input), task.kept)
}
