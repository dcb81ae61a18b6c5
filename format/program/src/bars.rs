//! Progress bars for long stages: drawn on a terminal, and silent in a pipe.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use irrproj_support::{Event, Monitor, Stage};

use crate::streams::note;

/// A stage that ends sooner shows nothing.
const PATIENCE: Duration = Duration::from_millis(300);

/// A monitor that draws on standard error. If `verbose`, it also prints the trace there.
pub fn terminal_monitor(verbose: bool) -> Monitor {
    let is_terminal = std::io::stderr().is_terminal();
    if !is_terminal && !verbose {
        return Monitor::default();
    }
    let bars = Mutex::new(Bars::default());
    Monitor::new(move |event| {
        let mut bars = bars.lock().unwrap_or_else(PoisonError::into_inner);
        match event {
            Event::Started(stage) if is_terminal => bars.running.push((stage, Instant::now())),
            Event::Advanced { stage, done, total } => bars.advance(stage, done, total),
            Event::Finished(stage) => bars.finish(stage),
            Event::Trace(line) if verbose => bars.print_above(line),
            _ => {}
        }
        ControlFlow::Continue(())
    })
}

/// One bar is shown at a time: that of the first stage which reports after its patience has run out.
#[derive(Default)]
struct Bars {
    running: Vec<(Stage, Instant)>,
    shown: Option<(Stage, ProgressBar)>,
}

impl Bars {
    fn advance(&mut self, stage: Stage, done: u64, total: Option<u64>) {
        let is_overdue =
            |&(running, start): &(Stage, Instant)| running == stage && start.elapsed() > PATIENCE;
        match &self.shown {
            Some((shown, bar)) if *shown == stage => bar.set_position(done),
            None if self.running.iter().any(is_overdue) => {
                self.shown = Some((stage, draw(stage, done, total)))
            }
            _ => {}
        }
    }

    fn finish(&mut self, stage: Stage) {
        if let Some(position) = self.running.iter().rposition(|&(running, _)| running == stage) {
            self.running.remove(position);
        }
        if let Some((_, bar)) = self.shown.take_if(|(shown, _)| *shown == stage) {
            bar.finish_and_clear();
        }
    }

    fn print_above(&self, line: &str) {
        match &self.shown {
            Some((_, bar)) => bar.suspend(|| note(line)),
            None => note(line),
        }
    }
}

fn draw(stage: Stage, done: u64, total: Option<u64>) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => (ProgressBar::new(total), "{msg:24} {wide_bar} {percent:>3}%, {eta} left"),
        None => (ProgressBar::no_length(), "{msg:24} {human_pos} steps"),
    };
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    let bar = bar.with_style(style).with_message(stage.to_string()).with_position(done);
    bar.reset_eta();
    bar.tick();
    bar
}
