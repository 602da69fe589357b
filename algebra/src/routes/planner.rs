//! The choice of a route: by structure where that tells, and otherwise by a race.

use escalier_base::Route::{Binomial, Cases, Direct, Division, Fglm, Hilbert, Kernel, Lattice, Reorder};
use escalier_base::{Certainty, Context, Error, ErrorKind, Progress, Result, Rival, Route, race};
use escalier_engine::Basis;
use escalier_rings::{Polynomial, monomial};

use super::kernel::{self, graph};
use super::sampled::{Question, is_replayable};
use super::structure::{main_variables, undefined_variables};
use super::task::Task;
use super::{binomial, cases, change, direct, division, field_equations, lattice};
use crate::images::is_sampled;
use crate::reduction::generator::Flattened;

/// Routes that are tried in turn, until one applies.
type Routes = &'static [Route];

const DIRECT: Routes = &[Direct];
const FROM_SOURCE: Routes = &[Reorder, Fglm, Hilbert];
const ON_EXPONENTS: Routes = &[Lattice, Binomial];

/// Exponents below this one are low.
const LOW_EXPONENT: u32 = 8;
/// With low exponents, a system is small up to so many variables, and wide from so many on.
const SMALL_VARIABLES: usize = 3;
const WIDE_VARIABLES: usize = 32;
/// The fewest equations of a construction. Shorter ones are cheap by any route, and the source more often gives a proof.
const LEAST_CHAIN: usize = 6;

/// The share of trying cases, where some variables are bits. It seldom wins, but then by far.
const CASES_SHARE: f64 = 0.03;

/// One row of the table.
struct Rule {
    when: fn(&Task) -> bool,
    favourite: Routes,
    /// Each with its share of the favourite's work.
    rivals: &'static [(Routes, f64)],
}

/// The other routes rest on the multiplication of the ring, which vectors lack.
const MODULE_TABLE: &[Rule] = &[
    Rule { when: is_graded, favourite: DIRECT, rivals: &[] },
    Rule { when: |_| true, favourite: FROM_SOURCE, rivals: &[(DIRECT, 0.25)] },
];

/// The first row that fits, and whose favourite applies, decides. `docs/routes.md` has the family behind each.
const TABLE: &[Rule] = &[
    Rule { when: is_binomial_elimination, favourite: ON_EXPONENTS, rivals: &[(&[Binomial], 0.25)] },
    Rule { when: division::is_triangular, favourite: &[Division], rivals: &[(DIRECT, f64::INFINITY)] },
    Rule { when: is_small_or_wide, favourite: DIRECT, rivals: &[] },
    Rule { when: is_binomial, favourite: ON_EXPONENTS, rivals: &[] },
    Rule { when: is_graded, favourite: DIRECT, rivals: &[] },
    Rule { when: is_parametrized, favourite: &[Kernel], rivals: &[(FROM_SOURCE, 0.06), (DIRECT, 0.06)] },
    Rule { when: has_coprime_leads, favourite: DIRECT, rivals: &[] },
    Rule { when: is_modular_substitution, favourite: DIRECT, rivals: &[(FROM_SOURCE, 0.12)] },
    Rule { when: is_construction, favourite: DIRECT, rivals: &[(FROM_SOURCE, 0.25)] },
    Rule { when: |task| task.is_image(), favourite: FROM_SOURCE, rivals: &[(DIRECT, 0.06)] },
    Rule { when: is_elimination, favourite: FROM_SOURCE, rivals: &[(DIRECT, 0.25)] },
    Rule { when: |_| true, favourite: FROM_SOURCE, rivals: &[(DIRECT, 0.08)] },
];

fn is_binomial(task: &Task) -> bool {
    task.binomials.is_some()
}

fn is_binomial_elimination(task: &Task) -> bool {
    is_elimination(task) && is_binomial(task)
}

/// Whether the order is graded, the exponents are low, and the variables few or many. With many, the bit sets of F4 find
/// pairs faster than a completion of binomials does. With few either is done at once, and programs that were written
/// against a release read the matrices and the certainty of F4 from the statistics.
fn is_small_or_wide(task: &Task) -> bool {
    let mut powers = task.input.iter().flat_map(|f| f.support.iter().flatten());
    let is_between = (SMALL_VARIABLES + 1..WIDE_VARIABLES).contains(&task.ring.variables);
    is_graded(task) && !is_between && powers.all(|power| power.exponent < LOW_EXPONENT)
}

fn is_elimination(task: &Task) -> bool {
    task.dropped() > 0
}

pub(super) fn is_graded(task: &Task) -> bool {
    task.ring.order.is_graded()
}

/// A chain of equations of positive dimension, most of which bring in a greater variable than those before.
fn is_construction(task: &Task) -> bool {
    let equations = task.input.len();
    (LEAST_CHAIN..task.ring.variables).contains(&equations) && 2 * main_variables(task.input) > equations
}

fn is_parametrized(task: &Task) -> bool {
    task.map.is_some() || graph::equations(task).is_some()
}

/// The input is a basis already, and only has to be reduced.
pub(super) fn has_coprime_leads(task: &Task) -> bool {
    monomial::are_coprime(task.input.iter().filter(|f| !f.is_zero()).map(Polynomial::lead))
}

