//! Generators that are matrices over a finite field.

pub(crate) use irrproj_group::matrix::Matrix;

use crate::error::Error;
use crate::limits::MAX_GENERATORS;

/// One or more square matrices of one size over one finite field. They act on row vectors from the right.
///
/// Elements are numbered as in MeatAxe: with z a root of the Conway polynomial of GF(pⁿ), the element
/// Σ aᵢ·zⁱ has the number Σ aᵢ·pⁱ. [`Action::on_vectors`](crate::Action::on_vectors) has an example.
pub struct Matrices(pub(crate) Vec<Matrix>);

impl Matrices {
    /// Takes each matrix as its rows.
    pub fn new(field_size: u32, matrices: &[Vec<Vec<u32>>]) -> Result<Self, Error> {
        if !(1..=MAX_GENERATORS).contains(&matrices.len()) {
            let count = matrices.len();
            return Err(Error::Usage(format!(
                "the number of matrices, {count}, is outside 1..{MAX_GENERATORS}"
            )));
        }
        let mut checked = Vec::new();
        for (number, rows) in (1..).zip(matrices) {
            let matrix = Matrix::from_rows(field_size, matrices[0].len(), rows);
            checked.push(matrix.map_err(|cause| Error::Usage(format!("matrix {number}: {cause}")))?);
        }
        Ok(Self(checked))
    }

    /// The number of elements of the field.
    pub fn field_size(&self) -> u32 {
        self.0[0].field_size
    }

    /// The number of rows and of columns.
    pub fn size(&self) -> usize {
        self.0[0].size
    }

    /// The entries of each matrix, row by row.
    pub fn entries(&self) -> Vec<&[u16]> {
        self.0.iter().map(|matrix| &matrix.entries[..]).collect()
    }
}
