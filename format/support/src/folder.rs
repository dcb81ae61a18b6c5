//! A folder of outputs that changes in one step.
//!
//! The new files gather in a hidden workshop. A folder that does not exist yet is renamed from there. One that does is
//! updated by renames, which are undone if one fails, and which a [`StandIn`] hides. Where none can be made, a kill can
//! stop them halfway, but all the old outputs leave before the first new one comes.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::Error;
use crate::atomic::{AtomicFile, DRAFT_PREFIX, commit_all, create_folder, hold_interrupts, sync_folder};
use crate::destination::{Destination, folder_of, nearest_folder, resolve};
use crate::stand_in::StandIn;

/// There can be more outputs than a process may have open files.
const OPEN_DRAFTS: usize = 64;

pub(super) struct Folder {
    /// As the user gave it, for messages.
    path: PathBuf,
    /// Absolute, and without links.
    root: PathBuf,
    /// The folders that get files, relative to `root`, which is the first of them.
    parts: BTreeSet<PathBuf>,
    /// The new files, relative to `root`.
    files: BTreeSet<PathBuf>,
    /// Those that are not yet in the workshop, with their entries of `files`.
    drafts: Vec<(PathBuf, AtomicFile)>,
    workshop: Option<Workshop>,
}

impl Folder {
    pub(super) fn new(path: &Path) -> Result<Self, Error> {
        let failure = |cause| Error::Write { path: path.into(), cause };
        let root = resolve(path).map_err(failure)?;
        if !nearest_folder(&root).is_dir() {
            return Err(failure(io::ErrorKind::NotADirectory.into()));
        }
        let parts = BTreeSet::from([PathBuf::new()]);
        Ok(Self {
            path: path.into(),
            root,
            parts,
            files: BTreeSet::new(),
            drafts: Vec::new(),
            workshop: None,
        })
    }

    /// Makes each folder that lies within another a part of that one.
    pub(super) fn outermost(mut folders: Vec<Self>) -> Vec<Self> {
        folders.sort_by(|a, b| a.root.cmp(&b.root));
        folders.dedup_by(|inner, outer| {
            inner.root.strip_prefix(&outer.root).map(|part| outer.parts.insert(part.into())).is_ok()
        });
        folders
    }

    /// Whether a file lies directly in one of the parts. Its path must be resolved.
    pub(super) fn takes(&self, target: &Path) -> bool {
        folder_of(target).strip_prefix(&self.root).is_ok_and(|part| self.parts.contains(part))
    }

    pub(super) fn add(&mut self, draft: AtomicFile) -> Result<(), Error> {
        let name = draft.target().and_then(|target| target.strip_prefix(&self.root).ok());
        let name = name.expect("the folder takes the draft").to_path_buf();
        if self.parts.contains(&name) || !self.files.insert(name.clone()) {
            return Err(Error::BadOutput { path: draft.path, reason: "it is named as two outputs" });
        }
        self.drafts.push((name, draft));
        if self.drafts.len() < OPEN_DRAFTS { Ok(()) } else { self.put_drafts_aside() }
    }

    /// Moves the open drafts to the workshop, which is made if there is none.
    pub(super) fn put_drafts_aside(&mut self) -> Result<(), Error> {
        let mut removed_on_interrupt = hold_interrupts();
        let workshop = match self.workshop.take() {
            Some(workshop) => workshop,
            None => Workshop::near(&self.root).map_err(|cause| self.failure(cause))?,
        };
        removed_on_interrupt.push(workshop.path.clone());
        let new = self.workshop.insert(workshop).new_files();
        self.parts.iter().try_for_each(|part| create_folder(&new.join(part)))?;
        let redirect = |(name, mut draft): (PathBuf, AtomicFile)| {
            draft.destination = Destination::File(new.join(name));
            draft
        };
        commit_all(self.drafts.drain(..).map(redirect).collect())
    }

