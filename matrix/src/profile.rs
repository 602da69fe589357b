//! How much of a computation could run side by side, measured on however few cores there are.
//!
//! A computation is a sequence of serial stretches and parallel loops, whose pieces may hold both
//! again. Stretches are timed by the clock of their thread, so more threads than cores do no harm.
//! On `n` cores a loop is taken to last an `n`th of its work, or as long as its longest chain of
//! pieces. That knows nothing of memory bandwidth or of caches that cores share.

use std::cell::Cell;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The numbers of cores for which times are modelled.
pub const MODEL_CORES: [usize; 2] = [16, 64];
/// About the nanoseconds of work that repay waking one more thread.
pub(crate) const GRAIN: usize = 40_000;
/// Shorter pieces are timed together, since reading a thread's clock is a call to the system.
const LEAST_PIECE: Duration = Duration::from_micros(20);

/// Processor times of a computation.
#[derive(Clone, Copy, Debug, Default)]
pub struct Profile {
    /// The time of all threads together, without their waiting.
    pub work: Duration,
    /// The longest sequence of parts that must follow one another.
    pub path: Duration,
    /// The modelled time on each of [`MODEL_CORES`].
    pub on_cores: [Duration; 2],
}

/// What a thread has measured of its current piece.
#[derive(Clone, Copy)]
struct Account {
    profile: Profile,
    /// The part that cannot overlap the like part of other pieces.
    in_turn: Duration,
    /// The reading of the clock when the current stretch began.
    since: Duration,
    /// Whether this is a piece of a loop.
    nested: bool,
}

thread_local! {
    /// Present only inside [`Profile::of`].
    static ACCOUNT: Cell<Option<Account>> = const { Cell::new(None) };
}

#[cfg(unix)]
fn clock() -> Duration {
    Duration::try_from(rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime)).unwrap_or_default()
}

/// Without a clock for the thread, the times hold only while every thread has a core.
#[cfg(not(unix))]
fn clock() -> Duration {
    std::time::UNIX_EPOCH.elapsed().unwrap_or_default()
}

fn open(nested: bool) {
    ACCOUNT.set(Some(Account {
        profile: Profile::default(),
        in_turn: Duration::ZERO,
        since: clock(),
        nested,
    }));
}

/// Ends the current stretch, and takes the account away from the thread.
fn suspend() -> Option<Account> {
    let mut account = ACCOUNT.take()?;
    let time = clock().saturating_sub(account.since);
    account.profile.append(Profile { work: time, path: time, on_cores: [time; 2] });
    Some(account)
}

fn resume(account: Option<Account>) {
    ACCOUNT.set(account.map(|account| Account { since: clock(), ..account }));
}

/// Runs `wait` off the clock.
pub(crate) fn idle<T>(wait: impl FnOnce() -> T) -> T {
    let account = suspend();
    let result = wait();
    resume(account);
    result
}

impl Profile {
    /// Measures `work`, with the loops that it runs on [`Workers`](crate::Workers). A measurement
    /// inside it is left out.
    pub fn of<T>(work: impl FnOnce() -> T) -> (T, Self) {
        idle(|| {
            open(false);
            let result = work();
            (result, suspend().map(|account| account.profile).unwrap_or_default())
        })
    }

    /// Runs the part of a piece that follows the like part of the piece before it, in a loop that
    /// interleaves `chains` such sequences.
    pub fn in_turn<T>(chains: usize, part: impl FnOnce() -> T) -> T {
        let start = ACCOUNT.get().map(|_| clock());
        let result = part();
        if let Some((start, mut account)) = start.zip(ACCOUNT.get()) {
            account.in_turn += clock().saturating_sub(start) / chains as u32;
            ACCOUNT.set(Some(account));
        }
        result
    }

    /// Adds what comes afterwards.
    pub fn append(&mut self, next: Self) {
        self.work += next.work;
        self.path += next.path;
        self.on_cores = [0, 1].map(|index| self.on_cores[index] + next.on_cores[index]);
    }
}

/// The pieces of a loop so far: their whole work, and the longest of their other times.
#[derive(Default)]
struct Pieces {
    profile: Profile,
    in_turn: Duration,
}

/// A parallel loop that is being measured.
pub(crate) struct Region {
    outer: Account,
    pieces: Mutex<Pieces>,
}

impl Region {
    /// Starts on a loop, if this thread is measuring. Inside a piece, one on a single thread is serial.
    pub fn begin(threads: usize) -> Option<Self> {
        if ACCOUNT.get()?.nested && threads <= 1 {
            return None;
        }
        Some(Self { outer: suspend()?, pieces: Mutex::default() })
    }

    /// Runs one thread's share. `piece` does the next piece, and tells whether to go on.
    pub fn drain(&self, mut piece: impl FnMut() -> bool) {
        idle(|| {
            let mut going = true;
            while going {
                open(true);
                let start = Instant::now();
                while going && start.elapsed() < LEAST_PIECE {
                    going = piece();
                }
                if let Some(account) = suspend() {
                    self.record(account);
                }
            }
        });
    }

    fn record(&self, piece: Account) {
        let Pieces { profile, in_turn } = &mut *self.pieces.lock().unwrap_or_else(PoisonError::into_inner);
        *in_turn += piece.in_turn;
        profile.work += piece.profile.work;
        profile.path = profile.path.max(piece.profile.path);
        profile.on_cores = [0, 1].map(|index| profile.on_cores[index].max(piece.profile.on_cores[index]));
    }

    /// Charges the loop to the thread that began it.
    pub fn end(mut self) {
        let Pieces { mut profile, in_turn } =
            self.pieces.into_inner().unwrap_or_else(PoisonError::into_inner);
        let repaid = (profile.work.as_nanos() as usize / GRAIN).max(1);
        profile.path = profile.path.max(in_turn);
        for (time, cores) in profile.on_cores.iter_mut().zip(MODEL_CORES) {
            *time = (*time).max(in_turn).max(profile.work / cores.min(repaid) as u32);
        }
        self.outer.profile.append(profile);
        resume(Some(self.outer));
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::Workers;

    const UNIT: Duration = Duration::from_millis(2);

    /// Keeps the thread busy for so many units of its own clock.
    fn spin(units: u32) {
        let start = clock();
        while clock() - start < UNIT * units {}
    }

    #[test]
    fn stretches_add_up_and_pieces_overlap_unless_they_take_turns() {
        for threads in [1, 4] {
            let workers = Workers::unlimited(threads);
            let ((), profile) = Profile::of(|| {
                spin(3);
                workers.each(0..32, |_| spin(1)).unwrap();
                workers.each(0..4, |_| Profile::in_turn(1, || spin(1))).unwrap();
            });
            // The clock only gives lower bounds, and the sums below hold whatever it adds.
            let [on_16, on_64] = profile.on_cores;
            assert!(profile.work >= UNIT * 39 && on_16 >= UNIT * 9 && profile.path >= UNIT * 8);
            assert!(profile.path <= on_64 && on_64 <= on_16 && on_16 + UNIT * 30 <= profile.work);
        }
        assert!(ACCOUNT.get().is_none());
    }
}
