//! The centre of the ring modulo a prime, in triangular form.

use irrproj_math::fglm;
use irrproj_math::polynomial::Polynomials;
use irrproj_math::prime_field::PrimeField;

use super::NOT_SEMISIMPLE;
use super::point_set::PointSet;
use crate::centralizer::{CentralizerRing, Modular, Sample};
use crate::error::Result;

/// The solutions of the default system, for all dimensions at once.
pub(super) struct Centre {
    /// The random central element Z. The roots of the eliminant are its values on the solutions.
    pub(super) separator: Vec<u64>,
    pub(super) points: PointSet,
    /// The function d² on the points.
    pub(super) squared_dimension: Vec<u64>,
    /// That of the sample which holds Z. It is past them all if none does.
    pub(super) level: usize,
}

impl Centre {
    /// Z tells c components apart, except with probability below c²/2p. Otherwise some points are sums of
    /// components. It takes c products in the ring and O(c·R) more work. Samples are tried from `first_level` on.
    pub(super) fn new(
        ring: &CentralizerRing<'_>,
        field: PrimeField,
        seed: u64,
        first_level: usize,
    ) -> Result<Self> {
        let modular = Modular::new(ring, field);
        let x = field.random_vector(ring.rank(), &mut fastrand::Rng::with_seed(seed));
        // If the powers of an element span the ring, it is central and tells all components apart.
        let samples = (first_level..=usize::MAX).map_while(|level| Some((level, ring.proper_sample(level)?)));
        for (level, sample) in samples.take_while(|&(_, sample)| seems_central(ring, &modular, sample, &x)) {
            let points = spectrum(ring, &modular, modular.multiplier_within(sample, &x))?;
            if points.count() == ring.rank() {
                let separator = (0..x.len()).map(|r| if sample.holds(r) { x[r] } else { 0 }).collect();
                return Self::with_points(ring, separator, points, level);
            }
        }
        let separator = modular.average(&x);
        let points = spectrum(ring, &modular, modular.multiplier(separator.clone()))?;
        Self::with_points(ring, separator, points, usize::MAX)
    }

    fn with_points(
        ring: &CentralizerRing<'_>,
        separator: Vec<u64>,
        points: PointSet,
        level: usize,
    ) -> Result<Self> {
        let squared_dimension = squared_dimension(ring, &points).ok_or(NOT_SEMISIMPLE)?;
        Ok(Self { separator, points, squared_dimension, level })
    }

    /// The polynomial that vanishes at the points with d² = `square`.
    pub(super) fn trace_equation(&self, square: u64) -> Vec<u64> {
        Polynomials(&self.points.field).subtract(&self.squared_dimension, &[square])
    }

    /// The solutions of one dimension.
    pub(super) fn of_dimension(&self, dimension: u64) -> PointSet {
        self.points.zeros_of(&self.trace_equation(self.points.field.power(dimension, 2)))
    }
}

/// Whether the part of x in the sample commutes with a random element.
fn seems_central(ring: &CentralizerRing<'_>, modular: &Modular<'_>, sample: Sample<'_>, x: &[u64]) -> bool {
    let reversed = modular.multiply_within(sample, &ring.transposed(x), &ring.transposed(x));
    modular.multiply_within(sample, x, x) == ring.transposed(&reversed)
}

/// The eigenprojectors of a central element, given multiplication by it.
fn spectrum(
    ring: &CentralizerRing<'_>,
    modular: &Modular<'_>,
    multiply: impl Fn(&[u64]) -> Vec<u64>,
) -> Result<PointSet> {
    let multiply = |power: &[u64]| ring.monitor.check().map(|()| multiply(power));
    let found =
        fglm::eliminant_by_traces(&modular.field, modular.identity(), |x| modular.trace_form(x), multiply)?;
    let fglm::Eliminant { polynomial, powers } = found.ok_or(NOT_SEMISIMPLE)?;
    PointSet::new(modular.field, polynomial, powers).ok_or(NOT_SEMISIMPLE)
}

/// A component has the trace k·d on the points and the trace k² on the ring, and d² = (k·d)²/k².
fn squared_dimension(ring: &CentralizerRing<'_>, points: &PointSet) -> Option<Vec<u64>> {
    let polynomials = Polynomials(&points.field);
    let f = &points.eliminant;
    let trace = points.function(&ring.traces);
    let regular_trace = points.function(&ring.regular_traces);
    let squared_trace = polynomials.multiply_mod(&trace, &trace, f);
    Some(polynomials.multiply_mod(&squared_trace, &polynomials.invert_mod(&regular_trace, f)?, f))
}
