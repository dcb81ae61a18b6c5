//! Copies separated in floating point, as the eigenprojectors of a random Hermitian element.

use nalgebra::{DMatrix, DVectorView, Dyn, SymmetricEigen};

use super::{LeftIdeal, accept, add_multiple, scaled};
use crate::centralizer::{Floats, Sample, Scalar};
use crate::error::Result;

/// Steps of Lanczos's method beyond the multiplicity, which rounding errors in other blocks can take up.
const SPARE_STEPS: usize = 64;
/// An eigenvalue must be so far from the others, relative to the largest. Its projector loses as many digits.
const LEAST_GAP: f64 = 3e-3;

/// Splits a central idempotent into `count` projectors, real ones if `real`. If they are complex irreducibles in a
/// large ring, one is found from a sample of the table, and the others from its left ideal.
pub(crate) fn separate_copies(
    floats: Floats<'_>,
    central: &[Scalar],
    count: usize,
    real: bool,
) -> Vec<Vec<Scalar>> {
    let is_quick = floats.0.has_large_table() && LeftIdeal::dimension(floats, central) == count * count;
    let quick = is_quick.then(|| from_one_copy(floats, central, count, real)).flatten();
    quick.unwrap_or_else(|| all_at_once(floats, central, count, real))
}

/// It makes no pass over the table. `None` if no sample of the table serves.
fn from_one_copy(
    floats: Floats<'_>,
    central: &[Scalar],
    count: usize,
    real: bool,
) -> Option<Vec<Vec<Scalar>>> {
    let mut samples = (0..).map_while(|level| floats.0.proper_sample(level));
    let ideal = samples
        .find_map(|sample| LeftIdeal::spin(floats, &one_copy(floats, sample, central, count, real)?).ok())?;
    Some(ideal.projectors())
}

/// The eigenprojector of a simple and isolated eigenvalue of a random Hermitian element of the sample.
///
/// That element is not 0 on the other blocks, so Lanczos's method soon finds their eigenvalues in the rounding
/// errors. But those have no weight in `central`.
fn one_copy(
    floats: Floats<'_>,
    sample: Sample<'_>,
    central: &[Scalar],
    count: usize,
    real: bool,
) -> Option<Vec<Scalar>> {
    let element = hermitian_part(floats, floats.random(real, &mut fastrand::Rng::with_seed(1)));
    let mut lanczos = Lanczos::new(floats, central);
    for step in 1..=count + SPARE_STEPS {
        let is_exhausted = lanczos.step(|y| floats.multiply_within(sample, &element, y));
        if is_exhausted || step >= count && (step - count).is_multiple_of(8) {
            let found = lanczos.isolated_projector(count);
            if found.is_some() || is_exhausted {
                return found.map(|projector| hermitian_part(floats, projector));
            }
        }
    }
    None
}

fn all_at_once(floats: Floats<'_>, central: &[Scalar], count: usize, real: bool) -> Vec<Vec<Scalar>> {
    // Restricted to this block and centred, the element is 0 on all other blocks. That lies inside its
    // spectrum here, so rounding errors in those blocks are not amplified.
    let random = floats.random(real, &mut fastrand::Rng::with_seed(1));
    let mut element = hermitian_part(floats, floats.multiply(&random, central));
    let mean = floats.inner(central, &element) / floats.inner(central, central);
    add_multiple(&mut element, -mean, central);
    // A random spectrum costs Lanczos's method several digits, and Chebyshev's nodes cost none.
    let mut respaced = vec![Scalar::ZERO; central.len()];
    for (j, projector) in eigenprojectors(floats, element, central, count).iter().enumerate() {
        let node = (std::f64::consts::PI * (j as f64 + 0.5) / count as f64).cos();
        add_multiple(&mut respaced, node.into(), projector);
    }
    eigenprojectors(floats, hermitian_part(floats, respaced), central, count)
}

fn hermitian_part(floats: Floats<'_>, x: Vec<Scalar>) -> Vec<Scalar> {
    x.iter().zip(floats.adjoint(&x)).map(|(entry, adjoint)| (entry + adjoint) / 2.0).collect()
}

/// Lanczos's method from the block's identity spans exactly the eigenprojectors, in `count` steps.
fn eigenprojectors(
    floats: Floats<'_>,
    element: Vec<Scalar>,
    central: &[Scalar],
    count: usize,
) -> Vec<Vec<Scalar>> {
    let multiply = floats.multiplier(element);
    let mut lanczos = Lanczos::new(floats, central);
    for _ in 0..count {
        lanczos.step(|y| hermitian_part(floats, multiply(y)));
    }
    lanczos.spectrum().eigenvectors.column_iter().map(|eigenvector| lanczos.projector(eigenvector)).collect()
}

