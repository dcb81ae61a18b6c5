//! The one result: the components, and for each type of orbit the families that hold their projectors.
//!
//! A transitive action has one type. Each copy of a component lies inside one orbit, so projectors on all orbitals
//! are a view: a [`Sheet`] carries each type's into every orbit. `solve` makes the result from the [`Rings`].

mod characters;
mod crossings;
mod cuts;
mod draft;
mod embedding;
mod rings;
mod sheet;
mod solve;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub(crate) use crossings::{Crossing, Crossings};
pub(crate) use embedding::{embedded, embedded_element};
use irrproj_format::{Artifact, OrbitalStore};
use irrproj_math::abelian_field::AbelianField;
use irrproj_support::Monitor;
use irrproj_support::text::setting;
pub(crate) use rings::Rings;
pub use rings::Scope;
pub(crate) use sheet::{Placed, Sheet};
pub(crate) use solve::{compare, proved_families};

use crate::centralizer::HeldArtifact;
use crate::component::{Component, Occurrence};
use crate::error::{Error, Result};
use crate::family::Family;
use crate::forms::Over;
use crate::model::Model;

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
    /// which is at most cubic in its degree, and one matrix of the `plain` loop, which is exponential in the rank.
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

impl Options {
    /// The dimension of a rational irreducible depends on how far its copies separate.
    fn needs_search(&self) -> bool {
        !self.isotypic || self.over == Over::Rational
    }
}

/// The irreducible components of a permutation representation, with their exact projectors.
///
/// Its methods give the views of each component. What they need beyond the projectors is computed and
/// proved when it is first asked for.
pub struct Decomposition<'a> {
    pub(crate) rings: Rings<'a>,
    /// Those of each type, in its ring. With phases, not all of them lie in the representation.
    pub(crate) families: Vec<Vec<Family>>,
    pub(crate) components: Vec<Component>,
    /// The character field of each class of Galois conjugates.
    pub(crate) fields: Vec<AbelianField>,
    pub(crate) over: Over,
    pub(crate) isotypic: bool,
    /// The families again, with exact copies, if an isotypic result has been asked for exact matrices.
    separated: OnceLock<Vec<Vec<Family>>>,
    /// At the first position of each [run](Self::run_of).
    pub(crate) models: Vec<OnceLock<Model>>,
}

/// Decomposes the representation that an artifact describes. The result is proved against its table.
///
/// Unless `options.plain` is set, the time depends on the rank, on the character fields and on the digits
/// of the numbers. No step passes over the points, but a higher degree allows larger conductors and numbers.
///
/// An artifact with a [cover](Artifact::cover) needs [`decompose_by_orbit`](crate::decompose_by_orbit).
pub fn decompose<'a>(artifact: &'a Artifact, options: &Options) -> Result<Decomposition<'a>> {
    require_table(artifact)?;
    Decomposition::new(HeldArtifact::Borrowed(artifact), Scope::WholeRing, options)
}

/// The same as [`decompose`], with a result that keeps its artifact alive and so borrows nothing.
pub fn decompose_owned(
    artifact: impl Into<Arc<Artifact>>,
    options: &Options,
) -> Result<Decomposition<'static>> {
    let artifact = artifact.into();
    require_table(&artifact)?;
    Decomposition::new(HeldArtifact::Shared(artifact), Scope::WholeRing, options)
}

/// Refuses an artifact that holds only the table of a cover.
pub(crate) fn require_table(artifact: &Artifact) -> Result<()> {
    if artifact.cover().is_none() {
        return Ok(());
    }
    if artifact.phase_order() > 1 {
        return Err(Error::Usage(
            "with phases the orbitals are no 0/1 matrices, so they form no scheme and the artifact holds no table of them".into(),
        ));
    }
    Err(Error::Usage(format!(
        "this needs the table of all {} orbitals, but the artifact holds only that of a cover of its orbits; \
         {} builds tables up to rank {}",
        artifact.rank(),
        setting("prepare --max-rank", "max_rank="),
        Artifact::MAX_RANK
    )))
}

pub(crate) fn require_store(artifact: &Artifact, store: &OrbitalStore) -> Result<()> {
    if store.belongs_to(artifact) {
        return Ok(());
    }
    Err(Error::Usage("the orbital store belongs to another artifact".into()))
}

