//! Proves a saved result of a monomial representation again.
//!
//! The components are found again. Each saved projector is lifted to the ring of its orbit's type, where it is
//! proved, and where the copies must sum to their component.

use irrproj_format::Artifact;
use irrproj_math::abelian_field::AbelianField;
use irrproj_support::Monitor;

use super::by_orbit::check_types;
use super::facts::{check_component, check_orbitals, check_stated};
use super::families::{check_roots, check_separated};
use super::projectors::read_copies;
use super::saved::{Projector, Saved, Type, blame};
use super::{Verdict, require};
use crate::by_orbit::{OrbitDecomposition, Share, Sheet, decompose_by_orbit};
use crate::check::check_copies;
use crate::decomposition::Options;
use crate::error::{Error, Result};
use crate::family::{Copies, Family};

/// The decomposition that it returns has the saved components, but not the saved copies.
pub(super) fn prove<'a>(
    artifact: &'a Artifact,
    saved: &Saved,
    monitor: &Monitor,
    refusal: &dyn Fn(String) -> Error,
) -> Result<OrbitDecomposition<'a>> {
    let mut options = Options { isotypic: true, monitor: monitor.clone(), ..Options::default() };
    let mut decomposition = decompose_by_orbit(artifact, &options)?;
    let mut indices = saved.components.iter().zip(decomposition.components());
    // Only the search proves some Schur indices.
    if indices.any(|(stated, truth)| stated.schur_index.is_some() && truth.schur_index.is_none()) {
        options.isotypic = false;
        decomposition = decompose_by_orbit(artifact, &options)?;
    }
    check(&decomposition, saved).map_err(refusal)?;
    Ok(decomposition)
}

fn check(decomposition: &OrbitDecomposition<'_>, saved: &Saved) -> Verdict<()> {
    let outline = decomposition.outline();
    check_stated("the number of components", saved.components.len(), outline.components.len())?;
    for (position, (stated, truth)) in saved.components.iter().zip(outline.components).enumerate() {
        check_component(stated, &outline, position)
            .and(check_stated("schur_index", stated.schur_index.or(truth.schur_index), truth.schur_index))
            .map_err(|cause| stated.blame(cause))?;
    }
    match &saved.orbit_types {
        Some(types) => check_by_orbit(decomposition, saved, types),
        None => check_whole(decomposition, saved),
    }
}

fn check_whole(decomposition: &OrbitDecomposition<'_>, saved: &Saved) -> Verdict<()> {
    let sheet = decomposition.whole_sheet().ok_or("the artifact does not list its orbitals")?;
    check_orbitals(saved.orbitals.as_deref().unwrap_or_default(), decomposition.artifact().orbitals())?;
    let isotypic = saved.components.iter().all(|stated| stated.projectors().len() == 1);
    for (position, stated) in saved.components.iter().enumerate() {
        check_separated(stated.projectors(), stated.multiplicity, isotypic)
            .and_then(|()| check_projectors(decomposition, &sheet, position, stated.projectors()))
            .map_err(|cause| stated.blame(cause))?;
    }
    Ok(())
}

fn check_by_orbit(decomposition: &OrbitDecomposition<'_>, saved: &Saved, types: &[Type]) -> Verdict<()> {
    check_types(saved, types, decomposition.artifact())?;
    let isotypic = types.iter().flat_map(|own| &own.components).all(|stated| stated.projectors.len() == 1);
    for (number, (own, part)) in types.iter().zip(&decomposition.parts).enumerate() {
        let in_type = |cause: String| format!("orbit type {}: {cause}", number + 1);
        check_stated("the number of components", own.components.len(), part.members.len())
            .map_err(in_type)?;
        let sheet = decomposition.sheet_of_type(number).expect("there are phases");
        for (stated, &(position, _)) in own.components.iter().zip(&part.members) {
            check_stated("label", &stated.label, &decomposition.components()[position].label)
                .and(check_stated(
                    "multiplicity",
                    stated.multiplicity,
                    decomposition.multiplicity_in(number, position),
                ))
                .and(check_separated(&stated.projectors, stated.multiplicity, isotypic))
                .and_then(|()| check_projectors(decomposition, &sheet, position, &stated.projectors))
                .map_err(|cause| in_type(blame(&stated.label, cause)))?;
        }
    }
    Ok(())
}

/// There is one for each copy, or only their sum.
fn check_projectors(
    decomposition: &OrbitDecomposition<'_>,
    sheet: &Sheet<'_>,
    position: usize,
    mut projectors: &[Projector],
) -> Verdict<()> {
    let shares = sheet.shares(position);
    if projectors.len() == 1 {
        let sum = sheet.sum(position, &shares).map_err(|error| error.to_string())?;
        let found = read_copies(sheet.rank, &sum.field, projectors)?;
        return require(*found[0].sum() == sum.central, "its projector is not that of this component");
    }
    for share in &shares {
        let own = projectors.split_off(..share.family.multiplicity).ok_or("a projector is missing")?;
        let field = sheet.field(position, std::slice::from_ref(share)).map_err(|error| error.to_string())?;
        let family = lifted_family(sheet, share, field, own)?;
        let ring = &decomposition.parts[share.piece.orbit_type].decomposition.ring;
        check_copies(ring, &family).map_err(|cause| cause.to_string())?;
    }
    Ok(())
}

/// The saved copies in one orbit with their true sum, in the ring of its type.
fn lifted_family(
    sheet: &Sheet<'_>,
    share: &Share<'_>,
    field: AbelianField,
    mut projectors: &[Projector],
) -> Verdict<Family> {
    let mut copies = Vec::new();
    for found in read_copies(sheet.rank, &field, projectors)? {
        check_roots(&field, &found, projectors.split_off(..found.count()).unwrap_or_default())?;
        let numerators = found.numerators.iter().map(|element| sheet.lifted(element, share.piece, &field));
        let numerators = numerators.collect::<Option<_>>().ok_or("a projector is not 0 outside its orbit")?;
        copies.push(Copies { numerators, ..found });
    }
    Ok(Family {
        central: share.embedded_element(&share.family.central, &field),
        field,
        copies,
        ..*share.family
    })
}
