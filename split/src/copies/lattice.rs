//! Short elements between two corners.

use rug::Rational;

use super::block::{Block, Corner};
use crate::centralizer::Modular;
use crate::math::echelon::{inverse, span};
use crate::math::primes::large_prime;
use crate::math::rational_vector::RationalVector;
use crate::math::ring::Rationals;
use crate::math::{hermite, lll, maximal_order};

/// Lattices are reduced up to this dimension.
const MAX_DIMENSION: usize = 64;

/// The lattice that the elements P·A_r·Q generate, with a basis reduced for tr(x·yᵀ).
pub(super) struct Lattice {
    /// Shortest first.
    pub(super) basis: Vec<RationalVector>,
    gram: Vec<Vec<Rational>>,
}

fn inverse_rows(matrix: Vec<Vec<Rational>>) -> Vec<RationalVector> {
    inverse(&Rationals, matrix).iter().map(RationalVector::from_fractions).collect()
}

impl Lattice {
    /// `None` if the dimension is too large.
    pub(super) fn between(block: &Block<'_>, p: &Corner, q: &Corner) -> Option<Self> {
        let (ring, field) = (block.ring, large_prime(1));
        let dimension = block.family.field.degree() * p.rank * q.rank;
        if dimension > MAX_DIMENSION {
            return None;
        }
        let (modular, mut echelon) = (Modular::new(ring, field), span(&field, []));
        let times_p = modular.multiplier(p.projector.reduce(&field));
        let products = block.links(p, q).map(|r| (r, ring.orbital_times(r, &q.projector)));
        let is_new = |(_, product): &(usize, RationalVector)| {
            echelon.insert(times_p(&product.reduce(&field))).is_none()
        };
        let (chosen, products): (Vec<usize>, Vec<RationalVector>) =
            products.filter(is_new).take(dimension).unzip();
        if chosen.len() < dimension {
            return None;
        }
        let frame = ring.multiply_all(&p.projector, &products);
        // x → P·x·Q is an orthogonal projection, so ⟨P·A_r·Q, b⟩ = ⟨A_r, b⟩ is a coefficient of b.
        let inner_products =
            |r: usize| -> Vec<Rational> { frame.iter().map(|b| b.get(r) * ring.sizes[r]).collect() };
        let gram: Vec<Vec<Rational>> = chosen.into_iter().map(inner_products).collect();
        let dual = inverse_rows(gram.clone());
        let generators: Vec<_> = (0..ring.rank())
            .map(|r| RationalVector::from_fractions(&inner_products(r)).times(&dual))
            .collect();
        let rows = hermite::basis_over_integers(dimension, &generators);
        let rows: Vec<_> =
            lll::reduce(&lll::transform_gram(&gram, &rows)).iter().map(|row| row.times(&rows)).collect();
        Some(Self {
            basis: rows.iter().map(|row| row.times(&frame)).collect(),
            gram: lll::transform_gram(&gram, &rows),
        })
    }

    /// For the lattice of one corner, a reduced basis of a maximal order of that corner.
    pub(super) fn maximal_order(self, block: &Block<'_>) -> Vec<RationalVector> {
        let (ring, field) = (block.ring, large_prime(1));
        let echelon = span(&field, self.basis.iter().map(|element| element.reduce(&field)));
        let to_basis = inverse_rows(
            self.basis.iter().map(|element| element.select(echelon.pivots()).fractions()).collect(),
        );
        let coordinates = |product: &RationalVector| product.select(echelon.pivots()).times(&to_basis);
        let products: Vec<Vec<_>> = self
            .basis
            .iter()
            .map(|x| ring.multiply_all(x, &self.basis).iter().map(coordinates).collect())
            .collect();
        let primes: Vec<u64> = ring.bad_primes().into_iter().map(|(prime, _)| prime).collect();
        maximal_order::reduced_basis(&products, self.gram, &primes)
            .iter()
            .map(|row| row.times(&self.basis))
            .collect()
    }
}
