//! The plan for questions whose answer is no basis. Division by the input may spare them one, and
//! membership can use a basis in any order.

use escalier_base::{Certainty, Context, Progress, Result, Rival, Route, race};
use escalier_engine::Basis;
use escalier_rings::monomial::Monomial;
use escalier_rings::{Order, Polynomial, Ring};

use super::division::Division;
use super::sampled::{Question, is_replayable};
use super::structure::linear_prefix;
use super::task::Task;
use super::{direct, planner};
use crate::images::{at_level, is_sampled, reduction_certainty};
use crate::reduction::{NormalForms, has_cheap_arithmetic};

/// An answer, with what was established about it.
pub type Answer<T> = (T, Certainty);

/// The share of a rival that seldom wins.
const OUTSIDER: f64 = 0.12;

/// Whether all `targets` lie in the ideal of a basis. The certainty of a no supposes that an exactly checked basis
/// contains the ideal that it stands for; where that is not known, the caller must lower it to that of the basis.
pub fn basis_contains(
    cx: Context,
    ring: &Ring,
    basis: &Basis,
    targets: &[Polynomial],
) -> Result<Answer<bool>> {
    let cx = at_level(cx, &ring.field);
    let is_member =
        NormalForms { ring, basis: &basis.polynomials, targets: &ring.sorted(targets)? }.vanish(cx)?;
    Ok((is_member, basis.certainty.of_membership(is_member, reduction_certainty(cx, &ring.field))))
}

/// The normal forms by a basis.
pub fn normal_forms(
    cx: Context,
    ring: &Ring,
    basis: &Basis,
    targets: &[Polynomial],
) -> Result<Answer<Vec<Polynomial>>> {
    let cx = at_level(cx, &ring.field);
    let forms = NormalForms { ring, basis: &basis.polynomials, targets }.compute(cx)?;
    Ok((forms, basis.certainty.min(reduction_certainty(cx, &ring.field))))
}

/// The leads of the reduced basis, increasing. With parameters they cost far less than the basis.
pub fn leads(cx: Context, ring: &Ring, input: &[Polynomial]) -> Result<Answer<Vec<Monomial>>> {
    let (cx, task) = (at_level(cx, &ring.field), &Task::new(cx, ring, input, ring));
    let of_task = |cx: Context, task: &Task| {
        let Basis { polynomials, certainty } = planner::solve(cx, task)?;
        Ok((polynomials.iter().map(|g| g.lead().into()).collect(), certainty))
    };
    if !is_sampled(cx, &ring.field) {
        return of_task(cx, task);
    }
    let at_place = |cx: Context, image: Question| Ok(of_task(cx, image.task)?.0);
    Ok((Question { task, targets: &[] }.at_fresh_places(cx, at_place)?, Certainty::Modular))
}

fn by_division<T>(cx: Context, answer: Option<T>) -> Option<Answer<T>> {
    let answer = answer?;
    cx.report(Progress::Route(Route::Division));
    Some((answer, Certainty::Proof))
}

/// Division comes first if it is forced, or if the user chose an order that is not graded: that is
/// how a system is made a basis as it stands. `None` if it does not come first or does not apply.
fn division_first<T: Send>(
    cx: Context,
    ring: &Ring,
    division: impl Fn(Context) -> Result<Option<Answer<T>>>,
    by_basis: impl Fn(Context) -> Result<Answer<T>> + Sync,
) -> Result<Option<Answer<T>>> {
    match cx.route {
        Some(Route::Division) => division(cx),
        None if !ring.order.is_graded() && has_cheap_arithmetic(&ring.field) => {
            race(cx, division, &[Rival::new(OUTSIDER, |cx| Ok(Some(Some(by_basis(cx)?))))])
        }
        _ => Ok(None),
    }
}

