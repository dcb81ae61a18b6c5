//! Binary inputs: MeatAxe's permutations and matrices, and NumPy's arrays.

use irrproj_format::support::npy;

use super::document::{Document, Notation, Places, Result, Written};
use super::{Content, Format, Reading, matrices, meataxe, rows};
use crate::memory::Workspace;

/// In place of a field size, this marks MeatAxe's permutations in either byte order.
const PERMUTATIONS: &[u8] = &[0xff; 4];

/// `None` if the bytes are in no binary format.
pub(super) fn read(bytes: &[u8], reading: &Reading, workspace: &Workspace) -> Result<Option<Content>> {
    Ok(if bytes.starts_with(PERMUTATIONS) {
        Some(Content::Permutations(read_meataxe(bytes, workspace)?))
    } else if bytes.starts_with(npy::MAGIC) {
        Some(Content::Permutations(read_npy(bytes, reading, workspace)?))
    } else {
        matrices::read_binary(bytes)?.map(|matrix| Content::Matrices(vec![matrix]))
    })
}

/// The words −1, degree and count, then the images: from 0 since MeatAxe 2.4, and from 1 before.
fn read_meataxe(bytes: &[u8], workspace: &Workspace) -> Result<Document> {
    let (words, rest) = bytes.as_chunks::<4>();
    if words.len() < 3 || !rest.is_empty() {
        return Err(format!("byte {}: the binary MeatAxe file is cut short", bytes.len()).into());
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
        at = meataxe::list_generators(&mut document, at, 3, degree, count)?;
    }
    document.base = Some(u32::from(!document.values[document.generators[0].values.clone()].contains(&0)));
    Ok(document)
}

fn read_npy(bytes: &[u8], reading: &Reading, workspace: &Workspace) -> Result<Document> {
    let array = npy::Array::parse(bytes)?;
    let (height, width) = (array.rows, array.columns);
    let mut values = workspace.array::<u32>(height * width)?;
    for (index, value) in values.iter_mut().enumerate() {
        let (row, column) = (index / width, index % width);
        let [real, imaginary] = array.get(row, column);
        *value = real as u32;
        if f64::from(*value) != real || imaginary != 0.0 {
            return Err(format!("row {}, column {}: {real} is not a point", row + 1, column + 1).into());
        }
    }
    let by_columns = match reading.input_format {
        None => {
            height > width
                && (width == 1 || !values.chunks(width).all(|row| rows::is_permutation(row.iter().copied())))
        }
        format => format == Some(Format::Columns),
    };
    let degree = if by_columns { height } else { width };
    if by_columns {
        values = workspace
            .collect((0..values.len()).map(|index| values[index % height * width + index / height]))?;
    }
    let mut document =
        Document::new(if by_columns { "NumPy columns" } else { "NumPy rows" }, values, Places::Entries);
    let written = |first| Written { values: first..first + degree, notation: Notation::Images };
    document.generators = (0..height * width).step_by(degree).map(written).collect();
    Ok(document)
}
