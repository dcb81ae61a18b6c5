//! One ring in floating point: rounded projectors, copies separated numerically, and the basis of a copy.

mod cholesky;
mod copies;
mod left_ideal;
mod rounding;

pub(crate) use cholesky::{CopyBases, Entry, Shape, inverse_square_root};
pub(crate) use copies::{projector_residual, separate_copies};
pub(crate) use left_ideal::{LeftIdeal, product};
pub(crate) use rounding::{AtRoot, Root, Rounding};

use crate::centralizer::Scalar;
use crate::error::{Error, Result};

pub(crate) type Matrix = nalgebra::DMatrix<Scalar>;

/// A result whose measured relative error is larger is refused.
const TOLERANCE: f64 = 1e-8;

pub(crate) fn accept(residual: f64, what: &str) -> Result<f64> {
    if residual <= TOLERANCE {
        Ok(residual)
    } else {
        Err(Error::Failed(format!("{what} lost accuracy: the residual is {residual:.1e}")))
    }
}

/// `sum += factor·vector`.
pub(crate) fn add_multiple(sum: &mut [Scalar], factor: Scalar, vector: &[Scalar]) {
    sum.iter_mut().zip(vector).for_each(|(sum, entry)| *sum += factor * entry);
}

pub(crate) fn scaled(vector: &[Scalar], factor: f64) -> Vec<Scalar> {
    vector.iter().map(|entry| entry * factor).collect()
}

/// The sum of at least one vector.
pub(crate) fn total(vectors: impl IntoIterator<Item = Vec<Scalar>>) -> Vec<Scalar> {
    let add = |mut sum: Vec<Scalar>, more: Vec<Scalar>| {
        add_multiple(&mut sum, Scalar::ONE, &more);
        sum
    };
    vectors.into_iter().reduce(add).expect("there is a vector")
}
