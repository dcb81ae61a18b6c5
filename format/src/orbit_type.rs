//! Types of orbits, each as a quotient of one orbit of a cover.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::orbital::{MAX_DEGREE, Orbital, OrbitalId, Point, Term};
use crate::phases::{Lift, Listing, MAX_PHASE_ORDER, Phased};

/// All the orbits on which the group acts in one way: bijections between them commute with the generators.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OrbitType {
    /// The least point of all these orbits.
    pub base: Point,
    /// The number of points in each.
    pub size: u32,
    /// The number of these orbits.
    pub count: u32,
    /// The orbitals inside the orbit of `base`, in the order of a transitive group. With phases, only those
    /// that carry an invariant matrix.
    pub orbitals: Vec<Orbital>,
    /// One orbit of the cover maps onto this type. These are its inner orbitals, ascending, with their images.
    #[doc(hidden)]
    pub fusion: Vec<Fusion>,
    /// With phases, the cover maps onto this instead.
    #[doc(hidden)]
    pub lift: Option<Lift>,
}

/// An orbital of the cover, and the orbital of a type onto which it maps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fusion {
    /// In the cover.
    pub orbital: OrbitalId,
    /// In the type.
    pub image: OrbitalId,
}

/// What an artifact says of the whole action, if its table is that of a cover.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Census {
    /// The number of points.
    pub degree: u32,
    /// The number of orbitals.
    pub rank: u64,
    /// In the order of their bases.
    pub types: Vec<OrbitType>,
    /// 1 for plain permutations.
    pub phase_order: u32,
    /// Only with phases, and only at a low rank.
    pub listing: Option<Listing>,
}

impl OrbitType {
    #[doc(hidden)]
    pub fn new(base: Point, count: u32, orbitals: Vec<Orbital>, fusion: Vec<Fusion>) -> Self {
        Self {
            base,
            size: orbitals.iter().map(|orbital| orbital.length).sum(),
            count,
            orbitals,
            fusion,
            lift: None,
        }
    }

    /// The orbitals of its ring, which the cover's map onto: its own, or those of its lift.
    #[doc(hidden)]
    pub fn ring_orbitals(&self) -> &[Orbital] {
        self.lift.as_ref().map_or(&self.orbitals, |lift| &lift.orbitals)
    }

    /// The points of its ring for each of its own.
    #[doc(hidden)]
    pub fn lift_order(&self) -> u32 {
        self.lift.as_ref().map_or(1, |lift| lift.order)
    }

    /// Which of its own orbitals gives the coefficient of an orbital of its ring, as in [`Lift::sources`].
    #[doc(hidden)]
    pub fn source(&self, orbital: OrbitalId) -> Option<Phased> {
        self.lift.as_ref().map_or(Some(Phased { orbital, exponent: 0 }), |lift| lift.sources[orbital.index()])
    }

    /// The number of points of the cover that map to one point of its ring.
    #[doc(hidden)]
    pub fn fibre(&self, cover: &[Orbital]) -> u32 {
        self.fusion.iter().map(|fused| cover[fused.orbital.index()].length).sum::<u32>()
            / self.size
            / self.lift_order()
    }

    /// For each of the cover's `rank` orbitals, its image if it has one.
    pub(crate) fn images(&self, rank: usize) -> Vec<Option<OrbitalId>> {
        let mut images = vec![None; rank];
        self.fusion.iter().for_each(|fused| images[fused.orbital.index()] = Some(fused.image));
        images
    }

    /// The multiplication table of its ring. Each row is one row of the cover's, with the orbitals fused and each
    /// point counted once and not for its whole fibre.
    pub(crate) fn table(&self, cover: &[Orbital], table: &[Vec<Term>]) -> Vec<Vec<Term>> {
        let images = self.images(cover.len());
        let fibre = self.fibre(cover);
        let mut sources = vec![0; self.ring_orbitals().len()];
        self.fusion.iter().for_each(|fused| sources[fused.image.index()] = fused.orbital.index());
        let fuse = |term: &Term| {
            Some(Term { left: images[term.left.index()]?, right: images[term.right.index()]?, ..*term })
        };
        let row = |&source: &usize| {
            let mut terms: Vec<Term> = table[source].iter().filter_map(fuse).collect();
            terms.sort_unstable_by_key(|term| u32::from(term.left.0) << 16 | u32::from(term.right.0));
            let runs = terms.chunk_by(|a, b| (a.left, a.right) == (b.left, b.right));
            runs.map(|run| Term { count: run.iter().map(|term| term.count).sum::<u32>() / fibre, ..run[0] })
                .collect()
        };
        sources.iter().map(row).collect()
    }

