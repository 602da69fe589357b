//! From the parts modulo primes to those over Q. A part that is lifted takes no more samples.

use dashu_int::UBig;
use escalier_base::{AtPrime, Context, Phase, Progress, Result};
use escalier_matrix::Random;

use super::denominators::Denominators;
use super::image::{self, Parts, Wanted};
use super::remainders::Remainders;
use super::{BlackBox, SampleFields, fitting};
use crate::{Field, Scalars, Sparse};

/// A residue is taken for an integer if it is shorter than the modulus by so many bits.
const SPARE_BITS: usize = 32;
/// So many primes come before the first check that the monomials are still those of the first.
const FIRST_AUDIT: usize = 8;
/// Reconstruction is tried again once the primes have grown by one in so many.
const GROWTH_DIVISOR: usize = 8;

/// One polynomial on its way to Q.
struct Part {
    remainders: Remainders,
    lifted: Option<Sparse>,
}

impl Part {
    fn wanted(&self) -> Option<&Sparse> {
        self.lifted.is_none().then_some(&self.remainders.first)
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
            factors: factors.iter().map(|part| Some(&part.remainders.first)).collect(),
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
        let prime = fitting!(field.as_word());
        let part = |image| Part { remainders: Remainders::new(prime, image), lifted: None };
        let mut parts: Vec<Part> = first.factors.into_iter().chain(first.numerators).map(part).collect();
        let (mut primes, mut next_attempt) = (1usize, 1);
        loop {
            if primes >= next_attempt {
                let open = parts.iter_mut().filter(|part| part.lifted.is_none());
                cx.workers()
                    .each(open, |part| part.lifted = part.remainders.lifted(cx, UBig::ONE, SPARE_BITS))?;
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
            let field = fields.draw(cx, super::SAMPLE_BITS)?;
            let audit = primes >= FIRST_AUDIT && primes.is_power_of_two();
            let image = fitting!(self.image(Scalars::new(cx, &field), &parts, audit, random)?);
            let field = fitting!(field.as_word());
            for (part, image) in parts.iter_mut().zip(image.factors.iter().chain(&image.numerators)) {
                if part.lifted.is_none() && !part.remainders.add(field, image) {
                    return Ok(AtPrime::Unlucky);
                }
            }
            primes += 1;
        }
    }
}
