//! What ties an artifact to the orbital store of its own run.
//!
//! The table cannot: other groups, and other numberings of the points, have the same one. The matrices of
//! the irreducibles even depend on the choice of generators.

use xxhash_rust::xxh3::Xxh3;

use crate::Defect;

/// The tag of the section that holds the generators' digest.
const GENERATORS: u32 = 1;

/// The optional parts of an artifact from version 2 on: each has a tag and its bytes.
pub(crate) type Sections<'a> = Vec<(u32, &'a [u8])>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Binding {
    /// Assembled from its parts by a caller, who answers for the store.
    Unstated,
    /// Read from a file of version 1, which says nothing of its generators.
    Version1,
    /// No store was written with it.
    NoStore,
    /// The digest of the generators that its store holds.
    Generators([u8; 16]),
}

impl Binding {
    pub(crate) fn to(generators: &[&[u32]]) -> Self {
        let mut hasher = Xxh3::new();
        generators.iter().for_each(|images| hasher.update(bytemuck::cast_slice(images)));
        Self::Generators(hasher.digest128().to_le_bytes())
    }

    /// `None` if the artifact is written in version 1, which has no sections.
    pub(crate) fn sections(&self) -> Option<Sections<'_>> {
        match self {
            Self::Unstated | Self::Version1 => None,
            Self::NoStore => Some(Vec::new()),
            Self::Generators(digest) => Some(vec![(GENERATORS, digest)]),
        }
    }

    pub(crate) fn from_sections(sections: &Sections<'_>) -> Result<Self, Defect> {
        let invalid = |cause: &str| Defect::Invalid(cause.into());
        if let Some((tag, _)) = sections.iter().find(|(tag, _)| *tag != GENERATORS) {
            return Err(invalid(&format!("section {tag} is unknown to this release; upgrade irrproj")));
        }
        match sections[..] {
            [] => Ok(Self::NoStore),
            [(_, digest)] => digest
                .try_into()
                .map(Self::Generators)
                .map_err(|_| invalid("the digest is not 16 bytes long")),
            _ => Err(invalid("a section is repeated")),
        }
    }

    /// Whether a store with this table, of this version and with these generators, is the artifact's.
    pub(crate) fn check(self, store_version: u32, generators: &[&[u32]]) -> Result<(), Defect> {
        match (self, store_version) {
            (Self::Unstated, _) | (Self::Version1, 1) => Ok(()),
            (Self::NoStore, _) => Err(Defect::NoStore),
            (Self::Version1, _) | (Self::Generators(_), 1) => Err(Defect::Mismatch),
            (Self::Generators(_), _) if self == Self::to(generators) => Ok(()),
            (Self::Generators(_), _) => Err(Defect::Mismatch),
        }
    }
}
