//! The complete N × N colouring as a `.npy` file. Entry (i, j) is the number of the orbital, from 1.

use irrproj_arrays::npy;
use irrproj_support::atomic::AtomicFile;
use irrproj_support::{Monitor, Progress, Stage};

use super::window;
use crate::error::Result;
use crate::orbitals::Orbitals;

/// An export whose disk space is reserved.
pub(crate) struct Colours<'a> {
    orbitals: &'a Orbitals,
    file: &'a AtomicFile,
    monitor: &'a Monitor,
    header: Vec<u8>,
    /// Bytes to an entry.
    width: usize,
}

impl<'a> Colours<'a> {
    pub(crate) fn reserve(
        orbitals: &'a Orbitals,
        file: &'a AtomicFile,
        monitor: &'a Monitor,
    ) -> Result<Self> {
        let degree = orbitals.rows[0].len();
        let (descr, width) = if orbitals.list.len() < 256 { ("|u1", 1) } else { ("<u2", 2) };
        let header = npy::header(descr, &[degree, degree]);
        file.reserve((header.len() + width * degree * degree) as u64)?;
        Ok(Self { orbitals, file, monitor, header, width })
    }

    pub(crate) fn write(&self) -> Result<()> {
        let colouring = self.orbitals.colouring();
        let file = self.file.file();
        let progress = Progress::start(self.monitor, Stage::Colouring, colouring.degree())?;
        let write_row = |point: u32, row: &[u16]| {
            let length = self.width * row.len();
            progress.advance(1)?;
            let offset = self.header.len() + point as usize * length;
            window::fill(file, offset as u64, length, |bytes| self.encode(row, bytes))
        };
        let written = window::fill(file, 0, self.header.len(), |bytes| bytes.copy_from_slice(&self.header))
            .and_then(|()| colouring.try_for_each_row(write_row));
        progress.check()?;
        Ok(written.map_err(|cause| self.file.failure(cause))?)
    }

    fn encode(&self, row: &[u16], bytes: &mut [u8]) {
        if self.width == 1 {
            for (entry, &colour) in bytes.iter_mut().zip(row) {
                *entry = colour as u8 + 1;
            }
        } else {
            let (entries, _) = bytes.as_chunks_mut();
            for (entry, &colour) in entries.iter_mut().zip(row) {
                *entry = (colour + 1).to_le_bytes();
            }
        }
    }
}
