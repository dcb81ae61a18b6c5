//! Sparse matrices in double precision: users' invariant matrices, their blocks, and bases.
//!
//! | from the bottom up | job |
//! | --- | --- |
//! | `entry.rs` | real and complex numbers, as one kind of entry |
//! | `matrix.rs` | the type |
//! | `assemble.rs` | its checked constructors |
//! | `invariance.rs` | the check against a group's generators |
//! | `read/`, `write.rs` | its files |

mod assemble;
mod entry;
mod invariance;
mod matrix;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub use invariance::TOLERANCE;
pub use matrix::{SparseMatrix, SparseValues};
