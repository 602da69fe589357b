//! A polynomial over Q from its images modulo primes that come one at a time.
//!
//! The primes here have 62 bits, since each of them also has to be a large set of points. That is beyond the kernels
//! behind [`Lifter`](escalier_crt::Lifter), and the primes are few.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use escalier_base::Context;
use escalier_crt::reconstruct;
use escalier_matrix::PrimeField;

use crate::{Element, Sparse};

/// The coefficients of a polynomial modulo a product of primes.
pub(crate) struct Remainders {
    /// Its image at the first prime, which has all its monomials.
    pub first: Sparse,
    residues: Vec<UBig>,
    modulus: UBig,
}

impl Remainders {
    pub fn new(field: PrimeField, first: Sparse) -> Self {
        let residues = first.terms().iter().map(|term| term.1.word().into()).collect();
        Self { first, residues, modulus: field.p().into() }
    }

    /// Takes in the image at a new prime, and tells whether it has no other monomials.
    pub fn add(&mut self, field: PrimeField, image: &Sparse) -> bool {
        let scale = field.inv(&self.modulus % field.p());
        let mut terms = image.terms().iter().peekable();
        for ((monomial, _), residue) in self.first.terms().iter().zip(&mut self.residues) {
            let value = terms.next_if(|term| term.0 == *monomial).map_or(0, |term| term.1.word());
            *residue += &self.modulus * field.mul(field.sub(value, &*residue % field.p()), scale);
        }
        self.modulus *= field.p();
        terms.next().is_none()
    }

    /// The polynomial, if all its coefficients look lifted. Each is tried with the denominator of those before, the first
    /// with `guess`. It is taken as it is if that leaves it shorter than the modulus by `spare_bits`.
    pub fn lifted(&self, cx: Context, guess: UBig, spare_bits: usize) -> Option<Sparse> {
        let (modulus, mut residues, mut common) = (&self.modulus, self.residues.iter(), guess);
        self.first.try_map(|_| {
            let scaled = residues.next()? * &common % modulus;
            let nearest = if &scaled << 1 > *modulus { IBig::from(scaled) - modulus } else { scaled.into() };
            if (&nearest).unsigned_abs().bit_len() + spare_bits < modulus.bit_len() {
                return Some(Element::of_rational(RBig::from_parts(nearest, common.clone())));
            }
            cx.check().ok()?;
            let (numerator, denominator) = reconstruct(&nearest, modulus)?;
            common *= denominator;
            Some(Element::of_rational(RBig::from_parts(numerator, common.clone())))
        })
    }
}
