//! The polynomial-system artifact.

use std::io::{self, Read, Write};
use std::path::Path;

use irrproj_support::atomic::AtomicFile;
use irrproj_support::resources::require_memory;
use serde::{Deserialize, Serialize};

use crate::binding::{Binding, Sections};
use crate::envelope::{ARTIFACT, version_of};
use crate::orbital::{self, Orbital, Term};
use crate::validate::validate;
use crate::{Defect, Error};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Payload {
    name: String,
    degree: u32,
    orbitals: Vec<Orbital>,
    table: Vec<Vec<Term>>,
}

/// The orbitals of a permutation group and the multiplication table of its centralizer ring.
///
/// Row r of the table holds the coefficients of the r-th idempotency polynomial,
/// Σ count·x_left·x_right − x_r, and of the r-th orthogonality polynomial, Σ count·b_left·x_right.
/// Every value of this type has passed the checks that `docs/formats.md` lists.
///
/// An artifact from `prepare` also knows which orbital store is its own. Equality ignores that.
#[derive(Clone, Debug)]
pub struct Artifact {
    payload: Payload,
    pub(crate) binding: Binding,
}

impl PartialEq for Artifact {
    fn eq(&self, other: &Self) -> bool {
        self.payload == other.payload
    }
}

impl Eq for Artifact {}

/// Far above any real table. A limit makes bincode refuse a false length before it allocates.
const DECODE_LIMIT: usize = 1 << 40;
const ENCODING: bincode::config::Configuration<
    bincode::config::LittleEndian,
    bincode::config::Fixint,
    bincode::config::Limit<DECODE_LIMIT>,
> = bincode::config::legacy().with_limit();

impl Artifact {
    /// The most points that an artifact can describe.
    pub const MAX_DEGREE: u32 = orbital::MAX_DEGREE;
    /// The most orbitals that an artifact can hold.
    pub const MAX_RANK: usize = orbital::MAX_RANK;

    /// Assembles an artifact and validates it, in time linear in the size of the table.
    /// Each row of `table` is sorted by left factor, then right factor.
    ///
    /// It knows no generators. So it takes any store with its table, and is saved in format version 1.
    pub fn new(
        name: String,
        degree: u32,
        orbitals: Vec<Orbital>,
        table: Vec<Vec<Term>>,
    ) -> Result<Self, Defect> {
        validate(degree, &orbitals, &table).map_err(Defect::Invalid)?;
        Ok(Self { payload: Payload { name, degree, orbitals, table }, binding: Binding::Unstated })
    }

    /// The name of the action.
    pub fn name(&self) -> &str {
        &self.payload.name
    }

    /// The number of points.
    pub fn degree(&self) -> u32 {
        self.payload.degree
    }

    /// The number of orbitals.
    pub fn rank(&self) -> usize {
        self.payload.orbitals.len()
    }

    /// The orbitals, in the order of `docs/formats.md`.
    pub fn orbitals(&self) -> &[Orbital] {
        &self.payload.orbitals
    }

    /// For each orbital, the products that hold it.
    pub fn table(&self) -> &[Vec<Term>] {
        &self.payload.table
    }

    /// The file's bytes, which are the same on any machine.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.seal(self.binding, &mut bytes).expect("writing to memory cannot fail");
        bytes
    }

    /// Decodes and validates a file's bytes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Defect> {
        let mut rest = ARTIFACT.open(bytes)?;
        // The name is borrowed, so that its length is held against the input and is never allocated.
        type Borrowed<'a> = (&'a str, u32, Vec<Orbital>, Vec<Vec<Term>>);
        let (name, degree, orbitals, table): Borrowed<'_> = decode(&mut rest)?;
        let binding = match version_of(bytes) {
            1 => Binding::Version1,
            _ => Binding::from_sections(&decode::<Sections<'_>>(&mut rest)?)?,
        };
        if !rest.is_empty() {
            return Err(Defect::Invalid(format!(
                "the payload goes on for {} bytes after its end",
                rest.len()
            )));
        }
        Ok(Self { binding, ..Self::new(name.into(), degree, orbitals, table)? })
    }

    /// Reads and validates a file.
    pub fn load(path: &Path) -> Result<Self, Error> {
        let (mut file, size) = ARTIFACT.open_file(path)?;
        require_memory(size.saturating_mul(3), || format!("loading {}", path.display()))?;
        let mut bytes = Vec::with_capacity(size as usize);
        file.read_to_end(&mut bytes).map_err(|cause| Error::Read { path: path.into(), cause })?;
        Self::from_bytes(&bytes).map_err(|defect| Error::Defective { path: path.into(), defect })
    }

    /// Writes the file atomically: `path` holds its earlier contents or the whole artifact.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        let file = AtomicFile::create(path)?;
        self.seal(self.binding, file.file()).map_err(|cause| file.failure(cause))?;
        Ok(file.commit()?)
    }

    /// Writes the bytes of the file that has this binding, and returns the fingerprint: the checksum of the
    /// file in version 1, by which a store knows the name, the orbitals and the table.
    pub(crate) fn seal(&self, binding: Binding, output: impl Write) -> io::Result<u64> {
        let table = self.encode_table()?;
        match binding.sections() {
            None => ARTIFACT.seal(1, &[&table], output),
            Some(sections) => {
                let sections = bincode::serde::encode_to_vec(sections, ENCODING).map_err(io::Error::other)?;
                ARTIFACT.seal(ARTIFACT.version, &[&table, &sections], output)?;
                ARTIFACT.seal(1, &[&table], io::sink())
            }
        }
    }

    fn encode_table(&self) -> io::Result<Vec<u8>> {
        let terms: usize = self.table().iter().map(Vec::len).sum();
        let mut bytes = Vec::with_capacity(8 * terms + 22 * self.rank() + self.name().len() + 28);
        bincode::serde::encode_into_std_write(&self.payload, &mut bytes, ENCODING)
            .map_err(io::Error::other)?;
        Ok(bytes)
    }
}

