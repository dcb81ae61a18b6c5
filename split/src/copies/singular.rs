//! Where singular elements are looked for: among sums of a few orbitals, or of a few short vectors.
//!
//! Doubles only nominate an element. Whether it splits a corner is decided exactly.

use rug::Rational;

use super::block::{Block, Corner, Matrix, numerical_rank};
use crate::centralizer::{CentralizerRing, Scalar};
use crate::math::conic::Combination;
use crate::math::lll;
use crate::math::rational_vector::RationalVector;

/// Exact attempts after the model has promised a split in vain.
pub(super) const MAX_FALSE_ALARMS: usize = 8;
/// The shortest orbitals, whose sums and differences are tried in pairs.
const PAIRED_ORBITALS: usize = 24;
/// An eigenvalue this near a whole number is taken for one.
const WHOLE: f64 = 1e-7;
/// Short vectors of a maximal order are added, with signs, up to three at a time among this many.
const TRIPLED_VECTORS: usize = 32;
/// Random Hermitian elements of a maximal order that are tried for each bound on their coordinates.
const HERMITIAN_TRIALS: usize = 1000;
const LARGEST_COORDINATE: i64 = 4;
/// In a lattice reduced with this penalty on x − xᵀ, the Hermitian vectors come first.
const SKEW_PENALTY: u64 = 1 << 40;

/// The ways to add `count` of the first `size` vectors, with the last sign fixed.
fn signed_sums(size: usize, count: usize) -> Box<dyn Iterator<Item = Combination>> {
    if count == 1 {
        return Box::new((0..size).map(|i| vec![(i, 1)]));
    }
    let extend = |terms: Combination| {
        let (below, _) = terms[terms.len() - 1];
        let further = (0..below).flat_map(|i| [(i, 1), (i, -1)]);
        further.map(move |term| [&terms[..], &[term]].concat())
    };
    Box::new(signed_sums(size, count - 1).flat_map(extend))
}

/// The whole eigenvalues of a Hermitian matrix that occur fewer than `rank` times, descending.
fn whole_eigenvalues(matrix: &Matrix, rank: usize) -> Vec<i64> {
    let eigenvalues = matrix.symmetric_eigenvalues();
    let near_whole = eigenvalues.iter().filter(|value| (*value - value.round()).abs() < WHOLE);
    let mut whole: Vec<i64> = near_whole.map(|value| value.round() as i64).collect();
    whole.sort_unstable_by(|a, b| b.cmp(a));
    whole.chunk_by(i64::eq).filter(|run| run.len() < rank).map(|run| run[0]).collect()
}

/// Symmetrised orbitals and their sums in pairs, less a whole eigenvalue; and singular orbitals.
pub(super) fn singular_combinations<'a>(block: &'a Block<'_>) -> impl Iterator<Item = RationalVector> + 'a {
    let (ring, k) = (block.ring, block.family.multiplicity);
    let mut leaders: Vec<usize> =
        (0..ring.rank()).filter(|&r| r <= ring.transposes[r] && block.orbitals[r].norm() > WHOLE).collect();
    leaders.sort_by_key(|&r| (ring.traces[r] == 0, ring.artifact.orbitals()[r].length));
    let sums = signed_sums(leaders.len(), 1).chain(signed_sums(leaders.len().min(PAIRED_ORBITALS), 2));
    sums.take_while(|_| !ring.is_cancelled()).flat_map(move |sum| {
        let mut terms = Combination::new();
        for &(i, sign) in &sum {
            let (r, transpose) = (leaders[i], ring.transposes[leaders[i]]);
            terms.push((r, sign));
            if transpose != r {
                terms.push((transpose, sign));
            }
        }
        let image = block.image(terms.iter().map(|&(r, sign)| (r, sign as f64)));
        let shifted = |value: i64| ring.combination(&terms).plus(-value, &ring.identity());
        let mut found: Vec<RationalVector> = whole_eigenvalues(&image, k).into_iter().map(shifted).collect();
        if let [(r, _), (transpose, _)] = terms[..]
            && sum.len() == 1
            && numerical_rank(block.orbitals[r].normalize()) < k
        {
            found.extend([r, transpose].map(|r| ring.combination(&[(r, 1)])));
        }
        found
    })
}

/// Splits a corner by a short singular element of an order in it, which is given by a reduced basis.
pub(super) fn split_by_short_vector(
    block: &Block<'_>,
    corner: &Corner,
    order: &[RationalVector],
) -> Option<[Corner; 2]> {
    let vectors = Vectors::new(block, corner, order.to_vec());
    vectors.singular_sums().take(MAX_FALSE_ALARMS).find_map(|x| block.split(corner, &x))
}

