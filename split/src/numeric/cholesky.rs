//! The orthonormal basis of each copy of one component, from d rows of the colouring.
//!
//! A pivoted Cholesky factor L of the first projector, P = L·L*, has orthonormal columns because
//! P² = P. It needs only the d pivot columns of P. The same column operations on a link x give the basis
//! x·L of its copy, in which the group acts by the same matrices. The cost is N·d² for each copy.
//!
//! In a real or rational form the e elements δ_i of the commutant move each pivot column, and the e columns
//! that result are taken together. Then an invariant matrix is its block times the identity of size d/e.

use std::borrow::Cow;

use irrproj_format::internal::Colouring;
use irrproj_support::resources::require_memory;
use irrproj_support::{Monitor, Progress, Stage, parallel};
use nalgebra::{ComplexField, DMatrix, DVector};

use super::accept;
use crate::centralizer::{CentralizerRing, Scalar};
use crate::error::Result;

/// Rows of one task.
const STRIP: usize = 4096;

/// `f64` for a real component, where it halves the memory, and `Scalar` otherwise.
pub(crate) trait Entry: ComplexField<RealField = f64> + irrproj_arrays::Entry {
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

/// What the bases of a component's copies depend on.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) dimension: usize,
    /// The number e.
    pub(crate) commutant: usize,
    /// The commutant is used only if the copies are irreducible. Otherwise its columns can be dependent.
    pub(crate) is_irreducible: bool,
}

pub(crate) struct CopyBases<'a, T> {
    colouring: Colouring<'a>,
    /// The transposes of the links, e for each copy. A row of the colouring then gives a column.
    transposes: Vec<Vec<Scalar>>,
    commutant: usize,
    /// The columns that one step adds.
    width: usize,
    /// The N × d basis of the first copy, by step.
    first: DMatrix<T>,
    steps: Vec<Step<T>>,
    monitor: Monitor,
}

/// The column operations at one pivot: (new columns − earlier columns·`overlaps`)·`normaliser`.
struct Step<T> {
    pivot: usize,
    overlaps: DMatrix<T>,
    normaliser: DMatrix<T>,
}

impl<'a, T: Entry> CopyBases<'a, T> {
    /// The first of the links is the projector P.
    pub(crate) fn new(
        ring: &CentralizerRing<'_>,
        colouring: Colouring<'a>,
        links: impl IntoIterator<Item = Vec<Scalar>>,
        Shape { dimension, commutant, is_irreducible }: Shape,
    ) -> Result<Self> {
        let transposes: Vec<Vec<Scalar>> = links.into_iter().map(|link| ring.transposed(&link)).collect();
        let degree = colouring.degree();
        let width = if is_irreducible { commutant } else { 1 };
        // The first copy, another, and that with its columns in order.
        let matrices = 1 + usize::from(transposes.len() > commutant) + usize::from(width > 1);
        let entries = (matrices * degree + 4 * dimension) as u64 * dimension as u64;
        require_memory(entries * size_of::<T>() as u64, || {
            format!("a basis of {dimension} vectors on {degree} points")
        })?;
        let progress = Progress::start(&ring.monitor, Stage::Basis, dimension.pow(2))?;
        let mut left = diagonal(ring, &colouring, &transposes[0]);
        let first = DMatrix::zeros(degree, dimension);
        let mut basis = Self {
            colouring,
            transposes,
            commutant,
            width,
            first,
            steps: Vec::new(),
            monitor: ring.monitor.clone(),
        };
        for done in (0..dimension).step_by(width) {
            let pivot = (0..degree).rev().max_by(|&a, &b| left[a].total_cmp(&left[b])).unwrap_or(0);
            let overlaps = basis.overlaps(pivot, done);
            let rest = without_earlier(basis.columns(0, pivot), &basis.first, &overlaps);
            let normaliser = inverse_square_root(rest.ad_mul(&rest));
            let columns = rest * &normaliser;
            for column in columns.column_iter() {
                left.iter_mut().zip(&column).for_each(|(left, entry)| *left -= entry.modulus_squared());
            }
            basis.first.columns_mut(done, width).copy_from(&columns);
            basis.steps.push(Step { pivot, overlaps, normaliser });
            progress.advance((2 * done + width) * width)?;
        }
        Ok(basis)
    }

