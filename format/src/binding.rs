//! What ties an artifact to the orbital store of its own run.
//!
//! The table cannot: other groups, and other numberings of the points, have the same one. The matrices of
//! the irreducibles even depend on the choice of generators.

use xxhash_rust::xxh3::Xxh3;

use crate::Defect;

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

    /// The digest that a file holds, if any.
    pub(crate) fn digest(&self) -> Option<&[u8]> {
        match self {
            Self::Generators(digest) => Some(digest),
            _ => None,
        }
    }

    /// That of a file from version 2 on.
    pub(crate) fn from_digest(digest: Option<&[u8]>) -> Result<Self, Defect> {
        let Some(digest) = digest else { return Ok(Self::NoStore) };
        let digest =
            digest.try_into().map_err(|_| Defect::Invalid("the digest is not 16 bytes long".into()))?;
        Ok(Self::Generators(digest))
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
