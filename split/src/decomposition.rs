//! The whole job, and its result.

use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use irrproj_format::Artifact;
use irrproj_support::Monitor;

use crate::centralizer::{CentralizerRing, HeldArtifact, Scalar};
use crate::check::{check, check_form};
use crate::component::{self, Component};
use crate::dimension_loop::{self, CentralSystem, PlainSystem};
use crate::error::{Error, Result};
use crate::family::{Copies, Family};
use crate::forms::{Over, form};
use crate::model::Model;
use crate::{copies, numeric};

/// Choices for [`decompose`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Run the paper's dimension loop as written. It is exponential in the rank.
    pub plain: bool,
    /// Give one projector for each component: the sum over its copies.
    pub isotypic: bool,
    /// The field to split over.
    pub over: Over,
    /// Watches the work, and can cancel it. The result keeps it for its own methods.
    ///
    /// Some steps do not notice a cancellation until they end. The longest are building one character field,
    /// which is cubic in its degree, and one Gröbner basis of the `plain` loop, which is exponential in the rank.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// use irrproj_prepare::{Generators, prepare};
    /// use irrproj_split::{Error, Event, Monitor, Options, Stage, decompose};
    ///
    /// let prepared = prepare("C3", &Generators::parse(b"(1,2,3)")?, &Default::default())?;
    /// let mut options = Options::default();
    /// options.monitor = Monitor::new(|event| match event {
    ///     Event::Started(Stage::Proof) => ControlFlow::Break(()),
    ///     _ => ControlFlow::Continue(()),
    /// });
    /// assert!(matches!(decompose(prepared.artifact(), &options), Err(Error::Cancelled)));
    /// # Ok::<(), irrproj_prepare::Error>(())
    /// ```
    pub monitor: Monitor,
}

/// The irreducible components of a permutation representation, with their exact projectors.
///
/// Its methods give the views of each component. What they need beyond the projectors is computed and
/// proved when it is first asked for.
pub struct Decomposition<'a> {
    pub(crate) ring: CentralizerRing<'a>,
    pub(crate) families: Vec<Family>,
    /// One for each family.
    models: Vec<OnceLock<Model>>,
    components: Vec<Component>,
    pub(crate) isotypic: bool,
    over: Over,
}

/// Decomposes the representation that an artifact describes. The result is proved against its table.
///
/// Unless `options.plain` is set, the time depends on the rank, on the character fields and on the digits
/// of the numbers. No step passes over the points, but a higher degree allows larger conductors and numbers.
pub fn decompose<'a>(artifact: &'a Artifact, options: &Options) -> Result<Decomposition<'a>> {
    decompose_ring(CentralizerRing::new(artifact)?, options)
}

/// The same as [`decompose`], with a result that keeps its artifact alive and so borrows nothing.
pub fn decompose_owned(
    artifact: impl Into<Arc<Artifact>>,
    options: &Options,
) -> Result<Decomposition<'static>> {
    decompose_ring(CentralizerRing::holding(HeldArtifact::Shared(artifact.into()))?, options)
}

fn decompose_ring<'a>(mut ring: CentralizerRing<'a>, options: &Options) -> Result<Decomposition<'a>> {
    ring.monitor = options.monitor.clone();
    let mut families = if options.plain {
        dimension_loop::run(&ring, || Ok(PlainSystem::new(&ring)))?
    } else {
        dimension_loop::run(&ring, || CentralSystem::new(&ring))?
    };
    families.sort_by(|a, b| compare(&ring, a, b));
    // The dimension of a rational irreducible depends on how far its copies separate.
    if !options.isotypic || options.over == Over::Rational {
        copies::separate(&ring, &mut families)?;
    }
    let verdict = check(&ring, &families);
    ring.monitor.check()?;
    verdict.map_err(|flaw| Error::internal(flaw.cause))?;
    let complex = Decomposition::new(ring, families, options.isotypic);
    if options.over == Over::Complex { Ok(complex) } else { complex.into_form(options.over) }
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
    /// From proved complex families in ascending dimension.
    pub(crate) fn new(ring: CentralizerRing<'a>, families: Vec<Family>, isotypic: bool) -> Self {
        let components = component::list(&families, Over::Complex);
        let models = families.iter().map(|_| OnceLock::new()).collect();
        Self { ring, families, models, components, isotypic, over: Over::Complex }
    }

    /// The decomposition over a smaller field.
    fn into_form(self, over: Over) -> Result<Self> {
        let mut forms = Vec::new();
        for (source, family) in self.families.into_iter().enumerate() {
            let mut family = form(family, over)?;
            if self.isotypic {
                family.copies = vec![Copies::single(&family.field, family.central.clone())];
            }
            forms.push((source, family));
        }
        forms.sort_by_key(|(_, family)| family.dimension);
        let (sources, families): (Vec<usize>, Vec<Family>) = forms.into_iter().unzip();
        let verdict = check_form(&self.ring, &families);
        self.ring.monitor.check()?;
        verdict.map_err(Error::internal)?;

        let mut components = component::list(&families, over);
        let mut first = 0;
        for (Family { field, .. }, source) in families.iter().zip(sources) {
            for complex in self.components.iter().filter(|complex| complex.family == source) {
                let offset = field.automorphism_index(complex.unit).expect("a unit stays one in a subfield");
                components[first + offset].constituents.push(complex.label.clone());
            }
            first += field.degree();
        }
        Ok(Self { families, components, over, ..self })
    }

    /// The components, in ascending dimension.
    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// The artifact that was decomposed.
    pub fn artifact(&self) -> &Artifact {
        &self.ring.artifact
    }

    /// Replaces the monitor under which its methods work. At first it is that of the [`Options`].
    pub fn set_monitor(&mut self, monitor: Monitor) {
        self.ring.monitor = monitor;
    }

    /// The field that it is split over.
    pub fn over(&self) -> Over {
        self.over
    }

    /// The exact projectors of a component, rounded.
    pub(crate) fn values(&self, position: usize) -> Vec<Vec<Scalar>> {
        let component = &self.components[position];
        numeric::Rounding::new(&self.families[component.family]).projectors(component.unit)
    }

    pub(crate) fn require_copies(&self, component: &Component) -> Result<()> {
        let is_separated = self.families[component.family].projector_count() == component.multiplicity;
        if is_separated { Ok(()) } else { Err(component.needs_copies()) }
    }

    /// The model of the first component of this one's family.
    pub(crate) fn model(&self, component: &Component) -> Result<&Model> {
        let cell = &self.models[component.family];
        if let Some(model) = cell.get() {
            return Ok(model);
        }
        self.require_copies(component)?;
        let model = Model::new(&self.ring, &self.families[component.family])?;
        Ok(cell.get_or_init(|| model))
    }
}
