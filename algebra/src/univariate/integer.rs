//! Dense polynomials in one variable over the integers, to and from their stored form and their images.

use dashu_int::{IBig, UBig};
use escalier_crt::{Fractions, Reducer};
use escalier_matrix::PrimeField;
use escalier_rings::{Coefficients, Polynomial, monomial};

use super::{powers, trim};

/// The numerators, or the residues, of a stored polynomial in one variable.
pub(crate) fn dense(f: &Polynomial) -> Vec<IBig> {
    let mut result = vec![IBig::ZERO; if f.is_zero() { 0 } else { monomial::degree(f.lead()) as usize + 1 }];
    for (index, monomial) in f.support.iter().enumerate() {
        result[monomial::degree(monomial) as usize] = match &f.coefficients {
            Coefficients::Modular(values) => values.get(index).into(),
            _ => f.numerators()[index].clone(),
        };
    }
    result
}

/// The stored form of `a / denominator` in `variable`, which must be in lowest terms.
pub(crate) fn sparse(variable: usize, a: &[IBig], denominator: UBig) -> Polynomial {
    Polynomial::rational(
        &powers(variable, 0..a.len()),
        Fractions { numerators: a.iter().rev().cloned().collect(), denominator },
    )
}

pub(crate) fn reduce(field: PrimeField, a: &[IBig]) -> Vec<u64> {
    let mut reducer = Reducer::new(field);
    trim(a.iter().map(|coefficient| reducer.integer(coefficient)).collect())
}

pub(crate) fn add_scaled(mut a: Vec<IBig>, factor: &IBig, b: &[IBig]) -> Vec<IBig> {
    a.resize(a.len().max(b.len()), IBig::ZERO);
    a.iter_mut().zip(b).for_each(|(a, b)| *a += factor * b);
    trim(a)
}

/// Polynomials, each with its multiplicity.
pub(crate) type Factors = Vec<(Vec<IBig>, usize)>;
