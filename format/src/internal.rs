//! What only the two stages need. It is no part of the public API, and may change in any release.

use irrproj_support::atomic::AtomicFile;

use crate::binding::Binding;
pub use crate::colouring::Colouring;
pub use crate::store_layout::write_store;
use crate::{Artifact, Error};

/// Makes the store that holds these generators the only one that `artifact` takes.
pub fn bind(artifact: &mut Artifact, generators: &[&[u32]]) {
    artifact.binding = Binding::to(generators);
}

/// Writes an artifact without committing it, and returns the fingerprint that its store must carry.
/// Unless `with_store`, the file takes no store at all.
pub fn write_artifact(artifact: &Artifact, with_store: bool, file: &AtomicFile) -> Result<u64, Error> {
    let binding = if with_store { artifact.binding } else { Binding::NoStore };
    Ok(artifact.seal(binding, file.file()).map_err(|cause| file.failure(cause))?)
}
