//! Progress bars for long phases: drawn on a terminal, silent in a pipe and in library use.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{LazyLock, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use irrproj_support::owner::Owner;

use crate::streams::note;

/// A phase that ends sooner shows nothing.
const PATIENCE: Duration = Duration::from_millis(300);

/// One phase of work. Its bar is cleared when it is dropped.
pub struct Progress {
    label: &'static str,
    total: u64,
    done: AtomicU64,
    /// `None` when nobody watches.
    started: Option<Instant>,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    /// Starts a phase of `total` steps.
    pub fn new(label: &'static str, total: usize) -> Self {
        static IS_TERMINAL: LazyLock<bool> = LazyLock::new(|| std::io::stderr().is_terminal());
        let watched = Owner::get().is_some() && *IS_TERMINAL;
        let started = watched.then(Instant::now);
        Self { label, total: total as u64, done: AtomicU64::new(0), started, bar: OnceLock::new() }
    }

    /// Records `steps` more steps.
    pub fn advance(&self, steps: usize) {
        let Some(started) = self.started else { return };
        let done = self.done.fetch_add(steps as u64, Ordering::Relaxed) + steps as u64;
        if started.elapsed() > PATIENCE {
            self.bar.get_or_init(|| self.draw(done)).set_position(done);
        }
    }

    /// Prints a line on standard error, above the bar.
    pub fn note(&self, line: &str) {
        match self.bar.get() {
            Some(bar) => bar.suspend(|| note(line)),
            None => note(line),
        }
    }

    fn draw(&self, done: u64) -> ProgressBar {
        let style = ProgressStyle::with_template("{msg:24} {wide_bar} {percent:>3}%, {eta} left");
        let bar = ProgressBar::new(self.total).with_message(self.label).with_position(done);
        bar.set_style(style.expect("the template is valid"));
        bar.reset_eta();
        bar
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = self.bar.get() {
            bar.finish_and_clear();
        }
    }
}
