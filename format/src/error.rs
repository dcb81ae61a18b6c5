//! What can go wrong with a file.

use std::io;
use std::path::PathBuf;

use irrproj_support::resources::Bytes;
use irrproj_support::text::setting;

/// Why some bytes are not a usable artifact or orbital store.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the fields")]
pub enum Defect {
    /// The magic number is missing.
    #[error("not an irrproj {expected}: it does not start with the magic number; `prepare` writes one")]
    Foreign { expected: &'static str },
    /// An artifact stands where a store is needed, or the reverse.
    #[error("this is an {found}, but an {expected} is needed")]
    WrongKind { expected: &'static str, found: &'static str },
    /// The file ends early.
    #[error("truncated: it ends at byte {found} of at least {expected}; copy it again")]
    Truncated { expected: u64, found: u64 },
    /// The file goes on after its end.
    #[error("damaged: {found} bytes long where its header says {expected}; copy it again")]
    Overlong { expected: u64, found: u64 },
    /// Some bits have changed.
    #[error("damaged: the checksum does not match the contents; copy it again")]
    Checksum,
    /// A later release wrote the file.
    #[error("has format version {found}, which is newer than version {supported}; upgrade irrproj")]
    NewerVersion { found: u32, supported: u32 },
    /// The checksum holds, but the contents contradict each other.
    #[error("invalid contents: {0}")]
    Invalid(String),
    /// The store was written with another artifact.
    #[error("mismatch: this orbital store belongs to another artifact; copy both from one run of `prepare`")]
    Mismatch,
    /// The artifact was written without a store, so any store is from another run.
    #[error(
        "mismatch: the artifact was prepared with {}, so this orbital store is from another run; prepare it again without that",
        setting("--no-store", "store=False")
    )]
    NoStore,
}

/// A failure to read or write a file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the fields")]
pub enum Error {
    /// An input cannot be read.
    #[error("{}: cannot read: {cause}", path.display())]
    Read { path: PathBuf, cause: io::Error },
    /// An input is not what it should be.
    #[error("{}: {defect}", path.display())]
    Defective { path: PathBuf, defect: Defect },
    /// A mapped input was overwritten in place, or its disk failed.
    #[error("{}: it was changed or became unreadable while in use; run again, and replace such a file only by renaming", path.display())]
    Changed { path: PathBuf },
    /// Writing to this path would destroy something.
    #[error("{}: refusing to write here: {reason}", path.display())]
    BadOutput { path: PathBuf, reason: &'static str },
    /// An output cannot be written.
    #[error("{}: cannot write: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
    /// An output would not fit.
    #[error("{}: needs {}, but the disk has {} free", path.display(), Bytes(*needed), Bytes(*free))]
    DiskFull { path: PathBuf, needed: u64, free: u64 },
    /// The job would not fit in memory.
    #[error("{job} needs about {} of memory, but {limit} leaves {}", Bytes(*needed), Bytes(*free))]
    Memory { job: String, needed: u64, free: u64, limit: &'static str },
}

#[doc(hidden)]
impl From<irrproj_support::Error> for Error {
    fn from(error: irrproj_support::Error) -> Self {
        use irrproj_support::Error as Machine;
        match error {
            Machine::Read { path, cause } => Self::Read { path, cause },
            Machine::Changed { path } => Self::Changed { path },
            Machine::BadOutput { path, reason } => Self::BadOutput { path, reason },
            Machine::Write { path, cause } => Self::Write { path, cause },
            Machine::DiskFull { path, needed, free } => Self::DiskFull { path, needed, free },
            Machine::Memory { job, needed, free, limit } => Self::Memory { job, needed, free, limit },
        }
    }
}

impl Error {
    /// Whether the fault lies with the input or the usage (exit status 2) and not with the machine.
    pub fn is_bad_input(&self) -> bool {
        matches!(self, Self::Read { .. } | Self::Defective { .. } | Self::BadOutput { .. })
    }
}
