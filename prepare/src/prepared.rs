//! From generators to an artifact and its store.

use std::path::Path;

use irrproj_format::internal::{
    StoreOutput, bind, covering, store_in_memory, write_artifact, write_store, write_store_by_orbit,
};
use irrproj_format::{Artifact, OrbitalId, OrbitalStore, Point};
use irrproj_support::Monitor;
use irrproj_support::atomic::{AtomicFile, commit_all};
use irrproj_support::text::setting;

use crate::covering::{CoverArrays, Covering, Orbits};
use crate::error::{Error, Result};
use crate::export::{Colours, SparseMatrix};
use crate::generators::Generators;
use crate::options::Options;
use crate::orbitals::{Orbitals, tabulate};

/// An artifact, with the arrays from which its orbitals can be streamed.
pub struct Prepared {
    artifact: Artifact,
    generators: Generators,
    /// Those of the cover, if there is one.
    orbitals: Orbitals,
    cover: Option<CoverArrays>,
    monitor: Monitor,
}

/// Finds the orbitals of a group and the multiplication table of its centralizer ring.
///
/// The result is certified: it is wrong with probability below 2⁻⁵⁰. For degree N and rank R the time
/// is about R·N·log N, and the memory is linear in N, besides the table.
///
/// Where several orbits take the rank past the limit of the [`Options`], the table is that of a
/// [cover](Artifact::cover). The rest of the work is then linear in N. Generators with phases always get a cover.
pub fn prepare(name: &str, generators: &Generators, options: &Options) -> Result<Prepared> {
    let generators = generators.under(options);
    let (mut artifact, orbitals, cover) = match find_orbitals(name, &generators, options)? {
        Found::Whole(table, orbitals) => (table, orbitals, None),
        Found::OfCover(Covering { orbitals, table, census, arrays }) => {
            (covering(table, census).map_err(Error::defective)?, orbitals, Some(arrays))
        }
    };
    bind(&mut artifact, &stored_arrays(&generators));
    rest(&generators);
    Ok(Prepared { artifact, generators, orbitals, cover, monitor: options.monitor.clone() })
}

/// The images of each generator, and then any phases of each.
fn stored_arrays(generators: &Generators) -> Vec<&[u32]> {
    [generators.images(), generators.phases().unwrap_or_default()].concat()
}

fn rest(generators: &Generators) {
    let phases = generators.phases.iter().flat_map(|phases| &phases.exponents);
    generators.permutations.iter().chain(phases).for_each(|array| array.rest());
}

#[allow(clippy::large_enum_variant, reason = "there is only ever one")]
enum Found {
    Whole(Artifact, Orbitals),
    OfCover(Covering),
}

fn find_orbitals(name: &str, generators: &Generators, options: &Options) -> Result<Found> {
    if let Some(phases) = &generators.phases {
        return Covering::with_phases(name, generators, phases, options).map(Found::OfCover);
    }
    let limit = options.rank_limit();
    let whole_limit = options.whole_rank_limit();
    let known_orbits = match Orbits::find_if_first_is_small(generators)? {
        // Each pair of orbits has an orbital.
        Some(orbits) if orbits.count().pow(2) > whole_limit => return cover(name, orbits, generators, limit),
        known => known,
    };
    let tabulated = Orbitals::find(generators, limit).and_then(|orbitals| {
        let is_wanted = orbitals.list.len() <= whole_limit || orbitals.rows.len() == 1;
        is_wanted.then(|| whole(name, orbitals, generators)).transpose()
    });
    let refusal = match tabulated {
        Ok(Some(found)) => return Ok(found),
        Ok(None) => None,
        Err(refusal @ Error::Limit(_)) => Some(refusal),
        Err(refusal @ Error::File(irrproj_format::Error::Memory { .. }))
            if options.max_whole_rank.is_some() =>
        {
            Some(refusal)
        }
        Err(other) => return Err(other),
    };
    let orbits = known_orbits.map_or_else(|| Orbits::find(generators), Ok)?;
    match refusal {
        Some(refusal) if orbits.count() == 1 => Err(refusal),
        _ => cover(name, orbits, generators, limit),
    }
}

fn whole(name: &str, orbitals: Orbitals, generators: &Generators) -> Result<Found> {
    Ok(Found::Whole(tabulate(name, generators, &orbitals)?, orbitals))
}

fn cover(name: &str, orbits: Orbits, generators: &Generators, limit: usize) -> Result<Found> {
    match Covering::find(name, orbits, generators, limit)? {
        Some(covering) => Ok(Found::OfCover(covering)),
        None => whole(name, Orbitals::find(generators, limit)?, generators),
    }
}

impl Prepared {
    /// The orbitals and the multiplication table.
    pub fn artifact(&self) -> &Artifact {
        &self.artifact
    }

