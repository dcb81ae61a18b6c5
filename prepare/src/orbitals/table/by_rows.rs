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
        let columns = orbitals.rows.iter().map(column).collect::<Result<_>>()?;
        Ok(Self { orbitals, workspace, columns, witnesses: earliest_points(orbitals) })
    }

    /// Of an orbital and its transpose, the first is counted and the second mirrored.
    fn table(&self) -> Result<Vec<Vec<Term>>> {
        let list = &self.orbitals.list;
        let (counted, mirrored): (Vec<usize>, Vec<usize>) =
            (0..list.len()).partition(|&r| r <= list[r].transpose.index());
        let mut table = vec![Vec::new(); list.len()];
        for (&r, row) in counted.iter().zip(self.count_rows(&counted)?) {
            table[r] = row;
        }
        let mirror = |&r: &usize| self.transposed(&table[list[r].transpose.index()]);
        let rows: Vec<Vec<Term>> = mirrored.par_iter().with_min_len(16).map(mirror).collect();
        for (&r, row) in mirrored.iter().zip(rows) {
            table[r] = row;
        }
        Ok(table)
    }

    fn count_rows(&self, numbers: &[usize]) -> Result<Vec<Vec<Term>>> {
        let degree = self.columns[0].len();
        let progress = Progress::start(&self.workspace.monitor, Stage::Table, numbers.len())?;
        let forecast = MemoryForecast::default();
        let count_share = |share: &[usize]| {
            let mut buffers = [self.workspace.array(degree)?, self.workspace.array(degree)?];
            let mut rows = Vec::with_capacity(share.len());
            for &r in share {
                let row = self.row(r, &mut buffers)?;
                forecast.add_row(row.len() as u64, self.orbitals.list.len() as u64)?;
                progress.advance(1)?;
                rows.push(row);
            }
            Ok(rows)
        };
        let shares = numbers.par_chunks(rows_per_task(degree, numbers.len()));
        let rows: Vec<Vec<Vec<Term>>> = shares.map(count_share).collect::<Result<_>>()?;
        Ok(rows.into_iter().flatten().collect())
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

/// For each orbital, the point of its suborbit that has the earliest layer.
fn earliest_points(orbitals: &Orbitals) -> Vec<u32> {
    let rank = orbitals.list.len();
    let (mut layers, mut points) = (vec![u32::MAX; rank], vec![0; rank]);
    for row in &orbitals.rows {
        for (point, (&colour, &layer)) in (0..).zip(row.iter().zip(orbitals.transversal.entered.iter())) {
            let r = usize::from(colour);
            if u32::from(layer) < layers[r] {
                layers[r] = layer.into();
                points[r] = point;
            }
        }
    }
    points
}

/// A long row is shared among the threads; short rows go to one thread each.
fn rows_per_task(degree: usize, rows: usize) -> usize {
    if degree >= 4 * SHARED_FROM { rows } else { (SHARED_FROM / degree).max(rows / 64).max(1) }
}

/// The size of the table so far, from which the rest is estimated.
#[derive(Default)]
struct MemoryForecast {
    rows: AtomicU64,
    terms: AtomicU64,
}

impl MemoryForecast {
    /// Refuses a table of `rank` rows that will not fit.
    fn add_row(&self, length: u64, rank: u64) -> Result<()> {
        let rows = self.rows.fetch_add(1, Ordering::Relaxed) + 1;
        let terms = self.terms.fetch_add(length, Ordering::Relaxed) + length;
        let is_due = terms % TERMS_BETWEEN_CHECKS < length;
        if is_due {
            // The table is held twice while it is written.
            let to_come = 2 * (terms / rows) * rank - terms;
            require_memory(size_of::<Term>() as u64 * to_come, || format!("the table of rank {rank}"))?;
        }
        Ok(())
    }
}

/// The distinct pairs (`left[z]`, `right[z]`) in order, with their frequencies.
fn count_pairs<Label: Copy + Sync + Into<usize>>(left: &[u16], right: &[Label], rank: usize) -> Vec<Term> {
    if rank * rank > 16 * left.len() {
        count_by_sorting(left, right, rank)
    } else {
        count_by_histogram(left, right, rank)
    }
}

/// The position of a pair of orbitals in lexicographic order.
#[inline]
fn key_of(left: u16, right: impl Into<usize>, rank: usize) -> usize {
    usize::from(left) * rank + right.into()
}

fn term_of(key: usize, count: u32, rank: usize) -> Term {
    Term { left: OrbitalId((key / rank) as u16), right: OrbitalId((key % rank) as u16), count }
}

/// O(N log N), whatever the rank.
fn count_by_sorting<Label: Copy + Into<usize>>(left: &[u16], right: &[Label], rank: usize) -> Vec<Term> {
    let mut keys: Vec<u32> = left.iter().zip(right).map(|(&p, &q)| key_of(p, q, rank) as u32).collect();
    keys.sort_unstable();
    let runs = keys.chunk_by(u32::eq);
    let mut row: Vec<Term> = runs.map(|run| term_of(run[0] as usize, run.len() as u32, rank)).collect();
    row.shrink_to_fit();
    row
}

/// O(N + R²), on all threads.
fn count_by_histogram<Label: Copy + Sync + Into<usize>>(
    left: &[u16],
    right: &[Label],
    rank: usize,
) -> Vec<Term> {
    let histogram = |(left, right): (&[u16], &[Label])| {
        let mut counts = vec![0_u32; rank * rank];
        for (&p, &q) in left.iter().zip(right) {
            counts[key_of(p, q, rank)] += 1;
        }
        counts
    };
    let add = |sum: Vec<u32>, more: Vec<u32>| sum.iter().zip(more).map(|(a, b)| a + b).collect();
    let share = left.len().div_ceil(rayon::current_num_threads()).max(SHARED_FROM).max(rank * rank);
    let histograms = left.par_chunks(share).zip(right.par_chunks(share)).map(histogram);
    let counts = histograms.reduce_with(add).unwrap_or_default();
    let occurring = counts.into_iter().enumerate().filter(|&(_, count)| count > 0);
    occurring.map(|(key, count)| term_of(key, count, rank)).collect()
}
