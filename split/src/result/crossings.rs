//! How each orbital of the whole action lies under the cover.

use irrproj_format::OrbitalId;
use irrproj_format::internal::{ListedOrbit, Phased, bijections};
use irrproj_math::extension_by_roots::RootOfUnity;

use super::rings::{Rings, Scope};

pub(crate) struct Crossings {
    /// The type of each orbit.
    pub(crate) types: Vec<usize>,
    pub(crate) of_orbitals: Vec<Crossing>,
    /// The least order of roots of unity that holds the phases of all points.
    pub(crate) phase_order: u64,
}

/// The pair that names one orbital.
pub(crate) struct Crossing {
    /// Those of its two points.
    pub(crate) orbits: [usize; 2],
    /// An orbital of the cover that lies over it.
    pub(crate) over: usize,
    /// The phase of its second point, over that of its first.
    pub(crate) phase: RootOfUnity,
    /// The size of the orbital.
    pub(crate) pairs: u64,
}

impl Crossings {
    /// For an action that is its own cover. Each orbit lies under the first of its type, through the orbital that is
    /// a bijection between them, so the table is enough.
    pub(crate) fn from_table(rings: &Rings<'_>) -> Self {
        let ring = &rings.cover;
        let orbitals = ring.artifact.orbitals();
        let (bases, mut bijections): (Vec<_>, Vec<_>) = bijections(orbitals).into_iter().unzip();
        if rings.scope == Scope::WholeRing {
            bijections = rings.types.iter().map(|orbit| orbitals[orbit.fusion[0].orbital.index()]).collect();
        }
        let orbit_of = |r: usize| bases.partition_point(|&base| base < orbitals[r].pair[0]);
        // Row r has one term with the inverse of a bijection B on the left, and its right factor is B·A_r.
        let from_first_orbit = |r: usize| {
            let inverse = bijections[orbit_of(r)].transpose.index();
            ring.terms_with_left_factor(r, inverse)[0].right.index()
        };
        let crossing = |r: usize| Crossing {
            orbits: [r, ring.transposes[r]].map(orbit_of),
            over: ring.transposes[from_first_orbit(ring.transposes[from_first_orbit(r)])],
            phase: RootOfUnity::ONE,
            pairs: ring.sizes[r],
        };
        let type_of = |base| rings.types.partition_point(|orbit_type| orbit_type.base < base);
        Self {
            types: bijections.iter().map(|bijection| type_of(bijection.pair[0])).collect(),
            of_orbitals: (0..ring.rank()).map(crossing).collect(),
            phase_order: 1,
        }
    }

    /// For such an action, where the orbitals of each orbit's type stand among all.
    pub(super) fn listed_orbits(&self, rings: &Rings<'_>) -> Vec<ListedOrbit> {
        let unplaced = |&number: &usize| ListedOrbit {
            orbit_type: number as u32,
            sources: vec![Phased { orbital: OrbitalId(0), exponent: 0 }; rings.types[number].orbitals.len()],
        };
        let mut orbits: Vec<ListedOrbit> = self.types.iter().map(unplaced).collect();
        for (r, Crossing { orbits: [source, target], over, .. }) in self.of_orbitals.iter().enumerate() {
            if source == target {
                let fusion = &rings.types[self.types[*source]].fusion;
                let in_type = fusion[fusion.partition_point(|fused| fused.orbital.index() < *over)].image;
                orbits[*source].sources[in_type.index()].orbital = OrbitalId(r as u16);
            }
        }
        orbits
    }

    /// The first row that each orbit has in a block, and last the block's size, if a type has `rows_of` it.
    pub(crate) fn offsets(&self, rows_of: impl Fn(usize) -> usize) -> Vec<usize> {
        let mut offsets = vec![0];
        for &number in &self.types {
            offsets.push(offsets[offsets.len() - 1] + rows_of(number));
        }
        offsets
    }
}
