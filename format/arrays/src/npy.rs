//! NumPy's `.npy` files.
//!
//! The `.npy` crates own the whole file and parse the header as recursive Python. Mapped outputs need
//! the header alone, and inputs need a reader that no header can overflow.

use std::io::{self, Read, Write};

use crate::Complex64;

/// The first bytes of every `.npy` file.
pub const MAGIC: &[u8] = b"\x93NUMPY";
const VERSION_1: [u8; 2] = [1, 0];
/// The data start at a multiple of this.
const ALIGNMENT: usize = 64;
/// Only records of many fields have longer headers.
const LONGEST_HEADER: usize = 1 << 16;

/// The header of a row-major array whose elements have the NumPy type `descr`, such as `<f8`.
pub fn header(descr: &str, shape: &[usize]) -> Vec<u8> {
    header_in_order(descr, shape, "False")
}

/// The header of an array that is written column by column.
pub fn column_major_header(descr: &str, shape: &[usize]) -> Vec<u8> {
    header_in_order(descr, shape, "True")
}

fn header_in_order(descr: &str, shape: &[usize], fortran_order: &str) -> Vec<u8> {
    let shape = tight_shape(shape);
    let text = format!("{{'descr': '{descr}', 'fortran_order': {fortran_order}, 'shape': ({shape}), }}");
    // The magic number, the version and the length come first, and a line break ends the padded text.
    let prefix = MAGIC.len() + 4;
    let length = (prefix + text.len() + 1).next_multiple_of(ALIGNMENT) - prefix;
    let padded = format!("{text:width$}\n", width = length - 1);
    [MAGIC, &VERSION_1, &(length as u16).to_le_bytes(), padded.as_bytes()].concat()
}

/// Each extent with a comma, and no spaces.
fn tight_shape(shape: &[usize]) -> String {
    shape.iter().map(|extent| format!("{extent},")).collect()
}

/// NumPy's name of real or of complex doubles.
pub fn double_type(real: bool) -> &'static str {
    if real { "<f8" } else { "<c16" }
}

/// The bytes of one of them.
pub fn double_width(real: bool) -> usize {
    if real { 8 } else { 16 }
}

/// Writes the data of an array of [`double_type`].
pub fn write_doubles(
    entries: impl IntoIterator<Item = Complex64>,
    real: bool,
    output: &mut dyn Write,
) -> io::Result<()> {
    entries.into_iter().try_for_each(|entry| output.write_all(&complex_bytes(entry)[..double_width(real)]))
}

#[inline]
pub(crate) fn complex_bytes(value: Complex64) -> [u8; 16] {
    let mut bytes = [0; 16];
    bytes[..8].copy_from_slice(&value.re.to_le_bytes());
    bytes[8..].copy_from_slice(&value.im.to_le_bytes());
    bytes
}

/// What stands before the data.
pub struct Header {
    /// NumPy's name of the element type.
    pub descr: String,
    /// The extents. A scalar has none.
    pub shape: Vec<usize>,
    /// Whether the first index changes fastest.
    pub column_major: bool,
    /// The offset of the data.
    pub length: usize,
    /// Whether the shape is written as we write it.
    pub(crate) is_tight: bool,
}

impl Header {
    /// Reads up to the first byte of the data.
    pub fn read(input: &mut impl Read) -> Result<Self, String> {
        let (text, length) = header_text(input).ok_or("the .npy header is cut short or unreadable")?;
        let descr = field(&text, "'descr'", '\'', '\'').unwrap_or_default().to_owned();
        let written = field(&text, "'shape'", '(', ')').ok_or("the .npy header states no shape")?;
        // Python 2 marked long integers.
        let extents = written.split_terminator(',').map(|extent| extent.trim().trim_end_matches('L').parse());
        let shape: Vec<usize> = extents
            .collect::<Result<_, _>>()
            .map_err(|_| format!("the .npy shape ({}) is no list of sizes", written.escape_debug()))?;
        let column_major = match field(&text, "'fortran_order'", ':', '}') {
            Some(rest) if rest.starts_with("True") => true,
            Some(rest) if rest.starts_with("False") => false,
            _ => return Err("the .npy header states no order of the entries".into()),
        };
        Ok(Self { is_tight: written == tight_shape(&shape), descr, shape, column_major, length })
    }

    /// The shape as Python writes it, such as `(3, 4)`.
    pub fn shape_text(&self) -> String {
        let extents: Vec<String> = self.shape.iter().map(usize::to_string).collect();
        format!("({})", extents.join(", "))
    }

    /// The number of elements, if they take exactly `bytes` bytes at `width` each.
    pub fn count(&self, width: usize, bytes: u64) -> Result<usize, String> {
        match self.shape.iter().try_fold(width, |size, &extent| size.checked_mul(extent)) {
            Some(size) if size as u64 == bytes => Ok(size / width),
            _ => Err(format!("the .npy shape {} does not fit the {bytes} bytes of data", self.shape_text())),
        }
    }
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
    pub fn parse(mut data: &'a [u8]) -> Result<Self, String> {
        let header = Header::read(&mut data)?;
        let element = ElementType::parse(&header.descr)?;
        let (rows, columns) = match header.shape[..] {
            [length] if length > 0 => (1, length),
            [rows, columns] if rows > 0 && columns > 0 => (rows, columns),
            _ => {
                return Err(format!(
                    "the .npy shape {} is not that of a vector or a matrix",
                    header.shape_text()
                ));
            }
        };
        header.count(element.width, data.len() as u64)?;
        Ok(Self { rows, columns, column_major: header.column_major, element, data })
    }

