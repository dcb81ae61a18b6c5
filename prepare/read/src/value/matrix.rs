//! Lists of lists as matrices: which ones are, and from them to monomial matrices and back.

use irrproj_group::limits::MAX_PHASE_ORDER;
use irrproj_group::phases::Root;

use super::scalar::Entry;
use super::{Budget, Data, Monomial, Outcome, Points, Scalar, Shape, Unknown, Value};
use crate::document::Kind;

pub(crate) fn past_phase_limit(line: u32) -> Unknown {
    Unknown::new(line, format!("the order of the phases is past the limit of {MAX_PHASE_ORDER}"))
}

/// What the numbers of a table show of its meaning.
#[derive(Default)]
pub(crate) struct Census {
    pub(crate) zeros: usize,
    /// Whether there is an integer other than 0, 1 and −1.
    pub(crate) has_large: bool,
    /// Whether something is not 0, 1 or such a large integer.
    pub(crate) has_phase: bool,
}

impl Census {
    pub(crate) fn add_point(&mut self, point: u32) {
        self.zeros += usize::from(point == 0);
        self.has_large |= point > 1;
    }

    pub(crate) fn add(&mut self, entry: &Value) {
        match &entry.data {
            _ if let Some(point) = entry.small_point() => self.add_point(point),
            Data::Integer(integer) if integer.bits() > 1 => self.has_large = true,
            _ if entry.is_negative_zero() => self.zeros += 1,
            _ => self.has_phase = true,
        }
    }

    /// Whether so many rows are meant as those of matrices, even faulty ones. A list of images has at most one
    /// 0, and a large integer if it has three points.
    pub(crate) fn suggests_matrices(&self, rows: usize) -> bool {
        !self.has_large || self.zeros > rows
    }
}

impl Value {
    /// The rows, if it is a square of numbers or of values that may be numbers.
    fn square_rows(&self) -> Option<&[Self]> {
        let Data::List(_, list) = &self.data else { return None };
        let size = list.entries.len();
        let is_row = |row: &Self| {
            row.length() == Some(size)
                && row.shape() != Some(Shape::Tuple)
                && row.entry(0).is_some_and(|first| {
                    first.scalar().is_some() || matches!(first.data, Data::Unknown(_) | Data::Symbol(_))
                })
        };
        list.entries.iter().all(is_row).then_some(&list.entries)
    }

    pub(crate) fn is_square(&self) -> bool {
        self.square_rows().is_some()
    }

    fn census(&self, budget: &Budget) -> Outcome<Option<(Census, &[Self])>> {
        let Some(rows) = self.square_rows() else { return Ok(None) };
        budget.spend(rows.len() * rows.len(), self.line)?;
        let mut census = Census::default();
        for row in rows {
            match &row.data {
                Data::Points(_, points) => points.values.iter().for_each(|&point| census.add_point(point)),
                Data::List(_, list) => list.entries.iter().for_each(|entry| census.add(entry)),
                _ => {}
            }
        }
        Ok(Some((census, rows)))
    }

    /// Whether it is one matrix, and no list of generators. Valid lists of images stay that.
    pub(super) fn is_matrix_and_no_images(&self, budget: &Budget) -> Outcome<bool> {
        let is_images = |row: &Self| matches!(&row.data, Data::Points(_, points) if points.is_permutation());
        Ok(self.census(budget)?.is_some_and(|(census, rows)| {
            self.shape() == Some(Shape::Matrix)
                || census.suggests_matrices(rows.len()) && !rows.iter().all(is_images)
        }))
    }

    /// Whether it is one matrix, and no list of disjoint cycles. Those have at most one 0.
    pub(super) fn is_matrix_and_no_cycles(&self, budget: &Budget) -> Outcome<bool> {
        Ok(self.census(budget)?.is_some_and(|(census, rows)| match rows.len() {
            1 => census.has_phase || self.shape() == Some(Shape::Matrix),
            _ => census.suggests_matrices(1),
        }))
    }

    /// A square list of lists, or a generator that was read from one.
    pub(crate) fn matrix(&self, budget: &Budget) -> Outcome<Monomial> {
        if let Data::Permutation(permutation) = &self.data
            && permutation.kind == Kind::Matrix
        {
            budget.spend(permutation.phases.len(), self.line)?;
            return Ok(permutation.monomial());
        }
        let Some(rows) = self.square_rows() else {
            let unknown_row = (0..self.length().unwrap_or(0)).find_map(|row| self.entry(row)?.known().err());
            return Err(unknown_row.unwrap_or_else(|| self.is_no("square matrix")));
        };
        budget.spend(rows.len() * rows.len(), self.line)?;
        for row in rows {
            if let Data::List(_, list) = &row.data
                && let Some(other) = list.entries.iter().find(|entry| !entry.is_scalar())
            {
                return Err(other.is_no("number"));
            }
        }
        let entry = |row: usize, column: usize| match &rows[row].data {
            Data::Points(_, points) if points.values[column] == 0 => Ok(None),
            _ => rows[row].entry(column).expect("the matrix is square").matrix_entry(budget),
        };
        Monomial::from_entries(rows.len(), entry)
            .map_err(|flaw| Unknown::new(rows[flaw.row].line, flaw.cause))
    }

    pub(crate) fn is_scalar(&self) -> bool {
        matches!(self.data, Data::Integer(_) | Data::Numeral(_) | Data::Scalar(_))
    }

    pub(crate) fn matrix_entry(&self, budget: &Budget) -> Entry {
        match &self.data {
            Data::Integer(integer) if integer.bits() == 0 => Ok(None),
            _ => self.scalar().ok_or("is no root of unity")?.entry(budget),
        }
    }
}

impl Monomial {
    /// With all its zeros, so that it is a list like any other.
    pub(crate) fn into_value(self, line: u32, budget: &Budget) -> Outcome {
        let size = self.size();
        budget.spend_on_values(size.saturating_mul(size), line)?;
        let row = |(&image, &phase): (&u32, &Root)| {
            let entry = match phase {
                Root::ONE => {
                    let unit = (0..size as u32).map(|column| u32::from(column == image)).collect();
                    return Value::points(line, Shape::Array, Points::on_line(line, unit));
                }
                Root::MINUS_ONE => Value::integer(line, -1),
                _ => Scalar::root(phase).into_value(line),
            };
            let mut entries = vec![Value::integer(line, 0); size];
            entries[image as usize] = entry;
            Value::list(line, Shape::Array, entries)
        };
        Ok(Value::list(line, Shape::Matrix, self.images.iter().zip(&self.phases).map(row).collect()))
    }
}
