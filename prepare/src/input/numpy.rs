//! NumPy's `.npy` arrays of images, by rows or by columns.

use irrproj_support::npy;

use super::document::{Document, Notation, Places, Result, Written, is_permutation};
use super::options::{Format, Reading};
use crate::memory::Workspace;

pub(super) fn read(bytes: &[u8], reading: &Reading, workspace: &Workspace) -> Result<Document> {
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
                && (width == 1 || !values.chunks(width).all(|row| is_permutation(row.iter().copied())))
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
