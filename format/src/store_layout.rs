//! The payload of an orbital store: how it is laid out, written and checked.

use bytemuck::cast_slice;
use irrproj_support::atomic::AtomicFile;
use irrproj_support::pages::huge_vec;
use irrproj_support::parallel;
use irrproj_support::resources::require_memory;
use rayon::prelude::*;

use crate::colouring::Colouring;
use crate::envelope::{OVERHEAD, STORE};
use crate::placement::Placement;
use crate::{Artifact, Defect, Error};

const HEAD_WORDS: usize = 7;
/// Of a store by orbit: the fingerprint, and the counts of points, generators, orbits and lifts.
const PLACEMENT_HEAD_WORDS: usize = 6;

/// The start of a payload: the artifact's fingerprint, and the counts that fix the layout.
struct Head {
    fingerprint: u64,
    degree: u32,
    orbits: u32,
    generators: u32,
    steps: u32,
    layers: u32,
}

impl Head {
    fn to_words(&self) -> [u32; HEAD_WORDS] {
        let low = self.fingerprint as u32;
        let high = (self.fingerprint >> 32) as u32;
        [low, high, self.degree, self.orbits, self.generators, self.steps, self.layers]
    }

    fn from_words([low, high, degree, orbits, generators, steps, layers]: [u32; HEAD_WORDS]) -> Self {
        Self {
            fingerprint: u64::from(low) | u64::from(high) << 32,
            degree,
            orbits,
            generators,
            steps,
            layers,
        }
    }

    /// The bytes of the 32-bit words: the head, the bases, the layers, the generators and the steps.
    fn wide_bytes(&self) -> u128 {
        let permutations = u128::from(self.generators) + u128::from(self.steps);
        let lists = HEAD_WORDS as u128 + u128::from(self.orbits) + u128::from(self.layers);
        4 * (lists + permutations * u128::from(self.degree))
    }

    /// The bytes of the 16-bit words that follow: each point's layer, and a row for each orbit.
    fn narrow_bytes(&self) -> u128 {
        2 * (1 + u128::from(self.orbits)) * u128::from(self.degree)
    }
}

/// The sections of a payload.
pub(crate) struct Sections<'a> {
    pub(crate) fingerprint: u64,
    /// Those of the action that the colouring belongs to, which may be a cover.
    pub(crate) generators: Vec<&'a [u32]>,
    pub(crate) colouring: Colouring<'a>,
    /// What comes before these if they belong to a cover.
    pub(crate) covered: Option<Covered<'a>>,
}

/// What a store holds beside a colouring. Its artifact tells.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layout {
    Whole,
    Covered,
    WithPhases,
}

impl Layout {
    pub(crate) fn of(artifact: &Artifact) -> Self {
        match (artifact.cover(), artifact.phase_order()) {
            (None, _) => Self::Whole,
            (Some(_), 1) => Self::Covered,
            (Some(_), _) => Self::WithPhases,
        }
    }
}

/// The whole action, in a store by orbit.
pub(crate) struct Covered<'a> {
    pub(crate) generators: Vec<&'a [u32]>,
    /// Those of each generator, if there are any.
    pub(crate) phases: Vec<&'a [u32]>,
    pub(crate) placement: Placement<'a>,
}

/// Where a store is written.
pub enum StoreOutput<'a> {
    /// A draft.
    File(&'a AtomicFile),
    /// A vector, which is replaced.
    Memory(&'a mut Vec<u8>),
}

impl StoreOutput<'_> {
    fn write(self, parts: &[&[u8]]) -> Result<(), Error> {
        let size = OVERHEAD + parts.iter().map(|part| part.len() as u64).sum::<u64>();
        match self {
            Self::File(file) => {
                file.reserve(size)?;
                STORE.seal(STORE.version, parts, file.file()).map_err(|cause| file.failure(cause))?;
            }
            Self::Memory(bytes) => {
                require_memory(size, || "the orbital store".into())?;
                *bytes = huge_vec(size as usize);
                STORE.seal(STORE.version, parts, bytes).expect("writing to memory cannot fail");
            }
        }
        Ok(())
    }
}

/// Writes the store of the artifact with this fingerprint.
pub fn write_store(
    output: StoreOutput<'_>,
    fingerprint: u64,
    generators: &[&[u32]],
    colouring: &Colouring<'_>,
) -> Result<(), Error> {
    write_after(&[], output, fingerprint, generators, colouring)
}

