//! Output files that appear whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, Read, Seek, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, Once, PoisonError};

use tempfile::TempPath;

use crate::Error;

/// Drafts that have a name, which an interrupt must remove.
static NAMED_DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// A file that replaces its destination when it is committed, and vanishes otherwise.
///
/// On Linux the draft has no name, so even SIGKILL leaves nothing behind.
pub struct AtomicFile {
    file: File,
    /// The path as the user gave it, for messages.
    path: PathBuf,
    destination: PathBuf,
    draft: Option<TempPath>,
}

impl AtomicFile {
    /// Starts a draft in the folder of `path`.
    pub fn create(path: &Path) -> Result<Self, Error> {
        let failure = |cause| Error::Write { path: path.into(), cause };
        if path.metadata().is_ok_and(|existing| !existing.is_file()) {
            return Err(Error::BadOutput { path: path.into(), reason: "it is not a regular file" });
        }
        let destination = resolve(path).map_err(failure)?;
        let (file, draft) = match unnamed::create(folder_of(&destination)) {
            Some(file) => (file, None),
            None => named_draft(folder_of(&destination)).map_err(failure)?,
        };
        Ok(Self { file, path: path.into(), destination, draft })
    }

    /// The draft.
    pub fn file(&self) -> &File {
        &self.file
    }

    /// Names this file in an error.
    pub fn failure(&self, cause: io::Error) -> Error {
        Error::Write { path: self.path.clone(), cause }
    }

    /// Makes the draft `size` bytes long, with every block allocated.
    pub fn reserve(&self, size: u64) -> Result<(), Error> {
        reserve(&self.file, &self.path, size)
    }

    /// Writes to the draft through a buffer.
    pub fn write_with(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        let mut output = BufWriter::with_capacity(1 << 16, &self.file);
        write(&mut output).and_then(|()| output.flush()).map_err(|cause| self.failure(cause))
    }

    /// Puts the draft in place.
    pub fn commit(mut self) -> Result<(), Error> {
        let placed = match self.draft.take() {
            Some(draft) => draft.persist(&self.destination).map_err(|failure| failure.error),
            None => self.link(),
        };
        placed.map_err(|cause| self.failure(cause))
    }

    fn link(&self) -> io::Result<()> {
        match unnamed::link(&self.file, &self.destination) {
            // A link cannot replace a file, but a rename can.
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => drafts()
                .make_in(folder_of(&self.destination), |name| unnamed::link(&self.file, name))?
                .persist(&self.destination)
                .map_err(|failure| failure.error),
            result => result,
        }
    }
}

/// Allocates every block of a file now, since a full disk under a mapping would raise SIGBUS later.
pub fn reserve(mut file: &File, path: &Path, size: u64) -> Result<(), Error> {
    if let Ok(disk) = rustix::fs::fstatvfs(file) {
        let free = disk.f_bavail.saturating_mul(disk.f_frsize);
        if disk.f_blocks > 0 && size > free {
            return Err(Error::DiskFull { path: path.into(), needed: size, free });
        }
    }
    let allocated = match rustix::fs::fallocate(file, rustix::fs::FallocateFlags::empty(), 0, size.max(1)) {
        Err(rustix::io::Errno::OPNOTSUPP) => {
            io::copy(&mut io::repeat(0).take(size), &mut file).and_then(|_| file.rewind())
        }
        result => result.map_err(io::Error::from),
    };
    allocated.map_err(|cause| Error::Write { path: path.into(), cause })
}

/// Refuses an output that is also an input or another output, under any of its names.
pub fn check_distinct(inputs: &[&Path], outputs: &[&Path]) -> Result<(), Error> {
    let identity = |path: &Path| path.metadata().ok().map(|file| (file.dev(), file.ino()));
    let same = |a: &Path, b: &Path| match (identity(a), identity(b)) {
        (None, None) => matches!((resolve(a), resolve(b)), (Ok(a), Ok(b)) if a == b),
        (a, b) => a == b,
    };
    for (position, &output) in outputs.iter().enumerate() {
        for (others, reason) in
            [(inputs, "it is also an input"), (&outputs[..position], "it is named as two outputs")]
        {
            if others.iter().any(|other| same(other, output)) {
                return Err(Error::BadOutput { path: output.into(), reason });
            }
        }
    }
    Ok(())
}

/// Follows links, so that writing through one keeps it.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path)
        .or_else(|cause| Ok(fs::canonicalize(folder_of(path))?.join(path.file_name().ok_or(cause)?)))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn drafts() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".irrproj-").permissions(Permissions::from_mode(0o666));
    builder
}

fn named_draft(folder: &Path) -> io::Result<(File, Option<TempPath>)> {
    static HANDLER: Once = Once::new();
    let lock = || NAMED_DRAFTS.lock().unwrap_or_else(PoisonError::into_inner);
    let mut names = lock();
    let (file, path) = drafts().tempfile_in(folder)?.into_parts();
    names.push(path.to_path_buf());
    if super::process::owns_process() {
        HANDLER.call_once(|| {
            let _ = ctrlc::set_handler(move || {
                let names = lock();
                names.iter().for_each(|name| drop(fs::remove_file(name)));
                std::process::exit(130);
            });
        });
    }
    Ok((file, Some(path)))
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    fn alias(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        Path::new(&alias(&file)).exists().then_some(file)
    }

    pub(super) fn link(file: &File, name: &Path) -> std::io::Result<()> {
        Ok(rustix::fs::linkat(CWD, alias(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    pub(super) fn create(_: &std::path::Path) -> Option<std::fs::File> {
        None
    }

    pub(super) fn link(_: &std::fs::File, _: &std::path::Path) -> std::io::Result<()> {
        Err(std::io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_draft_of_either_kind_shows_only_when_committed() {
        for named in [false, true] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("answer");
            fs::write(&path, "old").unwrap();
            let draft = || {
                let mut file = AtomicFile::create(&path).unwrap();
                if named {
                    (file.file, file.draft) = named_draft(folder.path()).unwrap();
                }
                file.write_with(|output| output.write_all(b"new")).unwrap();
                file
            };
            drop(draft());
            assert_eq!(fs::read(&path).unwrap(), b"old");
            draft().commit().unwrap();
            assert_eq!(fs::read(&path).unwrap(), b"new");
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        }
    }

    #[test]
    fn a_size_beyond_the_disk_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let file = AtomicFile::create(&folder.path().join("huge")).unwrap();
        assert!(matches!(file.reserve(1 << 60), Err(Error::DiskFull { .. })));
    }
}
