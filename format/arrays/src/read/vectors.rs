//! One vector, or many as the columns of a matrix.

use std::path::Path;

use irrproj_support::resources::require_memory;

use super::array::ArrayReader;
use super::lines::{LONGEST_LINE, Lines};
use super::source::{self, Source};
use super::{Loaded, market, scipy, vector_text};
use crate::Complex64;
use crate::error::{Result, fault};
use crate::sparse::Sparse;

/// No number needs more bytes than this.
const BYTES_PER_NUMBER: usize = 128;

type Vectors = Vec<Vec<Complex64>>;

/// Reads at least one vector of finite numbers, with one for each of `length` things, such as "points".
///
/// The file is any that [`read_matrix`](crate::read_matrix) takes, a `.npy` array of one dimension, or text. Many
/// vectors are the columns of a matrix, or of a text with one line to a row. One vector may also be a row, or any
/// text with `length` numbers.
pub fn read_vectors(path: &Path, length: usize, things: &str) -> Result<Loaded<Vectors>> {
    let wanted = Wanted { length, things };
    source::read_file(path, &|source| {
        let loaded = wanted.in_source(source)?;
        require_finite(&loaded.value)?;
        Ok(loaded)
    })
}

struct Wanted<'a> {
    length: usize,
    things: &'a str,
}

impl Wanted<'_> {
    fn in_source(&self, source: Source<'_>) -> Result<Loaded<Vectors>> {
        let vectors = match source {
            Source::Array(array) => self.in_array(array)?,
            Source::Archive(archive) => match &archive.names[..] {
                [only] => archive.array(only, |array| self.in_array(array))?,
                _ => self.in_sparse(&scipy::read(archive)?)?,
            },
            Source::Text { input, start } => {
                let mut lines = Lines::new(input, start, LONGEST_LINE + BYTES_PER_NUMBER * self.length);
                if !lines.advance()? {
                    return Err(fault("it is empty"));
                }
                if market::is_banner(lines.text()) {
                    let Loaded { value, warnings } = market::read(lines)?;
                    return Ok(Loaded { value: self.in_sparse(&value)?, warnings });
                }
                let table = vector_text::read(lines, self.length)?;
                let count = self.count([table.numbers.len() / table.width, table.width])?;
                columns(&table.numbers, count)
            }
        };
        Ok(Loaded::without_doubt(vectors))
    }

    fn in_array(&self, array: ArrayReader<'_>) -> Result<Vectors> {
        let count = match array.header.shape[..] {
            [length] => self.count([length, 1])?,
            [height, width] => self.count([height, width])?,
            _ => {
                let shape = array.header.shape_text();
                return Err(fault(format!("the .npy shape {shape} is not that of a vector or a matrix")));
            }
        };
        let column_major = array.header.column_major;
        let numbers = array.numbers()?;
        if column_major {
            return Ok(numbers.chunks(self.length).map(<[_]>::to_vec).collect());
        }
        Ok(columns(&numbers, count))
    }

    fn in_sparse(&self, matrix: &Sparse) -> Result<Vectors> {
        let mut vectors = vec![vec![Complex64::ZERO; self.length]; self.count(matrix.shape)?];
        let is_one_row = matrix.shape[0] != self.length;
        for row in 0..matrix.shape[0] {
            for (column, value) in matrix.row(row) {
                if is_one_row {
                    vectors[0][column as usize] = value;
                } else {
                    vectors[column as usize][row] = value;
                }
            }
        }
        Ok(vectors)
    }

    /// The number of vectors in a matrix of this shape, if they have the right length and fit in memory.
    fn count(&self, shape: [usize; 2]) -> Result<usize> {
        let Self { length, things } = *self;
        let count = match shape {
            [height, width] if height == length && height > 0 && width > 0 => width,
            [1, width] if width == length && width > 0 => 1,
            [found, 1] | [1, found] => {
                let need = format!("but needs one for each of the {length} {things}");
                return Err(fault(format!("it has {found} numbers, {need}")));
            }
            [height, width] => {
                let need = format!("but vectors are columns, with a row for each of the {length} {things}");
                return Err(fault(format!("it holds a {height} × {width} matrix, {need}")));
            }
        };
        // As read, and as columns.
        let bytes = count.saturating_mul(2 * length * size_of::<Complex64>());
        require_memory(bytes as u64, || format!("reading {count} vectors"))?;
        Ok(count)
    }
}

/// The columns of a matrix that is listed by rows.
fn columns(numbers: &[Complex64], width: usize) -> Vectors {
    (0..width).map(|column| numbers[column..].iter().step_by(width).copied().collect()).collect()
}

fn require_finite(vectors: &Vectors) -> Result<()> {
    for (column, vector) in (1..).zip(vectors) {
        if let Some(at) = vector.iter().position(|number| !number.is_finite()) {
            let place = if vectors.len() > 1 { format!(" of column {column}") } else { String::new() };
            return Err(fault(format!("number {}{place} is not finite", at + 1)));
        }
    }
    Ok(())
}
