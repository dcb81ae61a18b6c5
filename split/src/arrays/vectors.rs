//! Vectors with an entry for each point: projected on copies, or built from vectors of a block.

use irrproj_format::OrbitalStore;
use irrproj_support::resources::require_memory;

use super::headroom::{Headroom, require_finite};
use super::{Array, OrbitArrays, are_real, check_numbers};
use crate::centralizer::Scalar;
use crate::error::{Error, Result};
use crate::numeric::Matrix;
use crate::result::Decomposition;
use crate::views::Choice;

impl Decomposition<'_> {
    /// The same as [`OrbitArrays::project`].
    pub fn project(
        &self,
        choices: &[Choice],
        store: &OrbitalStore,
        vector: &[Scalar],
    ) -> Result<Array<'static>> {
        self.arrays(store)?.project(choices, vector)
    }
}

impl OrbitArrays<'_> {
    /// Projects a vector with one entry for each point on the sum of the chosen copies.
    ///
    /// No N × N matrix is built. In one orbit it takes N·d² operations for each copy, or N² if that is less.
    pub fn project(&self, choices: &[Choice], vector: &[Scalar]) -> Result<Array<'static>> {
        Ok(Array { shape: vec![vector.len()], ..self.project_many(choices, &[vector])? })
    }

    /// The same for several vectors, which share the work. The result has a column for each.
    pub fn project_many(
        &self,
        choices: &[Choice],
        vectors: &[impl AsRef<[Scalar]>],
    ) -> Result<Array<'static>> {
        let orbits = &*self.orbits;
        let vectors: Vec<&[Scalar]> = vectors.iter().map(AsRef::as_ref).collect();
        let count = vectors.len();
        let headroom = checked(&vectors, orbits.degree(), "points")?;
        require_vectors(4 * count, orbits.degree())?;
        let starts = orbits.offsets(|number| orbits.types[number].size());
        let mut point_in_slot = vec![0; orbits.degree()];
        for point in 0..orbits.degree() {
            let location = orbits.locate(point);
            point_in_slot[starts[location.orbit] + location.place] = point;
        }
        let mut entries = vec![Scalar::ZERO; orbits.degree() * count];
        for batch in self.batches(choices).iter().filter(|_| count > 0) {
            // There is a column for each vector in each orbit.
            let point_at =
                |place: usize, column: usize| point_in_slot[starts[batch.orbits[column / count]] + place];
            let given = |place: usize, column: usize| {
                let point = point_at(place, column);
                headroom.lowered(vectors[column % count][point]) * orbits.phase(point).conj()
            };
            let given =
                Matrix::from_fn(orbits.types[batch.orbit_type].size(), batch.orbits.len() * count, given);
            for (column, projected) in self.project_batch(batch, &given)?.column_iter().enumerate() {
                for (place, entry) in projected.iter().enumerate() {
                    let point = point_at(place, column);
                    entries[point * count + column % count] = headroom.raised(entry * orbits.phase(point));
                }
            }
        }
        require_finite(entries.iter().copied())?;
        let is_real = self.are_real(choices) && vectors.iter().all(|vector| are_real(vector));
        Ok(Array::new(vec![orbits.degree(), count], entries.into_iter(), is_real))
    }

    /// The way back from a block: T·(v ⊗ 1), for a vector v with one entry for each row of the component's
    /// blocks. It has a row for each point, and a column for each time that the block is repeated.
    ///
    /// If v is a unit eigenvector of a block, the columns are orthonormal eigenvectors of its matrix.
    pub fn expand(&self, position: usize, vector: &[Scalar]) -> Result<Array<'static>> {
        self.expand_many(position, &[vector])
    }

    /// The same for the matrix V that has several vectors as its columns: T·(V ⊗ 1). So it has the columns of each in turn.
    pub fn expand_many(&self, position: usize, vectors: &[impl AsRef<[Scalar]>]) -> Result<Array<'static>> {
        let orbits = &*self.orbits;
        let component = self.component(position);
        let vectors: Vec<&[Scalar]> = vectors.iter().map(AsRef::as_ref).collect();
        let headroom =
            checked(&vectors, component.block_size, &format!("rows of a block of {}", component.label))?;
        if !component.is_irreducible {
            let label = &component.label;
            return Err(Error::Usage(format!(
                "{label} is not proved irreducible, so no basis shows its blocks"
            )));
        }
        let repeats = component.dimension as usize / component.commutant();
        let width = vectors.len() * repeats;
        require_vectors(width, orbits.degree())?;
        let basis = self.splitting_basis(position)?;
        let bases = basis.in_types()?;
        let entry = |at: usize| {
            let [point, column] = [at / width, at % width];
            let location = orbits.locate(point);
            let rows = [location.orbit, location.orbit + 1]
                .map(|orbit| basis.first_copies[orbit] * component.commutant());
            let of_type = &bases.of_types[location.orbit_type];
            let term = |(row, &factor): (usize, &Scalar)| {
                headroom.lowered(factor) * of_type[(row * repeats + column % repeats, location.place)]
            };
            let sum: Scalar = vectors[column / repeats][rows[0]..rows[1]].iter().enumerate().map(term).sum();
            headroom.raised(sum * orbits.phase(point))
        };
        let is_real = component.is_real && vectors.iter().all(|vector| are_real(vector));
        let array =
            Array::new(vec![orbits.degree(), width], (0..orbits.degree() * width).map(entry), is_real);
        require_finite(array.values())?;
        Ok(array.tested(bases.residual))
    }
}

/// Refuses vectors that do not have a finite number for each of `length` things.
fn checked(vectors: &[&[Scalar]], length: usize, things: &str) -> Result<Headroom> {
    vectors.iter().try_for_each(|vector| check_numbers(vector, length, things))?;
    Ok(Headroom::above(vectors.iter().copied().flatten().copied()))
}

fn require_vectors(count: usize, degree: usize) -> Result<()> {
    Ok(require_memory((size_of::<Scalar>() * count * degree) as u64, || {
        format!("{count} vectors on {degree} points")
    })?)
}