    /// The drafts must have been put aside, and interrupts be held.
    pub(super) fn replace(&self, is_stale: &dyn Fn(&Path) -> bool) -> Result<(), Error> {
        let workshop = self.workshop.as_ref().expect("the drafts were put aside");
        if !self.root.exists() {
            create_folder(folder_of(&self.root))?;
            match fs::rename(workshop.new_files(), &self.root) {
                // Another run has made it meanwhile.
                Err(_) if self.root.exists() => {}
                renamed => {
                    renamed.map_err(|cause| self.failure(cause))?;
                    return sync_folder(folder_of(&self.root));
                }
            }
        }
        self.update(workshop, is_stale).map_err(|cause| self.failure(cause))?;
        sync_folder(folder_of(&self.root))?;
        self.parts.iter().try_for_each(|part| sync_folder(&self.root.join(part)))
    }

    fn update(&self, workshop: &Workshop, is_stale: &dyn Fn(&Path) -> bool) -> io::Result<()> {
        let new = workshop.new_files();
        let leaving = self.leaving(is_stale)?;
        let coming = self.coming();
        let stand_in = if workshop.path.starts_with(&self.root) {
            None
        } else {
            StandIn::put(&self.root, &leaving, &new)
        };
        let folder = stand_in.as_ref().map_or(self.root.as_path(), StandIn::original);
        let out =
            leaving.iter().enumerate().map(|(number, name)| [folder.join(name), workshop.old_file(number)]);
        let moves: Vec<_> =
            out.chain(coming.iter().map(|name| [new.join(name), folder.join(name)])).collect();
        let moved = rename_all_or_none(&moves);
        stand_in.map_or(Ok(()), StandIn::withdraw).and(moved)
    }

    /// The files that are replaced or stale, relative to `root`.
    fn leaving(&self, is_stale: &dyn Fn(&Path) -> bool) -> io::Result<BTreeSet<PathBuf>> {
        let mut leaving: BTreeSet<PathBuf> =
            self.files.iter().filter(|name| self.root.join(name).is_file()).cloned().collect();
        for part in self.parts.iter().filter(|part| self.root.join(part).exists()) {
            for entry in fs::read_dir(self.root.join(part))? {
                let name = part.join(entry?.file_name());
                if !self.files.contains(&name) && is_stale(&self.root.join(&name)) {
                    leaving.insert(name);
                }
            }
        }
        Ok(leaving)
    }

    /// What is moved in: the new files, or the outermost new folder above them.
    fn coming(&self) -> BTreeSet<&Path> {
        let is_missing = |name: &&Path| !self.root.join(name).exists();
        let new_parts = self.parts.iter().filter_map(|part| part.ancestors().take_while(is_missing).last());
        let files = self.files.iter().filter(|name| !is_missing(&folder_of(name)));
        new_parts.chain(files.map(PathBuf::as_path)).collect()
    }

    fn failure(&self, cause: io::Error) -> Error {
        Error::Write { path: self.path.clone(), cause }
    }
}

fn rename_all_or_none(moves: &[[PathBuf; 2]]) -> io::Result<()> {
    for (done, [from, to]) in moves.iter().enumerate() {
        if let Err(cause) = fs::rename(from, to) {
            moves[..done].iter().rev().try_for_each(|[from, to]| fs::rename(to, from))?;
            return Err(cause);
        }
    }
    Ok(())
}

/// A hidden folder that holds nothing but outputs, and is removed with them.
struct Workshop {
    path: PathBuf,
}

impl Workshop {
    /// It lies beside `folder` if files can be renamed from there, and otherwise within it.
    fn near(folder: &Path) -> io::Result<Self> {
        let mut path =
            tempfile::Builder::new().prefix(DRAFT_PREFIX).tempdir_in(nearest_folder(folder))?.keep();
        if let Ok(name) = path.strip_prefix(folder) {
            let beside = folder_of(folder).join(name);
            if fs::rename(&path, &beside).is_ok() {
                path = beside;
            }
        }
        Ok(Self { path })
    }

    fn new_files(&self) -> PathBuf {
        self.path.join("new")
    }

    fn old_file(&self, number: usize) -> PathBuf {
        self.path.join(number.to_string())
    }
}

impl Drop for Workshop {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.path);
    }
}
