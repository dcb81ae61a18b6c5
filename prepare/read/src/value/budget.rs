//! A bound on the work of evaluating a file, since a short one can ask for any amount.

use std::cell::Cell;

use super::{Outcome, Unknown};

/// A step copies or moves one point.
const FREE_STEPS: usize = 40_000_000;
const STEPS_PER_BYTE: usize = 100;
/// A separate value takes this many times the memory of a point in a list.
const STEPS_PER_VALUE: usize = 8;

pub(crate) struct Budget(Cell<usize>);

impl Budget {
    pub(crate) fn for_text(text: &str) -> Self {
        Self(Cell::new(FREE_STEPS + STEPS_PER_BYTE * text.len()))
    }

    /// A request that is too large costs nothing, so an unused `[1..10^9]` does no harm.
    pub(crate) fn spend(&self, steps: usize, line: u32) -> Outcome<()> {
        let cause = "this takes too many steps to evaluate; write the generators out";
        self.0.set(self.0.get().checked_sub(steps).ok_or_else(|| Unknown::new(line, cause))?);
        Ok(())
    }

    pub(crate) fn spend_on_values(&self, count: usize, line: u32) -> Outcome<()> {
        self.spend(count.saturating_mul(STEPS_PER_VALUE), line)
    }
}
