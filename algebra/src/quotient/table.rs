//! Multiplication by variables modulo a prime. A product with a standard monomial is standard, or
//! a lead whose normal form is its tail, or else it goes through one Macaulay matrix for them all.

use std::sync::Arc;

use ahash::AHashMap;
use escalier_engine::f4::Reduction;
use escalier_engine::groebner::supports;
use escalier_engine::monomial::{self, Monomial, Monomials};
use escalier_engine::{Context, Fingerprint, Result, Support};
use escalier_matrix::{Arithmetic, Random};

use super::Staircase;

/// The normal form of a monomial.
#[derive(Clone, Copy)]
pub(crate) enum Form {
    /// The standard monomial at this place.
    Standard(usize),
    /// This row of the table.
    Row(usize),
}

enum Origin {
    /// Where a basis element starts among all coefficients, and the places of its tail.
    Lead(usize, Vec<u32>),
    /// The next remainder of the reduction.
    Remainder,
}

/// What a table needs that does not depend on the prime.
pub(crate) struct Pattern {
    pub degree: usize,
    /// For each variable that was asked for, its products with the standard monomials.
    pub products: Vec<Vec<Form>>,
    /// Every variable itself.
    pub variables: Vec<Form>,
    origins: Vec<Origin>,
    /// The reduction, and the places of its monomials.
    reduction: Option<(Reduction, Vec<usize>)>,
}

/// The dense normal forms of a pattern.
pub(crate) struct Table<'a> {
    pub pattern: &'a Pattern,
    pub arithmetic: Arithmetic,
    pub rows: Vec<Vec<u64>>,
}

impl Pattern {
    /// The pattern for multiplying by `variables`, for an ideal that is not the whole ring.
    pub fn new(cx: Context, staircase: &Staircase, variables: std::ops::Range<usize>) -> Result<Self> {
        let Staircase { space, basis, monomials, .. } = staircase;
        let mut start = 0;
        let leads: AHashMap<_, _> =
            basis.iter().map(|g| (g.lead(), (start, g, start += g.support.len()))).collect();
        let (mut rows, mut origins, mut targets) =
            (AHashMap::<Monomial, usize>::new(), Vec::new(), Vec::new());
        let mut lists: AHashMap<*const Monomials, Vec<u32>> = AHashMap::new();
        let mut places = |support: &Support| {
            let place = |monomial| staircase.place(monomial).unwrap_or(0) as u32;
            let list = lists
                .entry(Arc::as_ptr(&support.monomials))
                .or_insert_with(|| support.monomials.iter().map(place).collect());
            support.terms[1..].iter().map(|&term| list[term as usize]).collect()
        };
        let mut form = |monomial: Monomial| {
            let new_row = |monomial: &Monomial| {
                origins.push(match leads.get(&monomial[..]) {
                    Some((start, g, ())) => Origin::Lead(*start, places(&g.support)),
                    None => (Origin::Remainder, targets.push(Support::new([monomial]))).0,
                });
                origins.len() - 1
            };
            staircase
                .place(&monomial)
                .map_or_else(|| Form::Row(*rows.entry(monomial).or_insert_with_key(new_row)), Form::Standard)
        };
        let mut products = Vec::new();
        for variable in variables {
            cx.check()?;
            products.push(
                monomials
                    .iter()
                    .map(|m| monomial::product(m, &monomial::power(variable, 1)).map(&mut form))
                    .collect::<Result<_>>()?,
            );
        }
        let variables = (0..space.variables).map(|variable| form(monomial::power(variable, 1))).collect();
        cx.reserve(origins.len().saturating_mul(12 * monomials.len()))?;
        let reduction = (!targets.is_empty())
            .then(|| Reduction::new(cx, space, &supports(*basis), &targets.iter().collect::<Vec<_>>()));
        let with_places = |reduction: Reduction| {
            let places = reduction
                .remainder_monomials
                .iter()
                .map(|monomial| staircase.place(monomial).unwrap_or(0))
                .collect();
            (reduction, places)
        };
        Ok(Self {
            degree: monomials.len(),
            products,
            variables,
            origins,
            reduction: reduction.transpose()?.map(with_places),
        })
    }

    /// The table for the residues of the basis, unless a lead vanishes.
    pub fn table(&self, cx: Context, arithmetic: Arithmetic, values: &[u64]) -> Result<Option<Table<'_>>> {
        let (field, mut remainders) = (arithmetic.field, Vec::new());
        if let Some((reduction, _)) = &self.reduction {
            let ones = self.origins.iter().filter(|origin| matches!(origin, Origin::Remainder)).map(|_| 1);
            let Some(rows) = reduction.remainders(
                cx,
                arithmetic.into(),
                &values.iter().copied().chain(ones).collect::<Vec<_>>(),
            )?
            else {
                return Ok(None);
            };
            remainders = rows;
        }
        let mut remainders = remainders.into_iter();
        let row = |origin: &Origin| {
            let mut row = vec![0; self.degree];
            if let Origin::Lead(start, places) = origin {
                let scale = (values[*start] != 0).then(|| field.neg(field.inv(values[*start])))?;
                places
                    .iter()
                    .zip(arithmetic.scaled(scale, &values[start + 1..][..places.len()]))
                    .for_each(|(&place, value)| row[place as usize] = value);
            } else {
                let (remainder, places) = (remainders.next()?, &self.reduction.as_ref()?.1);
                remainder
                    .columns
                    .iter()
                    .zip(remainder.values.iter())
                    .for_each(|(&column, value)| row[places[column as usize]] = value);
            }
            Some(crate::univariate::trim(row))
        };
        Ok(self.origins.iter().map(row).collect::<Option<_>>().map(|rows| Table {
            pattern: self,
            arithmetic,
            rows,
        }))
    }
}

impl Table<'_> {
    /// The random stream of the seed, the prime and this table.
    pub fn random(&self, cx: Context) -> Random {
        let add = |hash: Fingerprint, row: &Vec<u64>| hash.words(row.iter().copied());
        cx.random_for(self.rows.iter().fold(Fingerprint::new("table"), add).finish())
            .fork(self.arithmetic.field.p())
    }

    /// The element with the coordinates `vector`, times variable `index` of the pattern.
    pub fn times(&self, index: usize, vector: &[u64]) -> Vec<u64> {
        let mut result = vec![0; self.pattern.degree];
        for (form, &value) in self.pattern.products[index].iter().zip(vector) {
            match *form {
                Form::Standard(place) => result[place] = self.arithmetic.field.add(result[place], value),
                Form::Row(row) => self.arithmetic.add_scaled(&mut result, value, &self.rows[row]),
            }
        }
        result
    }

    /// The value of a linear functional at a normal form.
    pub fn evaluate(&self, functional: &[u64], form: Form) -> u64 {
        match form {
            Form::Standard(place) => functional[place],
            Form::Row(row) => self.arithmetic.dot(functional, &self.rows[row]),
        }
    }
}
