//! From a file to text: reading, unpacking and decoding.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use flate2::bufread::GzDecoder;
use irrproj_group::memory::{Array, Workspace};
use irrproj_support::resources::Bytes;
use irrproj_support::text::setting;

use crate::document::{Fault, Result};

/// The path that stands for standard input.
pub const STANDARD_INPUT: &str = "-";
const GZIP: &[u8] = &[0x1f, 0x8b];
const MAX_GZIP_LAYERS: usize = 3;
/// Lists of numbers shrink less than this, so a larger size in a gzip trailer is not trusted at once.
const USUAL_COMPRESSION: u64 = 8;

/// Containers that we recognise only to say what to do with them.
const FOREIGN: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", "a zip archive (.zip, .npz or .xlsx); unpack it, or save as .npy or CSV"),
    (b"BZh", "packed with bzip2; unpack it, or pipe it in"),
    (b"\xfd7zXZ", "packed with xz; unpack it, or pipe it in"),
    (b"\x28\xb5\x2f\xfd", "packed with zstd; unpack it, or pipe it in"),
    (b"MATLAB 5.0 MAT", "a binary MAT-file; use `save -ascii` or `writematrix`"),
    (b"MATLAB 7.3 MAT", "a binary MAT-file; use `save -ascii` or `writematrix`"),
    (b"IRRPROJ", "an output of `prepare`, and no list of generators"),
];

pub(crate) fn load(path: &Path, limit: u64, workspace: &Workspace) -> Result<Array<u8>> {
    let unreadable = |cause: io::Error| Fault::from(format!("cannot read: {cause}"));
    if path == Path::new(STANDARD_INPUT) {
        return read_all(io::stdin().lock(), 0, limit, workspace, unreadable);
    }
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > limit {
        return Err(too_large(limit));
    }
    read_all(file, size, limit, workspace, unreadable)
}

pub(crate) fn unpack(mut bytes: Array<u8>, limit: u64, workspace: &Workspace) -> Result<Array<u8>> {
    for layer in 0.. {
        if !bytes.starts_with(GZIP) {
            break;
        }
        if layer == MAX_GZIP_LAYERS {
            return Err(format!("it is packed more often than the limit of {MAX_GZIP_LAYERS} times").into());
        }
        let stated = bytes.last_chunk().map_or(0, |&trailer| u32::from_le_bytes(trailer));
        let expected = u64::from(stated).min(USUAL_COMPRESSION * bytes.len() as u64).min(limit);
        let damaged = |cause| Fault::from(format!("the gzip stream is damaged or cut short ({cause})"));
        bytes = read_all(Members(GzDecoder::new(&bytes[..])), expected, limit, workspace, damaged)?;
    }
    match FOREIGN.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        Some((_, what)) => Err(format!("it is {what}").into()),
        None => Ok(bytes),
    }
}

/// The members of a gzip file in turn. Tape archives and block devices pad the last with zeros.
struct Members<'a>(GzDecoder<&'a [u8]>);

impl Read for Members<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.0.read(buffer)?;
            let rest = *self.0.get_ref();
            if count > 0 || rest.iter().all(|&byte| byte == 0) {
                return Ok(count);
            }
            self.0 = GzDecoder::new(rest);
        }
    }
}

fn too_large(limit: u64) -> Fault {
    format!(
        "it is larger than the limit of {} unpacked; {} raises it",
        Bytes(limit),
        setting("--max-input", "max_input=")
    )
    .into()
}

fn read_all(
    mut reader: impl Read,
    expected: u64,
    limit: u64,
    workspace: &Workspace,
    failure: impl Fn(io::Error) -> Fault,
) -> Result<Array<u8>> {
    let allocate = |size: u64| {
        workspace.require(size, || "reading the input".into())?;
        workspace.array::<u8>(size as usize)
    };
    let mut bytes = allocate(expected.max(1 << 12) + 1)?;
    let mut filled = 0;
    loop {
        match reader.read(&mut bytes[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(failure(cause)),
        }
        if filled as u64 > limit {
            return Err(too_large(limit));
        }
        if filled == bytes.len() {
            // A megabyte of zeros is in no format, and a bomb or a device would supply them without end.
            if filled >= 1 << 20 && bytes[..1 << 20].iter().all(|&byte| byte == 0) {
                return Err("it starts with a megabyte of zero bytes".into());
            }
            let mut larger = allocate((4 * filled as u64).min(limit.saturating_add(1)))?;
            larger[..filled].copy_from_slice(&bytes);
            bytes = larger;
        }
    }
    bytes.truncate(filled);
    Ok(bytes)
}

/// Turns UTF-16 and UTF-32 into UTF-8. Other encodings agree with ASCII on all that carries meaning.
pub(crate) fn decode(bytes: Array<u8>, workspace: &Workspace) -> Result<Array<u8>> {
    let (width, big_endian) = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => (4, false),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => (4, true),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => (2, false),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => (2, true),
        _ => return Ok(bytes),
    };
    if !bytes.len().is_multiple_of(width) {
        return Err(format!(
            "it is neither UTF-{} text of whole characters nor a known binary format",
            8 * width
        )
        .into());
    }
    let push = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
    let units = bytes
        .chunks(width)
        .map(|c| if big_endian { c.iter().fold(0, push) } else { c.iter().rfold(0, push) });
    // Halves of surrogate pairs become the replacement character; they can only be parts of words.
    let text: String =
        units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    Ok(workspace.collect(text.bytes())?)
}
