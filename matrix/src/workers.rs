//! Parallel loops on the current rayon pool that can be stopped between items.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::profile::{self, GRAIN, Region};

/// The caller asked for the work to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

/// Decides whether work is to stop.
pub trait Brake: Sync {
    /// Asked before each item. Once it has said yes it must go on saying so.
    fn applied(&self) -> bool;
}

impl Brake for bool {
    fn applied(&self) -> bool {
        *self
    }
}

/// A number of threads, and the question whether to stop.
#[derive(Clone, Copy)]
pub struct Workers<'a> {
    /// With one thread, rayon is never entered.
    pub threads: usize,
    /// Stops the loops.
    pub brake: &'a dyn Brake,
}

impl Workers<'static> {
    /// `threads` workers that never stop early.
    pub fn unlimited(threads: usize) -> Self {
        Self { threads, brake: &false }
    }
}

impl Workers<'_> {
    /// As many of the threads as about `nanoseconds` of work can keep busy.
    pub fn for_work(self, nanoseconds: usize) -> Self {
        Self { threads: self.threads.min(nanoseconds / GRAIN).max(1), ..self }
    }

    /// Fails if the work is to stop.
    #[inline]
    pub fn check(self) -> Result<(), Stopped> {
        if self.brake.applied() { Err(Stopped) } else { Ok(()) }
    }

    /// Waits for the result of an earlier item.
    pub(crate) fn wait<T>(self, result: &OnceLock<T>) -> Result<&T, Stopped> {
        /// So many looks come before the core is offered to other threads.
        const SPINS: usize = 200;
        for _ in 0..SPINS {
            match result.get() {
                Some(result) => return Ok(result),
                None => std::hint::spin_loop(),
            }
        }
        profile::idle(|| {
            loop {
                if let Some(result) = result.get() {
                    return Ok(result);
                }
                self.check()?;
                std::thread::yield_now();
            }
        })
    }

    /// Runs `task` on each item, with one scratch value for each thread.
    ///
    /// Items are started in order, so a task may wait for an earlier one.
    pub fn each_with<I: Iterator + Send, S>(
        self,
        items: I,
        scratch: impl Fn() -> S + Sync,
        task: impl Fn(&mut S, I::Item) -> Result<(), Stopped> + Sync,
    ) -> Result<(), Stopped> {
        let most = items.size_hint().1.unwrap_or(usize::MAX);
        let threads = self.threads.min(most);
        let region = if most > 1 { Region::begin(threads) } else { None };
        let items = Mutex::new(items);
        let failed = AtomicBool::new(false);
        let drain = || {
            let mut state = None;
            let mut piece = || {
                let Some(item) = items.lock().unwrap_or_else(PoisonError::into_inner).next() else {
                    return false;
                };
                let done = self.check().and_then(|()| task(state.get_or_insert_with(&scratch), item));
                done.inspect_err(|_| failed.store(true, Ordering::Relaxed)).is_ok()
            };
            match &region {
                Some(region) => region.drain(piece),
                None => while piece() {},
            }
        };
        if threads <= 1 {
            drain();
        } else {
            rayon::in_place_scope(|scope| {
                (1..threads).for_each(|_| scope.spawn(|_| drain()));
                drain();
            });
        }
        if let Some(region) = region {
            region.end();
        }
        if failed.into_inner() { Err(Stopped) } else { Ok(()) }
    }

    /// Runs `task` on each item.
    pub fn each<I: Iterator + Send>(self, items: I, task: impl Fn(I::Item) + Sync) -> Result<(), Stopped> {
        let task = |_: &mut (), item| {
            task(item);
            Ok(())
        };
        self.each_with(items, || (), task)
    }

    /// The results of `task` in the order of the items, with one scratch value for each thread.
    pub fn map_with<I: ExactSizeIterator + Send, S, T: Send>(
        self,
        items: I,
        scratch: impl Fn() -> S + Sync,
        task: impl Fn(&mut S, I::Item) -> T + Sync,
    ) -> Result<Vec<T>, Stopped> {
        let mut results: Vec<Option<T>> = (0..items.len()).map(|_| None).collect();
        self.each_with(items.zip(&mut results), scratch, |state, (item, result)| {
            *result = Some(task(state, item));
            Ok(())
        })?;
        Ok(results.into_iter().flatten().collect())
    }

    /// Runs two tasks side by side. Each may have loops of its own on the same threads.
    pub fn join<A: Send, B: Send>(
        self,
        first: impl FnOnce() -> A + Send,
        second: impl FnOnce() -> B + Send,
    ) -> Result<(A, B), Stopped> {
        let (mut a, mut b) = (None, None);
        let tasks: [Box<dyn FnOnce() + Send>; 2] =
            [Box::new(|| a = Some(first())), Box::new(|| b = Some(second()))];
        self.each(tasks.into_iter(), |task| task())?;
        a.zip(b).ok_or(Stopped)
    }

    /// The results of `task` in the order of the items.
    pub fn map<I: ExactSizeIterator + Send, T: Send>(
        self,
        items: I,
        task: impl Fn(I::Item) -> T + Sync,
    ) -> Result<Vec<T>, Stopped> {
        self.map_with(items, || (), |(), item| task(item))
    }
}
