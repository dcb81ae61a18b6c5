//! The search for a small corner in one family's block.

use irrproj_math::rational_vector::RationalVector;
use irrproj_math::ring::Ring;
use irrproj_support::text::setting;

use super::block::{Block, Corner};
use super::lattice::shortest_link;
use super::planes::split_by_conic;
use super::singular::{singular_combinations, split_by_eigenvalue, split_by_short_vector};
use super::subalgebras::maximal_orders;
use super::{extension, schur_index};
use crate::centralizer::CentralizerRing;
use crate::error::{Error, Result};
use crate::family::{Copies, Family};

pub(super) struct Search<'a> {
    block: Block<'a>,
    /// The corners that orbitals give. They sum to the whole block.
    corners: Vec<Corner>,
    /// The smallest corner known. Its rank divides theirs.
    seed: Corner,
    /// The Schur index, and the projector of the corner in which it was proved.
    proved_index: Option<(usize, RationalVector)>,
}

/// What the search has found for one family.
pub(super) struct Separated {
    pub(super) copies: Vec<Copies>,
    /// The Schur index, if a maximal order has proved it.
    pub(super) schur_index: Option<usize>,
}

impl<'a> Search<'a> {
    /// Steps 1 and 2.
    pub(super) fn by_orbitals(ring: &'a CentralizerRing<'a>, family: &'a Family) -> Result<Self> {
        let block = Block::new(ring, family)?;
        let mut corners = vec![block.corner(family.rational_projector())];
        let mut singular = singular_combinations(&block, &corners[0]);
        while corners.iter().any(|corner| corner.rank > family.least_schur_index())
            && let Some((terms, image)) = singular.next()
        {
            let split = |corner: Corner| {
                let is_singular =
                    corner.rank > 1 && (1..corner.rank).contains(&block.rank_in(&corner, &image));
                match is_singular.then(|| block.split(&corner, &ring.combination(&terms))).flatten() {
                    Some([range, kernel]) => vec![kernel, range],
                    None => vec![corner],
                }
            };
            corners = corners.into_iter().flat_map(split).collect();
        }
        drop(singular);
        let seed = corners.iter().min_by_key(|corner| corner.rank).expect("there is a corner").clone();
        let mut search = Self { block, corners: corners.clone(), seed, proved_index: None };
        corners.into_iter().for_each(|corner| search.absorb(corner));
        Ok(search)
    }

    /// Whether no corner can be smaller than the seed.
    pub(super) fn is_settled(&self) -> bool {
        let proved = self.proved_index.as_ref().map(|(index, _)| *index);
        self.seed.rank <= proved.unwrap_or(self.block.family.least_schur_index())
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
        if self.is_settled() || self.block.ring.is_cancelled() {
            return;
        }
        let block = &self.block;
        let k = self.block.family.multiplicity;
        let whole = block.corner(block.family.rational_projector());
        let residues: Vec<Vec<u64>> = pool.iter().map(|x| x.reduce_numerators(&block.prime)).collect();
        let with_image = |(i, j): (usize, usize)| {
            let product = residues[i].iter().zip(&residues[j]).map(|(a, b)| block.prime.multiply(a, b));
            let image = block.guide().matrix(&product.collect::<Vec<_>>());
            (block.matrices().rank(image.clone()), image, [&pool[i], &pool[j]])
        };
        let pairs = (0..pool.len()).flat_map(|j| (0..=j).map(move |i| (i, j)));
        let mut ranked: Vec<_> = pairs.map(with_image).filter(|(rank, ..)| (1..k).contains(rank)).collect();
        ranked.sort_by_key(|&(rank, ..)| rank.min(k - rank));
        for (rank, image, [x, y]) in ranked {
            if self.is_settled() || self.block.ring.is_cancelled() {
                break;
            }
            let splits_seed = (1..self.seed.rank).contains(&self.block.rank_in(&self.seed, &image));
            if splits_seed || rank % self.seed.rank != 0 {
                let corner = if splits_seed { &self.seed } else { &whole };
                let parts = self.block.split(corner, &CentralizerRing::hadamard(x, y));
                if let Some(smaller) = parts.into_iter().flatten().min_by_key(|part| part.rank) {
                    self.absorb(smaller);
                }
            }
        }
    }

    /// Steps 4 and 5. For a corner of rank 2 over Q the first decides, since the shortest vector of a
    /// maximal order of 2 × 2 matrices is singular.
    pub(super) fn try_orders_and_conics(&mut self) {
        while !self.is_settled()
            && let Some(part) = self.split_in_an_order().or_else(|| self.split_in_a_plane())
        {
            self.absorb(part);
        }
    }

    fn split_in_a_plane(&self) -> Option<Corner> {
        if self.is_settled() || self.block.ring.is_cancelled() {
            return None;
        }
        split_by_conic(&self.block, &self.seed).map(|[part, _]| part)
    }

    /// A part of the seed. An order that gives none may prove the Schur index, and so that there is none.
    fn split_in_an_order(&mut self) -> Option<Corner> {
        let block = &self.block;
        let seed = &self.seed;
        for order in maximal_orders(block, seed) {
            if let Some([part, _]) = split_by_short_vector(block, seed, &order) {
                return Some(part);
            }
            if self.proved_index.is_none() {
                let index = schur_index::from_order(block, seed, &order);
                self.proved_index = index.map(|index| (index, seed.projector.clone()));
            }
            if self.is_settled() {
                break;
            }
            if let Some([part, _]) = split_by_eigenvalue(block, seed, &order) {
                return Some(part);
            }
        }
        None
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
        let first_link = || Some(block.ring.combination(&[(*block.links(corner, &self.seed).first()?, 1)]));
        let link = shortest_link(block, corner, &self.seed).or_else(first_link)?;
        block.split_through(corner, &link, Some(&self.seed))
    }

    /// Cuts the corners down to the seed's rank, and adjoins a root where that is above 1.
    pub(super) fn finish(mut self) -> Result<Separated> {
        while let Some(at) = self.corners.iter().position(|corner| corner.rank > self.seed.rank) {
            let Some(parts) = self.peel(&self.corners[at]) else { break };
            parts.iter().for_each(|part| self.absorb(part.clone()));
            self.corners.splice(at..=at, parts);
        }
        let Block { ring, family, .. } = self.block;
        ring.monitor.check()?;
        let copies = |corner: &Corner| match corner.rank {
            1 => Some(Copies::single(&family.field, self.block.restrict(corner, &corner.projector)?)),
            _ => extension::adjoin_root(&self.block, corner),
        };
        let copies: Option<Vec<Copies>> = self.corners.iter().map(copies).collect();
        ring.monitor.check()?;
        let copies = copies.ok_or_else(|| {
            Error::Failed(format!(
                "no root was found that separates the copies of a component of dimension {}; \
                 {} none",
                family.dimension,
                setting("--isotypic and --float need", "isotypic=True needs")
            ))
        })?;
        Ok(Separated { copies, schur_index: self.index_in_a_final_corner() })
    }

    /// An index counts only if it can be proved again from the projectors, as verification does.
    fn index_in_a_final_corner(&self) -> Option<usize> {
        let (index, projector) = self.proved_index.as_ref()?;
        if self.corners.iter().any(|corner| corner.projector == *projector) {
            Some(*index)
        } else {
            schur_index::from_corners(&self.block, &self.corners)
        }
    }
}
