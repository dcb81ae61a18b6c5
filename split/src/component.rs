//! The list of components, and their labels.

use std::ops::Range;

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
    /// The number of its class of Galois conjugates.
    pub(crate) class: usize,
    /// It is the image of the first of those under ζ → ζ^unit.
    pub(crate) unit: u64,
    /// The positions of its Galois conjugates, itself among them.
    pub(crate) conjugates: Range<usize>,
    pub(crate) complex_conjugate: usize,
    pub(crate) constituents: Vec<String>,
    /// One for each type of orbit that has it, ascending.
    pub(crate) occurrences: Vec<Occurrence>,
}

/// A component in one type of orbit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Occurrence {
    pub(crate) orbit_type: usize,
    /// Among those of the type.
    pub(crate) family: usize,
    /// It is the image of that family's first component under ζ → ζ^unit.
    pub(crate) unit: u64,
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

    /// The dimension of the algebra that commutes with the group on one copy.
    pub(crate) fn commutant(&self) -> usize {
        self.block_size / self.multiplicity
    }

    pub(crate) fn occurrence_in(&self, orbit_type: usize) -> Option<Occurrence> {
        let index = self.occurrences.binary_search_by_key(&orbit_type, |at| at.orbit_type).ok()?;
        Some(self.occurrences[index])
    }
}
