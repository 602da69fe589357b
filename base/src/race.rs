//! Racing ways to one answer, under budgets of counted work.
//!
//! The favourite runs without interruption. Each time that its work has doubled, every rival starts
//! afresh with its share of that work as a budget, and the first to finish wins. If the favourite
//! wins, a rival has cost at most twice its share. If a rival with share `s` wins, the race has cost
//! at most about `4 + 2 / s` times its own work. No clock is read, so a seed fixes the winner.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::{Context, Error, ErrorKind, Meter, Result, Work, lock};

/// A favourite that needs less work than this meets no rival.
const HEAD_START: Work = 16_000_000;

type Attempt<'a, T> = Box<dyn Fn(Context) -> Result<Option<T>> + Sync + 'a>;

/// A way to the answer that runs beside the favourite.
pub struct Rival<'a, T> {
    share: f64,
    attempt: Attempt<'a, T>,
}

impl<'a, T> Rival<'a, T> {
    /// `share` is its budget over the work of the favourite. `attempt` gives `None` if it does not apply.
    pub fn new(share: f64, attempt: impl Fn(Context) -> Result<Option<T>> + Sync + 'a) -> Self {
        Self { share, attempt: Box::new(attempt) }
    }
}

/// Unwinds a contestant. It never leaves the race that raised it.
fn beaten() -> Error {
    Error::new(ErrorKind::Internal, "a route has lost its race")
}

/// Stops a rival that passes its budget.
struct Budget<'a> {
    cx: Context<'a>,
    most: Work,
    spent: AtomicU64,
}

impl Meter for Budget<'_> {
    fn charge(&self, work: Work) -> Result<()> {
        if self.spent.fetch_add(work, Ordering::Relaxed).saturating_add(work) > self.most {
            return Err(beaten());
        }
        self.cx.spend(work as usize)
    }
}

/// The answer of `attempt` with the work that it counted.
pub fn counted<T>(cx: Context, attempt: impl FnOnce(Context) -> Result<T>) -> Result<(T, Work)> {
    let budget = Budget { cx, most: Work::MAX, spent: AtomicU64::new(0) };
    Ok((attempt(cx.metered(&budget))?, budget.spent.load(Ordering::Relaxed)))
}

/// The answer of `attempt`, unless its work passes `most`.
pub fn within_budget<T>(
    cx: Context,
    most: Work,
    attempt: impl FnOnce(Context) -> Result<T>,
) -> Result<Option<T>> {
    let budget = Budget { cx, most, spent: AtomicU64::new(0) };
    match attempt(cx.metered(&budget)) {
        Err(_) if budget.spent.load(Ordering::Relaxed) > most => Ok(None),
        answer => answer.map(Some),
    }
}

struct Standing<T> {
    /// The work of the favourite, and that at which the rivals start again.
    spent: Work,
    next_round: Work,
    /// The rivals that have not dropped out.
    left: Vec<usize>,
    answer: Option<T>,
}

/// Counts the work of the favourite, and lets the rivals run before too much of it is done.
struct Pacer<'a, T> {
    cx: Context<'a>,
    rivals: &'a [Rival<'a, T>],
    standing: Mutex<Standing<T>>,
}

impl<T: Send> Pacer<'_, T> {
    fn round(&self, standing: &mut Standing<T>) -> Result<()> {
        for number in std::mem::take(&mut standing.left) {
            let rival = &self.rivals[number];
            let most = (rival.share * standing.spent as f64) as Work;
            match within_budget(self.cx, most, &rival.attempt) {
                Ok(Some(None)) => {}
                Ok(Some(answer)) => {
                    standing.answer = answer;
                    return Err(beaten());
                }
                Ok(None) => standing.left.push(number),
                // A limit on sizes is that of this rival alone.
                Err(error) if error.kind() == ErrorKind::Limit => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

impl<T: Send> Meter for Pacer<'_, T> {
    fn charge(&self, work: Work) -> Result<()> {
        self.cx.spend(work as usize)?;
        let standing = &mut *lock(&self.standing);
        standing.spent = standing.spent.saturating_add(work);
        if standing.spent >= standing.next_round {
            standing.next_round = standing.spent.saturating_mul(2);
            self.round(standing)?;
        }
        Ok(())
    }
}

/// The answer of whichever finishes first. If the favourite passes a limit on sizes, the rivals go on
/// without a budget.
pub fn race<T: Send>(
    cx: Context,
    favourite: impl FnOnce(Context) -> Result<T>,
    rivals: &[Rival<T>],
) -> Result<T> {
    let standing =
        Standing { spent: 0, next_round: HEAD_START, left: (0..rivals.len()).collect(), answer: None };
    let pacer = Pacer { cx, rivals, standing: Mutex::new(standing) };
    let own = favourite(cx.metered(&pacer));
    let standing = &mut *lock(&pacer.standing);
    if standing.answer.is_none() && own.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit) {
        standing.spent = Work::MAX;
        match pacer.round(standing) {
            Err(error) if standing.answer.is_none() => return Err(error),
            _ => {}
        }
    }
    standing.answer.take().map_or(own, Ok)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Run, Settings};

    #[test]
    fn the_cheaper_way_wins_at_a_bounded_cost() {
        const STEP: usize = 100_000;
        for (favourite, rival, winner) in
            [(10, 1, "favourite"), (5000, 4000, "favourite"), (usize::MAX, 300, "rival")]
        {
            let done = AtomicU64::new(0);
            let work = |cx: Context, steps: usize| {
                (0..steps).try_for_each(|_| cx.spend(STEP).map(|()| _ = done.fetch_add(1, Ordering::Relaxed)))
            };
            let rivals = [
                Rival::new(1.0, |_| Ok(None)),
                Rival::new(0.5, |cx| work(cx, rival).map(|()| Some("rival"))),
            ];
            let run = Run::new(Settings::default());
            assert_eq!(
                race(run.context(), |cx| work(cx, favourite).map(|()| "favourite"), &rivals),
                Ok(winner)
            );
            let bound = if winner == "rival" { 8 * rival } else { 2 * favourite };
            assert!(done.load(Ordering::Relaxed) as usize <= bound);
        }
    }
}
