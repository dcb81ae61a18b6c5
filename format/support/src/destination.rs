//! What the name of an output stands for.

use std::fs::{self, File};
use std::io;
use std::os::fd::{BorrowedFd, RawFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Component, Path, PathBuf};

use rustix::fs::OFlags;
use rustix::io::{Errno, FdFlags};

use crate::Error;
use crate::owner::Owner;

/// Linux gives up after as many.
const MAX_LINKS: usize = 40;

pub(super) enum Destination {
    /// A regular file, or a name that is free. No part of the path is a link.
    File(PathBuf),
    /// A named pipe, a character device, or a descriptor of another process.
    Special(PathBuf),
    /// A copy of one of our descriptors, which shares its position and whether it appends.
    Descriptor(File),
}

impl Destination {
    /// Follows links one by one, since the last may dangle or stand for a descriptor.
    pub(super) fn of(path: &Path) -> Result<Self, Error> {
        let failure = |cause| Error::Write { path: path.into(), cause };
        let kind = path.metadata().ok().map(|existing| existing.file_type());
        if kind.is_some_and(|kind| kind.is_dir() || kind.is_block_device()) || path.file_name().is_none() {
            return Err(not_writable(path));
        }
        let mut current = path.to_path_buf();
        for _ in 0..MAX_LINKS {
            let folder = fs::canonicalize(folder_of(&current)).map_err(failure)?;
            let name = current.file_name().ok_or_else(|| not_writable(path))?;
            let located = folder.join(name);
            if let Some(number) = descriptor_number(&located) {
                let is_ours = fs::canonicalize("/proc/self").is_ok_and(|ours| folder.starts_with(ours));
                if is_ours {
                    return duplicate(number, &located).map(Self::Descriptor).map_err(failure);
                }
                return Ok(Self::Special(located));
            }
            match (fs::read_link(&located), kind) {
                (Ok(target), _) => current = folder.join(target),
                (Err(_), Some(kind)) if kind.is_socket() => return Err(not_writable(path)),
                (Err(_), Some(kind)) if !kind.is_file() => return Ok(Self::Special(located)),
                (Err(_), _) => return Ok(Self::File(located)),
            }
        }
        Err(failure(Errno::LOOP.into()))
    }
}

/// The number in a path such as `/proc/7/fd/3`.
fn descriptor_number(path: &Path) -> Option<RawFd> {
    let folder = path.parent()?;
    if !(folder.starts_with("/proc") && folder.ends_with("fd")) {
        return None;
    }
    path.file_name()?.to_str()?.parse().ok()
}

fn not_writable(path: &Path) -> Error {
    Error::BadOutput { path: path.into(), reason: "it is not a regular file, a pipe or a character device" }
}

/// `entry` is the descriptor's link in /proc.
fn duplicate(number: RawFd, entry: &Path) -> io::Result<File> {
    entry.symlink_metadata().map_err(|_| Errno::BADF)?;
    // SAFETY: the descriptor is open, as its link shows, and whoever named it keeps it so.
    let descriptor = unsafe { BorrowedFd::borrow_raw(number) };
    // One that a program did not inherit is a draft or an input of its own, which the user cannot have meant.
    let is_internal =
        Owner::get().is_some() && rustix::io::fcntl_getfd(descriptor)?.contains(FdFlags::CLOEXEC);
    if is_internal || rustix::fs::fcntl_getfl(descriptor)? & OFlags::RWMODE == OFlags::RDONLY {
        return Err(Errno::BADF.into());
    }
    Ok(descriptor.try_clone_to_owned()?.into())
}

/// The folder in which `path` lies.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The folder itself if it exists, and otherwise the nearest one above it that does.
pub(super) fn nearest_folder(folder: &Path) -> &Path {
    folder.ancestors().find(|above| above.exists()).unwrap_or(Path::new("."))
}

/// The absolute path without links. Its last parts need not exist.
pub(super) fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut resolved = PathBuf::new();
    for part in std::path::absolute(path)?.components() {
        if part == Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(part);
        }
        if resolved.is_symlink() {
            resolved = fs::canonicalize(&resolved)?;
        }
    }
    Ok(resolved)
}

/// Whether an output of this name is written through, and not replaced.
pub fn is_stream(path: &Path) -> bool {
    matches!(Destination::of(path), Ok(Destination::Special(_) | Destination::Descriptor(_)))
}

fn identity(path: &Path) -> Option<(u64, u64)> {
    path.metadata().ok().map(|file| (file.dev(), file.ino()))
}

/// Whether what is written to `path` mixes with what is printed.
pub fn is_standard_output(path: &Path) -> bool {
    is_stream(path) && !is_device(path) && identity(path) == identity(Path::new("/dev/stdout"))
}

fn is_device(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.file_type().is_char_device())
}

/// Some remote shells give one socket as both standard input and standard output.
fn is_two_way(path: &Path) -> bool {
    is_device(path) || path.metadata().is_ok_and(|file| file.file_type().is_socket())
}

pub(super) fn is_same(a: &Path, b: &Path) -> bool {
    match (identity(a), identity(b)) {
        (None, None) => matches!(
            (Destination::of(a), Destination::of(b)),
            (Ok(Destination::File(a)), Ok(Destination::File(b))) if a == b
        ),
        (a, b) => a == b,
    }
}

/// Refuses an output that is also an input or another output, under any of its names. A terminal or a socket may be
/// both, and a stream takes several outputs in turn.
pub fn check_distinct(inputs: &[&Path], outputs: &[&Path]) -> Result<(), Error> {
    for (position, &output) in outputs.iter().enumerate() {
        let collides = |other: &&Path| is_same(other, output) && !(is_stream(other) && is_stream(output));
        let reason = if inputs.iter().any(|input| is_same(input, output)) && !is_two_way(output) {
            "it is also an input"
        } else if outputs[..position].iter().any(collides) {
            "it is named as two outputs"
        } else {
            continue;
        };
        return Err(Error::BadOutput { path: output.into(), reason });
    }
    Ok(())
}
