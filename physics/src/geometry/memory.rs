//! Hints that shorten the waits for memory in packings too large for the cache. They change no value.

#![allow(unsafe_code)]

/// Starts to load the cache line in which this value begins, and does not wait for it.
#[inline(always)]
pub(crate) fn prefetch<T>(value: &T) {
    prefetch_line::<true>(std::ptr::from_ref(value).cast());
}

/// The same for each of these values, as far as the second cache.
#[inline(always)]
pub(crate) fn prefetch_each<T>(values: &[T]) {
    for value in values {
        prefetch_line::<false>(std::ptr::from_ref(value).cast());
    }
}

/// The same for a short list: its start, middle and end, since a loop would cost a wrong branch.
#[inline(always)]
pub(crate) fn prefetch_all<T>(values: &[T]) {
    let (start, last) = (
        values.as_ptr().cast::<u8>(),
        size_of_val(values).saturating_sub(1),
    );
    for offset in [0, last / 2, last] {
        prefetch_line::<true>(start.wrapping_add(offset));
    }
}

#[inline(always)]
fn prefetch_line<const IS_NEXT: bool>(_address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: Every x86-64 processor has the instruction, which neither faults nor writes.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        match IS_NEXT {
            true => _mm_prefetch::<_MM_HINT_T0>(_address.cast()),
            false => _mm_prefetch::<_MM_HINT_T1>(_address.cast()),
        }
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: Every 64-bit ARM processor has the instruction, which neither faults nor writes.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) _address, options(nostack, readonly, preserves_flags));
    }
}

/// An empty vector that asks for huge pages. With small ones, nearly every access at random to a
/// large array has to look up its page first.
pub(crate) fn with_huge_pages<T>(capacity: usize) -> Vec<T> {
    let vector = Vec::<T>::with_capacity(capacity);
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let start = vector.as_ptr().cast::<u8>().cast_mut();
        let skipped = start.align_offset(HUGE_PAGE);
        let bytes = (capacity * size_of::<T>()).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if bytes > 0 {
            // SAFETY: The range lies in the vector's allocation, and this advice leaves its
            // contents alone. A kernel without huge pages refuses it, which does no harm.
            unsafe { libc::madvise(start.add(skipped).cast(), bytes, libc::MADV_HUGEPAGE) };
        }
    }
    vector
}

pub(crate) fn collect_on_huge_pages<T>(values: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    let mut vector = with_huge_pages(values.len());
    vector.extend(values);
    vector
}
