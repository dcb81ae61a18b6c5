//! Reading matrices and vectors.
//!
//! | from the bottom up | job |
//! | --- | --- |
//! | `array.rs`, `archive.rs`, `lines.rs` | a `.npy` array, the arrays of a `.npz` file, and the lines of a text |
//! | `scipy.rs`, `market.rs`, `vector_text.rs` | what those stand for |
//! | `source.rs` | which kind a file is |
//! | `vectors.rs` | one vector or many, from any kind |

mod archive;
mod array;
mod lines;
mod market;
mod scipy;
mod source;
mod vector_text;
mod vectors;

use std::path::Path;

use crate::error::{Result, fault};
use crate::npy::{Header, double_type};
use crate::npz::MEMBERS;
use crate::sparse::Sparse;
use lines::Lines;
use source::Source;
pub use vectors::read_vectors;

/// What a file holds, and any doubts about it.
#[derive(Debug)]
pub struct Loaded<T> {
    /// The contents.
    pub value: T,
    /// Each starts with the file's name, if there is a file. The user should see them.
    pub warnings: Vec<String>,
}

impl<T> Loaded<T> {
    fn without_doubt(value: T) -> Self {
        Self { value, warnings: Vec::new() }
    }
}

/// Reads a sparse or dense matrix from a file or a pipe, which may be gzipped.
pub fn read_matrix(path: &Path) -> Result<Loaded<Sparse>> {
    source::read_file(path, &matrix)
}

/// The same for the contents of a file.
pub fn matrix_from_bytes(mut bytes: &[u8]) -> Result<Loaded<Sparse>> {
    source::read_stream(&mut bytes, 0, &matrix)
}

fn matrix(source: Source<'_>) -> Result<Loaded<Sparse>> {
    match source {
        Source::Archive(archive) => scipy::read(archive).map(Loaded::without_doubt),
        Source::Array(array) => array.dense_matrix().map(Loaded::without_doubt),
        Source::Text { input, start } => {
            let mut lines = Lines::new(input, start, lines::LONGEST_LINE);
            if !lines.advance()? {
                return Err(fault("it is empty"));
            }
            market::read(lines)
        }
    }
}

/// Whether a regular file is a matrix of doubles, or a stack of them, that we wrote.
///
/// NumPy spaces the shape in its header otherwise, and SciPy orders the arrays of its archive otherwise.
pub fn is_written_by_us(path: &Path) -> bool {
    let has_doubles = |header: &Header| [true, false].map(double_type).contains(&header.descr.as_str());
    let recognise = |source: Source<'_>| {
        Ok(Loaded::without_doubt(match source {
            Source::Archive(archive) => {
                archive.names == MEMBERS && archive.array("data", |data| Ok(has_doubles(&data.header)))?
            }
            Source::Array(array) => {
                array.header.is_tight && array.header.shape.len() > 1 && has_doubles(&array.header)
            }
            Source::Text { .. } => false,
        }))
    };
    source::read_file(path, &recognise).is_ok_and(|verdict| verdict.value)
}
