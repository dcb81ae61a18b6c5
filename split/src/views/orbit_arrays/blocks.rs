//! The sparse blocks of a user's invariant matrices.

use std::collections::BTreeSet;

use irrproj_support::{Progress, Stage};

use super::OrbitArrays;
use crate::error::{Error, Result};
use crate::numeric::by_orbit::{AnchorRows, sparse_block, squared_norm_residual};
use crate::sparse::{SparseMatrix, Symmetry, TOLERANCE};

/// A matrix that has been found invariant. Only one row for each orbit is kept.
pub struct InvariantMatrix {
    rows: AnchorRows,
    deviation: f64,
}

impl InvariantMatrix {
    /// The most that a generator changes an entry, relative to its scale. The blocks are those of the exactly
    /// invariant matrix that has the rows kept.
    pub fn deviation(&self) -> f64 {
        self.deviation
    }
}

impl OrbitArrays<'_> {
    /// Refuses a matrix that is not invariant, as [`SparseMatrix::check_invariant`] does.
    pub fn invariant(&self, matrix: &SparseMatrix) -> Result<InvariantMatrix> {
        let (generators, phases) = (self.orbits.store.generators(), self.orbits.store.phases());
        let order = self.decomposition.artifact().phase_order();
        let symmetry = Symmetry::new(&generators).with_phases(order, phases.as_deref());
        let deviation = matrix.check_invariant_within(symmetry, TOLERANCE, &self.orbits.cover.monitor)?;
        Ok(InvariantMatrix { rows: AnchorRows::new(matrix, &self.orbits)?, deviation })
    }

    /// The block of an invariant matrix in each component.
    pub fn blocks(&self, matrix: &SparseMatrix) -> Result<Vec<SparseMatrix>> {
        let mut blocks = Vec::new();
        self.for_each_block(
            &[self.invariant(matrix)?],
            0..self.decomposition.components().len(),
            |_, _, block| {
                blocks.push(block);
                Ok(())
            },
        )?;
        Ok(blocks)
    }

    /// Hands over each matrix's block in some components, by ascending component, so that only one is held.
    /// `take` gets the matrix's index, the component's position and the block. That has
    /// [`block_size`](crate::Component::block_size) rows, and is real if the component and the matrix are.
    ///
    /// Returns the largest relative error measured, which is below 10⁻⁸: of the links between the copies and,
    /// if all components are taken, of each matrix's norm against its blocks'.
    pub fn for_each_block(
        &self,
        matrices: &[InvariantMatrix],
        positions: impl IntoIterator<Item = usize>,
        mut take: impl FnMut(usize, usize, SparseMatrix) -> Result<()>,
    ) -> Result<f64> {
        if !matrices.iter().all(|matrix| matrix.rows.fits(&self.orbits)) {
            return Err(Error::Usage("a matrix was found invariant under another action".into()));
        }
        let positions = BTreeSet::from_iter(positions);
        let progress = Progress::start(
            &self.orbits.cover.monitor,
            Stage::SparseBlocks,
            positions.len() * matrices.len(),
        )?;
        let (mut residual, mut norms) = (0.0_f64, vec![0.0; matrices.len()]);
        for &position in &positions {
            let (component, frames) = (self.component(position), self.frames(position)?);
            let repeats =
                component.dimension as f64 * component.multiplicity as f64 / component.block_size as f64;
            residual = residual.max(frames.residual);
            for (index, InvariantMatrix { rows, .. }) in matrices.iter().enumerate() {
                let block = sparse_block(&self.orbits, &frames, rows, component.is_real && rows.is_real)?;
                norms[index] += rows.part_of_norm(&block, repeats);
                take(index, position, block)?;
                progress.advance(1)?;
            }
        }
        if positions.len() == self.decomposition.components().len() {
            for (matrix, norm) in matrices.iter().zip(norms) {
                residual = residual.max(squared_norm_residual(&matrix.rows, norm)?);
            }
        }
        Ok(residual)
    }
}
