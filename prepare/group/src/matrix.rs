//! Square matrices over a finite field, which act on row vectors from the right.

use crate::finite_field::{FiniteField, MAX_FIELD_SIZE, as_prime_power};

const MAX_SIZE: u64 = 10_000;

/// A square matrix over a finite field.
pub struct Matrix {
    /// The number of elements of the field.
    pub field_size: u32,
    /// The number of rows and of columns.
    pub size: usize,
    /// Row by row, numbered as [`FiniteField`] numbers them.
    pub entries: Vec<u16>,
}

impl Matrix {
    /// A matrix that has no entries yet, or why its shape is not read.
    pub fn empty(field_size: u64, rows: u64, columns: u64) -> Result<Self, String> {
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

    /// A matrix with `size` rows, or what is wrong with these.
    pub fn from_rows(field_size: u32, size: usize, rows: &[Vec<u32>]) -> Result<Self, String> {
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
    pub fn missing(&self) -> usize {
        self.size * self.size - self.entries.len()
    }

    /// Adds a row whose one nonzero entry is a 1.
    pub fn push_unit_row(&mut self, column: usize) {
        let start = self.entries.len();
        self.entries.resize(start + self.size, 0);
        self.entries[start + column] = 1;
    }

    /// Its size and its field, in words.
    pub fn shape(&self) -> String {
        format!("size {} over GF({})", self.size, self.field_size)
    }

    /// The row vector times the matrix.
    pub fn apply(&self, vector: impl Iterator<Item = u32>, field: &FiniteField) -> Vec<u32> {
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
