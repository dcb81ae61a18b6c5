//! One orbital's 0/1 matrix in compressed rows, as the `.npz` file that `scipy.sparse.load_npz` reads.

use std::io::{self, BufWriter, Write};

use irrproj_arrays::npz::{CompressedRows, Part};
use irrproj_format::OrbitalId;
use irrproj_support::atomic::AtomicFile;
use irrproj_support::gather::in_chunks;
use irrproj_support::{Monitor, Progress, Stage, parallel};

use super::window::Cursor;
use crate::error::{Error, Result};
use crate::orbitals::Orbitals;

/// Column indices computed, and bytes buffered, between two writes.
const BATCH: usize = 1 << 21;

/// An export whose disk space is reserved.
pub(crate) struct SparseMatrix<'a> {
    orbitals: &'a Orbitals,
    file: &'a AtomicFile,
    monitor: &'a Monitor,
    /// The points whose rows are not empty: one orbit.
    orbit: Vec<u32>,
    /// The columns in the row of that orbit's base.
    suborbit: Vec<u32>,
    layout: CompressedRows,
}

impl<'a> SparseMatrix<'a> {
    pub(crate) fn reserve(
        orbitals: &'a Orbitals,
        id: OrbitalId,
        file: &'a AtomicFile,
        monitor: &'a Monitor,
    ) -> Result<Self> {
        let list = &orbitals.list;
        let Some(orbital) = list.get(id.index()) else {
            return Err(Error::Usage(format!("orbital {id} is outside 1..{}", list.len())));
        };
        let base = orbital.pair[0];
        let row = &orbitals.rows[orbitals.transversal.bases.partition_point(|&other| other < base.0)];
        let orbit = points_where(row, |r| list[list[r].transpose.index()].pair[0] == base);
        let suborbit = points_where(row, |r| r == id.index());
        // Products of such matrices count paths, which would overflow a narrower type.
        let layout = CompressedRows::new([row.len(); 2], orbit.len() * suborbit.len(), "<i4", 4);
        file.reserve(layout.size())?;
        Ok(Self { orbitals, file, monitor, orbit, suborbit, layout })
    }

    pub(crate) fn write(&self) -> Result<()> {
        let written = self.write_archive();
        self.monitor.check()?;
        Ok(written.map_err(|cause| self.file.failure(cause))?)
    }

    fn write_archive(&self) -> io::Result<()> {
        let output = BufWriter::with_capacity(BATCH, Cursor::new(self.file.file(), self.layout.size()));
        self.layout.stream(output, |part, output| match part {
            Part::RowStarts => self.write_row_starts(output),
            Part::Columns => self.write_columns(output),
            Part::Values => self.write_ones(output),
        })
    }

    fn write_row_starts(&self, output: &mut dyn Write) -> io::Result<()> {
        let degree = self.orbitals.rows[0].len();
        let entries_before = |point: usize| {
            let full_rows = self.orbit.partition_point(|&x| (x as usize) < point);
            (full_rows * self.suborbit.len()) as u64
        };
        for first in (0..=degree).step_by(BATCH) {
            self.monitor.check()?;
            let mut starts = vec![0; BATCH.min(degree + 1 - first)];
            in_chunks(&mut starts, |offset, chunk| {
                (first + offset..).zip(chunk).for_each(|(point, start)| *start = entries_before(point));
            });
            output.write_all(bytemuck::cast_slice(&starts))?;
        }
        Ok(())
    }

    fn write_ones(&self, output: &mut dyn Write) -> io::Result<()> {
        let entries = self.orbit.len() * self.suborbit.len();
        let ones = vec![1_i32; BATCH.min(entries)];
        for first in (0..entries).step_by(BATCH) {
            self.monitor.check()?;
            output.write_all(bytemuck::cast_slice(&ones[..BATCH.min(entries - first)]))?;
        }
        Ok(())
    }

    /// The row of a point is the base's row, moved by the point's transversal element.
    fn write_columns(&self, output: &mut dyn Write) -> io::Result<()> {
        let colouring = self.orbitals.colouring();
        let length = self.suborbit.len();
        let progress = Progress::start(self.monitor, Stage::OrbitalMatrix, self.orbit.len())?;
        for points in self.orbit.chunks(BATCH.div_ceil(length)) {
            let mut columns = self.suborbit.repeat(points.len());
            parallel::for_each_chunk(&mut columns, length, &|start, row| {
                let (_, path) = colouring.path(points[start / length]);
                for &step in path.iter().rev() {
                    let images = &self.orbitals.transversal.steps[step].forth[..];
                    row.iter_mut().for_each(|column| *column = images[*column as usize]);
                }
                row.sort_unstable();
            });
            output.write_all(bytemuck::cast_slice(&columns))?;
            progress.advance(points.len())?;
        }
        Ok(())
    }
}

/// The points whose orbital in `row` is wanted.
fn points_where(row: &[u16], is_wanted: impl Fn(usize) -> bool) -> Vec<u32> {
    (0..row.len() as u32).filter(|&point| is_wanted(row[point as usize].into())).collect()
}
