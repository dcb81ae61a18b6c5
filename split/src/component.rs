//! The list of components, and their labels.

use std::ops::Range;

use irrproj_format::Artifact;
use irrproj_math::abelian_field::AbelianField;

use crate::error::Error;
use crate::family::Family;
use crate::forms::Over;

/// One irreducible with all its copies. It is complex, unless [`Options::over`](crate::Options::over) says
/// otherwise.
#[derive(Clone, Debug)]
pub struct Component {
    pub(crate) label: String,
    pub(crate) dimension: u64,
    pub(crate) multiplicity: usize,
    pub(crate) indicator: i8,
    pub(crate) schur_index: Option<usize>,
    pub(crate) block_size: usize,
    /// Whether that is proved.
    pub(crate) is_irreducible: bool,
    /// Whether its projectors and its model are real.
    pub(crate) is_real: bool,
    pub(crate) family: usize,
    /// It is the image of its family's first component under ζ → ζ^unit.
    pub(crate) unit: u64,
    /// The positions of its Galois conjugates, itself among them.
    pub(crate) conjugates: Range<usize>,
    pub(crate) complex_conjugate: usize,
    pub(crate) constituents: Vec<String>,
}

/// What is said of an action before any projector.
pub(crate) struct Outline<'a> {
    pub(crate) artifact: &'a Artifact,
    pub(crate) over: Over,
    pub(crate) components: &'a [Component],
    /// One for each family.
    pub(crate) fields: Vec<&'a AbelianField>,
}

impl<'a> Outline<'a> {
    /// The label of a component's complex conjugate, if that occurs.
    pub(crate) fn complex_conjugate(&self, component: &Component) -> Option<&'a str> {
        let conjugate = &self.components[component.complex_conjugate];
        let is_absent =
            self.over == Over::Complex && component.indicator == 0 && conjugate.label == component.label;
        (!is_absent).then_some(&conjugate.label)
    }

    /// The character field of a component.
    pub(crate) fn field(&self, position: usize) -> &'a AbelianField {
        self.fields[self.components[position].family]
    }
}

/// Lists and labels the components of families that are in ascending dimension, each with its multiplicity.
pub(crate) fn list<'f>(families: impl Iterator<Item = (&'f Family, usize)>, over: Over) -> Vec<Component> {
    let mut components: Vec<Component> = Vec::new();
    for (index, (family, multiplicity)) in families.enumerate() {
        let (field, first) = (&family.field, components.len());
        let conjugate_of =
            |unit: u64| field.automorphism_index(field.conductor() - unit).expect("−u is a unit");
        components.extend(field.automorphisms().iter().map(|&unit| Component {
            label: String::new(),
            dimension: family.dimension,
            multiplicity,
            indicator: family.indicator,
            schur_index: family.schur_index,
            block_size: multiplicity * family.commutant,
            is_irreducible: family.is_irreducible,
            is_real: family.indicator == 1 || over != Over::Complex,
            family: index,
            unit,
            conjugates: first..first + field.degree(),
            complex_conjugate: first + conjugate_of(unit),
            constituents: Vec::new(),
        }));
    }
    label(&mut components);
    components
}

/// For components in ascending dimension.
pub(crate) fn label(components: &mut [Component]) {
    for alike in components.chunk_by_mut(|a, b| a.dimension == b.dimension) {
        let is_alone = alike.len() == 1;
        for (position, component) in alike.iter_mut().enumerate() {
            component.label = format!(
                "{}{}",
                component.dimension,
                if is_alone { String::new() } else { letters(position) }
            );
        }
    }
}

/// Gives real or rational components the labels of their complex constituents. `forms` holds the field of
/// each of their families, and the complex family that it comes from.
pub(crate) fn name_constituents<'f>(
    components: &mut [Component],
    forms: impl Iterator<Item = (&'f AbelianField, usize)>,
    complex: &[Component],
) {
    let mut first = 0;
    for (field, source) in forms {
        for constituent in complex.iter().filter(|constituent| constituent.family == source) {
            let offset = field.automorphism_index(constituent.unit).expect("a unit stays one in a subfield");
            components[first + offset].constituents.push(constituent.label.clone());
        }
        first += field.degree();
    }
}

/// a, b, …, z, aa, ab, ….
fn letters(position: usize) -> String {
    let mut letters = if position < 26 { String::new() } else { letters(position / 26 - 1) };
    letters.push(char::from(b'a' + (position % 26) as u8));
    letters
}

impl Component {
    /// The dimension, with letters if several components share it.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The dimension of one copy.
    pub fn dimension(&self) -> u64 {
        self.dimension
    }

    /// The number of copies.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// The Frobenius-Schur indicator of a complex constituent: 1 real, 0 complex, −1 quaternionic.
    pub fn indicator(&self) -> i8 {
        self.indicator
    }

    /// The Schur index over Q of a complex constituent, if it is proved. An isotypic decomposition proves
    /// only those that the dimension, the multiplicity and the indicator decide.
    pub fn schur_index(&self) -> Option<usize> {
        self.schur_index
    }

    /// Whether its copies are irreducible; `None` if that is not proved either way. Only over the rationals
    /// can it be other than true, where the bounded search has found no smaller copies.
    pub fn is_irreducible(&self) -> Option<bool> {
        (self.is_irreducible || self.schur_index.is_some()).then_some(self.is_irreducible)
    }

    /// The number of rows of its blocks: the multiplicity, times the dimension of the algebra that commutes
    /// with the group on one copy. That is 1 over the complex numbers, and 1, 2 or 4 over the reals.
    pub fn block_size(&self) -> usize {
        self.block_size
    }

    /// Whether its arrays are real.
    pub fn is_real(&self) -> bool {
        self.is_real
    }

    /// The position of its complex conjugate. With phases that need not occur, and then this is its own.
    pub fn complex_conjugate(&self) -> usize {
        self.complex_conjugate
    }

    /// The positions of its Galois conjugates, itself among them. With phases, of those that occur.
    pub fn galois_conjugates(&self) -> Range<usize> {
        self.conjugates.clone()
    }

    /// Over the reals or the rationals, the labels that its constituents have in the complex decomposition.
    /// Over the complex numbers there are none.
    pub fn constituents(&self) -> &[String] {
        &self.constituents
    }

    pub(crate) fn kind(&self) -> &'static str {
        match self.indicator {
            1 => "real",
            0 => "complex",
            _ => "quaternionic",
        }
    }

    pub(crate) fn needs_copies(&self) -> Error {
        Error::Usage(format!(
            "this needs the exact copies of {}, but the decomposition is isotypic",
            self.label
        ))
    }
}
