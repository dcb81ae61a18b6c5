//! Small parts of the table, which multiply by a combination of a few orbitals.
//!
//! A few orbitals mostly generate the ring, and a combination of them is then as good as a random element.
//! Nothing relies on that: a caller tests what it finds, and moves on to a larger sample. The last is the
//! whole table.

use std::sync::OnceLock;

use irrproj_format::Term;

use super::CentralizerRing;

/// The orbitals that are drawn for the first sample. Each further one has four times as many.
const FIRST_SIZE: usize = 4;
/// Ranks are below 2¹⁶, so no ring has more samples than this.
const LEVELS: usize = 7;

/// Some orbitals, and the terms of the table that have one of them on the left.
#[derive(Clone, Copy)]
pub(crate) struct Sample<'a> {
    /// Ascending. `None` stands for all.
    orbitals: Option<&'a [usize]>,
    pub(super) rows: &'a [Vec<Term>],
}

/// The samples of one ring, each made when it is first needed.
#[derive(Default)]
pub(super) struct Samples([OnceLock<Drawn>; LEVELS]);

struct Drawn {
    orbitals: Vec<usize>,
    rows: Vec<Vec<Term>>,
}

impl CentralizerRing<'_> {
    /// The sample of a level from 0, unless it would be a large part of the table. It holds those before it,
    /// the diagonal orbitals, and the transpose of each of its orbitals.
    pub(crate) fn proper_sample(&self, level: usize) -> Option<Sample<'_>> {
        let cell = self.samples.0.get(level)?;
        let size = FIRST_SIZE << (2 * level);
        let drawn = (8 * size <= self.rank()).then(|| cell.get_or_init(|| self.draw_sample(size)))?;
        Some(Sample { orbitals: Some(&drawn.orbitals), rows: &drawn.rows })
    }

    /// The same, or else the whole table.
    pub(crate) fn sample(&self, level: usize) -> Sample<'_> {
        self.proper_sample(level).unwrap_or(Sample { orbitals: None, rows: self.artifact.table() })
    }

    fn draw_sample(&self, size: usize) -> Drawn {
        let mut shuffled: Vec<usize> = (0..self.rank()).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut shuffled);
        let mut orbitals: Vec<usize> = (0..self.rank()).filter(|&r| self.traces[r] > 0).collect();
        orbitals.extend(shuffled[..size].iter().flat_map(|&r| [r, self.transposes[r]]));
        orbitals.sort_unstable();
        orbitals.dedup();
        let row =
            |r: usize| orbitals.iter().flat_map(|&p| self.terms_with_left_factor(r, p)).copied().collect();
        Drawn { rows: (0..self.rank()).map(row).collect(), orbitals }
    }
}

impl Sample<'_> {
    pub(crate) fn holds(&self, r: usize) -> bool {
        self.orbitals.is_none_or(|orbitals| orbitals.binary_search(&r).is_ok())
    }

    /// The cost of one product.
    pub(crate) fn terms(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }
}
