//! Multiplication by variables modulo a prime. A product with a standard monomial is standard, or
//! a lead whose normal form is its tail, or else it goes through one Macaulay matrix for them all.

use std::sync::Arc;

use ahash::AHashMap;
use escalier_base::{AtPrime, Context, Fingerprint, Result, fitting};
use escalier_engine::f4::Reduction;
use escalier_matrix::{Arithmetic, FiniteField, Random};
use escalier_rings::monomial::{self, Monomial, Monomials, Power};
use escalier_rings::polynomial::supports;
use escalier_rings::{Arith, Support};

use super::Staircase;
use crate::univariate::trim;

/// About how many multiply-adds on plain vectors make a unit of counted work.
pub(crate) const PRODUCTS_PER_WORK: usize = 4;

/// The normal form of a monomial.
#[derive(Clone, Copy)]
pub(crate) enum Form {
    /// The standard monomial at this place.
    Standard(usize),
    /// This row of the table.
    Row(usize),
}

/// Where a row of the table comes from.
enum Origin {
    /// The tail of the basis element that starts here among all coefficients, with the places of its terms.
    Lead { start: usize, places: Vec<u32> },
    /// The next remainder of the reduction.
    Remainder,
}

/// The matrix for the products that are neither standard nor leads.
struct Remainders {
    reduction: Reduction,
    count: usize,
    /// For each of its columns, the place of the standard monomial.
    places: Vec<usize>,
}

/// What a table needs that does not depend on the prime.
pub(crate) struct Pattern {
    pub degree: usize,
    /// For each variable that was asked for, its products with the standard monomials.
    pub products: Vec<Vec<Form>>,
    /// Every variable itself.
    pub variables: Vec<Form>,
    origins: Vec<Origin>,
    remainders: Option<Remainders>,
}

/// The dense normal forms of a pattern.
pub(crate) struct Table<'a> {
    pub pattern: &'a Pattern,
    pub arithmetic: Arithmetic,
    pub rows: Vec<Vec<u64>>,
}

/// Gives a row to each monomial that is not standard.
struct Rows<'a, P> {
    staircase: &'a Staircase<'a, P>,
    /// Each basis element by its lead, with its start among all coefficients.
    leads: AHashMap<&'a [Power], (usize, &'a Support)>,
    /// The places of the monomials in each list that basis elements share.
    lists: AHashMap<*const Monomials, Vec<u32>>,
    numbers: AHashMap<Monomial, usize>,
    origins: Vec<Origin>,
    /// The monomials that have to be reduced.
    targets: Vec<Support>,
}

impl<'a, P: AsRef<Support>> Rows<'a, P> {
    fn new(staircase: &'a Staircase<'a, P>) -> Self {
        let mut leads = AHashMap::new();
        let mut start = 0;
        for support in supports(staircase.basis) {
            leads.insert(support.get(0), (start, support));
            start += support.len();
        }
        Self {
            staircase,
            leads,
            lists: AHashMap::new(),
            numbers: AHashMap::new(),
            origins: Vec::new(),
            targets: Vec::new(),
        }
    }

    fn tail_places(&mut self, support: &Support) -> Vec<u32> {
        let place = |monomial| self.staircase.place(monomial).unwrap_or(0) as u32;
        let list = self.lists.entry(Arc::as_ptr(&support.monomials));
        let list = list.or_insert_with(|| support.monomials.iter().map(place).collect());
        support.terms[1..].iter().map(|&term| list[term as usize]).collect()
    }

    fn form(&mut self, monomial: Monomial) -> Form {
        if let Some(place) = self.staircase.place(&monomial) {
            return Form::Standard(place);
        } else if let Some(&row) = self.numbers.get(&monomial) {
            return Form::Row(row);
        }
        let origin = match self.leads.get(&monomial[..]) {
            Some(&(start, support)) => Origin::Lead { start, places: self.tail_places(support) },
            None => {
                self.targets.push(Support::new([&monomial]));
                Origin::Remainder
            }
        };
        let row = self.origins.len();
        self.origins.push(origin);
        self.numbers.insert(monomial, row);
        Form::Row(row)
    }

    fn remainders(&self, cx: Context) -> Result<Option<Remainders>> {
        if self.targets.is_empty() {
            return Ok(None);
        }
        let Staircase { ring, basis, .. } = *self.staircase;
        let reduction = Reduction::new(cx, ring, &supports(basis), &self.targets.iter().collect::<Vec<_>>())?;
        let place = |monomial| self.staircase.place(monomial).unwrap_or(0);
        let places = reduction.remainder_monomials.iter().map(place).collect();
        Ok(Some(Remainders { reduction, count: self.targets.len(), places }))
    }
}

