//! Results over a field with parameters: learnt at one point, replayed at many, and interpolated.

use escalier_base::{AtPrime, Context, Phase, Result, fitting};
use escalier_rings::interpolate::{BlackBox, Sampler, recover};
use escalier_rings::polynomial::from_elements;
use escalier_rings::{Element, Field, Packing, Polynomial, Scalars, dense};

use super::places::Quotients;
use super::program::{Learnt, Purpose};
use super::roots::Roots;
use super::{Computation, Computed};

/// The coordinates of the coefficients of a result, highest first, as functions of the parameters.
struct Functions<'a> {
    field: &'a Field,
    computation: &'a dyn Computation,
    quotients: Quotients,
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
        AtPrime::Fits(Box::new(move |cx, point| {
            let (cx, coordinates) = (cx.unmetered(), fitting!(evaluator(point)));
            if self.field.modulus().is_some() {
                return roots.replay(cx, k, &packing, &plan.program, &coordinates);
            }
            Ok(plan
                .program
                .replay(cx, &packing, packing.pack(&coordinates))?
                .map(|digits| packing.unpack(&digits)))
        }))
    }

    fn check(&self, cx: Context, plan: &Learnt, candidate: &[Element]) -> Result<bool> {
        let candidate = self.polynomials(plan, candidate);
        cx.timed(Phase::Verification, |cx| self.computation.check(cx, plan.program.course, &candidate))
    }
}

/// The result, once it passes its check.
pub(super) fn compute(cx: Context, field: &Field, computation: &dyn Computation) -> Result<Computed> {
    let functions =
        Functions { field, computation, quotients: Quotients::new(field, computation.polynomials()) };
    let found = recover(
        Scalars::new(cx, field.prime_field()),
        field.parameters().len(),
        computation.fingerprint(),
        &functions,
    )?;
    let polynomials = functions.polynomials(&found.plan, &found.values);
    Ok(Computed { polynomials, course: found.plan.program.course })
}
