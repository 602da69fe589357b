//! The choice of a route: by structure where that tells, and otherwise by a race.

use escalier_base::{Context, Error, ErrorKind, Progress, Result, Rival, Route, race};
use escalier_engine::Basis;
use escalier_engine::f4::Mode;
use escalier_engine::groebner::Generators;

use super::binomial::Binomial;
use super::direct::Direct;
use super::fglm::Fglm;
use super::hilbert::Hilbert;
use super::kernel::{Kernel, graph};
use super::lattice::Lattice;
use super::reorder::Reorder;
use super::structure::{main_variables, undefined_variables};
use super::task::{Task, Way};
use crate::binomials;

/// Ways that are tried in turn, until one applies.
type Ways = &'static [&'static dyn Way];

const ALL: Ways = &[&Direct, &Reorder, &Fglm, &Hilbert, &Binomial, &Lattice, &Kernel];
const DIRECT: Ways = &[&Direct];
const FROM_SOURCE: Ways = &[&Reorder, &Fglm, &Hilbert];
const ON_EXPONENTS: Ways = &[&Lattice, &Binomial];

/// Exponents below this one are low.
const LOW_EXPONENT: u32 = 8;
/// With low exponents, a system is small up to so many variables, and wide from so many on.
const SMALL_VARIABLES: usize = 3;
const WIDE_VARIABLES: usize = 32;
/// The fewest equations of a construction. Shorter ones are cheap by any route, and the source more often gives a proof.
const LEAST_CHAIN: usize = 6;

/// One row of the table.
struct Rule {
    when: fn(&Task) -> bool,
    favourite: Ways,
    /// Each with its share of the favourite's work.
    rivals: &'static [(Ways, f64)],
}

/// The first row that fits, and whose favourite applies, decides.
const TABLE: &[Rule] = &[
    Rule { when: is_binomial_elimination, favourite: ON_EXPONENTS, rivals: &[(&[&Binomial], 0.25)] },
    Rule { when: is_graded_and_small, favourite: DIRECT, rivals: &[] },
    Rule { when: is_graded_and_wide, favourite: DIRECT, rivals: &[] },
    Rule { when: is_binomial, favourite: ON_EXPONENTS, rivals: &[] },
    Rule { when: is_graded, favourite: DIRECT, rivals: &[] },
    Rule { when: is_parametrized, favourite: &[&Kernel], rivals: &[(FROM_SOURCE, 0.06), (DIRECT, 0.06)] },
    Rule { when: has_coprime_leads, favourite: DIRECT, rivals: &[] },
    Rule { when: is_modular_substitution, favourite: DIRECT, rivals: &[(FROM_SOURCE, 0.12)] },
    Rule { when: is_construction, favourite: DIRECT, rivals: &[(FROM_SOURCE, 0.25)] },
    // On the duals of plane curves the direct route lifts a basis that is many times the answer.
    Rule { when: |task| task.is_image(), favourite: FROM_SOURCE, rivals: &[(DIRECT, 0.06)] },
    Rule { when: is_elimination, favourite: FROM_SOURCE, rivals: &[(DIRECT, 0.25)] },
    Rule { when: |_| true, favourite: FROM_SOURCE, rivals: &[(DIRECT, 0.08)] },
];

/// The choice between the direct route and those from a source, where no other is to be had.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Preference {
    OnlyDirect,
    OnlySource,
    /// The favourite, with the share of its rival.
    Direct(f64),
    Source(f64),
}

/// What the first row of the table says whose favourite is one of the two.
pub(super) fn preference(task: &Task) -> Preference {
    for rule in TABLE {
        let preference = match (rule.favourite[0].route(), rule.rivals) {
            (Route::Direct, []) => Preference::OnlyDirect,
            (Route::Direct, [(_, share), ..]) => Preference::Direct(*share),
            (Route::Reorder, [(_, share), ..]) => Preference::Source(*share),
            _ => continue,
        };
        if (rule.when)(task) {
            return preference;
        }
    }
    Preference::OnlySource
}

pub(super) fn is_binomial(task: &Task) -> bool {
    binomials::Binomial::all_of(task.space, task.input).is_some()
}

fn is_elimination(task: &Task) -> bool {
    task.dropped() > 0
}

fn is_binomial_elimination(task: &Task) -> bool {
    is_elimination(task) && is_binomial(task)
}

pub(super) fn is_graded(task: &Task) -> bool {
    task.space.order.is_graded()
}

fn has_low_exponents(task: &Task) -> bool {
    task.input.iter().flat_map(|f| f.support.iter().flatten()).all(|power| power.exponent < LOW_EXPONENT)
}

/// Any route is done at once, and only F4 has the matrices that `-v` and the statistics show.
fn is_graded_and_small(task: &Task) -> bool {
    is_graded(task) && task.space.variables <= SMALL_VARIABLES && has_low_exponents(task)
}

/// With many variables and low exponents, the bit sets of F4 find pairs faster than a completion of binomials does.
fn is_graded_and_wide(task: &Task) -> bool {
    is_graded(task) && task.space.variables >= WIDE_VARIABLES && has_low_exponents(task)
}

/// A chain of equations of positive dimension, most of which bring in a greater variable than those before.
fn is_construction(task: &Task) -> bool {
    let equations = task.input.len();
    (LEAST_CHAIN..task.space.variables).contains(&equations) && 2 * main_variables(task.input) > equations
}

fn is_parametrized(task: &Task) -> bool {
    task.map.is_some() || graph::equations(task).is_some()
}

/// The input is a basis already, and only has to be reduced.
pub(super) fn has_coprime_leads(task: &Task) -> bool {
    Generators::new(task.space, task.input, Mode::default()).coprime()
}

/// Substituting the leads that are variables leaves one variable at most.
fn is_modular_substitution(task: &Task) -> bool {
    task.space.field.is_some() && undefined_variables(task.space.variables, task.input) <= 1
}

fn first_that_applies(cx: Context, task: &Task, ways: &[&dyn Way]) -> Result<Option<(Route, Basis)>> {
    for way in ways {
        if let Some(basis) = way.run(cx, task)? {
            return Ok(Some((way.route(), basis)));
        }
    }
    Ok(None)
}

fn follow(cx: Context, task: &Task, rule: &Rule) -> Result<Option<(Route, Basis)>> {
    let rival = |&(ways, share): &(Ways, f64)| {
        Rival::new(share, move |cx| Ok(first_that_applies(cx, task, ways)?.map(Some)))
    };
    let rivals: Vec<_> = rule.rivals.iter().map(rival).collect();
    race(cx, |cx| first_that_applies(cx, task, rule.favourite), &rivals)
}

/// The answer to a task, by the route of `cx` if that applies, and otherwise by the table.
pub(super) fn solve(cx: Context, task: &Task) -> Result<Basis> {
    let forced: Vec<&dyn Way> = ALL.iter().copied().filter(|way| cx.route == Some(way.route())).collect();
    let mut found = first_that_applies(cx, task, &forced)?;
    for rule in TABLE {
        if found.is_none() && (rule.when)(task) {
            found = follow(cx, task, rule)?;
        }
    }
    let (route, basis) = found.ok_or_else(|| Error::new(ErrorKind::Internal, "no route applies"))?;
    cx.report(Progress::Route(route));
    Ok(basis)
}
