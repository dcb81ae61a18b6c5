//! Quadratic character fields, which are the commonest, and which one prime shows.
//!
//! The values of two conjugates have whole sums, and differences that are whole multiples of a square root.

use rug::Integer;

use super::round::Round;
use crate::math::abelian_field::AbelianField;
use crate::math::primes::{gcd, reduce_square};
use crate::math::ring::Ring;

/// The field of a point and its two conjugates, if it seems quadratic. O(c) on average, and linear in the
/// conductor.
pub(super) fn of_point(
    round: &Round<'_>,
    point: usize,
    others: &[usize],
) -> Option<(AbelianField, Vec<usize>)> {
    let (prime, own) = (&round.field, &round.characters[point]);
    let has_whole_sums = |other: usize| {
        let sums = own.iter().zip(&round.characters[other]).map(|(a, b)| prime.signed(prime.add(a, b)));
        sums.zip(&round.bounds).all(|(sum, bound)| (sum as f64).abs() <= 2.0 * bound)
    };
    let other = others.iter().copied().find(|&other| has_whole_sums(other))?;
    let differing = (0..own.len()).filter(|&r| own[r] != round.characters[other][r]);
    let r = differing.min_by(|&r, &s| round.bounds[r].total_cmp(&round.bounds[s]))?;
    let difference = prime.subtract(&own[r], &round.characters[other][r]);
    let (radicand, _) = reduce_square(&prime.signed(prime.multiply(&difference, &difference)).into());
    let discriminant: Integer = if radicand.mod_u(4) == 1 { radicand } else { radicand * 4 };
    let conductor = discriminant.as_abs().to_u64()?;
    if !(3..=AbelianField::MAX_CONDUCTOR).contains(&conductor) || !round.modulus.is_multiple_of(conductor) {
        return None;
    }
    let fixes = |&unit: &u64| gcd(unit, conductor) == 1 && discriminant.kronecker(&unit.into()) == 1;
    let fixing: Vec<u64> = (1..conductor).filter(fixes).collect();
    Some((AbelianField::fixed_by(conductor, &fixing), vec![point, other]))
}
