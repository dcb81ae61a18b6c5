//! What can go wrong in `split`.

/// A failure of this stage.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The artifact is well formed, but no permutation group has its table.
    #[error("the table is not that of a centralizer ring: {0}")]
    NoCentralizerRing(&'static str),
    /// An input file is wrong.
    #[error("{file}: {cause}")]
    Input {
        /// The input's name.
        file: String,
        /// The place and the cause.
        cause: String,
    },
    /// A request does not fit the representation.
    #[error("{0}")]
    Usage(String),
    /// A file or the memory failed.
    #[error(transparent)]
    File(#[from] irrproj_format::Error),
    /// A result failed its check, or the system refused a resource. Nothing is printed then.
    #[error("{0}")]
    Failed(String),
    /// The caller cancelled the work through its [`Monitor`](crate::Monitor).
    #[error("cancelled")]
    Cancelled,
}

#[doc(hidden)]
impl From<irrproj_support::Cancelled> for Error {
    fn from(_: irrproj_support::Cancelled) -> Self {
        Self::Cancelled
    }
}

impl Error {
    pub(crate) fn in_file(path: &std::path::Path, cause: impl ToString) -> Self {
        Self::Input { file: path.display().to_string(), cause: cause.to_string() }
    }

    pub(crate) fn internal(cause: impl std::fmt::Display) -> Self {
        Self::Failed(format!("internal error, please report it: {cause}"))
    }
}

#[doc(hidden)]
impl From<irrproj_support::Error> for Error {
    fn from(error: irrproj_support::Error) -> Self {
        Self::File(error.into())
    }
}

#[doc(hidden)]
impl From<irrproj_arrays::Error> for Error {
    fn from(error: irrproj_arrays::Error) -> Self {
        match error {
            irrproj_arrays::Error::Invalid(cause) => Self::Usage(cause),
            irrproj_arrays::Error::InFile(path, cause) => Self::in_file(&path, cause),
            irrproj_arrays::Error::Machine(error) => error.into(),
        }
    }
}

#[cfg(feature = "cli")]
impl irrproj_program::Failure for Error {
    fn is_bad_input(&self) -> bool {
        match self {
            Self::NoCentralizerRing(_) | Self::Input { .. } | Self::Usage(_) => true,
            Self::File(error) => error.is_bad_input(),
            Self::Failed(_) | Self::Cancelled => false,
        }
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;
