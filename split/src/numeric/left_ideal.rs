//! The left ideal A·E of one copy in floating point, and the matrices by which the ring acts on it.
//!
//! Nothing here passes over the whole table. An element of the ideal is known by K of its coefficients,
//! the *pivots*, so a product needs only those K rows.

use nalgebra::DMatrix;

use super::{accept, add_multiple, scaled};
use crate::centralizer::{Floats, Scalar};
use crate::error::{Error, Result};

/// The left ideal A·E of a Hermitian idempotent E, with the block of every orbital.
pub(crate) struct LeftIdeal {
    /// Orthogonal elements x_1 = E, x_2, …, each with the norm of E. They are real if E is.
    pub(crate) basis: Vec<Vec<Scalar>>,
    /// A_r·x_b = Σ_a blocks[r][(a, b)]·x_a.
    pub(crate) blocks: Vec<DMatrix<Scalar>>,
}

impl LeftIdeal {
    /// Fails unless the ideal has the dimension K = `size`. It costs K products with single orbitals,
    /// and O(R·K³) more.
    pub(crate) fn spin(floats: Floats<'_>, projector: &[Scalar], size: usize) -> Result<Self> {
        Self::with_basis(floats, spin_basis(floats, projector, size)?)
    }

    /// For a basis that is known.
    pub(super) fn with_basis(floats: Floats<'_>, basis: Vec<Vec<Scalar>>) -> Result<Self> {
        let action = LeftAction::new(floats, &basis)?;
        let blocks = (0..floats.0.rank()).map(|r| action.block(r)).collect();
        Ok(Self { basis, blocks })
    }

    /// The x_a·x_a*. If E is the projector on a complex irreducible, they are those on all its copies.
    pub(crate) fn projectors(&self, floats: Floats<'_>) -> Vec<Vec<Scalar>> {
        let dimension = floats.norm(&self.basis[0]).powi(2).round();
        let projector = |a: usize| {
            let coefficient =
                |(block, &size): (&DMatrix<Scalar>, &u64)| block[(a, a)].conj() * (dimension / size as f64);
            self.blocks.iter().zip(&floats.0.sizes).map(coefficient).collect()
        };
        (0..self.basis.len()).map(projector).collect()
    }
}

/// The basis of a [`LeftIdeal`], by Cholesky's method with pivoting.
///
/// The map y → y·E is the orthogonal projection on the ideal, and its columns are the A_r·E. So its
/// diagonal tells which of them has the largest part outside the span found so far.
pub(crate) fn spin_basis(floats: Floats<'_>, projector: &[Scalar], size: usize) -> Result<Vec<Vec<Scalar>>> {
    let (ring, length) = (floats.0, floats.norm(projector));
    let mut diagonal: Vec<f64> =
        (0..ring.rank()).map(|r| floats.entry_of_orbital_times(r, projector, r).re).collect();
    let mut basis = vec![projector.to_vec()];
    loop {
        for ((rest, entry), &pairs) in diagonal.iter_mut().zip(&basis[basis.len() - 1]).zip(&ring.sizes) {
            *rest -= entry.norm_sqr() * pairs as f64 / length.powi(2);
        }
        if basis.len() == size {
            break;
        }
        let mut next = floats.orbital_times(first_large(&diagonal), projector);
        for earlier in &basis {
            let overlap = floats.inner(earlier, &next) / length.powi(2);
            add_multiple(&mut next, -overlap, earlier);
        }
        basis.push(scaled(&next, length / floats.norm(&next)));
    }
    accept(diagonal.iter().map(|rest| rest.abs()).sum(), "spanning the left ideal of a copy")?;
    Ok(basis)
}

/// The first weight that is near the largest. Unlike the largest itself, it does not turn on rounding errors
/// when several are equal.
fn first_large(weights: &[f64]) -> usize {
    let largest = weights.iter().copied().fold(0.0, f64::max);
    weights.iter().position(|&weight| weight >= 0.87 * largest).unwrap_or(0)
}

/// Left multiplication on a left ideal, as K × K matrices that are computed when they are asked for.
pub(crate) struct LeftAction<'a> {
    floats: Floats<'a>,
    /// For each orbital, its coefficient in every element of the basis.
    coefficients: Vec<Vec<Scalar>>,
    pivots: Vec<usize>,
    /// It takes an element's coefficients at the pivots to its coordinates.
    inverse: DMatrix<Scalar>,
}

impl<'a> LeftAction<'a> {
    /// For any basis of a left ideal. It costs O(R·K²).
    pub(crate) fn new(floats: Floats<'a>, basis: &[Vec<Scalar>]) -> Result<Self> {
        let coefficients: Vec<Vec<Scalar>> =
            (0..floats.0.rank()).map(|r| basis.iter().map(|element| element[r]).collect()).collect();
        let pivots = independent_rows(&coefficients, &floats.0.sizes);
        let inverse = DMatrix::from_fn(basis.len(), basis.len(), |i, a| coefficients[pivots[i]][a])
            .try_inverse()
            .ok_or_else(|| Error::Failed("the basis of a left ideal lost accuracy".into()))?;
        Ok(Self { floats, coefficients, pivots, inverse })
    }

