//! Users' vectors in, and `.npy` arrays out.

use std::io::{self, Read, Write};
use std::path::Path;

use irrproj_support::npy;

use super::vector_text;
use crate::error::{Error, Result};
use crate::{Array, Complex64, SparseMatrix};

/// No number needs more bytes than this, so a longer file is not read to its end.
const BYTES_PER_ENTRY: u64 = 128;
const BYTES_OF_HEADERS: u64 = 1 << 20;
/// How binary files start that may hold a vector, but are not read.
const CONTAINERS: [&[u8]; 5] = [b"PK\x03\x04", b"\x1f\x8b", b"MATLAB ", b"\x89HDF", b"HDF5-based"];

/// Reads `length` numbers, one for each `what`, from a `.npy` file or from text.
pub(super) fn read_vector(path: &Path, length: usize, what: &str) -> Result<Vec<Complex64>> {
    let (limit, mut bytes) = (BYTES_PER_ENTRY * length as u64 + BYTES_OF_HEADERS, Vec::new());
    let read = std::fs::File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes));
    let entries = match read.map_err(|cause| irrproj_format::Error::Read { path: path.into(), cause })? {
        size if size as u64 == limit => Err(format!("it is too long for {length} numbers")),
        _ if bytes.starts_with(npy::MAGIC) => from_npy(&bytes),
        _ if CONTAINERS.iter().any(|magic| bytes.starts_with(magic)) => {
            Err("it is an archive or a MAT, HDF5 or JLD2 file; save the vector as .npy or as text".into())
        }
        _ => vector_text::read(&bytes, length),
    };
    let entries = entries.map_err(|cause| Error::in_file(path, cause))?;
    if entries.len() != length {
        return Err(Error::in_file(
            path,
            format!("it has {} numbers, but needs one for each of the {length} {what}", entries.len()),
        ));
    }
    match entries.iter().position(|entry| !entry.is_finite()) {
        Some(position) => Err(Error::in_file(path, format!("number {} is not finite", position + 1))),
        None => Ok(entries),
    }
}

fn from_npy(bytes: &[u8]) -> std::result::Result<Vec<Complex64>, String> {
    let array = npy::Array::parse(bytes)?;
    if array.rows.min(array.columns) > 1 {
        return Err(format!("it holds a {} × {} matrix, and no vector", array.rows, array.columns));
    }
    let entries = (0..array.rows * array.columns).map(|at| array.get(at / array.columns, at % array.columns));
    Ok(entries.map(|[real, imaginary]| Complex64::new(real, imaginary)).collect())
}

pub(super) fn element_type(real: bool) -> &'static str {
    if real { "<f8" } else { "<c16" }
}

pub(super) fn write_entries(
    entries: impl IntoIterator<Item = Complex64>,
    real: bool,
    output: &mut dyn Write,
) -> io::Result<()> {
    entries.into_iter().try_for_each(|entry| {
        let bytes = [entry.re.to_le_bytes(), entry.im.to_le_bytes()];
        output.write_all(&bytes.as_flattened()[..if real { 8 } else { 16 }])
    })
}

/// The array must be in row-major order.
pub(super) fn write_array(array: &Array<'_>, output: &mut dyn Write) -> io::Result<()> {
    output.write_all(&npy::header(element_type(array.is_real()), &array.shape))?;
    write_entries(array.values(), array.is_real(), output)
}

pub(super) fn dense_size(matrix: &SparseMatrix) -> u64 {
    let ([rows, columns], real) = (matrix.shape(), matrix.is_real());
    let entries = (rows as u64).saturating_mul(columns as u64);
    entries
        .saturating_mul(if real { 8 } else { 16 })
        .saturating_add(npy::header(element_type(real), &[rows, columns]).len() as u64)
}

/// With all its zeros.
pub(super) fn write_dense(matrix: &SparseMatrix, output: &mut dyn Write) -> io::Result<()> {
    let [rows, columns] = matrix.shape();
    output.write_all(&npy::header(element_type(matrix.is_real()), &[rows, columns]))?;
    for row in 0..rows {
        let mut entries = vec![Complex64::ZERO; columns];
        matrix.row(row).for_each(|(column, value)| entries[column as usize] = value);
        write_entries(entries, matrix.is_real(), output)?;
    }
    Ok(())
}
