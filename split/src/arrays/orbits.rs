//! How the orbits lie under their cover.

use irrproj_format::internal::Placement;
use irrproj_format::{Artifact, Orbital, OrbitalStore};
use irrproj_math::extension_by_roots::RootOfUnity;
use irrproj_math::primes::lcm;

use crate::centralizer::Scalar;
use crate::error::Result;
use crate::result::{Crossing, Crossings, Scope, require_store};
use crate::sparse::roots_of_unity;

/// The orbits of an action, in the order of their least points.
pub(super) struct Orbits<'a> {
    pub(super) store: &'a OrbitalStore,
    placement: Placement<'a>,
    pub(super) types: Vec<TypeMap>,
    /// Those of the phases' order.
    roots: Vec<Scalar>,
}

/// The map from an orbit of the cover onto a type.
pub(super) struct TypeMap {
    /// The number of points over each place.
    pub(super) fibre: f64,
    /// One point over each place.
    pub(super) above: Vec<u32>,
}

impl TypeMap {
    pub(super) fn size(&self) -> usize {
        self.above.len()
    }
}

/// Where a point lies.
#[derive(Clone, Copy)]
pub(super) struct Location {
    pub(super) orbit: usize,
    pub(super) orbit_type: usize,
    pub(super) place: usize,
}

impl<'a> Orbits<'a> {
    pub(super) fn new(artifact: &Artifact, scope: Scope, store: &'a OrbitalStore) -> Result<Self> {
        require_store(artifact, store)?;
        let placement = store.placement(artifact);
        let cover = artifact.cover().unwrap_or(artifact).orbitals();
        let orbit_types = artifact.orbit_types();
        let mut types = Vec::new();
        for (orbit_type, above) in orbit_types.iter().zip(placement.lifts_by_type(&orbit_types)) {
            let fibre = orbit_type.fibre(cover) * orbit_type.lift_order();
            types.push(TypeMap { fibre: fibre.into(), above: above.to_vec() });
        }
        let mut orbits = Self { store, placement, types, roots: roots_of_unity(artifact.phase_order()) };
        if scope.for_artifact(artifact) == Scope::WholeRing {
            orbits.give_each_a_type();
        }
        Ok(orbits)
    }

    /// The action is its own cover, so each point then lies over itself.
    fn give_each_a_type(&mut self) {
        let unfilled =
            |orbit: usize| TypeMap { fibre: 1.0, above: vec![0; self.types[self.type_of(orbit)].size()] };
        self.types = (0..self.count()).map(unfilled).collect();
        self.placement.types = (0..self.count() as u32).collect();
        for point in 0..self.degree() {
            let Location { orbit, place, .. } = self.locate(point);
            self.types[orbit].above[place] = point as u32;
        }
    }

    pub(super) fn count(&self) -> usize {
        self.placement.types.len()
    }

    pub(super) fn degree(&self) -> usize {
        self.placement.places.len()
    }

    /// Whether the points are those of the cover, in one orbit.
    pub(super) fn are_the_cover(&self) -> bool {
        let is_in_order =
            |map: &TypeMap| map.above.iter().copied().eq(0..self.store.colouring().degree() as u32);
        self.count() == 1 && self.placement.phases.is_none() && is_in_order(&self.types[0])
    }

    #[inline]
    pub(super) fn type_of(&self, orbit: usize) -> usize {
        self.placement.types[orbit] as usize
    }

    #[inline]
    pub(super) fn locate(&self, point: usize) -> Location {
        let orbit = self.placement.orbits[point] as usize;
        Location { orbit, orbit_type: self.type_of(orbit), place: self.placement.places[point] as usize }
    }

    /// A point of the cover over it.
    #[inline]
    pub(super) fn above(&self, location: Location) -> u32 {
        self.types[location.orbit_type].above[location.place]
    }

    /// A vector's entry at a point, over that at its place in the type.
    #[inline]
    pub(super) fn phase(&self, point: usize) -> Scalar {
        self.placement.phases.map_or(Scalar::ONE, |phases| self.roots[phases[point] as usize])
    }

    /// For each orbit, its point at place 0.
    pub(super) fn anchors(&self) -> Vec<usize> {
        let mut anchors = vec![0; self.count()];
        for point in (0..self.degree()).filter(|&point| self.placement.places[point] == 0) {
            anchors[self.locate(point).orbit] = point;
        }
        anchors
    }

    /// Where each orbit's share starts, and last the total, if an orbit of type t has `share(t)` things.
    pub(super) fn offsets(&self, share: impl Fn(usize) -> usize) -> Vec<usize> {
        let shares: Vec<usize> = (0..self.types.len()).map(share).collect();
        let mut offsets = vec![0; self.count() + 1];
        for orbit in 0..self.count() {
            offsets[orbit + 1] = offsets[orbit] + shares[self.type_of(orbit)];
        }
        offsets
    }

    /// Those of the orbitals that the artifact lists.
    pub(super) fn crossings(&self, artifact: &Artifact) -> Crossings {
        let colouring = self.store.colouring();
        let phase = |point: usize| {
            let exponent = self.placement.phases.map_or(0, |phases| phases[point]);
            RootOfUnity::new(exponent.into(), artifact.phase_order().into())
        };
        let crossing = |(orbital, pairs): (&Orbital, u64)| {
            let [from, to] = orbital.pair.map(|point| point.0 as usize);
            let [source, target] = [from, to].map(|point| self.locate(point));
            Crossing {
                orbits: [source.orbit, target.orbit],
                over: colouring.colour(self.above(source), self.above(target)).into(),
                phase: phase(to).times(phase(from).inverse()),
                pairs,
            }
        };
        Crossings {
            types: (0..self.count()).map(|orbit| self.type_of(orbit)).collect(),
            of_orbitals: artifact.orbitals().iter().zip(artifact.orbital_sizes()).map(crossing).collect(),
            phase_order: (0..self.degree()).map(|point| phase(point).order()).fold(1, lcm),
        }
    }
}
