//! The solutions that lie in F_p, for one prime p ≡ 1 (mod M).

use irrproj_math::factor;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::ring::{Field, Ring};
use irrproj_support::parallel;

use crate::centralizer::{CentralizerRing, Modular};
use crate::dimension_loop::point_set::PointSet;
use crate::error::Result;

/// So many are computed between two looks at the monitor.
const POINTS_PER_STEP: usize = 256;

pub(super) struct Round<'a> {
    pub(super) ring: &'a CentralizerRing<'a>,
    pub(super) dimension: u64,
    pub(super) field: PrimeField,
    pub(super) modulus: u64,
    /// The number of all solutions, in F_p or not.
    pub(super) count: usize,
    pub(super) points: Vec<Vec<u64>>,
    /// For each point, its values χ(A_r).
    pub(super) characters: Vec<Vec<u64>>,
    /// A bound on k/d for all solutions.
    pub(super) ratio: f64,
    /// Bounds on |χ(A_r)|, from Σ_r |χ(A_r)|²/|r| = k/d.
    pub(super) bounds: Vec<f64>,
}

impl<'a> Round<'a> {
    /// O(c²·R) for c solutions.
    pub(super) fn new(
        ring: &'a CentralizerRing<'a>,
        dimension: u64,
        set: &PointSet,
        modulus: u64,
    ) -> Result<Self> {
        let roots = factor::try_roots(&set.field, &set.eliminant, || ring.monitor.check())?;
        let mut points = Vec::new();
        for roots in roots.chunks(POINTS_PER_STEP) {
            ring.monitor.check()?;
            points.extend(set.points(roots));
        }
        let character = |point: &Vec<u64>| character(ring, dimension, &set.field, point);
        let characters = parallel::map_in_batches(&points, POINTS_PER_STEP, character);
        let ratio = largest_multiplicity(ring, dimension, set, &points) as f64 / dimension as f64;
        let bound = |&size: &u64| (size as f64 * ratio).sqrt() + 1.0;
        let bounds = ring.sizes.iter().map(bound).collect();
        Ok(Self {
            ring,
            dimension,
            field: set.field,
            modulus,
            count: set.count(),
            points,
            characters,
            ratio,
            bounds,
        })
    }

    /// Whether the point's values are the residues of integers within their bounds.
    pub(super) fn seems_rational(&self, point: usize) -> bool {
        let is_small = |(&value, &bound): (&u64, &f64)| (self.field.signed(value) as f64).abs() <= bound;
        self.characters[point].iter().zip(&self.bounds).all(is_small)
    }
}

/// A bound on it. A point has the trace k·d.
fn largest_multiplicity(
    ring: &CentralizerRing<'_>,
    dimension: u64,
    set: &PointSet,
    points: &[Vec<u64>],
) -> u64 {
    let possible = ring.rank().isqrt() as u64;
    if points.len() < set.count() {
        return possible;
    }
    points.iter().map(|point| set.field.dot(point, &ring.traces) / dimension).max().unwrap_or(1).min(possible)
}

/// The values χ(A_r) = tr(e·A_r)/d.
pub(super) fn character(
    ring: &CentralizerRing<'_>,
    dimension: u64,
    field: &PrimeField,
    point: &[u64],
) -> Vec<u64> {
    field.scaled(&field.invert(&dimension), &Modular::new(ring, *field).trace_form(point))
}
