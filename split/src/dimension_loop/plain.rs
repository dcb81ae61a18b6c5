//! The paper's system: X² = X, tr X = d, and B·X = 0 for the projectors B found. Exponential in the rank.
//!
//! The linear equations are solved first, and F4 gets the quadrics in the unknowns that remain.
//! Consistency and the Hilbert dimension are taken modulo one prime p > N, and that is exact: the ring is
//! semisimple modulo p with the same blocks, and a trace in 0..N is congruent to d only if it equals d.

use std::ops::RangeInclusive;

use irrproj_program::Progress;
use rayon::prelude::*;
use rug::Rational;

use super::idempotency::Idempotency;
use super::{PointSet, Solvable, System};
use crate::centralizer::{CentralizerRing, Modular};
use crate::error::{Error, Result};
use crate::family::Family;
use crate::math::echelon::{identity, kernel};
use crate::math::groebner::Basis;
use crate::math::prime_field::PrimeField;
use crate::math::primes::large_prime;
use crate::math::rational_vector::RationalVector;
use crate::math::ring::{Field, Ring};

/// Beyond this rank a run takes from many minutes to for ever.
pub(crate) const PLAIN_REACH: usize = 14;
const SMALL_PRIME: u64 = (1 << 31) - 1;

pub(crate) struct PlainSystem<'a> {
    ring: &'a CentralizerRing<'a>,
    field: PrimeField,
    /// The sum of the projectors found. They are orthogonal, so it annihilates X only if each does.
    found: RationalVector,
    /// The sum of the solutions at the current d. X = support·X are the linear polynomials of its Gröbner
    /// basis, lifted; with them the other primes need only small systems.
    support: RationalVector,
}

/// Once all smaller dimensions are excluded, a solution has rank 1 in one k × k block. It is a line and a
/// complementary hyperplane, so the solutions form a variety of dimension h = 2(k − 1).
fn multiplicity(hilbert_dimension: usize) -> usize {
    hilbert_dimension / 2 + 1
}

impl<'a> PlainSystem<'a> {
    pub(crate) fn new(ring: &'a CentralizerRing<'a>) -> Self {
        // The small prime has F4's fastest arithmetic, but must hold any sum of character values.
        let is_small = ring.degree() * (ring.rank() as u64) < SMALL_PRIME / 2;
        let field = if is_small { PrimeField::new(SMALL_PRIME) } else { large_prime(1) };
        Self { ring, field, found: ring.combination(&[]), support: ring.combination(&[]) }
    }

    /// The solutions of B·X = 0.
    fn annihilator(&self, b: &RationalVector, field: &PrimeField) -> Vec<Vec<u64>> {
        kernel(
            field,
            &identity(field, self.ring.rank()),
            Modular::new(self.ring, *field).multiplier(b.reduce(field)),
        )
    }

    /// The solutions in a subring. If h > 0, the condition X·a = a·X for a random a cuts k points out of
    /// each family, and they sum to the identity of its block. The character of X's block at a then tells
    /// the families apart.
    fn solve(&self, at: &Solvable, field: &PrimeField, mut subring: Vec<Vec<u64>>) -> Option<PointSet> {
        let modular = Modular::new(self.ring, *field);
        let mut separator =
            field.random_vector(self.ring.rank(), &mut fastrand::Rng::with_seed(field.prime()));
        if at.hilbert_dimension > 0 {
            let a = &separator;
            let commutator = |x: &[u64]| {
                field.combine(&[1, field.integer(-1)], &[modular.multiply(x, a), modular.multiply(a, x)])
            };
            subring = kernel(field, &subring, commutator);
            separator = modular.trace_form(&modular.average(a));
        }
        let system = Idempotency::new(self.ring, *field, &subring)?;
        system.points(at.dimension, system.basis(at.dimension)?, &separator)
    }

    /// The exact sum of some solutions of trace d, whose values |r|·x_r/d are small integers.
    fn lift_sum(&self, d: u64, points: &PointSet) -> RationalVector {
        let field = &self.field;
        let coefficient = |(x, &size): (&u64, &u64)| {
            let value = field.multiply(&field.multiply(x, &field.reduce(size.into())), &field.invert(&d));
            Rational::from((field.signed(value), size)) * d
        };
        RationalVector::from_fractions(
            &points.moments[0].iter().zip(&self.ring.sizes).map(coefficient).collect::<Vec<_>>(),
        )
    }
}

impl System for PlainSystem<'_> {
    fn next_solvable(&mut self, dimensions: RangeInclusive<u64>, progress: &Progress) -> Option<Solvable> {
        let subring = self.annihilator(&self.found, &self.field);
        let system = Idempotency::new(self.ring, self.field, &subring)?;
        let (dimension, basis) = first_consistent(&system, dimensions, progress)?;
        let (hilbert_dimension, equations) = (basis.hilbert_dimension(), system.equations());
        let multiplicity = Some(multiplicity(hilbert_dimension));
        let at = Solvable {
            dimension,
            unknowns: equations - 1,
            equations,
            basis_size: basis.size(),
            hilbert_dimension,
            multiplicity,
        };
        let points = if hilbert_dimension == 0 {
            system.points(dimension, basis, &[])
        } else {
            self.solve(&at, &self.field, subring)
        };
        self.support = self.lift_sum(dimension, &points?);
        Some(at)
    }

    fn points(&self, at: &Solvable, field: &PrimeField) -> Result<PointSet> {
        let points =
            self.solve(at, field, self.annihilator(&self.ring.identity().plus(-1, &self.support), field));
        points.ok_or(Error::NoCentralizerRing("its irreducible dimensions differ between primes"))
    }

    fn exclude(&mut self, found: &[Family]) {
        self.found =
            found.iter().fold(self.found.clone(), |sum, family| sum.plus(1, &family.rational_projector()));
    }
}

/// Tries several d at once. Batches grow with the distance covered, so that little is tried in vain.
fn first_consistent(
    system: &Idempotency,
    dimensions: RangeInclusive<u64>,
    progress: &Progress,
) -> Option<(u64, Basis)> {
    let (mut next, end) = (*dimensions.start(), dimensions.end() + 1);
    while next < end {
        let covered = (next - dimensions.start()) as usize;
        let size = ((1 + covered / 32) * rayon::current_num_threads()).min(covered + 1);
        let batch = next..end.min(next + size as u64);
        let hit = batch.clone().into_par_iter().find_map_first(|d| Some((d, system.basis(d)?)));
        progress.advance((hit.as_ref().map_or(batch.end, |(d, _)| d + 1) - next) as usize);
        if hit.is_some() {
            return hit;
        }
        next = batch.end;
    }
    None
}

#[cfg(test)]
mod tests {
    use irrproj_prepare::{Generators, Prepared, prepare};

    use super::*;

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
