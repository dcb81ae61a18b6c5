//! A basis of the lattice that some vectors generate, by Hermite's normal form.

use rug::Integer;
use rug::ops::{DivRounding, RemRounding};

use super::rational_vector::RationalVector;

/// A triangular basis of the lattice that Zⁿ and the given vectors generate.
///
/// Scaled by their common denominator D the lattice holds D·Zⁿ, so all entries stay below D.
pub fn basis_over_integers(size: usize, generators: &[RationalVector]) -> Vec<RationalVector> {
    let scale = generators.iter().fold(Integer::from(1), |lcm, vector| lcm.lcm(vector.denominator()));
    let diagonal =
        |i: usize| (0..size).map(|j| if i == j { scale.clone() } else { Integer::new() }).collect();
    let mut rows: Vec<Vec<Integer>> = (0..size).map(diagonal).collect();
    for generator in generators.iter().filter(|generator| *generator.denominator() != 1) {
        let factor = scale.clone().div_exact(generator.denominator());
        let scaled = generator.numerators().iter().map(|entry| factor.clone() * entry).collect();
        insert(&mut rows, scaled, &scale);
    }
    reduce_above_diagonal(&mut rows);
    rows.into_iter().map(|row| RationalVector::new(row, scale.clone())).collect()
}

fn reduce_above_diagonal(rows: &mut [Vec<Integer>]) {
    for i in (0..rows.len()).rev() {
        for j in i + 1..rows.len() {
            let [row, lower] = rows.get_disjoint_mut([i, j]).expect("the rows differ");
            let quotient = row[j].clone().div_floor(&lower[j]);
            for (entry, other) in row[j..].iter_mut().zip(&lower[j..]) {
                *entry -= &quotient * other;
            }
        }
    }
}

/// Clears the vector column by column. Where a pivot does not divide its entry, it becomes their gcd.
fn insert(rows: &mut [Vec<Integer>], mut vector: Vec<Integer>, modulus: &Integer) {
    for (column, row) in rows.iter_mut().enumerate() {
        let lead = std::mem::take(&mut vector[column]).rem_euc(modulus);
        let (pivot, tail) = row[column..].split_first_mut().expect("the matrix is square");
        let pairs = tail.iter_mut().zip(&mut vector[column + 1..]);
        if lead == 0 {
            continue;
        } else if lead.is_divisible(pivot) {
            let quotient = lead.div_exact(pivot);
            pairs.for_each(|(above, entry)| *entry -= &quotient * &*above);
        } else {
            let (gcd, s, t) = pivot.clone().extended_gcd(lead.clone(), Integer::new());
            let u = lead.div_exact(&gcd);
            let v = pivot.clone().div_exact(&gcd);
            for (above, entry) in pairs {
                let combined = (Integer::from(&s * &*above) + &t * &*entry) % modulus;
                *entry = (Integer::from(&v * &*entry) - &u * &*above) % modulus;
                *above = combined;
            }
            *pivot = gcd;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_basis_has_the_index_of_the_generated_group() {
        let vector = |entries: [i32; 3], denominator: i32| {
            RationalVector::new(entries.map(Integer::from).into(), denominator.into())
        };
        let basis =
            basis_over_integers(3, &[vector([2, 1, 0], 4), vector([1, 1, 1], 3), vector([0, 2, 0], 4)]);
        assert_eq!(basis, [vector([2, 5, 8], 12), vector([0, 1, 0], 2), vector([0, 0, 1], 1)]);
    }
}
