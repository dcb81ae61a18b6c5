//! Writing `.npz` files.

use std::io::{self, Write};

use irrproj_support::npz::{CompressedRows, Part};

use super::entry::Values;
use super::matrix::SparseMatrix;

/// Bytes to a write: enough to pass by a buffered writer, and few enough to stay in the cache.
const BATCH: usize = 1 << 18;

impl SparseMatrix {
    /// Writes an uncompressed `.npz` file for `scipy.sparse.load_npz`. The bytes depend on the matrix alone.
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
        let (descr, width) = if self.is_real() { ("<f8", 8) } else { ("<c16", 16) };
        CompressedRows::new(self.shape, self.nonzeros(), descr, width)
    }
}

fn complex_bytes(value: crate::Complex64) -> [u8; 16] {
    let mut bytes = [0; 16];
    bytes[..8].copy_from_slice(&value.re.to_le_bytes());
    bytes[8..].copy_from_slice(&value.im.to_le_bytes());
    bytes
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
