//! Change of order in dimension zero, over a finite field: by Krylov sequences where the result has
//! one polynomial for each variable, and otherwise by the walk of Faugère, Gianni, Lazard and Mora.

use std::collections::BTreeMap;
use std::sync::Arc;

use escalier_base::{AtPrime, Context, Result, fitting};
use escalier_matrix::FiniteField;
use escalier_rings::linear::Echelon;
use escalier_rings::monomial::{self, Monomial, Monomials};
use escalier_rings::{Arith, Packing, Polynomial, Ring, Support};

use super::krylov::{Krylov, Shape};
use super::table::{PRODUCTS_PER_WORK, Pattern};
use super::{Staircase, packed};
use crate::images::Images;
use crate::univariate::powers;

/// A change of order to the ring of some last variables, before the coefficients are known.
pub(crate) struct Fglm {
    pattern: Pattern,
    kept: Ring,
    /// Whether every kept variable multiplies, and not only the last.
    pub walks: bool,
}

impl Fglm {
    /// For a basis of an ideal that is not the whole ring.
    pub fn new(
        cx: Context,
        staircase: &Staircase<impl AsRef<Support>>,
        kept: &Ring,
        walks: bool,
    ) -> Result<Self> {
        let (variables, count) = (staircase.ring.variables, if walks { kept.variables } else { 1 });
        Ok(Self {
            pattern: Pattern::new(cx, staircase, variables - count..variables)?,
            kept: kept.clone(),
            walks,
        })
    }

    /// The new basis for the digits of the old. Without the walk that is unlucky unless the last variable is seen to
    /// generate the algebra.
    pub fn apply(&self, cx: Context, packing: &Packing, digits: &[u64]) -> Images {
        let (Self { pattern, walks, .. }, ring) = (self, &self.kept.over(packing.k.field.clone()));
        let dropped = pattern.variables.len() - ring.variables;
        match packing.field() {
            FiniteField::Word(arithmetic) => {
                let table = fitting!(pattern.table(cx, arithmetic, digits)?);
                if *walks {
                    return by_walk(cx, arithmetic, pattern, &table.rows, ring).map(AtPrime::Fits);
                }
                in_shape(cx, &Krylov::new(&table, 0).shape(cx, &mut table.random(cx))?, dropped, ring)
            }
            FiniteField::Packed(kernels) => {
                let rows = fitting!(pattern.rows(cx, packing.field(), digits)?);
                if *walks {
                    let rows: Vec<_> = rows.iter().map(|row| packing.unpack(row)).collect();
                    return by_walk(cx, packing.k, pattern, &rows, ring).map(AtPrime::Fits);
                }
                in_shape(cx, &packed::shape(cx, packing, kernels, pattern, &rows)?, dropped, ring)
            }
        }
    }
}

/// The polynomial with these coefficients, lowest first.
fn with_values<K: Arith>(k: K, ring: &Ring, support: &Support, values: &[K::Value]) -> Polynomial {
    Polynomial::new(&ring.field, support, values.iter().rev().map(|value| k.element(value)).collect())
}

/// The basis `w(t)` and `x_i - g_i(t)` in the ring without the first `dropped` variables, if the last one, `t`, generates the algebra.
fn in_shape<K: Arith>(cx: Context, shape: &Shape<K>, dropped: usize, ring: &Ring) -> Images {
    if !shape.is_full() {
        return Ok(AtPrime::Unlucky);
    }
    let (k, last, degree) = (shape.k, ring.variables - 1, shape.minimal.len() - 1);
    let mut basis = vec![with_values(k, ring, &powers(last, 0..degree + 1), &shape.minimal)];
    let tail = powers(last, 0..degree);
    let negated = shape.variables(cx, dropped..dropped + last, &[k.neg(&k.one())])?;
    for (variable, mut values) in negated.into_iter().enumerate() {
        values.resize(degree, K::Value::default());
        values.push(k.one());
        let support = Support::new([&monomial::power(variable, 1)[..]].into_iter().chain(tail.iter()));
        basis.push(with_values(k, ring, &support, &values));
    }
    ring.by_lead(basis).map(AtPrime::Fits)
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

/// Takes monomials in increasing order, and keeps those that do not depend on the ones before.
/// `pattern` multiplies by the variables of `ring`, and `rows` are its dense normal forms.
fn by_walk<K: Arith>(
    cx: Context,
    k: K,
    pattern: &Pattern,
    rows: &[Vec<K::Value>],
    ring: &Ring,
) -> Result<Vec<Polynomial>> {
    let degree = pattern.degree;
    let keys = ring.keys()?;
    // The new standard monomials, and their coordinates.
    let mut standard = Monomials::default();
    let mut vectors = Vec::<Vec<K::Value>>::new();
    let mut echelon = Echelon::new(k);
    let mut leads = Vec::new();
    let mut relations = Vec::new();
    let mut candidates = BTreeMap::from([(keys.of(&[])?, Candidate::default())]);
    while let Some((_, Candidate { monomial, variable, parent, parents })) = candidates.pop_first() {
        // A monomial with a divisor that is not standard is a multiple of a lead.
        if parents < monomial.len() {
            continue;
        }
        // About a quarter of a product is dense, and each row of the echelon form has two halves.
        cx.spend(degree * (degree / 4 + 2 * vectors.len()) * k.cost() / PRODUCTS_PER_WORK)?;
        let vector =
            vectors.get(parent).map_or(vec![k.one()], |parent| pattern.times(k, rows, variable, parent));
        if let Some(relation) = echelon.relation(vector.clone()) {
            leads.push(monomial);
            relations.push(relation);
            continue;
        }
        for variable in 0..ring.variables {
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
    for (lead, values) in leads.into_iter().zip(relations) {
        let terms = std::iter::once(lead).chain((0..values.len() as u32 - 1).rev()).collect();
        let support = Support { monomials: monomials.clone(), terms };
        basis.push(with_values(k, ring, &support, &values));
    }
    Ok(basis)
}
