//! A result while it is made: the families of each type, and the classes of conjugate components that they hold.

use irrproj_math::abelian_field::AbelianField;
use irrproj_math::primes::gcd;
use irrproj_math::ring::Ring;
use irrproj_support::text::setting;

use super::rings::Rings;
use crate::component::{self, Component, Occurrence};
use crate::error::{Error, Result};
use crate::family::Family;
use crate::forms::Over;

pub(super) struct Draft {
    /// The proved families of each type.
    pub(super) families: Vec<Vec<Family>>,
    /// By dimension, and then by precedence.
    pub(super) classes: Vec<Class>,
}

/// The Galois conjugates of one irreducible that occur. Without phases those are all.
pub(super) struct Class {
    pub(super) field: AbelianField,
    dimension: u64,
    indicator: i8,
    schur_index: Option<usize>,
    /// It orders the classes of one dimension, over any field.
    precedence: usize,
    members: Vec<Member>,
}

pub(super) struct Member {
    /// It is the image of the first member under this automorphism.
    pub(super) unit: u64,
    /// By ascending type.
    pub(super) occurrences: Vec<Occurrence>,
    pub(super) constituents: Vec<String>,
}

impl Class {
    /// For some components of a family of the cover.
    pub(super) fn new(of_cover: &Family, precedence: usize, members: Vec<Member>) -> Self {
        let Family { dimension, indicator, schur_index, .. } = *of_cover;
        Self { field: of_cover.field.clone(), dimension, indicator, schur_index, precedence, members }
    }

    fn occurrences(&self) -> &[Occurrence] {
        &self.members[0].occurrences
    }

    /// For each member, the index of its complex conjugate, or its own if that does not occur.
    fn complex_conjugates(&self) -> Vec<usize> {
        let index_of = |unit: u64| self.field.automorphism_index(unit).expect("it is a unit");
        let mut by_automorphism = vec![None; self.field.degree()];
        for (index, member) in self.members.iter().enumerate() {
            by_automorphism[index_of(member.unit)] = Some(index);
        }
        let conjugate = |(index, member): (usize, &Member)| {
            by_automorphism[index_of(self.field.conductor() - member.unit)].unwrap_or(index)
        };
        self.members.iter().enumerate().map(conjugate).collect()
    }
}

impl Draft {
    pub(super) fn new(families: Vec<Vec<Family>>, classes: Vec<Class>) -> Self {
        let mut draft = Self { families, classes };
        draft.sort();
        draft
    }

    fn sort(&mut self) {
        self.classes.sort_by_key(|class| (class.dimension, class.precedence));
    }

    fn family(&self, at: Occurrence) -> &Family {
        &self.families[at.orbit_type][at.family]
    }

    fn multiplicity(&self, rings: &Rings<'_>, member: &Member) -> usize {
        let in_type =
            |&at: &Occurrence| rings.types[at.orbit_type].count as usize * self.family(at).multiplicity;
        member.occurrences.iter().map(in_type).sum()
    }

    /// Σk², which is the rank of the whole action.
    pub(super) fn rank(&self, rings: &Rings<'_>) -> u128 {
        let members = self.classes.iter().flat_map(|class| &class.members);
        members.map(|member| (self.multiplicity(rings, member) as u128).pow(2)).sum()
    }

    /// An index that one type has proved holds in all, and the projectors of all types together may show one.
    pub(super) fn settle_schur_indices(&mut self) {
        for class in &mut self.classes {
            // With the phases in its field, a type's ring shows only the index over that larger field.
            let mut showing = class.occurrences().to_vec();
            showing
                .retain(|at| self.families[at.orbit_type][at.family].field.degree() == class.field.degree());
            let families = || showing.iter().map(|at| &self.families[at.orbit_type][at.family]);
            let least = if class.indicator == -1 { 2 } else { 1 };
            let is_least = families().map(Family::schur_index_multiple).fold(0, gcd) == least as u64;
            let in_one_type = families().find_map(|family| family.schur_index);
            class.schur_index = in_one_type.or(class.schur_index).or(is_least.then_some(least));
            for at in showing {
                self.families[at.orbit_type][at.family].schur_index = class.schur_index;
            }
        }
    }

