//! The functions that we evaluate.

use std::rc::Rc;

use super::calls::Arguments;
use super::evaluator::Evaluator;
use super::vocabulary::Builtin;
use crate::input::document::Notation;
use crate::input::options::Language;
use crate::input::value::{
    Concern, Data, Domain, Group, Outcome, Permutation, Points, Shape, Unknown, Value,
};
use crate::limits::MAX_GENERATORS;

/// Keyword arguments that change no permutation.
const HARMLESS_KEYWORDS: [&str; 10] = [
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
    pub(super) fn call_builtin(&mut self, builtin: Builtin, name: &str, arguments: &Arguments) -> Outcome {
        let line = arguments.line;
        if builtin == Builtin::Record {
            let unnamed = arguments.positional.iter().map(|value| (Rc::from(""), value.clone()));
            return Ok(Value::record(line, unnamed.chain(arguments.named.iter().cloned()).collect()));
        }
        refuse_unknown_keywords(builtin, name, arguments)?;
        match (builtin, &arguments.positional[..]) {
            (Builtin::Group | Builtin::Subgroup, _) => self.group(builtin, arguments),
            (Builtin::GroupAndEmbedding, _) => {
                let embedding = Unknown::new(line, "an embedding is not evaluated").about(Concern::Harmless);
                Ok(Value::list(
                    line,
                    Shape::Tuple,
                    vec![self.group(Builtin::Subgroup, arguments)?, embedding.into()],
                ))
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
                let generators = self.converter().generators(group)?.into_iter();
                // Sage sorts them.
                let is_set = matches!(self.language, Language::Sage | Language::Python | Language::Maple);
                Ok(Value::list(
                    line,
                    if is_set { Shape::Curly } else { Shape::List },
                    generators.map(|generator| Value::new(line, Data::Permutation(generator))).collect(),
                ))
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

    fn call_list_function(&mut self, builtin: Builtin, name: &str, arguments: &Arguments) -> Outcome {
        let line = arguments.line;
        match (builtin, &arguments.positional[..]) {
            (Builtin::Convert(shape), [list]) if list.length().is_some() => {
                // A copy, so that a change to it does not count as one to the original.
                let shape =
                    shape.filter(|_| self.has_written_order(list)).or(list.shape()).unwrap_or(Shape::List);
                let entries = list.entries(self.budget)?;
                let as_row = |row: Value| {
                    if shape == Shape::Array { row.with_shape(shape).unwrap_or(row) } else { row }
                };
                Ok(Value::list(line, shape, entries.into_iter().map(as_row).collect()))
            }
            (Builtin::Convert(None), [value]) => Ok(value.clone()),
            (Builtin::ListOrMap, [list]) => list.with_shape(Shape::List),
            (Builtin::ListOrMap, [list, function]) | (Builtin::Map, [function, list]) => {
                self.map(function, list)
            }
            (Builtin::Concatenate, [lists]) => self.concatenate(&lists.entries(self.budget)?, line),
            (Builtin::Concatenate, lists) | (Builtin::Extend, lists @ [_, _]) => {
                self.concatenate(lists, line)
            }
            (Builtin::Append, [list, more @ ..])
                if list.length().is_some() && (more.len() == 1 || self.language == Language::Julia) =>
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
                let mut bounds = bounds.iter().map(Value::small_integer).collect::<Outcome<Vec<i64>>>()?;
                if bounds.len() == 1 {
                    bounds.insert(0, self.language.first_index());
                }
                let step = bounds.get(2).copied().unwrap_or(1);
                let last =
                    if builtin == Builtin::PythonRange { bounds[1] - step.signum() } else { bounds[1] };
                let range = self.range(bounds[0], last, step, line)?;
                range.with_shape(if name.ends_with("arange") { Shape::Array } else { Shape::List })
            }
            _ => Err(misfit(name, arguments)),
        }
    }

    fn domain(&self, value: &Value) -> Outcome<Option<Domain>> {
        self.converter().domain(value, self.language.first_point().unwrap_or(1))
    }

    fn named_domain(&self, arguments: &Arguments) -> Outcome<Option<Domain>> {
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

    fn group(&self, builtin: Builtin, arguments: &Arguments) -> Outcome {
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
        if self.language == Language::Gap && self.format.is_none() {
            given.iter().try_for_each(refuse_matrices)?;
        }
        let group = Group::value(line, self.generators_among(given, domain)?, domain);
        if let (Data::Group(group), Some(order)) = (&group.data, stated_order) {
            group.claims.borrow_mut().extend(order.as_order());
        }
        Ok(group)
    }

    fn generators_among(&self, values: &[Value], domain: Option<Domain>) -> Outcome<Vec<Rc<Permutation>>> {
        let mut generators = Vec::new();
        for value in values {
            generators.extend(self.converter().generators(value)?);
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

    fn construct_permutation(&self, builtin: Builtin, arguments: &Arguments) -> Outcome {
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

    fn sympy_permutation(&self, given: &[Value], domain: Option<Domain>, line: u32) -> Outcome {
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

    fn identity(&self, parent: &Value, line: u32) -> Outcome {
        let domain = match &parent.data {
            Data::Ambient(_) | Data::Group(_) | Data::Integer(_) => self.domain(parent)?,
            // Magma prints `Id(G)` for a group that the text does not define.
            Data::Permutation(_) | Data::Symbol(_) => None,
            _ => return Err(parent.is_no("group")),
        };
        self.in_own_form(self.within(&Permutation::identity(), domain, line)?)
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
        if !lists_are_permutations
            && !given[..factors].iter().all(|factor| matches!(factor.data, Data::Permutation(_)))
        {
            return Err(misfit(name, arguments));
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
            _ => return Err(misfit(name, arguments)),
        })
    }

    /// In MATLAB a permutation is its list of images, and can be indexed.
    fn in_own_form(&self, value: Value) -> Outcome {
        let (Data::Permutation(permutation), Language::Matlab) = (&value.data, self.language) else {
            return Ok(value);
        };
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

fn refuse_matrices(argument: &Value) -> Outcome<()> {
    if argument.concern() == Concern::Anything
        && argument.length().is_some()
        && argument.entry(0).is_some_and(|first| !matches!(first.data, Data::Unknown(_) | Data::Symbol(_)))
    {
        let cause = "in GAP these lists are matrices; write `PermList` around a list of images, or give --input-format images";
        return Err(Unknown::new(argument.line, cause));
    }
    Ok(())
}

fn refuse_unknown_keywords(builtin: Builtin, function: &str, arguments: &Arguments) -> Outcome<()> {
    let constructs = builtin.makes_group() || builtin.makes_permutation();
    let is_known = |name: &str| {
        HARMLESS_KEYWORDS.contains(&name)
            || constructs && DOMAIN_KEYWORDS.contains(&name)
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

/// The refusal of arguments that fit no form of the function. One that is itself unknown is the cause.
fn misfit(name: &str, arguments: &Arguments) -> Unknown {
    let unknown = arguments
        .positional
        .iter()
        .find(|argument| matches!(argument.data, Data::Unknown(_) | Data::Symbol(_)));
    match unknown {
        Some(argument) => argument.is_no("value"),
        None => Unknown::new(arguments.line, format!("cannot evaluate `{name:.30}` with these arguments")),
    }
}
