//! NumPy's `.npy` files.
//!
//! The `.npy` crates own the whole file and parse the header as recursive Python. Mapped outputs need
//! the header alone, and inputs need a reader that no header can overflow.

/// The first bytes of every `.npy` file.
pub const MAGIC: &[u8] = b"\x93NUMPY";
const VERSION_1: [u8; 2] = [1, 0];
/// The data start at a multiple of this.
const ALIGNMENT: usize = 64;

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
    // The magic number, the version and the length come first, and a line break ends the padded text.
    let prefix = MAGIC.len() + 4;
    let length = (prefix + text.len() + 1).next_multiple_of(ALIGNMENT) - prefix;
    let padded = format!("{text:width$}\n", width = length - 1);
    [MAGIC, &VERSION_1, &(length as u16).to_le_bytes(), padded.as_bytes()].concat()
}

/// A numeric array of one or two dimensions, read in place. A vector is one row.
pub struct Array<'a> {
    /// The number of rows.
    pub rows: usize,
    /// The number of columns.
    pub columns: usize,
    column_major: bool,
    element: ElementType,
    data: &'a [u8],
}

impl<'a> Array<'a> {
    /// Reads the header and checks that the data fit it.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, String> {
        let (text, data) = split_header(bytes).ok_or("the .npy header is cut short or unreadable")?;
        let element = ElementType::parse(field(text, "'descr'", '\'', '\'').unwrap_or_default())?;
        let shape = field(text, "'shape'", '(', ')').unwrap_or_default();
        let extents: Result<Vec<usize>, _> = shape.split_terminator(',').map(|n| n.trim().parse()).collect();
        let (rows, columns) = match extents.as_deref() {
            Ok(&[length]) if length > 0 => (1, length),
            Ok(&[rows, columns]) if rows > 0 && columns > 0 => (rows, columns),
            _ => return Err(format!("the .npy shape ({shape}) is not that of a vector or a matrix")),
        };
        if rows.checked_mul(columns).and_then(|count| count.checked_mul(element.width)) != Some(data.len()) {
            return Err(format!("the .npy shape ({shape}) does not fit the {} bytes of data", data.len()));
        }
        let column_major = field(text, "'fortran_order'", ':', ',') == Some("True");
        Ok(Self { rows, columns, column_major, element, data })
    }

    /// The real and imaginary parts of one entry.
    pub fn get(&self, row: usize, column: usize) -> [f64; 2] {
        let index = if self.column_major { column * self.rows + row } else { row * self.columns + column };
        self.element.decode(&self.data[index * self.element.width..][..self.element.width])
    }
}

struct ElementType {
    kind: Kind,
    /// In bytes.
    width: usize,
    big_endian: bool,
}

enum Kind {
    Boolean,
    Unsigned,
    Signed,
    Real,
    Complex,
}

impl ElementType {
    /// `descr` is the byte order, a letter and the width, such as `<f8`.
    fn parse(descr: &str) -> Result<Self, String> {
        let width: usize = descr.get(2..).and_then(|digits| digits.parse().ok()).unwrap_or(0);
        let kind = match (descr.get(1..2), width) {
            (Some("b"), 1) => Kind::Boolean,
            (Some("u"), 1 | 2 | 4 | 8) => Kind::Unsigned,
            (Some("i"), 1 | 2 | 4 | 8) => Kind::Signed,
            (Some("f"), 4 | 8) => Kind::Real,
            (Some("c"), 8 | 16) => Kind::Complex,
            _ => {
                return Err(format!(
                    "the .npy element type {descr:?} is no boolean, integer, real or complex type of up to double precision"
                ));
            }
        };
        Ok(Self { kind, width, big_endian: descr.starts_with('>') })
    }

    fn decode(&self, bytes: &[u8]) -> [f64; 2] {
        match self.kind {
            Kind::Boolean => [f64::from(bytes[0] != 0), 0.0],
            Kind::Unsigned => [self.unsigned(bytes) as f64, 0.0],
            Kind::Signed => [self.signed(bytes) as f64, 0.0],
            Kind::Real => [self.float(bytes), 0.0],
            Kind::Complex => {
                let (real, imaginary) = bytes.split_at(self.width / 2);
                [self.float(real), self.float(imaginary)]
            }
        }
    }

    fn unsigned(&self, bytes: &[u8]) -> u64 {
        if self.big_endian { bytes.iter().fold(0, append_byte) } else { bytes.iter().rfold(0, append_byte) }
    }

    /// The shift back extends the sign.
    fn signed(&self, bytes: &[u8]) -> i64 {
        let unused_bits = 64 - 8 * bytes.len();
        (self.unsigned(bytes) << unused_bits) as i64 >> unused_bits
    }

    fn float(&self, bytes: &[u8]) -> f64 {
        match bytes.len() {
            4 => f32::from_bits(self.unsigned(bytes) as u32).into(),
            _ => f64::from_bits(self.unsigned(bytes)),
        }
    }
}

fn append_byte(number: u64, &byte: &u8) -> u64 {
    number << 8 | u64::from(byte)
}

/// What stands between the next `open` and `close` after `key` in a header.
fn field<'a>(header: &'a str, key: &str, open: char, close: char) -> Option<&'a str> {
    let (_, after_key) = header.split_once(key)?;
    let (_, after_open) = after_key.split_once(open)?;
    let (value, _) = after_open.split_once(close)?;
    Some(value.trim())
}

fn split_header(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (version, rest) = bytes.strip_prefix(MAGIC)?.split_at_checked(2)?;
    let (length, rest) = rest.split_at_checked(if version[0] == 1 { 2 } else { 4 })?;
    let (text, data) = rest.split_at_checked(length.iter().rfold(0, append_byte) as usize)?;
    Some((std::str::from_utf8(text).ok()?, data))
}
