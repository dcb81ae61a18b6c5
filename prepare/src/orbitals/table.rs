//! The multiplication table of the centralizer ring.
//!
//! A_p·A_q holds A_r as often as there are points z with (α, z) in orbital p and (z, β) in orbital q,
//! for any one pair (α, β) of orbital r. So a row of the table counts pairs of colours in two rows.

use std::sync::atomic::{AtomicU64, Ordering};

use bytemuck::Pod;
use irrproj_format::{OrbitalId, Term};
use irrproj_support::gather::{SHARED_FROM, gather};
use irrproj_support::resources::require_memory;
use irrproj_support::{Progress, Stage};
use rayon::prelude::*;

use super::Orbitals;
use crate::error::Result;
use crate::memory::{Array, Workspace};

/// The memory that the table still needs is estimated anew each time it has grown by this many terms.
const TERMS_BETWEEN_CHECKS: u64 = 1 << 21;

pub(crate) fn multiplication_table(orbitals: &Orbitals, workspace: &Workspace) -> Result<Vec<Vec<Term>>> {
    // Narrow labels keep the randomly read array in the cache.
    if orbitals.list.len() <= 256 {
        Counter::new(orbitals, workspace, |colour| colour as u8)?.table()
    } else {
        Counter::new(orbitals, workspace, |colour| colour)?.table()
    }
}

struct Counter<'a, Label> {
    orbitals: &'a Orbitals,
    workspace: &'a Workspace,
    /// For each base α, the orbital of (z, α) for each z.
    columns: Vec<Array<Label>>,
    /// For each orbital, the point β with the earliest layer, since its path is short.
    witnesses: Vec<u32>,
}

impl<'a, Label: Pod + Send + Sync + Into<usize>> Counter<'a, Label> {
    fn new(orbitals: &'a Orbitals, workspace: &'a Workspace, narrow: fn(u16) -> Label) -> Result<Self> {
        let transposes: Vec<Label> =
            orbitals.list.iter().map(|orbital| narrow(orbital.transpose.0)).collect();
        let column =
            |row: &Array<u16>| workspace.collect(row.iter().map(|&colour| transposes[usize::from(colour)]));
        let mut earliest = vec![(u32::MAX, 0); transposes.len()];
        for row in &orbitals.rows {
            for (point, (&colour, &layer)) in (0..).zip(row.iter().zip(orbitals.transversal.entered.iter())) {
                if u32::from(layer) < earliest[usize::from(colour)].0 {
                    earliest[usize::from(colour)] = (layer.into(), point);
                }
            }
        }
        let witnesses = earliest.into_iter().map(|(_, point)| point).collect();
        Ok(Self {
            orbitals,
            workspace,
            columns: orbitals.rows.iter().map(column).collect::<Result<_>>()?,
            witnesses,
        })
    }

    fn table(&self) -> Result<Vec<Vec<Term>>> {
        let (list, degree) = (&self.orbitals.list, self.columns[0].len());
        let counted: Vec<usize> = (0..list.len()).filter(|&r| r <= list[r].transpose.index()).collect();
        let progress = Progress::start(&self.workspace.monitor, Stage::Table, counted.len())?;
        let (rows_done, terms_done) = (AtomicU64::new(0), AtomicU64::new(0));
        let count_rows = |numbers: &[usize]| -> Result<Vec<Vec<Term>>> {
            let mut buffers = [self.workspace.array(degree)?, self.workspace.array(degree)?];
            let count = |&r: &usize| {
                let row = self.row(r, &mut buffers)?;
                let rows = rows_done.fetch_add(1, Ordering::Relaxed) + 1;
                let terms = terms_done.fetch_add(row.len() as u64, Ordering::Relaxed) + row.len() as u64;
                if terms % TERMS_BETWEEN_CHECKS < row.len() as u64 {
                    // The table is held twice while it is written.
                    let to_come = 2 * (terms / rows) * list.len() as u64 - terms;
                    require_memory(8 * to_come, || format!("the table of rank {}", list.len()))?;
                }
                progress.advance(1)?;
                Ok(row)
            };
            numbers.iter().map(count).collect()
        };
        // A long row is shared among the threads; short rows go to one thread each.
        let share = if degree >= 4 * SHARED_FROM {
            counted.len()
        } else {
            (SHARED_FROM / degree).max(counted.len() / 64).max(1)
        };
        let rows: Vec<Vec<Vec<Term>>> = counted.par_chunks(share).map(count_rows).collect::<Result<_>>()?;
        let mut table = vec![Vec::new(); list.len()];
        counted.iter().zip(rows.into_iter().flatten()).for_each(|(&r, row)| table[r] = row);
        let mirrored: Vec<usize> = (0..list.len()).filter(|&r| r > list[r].transpose.index()).collect();
        let mirror = |&r: &usize| self.transposed(&table[list[r].transpose.index()]);
        let rows: Vec<Vec<Term>> = mirrored.par_iter().with_min_len(16).map(mirror).collect();
        mirrored.iter().zip(rows).for_each(|(&r, row)| table[r] = row);
        Ok(table)
    }

