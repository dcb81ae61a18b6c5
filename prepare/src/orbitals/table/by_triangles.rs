//! The table from few of the points, for a rank that is small beside the degree.
//!
//! A term, times the size of its row's orbital, is the number of triangles of points whose sides lie in three
//! given orbitals. Each order of the corners gives a term, so one count serves six. We count at the corner α in
//! the largest orbit, fix the side (α, β) with the longer suborbit, and run through the shorter one. Short
//! suborbits, whose points β have long paths, then meet only a few points.

use std::ops::Range;

use irrproj_format::{OrbitalId, Term};
use irrproj_support::gather::gather_in_place;
use irrproj_support::resources::require_memory;
use irrproj_support::{Progress, Stage, parallel};
use rayon::prelude::*;

use crate::error::Result;
use crate::memory::{Array, Workspace};
use crate::orbitals::Orbitals;

/// Points to a task.
const CHUNK: usize = 1 << 14;

/// The orbitals of (α, β), (α, z) and (z, β): the row of a term, and its left and right factors.
type Sides = [OrbitalId; 3];

struct Triangles {
    sides: Sides,
    /// The number of them on one pair (α, β).
    count: u32,
}

/// The number of triangles on each of `pairs` pairs, if `count` stand on each of `counted_pairs`. There can be
/// more than 2⁶⁴ in all.
fn count_on(pairs: u64, count: u32, counted_pairs: u64) -> u32 {
    (u128::from(count) * u128::from(counted_pairs) / u128::from(pairs)) as u32
}

pub(super) fn table(orbitals: &Orbitals, workspace: &Workspace) -> Result<Vec<Vec<Term>>> {
    let plan = Plan::new(orbitals);
    let progress = Progress::start(&workspace.monitor, Stage::Table, plan.places.iter().flatten().count())?;
    let mut found = Vec::new();
    for (orbit, partners) in plan.partners.iter().enumerate() {
        let suborbits = Suborbits::list(orbitals, orbit, partners, workspace)?;
        let count = |&r: &usize| plan.count_along(r, &suborbits, &progress);
        found.extend(parallel::try_map(partners, count)?);
        orbitals.rest();
    }
    let terms = 6 * found.iter().map(Vec::len).sum::<usize>();
    require_memory((2 * terms * size_of::<Term>()) as u64, || {
        format!("the table of rank {}", plan.sizes.len())
    })?;
    Ok(plan.spread(found))
}

/// Which triangles are counted where.
struct Plan<'a> {
    orbitals: &'a Orbitals,
    /// For each orbit, the orbitals from it to itself and to smaller orbits, by ascending length.
    partners: Vec<Vec<usize>>,
    /// For each orbital, its place among those.
    places: Vec<Option<usize>>,
    /// For each orbital, the number of its pairs.
    sizes: Vec<u64>,
    /// For each orbital, the point β.
    witnesses: Vec<u32>,
}

impl<'a> Plan<'a> {
    fn new(orbitals: &'a Orbitals) -> Self {
        let list = &orbitals.list;
        let orbits = orbitals.rows.len();
        let mut orbit_sizes = vec![0; orbits];
        for r in (0..list.len()).filter(|&r| orbitals.source(r) == 0) {
            orbit_sizes[orbitals.target(r)] += u64::from(list[r].length);
        }
        let standing = |orbit: usize| (orbit_sizes[orbit], orbit);
        let mut by_length: Vec<usize> = (0..list.len()).collect();
        by_length.sort_by_key(|&r| list[r].length);
        let mut partners = vec![Vec::new(); orbits];
        let mut places = vec![None; list.len()];
        for r in by_length {
            let source = orbitals.source(r);
            if standing(orbitals.target(r)) <= standing(source) {
                places[r] = Some(partners[source].len());
                partners[source].push(r);
            }
        }
        let size = |r: usize| orbit_sizes[orbitals.source(r)] * u64::from(list[r].length);
        let sizes = (0..list.len()).map(size).collect();
        Self { orbitals, partners, places, sizes, witnesses: orbitals.earliest_points() }
    }

    /// The triangles with (α, β) in orbital r, and (α, z) in no later partner.
    fn count_along(
        &self,
        r: usize,
        suborbits: &Suborbits,
        progress: &Progress<'_>,
    ) -> Result<Vec<Triangles>> {
        let Orbitals { transversal, rows, list } = self.orbitals;
        let path: Vec<&[u32]> = transversal.path(self.witnesses[r]).map(|step| &step.back[..]).collect();
        let far_orbit = self.orbitals.target(r);
        let mut found = Vec::new();
        for &p in &self.partners[self.orbitals.source(r)] {
            let colours = self.between(far_orbit, self.orbitals.target(p));
            let counts = count_colours(suborbits.of(p), &path, &rows[far_orbit], colours.clone(), progress)?;
            for (colour, count) in colours.zip(counts).filter(|&(_, count)| count > 0) {
                let sides = [OrbitalId(r as u16), OrbitalId(p as u16), list[colour].transpose];
                if self.is_first_count_of(sides) {
                    found.push(Triangles { sides, count });
                }
            }
            if p == r {
                break;
            }
        }
        progress.advance(1)?;
        Ok(found)
    }