impl Pattern {
    /// The pattern for multiplying by `variables`, for an ideal that is not the whole ring.
    pub fn new(
        cx: Context,
        staircase: &Staircase<impl AsRef<Support>>,
        variables: std::ops::Range<usize>,
    ) -> Result<Self> {
        /// What an entry of the table takes, with its share of the matrix.
        const ENTRY_BYTES: usize = 12;
        let degree = staircase.degree();
        let mut rows = Rows::new(staircase);
        let mut products = Vec::new();
        for variable in variables {
            cx.check()?;
            let mut forms = Vec::with_capacity(degree);
            for standard in &staircase.monomials {
                forms.push(rows.form(monomial::product(standard, &monomial::power(variable, 1))?));
            }
            products.push(forms);
        }
        let variables = (0..staircase.ring.variables).map(|v| rows.form(monomial::power(v, 1))).collect();
        cx.reserve(rows.origins.len().saturating_mul(ENTRY_BYTES * degree))?;
        let remainders = rows.remainders(cx)?;
        Ok(Self { degree, products, variables, origins: rows.origins, remainders })
    }

    /// The digits of the dense normal forms for those of the basis, unless a lead vanishes.
    pub fn rows(&self, cx: Context, field: FiniteField, values: &[u64]) -> Result<AtPrime<Vec<Vec<u64>>>> {
        /// What each further digit of an entry takes, in the table and in the matrix.
        const DIGIT_BYTES: usize = 16;
        let width = field.spacing().digits;
        cx.reserve(self.origins.len().saturating_mul(DIGIT_BYTES * self.degree * (width - 1)))?;
        let (remainders, columns) = match &self.remainders {
            Some(Remainders { reduction, count, places }) => {
                let digits = [values, &field.one().repeat(*count)].concat();
                (fitting!(reduction.remainders(cx, field, &digits)?), &places[..])
            }
            None => Default::default(),
        };
        let mut remainders = remainders.into_iter();
        let mut rows = Vec::with_capacity(self.origins.len());
        for origin in &self.origins {
            let mut row = vec![0; self.degree * width];
            if let Origin::Lead { start, places } = origin {
                let (lead, tail) = values[start * width..][..(places.len() + 1) * width].split_at(width);
                let tail = fitting!(field.divided(tail, &field.negated(lead)));
                for digit in 0..width {
                    for (&place, value) in places.iter().zip(tail.chunks_exact(width)) {
                        row[place as usize * width + digit] = value[digit];
                    }
                }
            } else {
                let remainder = fitting!(remainders.next());
                for digit in 0..width {
                    for (index, &column) in remainder.columns.iter().enumerate() {
                        row[columns[column as usize] * width + digit] =
                            remainder.values.get(index * width + digit);
                    }
                }
            }
            rows.push(row);
        }
        Ok(AtPrime::Fits(rows))
    }

    /// The element with the coordinates `vector` times variable `index`, where the dense normal forms are `rows`.
    pub fn times<K: Arith>(
        &self,
        k: K,
        rows: &[Vec<K::Value>],
        index: usize,
        vector: &[K::Value],
    ) -> Vec<K::Value> {
        let mut result = vec![K::Value::default(); self.degree];
        for (form, value) in self.products[index].iter().zip(vector) {
            match *form {
                Form::Standard(place) => result[place] = k.add(&result[place], value),
                Form::Row(row) => k.add_scaled(&mut result, value, &rows[row]),
            }
        }
        result
    }

    /// The table for the residues of the basis, unless a lead vanishes.
    pub fn table(&self, cx: Context, arithmetic: Arithmetic, values: &[u64]) -> Result<AtPrime<Table<'_>>> {
        let rows = fitting!(self.rows(cx, arithmetic.into(), values)?);
        Ok(AtPrime::Fits(Table { pattern: self, arithmetic, rows: rows.into_iter().map(trim).collect() }))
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
        self.pattern.times(self.arithmetic, &self.rows, index, vector)
    }

    /// The value of a linear functional at a normal form.
    pub fn evaluate(&self, functional: &[u64], form: Form) -> u64 {
        match form {
            Form::Standard(place) => functional[place],
            Form::Row(row) => self.arithmetic.dot(functional, &self.rows[row]),
        }
    }
}