/// Writes the store of an artifact that has a cover: the placement, and then the cover's own store.
/// `generators` holds the images of each, and then any phases of each.
pub fn write_store_by_orbit(
    output: StoreOutput<'_>,
    fingerprint: u64,
    generators: &[&[u32]],
    placement: &Placement<'_>,
    cover_generators: &[&[u32]],
    cover: &Colouring<'_>,
) -> Result<(), Error> {
    let Placement { orbits, places, phases, types, lifts } = placement;
    let counts = [orbits.len(), cover_generators.len(), types.len(), lifts.len()].map(|count| count as u32);
    let fingerprint_bytes = fingerprint.to_le_bytes();
    let mut parts: Vec<&[u8]> = vec![&fingerprint_bytes, cast_slice(&counts)];
    parts.extend(generators.iter().map(|images| cast_slice(images)));
    parts.extend([orbits, places, types, lifts].map(|words| cast_slice(words)));
    parts.extend(phases.map(cast_slice));
    write_after(&parts, output, fingerprint, cover_generators, cover)
}

fn write_after(
    earlier: &[&[u8]],
    output: StoreOutput<'_>,
    fingerprint: u64,
    generators: &[&[u32]],
    colouring: &Colouring<'_>,
) -> Result<(), Error> {
    let Colouring { bases, layers, steps, entered, rows } = colouring;
    let head = Head {
        fingerprint,
        degree: entered.len() as u32,
        orbits: bases.len() as u32,
        generators: generators.len() as u32,
        steps: steps.len() as u32,
        layers: layers.len() as u32,
    };
    let head = head.to_words();
    let mut parts: Vec<&[u8]> = earlier.to_vec();
    parts.extend([&head, *bases, *layers].map(cast_slice));
    parts.extend(generators.iter().chain(steps).map(|images| cast_slice(images)));
    parts.push(cast_slice(entered));
    parts.extend(rows.iter().map(|row| cast_slice(row)));
    output.write(&parts)
}

fn misfit() -> Defect {
    Defect::Invalid("the counts in the header do not fit the file's size".into())
}

impl<'a> Covered<'a> {
    /// Takes it off the front of a payload.
    fn take(payload: &mut &'a [u8], has_phases: bool) -> Option<Self> {
        let mut words =
            |count: usize| Some(cast_slice::<u8, u32>(payload.split_off(..count.checked_mul(4)?)?));
        let &[_, _, degree, generators, orbit_count, lifts] = words(PLACEMENT_HEAD_WORDS)? else {
            return None;
        };
        let degree = Some(degree as usize).filter(|&degree| degree > 0)?;
        let mut for_each_generator = || Some(words(generators as usize * degree)?.chunks(degree).collect());
        let generators = for_each_generator()?;
        let phases = if has_phases { for_each_generator()? } else { Vec::new() };
        let orbits = words(degree)?.into();
        let places = words(degree)?.into();
        let types = words(orbit_count as usize)?.into();
        let lifts = words(lifts as usize)?.into();
        let of_points = if has_phases { Some(words(degree)?) } else { None };
        Some(Self {
            generators,
            phases,
            placement: Placement { orbits, places, phases: of_points, types, lifts },
        })
    }
}

impl<'a> Sections<'a> {
    /// Opens a payload that belongs to `artifact`, and in which every index can be followed.
    pub(crate) fn checked(payload: &'a [u8], version: u32, artifact: &Artifact) -> Result<Self, Defect> {
        let stated = payload.first_chunk().map(|&bytes| u64::from_le_bytes(bytes)).ok_or_else(misfit)?;
        // The layout of a foreign store need not be that of this artifact's.
        if stated != artifact.fingerprint() {
            artifact.binding.check(version, &[])?;
            return Err(Defect::Mismatch);
        }
        let sections = Self::of(payload, Layout::of(artifact))?;
        let phases = sections.covered.as_ref().map_or(&[][..], |covered| &covered.phases);
        artifact.binding.check(version, &[sections.action_generators(), phases].concat())?;
        let coloured = artifact.cover().unwrap_or(artifact);
        if sections.fingerprint != stated || sections.colouring.degree() != coloured.degree() as usize {
            return Err(Defect::Mismatch);
        }
        sections.check_indices(artifact)?;
        Ok(sections)
    }

    /// The generators on all the points.
    pub(crate) fn action_generators(&self) -> &[&'a [u32]] {
        self.covered.as_ref().map_or(&self.generators, |covered| &covered.generators)
    }

