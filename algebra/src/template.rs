//! One run of F4 as a template for other systems with the same monomials.

use std::sync::atomic::{AtomicUsize, Ordering};

use escalier_base::{AtPrime, Context, Digest, Error, ErrorKind, Fingerprint, Result, Verify};
use escalier_engine::Basis;
use escalier_engine::f4::{self, Mode, Outcome, Reduction, Role, Trace};
use escalier_engine::groebner::certainty_of;
use escalier_engine::verify::Claim;
use escalier_rings::polynomial::supports;
use escalier_rings::{Field, Hashing, Packing, Polynomial, Ring, Scalars, Support};

use crate::images::{Builder, Computation, Course, Images, Places, at_level, compute, conform};
use crate::reduction::claim::refute;

/// More misfits than this are the fault of the system, not of the places.
const MOST_MISFITS: usize = 4;

/// A trace with the supports of its input and result, and the matrix that checks a result.
pub struct Template {
    ring: Ring,
    input: Vec<Support>,
    trace: Trace,
    output: Vec<Support>,
    check: Reduction,
}

fn mismatch(why: &str) -> Error {
    Error::new(
        ErrorKind::Mismatch,
        format!("the system does not fit the trace: {why}; compute its basis directly, or learn from it"),
    )
}

fn incomplete() -> Error {
    mismatch("a row that the trace skips does not reduce to zero")
}

/// A template and a system that is to follow it.
struct Replay<'a> {
    template: &'a Template,
    ring: &'a Ring,
    input: &'a [Polynomial],
    /// The places at which it did not fit.
    misfits: AtomicUsize,
}

impl Replay<'_> {
    /// The digits of the system on the supports of the template.
    fn conformed(&self, packing: &Packing, digits: &[u64]) -> Result<Vec<u64>> {
        conform(packing.field(), &supports(self.input), digits, &self.template.input)
            .ok_or_else(|| mismatch("its polynomials have other monomials"))
    }

    fn image(&self, cx: Context, packing: &Packing, digits: &[u64]) -> Images {
        let may_be_luck =
            || !self.ring.field.is_finite() && self.misfits.fetch_add(1, Ordering::Relaxed) < MOST_MISFITS;
        match self.template.trace.replay(cx, packing.field(), &self.conformed(packing, digits)?)? {
            AtPrime::Unlucky if !may_be_luck() => Err(mismatch("a step gives other monomials")),
            found => Ok(found.map(|output| packing.polynomials(&self.template.output, &output))),
        }
    }

    /// Modulo a word-size prime, a check by random combinations of the rows of the template's own matrix.
    fn passes_at_random(&self, cx: Context, basis: &[Polynomial]) -> Result<bool> {
        let packing = Packing::new(self.ring.scalars(cx));
        let output =
            conform(packing.field(), &supports(basis), &packing.digits(basis), &self.template.output);
        let Some((arithmetic, output)) = packing.word().zip(output) else { return Ok(false) };
        let values = [output, self.conformed(&packing, &packing.digits(self.input))?].concat();
        Ok(self.template.check.vanishes(cx, arithmetic, &values)? == Some(true))
    }
}

impl Computation for Replay<'_> {
    fn fingerprint(&self) -> Digest {
        Fingerprint::new("replay").field(&self.ring.field).polynomials(self.input).finish()
    }

    fn input(&self) -> &[Polynomial] {
        self.input
    }

    fn write<'a>(&'a self, cx: Context, builder: &mut Builder<'_, 'a>) -> Result<AtPrime<()>> {
        builder.then(cx, |cx, packing, digits| self.image(cx, packing, digits))
    }

    /// A basis that fails is taken as a sign that the trace does not serve this system.
    fn check(&self, cx: Context, _: Course, basis: &[Polynomial]) -> Result<bool> {
        let passes = if self.ring.field.as_word().is_some() && cx.verify != Verify::Proof {
            self.passes_at_random(cx, basis)?
        } else {
            refute(cx, Claim { ring: self.ring, basis, targets: self.input, pairs: true })?.is_none()
        };
        if passes { Ok(true) } else { Err(incomplete()) }
    }
}

impl Template {
    /// Records a run on `input`, over an infinite field at a random place.
    pub fn learn(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Self> {
        if !ring.order.is_graded() {
            return Err(Error::input(format!(
                "a trace needs an order that compares degrees first, which `{}` does not",
                ring.order
            )));
        }
        let hash = Fingerprint::new("template").field(&ring.field).polynomials(input).finish();
        let nonzero = || input.iter().filter(|f| !f.is_zero());
        let (mut primes, mut places) = (cx.primes(hash), Places::new(cx, &ring.field, hash, nonzero()));
        let role = if ring.field.is_finite() { Role::Answer } else { Role::Image };
        let (trace, basis) = loop {
            let (field, images) = match &ring.field {
                own if own.is_finite() => (own.clone(), input.to_vec()),
                own if own.is_rationals() => (Field::modulo(primes.draw().into()), input.to_vec()),
                _ => places.draw(cx)?,
            };
            let packing = Packing::new(Scalars::new(cx, &field));
            let image = f4::Input { supports: &supports(nonzero()), residues: &packing.digits(&images) };
            let mode = Mode { learn: true, ..Mode::default() };
            if let AtPrime::Fits(Outcome { trace: Some(trace), basis, .. }) =
                f4::run_over(cx, ring, packing.field(), role, image, mode)?
            {
                break (trace, basis);
            }
        };
        let check = Reduction::with_pairs(cx, ring, &supports(&basis), &supports(input))?;
        let input = input.iter().map(|f| f.support.clone()).collect();
        Ok(Self {
            ring: ring.clone(),
            input,
            trace,
            output: basis.into_iter().map(|g| g.support).collect(),
            check,
        })
    }

    /// The basis of another system, checked to the level of `cx`. Its field may differ.
    pub fn replay(&self, cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Basis> {
        if (ring.variables, &ring.order) != (self.ring.variables, &self.ring.order) {
            return Err(mismatch("its variables or its order differ"));
        }
        let cx = at_level(cx, &ring.field);
        let replay = Replay { template: self, ring, input, misfits: AtomicUsize::new(0) };
        let found = compute(cx, ring, &replay)?;
        if ring.field.is_finite() {
            replay.check(cx, found.course, &found.polynomials)?;
        }
        Ok(Basis { polynomials: found.polynomials, certainty: certainty_of(cx, &ring.field) })
    }
}
