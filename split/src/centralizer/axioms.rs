//! The ring axioms, which the counting conditions of the artifact's reader do not imply.

use irrproj_math::primes::large_prime;
use irrproj_math::ring::Ring;

use super::{CentralizerRing, Modular};
use crate::error::{Error, Result};

/// Tests each axiom on random elements modulo a prime p that exceeds any discrepancy. An axiom is a
/// polynomial identity of degree at most 3, so a table that breaks it passes with probability below
/// 4/p < 2⁻⁵⁹. The random numbers come from the system.
pub(super) fn check(ring: &CentralizerRing<'_>) -> Result<()> {
    let modular = Modular::new(ring, large_prime(1));
    let mut bytes = vec![0; 3 * 16 * ring.rank()];
    getrandom::fill(&mut bytes)
        .map_err(|cause| Error::Failed(format!("the system gives no random numbers: {cause}")))?;
    let residues: Vec<u64> =
        bytes.as_chunks().0.iter().map(|&word| modular.field.reduce(u128::from_le_bytes(word))).collect();
    let [x, y, z] = [0, 1, 2].map(|i| &residues[i * ring.rank()..][..ring.rank()]);
    let product = modular.multiply(x, y);
    let require = |holds: bool, cause| if holds { Ok(()) } else { Err(Error::NoCentralizerRing(cause)) };
    require(
        modular.multiply(&modular.identity(), x) == x,
        "the diagonal orbitals do not sum to an identity",
    )?;
    let reversed = modular.multiply(&ring.transposed(y), &ring.transposed(x));
    require(ring.transposed(&product) == reversed, "transposition does not reverse products")?;
    let trace = modular.field.dot(&product, &ring.traces);
    require(
        trace == modular.field.dot(&modular.trace_form(x), y),
        "the traces disagree with the suborbit lengths",
    )?;
    require(
        modular.multiply(&product, z) == modular.multiply(x, &modular.multiply(y, z)),
        "it is not associative",
    )
}
