//! A vector's part in chosen components or copies.

use irrproj_format::OrbitalStore;

use super::{Array, Choice, check_numbers};
use crate::centralizer::Scalar;
use crate::decomposition::Decomposition;
use crate::error::Result;
use crate::numeric::project;

impl Decomposition<'_> {
    /// Projects a vector with one entry for each point on the sum of the chosen copies.
    ///
    /// No N × N matrix is built. It takes N·d² operations for each copy, or N² if that is less.
    ///
    /// # Panics
    /// If a choice was made for another decomposition, and does not fit this one.
    pub fn project(
        &self,
        choices: &[Choice],
        store: &OrbitalStore,
        vector: &[Scalar],
    ) -> Result<Array<'static>> {
        self.check_store(store)?;
        check_numbers(vector, self.ring.degree() as usize, "points")?;
        let mut projectors = Vec::new();
        for choice in choices {
            projectors.extend(self.chosen_projectors(choice)?);
        }
        let real = choices.iter().all(|choice| self.components()[choice.position].is_real)
            && vector.iter().all(|entry| entry.im == 0.0);
        let entries = project(&self.ring, store, &projectors, vector)?;
        Ok(Array::new(vec![vector.len()], entries.into_iter(), real))
    }

    /// Projectors that sum to the choice, each with its trace.
    pub(super) fn chosen_projectors(&self, choice: &Choice) -> Result<Vec<(usize, Vec<Scalar>)>> {
        let (component, mut projectors) = (&self.components()[choice.position], self.values(choice.position));
        let dimension = component.dimension as usize;
        if self.isotypic && *choice == Choice::whole(self.components(), choice.position) {
            return Ok(vec![(dimension * component.multiplicity, projectors.swap_remove(0))]);
        }
        let mut projectors = self.separated(component, projectors)?;
        Ok(projectors.drain(choice.copies.clone()).map(|projector| (dimension, projector)).collect())
    }
}
