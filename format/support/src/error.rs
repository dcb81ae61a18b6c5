//! What the machine can refuse.

use std::io;
use std::path::PathBuf;

/// Each variant becomes the one of the same name in `irrproj_format::Error`, which has the messages.
#[derive(Debug)]
#[allow(missing_docs, reason = "the public error describes them")]
pub enum Error {
    Read { path: PathBuf, cause: io::Error },
    Changed { path: PathBuf },
    BadOutput { path: PathBuf, reason: &'static str },
    Write { path: PathBuf, cause: io::Error },
    DiskFull { path: PathBuf, needed: u64, free: u64 },
    Memory { job: String, needed: u64, free: u64, limit: &'static str },
}
