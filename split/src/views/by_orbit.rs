//! The projectors of each type of orbit, as values.

use rayon::prelude::*;

use super::Approximation;
use crate::by_orbit::OrbitDecomposition;
use crate::error::Result;
use crate::exact::{ExactNumber, NumberField};

/// # Panics
/// Each of these panics at a type past the last.
impl OrbitDecomposition<'_> {
    /// The field that the values of a component's character generate. It panics past the last component.
    pub fn character_field(&self, position: usize) -> NumberField {
        NumberField::new(self.outline().field(position))
    }

    /// The coefficients of each projector of [`Self::projectors`], as values.
    pub fn exact_projectors(&self, orbit_type: usize, position: usize) -> Result<Vec<Vec<ExactNumber>>> {
        let part = &self.parts[orbit_type];
        part.find(position).map_or(Ok(Vec::new()), |own| part.decomposition.exact_projectors(own))
    }

    /// For each type, the projectors of the components that occur in it, rounded.
    pub fn rounded(&self) -> Result<Vec<Approximation>> {
        self.parts.par_iter().map(|part| part.decomposition.rounded()).collect()
    }

    /// For each type, what [`Decomposition::approximate_copies`](crate::Decomposition::approximate_copies)
    /// gives for the components that occur in it.
    pub fn approximate_copies(&self) -> Result<Vec<Approximation>> {
        self.parts.par_iter().map(|part| part.decomposition.approximate_copies()).collect()
    }
}
