//! The polynomial-system artifact.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::OnceLock;

use irrproj_support::atomic::AtomicFile;
use irrproj_support::parallel;
use irrproj_support::resources::require_memory;
use serde::{Deserialize, Serialize};

use crate::binding::Binding;
use crate::envelope::{ARTIFACT, HEADER_BYTES, version_of};
use crate::orbit_type::{Census, OrbitType, types_of_whole};
use crate::orbital::{self, Orbital, OrbitalId, Point, Term};
use crate::validate::validate;
use crate::{Defect, Error};

/// The tag of the section that holds the generators' digest.
const GENERATORS: u32 = 1;
/// The tag of the section that makes the table that of a cover.
const CENSUS: u32 = 2;

const TERM_BYTES: usize = 8;

/// The optional parts of a file from version 2 on: each has a tag and its bytes.
type Sections<'a> = Vec<(u32, &'a [u8])>;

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
/// An action with many orbits has too many orbitals for that. Its artifact holds their number, the
/// [types of its orbits](Self::orbit_types), and the table of a small [cover](Self::cover). So does that of
/// a monomial representation.
///
/// An artifact from `prepare` also knows which orbital store is its own. Equality ignores that.
#[derive(Clone, Debug)]
pub struct Artifact {
    contents: Contents,
    pub(crate) binding: Binding,
    fingerprint: OnceLock<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Contents {
    Whole(Payload),
    Covered { cover: Box<Artifact>, census: Census },
}

impl PartialEq for Artifact {
    fn eq(&self, other: &Self) -> bool {
        self.contents == other.contents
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
        let contents = Contents::Whole(Payload { name, degree, orbitals, table });
        Ok(Self::with_contents(contents, Binding::Unstated))
    }

    /// The artifact of an action that this one covers. It takes no store until it is bound to one.
    pub(crate) fn covering(self, census: Census) -> Result<Self, Defect> {
        census.validate(self.orbitals()).map_err(Defect::Invalid)?;
        Ok(Self::with_contents(Contents::Covered { cover: Box::new(self), census }, Binding::NoStore))
    }

    fn with_contents(contents: Contents, binding: Binding) -> Self {
        Self { contents, binding, fingerprint: OnceLock::new() }
    }

    /// By this a store knows its artifact. The first call takes a pass over the table.
    pub(crate) fn fingerprint(&self) -> u64 {
        let compute = || self.encode().and_then(|encoded| encoded.fingerprint());
        *self.fingerprint.get_or_init(|| compute().expect("writing to memory cannot fail"))
    }

    /// The table that the file holds: that of the whole ring, or of the cover.
    fn payload(&self) -> &Payload {
        match &self.contents {
            Contents::Whole(payload) => payload,
            Contents::Covered { cover, .. } => cover.payload(),
        }
    }

    pub(crate) fn census(&self) -> Option<&Census> {
        match &self.contents {
            Contents::Whole(_) => None,
            Contents::Covered { census, .. } => Some(census),
        }
    }

    /// The name of the action.
    pub fn name(&self) -> &str {
        &self.payload().name
    }

    /// The number of points.
    pub fn degree(&self) -> u32 {
        self.census().map_or(self.payload().degree, |census| census.degree)
    }

    /// The number of orbitals.
    pub fn rank(&self) -> usize {
        self.census().map_or(self.payload().orbitals.len(), |census| census.rank as usize)
    }

    /// The orbitals, in the order of `docs/formats.md`. With a [cover](Self::cover) there are none,
    /// unless it has phases and a low rank. Then they are those that carry an invariant matrix.
    pub fn orbitals(&self) -> &[Orbital] {
        match self.census() {
            Some(census) => census.listing.as_ref().map_or(&[], |listing| &listing.orbitals),
            None => &self.payload().orbitals,
        }
    }

