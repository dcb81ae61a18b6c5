//! The orbitals of a type, as images of those of the cover.

use irrproj_format::internal::Fusion;
use irrproj_format::{OrbitType, Orbital, OrbitalId, Point};

use super::cover::Cover;
use super::types::Type;
use crate::error::{Error, Result};
use crate::memory::Array;
use crate::orbitals::ordering;
use crate::partition::Partition;

/// A map from one orbit of the cover onto a type.
pub(super) struct Projection {
    pub(super) orbit: usize,
    /// The place to which each point of that orbit maps.
    pub(super) places: Vec<u32>,
    /// For each place, the least point of the cover that maps to it.
    pub(super) lifts: Vec<u32>,
}

/// A type as the artifact holds it, and the map onto it.
pub(super) fn describe(orbit_type: &Type, cover: &Cover<'_>) -> Result<(OrbitType, Projection)> {
    let projection = Projection::onto(orbit_type, cover)?;
    let classes = projection.classes(&orbit_type.shift, cover)?;
    let class_of = |r: usize| classes[r] as usize;
    let list = &cover.orbitals.list;

    // For each class its position in `found`, where the transposes are still orbitals of the cover.
    let mut positions = vec![None; list.len()];
    let mut found = Vec::new();
    let row = cover.orbitals.colouring().row(projection.lifts[0]);
    for (&lift, &point) in projection.lifts.iter().zip(&orbit_type.points) {
        let r = usize::from(row[lift as usize]);
        let position = *positions[class_of(r)].get_or_insert_with(|| {
            found.push(Orbital { pair: [Point(orbit_type.points[0]), Point(point)], length: 0, ..list[r] });
            found.len() - 1
        });
        found[position].length += 1;
    }
    let position_of = |r: usize| positions[class_of(r)];
    for orbital in &mut found {
        let transpose =
            position_of(orbital.transpose.index()).expect("an inner orbital has an inner transpose");
        orbital.transpose = OrbitalId(transpose as u16);
    }

    let (orbitals, numbers) = ordering::sorted(&found);
    let fuse =
        |r: usize| Some(Fusion { orbital: OrbitalId(r as u16), image: OrbitalId(numbers[position_of(r)?]) });
    let fusion = (0..list.len()).filter_map(fuse).collect();
    Ok((OrbitType::new(Point(orbit_type.points[0]), orbit_type.count, orbitals, fusion), projection))
}

impl Projection {
    fn onto(orbit_type: &Type, cover: &Cover<'_>) -> Result<Self> {
        let mut places = Vec::new();
        let orbit =
            cover.orbits.iter().position(|orbit| orbit.maps_onto(&orbit_type.rooted.action, &mut places));
        let orbit = orbit.ok_or_else(|| Error::Failed("internal error: a type is not covered".into()))?;
        let base = cover.orbitals.transversal.bases[orbit];
        let mut lifts = vec![0; orbit_type.points.len()];
        for (offset, &place) in places.iter().enumerate().rev() {
            lifts[place as usize] = base + offset as u32;
        }
        Ok(Self { orbit, places, lifts })
    }

    /// For each orbital of the cover a number, which two share if they have one image. Two pairs have one
    /// image if their second points lie in one fibre, or their first points do; or if the shift takes one to the other.
    fn classes(&self, shift: &[u32], cover: &Cover<'_>) -> Result<Array<u32>> {
        let list = &cover.orbitals.list;
        let row = &cover.orbitals.rows[self.orbit];
        let base = cover.orbitals.transversal.bases[self.orbit] as usize;
        let transpose = |colour: u16| u32::from(list[usize::from(colour)].transpose.0);
        let mut partition = Partition::discrete(list.len(), &cover.generators.workspace)?;
        for (&colour, &place) in row[base..].iter().zip(&self.places) {
            let of_lift = row[self.lifts[place as usize] as usize];
            partition.join(colour.into(), of_lift.into());
            partition.join(transpose(colour), transpose(of_lift));
        }
        if !shift.is_empty() {
            let shifted = |place: u32| self.lifts[shift[place as usize] as usize];
            let shifted_row = cover.orbitals.colouring().row(shifted(self.places[0]));
            for (&colour, &place) in row[base..].iter().zip(&self.places) {
                partition.join(colour.into(), shifted_row[shifted(place) as usize].into());
            }
        }
        Ok(partition.into_classes(|_, _| {}).0)
    }
}
