//! Proves a saved decomposition by orbit again.
//!
//! Which character a label names in all types is a fact about the cover, whose components the result does not
//! hold. So those are found again, and each type's saved copies must sum to their cuts.

use irrproj_format::Artifact;

use super::facts::{check_component, check_orbitals, check_stated};
use super::projectors::read_copies;
use super::saved::{Component, Saved, Type, TypeComponent, blame};
use super::{Verdict, families, require};
use crate::by_orbit::{Draft, Occurrences, OrbitDecomposition};
use crate::centralizer::CentralizerRing;
use crate::check::check;
use crate::copies::prove_schur_index;
use crate::error::{Error, Result};
use crate::family::Family;
use crate::forms::Over;

/// `refusal` makes the error for a result that is wrong.
pub(super) fn prove<'a>(
    cover: CentralizerRing<'a>,
    saved: &Saved,
    types: &[Type],
    refusal: &(dyn Fn(String) -> Error + Sync),
) -> Result<OrbitDecomposition<'a>> {
    check_types(saved, types, cover.artifact.action()).map_err(refusal)?;
    let in_type = |number: usize, cause: String| refusal(format!("orbit type {}: {cause}", number + 1));
    let mut draft = Draft::solve(cover, false)?;
    draft.for_each_type(|number, ring, families| {
        prove_type(ring, families, &types[number].components).map_err(|cause| in_type(number, cause))
    })?;
    prove_schur_indices(&mut draft, &saved.components).map_err(refusal)?;
    let isotypic =
        draft.parts.iter().flat_map(|part| &part.families).all(|family| family.projector_count() == 1);
    let decomposition = draft.finish(isotypic, Over::Complex)?;

    let outline = decomposition.outline();
    require(saved.components.len() == outline.components.len(), "it has too many components")
        .map_err(refusal)?;
    for (position, stated) in saved.components.iter().enumerate() {
        check_component(stated, &outline, position).map_err(|cause| refusal(stated.blame(cause)))?;
    }
    for (number, (stated, part)) in types.iter().zip(&decomposition.parts).enumerate() {
        for (stated, truth) in stated.components.iter().zip(part.decomposition.components()) {
            check_member(stated, truth, isotypic)
                .map_err(|cause| in_type(number, blame(&stated.label, cause)))?;
        }
    }
    Ok(decomposition)
}

pub(super) fn check_types(saved: &Saved, types: &[Type], artifact: &Artifact) -> Verdict<()> {
    require(saved.orbitals.is_none(), "it has both `orbitals` and `orbit_types`")?;
    let is_bare = saved.components.iter().all(|component| component.projectors.is_none());
    require(is_bare, "only its orbit types can have projectors")?;
    let truths = artifact.orbit_types();
    require(types.len() == truths.len(), "its orbit types are not those of the artifact")?;
    for (number, (stated, truth)) in (1..).zip(types.iter().zip(truths.iter())) {
        check_stated("base", stated.base, truth.base.0 + 1)
            .and(check_stated("size", stated.size, truth.size))
            .and(check_stated("count", stated.count, truth.count))
            .and(check_orbitals(&stated.orbitals, &truth.orbitals))
            .map_err(|cause| format!("orbit type {number}: {cause}"))?;
    }
    Ok(())
}

/// Gives each family the saved copies, and proves them.
fn prove_type(
    ring: &CentralizerRing<'_>,
    families: &mut [Family],
    mut saved: &[TypeComponent],
) -> Verdict<()> {
    let mut members = Vec::new();
    for family in families.iter_mut() {
        let conjugates = saved.split_off(..family.field.degree()).ok_or("a component is missing")?;
        let TypeComponent { label, projectors, .. } = &conjugates[0];
        family.copies =
            read_copies(ring.rank(), &family.field, projectors).map_err(|cause| blame(label, cause))?;
        require(!family.copies.is_empty(), &blame(label, "it has no projector"))?;
        members.push(conjugates);
    }
    require(saved.is_empty(), "it has too many components")?;
    check(ring, families).map_err(|flaw| match flaw.family {
        Some(index) => blame(&members[index][0].label, flaw.cause),
        None => flaw.cause.to_string(),
    })?;
    for (family, members) in families.iter().zip(members) {
        for (member, &unit) in members.iter().zip(family.field.automorphisms()) {
            families::check_member(ring, family, &member.projectors, unit)
                .map_err(|cause| blame(&member.label, cause))?;
        }
    }
    Ok(())
}

/// Proves each index that is stated, in any one type.
fn prove_schur_indices(draft: &mut Draft<'_>, mut components: &[Component]) -> Verdict<()> {
    for occurrences in draft.occurrences() {
        let conjugates = draft.family(occurrences[0]).field.degree();
        let members = components.split_off(..conjugates).ok_or("a component is missing")?;
        let index = families::check_schur_index(members, || schur_index(draft, &occurrences))?;
        draft.set_schur_index(&occurrences, index);
    }
    Ok(())
}

fn schur_index(draft: &Draft<'_>, occurrences: &Occurrences) -> Option<usize> {
    let in_type = |&at: &(usize, usize)| prove_schur_index(draft.ring(at.0), draft.family(at));
    draft.known_schur_index(occurrences).or_else(|| occurrences.iter().find_map(in_type))
}

fn check_member(stated: &TypeComponent, truth: &crate::component::Component, isotypic: bool) -> Verdict<()> {
    check_stated("label", &stated.label, &truth.label)?;
    check_stated("multiplicity", stated.multiplicity, truth.multiplicity)?;
    families::check_separated(&stated.projectors, truth.multiplicity, isotypic)
}
