//! The orbital store, which is opened when a job first needs it.

use std::path::PathBuf;

use irrproj_format::{Artifact, OrbitalStore};
use irrproj_program::note;

use super::arguments::Arguments;
use super::source::Source;
use crate::error::{Error, Result};

pub(super) struct Store {
    /// `None` for an artifact from a pipe, unless the store is named.
    pub(super) path: Option<PathBuf>,
    pub(super) opened: Option<OrbitalStore>,
}

impl Store {
    pub(super) fn find(arguments: &Arguments, source: Source<'_>) -> Self {
        let path = match source {
            Source::File(artifact) if arguments.store.is_none() => Some(OrbitalStore::path_beside(artifact)),
            _ => arguments.store.clone(),
        };
        Self { path, opened: None }
    }

    pub(super) fn open(&mut self, artifact: &Artifact) -> Result<&OrbitalStore> {
        const NO_PATH: &str =
            "this job needs the orbital store, which no pipe carries; give both programs --store FILE";
        if let Some(ref store) = self.opened {
            return Ok(store);
        }
        let path = self.path.as_ref().ok_or_else(|| Error::Usage(NO_PATH.into()))?;
        let store = OrbitalStore::open(path, artifact)?;
        if !store.is_bound() {
            note(&format!(
                "warning: {} has format version 1, which cannot show that it is from the artifact's own run; \
                 if in doubt, prepare both again",
                path.display()
            ));
        }
        Ok(self.opened.insert(store))
    }

    /// A store that has changed spoils a result, and is the true cause of a failure.
    pub(super) fn unless_changed<T>(&self, result: Result<T>) -> Result<T> {
        self.opened.as_ref().map(OrbitalStore::check_unchanged).transpose()?;
        result
    }
}
