//! The orbital store: every row of the orbital colouring, in space linear in the degree.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use irrproj_support::mapped::MappedFile;

use crate::colouring::Colouring;
use crate::envelope::{HEADER_BYTES, OVERHEAD, STORE, version_of};
use crate::store_layout::Sections;
use crate::{Artifact, Error, OrbitalId, Point};

/// A memory-mapped file from which any row of any orbital matrix can be streamed.
///
/// The file must not be overwritten in place while it is open; see [`Self::check_unchanged`].
pub struct OrbitalStore {
    file: Arc<MappedFile>,
    /// The checksum that the file had when it was opened.
    checksum: [u8; 8],
}

impl OrbitalStore {
    /// Where `prepare` puts the store of an artifact: beside it, with `.orbitals` appended.
    pub fn path_beside(artifact: &Path) -> PathBuf {
        let mut path = artifact.as_os_str().to_owned();
        path.push(".orbitals");
        path.into()
    }

    /// Maps a store, and checks that it is whole and belongs to `artifact`. Linear in the file's size.
    pub fn open(path: &Path, artifact: &Artifact) -> Result<Self, Error> {
        let (file, _) = STORE.open_file(path)?;
        let file = MappedFile::new(file, path)?;
        let bytes = file.bytes();
        let checked =
            STORE.open(bytes).and_then(|payload| Sections::of(payload)?.check(version_of(bytes), artifact));
        file.check_unchanged()?;
        checked.map_err(|defect| Error::Defective { path: path.into(), defect })?;
        let checksum = *bytes.last_chunk().expect("a whole file ends in its checksum");
        Ok(Self { file, checksum })
    }

    /// Whether the store is known to hold the generators of its artifact. Files of format version 1 show
    /// only that the two have the same name and table.
    pub fn is_bound(&self) -> bool {
        version_of(self.file.bytes()) > 1
    }

    /// Fails if the file has been overwritten in place since it was opened, so that what was read from it
    /// cannot be trusted. Linear in the file's size.
    pub fn check_unchanged(&self) -> Result<(), Error> {
        self.file.check_unchanged()?;
        // The time of a write can be too coarse, or be set back.
        let bytes = self.file.bytes();
        if bytes.ends_with(&self.checksum) && STORE.open(bytes).is_ok() {
            Ok(())
        } else {
            Err(self.file.changed().into())
        }
    }

    /// For each point j, the orbital of (`point`, j); `None` if there is no such point. O(N log N).
    pub fn row(&self, point: Point) -> Option<Vec<OrbitalId>> {
        self.colouring().orbitals_from(point)
    }

    /// The generators, each as the images of the points 0, 1, ….
    pub fn generators(&self) -> Vec<&[u32]> {
        self.sections().generators
    }

    #[doc(hidden)]
    pub fn colouring(&self) -> Colouring<'_> {
        self.sections().colouring
    }

    fn sections(&self) -> Sections<'_> {
        let bytes = self.file.bytes();
        let payload = &bytes[HEADER_BYTES..][..bytes.len() - OVERHEAD as usize];
        Sections::of(payload).expect("the layout was checked when the store was opened")
    }
}
