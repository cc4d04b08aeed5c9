//! Large pages for the buffers of long transforms, which otherwise spend a fifth of their time in faults.

/// Advises Linux to back a buffer with huge pages. It changes no contents, and the system may ignore it.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
pub fn prefer_huge_pages<T>(buffer: &mut [T]) {
    use std::ffi::{c_int, c_void};
    const HUGE_PAGE: usize = 1 << 21;
    const MADV_HUGEPAGE: c_int = 14;
    unsafe extern "C" {
        fn madvise(start: *mut c_void, length: usize, advice: c_int) -> c_int;
    }
    let start = buffer.as_mut_ptr().cast::<u8>();
    let skipped = start.addr().next_multiple_of(HUGE_PAGE) - start.addr();
    let length = size_of_val(buffer).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        // Safety: the range lies within the buffer, and this advice neither reads nor writes it.
        unsafe { madvise(start.wrapping_add(skipped).cast(), length, MADV_HUGEPAGE) };
    }
}

#[cfg(not(all(target_os = "linux", target_arch = "x86_64")))]
pub fn prefer_huge_pages<T>(_: &mut [T]) {}
