//! Multiplication matrices over the field itself, and their characteristic polynomials.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use escalier_base::{AtPrime, Context, Digest, Fingerprint, Result, Verify};
use escalier_crt::{Reducer, lcm};
use escalier_matrix::Arithmetic;
use escalier_rings::polynomial::residues;
use escalier_rings::{Arith, Field, Hashing, Polynomial, dense, monomial};

use super::Staircase;
use crate::images::{
    Builder, Computation, Course, Images, agrees_at_fresh_places, bounded_integers, compute,
};
use crate::reduction::NormalForms;
use crate::univariate::{integer, stored};

/// The normal form of `f` times each standard monomial.
pub fn multiplication_matrix(cx: Context, staircase: &Staircase, f: &Polynomial) -> Result<Vec<Polynomial>> {
    let times = |standard: &monomial::Monomial| {
        let products: Vec<_> =
            f.support.iter().map(|m| monomial::product(m, standard)).collect::<Result<_>>()?;
        Ok(Polynomial {
            support: escalier_rings::Support::new(products),
            coefficients: f.coefficients.clone(),
        })
    };
    let targets: Vec<Polynomial> = staircase.monomials.iter().map(times).collect::<Result<_>>()?;
    NormalForms { ring: staircase.ring, basis: staircase.basis, targets: &targets }.compute(cx)
}

/// The characteristic polynomial, through a similar matrix in Hessenberg form.
pub(crate) fn hessenberg<K: Arith>(cx: Context, k: K, mut rows: Vec<Vec<K::Value>>) -> Result<Vec<K::Value>> {
    let size = rows.len();
    for next in 1..size {
        cx.check()?;
        let Some(found) = (next..size).find(|&row| !k.is_zero(&rows[row][next - 1])) else { continue };
        rows.swap(next, found);
        rows.iter_mut().for_each(|row| row.swap(next, found));
        let (upper, lower) = rows.split_at_mut(next + 1);
        let pivot = &upper[next][next - 1..];
        let inverse = k.inv(&pivot[0]);
        let factors: Vec<K::Value> = lower.iter().map(|row| k.mul(&row[next - 1], &inverse)).collect();
        for (row, factor) in lower.iter_mut().zip(&factors) {
            cx.check()?;
            k.add_scaled(&mut row[next - 1..], &k.neg(factor), pivot);
        }
        for row in &mut rows {
            cx.check()?;
            row[next] = k.add(&row[next], &k.dot(&row[next + 1..], &factors));
        }
    }
    // The characteristic polynomials of the leading blocks, each from those before.
    let mut blocks = vec![vec![k.one()]];
    for last in 0..size {
        let mut block = [&[K::Value::default()], &blocks[last][..]].concat();
        let mut product = k.neg(&k.one());
        for row in (0..=last).rev() {
            cx.check()?;
            block = dense::add_scaled(k, block, &k.mul(&product, &rows[row][last]), &blocks[row]);
            product = k.mul(&product, &rows[row][row.saturating_sub(1)]);
        }
        blocks.push(block);
    }
    cx.check().map(|()| blocks.swap_remove(size))
}

/// A multiplication matrix, whose characteristic polynomial is wanted.
struct Characteristic<'a> {
    matrix: &'a [Polynomial],
    /// The columns of the terms of each row.
    places: Vec<Vec<usize>>,
}

impl Characteristic<'_> {
    /// The polynomial of the matrix whose row `i` is the numerators times `scales[i]`.
    fn scaled(&self, cx: Context, arithmetic: Arithmetic, scales: &[u64]) -> Result<Vec<u64>> {
        let mut rows = vec![vec![0; self.matrix.len()]; self.matrix.len()];
        for (index, row) in rows.iter_mut().enumerate() {
            let values = arithmetic.scaled(scales[index], &residues([&self.matrix[index]], arithmetic.field));
            self.places[index].iter().zip(values).for_each(|(&place, value)| row[place] = value);
        }
        hessenberg(cx, arithmetic, rows)
    }

    fn image(&self, cx: Context, arithmetic: Arithmetic) -> Images {
        let field = arithmetic.field;
        let mut scales: Vec<u64> = self.matrix.iter().map(|form| form.denominator() % field.p()).collect();
        if scales.contains(&0) {
            return Ok(AtPrime::Unlucky);
        }
        scales.iter_mut().for_each(|scale| *scale = field.inv(*scale));
        Ok(AtPrime::Fits(vec![stored(field, 0, &self.scaled(cx, arithmetic, &scales)?)]))
    }
}

impl Computation for Characteristic<'_> {
    fn fingerprint(&self) -> Digest {
        Fingerprint::new("characteristic").polynomials(self.matrix).finish()
    }

    fn write<'a>(&'a self, cx: Context, builder: &mut Builder<'_, 'a>) -> Result<AtPrime<()>> {
        builder.then_modulo(cx, |cx, arithmetic| self.image(cx, arithmetic))
    }

    fn check(&self, cx: Context, _: Course, candidate: &[Polynomial]) -> Result<bool> {
        agrees_at_fresh_places(cx, &Field::plain(None), self, candidate)
    }
}

/// The characteristic polynomial, in variable 0, of a [`multiplication_matrix`]. Unless the level
/// of `cx` is modular, the primes are as many as a bound on its coefficients asks for.
pub fn characteristic_polynomial(
    cx: Context,
    staircase: &Staircase,
    matrix: &[Polynomial],
) -> Result<Polynomial> {
    cx.reserve(matrix.len().saturating_mul(16 * matrix.len() * cx.threads))?;
    let places = matrix.iter().map(|form| staircase.places(form).collect()).collect();
    let characteristic = Characteristic { matrix, places };
    if staircase.ring.field.is_finite() || cx.verify == Verify::Modular {
        return Ok(compute(cx, staircase.ring, &characteristic)?.polynomials.swap_remove(0));
    }
    let common = matrix.iter().fold(UBig::ONE, |common, form| lcm(&common, form.denominator()));
    let scales: Vec<UBig> = matrix.iter().map(|form| &common / form.denominator()).collect();
    let norm = |(form, scale): (&Polynomial, &UBig)| {
        (form.numerators().iter().map(|n| n.unsigned_abs()).sum::<UBig>() * scale + 1u8).bit_len()
    };
    let scaled = |arithmetic: Arithmetic| {
        let mut reducer = Reducer::new(arithmetic.field);
        let scales: Vec<u64> = scales.iter().map(|scale| reducer.natural(scale)).collect();
        characteristic.scaled(cx, arithmetic, &scales)
    };
    let coefficients = bounded_integers(cx, matrix.iter().zip(&scales).map(norm).sum(), scaled)?;
    let mut power = UBig::ONE;
    let mut numerators: Vec<IBig> = Vec::new();
    for coefficient in coefficients {
        numerators.push(coefficient * &power);
        power *= &common;
    }
    Ok(integer::sparse(0, &numerators, UBig::ONE).divided(&(power / common)))
}
