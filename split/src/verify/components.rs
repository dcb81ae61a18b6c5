//! The components of the whole ring, read from saved projectors and proved, with no dimension loop.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::Arc;

use irrproj_math::abelian_field::AbelianField;
use irrproj_support::parallel;

use super::copies::Known;
use super::glossary::Glossary;
use super::projectors::read_copies_with;
use super::saved::{Component, Field};
use super::{Verdict, require};
use crate::centralizer::CentralizerRing;
use crate::check::check_components;
use crate::dimension_loop::unit_of_first_conjugate;
use crate::family::{Copies, Element, Family};
use crate::result::compare;

/// The families, with their copies not separated; and the copies that were read on the way, which are not proved.
pub(super) fn prove(ring: &CentralizerRing<'_>, components: &[Component]) -> Verdict<(Vec<Family>, Known)> {
    let mut families = Vec::new();
    let mut firsts = Vec::new();
    let mut known = Known::new();
    let mut position = 0;
    for (family, copies) in read(ring, components)? {
        firsts.push(&components[position]);
        known.insert(position, copies);
        position += family.field.degree();
        families.push(family);
    }
    check_components(ring, &families).map_err(|flaw| match flaw.family {
        Some(index) => firsts[index].blame(flaw.cause),
        None => flaw.cause.to_string(),
    })?;
    // Labels go by position, so they name the same components as in a run only if the order is the same.
    for (index, family) in families.iter().enumerate() {
        let follows = index == 0 || compare(&ring.sizes, &families[index - 1], family).is_lt();
        if !follows || !family.field.is_fixed_by(unit_of_first_conjugate(&family.field, &family.central)) {
            return Err(firsts[index].blame("it is out of order, so its label is that of another component"));
        }
    }
    Ok((families, known))
}

/// The family that the first of each run of conjugates defines, and its copies.
fn read<'s>(
    ring: &CentralizerRing<'_>,
    mut components: &'s [Component],
) -> Verdict<Vec<(Family, Vec<Copies>)>> {
    let mut fields = HashMap::new();
    let mut runs = Vec::new();
    while let Some(first) = components.first() {
        let Field { conductor, fixed_by, .. } = &first.character_field;
        let shared: &Arc<_> = match fields.entry((conductor, fixed_by)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let field = read_field(ring, &first.character_field);
                let field = field.ok_or_else(|| first.blame("its character field is impossible"))?;
                entry.insert(Arc::new((field, Glossary::default())))
            }
        };
        let conjugates = components.split_off(..shared.0.degree());
        runs.push((conjugates.ok_or_else(|| first.blame("a Galois conjugate is missing"))?, shared.clone()));
    }
    let read = |(members, shared): &(&'s [Component], Arc<(AbelianField, Glossary<'s>)>)| {
        let (field, glossary) = &**shared;
        read_family(ring, &members[0], field, glossary).map_err(|cause| members[0].blame(cause))
    };
    parallel::try_map(&runs, read)
}

fn read_family<'s>(
    ring: &CentralizerRing<'_>,
    component: &'s Component,
    field: &AbelianField,
    glossary: &Glossary<'s>,
) -> Verdict<(Family, Vec<Copies>)> {
    require((1..=ring.degree()).contains(&component.dimension), "its dimension is impossible")?;
    let copies = read_copies_with(ring.rank(), field, component.projectors(), glossary)?;
    require(!copies.is_empty(), "it has no projector")?;
    let central = Element::total(copies.iter().map(Copies::sum));
    let family = Family::new(ring, component.dimension, field.clone(), central)
        .ok_or("its projectors have the wrong traces")?;
    Ok((family, copies))
}

/// A field's tables are as long as its conductor, so one that this ring cannot have is never built.
fn read_field(ring: &CentralizerRing<'_>, Field { conductor, fixed_by, .. }: &Field) -> Option<AbelianField> {
    let rank = ring.rank() as u64;
    let mut rest = *conductor;
    for (prime, _) in ring.bad_primes() {
        // A conductor holds p^e only if p^(e−1) divides the degree, or 2^(e−2) does.
        for _ in 0..rank.ilog(prime) + if prime == 2 { 2 } else { 1 } {
            if rest.is_multiple_of(prime) {
                rest /= prime;
            }
        }
    }
    let is_possible = rest == 1
        && AbelianField::degree_of(*conductor, fixed_by).is_some_and(|degree| degree <= ring.rank());
    is_possible.then(|| AbelianField::fixed_by(*conductor, fixed_by))
}
