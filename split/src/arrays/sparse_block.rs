//! The sparse block of an invariant matrix in one component.
//!
//! The part of T*·H·T between two orbits is a sum over their pairs of points. Averaged over the d vectors of a
//! copy, each pair's share depends only on its orbital. So the sum is the first orbit's size times that over
//! the row of its anchor, and a share is read off the block of an orbital of the cover.

use std::ops::Range;

use irrproj_arrays::Rows;
use irrproj_support::resources::require_memory;
use irrproj_support::{Monitor, parallel};

use super::OrbitArrays;
use super::anchor_rows::{AnchorRows, Bridge, Term};
use super::frames::Frames;
use super::headroom::overflow;
use super::orbits::Orbits;
use crate::centralizer::Scalar;
use crate::error::Result;
use crate::numeric::Entry;
use crate::sparse::SparseMatrix;

/// An entry below this fraction of the bound on its terms is a rounding error, and is left out.
const NOISE: f64 = 1e-14;
/// Entries that are worth a task of their own.
const ENTRIES_PER_TASK: usize = 1 << 16;

/// What one entry of the matrix adds to the block, for each bridge.
struct Share {
    /// By rows.
    entries: Vec<Scalar>,
    /// No entry can be larger.
    bound: f64,
}

struct Assembly<'a> {
    orbits: &'a Orbits<'a>,
    monitor: &'a Monitor,
    matrix: &'a AnchorRows,
    shares: Vec<Share>,
    /// The first row of each orbit, and last the size of the block.
    offsets: Vec<usize>,
}

/// The rows of some orbits, with room for all entries that they can have.
struct Task<'a, T> {
    orbits: Range<usize>,
    row_lengths: &'a mut [u64],
    columns: &'a mut [u32],
    values: &'a mut [T],
}

impl OrbitArrays<'_> {
    /// It is real if `is_real` is set, which the component and the matrix must allow.
    pub(super) fn sparse_block(
        &self,
        frames: &Frames<'_>,
        matrix: &AnchorRows,
        is_real: bool,
    ) -> Result<SparseMatrix> {
        let offsets = self.orbits.offsets(|number| frames.rows_of(number));
        let mut assembly = Assembly {
            orbits: &self.orbits,
            monitor: self.result.monitor(),
            matrix,
            shares: Vec::new(),
            offsets,
        };
        let plan = assembly.plan();
        let entries: usize = plan.iter().map(|(_, room)| room).sum();
        let area = |bridge: &Bridge| {
            bridge.types.iter().map(|&number| frames.rows_of(number as usize)).product::<usize>()
        };
        let shares = size_of::<Scalar>() * matrix.bridges.iter().map(area).sum::<usize>();
        let bytes = entries * if is_real { 12 } else { 20 } + shares;
        require_memory(bytes as u64, || format!("a block with {entries} entries"))?;
        assembly.shares = parallel::try_map(&matrix.bridges, |&bridge| self.share(frames, bridge))?;
        if is_real { assembly.fill::<f64>(&plan) } else { assembly.fill::<Scalar>(&plan) }
    }

    fn share(&self, frames: &Frames<'_>, bridge: Bridge) -> Result<Share> {
        self.result.monitor().check()?;
        let types = bridge.types.map(|number| number as usize);
        let r = usize::from(bridge.orbital);
        let [source, target] = types.map(|number| &self.orbits.types[number]);
        let factor = source.size() as f64 * (source.fibre * target.fibre).sqrt()
            / self.result.rings.cover.sizes[r] as f64;
        let entries = frames.block_between(types, r).transpose().iter().map(|entry| entry * factor).collect();
        Ok(Share { entries, bound: (source.size() as f64 / target.size() as f64).sqrt() })
    }
}

impl Assembly<'_> {
    fn rows_of(&self, orbit: usize) -> Range<usize> {
        self.offsets[orbit]..self.offsets[orbit + 1]
    }

    /// Runs of orbits, each with the most entries that its rows can have.
    fn plan(&self) -> Vec<(Range<usize>, usize)> {
        let mut tasks = Vec::new();
        let mut first = 0;
        let mut room = 0;
        for orbit in 0..self.orbits.count() {
            let width: usize =
                self.matrix.by_target(orbit).map(|terms| self.rows_of(terms[0].target as usize).len()).sum();
            room += width * self.rows_of(orbit).len();
            if room >= ENTRIES_PER_TASK || orbit + 1 == self.orbits.count() {
                tasks.push((first..orbit + 1, room));
                first = orbit + 1;
                room = 0;
            }
        }
        tasks
    }

    fn fill<T: Entry>(&self, plan: &[(Range<usize>, usize)]) -> Result<SparseMatrix> {
        let entries = plan.iter().map(|(_, room)| room).sum();
        let size = self.offsets[self.orbits.count()];
        let mut starts = vec![0; size + 1];
        let mut columns = vec![0; entries];
        let mut values = vec![T::zero(); entries];
        let mut rows_left = &mut starts[1..];
        let mut columns_left = &mut columns[..];
        let mut values_left = &mut values[..];
        let task = |(orbits, room): &(Range<usize>, usize)| {
            Some(Task {
                orbits: orbits.clone(),
                row_lengths: rows_left
                    .split_off_mut(..self.offsets[orbits.end] - self.offsets[orbits.start])?,
                columns: columns_left.split_off_mut(..*room)?,
                values: values_left.split_off_mut(..*room)?,
            })
        };
        let tasks: Vec<Task<'_, T>> = plan.iter().map_while(task).collect();
        let used: Vec<usize> = parallel::try_map(tasks, |task| self.run(task))?;

        let mut start = 0;
        let mut end = 0;
        for ((_, room), used) in plan.iter().zip(used) {
            columns.copy_within(start..start + used, end);
            values.copy_within(start..start + used, end);
            start += room;
            end += used;
        }
        columns.truncate(end);
        values.truncate(end);
        for row in 1..starts.len() {
            starts[row] += starts[row - 1];
        }
        Ok(SparseMatrix(Rows { shape: [size; 2], row_starts: starts, columns, values }.finish()?))
    }

    /// Returns the number of entries.
    fn run<T: Entry>(&self, task: Task<'_, T>) -> Result<usize> {
        self.monitor.check()?;
        let rows = task.orbits.flat_map(|orbit| (0..self.rows_of(orbit).len()).map(move |row| (orbit, row)));
        let mut used = 0;
        for ((orbit, row), length) in rows.zip(task.row_lengths) {
            let before = used;
            for terms in self.matrix.by_target(orbit) {
                for (column, value) in self.entries(terms, row) {
                    task.columns[used] = column as u32;
                    task.values[used] = T::narrow(self.matrix.headroom.raised(value));
                    used += 1;
                }
            }
            *length = (used - before) as u64;
        }
        if task.values[..used].iter().all(|value| value.finite()) { Ok(used) } else { Err(overflow()) }
    }

    /// The entries that terms with one target give to one of their orbit's rows.
    #[inline]
    fn entries(&self, terms: &[Term], row: usize) -> impl Iterator<Item = (usize, Scalar)> {
        let columns = self.rows_of(terms[0].target as usize);
        let share = |term: &Term| &self.shares[term.bridge as usize];
        let noise = NOISE * terms.iter().map(|term| term.sum.l1_norm() * share(term).bound).sum::<f64>();
        let value =
            move |at: usize| terms.iter().map(|term| term.sum * share(term).entries[at]).sum::<Scalar>();
        let values = (row * columns.len()..).map(value);
        columns.zip(values).filter(move |(_, value)| value.l1_norm() > noise)
    }
}
