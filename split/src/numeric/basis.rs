//! The splitting basis of one component, from d rows of the orbital store.
//!
//! A pivoted Cholesky factor L of the first projector, P = L·L*, has orthonormal columns because
//! P² = P. It needs only the d pivot columns of P. The same column operations on E_j1 give the basis
//! E_j1·L of copy j, in which the group acts by the same matrices. The cost is N·d² for each copy.

use irrproj_format::internal::Colouring;
use irrproj_program::Progress;
use irrproj_support::resources::require_memory;
use nalgebra::{ComplexField, DMatrix, DVector};
use rayon::prelude::*;

use super::{MatrixUnits, accept};
use crate::centralizer::{CentralizerRing, Scalar};
use crate::error::Result;

/// Rows of one task.
const STRIP: usize = 4096;

/// `f64` for a real component, where it halves the memory, and `Scalar` otherwise.
pub(crate) trait Entry: ComplexField<RealField = f64> + Copy {
    fn narrow(value: Scalar) -> Self;

    fn widen(self) -> Scalar {
        Scalar::new(self.real(), self.imaginary())
    }
}

impl Entry for f64 {
    fn narrow(value: Scalar) -> Self {
        value.re
    }
}

impl Entry for Scalar {
    fn narrow(value: Scalar) -> Self {
        value
    }
}

pub(crate) struct Basis<'a, T> {
    colouring: &'a Colouring<'a>,
    units: &'a MatrixUnits,
    /// The N × d basis of the first copy.
    first: DMatrix<T>,
    pivots: Vec<usize>,
}

impl<'a, T: Entry> Basis<'a, T> {
    pub(crate) fn new(
        ring: &CentralizerRing<'_>,
        colouring: &'a Colouring<'a>,
        units: &'a MatrixUnits,
        dimension: usize,
    ) -> Result<Self> {
        let (degree, matrices) = (colouring.degree(), units.first_row.len().min(2));
        let bytes = (matrices * degree + 3 * dimension) as u64 * (dimension * size_of::<T>()) as u64;
        require_memory(bytes, || format!("a basis of {dimension} vectors on {degree} points"))?;
        let progress = Progress::new("Splitting basis", dimension.pow(2));
        let (orbitals, projector) = (ring.artifact.orbitals(), &units.first_row[0]);
        let diagonal = |&colour: &u16| {
            let base = orbitals[orbitals[usize::from(colour)].transpose.index()].pair[0].0;
            projector[usize::from(colouring.colour(base, base))].re
        };
        let mut left: Vec<f64> = colouring.rows[0].iter().map(diagonal).collect();
        let mut basis =
            Self { colouring, units, first: DMatrix::zeros(degree, dimension), pivots: Vec::new() };
        for j in 0..dimension {
            let pivot = (0..degree).rev().max_by(|&a, &b| left[a].total_cmp(&left[b])).unwrap_or(0);
            let factors: Vec<T> = (0..j).map(|i| basis.first[(pivot, i)].conjugate()).collect();
            let column = basis.column(projector, pivot);
            append_column(&mut basis.first, column, &factors, left[pivot].sqrt());
            left.iter_mut()
                .zip(&basis.first.column(j))
                .for_each(|(left, entry)| *left -= entry.modulus_squared());
            basis.pivots.push(pivot);
            progress.advance(2 * j + 1);
        }
        Ok(basis)
    }

    /// Column `point` of the adjoint of an element.
    fn column(&self, element: &[Scalar], point: usize) -> Vec<T> {
        self.colouring
            .row(point as u32)
            .into_iter()
            .map(|colour| T::narrow(element[usize::from(colour)].conj()))
            .collect()
    }

    /// Calls `work` with the N × d basis of one copy.
    pub(crate) fn with_copy<R>(&self, copy: usize, work: impl FnOnce(&DMatrix<T>) -> R) -> R {
        if copy == 0 {
            return work(&self.first);
        }
        let mut basis = DMatrix::zeros(self.first.nrows(), self.first.ncols());
        for (j, &pivot) in self.pivots.iter().enumerate() {
            let factors: Vec<T> = (0..j).map(|i| self.first[(pivot, i)].conjugate()).collect();
            append_column(
                &mut basis,
                self.column(&self.units.first_row[copy], pivot),
                &factors,
                self.first[(pivot, j)].real(),
            );
        }
        work(&basis)
    }

    /// The matrix U with P(g)·T = T·U, where P(g) has a 1 at (i, i^g). The pivot rows determine it.
    pub(crate) fn irreducible_matrix(&self, generator: &[u32]) -> DMatrix<T> {
        let images: Vec<usize> = self.pivots.iter().map(|&pivot| generator[pivot] as usize).collect();
        let mut matrix = self.first.select_rows(&images);
        self.first.select_rows(&self.pivots).solve_lower_triangular_unchecked_mut(&mut matrix);
        matrix
    }

    /// The larger relative error of T*·T = 1 and P(g)·T = T·U(g), on a random vector.
    pub(crate) fn residual(
        basis: &DMatrix<T>,
        generators: &[&[u32]],
        matrices: &[DMatrix<T>],
    ) -> Result<f64> {
        let mut random = fastrand::Rng::with_seed(4);
        let probe = DVector::from_fn(basis.ncols(), |_, _| T::from_real(random.f64() - 0.5)).normalize();
        let image = basis * &probe;
        let intertwining = generators.iter().zip(matrices).map(|(generator, matrix)| {
            (DVector::from_fn(image.len(), |i, _| image[generator[i] as usize]) - basis * (matrix * &probe))
                .norm()
        });
        let errors = intertwining.chain([(basis.ad_mul(&image) - &probe).norm()]);
        accept(errors.map(f64::abs).max_by(f64::total_cmp).unwrap_or(0.0), "the splitting basis")
    }
}

/// Sets column j to (`column` − Σ factorᵢ·columnᵢ)/`divisor`, where j is the number of factors.
fn append_column<T: Entry>(matrix: &mut DMatrix<T>, mut column: Vec<T>, factors: &[T], divisor: f64) {
    let (height, earlier) = (matrix.nrows(), matrix.as_slice());
    column.par_chunks_mut(STRIP).enumerate().for_each(|(number, strip)| {
        for (&factor, other) in factors.iter().zip(earlier.chunks(height)) {
            strip
                .iter_mut()
                .zip(&other[number * STRIP..])
                .for_each(|(entry, &other)| *entry -= factor * other);
        }
        strip.iter_mut().for_each(|entry| *entry = entry.unscale(divisor));
    });
    matrix.column_mut(factors.len()).copy_from_slice(&column);
}
