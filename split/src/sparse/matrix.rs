//! The public front of [`Sparse`], with this crate's errors.

use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use irrproj_arrays::{Rows, Sparse, Values};

use crate::Complex64;
use crate::error::Result;

/// A matrix of finite doubles in compressed rows. The columns of each row ascend and are distinct.
///
/// Rows and columns count from 0, and there are fewer than 2³² of each. A stored entry may be zero.
///
/// ```
/// use irrproj_split::{Monitor, SparseMatrix};
///
/// // The adjacency matrix of a path is invariant under its reflection, but not under a rotation.
/// let path = SparseMatrix::from_real_rows([3, 3], vec![0, 1, 3, 4], vec![1, 2, 0, 1], vec![1.0; 4])?;
/// assert_eq!(path.columns(), [1, 0, 2, 1]);
/// assert_eq!(path.check_invariant(&[&[2, 1, 0]], &Monitor::default())?, 0.0);
/// assert!(path.check_invariant(&[&[1, 2, 0]], &Monitor::default()).is_err());
/// # Ok::<(), irrproj_split::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct SparseMatrix(pub(crate) Sparse);

/// The stored entries of a [`SparseMatrix`], row by row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SparseValues<'a> {
    /// Those of a real matrix.
    Real(&'a [f64]),
    /// Those of a complex matrix.
    Complex(&'a [Complex64]),
}

impl SparseMatrix {
    /// A real matrix from compressed rows. Row i has the entries `row_starts[i]..row_starts[i + 1]`, in any
    /// order, and those of one column are summed. The vectors are kept, not copied.
    ///
    /// Fails if the lengths disagree, a column is out of range or a value is not finite.
    pub fn from_real_rows(
        shape: [usize; 2],
        row_starts: Vec<u64>,
        columns: Vec<u32>,
        values: Vec<f64>,
    ) -> Result<Self> {
        Ok(Self(Rows { shape, row_starts, columns, values }.finish()?))
    }

    /// The same for a complex matrix.
    pub fn from_complex_rows(
        shape: [usize; 2],
        row_starts: Vec<u64>,
        columns: Vec<u32>,
        values: Vec<Complex64>,
    ) -> Result<Self> {
        Ok(Self(Rows { shape, row_starts, columns, values }.finish()?))
    }

    /// A matrix from rows, columns and values in any order. Values at one place are summed. The matrix is real
    /// if all values are.
    pub fn from_triplets(
        shape: [usize; 2],
        triplets: impl IntoIterator<Item = (u32, u32, Complex64)>,
    ) -> Result<Self> {
        Ok(Self(Sparse::from_triplets(shape, triplets)?))
    }

    /// Reads a matrix from a file or a pipe, which may be gzipped.
    ///
    /// | kind | forms |
    /// | --- | --- |
    /// | `.npz` of `scipy.sparse.save_npz` | csr, csc, coo, dia and bsr, compressed or not |
    /// | `.npy`, or `.npz` of one array | dense, in either order |
    /// | Matrix Market | coordinate or array; real, integer, complex or pattern; with any symmetry |
    ///
    /// Numbers are rounded to double precision, and entries at one place are summed.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::read_with_warnings(path)?.0)
    }

    /// The same, with what the user should be told: a Matrix Market file with no final line end may have been cut.
    pub fn read_with_warnings(path: impl AsRef<Path>) -> Result<(Self, Vec<String>)> {
        let loaded = irrproj_arrays::read_matrix(path.as_ref())?;
        Ok((Self(loaded.value), loaded.warnings))
    }

    /// As [`read`](Self::read), for the contents of a file. A fault in them is an [`Error::Usage`](crate::Error::Usage).
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Ok(Self(irrproj_arrays::matrix_from_bytes(bytes)?.value))
    }

    /// Writes an uncompressed `.npz` file for `scipy.sparse.load_npz`. The bytes depend on the matrix alone.
    pub fn write_npz(&self, output: &mut dyn Write) -> io::Result<()> {
        self.0.write_npz(output)
    }

    /// The number of bytes that [`write_npz`](Self::write_npz) writes.
    pub fn npz_size(&self) -> u64 {
        self.0.npz_size()
    }

    /// The numbers of rows and of columns.
    pub fn shape(&self) -> [usize; 2] {
        self.0.shape
    }

    /// The number of stored entries.
    pub fn nonzeros(&self) -> usize {
        self.0.columns.len()
    }

    /// Whether the entries are stored as real numbers.
    pub fn is_real(&self) -> bool {
        self.0.is_real()
    }

    /// Where each row starts among the stored entries, and last their number.
    pub fn row_starts(&self) -> &[u64] {
        &self.0.row_starts
    }

    /// Where a row lies among the stored entries. Panics if there is no such row.
    #[inline]
    pub fn row_range(&self, row: usize) -> Range<usize> {
        self.0.row_range(row)
    }

    /// The column of each stored entry.
    pub fn columns(&self) -> &[u32] {
        &self.0.columns
    }

    /// The value of each stored entry.
    pub fn values(&self) -> SparseValues<'_> {
        match &self.0.values {
            Values::Real(values) => SparseValues::Real(values),
            Values::Complex(values) => SparseValues::Complex(values),
        }
    }

    /// The value of one stored entry. Panics if there are not so many.
    #[inline]
    pub fn value(&self, at: usize) -> Complex64 {
        self.0.value(at)
    }

    /// The columns and values of a row's stored entries. Panics if there is no such row.
    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = (u32, Complex64)> {
        self.0.row(row)
    }

    /// The entry at a place, which is 0 if none is stored. Panics if there is no such row.
    pub fn get(&self, row: usize, column: u32) -> Complex64 {
        self.0.get(row, column)
    }
}
