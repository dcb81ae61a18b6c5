//! Compares what a result states beside its numbers with what follows from them.

use std::fmt::Debug;

use irrproj_format::Artifact;

use super::saved::{self, Saved};
use super::{Verdict, require};
use crate::component::Outline;
use crate::notation::Notation;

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
    check_stated("rank", saved.rank, artifact.rank())
}

pub(super) fn check_orbitals(stated: &[saved::Orbital], orbitals: &[irrproj_format::Orbital]) -> Verdict<()> {
    let counted_from_one = |orbital: &irrproj_format::Orbital| saved::Orbital {
        pair: orbital.pair.map(|point| point.0 + 1),
        length: orbital.length,
        transpose: orbital.transpose.index() + 1,
    };
    let orbitals: Vec<_> = orbitals.iter().map(counted_from_one).collect();
    require(orbitals == stated, "its orbitals are not those of the artifact")
}

pub(super) fn check_component(
    stated: &saved::Component,
    outline: &Outline<'_>,
    position: usize,
) -> Verdict<()> {
    let components = outline.components;
    let (truth, label) = (&components[position], |position: usize| components[position].label.clone());
    check_stated("label", &stated.label, &truth.label)?;
    check_stated("dimension", stated.dimension, truth.dimension)?;
    check_stated("multiplicity", stated.multiplicity, truth.multiplicity)?;
    check_stated("indicator", stated.indicator, truth.indicator)?;
    check_stated("type", &stated.kind[..], truth.kind())?;
    check_stated(
        "complex_conjugate",
        stated.complex_conjugate.as_deref().unwrap_or("null"),
        outline.complex_conjugate(truth).unwrap_or("null"),
    )?;
    check_stated(
        "galois_conjugates",
        &stated.galois_conjugates,
        &truth.conjugates.clone().map(label).collect(),
    )?;
    check_stated("automorphism", stated.automorphism, truth.unit.max(1))?;

    let (stated_field, field) = (&stated.character_field, outline.field(position));
    check_stated("character_field.name", &stated_field.name, &Notation::Gap.field(field, None))?;
    check_stated("character_field.degree", stated_field.degree, field.degree())?;
    check_stated("character_field.conductor", stated_field.conductor, field.conductor())?;
    check_stated("character_field.fixed_by", &stated_field.fixed_by, &field.fixing_generators())
}
