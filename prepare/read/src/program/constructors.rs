//! The functions that make permutations and groups.

use std::rc::Rc;

use irrproj_group::limits::MAX_GENERATORS;

use super::calls::Arguments;
use super::evaluator::Evaluator;
use super::vocabulary::{Builtin, Linear};
use crate::document::Notation;
use crate::options::{Format, Language};
use crate::value::{Concern, Data, Domain, Group, Outcome, Permutation, Points, Shape, Unknown, Value};

/// Keyword arguments that change no permutation.
const HARMLESS_KEYWORDS: [&str; 11] = [
    "Sparse",
    "dtype",
    "shape",
    "device",
    "check",
    "canonicalize",
    "dups",
    "category",
    "name",
    "generatorNames",
    "Check",
];
const DOMAIN_KEYWORDS: [&str; 5] = ["degree", "domain", "size", "parent", "supergroup"];
const GENERATOR_KEYWORDS: [&str; 2] = ["gens", "generators"];
const ORDER_KEYWORDS: [&str; 2] = ["Order", "order"];

impl Evaluator<'_> {
    pub(super) fn domain(&self, value: &Value) -> Outcome<Option<Domain>> {
        self.converter().domain(value, self.language.first_point().unwrap_or(1))
    }

    pub(super) fn named_domain(&self, arguments: &Arguments) -> Outcome<Option<Domain>> {
        match arguments.named.iter().find(|(name, _)| DOMAIN_KEYWORDS.contains(&&**name)) {
            Some((_, value)) => self.domain(value),
            None => Ok(None),
        }
    }

    /// The points that a first argument or a keyword names, and the other arguments.
    fn split_parent<'v>(
        &self,
        arguments: &'v Arguments,
        has_parent: bool,
    ) -> Outcome<(Option<Domain>, &'v [Value])> {
        match &arguments.positional[..] {
            [rest @ .., parent] if has_parent && self.language == Language::Maple => {
                Ok((self.domain(parent)?, rest))
            }
            [parent, rest @ ..] if has_parent || is_parent(parent) => Ok((self.domain(parent)?, rest)),
            [rest @ .., parent @ Value { data: Data::Ambient(_), .. }] => Ok((self.domain(parent)?, rest)),
            all => Ok((self.named_domain(arguments)?, all)),
        }
    }

    pub(super) fn group(&self, builtin: Builtin, arguments: &Arguments) -> Outcome {
        let line = arguments.line;
        if builtin == Builtin::Group
            && arguments.positional.iter().any(|given| matches!(given.data, Data::Group(_)))
        {
            return Err(Unknown::new(line, "a group stands where a generator is needed"));
        }
        let (domain, mut given) = self.split_parent(arguments, builtin == Builtin::Subgroup)?;
        let named = |keywords: [&str; 2]| {
            arguments.named.iter().find(|(name, _)| keywords.contains(&&**name)).map(|(_, value)| value)
        };
        if given.is_empty()
            && let Some(generators) = named(GENERATOR_KEYWORDS)
        {
            given = std::slice::from_ref(generators);
        }
        let (given, stated_order) = match self.language {
            Language::Matlab => split_options(given),
            _ => (given, named(ORDER_KEYWORDS)),
        };
        let group = Group::value(line, self.generators_among(given, domain)?, domain);
        if let (Data::Group(group), Some(order)) = (&group.data, stated_order) {
            group.claims.borrow_mut().extend(order.as_order());
        }
        Ok(group)
    }

    pub(super) fn generators_among(
        &self,
        values: &[Value],
        domain: Option<Domain>,
    ) -> Outcome<Vec<Rc<Permutation>>> {
        let mut generators = Vec::new();
        for value in values {
            let mut converter = self.converter();
            if self.language == Language::Gap && self.format.is_none() && is_bare_list(value) {
                refuse_images(value)?;
                converter.format = Some(Format::Matrices);
            }
            generators.extend(converter.generators(value)?);
            if generators.len() > MAX_GENERATORS {
                return Err(Unknown::new(
                    value.line,
                    format!("the generators are past the limit of {MAX_GENERATORS}"),
                ));
            }
        }
        let Some(domain) = domain else { return Ok(generators) };
        generators.iter().map(|generator| generator.within(domain).map(Rc::new)).collect()
    }

    pub(super) fn construct_permutation(&self, builtin: Builtin, arguments: &Arguments) -> Outcome {
        let (line, converter) = (arguments.line, self.converter());
        if let (Builtin::PermutationOrCycle, points @ [Value { data: Data::Integer(_), .. }, ..]) =
            (builtin, &arguments.positional[..])
        {
            let cycle = converter.points(&Value::list(line, Shape::Tuple, points.into()))?;
            return Ok(Value::permutation(line, Permutation::from_cycles([&cycle])));
        }
        let (domain, given) = self.split_parent(arguments, false)?;
        let permutation = match (builtin, given) {
            (_, []) => Permutation::identity(),
            (Builtin::PermutationMacro, [list]) if list.shape() == Some(Shape::List) => {
                let in_domain = |permutation: &Rc<Permutation>| self.within(permutation, domain, line);
                let entries = converter.generators(list)?.iter().map(in_domain).collect::<Outcome<_>>()?;
                return Ok(Value::list(line, Shape::List, entries));
            }
            (Builtin::Cycles, [cycles @ Value { data: Data::List(..), .. }]) => {
                Permutation::from_cycles(&converter.cycles(cycles)?)
            }
            (Builtin::Cycles, cycles) => Permutation::from_cycles(
                &cycles.iter().map(|cycle| converter.points(cycle)).collect::<Outcome<Vec<_>>>()?,
            ),
            (_, [only]) => converter.permutation(only)?.with_fixed_points_after(),
            _ => return Err(Unknown::new(line, "a permutation is given more than one list")),
        };
        self.in_own_form(self.within(&permutation, domain, line)?)
    }

    pub(super) fn sympy_permutation(&self, given: &[Value], domain: Option<Domain>, line: u32) -> Outcome {
        let converter = self.converter();
        let from_cycles = |cycles: &[Points]| -> Outcome<Permutation> {
            let least_degree =
                cycles.iter().flat_map(|cycle| &cycle.values).max().map_or(0, |largest| largest + 1);
            Ok(Permutation { least_degree, ..Permutation::product_of_cycles(cycles, line, self.budget)? })
        };
        let mut permutation = match given {
            [Value { data: Data::Permutation(permutation), .. }] => Permutation::clone(permutation),
            [list @ Value { data: Data::Points(..), .. }] => {
                Permutation::from_images(converter.points(list)?, Notation::LeadingImages)
            }
            [list @ Value { data: Data::List(..), .. }] => from_cycles(&converter.cycles(list)?)?,
            points => from_cycles(&[converter.points(&Value::list(line, Shape::Tuple, points.into()))?])?,
        };
        // SymPy passes over the size where a lone point gives it.
        if !matches!(given, [Value { data: Data::Integer(_), .. }]) {
            permutation.least_degree = permutation.least_degree.max(domain.map_or(0, |domain| domain.degree));
        }
        Ok(Value::permutation(line, permutation))
    }

    pub(super) fn identity(&self, parent: &Value, line: u32) -> Outcome {
        let domain = match &parent.data {
            Data::Ambient(_) | Data::Group(_) | Data::Integer(_) => self.domain(parent)?,
            // Magma prints `Id(G)` for a group that the text does not define.
            Data::Permutation(_) | Data::Symbol(_) => None,
            _ => return Err(parent.is_no("group")),
        };
        self.in_own_form(self.within(&Permutation::identity(), domain, line)?)
    }

    /// In MATLAB a permutation is its list of images, and can be indexed.
    pub(super) fn in_own_form(&self, value: Value) -> Outcome {
        let (Data::Permutation(permutation), Language::Matlab) = (&value.data, self.language) else {
            return Ok(value);
        };
        if !permutation.phases.is_empty() {
            return Ok(permutation.signed_images(value.line).unwrap_or_else(|| value.clone()));
        }
        let degree = permutation.points.values.iter().copied().fold(permutation.least_degree, u32::max);
        self.budget.spend(degree as usize, value.line)?;
        let mut images: Vec<u32> = (1..=degree).collect();
        for (point, image) in permutation.moves(self.budget)? {
            let slot = point.checked_sub(1).and_then(|index| images.get_mut(index as usize));
            *slot.ok_or_else(|| Unknown::new(value.line, "point 0 is outside MATLAB's points"))? = image;
        }
        Ok(Value::points(value.line, Shape::List, Points::on_line(value.line, images)))
    }
}

