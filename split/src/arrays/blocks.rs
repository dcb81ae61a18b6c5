//! The sparse blocks of a user's invariant matrices.

use std::collections::BTreeSet;

use irrproj_format::{Artifact, OrbitalStore};
use irrproj_support::text::setting;
use irrproj_support::{Monitor, Progress, Stage};

use super::OrbitArrays;
use super::anchor_rows::AnchorRows;
use super::orbits::Orbits;
use crate::error::{Error, Result};
use crate::result::Scope;
use crate::sparse::{SparseMatrix, Symmetry, TOLERANCE};

/// What is done about a matrix that rounding, or more, keeps from being invariant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Invariance {
    /// It is refused unless it passes [`SparseMatrix::check_invariant_within`] this tolerance.
    Within(f64),
    /// Its [average](SparseMatrix::average) over the group takes its place.
    Averaged,
}

impl Default for Invariance {
    fn default() -> Self {
        Self::Within(TOLERANCE)
    }
}

/// A matrix that has been found or made invariant. Only one row for each orbit is kept.
pub struct InvariantMatrix {
    rows: AnchorRows,
    deviation: f64,
    /// The checksum of the store that it was made with.
    store: [u8; 8],
    scope: Scope,
}

impl InvariantMatrix {
    /// For results of this scope. No result is needed, so a refusal comes before the long work.
    #[doc(hidden)]
    pub fn new(
        matrix: &SparseMatrix,
        invariance: Invariance,
        artifact: &Artifact,
        scope: Scope,
        store: &OrbitalStore,
        monitor: &Monitor,
    ) -> Result<Self> {
        let scope = scope.for_artifact(artifact);
        let orbits = Orbits::new(artifact, scope, store)?;
        let generators = store.generators();
        let phases = store.phases();
        let symmetry = Symmetry::new(&generators).with_phases(artifact.phase_order(), phases.as_deref());
        let keep = |matrix: &SparseMatrix, deviation: f64| {
            Ok(Self {
                rows: AnchorRows::new(matrix, &orbits, monitor)?,
                deviation,
                store: store.checksum(),
                scope,
            })
        };
        match invariance {
            Invariance::Within(tolerance) => keep(
                matrix,
                matrix.check_invariant_within(symmetry, tolerance, monitor).map_err(with_advice)?,
            ),
            Invariance::Averaged => {
                let averaged = matrix.average(symmetry, monitor)?;
                keep(&averaged.matrix, averaged.distance)
            }
        }
    }

    /// The most that a generator changes an entry, relative to its scale. The blocks are those of the exactly
    /// invariant matrix that has the rows kept.
    ///
    /// After averaging, it is how far that moved the matrix: the Frobenius norm of the change, relative to the matrix's.
    pub fn deviation(&self) -> f64 {
        self.deviation
    }
}

fn with_advice(error: Error) -> Error {
    match error {
        Error::Usage(cause) if cause.starts_with(crate::sparse::NOT_INVARIANT) => Error::Usage(format!(
            "{cause}; {} allows more, and {} takes the average over the group",
            setting("--tolerance", "tol="),
            setting("--average", "average=True")
        )),
        other => other,
    }
}

impl OrbitArrays<'_> {
    /// Refuses a matrix that is not invariant, as [`SparseMatrix::check_invariant`] does.
    pub fn invariant(&self, matrix: &SparseMatrix) -> Result<InvariantMatrix> {
        self.invariant_with(matrix, Invariance::default())
    }

    /// The same with another tolerance, or with the average over the group.
    pub fn invariant_with(&self, matrix: &SparseMatrix, invariance: Invariance) -> Result<InvariantMatrix> {
        let result = self.result;
        InvariantMatrix::new(
            matrix,
            invariance,
            result.artifact(),
            result.rings.scope,
            self.store(),
            result.monitor(),
        )
    }

    /// The block of an invariant matrix in each component.
    pub fn blocks(&self, matrix: &SparseMatrix) -> Result<Vec<SparseMatrix>> {
        let mut blocks = Vec::new();
        let take = |_, _, block| {
            blocks.push(block);
            Ok(())
        };
        self.for_each_block(&[self.invariant(matrix)?], 0..self.result.components.len(), take)?;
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
        if matrices
            .iter()
            .any(|matrix| matrix.store != self.store().checksum() || matrix.scope != self.result.rings.scope)
        {
            return Err(Error::Usage(
                "a matrix was found invariant under another action, or for another kind of decomposition"
                    .into(),
            ));
        }
        let positions = BTreeSet::from_iter(positions);
        let progress =
            Progress::start(self.result.monitor(), Stage::SparseBlocks, positions.len() * matrices.len())?;
        let mut residual: f64 = 0.0;
        let mut norms = vec![0.0; matrices.len()];
        for &position in &positions {
            let component = self.component(position);
            let frames = self.result.frames(position)?;
            let repeats = component.dimension as f64 / component.commutant() as f64;
            residual = residual.max(frames.residual);
            for (index, InvariantMatrix { rows, .. }) in matrices.iter().enumerate() {
                let block = self.sparse_block(&frames, rows, component.is_real && rows.is_real)?;
                norms[index] += repeats * rows.squared_norm_of(&block);
                take(index, position, block)?;
                progress.advance(1)?;
            }
        }
        if positions.len() == self.result.components.len() {
            for (matrix, norm) in matrices.iter().zip(norms) {
                residual = residual.max(matrix.rows.norm_residual(norm)?);
            }
        }
        Ok(residual)
    }
}
