//! The families of each type with phases, and the characters of the group that they carry.
//!
//! A type's ring is that of its lift, under the group times the scalars, and has its own dimension loop. A component
//! there is a character of the group with one of the scalars, and is wanted if the scalars act as themselves. The
//! cover is an action of the group alone, so its components name the characters. Both questions compare numbers that
//! stay distinct modulo a prime, so one embedding decides them exactly.

use std::collections::{BTreeMap, HashMap};

use irrproj_format::OrbitType;
use irrproj_math::embeddings::Embeddings;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::primes::{large_prime, lcm, root_of_unity};
use irrproj_math::ring::{Field, Ring};

use super::draft::{Class, Draft, Member};
use super::rings::{MISFIT, Rings};
use super::solve::proved_families;
use crate::component::Occurrence;
use crate::error::Result;
use crate::family::Family;

/// A component of the cover.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Character {
    family: usize,
    unit: u64,
}

/// `of_cover` holds the proved families of the cover, in their order.
pub(super) fn draft(rings: &Rings<'_>, of_cover: &[Family]) -> Result<Draft> {
    let of_type = |number: usize, _| {
        let families = match rings.is_cover(number) {
            true => of_cover.to_vec(),
            false => proved_families(rings.of_type(number), false)?,
        };
        let wanted = identify(rings, number, &families, of_cover)?;
        Ok((families, wanted))
    };
    let (families, wanted): (Vec<_>, Vec<_>) = rings.map_types(&rings.types, of_type)?.into_iter().unzip();

    // The order in the cover may depend on the generators, so all goes by first occurrence.
    let mut occurrences: HashMap<Character, Vec<Occurrence>> = HashMap::new();
    let mut found: Vec<Vec<Character>> = Vec::new();
    let mut class_of_family = HashMap::new();
    for (character, at) in wanted.into_iter().flatten() {
        if !occurrences.contains_key(&character) {
            let class = *class_of_family.entry(character.family).or_insert(found.len());
            found.resize(found.len().max(class + 1), Vec::new());
            found[class].push(character);
        }
        occurrences.entry(character).or_default().push(at);
    }
    found.sort_by_key(|conjugates| {
        let field = &of_cover[conjugates[0].family].field;
        let is_trivial = conjugates[0].family == 0;
        (!is_trivial, field.degree(), field.conductor())
    });
    let class = |(precedence, conjugates): (usize, &Vec<Character>)| {
        let family = &of_cover[conjugates[0].family];
        let from_first = |&unit: &u64| (family.field.automorphism_index(unit * conjugates[0].unit), unit);
        let units: BTreeMap<Option<usize>, u64> =
            family.field.automorphisms().iter().map(from_first).collect();
        let member = |character: &Character| Member {
            unit: units[&family.field.automorphism_index(character.unit)],
            occurrences: occurrences[character].clone(),
            constituents: Vec::new(),
        };
        Class::new(family, precedence, conjugates.iter().map(member).collect())
    };
    Ok(Draft::new(families, found.iter().enumerate().map(class).collect()))
}

/// The wanted components of one type, each after its character.
fn identify(
    rings: &Rings<'_>,
    number: usize,
    families: &[Family],
    of_cover: &[Family],
) -> Result<Vec<(Character, Occurrence)>> {
    let mut characters = Vec::new();
    for (family, Family { field, .. }) in of_cover.iter().enumerate() {
        characters.extend(field.automorphisms().iter().map(|&unit| Character { family, unit }));
    }
    let orbit_type = &rings.types[number];
    let mut reductions = HashMap::new();
    let mut wanted = Vec::new();
    for (index, family) in families.iter().enumerate() {
        rings.cover.monitor.check()?;
        let order = lcm(family.field.conductor(), orbit_type.lift_order().into());
        let reduction =
            reductions.entry(order).or_insert_with(|| Reduction::new(order, rings, number, of_cover));
        for (central, &unit) in reduction.conjugates(family).iter().zip(family.field.automorphisms()) {
            if reduction.scalars_act_as_themselves(central, rings.action().phase_order()) {
                let character =
                    reduction.position_in_cover(central).and_then(|position| characters.get(position));
                let character =
                    character.filter(|character| of_cover[character.family].dimension == family.dimension);
                wanted.push((
                    *character.ok_or(MISFIT)?,
                    Occurrence { orbit_type: number, family: index, unit },
                ));
            }
        }
    }
    Ok(wanted)
}

/// One type's ring and the roots of unity of some order, modulo a prime.
struct Reduction<'a> {
    orbit_type: &'a OrbitType,
    prime: PrimeField,
    order: u64,
    root: u64,
    /// Let z be the sum of the cover's central idempotents, each times its position counted from 1, as far as
    /// their fields lie in this one. This is the form x → tr(z·x) on the type's ring.
    numbering: Vec<u64>,
}

impl<'a> Reduction<'a> {
    fn new(order: u64, rings: &'a Rings<'_>, number: usize, of_cover: &[Family]) -> Self {
        let prime = large_prime(order);
        let orbit_type = &rings.types[number];
        let orbitals = orbit_type.ring_orbitals();
        let mut reduction = Self {
            orbit_type,
            prime,
            order,
            root: root_of_unity(&prime, order),
            numbering: vec![0; orbitals.len()],
        };
        let mut z = vec![0; rings.cover.rank()];
        let mut first = 1;
        for family in of_cover {
            if order.is_multiple_of(family.field.conductor()) {
                for (position, central) in (first..).zip(reduction.conjugates(family)) {
                    prime.add_multiple(&mut z, &position, &central);
                }
            }
            first += family.field.degree() as u64;
        }
        for fused in &orbit_type.fusion {
            let r = fused.orbital.index();
            let pairs = reduction.points() * u64::from(rings.cover.artifact.orbitals()[r].length);
            let sum = &mut reduction.numbering[orbitals[fused.image.index()].transpose.index()];
            *sum = prime.add(sum, &prime.multiply(&z[r], &pairs));
        }
        reduction
    }

    /// Those of the lift.
    fn points(&self) -> u64 {
        (self.orbit_type.size * self.orbit_type.lift_order()).into()
    }

    /// The central idempotent of each of a family's components.
    fn conjugates(&self, family: &Family) -> Vec<Vec<u64>> {
        let root = self.prime.power(self.root, self.order / family.field.conductor());
        Embeddings::with_root(&family.field, self.prime, root).vectors(&family.central.parts).collect()
    }

    /// The scalars' orbitals are those over the diagonal.
    fn scalars_act_as_themselves(&self, central: &[u64], phase_order: u32) -> bool {
        let sources = self.orbit_type.lift.iter().flat_map(|lift| &lift.sources);
        sources.zip(central).all(|(source, &value)| {
            let Some(source) = source.filter(|source| source.orbital.index() == 0) else { return true };
            let phase =
                self.prime.power(self.root, u64::from(source.exponent) * self.order / u64::from(phase_order));
            value == self.prime.multiply(&phase, &central[0])
        })
    }

    fn position_in_cover(&self, central: &[u64]) -> Option<usize> {
        let trace = self.prime.multiply(&central[0], &self.points());
        let number =
            self.prime.multiply(&self.prime.dot(&self.numbering, central), &self.prime.invert(&trace));
        (number as usize).checked_sub(1)
    }
}
