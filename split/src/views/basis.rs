//! The orthonormal basis of a component, and the generators' matrices in it.

use std::borrow::Cow;

use irrproj_format::OrbitalStore;
use nalgebra::DMatrix;

use super::{Array, Entries};
use crate::centralizer::Scalar;
use crate::decomposition::Decomposition;
use crate::error::Result;
use crate::numeric::{Basis, Entry};

/// The columns of the splitting basis T that belong to one component.
///
/// Let P(g) have a 1 at (i, i^g). Then P(g)·T = T·U(g) on each copy, with the same U(g) for all copies.
/// The first copy is held, and any other is computed when it is asked for, in N·d² operations.
pub struct SplittingBasis<'a> {
    kind: Kind<'a>,
    multiplicity: usize,
}

enum Kind<'a> {
    Real(WithMatrices<'a, f64>),
    Complex(WithMatrices<'a, Scalar>),
}

struct WithMatrices<'a, T> {
    basis: Basis<'a, T>,
    generators: Vec<&'a [u32]>,
    matrices: Vec<DMatrix<T>>,
}

impl Decomposition<'_> {
    /// The splitting basis of the component at `position`. It reads d rows of the store for each copy.
    ///
    /// # Panics
    /// If there are not that many components.
    pub fn basis<'s>(&self, position: usize, store: &'s OrbitalStore) -> Result<SplittingBasis<'s>> {
        self.check_store(store)?;
        let component = &self.components()[position];
        let kind = if component.is_real {
            Kind::Real(WithMatrices::new(self, position, store)?)
        } else {
            Kind::Complex(WithMatrices::new(self, position, store)?)
        };
        Ok(SplittingBasis { kind, multiplicity: component.multiplicity })
    }
}

impl SplittingBasis<'_> {
    /// The N × d basis of one copy, counted from 0, in column-major order.
    ///
    /// # Panics
    /// If there are not that many copies.
    pub fn vectors(&self, copy: usize) -> Result<Array<'_>> {
        assert!(copy < self.multiplicity, "copy {copy} is outside 0..{}", self.multiplicity);
        match &self.kind {
            Kind::Real(basis) => basis.vectors(copy, Entries::Real),
            Kind::Complex(basis) => basis.vectors(copy, Entries::Complex),
        }
    }

    /// The unitary matrices U(g), in an array of shape (generators, d, d).
    pub fn irreducible_matrices(&self) -> Result<Array<'static>> {
        match &self.kind {
            Kind::Real(basis) => basis.stacked_matrices(true),
            Kind::Complex(basis) => basis.stacked_matrices(false),
        }
    }
}

impl<'a, T: Entry> WithMatrices<'a, T> {
    fn new(decomposition: &Decomposition<'_>, position: usize, store: &'a OrbitalStore) -> Result<Self> {
        let (component, units) =
            (&decomposition.components()[position], decomposition.matrix_units(position)?);
        let dimension = component.dimension as usize;
        let basis =
            Basis::new(&decomposition.ring, store.colouring(), units, dimension, component.is_irreducible)?;
        let generators = store.generators();
        let matrices =
            generators.iter().map(|generator| basis.irreducible_matrix(generator)).collect::<Result<_>>()?;
        Ok(Self { basis, generators, matrices })
    }

    fn vectors<'s>(&'s self, copy: usize, wrap: fn(Cow<'s, [T]>) -> Entries<'s>) -> Result<Array<'s>> {
        let vectors = self.basis.of_copy(copy)?;
        let residual = Basis::residual(&vectors, &self.generators, &self.matrices)?;
        let shape = vec![vectors.nrows(), vectors.ncols()];
        let entries = match vectors {
            Cow::Borrowed(matrix) => Cow::Borrowed(matrix.as_slice()),
            Cow::Owned(matrix) => Cow::Owned(matrix.data.into()),
        };
        Ok(Array { shape, column_major: true, entries: wrap(entries), residual: Some(residual) })
    }

    fn stacked_matrices(&self, real: bool) -> Result<Array<'static>> {
        let first = self.basis.of_copy(0)?;
        let residual = Basis::residual(&first, &self.generators, &self.matrices)?;
        let matrices: Vec<_> = self.matrices.iter().map(|matrix| matrix.map(T::widen)).collect();
        Ok(Array::stack(&matrices, first.ncols(), real).tested(residual))
    }
}
