//! A sparse matrix, and the ways to build one. They sort each row and sum its duplicates.

use std::ops::Range;

use irrproj_support::pages::huge_vec;
use irrproj_support::parallel;
use irrproj_support::resources::require_memory;

use crate::Complex64;
use crate::entry::{Entry, Values};
use crate::error::{Result, fault};

/// Entries to a task.
const CHUNK: usize = 1 << 16;

/// A matrix of finite doubles in compressed rows. The columns of each row ascend and are distinct.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sparse {
    /// The numbers of rows and of columns, both below 2³².
    pub shape: [usize; 2],
    /// Where each row starts among the stored entries, and last their number.
    pub row_starts: Vec<u64>,
    /// The column of each stored entry.
    pub columns: Vec<u32>,
    /// The value of each, which may be zero.
    pub values: Values,
}

impl Sparse {
    /// A matrix from rows, columns and values in any order. Values at one place are summed. The matrix is real
    /// if all values are.
    pub fn from_triplets(
        shape: [usize; 2],
        triplets: impl IntoIterator<Item = (u32, u32, Complex64)>,
    ) -> Result<Self> {
        let (rows, columns, values): (Vec<_>, Vec<_>, Vec<_>) = triplets.into_iter().collect();
        if values.iter().any(|value| value.im != 0.0) {
            return Triplets { rows, columns, values }.finish(shape);
        }
        Triplets { rows, columns, values: values.into_iter().map(|value| value.re).collect() }.finish(shape)
    }

    /// Whether the entries are stored as real numbers.
    pub fn is_real(&self) -> bool {
        matches!(self.values, Values::Real(_))
    }

    /// Where a row lies among the stored entries.
    #[inline]
    pub fn row_range(&self, row: usize) -> Range<usize> {
        self.row_starts[row] as usize..self.row_starts[row + 1] as usize
    }

    /// The value of one stored entry.
    #[inline]
    pub fn value(&self, at: usize) -> Complex64 {
        match &self.values {
            Values::Real(values) => values[at].into(),
            Values::Complex(values) => values[at],
        }
    }

    /// The columns and values of a row's stored entries.
    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = (u32, Complex64)> {
        self.row_range(row).map(|at| (self.columns[at], self.value(at)))
    }

    /// Where the entry at a place lies among the stored ones, if it is one.
    pub fn position(&self, row: usize, column: u32) -> Option<usize> {
        let range = self.row_range(row);
        self.columns[range.clone()].binary_search(&column).ok().map(|offset| range.start + offset)
    }

    /// The entry at a place, which is 0 if none is stored.
    pub fn get(&self, row: usize, column: u32) -> Complex64 {
        self.position(row, column).map_or(Complex64::ZERO, |at| self.value(at))
    }
}

/// Entries in any order. The three vectors have one length.
#[derive(Default)]
pub(crate) struct Triplets<T> {
    pub(crate) rows: Vec<u32>,
    pub(crate) columns: Vec<u32>,
    pub(crate) values: Vec<T>,
}

impl<T: Entry> Triplets<T> {
    /// Leaves out a zero.
    pub(crate) fn push(&mut self, row: usize, column: usize, value: T) -> Result<()> {
        if value == T::default() {
            return Ok(());
        }
        if self.rows.len() == self.rows.capacity() {
            require_memory((self.rows.len() * (8 + size_of::<T>())) as u64, || "reading the matrix".into())?;
        }
        self.rows.push(row as u32);
        self.columns.push(column as u32);
        self.values.push(value);
        Ok(())
    }

    pub(crate) fn finish(self, shape: [usize; 2]) -> Result<Sparse> {
        require_shape(shape)?;
        require_below(&self.rows, shape[0], "row")?;
        let Self { rows, mut columns, mut values } = self;
        require_memory(8 * shape[0] as u64, || format!("a matrix of {} rows", shape[0]))?;
        let mut row_starts = vec![0_u64; shape[0] + 1];
        for &row in &rows {
            row_starts[row as usize + 1] += 1;
        }
        for row in 0..shape[0] {
            row_starts[row + 1] += row_starts[row];
        }
        if !rows.is_sorted() {
            columns = by_rows(columns, &rows, &mut row_starts)?;
            values = by_rows(values, &rows, &mut row_starts)?;
        }
        Rows { shape, row_starts, columns, values }.finish()
    }
}

/// A stable counting sort. `row_starts` serves as the cursors, and is restored.
fn by_rows<T: Copy + Default>(items: Vec<T>, rows: &[u32], row_starts: &mut [u64]) -> Result<Vec<T>> {
    require_memory(size_of_val(&items[..]) as u64, || "sorting the matrix by rows".into())?;
    let mut sorted = huge_vec(items.len());
    sorted.resize(items.len(), T::default());
    for (item, &row) in items.into_iter().zip(rows) {
        let next = &mut row_starts[row as usize];
        sorted[*next as usize] = item;
        *next += 1;
    }
    row_starts.rotate_right(1);
    row_starts[0] = 0;
    Ok(sorted)
}

/// Compressed rows of which nothing is known yet.
#[allow(missing_docs, reason = "they are those of `Sparse`")]
pub struct Rows<T> {
    pub shape: [usize; 2],
    pub row_starts: Vec<u64>,
    pub columns: Vec<u32>,
    pub values: Vec<T>,
}

