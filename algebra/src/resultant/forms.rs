//! The resultant and the discriminant as functions of the coefficients.

use dashu_int::UBig;
use escalier_base::{Context, Result};
use escalier_matrix::{Arithmetic, Pointwise};
use escalier_rings::dense;

use super::euclid::{in_lane, resultants};
use super::polygon::resultant_degree;
use crate::determinant::{Coefficient, Degree, Determinant, Entries, Pair, Summand, hadamard_bits};

/// The coefficients that are not zero among the given entries, the first being that of `x^0`.
fn present(entries: &Entries, positions: std::ops::Range<usize>) -> Vec<Coefficient> {
    let all = positions.enumerate().map(|(exponent, entry)| Coefficient { exponent, factor: 1, entry });
    all.filter(|coefficient| !entries.list[coefficient.entry].is_empty()).collect()
}

/// Visits a matrix of size `m` whose determinant is the resultant of `f` and `g`, of degrees `m >= n`.
///
/// Column `j` holds coefficients of `x^j`. The first rows are `x^k g` for `k < m - n`. The others are
/// Bézout's: with `h = x^(m - n) g` and `s` from `m` down, `(f div x^s) (h mod x^s) - (h div x^s) (f mod x^s)`.
fn hybrid_bezout(pair: &Pair, visit: &mut dyn FnMut(Summand) -> bool) {
    let Pair { f, g, .. } = pair;
    let [m, n] = pair.degrees();
    for b in g {
        for row in 0..m - n {
            if !visit(Summand {
                row,
                column: row + b.exponent,
                factor: b.factor,
                entries: [Some(b.entry), None],
            }) {
                return;
            }
        }
        let shifted = b.exponent + m - n;
        for a in f {
            let high = a.exponent.max(shifted);
            let low = a.exponent.min(shifted);
            let factor = if a.exponent > shifted { a.factor * b.factor } else { -a.factor * b.factor };
            let entries = [Some(a.entry), Some(b.entry)];
            for cut in low.max(m - n) + 1..=high {
                if !visit(Summand { row: 2 * m - n - cut, column: high - cut + low, factor, entries }) {
                    return;
                }
            }
        }
    }
}

/// About the products of residues in Euclid's algorithm.
fn euclid_products(m: usize, n: usize) -> usize {
    /// What the inversion and the other overheads of a step are worth.
    const STEP: usize = 20;
    (m + 1) * (n + 1) + STEP * m.min(n)
}

/// The entries are the coefficients of `f`, of degree `m`, and then those of `g`, of degree `n`.
pub(super) struct Resultant {
    pub m: usize,
    pub n: usize,
}

impl Resultant {
    /// The polynomials, with that of higher degree first: `Res(f, g) = Res(g, (-1)^m f)`.
    fn ordered(&self, entries: &Entries) -> Pair {
        let mut f = present(entries, 0..self.m + 1);
        let g = present(entries, self.m + 1..entries.list.len());
        if self.m >= self.n {
            return Pair { f, g, divisor: None };
        }
        if self.m % 2 == 1 {
            f.iter_mut().for_each(|coefficient| coefficient.factor = -1);
        }
        Pair { f: g, g: f, divisor: None }
    }
}

impl Determinant for Resultant {
    fn degree(&self, degrees: &[Degree]) -> Degree {
        let (f, g) = degrees.split_at(self.m + 1);
        resultant_degree(f, g)
    }

    fn bits(&self, norms: &[UBig]) -> usize {
        let (f, g) = norms.split_at(self.m + 1);
        hadamard_bits(f, self.n) + hadamard_bits(g, self.m)
    }

    /// Scaling `f`, `g` or the variable.
    fn scalings(&self) -> Vec<Vec<i128>> {
        let of_f = (0..self.m + self.n + 2).map(|entry| i128::from(entry <= self.m));
        let of_variable = (0..=self.m as i128).chain(0..=self.n as i128);
        vec![of_f.clone().collect(), of_f.map(|weight| 1 - weight).collect(), of_variable.collect()]
    }

    fn values(&self, cx: Context, field: Pointwise, entries: &[Vec<u64>]) -> Result<Vec<u64>> {
        let (f, g) = entries.split_at(self.m + 1);
        resultants(cx, field, f, g)
    }

    fn products(&self) -> usize {
        euclid_products(self.m, self.n)
    }

    fn size(&self) -> usize {
        self.m.max(self.n)
    }

