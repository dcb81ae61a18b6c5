//! What the readers and the rest of `irrproj-prepare` both know of a group: its generators as arrays, their
//! phases, orbits and order, and matrices over finite fields.
//!
//! Use `irrproj-prepare`, which exports [`error::Error`] and [`memory::MemoryBudget`]. All else may change in
//! any release.

pub mod bits;
pub mod error;
pub mod finite_field;
pub mod limits;
pub mod matrix;
pub mod memory;
pub mod order;
pub mod partition;
pub mod permutations;
pub mod phases;
