//! A copy of a folder, made of hard links, that holds its name while the folder changes.
//!
//! The two swap names in one step, and later swap back. So the folder itself stays, with its owner and its mode, and
//! any shell that is in it.

use std::collections::{BTreeSet, HashSet};
use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use crate::atomic::DRAFT_PREFIX;
use crate::destination::folder_of;

/// A folder with more of the user's files, such as a home folder, is not worth copying.
const MOST_KEPT: usize = 10_000;

pub(super) struct StandIn {
    name: PathBuf,
    /// Where the copy is built, and where the original waits.
    hidden: PathBuf,
    /// The inodes of the files in the copy.
    linked: HashSet<u64>,
}

impl StandIn {
    /// Shows `folder` without the files that are `leaving`, and with those in `new`. `None` if that cannot be done.
    pub(super) fn put(folder: &Path, leaving: &BTreeSet<PathBuf>, new: &Path) -> Option<Self> {
        let hidden = tempfile::Builder::new().prefix(DRAFT_PREFIX).tempdir_in(folder_of(folder)).ok()?;
        let mut copy = Self { name: folder.into(), hidden: hidden.path().into(), linked: HashSet::new() };
        imitate_mode(&copy.hidden, folder).ok()?;
        let top = Path::new("");
        copy.link_tree(folder, top, leaving, &mut { MOST_KEPT }).ok()?;
        copy.link_tree(new, top, &BTreeSet::new(), &mut { usize::MAX }).ok()?;
        swap(&copy.name, &copy.hidden).ok()?;
        // It is now the user's folder, which nothing may remove.
        let _ = hidden.keep();
        Some(copy)
    }

    /// Where the folder itself is meanwhile.
    pub(super) fn original(&self) -> &Path {
        &self.hidden
    }

    /// Gives the folder its name back.
    pub(super) fn withdraw(self) -> io::Result<()> {
        swap(&self.name, &self.hidden)?;
        self.dissolve(&self.hidden, &self.name)
    }

    /// Copies `part` of `source`, if that has no more entries than the `allowance`.
    fn link_tree(
        &mut self,
        source: &Path,
        part: &Path,
        left_out: &BTreeSet<PathBuf>,
        allowance: &mut usize,
    ) -> io::Result<()> {
        for entry in fs::read_dir(source.join(part))? {
            let entry = entry?;
            let name = part.join(entry.file_name());
            if left_out.contains(&name) {
                continue;
            }
            *allowance = allowance.checked_sub(1).ok_or(io::ErrorKind::TooManyLinks)?;
            let file = entry.metadata()?;
            if file.is_dir() {
                fs::create_dir_all(self.hidden.join(&name))?;
                imitate_mode(&self.hidden.join(&name), &self.name.join(&name))?;
                self.link_tree(source, &name, left_out, allowance)?;
            } else {
                fs::hard_link(entry.path(), self.hidden.join(name))?;
                self.linked.insert(file.ino());
            }
        }
        Ok(())
    }

    /// Removes a part of the copy. What another program has put there meanwhile goes to the original.
    fn dissolve(&self, copy: &Path, original: &Path) -> io::Result<()> {
        for entry in fs::read_dir(copy)? {
            let entry = entry?;
            let file = entry.metadata()?;
            let in_original = original.join(entry.file_name());
            if file.is_dir() {
                self.dissolve(&entry.path(), &in_original)?;
            } else if self.linked.contains(&file.ino()) {
                fs::remove_file(entry.path())?;
            } else {
                fs::create_dir_all(original)?;
                fs::rename(entry.path(), in_original)?;
            }
        }
        fs::remove_dir(copy)
    }
}

/// A private folder stays private. Its owner must be able to fill and empty the copy.
fn imitate_mode(copy: &Path, original: &Path) -> io::Result<()> {
    let Ok(original) = original.metadata() else { return Ok(()) };
    fs::set_permissions(copy, Permissions::from_mode(original.mode() | 0o700))
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn swap(a: &Path, b: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, a, CWD, b, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn swap(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_is_made_in_the_copy_reaches_the_folder() {
        let top = tempfile::tempdir().unwrap();
        let [folder, new] = ["folder", "new"].map(|name| top.path().join(name));
        [&folder, &new].map(fs::create_dir).into_iter().for_each(Result::unwrap);
        let stand_in = StandIn::put(&folder, &BTreeSet::new(), &new).unwrap();
        fs::write(folder.join("log"), "kept").unwrap();
        assert!(!stand_in.original().join("log").exists());
        stand_in.withdraw().unwrap();
        assert_eq!(fs::read(folder.join("log")).unwrap(), b"kept");
        assert_eq!(fs::read_dir(top.path()).unwrap().count(), 2);
    }
}
