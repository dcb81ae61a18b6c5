//! Results in floating point: rounded projectors, copies separated numerically, and what is built on them.

mod basis;
pub(crate) mod by_orbit;
mod copies;
mod left_ideal;
mod matrix_units;
mod projection;
mod rounding;

pub(crate) use basis::{Basis, Entry};
pub(crate) use copies::{ideal_of_one_copy, projector_residual, separate_copies};
pub(crate) use left_ideal::LeftIdeal;
pub(crate) use matrix_units::{MatrixUnits, combine_blocks, homomorphism_residual};
pub(crate) use projection::project;
pub(crate) use rounding::{AtRoot, Root, Rounding};

use crate::centralizer::Scalar;
use crate::error::{Error, Result};

/// A result whose measured relative error is larger is refused.
const TOLERANCE: f64 = 1e-8;

fn accept(residual: f64, what: &str) -> Result<f64> {
    if residual <= TOLERANCE {
        Ok(residual)
    } else {
        Err(Error::Failed(format!("{what} lost accuracy: the residual is {residual:.1e}")))
    }
}

/// `sum += factor·vector`.
fn add_multiple(sum: &mut [Scalar], factor: Scalar, vector: &[Scalar]) {
    sum.iter_mut().zip(vector).for_each(|(sum, entry)| *sum += factor * entry);
}

fn scaled(vector: &[Scalar], factor: f64) -> Vec<Scalar> {
    vector.iter().map(|entry| entry * factor).collect()
}
