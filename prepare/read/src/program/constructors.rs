//! The functions that make permutations and groups.

use std::rc::Rc;

use irrproj_support::text::setting;

use super::calls::Arguments;
use super::evaluator::Evaluator;
use super::hints::is_among;
use super::vocabulary::Builtin;
use crate::document::Notation;
use crate::options::{Format, Language};
use crate::value::{
    Concern, Data, Domain, Group, Outcome, Permutation, Points, Shape, Unknown, Value, check_count,
};

/// Keyword arguments that change no permutation.
const HARMLESS_KEYWORDS: &str =
    "Check Sparse canonicalize category check device dtype dups generatorNames name shape";
const DOMAIN_KEYWORDS: &str = "degree domain size parent supergroup";
const GENERATOR_KEYWORDS: &str = "gens generators";
pub(super) const ORDER_KEYWORDS: &str = "Order order";

impl Evaluator<'_> {
    pub(super) fn domain(&self, value: &Value) -> Outcome<Option<Domain>> {
        self.converter().domain(value, self.language.first_point().unwrap_or(1))
    }

    pub(super) fn named_domain(&self, arguments: &Arguments) -> Outcome<Option<Domain>> {
        arguments.keyword(DOMAIN_KEYWORDS).map_or(Ok(None), |value| self.domain(value))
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
        if given.is_empty()
            && let Some(generators) = arguments.keyword(GENERATOR_KEYWORDS)
        {
            given = std::slice::from_ref(generators);
        }
        let (given, stated_order) = match self.language {
            Language::Matlab => split_options(given),
            _ => (given, arguments.keyword(ORDER_KEYWORDS)),
        };
        let group = Group::new(self.generators_among(given, domain)?, domain);
        group.claims.borrow_mut().extend(stated_order.and_then(Value::as_order));
        Ok(group.into_value(line))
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
            check_count(generators.len(), value.line)?;
        }
        let Some(domain) = domain else { return Ok(generators) };
        generators.iter().map(|generator| generator.within(domain).map(Rc::new)).collect()
    }

    pub(super) fn construct_permutation(&self, builtin: Builtin, arguments: &Arguments) -> Outcome {
        let line = arguments.line;
        let converter = self.converter();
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
        self.in_native_form(self.within(&permutation, domain, line)?)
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
        self.in_native_form(self.within(&Permutation::identity(), domain, line)?)
    }

    /// In MATLAB a permutation is its list of images, and can be indexed.
    pub(super) fn in_native_form(&self, value: Value) -> Outcome {
        let (Data::Permutation(permutation), Language::Matlab) = (&value.data, self.language) else {
            return Ok(value);
        };
        if !permutation.phases.is_empty() {
            return Ok(value);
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
    let is_text = |value: &Value| matches!(value.data, Data::Text(_));
    let (given, options) = arguments.split_at(arguments.iter().position(is_text).unwrap_or(arguments.len()));
    let is_order = |pair: &&[Value]| matches!(&pair[0].data, Data::Text(name) if &**name == "order");
    (given, options.chunks_exact(2).find(is_order).map(|pair| &pair[1]))
}

/// A list that holds none of the language's permutations.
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
        let flag = setting("--input-format images", "input_format='images'");
        let cause = format!(
            "in GAP these lists are matrices; write `PermList` around a list of images, or give {flag}"
        );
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
    let takes_generators =
        matches!(builtin, Builtin::Group | Builtin::Subgroup) && arguments.positional.len() < 2;
    let is_known = |name: &str| {
        is_among(name, HARMLESS_KEYWORDS)
            || constructs && is_among(name, DOMAIN_KEYWORDS)
            || builtin.makes_group() && is_among(name, ORDER_KEYWORDS)
            || takes_generators && is_among(name, GENERATOR_KEYWORDS)
    };
    let Some((name, value)) = arguments.named.iter().find(|(name, _)| !is_known(name)) else { return Ok(()) };
    Err(Unknown::new(value.line, format!("cannot evaluate `{function:.30}` with the option `{name:.30}`")))
}
