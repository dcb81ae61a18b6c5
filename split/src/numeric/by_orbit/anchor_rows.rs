//! An invariant matrix, by its row at one point of each orbit: the *anchor*, which has place 0.

use std::collections::HashMap;

use irrproj_support::resources::require_memory;

use super::Orbits;
use crate::centralizer::Scalar;
use crate::error::Result;
use crate::sparse::SparseMatrix;

pub(crate) struct AnchorRows {
    /// Where the terms of each orbit start, and last their number.
    starts: Vec<usize>,
    /// Those of one orbit ascend by target.
    terms: Vec<Term>,
    pub(super) links: Vec<Link>,
    pub(crate) is_real: bool,
    /// The largest part of an entry. Norms are taken relative to it, so that no square overflows.
    pub(super) scale: f64,
    /// The square of the whole matrix's Frobenius norm, over that of the scale.
    pub(super) squared_norm: f64,
}

/// The entries of one row that have one link into one orbit.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) target: u32,
    pub(super) link: u32,
    pub(super) sum: Scalar,
}

/// An orbital of the cover that leads from over the anchor of one type to over another type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Link {
    pub(super) types: [u32; 2],
    pub(super) orbital: u16,
}

impl AnchorRows {
    /// The matrix must have a row and a column for each point.
    pub(crate) fn new(matrix: &SparseMatrix, orbits: &Orbits<'_>) -> Result<Self> {
        let (anchors, colouring) = (anchors(orbits), orbits.store.colouring());
        let entries = || anchors.iter().flat_map(|&anchor| matrix.row(anchor));
        let count: usize = anchors.iter().map(|&anchor| matrix.row_range(anchor).len()).sum();
        require_memory((count * size_of::<Term>()) as u64, || format!("{count} entries of the matrix"))?;
        let scale =
            entries().map(|(_, value)| value.re.abs().max(value.im.abs())).fold(f64::MIN_POSITIVE, f64::max);
        let colours: Vec<Vec<u16>> = orbits.types.iter().map(|map| colouring.row(map.lifts[0])).collect();

        let (terms, is_real) = (Vec::with_capacity(count), matrix.is_real());
        let mut rows = Self { starts: vec![0], terms, links: Vec::new(), is_real, scale, squared_norm: 0.0 };
        let (mut numbers, mut row) = (HashMap::new(), Vec::new());
        for (orbit, &anchor) in anchors.iter().enumerate() {
            orbits.cover.monitor.check()?;
            let source = orbits.type_of(orbit);
            for (column, value) in matrix.row(anchor) {
                let (target, place) = orbits.locate(column as usize);
                let lift = orbits.types[orbits.type_of(target)].lifts[place];
                let types = [source, orbits.type_of(target)].map(|number| number as u32);
                let link =
                    rows.number_of(Link { types, orbital: colours[source][lift as usize] }, &mut numbers);
                let sum = orbits.phase(anchor).conj() * value * orbits.phase(column as usize);
                row.push(Term { target: target as u32, link, sum });
            }
            rows.push_row(&mut row);
        }
        let of_orbit = |&anchor: &usize| {
            let size = orbits.types[orbits.type_of(orbits.locate(anchor).0)].size();
            size as f64 * matrix.row(anchor).map(|(_, value)| (value / scale).norm_sqr()).sum::<f64>()
        };
        Ok(Self { squared_norm: sum_by_halves(&anchors, &of_orbit), ..rows })
    }

    fn number_of(&mut self, link: Link, numbers: &mut HashMap<Link, u32>) -> u32 {
        *numbers.entry(link).or_insert_with(|| {
            self.links.push(link);
            self.links.len() as u32 - 1
        })
    }

    /// Takes the terms of the next orbit, and adds up those that are alike.
    fn push_row(&mut self, row: &mut Vec<Term>) {
        let key = |term: &Term| (term.target, term.link);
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

    /// Whether it was made for as many orbits.
    pub(crate) fn fits(&self, orbits: &Orbits<'_>) -> bool {
        self.starts.len() == orbits.count() + 1
    }
}

/// Adding 10⁸ terms in turn could lose eight digits, which would pass for a wrong result.
pub(super) fn sum_by_halves<T>(items: &[T], term: &impl Fn(&T) -> f64) -> f64 {
    const ADDED_IN_TURN: usize = 256;
    if items.len() <= ADDED_IN_TURN {
        return items.iter().map(term).sum();
    }
    let (first, second) = items.split_at(items.len() / 2);
    sum_by_halves(first, term) + sum_by_halves(second, term)
}

fn anchors(orbits: &Orbits<'_>) -> Vec<usize> {
    let mut anchors = vec![0; orbits.count()];
    for point in (0..orbits.degree()).filter(|&point| orbits.placement.places[point] == 0) {
        anchors[orbits.locate(point).0] = point;
    }
    anchors
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_long_sum_keeps_its_digits() {
        assert!((super::sum_by_halves(&[(); 10_000_000], &|()| 0.1) / 1e6 - 1.0).abs() < 1e-13);
    }
}
