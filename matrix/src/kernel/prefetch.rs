//! Hints to the cache.

/// Starts loading the cache line at `address`, which need not be valid.
#[inline(always)]
pub(super) fn prefetch_line(address: *const u8) {
    // SAFETY: a prefetch is only a hint, and every x86-64 has the instruction.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// Starts loading the cache lines of `data`, or of its first `most` bytes.
#[inline]
pub(crate) fn prefetch<T>(data: &[T], most: usize) {
    let start = data.as_ptr().cast::<u8>();
    let end = start.wrapping_add(size_of_val(data).min(most));
    let mut line = start.map_addr(|address| address & !63);
    while line < end {
        prefetch_line(line);
        line = line.wrapping_add(64);
    }
}
