//! Results over a field with parameters: learnt at one point, replayed at many, and interpolated.

use escalier_base::{AtPrime, Context, Phase, Result, fitting};
use escalier_rings::interpolate::{BlackBox, Sampler, recover};
use escalier_rings::polynomial::from_elements;
use escalier_rings::{Element, Field, Packing, Scalars};

use super::places::{Place, Quotients};
use super::program::{Learnt, Purpose};
use super::{Computation, Computed};

/// The coefficients of a result as functions of the parameters.
struct Functions<'a> {
    field: &'a Field,
    computation: &'a dyn Computation,
    quotients: Quotients,
}

impl<'c> BlackBox for Functions<'c> {
    type Plan = Learnt<'c>;

    fn learn(&self, cx: Context, field: &Field, point: &[Element]) -> Result<AtPrime<Learnt<'c>>> {
        let values = fitting!(self.quotients.at(cx, &Place { field: field.clone(), point: point.to_vec() }));
        let packing = Packing::new(Scalars::new(cx, field));
        self.computation.learn(cx, &packing, Purpose::Learning, packing.pack(&values))
    }

    fn sampler<'a>(&'a self, k: Scalars<'a>, plan: &'a Learnt<'c>) -> AtPrime<Sampler<'a>> {
        let Some(evaluator) = self.quotients.evaluator(k) else { return AtPrime::Unlucky };
        let packing = Packing::new(k);
        AtPrime::Fits(Box::new(move |cx, point| {
            let digits = packing.pack(&fitting!(evaluator(point)));
            Ok(plan.program.replay(cx.unmetered(), &packing, digits)?.map(|digits| packing.unpack(&digits)))
        }))
    }

    fn check(&self, cx: Context, plan: &Learnt, candidate: &[Element]) -> Result<bool> {
        let candidate = from_elements(self.field, &plan.supports, candidate.to_vec());
        cx.timed(Phase::Verification, |cx| self.computation.check(cx, plan.program.course, &candidate))
    }
}

/// The result, once it passes its check.
pub(super) fn compute(cx: Context, field: &Field, computation: &dyn Computation) -> Result<Computed> {
    let functions =
        Functions { field, computation, quotients: Quotients::new(field, computation.polynomials()) };
    let found =
        recover(Scalars::new(cx, field.base()), field.names().len(), computation.fingerprint(), &functions)?;
    let polynomials = from_elements(field, &found.plan.supports, found.values);
    Ok(Computed { polynomials, course: found.plan.program.course })
}
