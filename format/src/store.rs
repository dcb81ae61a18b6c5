//! The orbital store: every row of the orbital colouring, in space linear in the degree.

use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use irrproj_support::atomic::{AtomicFile, commit_all};
use irrproj_support::mapped::MappedFile;
use irrproj_support::resources::require_memory;

use crate::colouring::Colouring;
use crate::envelope::{HEADER_BYTES, OVERHEAD, STORE, version_of};
use crate::placement::Placement;
use crate::store_layout::{Layout, Sections};
use crate::{Artifact, Defect, Error, OrbitalId, Point};

/// A file, mapped or held in memory, from which any row of any orbital matrix can be streamed.
///
/// If its artifact has a [cover](Artifact::cover), it holds the rows of that, and the place of each point.
///
/// A mapped file must not be overwritten in place while it is open; see [`Self::check_unchanged`].
pub struct OrbitalStore {
    contents: Contents,
    layout: Layout,
    has_cover: bool,
}

enum Contents {
    Mapped {
        file: Arc<MappedFile>,
        /// The one that the file had when it was opened.
        checksum: [u8; 8],
    },
    /// The bytes lie in this range of the vector, where they can be read as words.
    Held(Vec<u8>, Range<usize>),
}

impl Contents {
    /// The usual allocators align a vector well enough, and then nothing moves.
    fn held(mut bytes: Vec<u8>) -> Self {
        const WORD: usize = align_of::<u32>();
        let length = bytes.len();
        let padding = |bytes: &[u8]| bytes.as_ptr().addr().wrapping_neg() % WORD;
        if padding(&bytes) == 0 {
            return Self::Held(bytes, 0..length);
        }
        bytes.resize(length + WORD, 0);
        let start = padding(&bytes);
        bytes.copy_within(..length, start);
        Self::Held(bytes, start..start + length)
    }
}

fn check(bytes: &[u8], artifact: &Artifact) -> Result<(), Defect> {
    Sections::checked(STORE.open(bytes)?, version_of(bytes), artifact).map(drop)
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
        let checked = check(file.bytes(), artifact);
        file.check_unchanged()?;
        checked.map_err(|defect| Error::Defective { path: path.into(), defect })?;
        let checksum = *file.bytes().last_chunk().expect("a whole file ends in its checksum");
        Ok(Self::new(Contents::Mapped { file, checksum }, artifact))
    }

    /// The same as [`Self::open`], but the file is read into memory, and may then change or vanish.
    pub fn load(path: &Path, artifact: &Artifact) -> Result<Self, Error> {
        let (mut file, size) = STORE.open_file(path)?;
        require_memory(size, || format!("loading {}", path.display()))?;
        let mut bytes = Vec::with_capacity(size as usize);
        file.read_to_end(&mut bytes).map_err(|cause| Error::Read { path: path.into(), cause })?;
        Self::from_bytes(bytes, artifact).map_err(|defect| Error::Defective { path: path.into(), defect })
    }

    /// Takes the bytes of a file, and checks them as [`Self::open`] does.
    pub fn from_bytes(bytes: Vec<u8>, artifact: &Artifact) -> Result<Self, Defect> {
        let store = Self::unchecked(bytes, artifact);
        check(store.as_bytes(), artifact)?;
        Ok(store)
    }

    pub(crate) fn unchecked(bytes: Vec<u8>, artifact: &Artifact) -> Self {
        Self::new(Contents::held(bytes), artifact)
    }

    fn new(contents: Contents, artifact: &Artifact) -> Self {
        Self { contents, layout: Layout::of(artifact), has_cover: artifact.cover().is_some() }
    }

    /// The bytes of its file.
    pub fn as_bytes(&self) -> &[u8] {
        match &self.contents {
            Contents::Mapped { file, .. } => file.bytes(),
            Contents::Held(bytes, range) => &bytes[range.clone()],
        }
    }

    /// Writes its artifact to `path` and itself beside that. Neither file is replaced until both are whole.
    pub fn save_with(&self, artifact: &Artifact, path: &Path) -> Result<(), Error> {
        let of_artifact = AtomicFile::create(path)?;
        let of_store = AtomicFile::create(&Self::path_beside(path))?;
        of_artifact.write_with(|output| artifact.seal(artifact.binding, output))?;
        of_store.write_with(|output| output.write_all(self.as_bytes()))?;
        self.check_unchanged()?;
        Ok(commit_all(vec![of_store, of_artifact])?)
    }

    /// Whether the store is known to hold the generators of its artifact. Files of format version 1 show
    /// only that the two have the same name and table.
    pub fn is_bound(&self) -> bool {
        version_of(self.as_bytes()) > 1
    }

    /// Fails if the file has been overwritten in place since it was opened, so that what was read from it
    /// cannot be trusted. Linear in the file's size.
    pub fn check_unchanged(&self) -> Result<(), Error> {
        let Contents::Mapped { file, checksum } = &self.contents else { return Ok(()) };
        file.check_unchanged()?;
        // The time of a write can be too coarse, or be set back.
        let bytes = file.bytes();
        if bytes.ends_with(checksum) && STORE.open(bytes).is_ok() {
            Ok(())
        } else {
            Err(file.changed().into())
        }
    }

    /// For each point j, the orbital of (`point`, j); `None` if there is no such point, or if the artifact has
    /// a cover. O(N log N).
    pub fn row(&self, point: Point) -> Option<Vec<OrbitalId>> {
        if self.has_cover { None } else { self.colouring().orbitals_from(point) }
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

    /// Whether it was made or opened for an artifact with the same contents as this one.
    #[doc(hidden)]
    pub fn belongs_to(&self, artifact: &Artifact) -> bool {
        self.sections().fingerprint == artifact.fingerprint()
    }

    /// It tells this store from those of all other actions and generators.
    #[doc(hidden)]
    pub fn checksum(&self) -> [u8; 8] {
        *self.as_bytes().last_chunk().expect("a whole file ends in its checksum")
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

    /// The store must belong to `artifact`.
    #[doc(hidden)]
    pub fn placement(&self, artifact: &Artifact) -> Placement<'_> {
        let Sections { generators, colouring, covered, .. } = self.sections();
        match covered {
            Some(covered) => covered.placement,
            None => Placement::of_whole(artifact.orbitals(), &colouring, &generators),
        }
    }

    fn sections(&self) -> Sections<'_> {
        let bytes = self.as_bytes();
        let payload = &bytes[HEADER_BYTES..][..bytes.len() - OVERHEAD as usize];
        Sections::of(payload, self.layout).expect("the layout was checked when the store was opened")
    }
}
