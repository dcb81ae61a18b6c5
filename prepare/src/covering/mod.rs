//! Actions with many orbits or with phases: the types of the orbits, and one small cover whose ring serves
//! them all. `docs/method.md` has the method.

mod cover;
mod fusion;
mod kernels;
mod lifting;
mod monomial;
mod orbits;
mod rank;
mod residues;
mod transitive;
mod types;

use std::borrow::Cow;

use cover::Cover;
use fusion::Projection;
use irrproj_format::internal::{Census, Placement};
use irrproj_format::{Artifact, OrbitType};
use irrproj_support::parallel;
use lifting::Lifting;
use monomial::Monomial;
pub(crate) use orbits::Orbits;
use types::Type;

use crate::error::Result;
use crate::generators::Generators;
use crate::memory::Array;
use crate::options::Options;
use crate::orbitals::{Orbitals, tabulate};
use crate::phases::Phases;

/// Listing the orbitals of a monomial representation takes a pass over the points for each orbit.
const MAX_LISTED_ORBITS: usize = 256;

/// A cover with its orbitals and its table, and how it maps onto the action.
pub(crate) struct Covering {
    pub(crate) orbitals: Orbitals,
    pub(crate) table: Artifact,
    pub(crate) census: Census,
    pub(crate) arrays: CoverArrays,
}

/// What the store holds beside the cover's colouring.
pub(crate) struct CoverArrays {
    /// On the points of the cover.
    pub(crate) generators: Generators,
    orbits: Array<u32>,
    places: Array<u32>,
    phases: Option<Array<u32>>,
    types: Array<u32>,
    lifts: Vec<u32>,
}

impl Covering {
    /// For plain permutations; `None` if the cover would take every orbit. Time and memory are linear in the
    /// degree, besides the orbitals and the table of the cover.
    pub(crate) fn find(
        name: &str,
        orbits: Orbits,
        generators: &Generators,
        max_rank: usize,
    ) -> Result<Option<Self>> {
        let classification = types::classify(&orbits, generators, None)?;
        let cover = Cover::choose(&classification.types, generators, max_rank)?;
        if cover.orbits.len() == orbits.count() {
            return Ok(None);
        }
        let (types, projections) = describe(&classification.types, &cover)?;
        let Cover { generators: on_cover, orbitals, .. } = cover;
        let table = tabulate(name, &on_cover, &orbitals)?;
        let degree = generators.degree() as u32;
        let rank = rank::of_whole(&table, &types, 1);
        let arrays = CoverArrays {
            generators: on_cover,
            orbits: orbits.of_point,
            places: classification.places,
            phases: None,
            types: classification.type_of_orbit,
            lifts: projections.into_iter().flat_map(|projection| projection.lifts).collect(),
        };
        Ok(Some(Self {
            orbitals,
            table,
            census: Census { degree, rank, types, phase_order: 1, listing: None },
            arrays,
        }))
    }

    /// For a monomial representation. The cover is that of its lift.
    pub(crate) fn with_phases(
        name: &str,
        generators: &Generators,
        phases: &Phases,
        options: &Options,
    ) -> Result<Self> {
        let orbits = Orbits::find(generators)?;
        let phase_order = phases.order;
        let lifting = Lifting::new(&orbits, generators, phases)?;
        let classification = types::classify(&lifting.orbits, &lifting.generators, Some(&lifting.shift))?;
        let cover = Cover::choose(&classification.types, &lifting.generators, options.rank_limit())?;
        let (lifted, projections) = describe(&classification.types, &cover)?;
        let monomial = Monomial {
            phase_order,
            orbits: &orbits,
            lifting: &lifting,
            classification: &classification,
            cover: &cover,
            projections: &projections,
        };
        let describe_all = || -> (Vec<OrbitType>, Vec<_>) {
            parallel::map(lifted.into_iter().enumerate(), |(number, lifted)| {
                monomial.describe(number, lifted)
            })
            .into_iter()
            .unzip()
        };
        let ((types, classes), table) =
            parallel::join(describe_all, || tabulate(name, &cover.generators, &cover.orbitals));
        let table = table?;
        let degree = generators.degree() as u32;
        let rank = rank::of_whole(&table, &types, phase_order);
        let is_listed = rank <= options.whole_rank_limit() as u64 && orbits.count() <= MAX_LISTED_ORBITS;
        let listing = is_listed.then(|| monomial.listing(&classes)).transpose()?;
        let [places, phases] = monomial.places_and_phases()?;
        let over_first_vectors = |(orbit_type, projection): (&OrbitType, Projection)| {
            projection.lifts.into_iter().step_by(orbit_type.lift_order() as usize)
        };
        let Cover { generators: on_cover, orbitals, .. } = cover;
        let arrays = CoverArrays {
            generators: on_cover,
            orbits: orbits.of_point,
            places,
            phases: Some(phases),
            types: classification.type_of_orbit,
            lifts: types.iter().zip(projections).flat_map(over_first_vectors).collect(),
        };
        Ok(Self { orbitals, table, census: Census { degree, rank, types, phase_order, listing }, arrays })
    }
}

fn describe(types: &[Type], cover: &Cover<'_>) -> Result<(Vec<OrbitType>, Vec<Projection>)> {
    let described: Vec<_> = parallel::try_map(types, |orbit_type| fusion::describe(orbit_type, cover))?;
    Ok(described.into_iter().unzip())
}

impl CoverArrays {
    pub(crate) fn placement(&self) -> Placement<'_> {
        let [orbits, places, types, lifts] =
            [&self.orbits[..], &self.places, &self.types, &self.lifts].map(Cow::Borrowed);
        Placement { orbits, places, phases: self.phases.as_deref(), types, lifts }
    }

    /// See [`Array::rest`].
    pub(crate) fn rest(&self) {
        [&self.orbits, &self.places, &self.types].into_iter().chain(&self.phases).for_each(Array::rest);
    }
}
