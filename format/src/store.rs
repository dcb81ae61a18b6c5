//! The orbital store: every row of the orbital colouring, in space linear in the degree.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use irrproj_support::mapped::MappedFile;

use crate::colouring::Colouring;
use crate::envelope::{HEADER_BYTES, OVERHEAD, STORE, version_of};
use crate::placement::Placement;
use crate::store_layout::{Layout, Sections};
use crate::{Artifact, Error, OrbitType, OrbitalId, Point};

/// A memory-mapped file from which any row of any orbital matrix can be streamed.
///
/// If its artifact has a [cover](Artifact::cover), it holds the rows of that, and the place of each point.
///
/// The file must not be overwritten in place while it is open; see [`Self::check_unchanged`].
pub struct OrbitalStore {
    file: Arc<MappedFile>,
    /// The checksum that the file had when it was opened.
    checksum: [u8; 8],
    layout: Layout,
    /// Those of its artifact, if that has a cover.
    types: Option<Vec<OrbitType>>,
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
        let checked = STORE
            .open(bytes)
            .and_then(|payload| Sections::checked(payload, version_of(bytes), artifact).map(drop));
        file.check_unchanged()?;
        checked.map_err(|defect| Error::Defective { path: path.into(), defect })?;
        let checksum = *bytes.last_chunk().expect("a whole file ends in its checksum");
        Ok(Self {
            file,
            checksum,
            layout: Layout::of(artifact),
            types: artifact.census().map(|census| census.types.clone()),
        })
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

    /// For each point j, the orbital of (`point`, j); `None` if there is no such point, or if the artifact has
    /// a cover. O(N log N).
    pub fn row(&self, point: Point) -> Option<Vec<OrbitalId>> {
        if self.types.is_some() { None } else { self.colouring().orbitals_from(point) }
    }

    /// The generators, each as the images of the points 0, 1, ….
    pub fn generators(&self) -> Vec<&[u32]> {
        self.sections().action_generators().to_vec()
    }

    /// For each generator and point, its phase as a power of exp(2πi/[`Artifact::phase_order`]). `None` for
    /// plain permutations.
    pub fn phases(&self) -> Option<Vec<&[u32]>> {
        self.sections().covered.map(|covered| covered.phases).filter(|phases| !phases.is_empty())
    }

    /// That of the cover, if there is one.
    #[doc(hidden)]
    pub fn colouring(&self) -> Colouring<'_> {
        self.sections().colouring
    }

    /// The generators on the points of [`Self::colouring`].
    #[doc(hidden)]
    pub fn coloured_generators(&self) -> Vec<&[u32]> {
        self.sections().generators
    }

    /// `None` if it does not fit the types of `artifact`, whose table the colouring must fit.
    #[doc(hidden)]
    pub fn placement(&self, artifact: &Artifact) -> Option<Placement<'_>> {
        let Sections { generators, colouring, covered, .. } = self.sections();
        match (covered, artifact.cover()) {
            (None, None) => Some(Placement::of_whole(artifact.orbitals(), &colouring, &generators)),
            (Some(covered), Some(_)) if Some(&*artifact.orbit_types()) == self.types.as_deref() => {
                Some(covered.placement)
            }
            _ => None,
        }
    }

    fn sections(&self) -> Sections<'_> {
        let bytes = self.file.bytes();
        let payload = &bytes[HEADER_BYTES..][..bytes.len() - OVERHEAD as usize];
        Sections::of(payload, self.layout).expect("the layout was checked when the store was opened")
    }
}
