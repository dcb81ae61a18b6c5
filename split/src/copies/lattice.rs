//! Short elements of a subspace of the ring, such as the one between two corners.

use irrproj_math::echelon::{inverse, span, transposed};
use irrproj_math::primes::large_prime;
use irrproj_math::rational_vector::RationalVector;
use irrproj_math::ring::{Rationals, Ring};
use irrproj_math::{hermite, lll, maximal_order};
use irrproj_support::Cancelled;
use rug::{Integer, Rational};

use super::block::{Block, Corner};
use crate::centralizer::{CentralizerRing, Modular};

/// Lattices are reduced up to this dimension.
pub(super) const MAX_DIMENSION: usize = 64;
/// A lattice gets this many more random generators than its dimension.
const SPARE_GENERATORS: usize = 24;
const WEIGHT_BITS: u32 = 8;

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

/// Integer combinations of the orbitals whose projections generate the same lattice as theirs.
///
/// Random ones miss a part of the lattice about once in 2^[`SPARE_GENERATORS`] times, and that would only
/// make some numbers longer.
fn generating_combinations(ring: &CentralizerRing<'_>, dimension: usize) -> Vec<Vec<u64>> {
    let count = dimension + SPARE_GENERATORS;
    let mut random = fastrand::Rng::with_seed(1);
    let weights = |generator: usize| match ring.rank() <= count {
        true => (0..ring.rank()).map(|r| (r == generator).into()).collect(),
        false => (0..ring.rank()).map(|_| random.u64(..1 << WEIGHT_BITS)).collect(),
    };
    (0..count.min(ring.rank())).map(weights).collect()
}

/// A reduced basis of the lattice that a frame and the projections of some elements generate, in the frame's
/// coordinates. Each element is given by its inner products with the frame.
fn reduced_rows(gram: &[Vec<Rational>], elements: &[Vec<Rational>]) -> Vec<RationalVector> {
    let dual = inverse_rows(gram.to_vec());
    let projection = |inner_products| RationalVector::from_fractions(inner_products).times(&dual);
    let rows = hermite::basis_over_integers(gram.len(), &elements.iter().map(projection).collect::<Vec<_>>());
    lll::reduce(&lll::transform_gram(gram, &rows)).iter().map(|row| row.times(&rows)).collect()
}

/// The orbitals r of a basis P·A_r·Q. `None` if there would be too many.
fn frame_between(block: &Block<'_>, p: &Corner, q: &Corner) -> Option<Vec<usize>> {
    (block.family.field.degree() * p.rank * q.rank <= MAX_DIMENSION).then(|| block.spanning_links(p, q))?
}

/// An element x for which P·x·Q is the shortest vector of [`Lattice::between`].
///
/// The vectors themselves are never formed, since an orbital's inner product with one is a coefficient.
pub(super) fn shortest_link(block: &Block<'_>, p: &Corner, q: &Corner) -> Option<RationalVector> {
    let ring = block.ring;
    let frame = frame_between(block, p, q)?;
    let generators = generating_combinations(ring, frame.len());
    let bits = WEIGHT_BITS + ring.sizes.iter().sum::<u64>().ilog2() + 1;
    let inner_products = block.measure_links([p, q], &frame, bits, |prime, link| {
        let with_orbitals = Modular::new(ring, *prime).trace_form(&ring.transposed(&link));
        let with_frame = frame.iter().map(|&r| with_orbitals[r]);
        with_frame.chain(generators.iter().map(|weights| prime.dot(weights, &with_orbitals))).collect()
    })?;
    let mut gram = transposed(&inner_products.iter().map(RationalVector::fractions).collect::<Vec<_>>());
    let with_generators = gram.split_off(frame.len());
    let shortest = reduced_rows(&gram, &with_generators).swap_remove(0);
    let mut coefficients = vec![Integer::new(); ring.rank()];
    for (&r, coordinate) in frame.iter().zip(shortest.numerators()) {
        coefficients[r].clone_from(coordinate);
    }
    Some(RationalVector::new(coefficients, shortest.denominator().clone()))
}

impl Lattice {
    /// The lattice of the elements P·A_r·Q. `None` if its dimension is too large.
    pub(super) fn between(block: &Block<'_>, p: &Corner, q: &Corner) -> Option<Self> {
        let frame = block.measure_links([p, q], &frame_between(block, p, q)?, 1, |_, link| link)?;
        Some(Self::in_span(block.ring, &frame))
    }

    /// The lattice in the span of independent elements.
    pub(super) fn in_span(ring: &CentralizerRing<'_>, frame: &[RationalVector]) -> Self {
        let gram: Vec<Vec<Rational>> =
            frame.iter().map(|x| frame.iter().map(|y| ring.inner(x, y)).collect()).collect();
        let inner_products = |weights: Vec<u64>| {
            let generator = RationalVector::from_integers(weights);
            frame.iter().map(|x| ring.inner(x, &generator)).collect()
        };
        let generators: Vec<_> =
            generating_combinations(ring, frame.len()).into_iter().map(inner_products).collect();
        let rows = reduced_rows(&gram, &generators);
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
            let at_pivots = ring.some_coefficients_of_products(x, self.basis, &self.pivots);
            Ok(at_pivots.iter().map(|xy| xy.times(&self.from_pivots)).collect())
        };
        self.basis.iter().map(products_with).collect()
    }
}
