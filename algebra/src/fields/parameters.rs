//! Answers over a field with parameters: learnt at one point, replayed at many, and interpolated.

use escalier_base::{AtPrime, Context, Phase, Result, fitting};
use escalier_rings::interpolate::{BlackBox, Sampler, recover};
use escalier_rings::{Element, Field, General, Packing, Scalars, Support};

use super::places::{Place, Places, Quotients};
use super::program::Purpose;
use super::question::{Learnt, Question, assemble};
use super::{Accepted, Check};

/// The places at which the modular level computes an answer anew.
pub(super) const FRESH_PLACES: usize = 2;

struct Functions<'a> {
    question: &'a Question<'a>,
    quotients: Quotients,
    check: Check<'a>,
}

impl BlackBox for Functions<'_> {
    type Plan = Learnt;

    fn learn(&self, cx: Context, field: &Field, point: &[Element]) -> Result<AtPrime<Learnt>> {
        let place = Place { field: field.clone(), point: point.to_vec() };
        place.learn(cx, self.question, &self.quotients, Purpose::Learning)
    }

    fn sampler<'a>(&'a self, k: Scalars<'a>, plan: &'a Learnt) -> AtPrime<Sampler<'a>> {
        let Some(evaluator) = self.quotients.evaluator(k) else { return AtPrime::Unlucky };
        let packing = Packing::new(k);
        AtPrime::Fits(Box::new(move |cx, point| {
            let values = fitting!(evaluator(point));
            self.question.replay(cx.unmetered(), &plan.program, &packing, &values)
        }))
    }

    fn check(&self, cx: Context, plan: &Learnt, candidate: &[Element]) -> Result<bool> {
        let candidate = assemble(&plan.image.supports, candidate.to_vec());
        cx.timed(Phase::Verification, |cx| (self.check)(cx, &plan.program, &candidate))
    }
}

/// The answer, once it passes `check`.
pub(super) fn answer(cx: Context, question: &Question, check: Check) -> Result<Accepted> {
    let field = &question.ring.field;
    let functions = Functions { question, quotients: Quotients::new(field, question.coefficients()), check };
    let hash = question.fingerprint().finish();
    let found = recover(Scalars::new(cx, field.base()), field.names().len(), hash, &functions)?;
    let Learnt { program, image } = found.plan;
    Ok(Accepted { program, polynomials: assemble(&image.supports, found.values) })
}

/// The check of the modular level: whether F4, run anew at places that are drawn from a hash of the candidate,
/// gives its values there.
pub(super) fn agrees_at_fresh_places(
    cx: Context,
    question: &Question,
    candidate: &[General],
) -> Result<bool> {
    let field = &question.ring.field;
    let mut places = Places::new(cx, field, field.fingerprint(question.fingerprint(), candidate).finish());
    let asked = Quotients::new(field, question.coefficients());
    let claimed = Quotients::new(field, candidate.iter().flat_map(|f| &f.coefficients));
    let supports: Vec<Support> = candidate.iter().map(|f| f.support.clone()).collect();
    for _ in 0..FRESH_PLACES {
        let (place, Learnt { image, .. }) = places.answer(cx, question, &asked)?;
        let Some(values) = claimed.at(cx, &place) else { return Ok(false) };
        let found = Packing::new(Scalars::new(cx, &place.field)).unpack(&image.digits);
        if assemble(&image.supports, found) != assemble(&supports, values) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The supports of the answer, as [`FRESH_PLACES`] random places in a row give them. Nothing is interpolated.
pub(super) fn generic_supports(cx: Context, question: &Question) -> Result<Vec<Support>> {
    let field = &question.ring.field;
    let mut places = Places::new(cx, field, question.fingerprint().finish());
    let quotients = Quotients::new(field, question.coefficients());
    let mut last = Vec::new();
    let mut run = 0;
    while run < FRESH_PLACES {
        let (_, Learnt { image, program }) = places.answer(cx, question, &quotients)?;
        run = if image.supports == last { run + 1 } else { 1 };
        last = image.supports;
        if run == FRESH_PLACES {
            cx.report(escalier_base::Progress::Route(program.route));
        }
    }
    Ok(last)
}
