//! The rank of the whole action, from the table of its cover.
//!
//! Let e be the sum, over all orbits, of the idempotents that average over their fibres. In the block of a
//! component its trace is the multiplicity k in the whole action. So x → e·x·e has the trace Σk², which is the
//! rank. That is below the prime 2⁶¹ − 1, so its residue gives it.

use irrproj_format::{Artifact, OrbitType, Orbital, Term};
use rayon::prelude::*;

const PRIME: u64 = (1 << 61) - 1;

/// One pass over the table.
pub(super) fn of_whole(cover: &Artifact, types: &[OrbitType]) -> u64 {
    let orbitals = cover.orbitals();
    let mut element = vec![0; cover.rank()];
    for own in types {
        let share = multiply(own.count.into(), invert(own.fibre(orbitals).into()));
        for fused in own.fusion.iter().filter(|fused| fused.image.index() == 0) {
            element[fused.orbital.index()] = add(element[fused.orbital.index()], share);
        }
    }
    let inverses: Vec<u64> = orbitals.par_iter().map(|orbital| invert(orbital.length.into())).collect();
    let of_row = |(row, orbital): (&Vec<Term>, &Orbital)| {
        multiply(weighted_overlap(row, &element, &inverses), orbital.length.into())
    };
    cover.table().par_iter().zip(orbitals).map(of_row).reduce(|| 0, add)
}

/// Σ_r (e·A_r)_s·(A_r·e)_s/length_r, for the row s. Since e is symmetric, the second factor times length_s/length_r
/// is (A_s·e)_r.
fn weighted_overlap(row: &[Term], element: &[u64], inverse_lengths: &[u64]) -> u64 {
    let mut on_the_left = vec![0; element.len()];
    for term in row.iter().filter(|term| element[term.left.index()] != 0) {
        let sum = &mut on_the_left[term.right.index()];
        *sum = add(*sum, multiply(element[term.left.index()], term.count.into()));
    }
    let product = |term: &Term| {
        let (r, on_the_right) = (term.left.index(), multiply(element[term.right.index()], term.count.into()));
        multiply(multiply(on_the_left[r], on_the_right), inverse_lengths[r])
    };
    row.iter().filter(|term| element[term.right.index()] != 0).map(product).fold(0, add)
}

fn add(a: u64, b: u64) -> u64 {
    if a + b >= PRIME { a + b - PRIME } else { a + b }
}

fn multiply(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    add(product as u64 & PRIME, (product >> 61) as u64)
}

/// By Fermat's theorem.
fn invert(value: u64) -> u64 {
    let step = |power: u64, bit: u32| {
        let square = multiply(power, power);
        if (PRIME - 2) >> bit & 1 == 1 { multiply(square, value) } else { square }
    };
    (0..61).rev().fold(1, step)
}
