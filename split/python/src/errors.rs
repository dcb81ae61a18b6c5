//! The libraries' errors as Python exceptions.

use irrproj_format::{Defect, Error as FileError};
use irrproj_prepare::Error as PrepareError;
use irrproj_split::Error as SplitError;
use pyo3::exceptions::{PyMemoryError, PyOSError};
use pyo3::prelude::*;

pyo3::import_exception!(irrproj._errors, Error);
pyo3::import_exception!(irrproj._errors, InputError);

/// A message with the class that it will be raised as. Unlike a `PyErr`, any thread may make and drop it.
#[derive(Clone)]
pub enum Failure {
    /// What gives the programs exit status 2.
    Input(String),
    Memory(String),
    /// With the system's error number, if there is one.
    System(Option<i32>, String),
    Other(String),
}

pub type Result<T> = std::result::Result<T, Failure>;

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Input(message) => InputError::new_err(message),
            Failure::Memory(message) => PyMemoryError::new_err(message),
            // The number chooses a subclass, such as FileNotFoundError.
            Failure::System(Some(number), message) => PyOSError::new_err((number, message)),
            Failure::System(None, message) => PyOSError::new_err(message),
            Failure::Other(message) => Error::new_err(message),
        }
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        let message = error.to_string();
        match error {
            FileError::Read { cause, .. } | FileError::Write { cause, .. } => {
                Self::System(cause.raw_os_error(), message)
            }
            FileError::DiskFull { .. } => Self::System(Some(libc::ENOSPC), message),
            FileError::Memory { .. } => Self::Memory(message),
            _ if error.is_bad_input() => Self::Input(message),
            _ => Self::Other(message),
        }
    }
}

impl From<irrproj_support::Error> for Failure {
    fn from(error: irrproj_support::Error) -> Self {
        FileError::from(error).into()
    }
}

/// Nobody sees it, since the caller has left by then.
impl From<irrproj_support::Cancelled> for Failure {
    fn from(_: irrproj_support::Cancelled) -> Self {
        Self::Other("cancelled".into())
    }
}

impl From<PrepareError> for Failure {
    fn from(error: PrepareError) -> Self {
        match error {
            PrepareError::File(error) => error.into(),
            PrepareError::Input { .. } | PrepareError::Usage(_) | PrepareError::Limit(_) => {
                Self::Input(error.to_string())
            }
            _ => Self::Other(error.to_string()),
        }
    }
}

impl From<SplitError> for Failure {
    fn from(error: SplitError) -> Self {
        match error {
            SplitError::File(error) => error.into(),
            SplitError::Input { .. } | SplitError::Usage(_) | SplitError::NoCentralizerRing(_) => {
                Self::Input(error.to_string())
            }
            _ => Self::Other(error.to_string()),
        }
    }
}

impl From<Defect> for Failure {
    fn from(defect: Defect) -> Self {
        Self::Input(defect.to_string())
    }
}

/// The value that has this name. `keyword` is the argument that gave it.
pub fn named<T: Copy>(keyword: &str, name: &str, values: &[(&str, T)]) -> Result<T> {
    values.iter().find(|(known, _)| *known == name).map(|&(_, value)| value).ok_or_else(|| {
        let names: Vec<&str> = values.iter().map(|&(known, _)| known).collect();
        Failure::Input(format!("{keyword} is one of {}, and not {name:?}", names.join(", ")))
    })
}
