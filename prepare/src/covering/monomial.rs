//! The types and the orbitals of a monomial representation, from those of its lift.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use irrproj_format::internal::{Lift, ListedOrbit, Listing, Phased};
use irrproj_format::{OrbitType, Orbital, OrbitalId, Point};

use super::cover::Cover;
use super::fusion::Projection;
use super::kernels::{Class, Kernels};
use super::lifting::Lifting;
use super::orbits::Orbits;
use super::types::Classification;
use crate::error::Result;
use crate::memory::Array;
use crate::orbitals::ordering;

/// A monomial representation, and how the cover of its lift lies over it.
pub(super) struct Monomial<'a> {
    pub(super) phase_order: u32,
    pub(super) orbits: &'a Orbits,
    pub(super) lifting: &'a Lifting,
    /// That of the lifted orbits.
    pub(super) classification: &'a Classification,
    pub(super) cover: &'a Cover<'a>,
    /// One for each type.
    pub(super) projections: &'a [Projection],
}

/// An orbital that carries an invariant matrix.
struct Found {
    /// Its transpose is not yet known.
    orbital: Orbital,
    /// The orbits that it leads from and to.
    ends: [u32; 2],
    /// The exponent is that of the matrix's entry at the pair.
    class: Class,
}

impl Monomial<'_> {
    fn type_at(&self, point: u32) -> usize {
        self.classification.type_of_orbit[self.orbits.of_point[point as usize] as usize] as usize
    }

    fn order_at(&self, point: u32) -> u32 {
        self.lifting.first[point as usize + 1] - self.lifting.first[point as usize]
    }

    /// The place of a point's own vector in the lift of its type.
    fn lifted_place(&self, point: u32) -> u32 {
        self.classification.places[self.lifting.first[point as usize] as usize]
    }

    /// A point of the cover over a point's own vector.
    fn cover_point(&self, point: u32) -> u32 {
        self.projections[self.type_at(point)].lifts[self.lifted_place(point) as usize]
    }

    /// The point on whose line a lifted point lies.
    fn point_under(&self, lifted: u32) -> u32 {
        self.lifting.first.partition_point(|&first| first <= lifted) as u32 - 1
    }

    fn kernels(&self, points: [u32; 2]) -> Kernels {
        let types = points.map(|point| (&self.projections[self.type_at(point)], self.order_at(point)));
        Kernels::between(types, self.cover, self.phase_order)
    }

    /// The orbitals from an orbit's least point to some points, which ascend.
    fn orbitals_from(&self, base: u32, targets: impl Iterator<Item = u32>) -> Vec<Found> {
        let row = self.cover.orbitals.colouring().row(self.cover_point(base));
        let mut kernels: Vec<Option<Kernels>> = self.projections.iter().map(|_| None).collect();
        let mut found = Vec::<Found>::new();
        let mut positions = Positions::default();
        for point in targets {
            let kernels = kernels[self.type_at(point)].get_or_insert_with(|| self.kernels([base, point]));
            let Some(class) = kernels.class(row[self.cover_point(point) as usize]) else { continue };
            let ends = [base, point].map(|end| self.orbits.of_point[end as usize]);
            match positions.entry((ends[1], class.root)) {
                Entry::Occupied(position) => found[*position.get()].orbital.length += 1,
                Entry::Vacant(position) => {
                    position.insert(found.len());
                    let exponent =
                        (class.exponent + self.lifting.rescaling[point as usize]) % self.phase_order;
                    let orbital =
                        Orbital { pair: [Point(base), Point(point)], length: 1, transpose: OrbitalId(0) };
                    found.push(Found { orbital, ends, class: Class { exponent, ..class } });
                }
            }
        }
        found
    }

    /// A type from its lift, and the class of each of its orbitals.
    pub(super) fn describe(&self, number: usize, lifted: OrbitType) -> (OrbitType, Vec<Class>) {
        let lifted_points = &self.classification.types[number].points;
        let base = self.point_under(lifted.base.0);
        let order = self.order_at(base);
        let points = lifted_points.iter().step_by(order as usize).map(|&lifted| self.point_under(lifted));
        let (orbitals, classes) = in_order(&self.orbitals_from(base, points));

        let kernels = self.kernels([base; 2]);
        let numbers = numbers_by_root(&classes);
        let mut sources = vec![None; lifted.orbitals.len()];
        for fused in &lifted.fusion {
            sources[fused.image.index()] = kernels.class(fused.orbital.0).map(|class| {
                let number = numbers[&class.root];
                self.phased(number, class.exponent, classes[number].exponent)
            });
        }
        let place = |point: Point| Point(lifted_points.partition_point(|&other| other < point.0) as u32);
        let local = |orbital: &Orbital| Orbital { pair: orbital.pair.map(place), ..*orbital };
        let mut orbit_type = lifted.clone();
        orbit_type.lift =
            Some(Lift { order, orbitals: lifted.orbitals.iter().map(local).collect(), sources });
        orbit_type.base = Point(base);
        orbit_type.size = lifted.size / order;
        orbit_type.orbitals = orbitals;
        (orbit_type, classes)
    }

    /// All orbitals, given the classes of each type's. It takes a pass over the points for each orbit.
    pub(super) fn listing(&self, classes_of_types: &[Vec<Class>]) -> Result<Listing> {
        let mut found = Vec::new();
        let mut bases = Vec::new();
        for (point, &orbit) in (0..).zip(self.orbits.of_point.iter()) {
            if orbit as usize == bases.len() {
                self.cover.generators.workspace.monitor.check()?;
                found.extend(self.orbitals_from(point, 0..self.orbits.of_point.len() as u32));
                bases.push(point);
            }
        }
        let (orbitals, classes) = in_order(&found);
        let orbit_of = |point: Point| self.orbits.of_point[point.0 as usize];
        let key = |r: usize| (orbitals[r].pair.map(orbit_of), classes[r].root);
        let numbers: HashMap<([u32; 2], u16), usize> = (0..orbitals.len()).map(|r| (key(r), r)).collect();
        let listed = |(orbit, &base): (u32, &u32)| {
            let source = |of_type: &Class| {
                let number = numbers[&([orbit; 2], of_type.root)];
                self.phased(number, of_type.exponent, classes[number].exponent)
            };
            let orbit_type = self.type_at(base);
            ListedOrbit {
                orbit_type: orbit_type as u32,
                sources: classes_of_types[orbit_type].iter().map(source).collect(),
            }
        };
        let orbits = (0..).zip(&bases).map(listed).collect();
        Ok(Listing { orbitals, orbits })
    }

    /// A value of its class that has the exponent `wanted`, in terms of an orbital whose entry has `known`.
    fn phased(&self, orbital: usize, wanted: u32, known: u32) -> Phased {
        Phased {
            orbital: OrbitalId(orbital as u16),
            exponent: (wanted + self.phase_order - known) % self.phase_order,
        }
    }

    /// For each point its place in its type, and the phase that a vector has there against the type's.
    pub(super) fn places_and_phases(&self) -> Result<[Array<u32>; 2]> {
        let workspace = &self.cover.generators.workspace;
        let points = 0..self.orbits.of_point.len() as u32;
        let phase = |point: u32| {
            let turn =
                self.lifted_place(point) % self.order_at(point) * (self.phase_order / self.order_at(point));
            (turn + self.phase_order - self.lifting.rescaling[point as usize]) % self.phase_order
        };
        let places = points.clone().map(|point| self.lifted_place(point) / self.order_at(point));
        Ok([workspace.collect(places)?, workspace.collect(points.map(phase))?])
    }
}

