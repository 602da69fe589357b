//! A rational map modulo a prime: the points of its image, and the polynomials that vanish at them.

use ahash::AHashMap;
use escalier_base::{Context, Result};
use escalier_matrix::{
    Arithmetic, EchelonOptions, Eliminator, Group, Matrix, NO_LEAD, Path, Plan, PrimeField, Residues, Row,
};
use escalier_rings::Polynomial;
use escalier_rings::monomial::{self, Monomial, Power};
use escalier_rings::polynomial::residues;

use crate::images::reduced;

/// Monomials that are evaluated at one point after another, each as one product.
pub(super) struct Evaluator {
    /// The values of 1, of the variables, and of the products.
    values: Vec<u64>,
    /// The places of the two factors of each product.
    products: Vec<[usize; 2]>,
    /// The places of the monomials that were asked for.
    wanted: Vec<usize>,
}

/// Finds the products that lead to monomials.
struct Chain {
    places: AHashMap<Monomial, usize>,
    products: Vec<[usize; 2]>,
}

impl Chain {
    /// A new monomial is a known one times a variable if it can be, and otherwise a product of two halves.
    fn place(&mut self, wanted: &[Power]) -> usize {
        if let Some(&place) = self.places.get(wanted) {
            return place;
        }
        let last = monomial::power(wanted[wanted.len() - 1].variable as usize, 1);
        let half = monomial::merge(wanted, &[], |exponent, _| Some(exponent / 2)).unwrap_or_default();
        let step = half.is_empty() || self.places.contains_key(&monomial::colon(wanted, &last));
        let factor = if step { last } else { half };
        let factors = [self.place(&monomial::colon(wanted, &factor)), self.place(&factor)];
        self.products.push(factors);
        self.places.insert(wanted.into(), self.places.len());
        self.places.len() - 1
    }
}

impl Evaluator {
    pub fn new<'a>(monomials: impl Iterator<Item = &'a [Power]>) -> Self {
        let monomials: Vec<&[Power]> = monomials.collect();
        let variables =
            monomials.iter().filter_map(|m| m.last()).map(|power| power.variable as usize + 1).max();
        let start = (0..variables.unwrap_or(0)).map(|variable| monomial::power(variable, 1));
        let places = std::iter::once(Monomial::new()).chain(start).zip(0..).collect();
        let mut chain = Chain { places, products: Vec::new() };
        // By degree, so that lower monomials serve higher ones, and no product waits for the one before.
        let mut by_degree = monomials.clone();
        by_degree.sort_by_key(|m| monomial::degree(m));
        by_degree.into_iter().for_each(|m| _ = chain.place(m));
        let wanted = monomials.into_iter().map(|m| chain.place(m)).collect();
        Self { values: vec![1; chain.places.len()], products: chain.products, wanted }
    }

    /// The value of each monomial.
    pub fn at(&mut self, field: PrimeField, point: &[u64]) -> impl Iterator<Item = u64> + '_ {
        let first = self.values.len() - self.products.len();
        self.values[1..first].copy_from_slice(&point[..first - 1]);
        for (place, &[left, right]) in (first..).zip(&self.products) {
            self.values[place] = field.mul(self.values[left], self.values[right]);
        }
        self.wanted.iter().map(|&place| self.values[place])
    }
}

/// Polynomials modulo a prime, ready to be evaluated.
pub(super) struct Functions {
    arithmetic: Arithmetic,
    parts: Vec<(Evaluator, Vec<u64>)>,
    buffer: Vec<u64>,
}

impl Functions {
    /// `None` if the prime divides a denominator.
    pub fn new(arithmetic: Arithmetic, polynomials: &[Polynomial]) -> Option<Self> {
        let part = |f: &Polynomial| (Evaluator::new(f.support.iter()), residues([f], arithmetic.field));
        let parts = reduced(arithmetic, polynomials)?.iter().map(part).collect();
        Some(Self { arithmetic, parts, buffer: Vec::new() })
    }

    /// The value of each polynomial.
    pub fn at(&mut self, point: &[u64]) -> Vec<u64> {
        let mut values = Vec::with_capacity(self.parts.len());
        for (evaluator, coefficients) in &mut self.parts {
            self.buffer.clear();
            self.buffer.extend(evaluator.at(self.arithmetic.field, point));
            values.push(self.arithmetic.dot(&self.buffer, coefficients));
        }
        values
    }

    /// The quotient of each polynomial in an even place by the next, unless one of those vanishes.
    pub fn quotients_at(&mut self, point: &[u64]) -> Option<Vec<u64>> {
        let field = self.arithmetic.field;
        let mut quotients = Vec::new();
        // Coordinates often share their denominator.
        let mut denominator = 1;
        let mut inverse = 1;
        for &[above, below] in self.at(point).as_chunks().0 {
            if below == 0 {
                return None;
            } else if below != denominator {
                denominator = below;
                inverse = field.inv(below);
            }
            quotients.push(field.mul(above, inverse));
        }
        Some(quotients)
    }
}

/// The first dependency among the columns of a dense matrix, which is given row by row with its
/// columns from the last to the first: the factor of each column up to the one that depends on those
/// before, whose factor is 1.
pub(super) fn first_relation(
    cx: Context,
    arithmetic: Arithmetic,
    columns: usize,
    entries: Residues,
) -> Result<Option<Vec<u64>>> {
    let len = columns as u32;
    let row = |index: usize| Row { lead: NO_LEAD, group: 0, offset: (index * columns) as u32, len };
    let matrix = Matrix {
        columns,
        indices: (0..len).collect(),
        groups: vec![Group { start: 0, len, panel: 0 }],
        pivots: Vec::new(),
        targets: (0..entries.len() / columns).map(row).collect(),
    };
    let strategy = EchelonOptions { most: columns, ..EchelonOptions::certain(columns) };
    let mut eliminator = Eliminator::new(arithmetic, cx.workers());
    let rows = eliminator.echelon(&matrix, &Plan::forced(Path::Block), &[entries], strategy)?.rows;
    let independent =
        rows.iter().rev().zip((0..len).rev()).take_while(|(row, column)| row.lead == *column).count();
    let Some(dependent) = (columns - independent).checked_sub(1) else { return Ok(None) };
    let factor = |row: &escalier_matrix::SparseRow| {
        let place = row.columns.binary_search(&(dependent as u32));
        place.map_or(0, |place| arithmetic.field.neg(row.values.get(place)))
    };
    Ok(Some(rows.iter().rev().take(independent).map(factor).chain([1]).collect()))
}
