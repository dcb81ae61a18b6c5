//! Sparse matrices in double precision: users' invariant matrices, their blocks, and bases.
//!
//! | from the bottom up | job |
//! | --- | --- |
//! | `entry.rs`, `roots.rs` | real and complex numbers, as one kind of entry; roots of unity |
//! | `matrix.rs` | the type |
//! | `assemble.rs` | its checked constructors |
//! | `invariance.rs` | the check against a group's generators |
//! | `read/`, `write.rs` | its files |

mod assemble;
mod entry;
mod invariance;
mod matrix;
mod read;
mod roots;
#[cfg(test)]
mod tests;
mod write;

pub use invariance::TOLERANCE;
pub use matrix::{SparseMatrix, SparseValues};
pub(crate) use roots::roots_of_unity;
