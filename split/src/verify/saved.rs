//! A JSON result as it is read. An unknown key is refused, since its claim would go unchecked.

use std::fmt::{self, Display};

use serde::de::{self, DeserializeSeed, Error as _, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::forms::Over;
use crate::notation::Expressions;
use crate::result::Scope;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Saved {
    #[serde(default)]
    pub(super) name: String,
    pub(super) degree: u32,
    pub(super) rank: usize,
    /// A result has either these or `orbit_types`.
    pub(super) orbitals: Option<Vec<Orbital>>,
    #[serde(default, deserialize_with = "field_of_form")]
    pub(super) over: Over,
    pub(super) components: Vec<Component>,
    pub(super) orbit_types: Option<Vec<Type>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Type {
    pub(super) base: u32,
    pub(super) size: u32,
    pub(super) count: u32,
    pub(super) orbitals: Vec<Orbital>,
    pub(super) components: Vec<TypeComponent>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TypeComponent {
    pub(super) label: String,
    pub(super) multiplicity: usize,
    pub(super) projectors: Vec<Projector>,
}

#[derive(Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub(super) struct Orbital {
    pub(super) pair: [u32; 2],
    pub(super) length: u32,
    pub(super) transpose: usize,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Component {
    pub(super) label: String,
    pub(super) dimension: u64,
    pub(super) multiplicity: usize,
    pub(super) indicator: i8,
    #[serde(rename = "type")]
    pub(super) kind: String,
    pub(super) character_field: Field,
    #[serde(deserialize_with = "Option::deserialize")]
    pub(super) complex_conjugate: Option<String>,
    pub(super) galois_conjugates: Vec<String>,
    pub(super) automorphism: u64,
    /// Absent in results of the first release.
    pub(super) schur_index: Option<usize>,
    /// Only a real or rational form has these two.
    pub(super) constituents: Option<Vec<String>>,
    pub(super) irreducible: Option<bool>,
    /// Absent in a result by orbit.
    pub(super) projectors: Option<Vec<Projector>>,
    /// Exact matrices have these in their place.
    pub(super) weights: Option<Vec<String>>,
    pub(super) blocks: Option<Vec<Rows>>,
    pub(super) points: Option<Vec<u32>>,
    pub(super) matrices: Option<Vec<Rows>>,
    pub(super) extension: Option<Extension>,
    pub(super) field: Option<ProjectorField>,
}

/// A matrix.
pub(super) type Rows = Vec<Vec<String>>;

fn field_of_form<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Over, D::Error> {
    let name = String::deserialize(deserializer)?;
    let over = [Over::Real, Over::Rational].into_iter().find(|over| over.name() == name);
    over.ok_or_else(|| D::Error::custom("`over` must be `real` or `rational`"))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Field {
    pub(super) name: String,
    pub(super) degree: usize,
    pub(super) conductor: u64,
    pub(super) fixed_by: Vec<u64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Projector {
    #[serde(deserialize_with = "expressions")]
    pub(super) coefficients: Expressions,
    pub(super) extension: Option<Extension>,
    pub(super) field: ProjectorField,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Extension {
    pub(super) polynomial: String,
    pub(super) root: [f64; 2],
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ProjectorField {
    pub(super) name: String,
    pub(super) degree: usize,
    pub(super) radicand: Option<String>,
}

/// Reads a list of strings with no allocation for each.
fn expressions<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Expressions, D::Error> {
    deserializer.deserialize_seq(WholeList)
}

struct WholeList;
struct Appending<'a>(&'a mut Expressions);

impl<'de> Visitor<'de> for WholeList {
    type Value = Expressions;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a sequence")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Expressions, A::Error> {
        let mut all = Expressions::default();
        while items.next_element_seed(Appending(&mut all))?.is_some() {}
        Ok(all)
    }
}

impl<'de> DeserializeSeed<'de> for Appending<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for Appending<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a string")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.0.push(text);
        Ok(())
    }
}

impl Saved {
    /// Otherwise it has exact matrices.
    pub(super) fn has_projectors(&self) -> bool {
        self.orbit_types.is_some() || !self.components.first().is_some_and(Component::has_matrices)
    }

    /// That of the run which wrote it. Blocks do not show it, and need not.
    pub(super) fn scope(&self) -> Scope {
        let names_no_points =
            self.components.iter().any(|component| component.points.as_ref().is_some_and(Vec::is_empty));
        if self.orbit_types.is_some() || names_no_points { Scope::Types } else { Scope::WholeRing }
    }

    /// Whether no component has more than one projector.
    pub(super) fn is_isotypic(&self) -> bool {
        let mut in_types = self.orbit_types.iter().flatten().flat_map(|orbit_type| &orbit_type.components);
        in_types.all(|component| component.projectors.len() <= 1)
            && self.components.iter().all(|component| component.projectors().len() <= 1)
    }
}

impl Component {
    pub(super) fn has_matrices(&self) -> bool {
        let has_blocks = self.weights.is_some() || self.blocks.is_some();
        let has_generators = self.points.is_some() || self.matrices.is_some();
        has_blocks || has_generators || self.extension.is_some() || self.field.is_some()
    }

    pub(super) fn projectors(&self) -> &[Projector] {
        self.projectors.as_deref().unwrap_or_default()
    }

    pub(super) fn blame(&self, cause: impl Display) -> String {
        blame(&self.label, cause)
    }
}

/// Names a component as the place of a fault.
pub(super) fn blame(label: &str, cause: impl Display) -> String {
    format!("component {label:.20}: {cause}")
}
