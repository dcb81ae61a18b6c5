//! The orbital store: every row of the orbital colouring, in space linear in the degree.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bytemuck::cast_slice;
use irrproj_support::atomic::AtomicFile;
use irrproj_support::mapped::MappedFile;
use rayon::prelude::*;

use crate::binding::Binding;
use crate::colouring::Colouring;
use crate::envelope::{HEADER_BYTES, OVERHEAD, STORE, version_of};
use crate::{Artifact, Defect, Error, OrbitalId, Point};

/// The artifact's fingerprint in two words, then the counts of points, orbits, generators, steps and layers.
const HEAD_WORDS: usize = 7;

/// A memory-mapped file from which any row of any orbital matrix can be streamed.
///
/// The file must not be overwritten in place while it is open; see [`Self::check_unchanged`].
pub struct OrbitalStore {
    file: Arc<MappedFile>,
    /// The checksum that the file had when it was opened.
    checksum: [u8; 8],
}

/// The sections of a payload.
struct Sections<'a> {
    fingerprint: u64,
    generators: Vec<&'a [u32]>,
    colouring: Colouring<'a>,
}

impl OrbitalStore {
    /// Where `prepare` puts the store of an artifact: beside it, with `.orbitals` appended.
    pub fn path_beside(artifact: &Path) -> PathBuf {
        let mut path = artifact.as_os_str().to_owned();
        path.push(".orbitals");
        path.into()
    }

    /// Maps a store, and checks that it is whole and belongs to `artifact`. Linear in the file's size.
    pub fn open(path: &Path, artifact: &Artifact) -> Result<Self, Error> {
        let (file, _) = STORE.open_file(path)?;
        let file = MappedFile::new(file, path)?;
        let bytes = file.bytes();
        let checked =
            STORE.open(bytes).and_then(|payload| Sections::of(payload)?.check(version_of(bytes), artifact));
        file.check_unchanged()?;
        checked.map_err(|defect| Error::Defective { path: path.into(), defect })?;
        let checksum = *bytes.last_chunk().expect("a whole file ends in its checksum");
        Ok(Self { file, checksum })
    }

    /// Whether the store is known to hold the generators of its artifact. Files of format version 1 show
    /// only that the two have the same name and table.
    pub fn is_bound(&self) -> bool {
        version_of(self.file.bytes()) > 1
    }

    /// Fails if the file has been overwritten in place since it was opened, so that what was read from it
    /// cannot be trusted. Linear in the file's size.
    pub fn check_unchanged(&self) -> Result<(), Error> {
        self.file.check_unchanged()?;
        // The time of a write can be too coarse, or be set back.
        let bytes = self.file.bytes();
        if bytes.ends_with(&self.checksum) && STORE.open(bytes).is_ok() {
            Ok(())
        } else {
            Err(self.file.changed().into())
        }
    }

    /// For each point j, the orbital of (`point`, j); `None` if there is no such point. O(N log N).
    pub fn row(&self, point: Point) -> Option<Vec<OrbitalId>> {
        self.colouring().orbitals_from(point)
    }

    /// The generators, each as the images of the points 0, 1, ….
    pub fn generators(&self) -> Vec<&[u32]> {
        self.sections().generators
    }

    #[doc(hidden)]
    pub fn colouring(&self) -> Colouring<'_> {
        self.sections().colouring
    }

    fn sections(&self) -> Sections<'_> {
        let bytes = self.file.bytes();
        let payload = &bytes[HEADER_BYTES..][..bytes.len() - OVERHEAD as usize];
        Sections::of(payload).expect("the layout was checked when the store was opened")
    }
}

