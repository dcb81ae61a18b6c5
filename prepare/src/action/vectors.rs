//! Matrices over a finite field, acting on the orbit of a row vector or of its line.

use super::orbit::Orbit;
use super::{Action, Object};
use crate::error::{Error, Result};
use crate::finite_field::FiniteField;
use crate::limits::{MAX_DEGREE, past_degree_limit};
use crate::matrix::{Matrices, Matrix};
use crate::memory::Workspace;

/// What a vector stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Vector,
    Line,
}

/// Entries packed into words from the top bit down, so that words compare as vectors do.
#[derive(Clone, Copy)]
struct Packing {
    size: usize,
    bits: usize,
}

impl Packing {
    fn per_word(self) -> usize {
        32 / self.bits
    }

    /// The number of bits below the entry at this place of a word.
    fn shift(self, place: usize) -> usize {
        32 - (place + 1) * self.bits
    }

    fn pack(self, entries: &[u32]) -> Vec<u32> {
        let word = |entries: &[u32]| {
            entries.iter().enumerate().fold(0, |word, (place, entry)| word | entry << self.shift(place))
        };
        entries.chunks(self.per_word()).map(word).collect()
    }

    fn pack_rows(self, matrix: &Matrix) -> Vec<u32> {
        let widened = |row: &[u16]| row.iter().map(|&entry| u32::from(entry)).collect::<Vec<_>>();
        matrix.entries.chunks(self.size).flat_map(|row| self.pack(&widened(row))).collect()
    }

    fn unpack(self, words: &[u32]) -> impl Iterator<Item = u32> {
        let mask = (1 << self.bits) - 1;
        let entries =
            move |&word: &u32| (0..self.per_word()).map(move |place| word >> self.shift(place) & mask);
        words.iter().flat_map(entries).take(self.size)
    }
}

pub(super) fn act(matrices: &Matrices, start: &[u32], kind: Kind, workspace: &Workspace) -> Result<Action> {
    let Matrices(matrices) = matrices;
    let Matrix { field_size, size, .. } = matrices[0];
    check_vector(start, field_size, size)?;
    let field = FiniteField::new(field_size);
    let packing = Packing { size, bits: (field_size - 1).ilog2() as usize + 1 };
    let mut start = start.to_vec();
    if kind == Kind::Line && !field.normalise(&mut start) {
        return Err(Error::Usage("a line needs a vector that is not zero".into()));
    }
    let binary_rows: Option<Vec<Vec<u32>>> =
        (field_size == 2).then(|| matrices.iter().map(|matrix| packing.pack_rows(matrix)).collect());
    let apply = |generator: usize, vector: &[u32], image: &mut [u32]| {
        if let Some(rows) = &binary_rows {
            return add_rows(&rows[generator], vector, image);
        }
        let mut entries = matrices[generator].apply(packing.unpack(vector), &field);
        if kind == Kind::Line {
            field.normalise(&mut entries);
        }
        image.copy_from_slice(&packing.pack(&entries));
    };
    let orbit = Orbit::enumerate(packing.pack(&start), matrices.len(), apply, MAX_DEGREE, workspace)?;
    let description = match kind {
        Kind::Vector => "the orbit of a vector",
        Kind::Line => "the orbit of a line",
    };
    let meaning =
        move |words: &[u32]| Object::Vector { field_size, entries: packing.unpack(words).collect() };
    orbit.ok_or_else(past_degree_limit)?.into_action(description, workspace, meaning)
}

fn check_vector(vector: &[u32], field_size: u32, size: usize) -> Result<()> {
    if vector.len() != size {
        let length = vector.len();
        return Err(Error::Usage(format!(
            "the vector has {length} entries, but the matrices have size {size}"
        )));
    }
    match vector.iter().find(|&&entry| entry >= field_size) {
        Some(entry) => {
            Err(Error::Usage(format!("the vector's entry {entry} is outside 0..{}", field_size - 1)))
        }
        None => Ok(()),
    }
}

/// Over GF(2), the sum of the packed rows that the vector's bits choose. `image` starts as zero.
fn add_rows(rows: &[u32], vector: &[u32], image: &mut [u32]) {
    for (word, mut bits) in vector.iter().copied().enumerate() {
        while bits != 0 {
            let entry = 32 * word + 31 - bits.trailing_zeros() as usize;
            let row = &rows[entry * image.len()..];
            image.iter_mut().zip(row).for_each(|(sum, part)| *sum ^= part);
            bits &= bits - 1;
        }
    }
}
