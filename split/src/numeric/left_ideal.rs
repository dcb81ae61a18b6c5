//! The left ideal A·E of one copy in floating point, and the matrices by which the ring acts on it.
//!
//! Nothing here passes over the whole table. An element of the ideal is known by K of its coefficients,
//! the *pivots*, so a product needs only those K rows.

use nalgebra::DVector;

use super::{Matrix, accept, add_multiple, scaled};
use crate::centralizer::{Floats, Scalar};
use crate::error::{Error, Result};

/// The left ideal A·E of a Hermitian idempotent E. Elements are the rows of a matrix, and their coordinates in the
/// basis are the columns of another.
pub(crate) struct LeftIdeal<'a> {
    floats: Floats<'a>,
    /// Orthogonal elements x_1 = E, x_2, …, each with the norm of E. They are real if E is.
    pub(crate) basis: Matrix,
    pivots: Vec<usize>,
    /// It takes an element's coefficients at the pivots to its coordinates.
    inverse: Matrix,
}

impl<'a> LeftIdeal<'a> {
    /// The number K, which is the trace of multiplication by E.
    pub(crate) fn dimension(floats: Floats<'_>, projector: &[Scalar]) -> usize {
        let terms = projector.iter().zip(&floats.0.regular_traces);
        terms.map(|(x, &trace)| x.re * trace as f64).sum::<f64>().round() as usize
    }

    /// It costs K products with single orbitals, and O(R·K²) more.
    pub(crate) fn spin(floats: Floats<'a>, projector: &[Scalar]) -> Result<Self> {
        Self::with_basis(floats, &spin_basis(floats, projector, Self::dimension(floats, projector))?)
    }

    pub(crate) fn with_basis(floats: Floats<'a>, elements: &[Vec<Scalar>]) -> Result<Self> {
        let basis = Matrix::from_fn(elements.len(), floats.0.rank(), |a, r| elements[a][r]);
        let pivots = independent_columns(&basis, &floats.0.sizes);
        let inverse = basis.select_columns(&pivots).transpose().try_inverse();
        let inverse =
            inverse.ok_or_else(|| Error::Failed("the basis of a left ideal lost accuracy".into()))?;
        Ok(Self { floats, basis, pivots, inverse })
    }

    pub(crate) fn coordinates(&self, elements: &Matrix) -> Matrix {
        product(&self.inverse, &elements.select_columns(&self.pivots).transpose())
    }

    pub(crate) fn elements(&self, coordinates: &Matrix) -> Matrix {
        product(&coordinates.transpose(), &self.basis)
    }

    /// The matrix that takes an element's pivots to its parts along the orthonormal elements with these coordinates.
    pub(crate) fn dual(&self, coordinates: &Matrix) -> Matrix {
        product(&coordinates.adjoint(), &self.inverse)
    }

    /// The coordinates of x·y for each element y.
    pub(crate) fn times(&self, x: &[Scalar], elements: &Matrix) -> Matrix {
        let mut rows = Matrix::zeros(x.len(), self.pivots.len());
        for (mut row, &pivot) in rows.column_iter_mut().zip(&self.pivots) {
            for term in &self.floats.0.artifact.table()[pivot] {
                row[term.right.index()] += x[term.left.index()] * f64::from(term.count);
            }
        }
        product(&self.inverse, &product(elements, &rows).transpose())
    }

    /// A column with the pivots of A_r·y for each element y.
    pub(crate) fn pivots_of_orbital_times(&self, r: usize, elements: &Matrix) -> Matrix {
        let mut products = Matrix::zeros(elements.nrows(), self.pivots.len());
        for (sums, &pivot) in products.as_mut_slice().chunks_mut(elements.nrows()).zip(&self.pivots) {
            for term in self.floats.0.terms_with_left_factor(pivot, r) {
                add_multiple(
                    sums,
                    f64::from(term.count).into(),
                    elements.column(term.right.index()).as_slice(),
                );
            }
        }
        products.transpose()
    }

    /// The x_a·x_a*. If E is the projector on a complex irreducible, they are those on all its copies.
    pub(crate) fn projectors(&self) -> Vec<Vec<Scalar>> {
        let dimension = self.squared_norm().round();
        let mut projectors = vec![Vec::new(); self.pivots.len()];
        for (r, &size) in self.floats.0.sizes.iter().enumerate() {
            let products = self.pivots_of_orbital_times(r, &self.basis);
            for (a, projector) in projectors.iter_mut().enumerate() {
                let on_diagonal = self.inverse.row(a).tr_dot(&products.column(a));
                projector.push(on_diagonal.conj() * (dimension / size as f64));
            }
        }
        projectors
    }

    /// That of each element of the basis.
    fn squared_norm(&self) -> f64 {
        self.basis.row(0).iter().zip(&self.floats.0.sizes).map(|(x, &size)| x.norm_sqr() * size as f64).sum()
    }

