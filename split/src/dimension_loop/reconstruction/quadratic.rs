//! Quadratic character fields, which are the commonest, and which one prime shows.
//!
//! The values of two conjugates have whole sums, and differences that are whole multiples of a square root.

use irrproj_math::abelian_field::AbelianField;
use irrproj_math::primes::{UnitGenerator, reduce_square};
use irrproj_math::ring::Ring;
use rug::Integer;

use super::round::Round;

/// The field of a point and its two conjugates, if it seems quadratic.
pub(super) fn of_point(
    round: &Round<'_>,
    point: usize,
    others: &[usize],
) -> Option<(AbelianField, Vec<usize>)> {
    let prime = &round.field;
    let values = &round.characters[point];
    let has_whole_sums = |other: usize| {
        let sums = values.iter().zip(&round.characters[other]).map(|(a, b)| prime.signed(prime.add(a, b)));
        sums.zip(&round.bounds).all(|(sum, bound)| (sum as f64).abs() <= 2.0 * bound)
    };
    let other = others.iter().copied().find(|&other| has_whole_sums(other))?;
    let differing = (0..values.len()).filter(|&r| values[r] != round.characters[other][r]);
    let r = differing.min_by(|&r, &s| round.bounds[r].total_cmp(&round.bounds[s]))?;
    let difference = prime.subtract(&values[r], &round.characters[other][r]);
    let (radicand, _) = reduce_square(&prime.signed(prime.multiply(&difference, &difference)).into());
    let discriminant: Integer = if radicand.mod_u(4) == 1 { radicand } else { radicand * 4 };
    let conductor = discriminant.as_abs().to_u64()?;
    if conductor < 3
        || !round.modulus.is_multiple_of(conductor)
        || !AbelianField::is_within_reach(conductor, 2)
    {
        return None;
    }
    Some((AbelianField::fixed_by(conductor, &fixing_units(&discriminant, conductor)), vec![point, other]))
}

/// Generators of the units that fix a square root: those of all units, times one that moves it if they do.
fn fixing_units(discriminant: &Integer, conductor: u64) -> Vec<u64> {
    let units = UnitGenerator::all(conductor).into_iter().map(|generator| generator.unit % conductor);
    let (mut fixing, moving): (Vec<u64>, Vec<u64>) =
        units.partition(|&unit| discriminant.kronecker(&unit.into()) == 1);
    fixing.extend(moving.iter().map(|unit| unit * moving[0] % conductor));
    fixing
}
