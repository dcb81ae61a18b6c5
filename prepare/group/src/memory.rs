//! Arrays with an entry for each point: in huge pages, or past a budget in memory-mapped scratch files.

use std::io::Write;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bytemuck::Pod;
use irrproj_support::Monitor;
use irrproj_support::atomic::reserve;
use irrproj_support::resources::{refused_memory, require_memory};
use memmap2::{MmapMut, UncheckedAdvice};

use crate::error::Result;

/// Smaller arrays come from the heap.
const MAPPED_FROM: usize = 1 << 20;
const HUGE_PAGE: usize = 2 << 20;
/// The most that one pass has in use: the certificate's two vectors, and a permutation.
const PASS_BYTES_PER_POINT: usize = 2 * 16 + 4;

/// Where arrays are put, by default in memory alone, and who watches the work on them.
#[derive(Clone, Default)]
pub struct Workspace {
    /// `None` leaves every array in memory.
    pub budget: Option<MemoryBudget>,
    /// Asked for a cancellation before each array is made.
    pub monitor: Monitor,
}

/// A bound on the memory that arrays with an entry for each point take together. Those that exceed it are
/// mapped from nameless files, which vanish with the process. Clones share one budget.
#[derive(Clone, Debug)]
pub struct MemoryBudget(Arc<Budget>);

#[derive(Debug)]
struct Budget {
    left: AtomicU64,
    scratch: PathBuf,
}

/// A zero-initialised array of fixed length.
pub struct Array<T> {
    backing: Backing,
    bytes: usize,
    element: PhantomData<T>,
}

enum Backing {
    Heap(Vec<u128>),
    Pages(MmapMut, Option<MemoryBudget>),
    Scratch(MmapMut),
}

impl MemoryBudget {
    /// Fails if no file can be made in the folder `scratch`.
    pub fn new(bytes: u64, scratch: impl Into<PathBuf>) -> Result<Self> {
        let budget = Budget { left: AtomicU64::new(bytes), scratch: scratch.into() };
        budget.scratch_file()?;
        Ok(Self(Arc::new(budget)))
    }

    /// The bytes that no array holds now.
    pub fn left(&self) -> u64 {
        self.0.left.load(Ordering::Relaxed)
    }
}

impl Workspace {
    /// Refuses a job whose arrays, of `bytes` in all, would not fit.
    pub fn require(&self, bytes: u64, job: impl FnOnce() -> String) -> Result<()> {
        let budget = self.budget.as_ref().map_or(u64::MAX, MemoryBudget::left);
        Ok(require_memory(bytes.min(budget), job)?)
    }

    /// Each long step starts with a new array, so this is also where a cancellation is noticed.
    pub fn array<T: Pod>(&self, length: usize) -> Result<Array<T>> {
        self.monitor.check()?;
        let bytes = length * size_of::<T>();
        let backing = if bytes < MAPPED_FROM {
            Backing::Heap(vec![0; bytes.div_ceil(16)])
        } else {
            let pages = bytes.next_multiple_of(HUGE_PAGE);
            match &self.budget {
                Some(MemoryBudget(budget)) if !budget.take(pages as u64) => {
                    Backing::Scratch(budget.map_scratch(bytes, &[])?)
                }
                _ => Backing::Pages(map_pages(pages)?, self.budget.clone()),
            }
        };
        Ok(Array { backing, bytes, element: PhantomData })
    }

    /// A new array of these values.
    pub fn collect<T: Pod>(&self, values: impl ExactSizeIterator<Item = T>) -> Result<Array<T>> {
        let mut array = self.array(values.len())?;
        array.iter_mut().zip(values).for_each(|(slot, value)| *slot = value);
        Ok(array)
    }

    /// Takes an array with an entry for each point that will live long and seldom change. The budget goes first
    /// to the arrays that each pass rewrites, since the system would keep writing those to the disk.
    pub fn shelve<T: Pod>(&self, array: Array<T>) -> Result<Array<T>> {
        let needed = PASS_BYTES_PER_POINT * array.len();
        self.make_room(needed, array)
    }

    /// Moves `array` to a scratch file if the budget has fewer than `bytes` left.
    pub fn make_room<T: Pod>(&self, bytes: usize, mut array: Array<T>) -> Result<Array<T>> {
        if let (Some(budget), Backing::Pages(..)) = (&self.budget, &array.backing)
            && budget.left() < bytes as u64
        {
            self.monitor.check()?;
            let map = budget.0.map_scratch(array.bytes, bytemuck::cast_slice(&array))?;
            array = Array { backing: Backing::Scratch(map), bytes: array.bytes, element: PhantomData };
        }
        array.rest();
        Ok(array)
    }
}

