//! The steps that prove a saved result of any kind.

use irrproj_format::{Artifact, OrbitalStore};
use irrproj_math::primes::gcd;
use irrproj_support::Monitor;

use super::copies::{self, Known};
use super::facts::{self, check_stated};
use super::saved::{Projector, Saved, Type, blame};
use super::{Verdict, components, matrices, require};
use crate::centralizer::HeldArtifact;
use crate::copies::prove_schur_index;
use crate::error::{Error, Result};
use crate::family::Family;
use crate::forms::Over;
use crate::result::{Decomposition, Options, Rings, Sheet, proved_families};

/// A family with its saved copies, which are proved.
struct Proved {
    /// That of its first component.
    position: usize,
    /// `None` if it lies in the whole ring of several orbits.
    orbit_type: Option<usize>,
    family: Family,
}

/// `refusal` makes the error for a result that is wrong. The decomposition has the saved copies if they were saved
/// for each type, or for the only orbit, and there are no phases. Otherwise it may be isotypic.
pub(super) fn prove<'a>(
    artifact: &'a Artifact,
    store: Option<&OrbitalStore>,
    saved: &Saved,
    monitor: &Monitor,
    refusal: &dyn Fn(String) -> Error,
) -> Result<Decomposition<'a>> {
    let rings = Rings::new(HeldArtifact::Borrowed(artifact), saved.scope(), monitor)?;
    facts::check_action(saved, artifact).map_err(refusal)?;
    // Only complex projectors in the whole ring show the components of the cover. For all else the loop runs again.
    let shows_cover = artifact.cover().is_none() && saved.has_projectors() && saved.orbit_types.is_none();
    let (of_cover, known) = match shows_cover && saved.over == Over::Complex {
        true => components::prove(&rings.cover, &saved.components).map_err(refusal)?,
        false => (proved_families(&rings.cover, false)?, Known::new()),
    };
    let options = Options {
        isotypic: saved.has_projectors(),
        over: saved.over,
        monitor: monitor.clone(),
        plain: false,
    };
    let mut result = Decomposition::from_cover(rings, of_cover, &options)?;
    let positions = facts::check_components(saved, &result).map_err(refusal)?;
    let mut proved = Vec::new();
    if saved.has_projectors() {
        proved = prove_projectors(&result, saved, &known).map_err(refusal)?;
    } else {
        matrices::prove(&result, &saved.components, &positions, store)?.map_err(refusal)?;
    }
    let indices = prove_schur_indices(&result, saved, &positions, &proved)?.map_err(refusal)?;
    for (position, index) in indices {
        result.components[position].schur_index = Some(index);
    }
    let is_isotypic = saved.is_isotypic();
    proved.retain(|_| !is_isotypic);
    for Proved { position, orbit_type, family } in proved {
        if let Some(at) = orbit_type.and_then(|number| result.components[position].occurrence_in(number)) {
            result.families[at.orbit_type][at.family].copies = family.copies;
            result.isotypic = false;
        }
    }
    Ok(result)
}

fn prove_projectors(result: &Decomposition<'_>, saved: &Saved, known: &Known) -> Verdict<Vec<Proved>> {
    let is_isotypic = saved.is_isotypic();
    let on_sheet = |sheet: Sheet<'_>,
                    stated: Vec<&[Projector]>,
                    orbit_type: Option<usize>|
     -> Verdict<Vec<Proved>> {
        for (position, projectors) in sheet.positions().into_iter().zip(&stated) {
            let cause = "it has neither one projector for each copy, nor their sum alone as all others have";
            let expected = if is_isotypic { 1 } else { sheet.multiplicity(position) };
            require(projectors.len() == expected, &blame(&result.components[position].label, cause))?;
        }
        let families = copies::prove(&sheet, &stated, known)?;
        Ok(families.into_iter().map(|(position, family)| Proved { position, orbit_type, family }).collect())
    };
    let Some(types) = &saved.orbit_types else {
        let sheet = result.whole_sheet().ok_or("the artifact does not list its orbitals")?;
        let only_orbit = result.rings.cover.is_transitive().then_some(0);
        return on_sheet(
            sheet,
            saved.components.iter().map(|component| component.projectors()).collect(),
            only_orbit,
        );
    };
    let mut proved = Vec::new();
    for (number, Type { components, .. }) in types.iter().enumerate() {
        let sheet = result.sheet_of_type(number);
        let stated = components.iter().map(|component| &component.projectors[..]).collect();
        let verdict =
            facts::check_members(components, &sheet).and_then(|()| on_sheet(sheet, stated, Some(number)));
        proved.extend(verdict.map_err(|cause| format!("orbit type {}: {cause}", number + 1))?);
    }
    Ok(proved)
}

/// Each index that is stated, after its component's position. `null` states nothing.
fn prove_schur_indices(
    result: &Decomposition<'_>,
    saved: &Saved,
    positions: &[usize],
    proved: &[Proved],
) -> Result<Verdict<Vec<(usize, usize)>>> {
    let options = Options { over: result.over, monitor: result.monitor().clone(), ..Options::default() };
    let mut searched = None;
    let mut of_classes = vec![None; result.fields.len()];
    let mut indices = Vec::new();
    for (stated, &position) in saved.components.iter().zip(positions) {
        let Some(claim) = stated.schur_index else { continue };
        let component = &result.components[position];
        let index = &mut of_classes[component.class];
        *index = index
            .or(component.schur_index)
            .or_else(|| index_from_copies(result, component.conjugates.start, proved));
        if index.is_none() && result.isotypic {
            if searched.is_none() {
                searched = Some(Decomposition::new(
                    HeldArtifact::Borrowed(result.artifact()),
                    saved.scope(),
                    &options,
                )?);
            }
            *index = searched.as_ref().and_then(|searched| searched.components[position].schur_index);
        }
        let verdict = index
            .ok_or("its Schur index cannot be proved".into())
            .and_then(|index| check_stated("schur_index", claim, index));
        if let Err(cause) = verdict {
            return Ok(Err(stated.blame(cause)));
        }
        indices.push((position, claim));
    }
    Ok(Ok(indices))
}

/// The index that the ranks of the saved complex projectors show, or a maximal order under one of them.
fn index_from_copies(result: &Decomposition<'_>, first: usize, proved: &[Proved]) -> Option<usize> {
    let of_class = || proved.iter().filter(|proved| proved.position == first && result.over == Over::Complex);
    let least = of_class().next()?.family.least_schur_index();
    if of_class().map(|proved| proved.family.schur_index_multiple()).fold(0, gcd) == least as u64 {
        return Some(least);
    }
    let ring = |proved: &Proved| {
        proved.orbit_type.map_or(&result.rings.cover, |number| result.rings.of_type(number))
    };
    of_class().find_map(|proved| prove_schur_index(ring(proved), &proved.family))
}
