//! Compares what a result states beside its numbers with what follows from them.

use std::collections::HashSet;
use std::fmt::Debug;

use irrproj_format::Artifact;

use super::saved::{self, Saved, blame};
use super::{Verdict, require};
use crate::forms::Over;
use crate::notation::Notation;
use crate::result::{Decomposition, Sheet};

/// `stated` is the value of `key` in the result.
pub(super) fn check_stated<T: PartialEq + Debug>(key: &str, stated: T, truth: T) -> Verdict<()> {
    if stated == truth {
        return Ok(());
    }
    let [stated, truth] = [stated, truth].map(|value| format!("{value:?}"));
    Err(format!("`{key}` is {stated:.80}, but should be {truth:.80}"))
}

pub(super) fn check_action(saved: &Saved, artifact: &Artifact) -> Verdict<()> {
    check_stated("degree", saved.degree, artifact.degree())?;
    check_stated("rank", saved.rank, artifact.rank())?;
    let Some(types) = &saved.orbit_types else {
        return check_orbitals(saved.orbitals.as_deref().unwrap_or_default(), artifact.orbitals());
    };
    require(saved.orbitals.is_none(), "it has both `orbitals` and `orbit_types`")?;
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

fn check_orbitals(stated: &[saved::Orbital], orbitals: &[irrproj_format::Orbital]) -> Verdict<()> {
    let counted_from_one = |orbital: &irrproj_format::Orbital| saved::Orbital {
        pair: orbital.pair.map(|point| point.0 + 1),
        length: orbital.length,
        transpose: orbital.transpose.index() + 1,
    };
    let orbitals: Vec<_> = orbitals.iter().map(counted_from_one).collect();
    require(orbitals == stated, "its orbitals are not those of the artifact")
}

/// Returns their positions. Exact matrices may be given for only some components.
pub(super) fn check_components(saved: &Saved, result: &Decomposition<'_>) -> Verdict<Vec<usize>> {
    let mut positions: Vec<usize> = (0..result.components.len()).collect();
    if !saved.has_projectors() {
        let labels: HashSet<&str> = saved.components.iter().map(|stated| &stated.label[..]).collect();
        positions.retain(|&position| labels.contains(result.components[position].label()));
    }
    check_stated("the number of components", saved.components.len(), positions.len())?;
    for (stated, &position) in saved.components.iter().zip(&positions) {
        let has_projectors = saved.has_projectors() && saved.orbit_types.is_none();
        let has_its_keys =
            stated.projectors.is_some() == has_projectors && stated.has_matrices() != saved.has_projectors();
        require(has_its_keys, "its keys are not those of this kind of result")
            .and_then(|()| check_component(stated, result, position))
            .map_err(|cause| stated.blame(cause))?;
    }
    Ok(positions)
}

/// Those that occur in one type.
pub(super) fn check_members(stated: &[saved::TypeComponent], sheet: &Sheet<'_>) -> Verdict<()> {
    let positions = sheet.positions();
    check_stated("the number of components", stated.len(), positions.len())?;
    for (stated, position) in stated.iter().zip(positions) {
        check_stated("label", &stated.label, &sheet.result.components[position].label)
            .and(check_stated("multiplicity", stated.multiplicity, sheet.multiplicity(position)))
            .map_err(|cause| blame(&stated.label, cause))?;
    }
    Ok(())
}

fn check_component(stated: &saved::Component, result: &Decomposition<'_>, position: usize) -> Verdict<()> {
    let truth = &result.components[position];
    let label = |position: usize| result.components[position].label.clone();
    check_stated("label", &stated.label, &truth.label)?;
    check_stated("dimension", stated.dimension, truth.dimension)?;
    check_stated("multiplicity", stated.multiplicity, truth.multiplicity)?;
    check_stated("indicator", stated.indicator, truth.indicator)?;
    check_stated("type", &stated.kind[..], truth.kind())?;
    check_stated(
        "complex_conjugate",
        stated.complex_conjugate.as_deref().unwrap_or("null"),
        result.complex_conjugate(position).unwrap_or("null"),
    )?;
    check_stated(
        "galois_conjugates",
        &stated.galois_conjugates,
        &truth.conjugates.clone().map(label).collect(),
    )?;
    check_stated("automorphism", stated.automorphism, truth.unit.max(1))?;
    let is_form = result.over != Over::Complex;
    check_stated("constituents", stated.constituents.as_ref(), is_form.then_some(&truth.constituents))?;
    let is_irreducible = truth.is_irreducible().filter(|_| is_form);
    check_stated("irreducible", stated.irreducible.or(is_irreducible), is_irreducible)?;

    let stated_field = &stated.character_field;
    let field = result.field(position);
    check_stated("character_field.name", &stated_field.name, &Notation::Gap.field(field, None))?;
    check_stated("character_field.degree", stated_field.degree, field.degree())?;
    check_stated("character_field.conductor", stated_field.conductor, field.conductor())?;
    check_stated("character_field.fixed_by", &stated_field.fixed_by, &field.fixing_generators())
}
