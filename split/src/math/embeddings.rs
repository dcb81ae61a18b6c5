//! The embeddings of an abelian field modulo a prime that splits in it.

use super::abelian_field::{AbelianField, Number};
use super::echelon::{inverse, transposed};
use super::prime_field::PrimeField;
use super::primes::root_of_unity;
use super::rational_vector::RationalVector;
use super::ring::Ring;

/// One embedding for each automorphism of the field, in their order.
pub(crate) struct Embeddings {
    prime: PrimeField,
    /// For each embedding, the values of the basis.
    values: Vec<Vec<u64>>,
}

impl Embeddings {
    /// The prime must be 1 modulo the conductor.
    pub(crate) fn new(field: &AbelianField, prime: PrimeField) -> Self {
        Self::with_root(field, prime, root_of_unity(&prime, field.conductor()))
    }

    /// The first embedding sends ζ to `root`.
    pub(crate) fn with_root(field: &AbelianField, prime: PrimeField, root: u64) -> Self {
        Self {
            prime,
            values: transposed(&field.basis_conjugates(&prime, &field.period_values(&prime, root))),
        }
    }

    /// The value at the first embedding.
    pub(crate) fn value(&self, number: &Number) -> u64 {
        let coordinates: Vec<u64> = number.iter().map(|coordinate| self.prime.fraction(coordinate)).collect();
        self.prime.dot(&coordinates, &self.values[0])
    }

    /// A vector over the field at each embedding. `parts[i]` holds the i-th coordinate of each entry.
    pub(crate) fn vectors(
        &self,
        parts: &[RationalVector],
    ) -> impl ExactSizeIterator<Item = Vec<u64>> + use<'_> {
        let parts: Vec<Vec<u64>> = parts.iter().map(|part| part.reduce(&self.prime)).collect();
        self.values.iter().map(move |values| self.prime.combine(values, &parts))
    }

    /// The reverse of [`Self::vectors`]: row i, applied to a number's values, gives its i-th coordinate.
    pub(crate) fn interpolation(&self) -> Vec<Vec<u64>> {
        inverse(&self.prime, self.values.clone())
    }
}
