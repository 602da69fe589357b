//! Change of order in dimension zero, modulo each prime: by Krylov sequences where the result has
//! one polynomial for each variable, and otherwise by the walk of Faugère, Gianni, Lazard and Mora.

use std::collections::BTreeMap;
use std::sync::Arc;

use escalier_base::{AtPrime, Context, Result};
use escalier_matrix::Arithmetic;
use escalier_rings::monomial::{self, Monomial, Monomials};
use escalier_rings::{Polynomial, Space, Support};

use super::Krylov;
use super::table::Table;
use crate::lists::by_lead;
use crate::running::modular::Images;
use crate::univariate::{powers, stored, trim};

/// About how many multiply-adds on plain vectors make a unit of counted work.
pub(crate) const PRODUCTS_PER_WORK: usize = 4;

/// The basis `x_i - g_i(t)` and `w(t)`, if the last variable `t` generates the algebra.
/// `space` is the ring of some last variables, and `table` multiplies by `t`.
pub(crate) fn by_krylov(cx: Context, table: &Table, space: &Space) -> Images {
    let field = table.arithmetic.field;
    let last = space.variables - 1;
    let degree = table.pattern.degree;
    let all = table.pattern.variables.len();
    let shape = Krylov::new(table, 0).shape(cx, &mut table.random(cx))?;
    if !shape.is_full() {
        return Ok(AtPrime::Unlucky);
    }
    let mut basis = vec![stored(field, last, &shape.minimal)];
    let tail = powers(last, 0..degree);
    let negated = shape.variables(cx, all - 1, &[field.neg(1)])?;
    for (variable, mut values) in negated.into_iter().skip(all - 1 - last).enumerate() {
        values.resize(degree, 0);
        values.push(1);
        values.reverse();
        let support = Support::new([&monomial::power(variable, 1)[..]].into_iter().chain(tail.iter()));
        basis.push(Polynomial::modular(&support, field, &values));
    }
    by_lead(space, basis).map(AtPrime::Fits)
}

/// A monomial that the walk may come to.
#[derive(Default)]
struct Candidate {
    monomial: Monomial,
    /// It is this variable times the standard monomial at this place.
    variable: usize,
    parent: usize,
    /// The number of standard monomials that give it so.
    parents: usize,
}

/// A row of an echelon form, with the combination of the standard monomials that it is.
struct Row {
    entries: Vec<u64>,
    combination: Vec<u64>,
}

/// Adds the coordinates of a monomial to an echelon form, or returns the relation that it has with those before.
fn find_relation(arithmetic: Arithmetic, echelon: &mut Vec<Row>, mut entries: Vec<u64>) -> Option<Vec<u64>> {
    let field = arithmetic.field;
    let mut combination = vec![0; echelon.len()];
    for row in echelon.iter() {
        let factor = field.neg(entries[row.entries.len() - 1]);
        arithmetic.add_scaled(&mut entries, factor, &row.entries);
        arithmetic.add_scaled(&mut combination, factor, &row.combination);
    }
    combination.push(1);
    let entries = trim(entries);
    let Some(&pivot) = entries.last() else { return Some(combination) };
    let inverse = field.inv(pivot);
    echelon.push(Row {
        entries: arithmetic.scaled(inverse, &entries),
        combination: arithmetic.scaled(inverse, &combination),
    });
    None
}

/// Takes monomials in increasing order, and keeps those that do not depend on the ones before.
/// `space` is the ring of the variables that `table` multiplies by.
pub(crate) fn by_walk(cx: Context, table: &Table, space: &Space) -> Result<Vec<Polynomial>> {
    let degree = table.pattern.degree;
    let keys = space.keys()?;
    // The new standard monomials, and their coordinates.
    let mut standard = Monomials::default();
    let mut vectors = Vec::<Vec<u64>>::new();
    let mut echelon = Vec::new();
    let mut leads = Vec::new();
    let mut relations = Vec::new();
    let mut candidates = BTreeMap::from([(keys.of(&[])?, Candidate::default())]);
    while let Some((_, Candidate { monomial, variable, parent, parents })) = candidates.pop_first() {
        // A monomial with a divisor that is not standard is a multiple of a lead.
        if parents < monomial.len() {
            continue;
        }
        // About a quarter of a product is dense, and each row of the echelon form has two halves.
        cx.spend(degree * (degree / 4 + 2 * echelon.len()) / PRODUCTS_PER_WORK)?;
        let vector = vectors.get(parent).map_or(vec![1], |parent| table.times(variable, parent));
        if let Some(relation) = find_relation(table.arithmetic, &mut echelon, vector.clone()) {
            leads.push(monomial);
            relations.push(relation);
            continue;
        }
        for variable in 0..space.variables {
            let product = monomial::product(&monomial, &monomial::power(variable, 1))?;
            let candidate = candidates.entry(keys.of(&product)?).or_default();
            // The last variables have the fewest dense rows.
            if variable >= candidate.variable {
                *candidate = Candidate { monomial: product, variable, parent: vectors.len(), ..*candidate };
            }
            candidate.parents += 1;
        }
        standard.push(&monomial);
        vectors.push(vector);
    }
    let leads: Vec<u32> = leads.iter().map(|lead| standard.push(lead)).collect();
    let monomials = Arc::new(standard);
    let mut basis = Vec::new();
    for (lead, mut values) in leads.into_iter().zip(relations) {
        values.reverse();
        let terms = std::iter::once(lead).chain((0..values.len() as u32 - 1).rev()).collect();
        let support = Support { monomials: monomials.clone(), terms };
        basis.push(Polynomial::modular(&support, table.arithmetic.field, &values));
    }
    Ok(basis)
}
