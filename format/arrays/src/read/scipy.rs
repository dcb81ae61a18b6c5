//! The five layouts that `scipy.sparse.save_npz` writes.

use irrproj_support::parallel;

use super::archive::Archive;
use crate::Complex64;
use crate::entry::{Entry, Values};
use crate::error::{Result, fault};
use crate::npy::Kind;
use crate::sparse::{Rows, Sparse, Triplets, require_below, require_shape, require_starts};

/// A message lists no more arrays than this.
const NAMES_SHOWN: usize = 8;

pub(super) fn read(archive: Archive<'_>) -> Result<Sparse> {
    if let [only] = &archive.names[..] {
        return archive.array(only, |array| array.dense_matrix());
    }
    if !archive.has("format") {
        let count = archive.names.len();
        let shown = count.min(NAMES_SHOWN);
        return Err(fault(format!(
            "it holds {count} arrays ({}) and none named `format`; save one matrix, with scipy.sparse.save_npz or numpy.save",
            archive.names[..shown].join(", ")
        )));
    }
    let saved = Saved { shape: shape(&archive)?, archive };
    let kind = saved.archive.array("data", |array| array.element())?.kind;
    let mut matrix =
        if kind == Kind::Complex { saved.matrix::<Complex64>()? } else { saved.matrix::<f64>()? };
    if let (Kind::Boolean, Values::Real(sums)) = (kind, &mut matrix.values) {
        // For SciPy, true + true is true.
        sums.iter_mut().for_each(|sum| *sum = sum.min(1.0));
    }
    Ok(matrix)
}

fn shape(archive: &Archive<'_>) -> Result<[usize; 2]> {
    archive.array("shape", |array| match array.integers(usize::try_from)?[..] {
        [Ok(rows), Ok(columns)] => require_shape([rows, columns]).map(|()| [rows, columns]),
        _ => Err(fault("it is not the two sizes of a matrix")),
    })
}

/// An index that does not fit becomes one that is past every shape.
fn index(value: i64) -> u32 {
    u32::try_from(value).unwrap_or(u32::MAX)
}

/// The array `data`, with its `N` extents.
struct Data<T, const N: usize> {
    values: Vec<T>,
    extents: [usize; N],
    column_major: bool,
}

impl<T: Copy, const N: usize> Data<T, N> {
    fn get(&self, place: [usize; N]) -> T {
        let axes = place.into_iter().zip(self.extents);
        let append = |offset: usize, (index, extent): (usize, usize)| offset * extent + index;
        self.values[if self.column_major { axes.rfold(0, append) } else { axes.fold(0, append) }]
    }
}

struct Saved<'a> {
    archive: Archive<'a>,
    shape: [usize; 2],
}

