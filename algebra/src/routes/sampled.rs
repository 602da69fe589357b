//! Answers over a field with parameters that rest on random places. The whole route runs at each place, so that only
//! its answer is interpolated, and a yes or no needs no interpolation at all.

use escalier_base::{AtPrime, Context, Digest, Fingerprint, Result, Route, Verify, fitting};
use escalier_engine::f4::Mode;
use escalier_rings::{Hashing, Polynomial, Ring};

use super::change::Change;
use super::direct;
use super::task::Task;
use crate::images::{
    Builder, Computation, Course, FRESH_PLACES, Places, agrees_at_fresh_places, compute, if_suited,
};

/// Whether a route is a program that each place can follow.
pub(super) fn is_replayable(route: Route) -> bool {
    matches!(route, Route::Direct | Route::Reorder | Route::Fglm | Route::Hilbert)
}

/// A task, with polynomials whose normal forms are the answer. Without any, the basis is.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub task: &'a Task<'a>,
    pub targets: &'a [Polynomial],
}

/// A question, and a replayable route to its basis.
struct FromInput<'a>(Question<'a>, Route);

impl Computation for FromInput<'_> {
    fn fingerprint(&self) -> Digest {
        self.0.fingerprint()
    }

    fn input(&self) -> &[Polynomial] {
        self.0.task.input
    }

    fn targets(&self) -> &[Polynomial] {
        self.0.targets
    }

    fn write<'a>(&'a self, cx: Context, builder: &mut Builder<'_, 'a>) -> Result<AtPrime<()>> {
        let Self(Question { task, targets }, route) = *self;
        if route == Route::Direct {
            fitting!(direct::write(cx, builder, task)?);
        } else {
            let (source, weights) = &task.source_frame(cx)?;
            builder.rearrange(|input| source.sorted(&input))?;
            fitting!(builder.f4(cx, source, Mode { weights, ..Mode::default() })?);
            fitting!(Change { route, source, weights, ring: task.ring, kept: task.kept }.write(cx, builder)?);
        }
        if targets.is_empty() { Ok(AtPrime::Fits(())) } else { builder.normal_forms(cx, task.kept) }
    }

    fn check(&self, cx: Context, _: Course, candidate: &[Polynomial]) -> Result<bool> {
        agrees_at_fresh_places(cx, &self.0.task.ring.field, self, candidate)
    }
}

impl Question<'_> {
    fn fingerprint(self) -> Digest {
        let Task { ring, kept, input, .. } = *self.task;
        let hash = Fingerprint::new("basis").ring(kept).ring(ring).field(&ring.field);
        hash.polynomials(input).polynomials(self.targets).finish()
    }

    /// The answer by a replayable route, if that applies.
    pub fn interpolate(self, cx: Context, route: Route) -> Result<Option<Vec<Polynomial>>> {
        Ok(if_suited(compute(cx, self.task.ring, &FromInput(self, route)))?.map(|found| found.polynomials))
    }

    /// What `ask` says of the images of the question, once `count` random places in a row agree on it. The field is
    /// a number field or has parameters.
    pub fn at_places<T: PartialEq>(
        self,
        cx: Context,
        count: usize,
        ask: impl Fn(Context, Question) -> Result<T>,
    ) -> Result<T> {
        let Task { ring, kept, input, .. } = *self.task;
        let mut places = Places::new(cx, &ring.field, self.fingerprint(), input.iter().chain(self.targets));
        let (mut last, mut streak) = (None, 0);
        loop {
            let (field, images) = places.draw(cx)?;
            let [ring, kept] = [ring, kept].map(|own: &Ring| own.over(field.clone()));
            let (input, targets) = images.split_at(input.len());
            let question = Question { task: &Task::new(cx, &ring, input, &kept), targets };
            let answer = ask(cx.verifying(Verify::Modular), question)?;
            streak = if last.as_ref() == Some(&answer) { streak + 1 } else { 1 };
            if streak == count {
                return Ok(answer);
            }
            last = Some(answer);
        }
    }

    /// The same for as many places as the modular level asks for.
    pub fn at_fresh_places<T: PartialEq>(
        self,
        cx: Context,
        ask: impl Fn(Context, Question) -> Result<T>,
    ) -> Result<T> {
        self.at_places(cx, FRESH_PLACES, ask)
    }
}