/// Whether all `targets` lie in the ideal of `input`.
pub fn contains(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    targets: &[Polynomial],
) -> Result<Answer<bool>> {
    let (cx, task) = (at_level(cx, &ring.field), Task::new(cx, ring, input, ring));
    let dividing = |cx: Context, ring: &Ring| {
        Ok(by_division(cx, Division::new(cx, ring, input)?.contains(cx, targets)?))
    };
    let by_any_basis = |cx: Context| {
        if is_sampled(cx, &ring.field) {
            let at_place = |cx: Context, image: Question| {
                Ok(contains(cx, image.task.ring, image.task.input, image.targets)?.0)
            };
            return Ok((
                Question { task: &task, targets }.at_fresh_places(cx, at_place)?,
                Certainty::Modular,
            ));
        } else if cx.route.is_some() {
            return basis_contains(cx, ring, &planner::solve(cx, &task)?, targets);
        } else if task.binomials.is_some() || ring.field.is_number_field() {
            let (graded, basis) = super::grevlex_basis(cx, ring, input)?;
            return basis_contains(cx, &graded, &basis, targets);
        }
        let source = task.source(cx)?;
        let answer = basis_contains(cx, &source.ring, &source.basis, targets)?;
        cx.report(Progress::Route(Route::Direct));
        Ok(answer)
    };
    if let Some(answer) = division_first(cx, ring, |cx| dividing(cx, ring), by_any_basis)? {
        return Ok(answer);
    }
    let directly = |cx: Context, ring: &Ring| {
        let input = ring.sorted(input)?;
        let basis = direct::run(cx, &Task::new(cx, ring, &input, ring))?;
        let answer = basis_contains(cx, ring, &basis, targets)?;
        cx.report(Progress::Route(Route::Direct));
        Ok(Some(answer))
    };
    let mut rivals = Vec::new();
    if ring.order.is_graded() {
        rivals.push(Rival::new(OUTSIDER / 2.0, |cx| dividing(cx, &ring.ordered(Order::Lex))));
    } else {
        rivals.push(Rival::new(OUTSIDER, |cx| directly(cx, ring)));
    }
    // Variables that occur only linearly are cheap to eliminate, as the points of a construction are.
    let linear = linear_prefix(ring.variables, input);
    if (2..ring.variables).contains(&linear) {
        rivals.push(Rival::new(2.0 * OUTSIDER, move |cx| {
            directly(cx, &ring.ordered(Order::Elimination(linear)))
        }));
    }
    race(
        cx,
        by_any_basis,
        if cx.route.is_none() && has_cheap_arithmetic(&ring.field) { &rivals } else { &[] },
    )
}

/// The normal forms of `targets` in the order of `ring`, modulo the ideal of `input`.
pub fn reduce(
    cx: Context,
    ring: &Ring,
    input: &[Polynomial],
    targets: &[Polynomial],
) -> Result<Answer<Vec<Polynomial>>> {
    let dividing =
        |cx: Context| Ok(by_division(cx, Division::new(cx, ring, input)?.normal_forms(cx, targets)?));
    let (cx, task) = (at_level(cx, &ring.field), &Task::new(cx, ring, input, ring));
    let by_basis = |cx: Context| {
        if is_sampled(cx, &ring.field)
            && let Some(forms) = without_basis(cx, Question { task, targets })?
        {
            return Ok((forms, Certainty::Modular));
        }
        normal_forms(cx, ring, &planner::solve(cx, task)?, targets)
    };
    division_first(cx, ring, dividing, by_basis)?.map_or_else(|| by_basis(cx), Ok)
}

/// Normal forms over a field with parameters, interpolated without their basis, if the route to that is replayable.
fn without_basis(cx: Context, question: Question) -> Result<Option<Vec<Polynomial>>> {
    let route = match cx.route {
        None if planner::is_graded(question.task) => Route::Direct,
        _ => question.at_places(cx, 1, |cx, image| Ok(planner::find(cx, image.task)?.0))?,
    };
    if question.targets.is_empty() || !is_replayable(route) {
        return Ok(None);
    }
    Ok(question.interpolate(cx, route)?.inspect(|_| cx.report(Progress::Route(route))))
}
