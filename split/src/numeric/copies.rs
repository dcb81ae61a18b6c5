//! Copies separated in floating point, as the eigenprojectors of a random Hermitian element.

use irrproj_format::support::progress::Progress;
use nalgebra::DMatrix;
use rayon::prelude::*;

use super::{Rounding, accept, add_multiple, scaled};
use crate::centralizer::{Floats, Scalar};
use crate::decomposition::{Component, Decomposition};
use crate::error::Result;

/// Splits a central idempotent into `count` projectors, real ones if `real`.
///
/// Lanczos's method from the idempotent spans exactly the eigenprojectors, in `count` steps.
pub(crate) fn separate_copies(
    floats: Floats<'_>,
    central: Vec<Scalar>,
    count: usize,
    real: bool,
) -> Vec<Vec<Scalar>> {
    if count == 1 {
        return vec![central];
    }
    let mut hermitian = floats.random(real, &mut fastrand::Rng::with_seed(1));
    let adjoint = floats.adjoint(&hermitian);
    add_multiple(&mut hermitian, Scalar::ONE, &adjoint);
    // Restricted to this block and centred, the element is 0 on all other blocks. That lies inside its
    // spectrum here, so rounding errors in those blocks are not amplified.
    let (mut element, length) = (floats.multiply(&hermitian, &central), floats.norm(&central));
    let mean = floats.inner(&central, &element) / length.powi(2);
    add_multiple(&mut element, -mean, &central);
    let multiply = floats.multiplier(element);
    let (mut basis, mut matrix) = (vec![scaled(&central, length.recip())], DMatrix::zeros(count, count));
    for j in 0..count {
        let mut next = multiply(&basis[j]);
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

/// The result of `--float`.
pub(crate) struct Approximation {
    /// For each component, the coefficients of each projector.
    pub(crate) projectors: Vec<Vec<Vec<Scalar>>>,
    /// The largest relative error, in the Frobenius norm, of adjoints, products and the sum.
    pub(crate) residual: f64,
}

impl Approximation {
    /// Rounds an isotypic decomposition, and separates the copies if asked.
    pub(crate) fn new(decomposition: &Decomposition<'_>, separate: bool) -> Result<Self> {
        let (floats, components) = (Floats(&decomposition.ring), decomposition.components());
        let progress = Progress::new("Separating the copies", components.len());
        let roundings: Vec<Rounding<'_>> = decomposition.families.iter().map(Rounding::new).collect();
        let projectors = |component: &Component| {
            let central = roundings[component.family].projectors(component.unit).swap_remove(0);
            progress.advance(1);
            separate_copies(
                floats,
                central,
                if separate { component.multiplicity } else { 1 },
                component.indicator == 1,
            )
        };
        let projectors: Vec<Vec<Vec<Scalar>>> = components.par_iter().map(projectors).collect();
        let residual = residual(floats, &projectors.iter().flatten().collect::<Vec<_>>());
        Ok(Self { projectors, residual: accept(residual, "separating the copies in floating point")? })
    }
}

/// One product of random combinations tests all products of projectors at once.
fn residual(floats: Floats<'_>, projectors: &[&Vec<Scalar>]) -> f64 {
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
    errors.map(f64::abs).max_by(f64::total_cmp).unwrap_or(0.0)
}
