//! Real and complex numbers, so that each loop is written once and a real matrix takes half the memory.

use std::ops::{AddAssign, Sub};

use crate::Complex64;

/// The stored entries of a matrix.
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    /// Those of a real matrix.
    Real(Vec<f64>),
    /// Those of a complex matrix.
    Complex(Vec<Complex64>),
}

/// `f64` or [`Complex64`].
pub trait Entry:
    Copy + Default + PartialEq + AddAssign + Sub<Output = Self> + Into<Complex64> + Send + Sync
{
    /// A real entry ignores the imaginary part.
    fn from_parts(parts: [f64; 2]) -> Self;

    /// Whether no part is infinite or NaN.
    fn finite(self) -> bool;

    /// The absolute value. That of a finite complex number can overflow.
    fn modulus(self) -> f64;

    /// Forgets the type.
    fn into_values(values: Vec<Self>) -> Values;
}

impl Entry for f64 {
    fn from_parts([real, _]: [f64; 2]) -> Self {
        real
    }

    #[inline]
    fn finite(self) -> bool {
        self.is_finite()
    }

    #[inline]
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

    #[inline]
    fn finite(self) -> bool {
        self.re.is_finite() & self.im.is_finite()
    }

    /// `hypot` is slow, and needed only where the square overflows or underflows.
    #[inline]
    fn modulus(self) -> f64 {
        let square = self.norm_sqr();
        if square.is_normal() || self == Self::ZERO { square.sqrt() } else { self.re.hypot(self.im) }
    }

    fn into_values(values: Vec<Self>) -> Values {
        Values::Complex(values)
    }
}
