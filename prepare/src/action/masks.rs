//! The k-subsets of a few points as bit masks, which tables move and number a byte at a time.
//!
//! Point a is bit n − 1 − a, so the masks descend in lexicographic order. A mask whose j-th lowest bit is b_j
//! has Σ C(b_j, j) smaller ones.

use std::ops::{Add, BitXor};

use super::Object;
use super::family::{Alternating, Family, Filler, Lists, Subsets};

pub(super) struct Masks {
    subsets: Subsets,
    n: usize,
    /// `terms[place][ones][byte]` is that byte's part of the sum, if there are so many ones below it.
    terms: Vec<Vec<[u32; 256]>>,
}

impl Masks {
    /// One bit stays free for the step past the last mask.
    pub(super) const MAX_POINTS: usize = 63;

    pub(super) fn new(subsets: Subsets, n: usize, k: usize) -> Self {
        let part = |place: usize, ones: usize, byte: usize| {
            let bits = set_bits(byte).map(|bit| 8 * place + bit);
            // Only entries that no mask uses can be cut short.
            bits.zip(ones + 1..).map(|(bit, j)| binomial(bit, j) as u32).fold(0, u32::wrapping_add)
        };
        let of_place = |place: usize| {
            (0..=k.min(8 * place)).map(|ones| std::array::from_fn(|byte| part(place, ones, byte))).collect()
        };
        Self { subsets, n, terms: (0..n.div_ceil(8)).map(of_place).collect() }
    }

    fn bit(&self, point: u32) -> u64 {
        1 << (self.n - 1 - point as usize)
    }

    /// For each place and byte, the terms of its points combined.
    fn tables(&self, term: impl Fn(usize) -> u64, combine: impl Fn(u64, u64) -> u64) -> Vec<[u64; 256]> {
        let entry = |place: usize, byte: usize| {
            let points = set_bits(byte).filter_map(|bit| (self.n - 1).checked_sub(8 * place + bit));
            points.map(&term).fold(0, &combine)
        };
        (0..self.terms.len()).map(|place| std::array::from_fn(|byte| entry(place, byte))).collect()
    }

    /// Fills in `value(mask)` for each subset.
    fn for_each_mask(&self, value: impl Fn(u64) -> u32 + Sync) -> impl Filler {
        move |start: usize, values: &mut [u32]| {
            let least = self.subsets.object(start + values.len() - 1);
            let mut mask: u64 = least.into_iter().map(|point| self.bit(point)).sum();
            for slot in values.iter_mut().rev() {
                *slot = value(mask);
                mask = next_mask(mask);
            }
        }
    }

    fn smaller_masks(&self, mask: u64) -> u32 {
        let mut smaller = 0;
        let mut ones = 0;
        for (terms, byte) in self.terms.iter().zip(mask.to_le_bytes()) {
            smaller += terms[ones][usize::from(byte)];
            ones += usize::from(ONES[usize::from(byte)]);
        }
        smaller
    }
}

impl Family for Masks {
    fn count(&self) -> usize {
        self.subsets.count()
    }

    fn object_of(&self, number: usize) -> Object {
        self.subsets.object_of(number)
    }

    fn induce(&self, permutation: &[u32]) -> impl Filler {
        let tables = self.tables(|point| self.bit(permutation[point]), u64::add);
        let last = self.count() as u32 - 1;
        self.for_each_mask(move |mask| last - self.smaller_masks(entries(&tables, mask).sum()))
    }

    fn multiply(&self, phases: &[u32], order: u32) -> impl Filler {
        let tables = self.tables(|point| phases[point].into(), u64::add);
        self.for_each_mask(move |mask| entries(&tables, mask).sum::<u64>() as u32 % order)
    }
}

impl Alternating for Masks {
    /// The inversions in a subset S number Σ |S ∩ I(a)| over its points a, where I(a) has the later points with
    /// earlier images. Modulo 2 that is the size of the meet of S with the symmetric difference of the I(a).
    fn parities(&self, permutation: &[u32]) -> impl Filler {
        let inverted = |point: usize| {
            let later = (point + 1..self.n).filter(|&later| permutation[later] < permutation[point]);
            later.map(|later| self.bit(later as u32)).sum()
        };
        let tables = self.tables(inverted, u64::bitxor);
        self.for_each_mask(move |mask| (mask & entries(&tables, mask).fold(0, u64::bitxor)).count_ones() % 2)
    }
}

/// Each table's entry for its byte of the mask.
fn entries(tables: &[[u64; 256]], mask: u64) -> impl Iterator<Item = u64> {
    tables.iter().zip(mask.to_le_bytes()).map(|(table, byte)| table[usize::from(byte)])
}

/// The baseline of x86-64 has no instruction that counts bits.
const ONES: [u8; 256] = {
    let mut ones = [0; 256];
    let mut byte = 0_usize;
    while byte < 256 {
        ones[byte] = byte.count_ones() as u8;
        byte += 1;
    }
    ones
};

fn set_bits(byte: usize) -> impl Iterator<Item = usize> {
    (0..8).filter(move |bit| byte >> bit & 1 == 1)
}

/// The next larger number with as many ones: the lowest run of ones carries, and its rest moves to the bottom.
fn next_mask(mask: u64) -> u64 {
    let lowest = mask.trailing_zeros();
    let carried = mask + (1 << lowest);
    carried | (mask ^ carried) >> 2 >> lowest
}

/// For n below 64, from Pascal's triangle.
fn binomial(n: usize, k: usize) -> u64 {
    static TRIANGLE: [[u64; 64]; 64] = {
        let (mut rows, mut n) = ([[0; 64]; 64], 0);
        while n < 64 {
            rows[n][0] = 1;
            let mut k = 1;
            while k <= n {
                rows[n][k] = rows[n - 1][k - 1] + rows[n - 1][k];
                k += 1;
            }
            n += 1;
        }
        rows
    };
    if k > n { 0 } else { TRIANGLE[n][k] }
}
