//! The functions that we evaluate: which does what, and the words in permutations.

use std::rc::Rc;

use super::calls::Arguments;
use super::constructors::refuse_unknown_keywords;
use super::evaluator::Evaluator;
use super::vocabulary::Builtin;
use crate::options::Language;
use crate::value::{Concern, Data, Group, Outcome, Ring, Scalar, Shape, Unknown, Value};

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
            (Builtin::GeneratorsOf, [Value { data: Data::Ring(Ring { root: Some(root), .. }), .. }]) => {
                Ok(Value::list(line, Shape::List, vec![Scalar::root(*root).into_value(line)]))
            }
            (Builtin::Group | Builtin::Subgroup, _) => self.group(builtin, arguments),
            (Builtin::GroupAndEmbedding, _) => {
                let embedding = Unknown::new(line, "an embedding is not evaluated").about(Concern::Harmless);
                let group = self.group(Builtin::Subgroup, arguments)?;
                Ok(Value::list(line, Shape::Tuple, vec![group, embedding.into()]))
            }
            (Builtin::Closure, all @ [Value { data: Data::Group(group), .. }, ..]) => {
                Ok(Group::value(line, self.generators_among(all, None)?, group.domain))
            }
            (Builtin::Ambient, [points]) if let Some(domain) = self.domain(points)? => {
                Ok(Value::new(line, Data::Ambient(domain)))
            }
            (Builtin::SympyPermutation, given) => {
                self.sympy_permutation(given, self.named_domain(arguments)?, line)
            }
            _ if builtin.makes_permutation() => self.construct_permutation(builtin, arguments),
            (Builtin::Identity, [parent]) => self.identity(parent, line),
            (Builtin::Product | Builtin::Composition | Builtin::Inverse | Builtin::Power, _)
            | (Builtin::Conjugate | Builtin::Commutator, _) => self.word(builtin, name, arguments),
            (Builtin::GeneratorsOf, [group @ Value { data: Data::Group(_), .. }]) => {
                self.generators_of(group, line)
            }
            (Builtin::Size, [value]) => self.size(value, line),
            (Builtin::StateOrder, [Value { data: Data::Group(group), .. }, attribute @ .., order]) => {
                if attribute.iter().all(|name| matches!(&name.data, Data::Text(text) if &**text == "Order")) {
                    group.claims.borrow_mut().extend(order.as_order());
                }
                Err(Unknown::new(line, format!("`{name}` has no value")))
            }
            _ => self.call_list_function(builtin, name, arguments),
        }
    }

    /// Sage and Maple sort them, so there they are a set.
    fn generators_of(&self, group: &Value, line: u32) -> Outcome {
        let is_set = matches!(self.language, Language::Sage | Language::Python | Language::Maple);
        let generators = self.converter().generators(group)?;
        let entries = generators.into_iter().map(|generator| Value::new(line, Data::Permutation(generator)));
        Ok(Value::list(line, if is_set { Shape::Curly } else { Shape::List }, entries.collect()))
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
                factors.entries(self.budget)?
            }
            _ => given.to_vec(),
        };
        let factors = if builtin == Builtin::Power { given.len().min(1) } else { given.len() };
        if given.iter().any(|factor| {
            factor.length().is_some() && self.is_matrix(factor) && self.language == Language::Matlab
        }) {
            return Err(arguments.misfit(name));
        }
        if !lists_are_permutations
            && !given[..factors].iter().all(|factor| matches!(factor.data, Data::Permutation(_)))
        {
            return Err(arguments.misfit(name));
        }
        if builtin == Builtin::Composition {
            given.reverse();
        }
        self.in_own_form(match (builtin, &given[..]) {
            (Builtin::Product | Builtin::Composition, factors) => self.product(factors, line)?,
            (Builtin::Inverse, [a]) => self.power(a, -1, line)?,
            (Builtin::Power, [a, exponent]) => self.power(a, exponent.small_integer()?, line)?,
            (Builtin::Conjugate, [a, b]) => self.conjugate(a, b, line)?,
            (Builtin::Commutator, [a, b]) => self.commutator(a, b, line)?,
            _ => return Err(arguments.misfit(name)),
        })
    }
}
