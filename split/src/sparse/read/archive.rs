//! The arrays of a `.npz` file, by name. Several threads can read one each.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::fs::FileExt;

use irrproj_support::text::printable;
use zip::{CompressionMethod, ZipArchive};

use super::array::ArrayReader;
use super::fault;
use crate::error::{Error, Result};

/// Deflate cannot shrink anything more, so a size that claims it is false.
const BEST_COMPRESSION: u64 = 1032;

/// Bytes that each clone reads at a position of its own.
pub(super) trait Source: Read + Seek + Clone + Sync {}

impl<R: Read + Seek + Clone + Sync> Source for R {}

pub(super) struct Archive<R> {
    zip: ZipArchive<R>,
    size: u64,
    /// The members' names, without `.npy`.
    pub(super) names: Vec<String>,
}

impl<R: Source> Archive<R> {
    pub(super) fn open(source: R, size: u64) -> Result<Self> {
        let damaged = |cause| fault(format!("the .npz archive is damaged or cut short ({cause})"));
        let zip = ZipArchive::new(source).map_err(damaged)?;
        if zip.has_duplicate_names() {
            return Err(fault("the .npz archive has two arrays of one name"));
        }
        let name = |raw: &[u8]| printable(&String::from_utf8_lossy(raw.strip_suffix(b".npy").unwrap_or(raw)));
        let names = zip.file_names_raw().map(name).collect();
        Ok(Self { zip, size, names })
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.names.iter().any(|other| other == name)
    }

    /// Gives `read` an array, and names it in any fault.
    pub(super) fn array<T>(
        &self,
        name: &str,
        read: impl FnOnce(ArrayReader<&mut dyn Read>) -> Result<T>,
    ) -> Result<T> {
        let Some(index) = self.names.iter().position(|other| other == name) else {
            return Err(fault(format!("the .npz archive lacks the array `{name}`")));
        };
        self.member(index, read).map_err(|error| match error {
            Error::Usage(cause) => fault(format!("array `{name}`: {cause}")),
            other => other,
        })
    }

    fn member<T>(
        &self,
        index: usize,
        read: impl FnOnce(ArrayReader<&mut dyn Read>) -> Result<T>,
    ) -> Result<T> {
        let mut zip = self.zip.clone();
        let mut member = zip.by_index(index).map_err(|cause| fault(format!("cannot unpack it ({cause})")))?;
        let ratio = if member.compression() == CompressionMethod::Stored { 1 } else { BEST_COMPRESSION };
        let size = member.size();
        if size > member.compressed_size().min(self.size).saturating_mul(ratio) {
            return Err(fault(format!("it is damaged: the archive cannot hold its stated {size} bytes")));
        }
        read(ArrayReader::open(&mut member as &mut dyn Read, Some(size))?)
    }
}

/// A regular file as a [`Source`].
#[derive(Clone)]
pub(super) struct SharedFile<'a> {
    file: &'a File,
    size: u64,
    position: u64,
}

impl<'a> SharedFile<'a> {
    pub(super) fn new(file: &'a File, size: u64) -> Self {
        Self { file, size, position: 0 }
    }
}

impl Read for SharedFile<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read_at(buffer, self.position)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for SharedFile<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.size.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
