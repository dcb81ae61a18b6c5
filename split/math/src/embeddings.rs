//! The embeddings of an abelian field modulo a prime that splits in it.

use super::abelian_field::{AbelianField, Number};
use super::echelon::{inverse, transposed};
use super::polynomial::Polynomials;
use super::prime_field::PrimeField;
use super::primes::large_primes;
use super::rational_vector::RationalVector;
use super::ring::Ring;
use super::{factor, fglm};

/// Below this degree it does not pay to skip the coordinates that are 0.
const LEAST_SPARSE_DEGREE: usize = 16;

/// One embedding for each automorphism of the field, in their order.
pub struct Embeddings {
    prime: PrimeField,
    /// For each embedding, the values of the basis.
    values: Vec<Vec<u64>>,
}

impl Embeddings {
    /// The prime must be 1 modulo the conductor.
    pub fn new(field: &AbelianField, prime: PrimeField) -> Self {
        Self::with_periods(field, prime, &field.some_period_values(&prime))
    }

    /// The first embedding sends ζ to `root`.
    pub fn with_root(field: &AbelianField, prime: PrimeField, root: u64) -> Self {
        Self::with_periods(field, prime, &field.period_values(&prime, root))
    }

    fn with_periods(field: &AbelianField, prime: PrimeField, periods: &[u64]) -> Self {
        Self { prime, values: transposed(&field.basis_conjugates(&prime, periods)) }
    }

    /// Embeddings at ever more primes, from all the classes that split in the field, and each in no
    /// particular order. Primes that are 1 modulo the conductor split in its cyclotomic field too.
    pub fn at_split_primes(field: &AbelianField) -> impl Iterator<Item = (PrimeField, Self)> {
        let mut random = fastrand::Rng::with_seed(1);
        let generator: Number = (0..field.degree()).map(|_| random.u32(1..1 << 16).into()).collect();
        let product =
            |i: usize| RationalVector::from_fractions(&field.multiply(&generator, &field.basis_element(i)));
        let products: Vec<RationalVector> = (0..field.degree()).map(product).collect();
        let mut primes: Vec<_> =
            field.fixing_units().iter().map(|&unit| large_primes(unit.into(), field.conductor())).collect();
        let next_prime = move || {
            let class = random.usize(..primes.len());
            primes[class].next()
        };
        std::iter::from_fn(next_prime)
            .map_while(move |prime| Some((prime, Self::at_roots(prime, &products)?)))
    }

    /// One embedding for each root of a number's polynomial, given its products with the basis. `None` unless
    /// that number generates the field.
    fn at_roots(prime: PrimeField, products: &[RationalVector]) -> Option<Self> {
        let degree = products.len();
        let products: Vec<Vec<u64>> = products.iter().map(|row| row.reduce(&prime)).collect();
        let fglm::Eliminant { polynomial, powers } =
            fglm::eliminant(&prime, prime.unit_vector(degree, 0), |x| prime.combine(x, &products));
        if powers.len() != degree {
            return None;
        }
        let in_powers = inverse(&prime, powers);
        let at_root = |root: &u64| in_powers.iter().map(|f| Polynomials(&prime).evaluate(f, root)).collect();
        Some(Self { prime, values: factor::roots(&prime, &polynomial).iter().map(at_root).collect() })
    }

    /// The value at the first embedding.
    pub fn value(&self, number: &Number) -> u64 {
        let coordinates: Vec<u64> = number.iter().map(|coordinate| self.prime.fraction(coordinate)).collect();
        self.prime.dot(&coordinates, &self.values[0])
    }

    /// A vector over the field at each embedding. `parts[i]` holds the i-th coordinate of each entry.
    pub fn vectors(&self, parts: &[RationalVector]) -> impl ExactSizeIterator<Item = Vec<u64>> + use<'_> {
        let parts: Vec<Vec<u64>> = parts.iter().map(|part| part.reduce(&self.prime)).collect();
        // In a large field most coordinates are 0.
        let mut terms = Vec::new();
        if parts.len() >= LEAST_SPARSE_DEGREE {
            for (i, part) in parts.iter().enumerate() {
                terms.extend(part.iter().enumerate().filter(|(_, c)| **c != 0).map(|(r, &c)| (i, r, c)));
            }
        }
        let is_sparse = (1..parts.len() * parts[0].len() / 8).contains(&terms.len());
        self.values.iter().map(move |values| {
            if !is_sparse {
                return self.prime.combine(values, &parts);
            }
            let mut sums = vec![0; parts[0].len()];
            for &(i, r, c) in &terms {
                sums[r] = self.prime.add(&sums[r], &self.prime.multiply(&c, &values[i]));
            }
            sums
        })
    }

    /// A vector at the first embedding.
    pub fn first_vector(&self, parts: &[RationalVector]) -> Vec<u64> {
        self.vectors(parts).next().expect("a field has an embedding")
    }

    /// The reverse of [`Self::vectors`]: row i, applied to a number's values, gives its i-th coordinate.
    pub fn interpolation(&self) -> Vec<Vec<u64>> {
        inverse(&self.prime, self.values.clone())
    }
}