    /// The number of pairs in each of [the orbitals](Self::orbitals).
    pub fn orbital_sizes(&self) -> Vec<u64> {
        let (orbitals, mut points) = (self.orbitals(), BTreeMap::<Point, u64>::new());
        if let Some(Census { listing: Some(listing), types, .. }) = self.census() {
            // Not all suborbits are listed, so their lengths do not add up to the orbit's size.
            for orbit in &listing.orbits {
                let diagonal = orbitals[orbit.sources[0].orbital.index()];
                points.insert(diagonal.pair[0], types[orbit.orbit_type as usize].size.into());
            }
        } else {
            for inner in orbitals
                .iter()
                .filter(|orbital| orbitals[orbital.transpose.index()].pair[0] == orbital.pair[0])
            {
                *points.entry(inner.pair[0]).or_default() += u64::from(inner.length);
            }
        }
        orbitals
            .iter()
            .map(|orbital| points.get(&orbital.pair[0]).unwrap_or(&0) * u64::from(orbital.length))
            .collect()
    }

    /// The least order of roots of unity that holds the phases of a monomial representation; 1 without phases.
    pub fn phase_order(&self) -> u32 {
        self.census().map_or(1, |census| census.phase_order)
    }

    /// For each orbital, the products that hold it. It is empty if there is a [cover](Self::cover).
    pub fn table(&self) -> &[Vec<Term>] {
        if self.census().is_some() { &[] } else { &self.payload().table }
    }

    /// If it holds no table for the whole ring: a smaller action of the group, whose orbits map onto all of
    /// this one's.
    pub fn cover(&self) -> Option<&Self> {
        match &self.contents {
            Contents::Whole(_) => None,
            Contents::Covered { cover, .. } => Some(cover),
        }
    }

    /// The types of its orbits, in the order of their least points.
    pub fn orbit_types(&self) -> Cow<'_, [OrbitType]> {
        match &self.contents {
            Contents::Whole(payload) => types_of_whole(&payload.orbitals).into(),
            Contents::Covered { census, .. } => Cow::Borrowed(&census.types),
        }
    }

    /// The transitive action on one of its types. Its pairs tell the diagonal from the rest, and no more.
    pub(crate) fn of_type(&self, orbit_type: &OrbitType) -> Result<Self, Defect> {
        let Payload { name, orbitals: cover, table, .. } = self.payload();
        let renumbered = |orbital: &Orbital| {
            let is_diagonal = orbital.pair[0] == orbital.pair[1];
            Orbital { pair: [Point(0), Point(if is_diagonal { 0 } else { 1 })], ..*orbital }
        };
        let orbitals = orbit_type.ring_orbitals().iter().map(renumbered).collect();
        Self::new(
            name.clone(),
            orbit_type.size * orbit_type.lift_order(),
            orbitals,
            orbit_type.table(cover, table),
        )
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
        let (name, degree, orbitals): (&str, u32, Vec<Orbital>) = decode(&mut rest)?;
        let table = decode_table(&mut rest)?;
        let sections: Option<Sections<'_>> =
            (version_of(bytes) > 1).then(|| decode(&mut rest)).transpose()?;
        require_end(rest)?;
        let artifact = Self::new(name.into(), degree, orbitals, table)?;
        match sections {
            None => Ok(Self { binding: Binding::Version1, ..artifact }),
            Some(sections) => artifact.with_sections(&sections),
        }
    }

    fn with_sections(mut self, sections: &Sections<'_>) -> Result<Self, Defect> {
        if let Some((tag, _)) = sections.iter().find(|(tag, _)| ![GENERATORS, CENSUS].contains(tag)) {
            return Err(Defect::Invalid(format!(
                "section {tag} is unknown to this release; upgrade irrproj"
            )));
        }
        if !sections.is_sorted_by(|(a, _), (b, _)| a < b) {
            return Err(Defect::Invalid("a section is repeated or out of order".into()));
        }
        let section = |wanted: u32| sections.iter().find(|(tag, _)| *tag == wanted).map(|(_, bytes)| *bytes);
        if let Some(mut bytes) = section(CENSUS) {
            self = self.covering(decode(&mut bytes)?)?;
            require_end(bytes)?;
        }
        Ok(Self { binding: Binding::from_digest(section(GENERATORS))?, ..self })
    }

