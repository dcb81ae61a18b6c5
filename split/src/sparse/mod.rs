//! Sparse matrices in double precision: users' invariant matrices, their blocks, and bases.
//!
//! | from the bottom up | job |
//! | --- | --- |
//! | `roots.rs` | roots of unity |
//! | `matrix.rs` | the type |
//! | `invariance.rs` | the check against a group's generators |

mod invariance;
mod matrix;
mod roots;
#[cfg(test)]
mod tests;

pub use invariance::TOLERANCE;
pub use matrix::{SparseMatrix, SparseValues};
pub(crate) use roots::roots_of_unity;
