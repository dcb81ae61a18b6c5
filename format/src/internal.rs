//! What only the two stages need. It is no part of the public API, and may change in any release.

use std::io::Read;
use std::path::Path;

use irrproj_support::atomic::AtomicFile;

use crate::binding::Binding;
pub use crate::colouring::Colouring;
use crate::envelope::ARTIFACT;
pub use crate::orbit_type::{Census, Fusion, bijections, type_of_orbit};
pub use crate::orbital::{LengthCount, count_lengths};
pub use crate::phases::{Lift, ListedOrbit, Listing, MAX_PHASE_ORDER, Phased};
pub use crate::placement::Placement;
pub use crate::store_layout::{StoreOutput, write_store, write_store_by_orbit};
use crate::{Artifact, Defect, Error, OrbitType, OrbitalStore};

/// Makes the store that holds these generators, followed by any phases, the only one that `artifact` takes.
pub fn bind(artifact: &mut Artifact, generators: &[&[u32]]) {
    artifact.binding = Binding::to(generators);
}

/// Writes an artifact without committing it, and returns the fingerprint that its store must carry.
/// Unless `with_store`, the file takes no store at all.
pub fn write_artifact(artifact: &Artifact, with_store: bool, file: &AtomicFile) -> Result<u64, Error> {
    let binding = if with_store { artifact.binding } else { Binding::NoStore };
    let write = || {
        let encoded = artifact.encode()?;
        encoded.seal(binding, file.file())?;
        encoded.fingerprint()
    };
    Ok(write().map_err(|cause| file.failure(cause))?)
}

/// The store of `artifact`, in memory. `write` gets the output and the fingerprint, and is trusted.
pub fn store_in_memory(
    artifact: &Artifact,
    write: impl FnOnce(StoreOutput<'_>, u64) -> Result<(), Error>,
) -> Result<OrbitalStore, Error> {
    let mut bytes = Vec::new();
    write(StoreOutput::Memory(&mut bytes), artifact.fingerprint())?;
    Ok(OrbitalStore::unchecked(bytes, artifact))
}

/// Reads and validates a stream, which must end where the artifact does. `name` stands for it in errors.
pub fn read_artifact(stream: &mut dyn Read, name: &Path) -> Result<Artifact, Error> {
    Artifact::read(stream, name)
}

/// Whether this is a regular file that starts as an artifact does.
pub fn is_artifact_file(path: &Path) -> bool {
    ARTIFACT.marks(path)
}

/// The artifact of the action that `census` describes, from that of its cover.
pub fn covering(cover: Artifact, census: Census) -> Result<Artifact, Defect> {
    cover.covering(census)
}

/// The orbitals of a monomial representation, if its artifact lists them.
pub fn listing(artifact: &Artifact) -> Option<&Listing> {
    artifact.census()?.listing.as_ref()
}

/// The ring of one of the artifact's orbit types. Its points are not those of the action.
pub fn ring_of_type(artifact: &Artifact, orbit_type: &OrbitType) -> Result<Artifact, Defect> {
    artifact.of_type(orbit_type)
}
