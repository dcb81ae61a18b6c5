//! The exact irreducible matrices of a decomposition by orbit.

use std::collections::BTreeMap;

use irrproj_format::OrbitalStore;

use super::ExactIrreducible;
use crate::by_orbit::{OrbitDecomposition, lift_first_copies};
use crate::error::Result;
use crate::family::Family;
use crate::model::Irreducible;

/// # Panics
/// At a position past the last component.
impl OrbitDecomposition<'_> {
    /// What [`Decomposition::exact_irreducibles`](crate::Decomposition::exact_irreducibles) gives. The basis is
    /// made of rows in the cover, so no points are named.
    pub fn exact_irreducibles(
        &self,
        positions: impl IntoIterator<Item = usize>,
        store: &OrbitalStore,
    ) -> Result<Vec<ExactIrreducible>> {
        self.arrays(store)?;
        // For each type, the components whose first copy it has, by their positions there.
        let mut homes: BTreeMap<usize, BTreeMap<usize, usize>> = BTreeMap::new();
        for position in positions {
            let mut in_types = self
                .parts
                .iter()
                .enumerate()
                .filter_map(|(number, part)| Some((number, part.find(position)?)));
            let (number, own) = in_types.next().expect("the position is that of a component");
            homes.entry(number).or_default().insert(own, position);
        }
        let (cover, mut all) = (self.cover(), Vec::new());
        for (number, positions) in homes {
            let spin = |family: &Family| {
                let lifted = lift_first_copies(family, &self.orbit_types()[number], cover);
                Irreducible::new(&lifted, &store.colouring(), &store.coloured_generators(), &cover.monitor)
            };
            for found in
                self.parts[number].decomposition.irreducibles_from(positions.keys().copied(), spin)?
            {
                all.push(ExactIrreducible {
                    position: positions[&found.position],
                    points: Vec::new(),
                    ..found
                });
            }
        }
        all.sort_by_key(|irreducible| irreducible.position);
        Ok(all)
    }
}