    fn summands(&self, entries: &Entries, visit: &mut dyn FnMut(Summand) -> bool) {
        hybrid_bezout(&self.ordered(entries), visit);
    }

    fn pair(&self, entries: &Entries) -> Option<Pair> {
        Some(self.ordered(entries))
    }
}

/// The entries are the coefficients of `f`, of degree `m > 0`.
pub(super) struct Discriminant {
    pub m: usize,
}

/// Whether the discriminant in the given degree and `Res(f, f') / lc(f)` have opposite signs.
fn changes_sign(degree: usize) -> bool {
    degree % 4 >= 2
}

/// The discriminant of a polynomial whose last coefficients may be zero.
fn discriminant(arithmetic: Arithmetic, f: &[u64]) -> u64 {
    let field = arithmetic.field;
    match *f {
        [] | [_] | [_, _] => 1,
        [.., 0, 0] => 0,
        [.., next, 0] => field.mul(field.mul(next, next), discriminant(arithmetic, &f[..f.len() - 1])),
        [.., lead] => {
            let mut derivative = dense::derivative(arithmetic, f);
            derivative.resize(f.len() - 1, 0);
            let value = field.mul(dense::resultant(arithmetic, f, &derivative), field.inv(lead));
            if changes_sign(f.len() - 1) { field.neg(value) } else { value }
        }
    }
}

impl Discriminant {
    fn sign(&self) -> i64 {
        if changes_sign(self.m) { -1 } else { 1 }
    }

    fn with_derivative(&self, entries: &Entries) -> Pair {
        let mut derivative = present(entries, 1..self.m + 1);
        derivative.iter_mut().for_each(|coefficient| coefficient.factor = coefficient.entry as i64);
        let lead = Coefficient { exponent: self.m, factor: self.sign(), entry: self.m };
        Pair { f: present(entries, 0..self.m + 1), g: derivative, divisor: Some(lead) }
    }
}

impl Determinant for Discriminant {
    fn degree(&self, degrees: &[Degree]) -> Degree {
        Some(resultant_degree(degrees, &degrees[1..])? - degrees[self.m]?)
    }

    /// Dividing the first column of Sylvester's matrix by the lead makes no norm greater.
    fn bits(&self, norms: &[UBig]) -> usize {
        let derivative: Vec<UBig> =
            norms.iter().enumerate().map(|(exponent, norm)| norm * exponent).collect();
        hadamard_bits(norms, self.m - 1) + hadamard_bits(&derivative, self.m)
    }

    /// Scaling `f` or the variable.
    fn scalings(&self) -> Vec<Vec<i128>> {
        vec![vec![1; self.m + 1], (0..=self.m as i128).collect()]
    }

    fn values(&self, cx: Context, field: Pointwise, f: &[Vec<u64>]) -> Result<Vec<u64>> {
        let Pointwise { arithmetic, .. } = field;
        let derive =
            |exponent: usize| arithmetic.scaled(arithmetic.field.reduce(exponent as u64), &f[exponent]);
        let derivative: Vec<Vec<u64>> = (1..=self.m).map(derive).collect();
        let mut values = resultants(cx, field, f, &derivative)?;
        let signed = |lead: u64| if changes_sign(self.m) { arithmetic.field.neg(lead) } else { lead };
        let mut inverses: Vec<u64> = f[self.m].iter().map(|&lead| signed(lead).max(1)).collect();
        field.invert(&mut inverses);
        field.multiply(&mut values, &inverses);
        for (lane, value) in values.iter_mut().enumerate() {
            if f[self.m][lane] == 0 {
                cx.check()?;
                *value = discriminant(arithmetic, &in_lane(f, lane));
            }
        }
        Ok(values)
    }

    fn products(&self) -> usize {
        euclid_products(self.m, self.m)
    }

    fn size(&self) -> usize {
        self.m
    }

    /// The matrix of `f` and `f'`. Every summand in its last column has the lead as a factor.
    fn summands(&self, entries: &Entries, visit: &mut dyn FnMut(Summand) -> bool) {
        hybrid_bezout(&self.with_derivative(entries), &mut |mut summand| {
            if summand.column == self.m - 1 {
                let lead = usize::from(summand.entries[0] != Some(self.m));
                summand.entries[lead] = None;
                summand.factor *= self.sign();
            }
            visit(summand)
        });
    }

    fn pair(&self, entries: &Entries) -> Option<Pair> {
        Some(self.with_derivative(entries))
    }
}
