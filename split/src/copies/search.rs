//! The search for a small corner in one family's block.

use super::block::{Block, Corner, Matrix, numerical_rank};
use super::extension;
use super::lattice::Lattice;
use crate::centralizer::{CentralizerRing, Scalar};
use crate::error::{Error, Result};
use crate::family::{Copies, Family};
use crate::math::rational_vector::RationalVector;

/// The shortest orbitals, whose sums and differences are tried in pairs.
const PAIRED_ORBITALS: usize = 24;
/// An eigenvalue this near a whole number is taken for one.
const WHOLE: f64 = 1e-7;
/// Short vectors of a maximal order are added, with signs, up to three at a time among this many.
const TRIPLED_VECTORS: usize = 32;
/// Exact attempts after the model has promised a split in vain.
const MAX_FALSE_ALARMS: usize = 8;

pub(super) struct Search<'a> {
    block: Block<'a>,
    /// The corners that orbitals give. They sum to the whole block.
    corners: Vec<Corner>,
    /// The smallest corner known. Its rank divides theirs.
    seed: Corner,
}

/// No corner is smaller: a quaternionic block splits only over a complex field.
fn least_rank(family: &Family) -> usize {
    if family.indicator == -1 { 2 } else { 1 }
}

impl<'a> Search<'a> {
    /// Steps 1 and 2.
    pub(super) fn by_orbitals(ring: &'a CentralizerRing<'a>, family: &'a Family) -> Self {
        let block = Block::new(ring, family);
        let mut corners = vec![block.corner(family.rational_projector())];
        let mut singular = singular_combinations(&block);
        while corners.iter().any(|corner| corner.rank > least_rank(family))
            && let Some(x) = singular.next()
        {
            let image = block.scaled_image(&x);
            let split = |corner: Corner| {
                block
                    .split_if_singular(&corner, &x, &image)
                    .map_or(vec![corner], |[range, kernel]| vec![kernel, range])
            };
            corners = corners.into_iter().flat_map(split).collect();
        }
        drop(singular);
        let seed = corners.iter().min_by_key(|corner| corner.rank).expect("there is a corner").clone();
        let mut search = Self { block, corners: corners.clone(), seed };
        corners.into_iter().for_each(|corner| search.absorb(corner));
        search
    }

    pub(super) fn is_settled(&self) -> bool {
        self.seed.rank <= least_rank(self.block.family)
    }

    /// The seed, and another copy of the same size if one is at hand.
    pub(super) fn small_projectors(&self) -> Vec<RationalVector> {
        let twin = self
            .corners
            .iter()
            .find(|corner| corner.rank == self.seed.rank && corner.projector != self.seed.projector);
        std::iter::once(&self.seed).chain(twin).map(|corner| corner.projector.clone()).collect()
    }

    /// Step 3. The range of X∘Y lies in a quotient of the tensor product of the ranges of X and Y, so its
    /// rank here is at most the multiplicity of this component in that product.
    pub(super) fn try_hadamard_products(&mut self, pool: &[RationalVector]) {
        if self.is_settled() {
            return;
        }
        let (whole, k) =
            (self.block.corner(self.block.family.rational_projector()), self.block.family.multiplicity);
        let products =
            (0..pool.len()).flat_map(|j| (0..=j).map(move |i| CentralizerRing::hadamard(&pool[i], &pool[j])));
        let mut ranked: Vec<_> = products.map(|x| (numerical_rank(self.block.scaled_image(&x)), x)).collect();
        ranked.retain(|(rank, _)| (1..k).contains(rank));
        ranked.sort_by_key(|&(rank, _)| rank.min(k - rank));
        let mut false_alarms = 0;
        for (rank, x) in ranked {
            let before = self.seed.rank;
            let splits_seed =
                (1..before).contains(&numerical_rank(&self.seed.image * self.block.scaled_image(&x)));
            if self.is_settled() || false_alarms == MAX_FALSE_ALARMS {
                break;
            } else if splits_seed || rank % before != 0 {
                let parts = self.block.split(if splits_seed { &self.seed } else { &whole }, &x);
                parts
                    .into_iter()
                    .flatten()
                    .min_by_key(|part| part.rank)
                    .into_iter()
                    .for_each(|part| self.absorb(part));
                false_alarms += usize::from(self.seed.rank == before);
            }
        }
    }

    /// Step 4. For a corner of rank 2 over Q this decides the conic, since the shortest vector of a
    /// maximal order of 2 × 2 matrices is singular.
    pub(super) fn try_maximal_order(&mut self) {
        while !self.is_settled()
            && let Some(lattice) = Lattice::between(&self.block, &self.seed, &self.seed)
            && let Some([part, _]) = self.split_by_short_vector(&lattice.maximal_order(&self.block))
        {
            self.absorb(part);
        }
    }