    pub(crate) fn dimension(&self) -> usize {
        self.first.ncols()
    }

    /// Column `point` of each link into a copy.
    fn columns(&self, copy: usize, point: usize) -> DMatrix<T> {
        let links = &self.transposes[copy * self.commutant..];
        let colours = self.colouring.row(point as u32);
        DMatrix::from_fn(colours.len(), self.width, |x, i| T::narrow(links[i][usize::from(colours[x])]))
    }

    /// The inner products of the first `count` vectors with the first copy's columns at a point.
    fn overlaps(&self, point: usize, count: usize) -> DMatrix<T> {
        if self.width == 1 {
            // The column is that of the projector, which fixes the vectors.
            self.first.view((point, 0), (1, count)).adjoint()
        } else {
            self.first.columns(0, count).ad_mul(&self.columns(0, point))
        }
    }

    /// Applies the steps to other columns of this height, which `at_pivot` gives.
    fn replay(&self, height: usize, at_pivot: impl Fn(usize) -> DMatrix<T>) -> Result<DMatrix<T>> {
        let mut matrix = DMatrix::zeros(height, self.first.ncols());
        for step in &self.steps {
            self.monitor.check()?;
            let columns = without_earlier(at_pivot(step.pivot), &matrix, &step.overlaps) * &step.normaliser;
            matrix.columns_mut(step.overlaps.nrows(), self.width).copy_from(&columns);
        }
        Ok(matrix)
    }

    /// The columns by element of the commutant, and then by step.
    fn order(&self) -> Vec<usize> {
        (0..self.width).flat_map(|i| (i..self.first.ncols()).step_by(self.width)).collect()
    }

    /// The N × d basis of one copy.
    pub(crate) fn of_copy(&self, copy: usize) -> Result<Cow<'_, DMatrix<T>>> {
        let by_step = match copy {
            0 => Cow::Borrowed(&self.first),
            _ => Cow::Owned(self.replay(self.first.nrows(), |pivot| self.columns(copy, pivot))?),
        };
        Ok(if self.width == 1 { by_step } else { Cow::Owned(by_step.select_columns(&self.order())) })
    }

    /// The matrix U with P(g)·T = T·U, where P(g) has a 1 at (i, i^g). The steps that make T from the
    /// columns at the pivots make U* from the overlaps at their images.
    pub(crate) fn irreducible_matrix(&self, generator: &[u32]) -> Result<DMatrix<T>> {
        let dimension = self.dimension();
        let order = self.order();
        let adjoint = self.replay(dimension, |pivot| self.overlaps(generator[pivot] as usize, dimension))?;
        Ok(DMatrix::from_fn(dimension, dimension, |i, j| adjoint[(order[j], order[i])].conjugate()))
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

/// The diagonal of an element's N × N matrix.
fn diagonal(ring: &CentralizerRing<'_>, colouring: &Colouring<'_>, element: &[Scalar]) -> Vec<f64> {
    let orbitals = ring.artifact.orbitals();
    let at_end_of = |&colour: &u16| {
        let base = orbitals[orbitals[usize::from(colour)].transpose.index()].pair[0].0;
        element[usize::from(colouring.colour(base, base))].re
    };
    colouring.rows[0].iter().map(at_end_of).collect()
}

/// `columns` less the first columns of `earlier` times `overlaps`.
fn without_earlier<T: Entry>(
    mut columns: DMatrix<T>,
    earlier: &DMatrix<T>,
    overlaps: &DMatrix<T>,
) -> DMatrix<T> {
    let height = columns.nrows();
    for (column, factors) in columns.as_mut_slice().chunks_mut(height).zip(overlaps.column_iter()) {
        parallel::for_each_chunk(column, STRIP, &|start, strip| {
            for (&factor, other) in factors.iter().zip(earlier.as_slice().chunks(height)) {
                for (entry, &other) in strip.iter_mut().zip(&other[start..]) {
                    *entry -= factor * other;
                }
            }
        });
    }
    columns
}

/// Unlike a Cholesky factor, this commutes with whatever the positive matrix commutes with.
pub(crate) fn inverse_square_root<T: Entry>(gram: DMatrix<T>) -> DMatrix<T> {
    let mut eigen = gram.symmetric_eigen();
    eigen.eigenvalues.apply(|value| *value = value.sqrt().recip());
    eigen.recompose()
}
