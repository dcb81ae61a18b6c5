//! Room for sums of numbers that are near the largest double.

use crate::centralizer::Scalar;
use crate::error::{Error, Result};

/// Above this, a sum of many terms could overflow though its value would not.
const CROWDED: f64 = 1e270;
/// A power of 2, so that dividing by it is exact.
const ROOM: f64 = (1_u128 << 127) as f64;

/// The factor by which the input of a linear map is lowered, and its output raised again.
#[derive(Clone, Copy)]
pub(super) struct Headroom(f64);

impl Headroom {
    pub(super) fn above(numbers: impl IntoIterator<Item = Scalar>) -> Self {
        Self(if numbers.into_iter().any(|number| number.l1_norm() > CROWDED) { ROOM } else { 1.0 })
    }

    #[inline]
    pub(super) fn lowered(self, number: Scalar) -> Scalar {
        number * self.0.recip()
    }

    #[inline]
    pub(super) fn raised(self, number: Scalar) -> Scalar {
        number * self.0
    }
}

pub(super) fn overflow() -> Error {
    Error::Usage(format!(
        "an entry of the result is beyond {:.1e}, the largest double; scale the input down",
        f64::MAX
    ))
}

pub(super) fn require_finite(mut numbers: impl Iterator<Item = Scalar>) -> Result<()> {
    if numbers.all(Scalar::is_finite) { Ok(()) } else { Err(overflow()) }
}
