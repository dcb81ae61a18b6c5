//! Actions with many orbits: the types of the orbits, and one small cover whose ring serves them all.
//! `docs/method.md` has the method.

mod cover;
mod fusion;
mod orbits;
mod rank;
mod transitive;
mod types;

use std::borrow::Cow;

use cover::Cover;
use irrproj_format::internal::{Census, Placement};
use irrproj_format::{Artifact, OrbitType};
pub(crate) use orbits::Orbits;
use rayon::prelude::*;
use types::Classification;

use crate::error::Result;
use crate::generators::Generators;
use crate::memory::Array;
use crate::orbitals::Orbitals;

/// A cover with its orbitals, and how it maps onto the action.
pub(crate) struct Covering {
    pub(crate) orbitals: Orbitals,
    pub(crate) types: Vec<OrbitType>,
    pub(crate) arrays: CoverArrays,
}

/// What the store holds beside the cover's colouring.
pub(crate) struct CoverArrays {
    /// On the points of the cover.
    pub(crate) generators: Generators,
    orbits: Array<u32>,
    places: Array<u32>,
    types: Array<u32>,
    lifts: Vec<u32>,
}

impl Covering {
    /// Time and memory are linear in the degree, besides the orbitals of the cover.
    pub(crate) fn find(orbits: Orbits, generators: &Generators, max_rank: usize) -> Result<Self> {
        let Classification { types, type_of_orbit, places } = types::classify(&orbits, generators)?;
        let cover = Cover::choose(&types, generators, max_rank)?;
        let described: Vec<(OrbitType, Vec<u32>)> =
            types.par_iter().map(|own| fusion::describe(own, &cover)).collect::<Result<_>>()?;
        let (types, lifts): (Vec<OrbitType>, Vec<Vec<u32>>) = described.into_iter().unzip();
        let Cover { generators, orbitals, .. } = cover;
        let (orbits, lifts) = (orbits.of_point, lifts.concat());
        Ok(Self {
            orbitals,
            types,
            arrays: CoverArrays { generators, orbits, places, types: type_of_orbit, lifts },
        })
    }
}

/// What the artifact says of an action of this degree, beside the table of its cover.
pub(crate) fn census(degree: usize, cover: &Artifact, types: Vec<OrbitType>) -> Census {
    Census { degree: degree as u32, rank: rank::of_whole(cover, &types), types }
}

impl CoverArrays {
    pub(crate) fn placement(&self) -> Placement<'_> {
        let [orbits, places, types, lifts] =
            [&self.orbits[..], &self.places, &self.types, &self.lifts].map(Cow::Borrowed);
        Placement { orbits, places, types, lifts }
    }

    /// See [`Array::rest`].
    pub(crate) fn rest(&self) {
        [&self.orbits, &self.places, &self.types].into_iter().for_each(Array::rest);
    }
}
