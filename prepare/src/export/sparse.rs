//! One orbital's 0/1 matrix in compressed rows, as the `.npz` file that `scipy.sparse.load_npz` reads.

use std::io::{self, BufWriter, Seek, Write};

use irrproj_format::OrbitalId;
use irrproj_support::atomic::AtomicFile;
use irrproj_support::npy;
use irrproj_support::{Monitor, Progress, Stage};
use rayon::prelude::*;
use zip::write::{SimpleFileOptions, ZipWriter};

use super::window::Cursor;
use crate::error::{Error, Result};
use crate::orbitals::Orbitals;

/// Column indices computed, and bytes buffered, between two writes.
const BATCH: usize = 1 << 21;
/// More than the five `.npy` headers and the zip records take.
const HEADROOM: u64 = 4096;

/// An export whose disk space is reserved.
pub(crate) struct SparseMatrix<'a> {
    orbitals: &'a Orbitals,
    file: &'a AtomicFile,
    monitor: &'a Monitor,
    /// The points whose rows are not empty: one orbit.
    orbit: Vec<u32>,
    /// The columns in the row of that orbit's base.
    suborbit: Vec<u32>,
    reserved: u64,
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
        let reserved = 8 * orbit.len() as u64 * suborbit.len() as u64 + 8 * row.len() as u64 + HEADROOM;
        file.reserve(reserved)?;
        Ok(Self { orbitals, file, monitor, orbit, suborbit, reserved })
    }

    pub(crate) fn write(&self) -> Result<()> {
        let written = self.write_archive();
        self.monitor.check()?;
        Ok(written.map_err(|cause| self.file.failure(cause))?)
    }

    fn write_archive(&self) -> io::Result<()> {
        let degree = self.orbitals.rows[0].len();
        let entries = self.orbit.len() * self.suborbit.len();
        let cursor = Cursor::new(self.file.file(), self.reserved);
        let mut archive = ZipWriter::new(BufWriter::with_capacity(BATCH, cursor));
        start_array(&mut archive, "format", "|S3", &[])?;
        archive.write_all(b"csr")?;
        start_array(&mut archive, "shape", "<i8", &[2])?;
        archive.write_all(bytemuck::cast_slice(&[degree as u64; 2]))?;
        start_array(&mut archive, "indptr", "<i8", &[degree + 1])?;
        self.write_row_starts(degree, &mut archive)?;
        // Products of such matrices count paths, which would overflow a narrower type.
        start_array(&mut archive, "data", "<i4", &[entries])?;
        self.write_ones(entries, &mut archive)?;
        start_array(&mut archive, "indices", "<i4", &[entries])?;
        self.write_columns(&mut archive)?;
        let mut buffer = archive.finish()?;
        buffer.flush()?;
        self.file.file().set_len(buffer.get_ref().end)
    }

    fn write_row_starts(&self, degree: usize, output: &mut impl Write) -> io::Result<()> {
        let entries_before = |point: usize| {
            let full_rows = self.orbit.partition_point(|&x| (x as usize) < point);
            (full_rows * self.suborbit.len()) as u64
        };
        for first in (0..=degree).step_by(BATCH) {
            self.monitor.check()?;
            let points = first..(first + BATCH).min(degree + 1);
            let starts: Vec<u64> = points.into_par_iter().map(entries_before).collect();
            output.write_all(bytemuck::cast_slice(&starts))?;
        }
        Ok(())
    }

    fn write_ones(&self, entries: usize, output: &mut impl Write) -> io::Result<()> {
        let ones = vec![1_i32; BATCH.min(entries)];
        for first in (0..entries).step_by(BATCH) {
            self.monitor.check()?;
            output.write_all(bytemuck::cast_slice(&ones[..BATCH.min(entries - first)]))?;
        }
        Ok(())
    }

    /// The row of a point is the base's row, moved by the point's transversal element.
    fn write_columns(&self, output: &mut impl Write) -> io::Result<()> {
        let (colouring, length) = (self.orbitals.colouring(), self.suborbit.len());
        let progress = Progress::start(self.monitor, Stage::OrbitalMatrix, self.orbit.len())?;
        for points in self.orbit.chunks(BATCH.div_ceil(length)) {
            let mut columns = self.suborbit.repeat(points.len());
            columns.par_chunks_mut(length).zip(points).for_each(|(row, &point)| {
                let (_, path) = colouring.path(point);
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

fn start_array(
    archive: &mut ZipWriter<impl Write + Seek>,
    name: &str,
    descr: &str,
    shape: &[usize],
) -> io::Result<()> {
    let options =
        SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored).large_file(true);
    archive.start_file(format!("{name}.npy"), options)?;
    archive.write_all(&npy::header(descr, shape))
}