    /// Replaces the monitor under which orbitals are streamed. At first it is that of the [`Options`].
    pub fn set_monitor(&mut self, monitor: Monitor) {
        self.monitor = monitor;
    }

    /// Keeps the artifact, and frees the arrays.
    pub fn into_artifact(self) -> Artifact {
        self.artifact
    }

    /// For each point j, the orbital of (`point`, j); `None` if there is no such point, or if the artifact has
    /// a cover. O(N log N).
    pub fn row(&self, point: Point) -> Option<Vec<OrbitalId>> {
        self.whole_orbitals().ok()?.colouring().orbitals_from(point)
    }

    /// The orbital store, held in memory. No file is written.
    pub fn store(&self) -> Result<OrbitalStore> {
        Ok(store_in_memory(&self.artifact, |output, fingerprint| self.write_store(output, fingerprint))?)
    }

    /// Writes the artifact to `path` and the orbital store beside it, each atomically.
    pub fn save(&self, path: &Path) -> Result<()> {
        let artifact = AtomicFile::create(path)?;
        let store = AtomicFile::create(&OrbitalStore::path_beside(path))?;
        self.write(&artifact, Some(&store))?;
        Ok(commit_all(vec![store, artifact])?)
    }

    /// Writes the artifact alone, atomically. It then takes no orbital store.
    pub fn save_without_store(&self, path: &Path) -> Result<()> {
        save_with(path, |file| self.write(file, None))
    }

    /// Streams the N × N matrix of orbital numbers, counted from 1, into a `.npy` file, atomically.
    pub fn save_colouring(&self, path: &Path) -> Result<()> {
        save_with(path, |file| self.reserve_colouring(file)?.write())
    }

    /// Streams the matrix of one orbital into a `.npz` file for `scipy.sparse.load_npz`, atomically.
    ///
    /// ```
    /// use irrproj_prepare::{Generators, OrbitalId, prepare};
    ///
    /// let pentagon = prepare("D10", &Generators::parse(b"(1,2,3,4,5), (2,5)(3,4)")?, &Default::default())?;
    /// let folder = tempfile::tempdir()?;
    /// pentagon.save_orbital(OrbitalId(1), &folder.path().join("edges.npz"))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save_orbital(&self, orbital: OrbitalId, path: &Path) -> Result<()> {
        save_with(path, |file| self.reserve_orbital(orbital, file)?.write())
    }

    fn whole_orbitals(&self) -> Result<&Orbitals> {
        if self.cover.is_none() {
            return Ok(&self.orbitals);
        }
        if self.generators.phases.is_some() {
            return Err(Error::Usage(
                "with phases an orbital is no 0/1 matrix, so none can be written".into(),
            ));
        }
        Err(Error::Usage(format!(
            "the {} orbitals of this action are not listed, so they cannot be written; {} lists up to {}",
            self.artifact.rank(),
            setting("--max-rank", "max_rank="),
            Artifact::MAX_RANK
        )))
    }

    pub(crate) fn reserve_colouring<'a>(&'a self, file: &'a AtomicFile) -> Result<Colours<'a>> {
        Colours::reserve(self.whole_orbitals()?, file, &self.monitor)
    }

    pub(crate) fn reserve_orbital<'a>(
        &'a self,
        id: OrbitalId,
        file: &'a AtomicFile,
    ) -> Result<SparseMatrix<'a>> {
        SparseMatrix::reserve(self.whole_orbitals()?, id, file, &self.monitor)
    }

    pub(crate) fn write(&self, artifact: &AtomicFile, store: Option<&AtomicFile>) -> Result<()> {
        let fingerprint = write_artifact(&self.artifact, store.is_some(), artifact)?;
        if let Some(store) = store {
            self.write_store(StoreOutput::File(store), fingerprint)?;
        }
        Ok(())
    }

    fn write_store(
        &self,
        output: StoreOutput<'_>,
        fingerprint: u64,
    ) -> std::result::Result<(), irrproj_format::Error> {
        let generators = stored_arrays(&self.generators);
        let colouring = self.orbitals.colouring();
        match &self.cover {
            None => write_store(output, fingerprint, &generators, &colouring)?,
            Some(cover) => {
                let placement = cover.placement();
                let on_cover = cover.generators.images();
                write_store_by_orbit(output, fingerprint, &generators, &placement, &on_cover, &colouring)?;
                cover.rest();
            }
        }
        rest(&self.generators);
        self.orbitals.transversal.rest();
        Ok(())
    }
}

fn save_with(path: &Path, write: impl FnOnce(&AtomicFile) -> Result<()>) -> Result<()> {
    let file = AtomicFile::create(path)?;
    write(&file)?;
    Ok(file.commit()?)
}
