//! MeatAxe's square matrices over a prime field, as text and binary.

use super::document::{Result, at_line};
use super::meataxe::{self, Header};

const MAX_PRIME: u64 = 65_521;
const MAX_SIZE: u64 = 10_000;

/// A matrix that acts on row vectors from the right.
pub(crate) struct Matrix {
    pub(crate) prime: u32,
    pub(crate) size: usize,
    /// Row by row.
    pub(crate) entries: Vec<u32>,
}

impl Matrix {
    fn empty(field: u64, size: u64) -> std::result::Result<Self, String> {
        if !(2..=MAX_PRIME).contains(&field)
            || (2..field.isqrt() + 1).any(|divisor| field.is_multiple_of(divisor))
        {
            return Err(format!(
                "the matrix is over GF({field}); only prime fields up to GF({MAX_PRIME}) are read"
            ));
        }
        if !(1..=MAX_SIZE).contains(&size) {
            return Err(format!("the matrix size {size} is outside the limits 1..{MAX_SIZE}"));
        }
        Ok(Self { prime: field as u32, size: size as usize, entries: Vec::new() })
    }

    fn missing(&self) -> usize {
        self.size * self.size - self.entries.len()
    }

    fn push(&mut self, word: &[u8]) -> std::result::Result<(), String> {
        let word = String::from_utf8_lossy(word);
        match word.parse::<i64>() {
            _ if self.missing() == 0 => return Err("more entries follow than the header says".into()),
            Ok(entry) if entry.unsigned_abs() < self.prime.into() => {
                self.entries.push(entry.rem_euclid(self.prime.into()) as u32)
            }
            _ => return Err(format!("the entry {word:.20} is not in GF({})", self.prime)),
        }
        Ok(())
    }
}

pub(super) fn read_text(text: &[u8]) -> Result<Vec<Matrix>> {
    let (mut matrices, mut digitwise): (Vec<Matrix>, _) = (Vec::new(), false);
    let mut last_line = 0;
    for (number, line) in (1..).zip(meataxe::lines(text)).filter(|(_, line)| !line.is_empty()) {
        last_line = number;
        let expects_header = matrices.last().is_none_or(|matrix| matrix.missing() == 0);
        if expects_header && let Some(Header::Matrix { field, size, packed }) = meataxe::header(line) {
            matrices.push(Matrix::empty(field, size).map_err(|cause| at_line(number, cause))?);
            digitwise = packed;
        } else if let Some(matrix) = matrices.last_mut() {
            let words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
            let mut entries = words.flat_map(|word| word.chunks(if digitwise { 1 } else { word.len() }));
            entries.try_for_each(|entry| matrix.push(entry)).map_err(|cause| at_line(number, cause))?;
        }
    }
    match matrices.last().map(Matrix::missing) {
        Some(0) => Ok(matrices),
        _ => Err(at_line(last_line, "the matrix is cut short")),
    }
}

/// The words field, rows and columns; then rows of bytes, each byte holding as many entries as fit.
/// `None` if the bytes do not start so.
pub(super) fn read_binary(bytes: &[u8]) -> Result<Option<Matrix>> {
    let Some((header, data)) = bytes.split_first_chunk::<12>() else { return Ok(None) };
    let [field, size, columns]: [u32; 3] = bytemuck::pod_read_unaligned(header);
    if !(2..=256).contains(&field) || size != columns || size == 0 {
        return Ok(None);
    }
    let per_byte = 256_u32.ilog(field);
    let row_bytes = size.div_ceil(per_byte) as usize;
    if data.len() != row_bytes * size as usize {
        // UTF-32 text that starts with a character and a repeated one looks the same so far.
        return Ok(None);
    }
    let mut matrix = Matrix::empty(field.into(), size.into())?;
    let entry = |row: &[u8], j: u32| {
        u32::from(row[(j / per_byte) as usize]) / field.pow(per_byte - 1 - j % per_byte) % field
    };
    matrix.entries = data.chunks(row_bytes).flat_map(|row| (0..size).map(move |j| entry(row, j))).collect();
    Ok(Some(matrix))
}

pub(super) fn check_alike(matrices: &[Matrix]) -> std::result::Result<(), String> {
    let shape = |matrix: &Matrix| format!("size {} over GF({})", matrix.size, matrix.prime);
    match matrices.iter().find(|other| (other.size, other.prime) != (matrices[0].size, matrices[0].prime)) {
        Some(other) => Err(format!("a matrix of {} follows one of {}", shape(other), shape(&matrices[0]))),
        None => Ok(()),
    }
}
