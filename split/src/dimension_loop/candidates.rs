//! The dimensions that the plain loop must try. Passing over the others adds no equation to its systems.

use irrproj_math::fglm;
use irrproj_math::polynomial::Polynomials;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::rational_vector::RationalVector;
use irrproj_math::ring::{Field, Ring};
use rug::Integer;

use crate::centralizer::{CentralizerRing, Modular};

/// Two conditions that the dimension d of each component under a central idempotent meets.
pub(super) struct Candidates {
    field: PrimeField,
    /// L, the least common multiple of the orbitals' sizes. L/d times a central idempotent has algebraic integers
    /// as coefficients, so its eigenvalue L/d is an integer.
    common_multiple: Integer,
    /// The minimal polynomial of Casimir's element Σ A_rᵀ·A_r/|r|, which is k/d on a component.
    ratios: Vec<u64>,
    largest_multiplicity: u64,
}

impl Candidates {
    /// For the components under `rest`, whose block of the ring has the dimension `size`. The prime exceeds N.
    pub(super) fn new(
        ring: &CentralizerRing<'_>,
        field: PrimeField,
        rest: &RationalVector,
        size: usize,
    ) -> Self {
        let modular = Modular::new(ring, field);
        let times_casimir = modular.multiplier(modular.average(&modular.identity()));
        Self {
            field,
            common_multiple: ring.sizes.iter().fold(1.into(), |lcm: Integer, &size| lcm.lcm(&size.into())),
            ratios: fglm::eliminant(&field, rest.reduce(&field), times_casimir).polynomial,
            largest_multiplicity: size.isqrt() as u64,
        }
    }

    /// `false` is a proof that no such component has this dimension, which is at most N.
    pub(super) fn may_occur(&self, dimension: u64) -> bool {
        let field = &self.field;
        let is_ratio = |multiplicity: u64| {
            let ratio = field.multiply(&multiplicity, &field.invert(&dimension));
            Polynomials(field).evaluate(&self.ratios, &ratio) == 0
        };
        self.common_multiple.is_divisible_u(dimension as u32) && (1..=self.largest_multiplicity).any(is_ratio)
    }
}

#[cfg(test)]
mod tests {
    use irrproj_math::primes::large_prime;
    use irrproj_prepare::{Generators, prepare};

    use super::*;

    fn candidates(generators: &str) -> Vec<u64> {
        let generators = Generators::parse(generators.as_bytes()).unwrap();
        let prepared = prepare("", &generators, &Default::default()).unwrap();
        let ring = CentralizerRing::new(prepared.artifact()).unwrap();
        let candidates = Candidates::new(&ring, large_prime(1), &ring.identity(), ring.rank());
        (1..=ring.degree()).filter(|&d| candidates.may_occur(d)).collect()
    }

    #[test]
    fn the_dimensions_are_kept_with_few_others() {
        // The Petersen graph is 1 + 4 + 5.
        assert_eq!(candidates("(1,5,8,10,4)(2,6,9,3,7), (2,5)(3,6)(4,7)"), [1, 4, 5]);
        // S₅ on twice five points is 2·1 + 2·4, and the ratio 2/4 could also be 1/2.
        assert_eq!(candidates("(1,2,3,4,5)(6,7,8,9,10), (1,2)(6,7)"), [1, 2, 4]);
        // The pentagon and a point is 2·1 + 2a + 2b. Two copies of dimension 4 would have the ratio 1/2 too,
        // but 4 does not divide L = 10.
        assert_eq!(candidates("(1,2,3,4,5)(6), (2,5)(3,4)"), [1, 2]);
    }
}
