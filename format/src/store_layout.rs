//! The payload of an orbital store: how it is laid out, written and checked.

use std::io;

use bytemuck::cast_slice;
use irrproj_support::atomic::AtomicFile;
use rayon::prelude::*;

use crate::binding::Binding;
use crate::colouring::Colouring;
use crate::envelope::{OVERHEAD, STORE};
use crate::{Artifact, Defect, Error};

const HEAD_WORDS: usize = 7;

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
        let (low, high) = (self.fingerprint as u32, (self.fingerprint >> 32) as u32);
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
    fingerprint: u64,
    pub(crate) generators: Vec<&'a [u32]>,
    pub(crate) colouring: Colouring<'a>,
}

/// Writes the store of the artifact with this fingerprint.
pub fn write_store(
    file: &AtomicFile,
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
    let mut parts: Vec<&[u8]> = vec![cast_slice(&head), cast_slice(bases), cast_slice(layers)];
    parts.extend(generators.iter().chain(steps).map(|images| cast_slice(images)));
    parts.push(cast_slice(entered));
    parts.extend(rows.iter().map(|row| cast_slice(row)));
    file.reserve(OVERHEAD + parts.iter().map(|part| part.len() as u64).sum::<u64>())?;
    STORE.seal(STORE.version, &parts, file.file()).map_err(|cause| file.failure(cause))?;
    Ok(())
}

impl<'a> Sections<'a> {
    pub(crate) fn of(payload: &'a [u8]) -> Result<Self, Defect> {
        let misfit = || Defect::Invalid("the counts in the header do not fit the file's size".into());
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
        let (steps, rows) = (steps.chunks(degree).collect(), rows.chunks(degree).collect());
        Ok(Self {
            fingerprint: head.fingerprint,
            generators: generators.chunks(degree).collect(),
            colouring: Colouring { bases, layers, steps, entered, rows },
        })
    }

    /// Whether they belong to `artifact`, and every index in them can be followed.
    pub(crate) fn check(&self, version: u32, artifact: &Artifact) -> Result<(), Defect> {
        artifact.binding.check(version, &self.generators)?;
        let fingerprint = artifact.seal(Binding::Version1, io::sink()).ok();
        if Some(self.fingerprint) != fingerprint || self.colouring.degree() != artifact.degree() as usize {
            return Err(Defect::Mismatch);
        }
        let permutations = self.generators.par_iter().chain(&self.colouring.steps);
        require(
            permutations.all(|images| is_permutation(images)),
            "a generator or a step is no permutation",
        )?;
        check_transversal(&self.colouring)?;
        check_rows(&self.colouring, artifact)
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
