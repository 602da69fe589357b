//! Wiedemann's method for one variable `t` of a quotient algebra modulo a prime.
//!
//! A random functional `u` is carried through `u(t .)`, `u(t^2 .)` and so on. Most products are
//! shifts, and the others are one dense matrix. The values at 1 give the minimal polynomial; if its
//! degree is that of the algebra, the values at the variables write them as polynomials in `t`.

use escalier_engine::{Context, Result};
use escalier_matrix::{Dense, Random};

use super::table::{Form, Table};
use crate::univariate::{Ring, trim};

/// Multiplication by one variable, as it acts on functionals.
pub(crate) struct Krylov<'a> {
    table: &'a Table<'a>,
    /// The position of the variable in the pattern.
    index: usize,
    dense: Dense,
}

/// What one functional shows.
pub(crate) struct Shape {
    /// A monic divisor of the minimal polynomial.
    pub minimal: Vec<u64>,
    /// The values at 1, and then at each variable.
    sequences: Vec<Vec<u64>>,
    ring: Ring,
}

impl<'a> Krylov<'a> {
    pub fn new(table: &'a Table<'a>, index: usize) -> Self {
        let rows = table.pattern.products[index]
            .iter()
            .filter_map(|form| if let Form::Row(row) = form { Some(&table.rows[*row][..]) } else { None });
        Self { table, index, dense: Dense::new(table.arithmetic, rows) }
    }

    /// Shows `visit` the first `count` functionals from a random one.
    fn iterate(
        &self,
        cx: Context,
        random: &mut Random,
        count: usize,
        mut visit: impl FnMut(usize, &[u64]),
    ) -> Result<()> {
        let mut functional: Vec<u64> =
            (0..self.table.pattern.degree).map(|_| random.below(self.table.arithmetic.field.p())).collect();
        for step in 0..count {
            visit(step, &functional);
            cx.check()?;
            let mut dense = self.dense.apply(&functional, cx.workers())?.into_iter();
            let value = |form: &Form| {
                if let Form::Standard(place) = *form { functional[place] } else { dense.next().unwrap_or(0) }
            };
            functional = self.table.pattern.products[self.index].iter().map(value).collect();
        }
        Ok(())
    }

    pub fn shape(&self, cx: Context, random: &mut Random) -> Result<Shape> {
        let (pattern, ring) = (self.table.pattern, Ring(self.table.arithmetic));
        let mut sequences = vec![Vec::new(); pattern.variables.len() + 1];
        self.iterate(cx, random, 2 * pattern.degree, |step, functional| {
            sequences[0].push(functional[0]);
            if step < pattern.degree {
                sequences[1..]
                    .iter_mut()
                    .zip(&pattern.variables)
                    .for_each(|(sequence, &form)| sequence.push(self.table.evaluate(functional, form)));
            }
        })?;
        Ok(Shape { minimal: ring.recurrence(&sequences[0]), sequences, ring })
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
        let (arithmetic, degree) = (self.table.arithmetic, self.table.pattern.degree);
        let (ring, mut random, mut minimal, mut rest) =
            (Ring(arithmetic), cx.random(arithmetic.field.p()), vec![1], vec![1]);
        while !rest.is_empty() {
            let mut sequence = Vec::new();
            self.iterate(cx, &mut random, 2 * (degree + 1 - minimal.len()), |_, functional| {
                sequence.push(arithmetic.dot(functional, &rest))
            })?;
            minimal = ring.mul(&minimal, &ring.recurrence(&sequence));
            rest = if minimal.len() > degree { Vec::new() } else { trim(self.element(cx, &minimal)?) };
        }
        Ok(minimal)
    }
}

impl Shape {
    /// Whether the powers of `t` span the algebra.
    pub fn is_full(&self) -> bool {
        2 * (self.minimal.len() - 1) == self.sequences[0].len()
    }

    /// The first `count` variables times `factor`, as polynomials in `t`. The shape must be full.
    pub fn variables(&self, cx: Context, count: usize, factor: &[u64]) -> Result<Vec<Vec<u64>>> {
        let (ring, minimal, degree) = (self.ring, &self.minimal, self.minimal.len() - 1);
        // The generating series of a sequence is its numerator over the minimal polynomial.
        let numerator =
            |sequence: &[u64]| trim((1..=degree).map(|k| ring.0.dot(&minimal[k..], sequence)).collect());
        let scale = ring.mul_mod(&ring.inverse_mod(&numerator(&self.sequences[0]), minimal), factor, minimal);
        let workers = cx.workers().for_work(count * degree * degree / 2);
        Ok(workers.map(self.sequences[1..=count].iter(), |sequence| {
            ring.mul_mod(&numerator(sequence), &scale, minimal)
        })?)
    }
}
