//! The sparse matrix and its accessors.

use std::ops::Range;

use super::entry::Values;
use crate::Complex64;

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
pub struct SparseMatrix {
    pub(super) shape: [usize; 2],
    pub(super) row_starts: Vec<u64>,
    pub(super) columns: Vec<u32>,
    pub(super) values: Values,
}

/// The stored entries of a [`SparseMatrix`], row by row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SparseValues<'a> {
    /// Those of a real matrix.
    Real(&'a [f64]),
    /// Those of a complex matrix.
    Complex(&'a [Complex64]),
}

impl SparseMatrix {
    /// The numbers of rows and of columns.
    pub fn shape(&self) -> [usize; 2] {
        self.shape
    }

    /// The number of stored entries.
    pub fn nonzeros(&self) -> usize {
        self.columns.len()
    }

    /// Whether the entries are stored as real numbers.
    pub fn is_real(&self) -> bool {
        matches!(self.values, Values::Real(_))
    }

    /// Where each row starts among the stored entries, and last their number.
    pub fn row_starts(&self) -> &[u64] {
        &self.row_starts
    }

    /// Where a row lies among the stored entries. Panics if there is no such row.
    #[inline]
    pub fn row_range(&self, row: usize) -> Range<usize> {
        self.row_starts[row] as usize..self.row_starts[row + 1] as usize
    }

    /// The column of each stored entry.
    pub fn columns(&self) -> &[u32] {
        &self.columns
    }

    /// The value of each stored entry.
    pub fn values(&self) -> SparseValues<'_> {
        match &self.values {
            Values::Real(values) => SparseValues::Real(values),
            Values::Complex(values) => SparseValues::Complex(values),
        }
    }

    /// The value of one stored entry. Panics if there are not so many.
    #[inline]
    pub fn value(&self, at: usize) -> Complex64 {
        match &self.values {
            Values::Real(values) => values[at].into(),
            Values::Complex(values) => values[at],
        }
    }

    /// The columns and values of a row's stored entries. Panics if there is no such row.
    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = (u32, Complex64)> {
        self.row_range(row).map(|at| (self.columns[at], self.value(at)))
    }

    /// The entry at a place, which is 0 if none is stored. Panics if there is no such row.
    pub fn get(&self, row: usize, column: u32) -> Complex64 {
        let range = self.row_range(row);
        let found = self.columns[range.clone()].binary_search(&column);
        found.map_or(Complex64::ZERO, |offset| self.value(range.start + offset))
    }
}
