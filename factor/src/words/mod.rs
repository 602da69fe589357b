//! Dense polynomials in one variable modulo a word-size prime: coefficients lowest first, the last not zero.

mod coset;
mod division;
mod fourier;
mod product;
mod roots;
#[cfg(test)]
mod tests;

use escalier_engine::Result;
use escalier_engine::polynomial::trim;
use escalier_matrix::{Arithmetic, Workers};

use crate::dense::reversed;

pub use coset::Coset;
pub(crate) use division::Modulus;

/// The polynomials over one prime field.
#[derive(Clone, Copy)]
pub struct Ring(pub Arithmetic);

impl Ring {
    /// The monic multiple.
    pub fn monic(self, a: &[u64]) -> Vec<u64> {
        a.last().map_or_else(Vec::new, |&lead| self.0.scaled(self.0.field.inv(lead), a))
    }

    /// `a + factor b`.
    pub fn add_scaled(self, mut a: Vec<u64>, factor: u64, b: &[u64]) -> Vec<u64> {
        a.resize(a.len().max(b.len()), 0);
        self.0.add_scaled(&mut a, factor, b);
        trim(a)
    }

    /// `a - b`.
    pub fn sub(self, a: Vec<u64>, b: &[u64]) -> Vec<u64> {
        self.add_scaled(a, self.0.field.neg(1), b)
    }

    /// The derivative.
    pub fn derivative(self, a: &[u64]) -> Vec<u64> {
        trim(
            a.iter()
                .zip(0..)
                .skip(1)
                .map(|(&coefficient, degree)| self.0.field.mul(coefficient, degree))
                .collect(),
        )
    }

    /// The monic gcd.
    pub fn gcd(self, a: &[u64], b: &[u64]) -> Vec<u64> {
        self.gcd_within(Workers::unlimited(1), a, b).unwrap_or_default()
    }

    /// The monic gcd, unless the work is to stop.
    pub fn gcd_within(self, workers: Workers, a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while !b.is_empty() {
            workers.check()?;
            self.divide(&mut a, &b);
            std::mem::swap(&mut a, &mut b);
        }
        Ok(self.monic(&a))
    }

    /// The inverse of `a` modulo a coprime `modulus`.
    pub fn inverse_mod(self, a: &[u64], modulus: &[u64]) -> Vec<u64> {
        let field = self.0.field;
        let mut upper = (modulus.to_vec(), Vec::new());
        let mut lower = (a.to_vec(), vec![1]);
        while lower.0.len() > 1 {
            let (quotient, rest) = self.div_rem(&upper.0, &lower.0);
            upper.1.resize(upper.1.len().max(quotient.len() + lower.1.len() - 1), 0);
            quotient
                .iter()
                .enumerate()
                .for_each(|(k, &q)| self.0.add_scaled(&mut upper.1[k..], field.neg(q), &lower.1));
            upper = std::mem::replace(&mut lower, (rest, upper.1));
        }
        lower.0.first().map_or_else(Vec::new, |&unit| self.0.scaled(field.inv(unit), &lower.1))
    }

    /// The determinant of Sylvester's matrix. The last coefficients may be zero.
    pub fn resultant(self, a: &[u64], b: &[u64]) -> u64 {
        let field = self.0.field;
        let mut a = a.to_vec();
        let mut b = b.to_vec();
        let mut result = 1;
        loop {
            let (m, n) = (a.len() - 1, b.len() - 1);
            if m == 0 || n == 0 {
                return field.mul(result, field.mul(field.pow(a[m], n as u64), field.pow(b[n], m as u64)));
            } else if a[m] == 0 && b[n] == 0 {
                return 0;
            } else if b[n] == 0 {
                result = field.mul(result, a[m]);
                b.pop();
            } else if a[m] != 0 && n >= m {
                self.divide(&mut b, &a);
                b.resize(n + 1, 0);
            } else {
                result = if m * n % 2 == 1 { field.neg(result) } else { result };
                std::mem::swap(&mut a, &mut b);
            }
        }
    }

    /// The monic polynomial of least degree that generates a sequence, by Berlekamp and Massey.
    pub fn recurrence(self, sequence: &[u64]) -> Vec<u64> {
        let field = self.0.field;
        let reversed = reversed(sequence);
        let mut current = vec![1];
        let mut previous = vec![1];
        let mut inverse = 1;
        let mut order = 0;
        let mut gap = 1;
        for index in 0..sequence.len() {
            let miss = self.0.dot(&current, &reversed[sequence.len() - 1 - index..]);
            if miss != 0 {
                let grown = (2 * order <= index).then(|| current.clone());
                current.resize(current.len().max(previous.len() + gap), 0);
                self.0.add_scaled(&mut current[gap..], field.neg(field.mul(miss, inverse)), &previous);
                if let Some(old) = grown {
                    (previous, inverse, order, gap) = (old, field.inv(miss), index + 1 - order, 0);
                }
            }
            gap += 1;
        }
        current.resize(order + 1, 0);
        current.reverse();
        current
    }

    /// The product of the distinct irreducible factors of a monic polynomial.
    pub fn radical(self, a: &[u64]) -> Vec<u64> {
        if a.len() <= 2 {
            return a.to_vec();
        }
        let derivative = self.derivative(a);
        if derivative.is_empty() {
            return self.radical(&a.iter().step_by(self.0.field.p() as usize).copied().collect::<Vec<_>>());
        }
        let mut rest = self.gcd(a, &derivative);
        let simple = self.div_rem(a, &rest).0;
        // What the simple factors do not account for is a power of the characteristic.
        while let common @ [_, _, ..] = &self.gcd(&rest, &simple)[..] {
            rest = self.div_rem(&rest, common).0;
        }
        self.mul(&simple, &self.radical(&rest))
    }
}
