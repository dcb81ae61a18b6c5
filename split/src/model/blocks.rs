//! The exact block of each orbital: the matrix of left multiplication in the model's basis.

use irrproj_math::ring::Ring;
use irrproj_support::resources::require_memory;
use irrproj_support::{Progress, Stage, parallel};

use super::algebra::{Algebra, Reduction};
use super::root_field::Vector;
use super::{Model, algebra_of};
use crate::centralizer::{CentralizerRing, Modular};
use crate::error::{Error, Result};
use crate::family::Family;

/// A short coordinate, as it is held and as it is written.
const BYTES_PER_COORDINATE: u64 = 100;

impl Model {
    /// Entry (a, b) of all blocks, as one vector over the orbitals. For K links that is K²/2 products.
    ///
    /// A_r·x_b = Σ_a M_r[a][b]·x_a, so M_r[a][b] is ⟨x_a·x_b*, A_r⟩/⟨x_a, x_a⟩.
    pub(crate) fn blocks(&self, ring: &CentralizerRing<'_>, family: &Family) -> Result<Vec<Vec<Vector>>> {
        let (algebra, size) = (algebra_of(ring, family), self.links.len());
        let field = algebra.field;
        let coordinates = [size, size, ring.rank(), field.degree(), field.base.degree()].map(|n| n as u64);
        require_memory(coordinates.into_iter().fold(BYTES_PER_COORDINATE, u64::saturating_mul), || {
            format!("{} exact blocks of size {size}", ring.rank())
        })?;
        let products = self.upper_products(algebra)?;
        let entry = |a: usize, b: usize| {
            let conjugate = if a <= b {
                field.complex_conjugate(&products[a][b - a])
            } else {
                products[b][a - b].select(&ring.transposes)
            };
            let factor =
                field.multiply(&self.links[a].inverse_weight, &field.rational((1, family.dimension).into()));
            field.combine_vectors([(factor, &algebra.times_sizes(&conjugate))])
        };
        let row = |a: usize| (0..size).map(|b| entry(a, b)).collect();
        let entries: Vec<Vec<Vector>> = parallel::map(0..size, row);
        if !preserves_a_product(algebra, &entries) {
            return Err(Error::internal("the exact blocks do not preserve products"));
        }
        Ok(entries)
    }

    /// For each a, the products x_a·x_b* with b ≥ a.
    fn upper_products(&self, algebra: Algebra<'_>) -> Result<Vec<Vec<Vector>>> {
        let progress = Progress::start(&algebra.ring.monitor, Stage::ExactBlocks, self.links.len())?;
        let adjoints: Vec<Vector> = self.links.iter().map(|link| algebra.adjoint(&link.element)).collect();
        let row = |a: usize| {
            let products = match a {
                // x_1 is E, which fixes each x_b*.
                0 => adjoints.clone(),
                _ => algebra.multiply_all(&self.links[a].element, &adjoints[a..]),
            };
            progress.advance(1)?;
            Ok(products)
        };
        parallel::try_map(0..self.links.len(), row)
    }
}

/// Holds the blocks against the table on one pair of elements, modulo a prime. They follow exactly from a
/// proved model, so this only guards the arithmetic in between.
fn preserves_a_product(algebra: Algebra<'_>, entries: &[Vec<Vector>]) -> bool {
    let reduction = Reduction::new(algebra.field, entries.iter().flatten());
    let (prime, mut random) = (reduction.prime, fastrand::Rng::with_seed(1));
    let [x, y] = [(); 2].map(|()| prime.random_vector(algebra.ring.rank(), &mut random));
    let product = Modular::new(algebra.ring, prime).multiply(&x, &y);
    let reduced: Vec<Vec<Vec<u64>>> =
        entries.iter().map(|row| row.iter().map(|entry| reduction.vector(entry)).collect()).collect();
    let [left, right, expected] = [x, y, product].map(|element| -> Vec<Vec<u64>> {
        reduced.iter().map(|row| row.iter().map(|entry| prime.dot(entry, &element)).collect()).collect()
    });
    left.iter().map(|row| prime.combine(row, &right)).eq(expected)
}
