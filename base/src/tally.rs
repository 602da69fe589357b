//! Adding up counted work, which measures a computation without a clock.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::{Context, Meter, Result, Work};

/// Adds up the work that it passes on.
pub struct Tally<'a> {
    cx: Context<'a>,
    total: AtomicU64,
    is_held: bool,
}

impl<'a> Tally<'a> {
    /// A tally that passes its work on to `cx`.
    pub fn new(cx: Context<'a>) -> Self {
        Self { cx, total: AtomicU64::new(0), is_held: false }
    }

    /// A tally that passes nothing on.
    pub fn held(cx: Context<'a>) -> Self {
        Self { is_held: true, ..Self::new(cx) }
    }

    /// The context whose work is added up, if it is counted at all.
    pub fn context(&self) -> Context<'_> {
        if self.cx.is_metered() { self.cx.metered(self) } else { self.cx }
    }

    /// The work so far.
    pub fn total(&self) -> usize {
        self.total.load(Ordering::Relaxed) as usize
    }
}

impl Meter for Tally<'_> {
    fn charge(&self, work: Work) -> Result<()> {
        self.total.fetch_add(work, Ordering::Relaxed);
        if self.is_held { Ok(()) } else { self.cx.spend(work as usize) }
    }
}
