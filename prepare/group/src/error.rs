//! What can go wrong in `prepare`.

/// A failure of this stage.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The generators cannot be understood.
    #[error("{file}: {cause}")]
    Input {
        /// The input's name.
        file: String,
        /// The place and the cause.
        cause: String,
    },
    /// A request does not fit the generators.
    #[error("{0}")]
    Usage(String),
    /// The job is past a stated limit.
    #[error("{0}")]
    Limit(String),
    /// A file or the memory failed.
    #[error(transparent)]
    File(#[from] irrproj_format::Error),
    /// The system refused a resource, or a randomised step used up its attempts.
    #[error("{0}")]
    Failed(String),
    /// The caller cancelled the work through its [`Monitor`](irrproj_support::Monitor).
    #[error("cancelled")]
    Cancelled,
}

#[doc(hidden)]
impl From<irrproj_support::Cancelled> for Error {
    fn from(_: irrproj_support::Cancelled) -> Self {
        Self::Cancelled
    }
}

#[doc(hidden)]
impl From<irrproj_support::Error> for Error {
    fn from(error: irrproj_support::Error) -> Self {
        Self::File(error.into())
    }
}

impl Error {
    /// The failure of an artifact that we have built to pass its own checks.
    #[doc(hidden)]
    pub fn defective(defect: irrproj_format::Defect) -> Self {
        Self::Failed(format!("internal error: the artifact has {defect}"))
    }
}

/// A value, or a failure of this stage.
pub type Result<T> = std::result::Result<T, Error>;
