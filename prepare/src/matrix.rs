//! Square matrices over a finite field, which act on row vectors from the right.

use crate::error::Error;
use crate::finite_field::{FiniteField, MAX_FIELD_SIZE, as_prime_power};
use crate::limits::MAX_GENERATORS;

const MAX_SIZE: u64 = 10_000;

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

pub(crate) struct Matrix {
    pub(crate) field_size: u32,
    pub(crate) size: usize,
    /// Row by row, numbered as [`FiniteField`] numbers them.
    pub(crate) entries: Vec<u16>,
}

impl Matrix {
    /// A matrix that has no entries yet, or why its shape is not read.
    pub(crate) fn empty(field_size: u64, rows: u64, columns: u64) -> Result<Self, String> {
        if field_size > MAX_FIELD_SIZE.into() {
            return Err(format!("GF({field_size}) is past the limit of {MAX_FIELD_SIZE} elements"));
        }
        if as_prime_power(field_size as u32).is_none() {
            return Err(format!("no field has {field_size} elements"));
        }
        if rows != columns {
            return Err(format!(
                "the matrix has {rows} rows and {columns} columns, but a generator is square"
            ));
        }
        if !(1..=MAX_SIZE).contains(&rows) {
            return Err(format!("the matrix size {rows} is outside the limits 1..{MAX_SIZE}"));
        }
        Ok(Self { field_size: field_size as u32, size: rows as usize, entries: Vec::new() })
    }

    fn from_rows(field_size: u32, size: usize, rows: &[Vec<u32>]) -> Result<Self, String> {
        if rows.len() != size {
            return Err(format!("it has {} rows, but the first has {size}", rows.len()));
        }
        let mut matrix = Self::empty(field_size.into(), size as u64, size as u64)?;
        for (number, row) in (1..).zip(rows) {
            if row.len() != size {
                return Err(format!("row {number} has {} entries, but there are {size} rows", row.len()));
            }
            if let Some(entry) = row.iter().find(|&&entry| entry >= field_size) {
                return Err(format!("row {number}: the entry {entry} is outside 0..{}", field_size - 1));
            }
            matrix.entries.extend(row.iter().map(|&entry| entry as u16));
        }
        Ok(matrix)
    }

    /// The number of entries that it still lacks.
    pub(crate) fn missing(&self) -> usize {
        self.size * self.size - self.entries.len()
    }

    /// Adds a row whose one nonzero entry is a 1.
    pub(crate) fn push_unit_row(&mut self, column: usize) {
        let start = self.entries.len();
        self.entries.resize(start + self.size, 0);
        self.entries[start + column] = 1;
    }

    pub(crate) fn shape(&self) -> String {
        format!("size {} over GF({})", self.size, self.field_size)
    }

    /// The row vector times the matrix.
    pub(crate) fn apply(&self, vector: impl Iterator<Item = u32>, field: &FiniteField) -> Vec<u32> {
        let terms = vector.zip(self.entries.chunks(self.size)).filter(|&(factor, _)| factor != 0);
        if field.is_prime() { self.combine_modulo_prime(terms) } else { self.combine_in(field, terms) }
    }

    /// Σ factor·row. One reduction at the end lets the sums be vectorised.
    fn combine_modulo_prime<'a>(&self, terms: impl Iterator<Item = (u32, &'a [u16])>) -> Vec<u32> {
        let mut sums = vec![0_u64; self.size];
        for (factor, row) in terms {
            for (sum, &entry) in sums.iter_mut().zip(row) {
                *sum += u64::from(factor * u32::from(entry));
            }
        }
        sums.into_iter().map(|sum| (sum % u64::from(self.field_size)) as u32).collect()
    }

    fn combine_in<'a>(&self, field: &FiniteField, terms: impl Iterator<Item = (u32, &'a [u16])>) -> Vec<u32> {
        let mut sums = vec![0; self.size];
        for (factor, row) in terms {
            for (sum, &entry) in sums.iter_mut().zip(row) {
                *sum = field.add(*sum, field.multiply(factor, entry.into()));
            }
        }
        sums
    }
}
