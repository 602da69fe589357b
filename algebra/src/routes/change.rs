//! From the source to the order that was asked for: the routes reorder, fglm and hilbert, and their check.

use escalier_base::{AtPrime, Context, Digest, Fingerprint, Result, Rival, Route, fitting, race};
use escalier_engine::Basis;
use escalier_rings::polynomial::leads;
use escalier_rings::{Hashing, Polynomial, Ring, Select, Weights, monomial};

use super::task::{Source, Task, lowered};
use super::{fglm, hilbert};
use crate::images::{Builder, Computation, Course, compute, if_suited, unsuited};
use crate::quotient::is_finite;
use crate::reduction::claim::reduce_to_zero;

/// Dividing input of this degree by the result is the favourite check, since each degree adds the height of the result
/// once more. The other check has this share of the work.
const LOW_DEGREE: u64 = 4;
const CHECK_SHARE: f64 = 0.125;

/// The answer from the source, if its leads are also leads in the order that was asked for. The standard monomials are
/// then the same, and so is the reduced basis.
fn reordered<C: Select>(source: &[Polynomial<C>], ring: &Ring, kept: &Ring) -> Result<Vec<Polynomial<C>>> {
    let resort =
        |g: &Polynomial<C>| Some(g.sorted(ring)?).filter(|new| new.lead() == g.lead()).ok_or_else(unsuited);
    let resorted = source.iter().map(resort).collect::<Result<_>>()?;
    lowered(ring.by_lead(resorted)?, ring.variables - kept.variables, kept)
}

/// One of the three routes, between two rings.
#[derive(Clone, Copy)]
pub(super) struct Change<'a> {
    pub route: Route,
    /// The ring of the source, and weights under which no term there is heavier than its lead.
    pub source: &'a Ring,
    pub weights: &'a Weights,
    /// The ring of the task, and that of its answer.
    pub ring: &'a Ring,
    pub kept: &'a Ring,
}

impl Change<'_> {
    /// The route at one place, where the builder has the source. It tells whether it took the FGLM walk.
    pub fn write(self, cx: Context, builder: &mut Builder) -> Result<AtPrime<bool>> {
        let Self { route, source, weights, ring, kept } = self;
        let done = match route {
            Route::Fglm => return fglm::write(cx, builder, source, kept),
            Route::Hilbert => hilbert::write(cx, builder, source, weights, kept)?,
            _ => AtPrime::Fits(builder.rearrange(|basis| reordered(&basis, ring, kept))?),
        };
        Ok(done.map(|()| false))
    }
}

/// A change from a source that has passed its check.
struct FromSource<'a> {
    change: Change<'a>,
    source: &'a Source,
    /// The generators of the ideal, if the answer is its basis and has as many standard monomials as the source.
    generators: Option<&'a [Polynomial]>,
}

impl Computation for FromSource<'_> {
    /// The two forms are those of checkpoint version 1.
    fn fingerprint(&self) -> Digest {
        let Change { source, kept, .. } = self.change;
        let hash = match kept.field.is_plain() {
            true => Fingerprint::new("order").ring(kept),
            false => Fingerprint::new("basis").ring(kept).ring(source).field(&kept.field),
        };
        hash.polynomials(self.input()).finish()
    }

    fn input(&self) -> &[Polynomial] {
        &self.source.basis.polynomials
    }

    fn write<'a>(&'a self, cx: Context, builder: &mut Builder<'_, 'a>) -> Result<AtPrime<()>> {
        let Change { route, source, kept, .. } = self.change;
        let walks = fitting!(self.change.write(cx, builder)?);
        if route == Route::Fglm {
            builder.export(move |supports| fglm::export(source, self.input(), kept, walks, supports));
        }
        Ok(AtPrime::Fits(()))
    }

    fn check(&self, cx: Context, _: Course, candidate: &[Polynomial]) -> Result<bool> {
        let kept = self.change.kept;
        let in_source = |cx: Context| self.source.contains(cx, kept.variables, candidate);
        let is_triangular = monomial::are_coprime(leads(candidate));
        let Some(generators) = self.generators.filter(|_| is_triangular) else { return in_source(cx) };
        // The candidate is a basis with as many standard monomials as the source, so either inclusion will do.
        let holds_input = |cx: Context| reduce_to_zero(cx, kept, candidate, generators);
        if generators.iter().all(|f| f.degree() <= LOW_DEGREE) {
            race(cx, holds_input, &[Rival::new(CHECK_SHARE, |cx| in_source(cx).map(Some))])
        } else {
            race(cx, in_source, &[Rival::new(CHECK_SHARE, |cx| holds_input(cx).map(Some))])
        }
    }
}

fn from_source(
    cx: Context,
    route: Route,
    source: &Source,
    [ring, kept]: [&Ring; 2],
    generators: Option<&[Polynomial]>,
) -> Result<Basis> {
    let change = Change { route, source: &source.ring, weights: &source.weights, ring, kept };
    let polynomials = match route {
        Route::Reorder => reordered(&source.basis.polynomials, ring, kept)?,
        _ => compute(cx, ring, &FromSource { change, source, generators })?.polynomials,
    };
    Ok(Basis { polynomials, certainty: source.basis.certainty })
}

/// The answer by one of the three routes, if that applies.
pub(super) fn run(cx: Context, task: &Task, route: Route) -> Result<Option<Basis>> {
    let (source, field) = (task.source(cx)?, &task.ring.field);
    if route == Route::Fglm && !is_finite(&source.ring, &source.basis.polynomials) {
        return Ok(None);
    }
    // Over Q the result of an elimination is lifted before its order changes, and is then a smaller source to check by.
    let (between, weights) = hilbert::after_elimination(&source.weights, task.dropped(), task.kept);
    if route == Route::Hilbert && field.is_rationals() && task.dropped() > 0 && between != *task.kept {
        let basis = from_source(cx, route, source, [task.ring, &between], None)?;
        return from_source(cx, route, &Source { ring: between, weights, basis }, [task.kept; 2], None)
            .map(Some);
    }
    let has_counted_checks = route == Route::Fglm && task.dropped() == 0 && !field.has_parameters();
    if_suited(from_source(
        cx,
        route,
        source,
        [task.ring, task.kept],
        Some(task.input).filter(|_| has_counted_checks),
    ))
}
