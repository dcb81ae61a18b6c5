//! Vectors with an entry for each point: projected on copies, or built from a vector of a block.

use std::collections::BTreeMap;
use std::ops::Range;

use irrproj_support::resources::require_memory;
use nalgebra::DMatrix;

use super::OrbitArrays;
use super::basis::chosen_in;
use crate::centralizer::Scalar;
use crate::error::{Error, Result};
use crate::numeric::by_orbit::project_orbits;
use crate::views::{Array, Choice, check_numbers};

/// Orbits of one type in which the same copies are chosen.
struct Batch {
    orbit_type: usize,
    copies: Range<usize>,
    orbits: Vec<usize>,
}

impl OrbitArrays<'_> {
    /// Projects a vector with one entry for each point on the sum of the chosen copies.
    pub fn project(&self, choices: &[Choice], vector: &[Scalar]) -> Result<Array<'static>> {
        check_numbers(vector, self.orbits.degree(), "points")?;
        let starts = self.orbits.offsets(|number| self.orbits.types[number].size());
        let slot = |point: usize| {
            let (orbit, place) = self.orbits.locate(point);
            starts[orbit] + place
        };
        let (mut by_orbit, mut sum) = (vec![Scalar::ZERO; vector.len()], vec![Scalar::ZERO; vector.len()]);
        vector
            .iter()
            .enumerate()
            .for_each(|(point, &entry)| by_orbit[slot(point)] = entry * self.orbits.phase(point).conj());
        for choice in choices {
            for Batch { orbit_type, copies, orbits } in self.batches(choice) {
                let (part, map) = (&self.decomposition.parts[orbit_type], &self.orbits.types[orbit_type]);
                let position = part.find(choice.position).expect("the type has copies of it");
                let projectors = part.decomposition.chosen_projectors(&Choice { position, copies })?;
                let vectors = DMatrix::from_fn(map.size(), orbits.len(), |place, j| {
                    by_orbit[starts[orbits[j]] + place]
                });
                let projected = project_orbits(&self.orbits, map, &projectors, &vectors)?;
                for (&orbit, entries) in orbits.iter().zip(projected.column_iter()) {
                    sum[starts[orbit]..].iter_mut().zip(&entries).for_each(|(sum, entry)| *sum += entry);
                }
            }
        }
        let real = choices.iter().all(|choice| self.component(choice.position).is_real) && is_real(vector);
        Ok(Array::new(
            vec![vector.len()],
            (0..vector.len()).map(|point| sum[slot(point)] * self.orbits.phase(point)),
            real,
        ))
    }

    /// The way back from a block: T·(v ⊗ 1), for a vector v with one entry for each row of the component's
    /// blocks. It has a row for each point, and a column for each time that the block is repeated.
    ///
    /// If v is a unit eigenvector of a block, the columns are orthonormal eigenvectors of its matrix.
    pub fn expand(&self, position: usize, vector: &[Scalar]) -> Result<Array<'static>> {
        let component = self.component(position);
        check_numbers(vector, component.block_size, "rows of the block")?;
        if !component.is_irreducible {
            let label = &component.label;
            return Err(Error::Usage(format!(
                "{label} is not proved irreducible, so no basis shows its blocks"
            )));
        }
        let (degree, frames) = (self.orbits.degree(), self.frames(position)?);
        let repeats = component.dimension as usize * component.multiplicity / component.block_size;
        let real = component.is_real && is_real(vector);
        let bytes = degree * repeats * if real { 8 } else { 16 };
        require_memory(bytes as u64, || format!("{repeats} vectors on {degree} points"))?;
        let (bases, first_rows) = (
            frames.bases(&self.orbits, self.shape(position), true)?,
            self.orbits.offsets(|t| frames.rows_of(t)),
        );
        let entry = |at: usize| {
            let ((orbit, place), column) = (self.orbits.locate(at / repeats), at % repeats);
            let (own, vectors) = (
                &vector[first_rows[orbit]..first_rows[orbit + 1]],
                &bases.of_types[self.orbits.type_of(orbit)],
            );
            let terms =
                own.iter().enumerate().map(|(row, factor)| factor * vectors[(row * repeats + column, place)]);
            terms.sum::<Scalar>() * self.orbits.phase(at / repeats)
        };
        Ok(Array::new(vec![degree, repeats], (0..degree * repeats).map(entry), real).tested(bases.residual))
    }

    fn batches(&self, choice: &Choice) -> impl Iterator<Item = Batch> {
        let first_copies = self.first_copies(choice.position);
        let mut batches: BTreeMap<[usize; 3], Vec<usize>> = BTreeMap::new();
        for orbit in 0..self.orbits.count() {
            let copies = chosen_in(orbit, &first_copies, &choice.copies);
            if !copies.is_empty() {
                batches
                    .entry([self.orbits.type_of(orbit), copies.start, copies.end])
                    .or_default()
                    .push(orbit);
            }
        }
        batches.into_iter().map(|([orbit_type, start, end], orbits)| Batch {
            orbit_type,
            copies: start..end,
            orbits,
        })
    }
}

fn is_real(vector: &[Scalar]) -> bool {
    vector.iter().all(|entry| entry.im == 0.0)
}
