//! The random gather, which bounds the speed of all work that grows with the degree.

use rayon::prelude::*;

/// Points to a task. Smaller arrays stay on the calling thread, where waking another costs more than it saves.
pub const CHUNK: usize = 1 << 16;

/// How many elements ahead of its use a random address is requested.
pub const LOOKAHEAD: usize = 48;

/// Asks the cache for `array[index]`.
#[inline(always)]
pub fn prefetch<T>(array: &[T], index: u32) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, whatever the address, and SSE is part of x86-64.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(array.as_ptr().wrapping_add(index as usize).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (array, index);
}

/// Calls `work` with each piece of `output` and its offset, on all threads if there is enough to share.
pub fn in_chunks<T: Send>(output: &mut [T], work: impl Fn(usize, &mut [T]) + Sync) {
    if output.len() <= 2 * CHUNK {
        work(0, output);
    } else {
        output.par_chunks_mut(CHUNK).enumerate().for_each(|(number, chunk)| work(number * CHUNK, chunk));
    }
}

/// Sets `output[x] = source[indices[x]]`.
pub fn gather<T: Copy + Send + Sync>(output: &mut [T], source: &[T], indices: &[u32]) {
    in_chunks(output, |start, chunk| {
        for (value, &index) in chunk.iter_mut().zip(&indices[start..]) {
            *value = source[index as usize];
        }
    });
}
