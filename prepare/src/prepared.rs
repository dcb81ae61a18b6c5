//! From generators to an artifact and its store.

use std::path::Path;

use irrproj_format::internal::{bind, write_artifact, write_store};
use irrproj_format::{Artifact, OrbitalId, OrbitalStore, Point};
use irrproj_support::Monitor;
use irrproj_support::atomic::{AtomicFile, commit_all};

use crate::error::{Error, Result};
use crate::export::{Colours, SparseMatrix};
use crate::generators::{Generators, Permutation};
use crate::options::Options;
use crate::orbitals::{Orbitals, multiplication_table};

/// An artifact, with the arrays from which its orbitals can be streamed.
pub struct Prepared {
    artifact: Artifact,
    generators: Vec<Permutation>,
    orbitals: Orbitals,
    monitor: Monitor,
}

/// Finds the orbitals of a group and the multiplication table of its centralizer ring.
///
/// The result is certified: it is wrong with probability below 2⁻⁵⁰. For degree N and rank R the time
/// is about R·N·log N, and the memory is linear in N, besides the table.
pub fn prepare(name: &str, generators: &Generators, options: &Options) -> Result<Prepared> {
    let generators = &generators.under(options);
    let orbitals = Orbitals::find(generators, options.rank_limit())?;
    let table = multiplication_table(&orbitals, &generators.workspace)?;
    let mut artifact =
        Artifact::new(name.into(), generators.degree() as u32, orbitals.list.clone(), table)
            .map_err(|defect| Error::Failed(format!("internal error: the artifact has {defect}")))?;
    bind(&mut artifact, &generators.images());
    generators.permutations.iter().for_each(|images| images.rest());
    Ok(Prepared {
        artifact,
        generators: generators.permutations.clone(),
        orbitals,
        monitor: options.monitor.clone(),
    })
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

    /// For each point j, the orbital of (`point`, j); `None` if there is no such point. O(N log N).
    pub fn row(&self, point: Point) -> Option<Vec<OrbitalId>> {
        self.orbitals.colouring().orbitals_from(point)
    }

    /// Writes the artifact to `path` and the orbital store beside it, each atomically.
    pub fn save(&self, path: &Path) -> Result<()> {
        let (artifact, store) =
            (AtomicFile::create(path)?, AtomicFile::create(&OrbitalStore::path_beside(path))?);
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

    pub(crate) fn reserve_colouring<'a>(&'a self, file: &'a AtomicFile) -> Result<Colours<'a>> {
        Colours::reserve(&self.orbitals, file, &self.monitor)
    }

    pub(crate) fn reserve_orbital<'a>(
        &'a self,
        id: OrbitalId,
        file: &'a AtomicFile,
    ) -> Result<SparseMatrix<'a>> {
        SparseMatrix::reserve(&self.orbitals, id, file, &self.monitor)
    }

    pub(crate) fn write(&self, artifact: &AtomicFile, store: Option<&AtomicFile>) -> Result<()> {
        let fingerprint = write_artifact(&self.artifact, store.is_some(), artifact)?;
        if let Some(store) = store {
            let generators: Vec<&[u32]> = self.generators.iter().map(|images| &images[..]).collect();
            write_store(store, fingerprint, &generators, &self.orbitals.colouring())?;
            self.generators.iter().for_each(|images| images.rest());
            self.orbitals.transversal.rest();
        }
        Ok(())
    }
}

fn save_with(path: &Path, write: impl FnOnce(&AtomicFile) -> Result<()>) -> Result<()> {
    let file = AtomicFile::create(path)?;
    write(&file)?;
    Ok(file.commit()?)
}