impl<T: Entry> Rows<T> {
    /// Keeps the vectors. Fails if their lengths disagree, a column is out of range or a value is not finite.
    pub fn finish(mut self) -> Result<Sparse> {
        require_shape(self.shape)?;
        require_starts(&self.row_starts, self.shape[0], self.columns.len(), "row")?;
        if self.values.len() != self.columns.len() {
            return Err(fault(format!(
                "there are {} values for {} indices",
                self.values.len(),
                self.columns.len()
            )));
        }
        if !self.is_canonical() {
            require_below(&self.columns, self.shape[1], "column")?;
            sort_rows(&self.row_starts, &mut self.columns, &mut self.values);
            self.sum_duplicates();
        }
        self.require_finite()?;
        let Self { shape, row_starts, columns, values } = self;
        Ok(Sparse { shape, row_starts, columns, values: T::into_values(values) })
    }

    /// Whether the columns of each row ascend strictly, and stay in range.
    fn is_canonical(&self) -> bool {
        let is_canonical_row = |row: usize| {
            let row = &self.columns[self.row_starts[row] as usize..self.row_starts[row + 1] as usize];
            row.is_sorted_by(|a, b| a < b) && row.last().is_none_or(|&last| (last as usize) < self.shape[1])
        };
        let rows = self.shape[0];
        let batch = CHUNK / 16;
        let is_canonical_batch = |number: usize| (number * batch..rows).take(batch).all(is_canonical_row);
        !parallel::tabulate(rows.div_ceil(batch), 1, &is_canonical_batch).contains(&false)
    }

    fn sum_duplicates(&mut self) {
        let mut kept = 0;
        let mut next = 0;
        for end in &mut self.row_starts[1..] {
            let first = kept;
            for at in next..*end as usize {
                let column = self.columns[at];
                let value = self.values[at];
                if kept > first && self.columns[kept - 1] == column {
                    self.values[kept - 1] += value;
                } else {
                    self.columns[kept] = column;
                    self.values[kept] = value;
                    kept += 1;
                }
            }
            next = std::mem::replace(end, kept as u64) as usize;
        }
        self.columns.truncate(kept);
        self.values.truncate(kept);
    }

    fn require_finite(&self) -> Result<()> {
        let Some(at) = first_failure(&self.values, T::finite) else { return Ok(()) };
        let row = self.row_starts.partition_point(|&start| start <= at as u64);
        let column = self.columns[at] as usize + 1;
        Err(fault(format!("the entry ({row}, {column}), counted from 1, is not finite")))
    }
}

/// Sorts stably, so that duplicates are summed in their given order. The slices begin at `row_starts[0]`.
fn sort_rows<T: Entry>(row_starts: &[u64], columns: &mut [u32], values: &mut [T]) {
    let offset = |start: u64| (start - row_starts[0]) as usize;
    if columns.len() > CHUNK && row_starts.len() > 2 {
        let middle = row_starts.len() / 2;
        let (early_columns, late_columns) = columns.split_at_mut(offset(row_starts[middle]));
        let (early_values, late_values) = values.split_at_mut(offset(row_starts[middle]));
        parallel::join(
            || sort_rows(&row_starts[..=middle], early_columns, early_values),
            || sort_rows(&row_starts[middle..], late_columns, late_values),
        );
        return;
    }
    let mut entries: Vec<(u32, T)> = Vec::new();
    for ends in row_starts.windows(2) {
        let range = offset(ends[0])..offset(ends[1]);
        entries.extend(range.clone().map(|at| (columns[at], values[at])));
        entries.sort_by_key(|&(column, _)| column);
        for (at, entry) in range.zip(entries.drain(..)) {
            (columns[at], values[at]) = entry;
        }
    }
}

/// The position of the first item that is not good. The search within a chunk has no branch.
fn first_failure<T: Copy + Sync>(items: &[T], is_good: impl Fn(T) -> bool + Sync) -> Option<usize> {
    let has_failure = |chunk: &[T]| !chunk.iter().fold(true, |good, &item| good & is_good(item));
    let start = parallel::map(items.chunks(CHUNK), has_failure).iter().position(|&has| has)? * CHUNK;
    (start..items.len()).find(|&at| !is_good(items[at]))
}

pub(crate) fn require_shape([rows, columns]: [usize; 2]) -> Result<()> {
    if rows.max(columns) > u32::MAX as usize {
        let limit = u32::MAX;
        return Err(fault(format!("the shape {rows} × {columns} is past the limit of {limit} a side")));
    }
    Ok(())
}

/// `line` is "row" or "column".
pub(crate) fn require_below(indices: &[u32], count: usize, line: &str) -> Result<()> {
    match first_failure(indices, |index| (index as usize) < count) {
        None => Ok(()),
        Some(at) => {
            Err(fault(format!("stored entry {}, counted from 1, lies outside the {count} {line}s", at + 1)))
        }
    }
}

/// Checks the starts of `count` compressed lines with `entries` entries in all.
pub(crate) fn require_starts(starts: &[u64], count: usize, entries: usize, line: &str) -> Result<()> {
    let cause = if starts.len() != count + 1 {
        format!("{count} {line}s need {} {line} starts, but there are {}", count + 1, starts.len())
    } else if let Some(at) = starts.windows(2).position(|ends| ends[0] > ends[1]) {
        format!("{line} {}, counted from 1, ends before it starts", at + 1)
    } else if (starts[0], starts[count]) != (0, entries as u64) {
        format!("the {line}s run from {} to {}, but there are {entries} entries", starts[0], starts[count])
    } else {
        return Ok(());
    };
    Err(fault(cause))
}
