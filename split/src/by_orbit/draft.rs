//! A decomposition by orbit while it is made: each type's ring and families.

use std::sync::Arc;

use irrproj_format::OrbitType;
use irrproj_format::internal::ring_of_type;
use irrproj_math::primes::gcd;
use irrproj_support::{Progress, Stage, parallel};

use super::cuts::{Cuts, MISFIT};
use super::{CoverRing, OrbitDecomposition, TypePart};
use crate::centralizer::{CentralizerRing, HeldArtifact};
use crate::component::{self, Component};
use crate::decomposition::{Decomposition, forms_over, prove, solve};
use crate::error::{Error, Result};
use crate::family::Family;
use crate::forms::Over;

pub(crate) struct Draft<'a> {
    cover: CentralizerRing<'a>,
    pub(crate) types: Vec<OrbitType>,
    pub(crate) parts: Vec<DraftPart<'a>>,
}

/// The share of one type.
pub(crate) struct DraftPart<'a> {
    /// `None` if the type is the cover itself.
    ring: Option<CentralizerRing<'a>>,
    pub(crate) families: Vec<Family>,
    /// For each family, its position among those of the whole action. They ascend.
    pub(crate) sources: Vec<usize>,
}

/// Where a family of the whole action occurs: the number of a type, and the family's position there.
pub(crate) type Occurrences = Vec<(usize, usize)>;

impl<'a> Draft<'a> {
    /// Runs the dimension loop on the cover, and cuts what it finds. The types' families are not yet proved.
    pub(crate) fn solve(cover: CentralizerRing<'a>, plain: bool) -> Result<Self> {
        let types: Vec<OrbitType> = cover.artifact.action().orbit_types().into();
        let cover_type = types.iter().position(|own| is_cover(own, &cover));
        let families = solve(&cover, plain)?;
        // The cover's proof shows that a label names one character in all types.
        if cover_type.is_none() {
            prove(&cover, &families)?;
        }
        let cuts = Cuts::new(&cover, &types, families)?;
        if cuts.rank() != cover.artifact.action().rank() as u128 {
            return Err(MISFIT);
        }
        let part = |(number, own): (usize, &OrbitType)| -> Result<_> {
            let ring = if Some(number) == cover_type { None } else { Some(ring_of(own, &cover)?) };
            let (sources, families) =
                cuts.of_type(number, ring.as_ref().unwrap_or(&cover))?.into_iter().unzip();
            Ok(DraftPart { ring, families, sources })
        };
        let parts = parallel::try_map(types.iter().enumerate(), part)?;
        Ok(Self { cover, types, parts })
    }

