//! An orbital graph, collapsed to the suborbits that a point reaches.

use irrproj_format::{Artifact, OrbitalId, Point};

use crate::error::{Error, Result};
use crate::result::require_table;

/// A picture with more cannot be read.
const MAX_SUBORBITS: usize = 64;
const MAX_LINES: usize = 256;

pub(super) struct Graph {
    /// Those whose pairs are the arcs, ascending.
    pub(super) orbitals: Vec<OrbitalId>,
    pub(super) is_directed: bool,
    /// Whether the arcs join two orbits.
    joins_orbits: bool,
    /// The number of points in the orbits that they join.
    pub(super) points: u32,
    pub(super) base: Point,
    /// By distance. The first is the base itself.
    pub(super) suborbits: Vec<Suborbit>,
}

pub(super) struct Suborbit {
    pub(super) orbital: OrbitalId,
    pub(super) length: u32,
    pub(super) distance: usize,
    /// The position of each suborbit into which one of its points has arcs, and how many it has.
    neighbours: Vec<(usize, u32)>,
}

fn all_orbitals(artifact: &Artifact) -> impl Iterator<Item = OrbitalId> {
    (0..artifact.rank()).map(|r| OrbitalId(r as u16))
}

/// The bases of the orbits from which and to which an orbital leads.
fn ends(artifact: &Artifact, orbital: OrbitalId) -> [Point; 2] {
    let listed = &artifact.orbitals()[orbital.index()];
    [listed.pair[0], artifact.orbitals()[listed.transpose.index()].pair[0]]
}

/// The orbitals inside the orbit of `base`.
fn orbitals_inside(artifact: &Artifact, base: Point) -> Vec<OrbitalId> {
    all_orbitals(artifact).filter(|&orbital| ends(artifact, orbital) == [base; 2]).collect()
}

fn orbit_size(artifact: &Artifact, base: Point) -> u32 {
    orbitals_inside(artifact, base).iter().map(|orbital| artifact.orbitals()[orbital.index()].length).sum()
}

fn too_large(what: String) -> Error {
    Error::Usage(format!(
        "{what}, but a diagram holds at most {MAX_SUBORBITS} suborbits and {MAX_LINES} lines; \
         --orbital chooses another graph, and --scheme prints all intersection numbers"
    ))
}

fn check_choice(artifact: &Artifact, orbitals: &[OrbitalId]) -> Result<()> {
    for &orbital in orbitals {
        let fault = match artifact.orbitals().get(orbital.index()) {
            None => format!("is outside 1..{}", artifact.rank()),
            Some(listed) if listed.pair[0] == listed.pair[1] => {
                "is diagonal, so its graph has only loops".into()
            }
            Some(_) if ends(artifact, orbital) != ends(artifact, orbitals[0]) => {
                format!("does not lead from and to the same orbits as orbital {}", orbitals[0])
            }
            Some(_) => continue,
        };
        return Err(Error::Usage(format!("orbital {orbital} {fault}")));
    }
    Ok(())
}

impl Graph {
    /// That of the union of some orbitals, or the default one if none is given.
    pub(super) fn new(artifact: &Artifact, orbitals: &[OrbitalId]) -> Result<Self> {
        require_table(artifact)?;
        check_choice(artifact, orbitals)?;
        let graph =
            if orbitals.is_empty() { Self::by_default(artifact)? } else { Self::of(artifact, orbitals)? };
        match graph.lines().len() {
            1..=MAX_LINES => Ok(graph),
            0 => Err(Error::NoCentralizerRing("an orbital has no arcs")),
            lines => {
                Err(too_large(format!("the graph of orbital {} needs {lines} lines", graph.orbitals[0])))
            }
        }
    }

    /// In the first orbit that has two points: the first of the orbitals with the fewest components. So it is
    /// connected if any is, and has the least valency among those.
    fn by_default(artifact: &Artifact) -> Result<Self> {
        let is_inner_arc = |&orbital: &OrbitalId| {
            let [source, target] = ends(artifact, orbital);
            let pair = artifact.orbitals()[orbital.index()].pair;
            source == target && pair[0] != pair[1]
        };
        let Some(first) = all_orbitals(artifact).find(is_inner_arc) else {
            return Err(Error::Usage("every point is fixed, so no orbit has a graph to draw".into()));
        };
        let inside = orbitals_inside(artifact, ends(artifact, first)[0]);
        if inside.len() > MAX_SUBORBITS {
            return Err(too_large(format!("a connected graph would have {} suborbits", inside.len())));
        }
        let mut best = Self::of(artifact, &[first])?;
        for orbital in inside.into_iter().filter(is_inner_arc) {
            let graph = Self::of(artifact, &[orbital])?;
            if graph.components() < best.components() {
                best = graph;
            }
        }
        Ok(best)
    }

