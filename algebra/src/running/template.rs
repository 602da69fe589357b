//! One run of F4 as a template for other systems with the same monomials.

use std::sync::atomic::{AtomicUsize, Ordering};

use escalier_base::{AtPrime, Context, Digest, Error, ErrorKind, Fingerprint, Result, Verify};
use escalier_engine::Basis;
use escalier_engine::f4::{Mode, Outcome, Reduction, Trace};
use escalier_engine::groebner::{Generators, certainty_of};
use escalier_engine::lift::Problem;
use escalier_engine::verify::Claim;
use escalier_matrix::Arithmetic;
use escalier_rings::polynomial::from_residues;
use escalier_rings::{Hashing, Polynomial, Space, Support};

use crate::running::modular::{Images, Pointwise, compute, conform};

/// A trace with the supports of its input and result, and the matrix that checks a result.
pub struct Template {
    space: Space,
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

fn unfit() -> Error {
    mismatch("a step gives other monomials")
}

fn incomplete() -> Error {
    mismatch("a row that the trace skips does not reduce to zero")
}

/// The residues before and after a replay at a prime.
struct Replayed {
    input: Vec<u64>,
    output: Vec<u64>,
}

/// A template and a system that is to follow it.
struct Replay<'a> {
    template: &'a Template,
    space: &'a Space,
    input: &'a [Polynomial],
    /// The primes at which it did not fit.
    misfits: AtomicUsize,
}

impl Pointwise for Replay<'_> {
    fn fingerprint(&self) -> Digest {
        Fingerprint::new("replay").polynomials(self.input).finish()
    }

    fn image(&self, cx: Context, arithmetic: Arithmetic) -> Images {
        /// More misfits than this are the fault of the system, not of the primes.
        const MOST_MISFITS: usize = 4;
        match self.template.image(cx, arithmetic, self.input)? {
            AtPrime::Fits(Replayed { output, .. }) => {
                Ok(AtPrime::Fits(from_residues(&self.template.output, arithmetic.field, &output)))
            }
            AtPrime::Unlucky if self.misfits.fetch_add(1, Ordering::Relaxed) < MOST_MISFITS => {
                Ok(AtPrime::Unlucky)
            }
            AtPrime::Unlucky => Err(unfit()),
        }
    }

    /// A basis that fails is taken as a sign that the trace does not serve this system.
    fn check(&self, cx: Context, candidate: &[Polynomial]) -> Result<bool> {
        let claim = Claim { space: self.space, basis: candidate, targets: self.input, pairs: true };
        claim.refute(cx)?.map_or(Ok(true), |_| Err(incomplete()))
    }
}

impl Template {
    /// Records a run on `input`, over Q at a random prime.
    pub fn learn(cx: Context, space: &Space, input: &[Polynomial]) -> Result<Self> {
        if !space.order.is_graded() {
            return Err(Error::input(format!(
                "a trace needs an order that compares degrees first, which `{}` does not",
                space.order
            )));
        }
        let generators = Generators::new(space, input, Mode::default());
        let mut primes = cx.primes(generators.fingerprint());
        let (trace, basis) = loop {
            let arithmetic = cx.arithmetic(space.field.map_or_else(|| primes.draw(), |field| field.p()));
            if let AtPrime::Fits(Outcome { trace: Some(trace), basis, .. }) =
                generators.run(cx, arithmetic, true)?
            {
                break (trace, basis);
            }
        };
        let input: Vec<Support> = input.iter().map(|f| f.support.clone()).collect();
        let output: Vec<Support> = basis.into_iter().map(|g| g.support).collect();
        let check = Reduction::with_pairs(
            cx,
            space,
            &output.iter().collect::<Vec<_>>(),
            &input.iter().collect::<Vec<_>>(),
        )?;
        Ok(Self { space: space.clone(), input, trace, output, check })
    }

    /// The residues of the input and of the result at a prime, if the run fits.
    fn image(&self, cx: Context, arithmetic: Arithmetic, input: &[Polynomial]) -> Result<AtPrime<Replayed>> {
        let values = conform(input, &self.input, arithmetic.field)
            .ok_or_else(|| mismatch("its polynomials have other monomials"))?;
        Ok(self
            .trace
            .replay(cx, arithmetic.into(), &values)?
            .map(|output| Replayed { input: values, output }))
    }

    /// The basis of another system, checked to the level of `cx`. Its field may differ.
    pub fn replay(&self, cx: Context, space: &Space, input: &[Polynomial]) -> Result<Basis> {
        if (space.variables, &space.order) != (self.space.variables, &self.space.order) {
            return Err(mismatch("its variables or its order differ"));
        }
        let replay = Replay { template: self, space, input, misfits: AtomicUsize::new(0) };
        let Some(field) = space.field else {
            return Ok(Basis { polynomials: compute(cx, None, &replay)?, certainty: certainty_of(cx, None) });
        };
        let arithmetic = cx.arithmetic(field.p());
        let values = self.image(cx, arithmetic, input)?.fitting().ok_or_else(unfit)?;
        let polynomials = from_residues(&self.output, field, &values.output);
        let passed = if cx.verify == Verify::Proof {
            replay.check(cx, &polynomials)?
        } else {
            self.check.vanishes(cx, arithmetic, &[values.output, values.input].concat())? == Some(true)
        };
        if !passed {
            return Err(incomplete());
        }
        Ok(Basis { polynomials, certainty: certainty_of(cx, space.field) })
    }
}