    pub(crate) fn ring(&self, number: usize) -> &CentralizerRing<'a> {
        self.parts[number].ring.as_ref().unwrap_or(&self.cover)
    }

    /// Works on all types at once. `work` gets a type's number, its ring and its families.
    pub(crate) fn for_each_type(
        &mut self,
        work: impl Fn(usize, &CentralizerRing<'a>, &mut Vec<Family>) -> Result<()> + Sync,
    ) -> Result<()> {
        let progress = Progress::start(&self.cover.monitor, Stage::Types, self.parts.len())?;
        let on_part = |(number, part): (usize, &mut DraftPart<'a>)| -> Result<()> {
            progress.check()?;
            work(number, part.ring.as_ref().unwrap_or(&self.cover), &mut part.families)?;
            Ok(progress.advance(1)?)
        };
        parallel::try_map(self.parts.iter_mut().enumerate(), on_part).map(drop)
    }

    /// Those of each family of the whole action.
    pub(crate) fn occurrences(&self) -> Vec<Occurrences> {
        let mut all: Vec<Occurrences> = Vec::new();
        for (number, part) in self.parts.iter().enumerate() {
            for (position, &source) in part.sources.iter().enumerate() {
                all.resize(all.len().max(source + 1), Vec::new());
                all[source].push((number, position));
            }
        }
        all
    }

    pub(crate) fn family(&self, (number, position): (usize, usize)) -> &Family {
        &self.parts[number].families[position]
    }

    /// The index that one type has proved, or that the ranks of the projectors in all types show.
    pub(crate) fn known_schur_index(&self, occurrences: &Occurrences) -> Option<usize> {
        let families = || occurrences.iter().map(|&at| self.family(at));
        let least = self.family(occurrences[0]).least_schur_index();
        let bound = families().map(Family::schur_index_multiple).fold(0, gcd);
        families().find_map(|family| family.schur_index).or((bound == least as u64).then_some(least))
    }

    pub(crate) fn set_schur_index(&mut self, occurrences: &Occurrences, index: Option<usize>) {
        occurrences.iter().for_each(|&(number, at)| self.parts[number].families[at].schur_index = index);
    }

    /// The result, from proved complex families.
    pub(crate) fn finish(mut self, isotypic: bool, over: Over) -> Result<OrbitDecomposition<'a>> {
        let mut all = self.occurrences();
        for occurrences in &all {
            self.set_schur_index(occurrences, self.known_schur_index(occurrences));
        }
        let mut components = self.components(&all, Over::Complex);
        if over != Over::Complex {
            let (sources, complex) = (self.take_forms(&all, isotypic, over)?, components);
            // The forms are in another order.
            all = self.occurrences();
            components = self.components(&all, over);
            let fields = all.iter().map(|occurrences| &self.family(occurrences[0]).field);
            component::name_constituents(&mut components, fields.zip(sources), &complex);
        }
        let fields = all.iter().map(|occurrences| self.family(occurrences[0]).field.clone()).collect();
        let Self { cover, types, parts } = self;
        let cover_type = parts.iter().position(|part| part.ring.is_none());
        let mut cover = Some(cover);
        let finish_part = |DraftPart { ring, families, sources }: DraftPart<'a>| {
            let ring = ring.or_else(|| cover.take()).expect("only one type is the cover");
            let decomposition = Decomposition::new(ring, families, isotypic, over);
            let member = |(own, component): (usize, &Component)| {
                let first = components.partition_point(|whole| whole.family < sources[component.family]);
                (first + own - component.conjugates.start, own)
            };
            let members = decomposition.components().iter().enumerate().map(member).collect();
            TypePart::new(decomposition, members, &components)
        };
        let parts = parts.into_iter().map(finish_part).collect();
        Ok(OrbitDecomposition { cover: CoverRing::new(cover, cover_type), types, parts, fields, components })
    }

    fn components(&self, all: &[Occurrences], over: Over) -> Vec<Component> {
        let with_multiplicity = |occurrences: &Occurrences| {
            let copies =
                |&at: &(usize, usize)| self.types[at.0].count as usize * self.family(at).multiplicity;
            (self.family(occurrences[0]), occurrences.iter().map(copies).sum())
        };
        component::list(all.iter().map(with_multiplicity), over)
    }

    /// Replaces each family by its form. Returns, for each family of the whole action, the complex one that
    /// it comes from.
    fn take_forms(&mut self, all: &[Occurrences], isotypic: bool, over: Over) -> Result<Vec<usize>> {
        self.for_each_type(|_, ring, families| {
            *families = forms_over(ring, std::mem::take(families), isotypic, over)?;
            Ok(())
        })?;
        let mut dimensions = Vec::new();
        for occurrences in all {
            let dimension = self.family(occurrences[0]).dimension;
            if let Some(&other) = occurrences.iter().find(|&&at| self.family(at).dimension != dimension) {
                return Err(unequal_rational_copies(dimension, self.family(other).dimension));
            }
            dimensions.push(dimension);
        }
        let mut order: Vec<usize> = (0..dimensions.len()).collect();
        order.sort_by_key(|&source| dimensions[source]);
        let mut positions = vec![0; order.len()];
        order.iter().enumerate().for_each(|(position, &source)| positions[source] = position);
        for DraftPart { families, sources, .. } in &mut self.parts {
            let mut placed: Vec<(usize, Family)> =
                sources.iter().map(|&source| positions[source]).zip(families.drain(..)).collect();
            placed.sort_by_key(|&(position, _)| position);
            (*sources, *families) = placed.into_iter().unzip();
        }
        Ok(order)
    }
}

pub(super) fn unequal_rational_copies(dimension: u64, other: u64) -> Error {
    Error::Failed(format!(
        "the search has split a rational component to dimension {dimension} in one type of orbit, and to {other} \
         in another; --over real needs no search"
    ))
}

/// Whether the type's ring is the cover's own.
pub(super) fn is_cover(own: &OrbitType, cover: &CentralizerRing<'_>) -> bool {
    let is_unfused = own.fusion.iter().all(|fused| fused.orbital == fused.image);
    u64::from(own.size * own.lift_order()) == cover.degree() && is_unfused
}

pub(super) fn ring_of<'a>(own: &OrbitType, cover: &CentralizerRing<'_>) -> Result<CentralizerRing<'a>> {
    cover.monitor.check()?;
    let artifact = ring_of_type(&cover.artifact, own).map_err(|_| MISFIT)?;
    let mut ring = CentralizerRing::holding(HeldArtifact::Shared(Arc::new(artifact)))?;
    ring.monitor = cover.monitor.clone();
    Ok(ring)
}