    /// The matrix of A_r.
    pub(crate) fn block(&self, r: usize) -> DMatrix<Scalar> {
        let size = self.pivots.len();
        let mut at_pivots = DMatrix::zeros(size, size);
        for (i, &pivot) in self.pivots.iter().enumerate() {
            for term in self.floats.0.terms_with_left_factor(pivot, r) {
                for (b, entry) in self.coefficients[term.right.index()].iter().enumerate() {
                    at_pivots[(i, b)] += entry * f64::from(term.count);
                }
            }
        }
        product(&self.inverse, &at_pivots)
    }
}

/// As many rows as there are columns, each the farthest from the span of those before it.
fn independent_rows(rows: &[Vec<Scalar>], sizes: &[u64]) -> Vec<usize> {
    let inner = |x: &[Scalar], y: &[Scalar]| x.iter().zip(y).map(|(a, b)| a.conj() * b).sum::<Scalar>();
    let mut distances: Vec<f64> =
        rows.iter().zip(sizes).map(|(row, &size)| inner(row, row).re * size as f64).collect();
    let (mut chosen, mut directions) = (Vec::new(), Vec::<Vec<Scalar>>::new());
    while chosen.len() < rows[0].len() {
        let pivot = first_large(&distances);
        let mut direction = rows[pivot].clone();
        for earlier in &directions {
            let overlap = inner(earlier, &direction);
            add_multiple(&mut direction, -overlap, earlier);
        }
        let direction = scaled(&direction, inner(&direction, &direction).re.sqrt().recip());
        for ((distance, row), &size) in distances.iter_mut().zip(rows).zip(sizes) {
            *distance -= inner(&direction, row).norm_sqr() * size as f64;
        }
        chosen.push(pivot);
        directions.push(direction);
    }
    chosen
}

/// x·y through real products, for which alone nalgebra has vector kernels.
pub(crate) fn product(x: &DMatrix<Scalar>, y: &DMatrix<Scalar>) -> DMatrix<Scalar> {
    if x.nrows() < 8 {
        return x * y;
    }
    let is_real = |matrix: &DMatrix<Scalar>| matrix.iter().all(|entry| entry.im == 0.0);
    let [x_real, y_real] = [x, y].map(|matrix| matrix.map(|entry| entry.re));
    if is_real(x) && is_real(y) {
        return (x_real * y_real).map(Scalar::from);
    }
    let [x_imaginary, y_imaginary] = [x, y].map(|matrix| matrix.map(|entry| entry.im));
    let real = &x_real * &y_real - &x_imaginary * &y_imaginary;
    real.zip_map(&(x_real * y_imaginary + x_imaginary * y_real), Scalar::new)
}

#[cfg(test)]
mod tests {
    use irrproj_prepare::{Generators, prepare};

    use super::*;
    use crate::{Options, Over, decompose};

    /// Holds the blocks of every component's first copy against products through the whole table.
    fn assert_blocks_multiply(generators: &str, over: Over) {
        let generators = Generators::parse(generators.as_bytes()).unwrap();
        let prepared = prepare("", &generators, &Default::default()).unwrap();
        let result = decompose(prepared.artifact(), &Options { over, ..Options::default() }).unwrap();
        let floats = Floats(&result.ring);
        for (position, component) in result.components().iter().enumerate() {
            let (projector, size) = (&result.values(position)[0], component.block_size);
            let LeftIdeal { basis, blocks } = LeftIdeal::spin(floats, projector, size).unwrap();
            assert_eq!(&basis[0], projector);
            assert!(!component.is_real || basis.iter().flatten().all(|entry| entry.im == 0.0));
            let gram = DMatrix::from_fn(size, size, |a, b| floats.inner(&basis[a], &basis[b]));
            assert!(
                (gram.unscale(component.dimension as f64) - DMatrix::identity(size, size)).norm() < 1e-13
            );
            let x = floats.random(false, &mut fastrand::Rng::with_seed(1));
            let block = crate::numeric::combine_blocks(&blocks, &x);
            for (b, element) in basis.iter().enumerate() {
                let mut error = floats.multiply(&x, element);
                (0..size).for_each(|a| add_multiple(&mut error, -block[(a, b)], &basis[a]));
                assert!(floats.norm(&error) < 1e-13);
            }
            assert!(size == 1 || LeftIdeal::spin(floats, projector, size - 1).is_err());
            assert!(LeftIdeal::spin(floats, projector, size + 1).is_err());
        }
    }

    #[test]
    fn blocks_are_those_of_left_multiplication() {
        let quaternions = "(1,2,3,4)(5,6,7,8), (1,5,3,7)(2,8,4,6)";
        let nine_triangles = (0..9).map(|i| format!("({},{},{})", 3 * i + 1, 3 * i + 2, 3 * i + 3));
        let unequal_orbits = "(1,2,3)(4,5,6)(7,8,9)(11,12), (1,2)(4,7)(5,9)(6,8)(13,14)";
        for generators in [quaternions, &nine_triangles.collect::<String>(), unequal_orbits] {
            for over in [Over::Complex, Over::Real, Over::Rational] {
                assert_blocks_multiply(generators, over);
            }
        }
    }
}