    /// Reads and validates a file.
    pub fn load(path: &Path) -> Result<Self, Error> {
        let (mut file, size) = ARTIFACT.open_file(path)?;
        require_memory(size.saturating_mul(3), || format!("loading {}", path.display()))?;
        let mut bytes = Vec::with_capacity(size as usize);
        file.read_to_end(&mut bytes).map_err(|cause| Error::Read { path: path.into(), cause })?;
        Self::from_bytes(&bytes).map_err(|defect| Error::Defective { path: path.into(), defect })
    }

    /// Reads and validates a stream, which must end where the artifact does. `name` stands for it in errors.
    pub(crate) fn read(stream: &mut dyn Read, name: &Path) -> Result<Self, Error> {
        let unreadable = |cause| Error::Read { path: name.into(), cause };
        let defective = |defect| Error::Defective { path: name.into(), defect };
        let mut bytes = Vec::new();
        stream.take(HEADER_BYTES as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        let size = ARTIFACT.stated_size(&bytes).map_err(defective)?;
        require_memory(size.saturating_mul(3), || format!("loading {}", name.display()))?;
        // One byte more shows whether it goes on, and an endless stream is not waited for.
        stream.take(size - HEADER_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() as u64 > size {
            return Err(defective(Defect::Invalid(format!("it goes on after the artifact's {size} bytes"))));
        }
        Self::from_bytes(&bytes).map_err(defective)
    }

    /// Writes the file atomically: `path` holds its earlier contents or the whole artifact.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        let file = AtomicFile::create(path)?;
        self.seal(self.binding, file.file()).map_err(|cause| file.failure(cause))?;
        Ok(file.commit()?)
    }

    /// Writes the bytes of the file that has this binding.
    pub(crate) fn seal(&self, binding: Binding, output: impl Write) -> io::Result<()> {
        self.encode()?.seal(binding, output)
    }

    pub(crate) fn encode(&self) -> io::Result<Encoded> {
        let payload = self.payload();
        let terms: usize = payload.table.iter().map(Vec::len).sum();
        let mut table = Vec::with_capacity(8 * terms + 22 * payload.orbitals.len() + self.name().len() + 28);
        bincode::serde::encode_into_std_write(payload, &mut table, ENCODING).map_err(io::Error::other)?;
        let census = self.census().map(|census| bincode::serde::encode_to_vec(census, ENCODING));
        Ok(Encoded { table, census: census.transpose().map_err(io::Error::other)? })
    }
}

/// The bytes that depend on the action, and not on the store.
pub(crate) struct Encoded {
    table: Vec<u8>,
    census: Option<Vec<u8>>,
}

impl Encoded {
    pub(crate) fn seal(&self, binding: Binding, output: impl Write) -> io::Result<()> {
        if matches!(binding, Binding::Unstated | Binding::Version1) {
            return ARTIFACT.seal(1, &[&self.table], output).map(drop);
        }
        let sections = [(GENERATORS, binding.digest()), (CENSUS, self.census.as_deref())];
        let sections: Sections<'_> =
            sections.into_iter().filter_map(|(tag, bytes)| Some((tag, bytes?))).collect();
        let sections = bincode::serde::encode_to_vec(sections, ENCODING).map_err(io::Error::other)?;
        ARTIFACT.seal(ARTIFACT.version, &[&self.table, &sections], output).map(drop)
    }

    /// The checksum of a file of version 1 with these bytes as its payload.
    pub(crate) fn fingerprint(&self) -> io::Result<u64> {
        ARTIFACT.seal(1, &[&self.table, self.census.as_deref().unwrap_or_default()], io::sink())
    }
}

fn require_end(rest: &[u8]) -> Result<(), Defect> {
    if rest.is_empty() {
        return Ok(());
    }
    Err(Defect::Invalid(format!("the payload goes on for {} bytes after its end", rest.len())))
}

/// The same as [`decode`], with the rows shared among the threads. All terms have one size, so a row's length tells
/// where the next one starts.
fn decode_table(bytes: &mut &[u8]) -> Result<Vec<Vec<Term>>, Defect> {
    let (count, mut rows): (u64, _) = (decode(bytes)?, Vec::new());
    for _ in 0..count.min(Artifact::MAX_RANK as u64 + 1) {
        let size =
            usize::try_from(decode::<u64>(bytes)?).ok().and_then(|terms| terms.checked_mul(TERM_BYTES));
        let row = size.and_then(|size| bytes.split_off(..size));
        rows.push(
            row.ok_or_else(|| Defect::Invalid("a row of the table is longer than the payload".into()))?,
        );
    }
    let term = |&[p0, p1, q0, q1, count @ ..]: &[u8; TERM_BYTES]| Term {
        left: OrbitalId(u16::from_le_bytes([p0, p1])),
        right: OrbitalId(u16::from_le_bytes([q0, q1])),
        count: u32::from_le_bytes(count),
    };
    Ok(parallel::map_in_batches(&rows, 128, |row| row.as_chunks().0.iter().map(term).collect()))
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
    use crate::orbit_type::Fusion;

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
        Artifact::with_contents(Contents::Whole(payload), Binding::to(&[&[1, 2, 0], &[1, 0, 2]])).to_bytes()
    }

