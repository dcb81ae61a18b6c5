//! An invariant matrix, by its row at one point of each orbit: the *anchor*, which has place 0.

use std::collections::HashMap;

use irrproj_support::Monitor;
use irrproj_support::resources::require_memory;

use super::headroom::Headroom;
use super::orbits::Orbits;
use crate::centralizer::Scalar;
use crate::error::Result;
use crate::numeric::accept;
use crate::sparse::{SparseMatrix, SparseValues};

pub(super) struct AnchorRows {
    /// Where the terms of each orbit start, and last their number.
    starts: Vec<usize>,
    /// Those of one orbit ascend by target.
    terms: Vec<Term>,
    pub(super) bridges: Vec<Bridge>,
    pub(super) is_real: bool,
    /// The terms are lowered by it.
    pub(super) headroom: Headroom,
    /// The largest part of an entry. Norms are taken relative to it, so that no square overflows.
    scale: f64,
    /// The square of the whole matrix's Frobenius norm, over that of the scale.
    squared_norm: f64,
}

/// The entries of one row that have one bridge into one orbit.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) target: u32,
    pub(super) bridge: u32,
    pub(super) sum: Scalar,
}

/// An orbital of the cover that leads from over the anchor of one type to over another type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Bridge {
    pub(super) types: [u32; 2],
    pub(super) orbital: u16,
}

impl AnchorRows {
    /// The matrix must have a row and a column for each point.
    pub(super) fn new(matrix: &SparseMatrix, orbits: &Orbits<'_>, monitor: &Monitor) -> Result<Self> {
        let anchors = orbits.anchors();
        let count: usize = anchors.iter().map(|&anchor| matrix.row_range(anchor).len()).sum();
        require_memory((count * size_of::<Term>()) as u64, || format!("{count} entries of the matrix"))?;
        let entries = anchors.iter().flat_map(|&anchor| matrix.row(anchor));
        let scale =
            entries.map(|(_, value)| value.re.abs().max(value.im.abs())).fold(f64::MIN_POSITIVE, f64::max);
        let norm_of_orbit = |&anchor: &usize| {
            let size = orbits.types[orbits.locate(anchor).orbit_type].size();
            size as f64 * matrix.row(anchor).map(|(_, value)| (value / scale).norm_sqr()).sum::<f64>()
        };
        let mut rows = Self {
            starts: vec![0],
            terms: Vec::with_capacity(count),
            bridges: Vec::new(),
            is_real: matrix.is_real(),
            headroom: Headroom::above([scale.into()]),
            scale,
            squared_norm: sum_by_halves(&anchors, &norm_of_orbit),
        };
        let colouring = orbits.store.colouring();
        let colours: Vec<Vec<u16>> = orbits.types.iter().map(|map| colouring.row(map.above[0])).collect();
        let mut numbers = HashMap::new();
        let mut row = Vec::new();
        for &anchor in &anchors {
            monitor.check()?;
            let source = orbits.locate(anchor).orbit_type;
            for (column, value) in matrix.row(anchor) {
                let target = orbits.locate(column as usize);
                let types = [source, target.orbit_type].map(|number| number as u32);
                let bridge = Bridge { types, orbital: colours[source][orbits.above(target) as usize] };
                let sum = orbits.phase(anchor).conj()
                    * rows.headroom.lowered(value)
                    * orbits.phase(column as usize);
                row.push(Term {
                    target: target.orbit as u32,
                    bridge: rows.number_of(bridge, &mut numbers),
                    sum,
                });
            }
            rows.push_row(&mut row);
        }
        Ok(rows)
    }

    fn number_of(&mut self, bridge: Bridge, numbers: &mut HashMap<Bridge, u32>) -> u32 {
        *numbers.entry(bridge).or_insert_with(|| {
            self.bridges.push(bridge);
            self.bridges.len() as u32 - 1
        })
    }

    /// Takes the terms of the next orbit, and adds up those that are alike.
    fn push_row(&mut self, row: &mut Vec<Term>) {
        let key = |term: &Term| (term.target, term.bridge);
        row.sort_by_key(key);
        let alike = row.chunk_by(|a, b| key(a) == key(b));
        self.terms
            .extend(alike.map(|terms| Term { sum: terms.iter().map(|term| term.sum).sum(), ..terms[0] }));
        self.starts.push(self.terms.len());
        row.clear();
    }

    /// The terms of an orbit's row, in runs that have one target.
    pub(super) fn by_target(&self, orbit: usize) -> impl Iterator<Item = &[Term]> {
        self.terms[self.starts[orbit]..self.starts[orbit + 1]].chunk_by(|a, b| a.target == b.target)
    }

    /// That of a block, over the square of the scale.
    pub(super) fn squared_norm_of(&self, block: &SparseMatrix) -> f64 {
        match block.values() {
            SparseValues::Real(values) => sum_by_halves(values, &|value| (value / self.scale).powi(2)),
            SparseValues::Complex(values) => sum_by_halves(values, &|value| (value / self.scale).norm_sqr()),
        }
    }

    /// A unitary change of basis keeps the Frobenius norm. `of_blocks` is the sum of the squares of all blocks'.
    pub(super) fn norm_residual(&self, of_blocks: f64) -> Result<f64> {
        accept(
            (of_blocks - self.squared_norm).abs() / self.squared_norm.max(1.0),
            "the block diagonalisation",
        )
    }
}

/// Adding 10⁸ terms in turn could lose eight digits, which would pass for a wrong result.
fn sum_by_halves<T>(items: &[T], term: &impl Fn(&T) -> f64) -> f64 {
    const ADDED_IN_TURN: usize = 256;
    if items.len() <= ADDED_IN_TURN {
        return items.iter().map(term).sum();
    }
    let (first, second) = items.split_at(items.len() / 2);
    sum_by_halves(first, term) + sum_by_halves(second, term)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_long_sum_keeps_its_digits() {
        assert!((super::sum_by_halves(&[(); 10_000_000], &|()| 0.1) / 1e6 - 1.0).abs() < 1e-13);
    }
}
