//! Calls, indices and fields.

use std::rc::Rc;

use super::evaluator::Evaluator;
use super::hints;
use super::vocabulary::{self, Builtin};
use crate::options::Language;
use crate::syntax::{Bracket, Expression, Node, Suffix};
use crate::value::{Concern, Data, Outcome, Permutation, Ring, Scalar, Shape, Unknown, Value};

/// The arguments of one call.
#[derive(Default)]
pub(super) struct Arguments {
    pub(super) line: u32,
    pub(super) positional: Vec<Value>,
    pub(super) named: Vec<(Rc<str>, Value)>,
}

impl Arguments {
    pub(super) fn of(line: u32, positional: Vec<Value>) -> Self {
        Self { line, positional, named: Vec::new() }
    }

    fn all(&self) -> impl Iterator<Item = &Value> {
        self.positional.iter().chain(self.named.iter().map(|(_, value)| value))
    }

    /// The refusal of arguments that fit no form of the function. One that is itself unknown is the cause.
    pub(super) fn misfit(&self, name: &str) -> Unknown {
        let unknown = self
            .positional
            .iter()
            .find(|argument| matches!(argument.data, Data::Unknown(_) | Data::Symbol(_)));
        match unknown {
            Some(argument) => argument.is_no("value"),
            None => Unknown::new(self.line, format!("cannot evaluate `{name:.30}` with these arguments")),
        }
    }

    pub(super) fn concern(&self) -> Concern {
        self.all().map(Value::concern).max().unwrap_or(Concern::Harmless)
    }
}

