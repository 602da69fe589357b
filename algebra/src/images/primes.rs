//! From images modulo primes to Q and the integers.

use dashu_int::{IBig, UBig};
use escalier_base::{AtPrime, Context, Digest, Result, fitting};
use escalier_crt::Moduli;
use escalier_engine::lift::{self, Problem};
use escalier_matrix::Arithmetic;
use escalier_rings::polynomial::residues;
use escalier_rings::{Field, Packing, Polynomial, Scalars, Support};

use super::program::{Learnt, Program, Purpose};
use super::{Computation, Computed};

/// The bits of all primes of a modular check together.
pub(crate) const FRESH_BITS: usize = 90;

/// A computation as the engine lifts it.
struct Lifted<'a>(&'a dyn Computation);

impl<'a> Problem for Lifted<'a> {
    type Plan = Program<'a>;
    type Checked = Computed;

    fn fingerprint(&self) -> Digest {
        self.0.fingerprint()
    }

    fn learn(&self, cx: Context, arithmetic: Arithmetic) -> Result<AtPrime<lift::Learnt<Program<'a>>>> {
        let field = Field::plain(Some(arithmetic.field));
        let packing = Packing::new(Scalars::new(cx, &field));
        let Learnt { program, supports, digits } =
            fitting!(self.0.learn(cx, &packing, Purpose::Learning, packing.digits(self.0.polynomials()))?);
        Ok(AtPrime::Fits(lift::Learnt { plan: program, supports, image: digits }))
    }

    fn replay(
        &self,
        cx: Context,
        plan: &Program,
        _: &[Support],
        arithmetic: Arithmetic,
    ) -> Result<AtPrime<Vec<u64>>> {
        let field = Field::plain(Some(arithmetic.field));
        let packing = Packing::new(Scalars::new(cx, &field));
        plan.replay(cx, &packing, packing.digits(self.0.polynomials()))
    }

    /// The targets were taken times their denominators, and so were their normal forms.
    fn check(&self, cx: Context, plan: Program, candidate: Vec<Polynomial>) -> Result<Option<Computed>> {
        let mut denominators = self.0.targets().iter().map(Polynomial::denominator);
        let restore = |form: Polynomial| form.divided(denominators.next().unwrap_or(&UBig::ONE));
        let (polynomials, course) = (candidate.into_iter().map(restore).collect::<Vec<_>>(), plan.course);
        Ok(self.0.check(cx, course, &polynomials)?.then_some(Computed { polynomials, course }))
    }

    fn export(&self, plan: &Program, supports: &[Support], _: u64) -> Option<Vec<u8>> {
        plan.export.as_ref()?(supports)
    }
}

/// The result over Q, once it passes its check.
pub(super) fn compute(cx: Context, computation: &dyn Computation) -> Result<Computed> {
    lift::lift(cx, &Lifted(computation))
}

/// Polynomials over Q modulo a prime, unless that divides a denominator.
pub(crate) fn reduced(arithmetic: Arithmetic, polynomials: &[Polynomial]) -> Option<Vec<Polynomial>> {
    let field = arithmetic.field;
    let reduce = |f: &Polynomial| {
        let denominator = f.denominator() % field.p();
        if denominator == 0 {
            return None;
        }
        let values = arithmetic.scaled(field.inv(denominator), &residues([f], field));
        Some(Polynomial::modular(&f.support, field, &values))
    };
    polynomials.iter().map(reduce).collect()
}

/// Primes of more than `bits` bits in all, with their images. An unlucky prime is passed over.
pub(crate) fn images<T: Send>(
    cx: Context,
    hash: Digest,
    bits: usize,
    image: impl Fn(Arithmetic) -> Result<AtPrime<T>> + Sync,
) -> Result<(Vec<u64>, Vec<T>)> {
    let mut stream = cx.primes(hash);
    let mut found = (Vec::new(), Vec::new());
    let mut missing = bits + 1;
    while missing > 0 {
        let primes: Vec<u64> =
            (0..missing.div_ceil(cx.isa().lifting_bits() as usize - 1)).map(|_| stream.draw()).collect();
        let images = cx.workers().map(primes.iter(), |&prime| image(cx.arithmetic(prime)))?;
        for (prime, image) in primes.into_iter().zip(images) {
            if let AtPrime::Fits(image) = image? {
                found.extend([(prime, image)]);
                missing = missing.saturating_sub(prime.ilog2() as usize);
            }
        }
    }
    Ok(found)
}

/// Integers below `2^bits` in size, from their residues. There is no chance of error.
pub(crate) fn bounded_integers(
    cx: Context,
    bits: usize,
    image: impl Fn(Arithmetic) -> Result<Vec<u64>> + Sync,
) -> Result<Vec<IBig>> {
    let (primes, residues) =
        images(cx, Digest::default(), bits + 2, |arithmetic| image(arithmetic).map(AtPrime::Fits))?;
    let moduli = Moduli::new(&primes, cx.isa());
    Ok(moduli.integers(&residues.iter().map(Vec::as_slice).collect::<Vec<_>>(), &moduli.scale(&UBig::ONE)))
}