/// The same by a Hermitian element of the order that has a whole eigenvalue.
pub(super) fn split_by_eigenvalue(
    block: &Block<'_>,
    corner: &Corner,
    order: &[RationalVector],
) -> Option<[Corner; 2]> {
    let vectors = Vectors::new(block, corner, hermitian_sublattice(block.ring, order));
    vectors.shifted_sums().take(MAX_FALSE_ALARMS).find_map(|x| block.split(corner, &x))
}

/// A reduced basis of the Hermitian elements of a lattice.
fn hermitian_sublattice(ring: &CentralizerRing<'_>, basis: &[RationalVector]) -> Vec<RationalVector> {
    let skew: Vec<RationalVector> = basis.iter().map(|x| x.plus(-1, &ring.transpose(x))).collect();
    let entry =
        |i: usize, j: usize| ring.inner(&skew[i], &skew[j]) * SKEW_PENALTY + ring.inner(&basis[i], &basis[j]);
    let gram: Vec<Vec<Rational>> =
        (0..basis.len()).map(|i| (0..basis.len()).map(|j| entry(i, j)).collect()).collect();
    lll::reduce(&gram).iter().map(|row| row.times(basis)).filter(|x| *x == ring.transpose(x)).collect()
}

/// Elements of a corner, with their matrices in the numerical model.
struct Vectors<'a> {
    ring: &'a CentralizerRing<'a>,
    corner: &'a Corner,
    exact: Vec<RationalVector>,
    images: Vec<Matrix>,
    /// Bounds on their matrices at all embeddings.
    sizes: Vec<f64>,
    /// The projector on the copies outside the corner.
    outside: Matrix,
}

impl<'a> Vectors<'a> {
    fn new(block: &Block<'a>, corner: &'a Corner, exact: Vec<RationalVector>) -> Self {
        let image = |x: &RationalVector| block.image(x.to_floats().into_iter().enumerate());
        let size = |x: &RationalVector| (block.ring.inner(x, x) / block.family.dimension).to_f64().sqrt();
        let k = block.family.multiplicity;
        Self {
            ring: block.ring,
            corner,
            images: exact.iter().map(image).collect(),
            sizes: exact.iter().map(size).collect(),
            outside: Matrix::identity(k, k) - &corner.image,
            exact,
        }
    }

    fn sum(&self, terms: &Combination) -> RationalVector {
        RationalVector::combine(terms.iter().map(|&(i, factor)| (factor.into(), &self.exact[i])))
    }

    /// The matrix of a sum over `divisor`, with the eigenvalue `filler` outside the corner.
    fn image(&self, terms: &Combination, divisor: f64, filler: f64) -> Matrix {
        let add = |sum: Matrix, &(i, factor): &(usize, i64)| {
            sum + &self.images[i] * Scalar::from(factor as f64 / divisor)
        };
        terms.iter().fold(self.outside.scale(filler), add)
    }

    /// The sums of up to three vectors that seem singular.
    fn singular_sums(&self) -> impl Iterator<Item = RationalVector> {
        let is_singular = |terms: &Combination| {
            let matrix = self.image(terms, terms.iter().map(|&(i, _)| self.sizes[i]).sum(), 1.0);
            matrix.determinant().norm_sqr() < 1e-18 && numerical_rank(matrix) < self.outside.nrows()
        };
        let count = self.exact.len();
        let sums = signed_sums(count, 1).chain(signed_sums(count, 2));
        let sums = sums.chain(signed_sums(count.min(TRIPLED_VECTORS), 3));
        sums.take_while(|_| !self.ring.is_cancelled()).filter(is_singular).map(|terms| self.sum(&terms))
    }

    /// Small combinations of Hermitian vectors, less what seems a whole eigenvalue.
    ///
    /// In 2 × 2 matrices over definite quaternions the singular elements need not be short. But a Hermitian
    /// element there has only two eigenvalues, which are whole as often as a small number is a square.
    fn shifted_sums(&self) -> impl Iterator<Item = RationalVector> {
        let (count, mut random) = (self.exact.len(), fastrand::Rng::with_seed(1));
        let bounds = (1..=LARGEST_COORDINATE).flat_map(|bound| std::iter::repeat_n(bound, HERMITIAN_TRIALS));
        let random_sums =
            bounds.map(move |bound| (0..count).map(|i| (i, random.i64(-bound..=bound))).collect());
        let sums = signed_sums(count, 1).chain(signed_sums(count, 2)).chain(random_sums);
        sums.take_while(|_| !self.ring.is_cancelled()).filter_map(|terms: Combination| {
            // The filler is not whole, so it is never taken.
            let value = *whole_eigenvalues(&self.image(&terms, 1.0, 0.5), self.corner.rank).first()?;
            Some(self.sum(&terms).plus(-value, &self.corner.projector))
        })
    }
}
