//! Makes a binary quadratic form over an abelian field represent a square, as the quadratic sieve would.
//!
//! A product of an odd number of values of a binary form is again a value. So it is enough to find an odd
//! number of vectors whose values multiply to a square. Short vectors of small norm have few prime factors
//! between them, so such a set exists among a few hundred if the conic has a point at all. Nothing is
//! factored: quadratic characters modulo primes tell the classes modulo squares apart.

use std::collections::{BTreeMap, HashMap};

use num_complex::Complex;
use rug::Integer;

use super::abelian_field::{AbelianField, Number};
use super::embeddings::Embeddings;
use super::precise::Evaluator;
use super::rational_vector::RationalVector;
use super::ring::Ring;

/// Short vectors that are drawn, for each dimension of the lattice.
const DRAWS_PER_DIMENSION: usize = 4000;
/// The most basis vectors in a draw, counted with repetition.
const MAX_TERMS: usize = 6;
/// The vectors of least norm that are kept, for each dimension of the lattice and beyond that.
const KEPT_PER_DIMENSION: usize = 24;
const KEPT_BEYOND: usize = 128;
/// With this many more characters than vectors, a product that passes them all is hardly ever no square.
const SPARE_CHARACTERS: usize = 64;
/// The vectors that are kept of those with one size.
const MAX_REPEATS: usize = 2;
/// Other orders of the same vectors, which are tried for a shorter product.
const SHUFFLES: usize = 32;

/// The form a·α² + b·α·β + c·β², on a lattice of pairs (α, β).
pub struct BinaryForm<'a> {
    pub field: &'a AbelianField,
    pub coefficients: [Number; 3],
    /// The α and the β of a reduced basis. Part i holds the i-th coordinate for each basis vector.
    pub lattice: [Vec<RationalVector>; 2],
}

/// Whole multiples of basis vectors, by their positions.
pub type Combination = Vec<(usize, i64)>;

/// Logarithms of a value's norm, and of its absolute value at the first embedding.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Size {
    norm: i64,
    first: i64,
}

impl BinaryForm<'_> {
    /// An odd number of lattice vectors whose values seem to multiply to a square. The caller must check.
    pub fn square_product(&self) -> Option<Vec<Combination>> {
        let vectors = self.vectors_of_least_norm();
        let signatures = self.signatures(&vectors);
        let mut order: Vec<usize> = (0..vectors.len()).collect();
        let mut best = odd_dependency(&signatures, &order)?;
        order.truncate(2 * best.last()? + 2);
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..SHUFFLES {
            random.shuffle(&mut order);
            best = std::cmp::min_by_key(best, odd_dependency(&signatures, &order)?, Vec::len);
        }
        Some(best.into_iter().map(|position| vectors[position].clone()).collect())
    }

    fn vectors_of_least_norm(&self) -> Vec<Combination> {
        let parts = self.lattice.iter().flatten();
        let height = parts.map(|part| part.numerator_bits().max(part.denominator().significant_bits())).max();
        let evaluator = Evaluator::new(self.field, height.unwrap_or(0));
        let rounded =
            |values: Vec<_>| values.iter().map(|value| evaluator.to_complex(value)).collect::<Vec<_>>();
        let at_embedding = |&unit: &u64| {
            let lattice = self.lattice.each_ref().map(|parts| rounded(evaluator.vector(parts, unit)));
            (rounded(evaluator.polynomial(&self.coefficients, unit)), lattice)
        };
        let embeddings: Vec<_> = self.field.automorphisms().iter().map(at_embedding).collect();
        let size_of = |vector: &Combination| {
            let log_value = |(form, lattice): &(Vec<Complex<f64>>, [Vec<Complex<f64>>; 2])| {
                let coordinate =
                    |basis: &Vec<Complex<f64>>| vector.iter().map(|&(i, n)| basis[i] * n as f64).sum();
                let [alpha, beta]: [Complex<f64>; 2] = lattice.each_ref().map(coordinate);
                ((form[0] * alpha + form[1] * beta) * alpha + form[2] * beta * beta).norm_sqr().ln()
            };
            // Rounding keeps equal values equal.
            let rounded = |logarithm: f64| (logarithm * 1e4).round() as i64;
            Size {
                norm: rounded(embeddings.iter().map(log_value).sum()),
                first: rounded(log_value(&embeddings[0])),
            }
        };
        // Roots of unity and other units give many vectors of one norm, of which a few have all the classes.
        let dimension = self.lattice[0][0].len();
        let (mut by_norm, mut repeats) = (BTreeMap::<i64, Vec<Combination>>::new(), HashMap::new());
        for vector in short_combinations(dimension) {
            let size = size_of(&vector);
            let alike = by_norm.entry(size.norm).or_default();
            let repeats = repeats.entry(size).or_insert(0);
            if alike.len() < 2 * dimension && *repeats < MAX_REPEATS {
                alike.push(vector);
                *repeats += 1;
            }
        }
        by_norm.into_values().flatten().take(KEPT_BEYOND + KEPT_PER_DIMENSION * dimension).collect()
    }

    /// For each vector, bit j says that the j-th quadratic character is −1 at its value.
    fn signatures(&self, vectors: &[Combination]) -> Vec<Integer> {
        let mut signatures = vec![Integer::new(); vectors.len()];
        let form: Vec<RationalVector> = (0..self.field.degree())
            .map(|i| RationalVector::from_fractions(self.coefficients.iter().map(|number| &number[i])))
            .collect();
        let characters = vectors.len() + SPARE_CHARACTERS;
        // All characters at one prime agree on a rational number, so those need primes of their own.
        let per_prime = (characters / SPARE_CHARACTERS).min(self.field.degree());
        let mut bit = 0;
        for (prime, embeddings) in
            Embeddings::at_split_primes(self.field).take(characters.div_ceil(per_prime))
        {
            let modulus = Integer::from(prime.prime());
            let lattice = embeddings.vectors(&self.lattice[0]).zip(embeddings.vectors(&self.lattice[1]));
            for (form, (alphas, betas)) in embeddings.vectors(&form).zip(lattice).take(per_prime) {
                for (signature, vector) in signatures.iter_mut().zip(vectors) {
                    let [alpha, beta] = [&alphas, &betas].map(|basis| {
                        let terms = vector.iter().map(|&(i, n)| prime.multiply(&basis[i], &prime.integer(n)));
                        terms.fold(0, |sum, term| prime.add(&sum, &term))
                    });
                    let monomials =
                        [(alpha, alpha), (alpha, beta), (beta, beta)].map(|(a, b)| prime.multiply(&a, &b));
                    signature
                        .set_bit(bit, Integer::from(prime.dot(&form, &monomials)).jacobi(&modulus) == -1);
                }
                bit += 1;
            }
        }
        signatures
    }
}