    fn validate(&self, degree: u32, phase_order: u32, cover: &[Orbital]) -> Result<(), &'static str> {
        require(self.size > 0 && self.count > 0 && !self.orbitals.is_empty(), "it is empty")?;
        require(self.lift.is_some() == (phase_order > 1), "it must have a lift exactly if there are phases")?;
        let lengths: u64 = self.orbitals.iter().map(|orbital| u64::from(orbital.length)).sum();
        match &self.lift {
            Some(lift) => lift.validate(self.size, self.orbitals.len(), phase_order)?,
            None => require(lengths == self.size.into(), "its lengths do not add up to its size")?,
        }
        let is_placed = |Orbital { pair: [i, j], .. }: &Orbital| *i == self.base && j.0 < degree && j >= i;
        require(self.orbitals.iter().all(is_placed), "a pair does not start at its base, or is no pair")?;
        require(self.orbitals[0].pair[1] == self.base, "its first orbital is not the diagonal")?;
        self.validate_fusion(cover)
    }

    fn validate_fusion(&self, cover: &[Orbital]) -> Result<(), &'static str> {
        let orbitals = self.ring_orbitals();
        let first = self.fusion.first().and_then(|fused| cover.get(fused.orbital.index()));
        let inner = inner_orbitals(cover, first.ok_or("no orbit of the cover maps onto it")?.pair[0]);
        let fused = self.fusion.iter().map(|fused| fused.orbital);
        require(fused.eq(inner), "it does not fuse the orbitals of one orbit of the cover")?;
        let mut reach = vec![0; self.ring_orbitals().len()];
        let images = self.images(cover.len());
        for fused in &self.fusion {
            let source = cover[fused.orbital.index()];
            let image = orbitals.get(fused.image.index());
            let keeps_transpose =
                image.is_some_and(|o| images[source.transpose.index()] == Some(o.transpose));
            require(keeps_transpose, "its fusion does not keep transposes")?;
            reach[fused.image.index()] += u64::from(source.length);
        }
        let fibre = u64::from(self.fibre(cover));
        let is_even = fibre > 0 && orbitals.iter().map(|orbital| u64::from(orbital.length) * fibre).eq(reach);
        require(is_even && orbitals.iter().all(|orbital| orbital.length > 0), "its fibres differ in size")
    }
}

fn require(holds: bool, cause: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(cause) }
}

/// The orbitals from the orbit of `base` to itself.
fn inner_orbitals(orbitals: &[Orbital], base: Point) -> impl Iterator<Item = OrbitalId> {
    let is_inner = move |orbital: &Orbital| {
        [orbital, &orbitals[orbital.transpose.index()]].map(|o| o.pair[0]) == [base; 2]
    };
    (0..).zip(orbitals).filter(move |(_, orbital)| is_inner(orbital)).map(|(r, _)| OrbitalId(r))
}

/// For the base of each orbit, the orbital that maps the first orbit of its type onto it. Two orbits have one
/// type exactly when an orbital between them is a bijection.
pub fn bijections(orbitals: &[Orbital]) -> BTreeMap<Point, Orbital> {
    let mut first: BTreeMap<Point, Orbital> = BTreeMap::new();
    for orbital in orbitals {
        let transpose = orbitals[orbital.transpose.index()];
        if orbital.length == 1 && transpose.length == 1 {
            let known = first.entry(transpose.pair[0]).or_insert(*orbital);
            if orbital.pair < known.pair {
                *known = *orbital;
            }
        }
    }
    first
}

/// The types of an action whose orbitals are all known. It is its own cover.
pub(crate) fn types_of_whole(orbitals: &[Orbital]) -> Vec<OrbitType> {
    let mut counts: BTreeMap<Point, u32> = BTreeMap::new();
    bijections(orbitals).values().for_each(|bijection| *counts.entry(bijection.pair[0]).or_default() += 1);
    counts.into_iter().map(|(base, count)| type_of_orbit(orbitals, base, count)).collect()
}

/// The orbit of `base` in such an action, as a type with so many orbits.
pub fn type_of_orbit(orbitals: &[Orbital], base: Point, count: u32) -> OrbitType {
    let inner: Vec<OrbitalId> = inner_orbitals(orbitals, base).collect();
    let image = |orbital: OrbitalId| OrbitalId(inner.partition_point(|&other| other < orbital) as u16);
    let renumbered =
        |r: &OrbitalId| Orbital { transpose: image(orbitals[r.index()].transpose), ..orbitals[r.index()] };
    let fusion = inner.iter().map(|&orbital| Fusion { orbital, image: image(orbital) }).collect();
    OrbitType::new(base, count, inner.iter().map(renumbered).collect(), fusion)
}

impl Census {
    pub(crate) fn validate(&self, cover: &[Orbital]) -> Result<(), String> {
        let Self { degree, rank, types, phase_order, listing } = self;
        if !(1..=MAX_PHASE_ORDER).contains(phase_order) {
            return Err(format!("the order {phase_order} of the phases is outside 1..{MAX_PHASE_ORDER}"));
        }
        if !(1..=MAX_DEGREE).contains(degree) || !(1..=u64::from(*degree).pow(2)).contains(rank) {
            return Err(format!("no action has degree {degree} and rank {rank}"));
        }
        for (number, orbit_type) in (1..).zip(types) {
            orbit_type
                .validate(*degree, *phase_order, cover)
                .map_err(|cause| format!("orbit type {number}: {cause}"))?;
        }
        if !types.is_sorted_by(|a, b| a.base < b.base) {
            return Err("the orbit types are out of order".into());
        }
        let points: u128 =
            types.iter().map(|orbit_type| u128::from(orbit_type.size) * u128::from(orbit_type.count)).sum();
        if points != u128::from(*degree) {
            return Err(format!("the orbit types hold {points} points, and not the degree {degree}"));
        }
        let Some(listing) = listing else { return Ok(()) };
        require(
            *phase_order > 1 && listing.orbitals.len() as u64 == *rank,
            "the listed orbitals are not all",
        )?;
        let types: Vec<(u32, usize)> =
            types.iter().map(|orbit_type| (orbit_type.count, orbit_type.orbitals.len())).collect();
        Ok(listing.validate(*degree, *phase_order, &types)?)
    }
}
