//! The dense blocks of the orbitals, where the artifact lists them.

use irrproj_support::parallel;
use irrproj_support::resources::require_memory;

use super::headroom::{Headroom, require_finite};
use super::{Array, OrbitArrays, are_real, check_numbers};
use crate::centralizer::{Floats, Scalar};
use crate::error::Result;
use crate::numeric::{Matrix, accept, add_multiple, scaled};
use crate::result::{Crossing, Crossings, Decomposition};
use crate::sparse::root_value;
use crate::views::ExactBlocks;

impl Decomposition<'_> {
    /// Each orbital matrix as a block of the component at `position`, in an array of shape (R, K, K).
    /// K is [`Component::block_size`](crate::Component::block_size).
    ///
    /// The map preserves products and adjoints, so Σ x_r·A_r is positive semidefinite exactly when all its
    /// blocks are.
    ///
    /// # Panics
    /// If there are not that many components.
    pub fn blocks(&self, position: usize) -> Result<Array<'static>> {
        self.orbital_blocks(position, &self.crossings(None)?, None)
    }

    /// The one K × K block of Σ coefficient·A_r.
    ///
    /// # Panics
    /// If there are not that many components.
    pub fn block_of(&self, position: usize, coefficients: &[Scalar]) -> Result<Array<'static>> {
        self.orbital_blocks(position, &self.crossings(None)?, Some(coefficients))
    }

    /// Those of all orbitals, or the one of a combination.
    pub(crate) fn orbital_blocks(
        &self,
        position: usize,
        crossings: &Crossings,
        combination: Option<&[Scalar]>,
    ) -> Result<Array<'static>> {
        let component = &self.components[position];
        let size = component.block_size;
        let Some(coefficients) = combination else {
            let (blocks, residual) = self.tested_blocks(position, crossings)?;
            return Ok(Array::stack(&blocks, size, component.is_real).tested(residual));
        };
        check_numbers(coefficients, crossings.of_orbitals.len(), "orbitals")?;
        let (blocks, residual) = self.tested_blocks(position, crossings)?;
        let headroom = Headroom::above(coefficients.iter().copied());
        let lowered: Vec<Scalar> =
            coefficients.iter().map(|&coefficient| headroom.lowered(coefficient)).collect();
        let rows = combine(&blocks, &lowered).transpose().map(|entry| headroom.raised(entry));
        require_finite(rows.iter().copied())?;
        Ok(Array::new(vec![size; 2], rows.iter().copied(), component.is_real && are_real(coefficients))
            .tested(residual))
    }

    fn tested_blocks(&self, position: usize, crossings: &Crossings) -> Result<(Vec<Matrix>, f64)> {
        let component = &self.components[position];
        let size = component.block_size;
        let rank = crossings.of_orbitals.len();
        require_memory((2 * size_of::<Scalar>() * rank * size * size) as u64, || {
            format!("{rank} blocks of size {size}")
        })?;
        let frames = self.frames(position)?;
        let offsets = crossings.offsets(|number| frames.rows_of(number));
        let fibres: Vec<f64> =
            (0..self.rings.types.len()).map(|number| self.rings.fibre(number) as f64).collect();
        let block = |crossing: &Crossing| -> Result<Matrix> {
            self.monitor().check()?;
            let types = crossing.orbits.map(|orbit| crossings.types[orbit]);
            let share = crossing.pairs as f64 / self.rings.cover.sizes[crossing.over] as f64;
            let factor = root_value(crossing.phase) * share * (fibres[types[0]] * fibres[types[1]]).sqrt();
            let part = frames.block_between(types, crossing.over) * factor;
            let mut block = Matrix::zeros(size, size);
            let corner = crossing.orbits.map(|orbit| offsets[orbit]).into();
            block.view_mut(corner, part.shape()).copy_from(&part);
            Ok(block)
        };
        let blocks = parallel::try_map(&crossings.of_orbitals, block)?;
        let mut residual = frames.residual;
        if self.artifact().cover().is_none() {
            residual =
                residual.max(product_residual(Floats(&self.rings.cover), &blocks, component.dimension)?);
        }
        Ok((blocks, residual))
    }
}

impl OrbitArrays<'_> {
    /// What [`Decomposition::blocks`] gives. It fails unless the artifact lists [its orbitals](crate::Artifact::orbitals).
    pub fn orbital_blocks(&self, position: usize) -> Result<Array<'static>> {
        self.result.orbital_blocks(position, &self.result.crossings(Some(self.store()))?, None)
    }

    /// What [`Decomposition::exact_blocks`] gives, on the same terms. With phases the adjoint of an orbital's matrix
    /// is its transpose's times a root of unity.
    pub fn exact_blocks(&self, positions: impl IntoIterator<Item = usize>) -> Result<Vec<ExactBlocks>> {
        self.result.exact_blocks_at(positions, &self.result.crossings(Some(self.store()))?)
    }

    /// The one block of Σ coefficient·A_r, on the same terms.
    pub fn block_of(&self, position: usize, coefficients: &[Scalar]) -> Result<Array<'static>> {
        self.result.orbital_blocks(position, &self.result.crossings(Some(self.store()))?, Some(coefficients))
    }
}

/// The block of Σ coefficient·A_r.
fn combine(blocks: &[Matrix], coefficients: &[Scalar]) -> Matrix {
    let mut sum = Matrix::zeros(blocks[0].nrows(), blocks[0].ncols());
    for (block, &coefficient) in blocks.iter().zip(coefficients) {
        add_multiple(sum.as_mut_slice(), coefficient, block.as_slice());
    }
    sum
}

/// The relative error with which the blocks preserve the product of two random elements.
fn product_residual(floats: Floats<'_>, blocks: &[Matrix], dimension: u64) -> Result<f64> {
    let mut random = fastrand::Rng::with_seed(5);
    // An error in any one block shows through y, so in a large ring x may be sparse.
    let sample = floats.0.sample(1);
    let y = floats.random(false, &mut random);
    let x = floats.random_within(sample, &mut random);
    let x = scaled(&x, floats.norm(&y) / floats.norm(&x));
    let error =
        combine(blocks, &x) * combine(blocks, &y) - combine(blocks, &floats.multiply_within(sample, &x, &y));
    // The entries of a random element's block are about 1/√d.
    accept(error.norm() * dimension as f64 / blocks[0].len() as f64, "the block diagonalisation")
}