    /// Gives each orbit the Schur indices of the whole ring's families, and those of their copies that lie in it.
    /// Nothing is proved of these.
    pub(super) fn take_from_whole_ring(&mut self, rings: &Rings<'_>, of_cover: &[Family]) {
        for (class, whole) in self.classes.iter_mut().zip(of_cover) {
            class.schur_index = whole.schur_index;
            for at in class.occurrences() {
                let family = &mut self.families[at.orbit_type][at.family];
                family.schur_index = whole.schur_index;
                if !whole.is_separated() {
                    continue;
                }
                let inner: Vec<usize> =
                    rings.types[at.orbit_type].fusion.iter().map(|fused| fused.orbital.index()).collect();
                let mut inside = whole.clone();
                inside.copies.retain(|copies| !whole.field.is_zero(&copies.sum().coefficient(inner[0])));
                family.copies = inside.map_elements(|element| element.map(|part| part.select(&inner))).copies;
            }
        }
    }

    /// Makes the classes those of the real or rational forms that the families have become. `complex` holds the
    /// components that they were before.
    pub(super) fn merge_conjugates(&mut self, complex: &[Component]) -> Result<()> {
        let mut labels = complex.iter().map(|component| component.label.clone());
        for class in &mut self.classes {
            let forms: Vec<&Family> =
                class.occurrences().iter().map(|at| &self.families[at.orbit_type][at.family]).collect();
            if let Some(other) = forms.iter().find(|form| form.dimension != forms[0].dimension) {
                return Err(unequal_rational_copies(forms[0].dimension, other.dimension));
            }
            let field = &forms[0].field;
            let index_of =
                |unit: u64| field.automorphism_index(unit).expect("a unit stays one in a subfield");
            let empty = |&unit: &u64| Member { unit, occurrences: Vec::new(), constituents: Vec::new() };
            let mut members: Vec<Member> = field.automorphisms().iter().map(empty).collect();
            for (constituent, label) in class.members.iter().zip(&mut labels) {
                let member = &mut members[index_of(constituent.unit)];
                let restricted =
                    |at: &Occurrence| Occurrence { unit: field.automorphisms()[index_of(at.unit)], ..*at };
                member.occurrences = constituent.occurrences.iter().map(restricted).collect();
                member.constituents.push(label);
            }
            class.members = members;
            class.field = field.clone();
            class.dimension = forms[0].dimension;
        }
        self.sort();
        Ok(())
    }

    /// Lists and labels the components.
    pub(super) fn components(&self, rings: &Rings<'_>, over: Over) -> Vec<Component> {
        let has_real_matrices = rings.action().phase_order() <= 2;
        let mut components = Vec::new();
        for (number, class) in self.classes.iter().enumerate() {
            let family = self.family(class.occurrences()[0]);
            let first = components.len();
            for (member, conjugate) in class.members.iter().zip(class.complex_conjugates()) {
                let multiplicity = self.multiplicity(rings, member);
                components.push(Component {
                    label: String::new(),
                    dimension: class.dimension,
                    multiplicity,
                    indicator: class.indicator,
                    schur_index: class.schur_index,
                    block_size: multiplicity * family.commutant,
                    is_irreducible: family.is_irreducible,
                    is_real: has_real_matrices && (class.indicator == 1 || over != Over::Complex),
                    class: number,
                    unit: member.unit,
                    conjugates: first..first + class.members.len(),
                    complex_conjugate: first + conjugate,
                    constituents: member.constituents.clone(),
                    occurrences: member.occurrences.clone(),
                });
            }
        }
        component::label(&mut components);
        components
    }
}

fn unequal_rational_copies(dimension: u64, other: u64) -> Error {
    Error::Failed(format!(
        "the search has split a rational component to dimension {dimension} in one type of orbit, and to {other} \
         in another; {} needs no search",
        setting("--over real", "over='real'")
    ))
}