fn map_pages(bytes: usize) -> Result<MmapMut> {
    // A group that needs many random elements can outgrow the estimate made at the start.
    let job = || "the next array of this action".to_owned();
    require_memory(bytes as u64, job)?;
    let map = MmapMut::map_anon(bytes).map_err(|_| refused_memory(bytes as u64, job()))?;
    // Only a hint: without huge pages nearly every random access misses the TLB.
    #[cfg(target_os = "linux")]
    let _ = map.advise(memmap2::Advice::HugePage);
    Ok(map)
}

impl Budget {
    fn take(&self, bytes: u64) -> bool {
        self.left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(bytes)).is_ok()
    }

    fn failure(&self, cause: std::io::Error) -> irrproj_format::Error {
        irrproj_format::Error::Write { path: self.scratch.clone(), cause }
    }

    fn scratch_file(&self) -> Result<std::fs::File> {
        Ok(tempfile::tempfile_in(&self.scratch).map_err(|cause| self.failure(cause))?)
    }

    /// A file of `bytes` bytes: `contents`, and then zeros.
    fn map_scratch(&self, bytes: usize, contents: &[u8]) -> Result<MmapMut> {
        let mut file = self.scratch_file()?;
        reserve(&file, &self.scratch, bytes as u64)?;
        file.write_all(contents).map_err(|cause| self.failure(cause))?;
        // SAFETY: the file has no name, so nothing else can change it, and its blocks are allocated.
        Ok(unsafe { MmapMut::map_mut(&file) }.map_err(|cause| self.failure(cause))?)
    }
}

impl<T> Array<T> {
    /// Keeps the first `length` entries.
    pub fn truncate(&mut self, length: usize) {
        self.bytes = self.bytes.min(length * size_of::<T>());
    }

    /// Hands the pages of a scratch file back to the system's cache until they are next used.
    pub fn rest(&self) {
        if let Backing::Scratch(map) = &self.backing {
            // SAFETY: the mapping is shared with a file, so dropping its pages changes no contents.
            let _ = unsafe { map.unchecked_advise(UncheckedAdvice::DontNeed) };
        }
    }
}

impl<T> Drop for Array<T> {
    fn drop(&mut self) {
        if let Backing::Pages(map, Some(MemoryBudget(budget))) = &self.backing {
            budget.left.fetch_add(map.len() as u64, Ordering::Relaxed);
        }
    }
}

impl<T: Pod> Deref for Array<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        let bytes: &[u8] = match &self.backing {
            Backing::Heap(words) => bytemuck::cast_slice(words),
            Backing::Pages(map, _) | Backing::Scratch(map) => map,
        };
        bytemuck::cast_slice(&bytes[..self.bytes])
    }
}

impl<T: Pod> DerefMut for Array<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        let bytes: &mut [u8] = match &mut self.backing {
            Backing::Heap(words) => bytemuck::cast_slice_mut(words),
            Backing::Pages(map, _) | Backing::Scratch(map) => map,
        };
        bytemuck::cast_slice_mut(&mut bytes[..self.bytes])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arrays_past_the_budget_go_to_scratch_and_keep_their_contents() {
        let folder = tempfile::tempdir().unwrap();
        let workspace = Workspace {
            budget: Some(MemoryBudget::new(5 << 20, folder.path()).unwrap()),
            ..Workspace::default()
        };
        let first = workspace.collect(0..1_u32 << 20).unwrap();
        let second = workspace.collect(0..1_u32 << 20).unwrap();
        assert!(matches!((&first.backing, &second.backing), (Backing::Pages(..), Backing::Scratch(_))));
        second.rest();
        assert!(first[..] == second[..]);
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
        drop(first);
        assert!(matches!(workspace.array::<u32>(1 << 20).unwrap().backing, Backing::Pages(..)));
    }

    #[test]
    fn a_lasting_array_leaves_the_budget_to_the_passes() {
        let folder = tempfile::tempdir().unwrap();
        let budget = MemoryBudget::new(42 << 20, folder.path()).unwrap();
        let workspace = Workspace { budget: Some(budget.clone()), ..Workspace::default() };
        let lasting = || workspace.shelve(workspace.collect(0..1_u32 << 20).unwrap()).unwrap();
        let first = lasting();
        let second = lasting();
        assert!(matches!((&first.backing, &second.backing), (Backing::Pages(..), Backing::Scratch(_))));
        assert!(first[..] == second[..]);
        assert_eq!(budget.left(), 38 << 20);
    }
}
