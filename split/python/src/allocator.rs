//! Running out of memory without ending the interpreter.
//!
//! Neither Rust nor GMP can recover from a failed allocation, and an allocator must not unwind. So a worker
//! that is refused raises its pool's alarm, on which the caller gives the job up, and then waits for memory. If
//! that ever comes, the job notices that it is cancelled and frees what it holds.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ffi::c_void;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use gmp_mpfr_sys::gmp;
use irrproj_program::ReportingAllocator;

const PAUSE: Duration = Duration::from_millis(500);

static IS_PROGRAM: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// It has no destructor, so using it allocates nothing.
    static ALARM: Cell<Option<&'static AtomicBool>> = const { Cell::new(None) };
}

/// Makes this thread a worker, which sets `alarm` when it is refused memory.
pub fn enlist(alarm: &'static AtomicBool) {
    ALARM.set(Some(alarm));
}

/// The process is one of the two programs, and ends as they do when it is refused memory.
pub fn become_program() {
    IS_PROGRAM.store(true, Ordering::Relaxed);
}

/// Outside a worker the result can be null.
#[inline]
fn insist<T>(allocate: impl Fn() -> *mut T) -> *mut T {
    loop {
        let memory = allocate();
        if !memory.is_null() {
            return memory;
        }
        let Some(alarm) = ALARM.get() else { return memory };
        alarm.store(true, Ordering::SeqCst);
        std::thread::sleep(PAUSE);
    }
}

/// The system's allocator, with the behaviour above.
pub struct Allocator;

#[inline]
fn allocate(call: impl Fn(&dyn GlobalAlloc) -> *mut u8) -> *mut u8 {
    if IS_PROGRAM.load(Ordering::Relaxed) { call(&ReportingAllocator) } else { insist(|| call(&System)) }
}

// SAFETY: every call goes to the system allocator unchanged, and is repeated only if it had no effect.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the system allocator's.
        allocate(|inner| unsafe { inner.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        allocate(|inner| unsafe { inner.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        allocate(|inner| unsafe { inner.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(memory, layout) }
    }
}

extern "C" fn allocate_for_gmp(size: usize) -> *mut c_void {
    // SAFETY: reallocating null allocates.
    unsafe { reallocate_for_gmp(std::ptr::null_mut(), 0, size) }
}

unsafe extern "C" fn reallocate_for_gmp(memory: *mut c_void, _: usize, size: usize) -> *mut c_void {
    // SAFETY: the memory is null or came from `malloc`, which GMP's own functions use too.
    let memory = insist(|| unsafe { libc::realloc(memory, size.max(1)) });
    if memory.is_null() {
        // As GMP does by itself. This is a program, or another user of the same GMP.
        std::alloc::handle_alloc_error(Layout::array::<u8>(size).unwrap_or(Layout::new::<u8>()));
    }
    memory
}

/// Gives GMP the same behaviour, unless another module of the process has given it functions of its own.
pub fn serve_gmp() {
    let mut allocate = None;
    let mut reallocate = None;
    let mut free = None;
    // SAFETY: the pointers are valid, and `dladdr` only looks its first argument up. Our functions take and give
    // the same memory as those that they replace, so numbers that exist already stay valid.
    unsafe {
        let library_of = |function: *const c_void| {
            let mut found: libc::Dl_info = std::mem::zeroed();
            (libc::dladdr(function, &mut found) != 0).then_some(found.dli_fbase)
        };
        gmp::get_memory_functions(&mut allocate, &mut reallocate, &mut free);
        let provider = allocate.and_then(|function| library_of(function as *const c_void));
        if provider == library_of(gmp::get_memory_functions as *const c_void) {
            gmp::set_memory_functions(Some(allocate_for_gmp), Some(reallocate_for_gmp), free);
        }
    }
}
