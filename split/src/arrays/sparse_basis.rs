//! The basis as a sparse matrix.

use std::ops::Range;

use irrproj_support::resources::require_memory;

use super::basis::TypeBases;
use super::orbits::Location;
use super::{OrbitArrays, SplittingBasis};
use crate::centralizer::Scalar;
use crate::error::Result;
use crate::numeric::Entry;
use crate::sparse::SparseMatrix;
use crate::views::Choice;

/// An entry of a unit vector below this is a rounding error, and is left out.
pub(super) const NOISE: f64 = 1e-15;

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
        self.basis_with(choices, &mut |_, _| Ok(()))
    }

    /// `visit` sees the basis of each choice on the way.
    pub(crate) fn basis_with(
        &self,
        choices: &[Choice],
        visit: &mut dyn FnMut(&Choice, &SplittingBasis<'_>) -> Result<()>,
    ) -> Result<SparseBasis> {
        let entries = choices.iter().map(|choice| self.entries_of(choice)).sum();
        let is_real = self.are_real(choices);
        require_entries(entries, is_real, "a basis")?;
        let mut all = Vec::new();
        let mut width = 0;
        for choice in choices {
            let basis = self.splitting_basis(choice.position)?;
            visit(choice, &basis)?;
            let dimension = basis.dimension();
            let bases = basis.in_types()?;
            all.push(Columns {
                bases,
                dimension,
                copies: choice.copies.clone(),
                first_copies: basis.first_copies,
                first_column: width,
            });
            width += dimension * choice.copies.len();
        }
        let row = |point: usize, push: &mut dyn FnMut(usize, Scalar)| {
            let phase = self.orbits.phase(point);
            for (column, value) in all.iter().flat_map(|columns| columns.row(self.orbits.locate(point))) {
                push(column, value * phase);
            }
        };
        let matrix = self.matrix_by_points(width, entries, is_real, &row)?;
        Ok(SparseBasis {
            matrix,
            residual: all.iter().map(|columns| columns.bases.residual).fold(0.0, f64::max),
        })
    }

    pub(super) fn are_real(&self, choices: &[Choice]) -> bool {
        choices.iter().all(|choice| self.component(choice.position).is_real)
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

    /// A matrix with a row for each point, and at most so many entries. `row` pushes the columns and values of one.
    pub(super) fn matrix_by_points(
        &self,
        width: usize,
        entries: usize,
        is_real: bool,
        row: &Row<'_>,
    ) -> Result<SparseMatrix> {
        if is_real { self.fill::<f64>(width, entries, row) } else { self.fill::<Scalar>(width, entries, row) }
    }

    fn fill<T: Entry>(&self, width: usize, entries: usize, row: &Row<'_>) -> Result<SparseMatrix> {
        let mut rows = irrproj_arrays::Rows {
            shape: [self.orbits.degree(), width],
            row_starts: vec![0],
            columns: Vec::with_capacity(entries),
            values: Vec::with_capacity(entries),
        };
        for point in 0..self.orbits.degree() {
            self.result.monitor().check()?;
            row(point, &mut |column, value| {
                rows.columns.push(column as u32);
                rows.values.push(T::narrow(value));
            });
            rows.row_starts.push(rows.columns.len() as u64);
        }
        Ok(SparseMatrix(rows.finish()?))
    }
}

pub(super) type Row<'a> = dyn Fn(usize, &mut dyn FnMut(usize, Scalar)) + 'a;

/// Refuses a sparse matrix that would not fit.
pub(super) fn require_entries(entries: usize, is_real: bool, what: &str) -> Result<()> {
    let bytes = (entries as u64).saturating_mul(if is_real { 12 } else { 20 });
    Ok(require_memory(bytes, || format!("{what} with {entries} entries"))?)
}

impl Columns {
    /// The entries at one point, before its phase.
    fn row(&self, Location { orbit, orbit_type, place }: Location) -> impl Iterator<Item = (usize, Scalar)> {
        let copies = chosen_in(orbit, &self.first_copies, &self.copies);
        let vectors = &self.bases.of_types[orbit_type];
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
    let first = first_copies[orbit];
    let within = |copy: usize| copy.clamp(first, first_copies[orbit + 1]) - first;
    within(copies.start)..within(copies.end)
}