    /// Arcs between two orbits lead nowhere further, so they are taken in both directions.
    fn of(artifact: &Artifact, chosen: &[OrbitalId]) -> Result<Self> {
        let [base, target] = ends(artifact, chosen[0]);
        let transpose = |orbital: &OrbitalId| artifact.orbitals()[orbital.index()].transpose;
        let is_arc = |orbital: &OrbitalId| {
            chosen.contains(orbital) || base != target && chosen.contains(&transpose(orbital))
        };
        let orbitals: Vec<OrbitalId> = all_orbitals(artifact).filter(is_arc).collect();
        let reversed: Vec<OrbitalId> = orbitals.iter().map(transpose).collect();
        let Some(suborbits) = reached(artifact, base, &reversed) else {
            return Err(too_large(format!("the graph of orbital {} has too many suborbits", chosen[0])));
        };
        let far_points = if base == target { 0 } else { orbit_size(artifact, target) };
        Ok(Self {
            is_directed: !reversed.iter().all(is_arc),
            joins_orbits: base != target,
            points: orbit_size(artifact, base) + far_points,
            orbitals,
            base,
            suborbits,
        })
    }

    /// The number of arcs from a point of one suborbit into another.
    pub(super) fn arcs(&self, from: usize, to: usize) -> u32 {
        let neighbours = self.suborbits[from].neighbours.iter();
        neighbours.filter(|&&(position, _)| position == to).map(|&(_, count)| count).sum()
    }

    pub(super) fn valency(&self, from: usize) -> u32 {
        self.suborbits[from].neighbours.iter().map(|&(_, count)| count).sum()
    }

    /// That of the points in the other orbit, if the arcs join two.
    pub(super) fn far_valency(&self) -> Option<u32> {
        self.joins_orbits.then(|| self.valency(1))
    }

    /// The group permutes them transitively.
    pub(super) fn components(&self) -> u32 {
        self.points / self.suborbits.iter().map(|suborbit| suborbit.length).sum::<u32>()
    }

    /// The pairs of different suborbits that arcs join, each in ascending order.
    pub(super) fn lines(&self) -> Vec<[usize; 2]> {
        let pairs = (0..self.suborbits.len()).flat_map(|far| (0..far).map(move |near| [near, far]));
        pairs.filter(|&[near, far]| self.arcs(near, far) > 0 || self.arcs(far, near) > 0).collect()
    }

    /// The numbers b_i and c_i, if a component is distance-regular.
    pub(super) fn intersection_array(&self) -> Option<[Vec<u32>; 2]> {
        if self.is_directed || self.joins_orbits {
            return None;
        }
        let common_count = |from: usize, to: usize| {
            let into = |suborbit: &Suborbit| -> u32 {
                let inside = suborbit.neighbours.iter().filter(|&&(at, _)| self.suborbits[at].distance == to);
                inside.map(|&(_, count)| count).sum()
            };
            let mut counts = self.suborbits.iter().filter(|suborbit| suborbit.distance == from).map(into);
            counts.next().filter(|&first| counts.all(|count| count == first))
        };
        let diameter = self.suborbits.last()?.distance;
        let outwards: Option<Vec<u32>> = (0..diameter).map(|i| common_count(i, i + 1)).collect();
        let inwards: Option<Vec<u32>> = (0..diameter).map(|i| common_count(i + 1, i)).collect();
        Some([outwards?, inwards?])
    }
}

/// A breadth-first search from `base`; `None` past the limit.
///
/// For (base, y) in orbital r, row r of the table counts the points z by the orbitals of (base, z) and (z, y). There
/// is an arc from y to z if the second is one of `reversed`.
fn reached(artifact: &Artifact, base: Point, reversed: &[OrbitalId]) -> Option<Vec<Suborbit>> {
    let suborbit = |orbital: OrbitalId, distance: usize| Suborbit {
        orbital,
        length: artifact.orbitals()[orbital.index()].length,
        distance,
        neighbours: Vec::new(),
    };
    let diagonal = artifact.orbitals().iter().position(|orbital| orbital.pair == [base; 2])?;
    let mut suborbits = vec![suborbit(OrbitalId(diagonal as u16), 0)];
    let mut next = 0;
    while let Some(&Suborbit { orbital, distance, .. }) = suborbits.get(next) {
        for term in artifact.table()[orbital.index()].iter().filter(|term| reversed.contains(&term.right)) {
            let position =
                suborbits.iter().position(|known| known.orbital == term.left).unwrap_or(suborbits.len());
            if position == MAX_SUBORBITS {
                return None;
            }
            if position == suborbits.len() {
                suborbits.push(suborbit(term.left, distance + 1));
            }
            suborbits[next].neighbours.push((position, term.count));
        }
        next += 1;
    }
    Some(suborbits)
}
