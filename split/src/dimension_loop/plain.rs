//! The paper's system: X² = X, tr X = d, and B·X = 0 for the projectors B found. Exponential in the rank.
//!
//! The linear equations are solved first, and F4 gets the quadrics in the unknowns that remain.
//! Consistency and the Hilbert dimension are taken modulo one prime p > N, and that is exact: the ring is
//! semisimple modulo p with the same blocks, and a trace in 0..N is congruent to d only if it equals d.

use std::ops::RangeInclusive;

use irrproj_math::echelon::{identity, kernel};
use irrproj_math::prime_field::PrimeField;
use irrproj_math::primes::large_prime;
use irrproj_math::rational_vector::RationalVector;
use irrproj_math::ring::{Field, Ring};
use irrproj_plain::{Basis, FAST_PRIME};
use irrproj_support::Progress;
use rug::Rational;

use super::candidates::Candidates;
use super::idempotency::Idempotency;
use super::{PointSet, Solvable, System};
use crate::centralizer::{CentralizerRing, Modular};
use crate::error::{Error, Result};
use crate::family::Family;

/// Beyond this rank a run takes from many minutes to for ever.
pub(crate) const PLAIN_REACH: usize = 17;
const SMALL_PRIME: u64 = (1 << 31) - 1;

pub(crate) struct PlainSystem<'a> {
    ring: &'a CentralizerRing<'a>,
    field: PrimeField,
    /// The sum of the projectors found. They are orthogonal, so it annihilates X only if each does.
    found: RationalVector,
    /// The sum of the solutions at the current d. X = support·X are the linear polynomials of its Gröbner
    /// basis, reconstructed; with them the other primes need only small systems.
    support: RationalVector,
    /// That of the solutions at the current d.
    hilbert_dimension: usize,
}

/// Once all smaller dimensions are excluded, a solution has rank 1 in one k × k block. It is a line and a
/// complementary hyperplane, so the solutions form a variety of dimension h = 2(k − 1).
fn multiplicity(hilbert_dimension: usize) -> usize {
    hilbert_dimension / 2 + 1
}

impl<'a> PlainSystem<'a> {
    pub(crate) fn new(ring: &'a CentralizerRing<'a>) -> Self {
        // Smaller primes have faster arithmetic, but the prime must hold any sum of character values.
        let holds_sums = |prime: &u64| ring.degree() * (ring.rank() as u64) < prime / 2;
        let field = [FAST_PRIME, SMALL_PRIME]
            .into_iter()
            .find(holds_sums)
            .map_or_else(|| large_prime(1), PrimeField::new);
        Self {
            ring,
            field,
            found: ring.combination(&[]),
            support: ring.combination(&[]),
            hilbert_dimension: 0,
        }
    }

    /// The solutions of B·X = 0.
    fn annihilator(&self, b: &RationalVector, field: &PrimeField) -> Vec<Vec<u64>> {
        let modular = Modular::new(self.ring, *field);
        kernel(field, &identity(field, self.ring.rank()), modular.multiplier(b.reduce(field)))
    }

    /// The solutions in a subring. If h > 0, the condition X·a = a·X for a random a cuts k points out of
    /// each family, and they sum to the identity of its block. The character of X's block at a then tells
    /// the families apart.
    fn solve(
        &self,
        dimension: u64,
        field: &PrimeField,
        mut subring: Vec<Vec<u64>>,
    ) -> Result<Option<PointSet>> {
        let modular = Modular::new(self.ring, *field);
        let mut separator =
            field.random_vector(self.ring.rank(), &mut fastrand::Rng::with_seed(field.prime()));
        if self.hilbert_dimension > 0 {
            let a = &separator;
            let commutator = |x: &[u64]| {
                field.combine(&[1, field.integer(-1)], &[modular.multiply(x, a), modular.multiply(a, x)])
            };
            subring = kernel(field, &subring, commutator);
            separator = modular.trace_form(&modular.average(a));
        }
        let Some(system) = Idempotency::new(self.ring, *field, &subring) else { return Ok(None) };
        let basis = system.basis(dimension, &self.ring.monitor)?;
        Ok(basis.and_then(|basis| system.points(dimension, basis, &separator)))
    }

