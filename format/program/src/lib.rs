//! What the two programs of irrproj share: flags, exit statuses, messages, progress bars and signals.
//!
//! It is no part of the public API, and may change in any release.

mod allocator;
mod bars;
mod flags;
mod signals;
mod streams;

pub use allocator::ReportingAllocator;
pub use bars::terminal_monitor;
pub use flags::{CommonFlags, Failure, one_of};
pub use streams::{note, print, print_summary};