/// Refuses an artifact that does not list all its orbitals.
pub(crate) fn require_orbitals(artifact: &Artifact) -> Result<()> {
    if !artifact.orbitals().is_empty() {
        return Ok(());
    }
    Err(Error::Usage(format!(
        "the artifact does not list its {} orbitals, so only a matrix that is given to {} has blocks; {} lists more",
        artifact.rank(),
        setting("--matrix", "`blocks`"),
        setting("prepare --max-rank", "max_rank=")
    )))
}

impl<'a> Decomposition<'a> {
    pub(crate) fn new(artifact: HeldArtifact<'a>, scope: Scope, options: &Options) -> Result<Self> {
        let rings = Rings::new(artifact, scope, &options.monitor)?;
        solve::require_field(rings.action(), options.over)?;
        let of_cover = proved_families(&rings.cover, options.plain)?;
        Self::from_cover(rings, of_cover, options)
    }

    /// From the proved families of the cover, in their order.
    pub(crate) fn from_cover(rings: Rings<'a>, of_cover: Vec<Family>, options: &Options) -> Result<Self> {
        let draft = solve::solve(&rings, of_cover, options)?;
        let components = draft.components(&rings, options.over);
        Ok(Self {
            rings,
            families: draft.families,
            models: components.iter().map(|_| OnceLock::new()).collect(),
            components,
            fields: draft.classes.into_iter().map(|class| class.field).collect(),
            over: options.over,
            isotypic: options.isotypic,
            separated: OnceLock::new(),
        })
    }

    /// The components, in ascending dimension.
    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// The artifact that was decomposed.
    pub fn artifact(&self) -> &Artifact {
        self.rings.action()
    }

    /// Replaces the monitor under which its methods work. At first it is that of the [`Options`].
    pub fn set_monitor(&mut self, monitor: Monitor) {
        self.rings.set_monitor(&monitor);
    }

    /// The field that it is split over.
    pub fn over(&self) -> Over {
        self.over
    }

    pub(crate) fn monitor(&self) -> &Monitor {
        &self.rings.cover.monitor
    }

    pub(crate) fn has_phases(&self) -> bool {
        self.artifact().phase_order() > 1
    }

    /// Whether its copies are those of the whole ring, as in a transitive action without phases.
    pub(crate) fn shows_whole_ring(&self) -> bool {
        self.rings.scope == Scope::WholeRing
            || (self.artifact().cover().is_none() && self.rings.cover.is_transitive())
    }

    /// The character field of a component.
    pub(crate) fn field(&self, position: usize) -> &AbelianField {
        &self.fields[self.components[position].class]
    }

    /// The label of a component's complex conjugate. With phases that need not occur.
    pub(crate) fn complex_conjugate(&self, position: usize) -> Option<&str> {
        let component = &self.components[position];
        let is_absent =
            self.over == Over::Complex && component.indicator == 0 && component.complex_conjugate == position;
        (!is_absent).then_some(&self.components[component.complex_conjugate].label)
    }

    /// The components that share their exact numbers with this one, up to Galois automorphisms. Those would move
    /// the phases, so with phases each component stands alone.
    pub(crate) fn run_of(&self, position: usize) -> Range<usize> {
        if self.has_phases() { position..position + 1 } else { self.components[position].conjugates.clone() }
    }

    /// The automorphism of `field` that takes the first component of a run to this one.
    pub(crate) fn unit_in_run(&self, position: usize, field: &AbelianField) -> u64 {
        field.automorphisms()[position - self.run_of(position).start]
    }

    pub(crate) fn family(&self, at: Occurrence) -> &Family {
        &self.families[at.orbit_type][at.family]
    }

    /// The same with exact copies. An isotypic result searches for them now.
    pub(crate) fn separated_family(&self, at: Occurrence) -> Result<&Family> {
        if self.family(at).is_separated() {
            return Ok(self.family(at));
        }
        if self.separated.get().is_none() {
            let options = Options { over: self.over, ..Options::default() };
            let draft = solve::solve(&self.rings, proved_families(&self.rings.cover, false)?, &options)?;
            self.separated.get_or_init(|| draft.families);
        }
        Ok(&self.separated.get().expect("it was set")[at.orbit_type][at.family])
    }

    /// The number of copies of a component in one orbit of a type.
    pub(crate) fn multiplicity_in(&self, orbit_type: usize, position: usize) -> usize {
        self.components[position].occurrence_in(orbit_type).map_or(0, |at| self.family(at).multiplicity)
    }
}