/// By target orbit and root. It is asked for each point, so its hash must be quick.
type Positions = HashMap<(u32, u16), usize, hashbrown::DefaultHashBuilder>;

fn numbers_by_root(classes: &[Class]) -> HashMap<u16, usize> {
    classes.iter().enumerate().map(|(number, class)| (class.root, number)).collect()
}

/// Pairs the orbitals with their transposes, which are among them, and sorts them with their classes.
fn in_order(found: &[Found]) -> (Vec<Orbital>, Vec<Class>) {
    let positions: HashMap<([u32; 2], u16), usize> = found
        .iter()
        .enumerate()
        .map(|(position, entry)| ((entry.ends, entry.class.root), position))
        .collect();
    let paired = |&Found { orbital, ends: [source, target], class }: &Found| Orbital {
        transpose: OrbitalId(positions[&([target, source], class.transposed_root)] as u16),
        ..orbital
    };
    let (orbitals, numbers) = ordering::sorted(&found.iter().map(paired).collect::<Vec<_>>());
    let mut classes: Vec<(u16, Class)> =
        numbers.into_iter().zip(found.iter().map(|entry| entry.class)).collect();
    classes.sort_by_key(|&(number, _)| number);
    (orbitals, classes.into_iter().map(|(_, class)| class).collect())
}
