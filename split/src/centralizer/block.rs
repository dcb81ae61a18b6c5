//! One component's block modulo a prime, as the algebra of k × k matrices.
//!
//! Let E be an idempotent of rank 1 in the block. The ring acts on the left ideal A·E, of dimension k, and
//! that is the map to matrices. An element of the ideal is known by k of its coefficients, the *pivots*,
//! so both this map and its inverse read only k rows of the table.

use irrproj_format::Term;
use irrproj_math::echelon::{span, transposed};
use irrproj_math::matrix::{Factors, Matrices, Matrix};
use irrproj_math::polynomial::Polynomials;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::ring::{Field, Ring};
use irrproj_math::{factor, fglm};

use super::modular::row_of_left_matrix;
use super::{CentralizerRing, Modular, with_left_factor};

/// Random elements that are tried for one with a simple eigenvalue. About every second has one.
const MAX_ATTEMPTS: usize = 128;
const ATTEMPTS_PER_SAMPLE: usize = 4;

pub(crate) struct ModularBlock {
    field: PrimeField,
    /// Of the left ideal. Each element has a 1 at its own pivot, and a 0 at the others.
    basis: Vec<Vec<u64>>,
    /// The rows of the table at the pivots.
    rows: Vec<Vec<Term>>,
    /// For each orbital r, its transpose and d/|r|.
    duals: Vec<(usize, u64)>,
}

impl ModularBlock {
    /// `central` must be the identity of the block of a component with this dimension and multiplicity.
    /// The search is random, but what it finds is then certain. `None` if it fails or is cancelled.
    ///
    /// It takes O(k) products with a sample of the table, and O(k²·R) more work.
    pub(crate) fn new(
        ring: &CentralizerRing<'_>,
        field: PrimeField,
        central: &[u64],
        dimension: u64,
        multiplicity: usize,
    ) -> Option<Self> {
        let modular = Modular::new(ring, field);
        let mut random = fastrand::Rng::with_seed(field.prime());
        let mut attempts = (0..MAX_ATTEMPTS).take_while(|_| !ring.is_cancelled());
        let generator = attempts.find_map(|attempt| {
            let x = field.random_vector(ring.rank(), &mut random);
            let sample = ring.sample(attempt / ATTEMPTS_PER_SAMPLE);
            let times_x = |y: &[u64]| modular.multiply_within(sample, &x, y);
            simple_eigenprojector(ring, &field, central, multiplicity, times_x)
        })?;
        let mut echelon = span(&field, [generator.clone()]);
        let mut last = generator;
        let mut level = 0;
        while echelon.rank() < multiplicity {
            let x = field.random_vector(ring.rank(), &mut random);
            let next = modular.multiply_within(ring.sample(level), &x, &last);
            if echelon.insert(next.clone()).is_none() {
                last = next;
            } else {
                ring.proper_sample(level)?;
                level += 1;
            }
        }
        let weights = field.scaled(&dimension, &modular.inverse_sizes());
        Some(Self {
            field,
            basis: echelon.reduced_rows(),
            rows: echelon.pivots().iter().map(|&pivot| ring.artifact.table()[pivot].clone()).collect(),
            duals: ring.transposes.iter().copied().zip(weights).collect(),
        })
    }

    fn size(&self) -> usize {
        self.basis.len()
    }

    /// The matrix of A_r.
    pub(crate) fn orbital(&self, r: usize) -> Matrix {
        let row = |row: &Vec<Term>| {
            let terms = with_left_factor(row, r);
            let entry = |element: &Vec<u64>| {
                let product = |term: &Term| u128::from(term.count) * u128::from(element[term.right.index()]);
                self.field.reduce(terms.iter().map(product).sum())
            };
            self.basis.iter().map(entry).collect()
        };
        self.rows.iter().map(row).collect()
    }

    /// The matrix of any element of the ring. O(k²·R), or less if it has few terms.
    pub(crate) fn matrix(&self, x: &[u64]) -> Matrix {
        self.forms(x).iter().map(|form| self.on_basis(form)).collect()
    }

    /// The values of a linear form on the basis.
    fn on_basis(&self, form: &[u64]) -> Vec<u64> {
        let used = (0..=u16::MAX).zip(form.iter().copied()).filter(|&(_, entry)| entry != 0);
        let (indices, entries): (Vec<u16>, Vec<u64>) = used.unzip();
        if 2 * entries.len() > form.len() {
            return Matrices(&self.field).apply(&self.basis, form);
        }
        self.basis.iter().map(|element| self.field.sparse_dot(&indices, &entries, element)).collect()
    }

    /// The same in O(rank·k·R), for an element whose matrix has at most this rank.
    pub(crate) fn matrix_of_rank(&self, x: &[u64], rank: usize) -> Matrix {
        if rank == 0 || 3 * rank >= self.size() {
            return self.matrix(x);
        }
        let field = &self.field;
        let matrices = Matrices(&self.field);
        let forms = self.forms(x);
        let mut random = fastrand::Rng::with_seed(1);
        let random_column = |_| {
            matrices
                .apply(&forms, &field.combine(&field.random_vector(self.size(), &mut random), &self.basis))
        };
        // Enough independent columns span the range, and so show how all rows depend on a few.
        let range = span(field, (0..rank).map(random_column));
        if range.rank() < rank {
            return self.matrix(x);
        }
        let rows: Matrix = range.pivots().iter().map(|&i| self.on_basis(&forms[i])).collect();
        matrices.product(&transposed(&range.reduced_rows()), &rows)
    }

