//! The generators' exact matrices on the first copy of a component.
//!
//! The copy is the row space of its projector E, and a generator g sends row p to row p^g. So a basis is
//! made of the rows at d points, and row j of g's matrix holds the coordinates of row p_j^g. As E is positive
//! semidefinite of rank d, the d columns at the same points determine them, and no row is ever formed.

use std::collections::{HashMap, HashSet, VecDeque};

use irrproj_format::internal::Colouring;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::ring::{Field, Ring};
use irrproj_support::resources::require_memory;
use irrproj_support::{Monitor, Progress, Stage, parallel};

use super::algebra::Reduction;
use super::root_field::Vector;
use super::{field_of, projector_at_root, too_long};
use crate::error::{Error, Result};
use crate::family::Family;

/// A short coordinate, as it is held and as it is written.
const BYTES_PER_COORDINATE: u64 = 100;

pub(crate) struct Irreducible {
    /// The points whose rows are the basis.
    pub(crate) points: Vec<u32>,
    /// For each generator, the rows of its matrix.
    pub(crate) matrices: Vec<Vec<Vector>>,
}

impl Irreducible {
    /// The copies must be separated. Each prime costs O(d³), and so does the exact check of the result.
    pub(crate) fn new(
        family: &Family,
        colouring: &Colouring<'_>,
        generators: &[&[u32]],
        monitor: &Monitor,
    ) -> Result<Self> {
        let field = field_of(family);
        let dimension = family.dimension as usize;
        let coordinates = [dimension, dimension, generators.len() + 1, field.degree(), field.base.degree()];
        let bytes =
            coordinates.into_iter().fold(BYTES_PER_COORDINATE, |bytes, n| bytes.saturating_mul(n as u64));
        require_memory(bytes, || format!("exact matrices of size {dimension}"))?;

        let progress = Progress::start(monitor, Stage::ExactIrreducibles, dimension)?;
        let projector = projector_at_root(field, &family.copies[0])?;
        let reduction = Reduction::new(field, [&projector]);
        let minor = Minor::new(reduction.prime, reduction.vector(&projector), colouring);
        let points = independent_points(minor, generators, dimension, &progress)?;

        let row_at = |&point: &u32| {
            let colours: Vec<usize> =
                points.iter().map(|&other| colouring.colour(point, other).into()).collect();
            projector.select(&colours)
        };
        let unit_row = |j: usize| Vector::from_entries(&field.unit_vector(dimension, j));
        let mut coordinates: HashMap<u32, Vector> =
            points.iter().enumerate().map(|(j, &point)| (point, unit_row(j))).collect();
        let images =
            |generator: &[u32]| -> Vec<u32> { points.iter().map(|&p| generator[p as usize]).collect() };
        let mut others: Vec<u32> = generators.iter().flat_map(|generator| images(generator)).collect();
        others.retain(|point| !coordinates.contains_key(point));
        others.sort_unstable();
        others.dedup();
        let [rows, targets] = [&points, &others].map(|at| parallel::map(at, row_at));
        let solved = field.solve(&rows, &targets, monitor);
        progress.check()?;
        coordinates.extend(others.into_iter().zip(solved.ok_or_else(too_long)?));

        let matrix = |generator: &&[u32]| images(generator).iter().map(|p| coordinates[p].clone()).collect();
        Ok(Self { matrices: generators.iter().map(matrix).collect(), points })
    }
}

/// Spins the base points under the generators, keeping those whose rows are new. The span is then invariant
/// and holds a row of each orbit, so it holds all rows. Most images are kept, and give unit rows.
fn independent_points(
    mut minor: Minor<'_>,
    generators: &[&[u32]],
    dimension: usize,
    progress: &Progress<'_>,
) -> Result<Vec<u32>> {
    let mut queue: VecDeque<u32> = minor.colouring.bases.iter().copied().collect();
    let mut seen = HashSet::new();
    while minor.points.len() < dimension {
        let point = queue
            .pop_front()
            .ok_or_else(|| Error::internal("a projector has fewer independent rows than its trace"))?;
        if seen.insert(point) && minor.extend(point) {
            queue.extend(generators.iter().map(|generator| generator[point as usize]));
            progress.advance(1)?;
        }
    }
    Ok(minor.points)
}

/// An invertible principal submatrix of a projector modulo a prime, as the product of triangular factors.
struct Minor<'a> {
    prime: PrimeField,
    coefficients: Vec<u64>,
    colouring: &'a Colouring<'a>,
    points: Vec<u32>,
    /// The rows of L, left of its diagonal of ones.
    lower: Vec<Vec<u64>>,
    /// The columns of U, above its diagonal.
    upper: Vec<Vec<u64>>,
    inverse_diagonal: Vec<u64>,
}

impl<'a> Minor<'a> {
    fn new(prime: PrimeField, coefficients: Vec<u64>, colouring: &'a Colouring<'a>) -> Self {
        let (points, lower, upper, inverse_diagonal) = Default::default();
        Self { prime, coefficients, colouring, points, lower, upper, inverse_diagonal }
    }

    /// Adds the row and the column of a point, unless that makes the matrix singular.
    fn extend(&mut self, point: u32) -> bool {
        let prime = self.prime;
        let entry = |from: u32, to: u32| self.coefficients[usize::from(self.colouring.colour(from, to))];
        let mut row = Vec::new();
        let mut column = Vec::new();
        for (j, &other) in self.points.iter().enumerate() {
            let rest = prime.subtract(&entry(point, other), &prime.dot(&row, &self.upper[j]));
            row.push(prime.multiply(&rest, &self.inverse_diagonal[j]));
            column.push(prime.subtract(&entry(other, point), &prime.dot(&self.lower[j], &column)));
        }
        let pivot = prime.subtract(&entry(point, point), &prime.dot(&row, &column));
        if pivot == 0 {
            return false;
        }
        self.points.push(point);
        self.lower.push(row);
        self.upper.push(column);
        self.inverse_diagonal.push(prime.invert(&pivot));
        true
    }
}
