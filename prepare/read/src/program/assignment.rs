//! Assignments, and the procedures that lengthen a list.

use std::rc::Rc;

use super::Effect;
use super::calls::{Arguments, is_all};
use super::evaluator::Evaluator;
use super::vocabulary;
use crate::options::Language;
use crate::syntax::{Bracket, Expression, Node, Suffix};
use crate::value::{Concern, Data, Outcome, Shape, Unknown, Value};

impl Evaluator<'_> {
    pub(super) fn assign_all(
        &mut self,
        targets: &[Node<'_>],
        operator: Option<&str>,
        source: &Node<'_>,
    ) -> Effect {
        let mut value = self.value(source);
        if let Some(operator) = operator {
            let old = self.value(&targets[0]);
            value = self.apply(&old, operator, &value, source.line);
            if self.language.is_python() {
                self.lose_other_holders(&old, &targets[0], operator);
            }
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
        match &target.expression {
            Expression::Name(name) => {
                self.procedures.remove(*name);
                self.scope.assign(name, target.line, value);
            }
            Expression::List(_, targets) => self.assign_each(targets, &value),
            Expression::Matrix(rows) if rows.len() == 1 => self.assign_each(&rows[0], &value),
            Expression::Suffixes(base, suffixes) if let Expression::Name(name) = base.expression => {
                self.assign_part(name, suffixes, value, target.line);
            }
            Expression::Unread(tokens, _) => {
                let unknown = Unknown::new(target.line, "cannot evaluate the left side of this assignment");
                for name in tokens.iter().map(|token| token.word()).filter(|name| !name.is_empty()) {
                    self.scope.assign(name, target.line, unknown.clone().at_least(value.concern()).into());
                }
            }
            _ => self.scope.add_unnamed(value),
        }
    }

    /// `a, b = list`. Of the several results of a function, the first is the value that we know.
    fn assign_each(&mut self, targets: &[Node<'_>], value: &Value) {
        let is_unpacked = value.length() == Some(targets.len())
            && self.language != Language::Matlab
            && self.has_written_order(value);
        for (index, target) in targets.iter().enumerate() {
            let part = match value.entry(index) {
                Some(entry) if is_unpacked => entry,
                _ if index == 0 && value.length().is_none() => value.clone(),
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
                let generators = self.call("Generators", &Arguments::of(line, vec![value.clone()]), false);
                self.scope.assign(name, line, value);
                self.assign_each(names, &generators);
            }
            (Data::Symbol(_), _) if let Some(path) = path_of(name, suffixes) => {
                self.scope.assign(&path, line, value)
            }
            (Data::Group(group), [Suffix::Field(field)])
                if !field.to_lowercase().starts_with("generators") =>
            {
                if matches!(*field, "Order" | "size") {
                    group.claims.borrow_mut().extend(value.as_order());
                }
            }
            _ => {
                let concern = old.concern().max(value.concern());
                let new = self.with_part(&old, suffixes, value, line);
                if suffixes.len() > 1 {
                    self.lose_lists_among([&old].into_iter(), "=", line);
                }
                self.replace_list(
                    name,
                    &old,
                    new.unwrap_or_else(|unknown| unknown.about(concern).into()),
                    line,
                );
            }
        }
    }

    /// A list or record with one entry changed or added.
    fn with_part(&mut self, old: &Value, suffixes: &[Suffix<'_>], value: Value, line: u32) -> Outcome {
        let index = match suffixes {
            [Suffix::Field(name)] => Value::new(line, Data::Text((*name).into())),
            [Suffix::Index(bracket, index)]
                if self.language != Language::Gap || *bracket != Bracket::Curly =>
            {
                self.position_or_positions(old, &index[0])?
            }
            [call @ (Suffix::Call(_) | Suffix::FlatCall(_))] if self.language == Language::Matlab => {
                let is_one_row = matches!(&old.data, Data::Points(_, points) if !points.values.is_empty());
                match (&self.arguments_with_end(old, call, line).positional[..], value.length()) {
                    ([index], None) if matches!(old.data, Data::Points(..) | Data::Symbol(_)) => {
                        index.clone()
                    }
                    ([row, columns], Some(_)) if is_all(columns) && !is_one_row => row.clone(),
                    _ => return Err(too_deep(line)),
                }
            }
            _ => return Err(too_deep(line)),
        };
        if let (Data::Record(record), Data::Text(key)) = (&old.data, &index.data) {
            self.budget.spend_on_values(record.fields.len(), line)?;
            let others = record.fields.iter().filter(|(name, _)| name != key).cloned();
            return Ok(Value::record(line, others.chain([(key.clone(), value)]).collect()));
        }
        let is_new = matches!(old.data, Data::Symbol(_));
        let mut entries = if is_new { Vec::new() } else { old.entries(self.budget)? };
        match self.position(old, &index)? {
            position if position < entries.len() => entries[position] = value,
            position if position == entries.len() => entries.push(value),
            _ => return Err(Unknown::new(line, "an entry is set past the end of its list")),
        }
        Ok(Value::list(line, old.shape().unwrap_or(Shape::List), entries))
    }

    /// `Add(list, x)`, `Append(~list, x)`, `list.append(x)` and their like. `None` for any other call.
    /// Inside another expression, we do not know how often it is run.
    pub(super) fn change_named_list(
        &mut self,
        base: &Node<'_>,
        suffixes: &[Suffix<'_>],
        is_statement: bool,
    ) -> Option<Value> {
        let (Expression::Name(first), line) = (&base.expression, base.line) else { return None };
        let (function, name, mut arguments) = match suffixes {
            [Suffix::Field(method), call] => {
                vocabulary::change_in_place(method, self.language)?;
                (*method, *first, self.arguments(call, line).positional)
            }
            [Suffix::Call(nodes)] => {
                let (list, rest) = nodes.split_first()?;
                let name = self.changed_name(list)?;
                let is_reference = self.language == Language::Magma;
                if !is_reference
                    && (vocabulary::change_in_place(first, self.language).is_none()
                        || self.language.is_python())
                {
                    return None;
                }
                (*first, name, self.values(rest))
            }
            _ => return None,
        };
        let old = self.look_up(name, line);
        if matches!(old.data, Data::Symbol(_)) && self.language.is_python() {
            return None;
        }
        arguments.insert(0, old.clone());
        let arguments = Arguments::of(line, arguments);
        let new = match vocabulary::change_in_place(function, self.language).filter(|_| is_statement) {
            Some(builtin) => self.call_builtin(builtin, function, &arguments),
            None => Err(super::unread::changed_by(name, function, line)),
        };
        let new = new.unwrap_or_else(|unknown| unknown.about(arguments.concern()).into());
        self.replace_list(name, &old, new, line);
        Some(Unknown::new(line, format!("`{function:.30}` has no value")).about(Concern::Harmless).into())
    }

    /// The name of a first argument that a procedure can change. Magma marks it with `~`.
    fn changed_name<'n>(&self, argument: &Node<'n>) -> Option<&'n str> {
        match (&argument.expression, self.language) {
            (Expression::Prefix("~", operand), Language::Magma)
                if let Expression::Name(name) = operand.expression =>
            {
                Some(name)
            }
            (Expression::Name(name), language) if language != Language::Magma => Some(name),
            _ => None,
        }
    }

    /// Other names that hold the same list would change with it.
    fn replace_list(&mut self, name: &str, old: &Value, new: Value, line: u32) {
        self.scope.assign(name, line, new);
        self.lose_holders_of(old, Some(name), "an assignment", line);
    }

    fn lose_other_holders(&mut self, old: &Value, target: &Node<'_>, operator: &str) {
        let name = if let Expression::Name(name) = target.expression { Some(name) } else { None };
        self.lose_holders_of(old, name, &format!("{operator}="), target.line);
    }
}

/// `a.b.c`, if all suffixes are fields.
fn path_of(name: &str, suffixes: &[Suffix<'_>]) -> Option<Rc<str>> {
    let mut path = String::from(name);
    for suffix in suffixes {
        let Suffix::Field(field) = suffix else { return None };
        path.extend([".", field]);
    }
    Some(path.into())
}

fn too_deep(line: u32) -> Unknown {
    Unknown::new(line, "cannot evaluate an assignment to this part of a list")
}
