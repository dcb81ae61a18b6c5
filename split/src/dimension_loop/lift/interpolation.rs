//! The exact numbers of a family, from their images modulo a prime.

use std::collections::{BTreeMap, BTreeSet};

use rug::Integer;

use super::round::Round;
use crate::error::Result;
use crate::family::{Element, Family};
use crate::math::abelian_field::AbelianField;
use crate::math::embeddings::Embeddings;
use crate::math::matrix::Matrices;
use crate::math::rational_vector::RationalVector;
use crate::math::ring::Ring;

/// Coordinates exceed the values that they describe by far less than this factor.
const COORDINATE_SLACK: f64 = 1e6;

/// The family whose images under the field's automorphisms are these points, if its numbers are small.
/// O(φ³ + φ²·R) for a field of degree φ.
pub(super) fn family(round: &Round<'_>, field: AbelianField, conjugates: &[usize]) -> Result<Option<Family>> {
    let Round { ring, dimension, field: prime, .. } = *round;
    ring.monitor.check()?;
    // Times the index, an algebraic integer has whole coordinates.
    let index = field.index();
    let values: Vec<Vec<u64>> = conjugates
        .iter()
        .map(|&point| prime.scaled(&prime.residue(&index), &round.characters[point]))
        .collect();
    let slack = index.to_f64() * COORDINATE_SLACK;
    let scale = Scale::new(round, &index);
    let mut parts = Vec::new();
    let interpolation = Embeddings::new(&field, prime).interpolation();
    for residues in Matrices(&prime).large_product(&interpolation, &values) {
        ring.monitor.check()?;
        let residues = ring.transposed(&residues);
        let coordinates: Vec<i64> = residues.into_iter().map(|residue| prime.signed(residue)).collect();
        if coordinates.iter().zip(&round.bounds).any(|(&c, bound)| (c as f64).abs() > bound * slack) {
            return Ok(None);
        }
        parts.push(scale.apply(&coordinates));
    }
    let central = first_conjugate(&field, Element { parts });
    Ok(Family::new(ring, dimension, field, central))
}

/// The fractions d/(|r|·index), which turn values into coefficients, over one denominator.
struct Scale<'a> {
    sizes: &'a [u64],
    /// By size.
    numerators: BTreeMap<u64, Integer>,
    denominator: Integer,
}

impl<'a> Scale<'a> {
    fn new(round: &Round<'a>, index: &Integer) -> Self {
        let sizes = &round.ring.sizes;
        let distinct: BTreeSet<u64> = sizes.iter().copied().collect();
        let common = distinct.iter().fold(Integer::from(1), |lcm, &size| lcm.lcm(&size.into()));
        let numerator = |&size: &u64| (size, common.clone() / size * round.dimension);
        Self { sizes, numerators: distinct.iter().map(numerator).collect(), denominator: common * index }
    }

    fn apply(&self, coordinates: &[i64]) -> RationalVector {
        // Most coordinates are 0, which needs no allocation.
        let product = |(&c, size): (&i64, &u64)| {
            if c == 0 { Integer::new() } else { (&self.numerators[size] * c).into() }
        };
        RationalVector::new(
            coordinates.iter().zip(self.sizes).map(product).collect(),
            self.denominator.clone(),
        )
    }
}

/// The conjugate with the largest coordinates, orbital by orbital. It does not depend on any prime.
pub(crate) fn first_conjugate(field: &AbelianField, element: Element) -> Element {
    let mut units = field.automorphisms().to_vec();
    for r in 0..element.parts[0].len() {
        if units.len() == 1 {
            break;
        }
        let coefficient = element.coefficient(r);
        let images: Vec<_> = units.iter().map(|&unit| field.conjugate(&coefficient, unit)).collect();
        let largest = images.iter().max();
        let best = units.iter().zip(&images).filter(|&(_, image)| Some(image) == largest);
        units = best.map(|(&unit, _)| unit).collect();
    }
    if units[0] <= 1 { element } else { element.conjugate(field, units[0]) }
}
