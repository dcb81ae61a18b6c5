//! Writes a matrix in compressed rows as the `.npz` file that `scipy.sparse.load_npz` reads.
//!
//! That is a zip archive of five `.npy` files. The zip crate cannot tell an archive's size beforehand, which
//! reserving the disk needs. Here nothing is compressed and all records are Zip64, so each has a fixed size.

use std::io::{self, Seek, SeekFrom, Write};

use crate::npy;

/// Version 4.5 of the zip format introduced Zip64.
const VERSION: u16 = 45;
/// 1 January 1980, the earliest date, so that the bytes depend on the matrix alone.
const DATE: u16 = 0x21;
/// Stands in a field whose value is in the Zip64 record.
const ELSEWHERE: u32 = u32::MAX;

/// The arrays, in the order in which they are written.
pub(crate) const MEMBERS: [&str; 5] = ["format", "shape", "indptr", "data", "indices"];

/// The long arrays, whose little-endian bytes the caller supplies.
#[derive(Clone, Copy)]
pub enum Part {
    /// 8 bytes for each row, and for the end of the last.
    RowStarts,
    /// [`CompressedRows::column_width`] bytes for each entry.
    Columns,
    /// One value for each entry.
    Values,
}

/// The layout of one file.
pub struct CompressedRows {
    members: [Member; 5],
    column_width: usize,
}

struct Member {
    name: String,
    /// The `.npy` header, and the data of a short array.
    start: Vec<u8>,
    rest: Option<Part>,
    size: u64,
}

impl CompressedRows {
    /// The values have the NumPy type `descr`, of `value_width` bytes.
    pub fn new(shape: [usize; 2], entries: usize, descr: &str, value_width: usize) -> Self {
        let (column_descr, column_width) = if shape[1] <= 1 << 31 { ("<i4", 4) } else { ("<i8", 8) };
        let extents = shape.map(|extent| (extent as u64).to_le_bytes());
        let [format, sizes, starts, values, columns] = MEMBERS;
        let members = [
            Member::short(format, npy::header("|S3", &[]), b"csr"),
            Member::short(sizes, npy::header("<i8", &[2]), extents.as_flattened()),
            Member::long(starts, Part::RowStarts, "<i8", 8, shape[0] + 1),
            Member::long(values, Part::Values, descr, value_width, entries),
            Member::long(columns, Part::Columns, column_descr, column_width, entries),
        ];
        Self { members, column_width }
    }

    /// The bytes of a column's number: 4, unless there are more than 2³¹ columns.
    pub fn column_width(&self) -> usize {
        self.column_width
    }

    /// The exact size of the file.
    pub fn size(&self) -> u64 {
        self.members.iter().map(Member::span).sum::<u64>() + self.directory(&[0; 5]).len() as u64
    }

    /// Writes the file in order. A checksum stands before its data, so `supply` gives each part twice.
    pub fn write(
        &self,
        output: &mut dyn Write,
        supply: impl Fn(Part, &mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut checksums = [0; 5];
        for (member, checksum) in self.members.iter().zip(&mut checksums) {
            *checksum = member.write_summed(&mut io::sink(), &supply)?;
            output.write_all(&member.local_header(*checksum))?;
            member.write(output, &supply)?;
        }
        output.write_all(&self.directory(&checksums))
    }

    /// Writes the same bytes with one call of `supply` for each part, and goes back for the checksums.
    pub fn stream(
        &self,
        mut output: impl Write + Seek,
        supply: impl Fn(Part, &mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut checksums = [0; 5];
        let mut offset = 0;
        for (member, checksum) in self.members.iter().zip(&mut checksums) {
            output.write_all(&member.local_header(0))?;
            *checksum = member.write_summed(&mut output, &supply)?;
            output.seek(SeekFrom::Start(offset))?;
            output.write_all(&member.local_header(*checksum))?;
            offset = output.seek(SeekFrom::Start(offset + member.span()))?;
        }
        output.write_all(&self.directory(&checksums))?;
        output.flush()
    }

    /// The central directory, and the three records that end an archive.
    fn directory(&self, checksums: &[u32; 5]) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut offset = 0;
        for (member, &checksum) in self.members.iter().zip(checksums) {
            bytes.extend(member.central_header(checksum, offset));
            offset += member.span();
        }
        let count = self.members.len() as u64;
        let length = bytes.len() as u64;
        let record_length = 44;
        let disks = [0; 2];
        let zip64_end = Record::new(b"PK\x06\x06").u64s(&[record_length]).u16s(&[VERSION; 2]).u32s(&disks);
        bytes.extend(zip64_end.u64s(&[count, count, length, offset]).0);
        bytes.extend(Record::new(b"PK\x06\x07").u32s(&[0]).u64s(&[offset + length]).u32s(&[1]).0);
        let end = Record::new(b"PK\x05\x06").u16s(&[0, 0, count as u16, count as u16]);
        bytes.extend(end.u32s(&[length as u32, u32::try_from(offset).unwrap_or(ELSEWHERE)]).u16s(&[0]).0);
        bytes
    }
}

impl Member {
    fn short(name: &str, header: Vec<u8>, data: &[u8]) -> Self {
        let start = [&header, data].concat();
        Self { name: format!("{name}.npy"), size: start.len() as u64, start, rest: None }
    }

