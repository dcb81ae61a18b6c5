//! The centralizer ring modulo a prime above the degree.

use std::collections::BTreeMap;

use irrproj_format::Term;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::ring::{Field, Ring};
use irrproj_support::parallel;

use super::{CentralizerRing, Sample};

/// About half of a core's own cache.
const CACHED_BYTES: usize = 1 << 19;
/// With fewer left factors, the runs of terms are too short to stream.
const NARROWEST_BAND: usize = 32;

pub(crate) struct Modular<'a> {
    ring: &'a CentralizerRing<'a>,
    pub(crate) field: PrimeField,
}

impl<'a> Modular<'a> {
    pub(crate) fn new(ring: &'a CentralizerRing<'a>, field: PrimeField) -> Self {
        Self { ring, field }
    }

    pub(crate) fn identity(&self) -> Vec<u64> {
        self.ring.traces.iter().map(|&trace| (trace > 0).into()).collect()
    }

    /// The coefficients of the linear form y → tr(x·y).
    pub(crate) fn trace_form(&self, x: &[u64]) -> Vec<u64> {
        let weigh = |(&size, &r): (&u64, &usize)| self.field.reduce(u128::from(size) * u128::from(x[r]));
        self.ring.sizes.iter().zip(&self.ring.transposes).map(weigh).collect()
    }

    /// Σ count·factors(term) over a row. A row's counts sum to at most N, so two accumulators suffice.
    #[inline]
    fn contract(&self, row: &[Term], factors: impl Fn(usize, usize) -> (u64, u64)) -> u64 {
        let mut high = 0;
        let mut low = 0;
        for term in row {
            let (a, b) = factors(term.left.index(), term.right.index());
            let product = u128::from(a) * u128::from(b);
            let count = u128::from(term.count);
            high += (product >> 64) * count;
            low += u128::from(product as u64) * count;
        }
        self.field.reduce_wide(high, low)
    }

    /// A product starts only in orbits where x does, and ends only where y does. So a copy's projector, which
    /// lies inside one orbit, takes few rows of the table.
    pub(crate) fn multiply(&self, x: &[u64], y: &[u64]) -> Vec<u64> {
        let CentralizerRing { sources, transposes, .. } = self.ring;
        let mut starts_in = vec![false; x.len()];
        let mut ends_in = vec![false; x.len()];
        for r in 0..x.len() {
            starts_in[sources[r]] |= x[r] != 0;
            ends_in[sources[transposes[r]]] |= y[r] != 0;
        }
        let may_occur = |term: &Term| {
            starts_in[sources[term.left.index()]] && ends_in[sources[transposes[term.right.index()]]]
        };
        self.ring.map_rows(|row| match row.first().is_some_and(may_occur) {
            true => self.contract(row, |p, q| (x[p], y[q])),
            false => 0,
        })
    }

    /// The same with only those coefficients of x that belong to the sample.
    pub(crate) fn multiply_within(&self, sample: Sample<'_>, x: &[u64], y: &[u64]) -> Vec<u64> {
        sample.rows.iter().map(|row| self.contract(row, |p, q| (x[p], y[q]))).collect()
    }

    /// The map y → x·y within a sample, for repeated use.
    pub(crate) fn multiplier_within(
        &self,
        sample: Sample<'_>,
        x: &[u64],
    ) -> impl Fn(&[u64]) -> Vec<u64> + use<> {
        let field = self.field;
        let mut columns = Vec::new();
        let mut entries = Vec::new();
        let mut starts = vec![0];
        let mut sums = vec![0; x.len()];
        for row in sample.rows {
            // Terms with one right factor become one entry.
            for term in row {
                let sum = &mut sums[term.right.index()];
                *sum = field.add(sum, &field.multiply(&term.count.into(), &x[term.left.index()]));
            }
            for term in row {
                let entry = std::mem::take(&mut sums[term.right.index()]);
                if entry != 0 {
                    columns.push(term.right.0);
                    entries.push(entry);
                }
            }
            starts.push(entries.len());
        }
        move |y| {
            let row =
                |ends: &[usize]| field.sparse_dot(&columns[ends[0]..ends[1]], &entries[ends[0]..ends[1]], y);
            starts.windows(2).map(row).collect()
        }
    }

