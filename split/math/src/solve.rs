//! Linear systems over an abelian field, solved at every embedding modulo primes.

use irrproj_support::Monitor;

use super::abelian_field::AbelianField;
use super::echelon::span;
use super::embeddings::Embeddings;
use super::prime_field::PrimeField;
use super::rational_vector::RationalVector;
use super::reconstruction::fractions;
use super::ring::Ring;

/// A vector over the field: part i holds the i-th coordinate of each entry.
type Parts = Vec<RationalVector>;

/// The coordinates of each target in the independent `rows`. They are a guess, which the caller must check.
///
/// For n rows of length n and a field of degree φ, each prime costs O(φ·n³). It gives up if it is cancelled.
pub fn coordinates(
    field: &AbelianField,
    rows: &[Parts],
    targets: &[Parts],
    monitor: &Monitor,
) -> Option<Vec<Parts>> {
    if targets.is_empty() {
        return Some(Vec::new());
    }
    let modulo = |prime: &PrimeField| {
        let embeddings = Embeddings::new(field, *prime);
        let mut rows: Vec<_> = rows.iter().map(|row| embeddings.vectors(row)).collect();
        let mut targets: Vec<_> = targets.iter().map(|target| embeddings.vectors(target)).collect();
        let mut solutions: Vec<Vec<u64>> = Vec::new();
        for _ in 0..field.degree() {
            monitor.check().ok()?;
            let echelon = span(prime, rows.iter_mut().flat_map(Iterator::next));
            if echelon.rank() < rows.len() {
                return None;
            }
            let images = targets.iter_mut().flat_map(Iterator::next);
            solutions.push(images.flat_map(|target| echelon.coordinates(target)).collect());
        }
        Some(embeddings.interpolation().iter().flat_map(|row| prime.combine(row, &solutions)).collect())
    };
    // It is ordered by part, then by target, then by row.
    let all = fractions(field.conductor(), modulo)?;
    let part = |i: usize, target: usize| {
        let start = (i * targets.len() + target) * rows.len();
        all.select(&Vec::from_iter(start..start + rows.len()))
    };
    Some((0..targets.len()).map(|target| (0..field.degree()).map(|i| part(i, target)).collect()).collect())
}
