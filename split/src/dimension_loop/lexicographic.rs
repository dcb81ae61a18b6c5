//! The lexicographic Gröbner basis of the default system, written out so that others can check it.
//!
//! The loop works modulo primes of 62 bits, which Singular and msolve do not take. Here the same steps run
//! modulo one of 31 bits. The unknown u stands for 1/tr X, which says that X is not 0.

use irrproj_math::polynomial::Polynomials;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::primes::large_prime;
use irrproj_math::ring::Ring;

use super::NOT_SEMISIMPLE;
use super::centre::Centre;
use super::point_set::PointSet;
use crate::centralizer::CentralizerRing;
use crate::error::{Error, Result};

/// It exceeds 2N. So the ring is semisimple modulo it, and dimensions up to N have different squares.
const PRIME: u64 = (1 << 31) - 1;
/// Each random element separates c components except with probability below c²/2³².
const MAX_ATTEMPTS: u64 = 64;

pub(crate) struct LexicographicBasis {
    pub(crate) field: PrimeField,
    /// The central element Z of the equation Z·X = ω·X.
    pub(crate) separator: Vec<u64>,
    /// `None` if there is no solution, so that the basis is 1.
    pub(crate) shape: Option<Shape>,
}

/// The reduced basis f(ω), u − g(ω), x_r − g_r(ω). Coefficients ascend.
pub(crate) struct Shape {
    pub(crate) eliminant: Vec<u64>,
    pub(crate) inverse_trace: Vec<u64>,
    pub(crate) coefficients: Vec<Vec<u64>>,
}

impl LexicographicBasis {
    /// For the components of one dimension, or for all.
    pub(crate) fn new(ring: &CentralizerRing<'_>, dimension: Option<u64>) -> Result<Self> {
        if let Some(dimension) = dimension.filter(|&dimension| dimension > ring.degree()) {
            return Err(Error::Usage(format!(
                "the dimension {dimension} exceeds the degree {}",
                ring.degree()
            )));
        }
        let centre = separated_centre(ring)?;
        let shape = match dimension {
            Some(dimension) => Shape::of(ring, &centre.of_dimension(dimension))?,
            None => Shape::of(ring, &centre.points)?,
        };
        Ok(Self { field: centre.points.field, separator: centre.separator, shape })
    }
}

/// The components are counted modulo a large prime, which is wrong with probability below c²/2⁶².
fn separated_centre(ring: &CentralizerRing<'_>) -> Result<Centre> {
    let components = Centre::new(ring, large_prime(1), 0, 0)?.points.count();
    for seed in 0..MAX_ATTEMPTS {
        match Centre::new(ring, PrimeField::new(PRIME), seed, 0) {
            Ok(centre) if centre.points.count() == components => return Ok(centre),
            Ok(_) | Err(Error::NoCentralizerRing(_)) => {}
            Err(other) => return Err(other),
        }
    }
    Err(Error::Failed(format!("no central element was found that separates the components modulo {PRIME}")))
}

impl Shape {
    /// O(c·R·(c + R)) for c points.
    fn of(ring: &CentralizerRing<'_>, points: &PointSet) -> Result<Option<Self>> {
        if points.count() == 0 {
            return Ok(None);
        }
        let PointSet { field, eliminant, .. } = points;
        let trace = points.function(&ring.traces);
        let inverse_trace = Polynomials(field).invert_mod(&trace, eliminant).ok_or(NOT_SEMISIMPLE)?;
        let coefficient = |r: usize| points.function(&field.unit_vector(ring.rank(), r));
        let coefficients = (0..ring.rank()).map(coefficient).collect();
        Ok(Some(Self { eliminant: eliminant.clone(), inverse_trace, coefficients }))
    }
}
