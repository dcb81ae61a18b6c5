//! The names under which a result is seen orbit by orbit. They hold no work of their own.

use std::io::{self, Write};
use std::sync::Arc;

use irrproj_format::{Artifact, OrbitType, OrbitalStore};
use irrproj_support::Monitor;

use crate::centralizer::HeldArtifact;
use crate::error::Result;
use crate::output::{WRITTEN_AS_PROVED, unsupported};
use crate::result::Scope;
use crate::{
    Approximation, Choice, Component, Decomposition, ExactIrreducible, ExactNumber, Format, NumberField,
    Options, OrbitArrays, Over, Projector, Report,
};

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
pub struct OrbitDecomposition<'a>(pub(crate) Decomposition<'a>);

/// Decomposes the representation that any artifact describes, orbit by orbit. Each type's projectors are
/// proved against its own table. The time does not depend on the number of orbits.
pub fn decompose_by_orbit<'a>(artifact: &'a Artifact, options: &Options) -> Result<OrbitDecomposition<'a>> {
    Decomposition::new(HeldArtifact::Borrowed(artifact), Scope::Types, options).map(OrbitDecomposition)
}

/// The same as [`decompose_by_orbit`], with a result that keeps its artifact alive and so borrows nothing.
pub fn decompose_by_orbit_owned(
    artifact: impl Into<Arc<Artifact>>,
    options: &Options,
) -> Result<OrbitDecomposition<'static>> {
    Decomposition::new(HeldArtifact::Shared(artifact.into()), Scope::Types, options).map(OrbitDecomposition)
}

/// # Panics
/// Each of these panics at a type or a position past the last.
impl<'a> OrbitDecomposition<'a> {
    /// The components in ascending dimension, with their multiplicities in the whole action.
    pub fn components(&self) -> &[Component] {
        self.0.components()
    }

    /// The types of the orbits, in the order of their least points.
    pub fn orbit_types(&self) -> &[OrbitType] {
        &self.0.rings.types
    }

    /// The number of copies of the component at `position` in one orbit of a type.
    pub fn multiplicity_in(&self, orbit_type: usize, position: usize) -> usize {
        assert!(orbit_type < self.orbit_types().len(), "there is no type {orbit_type}");
        self.0.multiplicity_in(orbit_type, position)
    }

    /// The artifact that was decomposed.
    pub fn artifact(&self) -> &Artifact {
        self.0.artifact()
    }

    /// The field that it is split over.
    pub fn over(&self) -> Over {
        self.0.over()
    }

    /// Replaces the monitor under which its methods work. At first it is that of the [`Options`].
    pub fn set_monitor(&mut self, monitor: Monitor) {
        self.0.set_monitor(monitor);
    }

    /// The decomposition of the whole ring, if there is only one orbit and there are no phases.
    pub fn as_transitive(&self) -> Option<&Decomposition<'a>> {
        self.0.shows_whole_ring().then_some(&self.0)
    }

    /// The same as [`Decomposition::choose`], with the copies of the whole action.
    pub fn choose(&self, names: &[impl AsRef<str>]) -> Result<Vec<Choice>> {
        self.0.choose(names)
    }

    /// The field that the values of a component's character generate.
    pub fn character_field(&self, position: usize) -> NumberField {
        self.0.character_field(position)
    }

    /// The projectors on the copies of the component at `position` in one orbit of a type, as the JSON has
    /// them. There are none if it does not occur there. It panics if phases take a conductor past 2²⁸.
    pub fn projectors(&self, orbit_type: usize, position: usize) -> Vec<Projector> {
        self.0.sheet_of_type(orbit_type).written_projectors(position).expect(WRITTEN_AS_PROVED)
    }

    /// The coefficients of each projector of [`Self::projectors`], as values.
    pub fn exact_projectors(&self, orbit_type: usize, position: usize) -> Result<Vec<Vec<ExactNumber>>> {
        self.0.sheet_of_type(orbit_type).exact_projectors(position)
    }

    /// For each type, the projectors of the components that occur in it, rounded.
    pub fn rounded(&self) -> Result<Vec<Approximation>> {
        self.0.approximations(self.0.isotypic)
    }

    /// For each type, what [`Decomposition::approximate_copies`] gives for the components that occur in it.
    pub fn approximate_copies(&self) -> Result<Vec<Approximation>> {
        self.0.approximations(false)
    }

    /// What [`Decomposition::exact_irreducibles`] gives, but no points are named.
    pub fn exact_irreducibles(
        &self,
        positions: impl IntoIterator<Item = usize>,
        store: &OrbitalStore,
    ) -> Result<Vec<ExactIrreducible>> {
        let mut irreducibles = self.0.exact_irreducibles(positions, store)?;
        irreducibles.iter_mut().for_each(|irreducible| irreducible.points.clear());
        Ok(irreducibles)
    }

    /// Its arrays. The store must be that of its artifact.
    pub fn arrays<'s>(&'s self, store: &'s OrbitalStore) -> Result<OrbitArrays<'s>> {
        self.0.arrays(store)
    }

    /// Writes what `split --by-orbit` prints: the exact projectors, or else the approximations, which must
    /// come from this decomposition.
    pub fn write(
        &self,
        approximations: Option<&[Approximation]>,
        format: Format,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        self.0.write(Report::ByOrbit(approximations), format, output)
    }

    /// Writes the projectors in every orbit, on all of [its orbitals](crate::Artifact::orbitals): the exact ones, or
    /// else those of the approximations. If `isotypic`, the approximations in the orbits are added up. Without listed
    /// orbitals it gives an error of the kind [`io::ErrorKind::Unsupported`].
    pub fn write_whole(
        &self,
        approximations: Option<&[Approximation]>,
        isotypic: bool,
        format: Format,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        let listed = approximations.filter(|_| !self.artifact().orbitals().is_empty());
        let whole = listed.map(|of_types| self.0.in_all_orbits(of_types.to_vec(), isotypic));
        self.0.write(whole.as_ref().map_or(Report::Projectors, Report::Approximation), format, output)
    }

    /// Writes its [`Report::Blocks`] or [`Report::Irreducibles`]. Any other report, and LaTeX, give an error of the
    /// kind [`io::ErrorKind::Unsupported`].
    pub fn write_matrices(
        &self,
        report: Report<'_>,
        format: Format,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        match report {
            Report::Blocks(_) | Report::Irreducibles(_) => self.0.write(report, format, output),
            _ => Err(unsupported("this report holds no exact matrices")),
        }
    }

    /// Writes the components alone, as `split --summary` does.
    pub fn write_summary(&self, format: Format, output: &mut dyn Write) -> io::Result<()> {
        self.0.write_summary(format, output)
    }

    /// Writes the action and its decomposition, with which the text starts.
    pub fn write_headline(&self, output: &mut dyn Write) -> io::Result<()> {
        self.0.write_headline(output)
    }

    /// The text of `split --by-orbit --format json`.
    pub fn to_json(&self) -> String {
        self.0.json_of(Report::ByOrbit(None))
    }
}
