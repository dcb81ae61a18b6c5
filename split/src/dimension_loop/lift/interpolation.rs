//! The exact numbers of a family, from their images modulo a prime.

use rug::Integer;

use super::round::Round;
use crate::error::Result;
use crate::family::{Element, Family};
use crate::math::abelian_field::AbelianField;
use crate::math::embeddings::Embeddings;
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
    for row in Embeddings::new(&field, prime).interpolation() {
        ring.monitor.check()?;
        let residues = ring.transposed(&prime.combine(&row, &values));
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
struct Scale {
    numerators: Vec<Integer>,
    denominator: Integer,
}

impl Scale {
    fn new(round: &Round<'_>, index: &Integer) -> Self {
        let sizes = &round.ring.sizes;
        let common = sizes.iter().fold(Integer::from(1), |lcm, &size| lcm.lcm(&size.into()));
        let numerators = sizes.iter().map(|&size| common.clone() / size * round.dimension).collect();
        Self { numerators, denominator: common * index }
    }

    fn apply(&self, coordinates: &[i64]) -> RationalVector {
        // Most coordinates are 0, which needs no allocation.
        let product =
            |(&c, numerator): (&i64, &Integer)| if c == 0 { Integer::new() } else { (numerator * c).into() };
        RationalVector::new(
            coordinates.iter().zip(&self.numerators).map(product).collect(),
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
    element.conjugate(field, units[0])
}
