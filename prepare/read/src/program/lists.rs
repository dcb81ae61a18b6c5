//! Lists: their entries, the functions that make them, and the matrices of MATLAB and Julia.

use super::calls::Arguments;
use super::evaluator::Evaluator;
use super::vocabulary::Builtin;
use crate::options::Language;
use crate::syntax::{Expression, Node};
use crate::value::{Concern, Data, Outcome, Shape, Unknown, Value};

impl Evaluator<'_> {
    /// A set has no order, and a matrix of MATLAB or Julia is counted down its columns.
    pub(super) fn has_written_order(&self, list: &Value) -> bool {
        match list.data {
            Data::List(Shape::Array | Shape::Matrix, _) => {
                self.language.is_python() || self.language == Language::Gap
            }
            _ => list.shape() != Some(Shape::Set),
        }
    }

    pub(super) fn entries_in_order(&self, list: &Value) -> Outcome<Vec<Value>> {
        if !self.has_written_order(list) {
            let cause = "cannot evaluate the entries of a set or a matrix in their order";
            return Err(Unknown::new(list.line, cause));
        }
        list.entries(self.budget)
    }

    /// The one index in the brackets after `list`.
    pub(super) fn index_value(&mut self, list: &Value, brackets: &Node<'_>) -> Outcome {
        let line = brackets.line;
        match &brackets.expression {
            Expression::Flat(_, span) if span.len() == 1 => {
                Ok(Value::integer(line, self.span(*span).values[0]))
            }
            Expression::List(_, nodes) if nodes.len() == 1 => {
                self.value_with("end", Value::integer(line, list.length().unwrap_or(0)), &nodes[0]).known()
            }
            _ => Err(Unknown::new(line, "cannot evaluate this index")),
        }
    }

    /// One entry or field, or the list of several entries.
    pub(super) fn select(&self, list: &Value, index: &Value) -> Outcome {
        let line = index.line;
        if let (Data::Record(record), Data::Text(key)) = (&list.data, &index.data) {
            return record.get(key).ok_or_else(|| Unknown::new(line, format!("there is no key `{key:.30}`")));
        }
        let shape = list.shape().ok_or_else(|| list.is_no("list"))?;
        if !self.has_written_order(list) {
            return Err(Unknown::new(line, "cannot evaluate an index into a set or a matrix"));
        }
        let entry = |index: &Value| {
            let position = self.position(list, index)?;
            list.entry(position).ok_or_else(|| Unknown::new(line, "an index is past the end of its list"))
        };
        // NumPy takes a tuple for one index in each dimension.
        if matches!(index.shape(), None | Some(Shape::Tuple)) {
            return entry(index);
        }
        let entries = self.entries_in_order(index)?.iter().map(entry).collect::<Outcome<_>>()?;
        Ok(Value::list(line, if shape == Shape::Matrix { Shape::Array } else { shape }, entries))
    }

    /// The index counted from 0. In Python a negative one counts from the end.
    pub(super) fn position(&self, list: &Value, index: &Value) -> Outcome<usize> {
        let mut position = index.small_integer()? - self.language.first_index();
        if position < 0 && self.language.is_python() {
            position += list.length().unwrap_or(0) as i64;
        }
        usize::try_from(position)
            .map_err(|_| Unknown::new(index.line, "an index is before the start of its list"))
    }

    pub(super) fn call_list_function(
        &mut self,
        builtin: Builtin,
        name: &str,
        arguments: &Arguments,
    ) -> Outcome {
        let line = arguments.line;
        if let Some(dtype) = arguments.keyword("dtype") {
            arguments.positional.iter().try_for_each(|list| self.refuse_lossy_cast(list, dtype))?;
        }
        let are_rows =
            |parts: &Value| self.entries_in_order(parts).is_ok_and(|parts| parts.iter().all(Value::is_row));
        match (builtin, &arguments.positional[..]) {
            (Builtin::Convert(shape), [list]) if list.length().is_some() => self.copy_as(list, shape),
            (Builtin::Convert(None), [value])
            | (Builtin::Integer, [value @ Value { data: Data::Integer(_), .. }]) => Ok(value.clone()),
            (Builtin::ListOrMap, [list]) => self.copy_as(list, Some(Shape::List)),
            (Builtin::ListOrMap, [list, function]) | (Builtin::Map, [function, list]) => {
                self.map(function, list)
            }
            (Builtin::StackRows, [rows]) if are_rows(rows) => self.copy_as(rows, Some(Shape::Array)),
            (Builtin::JoinRows, [rows]) if are_rows(rows) => {
                self.concatenate(&rows.entries(self.budget)?, Shape::Array, line)
            }
            (Builtin::Concatenate, [lists]) if self.language == Language::Gap => {
                self.concatenate(&lists.entries(self.budget)?, Shape::List, line)
            }
            (Builtin::Concatenate, lists) => self.concatenate(lists, Shape::List, line),
            (Builtin::Append, [list, entry]) if list.length().is_some() => self.concatenate(
                &[list.clone(), Value::list(line, Shape::List, vec![entry.clone()])],
                Shape::List,
                line,
            ),
            (Builtin::Reverse, [list]) if self.language != Language::Matlab || list.is_row() => {
                Ok(Value::list(line, Shape::List, self.entries_in_order(list)?.into_iter().rev().collect()))
            }
            (Builtin::Range(shape), bounds @ ([_] | [_, _] | [_, _, _])) => {
                self.range_of(bounds, line)?.with_shape(shape)
            }
            _ => Err(arguments.misfit(name)),
        }
    }

    /// NumPy cuts each entry down to its `dtype`.
    fn refuse_lossy_cast(&self, value: &Value, dtype: &Value) -> Outcome<()> {
        let (Data::Symbol(name) | Data::Text(name)) = &dtype.data else { return Err(dtype.is_no("type")) };
        let is_kept = match &value.data {
            _ if name.contains("complex") => true,
            Data::List(..) => {
                return value
                    .entries(self.budget)?
                    .iter()
                    .try_for_each(|entry| self.refuse_lossy_cast(entry, dtype));
            }
            Data::Scalar(_) => false,
            Data::Numeral(text) => !name.contains("int") && !text.ends_with('j'),
            _ => {
                !name.contains("bool")
                    && (!name.contains("uint") || value.length().is_some() || value.point().is_ok())
            }
        };
        is_kept
            .then_some(())
            .ok_or_else(|| Unknown::new(value.line, format!("`{name:.30}` may change these entries")))
    }

    /// A change to the copy does not count as one to the original. A set stays a set.
    fn copy_as(&self, list: &Value, shape: Option<Shape>) -> Outcome {
        let shape = shape.filter(|_| self.has_written_order(list)).or(list.shape()).unwrap_or(Shape::List);
        let mut entries = list.entries(self.budget)?;
        if shape == Shape::Array {
            for row in entries.iter_mut().filter(|row| row.length().is_some()) {
                *row = self.copy_as(row, Some(Shape::Array))?;
            }
        }
        Ok(Value::list(list.line, shape, entries))
    }

    /// The result of a function for each entry of a list.
    pub(super) fn map(&mut self, function: &Value, list: &Value) -> Outcome {
        let mut results = Vec::new();
        for entry in self.entries_in_order(list)? {
            results.push(match &function.data {
                Data::Symbol(name) => self.call(name, &Arguments::of(entry.line, vec![entry])),
                _ => self.coerce(function, &entry, entry.line)?,
            });
        }
        Ok(Value::list(list.line, Shape::List, results))
    }

    /// The bounds are the end alone, or the start, the end and perhaps a step. Python leaves the end out.
    fn range_of(&self, bounds: &[Value], line: u32) -> Outcome {
        let mut bounds = bounds.iter().map(Value::small_integer).collect::<Outcome<Vec<i64>>>()?;
        if bounds.len() == 1 {
            bounds.insert(0, self.language.first_index());
        }
        let step = bounds.get(2).copied().unwrap_or(1);
        let last = if self.language.is_python() { bounds[1] - step.signum() } else { bounds[1] };
        self.range(bounds[0], last, step, line)
    }

    pub(super) fn range(&self, first: i64, last: i64, step: i64, line: u32) -> Outcome {
        if step == 0 {
            return Err(Unknown::new(line, "a range has the step 0"));
        }
        let reaches_last = first == last || (last > first) == (step > 0);
        let length = if reaches_last { (last - first) / step + 1 } else { 0 };
        self.budget.spend_on_values(usize::try_from(length).unwrap_or(usize::MAX), line)?;
        let entries = (0..length).map(|index| Value::integer(line, first + index * step));
        Ok(Value::list(line, Shape::List, entries.collect()))
    }

    /// What is no list counts as a list of one entry. So does a cycle, except in Python.
    pub(super) fn concatenate(&self, parts: &[Value], shape: Shape, line: u32) -> Outcome {
        let mut entries = Vec::new();
        for part in parts {
            match part.data {
                Data::Points(Shape::Tuple, _) if !self.language.is_python() => entries.push(part.clone()),
                Data::Points(..) | Data::List(..) => entries.extend(self.entries_in_order(part)?),
                Data::Unknown(_) | Data::Symbol(_) => return Err(part.is_no("list")),
                _ => entries.push(part.clone()),
            }
        }
        Ok(Value::list(line, shape, entries))
    }

    /// Square brackets in MATLAB or Julia, or rows in plain text.
    pub(super) fn matrix(&mut self, rows: &[Vec<Node<'_>>], line: u32) -> Outcome {
        let rows = rows.iter().map(|row| self.entries(row)).collect::<Outcome<Vec<_>>>()?;
        let concern = rows.iter().flatten().map(Value::concern).max().unwrap_or(Concern::Harmless);
        // Julia's vectors are columns.
        let matrix = if self.language == Language::Julia && rows.iter().all(|row| row.len() == 1) {
            self.concatenate(&rows.concat(), Shape::List, line)
        } else {
            let rows = rows.into_iter().map(|row| self.side_by_side(row, line)).collect::<Outcome<_>>();
            rows.and_then(|rows| self.one_below_the_other(rows, line))
        };
        matrix.map_err(|unknown| unknown.at_least(concern))
    }

    fn side_by_side(&self, mut parts: Vec<Value>, line: u32) -> Outcome {
        let joins_rows = self.language != Language::Julia;
        parts.retain(|part| !is_empty_matrix(part));
        match &parts[..] {
            [only] if only.length().is_some() && joins_rows => Ok(only.clone()),
            _ if parts.iter().all(|part| part.length().is_none() || part.is_row() && joins_rows) => {
                self.concatenate(&parts, Shape::List, line)
            }
            _ if parts.iter().all(is_cells) => self.concatenate(&parts, Shape::Cells, line),
            _ => Err(of_blocks(line)),
        }
    }

    fn one_below_the_other(&self, mut parts: Vec<Value>, line: u32) -> Outcome {
        parts.retain(|part| !is_empty_matrix(part));
        let has_one_entry = |part: &Value| part.length() == Some(1);
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        } else if parts.iter().all(|part| part.is_row() && has_one_entry(part)) {
            return self.concatenate(
                &parts,
                if parts.is_empty() { Shape::List } else { Shape::Column },
                line,
            );
        } else if parts.iter().all(is_cells) && parts.iter().any(has_one_entry) {
            return self.concatenate(&parts, Shape::Cells, line);
        }
        let mut rows = Vec::new();
        for part in parts {
            match part.shape() {
                _ if part.is_row() => rows.push(part),
                Some(Shape::Array | Shape::Matrix) => rows.extend(part.entries(self.budget)?),
                _ => return Err(of_blocks(line)),
            }
        }
        Ok(Value::list(line, Shape::Array, rows))
    }
}

fn is_cells(part: &Value) -> bool {
    part.shape() == Some(Shape::Cells)
}

fn is_empty_matrix(part: &Value) -> bool {
    part.length() == Some(0) && !is_cells(part)
}

fn of_blocks(line: u32) -> Unknown {
    Unknown::new(line, "cannot evaluate a matrix of blocks or of columns")
}
