//! Users' arrays in, with their warnings shown, and dense arrays out.

use std::io::{self, Write};
use std::path::Path;

use irrproj_arrays::npy;
use irrproj_program::note;

use crate::error::{Error, Result};
use crate::{Array, Complex64, SparseMatrix};

pub(super) fn read_matrix(path: &Path) -> Result<SparseMatrix> {
    let (matrix, warnings) = SparseMatrix::read_with_warnings(path)?;
    warn(&warnings);
    Ok(matrix)
}

/// Reads one or more vectors, with one number for each of `length` things.
pub(super) fn read_vectors(path: &Path, length: usize, things: &str) -> Result<Vec<Vec<Complex64>>> {
    let vectors = irrproj_arrays::read_vectors(path, length, things)?;
    warn(&vectors.warnings);
    Ok(vectors.value)
}

pub(super) fn read_vector(path: &Path, length: usize, things: &str) -> Result<Vec<Complex64>> {
    let mut vectors = read_vectors(path, length, things)?;
    match vectors.len() {
        1 => Ok(vectors.remove(0)),
        count => Err(Error::in_file(path, format!("it holds {count} vectors, where one is needed"))),
    }
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| note(&format!("warning: {warning}")));
}

/// The array must be in row-major order.
pub(super) fn write_array(array: &Array<'_>, output: &mut dyn Write) -> io::Result<()> {
    output.write_all(&npy::header(npy::double_type(array.is_real()), &array.shape))?;
    npy::write_doubles(array.values(), array.is_real(), output)
}
