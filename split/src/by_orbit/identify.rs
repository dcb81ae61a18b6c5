//! Which components of a lifted type lie in its monomial representation, and which characters they carry.
//!
//! The type's ring is that of the group times the scalars. So a component there is a character of the group
//! with a character of the scalars, and is wanted if the scalars act as themselves. Both questions compare
//! numbers that stay distinct modulo a prime, so one embedding decides them exactly.

use std::collections::HashMap;

use irrproj_format::OrbitType;
use irrproj_math::embeddings::Embeddings;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::primes::{large_prime, lcm, root_of_unity};
use irrproj_math::ring::{Field, Ring};

use super::cuts::MISFIT;
use crate::decomposition::Decomposition;
use crate::error::Result;
use crate::family::Family;

/// For each component of a type's ring, the position of the cover's that it carries, if it is wanted.
pub(super) fn characters(
    ring: &Decomposition<'_>,
    own: &OrbitType,
    cover: &Decomposition<'_>,
) -> Result<Vec<Option<usize>>> {
    let (mut found, mut reductions) = (Vec::new(), HashMap::new());
    for family in &ring.families {
        ring.ring.monitor.check()?;
        let order = lcm(family.field.conductor(), own.lift_order().into());
        let reduction = reductions.entry(order).or_insert_with(|| Reduction::new(order, own, cover));
        for central in reduction.conjugates(family) {
            let is_wanted = reduction.scalars_act_as_themselves(
                &central,
                own,
                cover.ring.artifact.action().phase_order(),
            );
            found.push(is_wanted.then(|| reduction.character(&central, family, own, cover)).transpose()?);
        }
    }
    Ok(found)
}

/// The roots of unity of some order, modulo a prime.
struct Reduction {
    prime: PrimeField,
    order: u64,
    root: u64,
    /// Let z be the sum of the cover's central idempotents, each times its position counted from 1, as far as
    /// their fields lie in this one. This is the form x → tr(z·x) on the type's ring.
    numbering: Vec<u64>,
}

impl Reduction {
    fn new(order: u64, own: &OrbitType, cover: &Decomposition<'_>) -> Self {
        let prime = large_prime(order);
        let mut reduction = Self { prime, order, root: root_of_unity(&prime, order), numbering: Vec::new() };
        let (mut element, mut first) = (vec![0; cover.ring.rank()], 1);
        for family in &cover.families {
            if order.is_multiple_of(family.field.conductor()) {
                for (number, central) in (first..).zip(reduction.conjugates(family)) {
                    prime.add_multiple(&mut element, &number, &central);
                }
            }
            first += family.field.degree() as u64;
        }
        let (orbitals, points) = (own.ring_orbitals(), u64::from(own.size * own.lift_order()));
        reduction.numbering = vec![0; orbitals.len()];
        for fused in &own.fusion {
            let pairs = points * u64::from(cover.ring.artifact.orbitals()[fused.orbital.index()].length);
            let sum = &mut reduction.numbering[orbitals[fused.image.index()].transpose.index()];
            *sum = prime.add(sum, &prime.multiply(&element[fused.orbital.index()], &pairs));
        }
        reduction
    }

    /// The central idempotent of each of a family's components.
    fn conjugates(&self, family: &Family) -> Vec<Vec<u64>> {
        let root = self.prime.power(self.root, self.order / family.field.conductor());
        Embeddings::with_root(&family.field, self.prime, root).vectors(&family.central.parts).collect()
    }

    /// The scalars' orbitals are those over the diagonal.
    fn scalars_act_as_themselves(&self, central: &[u64], own: &OrbitType, phase_order: u32) -> bool {
        let sources = own.lift.iter().flat_map(|lift| &lift.sources).zip(central);
        sources
            .filter_map(|(source, value)| Some((source.filter(|source| source.orbital.index() == 0)?, value)))
            .all(|(source, &value)| {
                let phase = self
                    .prime
                    .power(self.root, u64::from(source.exponent) * self.order / u64::from(phase_order));
                value == self.prime.multiply(&phase, &central[0])
            })
    }

    fn character(
        &self,
        central: &[u64],
        family: &Family,
        own: &OrbitType,
        cover: &Decomposition<'_>,
    ) -> Result<usize> {
        let trace = self.prime.multiply(&central[0], &u64::from(own.size * own.lift_order()));
        let number =
            self.prime.multiply(&self.prime.dot(&self.numbering, central), &self.prime.invert(&trace));
        let has_its_dimension = |&position: &usize| {
            cover.components().get(position).is_some_and(|c| c.dimension == family.dimension)
        };
        (number as usize).checked_sub(1).filter(has_its_dimension).ok_or(MISFIT)
    }
}
