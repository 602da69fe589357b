//! Multiplication by variables modulo a prime. A product with a standard monomial is standard, or
//! a lead whose normal form is its tail, or else it goes through one Macaulay matrix for them all.

use std::sync::Arc;

use ahash::AHashMap;
use escalier_engine::f4::Reduction;
use escalier_engine::groebner::supports;
use escalier_engine::monomial::{self, Monomial, Monomials};
use escalier_engine::{Context, Fingerprint, Result, Support};
use escalier_matrix::{Arithmetic, Ground, Random};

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

    /// The digits of the dense normal forms for those of the basis, unless a lead vanishes.
    pub fn rows(&self, cx: Context, ground: Ground, values: &[u64]) -> Result<Option<Vec<Vec<u64>>>> {
        let width = ground.spacing().digits;
        let mut remainders = Vec::new();
        cx.reserve(self.origins.len().saturating_mul(16 * self.degree * (width - 1)))?;
        if let Some((reduction, _)) = &self.reduction {
            let count = self.origins.iter().filter(|origin| matches!(origin, Origin::Remainder)).count();
            let Some(rows) =
                reduction.remainders(cx, ground, &[values, &ground.one().repeat(count)].concat())?
            else {
                return Ok(None);
            };
            remainders = rows;
        }
        let mut remainders = remainders.into_iter();
        let row = |origin: &Origin| {
            let mut row = vec![0; self.degree * width];
            if let Origin::Lead(start, places) = origin {
                let (lead, tail) = values[start * width..][..(places.len() + 1) * width].split_at(width);
                let tail = ground.divided(tail, &ground.negated(lead))?;
                for digit in 0..width {
                    for (&place, value) in places.iter().zip(tail.chunks_exact(width)) {
                        row[place as usize * width + digit] = value[digit];
                    }
                }
            } else {
                let remainder = remainders.next()?;
                let places = &self.reduction.as_ref()?.1;
                for digit in 0..width {
                    for (index, &column) in remainder.columns.iter().enumerate() {
                        row[places[column as usize] * width + digit] =
                            remainder.values.get(index * width + digit);
                    }
                }
            }
            Some(row)
        };
        Ok(self.origins.iter().map(row).collect())
    }

    /// The table for the residues of the basis, unless a lead vanishes.
    pub fn table(&self, cx: Context, arithmetic: Arithmetic, values: &[u64]) -> Result<Option<Table<'_>>> {
        let Some(rows) = self.rows(cx, arithmetic.into(), values)? else { return Ok(None) };
        Ok(Some(Table {
            pattern: self,
            arithmetic,
            rows: rows.into_iter().map(crate::univariate::trim).collect(),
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