    fn complaint(change: impl FnOnce(&mut Payload)) -> String {
        let mut payload = triangle();
        change(&mut payload);
        Artifact::from_bytes(&bytes_of(payload)).unwrap_err().to_string()
    }

    #[test]
    fn every_truncation_and_every_bit_flip_is_refused() {
        let bytes = bytes_of(triangle());
        assert_eq!(Artifact::from_bytes(&bytes).unwrap().payload(), &triangle());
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

    /// S₃ on two triangles and a point, covered by one triangle.
    fn covered(change: impl FnOnce(&mut Census)) -> Result<Artifact, Defect> {
        let Payload { name, degree, orbitals, table } = triangle();
        let fusion = |images: [u16; 2]| {
            (0..).zip(images).map(|(r, s)| Fusion { orbital: OrbitalId(r), image: OrbitalId(s) }).collect()
        };
        let fixed = Orbital { pair: [Point(6); 2], ..orbitals[0] };
        let types = vec![
            OrbitType::new(Point(0), 2, orbitals.clone(), fusion([0, 1])),
            OrbitType::new(Point(6), 1, vec![fixed], fusion([0, 0])),
        ];
        let mut census = Census { degree: 7, rank: 13, types, phase_order: 1, listing: None };
        change(&mut census);
        Artifact::new(name, degree, orbitals, table)?.covering(census)
    }

    #[test]
    fn a_cover_is_saved_with_its_types() {
        let artifact = Artifact::from_bytes(&covered(|_| {}).unwrap().to_bytes()).unwrap();
        assert_eq!(artifact, covered(|_| {}).unwrap());
        assert_eq!((artifact.degree(), artifact.rank(), artifact.cover().unwrap().rank()), (7, 13, 2));
        let point = artifact.of_type(&artifact.orbit_types()[1]).unwrap();
        assert_eq!(point.table(), [[Term { left: OrbitalId(0), right: OrbitalId(0), count: 1 }]]);
    }

    #[test]
    fn contradictions_in_the_types_are_named() {
        let complaint = |change: fn(&mut Census)| covered(change).unwrap_err().to_string();
        assert!(complaint(|c| c.rank = 50).contains("rank 50"));
        assert!(complaint(|c| c.types[0].count = 3).contains("hold 10 points"));
        assert!(complaint(|c| c.types.swap(0, 1)).contains("out of order"));
        assert!(complaint(|c| c.types[1].size = 0).contains("type 2: it is empty"));
        assert!(complaint(|c| c.types[0].orbitals[1].length = 3).contains("do not add up"));
        assert!(complaint(|c| c.types[0].orbitals[1].pair[1] = Point(7)).contains("no pair"));
        assert!(complaint(|c| c.types[0].orbitals.swap(0, 1)).contains("diagonal"));
        assert!(complaint(|c| c.types[0].fusion.clear()).contains("no orbit of the cover"));
        assert!(complaint(|c| c.types[1].fusion.truncate(1)).contains("one orbit of the cover"));
        assert!(complaint(|c| c.types[1].fusion[1].image = OrbitalId(1)).contains("transposes"));
        assert!(complaint(|c| c.types[0].fusion[1].image = OrbitalId(0)).contains("fibres"));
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
