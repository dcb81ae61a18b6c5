//! The centralizer ring, whose elements are vectors of coefficients of the orbital matrices A_r.
//!
//! The trace is that of N × N matrices. The A_r are orthogonal for ⟨x, y⟩ = tr(x·yᵀ), and ⟨A_r, A_r⟩ is
//! the orbital's size. Arithmetic is modulo a prime, exact, or in floating point.

mod axioms;
mod block;
mod exact;
mod floating;
mod modular;
mod sample;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub(crate) use block::ModularBlock;
pub(crate) use floating::{Floats, Scalar};
use irrproj_format::{Artifact, Orbital, Term};
use irrproj_math::primes::factorise;
use irrproj_support::resources::{dense_bytes_per_entry, require_memory};
use irrproj_support::{Monitor, parallel};
pub(crate) use modular::Modular;
pub(crate) use sample::Sample;
use sample::Samples;

use crate::error::Result;

/// Terms of the table that are worth a task of their own.
const TERMS_PER_TASK: usize = 1 << 16;

/// An artifact that is borrowed, or kept alive by the result. If it has a cover, it stands for that.
pub(crate) enum HeldArtifact<'a> {
    Borrowed(&'a Artifact),
    Shared(Arc<Artifact>),
}

impl HeldArtifact<'_> {
    /// That of the whole action.
    pub(crate) fn action(&self) -> &Artifact {
        match self {
            Self::Borrowed(artifact) => artifact,
            Self::Shared(artifact) => artifact,
        }
    }
}

impl std::ops::Deref for HeldArtifact<'_> {
    type Target = Artifact;

    fn deref(&self) -> &Artifact {
        self.action().cover().unwrap_or(self.action())
    }
}

pub(crate) struct CentralizerRing<'a> {
    pub(crate) artifact: HeldArtifact<'a>,
    /// The number of pairs in each orbital.
    pub(crate) sizes: Vec<u64>,
    pub(crate) transposes: Vec<usize>,
    /// The number of the orbit from which each orbital starts.
    sources: Vec<usize>,
    /// The trace of each orbital matrix.
    pub(crate) traces: Vec<u64>,
    /// Σ_r (A_p·A_r)_r for each p. On the block of a component with multiplicity k, its identity has k².
    pub(crate) regular_traces: Vec<u64>,
    /// Σ_r (A_p·A_rᵀ)_r for each p. There the identity has k times the Frobenius-Schur indicator.
    pub(crate) twisted_traces: Vec<u64>,
    /// Of the table.
    pub(crate) terms: usize,
    samples: Samples,
    /// Watches the work in this ring.
    pub(crate) monitor: Monitor,
}

impl<'a> CentralizerRing<'a> {
    /// Refuses a table that breaks the axioms of a ring with transposition and trace.
    pub(crate) fn new(artifact: &'a Artifact) -> Result<Self> {
        Self::holding(HeldArtifact::Borrowed(artifact))
    }

    pub(crate) fn holding(artifact: HeldArtifact<'a>) -> Result<Self> {
        let orbitals = artifact.orbitals();
        let rank = artifact.rank();
        require_memory(dense_bytes_per_entry() * (rank * rank) as u64, || format!("a ring of rank {rank}"))?;
        let transposes: Vec<usize> = orbitals.iter().map(|orbital| orbital.transpose.index()).collect();
        let mut numbers = BTreeMap::new();
        let number_of_source = |orbital: &Orbital| {
            let next = numbers.len();
            *numbers.entry(orbital.pair[0]).or_insert(next)
        };
        let sources = orbitals.iter().map(number_of_source).collect();
        let sizes = artifact.orbital_sizes();
        let trace =
            |(orbital, &size): (&Orbital, &u64)| if orbital.pair[0] == orbital.pair[1] { size } else { 0 };
        let traces = orbitals.iter().zip(&sizes).map(trace).collect();
        let (regular_traces, twisted_traces) = traces_on_the_ring(artifact.table(), &transposes);
        let terms = artifact.table().iter().map(Vec::len).sum();
        let samples = Samples::default();
        let monitor = Monitor::default();
        let ring = Self {
            artifact,
            sizes,
            transposes,
            sources,
            traces,
            regular_traces,
            twisted_traces,
            terms,
            samples,
            monitor,
        };
        axioms::check(&ring)?;
        Ok(ring)
    }

    /// A search then gives up and a check fails, so that whoever started them must ask the monitor before
    /// it reads their outcome.
    pub(crate) fn is_cancelled(&self) -> bool {
        self.monitor.is_cancelled()
    }

    pub(crate) fn rank(&self) -> usize {
        self.sizes.len()
    }

    pub(crate) fn degree(&self) -> u64 {
        self.artifact.degree().into()
    }

    pub(crate) fn is_transitive(&self) -> bool {
        self.traces.contains(&self.degree())
    }

