//! The matrices of left multiplication by the cover's orbitals, between the model's links.

use irrproj_math::ring::Ring;
use irrproj_support::resources::require_memory;
use irrproj_support::{Progress, Stage, parallel};

use super::algebra::{Algebra, Reduction};
use super::root_field::Vector;
use super::{Model, algebra_of, field_of};
use crate::centralizer::{CentralizerRing, Modular};
use crate::error::{Error, Result};

/// A short coordinate, as it is held and as it is written.
const BYTES_PER_COORDINATE: u64 = 100;

impl Model {
    /// Refuses exact blocks of this size, for so many orbitals, that would not fit.
    pub(crate) fn require_room(&self, size: usize, rank: usize) -> Result<()> {
        let field = field_of(&self.home);
        let coordinates = [size, size, rank, field.degree(), field.base.degree()].map(|n| n as u64);
        let bytes = coordinates.into_iter().fold(BYTES_PER_COORDINATE, u64::saturating_mul);
        Ok(require_memory(bytes, || format!("{rank} exact blocks of size {size}"))?)
    }

    /// At (a, b), the vector of the ⟨x_a, A_r·x_b⟩/⟨x_a, x_a⟩, each over the size of its orbital r. That is the
    /// conjugate of x_a·x_b*/⟨x_a, x_a⟩, so K links take K²/2 products.
    pub(crate) fn entries(&self, ring: &CentralizerRing<'_>) -> Result<Vec<Vec<Vector>>> {
        let algebra = algebra_of(ring, &self.home);
        let field = algebra.field;
        let size = self.links.len();
        self.require_room(size, ring.rank())?;
        let products = self.upper_products(algebra)?;
        let entry = |a: usize, b: usize| {
            let conjugate = if a <= b {
                field.complex_conjugate(&products[a][b - a])
            } else {
                products[b][a - b].select(&ring.transposes)
            };
            let factor = field
                .multiply(&self.links[a].inverse_weight, &field.rational((1, self.home.dimension).into()));
            field.combine_vectors([(factor, &conjugate)])
        };
        let row = |a: usize| (0..size).map(|b| entry(a, b)).collect();
        let entries: Vec<Vec<Vector>> = parallel::map(0..size, row);
        if !preserves_a_product(algebra, &field.constant(&self.support), &entries) {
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

/// Holds the entries against the table on one pair of elements, modulo a prime: the matrices of x and y multiply
/// to that of x·support·y. That follows exactly from a proved model, so this only guards the arithmetic in between.
fn preserves_a_product(algebra: Algebra<'_>, support: &Vector, entries: &[Vec<Vector>]) -> bool {
    let reduction = Reduction::new(algebra.field, entries.iter().flatten().chain([support]));
    let prime = reduction.prime;
    let modular = Modular::new(algebra.ring, prime);
    let mut random = fastrand::Rng::with_seed(1);
    let [x, y] = [(); 2].map(|()| prime.random_vector(algebra.ring.rank(), &mut random));
    let product = modular.multiply(&x, &modular.multiply(&reduction.vector(support), &y));
    let reduced: Vec<Vec<Vec<u64>>> =
        entries.iter().map(|row| row.iter().map(|entry| reduction.vector(entry)).collect()).collect();
    let [left, right, expected] = [x, y, product].map(|element| -> Vec<Vec<u64>> {
        let weighted: Vec<u64> =
            element.iter().zip(&algebra.ring.sizes).map(|(x, size)| prime.multiply(x, size)).collect();
        reduced.iter().map(|row| row.iter().map(|entry| prime.dot(entry, &weighted)).collect()).collect()
    });
    left.iter().map(|row| prime.combine(row, &right)).eq(expected)
}
