//! Roots of unity in double precision.

use crate::Complex64;

/// The powers of exp(2πi/order). The quarter turns are exact, so signs keep real numbers real.
pub(crate) fn roots_of_unity(order: u32) -> Vec<Complex64> {
    let root = |exponent: u32| {
        let (quarters, rest) = (4 * exponent / order, 4 * exponent % order);
        let (sine, cosine) = (std::f64::consts::FRAC_PI_2 * f64::from(rest) / f64::from(order)).sin_cos();
        Complex64::new(cosine, sine) * Complex64::I.powu(quarters)
    };
    (0..order).map(root).collect()
}