/// Substituting the leads that are variables leaves one variable at most. Over Q that swells the coefficients.
pub(super) fn is_modular_substitution(task: &Task) -> bool {
    !task.ring.field.is_rationals() && undefined_variables(task.ring.variables, task.input) <= 1
}

/// Whether the field is a number field, the order is graded and the forms of top degree are rational. Until a degree
/// falls, F4 then never divides by an algebraic number, so the generator costs no steps as a further variable.
fn has_rational_tops(task: &Task) -> bool {
    let field = &task.ring.field;
    let is_rational = |f: &Polynomial| {
        let mut top = f
            .support
            .iter()
            .zip(f.elements())
            .take_while(|(m, _)| monomial::degree(m) == monomial::degree(f.lead()));
        top.all(|(_, value)| field.coordinates(value).len() == 1)
    };
    field.is_number_field() && task.dropped() == 0 && is_graded(task) && task.input.iter().all(is_rational)
}

/// The answer by one route, if that applies.
fn run(cx: Context, task: &Task, route: Route) -> Result<Option<Basis>> {
    match route {
        _ if is_sampled(cx, &task.ring.field) && is_replayable(route) => {
            let found = Question { task, targets: &[] }.interpolate(cx, route)?;
            Ok(found.map(|polynomials| Basis { polynomials, certainty: Certainty::Modular }))
        }
        Reorder | Fglm | Hilbert => change::run(cx, task, route),
        Binomial => binomial::run(cx, task),
        Lattice => lattice::run(cx, task),
        Cases => cases::run(cx, task),
        Kernel => kernel::run(cx, task),
        Division => division::run(cx, task),
        _ => direct::run(cx, task).map(Some),
    }
}

fn first_that_applies(cx: Context, task: &Task, routes: &[Route]) -> Result<Option<(Route, Basis)>> {
    for &route in routes {
        if let Some(basis) = run(cx, task, route)? {
            return Ok(Some((route, basis)));
        }
    }
    Ok(None)
}

/// Runs the race of one row. Interpolation and the arithmetic of number fields are not counted, so over those fields
/// the race is run at one place, and only its winner over the field.
fn follow(cx: Context, task: &Task, rule: &Rule) -> Result<Option<(Route, Basis)>> {
    let field = &task.ring.field;
    if !field.is_finite()
        && !field.is_rationals()
        && !rule.rivals.is_empty()
        && is_replayable(rule.favourite[0])
    {
        let winner = |cx: Context, image: Question| Ok(follow(cx, image.task, rule)?.map(|found| found.0));
        let route = Question { task, targets: &[] }.at_places(cx, 1, winner)?;
        return first_that_applies(cx, task, &[route.unwrap_or(Hilbert), Hilbert]);
    }
    let rival = |&(routes, share): &(Routes, f64)| {
        Rival::new(share, move |cx| Ok(first_that_applies(cx, task, routes)?.map(Some)))
    };
    let rivals: Vec<_> = rule.rivals.iter().map(rival).collect();
    race(cx, |cx| first_that_applies(cx, task, rule.favourite), &rivals)
}

/// The answer to a task and its route, which is that of `cx` if it applies, and otherwise comes from the table.
pub(super) fn find(cx: Context, task: &Task) -> Result<(Route, Basis)> {
    if task.ring.positions > 0 {
        let chosen = cx.route.filter(|&route| is_replayable(route));
        return first_that_applies(cx, task, chosen.as_slice())?.map_or_else(|| by_table(cx, task), Ok);
    } else if has_rational_tops(task) {
        let flat = Flattened::new(cx, task.ring)?;
        let (ring, input) = (&flat.over_rationals, &flat.with_modulus(task.input)?);
        let (route, Basis { polynomials, certainty }) = find(cx, &Task::new(cx, ring, input, ring))?;
        return Ok((route, Basis { polynomials: flat.restored(polynomials)?, certainty }));
    }
    if let Some(found) = first_that_applies(cx, task, cx.route.as_slice())? {
        return Ok(found);
    } else if let Some(graded) = field_equations::applied_last(cx, task)? {
        let input = task.ring.sorted(&graded.polynomials)?;
        let (route, basis) = by_table(cx, &Task::new(cx, task.ring, &input, task.kept))?;
        return Ok((route, basis.at_most(graded.certainty)));
    }
    let field = &task.ring.field;
    if field.names().is_empty()
        && field.characteristic() != 2u8.into()
        && cases::bits(cx, task).contains(&true)
    {
        return race(
            cx,
            |cx| by_table(cx, task),
            &[Rival::new(CASES_SHARE, |cx| first_that_applies(cx, task, &[Cases]))],
        );
    }
    by_table(cx, task)
}

fn by_table(cx: Context, task: &Task) -> Result<(Route, Basis)> {
    let table = if task.ring.positions > 0 { MODULE_TABLE } else { TABLE };
    for rule in table.iter().filter(|rule| (rule.when)(task)) {
        if let Some(found) = follow(cx, task, rule)? {
            return Ok(found);
        }
    }
    Err(Error::new(ErrorKind::Internal, "no route applies"))
}

/// The answer to a task. Its route is reported.
pub(super) fn solve(cx: Context, task: &Task) -> Result<Basis> {
    let (route, basis) = find(cx, task)?;
    cx.report(Progress::Route(route));
    Ok(basis)
}
