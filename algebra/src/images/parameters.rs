//! Results over a field with parameters: learnt at one point, replayed at many, and interpolated.

use escalier_base::{AtPrime, Context, Fingerprint, Phase, Result, fitting};
use escalier_rings::interpolate::{BlackBox, Sampler, recover};
use escalier_rings::polynomial::from_elements;
use escalier_rings::{Element, Field, Hashing, Packing, Polynomial, Scalars, Support, dense};

use super::places::Quotients;
use super::program::{Learnt, Purpose};
use super::roots::Roots;
use super::samples::Samples;
use super::{Computation, Computed};

/// The coordinates of the coefficients of a result, highest first, as functions of the parameters.
struct Functions<'a> {
    field: &'a Field,
    computation: &'a dyn Computation,
    quotients: Quotients,
    samples: Option<Samples<'a>>,
}

impl Functions<'_> {
    fn polynomials(&self, plan: &Learnt, functions: &[Element]) -> Vec<Polynomial> {
        let coefficient = |own: &[Element]| self.field.with_coordinates(dense::reversed(own));
        from_elements(
            self.field,
            &plan.supports,
            functions.chunks(self.field.degree()).map(coefficient).collect(),
        )
    }
}

impl<'c> BlackBox for Functions<'c> {
    type Plan = Learnt<'c>;

    fn degree(&self) -> usize {
        self.field.degree()
    }

    fn learn(&self, cx: Context, field: &Field, point: &[Element]) -> Result<AtPrime<Learnt<'c>>> {
        let (finite, values) = fitting!(self.quotients.at(Scalars::new(cx, field), self.field, point)?);
        let packing = Packing::new(Scalars::new(cx, &finite));
        self.computation.learn(cx, &packing, Purpose::Learning, packing.pack(&values))
    }

    fn sampler<'a>(&'a self, k: Scalars<'a>, plan: &'a Learnt<'c>) -> AtPrime<Sampler<'a>> {
        let Some(evaluator) = self.quotients.evaluator(k) else { return AtPrime::Unlucky };
        // An error is that of a limit, which the next look at those finds again.
        let Ok(AtPrime::Fits(roots)) = Roots::new(k, self.field) else { return AtPrime::Unlucky };
        let packing = Packing::new(k);
        let take = move |cx: Context, point: &[Element]| {
            let (cx, coordinates) = (cx.unmetered(), fitting!(evaluator(point)));
            if self.field.modulus().is_some() {
                return roots.replay(cx, k, &packing, &plan.program, &coordinates);
            }
            Ok(plan
                .program
                .replay(cx, &packing, packing.pack(&coordinates))?
                .map(|digits| packing.unpack(&digits)))
        };
        let Some(samples) = &self.samples else { return AtPrime::Fits(Box::new(take)) };
        let hash = plan.supports.iter().fold(Fingerprint::new("plan"), Fingerprint::support).finish();
        let count = self.field.degree() * plan.supports.iter().map(Support::len).sum::<usize>();
        AtPrime::Fits(Box::new(move |cx, point| samples.at(k, (hash, count), point, || take(cx, point))))
    }

    fn check(&self, cx: Context, plan: &Learnt, candidate: &[Element]) -> Result<bool> {
        let candidate = self.polynomials(plan, candidate);
        cx.timed(Phase::Verification, |cx| self.computation.check(cx, plan.program.course, &candidate))
    }
}

/// The result, once it passes its check.
pub(super) fn compute(cx: Context, field: &Field, computation: &dyn Computation) -> Result<Computed> {
    let (hash, quotients) = (computation.fingerprint(), Quotients::new(field, computation.polynomials()));
    let samples = cx.checkpoint().map(|checkpoint| Samples::load(checkpoint, hash)).transpose()?;
    let functions = Functions { field, computation, quotients, samples };
    let found = recover(Scalars::new(cx, field.prime_field()), field.parameters().len(), hash, &functions);
    functions.samples.iter().try_for_each(Samples::flush)?;
    let found = found?;
    let polynomials = functions.polynomials(&found.plan, &found.values);
    Ok(Computed { polynomials, course: found.plan.program.course })
}
