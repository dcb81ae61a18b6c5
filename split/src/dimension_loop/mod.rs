//! The paper's loop over dimensions, for either of two polynomial systems.

mod candidates;
mod central;
mod centre;
mod idempotency;
mod lexicographic;
mod plain;
mod point_set;
mod reconstruction;

pub(crate) use central::CentralSystem;
use irrproj_math::prime_field::PrimeField;
use irrproj_support::{Progress, Stage};
pub(crate) use lexicographic::LexicographicBasis;
pub(crate) use plain::{PLAIN_REACH, PlainSystem};
use point_set::PointSet;
pub(crate) use reconstruction::{first_conjugate, unit_of_first_conjugate};

use crate::centralizer::CentralizerRing;
use crate::error::{Error, Result};
use crate::family::Family;

const NOT_SEMISIMPLE: Error = Error::NoCentralizerRing("it is not semisimple");

/// A dimension at which the system has solutions.
pub(crate) struct Solvable {
    dimension: u64,
    /// The multiplicity that the Hilbert dimension implies, in a system where it implies one.
    multiplicity: Option<usize>,
    /// Whether these are all the solutions at this dimension.
    is_whole: bool,
    /// What was computed to show it, for the trace.
    findings: String,
}

/// Equations for the projectors X of trace d.
pub(crate) trait System: Sync {
    /// The first dimension in the range at which the equations are consistent.
    fn next_solvable(
        &mut self,
        dimensions: std::ops::RangeInclusive<u64>,
        progress: &Progress<'_>,
    ) -> Result<Option<Solvable>>;

    /// Modulo a prime, one point for each component of that dimension: the sum over its copies.
    fn points(&self, dimension: u64, field: &PrimeField) -> Result<PointSet>;

    /// Adds the orthogonality polynomials of the projectors found.
    fn exclude(&mut self, found: &[Family]);
}

/// The six steps of the paper. The copies of a multiple component are chosen afterwards, in `copies`,
/// since step 5 needs only their sum.
pub(crate) fn run<S: System>(
    ring: &CentralizerRing<'_>,
    set_up: impl FnOnce() -> Result<S>,
) -> Result<Vec<Family>> {
    let progress = Progress::start(&ring.monitor, Stage::DimensionLoop, ring.degree() as usize)?;
    let mut system = set_up()?;
    let mut families = Vec::new();
    let mut dimension = 1;
    let mut left = ring.degree();
    while left > 0 {
        // 1, 2. Put x₁ = d/N and take a Gröbner basis. While the system is inconsistent, go to the next d.
        let solvable = system.next_solvable(dimension..=left, &progress)?;
        let solvable = solvable
            .ok_or(Error::NoCentralizerRing("its irreducible dimensions do not add up to the degree"))?;
        // 3. Solve exactly.
        let mut found = reconstruction::solve(ring, solvable.dimension, &|field| {
            system.points(solvable.dimension, field)
        })?;
        // 4. The Hilbert dimension gives the multiplicity. Smaller ones at this d wait for the next turn.
        let count = found.len();
        found.retain(|family| solvable.multiplicity.is_none_or(|k| k == family.multiplicity));
        if found.is_empty() {
            return Err(Error::internal(
                "no solution has the multiplicity that the Hilbert dimension implies",
            ));
        }
        progress.trace(&solvable.describe(&found));
        // 5. Exclude what was found.
        system.exclude(&found);
        left = left.saturating_sub(found.iter().map(Family::span).sum());
        // 6. Go to the next d, unless some solutions wait at this one.
        let some_wait = found.len() < count || !solvable.is_whole;
        dimension = if some_wait { solvable.dimension } else { solvable.dimension + 1 };
        families.extend(found);
    }
    Ok(families)
}

impl Solvable {
    fn describe(&self, found: &[Family]) -> String {
        let Self { dimension, findings, .. } = self;
        let mut multiplicities: Vec<usize> = found.iter().map(|family| family.multiplicity).collect();
        multiplicities.sort_unstable();
        multiplicities.dedup();
        let multiplicities: Vec<String> = multiplicities.iter().map(usize::to_string).collect();
        let components: usize = found.iter().map(|family| family.field.degree()).sum();
        format!("d = {dimension}: {findings}, k = {}, components: {components}", multiplicities.join(" and "))
    }
}