/// Takes one value off the front of `bytes`.
fn decode<'a, T: Deserialize<'a>>(bytes: &mut &'a [u8]) -> Result<T, Defect> {
    let (value, used) = bincode::serde::borrow_decode_from_slice(bytes, ENCODING)
        .map_err(|cause| Defect::Invalid(format!("the payload cannot be decoded ({cause})")))?;
    *bytes = &bytes[used..];
    Ok(value)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::orbital::{OrbitalId, Point};

    /// S₃ on three points.
    fn triangle() -> Payload {
        let orbital =
            |j, length| Orbital { pair: [Point(0), Point(j)], length, transpose: OrbitalId(j as u16) };
        let term = |p, q, count| Term { left: OrbitalId(p), right: OrbitalId(q), count };
        let table =
            vec![vec![term(0, 0, 1), term(1, 1, 2)], vec![term(0, 1, 1), term(1, 0, 1), term(1, 1, 1)]];
        Payload { name: "S3".into(), degree: 3, orbitals: vec![orbital(0, 1), orbital(1, 2)], table }
    }

    fn bytes_of(payload: Payload) -> Vec<u8> {
        Artifact { payload, binding: Binding::to(&[&[1, 2, 0], &[1, 0, 2]]) }.to_bytes()
    }

    fn complaint(change: impl FnOnce(&mut Payload)) -> String {
        let mut payload = triangle();
        change(&mut payload);
        Artifact::from_bytes(&bytes_of(payload)).unwrap_err().to_string()
    }

    #[test]
    fn every_truncation_and_every_bit_flip_is_refused() {
        let bytes = bytes_of(triangle());
        assert_eq!(Artifact::from_bytes(&bytes).unwrap().payload, triangle());
        for length in 0..bytes.len() {
            assert!(matches!(Artifact::from_bytes(&bytes[..length]), Err(Defect::Truncated { .. })));
        }
        for bit in 0..8 * bytes.len() {
            let mut flipped = bytes.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            assert!(Artifact::from_bytes(&flipped).is_err(), "bit {bit}");
        }
    }

    #[test]
    fn a_newer_version_is_named() {
        let mut bytes = bytes_of(triangle());
        bytes[8] = 7;
        assert!(matches!(Artifact::from_bytes(&bytes), Err(Defect::NewerVersion { found: 7, supported: 2 })));
    }

    #[test]
    fn false_lengths_under_a_valid_checksum_allocate_nothing() {
        let bytes = bytes_of(triangle());
        for at in [0, 14, 50, 58, 114, 126] {
            let mut payload = ARTIFACT.open(&bytes).unwrap().to_vec();
            payload[at..at + 8].copy_from_slice(&(1_u64 << 39).to_le_bytes());
            let mut forged = Vec::new();
            ARTIFACT.seal(2, &[&payload], &mut forged).unwrap();
            assert!(matches!(Artifact::from_bytes(&forged), Err(Defect::Invalid(_))));
        }
    }

    #[test]
    fn an_unknown_section_is_not_passed_over() {
        let (mut payload, mut later) = (ARTIFACT.open(&bytes_of(triangle())).unwrap().to_vec(), Vec::new());
        payload[122] = 9;
        ARTIFACT.seal(2, &[&payload], &mut later).unwrap();
        assert!(Artifact::from_bytes(&later).unwrap_err().to_string().contains("section 9 is unknown"));
    }

    #[test]
    fn contradictions_are_named() {
        assert!(complaint(|a| a.degree = 4).contains("add up to 3"));
        assert!(complaint(|a| a.orbitals[1].transpose = OrbitalId(0)).contains("transpose"));
        assert!(complaint(|a| a.orbitals[1].pair[1] = Point(3)).contains("outside 1..3"));
        assert!(complaint(|a| a.table[1][2].count = 2).contains("table row 2"));
        assert!(complaint(|a| a.table[1].swap(0, 1)).contains("order"));
        assert!(complaint(|a| a.table[1][0].right = OrbitalId(9)).contains("table row 2"));
        assert!(complaint(|a| a.table.truncate(1)).contains("rows"));
    }
}
