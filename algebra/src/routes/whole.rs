//! One run of F4 to the whole basis, over any field, with what each level establishes about it.

use escalier_base::{AtPrime, Certainty, Context, Digest, Fingerprint, Result, Verify};
use escalier_engine::Basis;
use escalier_engine::f4::Mode;
use escalier_engine::groebner::{self, Truncated, certainty_of};
use escalier_engine::verify::Claim;
use escalier_rings::{Hashing, Order, Polynomial, Ring, Weights};

use crate::images::{Builder, Computation, Computed, Course, compute};
use crate::reduction::claim::{reduce_to_zero, refute, refute_below};

struct Whole<'a> {
    ring: &'a Ring,
    input: &'a [Polynomial],
    mode: Mode<'a>,
}

impl Whole<'_> {
    /// Whether the run shows that the ideal has at least the leads of the result, as ranks can only drop at a place.
    fn bounds_ideal(&self, course: Course) -> bool {
        let weights = self.mode.weights;
        !course.degree_fell
            && (weights.grade(&self.ring.order) || self.input.iter().all(|f| f.is_homogeneous(weights)))
    }

    /// Whether `members` lie in the ideal, by a proven basis. Homogeneous input has no degree to fall, so the exact
    /// check of its basis is a proof, and that basis gives one of the input.
    fn are_proven_members(&self, cx: Context, members: &[Polynomial]) -> Result<bool> {
        let graded = &self.ring.ordered(Order::Grevlex);
        let larger = &graded.homogenized().ordered(Order::Grevlex);
        let homogeneous = self.input.iter().map(|f| f.homogenize(larger, Weights::STANDARD));
        let proven = basis(cx, larger, &homogeneous.collect::<Result<Vec<_>>>()?, Mode::default())?.basis;
        let affine = proven.polynomials.iter().map(|h| h.dehomogenize(graded)).collect::<Result<Vec<_>>>()?;
        reduce_to_zero(cx, graded, &affine, &graded.sorted(members)?)
    }
}

impl Computation for Whole<'_> {
    fn fingerprint(&self) -> Digest {
        let label =
            self.mode.most_degree.map_or("whole basis".to_owned(), |most| format!("basis up to {most}"));
        let nonzero = self.input.iter().filter(|f| !f.is_zero());
        Fingerprint::new(&label).ring(self.ring).field(&self.ring.field).polynomials(nonzero).finish()
    }

    fn input(&self) -> &[Polynomial] {
        self.input
    }

    fn write<'a>(&'a self, cx: Context, builder: &mut Builder<'_, 'a>) -> Result<AtPrime<()>> {
        builder.f4(cx, self.ring, self.mode)
    }

    /// Buchberger's criterion, up to the degree at which the run may have stopped.
    fn check(&self, cx: Context, course: Course, basis: &[Polynomial]) -> Result<bool> {
        let claim = Claim { ring: self.ring, basis, targets: self.input, pairs: true };
        if let Some(most) = self.mode.most_degree.filter(|_| course.truncated) {
            let targets: Vec<Polynomial> =
                self.input.iter().filter(|f| f.degree() <= most).cloned().collect();
            return Ok(refute_below(cx, Claim { targets: &targets, ..claim }, most + 1)?.is_none());
        }
        let needs_members = cx.verify == Verify::Proof && !self.bounds_ideal(course);
        Ok(refute(cx, claim)?.is_none() && (!needs_members || self.are_proven_members(cx, basis)?))
    }
}

/// The result of the run, verified to the level of `cx`. Over Q the engine does it, whose trace serves eight primes
/// at once and a cheaper proof. So it does modulo a word-size prime, where it keeps a coefficient in half a word.
pub(super) fn basis(cx: Context, ring: &Ring, input: &[Polynomial], mode: Mode) -> Result<Truncated> {
    if ring.field.is_plain() {
        return groebner::truncated(cx, ring, input, mode);
    }
    let whole = Whole { ring, input, mode };
    let Computed { polynomials, course } = compute(cx, ring, &whole)?;
    let certainty = match certainty_of(cx, &ring.field) {
        Certainty::Exact
            if !course.truncated && (cx.verify == Verify::Proof || whole.bounds_ideal(course)) =>
        {
            Certainty::Proof
        }
        other => other,
    };
    Ok(Truncated { basis: Basis { polynomials, certainty }, truncated: course.truncated })
}
