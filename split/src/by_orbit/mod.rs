//! The decomposition of an action with any number of orbits: one dimension loop on a cover, and projectors
//! for each type of orbit.

mod cuts;
mod draft;
mod identify;
mod lift;
mod monomial;
mod sheet;

use std::sync::Arc;

pub(crate) use draft::{Draft, Occurrences};
use irrproj_format::{Artifact, OrbitType};
use irrproj_math::abelian_field::AbelianField;
use irrproj_support::Monitor;
pub(crate) use lift::{lift_element, lift_first_copies};
pub(crate) use sheet::{Share, Sheet};

use crate::centralizer::{CentralizerRing, HeldArtifact};
use crate::component::{Component, Outline};
use crate::copies;
use crate::decomposition::{Decomposition, Options, prove};
use crate::error::Result;
use crate::forms::Over;

/// The irreducible components of a permutation or monomial representation, with exact projectors for each type of orbit.
///
/// Each copy lies inside one orbit. The copies of a component count by orbit, in the order of the orbits' least
/// points, and then as in the orbit's type. The labels are those of [`decompose`](crate::decompose).
///
/// ```
/// use irrproj_prepare::{Generators, prepare};
/// use irrproj_split::decompose_by_orbit;
///
/// let prepared = prepare("C2", &Generators::parse(b"(1,2)(4,5)")?, &Default::default())?;
/// let decomposition = decompose_by_orbit(prepared.artifact(), &Default::default())?;
/// let sign = &decomposition.components()[1];
/// assert_eq!((sign.label(), sign.multiplicity()), ("1b", 2));
/// assert_eq!(decomposition.orbit_types()[0].count, 2);
/// assert_eq!(decomposition.projectors(0, 1)[0].coefficients, ["1/2", "-1/2"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct OrbitDecomposition<'a> {
    cover: CoverRing<'a>,
    types: Vec<OrbitType>,
    /// One for each type.
    pub(crate) parts: Vec<TypePart<'a>>,
    /// The character field of each family.
    fields: Vec<AbelianField>,
    components: Vec<Component>,
}

enum CoverRing<'a> {
    Own(Box<CentralizerRing<'a>>),
    /// This type is the cover.
    OfType(usize),
}

/// The decomposition of one type.
pub(crate) struct TypePart<'a> {
    /// That of its ring. The members have the labels of the whole action.
    pub(crate) decomposition: Decomposition<'a>,
    /// The position of each component that occurs, ascending, and its position in that decomposition. With phases
    /// the ring is that of a lift, and has other components too.
    pub(crate) members: Vec<(usize, usize)>,
}

/// Decomposes the representation that any artifact describes, orbit by orbit. Each type's projectors are
/// proved against its own table. The time does not depend on the number of orbits.
pub fn decompose_by_orbit<'a>(artifact: &'a Artifact, options: &Options) -> Result<OrbitDecomposition<'a>> {
    decompose_held(HeldArtifact::Borrowed(artifact), options)
}

/// The same as [`decompose_by_orbit`], with a result that keeps its artifact alive and so borrows nothing.
pub fn decompose_by_orbit_owned(
    artifact: impl Into<Arc<Artifact>>,
    options: &Options,
) -> Result<OrbitDecomposition<'static>> {
    decompose_held(HeldArtifact::Shared(artifact.into()), options)
}

fn decompose_held<'a>(artifact: HeldArtifact<'a>, options: &Options) -> Result<OrbitDecomposition<'a>> {
    let mut cover = CentralizerRing::holding(artifact)?;
    cover.monitor = options.monitor.clone();
    if cover.artifact.action().phase_order() > 1 {
        return monomial::decompose(cover, options);
    }
    let mut draft = Draft::solve(cover, options.plain)?;
    draft.for_each_type(|_, ring, families| {
        if options.needs_search() {
            copies::separate(ring, families)?;
        }
        prove(ring, families)
    })?;
    draft.finish(options.isotypic, options.over)
}

impl<'a> CoverRing<'a> {
    /// The ring is given unless a type has taken it.
    fn new(ring: Option<CentralizerRing<'a>>, cover_type: Option<usize>) -> Self {
        let own = ring.map(|ring| Self::Own(Box::new(ring)));
        own.or(cover_type.map(Self::OfType)).expect("the cover's ring is kept, or a type has it")
    }
}

impl<'a> TypePart<'a> {
    fn new(mut decomposition: Decomposition<'a>, members: Vec<(usize, usize)>, whole: &[Component]) -> Self {
        for &(position, own) in &members {
            decomposition.components[own].label.clone_from(&whole[position].label);
        }
        Self { decomposition, members }
    }

    /// Where a component of the whole action is among this type's, if it occurs.
    pub(crate) fn find(&self, position: usize) -> Option<usize> {
        let index = self.members.binary_search_by_key(&position, |&(position, _)| position).ok()?;
        Some(self.members[index].1)
    }
}

impl<'a> OrbitDecomposition<'a> {
    /// The components in ascending dimension, with their multiplicities in the whole action.
    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// The types of the orbits, in the order of their least points.
    pub fn orbit_types(&self) -> &[OrbitType] {
        &self.types
    }

    /// The number of copies of the component at `position` in one orbit of a type.
    ///
    /// # Panics
    /// If there are not that many types.
    pub fn multiplicity_in(&self, orbit_type: usize, position: usize) -> usize {
        let part = &self.parts[orbit_type];
        part.find(position).map_or(0, |own| part.decomposition.components()[own].multiplicity)
    }

    /// The artifact that was decomposed.
    pub fn artifact(&self) -> &Artifact {
        self.cover().artifact.action()
    }

    /// The field that it is split over.
    pub fn over(&self) -> Over {
        self.parts[0].decomposition.over()
    }

    /// Replaces the monitor under which its methods work. At first it is that of the [`Options`].
    pub fn set_monitor(&mut self, monitor: Monitor) {
        self.parts.iter_mut().for_each(|part| part.decomposition.set_monitor(monitor.clone()));
        if let CoverRing::Own(ring) = &mut self.cover {
            ring.monitor = monitor;
        }
    }

    pub(crate) fn cover(&self) -> &CentralizerRing<'a> {
        match &self.cover {
            CoverRing::Own(ring) => ring,
            CoverRing::OfType(number) => &self.parts[*number].decomposition.ring,
        }
    }

    /// The decomposition of the whole ring, if there is only one orbit and there are no phases.
    pub fn as_transitive(&self) -> Option<&Decomposition<'a>> {
        let is_transitive = self.artifact().cover().is_none() && self.cover().is_transitive();
        is_transitive.then(|| &self.parts[0].decomposition)
    }

    pub(crate) fn character_field_degree(&self, position: usize) -> usize {
        self.fields[self.components[position].family].degree()
    }

    pub(crate) fn outline(&self) -> Outline<'_> {
        let fields = self.fields.iter().collect();
        Outline { artifact: self.artifact(), over: self.over(), components: &self.components, fields }
    }
}
