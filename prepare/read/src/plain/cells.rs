//! The cells of a table that are no points: signed images, and the entries of matrices.

use irrproj_group::limits::MAX_DEGREE;
use irrproj_group::phases::Root;

use crate::document::{Notation, Result, at_line, is_permutation};
use crate::value::{Budget, Census, Monomial, Permutation, Points, Value};

/// No point has this bit. While a table is read, it marks a position in [`Cells`]; later, a negative image.
const MARK: u32 = 1 << 31;
const _: () = assert!(MAX_DEGREE < MARK as usize);

/// They are kept aside, so that a table of points stays small.
#[derive(Default)]
pub(super) struct Cells(Vec<Value>);

impl Cells {
    /// What stands for a number in its row.
    pub(super) fn add(&mut self, number: Value) -> Result<u32> {
        match number.point() {
            Ok(point) => Ok(point),
            Err(unknown) if number.scalar().is_none() || self.0.len() >= MARK as usize => Err(unknown.into()),
            Err(_) => {
                self.0.push(number);
                Ok(MARK | (self.0.len() - 1) as u32)
            }
        }
    }

    fn get(&self, cell: u32) -> Option<&Value> {
        (cell & MARK != 0).then(|| &self.0[(cell & !MARK) as usize])
    }

    /// Whether a rectangle is square matrices, one below the other.
    pub(super) fn suggest_matrices(&self, rows: &[Points]) -> bool {
        if !rows.len().is_multiple_of(rows[0].values.len()) {
            return false;
        }
        let mut census = Census::default();
        self.0.iter().for_each(|cell| census.add(cell));
        rows.iter()
            .flat_map(|row| &row.values)
            .filter(|&cell| cell & MARK == 0)
            .for_each(|&point| census.add_point(point));
        census.suggests_matrices(rows.len())
    }

    pub(super) fn matrices(&self, rows: &[Points], budget: &Budget) -> Result<Vec<Permutation>> {
        let size = rows[0].values.len();
        if let Some(odd) = rows.iter().find(|row| row.values.len() != size) {
            let cause = format!("a row has {} entries where the first has {size}", odd.values.len());
            return Err(at_line(odd.lines[0], cause));
        }
        let matrix = |rows: &[Points]| {
            let line = rows[0].lines[0];
            if rows.len() != size {
                return Err(at_line(line, format!("a matrix has {} rows and {size} columns", rows.len())));
            }
            let entry = |row: usize, column: usize| match rows[row].values[column] {
                0 => Ok(None),
                cell if let Some(number) = self.get(cell) => number.matrix_entry(budget),
                point => Value::integer(line, point).matrix_entry(budget),
            };
            let matrix = Monomial::from_entries(size, entry)
                .map_err(|flaw| at_line(rows[flaw.row].lines[0], flaw.cause))?;
            Ok(Permutation::from_matrix(matrix, line))
        };
        rows.chunks(size).map(matrix).collect()
    }

    /// Leaves images in the rows, with a mark on the negative ones. A cycle takes no signs.
    pub(super) fn into_images(self, rows: &mut [Points], are_cycles: bool) -> Result<()> {
        for cell in rows.iter_mut().flat_map(|row| &mut row.values) {
            if let Some(number) = self.get(*cell) {
                *cell = MARK | if are_cycles { number.point()? } else { number.signed_point()?.0 };
            }
        }
        Ok(())
    }
}

pub(super) fn unsigned(image: u32) -> u32 {
    image & !MARK
}

/// Whether it is a permutation, apart from its signs.
pub(super) fn is_images(list: &Points) -> bool {
    is_permutation(list.values.iter().copied().map(unsigned))
}

pub(super) fn generator(mut list: Points) -> Permutation {
    if list.values.iter().all(|image| image & MARK == 0) {
        return Permutation::from_images(list, Notation::Images);
    }
    let signs = list.values.iter().map(|image| Root::sign(image & MARK != 0)).collect();
    list.values.iter_mut().for_each(|image| *image = unsigned(*image));
    Permutation::from_signed_images(list, signs)
}
