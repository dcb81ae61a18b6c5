//! Real and complex numbers, so that each loop is written once and a real matrix takes half the memory.

use std::ops::{AddAssign, Sub};

use crate::Complex64;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Values {
    Real(Vec<f64>),
    Complex(Vec<Complex64>),
}

pub(super) trait Entry:
    Copy + Default + PartialEq + AddAssign + Sub<Output = Self> + Into<Complex64> + Send + Sync
{
    /// A real entry ignores the imaginary part.
    fn from_parts(parts: [f64; 2]) -> Self;

    fn finite(self) -> bool;

    fn modulus(self) -> f64;

    fn into_values(values: Vec<Self>) -> Values;
}

impl Entry for f64 {
    fn from_parts([real, _]: [f64; 2]) -> Self {
        real
    }

    fn finite(self) -> bool {
        self.is_finite()
    }

    fn modulus(self) -> f64 {
        self.abs()
    }

    fn into_values(values: Vec<Self>) -> Values {
        Values::Real(values)
    }
}

impl Entry for Complex64 {
    fn from_parts([real, imaginary]: [f64; 2]) -> Self {
        Self::new(real, imaginary)
    }

    fn finite(self) -> bool {
        self.re.is_finite() & self.im.is_finite()
    }

    /// `hypot` is slow, and needed only where the square overflows or underflows.
    fn modulus(self) -> f64 {
        let square = self.norm_sqr();
        if square.is_normal() || self == Self::ZERO { square.sqrt() } else { self.re.hypot(self.im) }
    }

    fn into_values(values: Vec<Self>) -> Values {
        Values::Complex(values)
    }
}
