//! The default system: idempotency strengthened by centrality and primitivity. Polynomial in the rank.
//!
//! Centrality confines X to the centre Z. Primitivity says X·Z_j = ω_j·X for a basis Z_j of it. In the
//! unknowns ω_j the equations are Z's multiplication table, which is a Gröbner basis for a degree order
//! with Z itself as the quotient ring. So FGLM applies at once, and one run serves every d: putting
//! x₁ = d/N only takes a factor of the eliminant. Solutions of different d are orthogonal by themselves.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

use irrproj_program::Progress;

use super::{PointSet, Solvable, System, lift};
use crate::centralizer::{CentralizerRing, Modular};
use crate::error::{Error, Result};
use crate::family::Family;
use crate::math::polynomial::Polynomials;
use crate::math::prime_field::PrimeField;
use crate::math::primes::large_prime;
use crate::math::{factor, fglm};

const NOT_SEMISIMPLE: Error = Error::NoCentralizerRing("it is not semisimple");

pub(crate) struct CentralSystem<'a> {
    ring: &'a CentralizerRing<'a>,
    /// The sieve: the dimensions that occur, ascending, each with its number of components.
    dimensions: Vec<(u64, usize)>,
    /// By prime, since every d asks for the same primes.
    solved: Mutex<HashMap<u64, Arc<Solved>>>,
}

/// All solutions modulo one prime.
struct Solved {
    points: PointSet,
    /// The function d² = (kd)²/k² on them.
    squared_dimension: Vec<u64>,
}

impl<'a> CentralSystem<'a> {
    pub(crate) fn new(ring: &'a CentralizerRing<'a>) -> Result<Self> {
        let mut system = Self { ring, dimensions: Vec::new(), solved: Mutex::default() };
        // The lift starts at this prime too.
        let field = large_prime(lift::conductor_multiple(ring, 0));
        let (solved, polynomials) = (system.solve(&field)?, Polynomials(&field));
        let Solved { points, squared_dimension } = &*solved;
        let padded = |mut function: Vec<u64>| {
            function.resize(points.count(), 0);
            function
        };
        let times_square = |function: &[u64]| {
            padded(polynomials.multiply_mod(function, squared_dimension, &points.eliminant))
        };
        let squares = fglm::eliminant(&field, padded(vec![1]), times_square).polynomial;
        for square in
            factor::roots(&field, &squares).into_iter().filter(|square| square.isqrt().pow(2) == *square)
        {
            let factor =
                polynomials.gcd(&polynomials.subtract(squared_dimension, &[square]), &points.eliminant);
            system.dimensions.push((square.isqrt(), factor.len() - 1));
        }
        if system.dimensions.len() + 1 < squares.len() {
            return Err(Error::NoCentralizerRing("its irreducible dimensions are not whole numbers"));
        }
        Ok(system)
    }

    /// A random central element tells c components apart except with probability below c²/2p. Then the
    /// final check would refuse the result.
    fn solve(&self, field: &PrimeField) -> Result<Arc<Solved>> {
        let cache = || self.solved.lock().expect("no thread panics while it holds the lock");
        if let Some(solved) = cache().get(&field.prime()) {
            return Ok(solved.clone());
        }
        let (modular, polynomials) = (Modular::new(self.ring, *field), Polynomials(field));
        let central = modular
            .average(&field.random_vector(self.ring.rank(), &mut fastrand::Rng::with_seed(field.prime())));
        let fglm::Eliminant { polynomial, powers } =
            fglm::eliminant(field, modular.identity(), modular.multiplier(central));
        let points = PointSet { field: *field, eliminant: polynomial, moments: powers };
        let squared_dimension = || {
            let (trace, f) = (points.function(&self.ring.traces)?, &points.eliminant);
            let over_block = polynomials.invert_mod(&points.function(&self.ring.regular_traces)?, f)?;
            Some(polynomials.multiply_mod(&polynomials.multiply_mod(&trace, &trace, f), &over_block, f))
        };
        let solved =
            Arc::new(Solved { squared_dimension: squared_dimension().ok_or(NOT_SEMISIMPLE)?, points });
        cache().insert(field.prime(), solved.clone());
        Ok(solved)
    }
}

impl System for CentralSystem<'_> {
    fn next_solvable(&mut self, dimensions: RangeInclusive<u64>, progress: &Progress) -> Option<Solvable> {
        let &(dimension, _) = self.dimensions.iter().find(|(dimension, _)| dimensions.contains(dimension))?;
        progress.advance(self.ring.degree() as usize / self.dimensions.len());
        let unknowns: usize = self.dimensions.iter().map(|&(_, components)| components).sum();
        Some(Solvable {
            dimension,
            unknowns,
            equations: unknowns * (unknowns + 1) / 2 + 1,
            basis_size: unknowns,
            hilbert_dimension: 0,
            multiplicity: None,
        })
    }

    fn points(&self, at: &Solvable, field: &PrimeField) -> Result<PointSet> {
        let solved = self.solve(field)?;
        let trace_equation = Polynomials(field).subtract(&solved.squared_dimension, &[at.dimension.pow(2)]);
        solved.points.zeros_of(&trace_equation).ok_or(NOT_SEMISIMPLE)
    }

    fn exclude(&mut self, _: &[Family]) {}
}
