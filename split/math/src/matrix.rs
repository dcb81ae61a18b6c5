//! Dense matrices modulo a prime, as lists of rows.

use irrproj_support::parallel;

use super::echelon::{inverse, span, transposed};
use super::fglm;
use super::narrow::{self, Strip, TILE_COLUMNS, TILE_ROWS};
use super::prime_field::PrimeField;
use super::ring::Ring;

const ROWS_PER_TASK: usize = 16;

pub type Matrix = Vec<Vec<u64>>;

/// The matrices over a prime field.
#[derive(Clone, Copy)]
pub struct Matrices<'a>(pub &'a PrimeField);

/// A matrix of rank s as a product of s columns and s rows.
pub struct Factors {
    /// Those of the matrix at the pivots.
    pub columns: Vec<Vec<u64>>,
    /// Each has a 1 at its own pivot, and a 0 at the others.
    pub rows: Matrix,
    pub pivots: Vec<usize>,
}

impl Matrices<'_> {
    pub fn product(self, x: &[Vec<u64>], y: &[Vec<u64>]) -> Matrix {
        let columns = transposed(y);
        x.iter().map(|row| self.apply(&columns, row)).collect()
    }

    /// The same, shared among the threads. Each task keeps a few rows of x in the cache while y streams by.
    pub fn large_product(self, x: &[Vec<u64>], y: &[Vec<u64>]) -> Matrix {
        if x.len().min(y.len()) < ROWS_PER_TASK {
            return x.iter().map(|row| self.0.combine(row, y)).collect();
        }
        if self.0.is_narrow() && narrow::is_available() {
            return self.product_by_tiles(x, y);
        }
        let columns = transposed(y);
        let task = |rows: &[Vec<u64>]| {
            transposed(&columns.iter().map(|column| self.apply(rows, column)).collect::<Matrix>())
        };
        parallel::map(x.chunks(ROWS_PER_TASK), task).into_iter().flatten().collect()
    }

    /// Each task keeps a few columns of y in the cache while x streams by.
    fn product_by_tiles(self, x: &[Vec<u64>], y: &[Vec<u64>]) -> Matrix {
        let width = y[0].len();
        let panels = parallel::map((0..width).step_by(TILE_COLUMNS), |first| {
            let mut strips = vec![Strip::default(); y.len()];
            let columns = first..width.min(first + TILE_COLUMNS);
            for (strip, row) in strips.iter_mut().zip(y) {
                strip.0[..columns.len()].copy_from_slice(&row[columns.clone()]);
            }
            let mut panel = Vec::with_capacity(x.len() + TILE_ROWS);
            for rows in x.chunks(TILE_ROWS) {
                // The last tile may repeat a row.
                let sums = narrow::tile(std::array::from_fn(|i| &rows[i % rows.len()][..]), &strips);
                panel.extend(sums.map(|sums| sums.map(|sum| self.0.reduce(sum))));
            }
            panel
        });
        let row = |i: usize| {
            let mut row = Vec::with_capacity(width + TILE_COLUMNS);
            panels.iter().for_each(|panel| row.extend_from_slice(&panel[i]));
            row.truncate(width);
            row
        };
        (0..x.len()).map(row).collect()
    }

    /// The matrix times a column.
    pub fn apply(self, x: &[Vec<u64>], column: &[u64]) -> Vec<u64> {
        x.iter().map(|row| self.0.dot(row, column)).collect()
    }

    /// Σ factor·matrix, for square matrices of this size.
    pub fn combine<M: AsRef<[Vec<u64>]>>(
        self,
        size: usize,
        terms: impl IntoIterator<Item = (u64, M)>,
    ) -> Matrix {
        let mut sum = vec![vec![0; size]; size];
        for (factor, matrix) in terms {
            sum.iter_mut().zip(matrix.as_ref()).for_each(|(sum, row)| self.0.add_multiple(sum, &factor, row));
        }
        sum
    }

    /// By elimination without division, since an inverse costs as much as a hundred products.
    pub fn rank(self, mut rows: Matrix) -> usize {
        let mut rank = 0;
        while let Some(row) = rows.pop() {
            let Some(pivot) = row.iter().position(|&entry| entry != 0) else { continue };
            for other in rows.iter_mut().filter(|other| other[pivot] != 0) {
                let keep = u128::from(row[pivot]);
                let take = u128::from(self.0.negate(&other[pivot]));
                for (entry, &above) in other.iter_mut().zip(&row) {
                    *entry = self.0.reduce(keep * u128::from(*entry) + take * u128::from(above));
                }
            }
            rank += 1;
        }
        rank
    }

    pub fn factors(self, x: &[Vec<u64>]) -> Factors {
        let echelon = span(self.0, x.iter().cloned());
        let column = |&pivot: &usize| x.iter().map(|row| row[pivot]).collect();
        Factors {
            columns: echelon.pivots().iter().map(column).collect(),
            rows: echelon.reduced_rows(),
            pivots: echelon.pivots().to_vec(),
        }
    }

    /// The idempotent with the range and the kernel of x. `None` if x is 0, or those two meet.
    pub fn support(self, x: &[Vec<u64>]) -> Option<Matrix> {
        let Factors { columns, rows, .. } = self.factors(x);
        let core: Matrix = rows.iter().map(|row| self.apply(&columns, row)).collect();
        if rows.is_empty() || self.rank(core.clone()) < rows.len() {
            return None;
        }
        Some(self.product(&transposed(&columns), &self.product(&inverse(self.0, core), &rows)))
    }

    /// That of a fixed random vector, which is the matrix's own except with probability below size/p.
    pub fn minimal_polynomial(self, x: &[Vec<u64>]) -> Vec<u64> {
        let start = self.0.random_vector(x.len(), &mut fastrand::Rng::with_seed(1));
        fglm::eliminant(self.0, start, |column| self.apply(x, column)).polynomial
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primes::large_prime;

    #[test]
    fn planted_ranks_are_found_and_supported() {
        let (field, mut random) = (large_prime(1), fastrand::Rng::with_seed(2));
        let matrices = Matrices(&field);
        let mut draw = |rows: usize, columns: usize| -> Matrix {
            (0..rows).map(|_| field.random_vector(columns, &mut random)).collect()
        };
        for rank in 1..=6 {
            let x = matrices.product(&draw(6, rank), &draw(rank, 6));
            let Factors { columns, rows, .. } = matrices.factors(&x);
            assert_eq!((matrices.rank(x.clone()), rows.len()), (rank, rank));
            assert_eq!(matrices.product(&transposed(&columns), &rows), x);
            let support = matrices.support(&x).unwrap();
            assert_eq!(
                [matrices.product(&support, &x), matrices.product(&x, &support)],
                [x.clone(), x.clone()]
            );
            assert_eq!(matrices.minimal_polynomial(&x).len() - 1, (rank + 1).min(6));
            assert_eq!(matrices.rank(support), rank);
        }
        let (x, y) = (draw(35, 20), draw(20, 7));
        assert_eq!(matrices.large_product(&x, &y), matrices.product(&x, &y));
        assert_eq!(matrices.support(&[vec![0, 1], vec![0, 0]]), None);
    }

    #[test]
    fn tiles_give_the_product_whatever_is_left_at_the_edges() {
        let (field, mut random) = (PrimeField::new((1 << 52) - 47), fastrand::Rng::with_seed(2));
        for [height, depth, width] in [[1, 1, 1], [6, 20, 64], [35, 17, 71]] {
            let [x, y]: [Matrix; 2] = [(height, depth), (depth, width)].map(|(rows, columns)| {
                (0..rows).map(|_| field.random_vector(columns, &mut random)).collect()
            });
            assert_eq!(Matrices(&field).product_by_tiles(&x, &y), Matrices(&field).product(&x, &y));
        }
    }
}
