//! The centre of the ring modulo a prime, in triangular form.

use irrproj_support::Monitor;

use super::NOT_SEMISIMPLE;
use super::point_set::PointSet;
use crate::centralizer::{CentralizerRing, Modular};
use crate::error::Result;
use crate::math::fglm;
use crate::math::polynomial::Polynomials;
use crate::math::prime_field::PrimeField;

/// The solutions of the default system, for all dimensions at once.
pub(super) struct Centre {
    /// The random central element Z. The roots of the eliminant are its values on the solutions.
    pub(super) separator: Vec<u64>,
    pub(super) points: PointSet,
    /// The function d² on the points.
    pub(super) squared_dimension: Vec<u64>,
}

impl Centre {
    /// Z tells c components apart, except with probability below c²/2p. Otherwise some points are sums of
    /// components. It takes c products in the ring and O(c²·R) more work.
    pub(super) fn new(ring: &CentralizerRing<'_>, field: PrimeField, seed: u64) -> Result<Self> {
        let modular = Modular::new(ring, field);
        let separator =
            modular.average(&field.random_vector(ring.rank(), &mut fastrand::Rng::with_seed(seed)));
        let times_separator = modular.multiplier(separator.clone());
        let multiply = |power: &[u64]| ring.monitor.check().map(|()| times_separator(power));
        let fglm::Eliminant { polynomial, powers } =
            fglm::try_eliminant(&field, modular.identity(), multiply)?;
        let points = PointSet { field, eliminant: polynomial, moments: powers };
        let squared_dimension = squared_dimension(ring, &points).ok_or(NOT_SEMISIMPLE)?;
        Ok(Self { separator, points, squared_dimension })
    }

    /// The polynomial that vanishes at the points with d² = `square`.
    pub(super) fn trace_equation(&self, square: u64) -> Vec<u64> {
        Polynomials(&self.points.field).subtract(&self.squared_dimension, &[square])
    }

    /// The solutions of one dimension.
    pub(super) fn of_dimension(&self, dimension: u64, monitor: &Monitor) -> Result<PointSet> {
        let square = self.points.field.power(dimension, 2);
        self.points.zeros_of(&self.trace_equation(square), monitor)
    }
}

/// A component has the trace k·d on the points and the trace k² on the ring, and d² = (k·d)²/k².
fn squared_dimension(ring: &CentralizerRing<'_>, points: &PointSet) -> Option<Vec<u64>> {
    let (polynomials, f) = (Polynomials(&points.field), &points.eliminant);
    let trace = points.function(&ring.traces)?;
    let regular_trace = points.function(&ring.regular_traces)?;
    let squared_trace = polynomials.multiply_mod(&trace, &trace, f);
    Some(polynomials.multiply_mod(&squared_trace, &polynomials.invert_mod(&regular_trace, f)?, f))
}
