//! NumPy's `.npy` arrays: images by rows or by columns, one matrix, or a stack of matrices.

use irrproj_arrays::npy::{self, ElementType, Header};
use irrproj_group::memory::Workspace;
use irrproj_group::phases::Root;

use crate::document::{Document, Kind, Notation, Places, Result, Written, is_permutation};
use crate::options::{Format, Reading};
use crate::value::{Census, Float, LEAST_TOLERANCE, Monomial};

pub(crate) fn read(bytes: &[u8], reading: &Reading, workspace: &Workspace) -> Result<Document> {
    let mut data = bytes;
    let header = Header::read(&mut data)?;
    if header.shape.len() == 3 || reading.input_format == Some(Format::Matrices) {
        return matrices(&header, data, workspace);
    }
    let array = npy::Array::parse(bytes)?;
    if reading.input_format.is_none() && is_matrix(&array) {
        return matrices(&header, data, workspace);
    }
    images(&array, reading, workspace)
}

/// A square that is valid as rows or columns of images stays that.
fn is_matrix(array: &npy::Array<'_>) -> bool {
    let size = array.rows;
    if size != array.columns {
        return false;
    }
    let mut census = Census::default();
    for [real, imaginary] in (0..size * size).map(|index| array.get(index / size, index % size)) {
        if imaginary == 0.0 && real.fract() == 0.0 && real != -1.0 {
            census.add_point(real.abs() as u32);
        } else {
            census.has_phase = true;
        }
    }
    let point = |row, column| array.get(row, column)[0] as u32;
    let by_rows = || (0..size).all(|row| is_permutation((0..size).map(|column| point(row, column))));
    let by_columns = || (0..size).all(|column| is_permutation((0..size).map(|row| point(row, column))));
    census.suggests_matrices(size) && (census.has_phase || !by_rows() && !by_columns())
}

fn images(array: &npy::Array<'_>, reading: &Reading, workspace: &Workspace) -> Result<Document> {
    let height = array.rows;
    let width = array.columns;
    let mut values = workspace.array::<u32>(height * width)?;
    let mut has_signs = false;
    for (index, value) in values.iter_mut().enumerate() {
        let row = index / width;
        let column = index % width;
        let [real, imaginary] = array.get(row, column);
        *value = real.abs() as u32;
        has_signs |= real.is_sign_negative();
        if f64::from(*value) != real.abs() || imaginary != 0.0 || *value == 0 && real.is_sign_negative() {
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
    let format = match (by_columns, has_signs) {
        (false, false) => "NumPy rows",
        (true, false) => "NumPy columns",
        (false, true) => "signed NumPy rows",
        (true, true) => "signed NumPy columns",
    };
    let mut document = Document::new(format, values, Places::Entries);
    document.generators = lists(height * width, degree);
    if has_signs {
        let sign = |generator: usize, point: usize| {
            let [real, _] =
                if by_columns { array.get(point, generator) } else { array.get(generator, point) };
            Root::sign(real < 0.0)
        };
        let signs = |generator| (0..degree).map(|point| sign(generator, point)).collect();
        document.kind = Kind::Signed;
        document.phases = (0..document.generators.len()).map(signs).collect();
    }
    Ok(document)
}

fn lists(length: usize, degree: usize) -> Vec<Written> {
    let written = |first| Written { values: first..first + degree, notation: Notation::Images };
    (0..length).step_by(degree).map(written).collect()
}

fn matrices(header: &Header, data: &[u8], workspace: &Workspace) -> Result<Document> {
    let (count, size) = match header.shape[..] {
        [rows, columns] if rows == columns && rows > 0 => (1, rows),
        [count, rows, columns] if rows == columns && rows > 0 && count > 0 => (count, rows),
        _ => {
            let shape = header.shape_text();
            return Err(format!(
                "the .npy shape {shape} is not that of matrices, which is (generators, n, n)"
            )
            .into());
        }
    };
    let element = ElementType::parse(&header.descr)?;
    header.count(element.width, data.len() as u64)?;
    let tolerance = match (element.kind, element.width) {
        (npy::Kind::Real, 2) => 1e-3,
        (npy::Kind::Real, 4) | (npy::Kind::Complex, 8) => 1e-6,
        _ => LEAST_TOLERANCE,
    };
    let mut values = workspace.array(count * size)?;
    let mut phases = Vec::new();
    let mut decoded = Vec::new();
    for (generator, images) in values.chunks_mut(size).enumerate() {
        let entry = |row: usize, column: usize| {
            let index = if header.column_major {
                generator + count * (row + size * column)
            } else {
                column + size * (row + size * generator)
            };
            decoded.clear();
            element
                .append_numbers(&data[index * element.width..][..element.width], &mut decoded, |parts| parts);
            let [real, imaginary] = decoded[0];
            Float { real, imaginary, tolerance }.entry()
        };
        let matrix = Monomial::from_entries(size, entry)
            .map_err(|flaw| format!("generator {}: {}", generator + 1, flaw.cause))?;
        images.iter_mut().zip(matrix.images).for_each(|(image, column)| *image = column + 1);
        phases.push(matrix.phases);
    }
    Ok(Document {
        generators: lists(count * size, size),
        base: Some(1),
        kind: Kind::Matrix,
        phases,
        ..Document::new("monomial NumPy matrices", values, Places::Entries)
    })
}
