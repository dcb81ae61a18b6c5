//! The arrays of a `.npz` file, by name. Several threads can read one each.

use std::collections::HashSet;
use std::io::{self, Read};

use flate2::CrcReader;
use flate2::read::DeflateDecoder;
use irrproj_support::text::printable;
use rawzip::{CompressionMethod, ReaderAt, ZipArchive, ZipArchiveEntryWayfinder, ZipLocator};

use super::array::ArrayReader;
use crate::error::{Error, Result, fault};

/// Deflate cannot shrink anything more, so a size that claims it is false.
const BEST_COMPRESSION: u64 = 1032;

/// Bytes that each thread reads at a position of its own.
type Bytes<'a> = &'a (dyn ReaderAt + Sync);

pub(super) struct Archive<'a> {
    zip: ZipArchive<Bytes<'a>>,
    size: u64,
    /// The members' names, without `.npy`.
    pub(super) names: Vec<String>,
    members: Vec<Member>,
}

/// What the directory says of a member.
struct Member {
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    is_encrypted: bool,
    checksum: u32,
}

impl<'a> Archive<'a> {
    pub(super) fn open(source: Bytes<'a>, size: u64) -> Result<Self> {
        let damaged = |cause| fault(format!("the .npz archive is damaged or cut short ({cause})"));
        let mut buffer = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
        let zip = ZipLocator::new()
            .locate_in_reader(source, &mut buffer, size)
            .map_err(|(_, cause)| damaged(cause))?;
        let mut directory = zip.entries(&mut buffer);
        let mut names = Vec::new();
        let mut members = Vec::new();
        while let Some(entry) = directory.next_entry().map_err(damaged)? {
            let raw = entry.file_path().as_bytes();
            names.push(printable(&String::from_utf8_lossy(raw.strip_suffix(b".npy").unwrap_or(raw))));
            members.push(Member {
                place: entry.wayfinder(),
                method: entry.compression_method(),
                is_encrypted: entry.flags().is_encrypted(),
                checksum: entry.crc32(),
            });
        }
        if members.len() as u64 != zip.entries_hint() {
            return Err(fault("the .npz archive is damaged: its directory does not hold its stated arrays"));
        }
        if names.iter().collect::<HashSet<_>>().len() < names.len() {
            return Err(fault("the .npz archive has two arrays of one name"));
        }
        Ok(Self { zip, size, names, members })
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.names.iter().any(|other| other == name)
    }

    /// Gives `read` an array, and names it in any fault.
    pub(super) fn array<T>(&self, name: &str, read: impl FnOnce(ArrayReader<'_>) -> Result<T>) -> Result<T> {
        let Some(index) = self.names.iter().position(|other| other == name) else {
            return Err(fault(format!("the .npz archive lacks the array `{name}`")));
        };
        self.unpack(&self.members[index]).and_then(read).map_err(|error| match error {
            Error::Invalid(cause) => fault(format!("array `{name}`: {cause}")),
            other => other,
        })
    }

    fn unpack(&self, member: &Member) -> Result<ArrayReader<'_>> {
        let refusal = |cause: &dyn std::fmt::Display| fault(format!("cannot unpack it ({cause})"));
        let packed = self.zip.get_entry(member.place).map_err(|cause| refusal(&cause))?.reader();
        let (unpacked, ratio): (Box<dyn Read>, u64) = match member.method {
            _ if member.is_encrypted => return Err(refusal(&"it is encrypted")),
            CompressionMethod::STORE => (Box::new(packed), 1),
            CompressionMethod::DEFLATE => (Box::new(DeflateDecoder::new(packed)), BEST_COMPRESSION),
            other => return Err(refusal(&format!("its method is {other}, and not deflate"))),
        };
        let size = member.place.uncompressed_size_hint();
        if size > member.place.compressed_size_hint().min(self.size).saturating_mul(ratio) {
            return Err(fault(format!("it is damaged: the archive cannot hold its stated {size} bytes")));
        }
        ArrayReader::open(
            Box::new(Checked { input: CrcReader::new(unpacked), checksum: member.checksum }),
            Some(size),
        )
    }
}

/// Fails at its end unless the checksum holds. That of flate2 uses the processor's instructions, unlike rawzip's.
struct Checked<R> {
    input: CrcReader<R>,
    checksum: u32,
}

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        if count == 0 && !buffer.is_empty() && self.input.crc().sum() != self.checksum {
            return Err(io::Error::new(io::ErrorKind::InvalidData, "invalid checksum"));
        }
        Ok(count)
    }
}
