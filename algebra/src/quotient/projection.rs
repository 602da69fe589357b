//! What one random functional `u` shows of a variable `t` of a quotient algebra, in about as many
//! steps as the algebra has dimensions. The algebra need not be reduced.

use escalier_base::{Context, Result, Verify};
use escalier_matrix::{Arithmetic, Random, RowDots};
use escalier_rings::dense;

use super::krylov::{Krylov, Shape};
use super::register::Register;
use super::table::{Form, Table};
use crate::univariate::trim;

/// A table with more entries is too large for the cache; measured on katsura-11 and katsura-12.
const MOST_ENTRIES: usize = 400_000;

pub(crate) struct Projection {
    arithmetic: Arithmetic,
    /// A monic divisor of the minimal polynomial of `t`, and nearly always all of it.
    pub minimal: Vec<u64>,
    /// The values `u(t^k)`, and then `u(t^k x)` for each variable `x`; at least as many as its degree.
    sequences: Vec<Vec<u64>>,
}

/// Multiplication by the first variable of a table, as it acts on functionals.
struct Transposed<'a> {
    /// The products that are not standard.
    rows: Vec<&'a [u64]>,
    /// For each product its place among the standard monomials, which the rows follow.
    sources: Vec<usize>,
}

impl<'a> Transposed<'a> {
    fn new(table: &'a Table) -> Self {
        let mut rows = Vec::new();
        let mut sources = Vec::new();
        for form in &table.pattern.products[0] {
            match *form {
                Form::Standard(place) => sources.push(place),
                Form::Row(row) => {
                    sources.push(table.pattern.degree + rows.len());
                    rows.push(&table.rows[row][..]);
                }
            }
        }
        Self { rows, sources }
    }

    /// The standard monomials whose sequences are searched for a recurrence: 1, and others that `t`
    /// does not divide. With `m` of them there are `1 + 1 / m` steps for each dimension, and each
    /// step costs as much as `2m` more rows.
    fn watched(&self) -> Vec<usize> {
        let mut is_product = vec![false; self.sources.len() + self.rows.len()];
        self.sources.iter().for_each(|&source| is_product[source] = true);
        let starts: Vec<usize> = (0..self.sources.len()).filter(|&place| !is_product[place]).collect();
        let count = (starts.len() / 2).isqrt().max(1);
        (0..count).map(|index| starts[index * starts.len() / count]).collect()
    }
}

impl Projection {
    /// The projection for the first variable of `table`, whose minimal polynomial has at most `degree`.
    pub fn new(cx: Context, table: &Table, degree: usize, random: &mut Random) -> Result<Self> {
        let entries: usize = table.rows.iter().map(Vec::len).sum();
        if entries > MOST_ENTRIES && degree == table.pattern.degree && cx.verify < Verify::Proof {
            Self::by_blocks(cx, table, random)
        } else {
            Self::by_steps(cx, table, degree, random)
        }
    }

    /// A block of functionals reads the table far less often, but needs `t` to generate the algebra.
    pub fn by_blocks(cx: Context, table: &Table, random: &mut Random) -> Result<Self> {
        let Shape { minimal, sequences, k: arithmetic } = Krylov::new(table, 0).shape(cx, random)?;
        Ok(Self { arithmetic, minimal, sequences })
    }

    fn by_steps(cx: Context, table: &Table, degree: usize, random: &mut Random) -> Result<Self> {
        let arithmetic = table.arithmetic;
        let transposed = Transposed::new(table);
        let (watched, rows) = (transposed.watched(), RowDots::new(arithmetic, transposed.rows.clone()));
        let forms = [&[Form::Standard(0)], &table.pattern.variables[..]].concat();
        let mut functional: Vec<u64> =
            transposed.sources.iter().map(|_| random.below(arithmetic.field.p())).collect();
        let mut register = Register::new(arithmetic, watched.len(), 2 * degree);
        let mut sequences = vec![Vec::with_capacity(degree); forms.len()];
        let mut values = Vec::new();
        for step in 0..2 * degree {
            cx.check()?;
            if step < degree {
                for (sequence, &form) in sequences.iter_mut().zip(&forms) {
                    sequence.push(table.evaluate(&functional, form));
                }
            }
            register.push(watched.iter().map(|&place| functional[place]));
            if register.is_fixed_at(degree) && step + 1 >= degree {
                break;
            }
            values.clone_from(&functional);
            values.resize(functional.len() + transposed.rows.len(), 0);
            rows.apply(&functional, &mut values[functional.len()..], step);
            for (value, &source) in functional.iter_mut().zip(&transposed.sources) {
                *value = values[source];
            }
        }
        Ok(Self { arithmetic, minimal: register.polynomial(), sequences })
    }

    /// The projection whose minimal polynomial is a monic `divisor` of this one's: that of the
    /// functional `u(c .)`, where `c` is the cofactor.
    pub fn onto(self, divisor: Vec<u64>) -> Self {
        let (cofactor, _) = dense::div_rem(self.arithmetic, &self.minimal, &divisor);
        let filtered = |sequence: &Vec<u64>| {
            (0..divisor.len() - 1).map(|start| self.arithmetic.dot(&cofactor, &sequence[start..])).collect()
        };
        Self {
            arithmetic: self.arithmetic,
            sequences: self.sequences.iter().map(filtered).collect(),
            minimal: divisor,
        }
    }

    /// For each of the first `count` variables `x`, the `v` with `u(t^k x w'(t)) = u(t^k v(t))` for
    /// all `k`, where `w` is the minimal polynomial. `None` if the functional is too special.
    pub fn numerators(&self, cx: Context, count: usize) -> Result<Option<Vec<Vec<u64>>>> {
        let Self { arithmetic, ref minimal, ref sequences } = *self;
        let degree = minimal.len() - 1;
        if count == 0 {
            return Ok(Some(Vec::new()));
        }
        // The generating series of a sequence is a numerator over `w`, and `v` is `w'` times the
        // quotient of two numerators.
        let of_one = trim((1..=degree).map(|k| arithmetic.dot(&minimal[k..], &sequences[0])).collect());
        let inverse = dense::inverse_mod(cx, arithmetic, &of_one, minimal)?;
        if inverse.is_empty() {
            return Ok(None);
        }
        let scale = dense::mul_mod(arithmetic, &inverse, &dense::derivative(arithmetic, minimal), minimal);
        // The map from a sequence to `v` is the Bezout matrix of `w` and that scale. Each row is `t`
        // times the one below plus a multiple of the scale, modulo `w`, so a window slides over them.
        let mut rows = vec![0; 2 * degree + 1];
        let mut numerators = vec![vec![0; degree]; count];
        for k in (0..degree).rev() {
            cx.check()?;
            let row = &mut rows[k..=k + degree];
            let excess = arithmetic.field.neg(row[degree]);
            arithmetic.add_scaled(row, excess, minimal);
            arithmetic.add_scaled(row, minimal[k + 1], &scale);
            for (numerator, sequence) in numerators.iter_mut().zip(&sequences[1..]) {
                numerator[k] = arithmetic.dot(&row[..degree], sequence);
            }
        }
        Ok(Some(numerators))
    }
}