    /// Every transitive action has the projector ΣA_r/N. Excluding it saves an unknown in the costliest system.
    fn trivial_component(&mut self) -> Solvable {
        self.support = RationalVector::new(vec![1.into(); self.ring.rank()], self.ring.degree().into());
        let findings = "the trivial projector".into();
        Solvable { dimension: 1, multiplicity: Some(1), is_whole: false, findings }
    }

    /// Tries each d that can occur.
    fn first_consistent(
        &self,
        system: &Idempotency,
        dimensions: RangeInclusive<u64>,
        progress: &Progress<'_>,
    ) -> Result<Option<(u64, Basis)>> {
        let rest = self.ring.identity().plus(-1, &self.found);
        let candidates = Candidates::new(self.ring, self.field, &rest, system.equations());
        let mut next = *dimensions.start();
        for d in dimensions.filter(|&d| candidates.may_occur(d)) {
            let basis = system.basis(d, &self.ring.monitor)?;
            progress.advance((d + 1 - next) as usize)?;
            if let Some(basis) = basis {
                return Ok(Some((d, basis)));
            }
            next = d + 1;
        }
        Ok(None)
    }

    /// The exact sum of some solutions of trace d, whose values |r|·x_r/d are small integers.
    fn exact_sum(&self, d: u64, points: &PointSet) -> RationalVector {
        let field = &self.field;
        let coefficient = |(x, &size): (&u64, &u64)| {
            let value = field.multiply(&field.multiply(x, &field.reduce(size.into())), &field.invert(&d));
            Rational::from((field.signed(value), size)) * d
        };
        let sum: Vec<Rational> = points.sum(&[1]).iter().zip(&self.ring.sizes).map(coefficient).collect();
        RationalVector::from_fractions(&sum)
    }
}

impl System for PlainSystem<'_> {
    fn next_solvable(
        &mut self,
        dimensions: RangeInclusive<u64>,
        progress: &Progress<'_>,
    ) -> Result<Option<Solvable>> {
        if self.found.is_zero() && self.ring.is_transitive() {
            return Ok(Some(self.trivial_component()));
        }
        let subring = self.annihilator(&self.found, &self.field);
        let Some(system) = Idempotency::new(self.ring, self.field, &subring) else { return Ok(None) };
        let Some((dimension, basis)) = self.first_consistent(&system, dimensions, progress)? else {
            return Ok(None);
        };
        let h = basis.hilbert_dimension();
        let equations = system.equations();
        let unknowns = system.unknowns();
        let size = basis.size();
        let findings = format!("{equations} equations in {unknowns} unknowns, basis of {size}, h = {h}");

        self.hilbert_dimension = h;
        let points = match h {
            0 => system.points(dimension, basis, &[]),
            _ => self.solve(dimension, &self.field, subring)?,
        };
        let Some(points) = points else { return Ok(None) };
        self.support = self.exact_sum(dimension, &points);
        Ok(Some(Solvable { dimension, multiplicity: Some(multiplicity(h)), is_whole: true, findings }))
    }

    fn points(&self, dimension: u64, field: &PrimeField) -> Result<PointSet> {
        self.ring.monitor.check()?;
        let outside_support = self.ring.identity().plus(-1, &self.support);
        let points = self.solve(dimension, field, self.annihilator(&outside_support, field))?;
        points.ok_or(Error::NoCentralizerRing("its irreducible dimensions differ between primes"))
    }

    fn exclude(&mut self, found: &[Family]) {
        for family in found {
            self.found = self.found.plus(1, &family.rational_projector());
        }
    }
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
            let progress = Progress::start(&ring.monitor, irrproj_support::Stage::DimensionLoop, 1).unwrap();
            let mut system = PlainSystem::new(&ring);
            let solvable = system.next_solvable(1..=1, &progress).unwrap().unwrap();
            assert_eq!((system.hilbert_dimension, solvable.multiplicity), (h, Some(k as usize)));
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
