//! Whole orbitals, streamed row by row into memory-mapped files.

mod colouring;
mod sparse;
mod window;

pub(crate) use colouring::Colours;
pub(crate) use sparse::SparseMatrix;
