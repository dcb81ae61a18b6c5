//! Lattice reduction from an exact Gram matrix, guided by doubles as in Nguyen and Stehlé's L².
//!
//! Every step is an exact unimodular change, so rounding can cost quality but never correctness.

use rug::{Integer, Rational};

use super::rational_vector::RationalVector;

const LOVASZ: f64 = 0.99;
const SIZE_REDUCED: f64 = 0.51;
/// Size reductions allowed for each entry of the Gram matrix, which ends a loop that rounding could cause.
const STEPS_PER_ENTRY: usize = 400;

/// A reduced basis as integer combinations of the given one, shortest vector first.
pub fn reduce(gram: &[Vec<Rational>]) -> Vec<RationalVector> {
    let size = gram.len();
    let cleared = RationalVector::from_fractions(gram.iter().flatten());
    let mut state = Reduction {
        gram: cleared.numerators().chunks(size).map(Vec::from).collect(),
        rows: (0..size).map(|i| (0..size).map(|j| Integer::from(i == j)).collect()).collect(),
        // Leaves most of a double's range below the largest entry.
        shift: f64::from(cleared.numerator_bits()) - 800.0,
        products: vec![vec![0.0; size]; size],
        steps_left: STEPS_PER_ENTRY * size * size,
    };
    let mut k = 0;
    while k < size {
        let Some(ratios) = state.size_reduce(k) else { break };
        let products = &state.products;
        if k > 0 && LOVASZ * products[k - 1][k - 1] > products[k][k] + ratios[k - 1] * products[k][k - 1] {
            state.rows.swap(k - 1, k);
            state.gram.swap(k - 1, k);
            state.gram.iter_mut().for_each(|row| row.swap(k - 1, k));
            k -= 1;
        } else {
            k += 1;
        }
    }
    let mut order: Vec<usize> = (0..size).collect();
    order.sort_by_key(|&i| &state.gram[i][i]);
    order.into_iter().map(|i| RationalVector::from_integers(std::mem::take(&mut state.rows[i]))).collect()
}

/// The Gram matrix of the vectors whose coordinates are `rows`.
pub fn transform_gram(gram: &[Vec<Rational>], rows: &[RationalVector]) -> Vec<Vec<Rational>> {
    let apply = |matrix: &[Vec<Rational>]| -> Vec<Vec<Rational>> {
        let matrix: Vec<RationalVector> = matrix.iter().map(RationalVector::from_fractions).collect();
        rows.iter().map(|row| row.times(&matrix).fractions()).collect()
    };
    apply(&super::echelon::transposed(&apply(gram)))
}

struct Reduction {
    gram: Vec<Vec<Integer>>,
    rows: Vec<Vec<Integer>>,
    shift: f64,
    /// ⟨b_i, b*_j⟩ for j ≤ i, over 2^shift.
    products: Vec<Vec<f64>>,
    steps_left: usize,
}

impl Reduction {
    /// Returns the Gram-Schmidt coefficients of row k once they are small; `None` if the doubles fail.
    fn size_reduce(&mut self, k: usize) -> Option<Vec<f64>> {
        loop {
            self.steps_left = self.steps_left.checked_sub(1)?;
            let mut ratios = self.orthogonalise(k);
            if ratios.iter().all(|ratio| ratio.abs() <= SIZE_REDUCED) {
                return Some(ratios);
            }
            for j in (0..k).rev() {
                let multiple = ratios[j].round();
                if multiple != 0.0 {
                    for (i, ratio) in ratios[..j].iter_mut().enumerate() {
                        *ratio -= multiple * (self.products[j][i] / self.products[i][i]);
                    }
                    self.subtract(k, &Integer::from_f64(multiple)?, j);
                }
            }
        }
    }

    fn orthogonalise(&mut self, k: usize) -> Vec<f64> {
        let mut ratios: Vec<f64> = Vec::with_capacity(k);
        for j in 0..=k {
            let (mantissa, exponent) = self.gram[k][j].to_f64_exp();
            let known: f64 =
                ratios.iter().zip(&self.products[j]).map(|(ratio, product)| ratio * product).sum();
            self.products[k][j] = mantissa * (f64::from(exponent) - self.shift).exp2() - known;
            if j < k {
                ratios.push(self.products[k][j] / self.products[j][j]);
            }
        }
        ratios
    }

    /// Row k loses `multiple` times row j.
    fn subtract(&mut self, k: usize, multiple: &Integer, j: usize) {
        for matrix in [&mut self.rows, &mut self.gram] {
            let [row, other] = matrix.get_disjoint_mut([k, j]).expect("the rows differ");
            row.iter_mut().zip(other).for_each(|(entry, other)| *entry -= multiple * &*other);
        }
        for row in &mut self.gram {
            let [entry, other] = row.get_disjoint_mut([k, j]).expect("the columns differ");
            *entry -= multiple * &*other;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::echelon::identity;
    use crate::ring::Rationals;

    #[test]
    fn a_scrambled_orthonormal_basis_is_recovered() {
        let (size, mut random) = (12, fastrand::Rng::with_seed(1));
        let mut rows: Vec<_> =
            identity(&Rationals, size).iter().map(RationalVector::from_fractions).collect();
        for step in 0..600 {
            rows[step % size] =
                rows[step % size].plus(random.i64(-9..10), &rows[(step + random.usize(1..size)) % size]);
        }
        let gram = transform_gram(&identity(&Rationals, size), &rows);
        assert!(gram[0][0].numer().significant_bits() > 200);
        assert_eq!(transform_gram(&gram, &reduce(&gram)), identity(&Rationals, size));
    }
}
