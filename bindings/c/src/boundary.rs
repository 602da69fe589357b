//! What happens at every crossing: pointers are checked, panics stopped and errors translated.

use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::null_mut;

use escalier::{Error, ErrorKind, Result};

/// The outcome of a call. Later releases may add codes.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EscalierStatus {
    /// Success.
    Ok = 0,
    /// The input or an argument is wrong.
    Input = 1,
    /// A documented limit on sizes was passed.
    Limit = 2,
    /// The time limit was reached.
    Timeout = 3,
    /// The memory limit was reached.
    Memory = 4,
    /// The call was cancelled.
    Cancelled = 5,
    /// The call failed although its input is valid.
    Internal = 6,
}

pub fn wrong(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Input, message)
}

fn null(name: &str) -> Error {
    wrong(format!("`{name}` is NULL"))
}

/// The value behind a pointer that is NULL or valid.
pub unsafe fn borrow<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    // SAFETY: the caller vouches for a pointer that is not NULL.
    unsafe { pointer.as_ref() }.ok_or_else(|| null(name))
}

/// An array, whose pointer may be NULL if it is empty.
pub unsafe fn array<'a, T>(pointer: *const T, len: usize, name: &str) -> Result<&'a [T]> {
    match len {
        0 => Ok(&[]),
        _ if pointer.is_null() => Err(null(name)),
        _ if len > isize::MAX as usize / size_of::<T>() => {
            Err(wrong(format!("`{name}` cannot be that long")))
        }
        // SAFETY: the caller vouches for `len` items.
        _ => Ok(unsafe { std::slice::from_raw_parts(pointer, len) }),
    }
}

/// The bytes of a string that ends in a zero, or `None` for NULL.
pub unsafe fn bytes<'a>(pointer: *const c_char) -> Option<&'a [u8]> {
    // SAFETY: the caller vouches for the zero at the end.
    (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) }.to_bytes())
}

/// A string for `escalier_string_free`.
pub fn string(mut bytes: Vec<u8>) -> *mut c_char {
    bytes.retain(|&byte| byte != 0);
    CString::new(bytes).unwrap_or_default().into_raw()
}

/// A handle for [`release`].
pub fn handle<T>(value: T) -> *mut T {
    Box::into_raw(Box::new(value))
}

/// Frees what [`handle`] returned, or nothing for NULL.
pub unsafe fn release<T>(pointer: *mut T) {
    if !pointer.is_null() {
        // SAFETY: the caller vouches that the pointer came from `handle` and is freed once.
        drop(unsafe { Box::from_raw(pointer) });
    }
}

/// Runs `work`, and stores its result in `*out` or its message in `*error`.
pub unsafe fn cross<T>(
    out: *mut *mut T,
    error: *mut *mut c_char,
    work: impl FnOnce() -> Result<*mut T>,
) -> EscalierStatus {
    let guarded = || {
        catch_unwind(AssertUnwindSafe(work))
            .unwrap_or_else(|_| Err(Error::new(ErrorKind::Internal, "escalier panicked")))
    };
    let result = if out.is_null() { Err(null("out")) } else { guarded() };
    // SAFETY: the caller vouches for the two pointers where they are not NULL.
    unsafe {
        if !out.is_null() {
            out.write(*result.as_ref().unwrap_or(&null_mut()));
        }
        if !error.is_null() {
            error.write(
                result.as_ref().err().map_or(null_mut(), |failure| string(failure.to_string().into_bytes())),
            );
        }
    }
    match result.map_err(|failure| failure.kind()) {
        Ok(_) => EscalierStatus::Ok,
        Err(ErrorKind::Input) => EscalierStatus::Input,
        Err(ErrorKind::Limit) => EscalierStatus::Limit,
        Err(ErrorKind::Timeout) => EscalierStatus::Timeout,
        Err(ErrorKind::Memory) => EscalierStatus::Memory,
        Err(ErrorKind::Cancelled) => EscalierStatus::Cancelled,
        Err(_) => EscalierStatus::Internal,
    }
}

/// Frees a message or a text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn escalier_string_free(text: *mut c_char) {
    if !text.is_null() {
        // SAFETY: the header's contract: the string came from this library and is freed once.
        drop(unsafe { CString::from_raw(text) });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_stops_at_the_boundary() {
        let mut out = std::ptr::dangling_mut::<u8>();
        // SAFETY: `out` is a live variable, and `error` may be NULL.
        let status = unsafe { cross(&raw mut out, null_mut(), || panic!("on purpose")) };
        assert_eq!((status, out), (EscalierStatus::Internal, null_mut()));
    }
}