    /// The primes that divide the size of an orbital, each with its largest exponent. Modulo any other
    /// prime the ring is semisimple, so only these can ramify in a character field or a block.
    pub(crate) fn bad_primes(&self) -> Vec<(u64, u32)> {
        let lengths = self.artifact.orbitals().iter().map(|orbital| u64::from(orbital.length));
        let distinct: BTreeSet<(u64, u64)> = self.sizes.iter().copied().zip(lengths).collect();
        let mut exponents: BTreeMap<u64, u32> = BTreeMap::new();
        for (size, length) in distinct {
            // The two factors are at most N, so trial division is quick.
            let mut in_size: BTreeMap<u64, u32> = BTreeMap::new();
            for (prime, exponent) in factorise(length).into_iter().chain(factorise(size / length)) {
                *in_size.entry(prime).or_default() += exponent;
            }
            for (prime, exponent) in in_size {
                let largest = exponents.entry(prime).or_default();
                *largest = exponent.max(*largest);
            }
        }
        exponents.into_iter().collect()
    }

    /// If A_r permutes one orbit, the orbitals of its powers from the 0th, as many as its order.
    pub(crate) fn powers_of_permutation(&self, r: usize) -> Option<Vec<usize>> {
        let orbitals = self.artifact.orbitals();
        let table = self.artifact.table();
        if orbitals[r].length != 1 || orbitals[r].pair[0] != orbitals[self.transposes[r]].pair[0] {
            return None;
        }
        // Row q has one term with A_rᵀ on the left, and its right factor is A_r·A_q.
        let inverse = self.transposes[r];
        let next = |&q: &usize| {
            let position = table[q].partition_point(|term| term.left.index() < inverse);
            Some(table[q].get(position)?.right.index())
        };
        let mut powers: Vec<usize> =
            std::iter::successors(next(&r), next).take(self.rank()).take_while(|&q| q != r).collect();
        powers.insert(0, r);
        powers.rotate_right(1);
        Some(powers)
    }

    pub(crate) fn transposed<T: Clone>(&self, element: &[T]) -> Vec<T> {
        self.transposes.iter().map(|&r| element[r].clone()).collect()
    }

    /// The terms of row r that have p on the left.
    pub(crate) fn terms_with_left_factor(&self, r: usize, p: usize) -> &[Term] {
        with_left_factor(&self.artifact.table()[r], p)
    }

    /// One pass over the table, shared among the threads if it is large.
    fn map_rows<T: Send>(&self, work: impl Fn(&[Term]) -> T + Sync) -> Vec<T> {
        let rows_per_task = (TERMS_PER_TASK * self.rank()).div_ceil(self.terms);
        parallel::map_in_batches(self.artifact.table(), rows_per_task, |row| work(row))
    }

    /// One pass over a dense R × R matrix.
    fn map_matrix<T: Sync, U: Send>(matrix: &[Vec<T>], work: impl Fn(&[T]) -> U + Sync) -> Vec<U> {
        parallel::map_in_batches(matrix, TERMS_PER_TASK.div_ceil(matrix.len()), |row| work(row))
    }

    /// Whether a pass over the table costs more than finding the roots of a polynomial or two.
    pub(crate) fn has_large_table(&self) -> bool {
        self.terms >= TERMS_PER_TASK
    }

    /// Whether repeated products with one factor are cheaper through its matrix than through the table.
    fn prefers_matrices(&self) -> bool {
        self.terms >= self.rank().pow(2)
    }
}

/// The terms of a row that have p on the left.
fn with_left_factor(row: &[Term], p: usize) -> &[Term] {
    let left = |at: usize| row[at].left.index();
    if row.is_empty() || p < left(0) || p > left(row.len() - 1) {
        return &[];
    }
    // Left factors are spread about evenly, and each step of a bisection would miss the cache.
    let guess = (p - left(0)) * row.len() / (left(row.len() - 1) - left(0) + 1);
    let mut low = guess;
    let mut high = guess;
    let mut step = 8;
    while low > 0 && left(low) >= p {
        high = low;
        low = low.saturating_sub(step);
        step *= 4;
    }
    while left(high) < p {
        low = high;
        high = (high + step).min(row.len() - 1);
        step *= 4;
    }
    let rest = &row[low + row[low..high].partition_point(|term| term.left.index() < p)..];
    &rest[..rest.iter().take_while(|term| term.left.index() == p).count()]
}

/// The regular and the twisted traces, in one pass over the table.
fn traces_on_the_ring(table: &[Vec<Term>], transposes: &[usize]) -> (Vec<u64>, Vec<u64>) {
    let mut regular = vec![0; table.len()];
    let mut twisted = vec![0; table.len()];
    for (r, row) in table.iter().enumerate() {
        for term in row {
            if term.right.index() == r {
                regular[term.left.index()] += u64::from(term.count);
            }
            if term.right.index() == transposes[r] {
                twisted[term.left.index()] += u64::from(term.count);
            }
        }
    }
    (regular, twisted)
}

#[cfg(test)]
mod tests {
    use irrproj_format::OrbitalId;

    use super::*;

    #[test]
    fn left_factors_are_found_however_they_are_spread() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in 0..200 {
            let mut lefts: Vec<u16> = (0..length).map(|_| random.u16(..40).pow(length % 3) / 8).collect();
            lefts.sort_unstable();
            let row: Vec<Term> = (1..)
                .zip(lefts)
                .map(|(count, p)| Term { left: OrbitalId(p), right: OrbitalId(0), count })
                .collect();
            for p in 0..200 {
                assert!(
                    with_left_factor(&row, p).iter().eq(row.iter().filter(|term| term.left.index() == p))
                );
            }
        }
    }
}
