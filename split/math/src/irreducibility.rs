//! The proof that a polynomial is irreducible over an abelian field.

use super::abelian_field::{AbelianField, Number};
use super::embeddings::Embeddings;
use super::factor::factor_degrees;
use super::primes::large_primes;

/// An irreducible polynomial whose Galois group holds a long cycle passes long before this.
const PRIMES_PER_DEGREE: usize = 20;

/// Tries to prove a monic polynomial irreducible: a factor's degree would be a sum of factor degrees
/// modulo every prime. `true` is a proof; `false` means that a bounded search found none.
pub fn proves_irreducible(field: &AbelianField, f: &[Number]) -> bool {
    let degree = f.len() - 1;
    let mut possible = vec![true; degree + 1];
    let mut primes = large_primes(1, field.conductor()).take(PRIMES_PER_DEGREE * degree);
    while possible[1..degree].contains(&true) {
        let Some(prime) = primes.next() else { return false };
        if f.iter().flatten().any(|coordinate| prime.residue(coordinate.denom()) == 0) {
            continue;
        }
        let embeddings = Embeddings::new(field, prime);
        let reduced = f.iter().map(|coefficient| embeddings.value(coefficient)).collect();
        let Some(degrees) = factor_degrees(&prime, reduced) else { continue };
        for (possible, is_sum) in possible.iter_mut().zip(subset_sums(&degrees, degree)) {
            *possible &= is_sum;
        }
    }
    true
}

/// For each number up to `total`, whether some of the parts add up to it.
fn subset_sums(parts: &[usize], total: usize) -> Vec<bool> {
    let mut is_sum = vec![false; total + 1];
    is_sum[0] = true;
    for &part in parts {
        for sum in (part..=total).rev() {
            is_sum[sum] |= is_sum[sum - part];
        }
    }
    is_sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::Ring;

    #[test]
    fn irreducibility_depends_on_the_field() {
        let over = |conductor, f: &[i64]| {
            let field = AbelianField::fixed_by(conductor, &[]);
            proves_irreducible(&field, &f.iter().map(|&c| field.integer(c)).collect::<Vec<_>>())
        };
        assert!(over(1, &[3, 0, 1]) && over(4, &[3, 0, 1]) && over(1, &[-1, -1, 0, 0, 0, 1]));
        assert!(!over(3, &[3, 0, 1]) && !over(1, &[6, 0, -5, 0, 1]) && !over(1, &[1, 2, 1]));
    }
}
