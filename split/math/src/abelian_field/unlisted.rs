//! Quadratic fields of a large prime conductor, as Paley's graphs have. Legendre's symbol stands in for their tables.

use rug::Rational;

use super::{AbelianField, fundamental_discriminants, kronecker};
use crate::prime_field::PrimeField;
use crate::primes::{factorise, lcm};

/// Above this, the quadratic field of a prime conductor is unlisted.
const LARGEST_LISTED_PRIME: u64 = 1 << 16;
/// An unlisted period keeps the exponents below this. They include the least that is no square.
pub(super) const KEPT_EXPONENTS: u32 = 256;

pub(super) fn is_large_prime_conductor(n: u64) -> bool {
    (LARGEST_LISTED_PRIME..=u32::MAX.into()).contains(&n) && factorise(n) == [(n, 1)]
}

/// The order of the group that some units generate modulo a prime. That group is cyclic.
pub(super) fn order_modulo_prime(prime: u64, units: &[u64]) -> u64 {
    let field = PrimeField::new(prime);
    let mut order = prime - 1;
    for (factor, _) in factorise(prime - 1) {
        while order.is_multiple_of(factor)
            && units.iter().all(|unit| field.power(unit % prime, order / factor) == 1)
        {
            order /= factor;
        }
    }
    order
}

impl AbelianField {
    /// The quadratic field of an odd prime. Its periods are 1 and the two (−1 ± √D)/2.
    pub(super) fn unlisted(prime: u64) -> Self {
        let discriminants = fundamental_discriminants(prime);
        let with_symbol = |symbol: i32| -> Vec<u32> {
            (0..KEPT_EXPONENTS)
                .filter(|&j| u64::from(j) < prime && kronecker(discriminants[1], j.into()) == symbol)
                .collect()
        };
        let periods = Vec::from([0, 1, -1].map(with_symbol));
        let gauss_period = |sign: i32| vec![(0, Rational::from((-1, 2))), (1, (sign, 2).into())];
        Self {
            conductor: prime,
            automorphisms: vec![1, periods[2][0].into()],
            periods: periods.into(),
            period_of: [].into(),
            basis: vec![vec![(0, 1)], vec![(1, 1), (2, -1)]],
            discriminants: Some(discriminants),
            expansions: vec![vec![(0, 1.into())], gauss_period(1), gauss_period(-1)],
        }
    }

    /// Units that generate H, each of which is the least that enlarges the group.
    pub(super) fn generators_of_squares(&self, discriminant: i64) -> Vec<u64> {
        let mut generators = Vec::new();
        let mut order = 1;
        for square in (2..self.conductor).filter(|&unit| kronecker(discriminant, unit) == 1) {
            let larger = lcm(order, order_modulo_prime(self.conductor, &[square]));
            if larger > order {
                generators.push(square);
                order = larger;
            }
            if order == self.conductor / 2 {
                break;
            }
        }
        generators
    }
}
