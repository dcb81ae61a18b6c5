//! The paper's order of the orbitals, block by block if there are several orbits.

use irrproj_format::OrbitalId;
use irrproj_support::gather::in_chunks;

use super::Orbitals;

/// Sorts by the orbits of the two points, then by length; then symmetric before asymmetric; then by the
/// least i with (i, base) in the orbital, an asymmetric orbital being followed by its transpose.
pub(super) fn sort(orbitals: &mut Orbitals) {
    let list = &orbitals.list;
    let mut order: Vec<usize> = (0..list.len()).collect();
    order.sort_by_key(|&r| {
        let (own, transpose) = (list[r], list[list[r].transpose.index()]);
        let (source, target) = (own.pair[0], transpose.pair[0]);
        let least_in_column = if source == target { transpose.pair[1] } else { own.pair[1] };
        let asymmetric = own.transpose.index() != r;
        (source, target, own.length, asymmetric, least_in_column.min(own.pair[1]), least_in_column)
    });
    let mut position = vec![0; list.len()];
    order.iter().enumerate().for_each(|(new, &old)| position[old] = new as u16);
    orbitals.list = order.iter().map(|&old| list[old]).collect();
    orbitals.list.iter_mut().for_each(|o| o.transpose = OrbitalId(position[o.transpose.index()]));
    for row in &mut orbitals.rows {
        in_chunks(row, |_, chunk| {
            chunk.iter_mut().for_each(|colour| *colour = position[usize::from(*colour)])
        });
    }
}
