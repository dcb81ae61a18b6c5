//! The paper's system: X² = X, tr X = d, and B·X = 0 for the projectors B found. Exponential in the rank.
//!
//! The linear equations are solved first, and F4 gets the quadrics in the unknowns that remain.
//! Consistency and the Hilbert dimension are taken modulo one prime p > N, and that is exact: the ring is
//! semisimple modulo p with the same blocks, and a trace in 0..N is congruent to d only if it equals d.

use std::ops::RangeInclusive;

use irrproj_format::support::progress::Progress;
use rayon::prelude::*;

use super::{PointSet, Solvable, System};
use crate::centralizer::{CentralizerRing, Modular};
use crate::error::{Error, Result};
use crate::family::Family;
use crate::math::echelon::{identity, kernel, span};
use crate::math::fglm;
use crate::math::groebner::{Basis, Quadrics};
use crate::math::prime_field::PrimeField;
use crate::math::rational_vector::RationalVector;
use crate::math::ring::{Field, Ring};

/// Beyond this rank a run takes from many minutes to for ever.
pub(crate) const PLAIN_REACH: usize = 14;
/// Above every degree, and small enough for F4's fastest arithmetic.
const SCAN_PRIME: u64 = (1 << 31) - 1;

pub(crate) struct PlainSystem<'a> {
    ring: &'a CentralizerRing<'a>,
    /// The sum of the projectors found. They are orthogonal, so it annihilates X only if each does.
    found: RationalVector,
}

/// Once all smaller dimensions are excluded, a solution has rank 1 in one k × k block. It is a line and a
/// complementary hyperplane, so the solutions form a variety of dimension h = 2(k − 1).
fn multiplicity(hilbert_dimension: usize) -> usize {
    hilbert_dimension / 2 + 1
}

/// The idempotency polynomials on a subspace: X = d·b_0 + Σ y_i·b_i, with tr b_0 = 1 and tr b_i = 0.
struct Restricted {
    field: PrimeField,
    directions: Vec<Vec<u64>>,
    /// The coordinates whose equations imply all others, since X² − X stays in the subspace.
    pivots: Vec<usize>,
    /// For i ≤ j, `products[j][i]` is the coefficient of y_i·y_j in X².
    products: Vec<Vec<Vec<u64>>>,
    quadrics: Quadrics,
}

impl Restricted {
    /// `subspace` is a subring on which the trace is not zero.
    fn new(ring: &CentralizerRing<'_>, modular: &Modular<'_>, subspace: Vec<Vec<u64>>) -> Option<Self> {
        let field = modular.field;
        let echelon = span(&field, subspace);
        let (rows, trace) = (echelon.reduced_rows(), |x: &[u64]| field.dot(x, &ring.traces));
        let carrier = rows.iter().find(|row| trace(row) != 0)?;
        let mut directions = vec![field.scaled(&field.invert(&trace(carrier)), carrier)];
        directions.extend(kernel(&field, &rows, |x| vec![trace(x)]));
        let product = |i: usize, j: usize| {
            let mut sum = modular.multiply(&directions[i], &directions[j]);
            field.add_multiple(
                &mut sum,
                &u64::from(i != j),
                &modular.multiply(&directions[j], &directions[i]),
            );
            sum
        };
        let products = (0..directions.len()).map(|j| (0..=j).map(|i| product(i, j)).collect()).collect();
        let quadrics = Quadrics::new(field, directions.len() - 1);
        Some(Self { field, pivots: echelon.pivots().into(), directions, products, quadrics })
    }

    fn basis(&self, d: u64) -> Option<Basis> {
        let field = &self.field;
        self.quadrics.basis(self.pivots.len(), |equation, i, j| {
            let r = self.pivots[equation];
            let linear =
                || field.subtract(&field.multiply(&d, &self.products[j][0][r]), &self.directions[j][r]);
            match (i, j) {
                (0, 0) => field.multiply(&d, &linear()),
                (0, _) => linear(),
                _ => self.products[j][i][r],
            }
        })
    }
}

impl<'a> PlainSystem<'a> {
    pub(crate) fn new(ring: &'a CentralizerRing<'a>) -> Self {
        Self { ring, found: ring.combination(&[]) }
    }

    /// The solutions of the orthogonality polynomials.
    fn orthogonal_space(&self, modular: &Modular<'_>) -> Vec<Vec<u64>> {
        let field = &modular.field;
        kernel(field, &identity(field, self.ring.rank()), modular.multiplier(self.found.reduce(field)))
    }
}

