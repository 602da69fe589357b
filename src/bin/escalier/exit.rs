//! Ending the process at once, from any thread, without leaving a temporary file or a pager behind.

use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::platform::{Process, Removable};

/// The temporary file that is being written. Nothing is allocated while this is locked.
static UNFINISHED: Mutex<Option<Removable>> = Mutex::new(None);
/// The pager that is running. Nothing is allocated while this is locked either.
static PAGER: Mutex<Option<Process>> = Mutex::new(None);
/// Held while a result replaces a file.
static PUBLISHING: Mutex<()> = Mutex::new(());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Names the file that [`abandon`] removes.
pub fn set_unfinished(path: &Path) {
    let path = Removable::new(path);
    *lock(&UNFINISHED) = path;
}

/// Names the process that [`abandon`] ends.
pub fn set_pager(pager: Option<Process>) {
    *lock(&PAGER) = pager;
}

/// While the guard lives, the watchdog does not end the process.
pub fn publishing() -> MutexGuard<'static, ()> {
    lock(&PUBLISHING)
}

/// Ends the process. On Unix it allocates nothing and writes nothing, so it cannot block.
pub fn abandon(status: i32) -> ! {
    // There is nobody left to tell if these fail.
    if let Some(path) = &*lock(&UNFINISHED) {
        let _ = path.remove();
    }
    // The lock is kept, so that the thread that waits for the pager cannot take its end for success.
    let pager = lock(&PAGER);
    if let Some(pager) = *pager {
        pager.terminate();
    }
    signal_hook::low_level::exit(status)
}
