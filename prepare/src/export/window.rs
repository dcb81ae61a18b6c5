//! Writes to a preallocated file through mappings so brief that its pages never add to resident memory.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

use memmap2::MmapOptions;

/// The most bytes that one write maps.
const WINDOW: usize = 16 << 20;

/// Maps `length` bytes at `offset` while `fill` runs. The range must have been reserved.
pub(super) fn fill(file: &File, offset: u64, length: usize, fill: impl FnOnce(&mut [u8])) -> io::Result<()> {
    // SAFETY: the draft is ours alone, callers map disjoint ranges, and reserved blocks cannot raise SIGBUS.
    let mut window = unsafe { MmapOptions::new().offset(offset).len(length).map_mut(file)? };
    // One call in place of a fault for each page. Older kernels refuse it, and then the faults do the work.
    #[cfg(target_os = "linux")]
    let _ = window.advise(memmap2::Advice::PopulateWrite);
    fill(&mut window);
    Ok(())
}

/// A sequential writer over the first `reserved` bytes of a file.
pub(super) struct Cursor<'a> {
    file: &'a File,
    reserved: u64,
    position: u64,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(file: &'a File, reserved: u64) -> Self {
        Self { file, reserved, position: 0 }
    }
}

impl Write for Cursor<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let length = bytes.len().min(WINDOW).min(self.reserved.saturating_sub(self.position) as usize);
        if length > 0 {
            fill(self.file, self.position, length, |window| window.copy_from_slice(&bytes[..length]))?;
            self.position += length as u64;
        }
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Cursor<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.position = match target {
            SeekFrom::Start(offset) => offset,
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
            SeekFrom::End(offset) => self.reserved.saturating_add_signed(offset),
        };
        Ok(self.position)
    }
}