    fn split_by_short_vector(&self, basis: &[RationalVector]) -> Option<[Corner; 2]> {
        let (block, seed) = (&self.block, &self.seed);
        let images: Vec<Matrix> =
            basis.iter().map(|x| block.image(x.to_floats().into_iter().enumerate())).collect();
        let sizes: Vec<f64> =
            basis.iter().map(|x| (block.ring.inner(x, x) / block.family.dimension).to_f64().sqrt()).collect();
        let outside = Matrix::identity(seed.image.nrows(), seed.image.nrows()) - &seed.image;
        let is_singular = |terms: &Vec<(usize, i64)>| {
            let size: f64 = terms.iter().map(|&(i, _)| sizes[i]).sum();
            let add =
                |sum: Matrix, &(i, sign): &(usize, i64)| sum + &images[i] * Scalar::from(sign as f64 / size);
            let matrix = terms.iter().fold(outside.clone(), add);
            matrix.determinant().norm_sqr() < 1e-18 && numerical_rank(matrix) < outside.nrows()
        };
        let split = |terms: Vec<(usize, i64)>| {
            block.split(
                seed,
                &RationalVector::combine(terms.iter().map(|&(i, sign)| (sign.into(), &basis[i]))),
            )
        };
        let sums = signed_sums(basis.len(), 1)
            .chain(signed_sums(basis.len(), 2))
            .chain(signed_sums(basis.len().min(TRIPLED_VECTORS), 3));
        sums.filter(is_singular).take(MAX_FALSE_ALARMS).find_map(split)
    }

    /// Euclid's algorithm on the ranks of the seed and another corner.
    fn absorb(&mut self, mut other: Corner) {
        while !other.rank.is_multiple_of(self.seed.rank) {
            if other.rank < self.seed.rank {
                std::mem::swap(&mut other, &mut self.seed);
            } else if let Some([piece, rest]) = self.peel(&other) {
                other = if piece.rank < self.seed.rank { piece } else { rest };
            } else {
                return;
            }
        }
    }

    /// Splits off a larger corner P the range of a short element P·x·seed.
    fn peel(&self, corner: &Corner) -> Option<[Corner; 2]> {
        let block = &self.block;
        let link = match Lattice::between(block, corner, &self.seed) {
            Some(mut lattice) => lattice.basis.swap_remove(0),
            None => block.ring.orbital_times(block.links(corner, &self.seed).next()?, &self.seed.projector),
        };
        block.split(corner, &link)
    }

    /// Cuts the corners down to the seed's rank, and adjoins a root where that is above 1.
    pub(super) fn into_copies(mut self) -> Result<Vec<Copies>> {
        while let Some(at) = self.corners.iter().position(|corner| corner.rank > self.seed.rank) {
            let Some(parts) = self.peel(&self.corners[at]) else { break };
            parts.iter().for_each(|part| self.absorb(part.clone()));
            self.corners.splice(at..=at, parts);
        }
        let Block { ring, family, .. } = self.block;
        let copies = |corner: &Corner| match corner.rank {
            1 => Ok(Copies::single(&family.field, family.restrict(ring, &corner.projector))),
            _ => extension::adjoin_root(&self.block, corner)
                .ok_or_else(|| Error::internal("no element generates a block")),
        };
        self.corners.iter().map(copies).collect()
    }
}

/// The ways to add `count` of the first `size` vectors, with the last sign fixed.
fn signed_sums(size: usize, count: usize) -> Box<dyn Iterator<Item = Vec<(usize, i64)>>> {
    if count == 1 {
        return Box::new((0..size).map(|i| vec![(i, 1)]));
    }
    let extend = |terms: Vec<(usize, i64)>| {
        let below = terms[terms.len() - 1].0;
        (0..2 * below).map(move |choice| [&terms[..], &[(choice / 2, 1 - 2 * (choice % 2) as i64)]].concat())
    };
    Box::new(signed_sums(size, count - 1).flat_map(extend))
}

/// Symmetrised orbitals and their sums in pairs, less a whole eigenvalue; and singular orbitals.
fn singular_combinations<'a>(block: &'a Block<'_>) -> impl Iterator<Item = RationalVector> + 'a {
    let (ring, k) = (block.ring, block.family.multiplicity);
    let mut leaders: Vec<usize> =
        (0..ring.rank()).filter(|&r| r <= ring.transposes[r] && block.orbitals[r].norm() > WHOLE).collect();
    leaders.sort_by_key(|&r| (ring.traces[r] == 0, ring.artifact.orbitals()[r].length));
    let sums = signed_sums(leaders.len(), 1).chain(signed_sums(leaders.len().min(PAIRED_ORBITALS), 2));
    let shifted = move |sum: Vec<(usize, i64)>| {
        let both = |&(i, sign): &(usize, i64)| {
            let (r, transpose) = (leaders[i], ring.transposes[leaders[i]]);
            std::iter::once((r, sign)).chain((r != transpose).then_some((transpose, sign)))
        };
        let terms: Vec<(usize, i64)> = sum.iter().flat_map(both).collect();
        let eigenvalues =
            block.image(terms.iter().map(|&(r, sign)| (r, sign as f64))).symmetric_eigenvalues();
        let mut whole: Vec<i64> = eigenvalues
            .iter()
            .filter(|value| (*value - value.round()).abs() < WHOLE)
            .map(|value| value.round() as i64)
            .collect();
        whole.sort_unstable_by(|a, b| b.cmp(a));
        let proper = whole.chunk_by(i64::eq).filter(|run| run.len() < k);
        let mut found: Vec<RationalVector> =
            proper.map(|run| ring.combination(&terms).plus(-run[0], &ring.identity())).collect();
        if let [(r, _), (transpose, _)] = terms[..]
            && sum.len() == 1
            && numerical_rank(block.orbitals[r].normalize()) < k
        {
            found.extend([r, transpose].map(|r| ring.combination(&[(r, 1)])));
        }
        found
    };
    sums.flat_map(shifted)
}
