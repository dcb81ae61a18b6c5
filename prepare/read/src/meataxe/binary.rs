//! MeatAxe's binary permutations and matrices.

use irrproj_group::matrix::Matrix;
use irrproj_group::memory::Workspace;

use super::permutations::list_generators;
use crate::document::{Content, Document, Places, Result};

/// In place of a field size, this marks permutations in either byte order.
const PERMUTATIONS: &[u8] = &[0xff; 4];
/// A byte holds as many entries as fit, so no field is larger.
const MAX_FIELD_SIZE: u32 = 256;

/// `None` if the bytes are no binary file of MeatAxe.
pub(crate) fn read(bytes: &[u8], workspace: &Workspace) -> Result<Option<Content>> {
    if bytes.starts_with(PERMUTATIONS) {
        return Ok(Some(Content::Permutations(read_permutations(bytes, workspace)?)));
    }
    if !matches!(header(bytes), Some(([2..=MAX_FIELD_SIZE, 1..0x1_0000, 1..0x1_0000], _))) {
        return Ok(None);
    }
    // UTF-32 text starts in the same way.
    let is_character = |unit: &[u8]| matches!(unit, [b'\t'..=255, _, 0, 0] | [_, 1..=255, 0, 0]);
    match read_matrices(bytes) {
        Err(_) if bytes.chunks(4).all(is_character) => Ok(None),
        matrices => Ok(Some(Content::Matrices(matrices?))),
    }
}

/// The words −1, degree and count, then the images: from 0 since MeatAxe 2.4, and from 1 before.
fn read_permutations(bytes: &[u8], workspace: &Workspace) -> Result<Document> {
    let (words, rest) = bytes.as_chunks::<4>();
    if words.len() < 3 || !rest.is_empty() {
        return Err(cut_short(bytes).into());
    }
    let big_endian = u32::from_be_bytes(words[2]) < u32::from_le_bytes(words[2]);
    let decode =
        |&word: &[u8; 4]| if big_endian { u32::from_be_bytes(word) } else { u32::from_le_bytes(word) };
    let mut document =
        Document::new("MeatAxe binary", workspace.collect(words.iter().map(decode))?, Places::Words);
    let mut at = 0;
    while at < words.len() {
        let [u32::MAX, degree, count, ..] = document.values[at..] else {
            return Err(document.fault(at, "more images follow than the header says"));
        };
        at = list_generators(&mut document, at, 3, degree, count)?;
    }
    document.base = Some(u32::from(!document.values[document.generators[0].values.clone()].contains(&0)));
    Ok(document)
}

fn cut_short(bytes: &[u8]) -> String {
    format!("byte {}: the binary MeatAxe file is cut short", bytes.len())
}

/// The field, the rows and the columns, and what follows them.
fn header(bytes: &[u8]) -> Option<([u32; 3], &[u8])> {
    let (header, rest) = bytes.split_first_chunk::<12>()?;
    Some((bytemuck::pod_read_unaligned::<[u32; 3]>(header).map(u32::from_le), rest))
}

/// Each byte holds entries of one row, the first as its highest digit.
fn read_matrices(bytes: &[u8]) -> Result<Vec<Matrix>> {
    let mut matrices = Vec::new();
    let mut rest = bytes;
    while !rest.is_empty() {
        let place = bytes.len() - rest.len();
        let ([field, rows, columns], data) = header(rest).ok_or_else(|| cut_short(bytes))?;
        if field > MAX_FIELD_SIZE {
            return Err(format!("byte {place}: what follows the matrix is no other matrix").into());
        }
        let mut matrix = Matrix::empty(field.into(), rows.into(), columns.into())
            .map_err(|cause| format!("byte {place}: {cause}"))?;
        let per_byte = MAX_FIELD_SIZE.ilog(field);
        let row_bytes = columns.div_ceil(per_byte) as usize;
        let (packed, following) =
            data.split_at_checked(row_bytes * matrix.size).ok_or_else(|| cut_short(bytes))?;
        if let Some(at) = packed.iter().position(|&byte| u32::from(byte) >= field.pow(per_byte)) {
            return Err(
                format!("byte {}: {} holds no entries of GF({field})", place + 12 + at, packed[at]).into()
            );
        }
        for row in packed.chunks(row_bytes) {
            let entry = |column: u32| {
                u32::from(row[(column / per_byte) as usize]) / field.pow(per_byte - 1 - column % per_byte)
                    % field
            };
            matrix.entries.extend((0..columns).map(|column| entry(column) as u16));
        }
        matrices.push(matrix);
        rest = following;
    }
    Ok(matrices)
}