/// Writes the store of the artifact with this fingerprint.
pub fn write_store(
    file: &AtomicFile,
    fingerprint: u64,
    generators: &[&[u32]],
    colouring: &Colouring<'_>,
) -> Result<(), Error> {
    let Colouring { bases, layers, steps, entered, rows } = colouring;
    let counts = [entered.len(), bases.len(), generators.len(), steps.len(), layers.len()];
    let mut head = vec![fingerprint as u32, (fingerprint >> 32) as u32];
    head.extend(counts.map(|count| count as u32));
    let wide = [&head[..], bases, layers].into_iter().chain(generators.iter().chain(steps).copied());
    let narrow = std::iter::once(entered).chain(rows);
    let parts: Vec<&[u8]> = wide.map(cast_slice).chain(narrow.map(|array| cast_slice(array))).collect();
    file.reserve(OVERHEAD + parts.iter().map(|part| part.len() as u64).sum::<u64>())?;
    STORE.seal(STORE.version, &parts, file.file()).map_err(|cause| file.failure(cause))?;
    Ok(())
}

impl<'a> Sections<'a> {
    fn of(payload: &'a [u8]) -> Result<Self, Defect> {
        let misfit = || Defect::Invalid("the counts in the header do not fit the file's size".into());
        let head: &[u32] = cast_slice(payload.get(..4 * HEAD_WORDS).ok_or_else(misfit)?);
        let [degree, orbits, generators, steps, layers] = std::array::from_fn(|i| head[2 + i] as u128);
        let wide_bytes = 4 * (HEAD_WORDS as u128 + orbits + layers + (generators + steps) * degree);
        if degree == 0 || wide_bytes + 2 * (1 + orbits) * degree != payload.len() as u128 {
            return Err(misfit());
        }
        let (wide, narrow) = payload.split_at(wide_bytes as usize);
        let (bases, rest) = cast_slice::<u8, u32>(wide)[HEAD_WORDS..].split_at(orbits as usize);
        let (layers, permutations) = rest.split_at(layers as usize);
        let mut permutations = permutations.chunks(degree as usize);
        let (entered, rows) = cast_slice::<u8, u16>(narrow).split_at(degree as usize);
        Ok(Self {
            fingerprint: u64::from(head[0]) | u64::from(head[1]) << 32,
            generators: permutations.by_ref().take(generators as usize).collect(),
            colouring: Colouring {
                bases,
                layers,
                steps: permutations.collect(),
                entered,
                rows: rows.chunks(degree as usize).collect(),
            },
        })
    }

    fn check(&self, version: u32, artifact: &Artifact) -> Result<(), Defect> {
        let Colouring { bases, layers, steps, entered, rows } = &self.colouring;
        artifact.binding.check(version, &self.generators)?;
        if Some(self.fingerprint) != artifact.seal(Binding::Version1, io::sink()).ok()
            || entered.len() != artifact.degree() as usize
        {
            return Err(Defect::Mismatch);
        }
        let require =
            |holds: bool, cause: &str| if holds { Ok(()) } else { Err(Defect::Invalid(cause.into())) };
        let permutations = self.generators.par_iter().chain(steps);
        require(
            permutations.all(|images| is_permutation(images)),
            "a generator or a step is no permutation",
        )?;
        require(layers.iter().all(|&step| (step as usize) < steps.len()), "a layer names no step")?;
        let leads_home = |(point, &layer): (usize, &u16)| match usize::from(layer).checked_sub(1) {
            None => bases.contains(&(point as u32)),
            Some(l) => layers.get(l).is_some_and(|&s| entered[steps[s as usize][point] as usize] < layer),
        };
        require(entered.par_iter().enumerate().all(leads_home), "the transversal leads to no base point")?;
        let mut lengths = vec![0; artifact.rank()];
        for (&base, row) in bases.iter().zip(rows) {
            for &colour in *row {
                let orbital = artifact.orbitals().get(usize::from(colour));
                require(orbital.is_some_and(|o| o.pair[0].0 == base), "a row holds a foreign orbital")?;
                lengths[usize::from(colour)] += 1_u64;
            }
        }
        let expected = artifact.orbitals().iter().map(|orbital| u64::from(orbital.length));
        require(expected.eq(lengths), "the rows disagree with the suborbit lengths")
    }
}

fn is_permutation(images: &[u32]) -> bool {
    let mut seen = vec![false; images.len()];
    images
        .iter()
        .all(|&image| seen.get_mut(image as usize).is_some_and(|seen| !std::mem::replace(seen, true)))
}
