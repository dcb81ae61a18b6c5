//! A mapped input, which another program may overwrite while it is in use.
//!
//! Its pages then vanish, which raises SIGBUS, or hold other bytes, which gives a panic or a wrong result.
//! Our programs report the first two at once, and ask [`MappedFile::check_unchanged`] before they write.

use std::fs::File;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::SystemTime;

use memmap2::Mmap;

use crate::Error;
use crate::owner::Owner;

static WATCHED: Mutex<Vec<Weak<MappedFile>>> = Mutex::new(Vec::new());

/// A file that is mapped whole, for reading.
pub struct MappedFile {
    map: Mmap,
    file: File,
    path: PathBuf,
    stamp: Option<(u64, SystemTime)>,
}

/// The size and the time of the last write. Replacing the file by a rename changes neither.
fn stamp(file: &File) -> Option<(u64, SystemTime)> {
    let metadata = file.metadata().ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}

impl MappedFile {
    /// Maps `file`, which was opened at `path`.
    pub fn new(file: File, path: &Path) -> Result<Arc<Self>, Error> {
        let stamp = stamp(&file);
        // SAFETY: irrproj never rewrites a file in place. If another program does, every index that is read
        // from the map is still checked against its bounds, and the change is reported.
        let map = unsafe { Mmap::map(&file) }.map_err(|cause| Error::Read { path: path.into(), cause })?;
        let mapped = Arc::new(Self { map, file, path: path.into(), stamp });
        if let Some(owner) = Owner::get() {
            watched().push(Arc::downgrade(&mapped));
            (owner.on_mapped_input)();
        }
        Ok(mapped)
    }

    /// The contents.
    pub fn bytes(&self) -> &[u8] {
        &self.map
    }

    /// Fails if the size or the time of the last write has changed.
    pub fn check_unchanged(&self) -> Result<(), Error> {
        if stamp(&self.file) == self.stamp { Ok(()) } else { Err(self.changed()) }
    }

    /// The error which says that this file was overwritten.
    pub fn changed(&self) -> Error {
        Error::Changed { path: self.path.clone() }
    }

    /// Where it lies in memory.
    pub fn addresses(&self) -> Range<usize> {
        let range = self.map.as_ptr_range();
        range.start.addr()..range.end.addr()
    }
}

fn watched() -> MutexGuard<'static, Vec<Weak<MappedFile>>> {
    WATCHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Gives `act` the first file that is to blame, of those mapped since the process has an owner. Other threads
/// wait meanwhile, so an `act` that ends the process runs once.
pub fn blame(is_to_blame: impl Fn(&MappedFile) -> bool, act: impl FnOnce(&MappedFile)) {
    let watched = watched();
    if let Some(file) = watched.iter().filter_map(Weak::upgrade).find(|file| is_to_blame(file)) {
        act(&file);
    }
}
