//! The multiplication table of the centralizer ring.
//!
//! A_p·A_q holds A_r as often as there are points z with (α, z) in orbital p and (z, β) in orbital q,
//! for any one pair (α, β) of orbital r.

mod by_rows;
mod by_triangles;

use irrproj_format::Term;

use super::Orbitals;
use crate::error::Result;
use crate::memory::Workspace;

/// Putting a term in its place costs as much as looking at so many points.
const POINTS_PER_TERM: u64 = 16;

pub(crate) fn multiplication_table(orbitals: &Orbitals, workspace: &Workspace) -> Result<Vec<Vec<Term>>> {
    let points = orbitals.list.len() as u64 * orbitals.rows[0].len() as u64;
    if possible_terms(orbitals) <= points / POINTS_PER_TERM {
        by_triangles::table(orbitals, workspace)
    } else {
        by_rows::table(orbitals, workspace)
    }
}

/// The number of triples of orbitals whose ends fit together, which is R³ for a transitive group.
fn possible_terms(orbitals: &Orbitals) -> u64 {
    let orbits = orbitals.rows.len();
    let mut between = vec![vec![0_u64; orbits]; orbits];
    for r in 0..orbitals.list.len() {
        between[orbitals.source(r)][orbitals.target(r)] += 1;
    }
    // The matrix is symmetric.
    let paths = |a: usize, b: usize| between[a].iter().zip(&between[b]).map(|(p, q)| p * q).sum::<u64>();
    (0..orbitals.list.len()).map(|r| paths(orbitals.source(r), orbitals.target(r))).sum()
}

impl Orbitals {
    /// The number of the orbit from which an orbital leads.
    fn source(&self, r: usize) -> usize {
        self.transversal.bases.partition_point(|&base| base < self.list[r].pair[0].0)
    }

    /// The number of the orbit to which it leads.
    fn target(&self, r: usize) -> usize {
        self.source(self.list[r].transpose.index())
    }

    /// For each orbital, the point of its suborbit that has the earliest layer, and so a short path.
    fn earliest_points(&self) -> Vec<u32> {
        let rank = self.list.len();
        let mut layers = vec![u32::MAX; rank];
        let mut points = vec![0; rank];
        for row in &self.rows {
            for (point, (&colour, &layer)) in (0..).zip(row.iter().zip(self.transversal.entered.iter())) {
                let r = usize::from(colour);
                if u32::from(layer) < layers[r] {
                    layers[r] = layer.into();
                    points[r] = point;
                }
            }
        }
        points
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Action, Domain, Generators};

    #[test]
    fn rows_and_triangles_give_the_same_table() {
        let cases = [
            ("(1,2,3,4,5,6,7), (2,3,5)(4,7,6)", Domain::Elements),
            ("(1,2,3,4,5,6,7), (2,3,5)(4,7,6)", Domain::TuplesWithRepeats(2)),
            ("(1,2,3)(4,5,6)(8,9)", Domain::Points),
            ("(1,2), (1,2,3,4,5,6,7,8,9)", Domain::AllSubsets),
            ("(1,2), (1,2,3,4,5,6)", Domain::Tuples(3)),
            // One suborbit is longer than a task.
            ("(1,2), (1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20)", Domain::Subsets(9)),
        ];
        for (text, domain) in cases {
            let given = Generators::parse(text.as_bytes()).unwrap();
            let action = Action::new(&given, &domain, &Default::default()).unwrap();
            let (orbitals, workspace) =
                (Orbitals::find(action.generators(), 1000).unwrap(), &given.workspace);
            let table = by_rows::table(&orbitals, workspace).unwrap();
            assert!(table == by_triangles::table(&orbitals, workspace).unwrap(), "{text} on {domain:?}");
            assert!(table.iter().map(Vec::len).sum::<usize>() as u64 <= possible_terms(&orbitals));
        }
    }
}
