//! How a caller watches long work, and cancels it.

use std::fmt;
use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::stage::Stage;

type Observer = dyn Fn(Event<'_>) -> ControlFlow<()> + Send + Sync;

/// A handle by which a caller watches long work and cancels it. Its clones are the same monitor.
///
/// Once it is cancelled, the calls that run under it return the error `Cancelled` at their next step, and
/// leave no file behind. It stays cancelled, so later work needs a new one. The default has no observer.
#[derive(Clone, Default)]
pub struct Monitor(Arc<Shared>);

#[derive(Default)]
struct Shared {
    is_cancelled: AtomicBool,
    observer: Option<Box<Observer>>,
}

/// What an observer is told. A stage can run several times, inside another, or on several threads at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A stage begins.
    Started(Stage),
    /// A stage has got further. That is told about a thousand times at most, or each time that `done` has
    /// grown by a thousandth if there is no total.
    Advanced {
        /// The stage.
        stage: Stage,
        /// The steps done. Threads may report them slightly out of order.
        done: u64,
        /// The most steps that it takes, if that is known.
        total: Option<u64>,
    },
    /// A stage has ended, with or without a result.
    Finished(Stage),
    /// A line about what the dimension loop has computed. Its wording may change.
    Trace(&'a str),
}

/// The work was cancelled through its [`Monitor`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

impl Monitor {
    /// A monitor that tells `observer` each event, on the thread where it happens, and is cancelled when
    /// that answers [`ControlFlow::Break`]. The work waits for the answer.
    pub fn new(observer: impl Fn(Event<'_>) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self(Arc::new(Shared { observer: Some(Box::new(observer)), ..Shared::default() }))
    }

    /// Cancels the work. Any thread may call it, and the work notices far more often than it reports.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Ordering::SeqCst);
    }

    /// Whether it has been cancelled.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Ordering::SeqCst)
    }

    #[doc(hidden)]
    #[inline]
    pub fn check(&self) -> Result<(), Cancelled> {
        if self.is_cancelled() { Err(Cancelled) } else { Ok(()) }
    }

    pub(crate) fn tell(&self, event: Event<'_>) {
        if let Some(observer) = &self.0.observer
            && observer(event).is_break()
        {
            self.cancel();
        }
    }

    pub(crate) fn has_observer(&self) -> bool {
        self.0.observer.is_some()
    }
}

// A panic cannot leave the flag half set, and the observer's state is its author's concern.
impl UnwindSafe for Monitor {}
impl RefUnwindSafe for Monitor {}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").field("is_cancelled", &self.is_cancelled()).finish_non_exhaustive()
    }
}

impl From<Cancelled> for std::io::Error {
    fn from(_: Cancelled) -> Self {
        Self::other("cancelled")
    }
}
