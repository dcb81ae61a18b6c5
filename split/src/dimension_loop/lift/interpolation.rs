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

/// Finds the families of one field among the points of a round.
pub(super) struct Interpolation<'a> {
    round: &'a Round<'a>,
    field: AbelianField,
    /// Times the index, an algebraic integer has whole coordinates.
    index: Integer,
    /// Row i takes a number's conjugates to that multiple of its i-th coordinate.
    rows: Vec<Vec<u64>>,
    scale: Scale<'a>,
}

impl<'a> Interpolation<'a> {
    /// O(φ³) for a field of degree φ.
    pub(super) fn new(round: &'a Round<'a>, field: AbelianField) -> Self {
        let (prime, index) = (round.field, field.index());
        let times_index = |row: &Vec<u64>| prime.scaled(&prime.residue(&index), row);
        let rows = Embeddings::new(&field, prime).interpolation().iter().map(times_index).collect();
        Self { round, field, rows, scale: Scale::new(round, &index), index }
    }

    /// The family whose images under the field's automorphisms are these points, if its numbers are small.
    /// O(φ²·R).
    pub(super) fn family(&self, conjugates: &[usize]) -> Result<Option<Family>> {
        let Round { ring, dimension, field: prime, characters, bounds, .. } = self.round;
        ring.monitor.check()?;
        let values: Vec<Vec<u64>> = conjugates.iter().map(|&point| characters[point].clone()).collect();
        let (slack, mut parts) = (self.index.to_f64() * COORDINATE_SLACK, Vec::new());
        for residues in Matrices(prime).large_product(&self.rows, &values) {
            let coordinates: Vec<i64> = ring.transposes.iter().map(|&r| prime.signed(residues[r])).collect();
            if coordinates.iter().zip(bounds).any(|(&c, bound)| (c as f64).abs() > bound * slack) {
                return Ok(None);
            }
            parts.push(self.scale.apply(&coordinates));
        }
        let central = first_conjugate(&self.field, Element { parts });
        Ok(Family::new(ring, *dimension, self.field.clone(), central))
    }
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
