//! The exact numbers of a family, from their images modulo a prime.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use irrproj_math::abelian_field::{AbelianField, SparseNumber};
use irrproj_math::matrix::Matrices;
use irrproj_math::rational_vector::RationalVector;
use irrproj_math::ring::Ring;
use irrproj_support::parallel;
use rug::{Integer, Rational};

use super::round::Round;
use crate::error::Result;
use crate::family::{Element, Family};

/// Finds the families of one field among the points of a round.
pub(super) struct Interpolation<'a> {
    round: &'a Round<'a>,
    field: AbelianField,
    /// Whole coordinates exceed the values that they describe by at most this factor.
    slack: f64,
    /// Row i takes an algebraic integer's conjugates to its i-th coordinate times the field's index, which is whole.
    rows: Vec<Vec<u64>>,
    scale: Scale,
}

impl<'a> Interpolation<'a> {
    pub(super) fn new(round: &'a Round<'a>, field: AbelianField) -> Self {
        let prime = round.field;
        let index = field.index();
        let times_index = |row: &Vec<u64>| prime.scaled(&prime.residue(&index), row);
        let rows = field.interpolation(&prime).iter().map(times_index).collect();
        Self {
            round,
            slack: index.to_f64() * field.interpolation_bound(),
            field,
            rows,
            scale: Scale::new(round, &index),
        }
    }

    /// The family whose images under the field's automorphisms are these points, if its numbers are small.
    /// O(φ²·R).
    pub(super) fn family(&self, conjugates: &[usize]) -> Result<Option<Family>> {
        let Round { ring, dimension, field: prime, characters, bounds, .. } = self.round;
        ring.monitor.check()?;
        // The next round has longer primes.
        if prime.is_narrow() && bounds.iter().any(|bound| 4.0 * bound * self.slack > prime.prime() as f64) {
            return Ok(None);
        }
        let values: Vec<Vec<u64>> = conjugates.iter().map(|&point| characters[point].clone()).collect();
        let part = |residues: &Vec<u64>| {
            let coordinates: Vec<i64> = ring.transposes.iter().map(|&r| prime.signed(residues[r])).collect();
            let is_small =
                coordinates.iter().zip(bounds).all(|(&c, bound)| (c as f64).abs() <= bound * self.slack);
            is_small.then(|| self.scale.apply(&coordinates))
        };
        let residues = Matrices(prime).large_product(&self.rows, &values);
        let Some(parts) = parallel::map_in_batches(&residues, 32, part).into_iter().collect() else {
            return Ok(None);
        };
        let central = first_conjugate(&self.field, Element { parts });
        Ok(Family::new(ring, *dimension, self.field.clone(), central))
    }
}

/// The fractions d/(|r|·index), which turn values into coefficients, over one denominator.
struct Scale {
    numerators: Vec<Integer>,
    denominator: Integer,
}

impl Scale {
    fn new(round: &Round<'_>, index: &Integer) -> Self {
        let sizes = &round.ring.sizes;
        let distinct: BTreeSet<u64> = sizes.iter().copied().collect();
        let common = distinct.iter().fold(Integer::from(1), |lcm, &size| lcm.lcm(&size.into()));
        let numerator = |&size: &u64| common.clone() / size * round.dimension;
        Self { numerators: sizes.iter().map(numerator).collect(), denominator: common * index }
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
    element.conjugate(field, unit_of_first_conjugate(field, &element))
}

/// The first automorphism that gives it.
pub(crate) fn unit_of_first_conjugate(field: &AbelianField, element: &Element) -> u64 {
    let mut units = field.automorphisms().to_vec();
    for r in 0..element.parts[0].len() {
        if units.len() == 1 {
            break;
        }
        let coefficient = element.sparse_coefficient(r);
        let images: Vec<_> = units.iter().map(|&unit| field.sparse_conjugate(&coefficient, unit)).collect();
        let largest = images.iter().max_by(|a, b| compare_coordinates(a, b));
        let best = units.iter().zip(&images).filter(|&(_, image)| Some(image) == largest);
        units = best.map(|(&unit, _)| unit).collect();
    }
    units[0]
}

fn compare_coordinates(a: &SparseNumber, b: &SparseNumber) -> Ordering {
    let differences = a.keys().chain(b.keys()).filter(|index| a.get(index) != b.get(index));
    let (Some(index), zero) = (differences.min(), Rational::new()) else { return Ordering::Equal };
    a.get(index).unwrap_or(&zero).cmp(b.get(index).unwrap_or(&zero))
}
