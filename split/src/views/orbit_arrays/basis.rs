//! The sparse basis, and the generators' matrices in it.

use std::ops::Range;

use irrproj_support::resources::require_memory;

use super::OrbitArrays;
use crate::centralizer::Scalar;
use crate::error::Result;
use crate::numeric::Entry;
use crate::numeric::by_orbit::TypeBases;
use crate::sparse::SparseMatrix;
use crate::views::{Array, Choice};

/// An entry of a unit vector below this is a rounding error, and is left out.
const NOISE: f64 = 1e-15;

/// Columns of the basis T.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SparseBasis {
    /// It has a row for each point, and is real if the components are.
    pub matrix: SparseMatrix,
    /// The largest relative error that tests on random vectors have shown. It is below 10⁻⁸.
    pub residual: f64,
}

/// The columns of one choice.
struct Columns {
    bases: TypeBases,
    dimension: usize,
    copies: Range<usize>,
    /// The number of the first copy in each orbit.
    first_copies: Vec<usize>,
    first_column: usize,
}

impl OrbitArrays<'_> {
    /// The columns of the chosen copies, in the order of the choices. A column has at most as many entries as
    /// its orbit has points.
    pub fn basis(&self, choices: &[Choice]) -> Result<SparseBasis> {
        let real = choices.iter().all(|choice| self.component(choice.position).is_real);
        let entries: usize = choices.iter().map(|choice| self.entries_of(choice)).sum();
        require_memory(entries as u64 * if real { 12 } else { 20 }, || {
            format!("a basis with {entries} entries")
        })?;
        let (mut all, mut width) = (Vec::new(), 0);
        for Choice { position, copies } in choices {
            let component = self.component(*position);
            let bases = self.frames(*position)?.bases(&self.orbits, self.shape(*position), true)?;
            let (dimension, first_copies) = (component.dimension as usize, self.first_copies(*position));
            all.push(Columns { bases, dimension, copies: copies.clone(), first_copies, first_column: width });
            width += dimension * copies.len();
        }
        let shape = [self.orbits.degree(), width];
        let matrix = if real {
            let (starts, columns, values) = self.rows(&all, entries)?;
            SparseMatrix::from_real_rows(shape, starts, columns, values)?
        } else {
            let (starts, columns, values) = self.rows(&all, entries)?;
            SparseMatrix::from_complex_rows(shape, starts, columns, values)?
        };
        Ok(SparseBasis { matrix, residual: all.iter().map(|own| own.bases.residual).fold(0.0, f64::max) })
    }

    /// The unitary matrices U(g) of one component, in an array of shape (generators, d, d).
    pub fn irreducible_matrices(&self, position: usize) -> Result<Array<'static>> {
        let component = self.component(position);
        let bases = self.frames(position)?.bases(&self.orbits, self.shape(position), false)?;
        let array =
            Array::stack(&bases.irreducible_matrices, component.dimension as usize, component.is_real);
        Ok(array.tested(bases.residual))
    }

    fn entries_of(&self, choice: &Choice) -> usize {
        let first_copies = self.first_copies(choice.position);
        let in_orbit = |orbit: usize| {
            chosen_in(orbit, &first_copies, &choice.copies).len()
                * self.orbits.types[self.orbits.type_of(orbit)].size()
        };
        (0..self.orbits.count()).map(in_orbit).sum::<usize>()
            * self.component(choice.position).dimension as usize
    }

    /// The starts of the rows, the columns and the values.
    fn rows<T: Entry>(&self, all: &[Columns], entries: usize) -> Result<(Vec<u64>, Vec<u32>, Vec<T>)> {
        let (mut starts, mut columns, mut values) =
            (vec![0], Vec::with_capacity(entries), Vec::with_capacity(entries));
        for point in 0..self.orbits.degree() {
            self.orbits.cover.monitor.check()?;
            let ((orbit, place), phase) = (self.orbits.locate(point), self.orbits.phase(point));
            for (column, value) in
                all.iter().flat_map(|own| own.row(orbit, self.orbits.type_of(orbit), place))
            {
                columns.push(column as u32);
                values.push(T::narrow(value * phase));
            }
            starts.push(columns.len() as u64);
        }
        Ok((starts, columns, values))
    }
}

impl Columns {
    /// The entries at one place of one orbit.
    fn row(&self, orbit: usize, its_type: usize, place: usize) -> impl Iterator<Item = (usize, Scalar)> {
        let (copies, vectors) =
            (chosen_in(orbit, &self.first_copies, &self.copies), &self.bases.of_types[its_type]);
        let earlier = (self.first_copies[orbit] + copies.start).saturating_sub(self.copies.start);
        let values =
            (copies.start * self.dimension..copies.end * self.dimension).map(move |at| vectors[(at, place)]);
        (self.first_column + earlier * self.dimension..)
            .zip(values)
            .filter(|(_, value)| value.l1_norm() > NOISE)
    }
}

/// Which of an orbit's own copies are among these copies of the whole action.
pub(super) fn chosen_in(orbit: usize, first_copies: &[usize], copies: &Range<usize>) -> Range<usize> {
    let (first, end) = (first_copies[orbit], first_copies[orbit + 1]);
    copies.start.clamp(first, end) - first..copies.end.clamp(first, end) - first
}
