//! From generators to an artifact and its store.

use std::path::Path;

use irrproj_format::internal::{bind, write_artifact, write_store};
use irrproj_format::{Artifact, OrbitalStore};
use irrproj_support::atomic::{AtomicFile, commit_all};

use crate::error::{Error, Result};
use crate::generators::{Generators, Permutation};
use crate::limits::DEFAULT_MAX_RANK;
use crate::orbitals::{Orbitals, multiplication_table};

/// Choices for [`prepare`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// An action of higher rank is refused before its table is built. 4096 by default.
    pub max_rank: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { max_rank: DEFAULT_MAX_RANK }
    }
}

/// An artifact, with the arrays from which its orbitals can be streamed.
pub struct Prepared {
    artifact: Artifact,
    generators: Vec<Permutation>,
    pub(crate) orbitals: Orbitals,
}

/// Finds the orbitals of a group and the multiplication table of its centralizer ring.
///
/// The result is certified: it is wrong with probability below 2⁻⁵⁰. For degree N and rank R the time
/// is about R·N·log N, and the memory is linear in N, besides the table.
pub fn prepare(name: &str, generators: &Generators, options: &Options) -> Result<Prepared> {
    let orbitals = Orbitals::find(generators, options.max_rank.min(Artifact::MAX_RANK))?;
    let table = multiplication_table(&orbitals, &generators.workspace)?;
    let mut artifact =
        Artifact::new(name.into(), generators.degree() as u32, orbitals.list.clone(), table)
            .map_err(|defect| Error::Failed(format!("internal error: the artifact has {defect}")))?;
    bind(&mut artifact, &generators.images());
    generators.permutations.iter().for_each(|images| images.rest());
    Ok(Prepared { artifact, generators: generators.permutations.clone(), orbitals })
}

impl Prepared {
    /// The orbitals and the multiplication table.
    pub fn artifact(&self) -> &Artifact {
        &self.artifact
    }

    /// Writes the artifact to `path` and the orbital store beside it, each atomically.
    pub fn save(&self, path: &Path) -> Result<()> {
        let (artifact, store) =
            (AtomicFile::create(path)?, AtomicFile::create(&OrbitalStore::path_beside(path))?);
        self.write(&artifact, Some(&store))?;
        Ok(commit_all(vec![store, artifact])?)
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
