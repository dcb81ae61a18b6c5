//! The functions that we evaluate: which does what, and the words in permutations.

use std::rc::Rc;

use super::calls::Arguments;
use super::constructors::refuse_unknown_keywords;
use super::evaluator::Evaluator;
use super::vocabulary::Builtin;
use crate::options::Language;
use crate::value::{
    Concern, Data, Group, NamedGroup, Outcome, Permutation, Ring, Scalar, Shape, Unknown, Value,
};

impl Evaluator<'_> {
    pub(super) fn call_builtin(&mut self, builtin: Builtin, name: &str, arguments: &Arguments) -> Outcome {
        let line = arguments.line;
        if builtin == Builtin::Record {
            let unnamed = arguments.positional.iter().map(|value| (Rc::from(""), value.clone()));
            return Ok(Value::record(line, unnamed.chain(arguments.named.iter().cloned()).collect()));
        }
        refuse_unknown_keywords(builtin, name, arguments)?;
        match (builtin, &arguments.positional[..]) {
            (Builtin::Linear(function), _) => self.call_linear(function, name, arguments),
            (Builtin::Inverse, [matrix]) if self.is_matrix(matrix) => self.inverse_matrix(matrix, line),
            (
                Builtin::Subgroup,
                [Value { data: Data::Ring(Ring { size: Some(size), .. }), .. }, given @ ..],
            ) => self.group_of_size(*size, given, arguments),
            (Builtin::Subgroup, [Value { data: Data::Group(parent), .. }, given @ ..])
                if let Some(Ring { size: Some(size), .. }) = parent.matrices() =>
            {
                self.group_of_size(size, given, arguments)
            }
            (Builtin::Group | Builtin::Subgroup, _) => self.group(builtin, arguments),
            (Builtin::GroupAndEmbedding, _) => {
                let embedding = Unknown::new(line, "an embedding is not evaluated").about(Concern::Harmless);
                let group = self.group(Builtin::Subgroup, arguments)?;
                Ok(Value::list(line, Shape::Tuple, vec![group, embedding.into()]))
            }
            (Builtin::Closure, all @ [Value { data: Data::Group(group), .. }, ..]) => {
                let closure = Group::new(self.generators_among(all, None)?, group.domain);
                Ok(Group { is_numbered: false, ..closure }.into_value(line))
            }
            (Builtin::Named(family), [kind @ .., points])
                if kind.iter().all(asks_for_permutations)
                    && let Some(domain) = self.domain(points)? =>
            {
                Ok(Value::new(line, Data::Ambient(NamedGroup { family, domain })))
            }
            (Builtin::SympyPermutation, given) => {
                self.sympy_permutation(given, self.named_domain(arguments)?, line)
            }
            _ if builtin.makes_permutation() => self.construct_permutation(builtin, arguments),
            (Builtin::Identity, [parent]) => self.identity(parent, line),
            (Builtin::Product | Builtin::Composition | Builtin::Inverse | Builtin::Power, _)
            | (Builtin::Conjugate | Builtin::Commutator, _) => self.word(builtin, name, arguments),
            (Builtin::GeneratorsOf, [group]) => self.generators_of(group, line),
            (Builtin::Order | Builtin::Size, [group @ Value { data: Data::Group(_), .. }]) => {
                self.size(group, line)
            }
            (Builtin::Length | Builtin::Size, [list]) if list.length().is_some() => self.size(list, line),
            (Builtin::StateOrder, [Value { data: Data::Group(group), .. }, attribute @ .., order]) => {
                if attribute.iter().all(|name| matches!(&name.data, Data::Text(text) if &**text == "Order")) {
                    group.claims.borrow_mut().extend(order.as_order());
                }
                Err(Unknown::new(line, format!("`{name}` has no value")))
            }
            _ => self.call_list_function(builtin, name, arguments),
        }
    }

    /// They are a set unless the language surely keeps them as they were given. Sage and Maple sort them, and most
    /// others may drop an identity or a repetition.
    pub(super) fn generators_of(&self, parent: &Value, line: u32) -> Outcome {
        let group = match &parent.data {
            Data::Group(group) => group,
            Data::Ring(Ring { root: Some(root), .. }) => {
                return Ok(Value::list(line, Shape::List, vec![Scalar::root(*root).into_value(line)]));
            }
            _ => return Err(parent.is_no("group with written generators")),
        };
        let sorts = matches!(self.language, Language::Sage | Language::Python | Language::Maple);
        let is_list = !sorts && group.is_numbered && group.has_distinct_generators(self.budget)?;
        let least_degree = group.generators.iter().map(|generator| generator.size()).max().unwrap_or(0);
        let entry = |generator: &Rc<Permutation>| match self.language {
            Language::Sympy => {
                Value::permutation(line, Permutation { least_degree, ..Permutation::clone(generator) })
            }
            _ => Value::new(line, Data::Permutation(generator.clone())),
        };
        let entries = self.converter().generators(parent)?.iter().map(entry).collect();
        Ok(Value::list(line, if is_list { Shape::List } else { Shape::Set }, entries))
    }

    /// In RepLAB a group comes before the factors.
    fn word(&self, builtin: Builtin, name: &str, arguments: &Arguments) -> Outcome {
        let line = arguments.line;
        let given = match &arguments.positional[..] {
            [Value { data: Data::Group(_) | Data::Ambient(_), .. }, rest @ ..]
                if self.language == Language::Matlab =>
            {
                rest
            }
            all => all,
        };
        let lists_are_permutations =
            matches!(self.language, Language::Matlab | Language::Maple | Language::Mathematica);
        let mut given = match (builtin, given) {
            (Builtin::Product | Builtin::Composition, [factors])
                if factors.concern() >= Concern::Permutations || self.language == Language::Matlab =>
            {
                self.entries_in_order(factors)?
            }
            _ => given.to_vec(),
        };
        let factors = if builtin == Builtin::Power { given.len().min(1) } else { given.len() };
        let is_permutation = |factor: &Value| {
            matches!(factor.data, Data::Permutation(_))
                || lists_are_permutations && !matches!(factor.shape(), Some(Shape::Array | Shape::Matrix))
        };
        if !given[..factors].iter().all(is_permutation) {
            return Err(arguments.misfit(name));
        }
        if builtin == Builtin::Composition {
            given.reverse();
        }
        self.in_native_form(match (builtin, &given[..]) {
            (Builtin::Product | Builtin::Composition, factors) => self.product(factors, line)?,
            (Builtin::Inverse, [a]) => self.power(a, -1, line)?,
            (Builtin::Power, [a, exponent]) => self.power(a, exponent.small_integer()?, line)?,
            (Builtin::Conjugate, [a, b]) => self.conjugate(a, b, line)?,
            (Builtin::Commutator, [a, b]) => self.commutator(a, b, line)?,
            _ => return Err(arguments.misfit(name)),
        })
    }
}

/// The first argument of `CyclicGroup(IsPermGroup, 5)`.
fn asks_for_permutations(kind: &Value) -> bool {
    matches!(&kind.data, Data::Symbol(name) if matches!(&**name, "IsPermGroup" | "GrpPerm" | "PermGroup"))
}