impl Evaluator<'_> {
    /// The value of a statement that is an expression. An unknown function there is called for its effect.
    pub(super) fn discarded_value(&mut self, node: &Node<'_>) -> Value {
        match &node.expression {
            Expression::Suffixes(base, suffixes) => self.apply_suffixes(base, suffixes, true),
            _ => self.value(node),
        }
    }

    pub(super) fn apply_suffixes(
        &mut self,
        base: &Node<'_>,
        mut suffixes: &[Suffix<'_>],
        is_discarded: bool,
    ) -> Value {
        if let Some(value) = self.change_named_list(base, suffixes, is_discarded) {
            return value;
        }
        let (line, mut value) = (base.line, self.value(base));
        while let [suffix, rest @ ..] = suffixes {
            let is_module = matches!(value.data, Data::Symbol(_));
            (value, suffixes) = match (suffix, rest) {
                (Suffix::Field(name), [call @ (Suffix::Call(_) | Suffix::FlatCall(_)), rest @ ..])
                    if !is_module && !has_field(&value, name) =>
                {
                    (self.call_with(Some(value), name, call, line, is_discarded && rest.is_empty()), rest)
                }
                (Suffix::Field(name), _) => (self.field(value, name, line), rest),
                (Suffix::FlatCall(_), _)
                    if self.language == Language::Sympy && matches!(value.data, Data::Permutation(_)) =>
                {
                    let cycles =
                        suffixes.iter().take_while(|next| matches!(next, Suffix::FlatCall(_))).count();
                    (
                        self.times_cycles(&value, &suffixes[..cycles], line).unwrap_or_else(Value::from),
                        &suffixes[cycles..],
                    )
                }
                (Suffix::Call(_) | Suffix::FlatCall(_), _) => {
                    (self.call_value(value, suffix, line, is_discarded && rest.is_empty()), rest)
                }
                (Suffix::Index(bracket, indices), _) => (self.index(&value, *bracket, &indices[0]), rest),
                (Suffix::Broadcast(list), _) => {
                    let list = self.value(list);
                    let mapped = self.map(&value, &list);
                    (mapped.unwrap_or_else(|unknown| unknown.at_least(Concern::Permutations).into()), rest)
                }
                (Suffix::Transpose, _) if matches!(value.data, Data::Points(..)) => (value, rest),
                (Suffix::Transpose, _) if self.is_matrix(&value) => {
                    (self.inverse_matrix(&value, line).unwrap_or_else(Value::from), rest)
                }
                (Suffix::Transpose, _) => {
                    (Unknown::new(line, "cannot evaluate `'` here").about(value.concern()).into(), rest)
                }
            };
        }
        value
    }

    pub(super) fn arguments(&mut self, call: &Suffix<'_>, line: u32) -> Arguments {
        let mut arguments = Arguments::of(line, Vec::new());
        let is_named = |node: &&Node<'_>| matches!(node.expression, Expression::Named(..));
        let positional = match call {
            Suffix::FlatCall(span) => Value::points(line, Shape::List, self.span(*span)).entries(self.budget),
            Suffix::Call(nodes) => {
                for node in nodes {
                    if let Expression::Named(name, value) = &node.expression {
                        arguments.named.push(((*name).into(), self.value(value)));
                    }
                }
                self.entries(nodes.iter().filter(|node| !is_named(node)))
            }
            _ => Ok(Vec::new()),
        };
        arguments.positional = positional.unwrap_or_else(|unknown| vec![unknown.into()]);
        arguments
    }

    fn call_value(&mut self, callee: Value, call: &Suffix<'_>, line: u32, is_discarded: bool) -> Value {
        if let Data::Symbol(name) = &callee.data {
            return self.call_with(None, name, call, line, is_discarded);
        }
        let Arguments { mut positional, .. } = self.arguments_with_end(&callee, call, line);
        let concern = positional.iter().map(Value::concern).fold(callee.concern(), Concern::max);
        let outcome = match (&callee.data, &positional[..]) {
            (Data::Ambient(_) | Data::Group(_), [element]) => self.coerce(&callee, element, line),
            (Data::Points(..) | Data::List(..), [index]) if self.language == Language::Matlab => {
                self.select(&callee, index)
            }
            (Data::List(..), [row, columns]) if self.language == Language::Matlab && is_all(columns) => {
                callee.with_shape(Shape::List).and_then(|rows| self.select(&rows, row))
            }
            // `list[[1]]`
            (Data::Points(..) | Data::List(..), [index])
                if self.language == Language::Mathematica && index.length() == Some(1) =>
            {
                self.select(&callee, &index.entry(0).unwrap_or_else(|| index.clone()))
            }
            (Data::Permutation(_), [_, _, ..]) if self.language == Language::Sympy => self.product(
                &[callee.clone(), Value::list(line, Shape::Tuple, std::mem::take(&mut positional))],
                line,
            ),
            _ => Err(callee.is_no("function")),
        };
        let concern = if matches!(callee.data, Data::Ambient(_)) {
            Concern::Permutations
        } else {
            concern.min(Concern::Permutations)
        };
        outcome.unwrap_or_else(|unknown| unknown.about(concern).into())
    }

    /// In MATLAB's `list(end)`, the word is the list's length.
    pub(super) fn arguments_with_end(&mut self, list: &Value, call: &Suffix<'_>, line: u32) -> Arguments {
        self.locals.push(("end".into(), Value::integer(line, list.length().unwrap_or(0))));
        let arguments = self.arguments(call, line);
        self.locals.pop();
        arguments
    }

    fn call_with(
        &mut self,
        receiver: Option<Value>,
        name: &str,
        call: &Suffix<'_>,
        line: u32,
        is_discarded: bool,
    ) -> Value {
        let mut arguments = self.arguments(call, line);
        self.note_groups_written_in(call, &arguments);
        arguments.positional.splice(..0, receiver);
        self.call(name, &arguments, is_discarded)
    }

    /// In `Size(Group(a, b))` the group has no name, yet it is the file's group if no other is. One with
    /// permutations of its own is as good as any.
    fn note_groups_written_in(&mut self, call: &Suffix<'_>, arguments: &Arguments) {
        if let Suffix::Call(nodes) = call
            && let [Node { expression: Expression::Suffixes(..), .. }] = nodes[..]
            && let [group @ Value { data: Data::Group(_), .. }] = &arguments.positional[..]
        {
            if self.scope.reads_no_name() {
                self.scope.add_unnamed(group.clone());
            } else {
                self.scope.asked_about.push(group.clone());
            }
        }
    }

    pub(super) fn call(&mut self, name: &str, arguments: &Arguments, is_discarded: bool) -> Value {
        let given = arguments.concern();
        if let Some(procedure) = self.procedures.get(name).cloned() {
            return self.pass_over_call(name, &procedure, arguments).into();
        }
        let Some(builtin) = vocabulary::builtin(name, self.language) else {
            return self.call_unknown(name, arguments, is_discarded).into();
        };
        if hints::changes_lists(name) && is_discarded {
            self.lose_lists_among(arguments.all(), name, arguments.line);
        }
        let concern = match builtin {
            // Magma's `sub` also makes subspaces and submodules.
            _ if builtin.makes_group() && (name != "sub" || given >= Concern::Permutations) => Concern::Group,
            Builtin::Subgroup
                if matches!(arguments.positional[..], [Value { data: Data::Ring(_), .. }, ..]) =>
            {
                Concern::Group
            }
            _ if builtin.makes_permutation() => Concern::Permutations,
            Builtin::Size | Builtin::StateOrder => Concern::Harmless,
            Builtin::Convert(_) | Builtin::Record => given,
            _ => given.clamp(Concern::Anything, Concern::Permutations),
        };
        self.call_builtin(builtin, name, arguments).unwrap_or_else(|unknown| unknown.about(concern).into())
    }

    fn call_unknown(&mut self, name: &str, arguments: &Arguments, is_discarded: bool) -> Unknown {
        let cause = format!("cannot evaluate `{name:.40}`; write each generator out as cycles or images");
        let (unknown, given) = (Unknown::new(arguments.line, cause), arguments.concern());
        if hints::is_question(name) {
            return unknown.about(Concern::Harmless);
        }
        if is_discarded && hints::runs_text(name) {
            self.lose_all_names(name, arguments.line);
        }
        if is_discarded || hints::changes_lists(name) {
            self.lose_lists_among(arguments.all(), name, arguments.line);
        }
        let has_points = given >= Concern::Permutations
            || arguments.all().any(|argument| argument.length().is_some_and(|length| length > 1));
        if has_points && hints::suggests_group(name) {
            return unknown.about(Concern::Group);
        }
        unknown.about(given.clamp(Concern::Anything, Concern::Permutations))
    }

    /// The result of a function for each entry of a list.
    pub(super) fn map(&mut self, function: &Value, list: &Value) -> Outcome {
        let mut results = Vec::new();
        for entry in list.entries(self.budget)? {
            results.push(match &function.data {
                Data::Symbol(name) if !self.maps(name) => {
                    self.call(name, &Arguments::of(entry.line, vec![entry]), false)
                }
                _ => self.coerce(function, &entry, entry.line)?,
            });
        }
        Ok(Value::list(list.line, Shape::List, results))
    }

    fn maps(&self, name: &str) -> bool {
        matches!(vocabulary::builtin(name, self.language), Some(Builtin::Map | Builtin::ListOrMap))
    }

    fn field(&mut self, value: Value, name: &str, line: u32) -> Value {
        match &value.data {
            Data::Symbol(module) if module.len() < MAX_PATH => {
                let member = self.look_up(&format!("{module}.{name}"), line);
                self.with_constants(member)
            }
            Data::Ring(Ring { root: Some(root), .. }) if name == "1" => Scalar::root(*root).into_value(line),
            Data::Record(record)
                if let Some((_, field)) = record.fields.iter().find(|(key, _)| **key == *name) =>
            {
                field.clone()
            }
            Data::Group(group)
                if !self.language.is_python()
                    && let Ok(number) = name.parse::<usize>() =>
            {
                match number.checked_sub(1).and_then(|index| group.generators.get(index)) {
                    Some(generator) => Value::new(line, Data::Permutation(generator.clone())),
                    None => Unknown::new(line, format!("the group has no generator {number}"))
                        .about(Concern::Permutations)
                        .into(),
                }
            }
            // A property, or a method without its brackets.
            _ => self.call(name, &Arguments::of(line, vec![value]), false),
        }
    }

    fn index(&mut self, list: &Value, bracket: Bracket, indices: &Node<'_>) -> Value {
        let is_type = matches!(list.data, Data::Symbol(_)) && self.language == Language::Julia;
        if is_type {
            // `Perm{UInt16}` is `Perm`, and `Int[2, 1]` is a list.
            return if bracket == Bracket::Curly { list.clone() } else { self.value(indices) };
        }
        let concern = list.concern().max(Concern::Anything);
        let outcome = self.position_or_positions(list, indices).and_then(|index| self.select(list, &index));
        outcome.unwrap_or_else(|unknown| unknown.about(concern).into())
    }

    /// What stands in the brackets of an index.
    pub(super) fn position_or_positions(&mut self, list: &Value, indices: &Node<'_>) -> Outcome {
        let length = Value::integer(indices.line, list.length().unwrap_or(0));
        let index = self.value_with("end", length, indices).known()?;
        match (index.length(), index.entry(0)) {
            (Some(1), Some(only)) => Ok(only),
            _ => Err(Unknown::new(indices.line, "cannot evaluate this index")),
        }
    }

    /// A set has no order, and a matrix of MATLAB or Julia is counted down its columns.
    pub(super) fn has_written_order(&self, list: &Value) -> bool {
        match list.data {
            Data::List(Shape::Array, _) => self.language.is_python(),
            Data::List(Shape::Matrix, _) => self.language.is_python() || self.language == Language::Gap,
            Data::List(Shape::Curly, _) | Data::Points(Shape::Curly, _) => {
                matches!(self.language, Language::Matlab | Language::Mathematica)
            }
            _ => true,
        }
    }

    /// One entry or field, or the list of several entries.
    fn select(&self, list: &Value, index: &Value) -> Outcome {
        if let (Data::Record(record), Data::Text(key)) = (&list.data, &index.data) {
            let field = record.fields.iter().find(|(name, _)| name == key).map(|(_, field)| field.clone());
            return field.ok_or_else(|| Unknown::new(index.line, format!("there is no key `{key:.30}`")));
        }
        let shape = list.shape().ok_or_else(|| list.is_no("list"))?;
        if !self.has_written_order(list) {
            return Err(Unknown::new(index.line, "cannot evaluate an index into a set or a matrix"));
        }
        let entry = |index: &Value| {
            let position = self.position(list, index)?;
            list.entry(position)
                .ok_or_else(|| Unknown::new(index.line, "an index is past the end of its list"))
        };
        if index.length().is_none() {
            return entry(index);
        }
        let entries = index.entries(self.budget)?.iter().map(entry).collect::<Outcome<_>>()?;
        Ok(Value::list(index.line, if shape == Shape::Matrix { Shape::Array } else { shape }, entries))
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

    /// SymPy's `Permutation(4)(0, 1)(2, 3)`. A lone point there would ask for its image.
    fn times_cycles(&self, first: &Value, calls: &[Suffix<'_>], line: u32) -> Outcome {
        let mut factors = vec![first.clone()];
        for call in calls {
            let Suffix::FlatCall(span) = call else { continue };
            let cycle = self.span(*span);
            let least_degree = cycle.values.iter().max().map_or(0, |largest| largest + 1);
            factors.push(Value::permutation(
                line,
                Permutation { least_degree, ..Permutation::from_cycles([&cycle]) },
            ));
        }
        self.product(&factors, line).map_err(|unknown| unknown.about(Concern::Permutations))
    }
}

/// The longest name of a function with its modules.
const MAX_PATH: usize = 200;

/// MATLAB's `:` as an index.
pub(super) fn is_all(index: &Value) -> bool {
    matches!(&index.data, Data::Symbol(name) if &**name == ":")
}

fn has_field(value: &Value, name: &str) -> bool {
    matches!(&value.data, Data::Record(record) if record.field(name).is_some())
}
