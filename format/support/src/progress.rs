//! The worker's side of a [`Monitor`].

use std::sync::atomic::{AtomicU64, Ordering};

use crate::monitor::{Cancelled, Event, Monitor};
use crate::stage::Stage;

/// About how often a stage reports.
const REPORTS: u64 = 1000;

/// One run of a stage, which finishes when this is dropped.
pub struct Progress<'a> {
    monitor: &'a Monitor,
    stage: Stage,
    total: Option<u64>,
    done: AtomicU64,
    next_report: AtomicU64,
}

impl<'a> Progress<'a> {
    /// Starts a stage of at most `total` steps.
    pub fn start(monitor: &'a Monitor, stage: Stage, total: usize) -> Result<Self, Cancelled> {
        Self::begin(monitor, stage, Some(total as u64))
    }

    /// Starts a stage whose length is not known.
    pub fn open_ended(monitor: &'a Monitor, stage: Stage) -> Result<Self, Cancelled> {
        Self::begin(monitor, stage, None)
    }

    fn begin(monitor: &'a Monitor, stage: Stage, total: Option<u64>) -> Result<Self, Cancelled> {
        monitor.check()?;
        monitor.tell(Event::Started(stage));
        let progress = Self { monitor, stage, total, done: 0.into(), next_report: 0.into() };
        progress.check()?;
        Ok(progress)
    }

    /// Records `steps` more steps, and fails if the work is cancelled.
    pub fn advance(&self, steps: usize) -> Result<(), Cancelled> {
        self.record(steps);
        self.check()
    }

    /// Records `steps` more steps, in a loop that checks elsewhere.
    pub fn record(&self, steps: usize) {
        if !self.monitor.has_observer() {
            return;
        }
        let done = self.done.fetch_add(steps as u64, Ordering::Relaxed) + steps as u64;
        if done >= self.next_report.load(Ordering::Relaxed) {
            let interval = self.total.unwrap_or(done).div_ceil(REPORTS);
            self.next_report.store(done + interval, Ordering::Relaxed);
            self.monitor.tell(Event::Advanced { stage: self.stage, done, total: self.total });
        }
    }

    /// Fails if the work is cancelled.
    #[inline]
    pub fn check(&self) -> Result<(), Cancelled> {
        self.monitor.check()
    }

    /// Tells the observer a line about what was computed.
    pub fn trace(&self, line: &str) {
        self.monitor.tell(Event::Trace(line));
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.monitor.tell(Event::Finished(self.stage));
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;
    use std::sync::mpsc;

    use super::*;

    #[test]
    fn a_long_stage_reports_seldom_and_notices_at_once() {
        let (sender, reports) = mpsc::channel();
        let monitor = Monitor::new(move |event| {
            if let Event::Advanced { done, .. } = event {
                sender.send(done).unwrap();
            }
            ControlFlow::Continue(())
        });
        let progress = Progress::start(&monitor, Stage::Table, 50_000).unwrap();
        (0..49_990).for_each(|_| progress.advance(1).unwrap());
        assert!(reports.try_iter().eq((1..50_000).step_by(50)));
        monitor.clone().cancel();
        assert_eq!(progress.advance(1), Err(Cancelled));
    }
}
