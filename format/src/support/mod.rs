pub mod atomic;
mod cgroup;
pub mod colouring;
pub mod gather;
pub mod npy;
pub mod process;
pub mod progress;
pub mod resources;

pub use crate::store::write_store;
use crate::{Artifact, Error};

/// Writes an artifact without committing it, and returns the checksum that its store must carry.
pub fn write_artifact(artifact: &Artifact, file: &atomic::AtomicFile) -> Result<u64, Error> {
    artifact.seal(file.file()).map_err(|cause| file.failure(cause))
}
