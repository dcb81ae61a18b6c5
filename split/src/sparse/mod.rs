//! Sparse matrices in double precision: users' invariant matrices, their blocks, and bases.
//!
//! | from the bottom up | job |
//! | --- | --- |
//! | `roots.rs` | roots of unity |
//! | `matrix.rs` | the type |
//! | `symmetry.rs` | a group's generators, as they move entries |
//! | `invariance.rs`, `average.rs` | the check against them, and the average over the group |

mod average;
mod invariance;
mod matrix;
mod roots;
mod symmetry;
#[cfg(test)]
mod tests;

pub use average::Averaged;
pub(crate) use invariance::NOT_INVARIANT;
pub use invariance::TOLERANCE;
pub use matrix::{SparseMatrix, SparseValues};
pub(crate) use roots::{root_value, roots_of_unity};
pub use symmetry::Symmetry;
