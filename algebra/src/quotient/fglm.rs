//! Change of order in dimension zero, modulo each prime: by Krylov sequences where the result has
//! one polynomial for each variable, and otherwise by the walk of Faugère, Gianni, Lazard and Mora.

use std::collections::BTreeMap;
use std::sync::Arc;

use escalier_engine::monomial::{self, Keys, Monomial, Monomials};
use escalier_engine::{Context, Polynomial, Result, Space, Support};

use super::Krylov;
use super::table::Table;
use crate::ideals::basis::by_lead;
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
        return Ok(None);
    }
    let mut basis = vec![stored(field, last, &shape.minimal)];
    let tail = powers(last, 0..degree);
    for (variable, mut values) in
        shape.variables(cx, all - 1, &[field.neg(1)])?.into_iter().skip(all - 1 - last).enumerate()
    {
        values.resize(degree, 0);
        values.push(1);
        values.reverse();
        basis.push(Polynomial::modular(
            &Support::new([&monomial::power(variable, 1)[..]].into_iter().chain(tail.iter())),
            field,
            &values,
        ));
    }
    by_lead(space, basis).map(Some)
}

/// Takes monomials in increasing order, and keeps those that do not depend on the ones before.
/// `space` is the ring of the variables that `table` multiplies by.
pub(crate) fn by_walk(cx: Context, table: &Table, space: &Space) -> Result<Vec<Polynomial>> {
    let arithmetic = table.arithmetic;
    let field = table.arithmetic.field;
    let keys = Keys::new(space)?;
    // The new standard monomials, their coordinates, and an echelon form with its combinations.
    let mut standard = Monomials::default();
    let mut vectors = Vec::<Vec<u64>>::new();
    let mut echelon = Vec::<(Vec<u64>, Vec<u64>)>::new();
    let mut relations: Vec<(Monomial, Vec<u64>)> = Vec::new();
    // A candidate comes with a variable and a standard monomial that give it, and how many do.
    let mut candidates = BTreeMap::from([(keys.of(&[])?, (Monomial::new(), 0, 0, 0))]);
    while let Some((_, (monomial, variable, parent, parents))) = candidates.pop_first() {
        if parents < monomial.len() {
            continue;
        }
        cx.spend(table.pattern.degree * (table.pattern.degree / 4 + 2 * echelon.len()) / PRODUCTS_PER_WORK)?;
        let vector = vectors.get(parent).map_or(vec![1], |parent| table.times(variable, parent));
        let mut rest = vector.clone();
        let mut combination = vec![0; vectors.len()];
        for (row, its_combination) in &echelon {
            let factor = field.neg(rest[row.len() - 1]);
            arithmetic.add_scaled(&mut rest, factor, row);
            arithmetic.add_scaled(&mut combination, factor, its_combination);
        }
        combination.push(1);
        let rest = trim(rest);
        let Some(inverse) = rest.last().map(|&pivot| field.inv(pivot)) else {
            relations.push((monomial, combination));
            continue;
        };
        echelon.push((arithmetic.scaled(inverse, &rest), arithmetic.scaled(inverse, &combination)));
        for variable in 0..space.variables {
            let product = monomial::product(&monomial, &monomial::power(variable, 1))?;
            let entry = candidates.entry(keys.of(&product)?).or_insert((product, variable, vectors.len(), 0));
            // The last variables have the fewest dense rows.
            *entry = (
                std::mem::take(&mut entry.0),
                entry.1.max(variable),
                if variable > entry.1 { vectors.len() } else { entry.2 },
                entry.3 + 1,
            );
        }
        standard.push(&monomial);
        vectors.push(vector);
    }
    let leads: Vec<u32> = relations.iter().map(|relation| standard.push(&relation.0)).collect();
    let monomials = Arc::new(standard);
    let element = |((_, mut values), lead): ((Monomial, Vec<u64>), u32)| {
        values.reverse();
        let terms = std::iter::once(lead).chain((0..values.len() as u32 - 1).rev()).collect();
        Polynomial::modular(&Support { monomials: monomials.clone(), terms }, field, &values)
    };
    Ok(relations.into_iter().zip(leads).map(element).collect())
}
