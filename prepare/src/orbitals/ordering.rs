//! The paper's order of the orbitals, block by block if there are several orbits.

use irrproj_format::{Orbital, OrbitalId, Point};
use irrproj_support::gather::in_chunks;

use super::Orbitals;

/// What the orbitals are sorted by, in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    /// The bases of the orbits of its two points.
    source: Point,
    target: Point,
    length: u32,
    is_asymmetric: bool,
    /// The same for an orbital and its transpose within one orbit, so that they stay together.
    least_of_both: Point,
    /// Within one orbit, the least i with (i, base) in the orbital. Otherwise the least j with (base, j) in it.
    least: Point,
}

impl Key {
    fn of(r: usize, list: &[Orbital]) -> Self {
        let orbital = list[r];
        let [source, least_in_row] = orbital.pair;
        let [target, least_in_column] = list[orbital.transpose.index()].pair;
        let least = if source == target { least_in_column } else { least_in_row };
        Self {
            source,
            target,
            length: orbital.length,
            is_asymmetric: orbital.transpose.index() != r,
            least_of_both: least.min(least_in_row),
            least,
        }
    }
}

/// The orbitals in order, and the new number of each.
pub(crate) fn sorted(list: &[Orbital]) -> (Vec<Orbital>, Vec<u16>) {
    let mut order: Vec<usize> = (0..list.len()).collect();
    order.sort_by_key(|&r| Key::of(r, list));
    let mut position = vec![0; list.len()];
    for (new, &old) in order.iter().enumerate() {
        position[old] = new as u16;
    }
    let renumbered = |old: Orbital| Orbital { transpose: OrbitalId(position[old.transpose.index()]), ..old };
    (order.iter().map(|&old| renumbered(list[old])).collect(), position)
}

pub(super) fn sort(orbitals: &mut Orbitals) {
    let (list, position) = sorted(&orbitals.list);
    orbitals.list = list;
    for row in &mut orbitals.rows {
        in_chunks(row, |_, chunk| {
            for colour in chunk {
                *colour = position[usize::from(*colour)];
            }
        });
    }
}
