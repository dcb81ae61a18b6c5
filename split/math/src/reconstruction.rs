//! From residues modulo several primes to integers and fractions.

use irrproj_support::parallel;
use rug::{Assign, Integer};

use super::prime_field::PrimeField;
use super::primes::large_primes;
use super::rational_vector::{RationalVector, zeros};
use super::ring::{Field, Ring};

/// A fraction is accepted only if it is this many bits smaller than the modulus could explain by chance.
const MARGIN_BITS: u32 = 32;
/// About 75,000 digits.
const MAX_PRIMES: usize = 4096;

/// A vector modulo the product of the primes seen so far, with entries of least absolute value.
struct Remainders {
    values: Vec<Integer>,
    modulus: Integer,
}

impl Remainders {
    fn new() -> Self {
        Self { values: Vec::new(), modulus: 1.into() }
    }

    fn add(&mut self, field: &PrimeField, residues: &[u64]) {
        self.values.resize_with(residues.len(), Integer::new);
        let inverse = field.invert(&field.residue(&self.modulus));
        for (value, residue) in self.values.iter_mut().zip(residues) {
            let step =
                field.signed(field.multiply(&field.subtract(residue, &field.residue(value)), &inverse));
            if step != 0 {
                *value += &self.modulus * step;
            }
        }
        self.modulus *= field.prime();
    }

    /// Most entries share the denominator of those before, so few need Euclid's algorithm.
    fn fractions(&self) -> Option<RationalVector> {
        let limit = self.modulus.significant_bits().checked_sub(MARGIN_BITS)?;
        // The remainder of least absolute value of value·denominator.
        let half = Integer::from(&self.modulus >> 1);
        let scale = |scaled: &mut Integer, value: &Integer, denominator: &Integer| {
            scaled.assign(value * denominator);
            *scaled %= &self.modulus;
            if scaled.cmp_abs(&half).is_gt() {
                if *scaled < 0 { *scaled += &self.modulus } else { *scaled -= &self.modulus }
            }
        };
        let mut denominator = Integer::from(1);
        let mut scaled = Integer::new();
        for value in self.values.iter().filter(|value| value.cmp0().is_ne()) {
            scale(&mut scaled, value, &denominator);
            if scaled.significant_bits() > limit / 2 {
                denominator *= denominator_of(scaled.clone(), &self.modulus, limit / 2);
                if denominator.significant_bits() > limit / 2 {
                    return None;
                }
            }
        }
        let mut numerators = zeros(self.values.len());
        for (numerator, value) in
            numerators.iter_mut().zip(&self.values).filter(|(_, value)| value.cmp0().is_ne())
        {
            scale(numerator, value, &denominator);
        }
        numerators
            .iter()
            .all(|n| n.significant_bits() <= limit / 2)
            .then(|| RationalVector::new(numerators, denominator))
    }
}

/// The least d > 0 that Euclid's algorithm finds with d·value congruent to a number of at most `bits` bits.
fn denominator_of(value: Integer, modulus: &Integer, bits: u32) -> Integer {
    let mut earlier = modulus.clone();
    let mut remainder = value;
    let mut earlier_factor = Integer::new();
    let mut factor = Integer::from(1);
    while remainder.significant_bits() > bits {
        let (quotient, next): (Integer, Integer) = earlier.div_rem_ref(&remainder).into();
        earlier = remainder;
        remainder = next;
        let next_factor = earlier_factor - quotient * &factor;
        earlier_factor = factor;
        factor = next_factor;
    }
    factor.abs()
}

/// The integers below 2^`bits` in absolute value that have the given residues. This is exact.
pub fn integers<E: Send>(
    bits: u32,
    primes: impl Iterator<Item = PrimeField>,
    residues: impl Fn(&PrimeField) -> Result<Vec<u64>, E> + Sync,
) -> Result<Vec<Integer>, E> {
    let mut remainders = Remainders::new();
    for field in primes {
        remainders.add(&field, &residues(&field)?);
        if remainders.modulus.significant_bits() > bits + 1 {
            break;
        }
    }
    Ok(remainders.values)
}

/// The fractions that have the given residues modulo primes that are 1 modulo `modulus`.
///
/// Primes are added until small fractions fit. That is a guess, wrong about once in 2³² times, which the
/// caller must check. `None` if `residues` gives up, or past [`MAX_PRIMES`].
pub fn fractions(
    modulus: u64,
    residues: impl Fn(&PrimeField) -> Option<Vec<u64>> + Sync,
) -> Option<RationalVector> {
    let mut primes = large_primes(1, modulus);
    let mut remainders = Remainders::new();
    let mut used = 0;
    while used < MAX_PRIMES {
        let batch: Vec<PrimeField> = primes.by_ref().take(1 + used / 4).collect();
        let images = parallel::try_map(&batch, |field| residues(field).ok_or(())).ok()?;
        batch.iter().zip(images).for_each(|(field, image)| remainders.add(field, &image));
        used += batch.len();
        if let Some(vector) = remainders.fractions() {
            return Some(vector);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use rug::Rational;
    use rug::ops::Pow;

    use super::*;

    #[test]
    fn planted_values_return() {
        let huge = Integer::from(7).pow(200);
        let planted = [Rational::from((-3, 8)), 0.into(), (huge.clone(), 45).into(), (-1, huge + 2).into()];
        let planted = RationalVector::from_fractions(&planted);
        assert_eq!(fractions(12, |field| Some(planted.reduce(field))), Some(planted.clone()));
        let found = integers::<()>(planted.numerator_bits(), large_primes(1, 1), |field| {
            Ok(planted.reduce_numerators(field))
        });
        assert_eq!(found.unwrap(), planted.numerators());
    }
}