fn is_parent(value: &Value) -> bool {
    matches!(value.data, Data::Integer(_) | Data::Ambient(_) | Data::Group(_))
}

/// MATLAB's arguments before the pairs of `'name', value`, and the order among those.
fn split_options(arguments: &[Value]) -> (&[Value], Option<&Value>) {
    let name_of = |value: &Value| if let Data::Text(name) = &value.data { Some(name.clone()) } else { None };
    let (given, options) =
        arguments.split_at(arguments.iter().take_while(|value| name_of(value).is_none()).count());
    (
        given,
        options
            .chunks_exact(2)
            .find(|pair| name_of(&pair[0]).as_deref() == Some("order"))
            .map(|pair| &pair[1]),
    )
}

/// A list that holds none of the language's own permutations.
fn is_bare_list(argument: &Value) -> bool {
    argument.concern() == Concern::Anything
        && argument.entry(0).is_some_and(|first| !matches!(first.data, Data::Unknown(_) | Data::Symbol(_)))
}

/// Refuses what is neither a matrix nor a list of them. From size 3 on, no matrix is valid as lists of images.
fn refuse_images(argument: &Value) -> Outcome<()> {
    let holds_images = argument.length() > Some(2)
        && argument
            .entry(0)
            .is_some_and(|row| matches!(&row.data, Data::Points(_, images) if images.is_permutation()));
    let holds_matrices = argument.is_square() || argument.entry(0).is_some_and(|first| first.is_square());
    if holds_images || !holds_matrices {
        let cause = "in GAP these lists are matrices; write `PermList` around a list of images, or give --input-format images";
        return Err(Unknown::new(argument.line, cause));
    }
    Ok(())
}

pub(super) fn refuse_unknown_keywords(
    builtin: Builtin,
    function: &str,
    arguments: &Arguments,
) -> Outcome<()> {
    let constructs = builtin.makes_group() || builtin.makes_permutation();
    let is_known = |name: &str| {
        HARMLESS_KEYWORDS.contains(&name)
            || constructs && DOMAIN_KEYWORDS.contains(&name)
            || builtin == Builtin::Linear(Linear::Group) && name == "Order"
            || matches!(builtin, Builtin::Group | Builtin::Subgroup)
                && (ORDER_KEYWORDS.contains(&name)
                    || GENERATOR_KEYWORDS.contains(&name) && arguments.positional.len() < 2)
    };
    match arguments.named.iter().find(|(name, _)| !is_known(name)) {
        Some((name, value)) => Err(Unknown::new(
            value.line,
            format!("cannot evaluate `{function:.30}` with the option `{name:.30}`"),
        )),
        None => Ok(()),
    }
}
