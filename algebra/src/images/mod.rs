//! Takes a computation that is written for one finite field to any field.
//!
//! ```text
//!   finite fields   one run
//!   Q               learnt at one prime, replayed at others, and lifted              (primes.rs)
//!   number fields   replayed at the roots of the modulus, and lifted as over Q       (numbers.rs)
//!   parameters      learnt at one point, replayed at many, and interpolated          (parameters.rs)
//!   both            replayed at the roots of the modulus at each point               (roots.rs)
//! ```
//!
//! A *place* is such a map to a finite field, and an *image* is what it makes of a list of polynomials.

mod numbers;
mod parameters;
mod places;
mod primes;
mod program;
mod roots;
mod samples;

use escalier_base::{
    AtPrime, Certainty, Context, Digest, Error, ErrorKind, Fingerprint, Phase, Result, Verify, fitting,
};
use escalier_matrix::Arithmetic;
use escalier_rings::{Field, Hashing, Packing, Polynomial, Ring, Scalars};

pub(crate) use places::{FRESH_PLACES, Places};
pub(crate) use primes::{FRESH_BITS, bounded_integers, images, reduced};
pub(crate) use program::{Builder, Course, Images, conform};

use program::{Learnt, Purpose};

/// A way from some polynomials to others, over any field.
pub(crate) trait Computation: Sync {
    /// A hash of everything that the result depends on. It names the images in a checkpoint.
    fn fingerprint(&self) -> Digest;

    /// The polynomials whose images the program starts from.
    fn input(&self) -> &[Polynomial] {
        &[]
    }

    /// Those that it reduces, if the result is their normal forms.
    fn targets(&self) -> &[Polynomial] {
        &[]
    }

    /// Does the computation over one finite field, which writes its program.
    fn write<'a>(&'a self, cx: Context, builder: &mut Builder<'_, 'a>) -> Result<AtPrime<()>>;

    /// Whether a candidate over an infinite field is right, to the level of `cx`. Nothing else vouches for it.
    fn check(&self, cx: Context, course: Course, candidate: &[Polynomial]) -> Result<bool>;
}

impl dyn Computation + '_ {
    /// The input, and then the targets.
    fn polynomials(&self) -> impl Iterator<Item = &Polynomial> {
        self.input().iter().chain(self.targets())
    }

    /// The result over a finite field, where those have the given digits.
    fn learn(
        &self,
        cx: Context,
        packing: &Packing,
        purpose: Purpose,
        digits: Vec<u64>,
    ) -> Result<AtPrime<Learnt<'_>>> {
        let mut builder = Builder::new(packing, purpose, self.input(), self.targets(), digits);
        fitting!(self.write(cx, &mut builder)?);
        Ok(AtPrime::Fits(builder.finish()))
    }

    /// The same for images of the polynomials.
    fn run(
        &self,
        cx: Context,
        field: &Field,
        purpose: Purpose,
        images: &[&Polynomial],
    ) -> Result<AtPrime<Computed>> {
        let packing = Packing::new(Scalars::new(cx, field));
        let Learnt { program, supports, digits } =
            fitting!(self.learn(cx, &packing, purpose, packing.digits(images.iter().copied()))?);
        // An inverse that was cut short gives nonsense.
        cx.check()?;
        Ok(AtPrime::Fits(Computed {
            polynomials: packing.polynomials(&supports, &digits),
            course: program.course,
        }))
    }
}

/// The result of a computation.
pub(crate) struct Computed {
    pub polynomials: Vec<Polynomial>,
    pub course: Course,
}

/// The result of a computation whose input lies in `ring`. Over an infinite field it has passed its check.
pub(crate) fn compute(cx: Context, ring: &Ring, computation: &dyn Computation) -> Result<Computed> {
    let field = &ring.field;
    if field.is_finite() {
        let unfit = || Error::new(ErrorKind::Internal, "a leading coefficient vanished in its own field");
        let own: Vec<&Polynomial> = computation.polynomials().collect();
        computation.run(cx, field, Purpose::Answer, &own)?.fitting().ok_or_else(unfit)
    } else if field.has_parameters() {
        parameters::compute(cx, field, computation)
    } else if field.is_rationals() {
        primes::compute(cx, computation)
    } else {
        numbers::compute(cx, ring, computation)
    }
}

/// The error by which a computation says that it does not apply.
pub(crate) fn unsuited() -> Error {
    Error::new(ErrorKind::Mismatch, "the route does not apply")
}

/// The result, unless the computation has turned out [`unsuited`].
pub(crate) fn if_suited<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Mismatch => Ok(None),
        other => other.map(Some),
    }
}

/// A check for the modular level: whether the computation, done anew at places that are drawn from a hash of the
/// candidate, gives its images there.
pub(crate) fn agrees_at_fresh_places(
    cx: Context,
    field: &Field,
    computation: &dyn Computation,
    candidate: &[Polynomial],
) -> Result<bool> {
    let hash = Fingerprint::new("fresh").hash(computation.fingerprint()).polynomials(candidate).finish();
    let own: Vec<&Polynomial> = computation.polynomials().collect();
    cx.timed(Phase::Verification, |cx| {
        if field.is_rationals() {
            let agrees = |arithmetic: Arithmetic| {
                let (expected, prime) =
                    (fitting!(reduced(arithmetic, candidate)), Field::plain(Some(arithmetic.field)));
                let found = computation.run(cx.serial().unmetered(), &prime, Purpose::Checking, &own)?;
                Ok(found.map(|found| found.polynomials == expected))
            };
            return Ok(!images(cx, hash, FRESH_BITS, agrees)?.1.contains(&false));
        }
        let mut places = Places::new(cx, field, hash, own.iter().copied().chain(candidate));
        let mut passed = 0;
        while passed < FRESH_PLACES {
            let (finite, images) = places.draw(cx)?;
            let (input, expected) = images.split_at(own.len());
            match computation.run(cx, &finite, Purpose::Checking, &input.iter().collect::<Vec<_>>())? {
                AtPrime::Fits(found) if found.polynomials != expected => return Ok(false),
                AtPrime::Fits(_) => passed += 1,
                AtPrime::Unlucky => {}
            }
        }
        Ok(true)
    })
}

/// The context at the level that holds over `field`. With parameters that is modular, unless one was asked for.
pub(crate) fn at_level<'a>(cx: Context<'a>, field: &Field) -> Context<'a> {
    if field.has_parameters() && !cx.is_level_chosen { cx.verifying(Verify::Modular) } else { cx }
}

/// Whether an answer rests on random places alone, so that the bases on its way need not be interpolated.
pub(crate) fn is_sampled(cx: Context, field: &Field) -> bool {
    field.has_parameters() && cx.verify == Verify::Modular
}

/// What a reduction by a known basis establishes at the level of `cx`.
pub(crate) fn reduction_certainty(cx: Context, field: &Field) -> Certainty {
    if !field.is_finite() && cx.verify == Verify::Modular { Certainty::Modular } else { Certainty::Proof }
}
