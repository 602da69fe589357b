//! Wiedemann's method for one variable `t` of a quotient algebra modulo a prime.
//!
//! A random functional `u` is carried through `u(t .)`, `u(t^2 .)` and so on. Most products are
//! shifts, and the others are one dense matrix. The values at 1 give the minimal polynomial; if its
//! degree is that of the algebra, the values at the variables write them as polynomials in `t`.

use std::ops::Range;

use escalier_base::{Context, Result, Verify};
use escalier_matrix::{Arithmetic, Dense, Random, RowDots};
use escalier_rings::Arith;
use escalier_rings::dense::{self, Modulus};

use super::characteristic::hessenberg;
use super::recurrence::Recurrence;
use super::table::{Form, Table};
use crate::univariate::trim;

/// A recurrence is sought among at least so many elements; it is shorter the more there are.
const LEAST_FORMS: usize = 14;
/// A block pays from about so many dense rows for each element.
const BLOCK_ROWS: usize = 16;

/// Multiplication by one variable, as it acts on functionals.
pub(crate) struct Krylov<'a> {
    table: &'a Table<'a>,
    /// The position of the variable in the pattern.
    index: usize,
    /// The products that are not standard.
    rows: Vec<&'a [u64]>,
}

/// What one functional shows.
pub(crate) struct Shape<K: Arith = Arithmetic> {
    /// A monic divisor of the minimal polynomial.
    pub minimal: Vec<K::Value>,
    /// The values at 1, and then at each variable.
    pub(super) sequences: Vec<Vec<K::Value>>,
    pub(super) k: K,
}

impl<'a> Krylov<'a> {
    pub fn new(table: &'a Table<'a>, index: usize) -> Self {
        let rows = table.pattern.products[index]
            .iter()
            .filter_map(|form| if let Form::Row(row) = form { Some(&table.rows[*row][..]) } else { None });
        Self { table, index, rows: rows.collect() }
    }

    /// Shows `visit` the iterates of one random functional, or of a block, for as long as it asks for more.
    fn iterate(
        &self,
        cx: Context,
        random: &mut Random,
        block: Option<&Dense>,
        mut visit: impl FnMut(&[Vec<u64>]) -> bool,
    ) -> Result<()> {
        let p = self.table.arithmetic.field.p();
        let products = &self.table.pattern.products[self.index];
        let count = block.map_or(1, Dense::lanes);
        let mut functionals: Vec<Vec<u64>> =
            (0..count).map(|_| products.iter().map(|_| random.below(p)).collect()).collect();
        let single =
            RowDots::new(self.table.arithmetic, if block.is_none() { self.rows.clone() } else { Vec::new() });
        let (mut dense, mut round) = (vec![0; self.rows.len()], 0);
        while visit(&functionals) {
            cx.check()?;
            match block {
                Some(block) => dense = block.apply(&functionals, cx.workers())?,
                None => single.apply(&functionals[0], &mut dense, round),
            }
            round += 1;
            for (lane, functional) in functionals.iter_mut().enumerate() {
                let mut dense = dense.iter().skip(lane).step_by(count).copied();
                let value = |form: &Form| {
                    if let Form::Standard(place) = *form {
                        functional[place]
                    } else {
                        dense.next().unwrap_or(0)
                    }
                };
                *functional = products.iter().map(value).collect();
            }
        }
        Ok(())
    }

    /// The values of one functional at `t^k` times each of `forms`, for `k` below `len`.
    fn sequences(
        &self,
        cx: Context,
        random: &mut Random,
        forms: &[Form],
        len: usize,
    ) -> Result<Vec<Vec<u64>>> {
        let mut sequences = vec![Vec::with_capacity(len); forms.len()];
        self.iterate(cx, random, None, |functionals| {
            for (sequence, &form) in sequences.iter_mut().zip(forms) {
                sequence.push(self.table.evaluate(&functionals[0], form));
            }
            sequences[0].len() < len
        })?;
        Ok(sequences)
    }

    /// The same, continued from a recurrence that a block of functionals finds in far fewer steps.
    fn sequences_by_recurrence(
        &self,
        cx: Context,
        random: &mut Random,
        forms: &[Form],
        len: usize,
    ) -> Result<Option<Vec<Vec<u64>>>> {
        let degree = self.table.pattern.degree;
        let more = (1..=LEAST_FORMS.saturating_sub(forms.len()))
            .map(|k| Form::Standard(k * degree / (LEAST_FORMS + 1)));
        let forms: Vec<Form> = forms.iter().copied().chain(more).collect();
        let block = Dense::new(self.table.arithmetic, &self.rows);
        let mut search = Recurrence::new(self.table.arithmetic, forms.len(), block.lanes(), degree);
        self.iterate(cx, random, Some(&block), |functionals| {
            search.push(
                functionals
                    .iter()
                    .map(|functional| forms.iter().map(|&form| self.table.evaluate(functional, form))),
            );
            !search.is_settled()
        })?;
        search.extend(cx, len)
    }