    /// The sum of A_p·y over some orbitals, from the few terms of each row that have them on the left.
    pub(crate) fn orbitals_times(&self, orbitals: &[usize], y: &[u64]) -> Vec<u64> {
        let entry = |r: usize| {
            let terms = orbitals.iter().flat_map(|&p| self.ring.terms_with_left_factor(r, p));
            self.field
                .reduce(terms.map(|term| u128::from(term.count) * u128::from(y[term.right.index()])).sum())
        };
        (0..self.ring.rank()).map(entry).collect()
    }

    /// x·y for each y.
    pub(crate) fn multiply_all(&self, x: Vec<u64>, ys: &[Vec<u64>]) -> Vec<Vec<u64>> {
        if let [y] = ys {
            return vec![self.multiply(&x, y)];
        }
        let times_x = self.multiplier(x);
        ys.iter().map(|y| times_x(y)).collect()
    }

    /// The matrix of y → x·y.
    pub(crate) fn left_matrix(&self, x: &[u64]) -> Vec<Vec<u64>> {
        self.ring.map_rows(|row| row_of_left_matrix(&self.field, row, x))
    }

    /// 1/|r| for each orbital r.
    pub(super) fn inverse_sizes(&self) -> Vec<u64> {
        let mut known = BTreeMap::new();
        let invert = |&size: &u64| {
            *known.entry(size).or_insert_with(|| self.field.invert(&self.field.reduce(size.into())))
        };
        self.ring.sizes.iter().map(invert).collect()
    }

    /// The map y → x·y, for repeated use.
    pub(crate) fn multiplier(&self, x: Vec<u64>) -> impl Fn(&[u64]) -> Vec<u64> {
        let matrix = self.ring.prefers_matrices().then(|| self.left_matrix(&x));
        move |y| match &matrix {
            Some(matrix) => CentralizerRing::map_matrix(matrix, |row| self.field.dot(row, y)),
            None => self.multiply(&x, y),
        }
    }

    /// Σ_r A_rᵀ·x·A_r / |orbital r|. It is central, and on each block it is the trace of x's k × k
    /// matrix over the dimension d. So it maps onto the centre, at the cost of two passes.
    pub(crate) fn average(&self, x: &[u64]) -> Vec<u64> {
        // By adjointness, (x·A_r)_q / |r| = (xᵀ·A_q)_r / |q|.
        let matrix = self.left_matrix(&self.ring.transposed(x));
        let inverse_sizes = self.inverse_sizes();
        let rows: Vec<&[u64]> = self.ring.transposes.iter().map(|&r| &matrix[r][..]).collect();
        // A row of the table visits the whole matrix. So the rows take turns on each band that fits the cache.
        let band = (CACHED_BYTES / size_of_val(x)).max(NARROWEST_BAND);
        let contract_rows = |table: &[Vec<Term>]| {
            let mut sums = vec![0; table.len()];
            let mut rests = table.iter().map(Vec::as_slice).collect::<Vec<_>>();
            for end in (0..x.len()).step_by(band).map(|start| start + band) {
                for (sum, rest) in sums.iter_mut().zip(&mut rests) {
                    let terms;
                    (terms, *rest) =
                        rest.split_at(rest.iter().take_while(|term| term.left.index() < end).count());
                    if !terms.is_empty() {
                        *sum =
                            self.field.add(sum, &self.contract(terms, |p, q| (rows[p][q], inverse_sizes[q])));
                    }
                }
            }
            sums
        };
        let share = x.len().div_ceil(2 * rayon::current_num_threads()).max(64);
        parallel::map(self.ring.artifact.table().chunks(share), contract_rows).concat()
    }
}

/// From one row of the table, that of the matrix of y → x·y.
pub(super) fn row_of_left_matrix(field: &PrimeField, row: &[Term], x: &[u64]) -> Vec<u64> {
    let mut sums = vec![0_u128; x.len()];
    for term in row {
        sums[term.right.index()] += u128::from(term.count) * u128::from(x[term.left.index()]);
    }
    sums.iter()
        .map(|&sum| if sum < u128::from(field.prime()) { sum as u64 } else { field.reduce(sum) })
        .collect()
}
