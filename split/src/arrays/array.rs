//! Results in double precision, laid out as NumPy takes them.

use std::borrow::Cow;

use crate::centralizer::Scalar;
use crate::numeric::Matrix;

/// An array of doubles.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Array<'a> {
    /// The length of each axis.
    pub shape: Vec<usize>,
    /// Whether the first index runs fastest in `entries`. Otherwise the last does.
    pub column_major: bool,
    /// They are real wherever the components and the input are.
    pub entries: Entries<'a>,
    /// The relative error that a test on random vectors has shown, if it was tested. It is below 10⁻⁸.
    pub residual: Option<f64>,
}

/// The entries of an [`Array`].
#[derive(Clone, Debug, PartialEq)]
pub enum Entries<'a> {
    /// Real numbers.
    Real(Cow<'a, [f64]>),
    /// Complex numbers.
    Complex(Cow<'a, [Scalar]>),
}

impl Array<'_> {
    /// From entries in row-major order.
    pub(super) fn new(shape: Vec<usize>, entries: impl Iterator<Item = Scalar>, real: bool) -> Self {
        let entries = if real {
            Entries::Real(entries.map(|entry| entry.re).collect())
        } else {
            Entries::Complex(entries.collect())
        };
        Self { shape, column_major: false, entries, residual: None }
    }

    /// Square matrices of one size, along the first axis.
    pub(super) fn stack(matrices: &[Matrix], size: usize, real: bool) -> Self {
        let entries = matrices.iter().flat_map(|matrix| Vec::from(matrix.transpose().data));
        Self::new(vec![matrices.len(), size, size], entries, real)
    }

    pub(super) fn tested(self, residual: f64) -> Self {
        Self { residual: Some(residual), ..self }
    }

    /// Whether the entries are held as real numbers.
    pub fn is_real(&self) -> bool {
        matches!(self.entries, Entries::Real(_))
    }

    /// The entries as complex numbers, in the order in which they are held.
    pub fn values(&self) -> impl Iterator<Item = Scalar> {
        let (real, complex): (&[f64], &[Scalar]) = match &self.entries {
            Entries::Real(entries) => (entries, &[]),
            Entries::Complex(entries) => (&[], entries),
        };
        real.iter().map(Scalar::from).chain(complex.iter().copied())
    }
}
