//! One family's block: its corners in exact arithmetic, and a numerical model that guides the search.

use nalgebra::DMatrix;

use crate::centralizer::{CentralizerRing, Floats, Modular, Scalar};
use crate::error::Result;
use crate::family::Family;
use crate::math::rational_vector::{RationalVector, ratio};
use crate::math::ring::{Field, Ring};
use crate::math::{fglm, reconstruction};
use crate::numeric::{LeftIdeal, Rounding, separate_copies};

/// A singular value is taken for 0 below this fraction of the element's size.
const NEGLIGIBLE: f64 = 1e-10;

pub(super) type Matrix = DMatrix<Scalar>;

pub(super) struct Block<'a> {
    pub(super) ring: &'a CentralizerRing<'a>,
    pub(super) family: &'a Family,
    /// Each orbital as a k × k matrix.
    pub(super) orbitals: Vec<Matrix>,
}

/// A rational Hermitian idempotent.
#[derive(Clone)]
pub(super) struct Corner {
    pub(super) projector: RationalVector,
    /// The number of copies under it.
    pub(super) rank: usize,
    pub(super) image: Matrix,
}

/// The number of singular values that are not negligible, for a matrix whose size is about 1.
pub(super) fn numerical_rank(matrix: Matrix) -> usize {
    let size = matrix.nrows();
    matrix.try_svd_unordered(false, false, f64::EPSILON, 1000).map_or(size, |svd| svd.rank(NEGLIGIBLE))
}

impl<'a> Block<'a> {
    pub(super) fn new(ring: &'a CentralizerRing<'a>, family: &'a Family) -> Result<Self> {
        let (floats, real) = (Floats(ring), family.indicator == 1);
        let central = Rounding::new(family).central();
        let copies = separate_copies(floats, central, family.multiplicity, real);
        let ideal = LeftIdeal::spin(floats, &copies[0], family.multiplicity)?;
        Ok(Self { ring, family, orbitals: ideal.blocks })
    }

    /// The k × k matrix of Σ coefficient·A_r.
    pub(super) fn image(&self, terms: impl IntoIterator<Item = (usize, f64)>) -> Matrix {
        let mut sum = Matrix::zeros(self.family.multiplicity, self.family.multiplicity);
        for (r, coefficient) in terms.into_iter().filter(|&(_, coefficient)| coefficient != 0.0) {
            sum.zip_apply(&self.orbitals[r], |sum, entry| *sum += entry * coefficient);
        }
        sum
    }

    /// The matrix of x over a bound on its size, so that rounding errors are near 10⁻¹⁵.
    pub(super) fn scaled_image(&self, x: &RationalVector) -> Matrix {
        let largest = rug::Integer::from(1) << x.numerator_bits();
        let values: Vec<f64> = x.numerators().iter().map(|numerator| ratio(numerator, &largest)).collect();
        let square: f64 =
            values.iter().zip(&self.ring.sizes).map(|(value, &size)| value * value * size as f64).sum();
        let size = (square / self.family.dimension as f64).sqrt().max(f64::MIN_POSITIVE);
        self.image(values.into_iter().map(|value| value / size).enumerate())
    }

    pub(super) fn corner(&self, projector: RationalVector) -> Corner {
        let rank = self.ring.trace(&projector) / (self.family.dimension * self.family.field.degree() as u64);
        let image = self.image(projector.to_floats().into_iter().enumerate());
        Corner { rank: rank.numer().to_usize().unwrap_or(0), projector, image }
    }

    /// Splits a corner P into the range of P·x and the rest, unless one of them is 0.
    ///
    /// The rest is the kernel of h = P·x·xᵀ·P. If h has the minimal polynomial t·g(t), its projector is
    /// g(h)/g(0). That is computed modulo primes, so only the result's numbers are ever held.
    pub(super) fn split(&self, corner: &Corner, x: &RationalVector) -> Option<[Corner; 2]> {
        let rest = reconstruction::fractions(1, |field| {
            self.ring.monitor.check().ok()?;
            let (modular, projector) = (Modular::new(self.ring, *field), corner.projector.reduce(field));
            let inside = modular.multiply(&projector, &x.reduce_numerators(field));
            let square = modular.multiply(&inside, &self.ring.transposed(&inside));
            let fglm::Eliminant { polynomial, powers } =
                fglm::eliminant(field, projector, modular.multiplier(square));
            let [0, constant, _, ..] = polynomial[..] else { return None };
            Some(field.scaled(&field.invert(&constant), &field.combine(&polynomial[1..], &powers)))
        })?;
        let parts = [self.corner(corner.projector.plus(-1, &rest)), self.corner(rest)];
        parts.iter().all(|part| (1..corner.rank).contains(&part.rank)).then_some(parts)
    }

    /// The same, but the exact work is done only if the model promises a split.
    pub(super) fn split_if_singular(
        &self,
        corner: &Corner,
        x: &RationalVector,
        image: &Matrix,
    ) -> Option<[Corner; 2]> {
        (corner.rank > 1 && (1..corner.rank).contains(&numerical_rank(&corner.image * image)))
            .then(|| self.split(corner, x))?
    }

    /// The orbitals r for which P·A_r·Q is not 0.
    pub(super) fn links<'b>(&'b self, p: &'b Corner, q: &'b Corner) -> impl Iterator<Item = usize> + 'b {
        let length = |r: usize| f64::from(self.ring.artifact.orbitals()[r].length);
        (0..self.ring.rank())
            .take_while(|_| !self.ring.is_cancelled())
            .filter(move |&r| (&p.image * &self.orbitals[r] * &q.image).norm() > NEGLIGIBLE * length(r))
    }
}
