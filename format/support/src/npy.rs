//! NumPy's `.npy` files.
//!
//! The `.npy` crates own the whole file and parse the header as recursive Python. Mapped outputs need
//! the header alone, and inputs need a reader that no header can overflow.

/// The first bytes of every `.npy` file.
pub const MAGIC: &[u8] = b"\x93NUMPY";

/// The header of a row-major array whose elements have the NumPy type `descr`, such as `<f8`.
pub fn header(descr: &str, shape: &[usize]) -> Vec<u8> {
    header_in_order(descr, shape, "False")
}

/// The header of an array that is written column by column.
pub fn column_major_header(descr: &str, shape: &[usize]) -> Vec<u8> {
    header_in_order(descr, shape, "True")
}

fn header_in_order(descr: &str, shape: &[usize], fortran_order: &str) -> Vec<u8> {
    let shape: String = shape.iter().map(|extent| format!("{extent},")).collect();
    let text = format!("{{'descr': '{descr}', 'fortran_order': {fortran_order}, 'shape': ({shape}), }}");
    let width = (text.len() + 11).next_multiple_of(64) - 11;
    [MAGIC, &[1, 0], &(width as u16 + 1).to_le_bytes(), format!("{text:width$}\n").as_bytes()].concat()
}

/// A numeric array of one or two dimensions, read in place. A vector is one row.
pub struct Array<'a> {
    /// The number of rows.
    pub rows: usize,
    /// The number of columns.
    pub columns: usize,
    column_major: bool,
    big_endian: bool,
    kind: u8,
    width: usize,
    data: &'a [u8],
}

impl<'a> Array<'a> {
    /// Reads the header and checks that the data fit it.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, String> {
        let (text, data) = split_header(bytes).ok_or("the .npy header is cut short or unreadable")?;
        let field = |key: &str, open: char, close: char| {
            let value = text.split_once(key)?.1.split_once(open)?.1.split_once(close)?.0;
            Some(value.trim())
        };
        let descr = field("'descr'", '\'', '\'').unwrap_or_default();
        let (order, kind, width) = match (descr.as_bytes(), descr.get(2..).and_then(|w| w.parse().ok())) {
            ([order, kind @ (b'i' | b'u'), ..], Some(width @ (1 | 2 | 4 | 8)))
            | ([order, kind @ b'b', ..], Some(width @ 1))
            | ([order, kind @ b'f', ..], Some(width @ (4 | 8)))
            | ([order, kind @ b'c', ..], Some(width @ (8 | 16))) => (*order, *kind, width),
            _ => {
                return Err(format!(
                    "the .npy element type {descr:?} is no boolean, integer, real or complex type of up to double precision"
                ));
            }
        };
        let shape = field("'shape'", '(', ')').unwrap_or_default();
        let extents: Result<Vec<usize>, _> = shape.split_terminator(',').map(|n| n.trim().parse()).collect();
        let (rows, columns) = match extents.as_deref() {
            Ok(&[length]) if length > 0 => (1, length),
            Ok(&[rows, columns]) if rows > 0 && columns > 0 => (rows, columns),
            _ => return Err(format!("the .npy shape ({shape}) is not that of a vector or a matrix")),
        };
        if rows.checked_mul(columns).and_then(|count| count.checked_mul(width)) != Some(data.len()) {
            return Err(format!("the .npy shape ({shape}) does not fit the {} bytes of data", data.len()));
        }
        let column_major = field("'fortran_order'", ':', ',') == Some("True");
        Ok(Self { rows, columns, column_major, big_endian: order == b'>', kind, width, data })
    }

    /// The real and imaginary parts of one entry.
    pub fn get(&self, row: usize, column: usize) -> [f64; 2] {
        let index = if self.column_major { column * self.rows + row } else { row * self.columns + column };
        let bytes = &self.data[index * self.width..][..self.width];
        let bits = |bytes: &[u8]| {
            let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
            if self.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) }
        };
        let float = |bytes: &[u8]| match bytes.len() {
            4 => f32::from_bits(bits(bytes) as u32).into(),
            _ => f64::from_bits(bits(bytes)),
        };
        let spare = 64 - 8 * self.width.min(8);
        match self.kind {
            b'b' => [f64::from(bytes[0] != 0), 0.0],
            b'u' => [bits(bytes) as f64, 0.0],
            b'i' => [((bits(bytes) << spare) as i64 >> spare) as f64, 0.0],
            b'f' => [float(bytes), 0.0],
            _ => [float(&bytes[..self.width / 2]), float(&bytes[self.width / 2..])],
        }
    }
}

fn split_header(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (version, rest) = bytes.strip_prefix(MAGIC)?.split_at_checked(2)?;
    let (length, rest) = rest.split_at_checked(if version[0] == 1 { 2 } else { 4 })?;
    let (text, data) =
        rest.split_at_checked(length.iter().rfold(0, |sum, &byte| sum << 8 | usize::from(byte)))?;
    Some((std::str::from_utf8(text).ok()?, data))
}
