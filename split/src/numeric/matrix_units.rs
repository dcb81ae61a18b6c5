//! Matrix units E_ij of one block, which identify the copies of a component with each other.

use nalgebra::DMatrix;

use super::{accept, scaled};
use crate::centralizer::{Floats, Scalar};
use crate::error::Result;

/// E_ii is the projector of copy i, E_ij·E_jl = E_il, and E_ij* = E_ji.
pub(crate) struct MatrixUnits {
    /// E_1j for each j.
    pub(super) first_row: Vec<Vec<Scalar>>,
    dimension: f64,
}

impl MatrixUnits {
    /// E_1j is P_1·y·P_j for a random y, normalised. It is real if the projectors are and `real` is set.
    pub(crate) fn new(floats: Floats<'_>, projectors: &[Vec<Scalar>], real: bool) -> Self {
        let (first, length) = (&projectors[0], floats.norm(&projectors[0]));
        let mut first_row = vec![first.clone()];
        if projectors.len() > 1 {
            let link = floats
                .multiplier(floats.multiply(first, &floats.random(real, &mut fastrand::Rng::with_seed(3))));
            first_row.extend(projectors[1..].iter().map(|projector| {
                let unit = link(projector);
                scaled(&unit, length / floats.norm(&unit))
            }));
        }
        Self { first_row, dimension: length.powi(2).round() }
    }

    /// Each orbital matrix as a k × k block, whose entry (i, j) is tr(E_ij*·A_r)/d.
    /// The map preserves products and adjoints, and so positivity.
    pub(crate) fn orbital_blocks(&self, floats: Floats<'_>) -> Vec<DMatrix<Scalar>> {
        let (ring, k) = (floats.0, self.first_row.len());
        let mut blocks = vec![DMatrix::zeros(k, k); ring.rank()];
        let mut enter = |i: usize, j: usize, unit: &[Scalar]| {
            for (r, coefficient) in unit.iter().enumerate() {
                let entry = coefficient * (ring.sizes[r] as f64 / self.dimension);
                blocks[ring.transposes[r]][(j, i)] = entry;
                blocks[r][(i, j)] = entry.conj();
            }
        };
        self.first_row.iter().enumerate().for_each(|(j, unit)| enter(0, j, unit));
        for i in 1..k {
            let from_first = floats.multiplier(floats.adjoint(&self.first_row[i]));
            (i..k).for_each(|j| enter(i, j, &from_first(&self.first_row[j])));
        }
        blocks
    }
}

/// The block of Σ coefficient·A_r.
pub(crate) fn combine_blocks(blocks: &[DMatrix<Scalar>], coefficients: &[Scalar]) -> DMatrix<Scalar> {
    blocks.iter().zip(coefficients).map(|(block, &coefficient)| block * coefficient).sum()
}

/// The relative error with which the blocks preserve the product of two random elements.
pub(crate) fn homomorphism_residual(
    floats: Floats<'_>,
    blocks: &[DMatrix<Scalar>],
    dimension: u64,
) -> Result<f64> {
    let mut random = fastrand::Rng::with_seed(5);
    let [x, y] = [(); 2].map(|()| floats.random(false, &mut random));
    let error = combine_blocks(blocks, &x) * combine_blocks(blocks, &y)
        - combine_blocks(blocks, &floats.multiply(&x, &y));
    // The entries of a random element's block are about 1/√d.
    accept(error.norm() * dimension as f64 / blocks[0].len() as f64, "the block diagonalisation")
}