    /// For each pivot, the linear form that takes y to that coefficient of x·y.
    fn forms(&self, x: &[u64]) -> Vec<Vec<u64>> {
        self.rows.iter().map(|row| row_of_left_matrix(&self.field, row, x)).collect()
    }

    /// The element of the block with this matrix X. Its coefficient r is tr(X·A_rᵀ)·d/|r|. O(rank·k·R).
    pub(crate) fn element(&self, matrix: &[Vec<u64>]) -> Vec<u64> {
        let field = &self.field;
        let Factors { columns, rows, .. } = Matrices(field).factors(matrix);
        if rows.is_empty() {
            return vec![0; self.duals.len()];
        }
        let range: Vec<Vec<u64>> = columns.iter().map(|column| field.combine(column, &self.basis)).collect();
        let mut traces = vec![0_u128; self.duals.len()];
        for (row, factors) in self.rows.iter().zip(transposed(&rows)) {
            // X times one element of the basis. A row's counts sum to at most N, so the sums stay below 2¹⁰⁸.
            let image = field.combine(&factors, &range);
            for term in row {
                traces[term.left.index()] += u128::from(term.count) * u128::from(image[term.right.index()]);
            }
        }
        let coefficient =
            |(transpose, weight): &(usize, u64)| field.multiply(&field.reduce(traces[*transpose]), weight);
        self.duals.iter().map(coefficient).collect()
    }
}

/// An idempotent of rank 1 under `central`, if x has a simple eigenvalue in F_p there.
fn simple_eigenprojector(
    ring: &CentralizerRing<'_>,
    field: &PrimeField,
    central: &[u64],
    multiplicity: usize,
    times_x: impl Fn(&[u64]) -> Vec<u64>,
) -> Option<Vec<u64>> {
    let polynomials = Polynomials(field);
    let fglm::Eliminant { polynomial, powers } =
        fglm::bounded_eliminant(field, central.to_vec(), multiplicity, times_x)?;
    factor::roots(field, &polynomial).into_iter().find_map(|root| {
        let others = polynomials.divide_by_root(&polynomial, &root);
        // At a repeated root this is 0.
        let scale = field.invert(&polynomials.evaluate(&others, &root));
        let idempotent = field.combine(&field.scaled(&scale, &others), &powers);
        // The dimension of an idempotent's left ideal is its trace on the ring.
        (field.dot(&idempotent, &ring.regular_traces) == multiplicity as u64).then_some(idempotent)
    })
}

#[cfg(test)]
mod tests {
    use irrproj_math::embeddings::Embeddings;
    use irrproj_math::primes::large_prime;
    use irrproj_prepare::{Generators, prepare};

    use super::*;
    use crate::result::proved_families;

    #[test]
    fn matrices_multiply_as_the_table_does_and_lead_back() {
        let seven_triangles: String =
            (0..7).map(|i| format!("({},{},{})", 3 * i + 1, 3 * i + 2, 3 * i + 3)).collect();
        let quaternions = "(1,2,3,4)(5,6,7,8), (1,5,3,7)(2,8,4,6)";
        let unequal_orbits = "(1,2,3)(4,5,6)(7,8,9)(11,12), (1,2)(4,7)(5,9)(6,8)(13,14)";
        for generators in [&seven_triangles, quaternions, unequal_orbits] {
            let prepared =
                prepare("", &Generators::parse(generators.as_bytes()).unwrap(), &Default::default()).unwrap();
            let ring = &CentralizerRing::new(prepared.artifact()).unwrap();
            let mut random = fastrand::Rng::with_seed(1);
            for family in &proved_families(ring, false).unwrap() {
                let (field, k) = (large_prime(family.field.conductor()), family.multiplicity);
                let (modular, matrices) = (Modular::new(ring, field), Matrices(&field));
                let central = Embeddings::new(&family.field, field).first_vector(&family.central.parts);
                let block = ModularBlock::new(ring, field, &central, family.dimension, k).unwrap();
                let [x, y] = [(); 2].map(|()| field.random_vector(ring.rank(), &mut random));
                let matrix = block.matrix(&x);
                assert_eq!(
                    matrices.product(&matrix, &block.matrix(&y)),
                    block.matrix(&modular.multiply(&x, &y))
                );
                assert_eq!(matrices.combine(k, (0..x.len()).map(|r| (x[r], block.orbital(r)))), matrix);
                assert_eq!(block.element(&matrix), modular.multiply(&central, &x));
                let of_rank_one = vec![matrix[0].clone(); k];
                for bound in 1..=k {
                    assert_eq!(block.matrix_of_rank(&block.element(&of_rank_one), bound), of_rank_one);
                }
            }
        }
    }
}
