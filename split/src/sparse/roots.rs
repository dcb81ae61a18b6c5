//! Roots of unity in double precision.

use irrproj_math::extension_by_roots::RootOfUnity;

use crate::Complex64;

/// The quarter turns are exact, so signs keep real numbers real.
pub(crate) fn root_value(root: RootOfUnity) -> Complex64 {
    let quarters = 4 * root.power() / root.order();
    let rest = 4 * root.power() % root.order();
    let (sine, cosine) = (std::f64::consts::FRAC_PI_2 * rest as f64 / root.order() as f64).sin_cos();
    Complex64::new(cosine, sine) * Complex64::I.powu(quarters as u32)
}

/// The powers of exp(2πi/order).
pub(crate) fn roots_of_unity(order: u32) -> Vec<Complex64> {
    (0..order).map(|power| root_value(RootOfUnity::new(power.into(), order.into()))).collect()
}
