//! What a result offers beyond its list of components and its arrays. Each file adds methods to [`Decomposition`].
//!
//! [`Decomposition`]: crate::Decomposition

mod approximation;
mod choice;
mod exact;
mod exact_blocks;
mod scheme;

pub use approximation::Approximation;
pub use choice::Choice;
pub use exact::ExactIrreducible;
pub use exact_blocks::ExactBlocks;
pub use scheme::{DualTables, SchemeTables};
