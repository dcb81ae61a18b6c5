//! Calls, indices and fields.

use std::rc::Rc;

use super::evaluator::Evaluator;
use super::hints;
use super::vocabulary::{self, Builtin, Linear};
use crate::options::Language;
use crate::syntax::{Bracket, Expression, Node, Suffix};
use crate::value::{Concern, Data, Outcome, Shape, Unknown, Value};

/// The longest name of a function with its modules.
const MAX_PATH: usize = 200;

/// The arguments of one call.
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

    /// The value of the first of these keywords that is given.
    pub(super) fn keyword(&self, keywords: &str) -> Option<&Value> {
        self.named.iter().find(|(name, _)| hints::is_among(name, keywords)).map(|(_, value)| value)
    }

    /// The refusal of arguments that fit no form of the function. One that is itself unknown is the cause.
    pub(super) fn misfit(&self, name: &str) -> Unknown {
        match self
            .positional
            .iter()
            .find(|argument| matches!(argument.data, Data::Unknown(_) | Data::Symbol(_)))
        {
            Some(argument) => argument.is_no("value"),
            None => Unknown::new(self.line, format!("cannot evaluate `{name:.30}` with these arguments")),
        }
    }

    pub(super) fn concern(&self) -> Concern {
        self.all().map(Value::concern).max().unwrap_or(Concern::Harmless)
    }
}

