//! The outputs of one run, which appear together.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::atomic::{AtomicFile, hold_interrupts, place_all, sync_and_pour};
use crate::destination::{Destination, check_distinct, folder_of, is_same, resolve};
use crate::folder::Folder;

/// Files, and folders of files, of which none appears before [`commit`](Self::commit).
///
/// After an error, an interrupt or a kill, each folder is wholly old or wholly new. A new one has lost the outputs of
/// earlier runs, and keeps all else. `folder.rs` says how, and where a kill can do more harm.
///
/// ```
/// use irrproj_support::outputs::Outputs;
///
/// # let top = tempfile::tempdir().unwrap();
/// # let (blocks, basis) = (top.path().join("blocks"), top.path().join("T.npy"));
/// let is_block = |path: &std::path::Path| path.extension().is_some_and(|ending| ending == "npz");
/// let mut outputs = Outputs::new(Vec::new(), [&blocks], is_block)?;
/// // A file in one of the folders and any other file are added in the same way.
/// for path in [blocks.join("1a.npz"), basis] {
///     let draft = outputs.draft(&path)?;
///     draft.write_with(|output| output.write_all(b"numbers"))?;
///     outputs.add(draft)?;
/// }
/// assert!(!blocks.exists());
/// outputs.commit()?;
/// assert!(blocks.join("1a.npz").exists());
/// # Ok::<(), irrproj_support::Error>(())
/// ```
pub struct Outputs {
    inputs: Vec<PathBuf>,
    is_earlier_output: fn(&Path) -> bool,
    /// None lies within another.
    folders: Vec<Folder>,
    /// The files that lie in none of the folders.
    loose: Vec<AtomicFile>,
}

impl Outputs {
    /// Changes nothing on the disk. No output may replace one of the `inputs`, and none of them is removed.
    ///
    /// `folders` are all that will get files, and need not exist. One that lies within another changes with that one.
    /// `is_earlier_output` is asked about each regular file directly in them, and the commit removes those.
    pub fn new(
        inputs: Vec<PathBuf>,
        folders: impl IntoIterator<Item = impl AsRef<Path>>,
        is_earlier_output: fn(&Path) -> bool,
    ) -> Result<Self, Error> {
        let mut named = Vec::new();
        for folder in folders {
            named.push(Folder::new(folder.as_ref())?);
        }
        Ok(Self { inputs, is_earlier_output, folders: Folder::outermost(named), loose: Vec::new() })
    }

    /// Refuses a path that is one of the inputs.
    pub fn check(&self, path: &Path) -> Result<(), Error> {
        check_distinct(&self.inputs.iter().map(PathBuf::as_path).collect::<Vec<_>>(), &[path])
    }

    /// Starts a file, for [`add`](Self::add) to take when it is written. Several may be written at one time.
    pub fn draft(&self, path: &Path) -> Result<AtomicFile, Error> {
        self.check(path)?;
        // Only one of our folders may be missing.
        let in_new_folder = resolve(path).ok().filter(|target| {
            !folder_of(target).exists() && self.folders.iter().any(|folder| folder.takes(target))
        });
        match in_new_folder {
            Some(target) => AtomicFile::bound_for(Destination::File(target), path),
            None => AtomicFile::create(path),
        }
    }

    /// Takes a finished draft. Those in the folders hold no memory, and only a few of them a descriptor.
    pub fn add(&mut self, draft: AtomicFile) -> Result<(), Error> {
        let takes_draft = |folder: &&mut Folder| draft.target().is_some_and(|target| folder.takes(target));
        if let Some(folder) = self.folders.iter_mut().find(takes_draft) {
            return folder.add(draft);
        }
        for earlier in &self.loose {
            check_distinct(&[], &[&earlier.path, &draft.path])?;
        }
        self.loose.push(draft);
        Ok(())
    }

    /// Puts everything in place, durably. An interrupt waits from the first change until the last.
    pub fn commit(mut self) -> Result<(), Error> {
        self.folders.iter_mut().try_for_each(Folder::put_drafts_aside)?;
        sync_and_pour(&self.loose)?;
        let is_stale = |path: &Path| {
            fs::symlink_metadata(path).is_ok_and(|file| file.is_file())
                && (self.is_earlier_output)(path)
                && !self.inputs.iter().any(|input| is_same(input, path))
        };
        let _held = hold_interrupts();
        self.folders.iter().try_for_each(|folder| folder.replace(&is_stale))?;
        place_all(self.loose)
    }
}
