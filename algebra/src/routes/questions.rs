//! The plan for questions whose answer is no basis. Division by the input may spare them one, and
//! membership can use a basis in any order.

use escalier_base::{Certainty, Context, Progress, Result, Rival, Route, Verify, race};
use escalier_engine::Basis;
use escalier_rings::{Order, Polynomial, Space};

use super::direct::Direct;
use super::division::Division;
use super::planner;
use super::structure::linear_prefix;
use super::task::{Task, Way};
use crate::lists::sorted;
use crate::reduction::normal_form::NormalForms;

/// An answer, with what was established about it.
pub type Answer<T> = (T, Certainty);

/// The share of a way that seldom wins.
const OUTSIDER: f64 = 0.12;

/// What a reduction by a known basis establishes at the level of `cx`.
pub fn reduction_certainty(cx: Context, space: &Space) -> Certainty {
    if space.field.is_none() && cx.verify == Verify::Modular { Certainty::Modular } else { Certainty::Proof }
}

/// Whether all `targets` lie in the ideal of a basis.
fn basis_contains(cx: Context, space: &Space, basis: &Basis, targets: &[Polynomial]) -> Result<Answer<bool>> {
    let targets = &sorted(space, targets)?;
    let member = NormalForms { space, basis: &basis.polynomials, targets }.vanish(cx)?;
    Ok((member, basis.certainty.of_membership(member, reduction_certainty(cx, space))))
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
    space: &Space,
    division: impl Fn(Context) -> Result<Option<Answer<T>>>,
    by_basis: impl Fn(Context) -> Result<Answer<T>> + Sync,
) -> Result<Option<Answer<T>>> {
    match cx.route {
        Some(Route::Division) => division(cx),
        None if !space.order.is_graded() => {
            race(cx, division, &[Rival::new(OUTSIDER, |cx| Ok(Some(Some(by_basis(cx)?))))])
        }
        _ => Ok(None),
    }
}

/// Whether all `targets` lie in the ideal of `input`.
pub fn contains(
    cx: Context,
    space: &Space,
    input: &[Polynomial],
    targets: &[Polynomial],
) -> Result<Answer<bool>> {
    let task = Task::new(space, input, space);
    let dividing = |cx: Context, space: &Space| {
        Ok(by_division(cx, Division::new(cx, space, input)?.contains(cx, targets)?))
    };
    let by_any_basis = |cx: Context| {
        if cx.route.is_some() {
            return basis_contains(cx, space, &planner::solve(cx, &task)?, targets);
        } else if planner::is_binomial(&task) {
            let (graded, basis) = super::grevlex_basis(cx, space, input)?;
            return basis_contains(cx, &graded, &basis, targets);
        }
        let source = task.source(cx)?;
        let answer = basis_contains(cx, &source.space, &source.basis, targets)?;
        cx.report(Progress::Route(Route::Direct));
        Ok(answer)
    };
    if let Some(answer) = division_first(cx, space, |cx| dividing(cx, space), by_any_basis)? {
        return Ok(answer);
    }
    let directly = |cx: Context, space: &Space| {
        let input = sorted(space, input)?;
        let Some(basis) = Direct.run(cx, &Task::new(space, &input, space))? else { return Ok(None) };
        let answer = basis_contains(cx, space, &basis, targets)?;
        cx.report(Progress::Route(Route::Direct));
        Ok(Some(answer))
    };
    let mut rivals = Vec::new();
    if space.order.is_graded() {
        rivals.push(Rival::new(OUTSIDER / 2.0, |cx| dividing(cx, &space.ordered(Order::Lex))));
    } else {
        rivals.push(Rival::new(OUTSIDER, |cx| directly(cx, space)));
    }
    // Variables that occur only linearly are cheap to eliminate, as the points of a construction are.
    let linear = linear_prefix(space.variables, input);
    if (2..space.variables).contains(&linear) {
        rivals.push(Rival::new(2.0 * OUTSIDER, move |cx| {
            directly(cx, &space.ordered(Order::Elimination(linear)))
        }));
    }
    race(cx, by_any_basis, if cx.route.is_some() { &[] } else { &rivals })
}

/// The normal forms of `targets` in the order of `space`, modulo the ideal of `input`.
pub fn reduce(
    cx: Context,
    space: &Space,
    input: &[Polynomial],
    targets: &[Polynomial],
) -> Result<Answer<Vec<Polynomial>>> {
    let dividing =
        |cx: Context| Ok(by_division(cx, Division::new(cx, space, input)?.normal_forms(cx, targets)?));
    let by_basis = |cx: Context| {
        let basis = planner::solve(cx, &Task::new(space, input, space))?;
        let forms = NormalForms { space, basis: &basis.polynomials, targets }.compute(cx)?;
        Ok((forms, basis.certainty.min(reduction_certainty(cx, space))))
    };
    division_first(cx, space, dividing, by_basis)?.map_or_else(|| by_basis(cx), Ok)
}
