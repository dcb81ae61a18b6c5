//! Where singular elements are looked for: among sums of a few orbitals, or of a few short vectors.
//!
//! The guide only nominates an element. Whether it splits a corner is decided exactly.

use irrproj_math::conic::Combination;
use irrproj_math::echelon::identity;
use irrproj_math::matrix::Matrix;
use irrproj_math::rational_vector::RationalVector;
use irrproj_math::ring::Ring;
use irrproj_math::{factor, lll};
use rug::Rational;

use super::block::{Block, Corner};
use crate::centralizer::CentralizerRing;

/// The shortest orbitals, whose sums and differences are tried in pairs.
const PAIRED_ORBITALS: usize = 24;
/// Short vectors of a maximal order are added, with signs, up to three at a time among this many.
const TRIPLED_VECTORS: usize = 32;
/// Random Hermitian elements of a maximal order that are tried for each bound on their coordinates.
const HERMITIAN_TRIALS: usize = 1000;
const LARGEST_COORDINATE: i64 = 4;
/// Larger residues would pass for whole numbers by chance.
const LARGEST_EIGENVALUE: u64 = 1 << 32;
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

/// The whole eigenvalues within ±`bound` of a Hermitian element that is no scalar, descending.
fn whole_eigenvalues(block: &Block<'_>, image: &Matrix, bound: u64) -> Vec<i64> {
    match block.matrices().minimal_polynomial(image) {
        scalar if scalar.len() <= 2 => Vec::new(),
        polynomial => factor::small_roots(&block.prime, &polynomial, bound),
    }
}

/// Symmetrised orbitals and their sums in pairs, less a whole eigenvalue; and singular orbitals. Each comes
/// with its matrix in the guide.
pub(super) fn singular_combinations<'a>(
    block: &'a Block<'_>,
    whole: &Corner,
) -> impl Iterator<Item = (Combination, Matrix)> + use<'a> {
    let ring = block.ring;
    let k = block.family.multiplicity;
    let length = |r: usize| u64::from(ring.artifact.orbitals()[r].length);
    let mut leaders = block.links(whole, whole);
    leaders.retain(|&r| r <= ring.transposes[r]);
    leaders.sort_by_key(|&r| (ring.traces[r] == 0, length(r)));
    let diagonal: Vec<usize> = (0..ring.rank()).filter(|&r| ring.traces[r] > 0).collect();
    let one = identity(&block.prime, k);
    let sums = signed_sums(leaders.len(), 1).chain(signed_sums(leaders.len().min(PAIRED_ORBITALS), 2));
    sums.take_while(|_| !ring.is_cancelled()).flat_map(move |sum| {
        let mut terms = Combination::new();
        for &(i, sign) in &sum {
            let r = leaders[i];
            let transpose = ring.transposes[leaders[i]];
            terms.push((r, sign));
            if transpose != r {
                terms.push((transpose, sign));
            }
        }
        let orbitals: Vec<Matrix> = terms.iter().map(|&(r, _)| block.guide().orbital(r)).collect();
        let signs = terms.iter().map(|&(_, sign)| block.prime.integer(sign));
        let image = block.matrices().combine(k, signs.zip(&orbitals));
        let eigenvalues = whole_eigenvalues(block, &image, terms.iter().map(|&(r, _)| length(r)).sum());
        let mut found = Vec::new();
        for value in eigenvalues {
            let shifted = terms.iter().copied().chain(diagonal.iter().map(|&r| (r, -value))).collect();
            found.push((
                shifted,
                block.matrices().combine(k, [(1, &image), (block.prime.integer(-value), &one)]),
            ));
        }
        if sum.len() == 1 && terms.len() == 2 && block.matrices().rank(orbitals[0].clone()) < k {
            found.extend(terms.iter().zip(orbitals).map(|(&(r, _), orbital)| (vec![(r, 1)], orbital)));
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
    vectors.singular_sums().find_map(|x| block.split(corner, &x))
}

/// The same by a Hermitian element of the order that has a whole eigenvalue.
pub(super) fn split_by_eigenvalue(
    block: &Block<'_>,
    corner: &Corner,
    order: &[RationalVector],
) -> Option<[Corner; 2]> {
    let vectors = Vectors::new(block, corner, hermitian_sublattice(block.ring, order));
    vectors.shifted_sums().find_map(|x| block.split(corner, &x))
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

/// Elements of a corner, with their matrices in the guide.
struct Vectors<'a> {
    block: &'a Block<'a>,
    corner: &'a Corner,
    exact: Vec<RationalVector>,
    images: Vec<Matrix>,
    /// Bounds on their whole eigenvalues.
    sizes: Vec<f64>,
}

impl<'a> Vectors<'a> {
    fn new(block: &'a Block<'a>, corner: &'a Corner, exact: Vec<RationalVector>) -> Self {
        // A whole eigenvalue occurs in every component of the family.
        let occurrences = block.family.dimension * block.family.field.degree() as u64;
        let size = |x: &RationalVector| (block.ring.inner(x, x) / occurrences).to_f64().sqrt();
        Self {
            block,
            corner,
            images: exact.iter().map(|x| block.image_within(corner, x)).collect(),
            sizes: exact.iter().map(size).collect(),
            exact,
        }
    }

    fn sum(&self, terms: &Combination) -> RationalVector {
        RationalVector::combine(terms.iter().map(|&(i, factor)| (factor.into(), &self.exact[i])))
    }

    fn image(&self, terms: &Combination) -> Matrix {
        let terms = terms.iter().map(|&(i, factor)| (self.block.prime.integer(factor), &self.images[i]));
        self.block.matrices().combine(self.corner.rank, terms)
    }

    /// The sums of up to three vectors that seem singular.
    fn singular_sums(&self) -> impl Iterator<Item = RationalVector> {
        let is_singular =
            |terms: &Combination| self.block.matrices().rank(self.image(terms)) < self.corner.rank;
        let count = self.exact.len();
        let sums = signed_sums(count, 1).chain(signed_sums(count, 2));
        let sums = sums.chain(signed_sums(count.min(TRIPLED_VECTORS), 3));
        sums.take_while(|_| !self.block.ring.is_cancelled()).filter(is_singular).map(|terms| self.sum(&terms))
    }

    /// Small combinations of Hermitian vectors, less what seems a whole eigenvalue.
    ///
    /// In 2 × 2 matrices over definite quaternions the singular elements need not be short. But a Hermitian
    /// element there has only two eigenvalues, which are whole as often as a small number is a square.
    fn shifted_sums(&self) -> impl Iterator<Item = RationalVector> {
        let count = self.exact.len();
        let mut random = fastrand::Rng::with_seed(1);
        let bounds = (1..=LARGEST_COORDINATE).flat_map(|bound| std::iter::repeat_n(bound, HERMITIAN_TRIALS));
        let random_sums =
            bounds.map(move |bound| (0..count).map(|i| (i, random.i64(-bound..=bound))).collect());
        let sums = signed_sums(count, 1).chain(signed_sums(count, 2)).chain(random_sums);
        sums.take_while(|_| !self.block.ring.is_cancelled()).filter_map(|terms: Combination| {
            let size: f64 = terms.iter().map(|&(i, factor)| self.sizes[i] * factor.abs() as f64).sum();
            let bound = (size.ceil() as u64).min(LARGEST_EIGENVALUE);
            let value = *whole_eigenvalues(self.block, &self.image(&terms), bound).first()?;
            Some(self.sum(&terms).plus(-value, &self.corner.projector))
        })
    }
}
