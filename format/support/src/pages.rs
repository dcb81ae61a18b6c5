//! Vectors in huge pages, which take 512 times fewer faults to fill and far fewer TLB misses to search.

/// An empty vector with room for `capacity` elements, in huge pages where the system has them.
pub fn huge_vec<T>(capacity: usize) -> Vec<T> {
    #[allow(unused_mut, reason = "only Linux takes the advice")]
    let mut vector = Vec::<T>::with_capacity(capacity);
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let start = vector.as_mut_ptr().cast::<u8>();
        let skipped = start.align_offset(HUGE_PAGE);
        let length = (capacity * size_of::<T>()).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if length > 0 {
            let advice = rustix::mm::Advice::LinuxHugepage;
            // SAFETY: the range lies inside the vector's allocation, and this advice changes no contents.
            let _ = unsafe { rustix::mm::madvise(start.add(skipped).cast(), length, advice) };
        }
    }
    vector
}
