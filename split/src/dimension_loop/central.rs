//! The default system: idempotency strengthened by centrality and primitivity. Polynomial in the rank.
//!
//! Centrality confines X to the centre. Primitivity says Z·X = ω·X for a random central element Z. The
//! quotient ring of these equations is the centre itself, whose multiplication the table gives. So they are
//! never formed here, and FGLM applies at once. One run serves every d, since fixing d only takes a factor
//! of the eliminant. Solutions of different d are orthogonal by themselves.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, MutexGuard};

use irrproj_math::polynomial::Polynomials;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::{factor, fglm};
use irrproj_support::{Monitor, Progress};

use super::centre::Centre;
use super::{PointSet, Solvable, System, reconstruction};
use crate::centralizer::CentralizerRing;
use crate::error::{Error, Result};
use crate::family::Family;

pub(crate) struct CentralSystem<'a> {
    ring: &'a CentralizerRing<'a>,
    /// The dimensions that occur, ascending.
    factors: Vec<Factor>,
    /// The degree of the eliminant that they were found in.
    eliminant_degree: usize,
    /// The samples before this one did not serve at the first prime.
    level: usize,
    /// By prime, since every d asks for the same primes.
    centres: Mutex<HashMap<u64, Arc<Centre>>>,
}

/// The factor of the eliminant whose roots are the components of one dimension.
struct Factor {
    dimension: u64,
    degree: usize,
}

impl<'a> CentralSystem<'a> {
    /// Solves the system modulo the prime at which the reconstruction starts, and sieves the dimensions there.
    pub(crate) fn new(ring: &'a CentralizerRing<'a>) -> Result<Self> {
        let field = reconstruction::prime_of_round(ring, 0).expect("M is far below the primes");
        let centre = Centre::new(ring, field, field.prime(), 0)?;
        let factors = sieve(&centre, &ring.monitor)?;
        let eliminant_degree = centre.points.count();
        let level = centre.level;
        let centres = Mutex::new(HashMap::from([(field.prime(), Arc::new(centre))]));
        Ok(Self { ring, factors, eliminant_degree, level, centres })
    }

    /// If the random element of a prime fails to separate, the final check refuses the result.
    fn centre_modulo(&self, field: &PrimeField) -> Result<Arc<Centre>> {
        if let Some(centre) = self.centres().get(&field.prime()) {
            return Ok(centre.clone());
        }
        let centre = Arc::new(Centre::new(self.ring, *field, field.prime(), self.level)?);
        self.centres().insert(field.prime(), centre.clone());
        Ok(centre)
    }

    fn centres(&self) -> MutexGuard<'_, HashMap<u64, Arc<Centre>>> {
        self.centres.lock().expect("no thread panics while it holds the lock")
    }
}

/// The dimensions that occur, ascending. The prime exceeds N², so each d² is its own residue.
/// O(c²) for each dimension, with c components in all.
fn sieve(centre: &Centre, monitor: &Monitor) -> Result<Vec<Factor>> {
    let PointSet { field, eliminant, .. } = &centre.points;
    let minimal = minimal_polynomial(&centre.squared_dimension, &centre.points);
    let squares = factor::roots(field, &minimal);
    let has_all_roots = squares.len() == minimal.len() - 1;
    if !has_all_roots || squares.iter().any(|square| square.isqrt().pow(2) != *square) {
        return Err(Error::NoCentralizerRing("its irreducible dimensions are not whole numbers"));
    }
    let factor = |square: u64| {
        monitor.check()?;
        let divisor = Polynomials(field).gcd(&centre.trace_equation(square), eliminant);
        Ok(Factor { dimension: square.isqrt(), degree: divisor.len() - 1 })
    };
    squares.into_iter().map(factor).collect()
}

/// The monic polynomial whose roots are the values of a function on the points, each once.
fn minimal_polynomial(function: &[u64], points: &PointSet) -> Vec<u64> {
    let as_vector = |mut polynomial: Vec<u64>| {
        polynomial.resize(points.count(), 0);
        polynomial
    };
    let polynomials = Polynomials(&points.field);
    let multiply = |other: &[u64]| as_vector(polynomials.multiply_mod(other, function, &points.eliminant));
    fglm::eliminant(&points.field, as_vector(vec![1]), multiply).polynomial
}

impl System for CentralSystem<'_> {
    fn next_solvable(
        &mut self,
        dimensions: RangeInclusive<u64>,
        progress: &Progress<'_>,
    ) -> Result<Option<Solvable>> {
        let Some(factor) = self.factors.iter().find(|factor| dimensions.contains(&factor.dimension)) else {
            return Ok(None);
        };
        progress.advance(self.ring.degree() as usize / self.factors.len())?;
        let findings =
            format!("factor of degree {} in an eliminant of degree {}", factor.degree, self.eliminant_degree);
        Ok(Some(Solvable { dimension: factor.dimension, multiplicity: None, is_whole: true, findings }))
    }

    fn points(&self, dimension: u64, field: &PrimeField) -> Result<PointSet> {
        Ok(self.centre_modulo(field)?.of_dimension(dimension))
    }

    fn exclude(&mut self, _: &[Family]) {}
}
