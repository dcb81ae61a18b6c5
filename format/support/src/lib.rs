//! What the libraries of irrproj need from the machine. It knows nothing of groups or of our file formats.
//!
//! Only what the other crates export again is public API. All else may change in any release.

pub mod atomic;
mod cgroup;
pub mod destination;
mod error;
mod folder;
pub mod gather;
pub mod mapped;
mod monitor;
pub mod outputs;
pub mod owner;
pub mod pages;
pub mod parallel;
mod progress;
pub mod resources;
mod stage;
mod stand_in;
pub mod text;

pub use error::Error;
pub use monitor::{Cancelled, Event, Monitor};
pub use progress::Progress;
pub use stage::Stage;
