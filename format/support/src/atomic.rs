//! Output files that appear whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, Read, Seek, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use crate::Error;
use crate::destination::{Destination, folder_of, nearest_folder};
use crate::owner::Owner;

/// Drafts that have a name, and folders of them, which an interrupt must remove.
static NAMED_DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// How the name of a draft starts.
pub(super) const DRAFT_PREFIX: &str = ".irrproj-";

/// Syncs that wait for the disk at one time. A journal can serve them with one flush.
const CONCURRENT_SYNCS: usize = 16;

/// A file that reaches its destination when it is committed, and vanishes otherwise.
///
/// It replaces a regular file, and is copied into a pipe, a device or a descriptor. On Linux the draft has
/// no name, so even SIGKILL leaves nothing behind.
pub struct AtomicFile {
    file: File,
    /// The path as the user gave it, for messages.
    pub(super) path: PathBuf,
    pub(super) destination: Destination,
    draft: Option<TempPath>,
}

impl AtomicFile {
    /// Starts a draft in the folder of the file that `path` leads to; for a stream, in the temporary folder.
    pub fn create(path: &Path) -> Result<Self, Error> {
        Self::bound_for(Destination::of(path)?, path)
    }

    pub(super) fn bound_for(destination: Destination, path: &Path) -> Result<Self, Error> {
        let opened = match &destination {
            Destination::File(target) => draft_of(target),
            _ => tempfile::tempfile().map(|file| (file, None)),
        };
        let (file, draft) = opened.map_err(|cause| Error::Write { path: path.into(), cause })?;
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

    /// Puts the draft in place, durably.
    pub fn commit(self) -> Result<(), Error> {
        commit_all(vec![self])
    }

    fn pour(&self) -> io::Result<()> {
        let mut stream = match &self.destination {
            Destination::File(_) => return Ok(()),
            // Opening a named pipe waits for its reader, so it is left until now.
            Destination::Special(path) => File::options().append(true).open(path)?,
            Destination::Descriptor(file) => file.try_clone()?,
        };
        (&self.file).rewind()?;
        match io::copy(&mut &self.file, &mut stream) {
            Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            copied => copied.map(drop),
        }
    }

    pub(super) fn target(&self) -> Option<&Path> {
        match &self.destination {
            Destination::File(target) => Some(target),
            _ => None,
        }
    }

    fn place(&mut self) -> io::Result<()> {
        let Destination::File(target) = &self.destination else { return Ok(()) };
        let named = match self.draft.take() {
            Some(draft) => draft,
            None => match unnamed::link(&self.file, target) {
                // A link cannot replace a file, but a rename can.
                Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => drafts()
                    .make_in(folder_of(target), |name| unnamed::link(&self.file, name))?
                    .into_temp_path(),
                linked => return linked,
            },
        };
        named.persist(target).map_err(|failure| failure.error)
    }
}

/// Commits drafts in their order. No file is replaced until all are on the disk and all streams are served,
/// and the new names are on the disk when this returns.
pub fn commit_all(drafts: Vec<AtomicFile>) -> Result<(), Error> {
    sync_and_pour(&drafts)?;
    place_all(drafts)
}

/// The part of a commit that may take long, and replaces no file.
pub(super) fn sync_and_pour(drafts: &[AtomicFile]) -> Result<(), Error> {
    concurrently(&files_of(drafts).collect::<Vec<_>>(), Unsynced::sync)?;
    drafts.iter().try_for_each(|draft| draft.pour().map_err(|cause| draft.failure(cause)))
}

pub(super) fn place_all(mut drafts: Vec<AtomicFile>) -> Result<(), Error> {
    for draft in &mut drafts {
        draft.place().map_err(|cause| draft.failure(cause))?;
    }
    let mut folders: Vec<&Path> = drafts.iter().filter_map(AtomicFile::target).map(folder_of).collect();
    folders.sort_unstable();
    folders.dedup();
    // Linking changed each file's count of links, which a folder's sync saves only if there is a journal.
    let changed: Vec<_> = folders.into_iter().map(Unsynced::Folder).chain(files_of(&drafts)).collect();
    concurrently(&changed, Unsynced::sync)
}

enum Unsynced<'a> {
    File(&'a AtomicFile),
    Folder(&'a Path),
}

impl Unsynced<'_> {
    fn sync(&self) -> Result<(), Error> {
        match self {
            Self::File(draft) => sync(&draft.file).map_err(|cause| draft.failure(cause)),
            Self::Folder(path) => sync_folder(path),
        }
    }
}

fn files_of(drafts: &[AtomicFile]) -> impl Iterator<Item = Unsynced<'_>> {
    drafts.iter().filter(|draft| draft.target().is_some()).map(Unsynced::File)
}

