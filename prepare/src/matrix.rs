//! Square matrices over a finite field, which act on row vectors from the right.

use crate::finite_field::{FiniteField, MAX_FIELD_SIZE, as_prime_power};

const MAX_SIZE: u64 = 10_000;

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

    pub(crate) fn apply(&self, vector: impl Iterator<Item = u32>, field: &FiniteField) -> Vec<u32> {
        let terms = vector.zip(self.entries.chunks(self.size)).filter(|&(factor, _)| factor != 0);
        if field.is_prime() {
            // One reduction at the end lets the sums be vectorised.
            let mut sums = vec![0_u64; self.size];
            for (factor, row) in terms {
                sums.iter_mut()
                    .zip(row)
                    .for_each(|(sum, &entry)| *sum += u64::from(factor * u32::from(entry)));
            }
            return sums.into_iter().map(|sum| (sum % u64::from(self.field_size)) as u32).collect();
        }
        let mut sums = vec![0; self.size];
        for (factor, row) in terms {
            sums.iter_mut()
                .zip(row)
                .for_each(|(sum, &entry)| *sum = field.add(*sum, field.multiply(factor, entry.into())));
        }
        sums
    }
}