    /// The row of the transposed orbital, by (A_p·A_q)ᵀ = A_qᵀ·A_pᵀ.
    fn transposed(&self, row: &[Term]) -> Vec<Term> {
        let transpose = |id: OrbitalId| self.orbitals.list[id.index()].transpose;
        let swap = |term: &Term| Term {
            left: transpose(term.right),
            right: transpose(term.left),
            count: term.count,
        };
        let mut row: Vec<Term> = row.iter().map(swap).collect();
        row.sort_unstable_by_key(|term| u32::from(term.left.0) << 16 | u32::from(term.right.0));
        row
    }

    fn row(&self, r: usize, [column, spare]: &mut [Array<Label>; 2]) -> Result<Vec<Term>> {
        let Orbitals { transversal, rows, list } = self.orbitals;
        let orbit_of = |r: usize| transversal.bases.partition_point(|&base| base < list[r].pair[0].0);
        column.copy_from_slice(&self.columns[orbit_of(list[r].transpose.index())]);
        for step in transversal.path(self.witnesses[r]).collect::<Vec<_>>().iter().rev() {
            self.workspace.monitor.check()?;
            gather(spare, column, &step.back);
            std::mem::swap(column, spare);
            step.back.rest();
        }
        Ok(count_pairs(&rows[orbit_of(r)], column, list.len()))
    }
}

/// The distinct pairs (`left[z]`, `right[z]`) in order, with their frequencies.
fn count_pairs<Label: Copy + Sync + Into<usize>>(left: &[u16], right: &[Label], rank: usize) -> Vec<Term> {
    let key = |(&p, &q): (&u16, &Label)| usize::from(p) * rank + q.into();
    let term = |key: usize, count| Term {
        left: OrbitalId((key / rank) as u16),
        right: OrbitalId((key % rank) as u16),
        count,
    };
    if rank * rank > 16 * left.len() {
        let mut keys: Vec<u32> = left.iter().zip(right).map(|pair| key(pair) as u32).collect();
        keys.sort_unstable();
        let mut row: Vec<Term> =
            keys.chunk_by(u32::eq).map(|run| term(run[0] as usize, run.len() as u32)).collect();
        row.shrink_to_fit();
        return row;
    }
    let histogram = |(left, right): (&[u16], &[Label])| {
        let mut counts = vec![0_u32; rank * rank];
        left.iter().zip(right).for_each(|pair| counts[key(pair)] += 1);
        counts
    };
    let share = left.len().div_ceil(rayon::current_num_threads()).max(SHARED_FROM).max(rank * rank);
    let add = |sum: Vec<u32>, more: Vec<u32>| sum.iter().zip(more).map(|(a, b)| a + b).collect();
    let counts = left.par_chunks(share).zip(right.par_chunks(share)).map(histogram).reduce_with(add);
    counts
        .into_iter()
        .flatten()
        .enumerate()
        .filter(|&(_, count)| count > 0)
        .map(|(key, count)| term(key, count))
        .collect()
}
