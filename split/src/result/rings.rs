//! The ring of the cover, and that of each type of orbit.
//!
//! The functions on a type are those on an orbit of the cover that are constant on the fibres. So an element of a
//! type's ring can be *pulled back* to the cover's, which keeps products, adjoints and traces.

use std::sync::Arc;

use irrproj_format::internal::{ring_of_type, type_of_orbit};
use irrproj_format::{Artifact, OrbitType, Point};
use irrproj_math::rational_vector::{Move, RationalVector};
use irrproj_support::{Monitor, Progress, Stage, parallel};

use crate::centralizer::{CentralizerRing, HeldArtifact, Scalar};
use crate::error::{Error, Result};
use crate::family::{Element, Family};

pub(super) const MISFIT: Error = Error::NoCentralizerRing("its orbit types do not fit their cover");

/// Where the copies of a component are chosen. It matters only with several orbits and the table of the whole ring.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    /// In one orbit of each type, and carried to the others.
    Types,
    /// In the whole ring at once. Each orbit then has copies of its own, and so counts as a type of its own.
    WholeRing,
}

impl Scope {
    /// The same, unless it makes no difference for this artifact.
    pub fn for_artifact(self, artifact: &Artifact) -> Self {
        if artifact.cover().is_none() && bases(artifact).count() > 1 { self } else { Self::Types }
    }
}

/// The least point of each orbit.
fn bases(artifact: &Artifact) -> impl Iterator<Item = Point> {
    artifact
        .orbitals()
        .iter()
        .filter(|orbital| orbital.pair[0] == orbital.pair[1])
        .map(|orbital| orbital.pair[0])
}

pub(crate) struct Rings<'a> {
    pub(crate) scope: Scope,
    /// The whole ring, if the artifact holds its table.
    pub(crate) cover: CentralizerRing<'a>,
    pub(crate) types: Vec<OrbitType>,
    /// `None` for a type that is the cover. With phases, it is the ring of the type's lift.
    of_types: Vec<Option<CentralizerRing<'static>>>,
}

impl<'a> Rings<'a> {
    pub(crate) fn new(artifact: HeldArtifact<'a>, scope: Scope, monitor: &Monitor) -> Result<Self> {
        let cover = CentralizerRing::holding(artifact)?;
        let action = cover.artifact.action();
        let scope = scope.for_artifact(action);
        let types = match scope {
            Scope::Types => action.orbit_types().into_owned(),
            Scope::WholeRing => bases(action).map(|base| type_of_orbit(action.orbitals(), base, 1)).collect(),
        };
        let ring_of = |orbit_type: &OrbitType| -> Result<_> {
            monitor.check()?;
            let is_unfused = orbit_type.fusion.iter().all(|fused| fused.orbital == fused.image);
            if is_unfused && u64::from(orbit_type.size * orbit_type.lift_order()) == cover.degree() {
                return Ok(None);
            }
            let artifact = ring_of_type(&cover.artifact, orbit_type).map_err(|_| MISFIT)?;
            CentralizerRing::holding(HeldArtifact::Shared(Arc::new(artifact))).map(Some)
        };
        let of_types = parallel::try_map(&types, ring_of)?;
        let mut rings = Self { scope, cover, types, of_types };
        rings.set_monitor(monitor);
        Ok(rings)
    }

    pub(super) fn set_monitor(&mut self, monitor: &Monitor) {
        self.cover.monitor = monitor.clone();
        for ring in self.of_types.iter_mut().flatten() {
            ring.monitor = monitor.clone();
        }
    }

    pub(crate) fn action(&self) -> &Artifact {
        self.cover.artifact.action()
    }

    pub(crate) fn of_type(&self, number: usize) -> &CentralizerRing<'a> {
        self.of_types[number].as_ref().unwrap_or(&self.cover)
    }

    pub(super) fn is_cover(&self, number: usize) -> bool {
        self.of_types[number].is_none()
    }

    /// Works on all types at once. `work` gets a type's number and its item.
    pub(super) fn map_types<T: Send, U: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(usize, T) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        if self.types.len() == 1 {
            return items.into_iter().map(|item| work(0, item)).collect();
        }
        let progress = Progress::start(&self.cover.monitor, Stage::Types, self.types.len())?;
        parallel::try_map(items.into_iter().enumerate(), |(number, item)| {
            progress.check()?;
            let done = work(number, item)?;
            progress.advance(1)?;
            Ok(done)
        })
    }

    /// The number of points of the cover over one point of a type's ring.
    fn ring_fibre(&self, number: usize) -> u32 {
        self.types[number].fibre(self.cover.artifact.orbitals())
    }

    /// The number over one point of the type.
    pub(crate) fn fibre(&self, number: usize) -> u64 {
        u64::from(self.ring_fibre(number)) * u64::from(self.types[number].lift_order())
    }

    /// A family of a type's ring, in the cover's.
    pub(crate) fn pull_back(&self, number: usize, family: &Family) -> Family {
        if self.is_cover(number) {
            return family.clone();
        }
        let fusion = self.types[number].fusion.iter();
        let moves: Vec<Move> = fusion
            .map(|fused| Move { from: fused.image.index(), to: fused.orbital.index(), factor: 1 })
            .collect();
        let share = rug::Rational::from((1, self.ring_fibre(number)));
        let of_part = |part: &RationalVector| {
            RationalVector::combine([(share.clone(), part)]).spread(self.cover.rank(), &moves)
        };
        family.map_elements(|element: &Element| element.map(of_part))
    }

    /// The same for an element in doubles.
    pub(crate) fn pull_back_values(&self, number: usize, element: &[Scalar]) -> Vec<Scalar> {
        let fibre = f64::from(self.ring_fibre(number));
        let mut pulled = vec![Scalar::ZERO; self.cover.rank()];
        for fused in &self.types[number].fusion {
            pulled[fused.orbital.index()] = element[fused.image.index()] / fibre;
        }
        pulled
    }
}
