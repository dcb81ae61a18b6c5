//! The whole job, and its result.

use std::cmp::Ordering;

use crate::centralizer::{CentralizerRing, Scalar};
use crate::check::check;
use crate::dimension_loop::{self, CentralSystem, PlainSystem};
use crate::error::{Error, Result};
use crate::family::Family;
use crate::output::{self, projectors::written_projectors};
use crate::{Artifact, copies, numeric};

const WRITTEN_AS_PROVED: &str = "the written numbers are the proved ones";

/// Choices for [`decompose`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Run the paper's dimension loop as written. It is exponential in the rank.
    pub plain: bool,
    /// Give one projector for each component: the sum over its copies.
    pub isotypic: bool,
    /// Trace the loop on standard error.
    pub(crate) verbose: bool,
}

/// The irreducible components of a permutation representation, with their exact projectors.
pub struct Decomposition<'a> {
    pub(crate) ring: CentralizerRing<'a>,
    pub(crate) families: Vec<Family>,
    components: Vec<Component>,
    pub(crate) isotypic: bool,
}

/// One complex irreducible with all its copies.
#[derive(Clone, Debug)]
pub struct Component {
    pub(crate) label: String,
    pub(crate) dimension: u64,
    pub(crate) multiplicity: usize,
    pub(crate) indicator: i8,
    pub(crate) family: usize,
    /// It is the image of its family's first component under ζ → ζ^unit.
    pub(crate) unit: u64,
    /// The positions of its Galois conjugates, itself among them.
    pub(crate) conjugates: std::ops::Range<usize>,
    pub(crate) complex_conjugate: usize,
}

/// A Hermitian idempotent: the sum of each coefficient times the 0/1 matrix of its orbital.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Projector {
    /// Exact, in the syntax of the JSON output.
    pub coefficients: Vec<String>,
    /// If the coefficients use `t`: its polynomial, and the real and imaginary parts of the root meant.
    pub extension: Option<(String, [f64; 2])>,
    /// The real and imaginary parts of the coefficients.
    pub values: Vec<[f64; 2]>,
}

/// Decomposes the representation that an artifact describes. The result is proved against its table.
///
/// Unless `options.plain` is set, the time is polynomial in the rank and does not grow with the degree.
pub fn decompose<'a>(artifact: &'a Artifact, options: &Options) -> Result<Decomposition<'a>> {
    let ring = CentralizerRing::new(artifact)?;
    let mut families = if options.plain {
        dimension_loop::run(&ring, PlainSystem::new(&ring), options.verbose)?
    } else {
        dimension_loop::run(&ring, CentralSystem::new(&ring)?, options.verbose)?
    };
    families.sort_by(|a, b| compare(&ring, a, b));
    if !options.isotypic {
        copies::separate(&ring, &mut families)?;
    }
    check(&ring, &families).map_err(|flaw| Error::internal(flaw.cause))?;
    Ok(Decomposition::new(ring, families, options.isotypic))
}

/// By dimension, with the trivial component first; then by field, multiplicity and descending coefficients.
pub(crate) fn compare(ring: &CentralizerRing<'_>, a: &Family, b: &Family) -> Ordering {
    let key = |family: &Family| {
        let kills_constants = family.central.parts[0].weigh(&ring.sizes) == 0;
        (
            family.dimension,
            kills_constants,
            family.field.degree(),
            family.field.conductor(),
            family.multiplicity,
        )
    };
    let mut coefficients = (0..ring.rank()).map(|r| b.central.coefficient(r).cmp(&a.central.coefficient(r)));
    key(a)
        .cmp(&key(b))
        .then_with(|| coefficients.find(|order| order.is_ne()).unwrap_or(Ordering::Equal))
        .then_with(|| a.field.fixing_units().cmp(b.field.fixing_units()))
}

impl<'a> Decomposition<'a> {
    /// Lists and labels the components of families that are in ascending dimension.
    pub(crate) fn new(ring: CentralizerRing<'a>, families: Vec<Family>, isotypic: bool) -> Self {
        let mut components: Vec<Component> = Vec::new();
        for (family, Family { dimension, multiplicity, indicator, field, .. }) in families.iter().enumerate()
        {
            let first = components.len();
            components.extend(field.automorphisms().iter().map(|&unit| Component {
                label: dimension.to_string(),
                dimension: *dimension,
                multiplicity: *multiplicity,
                indicator: *indicator,
                family,
                unit,
                conjugates: first..first + field.degree(),
                complex_conjugate: first
                    + field.automorphism_index(field.conductor() - unit).expect("−u is a unit"),
            }));
        }
        for alike in
            components.chunk_by_mut(|a, b| a.dimension == b.dimension).filter(|alike| alike.len() > 1)
        {
            alike
                .iter_mut()
                .enumerate()
                .for_each(|(position, component)| component.label += &letters(position));
        }
        Self { ring, families, components, isotypic }
    }

    /// The components, in ascending dimension.
    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// The projectors of the component at `position`, one for each copy.
    ///
    /// # Panics
    /// If there are not that many components.
    pub fn projectors(&self, position: usize) -> Vec<Projector> {
        let (component, values) = (&self.components[position], self.values(position));
        let written = written_projectors(&self.families[component.family])
            .and_then(|written| written.conjugate(component.unit))
            .expect(WRITTEN_AS_PROVED);
        let project = |(projector, values): (&output::projectors::Written, Vec<Scalar>)| Projector {
            coefficients: projector.expressions(),
            extension: projector.root_expression(),
            values: values.iter().map(|value| [value.re, value.im]).collect(),
        };
        written.iter().zip(values).map(project).collect()
    }

    /// The text of `split --format json`.
    pub fn to_json(&self) -> String {
        let mut bytes = Vec::new();
        output::value::write_json(&output::record::result(self, None).expect(WRITTEN_AS_PROVED), &mut bytes)
            .expect("writing to memory cannot fail");
        String::from_utf8(bytes).expect("JSON is UTF-8")
    }

    /// The exact projectors of a component, rounded.
    pub(crate) fn values(&self, position: usize) -> Vec<Vec<Scalar>> {
        let component = &self.components[position];
        numeric::Rounding::new(&self.families[component.family]).projectors(component.unit)
    }
}

/// a, b, …, z, aa, ab, ….
fn letters(position: usize) -> String {
    let head = if position < 26 { String::new() } else { letters(position / 26 - 1) };
    head + char::from(b'a' + (position % 26) as u8).encode_utf8(&mut [0; 4])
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

    /// The Frobenius-Schur indicator: 1 real, 0 complex, −1 quaternionic.
    pub fn indicator(&self) -> i8 {
        self.indicator
    }

    pub(crate) fn kind(&self) -> &'static str {
        match self.indicator {
            1 => "real",
            0 => "complex",
            _ => "quaternionic",
        }
    }
}
