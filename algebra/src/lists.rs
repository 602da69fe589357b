//! Lists of polynomials: their leads, and sorting them.

use escalier_base::Result;
use escalier_rings::monomial::Power;
use escalier_rings::polynomial::decreasing;
use escalier_rings::{Polynomial, Space};

/// The polynomials sorted by the order of `space`.
pub fn sorted(space: &Space, polynomials: &[Polynomial]) -> Result<Vec<Polynomial>> {
    polynomials.iter().map(|polynomial| polynomial.sorted(space)).collect()
}

/// The leading monomials of a basis.
pub fn leads(basis: &[Polynomial]) -> Vec<&[Power]> {
    basis.iter().map(Polynomial::lead).collect()
}

/// Polynomials, none of them zero, by increasing lead.
pub(crate) fn by_lead(space: &Space, polynomials: Vec<Polynomial>) -> Result<Vec<Polynomial>> {
    let order = decreasing(space, polynomials.iter().map(Polynomial::lead))?;
    let mut slots: Vec<Option<Polynomial>> = polynomials.into_iter().map(Some).collect();
    Ok(order.iter().rev().filter_map(|&index| slots[index as usize].take()).collect())
}