impl Saved<'_> {
    fn matrix<T: Entry>(&self) -> Result<Sparse> {
        match self.archive.array("format", |array| array.word())?.as_str() {
            "csr" => self.by_rows::<T>(),
            "csc" => self.by_columns::<T>(),
            "coo" => self.by_coordinates::<T>(),
            "dia" => self.by_diagonals::<T>(),
            "bsr" => self.by_blocks::<T>(),
            other => Err(fault(format!("the format {other:?} is none of csr, csc, coo, dia and bsr"))),
        }
    }

    fn data<T: Entry, const N: usize>(&self) -> Result<Data<T, N>> {
        self.archive.array("data", |array| {
            let Ok(extents) = array.header.shape[..].try_into() else {
                return Err(fault(format!(
                    "its shape {} does not fit the format",
                    array.header.shape_text()
                )));
            };
            Ok(Data { extents, column_major: array.header.column_major, values: array.numbers()? })
        })
    }

    fn indices(&self, name: &str) -> Result<Vec<u32>> {
        self.archive.array(name, |array| array.integers(index))
    }

    /// `indptr`, `indices` and `data`, which are unpacked side by side.
    fn compressed<T: Entry, const N: usize>(&self) -> Result<(Vec<u64>, Vec<u32>, Data<T, N>)> {
        let starts = || self.archive.array("indptr", |array| array.integers(|start| start as u64));
        let (data, (indices, starts)) =
            parallel::join(|| self.data(), || (self.indices("indices"), starts()));
        let starts = starts?;
        let indices = indices?;
        let data = data?;
        require_as_many("indices", indices.len(), data.extents[0])?;
        Ok((starts, indices, data))
    }

    fn by_rows<T: Entry>(&self) -> Result<Sparse> {
        let (row_starts, columns, data) = self.compressed::<T, 1>()?;
        Rows { shape: self.shape, row_starts, columns, values: data.values }.finish()
    }

    fn by_columns<T: Entry>(&self) -> Result<Sparse> {
        let (starts, rows, data) = self.compressed::<T, 1>()?;
        require_starts(&starts, self.shape[1], rows.len(), "column")?;
        let mut columns = Vec::with_capacity(rows.len());
        for (column, &end) in starts[1..].iter().enumerate() {
            columns.resize(end as usize, column as u32);
        }
        Triplets { rows, columns, values: data.values }.finish(self.shape)
    }

    fn by_coordinates<T: Entry>(&self) -> Result<Sparse> {
        let (data, coordinates) = parallel::join(|| self.data::<T, 1>(), || self.coordinates());
        let values = data?.values;
        let [rows, columns] = coordinates?;
        require_as_many("rows", rows.len(), values.len())?;
        require_as_many("columns", columns.len(), values.len())?;
        require_below(&columns, self.shape[1], "column")?;
        Triplets { rows, columns, values }.finish(self.shape)
    }

    fn coordinates(&self) -> Result<[Vec<u32>; 2]> {
        if !self.archive.has("coords") {
            return Ok([self.indices("row")?, self.indices("col")?]);
        }
        self.archive.array("coords", |array| {
            let ([2, count], false) = (&array.header.shape[..], array.header.column_major) else {
                return Err(fault("it is not a list of rows followed by a list of columns"));
            };
            let count = *count;
            let mut rows = array.integers(index)?;
            let columns = rows.split_off(count);
            Ok([rows, columns])
        })
    }

    /// `data[k, j]` stands in column j and row j − `offsets[k]`. What falls outside the matrix is padding.
    fn by_diagonals<T: Entry>(&self) -> Result<Sparse> {
        let offsets = self.archive.array("offsets", |array| array.integers(i128::from))?;
        let data = self.data::<T, 2>()?;
        require_as_many("offsets", offsets.len(), data.extents[0])?;
        let mut triplets = Triplets::default();
        for (diagonal, offset) in offsets.into_iter().enumerate() {
            for column in 0..data.extents[1].min(self.shape[1]) {
                let row = column as i128 - offset;
                if (0..self.shape[0] as i128).contains(&row) {
                    triplets.push(row as usize, column, data.get([diagonal, column]))?;
                }
            }
        }
        triplets.finish(self.shape)
    }

    /// Compressed rows whose entries are dense blocks.
    fn by_blocks<T: Entry>(&self) -> Result<Sparse> {
        let (starts, block_columns, data) = self.compressed::<T, 3>()?;
        let [rows, columns] = self.shape;
        let [_, height, width] = data.extents;
        if rows.checked_rem(height) != Some(0) || columns.checked_rem(width) != Some(0) {
            return Err(fault(format!("blocks of {height} × {width} do not tile {rows} × {columns}")));
        }
        require_starts(&starts, rows / height, block_columns.len(), "block row")?;
        require_below(&block_columns, columns / width, "block column")?;
        let mut triplets = Triplets::default();
        for (block_row, ends) in starts.windows(2).enumerate() {
            let blocks = ends[0] as usize..ends[1] as usize;
            for (block, &block_column) in blocks.clone().zip(&block_columns[blocks]) {
                let top = block_row * height;
                let left = block_column as usize * width;
                for (i, j) in (0..height).flat_map(|i| (0..width).map(move |j| (i, j))) {
                    triplets.push(top + i, left + j, data.get([block, i, j]))?;
                }
            }
        }
        triplets.finish(self.shape)
    }
}

fn require_as_many(what: &str, count: usize, items: usize) -> Result<()> {
    if count == items {
        Ok(())
    } else {
        Err(fault(format!("there are {count} {what} for {items} items of `data`")))
    }
}
