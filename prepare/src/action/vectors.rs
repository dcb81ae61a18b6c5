//! Matrices over a prime field, acting on the orbit of a row vector or of its line.

use super::orbit::Orbit;
use super::{Action, past_degree_limit};
use crate::error::{Error, Result};
use crate::input::Matrix;
use crate::limits::MAX_DEGREE;
use crate::memory::Workspace;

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

    fn pack(self, entries: &[u32]) -> Vec<u32> {
        let word = |entries: &[u32]| {
            (1..).zip(entries).fold(0, |word, (i, entry)| word | entry << (32 - i * self.bits))
        };
        entries.chunks(self.per_word()).map(word).collect()
    }

    fn unpack(self, words: &[u32]) -> impl Iterator<Item = u32> {
        let entries =
            move |&word: &u32| (0..self.per_word()).map(move |i| word << (i * self.bits) >> (32 - self.bits));
        words.iter().flat_map(entries).take(self.size)
    }
}

pub(super) fn act(matrices: &[Matrix], vector: &str, as_line: bool, workspace: &Workspace) -> Result<Action> {
    let Matrix { prime, size, .. } = matrices[0];
    let packing = Packing { size, bits: (prime - 1).ilog2() as usize + 1 };
    let mut start = parse_vector(vector, prime, size)?;
    if as_line && !normalise(&mut start, prime) {
        return Err(Error::Usage("--orbit-of-line needs a vector that is not zero".into()));
    }
    let packed_rows =
        |matrix: &Matrix| matrix.entries.chunks(size).flat_map(|row| packing.pack(row)).collect();
    let binary_rows: Vec<Vec<u32>> = matrices.iter().filter(|_| prime == 2).map(packed_rows).collect();
    let apply = |generator: usize, vector: &[u32], image: &mut [u32]| {
        if prime == 2 {
            return add_rows(&binary_rows[generator], vector, image);
        }
        let mut entries = multiply(packing.unpack(vector), &matrices[generator]);
        if as_line {
            normalise(&mut entries, prime);
        }
        image.copy_from_slice(&packing.pack(&entries));
    };
    let orbit = Orbit::enumerate(packing.pack(&start), matrices.len(), apply, MAX_DEGREE, workspace)?;
    let objects = if as_line { "the orbit of a line" } else { "the orbit of a vector" };
    orbit.ok_or_else(past_degree_limit)?.into_action(objects, workspace, move |words, output| {
        let entries: Vec<String> = packing.unpack(words).map(|entry| entry.to_string()).collect();
        write!(output, "{}", entries.join(if prime < 10 { "" } else { "," }))
    })
}

fn parse_vector(text: &str, prime: u32, size: usize) -> Result<Vec<u32>> {
    let text = text.trim_matches(|c: char| c.is_whitespace() || "[]()".contains(c));
    let words: Vec<&str> = if text.contains([',', ' ']) || size == 1 {
        text.split([',', ' ']).filter(|word| !word.is_empty()).collect()
    } else {
        text.split_inclusive(|_| true).collect()
    };
    if words.len() != size {
        return Err(Error::Usage(format!(
            "the vector has {} entries, but the matrices have size {size}",
            words.len()
        )));
    }
    let entry = |word: &&str| word.parse().ok().filter(|&entry| entry < prime);
    let refusal = |word| Error::Usage(format!("the vector's entry {word} is outside 0..{}", prime - 1));
    words.iter().map(|word| entry(word).ok_or_else(|| refusal(word))).collect()
}

/// Over GF(2), the sum of the packed rows that the vector's bits choose. `image` starts as zero.
fn add_rows(rows: &[u32], vector: &[u32], image: &mut [u32]) {
    for (word, mut bits) in vector.iter().copied().enumerate() {
        while bits != 0 {
            let row = &rows[(32 * word + 31 - bits.trailing_zeros() as usize) * image.len()..];
            image.iter_mut().zip(row).for_each(|(sum, part)| *sum ^= part);
            bits &= bits - 1;
        }
    }
}

fn multiply(vector: impl Iterator<Item = u32>, matrix: &Matrix) -> Vec<u32> {
    let mut sums = vec![0_u64; matrix.size];
    for (factor, row) in vector.zip(matrix.entries.chunks(matrix.size)).filter(|&(factor, _)| factor != 0) {
        sums.iter_mut().zip(row).for_each(|(sum, &entry)| *sum += u64::from(factor * entry));
    }
    sums.into_iter().map(|sum| (sum % u64::from(matrix.prime)) as u32).collect()
}

/// Scales the first nonzero entry to 1. False if there is none.
fn normalise(vector: &mut [u32], prime: u32) -> bool {
    let Some(&lead) = vector.iter().find(|&&entry| entry != 0) else { return false };
    let step = |power: u32, bit: u32| {
        power * power % prime * if (prime - 2) >> bit & 1 == 1 { lead } else { 1 } % prime
    };
    let inverse = (0..16).rev().fold(1, step);
    vector.iter_mut().for_each(|entry| *entry = *entry * inverse % prime);
    true
}