    /// The relative error with which the basis is orthonormal and spans a left ideal, on random elements.
    pub(crate) fn residual(&self) -> Result<f64> {
        let floats = self.floats;
        let mut random = fastrand::Rng::with_seed(6);
        let probe = Matrix::from_fn(self.pivots.len(), 1, |_, _| (random.f64() - 0.5).into()).normalize();
        let y = self.elements(&probe);
        let weighted = DVector::from_fn(y.len(), |r, _| y[r].conj() * floats.0.sizes[r] as f64);
        let overlaps = (&self.basis * weighted).conjugate().unscale(self.squared_norm());

        let sample = floats.0.sample(0);
        let x = floats.random_within(sample, &mut random);
        let moved = Matrix::from_vec(1, y.len(), floats.multiply_within(sample, &x, y.as_slice()));
        let outside = self.elements(&self.coordinates(&moved)) - moved;
        let closure = floats.norm(outside.as_slice()) / floats.norm(&x);
        accept((overlaps - probe).norm().hypot(closure), "the left ideal of a copy")
    }
}

/// The basis of a [`LeftIdeal`], by Cholesky's method with pivoting.
///
/// The map y → y·E is the orthogonal projection on the ideal, and its columns are the A_r·E. So its
/// diagonal tells which of them has the largest part outside the span found so far.
fn spin_basis(floats: Floats<'_>, projector: &[Scalar], size: usize) -> Result<Vec<Vec<Scalar>>> {
    let ring = floats.0;
    let length = floats.norm(projector);
    let mut diagonal: Vec<f64> =
        (0..ring.rank()).map(|r| floats.entry_of_orbital_times(r, projector, r).re).collect();
    let mut basis = vec![projector.to_vec()];
    loop {
        for ((rest, entry), &pairs) in diagonal.iter_mut().zip(&basis[basis.len() - 1]).zip(&ring.sizes) {
            *rest -= entry.norm_sqr() * pairs as f64 / length.powi(2);
        }
        if basis.len() >= size {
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

/// As many columns as there are rows, each the farthest from the span of those before it.
fn independent_columns(matrix: &Matrix, sizes: &[u64]) -> Vec<usize> {
    let columns: Vec<&[Scalar]> = matrix.as_slice().chunks(matrix.nrows()).collect();
    let inner = |x: &[Scalar], y: &[Scalar]| x.iter().zip(y).map(|(a, b)| a.conj() * b).sum::<Scalar>();
    let mut distances: Vec<f64> =
        columns.iter().zip(sizes).map(|(column, &size)| inner(column, column).re * size as f64).collect();
    let mut chosen = Vec::new();
    let mut directions: Vec<Vec<Scalar>> = Vec::new();
    while chosen.len() < matrix.nrows() {
        let pivot = first_large(&distances);
        let mut direction = columns[pivot].to_vec();
        for earlier in &directions {
            let overlap = inner(earlier, &direction);
            add_multiple(&mut direction, -overlap, earlier);
        }
        let direction = scaled(&direction, inner(&direction, &direction).re.sqrt().recip());
        for ((distance, column), &size) in distances.iter_mut().zip(&columns).zip(sizes) {
            *distance -= inner(&direction, column).norm_sqr() * size as f64;
        }
        chosen.push(pivot);
        directions.push(direction);
    }
    chosen
}

/// x·y through real products, for which alone nalgebra has vector kernels.
pub(crate) fn product(x: &Matrix, y: &Matrix) -> Matrix {
    if x.nrows().min(y.ncols()) < 8 {
        return x * y;
    }
    let is_real = |matrix: &Matrix| matrix.iter().all(|entry| entry.im == 0.0);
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
        let floats = Floats(&result.rings.cover);
        for component in result.components() {
            let (at, size) = (component.occurrences[0], component.block_size);
            let projector = result.rings.pull_back_values(at.orbit_type, &result.copy_values(at)[0]);
            let mut ideal = LeftIdeal::spin(floats, &projector).unwrap();
            let basis: Vec<Vec<Scalar>> =
                ideal.basis.row_iter().map(|row| row.iter().copied().collect()).collect();
            assert_eq!((&basis[0], basis.len()), (&projector, size));
            assert!(!component.is_real || basis.iter().flatten().all(|entry| entry.im == 0.0));
            let gram = Matrix::from_fn(size, size, |a, b| floats.inner(&basis[a], &basis[b]));
            assert!((gram.unscale(component.dimension as f64) - Matrix::identity(size, size)).norm() < 1e-13);
            let x = floats.random(false, &mut fastrand::Rng::with_seed(1));
            let block = ideal.times(&x, &ideal.basis);
            for (b, element) in basis.iter().enumerate() {
                let mut error = floats.multiply(&x, element);
                (0..size).for_each(|a| add_multiple(&mut error, -block[(a, b)], &basis[a]));
                assert!(floats.norm(&error) < 1e-13);
            }
            assert!(size == 1 || spin_basis(floats, &projector, size - 1).is_err());
            assert!(spin_basis(floats, &projector, size + 1).is_err());

            assert!(ideal.residual().unwrap() < 1e-13);
            ideal.basis[(size - 1, 0)] += 1e-6;
            assert!(ideal.residual().is_err());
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