impl Evaluator<'_> {
    pub(super) fn apply_suffixes(&mut self, base: &Node<'_>, mut suffixes: &[Suffix<'_>]) -> Value {
        let line = base.line;
        let mut value = self.value(base);
        let starts_with_function = matches!(value.data, Data::Symbol(_));
        while let Some(suffix) = suffixes.split_off_first() {
            let concern = value.concern().max(Concern::Anything);
            let about_value = |unknown: Unknown| unknown.about(concern).into();
            value = match (suffix, &value.data) {
                (Suffix::Field(name), Data::Symbol(module)) if module.len() < MAX_PATH => {
                    self.with_constants(Value::new(line, Data::Symbol(format!("{module}.{name}").into())))
                }
                (Suffix::Field(name), Data::Record(record)) if let Some(field) = record.get(name) => field,
                (Suffix::Field(name), _) if let [Suffix::Call(nodes), rest @ ..] = suffixes => {
                    suffixes = rest;
                    self.call_with(Some(value), name, nodes, line)
                }
                (Suffix::Field(name), _) => self.field(value, name, line),
                (Suffix::Index(bracket, index), _) => {
                    // In GAP an index after `{…}` goes into each of the entries.
                    let goes_on = matches!(suffixes.first(), Some(Suffix::Index(..)));
                    if goes_on && *bracket == Bracket::Curly && self.language == Language::Gap {
                        return about_value(Unknown::new(line, "cannot evaluate an index after `{…}`"));
                    }
                    self.index(&value, *bracket, index).unwrap_or_else(about_value)
                }
                (Suffix::Broadcast(list), _) => {
                    let list = self.value(list);
                    self.map(&value, &list)
                        .unwrap_or_else(|unknown| unknown.at_least(Concern::Permutations).into())
                }
                (Suffix::Transpose, _) => self.adjoint(&value, line).unwrap_or_else(about_value),
                (Suffix::Call(nodes), Data::Symbol(name)) => self.call_with(None, name, nodes, line),
                (Suffix::Call(nodes), Data::Permutation(_)) if self.language == Language::Sympy => {
                    let mut cycles = vec![self.arguments(nodes, line)];
                    while let [Suffix::Call(nodes), rest @ ..] = suffixes {
                        suffixes = rest;
                        cycles.push(self.arguments(nodes, line));
                    }
                    self.times_cycles(&value, cycles, starts_with_function).unwrap_or_else(about_value)
                }
                (Suffix::Call(nodes), _) => self.call_value(&value, nodes, line),
            };
        }
        value
    }

    pub(super) fn arguments(&mut self, call: &[Node<'_>], line: u32) -> Arguments {
        let mut named = Vec::new();
        for node in call {
            if let Expression::Named(name, value) = &node.expression {
                named.push(((*name).into(), self.value(value)));
            }
        }
        let positional =
            self.entries(call.iter().filter(|node| !matches!(node.expression, Expression::Named(..))));
        Arguments { line, positional: positional.unwrap_or_else(|unknown| vec![unknown.into()]), named }
    }

    /// In MATLAB's `list(end)`, the word is the list's length.
    pub(super) fn arguments_with_end(&mut self, list: &Value, call: &[Node<'_>], line: u32) -> Arguments {
        self.locals.push(("end".into(), Value::integer(line, list.length().unwrap_or(0))));
        let arguments = self.arguments(call, line);
        self.locals.pop();
        arguments
    }

    /// An element of a group, or a part of a list in MATLAB or Mathematica.
    fn call_value(&mut self, callee: &Value, call: &[Node<'_>], line: u32) -> Value {
        let arguments = self.arguments_with_end(callee, call, line);
        let outcome = match (&callee.data, &arguments.positional[..], self.language) {
            (Data::Ambient(_) | Data::Group(_), [element], _) => self.coerce(callee, element, line),
            (Data::List(Shape::Cells, _), [index], _) if index.is_scalar() => {
                self.select(callee, &Value::list(line, Shape::List, vec![index.clone()]))
            }
            (Data::Points(..) | Data::List(..), [index], Language::Matlab) => self.select(callee, index),
            (Data::List(Shape::Array | Shape::Matrix, _), [rows, columns], Language::Matlab)
                if is_all(columns) =>
            {
                let selected = callee.with_shape(Shape::List).and_then(|all| self.select(&all, rows));
                selected.and_then(|part| {
                    part.with_shape(if rows.is_scalar() { Shape::List } else { Shape::Array })
                })
            }
            // `list[[1]]`
            (Data::Points(..) | Data::List(..), [brackets], Language::Mathematica)
                if let (Some(1), Some(index)) = (brackets.length(), brackets.entry(0)) =>
            {
                self.select(callee, &index)
            }
            _ => Err(callee.is_no("function")),
        };
        let concern = arguments.concern().max(callee.concern()).min(Concern::Permutations);
        outcome.unwrap_or_else(|unknown| unknown.about(concern).into())
    }

    fn call_with(&mut self, receiver: Option<Value>, name: &str, call: &[Node<'_>], line: u32) -> Value {
        let mut arguments = self.arguments(call, line);
        // In `Size(Group(a, b))` the group has no name, yet it is one of the file's groups.
        if let [Node { expression: Expression::Suffixes(..), .. }] = call
            && let [group @ Value { data: Data::Group(_), .. }] = &arguments.positional[..]
        {
            self.scope.add_unnamed(group.clone());
        }
        arguments.positional.splice(..0, receiver);
        self.call(name, &arguments)
    }

    pub(super) fn call(&mut self, name: &str, arguments: &Arguments) -> Value {
        let given = arguments.concern();
        let builtin =
            vocabulary::builtin(name, self.language).filter(|_| !self.procedures.contains_key(name));
        let Some(builtin) = builtin else { return self.call_unknown(name, arguments).into() };
        let starts_with_ring = matches!(arguments.positional[..], [Value { data: Data::Ring(_), .. }, ..]);
        let concern = match builtin {
            // Magma's `sub` also makes subspaces and submodules.
            _ if builtin.makes_group()
                && (name != "sub" || given >= Concern::Permutations || starts_with_ring) =>
            {
                Concern::Group
            }
            // RepLAB's tensor product of representations.
            Builtin::Linear(Linear::Kronecker) if given >= Concern::Permutations => Concern::Group,
            _ if builtin.makes_permutation() => Concern::Permutations,
            Builtin::Order | Builtin::Length | Builtin::Size | Builtin::StateOrder => Concern::Harmless,
            Builtin::Convert(_) | Builtin::Record => given,
            _ => given.clamp(Concern::Anything, Concern::Permutations),
        };
        self.call_builtin(builtin, name, arguments).unwrap_or_else(|unknown| unknown.about(concern).into())
    }

    fn call_unknown(&self, name: &str, arguments: &Arguments) -> Unknown {
        let line = arguments.line;
        let given = arguments.concern();
        let has_points =
            given >= Concern::Permutations || arguments.all().any(|list| list.length() > Some(1));
        let relates_groups = arguments.all().filter(|given| given.concern() == Concern::Group).count() > 1;
        let concern = match has_points && hints::suggests_group(name) || relates_groups {
            true => Concern::Group,
            false => given.clamp(Concern::Anything, Concern::Permutations),
        };
        if self.procedures.contains_key(name) {
            let cause = format!("cannot evaluate `{name:.30}`: a function that the file defines is not run");
            return Unknown::new(line, cause).about(concern.max(self.concern_of_procedure(name, line)));
        }
        let cause = format!("cannot evaluate `{name:.40}`; write each generator out as cycles or images");
        Unknown::new(line, cause).about(if hints::is_question(name) { Concern::Harmless } else { concern })
    }

    /// `G.1`, a property, or a method without its brackets.
    fn field(&mut self, value: Value, name: &str, line: u32) -> Value {
        let Ok(number) = name.parse::<u32>() else {
            return self.call(name, &Arguments::of(line, vec![value]));
        };
        let generator =
            self.generators_of(&value, line).and_then(|all| self.select(&all, &Value::integer(line, number)));
        let concern = value.concern().clamp(Concern::Anything, Concern::Permutations);
        generator.unwrap_or_else(|unknown| unknown.about(concern).into())
    }

    fn index(&mut self, list: &Value, bracket: Bracket, brackets: &Node<'_>) -> Outcome {
        if let (Data::Symbol(name), Language::Julia) = (&list.data, self.language)
            && name.starts_with(char::is_uppercase)
        {
            // `Perm{UInt16}` is `Perm`, and `Int[2, 1]` is a list.
            return Ok(if bracket == Bracket::Curly { list.clone() } else { self.value(brackets) });
        }
        let index = self.index_value(list, brackets)?;
        // Several cells of MATLAB are as many values, and no list.
        if self.language == Language::Matlab {
            index.small_integer()?;
        }
        self.select(list, &index)
    }

    /// MATLAB's `'`.
    fn adjoint(&self, value: &Value, line: u32) -> Outcome {
        match value.data {
            Data::Points(Shape::Column, _) => value.with_shape(Shape::List),
            Data::Points(..) if value.is_row() => value.with_shape(Shape::Column),
            _ if self.is_matrix(value) => self.inverse_matrix(value, line),
            _ => Err(Unknown::new(line, "cannot evaluate `'` here")),
        }
    }

    /// SymPy's `Permutation(4)(0, 1)(2, 3)`. After a permutation that has a name, a lone point asks for its image.
    fn times_cycles(&self, first: &Value, cycles: Vec<Arguments>, is_literal: bool) -> Outcome {
        let mut factors = vec![first.clone()];
        for cycle in cycles {
            if !cycle.positional.iter().all(Value::is_scalar) || cycle.positional.len() < 2 && !is_literal {
                return Err(Unknown::new(cycle.line, "cannot evaluate the image of a point"));
            }
            factors.push(self.sympy_permutation(&cycle.positional, None, cycle.line)?);
        }
        self.product(&factors, first.line)
    }
}

/// MATLAB's `:` as an index.
pub(super) fn is_all(index: &Value) -> bool {
    matches!(&index.data, Data::Symbol(name) if &**name == ":")
}