/// An orthonormal basis of the polynomials in a Hermitian element times an idempotent, in which that element
/// has a tridiagonal matrix.
struct Lanczos<'a> {
    floats: Floats<'a>,
    /// Of the idempotent.
    length: f64,
    /// One element ahead of the matrix.
    basis: Vec<Vec<Scalar>>,
    diagonal: Vec<f64>,
    /// The last of these leads out of the matrix.
    below: Vec<f64>,
}

impl<'a> Lanczos<'a> {
    fn new(floats: Floats<'a>, idempotent: &[Scalar]) -> Self {
        let length = floats.norm(idempotent);
        Self {
            floats,
            length,
            basis: vec![scaled(idempotent, length.recip())],
            diagonal: Vec::new(),
            below: Vec::new(),
        }
    }

    /// Returns whether only rounding errors were new.
    fn step(&mut self, multiply: impl Fn(&[Scalar]) -> Vec<Scalar>) -> bool {
        let floats = self.floats;
        let last = &self.basis[self.diagonal.len()];
        let mut next = multiply(last);
        let before = floats.norm(&next);
        self.diagonal.push(floats.inner(last, &next).re);
        for earlier in self.basis.iter().chain(&self.basis) {
            let overlap = floats.inner(earlier, &next);
            add_multiple(&mut next, -overlap, earlier);
        }
        let after = floats.norm(&next);
        self.below.push(after);
        self.basis.push(scaled(&next, after.recip()));
        after <= 8.0 * f64::EPSILON * before
    }

    fn spectrum(&self) -> SymmetricEigen<f64, Dyn> {
        let mut matrix = DMatrix::from_diagonal(&self.diagonal.clone().into());
        (1..self.diagonal.len()).for_each(|j| matrix[(j, j - 1)] = self.below[j - 1]);
        matrix.symmetric_eigen()
    }

    /// The part of the idempotent along an eigenvector of the matrix.
    fn projector(&self, eigenvector: DVectorView<'_, f64>) -> Vec<Scalar> {
        let mut sum = vec![Scalar::ZERO; self.basis[0].len()];
        let scale = self.length * eigenvector[0];
        for (vector, weight) in self.basis.iter().zip(&eigenvector) {
            add_multiple(&mut sum, (weight * scale).into(), vector);
        }
        sum
    }

    /// Among the eigenvectors that have converged and hold one of `count` copies, that with the widest gap.
    fn isolated_projector(&self, count: usize) -> Option<Vec<Scalar>> {
        let SymmetricEigen { eigenvalues, eigenvectors } = self.spectrum();
        let last = eigenvalues.len() - 1;
        let largest = eigenvalues.amax();
        let is_copy = |&j: &usize| {
            let residual = (self.below[last] * eigenvectors[(last, j)]).abs();
            residual <= 16.0 * f64::EPSILON * largest
                && (eigenvectors[(0, j)].powi(2) * count as f64 - 1.0).abs() < 1e-10
        };
        let gap = |j: usize| {
            let others = (0..=last).filter(|&i| i != j);
            others.map(|i| (eigenvalues[i] - eigenvalues[j]).abs()).fold(largest, f64::min)
        };
        let best = (0..=last).filter(is_copy).max_by(|&i, &j| gap(i).total_cmp(&gap(j)))?;
        (gap(best) >= LEAST_GAP * largest).then(|| self.projector(eigenvectors.column(best)))
    }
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

#[cfg(test)]
mod tests {
    use irrproj_prepare::{Generators, prepare};

    use super::*;
    use crate::{Options, decompose};

    #[test]
    fn a_sample_of_the_table_separates_real_and_quaternionic_copies() {
        // The regular action of 7:12, where the generator of order 12 triples that of order 7.
        let times = |shift: u32, turn: u32| -> Vec<u32> {
            (0..84).map(|x| (x % 7 * 3_u32.pow(turn) + shift) % 7 + (x / 7 + turn) % 12 * 7).collect()
        };
        let regular = Generators::from_images(&[times(1, 0), times(0, 1)]).unwrap();
        let prepared = prepare("", &regular, &Default::default()).unwrap();
        let result =
            decompose(prepared.artifact(), &Options { isotypic: true, ..Options::default() }).unwrap();
        let (floats, mut all) = (Floats(&result.rings.cover), Vec::new());
        for component in result.components() {
            let central = &result.rounded_values(component.occurrences[0])[0];
            let projectors =
                from_one_copy(floats, central, component.multiplicity, component.is_real).unwrap();
            assert!(!component.is_real || projectors.iter().flatten().all(|entry| entry.im == 0.0));
            all.extend(projectors);
        }
        assert_eq!(all.len(), 24);
        assert!(projector_residual(floats, &all.iter().collect::<Vec<_>>()).unwrap() < 1e-13);
    }
}