    pub fn shape(&self, cx: Context, random: &mut Random) -> Result<Shape> {
        let pattern = self.table.pattern;
        let k = self.table.arithmetic;
        let forms = [&[Form::Standard(0)], &pattern.variables[..]].concat();
        let len = 2 * pattern.degree;
        let worthwhile =
            self.rows.len() >= BLOCK_ROWS * forms.len().max(LEAST_FORMS) && cx.verify < Verify::Proof;
        let sequences =
            if worthwhile && let Some(found) = self.sequences_by_recurrence(cx, random, &forms, len)? {
                found
            } else {
                self.sequences(cx, random, &forms, len)?
            };
        Ok(Shape { minimal: dense::recurrence(cx, k, &sequences[0])?, sequences, k })
    }

    /// The coordinates of a polynomial in `t`.
    pub fn element(&self, cx: Context, polynomial: &[u64]) -> Result<Vec<u64>> {
        polynomial.iter().rev().try_fold(Vec::new(), |element, &coefficient| {
            cx.check()?;
            let mut element = self.table.times(self.index, &element);
            element[0] = self.table.arithmetic.field.add(element[0], coefficient);
            Ok(element)
        })
    }

    /// The minimal polynomial, with no chance of error: factors are added until it annihilates 1.
    pub fn minimal_polynomial(&self, cx: Context) -> Result<Vec<u64>> {
        let arithmetic = self.table.arithmetic;
        let degree = self.table.pattern.degree;
        let mut random = cx.random(arithmetic.field.p());
        let mut minimal = vec![1];
        let mut rest = vec![1];
        while !rest.is_empty() {
            let mut sequence = Vec::new();
            self.iterate(cx, &mut random, None, |functionals| {
                sequence.push(arithmetic.dot(&functionals[0], &rest));
                sequence.len() < 2 * (degree + 1 - minimal.len())
            })?;
            minimal = dense::mul(arithmetic, &minimal, &dense::recurrence(cx, arithmetic, &sequence)?);
            rest = if minimal.len() > degree { Vec::new() } else { trim(self.element(cx, &minimal)?) };
        }
        Ok(minimal)
    }
}

impl Table<'_> {
    /// Whether the powers of the first variable span the algebra, with no chance of error.
    pub fn is_cyclic(&self, cx: Context) -> Result<bool> {
        Ok(Krylov::new(self, 0).minimal_polynomial(cx)?.len() > self.pattern.degree)
    }

    /// The characteristic polynomial of the first variable, at a cost cubic in the degree.
    pub fn characteristic_polynomial(&self, cx: Context) -> Result<Vec<u64>> {
        let degree = self.pattern.degree;
        cx.reserve(degree.saturating_mul(12 * degree))?;
        let mut matrix = vec![vec![0; degree]; degree];
        for (target, form) in matrix.iter_mut().zip(&self.pattern.products[0]) {
            match *form {
                Form::Standard(place) => target[place] = 1,
                Form::Row(row) => target[..self.rows[row].len()].copy_from_slice(&self.rows[row]),
            }
        }
        hessenberg(cx, self.arithmetic, matrix)
    }
}

impl<K: Arith> Shape<K> {
    /// Whether the powers of `t` span the algebra.
    pub fn is_full(&self) -> bool {
        2 * (self.minimal.len() - 1) == self.sequences[0].len()
    }

    /// Some variables times `factor`, as polynomials in `t`. The shape must be full.
    pub fn variables(
        &self,
        cx: Context,
        variables: Range<usize>,
        factor: &[K::Value],
    ) -> Result<Vec<Vec<K::Value>>> {
        let Self { k, ref minimal, ref sequences } = *self;
        if variables.is_empty() {
            return Ok(Vec::new());
        }
        let (degree, modulus) = (minimal.len() - 1, Modulus::new(k, minimal));
        // As a series in 1/t, a sequence is this over the minimal polynomial.
        let numerator = |sequence: &[K::Value]| {
            trim(k.product_part(minimal, &dense::reversed(&sequence[..degree]), degree..2 * degree))
        };
        let inverse = dense::inverse_mod(cx, k, &numerator(&sequences[0]), minimal)?;
        let scale = dense::mul_mod(k, &inverse, factor, minimal);
        let workers = cx.workers().for_work((variables.len() * degree * degree / 2).saturating_mul(k.cost()));
        Ok(workers.map(sequences[1..][variables].iter(), |sequence| {
            modulus.product(&numerator(sequence), &scale)
        })?)
    }
}
