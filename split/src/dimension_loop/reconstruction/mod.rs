//! From solutions modulo primes to exact solutions over their character fields.
//!
//! The values χ(A_r) = |r|·e_rᵀ/d of a solution e are small algebraic integers in an abelian field whose
//! ramified primes we know. So take a multiple M of the conductors and a prime p ≡ 1 (mod M): all
//! solutions lie in F_p. The Frobenius map at a prime q ≡ g (mod M) shows how the automorphism ζ → ζ^g
//! permutes them. That gives each orbit's field, and its numbers by interpolation. No polynomial is ever
//! factored over Q. The result is a guess until `check` has proved it.

mod character_field;
mod conductor;
mod galois;
mod interpolation;
mod quadratic;
mod round;
#[cfg(test)]
mod tests;

use character_field::{Orbit, conductor_of};
use conductor::conductor_multiple;
pub(super) use conductor::prime_of_round;
use galois::Action;
use interpolation::Interpolation;
pub(crate) use interpolation::{first_conjugate, unit_of_first_conjugate};
use irrproj_math::abelian_field::AbelianField;
use irrproj_math::prime_field::PrimeField;
use irrproj_support::parallel;
use round::Round;

use super::point_set::PointSet;
use crate::centralizer::CentralizerRing;
use crate::error::{Error, Result};
use crate::family::Family;

/// If M cannot hold every candidate prime, each round tries another selection.
const MAX_ROUNDS: usize = 400;

/// Solves the system of one dimension modulo a prime.
type Solver<'a> = dyn Fn(&PrimeField) -> Result<PointSet> + Sync + 'a;

/// The components of one dimension.
pub(super) fn solve(ring: &CentralizerRing<'_>, dimension: u64, solver: &Solver<'_>) -> Result<Vec<Family>> {
    let (mut families, mut largest_conductor): (Vec<Family>, u64) = (Vec::new(), 1);
    for number in 0..MAX_ROUNDS {
        let modulus = conductor_multiple(ring, number);
        let Some(field) = prime_of_round(ring, number) else { continue };
        let set = solver(&field)?;
        let round = Round::new(ring, dimension, &set, modulus)?;
        let (mut found, conductor) = families_of(&round, solver, number as u64)?;
        largest_conductor = largest_conductor.max(conductor);
        found.retain(|family| !families.iter().any(|known| is_same(known, family)));
        families.extend(found);
        let components: usize = families.iter().map(|family| family.field.degree()).sum();
        if components == set.count() {
            return Ok(families);
        }
    }
    if largest_conductor > AbelianField::MAX_CONDUCTOR {
        return Err(Error::Usage(format!(
            "a component of dimension {dimension} has a character field of conductor {largest_conductor}, \
             and the limit is {}",
            AbelianField::MAX_CONDUCTOR
        )));
    }
    Err(Error::NoCentralizerRing("its characters do not lie in cyclotomic fields"))
}

fn is_same(a: &Family, b: &Family) -> bool {
    a.field.identity() == b.field.identity() && a.central == b.central
}

/// The families whose conductors divide the round's modulus. Rational and quadratic ones need no further prime.
/// With them comes the largest conductor that further primes showed, which may be past the limit.
fn families_of(round: &Round<'_>, solver: &Solver<'_>, seed: u64) -> Result<(Vec<Family>, u64)> {
    let (rational, mut pending): (Vec<usize>, Vec<usize>) =
        (0..round.points.len()).partition(|&point| round.seems_rational(point));
    let rationals = Interpolation::new(round, AbelianField::fixed_by(1, &[]));
    let mut families = parallel::try_map(rational, |point| rationals.family(&[point]))?;
    while let Some(&start) = pending.last()
        && let Some((field, conjugates)) = quadratic::of_point(round, start, &pending)
        && let Some(family) = Interpolation::new(round, field).family(&conjugates)?
    {
        pending.retain(|point| !conjugates.contains(point));
        families.push(Some(family));
    }
    let actions = if pending.is_empty() { Vec::new() } else { galois::actions(round, solver, seed)? };
    let largest_conductor =
        pending.iter().filter_map(|&point| conductor_of(point, &actions)).max().unwrap_or(1);
    families.extend(by_galois_action(round, &actions, pending)?);
    Ok((families.into_iter().flatten().collect(), largest_conductor))
}

/// The families of some points. A field is built once for all that have it.
fn by_galois_action(
    round: &Round<'_>,
    actions: &[Action],
    mut pending: Vec<usize>,
) -> Result<Vec<Option<Family>>> {
    let mut orbits = Vec::new();
    while let Some(start) = pending.pop() {
        round.ring.monitor.check()?;
        if let Some(orbit) = Orbit::of_point(start, actions) {
            let points = orbit.points();
            pending.retain(|point| !points.contains(point));
            orbits.push(orbit);
        }
    }
    orbits.sort_by(|a, b| a.field.cmp(&b.field));
    let in_one_field = |orbits: &[Orbit]| -> Result<Vec<Option<Family>>> {
        round.ring.monitor.check()?;
        let (conductor, fixing) = &orbits[0].field;
        let field = AbelianField::fixed_by(*conductor, fixing);
        let conjugates: Vec<Vec<usize>> =
            orbits.iter().filter_map(|orbit| orbit.conjugates(&field)).collect();
        let interpolation = Interpolation::new(round, field);
        parallel::try_map(&conjugates, |points| interpolation.family(points))
    };
    let families: Vec<_> = parallel::try_map(orbits.chunk_by(|a, b| a.field == b.field), in_one_field)?;
    Ok(families.into_iter().flatten().collect())
}
