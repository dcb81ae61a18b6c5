//! The value of an expression.

use std::rc::Rc;

use hashbrown::HashMap;

use super::scope::Scope;
use super::survey::Survey;
use crate::options::{Format, Language};
use crate::syntax::{Bracket, Expression, Node, Span, Tokens};
use crate::value::{
    Budget, Concern, Converter, Data, Group, Outcome, Permutation, Points, Shape, Unknown, Value,
};

pub(crate) struct Evaluator<'a> {
    pub(super) language: Language,
    pub(super) format: Option<Format>,
    pub(super) budget: &'a Budget,
    tokens: &'a Tokens<'a>,
    pub(crate) scope: Scope,
    /// The variables of comprehensions and of `where`, and `end` in an index. The innermost is last.
    pub(super) locals: Vec<(Rc<str>, Value)>,
    /// The functions that the file defines.
    pub(super) procedures: HashMap<Rc<str>, Rc<Survey>>,
    pub(super) product: Product,
}

/// Which factor of `a*b` acts first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Product {
    LeftFirst,
    RightFirst,
    Unstated,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(
        tokens: &'a Tokens<'a>,
        language: Language,
        format: Option<Format>,
        budget: &'a Budget,
    ) -> Self {
        Self {
            language,
            format,
            budget,
            tokens,
            scope: Scope::default(),
            locals: Vec::new(),
            procedures: HashMap::new(),
            product: super::operators::convention(&tokens.list, language),
        }
    }

    pub(crate) fn converter(&self) -> Converter<'a> {
        Converter {
            budget: self.budget,
            format: self.format,
            lists_are_cycles: self.language == Language::Maple,
        }
    }

    pub(crate) fn value(&mut self, node: &Node<'_>) -> Value {
        self.evaluate(node).unwrap_or_else(Value::from)
    }

    fn values(&mut self, nodes: &[Node<'_>]) -> Vec<Value> {
        nodes.iter().map(|node| self.value(node)).collect()
    }

    fn evaluate(&mut self, node: &Node<'_>) -> Outcome {
        let line = node.line;
        self.budget.spend_on_values(1, line)?;
        match &node.expression {
            Expression::Number(text) => Ok(Value::number(line, text)),
            Expression::Text(text) => {
                self.budget.spend(text.len(), line)?;
                let unescaped =
                    text.contains('\\').then(|| serde_json::from_str::<String>(&format!("\"{text}\"")).ok());
                Ok(Value::new(line, Data::Text(unescaped.flatten().as_deref().unwrap_or(text).into())))
            }
            Expression::Name(name) => {
                let value = self.look_up(name, line);
                Ok(self.with_constants(value))
            }
            Expression::Flat(bracket, span) => self.flat_bracket(*bracket, *span, line),
            Expression::List(bracket, entries) => self.list(*bracket, entries, line),
            Expression::Matrix(rows) => self.matrix(rows, line),
            Expression::Cycles(cycles) => {
                self.cycles(cycles, line).map_err(|unknown| unknown.at_least(Concern::Permutations))
            }
            Expression::Range(parts) => {
                let parts =
                    self.values(parts).iter().map(Value::small_integer).collect::<Outcome<Vec<i64>>>()?;
                self.range(parts[0], parts[1], parts.get(2).copied().unwrap_or(1), line)
            }
            Expression::Prefix("-", operand) if matches!(operand.expression, Expression::Number(text) if text.parse() == Ok(0.0)) => {
                Ok(Value::negative_zero(line))
            }
            Expression::Prefix(operator, operand) => {
                let operand = self.value(operand);
                self.apply_prefix(operator, &operand, line)
            }
            Expression::Chain(first, rest) => self.chain(first, rest),
            Expression::Suffixes(base, suffixes) => Ok(self.apply_suffixes(base, suffixes)),
            Expression::Named(_, value) | Expression::Spread(value) => self.evaluate(value),
            Expression::Comprehension(variable, parts) => self.comprehension(variable, &parts[0], &parts[1]),
            Expression::Where(variable, parts) => {
                let value = self.value(&parts[0]);
                Ok(self.value_with(variable, value, &parts[1]))
            }
            Expression::Unread(tokens, misfit) => Err(self.unread_value(tokens, misfit)),
        }
    }

    pub(super) fn look_up(&mut self, name: &str, line: u32) -> Value {
        match self.locals.iter().rfind(|(local, _)| **local == *name) {
            Some((_, value)) => value.clone(),
            None => self.scope.look_up(name, line),
        }
    }

    pub(super) fn value_with(&mut self, variable: &str, value: Value, body: &Node<'_>) -> Value {
        self.locals.push((variable.into(), value));
        let result = self.value(body);
        self.locals.pop();
        result
    }

    pub(crate) fn span(&self, span: Span) -> Points {
        Points::in_span(self.tokens, span)
    }

    /// Whether round brackets are the language's permutations, and not tuples.
    pub(super) fn has_cycle_literals(&self) -> bool {
        matches!(self.language, Language::Gap | Language::Magma) && self.format != Some(Format::Images)
    }

    fn flat_bracket(&self, bracket: Bracket, span: Span, line: u32) -> Outcome {
        self.budget.spend(span.len(), line)?;
        let points = self.span(span);
        Ok(match (bracket, &points.values[..]) {
            (Bracket::Round, &[only]) if !matches!(self.language, Language::Plain | Language::Sympy) => {
                Value::integer(line, only)
            }
            (Bracket::Round, []) if self.language == Language::Plain => {
                Value::permutation(line, Permutation::identity())
            }
            (Bracket::Round, _) if self.has_cycle_literals() => {
                Value::permutation(line, Permutation::from_cycles([&points]))
            }
            _ => Value::points(line, self.shape_of(bracket), points),
        })
    }

    fn list(&mut self, bracket: Bracket, nodes: &[Node<'_>], line: u32) -> Outcome {
        let name_of = |node: &Node<'_>| match node.expression {
            Expression::Named(name, _) => Some(Rc::from(name)),
            _ => None,
        };
        // In Maple's `permgroup(n, {a = …})` the names are mere labels.
        if self.language != Language::Maple && nodes.iter().any(|node| name_of(node).is_some()) {
            let field = |node: &Node<'_>| (name_of(node).unwrap_or_else(|| "".into()), self.value(node));
            return Ok(Value::record(line, nodes.iter().map(field).collect()));
        }
        if let Some(range) = self.bracketed_range(nodes, line)? {
            return range.with_shape(self.shape_of(bracket));
        }
        let entries = self.entries(nodes)?;
        match bracket {
            Bracket::Round if self.has_cycle_literals() => self.cycle_or_commutator(entries, line),
            Bracket::Angle if self.language == Language::Plain => {
                let generators = self.converter().generators(&Value::list(line, Shape::List, entries));
                Ok(Group::new(generators.map_err(|unknown| unknown.about(Concern::Group))?, None)
                    .into_value(line))
            }
            _ => Ok(Value::list(line, self.shape_of(bracket), entries)),
        }
    }

    /// The values of a list's or a call's entries, with spread lists in their places.
    pub(super) fn entries<'n>(
        &mut self,
        nodes: impl IntoIterator<Item = &'n Node<'n>>,
    ) -> Outcome<Vec<Value>> {
        let mut entries = Vec::new();
        for node in nodes {
            let value = self.value(node);
            match node.expression {
                Expression::Spread(_) => entries.extend(
                    self.entries_in_order(&value).map_err(|unknown| unknown.at_least(value.concern()))?,
                ),
                _ => entries.push(value),
            }
        }
        Ok(entries)
    }

    /// `[first..last]`, `[first, second..last]`, and in Sage further entries after either.
    fn bracketed_range(&mut self, nodes: &[Node<'_>], line: u32) -> Outcome<Option<Value>> {
        let is_range = |node: &Node<'_>| matches!(node.expression, Expression::Range(_));
        if self.language.has_colon_ranges() || self.language == Language::Maple || !nodes.iter().any(is_range)
        {
            return Ok(None);
        }
        let (mut entries, rest) = match nodes {
            [range, rest @ ..] if is_range(range) => (self.value(range).entries(self.budget)?, rest),
            [first, Node { expression: Expression::Range(ends), .. }, rest @ ..] if ends.len() == 2 => {
                let [first, second, last] =
                    [first, &ends[0], &ends[1]].map(|node| self.value(node).small_integer());
                let first = first?;
                (self.range(first, last?, second? - first, line)?.entries(self.budget)?, rest)
            }
            _ => (Vec::new(), nodes),
        };
        if !rest.is_empty() && (!self.language.is_python() || rest.iter().any(is_range)) {
            return Err(Unknown::new(line, "cannot evaluate a range among other entries"));
        }
        entries.extend(self.entries(rest)?);
        Ok(Some(Value::list(line, Shape::List, entries)))
    }

    fn cycle_or_commutator(&self, entries: Vec<Value>, line: u32) -> Outcome {
        let cycle = match &entries[..] {
            [a @ Value { data: Data::Permutation(_), .. }, b] if self.language == Language::Magma => {
                self.commutator(a, b, line)
            }
            _ => self
                .converter()
                .points(&Value::list(line, Shape::Tuple, entries))
                .map(|points| Value::permutation(line, Permutation::from_cycles([&points]))),
        };
        cycle.map_err(|unknown| unknown.at_least(Concern::Permutations))
    }

    fn cycles(&mut self, nodes: &[Node<'_>], line: u32) -> Outcome {
        let mut cycles = Vec::with_capacity(nodes.len());
        for node in nodes {
            cycles.push(match &node.expression {
                Expression::Flat(_, span) => {
                    self.budget.spend(span.len(), line)?;
                    self.span(*span)
                }
                Expression::List(_, entries) => {
                    let entries = Value::list(line, Shape::Tuple, self.entries(entries)?);
                    self.converter().points(&entries)?
                }
                _ => Points::on_line(node.line, vec![self.value(node).point()?]),
            });
        }
        Ok(Value::permutation(line, Permutation::from_cycles(&cycles)))
    }

    fn comprehension(&mut self, variable: &str, list: &Node<'_>, body: &Node<'_>) -> Outcome {
        let list = self.value(list);
        let sources = self.entries_in_order(&list).map_err(|unknown| {
            // One trial shows what the entries would be.
            let entry = unknown.clone().about(list.concern().min(Concern::Permutations));
            unknown.about(self.value_with(variable, entry.into(), body).concern())
        })?;
        let entries = sources.into_iter().map(|source| self.value_with(variable, source, body)).collect();
        Ok(Value::list(body.line, Shape::List, entries))
    }

    fn shape_of(&self, bracket: Bracket) -> Shape {
        match (bracket, self.language) {
            (Bracket::Round, _) => Shape::Tuple,
            (Bracket::Curly, Language::Matlab) => Shape::Cells,
            (Bracket::Square | Bracket::Angle, _) | (_, Language::Mathematica | Language::Plain) => {
                Shape::List
            }
            (Bracket::Curly, _) => Shape::Set,
        }
    }
}