/// Creates a folder and its missing parents, durably.
pub fn create_folder(path: &Path) -> Result<(), Error> {
    let missing: Vec<&Path> =
        path.ancestors().take_while(|folder| !folder.as_os_str().is_empty() && !folder.exists()).collect();
    fs::create_dir_all(path).map_err(|cause| Error::Write { path: path.into(), cause })?;
    concurrently(&missing, |folder| sync_folder(folder_of(folder)))
}

/// These threads only wait for the disk, so they do not count against `--threads`.
fn concurrently<T: Sync>(items: &[T], work: impl Fn(&T) -> Result<(), Error> + Sync) -> Result<(), Error> {
    let work_on = |share: &[T]| share.iter().try_for_each(&work);
    std::thread::scope(|scope| {
        let mut shares = items.chunks(items.len().div_ceil(CONCURRENT_SYNCS).max(1));
        let first_share = shares.next().unwrap_or_default();
        let mut threads = Vec::new();
        for share in shares {
            match std::thread::Builder::new().spawn_scoped(scope, move || work_on(share)) {
                Ok(thread) => threads.push(thread),
                Err(_) => work_on(share)?,
            }
        }
        work_on(first_share)?;
        threads.into_iter().try_for_each(|thread| thread.join().expect("a sync does not panic"))
    })
}

/// Some file systems cannot sync, which is no reason to lose the output.
fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(cause) if matches!(cause.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported) => {
            Ok(())
        }
        synced => synced,
    }
}

/// A folder that may be written but not read cannot be opened for this.
pub(super) fn sync_folder(path: &Path) -> Result<(), Error> {
    let Ok(folder) = File::open(path) else { return Ok(()) };
    sync(&folder).map_err(|cause| Error::Write { path: path.into(), cause })
}

/// A draft beside `target`, with the mode of the file that it will replace and, if allowed, its owners.
fn draft_of(target: &Path) -> io::Result<(File, Option<TempPath>)> {
    let folder = nearest_folder(folder_of(target));
    let (file, name) = match unnamed::create(folder) {
        Some(file) => (file, None),
        None => named_draft(folder)?,
    };
    if let Ok(old) = target.metadata() {
        let _ =
            fchown(&file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(&file, None, Some(old.gid())));
        // A file system that has no modes refuses even the one that it shows.
        if file.metadata()?.mode() & 0o777 != old.mode() & 0o777 {
            file.set_permissions(Permissions::from_mode(old.mode() & 0o777))?;
        }
    }
    Ok((file, name))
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

fn drafts() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(DRAFT_PREFIX).permissions(Permissions::from_mode(0o666));
    builder
}

fn named_drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    NAMED_DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes an interrupt wait until the result is dropped. It then removes what the result lists.
pub(super) fn hold_interrupts() -> MutexGuard<'static, Vec<PathBuf>> {
    let names = named_drafts();
    if let Some(owner) = Owner::get() {
        (owner.on_named_draft)();
    }
    names
}

fn named_draft(folder: &Path) -> io::Result<(File, Option<TempPath>)> {
    let mut names = hold_interrupts();
    let (file, path) = drafts().tempfile_in(folder)?.into_parts();
    names.push(path.to_path_buf());
    Ok((file, Some(path)))
}

/// Ends the process from a handler, where no destructor will remove the drafts.
pub fn exit_without_drafts(status: i32) -> ! {
    let names = named_drafts();
    for name in names.iter() {
        let _ = fs::remove_file(name).or_else(|_| fs::remove_dir_all(name));
    }
    std::process::exit(status)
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
