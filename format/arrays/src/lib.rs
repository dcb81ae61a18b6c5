//! Matrices and vectors in double precision, and their files: NumPy's `.npy`, SciPy's `.npz`, Matrix Market and text.
//!
//! [`read_matrix`] and [`read_vectors`] tell the kind of a file by its contents. A [`Sparse`] matrix writes itself, and
//! [`npy`] and [`npz`] serve those who stream their entries.
//!
//! Only what the other crates export again is public API. All else may change in any release.

mod entry;
mod error;
pub mod npy;
pub mod npz;
mod read;
mod sparse;
mod write;

pub use entry::{Entry, Values};
pub use error::Error;
pub use num_complex::Complex64;
pub use read::{Loaded, is_written_by_us, matrix_from_bytes, read_matrix, read_vectors};
pub use sparse::{Rows, Sparse};
