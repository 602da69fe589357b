//! The handle for options.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use escalier::{Options, Verify};

use crate::boundary::{EscalierStatus, handle, release};

/// How calls run.
pub struct EscalierOptions {
    options: Options,
    cancel: Arc<AtomicBool>,
}

/// How far to verify a result.
#[repr(C)]
pub enum EscalierVerify {
    /// Over Q, at fresh random primes; the default over parameters.
    Modular = 0,
    /// Over Q, exactly; the default, except over parameters.
    Exact = 1,
    /// Both inclusions over Q, and no random combinations over GF(p).
    Proof = 2,
}

/// The options behind a pointer, or the defaults for NULL.
pub unsafe fn settings(options: *const EscalierOptions) -> Options {
    // SAFETY: the caller vouches for a pointer that is not NULL.
    unsafe { options.as_ref() }.map_or_else(Options::new, |handle| handle.options.clone())
}

unsafe fn set<T>(
    options: *mut EscalierOptions,
    value: Option<T>,
    setter: fn(Options, T) -> Options,
) -> EscalierStatus {
    // SAFETY: the caller vouches that nothing else uses a handle that is being set.
    let Some((handle, value)) = unsafe { options.as_mut() }.zip(value) else { return EscalierStatus::Input };
    handle.options = setter(handle.options.clone(), value);
    EscalierStatus::Ok
}

/// The default options: the usual verification of the field, all cores and no limit.
#[unsafe(no_mangle)]
pub extern "C" fn escalier_options_new() -> *mut EscalierOptions {
    let cancel = Arc::new(AtomicBool::new(false));
    handle(EscalierOptions { options: Options::new().cancel(cancel.clone()), cancel })
}

/// Frees options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_options_free(options: *mut EscalierOptions) {
    // SAFETY: the header's contract.
    unsafe { release(options) }
}

/// Sets the number of threads. With one, no thread is ever started.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_options_set_threads(
    options: *mut EscalierOptions,
    threads: usize,
) -> EscalierStatus {
    // SAFETY: the header's contract.
    unsafe { set(options, (threads > 0).then_some(threads), Options::threads) }
}

/// Sets the level of verification to an `EscalierVerify`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_options_set_verify(
    options: *mut EscalierOptions,
    level: u32,
) -> EscalierStatus {
    let levels = [
        (EscalierVerify::Modular, Verify::Modular),
        (EscalierVerify::Exact, Verify::Exact),
        (EscalierVerify::Proof, Verify::Proof),
    ];
    let known = levels.into_iter().find_map(|(code, verify)| (code as u32 == level).then_some(verify));
    // SAFETY: the header's contract.
    unsafe { set(options, known, Options::verify) }
}

/// Sets the seed of all random choices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_options_set_seed(
    options: *mut EscalierOptions,
    seed: u64,
) -> EscalierStatus {
    // SAFETY: the header's contract.
    unsafe { set(options, Some(seed), Options::seed) }
}

/// Sets the time limit of each call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_options_set_timeout(
    options: *mut EscalierOptions,
    seconds: f64,
) -> EscalierStatus {
    // SAFETY: the header's contract.
    unsafe { set(options, Duration::try_from_secs_f64(seconds).ok(), Options::timeout) }
}

/// Sets the limit on the resident memory of the process.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_options_set_max_memory(
    options: *mut EscalierOptions,
    bytes: u64,
) -> EscalierStatus {
    // SAFETY: the header's contract.
    unsafe { set(options, Some(bytes), Options::max_memory) }
}

/// Stops the calls that use these options, until it is called with `cancelled` false. It may be
/// called from another thread or a signal handler while they run.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_options_cancel(options: *const EscalierOptions, cancelled: bool) {
    // SAFETY: the header's contract.
    if let Some(handle) = unsafe { options.as_ref() } {
        handle.cancel.store(cancelled, Ordering::Relaxed);
    }
}
