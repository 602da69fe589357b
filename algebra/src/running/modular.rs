//! Running a computation that is written for a prime field over GF(p) or over Q.

use dashu_int::{IBig, UBig};
use escalier_base::{AtPrime, Context, Digest, Error, ErrorKind, Fingerprint, Phase, Result, fitting};
use escalier_crt::Moduli;
use escalier_engine::lift::{self, Image, Learnt, Problem};
use escalier_matrix::{Arithmetic, PrimeField};
use escalier_rings::polynomial::residues;
use escalier_rings::{Hashing, Polynomial, Support};

/// The bits of all primes of a modular check together.
pub(crate) const FRESH_BITS: usize = 90;

/// Polynomials modulo a prime.
pub(crate) type Images = Result<AtPrime<Vec<Polynomial>>>;

/// A result, with the plan that led to it.
pub(crate) struct Planned<P> {
    pub plan: P,
    pub polynomials: Vec<Polynomial>,
}

/// A computation that is learnt at one prime and replayed at others.
pub(crate) trait Modular: Sync {
    /// What is learnt.
    type Plan: Sync;

    /// A hash of everything that the result depends on.
    fn fingerprint(&self) -> Digest;

    /// The plan and the result at the first prime.
    fn learn(&self, cx: Context, arithmetic: Arithmetic) -> Result<AtPrime<Planned<Self::Plan>>>;

    /// The result at another prime.
    fn replay(&self, cx: Context, plan: &Self::Plan, arithmetic: Arithmetic) -> Images;

    /// Whether a candidate over Q is right, to the level of `cx`. Nothing else vouches for it.
    fn check(&self, cx: Context, plan: &Self::Plan, candidate: &[Polynomial]) -> Result<bool>;

    /// A job whose answers are images on `supports`, if the replay can travel.
    fn export(&self, _plan: &Self::Plan, _supports: &[Support]) -> Option<Vec<u8>> {
        None
    }
}

/// A computation that is the same at every prime.
pub(crate) trait Pointwise: Sync {
    /// A hash of everything that the result depends on.
    fn fingerprint(&self) -> Digest;

    /// The result at a prime.
    fn image(&self, cx: Context, arithmetic: Arithmetic) -> Images;

    /// Whether a candidate over Q is right, to the level of `cx`. Nothing else vouches for it.
    fn check(&self, cx: Context, candidate: &[Polynomial]) -> Result<bool>;

    /// A check for the modular level: whether the candidate has the right images at primes of
    /// [`FRESH_BITS`] in all, which are drawn from a hash of the candidate itself.
    fn agrees_at_fresh_primes(&self, cx: Context, candidate: &[Polynomial]) -> Result<bool> {
        let hash = Fingerprint::new("fresh").hash(self.fingerprint()).polynomials(candidate).finish();
        let agrees = |arithmetic: Arithmetic| {
            let expected = fitting!(reduced(arithmetic, candidate));
            Ok(self.image(cx.serial().unmetered(), arithmetic)?.map(|image| image == expected))
        };
        let (_, verdicts) = cx.timed(Phase::Verification, |cx| images(cx, hash, FRESH_BITS, agrees))?;
        Ok(!verdicts.contains(&false))
    }
}

impl<P: Pointwise> Modular for P {
    type Plan = ();

    fn fingerprint(&self) -> Digest {
        Pointwise::fingerprint(self)
    }

    fn learn(&self, cx: Context, arithmetic: Arithmetic) -> Result<AtPrime<Planned<()>>> {
        Ok(self.image(cx, arithmetic)?.map(|polynomials| Planned { plan: (), polynomials }))
    }

    fn replay(&self, cx: Context, _: &(), arithmetic: Arithmetic) -> Images {
        self.image(cx, arithmetic)
    }

    fn check(&self, cx: Context, _: &(), candidate: &[Polynomial]) -> Result<bool> {
        Pointwise::check(self, cx, candidate)
    }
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

/// The residues of `polynomials` on `supports`, unless they have a term outside them.
pub(crate) fn conform(polynomials: &[Polynomial], supports: &[Support], field: PrimeField) -> Option<Image> {
    let mut values = residues(polynomials, field).into_iter();
    let mut image = Vec::new();
    for (polynomial, support) in polynomials.iter().zip(supports) {
        let mut terms = polynomial.support.iter().peekable();
        for monomial in support.iter() {
            let is_present = terms.next_if_eq(&monomial).is_some();
            image.push(if is_present { values.next()? } else { 0 });
        }
        if terms.next().is_some() {
            return None;
        }
    }
    (polynomials.len() == supports.len()).then_some(image)
}

/// A computation as the engine lifts it.
struct Lifted<'a, M>(&'a M);

impl<M: Modular> Problem for Lifted<'_, M> {
    type Plan = M::Plan;
    type Checked = Planned<M::Plan>;

    fn fingerprint(&self) -> Digest {
        self.0.fingerprint()
    }

    fn learn(&self, cx: Context, arithmetic: Arithmetic) -> Result<AtPrime<Learnt<M::Plan>>> {
        let Planned { plan, polynomials } = fitting!(self.0.learn(cx, arithmetic)?);
        let image = residues(&polynomials, arithmetic.field);
        let supports = polynomials.into_iter().map(|polynomial| polynomial.support).collect();
        Ok(AtPrime::Fits(Learnt { plan, supports, image }))
    }

    fn replay(
        &self,
        cx: Context,
        plan: &M::Plan,
        supports: &[Support],
        arithmetic: Arithmetic,
    ) -> Result<AtPrime<Image>> {
        let polynomials = fitting!(self.0.replay(cx, plan, arithmetic)?);
        Ok(conform(&polynomials, supports, arithmetic.field).into())
    }

    fn check(&self, cx: Context, plan: M::Plan, candidate: Vec<Polynomial>) -> Result<Option<Self::Checked>> {
        Ok(self.0.check(cx, &plan, &candidate)?.then_some(Planned { plan, polynomials: candidate }))
    }

    fn export(&self, plan: &M::Plan, supports: &[Support], _: u64) -> Option<Vec<u8>> {
        self.0.export(plan, supports)
    }
}

/// The plan and the result in `field`. Over Q the result is lifted until it passes its check.
pub(crate) fn compute_with_plan<M: Modular>(
    cx: Context,
    field: Option<PrimeField>,
    computation: &M,
) -> Result<Planned<M::Plan>> {
    let Some(field) = field else { return lift::lift(cx, &Lifted(computation)) };
    let unfit = || Error::new(ErrorKind::Internal, "a leading coefficient vanished in its own field");
    computation.learn(cx, cx.arithmetic(field.p()))?.fitting().ok_or_else(unfit)
}

/// The result of [`compute_with_plan`].
pub(crate) fn compute(
    cx: Context,
    field: Option<PrimeField>,
    computation: &impl Modular,
) -> Result<Vec<Polynomial>> {
    Ok(compute_with_plan(cx, field, computation)?.polynomials)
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
