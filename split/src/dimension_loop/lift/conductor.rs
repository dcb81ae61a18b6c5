//! The modulus M, which is to be a multiple of the conductors of the character fields.

use crate::centralizer::CentralizerRing;

/// Leaves hundreds of primes of 62 bits in each residue class.
const MAX_MODULUS: u64 = 1 << 47;

/// A multiple of the conductors, or in large cases of some of them. Even rounds try lower, likelier powers,
/// and each round after the first takes the primes in another order.
pub(crate) fn conductor_multiple(ring: &CentralizerRing<'_>, round: usize) -> u64 {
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
