//! One run of F4 as a template for other systems with the same monomials.

use std::sync::atomic::{AtomicUsize, Ordering};

use escalier_engine::f4::{Mode, Outcome, Reduction, Trace};
use escalier_engine::groebner::{Generators, certainty_of};
use escalier_engine::lift::Problem;
use escalier_engine::polynomial::from_residues;
use escalier_engine::verify::Claim;
use escalier_engine::{
    Basis, Context, Error, ErrorKind, Fingerprint, Polynomial, Result, Space, Support, Verify,
};
use escalier_matrix::Arithmetic;

use crate::modular::{conform, pointwise};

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
            if let Some(Outcome { trace: Some(trace), basis, .. }) = generators.run(cx, arithmetic, true)? {
                break (trace, basis);
            }
        };
        let (input, output): (Vec<Support>, Vec<Support>) = (
            input.iter().map(|f| f.support.clone()).collect(),
            basis.into_iter().map(|g| g.support).collect(),
        );
        let check = Reduction::new(
            cx,
            space,
            &output.iter().collect::<Vec<_>>(),
            &input.iter().collect::<Vec<_>>(),
            true,
        )?;
        Ok(Self { space: space.clone(), input, trace, output, check })
    }

    /// The residues of the input and of the result at a prime, if the run fits.
    fn image(
        &self,
        cx: Context,
        arithmetic: Arithmetic,
        input: &[Polynomial],
    ) -> Result<Option<[Vec<u64>; 2]>> {
        let values = conform(input, &self.input, arithmetic.field)
            .ok_or_else(|| mismatch("its polynomials have other monomials"))?;
        Ok(self.trace.replay(cx, arithmetic, &values)?.map(|output| [output, values]))
    }

    /// The basis of another system, checked to the level of `cx`. Its field may differ.
    pub fn replay(&self, cx: Context, space: &Space, input: &[Polynomial]) -> Result<Basis> {
        if (space.variables, &space.order) != (self.space.variables, &self.space.order) {
            return Err(mismatch("its variables or its order differ"));
        }
        let (unfit, incomplete) = (
            || mismatch("a step gives other monomials"),
            || mismatch("a row that the trace skips does not reduce to zero"),
        );
        let holds = |basis: &[Polynomial]| {
            Ok::<_, Error>(Claim { space, basis, targets: input, pairs: true }.refute(cx)?.is_none())
        };
        let Some(field) = space.field else {
            let failures = AtomicUsize::new(0);
            let image = |cx: Context, arithmetic: Arithmetic| match self.image(cx, arithmetic, input)? {
                None if failures.fetch_add(1, Ordering::Relaxed) >= 4 => Err(unfit()),
                found => Ok(found.map(|[output, _]| from_residues(&self.output, arithmetic.field, &output))),
            };
            let accept = |basis: &[Polynomial]| holds(basis)?.then_some(true).ok_or_else(incomplete);
            let polynomials = pointwise(
                cx,
                None,
                || Fingerprint::new("replay").polynomials(input).finish(),
                image,
                accept,
            )?;
            return Ok(Basis { polynomials, certainty: certainty_of(cx, None) });
        };
        let arithmetic = cx.arithmetic(field.p());
        let values = self.image(cx, arithmetic, input)?.ok_or_else(unfit)?;
        let polynomials = from_residues(&self.output, field, &values[0]);
        let passed = if cx.verify == Verify::Proof {
            holds(&polynomials)?
        } else {
            self.check.vanishes(cx, arithmetic, &values.concat())? == Some(true)
        };
        passed.then(|| Basis { polynomials, certainty: certainty_of(cx, space.field) }).ok_or_else(incomplete)
    }
}
