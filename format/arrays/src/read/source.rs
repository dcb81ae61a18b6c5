//! Which kind a file is, by its contents and beneath any gzip.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use irrproj_support::resources::require_memory;
use rawzip::FileReader;

use super::Loaded;
use super::archive::Archive;
use super::array::ArrayReader;
use crate::error::{Error, Result, damaged, fault};
use crate::npy;

const ZIP: &[u8] = b"PK";
const GZIP: &[u8] = b"\x1f\x8b";
/// Enough to tell each kind of file.
const START: u64 = 16;
const MAX_GZIP_LAYERS: usize = 3;

/// Files that we recognise only to say what to do with them.
const FOREIGN: [(&[u8], &str); 8] = [
    (b"BZh", "packed with bzip2; unpack it"),
    (b"\xfd7zXZ", "packed with xz; unpack it"),
    (b"\x28\xb5\x2f\xfd", "packed with zstd; unpack it"),
    (b"MATLAB ", "a MAT-file; save the array as .npz, .npy or Matrix Market"),
    (b"\x89HDF", "an HDF5 file; save the array as .npz, .npy or Matrix Market"),
    (b"HDF5-based", "a JLD2 file; save the array as .npz, .npy or Matrix Market"),
    (b"\x80", "a Python pickle, it seems; save the array with scipy.sparse.save_npz or numpy.save"),
    (b"IRRPROJ", "an output of `prepare`, and no array"),
];

pub(super) enum Source<'a> {
    Archive(Archive<'a>),
    Array(ArrayReader<'a>),
    /// `start` repeats the first bytes of `input`.
    Text {
        input: BufReader<&'a mut dyn Read>,
        start: &'a [u8],
    },
}

/// What makes a value of a source.
type Reader<'a, T> = &'a dyn Fn(Source<'_>) -> Result<Loaded<T>>;

/// Adds the file's name to the faults and the warnings of `read`.
pub(super) fn read_file<T>(path: &Path, read: Reader<'_, T>) -> Result<Loaded<T>> {
    let unreadable = |cause| irrproj_support::Error::Read { path: path.into(), cause };
    let file = File::open(path).map_err(unreadable)?;
    let metadata = file.metadata().map_err(unreadable)?;
    let start = read_start(&file).map_err(unreadable)?;
    let loaded = if metadata.is_file() && start.starts_with(ZIP) {
        Archive::open(&FileReader::from(file), metadata.len()).map(Source::Archive).and_then(read)
    } else {
        read_stream(&mut start.chain(&file), 0, read)
    };
    let mut loaded = loaded.map_err(|error| match error {
        Error::Invalid(cause) => Error::InFile(path.into(), cause),
        other => other,
    })?;
    loaded.warnings.iter_mut().for_each(|warning| *warning = format!("{}: {warning}", path.display()));
    Ok(loaded)
}

pub(super) fn read_stream<T>(
    input: &mut dyn Read,
    gzip_layers: usize,
    read: Reader<'_, T>,
) -> Result<Loaded<T>> {
    let start = read_start(&mut *input).map_err(damaged)?;
    let mut input = start.chain(input);
    if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| start.starts_with(magic)) {
        Err(fault(format!("it is {what}")))
    } else if start.starts_with(GZIP) {
        if gzip_layers == MAX_GZIP_LAYERS {
            return Err(fault(format!("it is packed more often than the limit of {MAX_GZIP_LAYERS} times")));
        }
        read_stream(&mut MultiGzDecoder::new(input), gzip_layers + 1, read)
    } else if start.starts_with(ZIP) {
        // An archive's directory stands at its end.
        let bytes = read_whole(input)?;
        read(Source::Archive(Archive::open(&bytes, bytes.len() as u64)?))
    } else if start.starts_with(npy::MAGIC) {
        read(Source::Array(ArrayReader::open(Box::new(input), None)?))
    } else {
        read(Source::Text { input: BufReader::new(&mut input), start: &start })
    }
}

fn read_start(input: impl Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    input.take(START).read_to_end(&mut start)?;
    Ok(start)
}

fn read_whole(mut input: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        let more = (bytes.len() as u64).max(1 << 16);
        require_memory(more, || "reading the archive".into())?;
        if input.by_ref().take(more).read_to_end(&mut bytes).map_err(damaged)? < more as usize {
            return Ok(bytes);
        }
    }
}