    pub(crate) fn of(mut payload: &'a [u8], layout: Layout) -> Result<Self, Defect> {
        let take = || Covered::take(&mut payload, layout == Layout::WithPhases).ok_or_else(misfit);
        let covered = (layout != Layout::Whole).then(take).transpose()?;
        let head = payload.get(..4 * HEAD_WORDS).ok_or_else(misfit)?;
        let head = Head::from_words(bytemuck::pod_read_unaligned(head));
        if head.degree == 0 || head.wide_bytes() + head.narrow_bytes() != payload.len() as u128 {
            return Err(misfit());
        }
        let degree = head.degree as usize;
        let (wide, narrow) = payload.split_at(head.wide_bytes() as usize);
        let (bases, rest) = cast_slice::<u8, u32>(wide)[HEAD_WORDS..].split_at(head.orbits as usize);
        let (layers, rest) = rest.split_at(head.layers as usize);
        let (generators, steps) = rest.split_at(head.generators as usize * degree);
        let (entered, rows) = cast_slice::<u8, u16>(narrow).split_at(degree);
        let steps = steps.chunks(degree).collect();
        let rows = rows.chunks(degree).collect();
        Ok(Self {
            fingerprint: head.fingerprint,
            generators: generators.chunks(degree).collect(),
            colouring: Colouring { bases, layers, steps, entered, rows },
            covered,
        })
    }

    fn check_indices(&self, artifact: &Artifact) -> Result<(), Defect> {
        let mut permutations = [&self.generators[..], &self.colouring.steps].concat();
        permutations.extend(self.covered.iter().flat_map(|covered| &covered.generators));
        require(
            !parallel::map(&permutations, |images| is_permutation(images)).contains(&false),
            "a generator or a step is no permutation",
        )?;
        check_transversal(&self.colouring)?;
        check_rows(&self.colouring, artifact.cover().unwrap_or(artifact))?;
        let Some(Covered { generators, phases, placement }) = &self.covered else { return Ok(()) };
        let mut exponents = phases.iter().copied().chain(placement.phases).flatten();
        require(exponents.all(|&exponent| exponent < artifact.phase_order()), "a phase is past its order")?;
        require(
            generators.len() == self.generators.len() && placement.places.len() == artifact.degree() as usize,
            "the placement has the wrong number of generators or points",
        )?;
        placement
            .check(&artifact.orbit_types(), &self.colouring)
            .map_err(|cause| Defect::Invalid(cause.into()))
    }
}

fn require(holds: bool, cause: &str) -> Result<(), Defect> {
    if holds { Ok(()) } else { Err(Defect::Invalid(cause.into())) }
}

/// Each point is a base, or its layer's step takes it to an earlier layer.
fn check_transversal(colouring: &Colouring<'_>) -> Result<(), Defect> {
    let Colouring { bases, layers, steps, entered, .. } = colouring;
    require(layers.iter().all(|&step| (step as usize) < steps.len()), "a layer names no step")?;
    let leads_home = |(point, &layer): (usize, &u16)| {
        if layer == 0 {
            return bases.contains(&(point as u32));
        }
        let Some(&step) = layers.get(usize::from(layer) - 1) else { return false };
        let parent = steps[step as usize][point];
        entered[parent as usize] < layer
    };
    require(entered.par_iter().enumerate().all(leads_home), "the transversal leads to no base point")
}

fn check_rows(colouring: &Colouring<'_>, artifact: &Artifact) -> Result<(), Defect> {
    let mut lengths = vec![0; artifact.rank()];
    for (&base, row) in colouring.bases.iter().zip(&colouring.rows) {
        for &colour in *row {
            let orbital = artifact.orbitals().get(usize::from(colour));
            require(orbital.is_some_and(|o| o.pair[0].0 == base), "a row holds a foreign orbital")?;
            lengths[usize::from(colour)] += 1_u64;
        }
    }
    let expected = artifact.orbitals().iter().map(|orbital| u64::from(orbital.length));
    require(expected.eq(lengths), "the rows disagree with the suborbit lengths")
}

fn is_permutation(images: &[u32]) -> bool {
    let mut seen = vec![false; images.len()];
    for &image in images {
        match seen.get_mut(image as usize) {
            Some(seen) if !*seen => *seen = true,
            _ => return false,
        }
    }
    true
}
