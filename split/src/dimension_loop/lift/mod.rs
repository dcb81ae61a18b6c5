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

use character_field::Orbit;
pub(super) use conductor::conductor_multiple;
use galois::Action;
use interpolation::Interpolation;
pub(crate) use interpolation::first_conjugate;
use rayon::prelude::*;
use round::Round;

use super::point_set::PointSet;
use crate::centralizer::CentralizerRing;
use crate::error::{Error, Result};
use crate::family::Family;
use crate::math::abelian_field::AbelianField;
use crate::math::prime_field::PrimeField;
use crate::math::primes::large_primes;

/// If M cannot hold every candidate prime, each round tries another selection.
const MAX_ROUNDS: usize = 400;

/// Solves the system of one dimension modulo a prime.
type Solver<'a> = dyn Fn(&PrimeField) -> Result<PointSet> + Sync + 'a;

/// The components of one dimension.
pub(super) fn solve(ring: &CentralizerRing<'_>, dimension: u64, solver: &Solver<'_>) -> Result<Vec<Family>> {
    let mut families: Vec<Family> = Vec::new();
    for number in 0..MAX_ROUNDS {
        let modulus = conductor_multiple(ring, number);
        let Some(field) = large_primes(1, modulus).next() else { continue };
        let set = solver(&field)?;
        let round = Round::new(ring, dimension, &set, modulus)?;
        let mut found = families_of(&round, solver, number as u64)?;
        found.retain(|family| !families.iter().any(|known| is_same(known, family)));
        families.extend(found);
        let components: usize = families.iter().map(|family| family.field.degree()).sum();
        if components == set.count() {
            return Ok(families);
        }
    }
    Err(Error::NoCentralizerRing("its characters do not lie in cyclotomic fields"))
}

fn is_same(a: &Family, b: &Family) -> bool {
    (a.field.conductor(), a.field.fixing_units()) == (b.field.conductor(), b.field.fixing_units())
        && a.central == b.central
}

/// The families whose conductors divide the round's modulus. Rational and quadratic ones need no further prime.
fn families_of(round: &Round<'_>, solver: &Solver<'_>, seed: u64) -> Result<Vec<Family>> {
    let (rational, mut pending): (Vec<usize>, Vec<usize>) =
        (0..round.points.len()).partition(|&point| round.seems_rational(point));
    let rationals = Interpolation::new(round, AbelianField::fixed_by(1, &[]));
    let rational = rational.into_par_iter().map(|point| rationals.family(&[point]));
    let mut families: Vec<Option<Family>> = rational.collect::<Result<_>>()?;
    while let Some(&start) = pending.last()
        && let Some((field, conjugates)) = quadratic::of_point(round, start, &pending)
        && let Some(family) = Interpolation::new(round, field).family(&conjugates)?
    {
        pending.retain(|point| !conjugates.contains(point));
        families.push(Some(family));
    }
    if !pending.is_empty() {
        families.extend(by_galois_action(round, &galois::actions(round, solver, seed)?, pending)?);
    }
    Ok(families.into_iter().flatten().collect())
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
        conjugates.par_iter().map(|points| interpolation.family(points)).collect()
    };
    let families: Vec<_> =
        orbits.par_chunk_by(|a, b| a.field == b.field).map(in_one_field).collect::<Result<_>>()?;
    Ok(families.into_iter().flatten().collect())
}
