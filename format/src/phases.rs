//! What an artifact holds of a monomial representation, beside its cover.
//!
//! The group permutes the multiples of an orbit's vectors by m-th roots of unity. That action is the *lift* of
//! the orbit's type, and it is what the cover maps onto. ζ stands for exp(2πi/order), with the action's order.

use serde::{Deserialize, Serialize};

use crate::orbital::{MAX_RANK, Orbital, OrbitalId};

/// The highest order of the phases.
pub const MAX_PHASE_ORDER: u32 = u16::MAX as u32;

/// ζ^exponent times the coefficient of an orbital.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Phased {
    /// Whose coefficient it is.
    pub orbital: OrbitalId,
    /// Below the order.
    pub exponent: u32,
}

/// The lift of a type.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lift {
    /// The number m of vectors on each line: the least that rescaling allows.
    pub order: u32,
    /// Those of the group together with the scalars of order m. The vector s of place i is the point i·m + s.
    pub orbitals: Vec<Orbital>,
    /// For each of them, m times its coefficient in the lift of an invariant matrix of the type. It is 0 where
    /// the phases contradict each other.
    pub sources: Vec<Option<Phased>>,
}

/// All orbitals of a monomial representation that carry an invariant matrix.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Listing {
    /// In the documented order.
    pub orbitals: Vec<Orbital>,
    /// In the order of their least points.
    pub orbits: Vec<ListedOrbit>,
}

/// The orbitals inside one orbit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ListedOrbit {
    /// The number of its type.
    pub orbit_type: u32,
    /// For each orbital of the type, its coefficient in an invariant matrix of this orbit.
    pub sources: Vec<Phased>,
}

impl Lift {
    /// For a type of this size and rank.
    pub(crate) fn validate(&self, size: u32, rank: usize, phase_order: u32) -> Result<(), &'static str> {
        if self.order == 0
            || !phase_order.is_multiple_of(self.order)
            || self.sources.len() != self.orbitals.len()
        {
            return Err("its lift has the wrong order, or the wrong number of orbitals");
        }
        let points: u64 = self.orbitals.iter().map(|orbital| u64::from(orbital.length)).sum();
        let mut counts = vec![0; rank];
        for Phased { orbital, exponent } in self.sources.iter().flatten() {
            let count = counts.get_mut(orbital.index()).filter(|_| *exponent < phase_order);
            *count.ok_or("its lift names an orbital or a phase that does not exist")? += 1;
        }
        let diagonal = Some(Some(Phased { orbital: OrbitalId(0), exponent: 0 }));
        let fits = points == u64::from(size) * u64::from(self.order)
            && counts.iter().all(|&count| count == self.order)
            && self.sources.first().copied() == diagonal;
        if fits { Ok(()) } else { Err("its lift does not lie evenly over it") }
    }
}

impl Listing {
    /// `types` holds the number of orbits and of orbitals of each type.
    pub(crate) fn validate(
        &self,
        degree: u32,
        phase_order: u32,
        types: &[(u32, usize)],
    ) -> Result<(), &'static str> {
        let exists = |orbital: &Orbital| {
            orbital.pair.iter().all(|point| point.0 < degree)
                && orbital.transpose.index() < self.orbitals.len()
        };
        if self.orbitals.len() > MAX_RANK || !self.orbitals.iter().all(exists) {
            return Err("a listed orbital names a point or a transpose that does not exist");
        }
        let mut counts = vec![0; types.len()];
        let mut is_taken = vec![false; self.orbitals.len()];
        for ListedOrbit { orbit_type, sources } in &self.orbits {
            let number = *orbit_type as usize;
            let mut take = |source: &Phased| {
                let taken = is_taken.get_mut(source.orbital.index());
                source.exponent < phase_order && taken.is_some_and(|taken| !std::mem::replace(taken, true))
            };
            if types.get(number).is_none_or(|&(_, rank)| rank != sources.len())
                || !sources.iter().all(&mut take)
            {
                return Err("a listed orbit does not have the orbitals of its type");
            }
            counts[number] += 1;
        }
        if types.iter().map(|&(count, _)| count).eq(counts) { Ok(()) } else { Err("an orbit is not listed") }
    }
}
