//! The functions that make lists.

use super::calls::Arguments;
use super::evaluator::Evaluator;
use super::vocabulary::Builtin;
use crate::options::Language;
use crate::value::{Data, Outcome, Shape, Value};

impl Evaluator<'_> {
    pub(super) fn call_list_function(
        &mut self,
        builtin: Builtin,
        name: &str,
        arguments: &Arguments,
    ) -> Outcome {
        let line = arguments.line;
        let takes_several = self.language == Language::Julia;
        match (builtin, &arguments.positional[..]) {
            (Builtin::Convert(shape), [list]) if list.length().is_some() => self.copy_as(list, shape, line),
            (Builtin::Convert(None), [value]) => Ok(value.clone()),
            (Builtin::ListOrMap, [list]) => self.copy_as(list, Some(Shape::List), line),
            (Builtin::ListOrMap, [list, function]) | (Builtin::Map, [function, list]) => {
                self.map(function, list)
            }
            (Builtin::Concatenate, [lists]) => self.concatenate(&lists.entries(self.budget)?, line),
            (Builtin::Concatenate, lists) | (Builtin::Extend, lists @ [_, _]) => {
                self.concatenate(lists, line)
            }
            (Builtin::Append, [list, more @ ..])
                if list.length().is_some() && (more.len() == 1 || takes_several) =>
            {
                self.concatenate(&[list.clone(), Value::list(line, Shape::List, more.into())], line)
            }
            // MATLAB's `fliplr` would turn each row of a matrix round.
            (Builtin::Reverse, [list])
                if self.language != Language::Matlab || matches!(list.data, Data::Points(..)) =>
            {
                let entries = list.entries(self.budget)?.into_iter().rev().collect();
                Ok(Value::list(line, Shape::List, entries))
            }
            (Builtin::PythonRange | Builtin::MathematicaRange, bounds @ ([_] | [_, _] | [_, _, _])) => {
                let shape = if name.ends_with("arange") { Shape::Array } else { Shape::List };
                self.range_of(builtin, bounds, line)?.with_shape(shape)
            }
            _ => Err(arguments.misfit(name)),
        }
    }

    /// A change to the copy does not count as one to the original. A set stays a set.
    fn copy_as(&self, list: &Value, shape: Option<Shape>, line: u32) -> Outcome {
        let shape = shape.filter(|_| self.has_written_order(list)).or(list.shape()).unwrap_or(Shape::List);
        let mut entries = list.entries(self.budget)?;
        if shape == Shape::Array {
            for row in entries.iter_mut().filter(|row| row.length().is_some()) {
                *row = row.with_shape(Shape::Array)?;
            }
        }
        Ok(Value::list(line, shape, entries))
    }

    /// The bounds are the end alone, or the start, the end and perhaps a step.
    fn range_of(&self, builtin: Builtin, bounds: &[Value], line: u32) -> Outcome {
        let mut bounds = bounds.iter().map(Value::small_integer).collect::<Outcome<Vec<i64>>>()?;
        if bounds.len() == 1 {
            bounds.insert(0, self.language.first_index());
        }
        let step = bounds.get(2).copied().unwrap_or(1);
        let last = if builtin == Builtin::PythonRange { bounds[1] - step.signum() } else { bounds[1] };
        self.range(bounds[0], last, step, line)
    }
}
