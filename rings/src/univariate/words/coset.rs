//! Polynomials by their values, modulo a prime that has the roots of unity for it.

use escalier_matrix::{Arithmetic, Pointwise, is_prime};

use super::fourier::{SHORTEST, Twiddles};

/// The points `s r^k`, for a root of unity `r` whose order is a power of two, in an order of their own.
pub struct Coset {
    /// Arithmetic on the values.
    pub pointwise: Pointwise,
    forward: Twiddles,
    backward: Twiddles,
    /// The powers of `s`.
    shifts: Vec<u64>,
    /// Their inverses, divided by the number of points.
    unshifts: Vec<u64>,
}

/// `first` times the powers of `ratio`; `len` is a power of two.
fn progression(arithmetic: Arithmetic, first: u64, mut ratio: u64, len: usize) -> Vec<u64> {
    let mut terms = vec![0; len];
    terms[0] = first;
    for level in 0..len.ilog2() {
        let (known, new) = terms.split_at_mut(1 << level);
        arithmetic.add_scaled(new, ratio, known);
        ratio = arithmetic.field.mul(ratio, ratio);
    }
    terms
}

impl Coset {
    /// The number of points for polynomials of `len` coefficients.
    pub fn size_for(len: usize) -> usize {
        len.next_power_of_two().max(SHORTEST)
    }

    /// The primes of `bits` bits that have a coset of `size` points, from the largest down.
    pub fn primes(size: usize, bits: u32) -> impl Iterator<Item = u64> {
        let size = size as u64;
        let multiples = (1u64 << (bits - 1)).div_ceil(size)..(1 << bits) / size;
        multiples.rev().map(move |multiple| multiple * size + 1).filter(|&candidate| is_prime(candidate))
    }

    /// The coset of `shift`, which is not zero, if the field has one of `size` points.
    pub fn new(arithmetic: Arithmetic, size: usize, shift: u64) -> Option<Self> {
        let field = arithmetic.field;
        let order = field.p() - 1;
        if !order.is_multiple_of(size as u64) {
            return None;
        }
        let non_square = (2..order).find(|&candidate| field.pow(candidate, order / 2) != 1)?;
        let root = field.pow(non_square, order / size as u64);
        Some(Self {
            pointwise: Pointwise::new(arithmetic),
            forward: Twiddles::new(arithmetic, root, size),
            backward: Twiddles::new(arithmetic, field.inv(root), size),
            shifts: progression(arithmetic, 1, shift, size),
            unshifts: progression(arithmetic, field.inv(size as u64), field.inv(shift), size),
        })
    }

    /// The values of a polynomial with no more coefficients than there are points.
    pub fn evaluate(&self, polynomial: &[u64]) -> Vec<u64> {
        let size = self.shifts.len();
        let mut values = vec![0; size];
        values[..polynomial.len()].copy_from_slice(polynomial);
        self.pointwise.multiply(&mut values, &self.shifts);
        let mut spare = vec![0; size];
        for pass in 0..size.ilog2() {
            self.pointwise.spread(&mut spare, &values, self.forward.of_pass(pass));
            std::mem::swap(&mut values, &mut spare);
        }
        values
    }

    /// The polynomial with these values, with a coefficient for each point.
    pub fn interpolate(&self, mut values: Vec<u64>) -> Vec<u64> {
        let mut spare = vec![0; values.len()];
        for pass in (0..values.len().ilog2()).rev() {
            self.pointwise.gather(&mut spare, &values, self.backward.of_pass(pass));
            std::mem::swap(&mut values, &mut spare);
        }
        self.pointwise.multiply(&mut values, &self.unshifts);
        values
    }
}
