//! Matrices as text.

use irrproj_group::finite_field::as_prime_power;
use irrproj_group::matrix::Matrix;
use irrproj_support::resources::require_memory;

use super::header::{Header, Mode};
use crate::document::{Result, at_line};

/// The columns of one entry in mode 3.
const NARROW: usize = 3;

pub(super) fn read(text: &str) -> Result<Vec<Matrix>> {
    let mut matrices: Vec<Filling> = Vec::new();
    let mut last_line: u32 = 1;
    for (number, line) in super::lines(text) {
        last_line = number;
        let expects_header = matrices.last().is_none_or(|last| last.matrix.missing() == 0);
        if expects_header && let Some(header) = Header::parse(line) {
            let filling = Filling::new(header).map_err(|cause| at_line(number, cause))?;
            // A short file in mode 2 stands for a large matrix.
            let bytes = 2 * filling.matrix.missing() as u64;
            require_memory(bytes, || "reading the matrices".into())
                .map_err(irrproj_group::error::Error::from)?;
            matrices.push(filling);
        } else if let Some(filling) = matrices.last_mut() {
            filling.read_line(line).map_err(|cause| at_line(number, cause))?;
        }
    }
    match matrices.last().map(|last| last.matrix.missing()) {
        Some(0) => Ok(matrices.into_iter().map(|filling| filling.matrix).collect()),
        _ => Err(at_line(last_line, "the matrix is cut short")),
    }
}

/// A matrix whose entries are being read.
struct Filling {
    matrix: Matrix,
    mode: Mode,
    characteristic: u32,
}

impl Filling {
    fn new(header: Header) -> std::result::Result<Self, String> {
        if header.mode == Mode::Permutations {
            return Err("a permutation follows a matrix; write it as a matrix, in mode 2".into());
        }
        let matrix = Matrix::empty(header.field, header.rows, header.columns)?;
        let characteristic = as_prime_power(matrix.field_size).map_or(matrix.field_size, |(prime, _)| prime);
        Ok(Self { matrix, mode: header.mode, characteristic })
    }

    fn read_line(&mut self, line: &str) -> std::result::Result<(), String> {
        let is_fixed_width = self.mode == Mode::NarrowNumbers
            && self.matrix.field_size <= 1000
            && line.len().is_multiple_of(NARROW);
        for cell in super::cells(line) {
            if self.mode == Mode::Characters {
                cell.split_inclusive(|_| true).try_for_each(|character| self.push(character))?;
            } else if is_fixed_width && cell.len() > NARROW && cell.bytes().all(|byte| byte.is_ascii_digit())
            {
                // Entries of three digits touch the one before.
                let (first, rest) = cell.split_at((cell.len() - 1) % NARROW + 1);
                self.push(first)?;
                (0..rest.len())
                    .step_by(NARROW)
                    .try_for_each(|start| self.push(&rest[start..start + NARROW]))?;
            } else {
                self.push(cell)?;
            }
        }
        Ok(())
    }

    fn push(&mut self, text: &str) -> std::result::Result<(), String> {
        let Matrix { field_size, size, .. } = self.matrix;
        if self.matrix.missing() == 0 {
            return Err("more entries follow than the header says".into());
        }
        if self.mode == Mode::PermutationMatrix {
            let column = text.parse::<usize>().ok().filter(|column| (1..=size).contains(column));
            self.matrix.push_unit_row(
                column.ok_or_else(|| format!("the image {text:.20} is outside 1..{size}"))? - 1,
            );
            return Ok(());
        }
        let entry = self.element(text).filter(|&entry| entry < field_size);
        self.matrix
            .entries
            .push(entry.ok_or_else(|| format!("the entry {text:.20} is not in GF({field_size})"))? as u16);
        Ok(())
    }

    fn element(&self, text: &str) -> Option<u32> {
        let field_size = self.matrix.field_size;
        let prime = self.characteristic;
        let (is_negative, digits) = text.strip_prefix('-').map_or((false, text), |digits| (true, digits));
        let magnitude = match (self.mode, digits.as_bytes()) {
            // meataxe64 counts on from 10 with capitals, and back from the last element with `z`, `y`, ….
            (Mode::Characters, &[letter @ b'A'..=b'Z']) => u32::from(letter - b'A') + 10,
            (Mode::Characters, &[letter @ b'a'..=b'z']) => {
                field_size.checked_sub(u32::from(b'z' - letter) + 1)?
            }
            (Mode::Integers, [_, ..]) => {
                digits.chars().try_fold(0, |rest, digit| Some((10 * rest + digit.to_digit(10)?) % prime))?
            }
            _ => digits.parse().ok()?,
        };
        match is_negative {
            false => Some(magnitude),
            true if magnitude < prime && (self.mode == Mode::Integers || prime == field_size) => {
                Some((prime - magnitude) % prime)
            }
            true => None,
        }
    }
}
