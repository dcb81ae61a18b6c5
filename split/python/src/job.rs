//! Runs work on other threads, while the caller's waits without the GIL and watches for signals.
//!
//! Each job has a pool to itself. So a job that is given up holds no other back, and the child of a fork, which
//! lacks its parent's threads, starts new ones. A job owns all that it uses, and never touches Python.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use irrproj_split::Monitor;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::allocator;
use crate::errors::{Failure, Result};

/// How often the caller looks for signals.
const TICK: Duration = Duration::from_millis(25);
/// How long an interrupted job is waited for. A step that cannot be cancelled then ends in the background.
const GRACE: Duration = Duration::from_millis(500);
/// That of a program's main thread.
const STACK_BYTES: usize = 8 << 20;

/// 0 stands for all cores.
static THREADS: AtomicUsize = AtomicUsize::new(0);
static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

struct Pool {
    threads: ThreadPool,
    /// The value of [`THREADS`] that it was started for.
    wanted: usize,
    process: u32,
    is_out_of_memory: &'static AtomicBool,
}

/// The list is only locked with the GIL held, so no fork finds it locked.
fn idle_pools(_: Python<'_>) -> MutexGuard<'static, Vec<Pool>> {
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pool {
    fn take(py: Python<'_>) -> Result<Self> {
        let wanted = THREADS.load(Ordering::Relaxed);
        while let Some(pool) = idle_pools(py).pop() {
            if pool.process != std::process::id() {
                // Dropping it would wait for locks that the parent's threads may have held.
                std::mem::forget(pool);
            } else if pool.wanted == wanted {
                return Ok(pool);
            }
        }
        let is_out_of_memory: &AtomicBool = Box::leak(Box::default());
        let threads = ThreadPoolBuilder::new()
            .num_threads(wanted)
            .stack_size(STACK_BYTES)
            .thread_name(|number| format!("irrproj-{number}"))
            .start_handler(|_| allocator::enlist(is_out_of_memory))
            .build()
            .map_err(|cause| {
                Failure::Other(format!("cannot start the threads ({cause}); try set_threads(1)"))
            })?;
        Ok(Self { threads, wanted, process: std::process::id(), is_out_of_memory })
    }
}

#[pyfunction]
pub fn set_threads(count: usize) {
    THREADS.store(count, Ordering::Relaxed);
}

/// Runs `work` under a new monitor. A signal's exception, a panic and a lack of memory become errors.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Monitor) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let pool = Pool::take(py)?;
    let monitor = Monitor::default();
    // Made now, while there is memory for it.
    let exhaustion = PyMemoryError::new_err("out of memory: the machine or its memory limit is too small");
    let (sender, mut receiver) = sync_channel(1);
    let watched = monitor.clone();
    pool.threads.spawn(move || {
        let outcome = catch_unwind(AssertUnwindSafe(|| work(&watched)));
        let _ = sender.send(outcome.unwrap_or_else(|payload| Err(internal_error(&*payload))));
    });
    loop {
        if let Some(outcome) = wait(py, &mut receiver, TICK) {
            pool.is_out_of_memory.store(false, Ordering::SeqCst);
            idle_pools(py).push(pool);
            return Ok(outcome?);
        }
        if pool.is_out_of_memory.load(Ordering::SeqCst) {
            monitor.cancel();
            return Err(exhaustion);
        }
        if let Err(interrupt) = py.check_signals() {
            monitor.cancel();
            wait(py, &mut receiver, GRACE);
            return Err(interrupt);
        }
    }
}

fn wait<T: Send>(py: Python<'_>, receiver: &mut Receiver<T>, limit: Duration) -> Option<T> {
    py.detach(move || receiver.recv_timeout(limit).ok())
}

fn internal_error(payload: &(dyn Any + Send)) -> Failure {
    let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
    Failure::Other(format!("internal error, please report it: {}", message.unwrap_or("a panic")))
}
