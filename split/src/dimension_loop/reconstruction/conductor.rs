//! The modulus M, which is to be a multiple of the conductors of the character fields, and a prime for it.

use irrproj_math::narrow::NARROW_BITS;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::primes::{PRIME_BITS, primes_above};

use crate::centralizer::CentralizerRing;

/// Leaves hundreds of primes of 62 bits in each residue class.
const MAX_MODULUS: u64 = 1 << 47;

/// From here on, products of vectors are much of the work.
const LEAST_NARROW_RANK: usize = 128;

/// A round's prime, which is 1 modulo its M. The first takes a shorter one if that still far exceeds N² and M.
pub(crate) fn prime_of_round(ring: &CentralizerRing<'_>, round: usize) -> Option<PrimeField> {
    let modulus = conductor_multiple(ring, round);
    let is_narrow =
        round == 0 && ring.rank() >= LEAST_NARROW_RANK && ring.degree() < 1 << 20 && modulus < 1 << 36;
    primes_above(if is_narrow { NARROW_BITS - 1 } else { PRIME_BITS }, 1, modulus).next()
}

/// A multiple of the conductors, or in large cases of some of them. Even rounds try lower, likelier powers,
/// and each round after the first takes the primes in another order.
pub(super) fn conductor_multiple(ring: &CentralizerRing<'_>, round: usize) -> u64 {
    let mut powers = Vec::new();
    for (prime, exponent_in_sizes) in ring.bad_primes() {
        let possible = largest_exponent(prime, ring.rank());
        let likely = if prime == 2 { exponent_in_sizes + 1 } else { exponent_in_sizes };
        powers.push(prime.pow(if round.is_multiple_of(2) { possible.min(likely) } else { possible }));
    }
    if round > 0 {
        fastrand::Rng::with_seed(round as u64).shuffle(&mut powers);
    }
    let mut modulus = 1;
    for power in powers {
        if modulus <= MAX_MODULUS / power {
            modulus *= power;
        }
    }
    modulus
}

/// A field of degree at most R has ℓ^e in its conductor only if ℓ^(e−1) ≤ R, or 2^(e−2) ≤ R.
fn largest_exponent(prime: u64, rank: usize) -> u32 {
    let logarithm = (rank as u64).ilog(prime);
    if prime == 2 { logarithm + 2 } else { logarithm + 1 }
}
