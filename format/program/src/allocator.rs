//! The allocator of the programs.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};

/// The system's allocator, but exhaustion gives a message and exit status 1 in place of an abort.
/// Jobs are sized before they start; this catches what the estimates miss.
pub struct ReportingAllocator;

fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        let _ =
            io::stderr().write_all(b"error: out of memory: the machine or its memory limit is too small\n");
        std::process::exit(1);
    }
    memory
}

// SAFETY: every call goes to the system allocator unchanged.
unsafe impl GlobalAlloc for ReportingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the system allocator's.
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(memory, layout) }
    }
}