    /// The real and imaginary parts of one entry.
    pub fn get(&self, row: usize, column: usize) -> [f64; 2] {
        let index = if self.column_major { column * self.rows + row } else { row * self.columns + column };
        self.element.decode(&self.data[index * self.element.width..][..self.element.width])
    }
}

/// A numeric type of NumPy.
#[derive(Clone, Copy)]
pub struct ElementType {
    /// Which numbers it holds.
    pub kind: Kind,
    /// In bytes.
    pub width: usize,
    big_endian: bool,
}

/// NumPy's kinds `b`, `u`, `i`, `f` and `c`.
#[derive(Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Kind {
    Boolean,
    Unsigned,
    Signed,
    Real,
    Complex,
}

impl ElementType {
    /// `descr` is the byte order, a letter and the width, such as `<f8`.
    pub fn parse(descr: &str) -> Result<Self, String> {
        let width: usize = descr.get(2..).and_then(|digits| digits.parse().ok()).unwrap_or(0);
        let kind = match (descr.get(1..2), width) {
            (Some("b"), 1) => Kind::Boolean,
            (Some("u"), 1 | 2 | 4 | 8) => Kind::Unsigned,
            (Some("i"), 1 | 2 | 4 | 8) => Kind::Signed,
            (Some("f"), 2 | 4 | 8) => Kind::Real,
            (Some("c"), 8 | 16) => Kind::Complex,
            // A file does not say which long double it holds. NumPy takes the machine's, and so do we.
            (Some("f"), 16) if cfg!(target_arch = "x86_64") => Kind::Real,
            (Some("c"), 32) if cfg!(target_arch = "x86_64") => Kind::Complex,
            _ => {
                return Err(format!(
                    "the .npy element type {descr:?} is no boolean, integer, real or complex type that can be read"
                ));
            }
        };
        Ok(Self { kind, width, big_endian: descr.starts_with('>') })
    }

    /// Appends what `convert` makes of the real and imaginary parts of each element.
    pub fn append_numbers<T>(&self, bytes: &[u8], output: &mut Vec<T>, convert: impl Fn([f64; 2]) -> T) {
        let doubles = bytes.as_chunks().0;
        match (self.kind, self.width, self.big_endian) {
            (Kind::Real, 8, false) => {
                output.extend(doubles.iter().map(|&real| convert([f64::from_le_bytes(real), 0.0])));
            }
            (Kind::Complex, 16, false) => {
                output
                    .extend(doubles.as_chunks().0.iter().map(|parts| convert(parts.map(f64::from_le_bytes))));
            }
            _ => output.extend(bytes.chunks_exact(self.width).map(|element| convert(self.decode(element)))),
        }
    }

    /// The same for an integer type. Values past `i64::MAX` become that.
    pub fn append_integers<T>(&self, bytes: &[u8], output: &mut Vec<T>, convert: impl Fn(i64) -> T) {
        let elements = bytes.chunks_exact(self.width);
        match (self.kind, self.width, self.big_endian) {
            (Kind::Signed, 4, false) => {
                output
                    .extend(bytes.as_chunks().0.iter().map(|&word| convert(i32::from_le_bytes(word).into())));
            }
            (Kind::Signed, 8, false) => {
                output.extend(bytes.as_chunks().0.iter().map(|&word| convert(i64::from_le_bytes(word))));
            }
            (Kind::Signed, ..) => output.extend(elements.map(|element| convert(self.signed(element)))),
            _ => output
                .extend(elements.map(|element| convert(self.unsigned(element).min(i64::MAX as u64) as i64))),
        }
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
            2 => from_half(self.unsigned(bytes) as u16),
            4 => f32::from_bits(self.unsigned(bytes) as u32).into(),
            8 => f64::from_bits(self.unsigned(bytes)),
            _ => {
                let (first, second) = bytes.split_at(8);
                let (low, high) = if self.big_endian { (second, first) } else { (first, second) };
                from_extended(self.unsigned(high) as u16, self.unsigned(low))
            }
        }
    }
}

/// A sign, 5 bits of exponent and 10 of fraction.
fn from_half(bits: u16) -> f64 {
    let exponent = i32::from(bits >> 10 & 0x1f);
    let fraction = f64::from(bits & 0x3ff);
    let magnitude = match exponent {
        0 => fraction * 2_f64.powi(-24),
        0x1f => f64::NAN,
        _ => (1024.0 + fraction) * 2_f64.powi(exponent - 25),
    };
    if bits >> 15 == 1 { -magnitude } else { magnitude }
}

/// The 80 bits of the x87, whose significand includes its leading 1. Other patterns are no number.
fn from_extended(sign_and_exponent: u16, significand: u64) -> f64 {
    let exponent = i32::from(sign_and_exponent & 0x7fff);
    let magnitude = match (exponent, significand >> 63) {
        (0, _) if significand == 0 => 0.0,
        (_, 0) => f64::NAN,
        _ => significand as f64 * 2_f64.powi(-63) * f64::from(exponent - 16383).exp2(),
    };
    if sign_and_exponent >> 15 == 1 { -magnitude } else { magnitude }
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

/// The text of the header, and the number of bytes up to its end.
fn header_text(input: &mut impl Read) -> Option<(String, usize)> {
    let mut next = |count: usize| {
        let mut bytes = vec![0; count];
        input.read_exact(&mut bytes).ok().map(|()| bytes)
    };
    let start = next(MAGIC.len() + 2)?;
    let width = if start.strip_prefix(MAGIC)?[0] == 1 { 2 } else { 4 };
    let length = next(width)?.iter().rfold(0, append_byte) as usize;
    if length > LONGEST_HEADER {
        return None;
    }
    Some((String::from_utf8(next(length)?).ok()?, start.len() + width + length))
}
