//! A component's model in floating point: matrix units, which identify its copies with each other.

use nalgebra::DMatrix;

use super::{LeftIdeal, accept, add_multiple, scaled};
use crate::centralizer::{Floats, Scalar};
use crate::error::Result;

/// Newton and Schulz's iteration gains a factor 3/2 a step, until it converges quadratically.
const MAX_POLAR_STEPS: usize = 80;
/// After an error this small, one more step reaches double precision.
const NEARLY_ISOMETRIC: f64 = 1e-8;

/// E_ii is the projector of copy i, E_ij·E_jl = E_il, and E_ij* = E_ji.
///
/// In a real or rational form, let δ_1 = E_11, …, δ_e be an orthonormal basis of E_11·A·E_11. Then each E_j1
/// stands with its multiples E_j1·δ_i.
pub(crate) struct MatrixUnits {
    /// E_1j for each j, or the adjoints of those e multiples.
    pub(super) first_row: Vec<Vec<Scalar>>,
    /// The number e.
    pub(super) commutant: usize,
}

impl MatrixUnits {
    /// From positive multiples of the exact model's links.
    pub(crate) fn from_links(
        floats: Floats<'_>,
        links: &[Vec<Scalar>],
        commutant: usize,
        dimension: u64,
    ) -> Self {
        let dimension = dimension as f64;
        let unit = |link: &Vec<Scalar>| scaled(&floats.adjoint(link), dimension.sqrt() / floats.norm(link));
        Self { first_row: links.iter().map(unit).collect(), commutant }
    }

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
        Self { first_row, commutant: 1 }
    }

    /// Completes the real links between copies whose commutant has this dimension.
    pub(crate) fn with_commutant(self, floats: Floats<'_>, commutant: usize) -> Self {
        if commutant == 1 {
            return self;
        }
        let first = &self.first_row[0];
        let corner = orthonormal_corner(floats, first, commutant);
        let mut first_row = corner.clone();
        for link in &self.first_row[1..] {
            let isometry = polar_factor(floats, link, first);
            first_row.extend(corner.iter().map(|delta| floats.multiply(delta, &isometry)));
        }
        Self { first_row, commutant }
    }

    /// Each orbital matrix as a block, whose entry (i, j) is tr(E_ij*·A_r)/d.
    /// The map preserves products and adjoints, and so positivity.
    pub(crate) fn orbital_blocks(&self, floats: Floats<'_>) -> Result<Vec<DMatrix<Scalar>>> {
        let first_column = self.first_row.iter().map(|unit| floats.adjoint(unit)).collect();
        Ok(LeftIdeal::with_basis(floats, first_column)?.blocks)
    }
}

/// An orthogonal basis of the real corner P·A·P that starts at P, with the length of P.
fn orthonormal_corner(floats: Floats<'_>, projector: &[Scalar], dimension: usize) -> Vec<Vec<Scalar>> {
    let (length, mut random) = (floats.norm(projector), fastrand::Rng::with_seed(6));
    let (times_projector, mut basis) = (floats.multiplier(projector.to_vec()), vec![projector.to_vec()]);
    while basis.len() < dimension {
        let mut next = times_projector(&floats.adjoint(&times_projector(&floats.random(true, &mut random))));
        // The second pass removes the rounding errors of the first.
        for earlier in basis.iter().chain(&basis) {
            let overlap = floats.inner(earlier, &next) / length.powi(2);
            add_multiple(&mut next, -overlap, earlier);
        }
        basis.push(scaled(&next, length / floats.norm(&next)));
    }
    basis
}

/// The element u = (x·x*)^(−1/2)·x, which has u·u* = P, by the iteration u ← (3P − u·u*)·u/2.
fn polar_factor(floats: Floats<'_>, x: &[Scalar], projector: &[Scalar]) -> Vec<Scalar> {
    // It converges from any start whose singular values are at most 1.
    let mut u = scaled(x, floats.norm(x).recip());
    for _ in 0..MAX_POLAR_STEPS {
        let mut defect = projector.to_vec();
        add_multiple(&mut defect, -Scalar::ONE, &floats.multiply(&u, &floats.adjoint(&u)));
        let correction = floats.multiply(&defect, &u);
        add_multiple(&mut u, 0.5.into(), &correction);
        if floats.norm(&defect) < NEARLY_ISOMETRIC {
            break;
        }
    }
    u
}

/// The block of Σ coefficient·A_r.
pub(crate) fn combine_blocks(blocks: &[DMatrix<Scalar>], coefficients: &[Scalar]) -> DMatrix<Scalar> {
    let mut sum = DMatrix::zeros(blocks[0].nrows(), blocks[0].ncols());
    for (block, &coefficient) in blocks.iter().zip(coefficients) {
        add_multiple(sum.as_mut_slice(), coefficient, block.as_slice());
    }
    sum
}

/// The relative error with which the blocks preserve the product of two random elements.
pub(crate) fn homomorphism_residual(
    floats: Floats<'_>,
    blocks: &[DMatrix<Scalar>],
    dimension: u64,
) -> Result<f64> {
    let (ring, mut random) = (floats.0, fastrand::Rng::with_seed(5));
    let [mut x, y] = [(); 2].map(|()| floats.random(false, &mut random));
    // An error in any one block shows through y, so in a large ring x may be sparse.
    let sample = ring.sample(1);
    let length = floats.norm(&x);
    x.iter_mut().enumerate().filter(|&(r, _)| !sample.holds(r)).for_each(|(_, entry)| *entry = Scalar::ZERO);
    let x = scaled(&x, length / floats.norm(&x));
    let error = combine_blocks(blocks, &x) * combine_blocks(blocks, &y)
        - combine_blocks(blocks, &floats.multiply_within(sample, &x, &y));
    // The entries of a random element's block are about 1/√d.
    accept(error.norm() * dimension as f64 / blocks[0].len() as f64, "the block diagonalisation")
}
