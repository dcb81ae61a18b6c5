//! What can go wrong with an array.

use std::io;
use std::path::PathBuf;

/// The crates above turn each variant into one of theirs, which have the messages.
#[derive(Debug)]
pub enum Error {
    /// The place and the cause of a fault in an array that is in no file.
    Invalid(String),
    /// The same for a file.
    InFile(PathBuf, String),
    /// A file or the memory failed.
    Machine(irrproj_support::Error),
}

impl From<irrproj_support::Error> for Error {
    fn from(error: irrproj_support::Error) -> Self {
        Self::Machine(error)
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

pub(crate) fn fault(cause: impl Into<String>) -> Error {
    Error::Invalid(cause.into())
}

/// The failure of a read. One that is not the system's comes from unpacking.
pub(crate) fn damaged(cause: io::Error) -> Error {
    match cause.raw_os_error() {
        Some(_) => fault(format!("cannot read: {cause}")),
        None => fault(format!("it is damaged or cut short ({cause})")),
    }
}
