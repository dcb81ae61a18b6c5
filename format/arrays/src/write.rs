//! Writing a sparse matrix.

use std::io::{self, Write};

use crate::Complex64;
use crate::entry::Values;
use crate::npy::{self, complex_bytes, double_type, double_width};
use crate::npz::{CompressedRows, Part};
use crate::sparse::Sparse;

/// Bytes to a write: enough to pass by a buffered writer, and few enough to stay in the cache.
const BATCH: usize = 1 << 18;

impl Sparse {
    /// As `scipy.sparse.load_npz` reads it.
    pub fn write_npz(&self, output: &mut dyn Write) -> io::Result<()> {
        let layout = self.layout();
        layout.write(output, |part, output| match (part, &self.values) {
            (Part::RowStarts, _) => write_all(&self.row_starts, u64::to_le_bytes, output),
            (Part::Columns, _) if layout.column_width() == 4 => {
                write_all(&self.columns, u32::to_le_bytes, output)
            }
            (Part::Columns, _) => write_all(&self.columns, |column| u64::from(column).to_le_bytes(), output),
            (Part::Values, Values::Real(values)) => write_all(values, f64::to_le_bytes, output),
            (Part::Values, Values::Complex(values)) => write_all(values, complex_bytes, output),
        })
    }

    /// The number of bytes that [`write_npz`](Self::write_npz) writes.
    pub fn npz_size(&self) -> u64 {
        self.layout().size()
    }

    fn layout(&self) -> CompressedRows {
        let real = self.is_real();
        CompressedRows::new(self.shape, self.columns.len(), double_type(real), double_width(real))
    }

    /// As a dense array, with all its zeros.
    pub fn write_npy(&self, output: &mut dyn Write) -> io::Result<()> {
        output.write_all(&self.npy_header())?;
        for row in 0..self.shape[0] {
            let mut entries = vec![Complex64::ZERO; self.shape[1]];
            self.row(row).for_each(|(column, value)| entries[column as usize] = value);
            npy::write_doubles(entries, self.is_real(), output)?;
        }
        Ok(())
    }

    /// The number of bytes that [`write_npy`](Self::write_npy) writes, or `u64::MAX` if there are more.
    pub fn npy_size(&self) -> u64 {
        let entries = self.shape[0] as u64 * self.shape[1] as u64;
        let data = entries.saturating_mul(double_width(self.is_real()) as u64);
        data.saturating_add(self.npy_header().len() as u64)
    }

    fn npy_header(&self) -> Vec<u8> {
        npy::header(double_type(self.is_real()), &self.shape)
    }
}

fn write_all<T: Copy, const WIDTH: usize>(
    items: &[T],
    encode: impl Fn(T) -> [u8; WIDTH],
    output: &mut dyn Write,
) -> io::Result<()> {
    let mut encoded = Vec::new();
    for batch in items.chunks(BATCH / WIDTH) {
        encoded.clear();
        encoded.extend(batch.iter().map(|&item| encode(item)));
        output.write_all(encoded.as_flattened())?;
    }
    Ok(())
}
