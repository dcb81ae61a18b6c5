//! A projector applied to a vector, with no N × N matrix.

use std::sync::OnceLock;

use irrproj_format::OrbitalStore;
use irrproj_support::{Progress, Stage};
use nalgebra::DVector;

use super::{Basis, MatrixUnits, add_multiple};
use crate::centralizer::{CentralizerRing, Floats, Scalar};
use crate::error::Result;

/// Projects on the sum of some copies, each given by its dimension and its projector.
///
/// Small copies go through their bases, at N·d² each. Otherwise all rows are streamed, at N².
pub(crate) fn project(
    ring: &CentralizerRing<'_>,
    store: &OrbitalStore,
    copies: &[(usize, Vec<Scalar>)],
    vector: &[Scalar],
) -> Result<Vec<Scalar>> {
    let degree = vector.len();
    if copies.iter().map(|(dimension, _)| dimension.pow(2)).sum::<usize>() < degree {
        let (vector, mut sum) = (DVector::from_column_slice(vector), DVector::zeros(degree));
        for (dimension, projector) in copies {
            let units = MatrixUnits::new(Floats(ring), std::slice::from_ref(projector), false);
            let basis = Basis::<Scalar>::new(ring, store.colouring(), units, *dimension, false)?;
            let vectors = basis.of_copy(0)?;
            Basis::residual(&vectors, &[], &[])?;
            sum += &*vectors * vectors.ad_mul(&vector);
        }
        return Ok(sum.data.into());
    }
    let mut projector = vec![Scalar::ZERO; ring.rank()];
    copies.iter().for_each(|(_, copy)| add_multiple(&mut projector, Scalar::ONE, copy));
    let entries = vec![OnceLock::new(); degree];
    let progress = Progress::start(&ring.monitor, Stage::Projection, degree)?;
    store.colouring().try_for_each_row(|point, row| {
        let sum = row
            .iter()
            .zip(vector)
            .map(|(&colour, entry)| projector[usize::from(colour)] * entry)
            .sum::<Scalar>();
        entries[point as usize].get_or_init(|| sum);
        progress.advance(1)
    })?;
    Ok(entries.into_iter().filter_map(OnceLock::into_inner).collect())
}
