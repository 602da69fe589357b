//! The allocator and a few calls to the C library: the only `unsafe` code of the command.
#![allow(unsafe_code, reason = "there is no safe way to any of these")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use escalier::ErrorKind;

/// The system's allocator, except that a refusal ends the process in good order and not by an abort,
/// and that large blocks lie on huge pages.
struct Orderly;

#[global_allocator]
static ALLOCATOR: Orderly = Orderly;

/// Allocates nothing, and takes no lock that a thread in need of memory could hold.
#[cold]
fn out_of_memory(bytes: usize) -> ! {
    static REPORTED: AtomicBool = AtomicBool::new(false);
    while REPORTED.swap(true, Ordering::Relaxed) {
        // Another thread is ending the process.
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    let mut line = std::io::Cursor::new([0; 128]);
    // The line fits, and a closed standard error changes nothing.
    let _ = writeln!(line, "error: out of memory: the system refused {bytes} more bytes");
    let _ = crate::platform::write_error(&line.get_ref()[..line.position() as usize]);
    crate::exit::abandon(crate::status(ErrorKind::Memory))
}

#[inline]
fn granted(block: *mut u8, bytes: usize) -> *mut u8 {
    if block.is_null() {
        out_of_memory(bytes)
    }
    #[cfg(target_os = "linux")]
    if bytes >= LEAST_ADVISED {
        advise_huge_pages(block, bytes);
    }
    block
}

/// A block of this size holds a whole huge page, wherever it starts.
#[cfg(target_os = "linux")]
const LEAST_ADVISED: usize = 4 << 20;

/// Tables of monomials are read at random, and with small pages most reads miss the cache of addresses.
#[cfg(target_os = "linux")]
#[cold]
fn advise_huge_pages(block: *mut u8, bytes: usize) {
    // The advice covers all pages of the block. A mapping that it cut in two could not be moved as one.
    let before = block.addr() % rustix::param::page_size();
    // SAFETY: the pages are mapped, and the advice changes nothing that they hold. If it fails they stay small.
    unsafe { libc::madvise(block.wrapping_sub(before).cast(), before + bytes, libc::MADV_HUGEPAGE) };
}

// SAFETY: every call goes to the system's allocator unchanged, and nothing here unwinds.
unsafe impl GlobalAlloc for Orderly {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is passed on.
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.realloc(block, layout, bytes) }, bytes)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Keeps what glibc reserves for the heaps of threads to about `bytes` of address space.
pub fn limit_arenas(#[allow(unused_variables, reason = "only glibc has arenas")] bytes: u64) {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        /// What each arena but the first reserves.
        const ARENA: u64 = 64 << 20;
        // SAFETY: this sets a number, and any positive one is valid.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, i32::try_from(1 + bytes / ARENA).unwrap_or(i32::MAX)) };
    }
}

/// Keeps the terminal from suspending a run in the background, which would stop its clock too.
/// Reading from the terminal then fails, and writing goes through.
pub fn refuse_suspension() {
    #[cfg(unix)]
    for signal in [libc::SIGTTIN, libc::SIGTTOU] {
        // SAFETY: ignoring a signal installs no code.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
}
