//! A mapped input, which another program may overwrite while it is in use.
//!
//! Its pages then vanish, which raises SIGBUS, or hold other bytes, which gives a panic or a wrong result.
//! Our programs report the first two at once, and ask [`MappedFile::check_unchanged`] before they write.

use std::fs::File;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError, Weak};
use std::time::SystemTime;

use memmap2::Mmap;

use super::process::{note, owns_process};
use crate::Error;

static WATCHED: Mutex<Vec<Weak<MappedFile>>> = Mutex::new(Vec::new());

pub(crate) struct MappedFile {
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
    pub(crate) fn new(file: File, path: &Path) -> Result<Arc<Self>, Error> {
        let stamp = stamp(&file);
        // SAFETY: irrproj never rewrites a file in place. If another program does, every index that is read
        // from the map is still checked against its bounds, and the change is reported.
        let map = unsafe { Mmap::map(&file) }.map_err(|cause| Error::Read { path: path.into(), cause })?;
        let mapped = Arc::new(Self { map, file, path: path.into(), stamp });
        if owns_process() {
            watched().push(Arc::downgrade(&mapped));
            install_handlers();
        }
        Ok(mapped)
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.map
    }

    pub(crate) fn check_unchanged(&self) -> Result<(), Error> {
        if stamp(&self.file) == self.stamp { Ok(()) } else { Err(self.changed()) }
    }

    pub(crate) fn changed(&self) -> Error {
        Error::Changed { path: self.path.clone() }
    }

    fn addresses(&self) -> Range<usize> {
        let range = self.map.as_ptr_range();
        range.start.addr()..range.end.addr()
    }
}

fn watched() -> MutexGuard<'static, Vec<Weak<MappedFile>>> {
    WATCHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the process if one of the watched files is to blame. The lock keeps other threads from repeating it.
fn exit_if(is_to_blame: impl Fn(&MappedFile) -> bool) {
    let watched = watched();
    if let Some(file) = watched.iter().filter_map(Weak::upgrade).find(|file| is_to_blame(file)) {
        note(&format!("error: {}", file.changed()));
        super::atomic::exit_without_drafts(1);
    }
}

fn install_handlers() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            exit_if(|file| file.check_unchanged().is_err());
            usual(panic);
        }));
        // SAFETY: zeros are a valid `sigaction` with an empty mask, and the handler has the type that
        // SA_SIGINFO asks for.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = on_bus_error as *const () as usize;
            action.sa_flags = libc::SA_SIGINFO;
            libc::sigaction(libc::SIGBUS, &action, std::ptr::null_mut());
        }
    });
}

/// A fault interrupts only the read that caused it. A read of a map holds no lock, so this may allocate.
extern "C" fn on_bus_error(_: libc::c_int, info: *mut libc::siginfo_t, _: *mut libc::c_void) {
    // SAFETY: the kernel passes a valid `siginfo_t`.
    let (code, address) = unsafe { ((*info).si_code, (*info).si_addr().addr()) };
    if code == libc::BUS_ADRERR {
        exit_if(|file| file.addresses().contains(&address));
    }
    // SAFETY: both calls are safe in a handler. Any other SIGBUS ends the process as it would without us.
    unsafe {
        libc::signal(libc::SIGBUS, libc::SIG_DFL);
        libc::raise(libc::SIGBUS);
    }
}
