//! The Schur index, proved from a maximal order.
//!
//! It is the least common multiple of the local indices (Albert, Brauer, Hasse and Noether). At infinity
//! the indicator gives them, and they are 1 at the primes that divide no orbital's size. At the others they
//! are read off a maximal order of a central simple algebra S of degree s: at a prime of its centre with
//! residue degree f and local index m, the order has a simple quotient of dimension f·s²/m.
//!
//! S need not be the whole corner. It is enough that the corner is S with its centre extended to the
//! character field, since an extension of local degree n turns m into m/gcd(m, n).

use std::collections::BTreeSet;

use irrproj_math::echelon::span;
use irrproj_math::embeddings::Embeddings;
use irrproj_math::maximal_order::residue_dimensions;
use irrproj_math::primes::{gcd, large_prime, lcm};
use irrproj_math::rational_vector::RationalVector;

use super::block::{Block, Corner};
use super::lattice::Coordinates;
use super::subalgebras::maximal_orders;
use crate::centralizer::Modular;

/// The index, if a maximal order in one of these corners proves it.
pub(super) fn from_corners(block: &Block<'_>, corners: &[Corner]) -> Option<usize> {
    let from_corner =
        |corner| maximal_orders(block, corner).find_map(|order| from_order(block, corner, &order));
    corners.iter().find_map(from_corner)
}

/// The index, if `order` is the basis of a maximal order of such a subalgebra of the corner.
pub(super) fn from_order(block: &Block<'_>, corner: &Corner, order: &[RationalVector]) -> Option<usize> {
    let Block { ring, family, .. } = block;
    let fixing_centre = automorphisms_fixing_traces(block, order);
    // An algebra that spans the corner lies in a form of it over the field of its traces. With that
    // dimension it is the form.
    let centre_degree = family.field.degree() / fixing_centre.len();
    if order.len() != centre_degree * corner.rank.pow(2) || !spans(block, corner, order) {
        return None;
    }
    let coordinates = Coordinates::new(order);
    if *coordinates.of(&corner.projector).denominator() != 1 {
        return None;
    }
    let products = coordinates.structure_constants(ring).ok()?;
    let mut index = family.least_schur_index() as u64;
    for (prime, _) in ring.bad_primes() {
        ring.monitor.check().ok()?;
        let groups = family.field.local_groups(prime);
        let over_centre = |group: &BTreeSet<usize>| group.intersection(&fixing_centre).count();
        let in_centre = |group: &BTreeSet<usize>| group.len() / over_centre(group);
        let residue_degree = in_centre(&groups.decomposition) / in_centre(&groups.inertia);
        for dimension in residue_dimensions(&products, prime)? {
            let local_index = (residue_degree * corner.rank.pow(2) / dimension) as u64;
            index = lcm(index, local_index / gcd(local_index, over_centre(&groups.decomposition) as u64));
        }
    }
    Some(index as usize)
}

/// As positions among the automorphisms of the character field.
fn automorphisms_fixing_traces(block: &Block<'_>, elements: &[RationalVector]) -> BTreeSet<usize> {
    let field = &block.family.field;
    let traces: Vec<_> = elements.iter().map(|x| block.family.character(block.ring, x)).collect();
    let fixes_all = |unit: u64| traces.iter().all(|trace| field.conjugate(trace, unit) == *trace);
    (0..field.degree()).filter(|&position| fixes_all(field.automorphisms()[position])).collect()
}

/// Whether elements of a corner span it over the character field. One embedding modulo a prime proves it.
fn spans(block: &Block<'_>, corner: &Corner, elements: &[RationalVector]) -> bool {
    let Block { ring, family, .. } = block;
    let prime = large_prime(family.field.conductor());
    let central = Embeddings::new(&family.field, prime).first_vector(&family.central.parts);
    let modular = Modular::new(ring, prime);
    let restrict = modular.multiplier(central);
    span(&prime, elements.iter().map(|x| restrict(&x.reduce_numerators(&prime)))).rank() == corner.rank.pow(2)
}
