//! The rank of the whole action, from the table of its cover.
//!
//! Let e be the sum, over all orbits, of the lifts of their identities. In the block of a component its trace
//! is the multiplicity k in the whole action. So x → e·x·e has the trace Σk², which is the rank. That is below
//! 2⁶⁰, so its residue modulo a larger prime gives it.

use irrproj_format::{Artifact, OrbitType, Term};
use irrproj_support::parallel;

use super::residues::Residues;

/// The vectors of one pass over the table.
struct Trace {
    field: Residues,
    element: Vec<u64>,
    transposed: Vec<u64>,
    inverse_lengths: Vec<u64>,
}

pub(super) fn of_whole(cover: &Artifact, types: &[OrbitType], phase_order: u32) -> u64 {
    let (field, root) = Residues::with_root(phase_order);
    let orbitals = cover.orbitals();
    let mut element = vec![0; cover.rank()];
    for orbit_type in types {
        let over_a_point = orbit_type.fibre(orbitals) * orbit_type.lift_order();
        let share = field.multiply(orbit_type.count.into(), field.invert(over_a_point.into()));
        for fused in &orbit_type.fusion {
            if let Some(source) = orbit_type.source(fused.image).filter(|source| source.orbital.index() == 0)
            {
                let sum = &mut element[fused.orbital.index()];
                let phase = field.power(root, source.exponent.into());
                *sum = field.add(*sum, field.multiply(share, phase));
            }
        }
    }
    let transposed = orbitals.iter().map(|orbital| element[orbital.transpose.index()]).collect();
    let inverse_lengths = orbitals.iter().map(|orbital| field.invert(orbital.length.into())).collect();
    let trace = Trace { field, element, transposed, inverse_lengths };
    let of_orbital = |s: usize| field.multiply(trace.of_row(&cover.table()[s]), orbitals[s].length.into());
    parallel::tabulate(orbitals.len(), 64, &of_orbital).into_iter().fold(0, |a, b| field.add(a, b))
}

impl Trace {
    /// Σ_r (e·A_r)_s·(A_r·eᵀ)_s/length_r, for the row s. Times length_s, that is Σ_r (e·A_r)_s·(A_s·e)_r.
    fn of_row(&self, row: &[Term]) -> u64 {
        let Self { field, element, transposed, inverse_lengths } = self;
        let mut on_the_left = vec![0; element.len()];
        for term in row.iter().filter(|term| element[term.left.index()] != 0) {
            let sum = &mut on_the_left[term.right.index()];
            *sum = field.add(*sum, field.multiply(element[term.left.index()], term.count.into()));
        }
        let product = |term: &Term| {
            let r = term.left.index();
            let on_the_right = field.multiply(transposed[term.right.index()], term.count.into());
            field.multiply(field.multiply(on_the_left[r], on_the_right), inverse_lengths[r])
        };
        let terms = row.iter().filter(|term| transposed[term.right.index()] != 0);
        terms.map(product).fold(0, |a, b| field.add(a, b))
    }
}
