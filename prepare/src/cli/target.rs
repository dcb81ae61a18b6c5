//! Where the artifact and its store go, and what the action is called.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use irrproj_format::OrbitalStore;
use irrproj_format::internal::is_artifact_file;
use irrproj_read::STANDARD_INPUT;
use irrproj_support::destination::{folder_of, is_stream};

use super::arguments::Arguments;
use crate::error::{Error, Result};

/// The name of an action that comes from a pipe and has no other.
const NAMELESS: &str = "G";

pub(super) struct Target {
    pub(super) artifact: PathBuf,
    pub(super) store: Option<PathBuf>,
    /// Whether it was named `-`.
    pub(super) is_piped: bool,
    pub(super) name: String,
}

impl Target {
    pub(super) fn of(arguments: &Arguments) -> Result<Self> {
        let is_piped = arguments.output.as_deref().is_some_and(|path| path == "-");
        let named_output = arguments.output.as_deref().filter(|_| !is_piped);
        let name = arguments.name.clone().unwrap_or_else(|| name_of(&arguments.inputs[0], named_output));
        let artifact = match named_output {
            Some(path) => path.into(),
            None if is_piped => standard_output()?,
            None => default_path(&name)?,
        };
        let store = match &arguments.store {
            Some(path) => Some(path.clone()),
            None if arguments.no_store || is_piped => None,
            None if is_stream(&artifact) => {
                let reason = "no orbital store can lie beside a pipe or a device; add --no-store or --store";
                return Err(refusal(&artifact, reason));
            }
            None => Some(OrbitalStore::path_beside(&artifact)),
        };
        Ok(Self { artifact, store, is_piped, name })
    }

    /// Where scratch files go by default.
    pub(super) fn folder(&self) -> &Path {
        if self.is_piped { Path::new(".") } else { folder_of(&self.artifact) }
    }
}

pub(super) fn refusal(path: &Path, reason: &'static str) -> Error {
    irrproj_format::Error::BadOutput { path: path.into(), reason }.into()
}

fn standard_output() -> Result<PathBuf> {
    if io::stdout().is_terminal() {
        let reason =
            "it is a terminal, and an artifact is binary; pipe it into `irrproj-split -`, or name a file";
        return Err(refusal(Path::new("standard output"), reason));
    }
    Ok("/dev/stdout".into())
}

/// The user has not named this file, so it replaces nothing but an earlier artifact.
fn default_path(name: &str) -> Result<PathBuf> {
    let stem = if name.is_empty() { NAMELESS.into() } else { name.replace('/', "_") };
    let path = PathBuf::from(stem + ".sys");
    if path.symlink_metadata().is_ok() && !is_artifact_file(&path) {
        return Err(refusal(&path, "it exists and is no artifact; name the output with -o"));
    }
    Ok(path)
}

/// The input's name without its extensions; for standard input, the artifact's.
fn name_of(input: &Path, output: Option<&Path>) -> String {
    let path = if input == STANDARD_INPUT { output.unwrap_or(Path::new(NAMELESS)) } else { input };
    let unpacked = if path.extension().is_some_and(|extension| extension == "gz") {
        path.with_extension("")
    } else {
        path.into()
    };
    unpacked.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
