//! The decomposition of a monomial representation.
//!
//! Each lifted type is decomposed in its own ring, where the projectors are found and proved. The cover is an
//! action of the group alone, and gives each component's character field, indicator and conjugates.

use std::collections::BTreeMap;

use irrproj_format::OrbitType;
use irrproj_math::abelian_field::AbelianField;
use irrproj_support::{Progress, Stage, parallel};

use super::cuts::MISFIT;
use super::draft::{is_cover, ring_of, unequal_rational_copies};
use super::{CoverRing, OrbitDecomposition, TypePart, identify};
use crate::centralizer::CentralizerRing;
use crate::component::{self, Component};
use crate::decomposition::{Decomposition, Options, decompose_complex};
use crate::error::{Error, Result};
use crate::forms::Over;

/// What is known of the group's characters. They go by their positions in the cover.
struct Characters {
    components: Vec<Component>,
    /// One for each family.
    fields: Vec<AbelianField>,
}

/// One type's decomposition, with the character of each component that is wanted.
struct Identified<'a> {
    decomposition: Decomposition<'a>,
    characters: Vec<Option<usize>>,
}

/// A component of the whole representation while it is listed.
struct Member {
    character: usize,
    /// The number of each type that has it, and its position there.
    occurrences: Vec<(usize, usize)>,
}

pub(super) fn decompose<'a>(cover: CentralizerRing<'a>, options: &Options) -> Result<OrbitDecomposition<'a>> {
    let action = cover.artifact.action();
    let (types, phase_order, rank) = (action.orbit_types().into_owned(), action.phase_order(), action.rank());
    if phase_order > 2 && options.over != Over::Complex {
        return Err(Error::Usage(format!(
            "phases of order {phase_order} are not real, so the matrices do not act over the {} numbers",
            options.over.name()
        )));
    }
    let (cover, characters, mut parts) = decompose_types(cover, &types, options)?;
    let mut members = list_members(&parts, &characters);
    let mut components = complex_components(&members, &parts, &types, &characters, phase_order);
    if components.iter().map(|own| (own.multiplicity as u128).pow(2)).sum::<u128>() != rank as u128 {
        return Err(MISFIT);
    }
    let mut fields: Vec<AbelianField> =
        members.iter().map(|family| characters.field_of(family[0].character).clone()).collect();
    if options.over != Over::Complex {
        let complex: BTreeMap<usize, Component> =
            members.iter().flatten().map(|own| own.character).zip(components).collect();
        parts = parallel::try_map(parts, |part| part.into_form(options.over))?;
        members = list_members(&parts, &characters);
        components = form_components(&members, &parts, &types, &characters, &complex)?;
        fields = members.iter().map(|family| field_at(&parts, family[0].occurrences[0]).clone()).collect();
    }

    let mut found = vec![Vec::new(); parts.len()];
    for (position, member) in members.iter().flatten().enumerate() {
        member.occurrences.iter().for_each(|&(number, own)| found[number].push((position, own)));
    }
    let finish =
        |(part, members): (Identified<'a>, _)| TypePart::new(part.decomposition, members, &components);
    let parts = parts.into_iter().zip(found).map(finish).collect();
    Ok(OrbitDecomposition { cover, types, parts, fields, components })
}

fn decompose_types<'a>(
    cover: CentralizerRing<'a>,
    types: &[OrbitType],
    options: &Options,
) -> Result<(CoverRing<'a>, Characters, Vec<Identified<'a>>)> {
    let cover_type = types.iter().position(|own| is_cover(own, &cover));
    let isotypic = Options { isotypic: true, over: Over::Complex, ..options.clone() };
    let cover = decompose_complex(cover, if cover_type.is_some() { options } else { &isotypic })?;
    let fields = cover.families.iter().map(|family| family.field.clone()).collect();
    let characters = Characters { components: cover.components.clone(), fields };

    let (progress, options) = (
        Progress::start(&options.monitor, Stage::Types, types.len())?,
        Options { plain: false, ..options.clone() },
    );
    let of_type = |(number, own): (usize, &OrbitType)| -> Result<_> {
        let ring = (Some(number) != cover_type)
            .then(|| decompose_complex(ring_of(own, &cover.ring)?, &options))
            .transpose()?;
        let characters = identify::characters(ring.as_ref().unwrap_or(&cover), own, &cover)?;
        progress.advance(1)?;
        Ok((ring, characters))
    };
    let found: Vec<_> = parallel::try_map(types.iter().enumerate(), of_type)?;
    let mut cover = Some(cover);
    let identified = |(ring, characters): (Option<Decomposition<'a>>, _)| Identified {
        decomposition: ring.or_else(|| cover.take()).expect("only one type is the cover"),
        characters,
    };
    let parts = found.into_iter().map(identified).collect();
    Ok((CoverRing::new(cover.map(|cover| cover.ring), cover_type), characters, parts))
}

impl Characters {
    fn field_of(&self, character: usize) -> &AbelianField {
        &self.fields[self.components[character].family]
    }
}

impl Identified<'_> {
    /// A real or rational component goes by the least character among its constituents.
    fn into_form(self, over: Over) -> Result<Self> {
        let labels = self.decomposition.components().iter().map(|component| component.label.clone());
        let by_label: BTreeMap<String, Option<usize>> = labels.zip(self.characters).collect();
        let decomposition = self.decomposition.into_form(over)?;
        let character = |form: &Component| form.constituents.iter().filter_map(|label| by_label[label]).min();
        Ok(Self { characters: decomposition.components().iter().map(character).collect(), decomposition })
    }
}