    /// The orbitals from one orbit to another, which their order keeps together.
    fn between(&self, source: usize, target: usize) -> Range<usize> {
        let Orbitals { transversal, list, .. } = self.orbitals;
        let wanted = [source, target].map(|orbit| transversal.bases[orbit]);
        let ends = |orbital: &irrproj_format::Orbital| {
            [orbital.pair[0].0, list[orbital.transpose.index()].pair[0].0]
        };
        list.partition_point(|orbital| ends(orbital) < wanted)
            ..list.partition_point(|orbital| ends(orbital) <= wanted)
    }

    /// The same triangles, with their corners in each order.
    fn orders(&self, [r, p, q]: Sides) -> [Sides; 6] {
        let [rt, pt, qt] = [r, p, q].map(|id| self.orbitals.list[id.index()].transpose);
        [[r, p, q], [rt, qt, pt], [p, r, qt], [pt, q, rt], [q, pt, r], [qt, rt, p]]
    }

    /// Triangles with several corners in the largest orbit are met at each, and kept once.
    fn is_first_count_of(&self, sides: Sides) -> bool {
        let is_counted = |&[r, p, _]: &Sides| match (self.places[r.index()], self.places[p.index()]) {
            (Some(fixed), Some(running)) => running <= fixed,
            _ => false,
        };
        self.orders(sides).into_iter().filter(is_counted).min() == Some(sides)
    }

    fn spread(&self, found: Vec<Vec<Triangles>>) -> Vec<Vec<Term>> {
        let mut table = vec![Vec::new(); self.sizes.len()];
        for Triangles { sides, count } in found.into_iter().flatten() {
            for [r, left, right] in self.orders(sides) {
                let count = count_on(self.sizes[r.index()], count, self.sizes[sides[0].index()]);
                table[r.index()].push(Term { left, right, count });
            }
        }
        parallel::for_each_chunk(&mut table, 32, &|_, rows| {
            for row in rows {
                row.sort_unstable_by_key(|term| u32::from(term.left.0) << 16 | u32::from(term.right.0));
                row.dedup();
                row.shrink_to_fit();
            }
        });
        table
    }
}

/// The points of some suborbits of one base, each suborbit ascending.
struct Suborbits {
    points: Array<u32>,
    /// For each orbital.
    ranges: Vec<Range<usize>>,
}

impl Suborbits {
    fn list(orbitals: &Orbitals, orbit: usize, wanted: &[usize], workspace: &Workspace) -> Result<Self> {
        let mut ranges = vec![0..0; orbitals.list.len()];
        let mut total = 0;
        for &r in wanted {
            ranges[r] = total..total + orbitals.list[r].length as usize;
            total = ranges[r].end;
        }
        let mut points = workspace.array(total)?;
        let mut free = ranges.clone();
        let slots = &mut points[..];
        for (point, &colour) in (0..).zip(orbitals.rows[orbit].iter()) {
            if let Some(at) = free[usize::from(colour)].next() {
                slots[at] = point;
            }
        }
        Ok(Self { points, ranges })
    }

    fn of(&self, r: usize) -> &[u32] {
        &self.points[self.ranges[r].clone()]
    }
}

/// How often `row` has each of `colours` at the points to which `path` takes `points`.
fn count_colours(
    points: &[u32],
    path: &[&[u32]],
    row: &[u16],
    colours: Range<usize>,
    progress: &Progress<'_>,
) -> Result<Vec<u32>> {
    let count = |chunk: &[u32]| {
        progress.check()?;
        let mut moved = chunk.to_vec();
        path.iter().for_each(|step| gather_in_place(&mut moved, step));
        let mut counts = vec![0; colours.len()];
        for point in moved {
            counts[usize::from(row[point as usize]) - colours.start] += 1;
        }
        Ok(counts)
    };
    let add = |sum: Vec<u32>, more: Vec<u32>| Ok(sum.iter().zip(more).map(|(a, b)| a + b).collect());
    points.par_chunks(CHUNK).map(count).try_reduce_with(add).expect("no suborbit is empty")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_triangles_of_a_billion_points_do_not_overflow() {
        assert_eq!(count_on(10_u64.pow(17), 100_000_000, 5 * 10_u64.pow(17)), 500_000_000);
    }
}
