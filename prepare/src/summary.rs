//! The facts that the paper's program prints.

use std::collections::BTreeMap;
use std::fmt;

use irrproj_format::internal::count_lengths;
use irrproj_format::{Artifact, OrbitType, OrbitalId, Point, Term};
use irrproj_support::text::printable;

/// The orbits of an action and the facts about its ring. It is displayed as the program prints it.
///
/// ```
/// use irrproj_prepare::{Generators, Summary, prepare};
///
/// let prepared = prepare("C2", &Generators::parse(b"(2,3)")?, &Default::default())?;
/// let summary = Summary::of(prepared.artifact());
/// let sizes: Vec<u32> = summary.orbits.iter().map(|orbit| orbit.size).collect();
/// assert_eq!((sizes, summary.rank, summary.is_commutative), (vec![1, 2], 5, false));
/// # Ok::<(), irrproj_prepare::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The name of the action.
    pub name: String,
    /// The number of points.
    pub degree: u32,
    /// The number of orbitals.
    pub rank: usize,
    /// In the order of their least points. There are none here if there is a `cover`.
    pub orbits: Vec<Orbit>,
    /// Set if the artifact holds no table for the whole ring.
    pub cover: Option<CoverSummary>,
    /// The order of the phases: 1 for plain permutations.
    pub phase_order: u32,
    /// Whether the centralizer ring is commutative, and so the representation multiplicity-free. With phases
    /// that is not found out, and this is false.
    pub is_commutative: bool,
    /// The number of nonzero intersection numbers, in the cover if there is one.
    pub polynomial_terms: usize,
}

/// The orbits of an action by type, and the smaller action that covers them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CoverSummary {
    /// The types of the action's orbits.
    pub orbit_types: Vec<OrbitType>,
    /// The number of points of the cover.
    pub degree: u32,
    /// The number of orbitals of the cover.
    pub rank: usize,
}

/// An orbit of the group on the points.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Orbit {
    /// Its least point.
    pub base: Point,
    /// The number of its points.
    pub size: u32,
    /// The orbits of the stabiliser of `base`, on all points, in the order of their orbitals.
    pub suborbits: Vec<Suborbit>,
}

/// An orbit of the stabiliser of a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Suborbit {
    /// The orbital that leads to it from that point.
    pub orbital: OrbitalId,
    /// The transpose of that orbital.
    pub transpose: OrbitalId,
    /// The number of its points.
    pub length: u32,
}

impl Summary {
    /// Takes a little more than one pass over the table.
    pub fn of(artifact: &Artifact) -> Self {
        let listed = if artifact.cover().is_some() { &[] } else { artifact.orbitals() };
        let diagonals = listed.iter().filter(|orbital| orbital.pair[0] == orbital.pair[1]);
        let tabulated = artifact.cover().unwrap_or(artifact);
        let describe = |cover: &Artifact| CoverSummary {
            orbit_types: artifact.orbit_types().into(),
            degree: cover.degree(),
            rank: cover.rank(),
        };
        Self {
            name: artifact.name().into(),
            degree: artifact.degree(),
            rank: artifact.rank(),
            orbits: diagonals.map(|diagonal| Orbit::at(diagonal.pair[0], artifact)).collect(),
            cover: artifact.cover().map(describe),
            phase_order: artifact.phase_order(),
            // With several orbits the trivial component is multiple.
            is_commutative: artifact.cover().is_none()
                && artifact.table().iter().all(|row| is_symmetric(row)),
            polynomial_terms: tabulated.table().iter().map(Vec::len).sum(),
        }
    }
}

impl Orbit {
    fn at(base: Point, artifact: &Artifact) -> Self {
        let orbitals = artifact.orbitals();
        let mut orbit = Self { base, size: 0, suborbits: Vec::new() };
        for (r, listed) in orbitals.iter().enumerate().filter(|(_, listed)| listed.pair[0] == base) {
            let orbital = OrbitalId(r as u16);
            orbit.suborbits.push(Suborbit { orbital, transpose: listed.transpose, length: listed.length });
            if orbitals[listed.transpose.index()].pair[0] == base {
                orbit.size += listed.length;
            }
        }
        orbit
    }

    /// Each length once, after the number of its suborbits.
    fn lengths(&self) -> String {
        let is_paired = |suborbit: &Suborbit| {
            suborbit.transpose != suborbit.orbital
                && self.suborbits.binary_search_by_key(&suborbit.transpose, |other| other.orbital).is_ok()
        };
        let counts =
            count_lengths(self.suborbits.iter().map(|suborbit| (suborbit.length, is_paired(suborbit))));
        counts.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
    }
}

impl CoverSummary {
    /// The number of the action's orbits.
    pub fn orbit_count(&self) -> usize {
        self.orbit_types.iter().map(|orbit_type| orbit_type.count as usize).sum()
    }

    /// Each size once, after the number of its orbits.
    fn orbit_sizes(&self) -> String {
        let mut counts: BTreeMap<u32, u32> = BTreeMap::new();
        self.orbit_types
            .iter()
            .for_each(|orbit_type| *counts.entry(orbit_type.size).or_default() += orbit_type.count);
        let written = |(size, count): (u32, u32)| {
            if count == 1 { size.to_string() } else { format!("{count}×{size}") }
        };
        counts.into_iter().map(written).collect::<Vec<_>>().join(", ")
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Action of {} on {} points", printable(&self.name), self.degree)?;
        writeln!(f, "Orbits: {}", self.cover.as_ref().map_or(self.orbits.len(), CoverSummary::orbit_count))?;
        writeln!(f, "Rank: {}", self.rank)?;
        if let Some(cover) = &self.cover {
            writeln!(f, "Orbit types: {}", cover.orbit_types.len())?;
            writeln!(f, "Orbit sizes: {}", cover.orbit_sizes())?;
            writeln!(f, "Cover: {} points, of rank {}", cover.degree, cover.rank)?;
        }
        for orbit in &self.orbits {
            let place =
                if self.orbits.len() > 1 { format!(" at point {}", orbit.base) } else { String::new() };
            writeln!(f, "Suborbit lengths{place}: {}", orbit.lengths())?;
        }
        if self.phase_order > 1 {
            writeln!(f, "Phases: roots of unity of order {}", self.phase_order)?;
        } else if self.is_commutative {
            writeln!(f, "Centralizer ring is commutative: the representation is multiplicity-free")?;
        } else {
            writeln!(f, "Centralizer ring is not commutative: the representation has multiple components")?;
        }
        write!(f, "Polynomial terms: {}", self.polynomial_terms)
    }
}

fn is_symmetric(row: &[Term]) -> bool {
    row.iter().all(|term| {
        let mirror = row.binary_search_by_key(&(term.right, term.left), |other| (other.left, other.right));
        mirror.is_ok_and(|at| row[at].count == term.count)
    })
}