fn component_at<'p>(parts: &'p [Identified<'_>], (number, own): (usize, usize)) -> &'p Component {
    &parts[number].decomposition.components()[own]
}

fn field_at<'p>(parts: &'p [Identified<'_>], at: (usize, usize)) -> &'p AbelianField {
    &parts[at.0].decomposition.families[component_at(parts, at).family].field
}

/// The components in families of Galois conjugates. Families go by dimension, with the trivial one first, and by
/// field. All else goes by first occurrence, since the order in the cover may depend on the generators.
fn list_members(parts: &[Identified<'_>], characters: &Characters) -> Vec<Vec<Member>> {
    let mut occurrences: BTreeMap<usize, Vec<(usize, usize)>> = BTreeMap::new();
    for (number, part) in parts.iter().enumerate() {
        for (own, character) in part.characters.iter().enumerate() {
            character
                .iter()
                .for_each(|&character| occurrences.entry(character).or_default().push((number, own)));
        }
    }
    let mut families: BTreeMap<usize, Vec<Member>> = BTreeMap::new();
    for (character, occurrences) in occurrences {
        families
            .entry(characters.components[character].family)
            .or_default()
            .push(Member { character, occurrences });
    }
    let mut families: Vec<Vec<Member>> = families.into_values().collect();
    families.iter_mut().for_each(|family| family.sort_by_key(|member| member.occurrences[0]));
    families.sort_by_key(|family| {
        let (Member { character, occurrences }, field) =
            (&family[0], characters.field_of(family[0].character));
        (
            component_at(parts, occurrences[0]).dimension,
            *character != 0,
            field.degree(),
            field.conductor(),
            occurrences[0],
        )
    });
    families
}

/// Each as its first type has it, but with its label, its place and its multiplicity in the whole.
fn listed(members: &[Vec<Member>], parts: &[Identified<'_>], types: &[OrbitType]) -> Vec<Component> {
    let mut components: Vec<Component> = Vec::new();
    for (family, conjugates) in members.iter().enumerate() {
        let range = components.len()..components.len() + conjugates.len();
        for (position, Member { occurrences, .. }) in range.clone().zip(conjugates) {
            let total = |count: fn(&Component) -> usize| {
                occurrences
                    .iter()
                    .map(|&at| types[at.0].count as usize * count(component_at(parts, at)))
                    .sum()
            };
            components.push(Component {
                multiplicity: total(Component::multiplicity),
                block_size: total(Component::block_size),
                family,
                conjugates: range.clone(),
                complex_conjugate: position,
                ..component_at(parts, occurrences[0]).clone()
            });
        }
    }
    component::label(&mut components);
    components
}

fn complex_components(
    members: &[Vec<Member>],
    parts: &[Identified<'_>],
    types: &[OrbitType],
    characters: &Characters,
    phase_order: u32,
) -> Vec<Component> {
    let mut components = listed(members, parts, types);
    let positions: BTreeMap<usize, usize> =
        members.iter().flatten().map(|own| own.character).zip(0..).collect();
    for family in members {
        let (field, first) =
            (characters.field_of(family[0].character), &characters.components[family[0].character]);
        let from_first = |&unit: &u64| (field.automorphism_index(unit * first.unit), unit);
        let units: BTreeMap<Option<usize>, u64> = field.automorphisms().iter().map(from_first).collect();
        // With the scalars in its field, a type's ring shows only the index over that larger field.
        let in_types =
            family[0].occurrences.iter().filter(|&&at| field_at(parts, at).degree() == field.degree());
        let schur_index =
            in_types.filter_map(|&at| component_at(parts, at).schur_index).chain(first.schur_index).next();
        for member in family {
            let (own, of_cover) =
                (&mut components[positions[&member.character]], &characters.components[member.character]);
            (own.indicator, own.is_real) = (of_cover.indicator, of_cover.indicator == 1 && phase_order == 2);
            (own.unit, own.schur_index) = (units[&field.automorphism_index(of_cover.unit)], schur_index);
            own.complex_conjugate =
                positions.get(&of_cover.complex_conjugate).copied().unwrap_or(own.complex_conjugate);
        }
    }
    components
}

/// With signs alone, each type has whole families. `complex` holds the complex components by character.
fn form_components(
    members: &[Vec<Member>],
    parts: &[Identified<'_>],
    types: &[OrbitType],
    characters: &Characters,
    complex: &BTreeMap<usize, Component>,
) -> Result<Vec<Component>> {
    let mut components = listed(members, parts, types);
    for (own, Member { character, occurrences }) in components.iter_mut().zip(members.iter().flatten()) {
        let mut in_types = occurrences.iter().map(|&at| component_at(parts, at));
        if let Some(other) = in_types.clone().find(|other| other.dimension != own.dimension) {
            return Err(unequal_rational_copies(own.dimension, other.dimension));
        }
        own.is_irreducible = in_types.any(|other| other.is_irreducible);
        own.schur_index = complex[character].schur_index;
        let of_cover = &characters.components[*character];
        let merged: Vec<usize> = match parts[0].decomposition.over() {
            Over::Rational => of_cover.galois_conjugates().collect(),
            _ => vec![*character, of_cover.complex_conjugate],
        };
        own.constituents = merged.iter().map(|character| complex[character].label.clone()).collect();
        own.constituents.sort_by_key(|label| (label.len(), label.clone()));
        own.constituents.dedup();
    }
    Ok(components)
}
