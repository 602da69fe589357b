//! From the parts modulo primes to those over Q. A part that is lifted takes no more samples.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use escalier_base::{AtPrime, Context, Phase, Progress, Result};
use escalier_crt::reconstruct;
use escalier_matrix::Random;

use super::denominators::Denominators;
use super::image::{self, Parts, Wanted};
use super::{BlackBox, SampleFields, fitting};
use crate::{Element, Field, Scalars, Sparse};

/// A residue is taken for an integer if it is shorter than the modulus by so many bits.
const SPARE_BITS: usize = 32;
/// So many primes come before the first check that the monomials are still those of the first.
const FIRST_AUDIT: usize = 8;
/// Reconstruction is tried again once the primes have grown by one in so many.
const GROWTH_DIVISOR: usize = 8;

/// One polynomial on its way to Q.
struct Part {
    /// Its image at the first prime, which has all its monomials.
    first: Sparse,
    residues: Vec<UBig>,
    lifted: Option<Sparse>,
}

impl Part {
    fn new(first: Sparse) -> Self {
        Self {
            residues: first.terms().iter().map(|term| term.1.word().into()).collect(),
            first,
            lifted: None,
        }
    }

    /// Takes in an image at a prime that does not divide `modulus`, unless it has other monomials.
    fn add(&mut self, field: escalier_matrix::PrimeField, modulus: &UBig, image: &Sparse) -> Option<()> {
        let scale = field.inv(modulus % field.p());
        let mut terms = image.terms().iter().peekable();
        for ((monomial, _), residue) in self.first.terms().iter().zip(&mut self.residues) {
            let value = terms.next_if(|term| term.0 == *monomial).map_or(0, |term| term.1.word());
            *residue += modulus * field.mul(field.sub(value, &*residue % field.p()), scale);
        }
        terms.next().is_none().then_some(())
    }

    /// The fractions, each with the denominator of those before as a first guess.
    fn reconstructed(&self, cx: Context, modulus: &UBig) -> Option<Sparse> {
        let mut residues = self.residues.iter();
        let mut common = UBig::ONE;
        self.first.try_map(|_| {
            let residue = residues.next()?;
            let scaled = residue * &common % modulus;
            let nearest = if &scaled << 1 > *modulus { IBig::from(scaled) - modulus } else { scaled.into() };
            if (&nearest).unsigned_abs().bit_len() + SPARE_BITS < modulus.bit_len() {
                return Some(Element::of_rational(RBig::from_parts(nearest, common.clone())));
            }
            cx.check().ok()?;
            let (numerator, denominator) = reconstruct(&nearest, modulus)?;
            common *= denominator;
            Some(Element::of_rational(RBig::from_parts(numerator, common.clone())))
        })
    }

    fn wanted(&self) -> Option<&Sparse> {
        self.lifted.is_none().then_some(&self.first)
    }
}

/// Where further images come from.
pub(super) struct Source<'a, B: BlackBox> {
    pub black_box: &'a B,
    pub plan: &'a B::Plan,
    pub denominators: &'a Denominators,
    pub variables: usize,
}

impl<B: BlackBox> Source<'_, B> {
    /// The image of all `parts`, the factors first, at the prime of `k`. An `audit` finds their monomials anew,
    /// so that a wrong first image cannot be lifted for ever.
    fn image(&self, k: Scalars, parts: &[Part], audit: bool, random: &mut Random) -> Result<AtPrime<Parts>> {
        let sampler = fitting!(self.black_box.sampler(k, self.plan));
        if audit {
            let (denominators, found) = fitting!(image::discover(k, &sampler, self.variables, random)?);
            return Ok((denominators.degrees == self.denominators.degrees).then_some(found).into());
        }
        let (factors, numerators) = parts.split_at(self.denominators.degrees.len());
        let known = |part: &Part| part.lifted.as_ref()?.try_map(|value| k.image(&value.number()));
        let wanted = Wanted {
            known_factors: factors.iter().map(known).collect(),
            factors: factors.iter().map(|part| Some(&part.first)).collect(),
            numerators: numerators.iter().map(Part::wanted).collect(),
        };
        image::refit(k, &sampler, self.variables, self.denominators, wanted, random)
    }

    /// The parts over Q, from those in `field` and in as many more as they need.
    pub fn lift(
        &self,
        cx: Context,
        field: &Field,
        first: Parts,
        fields: &mut SampleFields,
        random: &mut Random,
    ) -> Result<AtPrime<Parts>> {
        let mut parts: Vec<Part> = first.factors.into_iter().chain(first.numerators).map(Part::new).collect();
        let mut modulus = field.characteristic();
        let (mut primes, mut next_attempt) = (1usize, 1);
        loop {
            if primes >= next_attempt {
                let open = parts.iter_mut().filter(|part| part.lifted.is_none());
                cx.workers().each(open, |part| part.lifted = part.reconstructed(cx, &modulus))?;
                next_attempt = primes + primes / GROWTH_DIVISOR + 1;
            }
            cx.check()?;
            let lifted = parts.iter().filter(|part| part.lifted.is_some()).count();
            if lifted == parts.len() {
                let mut factors: Vec<Sparse> = parts.into_iter().filter_map(|part| part.lifted).collect();
                let numerators = factors.split_off(self.denominators.degrees.len());
                return Ok(AtPrime::Fits(Parts { factors, numerators }));
            }
            cx.report(Progress::advanced(Phase::Lifting, lifted, parts.len()));
            let field = fields.draw(cx, true)?;
            let audit = primes >= FIRST_AUDIT && primes.is_power_of_two();
            let image = fitting!(self.image(Scalars::new(cx, &field), &parts, audit, random)?);
            let field = fitting!(field.as_word());
            for (part, image) in parts.iter_mut().zip(image.factors.iter().chain(&image.numerators)) {
                if part.lifted.is_none() {
                    fitting!(part.add(field, &modulus, image));
                }
            }
            modulus *= field.p();
            primes += 1;
        }
    }
}
