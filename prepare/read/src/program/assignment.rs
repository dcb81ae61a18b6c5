//! Assignments, and the few changes in place that we follow: setting one entry of a list, and appending to it.

use super::Effect;
use super::calls::is_all;
use super::evaluator::Evaluator;
use super::survey::names_in;
use super::unread::changed_by;
use super::vocabulary::{self, Builtin};
use crate::options::Language;
use crate::syntax::{Bracket, Expression, Node, Suffix};
use crate::value::{Budget, Concern, Data, Outcome, Shape, Unknown, Value};

/// `Add(list, x)`, `Append(~list, x)`, `list.extend(more)` or their like.
pub(super) struct Growth<'n> {
    pub(super) name: &'n str,
    function: &'n str,
    kind: Builtin,
    /// Those that give the new entries.
    arguments: &'n [Node<'n>],
}

impl Evaluator<'_> {
    pub(super) fn assign_all(
        &mut self,
        targets: &[Node<'_>],
        operator: Option<&str>,
        source: &Node<'_>,
    ) -> Effect {
        let line = source.line;
        let mut value = self.value(source);
        if let Some(operator) = operator {
            let old = self.value(&targets[0]);
            if let Expression::Name(name) = targets[0].expression
                && self.joins_lists(&old, operator, &value)
            {
                drop(old);
                self.append(name, operator, self.entries_in_order(&value), value.concern(), line);
                return Effect::None;
            }
            // Python changes a list or an array in place.
            if let Some(name) =
                root_name(&targets[0]).filter(|_| self.language.is_python() && old.may_hold_list())
            {
                self.lose_lists(&[name.into()], &format!("{operator}="), line);
                value = changed_by(name, &format!("{operator}="), line).at_least(value.concern()).into();
            }
            value = self.apply(&old, operator, &value, line);
        }
        for target in targets {
            self.assign(target, value.clone());
        }
        match targets[0].expression {
            Expression::Name(name) => Effect::Assigned(name.into(), value),
            _ => Effect::None,
        }
    }

    fn assign(&mut self, target: &Node<'_>, value: Value) {
        let line = target.line;
        let unknown = || Unknown::new(line, "cannot evaluate the left side of this assignment");
        match &target.expression {
            Expression::Name(name) => {
                self.procedures.remove(*name);
                self.scope.assign(name, line, value);
            }
            Expression::List(_, targets) => self.assign_each(targets, &value),
            Expression::Matrix(rows) if rows.len() == 1 => self.assign_each(&rows[0], &value),
            Expression::Suffixes(base, suffixes) if let Expression::Name(name) = base.expression => {
                self.assign_part(name, suffixes, value, line);
            }
            Expression::Unread(tokens, _) => {
                let names: Vec<_> = names_in(tokens).collect();
                self.lose_lists(&names, "=", line);
                for name in names {
                    self.scope.assign(&name, line, unknown().at_least(value.concern()).into());
                }
            }
            _ => self.scope.add_unnamed(unknown().about(Concern::Group).into()),
        }
    }

    /// `a, b = list`. Of the several results of a function in Magma or MATLAB, we know the first.
    fn assign_each(&mut self, targets: &[Node<'_>], value: &Value) {
        let is_matlab = self.language == Language::Matlab;
        let is_unpacked =
            value.length() == Some(targets.len()) && !is_matlab && self.has_written_order(value);
        let is_first_result = !value.is_known() || value.length().is_none() && !self.language.shares_lists();
        for (index, target) in targets.iter().enumerate() {
            let part = match value.entry(index) {
                Some(entry) if is_unpacked => entry,
                _ if index == 0 && is_first_result => value.clone(),
                _ => value
                    .is_no("list of this length")
                    .about(value.concern().min(Concern::Permutations))
                    .into(),
            };
            self.assign(target, part);
        }
    }

    fn assign_part(&mut self, name: &str, suffixes: &[Suffix<'_>], value: Value, line: u32) {
        let old = self.look_up(name, line);
        match (&old.data, suffixes) {
            // Magma's `G<a, b> := …` names the generators.
            (_, [Suffix::Call(names)]) if self.language == Language::Magma => {
                let generators = self.generators_of(&value, line);
                let concern = value.concern().clamp(Concern::Anything, Concern::Permutations);
                self.scope.assign(name, line, value);
                self.assign_each(names, &generators.unwrap_or_else(|unknown| unknown.about(concern).into()));
            }
            (Data::Group(group), [Suffix::Field(field)]) if !field.to_lowercase().contains("gen") => {
                if matches!(*field, "Order" | "size") {
                    group.claims.borrow_mut().extend(value.as_order());
                }
            }
            // An option of some library.
            (Data::Symbol(_), [.., Suffix::Field(_)])
                if value.concern() == Concern::Harmless
                    && (self.language.is_python() || suffixes.len() > 1) => {}
            (Data::Symbol(_), [Suffix::Field(field)]) => {
                self.scope.assign(name, line, Value::record(line, vec![((*field).into(), value)]));
            }
            (Data::Record(_), [Suffix::Field(field)]) => {
                drop(old);
                self.change_list(name, "=", value.concern(), line, |record, budget| {
                    record.set_field(field, value, budget)
                });
            }
            _ => {
                let place = self.place_of_entry(&old, suffixes, &value, line);
                if let (Data::Symbol(_), Ok(_)) = (&old.data, &place) {
                    self.scope.assign(name, line, Value::list(line, Shape::List, Vec::new()));
                }
                drop(old);
                self.change_list(name, "=", value.concern(), line, |list, budget| {
                    let (position, shape) = place?;
                    *list = list.with_shape(shape)?;
                    list.set_entry(position, value, budget)
                });
            }
        }
    }

    /// Where `value` goes, and the shape that the list then has. MATLAB's indices tell that shape.
    fn place_of_entry(
        &mut self,
        list: &Value,
        suffixes: &[Suffix<'_>],
        value: &Value,
        line: u32,
    ) -> Outcome<(usize, Shape)> {
        let refusal = || Unknown::new(line, "cannot evaluate an assignment to this part of a value");
        let is_new = matches!(list.data, Data::Symbol(_)) || list.length() == Some(0);
        let (index, shape) = match (suffixes, self.language) {
            ([Suffix::Index(Bracket::Curly, index)], Language::Matlab) => {
                (self.index_value(list, index)?, Shape::Cells)
            }
            ([Suffix::Call(call)], Language::Matlab) => {
                // Any other value would be spread over the row, or delete it.
                let is_row = value.is_row()
                    && value.length() > Some(1)
                    && list.entry(0).is_none_or(|first| first.length() == value.length());
                match &self.arguments_with_end(list, call, line).positional[..] {
                    [index] if value.is_scalar() => (index.clone(), Shape::List),
                    [row, columns] if is_all(columns) && is_row => (row.clone(), Shape::Array),
                    _ => return Err(refusal()),
                }
            }
            ([Suffix::Index(Bracket::Square, index)], _) => (self.index_value(list, index)?, Shape::List),
            _ => return Err(refusal()),
        };
        if !is_new && list.clone().known()?.shape() != Some(shape) {
            return Err(refusal());
        }
        Ok((self.position(list, &index)?, shape))
    }

    /// `None` for any other statement.
    pub(super) fn growth<'n>(&self, statement: &'n Node<'n>) -> Option<Growth<'n>> {
        let Expression::Suffixes(base, suffixes) = &statement.expression else { return None };
        let (list, function, arguments) = match (&suffixes[..], self.language.is_python()) {
            ([Suffix::Field(method), Suffix::Call(nodes)], true) => (&base.expression, *method, &nodes[..]),
            ([Suffix::Call(nodes)], false) => (&nodes.first()?.expression, root_name(base)?, &nodes[1..]),
            _ => return None,
        };
        let name = match (list, self.language) {
            (Expression::Prefix("~", list), Language::Magma)
                if let Expression::Name(name) = list.expression =>
            {
                name
            }
            (Expression::Name(name), language) if language != Language::Magma => name,
            _ => return None,
        };
        let kind = vocabulary::change_in_place(function, self.language)?;
        // `numpy.append` is no method of a list.
        let is_other = self.procedures.contains_key(function)
            || self.language.is_python() && self.scope.get(name).is_none();
        (!is_other).then_some(Growth { name, function, kind, arguments })
    }

    pub(super) fn grow(&mut self, growth: &Growth<'_>, line: u32) {
        let arguments = self.arguments(growth.arguments, line);
        let entries = match (growth.kind, &arguments.positional[..]) {
            (Builtin::Extend, [more]) => self.entries_in_order(more),
            (Builtin::Append, more) if more.len() == 1 || self.language == Language::Julia => Ok(more.into()),
            _ => Err(arguments.misfit(growth.function)),
        };
        self.append(growth.name, growth.function, entries, arguments.concern(), line);
    }

    fn append(&mut self, name: &str, what: &str, entries: Outcome<Vec<Value>>, concern: Concern, line: u32) {
        self.change_list(name, what, concern, line, |list, budget| {
            let length = list.length().filter(|_| matches!(list.shape(), Some(Shape::List | Shape::Tuple)));
            let length = length.ok_or_else(|| list.is_no("plain list"))?;
            (length..).zip(entries?).try_for_each(|(position, entry)| list.set_entry(position, entry, budget))
        });
    }

    /// The change is made only if no other name can see it. Otherwise all that may see it lose their values.
    fn change_list(
        &mut self,
        name: &str,
        what: &str,
        concern: Concern,
        line: u32,
        change: impl FnOnce(&mut Value, &Budget) -> Outcome<()>,
    ) {
        let outcome = match self.scope.change(name, line) {
            Some(list) if list.is_shared() && self.language.shares_lists() => {
                Err(changed_by(name, what, line))
            }
            Some(list) => change(list, self.budget),
            None => Err(changed_by(name, what, line)),
        };
        if let Err(unknown) = outcome {
            self.scope.assign(name, line, unknown.at_least(concern.max(Concern::Anything)).into());
            self.lose_lists(&[name.into()], what, line);
        }
    }
}

/// The `a` of `a` or of `a.b[1]`.
fn root_name<'n>(node: &Node<'n>) -> Option<&'n str> {
    match &node.expression {
        Expression::Name(name) => Some(name),
        Expression::Suffixes(base, _) => root_name(base),
        _ => None,
    }
}
