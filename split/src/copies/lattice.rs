//! Short elements of a subspace of the ring, such as the one between two corners.

use irrproj_support::Cancelled;
use rug::Rational;

use super::block::{Block, Corner};
use crate::centralizer::{CentralizerRing, Modular};
use crate::math::echelon::{inverse, span};
use crate::math::primes::large_prime;
use crate::math::rational_vector::RationalVector;
use crate::math::ring::Rationals;
use crate::math::{hermite, lll, maximal_order};

/// Lattices are reduced up to this dimension.
pub(super) const MAX_DIMENSION: usize = 64;

/// The lattice that the orbitals generate when they are projected on a subspace, with a basis reduced
/// for tr(x·yᵀ).
pub(super) struct Lattice {
    /// Shortest first.
    pub(super) basis: Vec<RationalVector>,
    gram: Vec<Vec<Rational>>,
}

fn inverse_rows(matrix: Vec<Vec<Rational>>) -> Vec<RationalVector> {
    inverse(&Rationals, matrix).iter().map(RationalVector::from_fractions).collect()
}

impl Lattice {
    /// The lattice of the elements P·A_r·Q. `None` if its dimension is too large.
    pub(super) fn between(block: &Block<'_>, p: &Corner, q: &Corner) -> Option<Self> {
        let (ring, field) = (block.ring, large_prime(1));
        let dimension = block.family.field.degree() * p.rank * q.rank;
        if dimension > MAX_DIMENSION {
            return None;
        }
        let (modular, mut echelon) = (Modular::new(ring, field), span(&field, []));
        let times_p = modular.multiplier(p.projector.reduce(&field));
        let products = block.links(p, q).map(|r| ring.orbital_times(r, &q.projector));
        let is_new = |product: &RationalVector| echelon.insert(times_p(&product.reduce(&field))).is_none();
        let products: Vec<RationalVector> = products.filter(is_new).take(dimension).collect();
        if products.len() < dimension {
            return None;
        }
        Some(Self::in_span(ring, &ring.multiply_all(&p.projector, &products)))
    }

    /// The lattice in the span of independent elements.
    pub(super) fn in_span(ring: &CentralizerRing<'_>, frame: &[RationalVector]) -> Self {
        let gram: Vec<Vec<Rational>> =
            frame.iter().map(|x| frame.iter().map(|y| ring.inner(x, y)).collect()).collect();
        let dual = inverse_rows(gram.clone());
        // The projection of A_r has the same inner products with the frame as A_r, which are coefficients.
        let projection = |r: usize| {
            let inner_products: Vec<Rational> = frame.iter().map(|b| b.get(r) * ring.sizes[r]).collect();
            RationalVector::from_fractions(&inner_products).times(&dual)
        };
        let generators: Vec<RationalVector> = (0..ring.rank()).map(projection).collect();
        let rows = hermite::basis_over_integers(frame.len(), &generators);
        let reduction = lll::reduce(&lll::transform_gram(&gram, &rows));
        let rows: Vec<RationalVector> = reduction.iter().map(|row| row.times(&rows)).collect();
        Self {
            basis: rows.iter().map(|row| row.times(frame)).collect(),
            gram: lll::transform_gram(&gram, &rows),
        }
    }

    /// For a lattice that spans an algebra, a reduced basis of a maximal order of that algebra. `None` if
    /// the work is cancelled.
    pub(super) fn maximal_order(self, ring: &CentralizerRing<'_>) -> Option<Vec<RationalVector>> {
        let products = Coordinates::new(&self.basis).structure_constants(ring).ok()?;
        let primes: Vec<u64> = ring.bad_primes().into_iter().map(|(prime, _)| prime).collect();
        let rows = maximal_order::reduced_basis(&products, self.gram, &primes, &ring.monitor).ok()?;
        Some(rows.iter().map(|row| row.times(&self.basis)).collect())
    }
}

/// Writes the elements of a subspace in a basis of it, from as few coefficients as its dimension.
pub(super) struct Coordinates<'a> {
    basis: &'a [RationalVector],
    pivots: Vec<usize>,
    from_pivots: Vec<RationalVector>,
}

impl<'a> Coordinates<'a> {
    pub(super) fn new(basis: &'a [RationalVector]) -> Self {
        let field = large_prime(1);
        let pivots = span(&field, basis.iter().map(|element| element.reduce(&field))).pivots().to_vec();
        let at_pivots = basis.iter().map(|element| element.select(&pivots).fractions()).collect();
        Self { basis, from_pivots: inverse_rows(at_pivots), pivots }
    }

    pub(super) fn of(&self, x: &RationalVector) -> RationalVector {
        x.select(&self.pivots).times(&self.from_pivots)
    }

    /// For a subspace that is an algebra, the coordinates of each product b_i·b_j.
    pub(super) fn structure_constants(
        &self,
        ring: &CentralizerRing<'_>,
    ) -> Result<Vec<Vec<RationalVector>>, Cancelled> {
        let products_with = |x| {
            ring.monitor.check()?;
            Ok(ring.multiply_all(x, self.basis).iter().map(|xy| self.of(xy)).collect())
        };
        self.basis.iter().map(products_with).collect()
    }
}