impl System for PlainSystem<'_> {
    fn next_solvable(&self, dimensions: RangeInclusive<u64>, progress: &Progress) -> Option<Solvable> {
        let modular = Modular::new(self.ring, PrimeField::new(SCAN_PRIME));
        let system = Restricted::new(self.ring, &modular, self.orthogonal_space(&modular))?;
        let (mut next, end) = (*dimensions.start(), dimensions.end() + 1);
        while next < end {
            // Batches grow with the distance covered, so that little is tried past a solution.
            let covered = (next - dimensions.start()) as usize;
            let batch = next..end
                .min(next + ((1 + covered / 32) * rayon::current_num_threads()).min(covered + 1) as u64);
            let hit = batch.clone().into_par_iter().find_map_first(|d| Some((d, system.basis(d)?)));
            progress.advance((hit.as_ref().map_or(batch.end, |(d, _)| d + 1) - next) as usize);
            if let Some((dimension, basis)) = hit {
                let (hilbert_dimension, equations) = (basis.hilbert_dimension(), system.pivots.len());
                let multiplicity = Some(multiplicity(hilbert_dimension));
                return Some(Solvable {
                    dimension,
                    unknowns: equations - 1,
                    equations,
                    basis_size: basis.size(),
                    hilbert_dimension,
                    multiplicity,
                });
            }
            next = batch.end;
        }
        None
    }

    /// If h > 0, the condition X·a = a·X for a random a cuts k points out of each family, and they sum to
    /// the identity of its block. The character of X's block at a then tells the families apart.
    fn points(&self, at: &Solvable, field: &PrimeField) -> Result<PointSet> {
        let (ring, modular) = (self.ring, Modular::new(self.ring, *field));
        let random = field.random_vector(ring.rank(), &mut fastrand::Rng::with_seed(field.prime()));
        let mut subspace = self.orthogonal_space(&modular);
        let mut separator = random.clone();
        if at.hilbert_dimension > 0 {
            let commutator = |x: &[u64]| {
                field.combine(
                    &[1, field.integer(-1)],
                    &[modular.multiply(x, &random), modular.multiply(&random, x)],
                )
            };
            subspace = kernel(field, &subspace, commutator);
            separator = modular.trace_form(&modular.average(&random));
        }
        let solve = || {
            let mut system = Restricted::new(ring, &modular, subspace)?;
            let mut matrices = system.basis(at.dimension)?.multiplication_matrices()?;
            matrices.insert(0, identity(field, matrices.first().map_or(1, Vec::len)));
            system.directions[0] = field.scaled(&at.dimension, &system.directions[0]);
            Some(triangular_form(field, &matrices, &system.directions, &separator))
        };
        solve().ok_or_else(|| {
            Error::internal(format!("the system at d = {} differs between primes", at.dimension))
        })
    }

    fn exclude(&mut self, found: &[Family]) {
        self.found =
            found.iter().fold(self.found.clone(), |sum, family| sum.plus(1, &family.rational_projector()));
    }
}

/// FGLM for the linear form `separator` of X = Σ y_i·directions_i, where y_i acts on the quotient ring
/// by `matrices[i]`. The trace of a function's matrix is its sum over all solutions.
fn triangular_form(
    field: &PrimeField,
    matrices: &[Vec<Vec<u64>>],
    directions: &[Vec<u64>],
    separator: &[u64],
) -> PointSet {
    let size = matrices[0].len();
    let flat: Vec<Vec<u64>> = matrices.iter().map(|matrix| matrix.concat()).collect();
    let weights: Vec<u64> = directions.iter().map(|direction| field.dot(direction, separator)).collect();
    let separating: Vec<Vec<u64>> = field.combine(&weights, &flat).chunks(size).map(Vec::from).collect();
    let multiply =
        |matrix: &[u64]| matrix.chunks(size).flat_map(|row| field.combine(row, &separating)).collect();
    let fglm::Eliminant { polynomial, powers } = fglm::eliminant(field, flat[0].clone(), multiply);
    let duals: Vec<Vec<u64>> =
        matrices.iter().map(|matrix| crate::math::echelon::transposed(matrix).concat()).collect();
    let moment = |power: &Vec<u64>| {
        field.combine(&duals.iter().map(|dual| field.dot(power, dual)).collect::<Vec<_>>(), directions)
    };
    PointSet { field: *field, eliminant: polynomial, moments: powers.iter().map(moment).collect() }
}

#[cfg(test)]
mod tests {
    use irrproj_prepare::{Generators, Prepared, prepare};

    use super::*;
    use crate::math::primes::large_prime;

    /// The trivial group on k points, whose ring is all k × k matrices.
    fn matrices(k: u32) -> Prepared {
        prepare("", &Generators::from_images(&[(0..k).collect()]).unwrap(), &Default::default()).unwrap()
    }

    #[test]
    fn a_groebner_basis_gives_h_2_and_h_4() {
        for (k, h) in [(1, 0), (2, 2), (3, 4)] {
            let prepared = matrices(k);
            let ring = CentralizerRing::new(prepared.artifact()).unwrap();
            let solvable = PlainSystem::new(&ring).next_solvable(1..=1, &Progress::new("", 1)).unwrap();
            assert_eq!((solvable.hilbert_dimension, solvable.multiplicity), (h, Some(k as usize)));
        }
    }

    /// The variety is smooth, so h is the dimension of its tangent space at one projector. The paper's
    /// ⌈√(2h)⌉ gives 4 and 5 for the last two.
    #[test]
    fn h_gives_k_up_to_six() {
        for k in 1..=6 {
            let prepared = matrices(k);
            let ring = CentralizerRing::new(prepared.artifact()).unwrap();
            let (field, modular) = (large_prime(1), Modular::new(&ring, large_prime(1)));
            let projector = field.unit_vector(ring.rank(), 0);
            let differential = |y: &[u64]| {
                field.combine(
                    &[1, 1, field.integer(-1)],
                    &[modular.multiply(&projector, y), modular.multiply(y, &projector), y.to_vec()],
                )
            };
            assert_eq!(
                multiplicity(kernel(&field, &identity(&field, ring.rank()), differential).len()),
                k as usize
            );
        }
    }
}
