//! Finds and opens the orbital store.

use std::path::{Path, PathBuf};

use irrproj_format::{Artifact, OrbitalStore};
use irrproj_program::note;

use super::arguments::Arguments;
use crate::error::Result;

pub(super) fn path(arguments: &Arguments, artifact: &Path) -> PathBuf {
    arguments.store.clone().unwrap_or_else(|| OrbitalStore::path_beside(artifact))
}

pub(super) fn open(path: &Path, artifact: &Artifact) -> Result<OrbitalStore> {
    let store = OrbitalStore::open(path, artifact)?;
    if !store.is_bound() {
        note(&format!(
            "warning: {} has format version 1, which cannot show that it is from the artifact's own run; \
             if in doubt, prepare both again",
            path.display()
        ));
    }
    Ok(store)
}

/// A store that has changed spoils a result, and is the true cause of a failure.
pub(super) fn unless_changed<T>(store: Option<&OrbitalStore>, result: Result<T>) -> Result<T> {
    store.map(OrbitalStore::check_unchanged).transpose()?;
    result
}
