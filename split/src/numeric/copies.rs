//! Copies separated in floating point, as the eigenprojectors of a random Hermitian element.

use nalgebra::DMatrix;

use super::{accept, add_multiple, scaled};
use crate::centralizer::{Floats, Scalar};
use crate::error::Result;

/// Splits a central idempotent into `count` projectors, real ones if `real`.
pub(crate) fn separate_copies(
    floats: Floats<'_>,
    central: Vec<Scalar>,
    count: usize,
    real: bool,
) -> Vec<Vec<Scalar>> {
    if count == 1 {
        return vec![central];
    }
    // Restricted to this block and centred, the element is 0 on all other blocks. That lies inside its
    // spectrum here, so rounding errors in those blocks are not amplified.
    let random = floats.random(real, &mut fastrand::Rng::with_seed(1));
    let mut element = hermitian_part(floats, floats.multiply(&random, &central));
    let mean = floats.inner(&central, &element) / floats.inner(&central, &central);
    add_multiple(&mut element, -mean, &central);
    // A random spectrum costs Lanczos's method several digits, and Chebyshev's nodes cost none.
    let mut respaced = vec![Scalar::ZERO; central.len()];
    for (j, projector) in eigenprojectors(floats, element, &central, count).iter().enumerate() {
        let node = (std::f64::consts::PI * (j as f64 + 0.5) / count as f64).cos();
        add_multiple(&mut respaced, node.into(), projector);
    }
    eigenprojectors(floats, hermitian_part(floats, respaced), &central, count)
}

fn hermitian_part(floats: Floats<'_>, x: Vec<Scalar>) -> Vec<Scalar> {
    x.iter().zip(floats.adjoint(&x)).map(|(own, adjoint)| (own + adjoint) / 2.0).collect()
}

/// Lanczos's method from the block's identity spans exactly the eigenprojectors, in `count` steps.
fn eigenprojectors(
    floats: Floats<'_>,
    element: Vec<Scalar>,
    central: &[Scalar],
    count: usize,
) -> Vec<Vec<Scalar>> {
    let (multiply, length) = (floats.multiplier(element), floats.norm(central));
    let (mut basis, mut matrix) = (vec![scaled(central, length.recip())], DMatrix::zeros(count, count));
    for j in 0..count {
        let mut next = hermitian_part(floats, multiply(&basis[j]));
        matrix[(j, j)] = floats.inner(&basis[j], &next).re;
        for earlier in basis.iter().chain(&basis) {
            let overlap = floats.inner(earlier, &next);
            add_multiple(&mut next, -overlap, earlier);
        }
        if j + 1 < count {
            matrix[(j + 1, j)] = floats.norm(&next);
            basis.push(scaled(&next, matrix[(j + 1, j)].recip()));
        }
    }
    let projector = |eigenvector: nalgebra::DVectorView<'_, f64>| {
        let (mut sum, scale) = (vec![Scalar::ZERO; central.len()], length * eigenvector[0]);
        basis
            .iter()
            .zip(&eigenvector)
            .for_each(|(vector, weight)| add_multiple(&mut sum, (weight * scale).into(), vector));
        sum
    };
    matrix.symmetric_eigen().eigenvectors.column_iter().map(projector).collect()
}

/// The largest relative error, in the Frobenius norm, of the adjoints, the products and the sum of all
/// projectors. One product of random combinations tests all products at once.
pub(crate) fn projector_residual(floats: Floats<'_>, projectors: &[&Vec<Scalar>]) -> Result<f64> {
    let mut random = fastrand::Rng::with_seed(2);
    let weights: Vec<[f64; 2]> =
        projectors.iter().map(|_| [2.0 * random.f64() - 1.0, 2.0 * random.f64() - 1.0]).collect();
    let combine = |weight: fn(&[f64; 2]) -> f64| {
        let mut sum = vec![Scalar::ZERO; floats.0.rank()];
        projectors
            .iter()
            .zip(&weights)
            .for_each(|(projector, pair)| add_multiple(&mut sum, weight(pair).into(), projector));
        sum
    };
    let error = |mut found: Vec<Scalar>, wanted: &[Scalar]| {
        add_multiple(&mut found, -Scalar::ONE, wanted);
        floats.norm(&found) / floats.norm(wanted)
    };
    let identity: Vec<Scalar> = floats.0.identity().to_floats().into_iter().map(Scalar::from).collect();
    let product = floats.multiply(&combine(|pair| pair[0]), &combine(|pair| pair[1]));
    let errors = projectors.iter().map(|projector| error(floats.adjoint(projector), projector));
    let errors = errors
        .chain([error(combine(|_| 1.0), &identity), error(product, &combine(|pair| pair[0] * pair[1]))]);
    // Unlike `f64::max`, this order keeps a NaN.
    let largest = errors.map(f64::abs).max_by(f64::total_cmp).unwrap_or(0.0);
    accept(largest, "separating the copies in floating point")
}