    fn long(name: &str, part: Part, descr: &str, width: usize, length: usize) -> Self {
        let start = npy::header(descr, &[length]);
        Self {
            name: format!("{name}.npy"),
            size: start.len() as u64 + width as u64 * length as u64,
            start,
            rest: Some(part),
        }
    }

    /// The size with the local header.
    fn span(&self) -> u64 {
        self.local_header(0).len() as u64 + self.size
    }

    fn write(
        &self,
        output: &mut dyn Write,
        supply: &impl Fn(Part, &mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        output.write_all(&self.start)?;
        self.rest.map_or(Ok(()), |part| supply(part, output))
    }

    /// Returns the checksum.
    fn write_summed(
        &self,
        output: &mut dyn Write,
        supply: &impl Fn(Part, &mut dyn Write) -> io::Result<()>,
    ) -> io::Result<u32> {
        let mut summed = Summed { output, checksum: crc32fast::Hasher::new(), size: 0 };
        self.write(&mut summed, supply)?;
        if summed.size != self.size {
            return Err(io::Error::other(format!(
                "{} got {} of {} bytes",
                self.name, summed.size, self.size
            )));
        }
        Ok(summed.checksum.finalize())
    }

    fn local_header(&self, checksum: u32) -> Vec<u8> {
        let wide = [self.size; 2];
        self.describe(Record::new(b"PK\x03\x04"), checksum, &wide).name_and_zip64(&self.name, &wide)
    }

    fn central_header(&self, checksum: u32, offset: u64) -> Vec<u8> {
        let wide = [self.size, self.size, offset];
        let record = self.describe(Record::new(b"PK\x01\x02").u16s(&[VERSION]), checksum, &wide);
        let comment_length = 0;
        let disk = 0;
        let attributes = 0;
        let record = record.u16s(&[comment_length, disk, attributes]).u32s(&[attributes.into(), ELSEWHERE]);
        record.name_and_zip64(&self.name, &wide)
    }

    /// Appends the fields that both headers have.
    fn describe(&self, record: Record, checksum: u32, wide: &[u64]) -> Record {
        let flags = 0;
        let stored = 0;
        let midnight = 0;
        record
            .u16s(&[VERSION, flags, stored, midnight, DATE])
            .u32s(&[checksum, ELSEWHERE, ELSEWHERE])
            .u16s(&[self.name.len() as u16, 4 + size_of_val(wide) as u16])
    }
}

/// A signature and little-endian fields.
struct Record(Vec<u8>);

impl Record {
    fn new(signature: &[u8; 4]) -> Self {
        Self(signature.to_vec())
    }

    fn bytes(mut self, bytes: impl IntoIterator<Item = u8>) -> Self {
        self.0.extend(bytes);
        self
    }

    fn u16s(self, fields: &[u16]) -> Self {
        self.bytes(fields.iter().flat_map(|field| field.to_le_bytes()))
    }

    fn u32s(self, fields: &[u32]) -> Self {
        self.bytes(fields.iter().flat_map(|field| field.to_le_bytes()))
    }

    fn u64s(self, fields: &[u64]) -> Self {
        self.bytes(fields.iter().flat_map(|field| field.to_le_bytes()))
    }

    fn name_and_zip64(self, name: &str, wide: &[u64]) -> Vec<u8> {
        const ZIP64_TAG: u16 = 1;
        self.bytes(name.bytes()).u16s(&[ZIP64_TAG, size_of_val(wide) as u16]).u64s(wide).0
    }
}

/// A writer that keeps the size and the checksum of what passes.
struct Summed<'a> {
    output: &'a mut dyn Write,
    checksum: crc32fast::Hasher,
    size: u64,
}

impl Write for Summed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.output.write(bytes)?;
        self.checksum.update(&bytes[..count]);
        self.size += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