/// Distinct random combinations of a few basis vectors, with those of fewer terms first.
fn short_combinations(dimension: usize) -> Vec<Combination> {
    let mut random = fastrand::Rng::with_seed(1);
    // A small lattice has few sums of a few vectors, and needs larger factors.
    let largest_factor = (8 / dimension as i64).max(1);
    let draw = |number: usize| {
        let mut factors = vec![0; dimension];
        for _ in 0..=number % MAX_TERMS {
            factors[random.usize(..dimension)] +=
                random.i64(1..=largest_factor) * if random.bool() { 1 } else { -1 };
        }
        let sign = factors.iter().find(|&&factor| factor != 0)?.signum();
        Some(factors.into_iter().map(|factor| factor * sign).enumerate().filter(|term| term.1 != 0).collect())
    };
    let mut all: Vec<Combination> = (0..DRAWS_PER_DIMENSION * dimension).filter_map(draw).collect();
    all.sort_by_cached_key(|vector| (vector.iter().map(|(_, n)| n * n).sum::<i64>(), vector.clone()));
    all.dedup();
    all
}

/// The first odd set of signatures that cancel, when they are taken in this order. Ascending.
fn odd_dependency(signatures: &[Integer], order: &[usize]) -> Option<Vec<usize>> {
    /// A sum of signatures with the set that it is the sum of, both as bits.
    struct Row {
        pivot: u32,
        sum: Integer,
        set: Integer,
    }
    let mut rows: Vec<Row> = Vec::new();
    for &position in order {
        let mut sum = signatures[position].clone();
        let mut set = Integer::from(1) << position as u32;
        for row in &rows {
            if sum.get_bit(row.pivot) {
                sum ^= &row.sum;
                set ^= &row.set;
            }
        }
        match sum.find_one(0) {
            Some(pivot) => rows.push(Row { pivot, sum, set }),
            None if set.count_ones()? % 2 == 1 => {
                return Some((0..signatures.len()).filter(|&at| set.get_bit(at as u32)).collect());
            }
            None => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::square_root::square_root;

    /// Whether −α² − β² is found to take a square value on the integers of the field that a unit fixes.
    fn minus_one_is_a_sum_of_two_squares((conductor, unit): (u64, u64)) -> bool {
        let field = AbelianField::fixed_by(conductor, &[unit]);
        let degree = field.degree();
        let unit_vector = |at: usize| RationalVector::from_integers((0..2 * degree).map(|i| i == at));
        let lattice = [0, degree].map(|start| (start..start + degree).map(unit_vector).collect());
        let form = BinaryForm { field: &field, coefficients: [-1, 0, -1].map(|c| field.integer(c)), lattice };
        let Some(vectors) = form.square_product() else { return false };
        let value = |vector: &Combination| {
            let mut pair = vec![field.integer(0); 2];
            vector.iter().for_each(|&(i, n)| pair[i / degree][i % degree] = n.into());
            field.negate(&field.dot(&pair, &pair))
        };
        let product = vectors.iter().map(value).fold(field.integer(1), |a, b| field.multiply(&a, &b));
        assert!(vectors.len() % 2 == 1 && square_root(&field, &product).is_some());
        true
    }

    #[test]
    fn the_level_of_a_cyclotomic_field_is_two_if_the_order_of_two_is_even() {
        let found = [1, 3, 5, 7, 17].map(|conductor| minus_one_is_a_sum_of_two_squares((conductor, 1)));
        assert_eq!(found, [false, true, true, false, true]);
    }

    #[test]
    fn a_square_of_the_cyclotomic_field_is_not_taken_for_one_of_a_subfield() {
        assert!(!minus_one_is_a_sum_of_two_squares((8, 7)));
    }
}
