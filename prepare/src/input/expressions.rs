//! The grammar of bracketed generators: cycles, lists of images, and the constructors around them.
//!
//! Whatever would have to be computed, such as a product or an unknown function, is an error.

use std::collections::{BTreeSet, HashMap};

use super::Format;
use super::document::{Fault, Notation, Result, at_line};
use super::rows;
use super::tokens::{Bracket, Kind, Tokens};
use crate::limits::{MAX_GENERATORS, MAX_NESTING};

/// One generator: the positions of its numbers among the tokens.
pub(super) struct Draft {
    pub(super) numbers: Vec<usize>,
    pub(super) notation: Notation,
}

/// What a function's name says about its arguments.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Constructor {
    Group,
    /// It only wraps, like `np.array`.
    Container,
    Permutation,
    Cycles,
    /// `Sym(n)`, which gives the degree.
    Ambient,
}

/// What the enclosing brackets imply.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    /// An element of a list is one generator, so a list of cycles there is a product.
    in_list: bool,
    lists_are_cycles: bool,
    in_permutation: bool,
    depth: usize,
}

impl Context {
    pub(super) fn of_list_element() -> Self {
        Self { in_list: true, ..Self::default() }
    }
}

pub(super) struct Evaluator<'a> {
    tokens: &'a Tokens<'a>,
    format: Option<Format>,
    /// The items of the value last assigned to each name.
    pub(super) names: HashMap<String, Vec<usize>>,
    /// The positions at which each name was evaluated.
    pub(super) uses: HashMap<String, BTreeSet<usize>>,
    pub(super) degree: Option<u32>,
    pub(super) mentioned_degree: u32,
    pub(super) base: Option<u32>,
    /// Names can repeat a value many times over, so their expansion is metered.
    work_left: usize,
}

const GENERATOR_KEYS: [&str; 6] = ["generators", "gens", "permutations", "perms", "cycles", "images"];

impl<'a> Evaluator<'a> {
    pub(super) fn new(tokens: &'a Tokens<'a>, format: Option<Format>) -> Self {
        let work_left = 8 * tokens.list.len() + 4 * MAX_GENERATORS;
        Self {
            tokens,
            format,
            names: HashMap::new(),
            uses: HashMap::new(),
            degree: None,
            mentioned_degree: 0,
            base: None,
            work_left,
        }
    }

    fn kind(&self, at: usize) -> Kind {
        self.tokens.list[at].kind
    }

    pub(super) fn fault(&self, at: usize, cause: impl std::fmt::Display) -> Fault {
        at_line(self.tokens.list[at].line, cause)
    }

    pub(super) fn constructor(&self, at: usize) -> Option<Constructor> {
        let word = self.tokens.word(&self.tokens.list[at])?;
        Some(match word.rsplit('.').next()? {
            "Group"
            | "PermutationGroup"
            | "PermGroup"
            | "GroupWithGenerators"
            | "GroupByGenerators"
            | "sub" => Constructor::Group,
            "array" | "asarray" | "matrix" | "Matrix" | "tensor" | "list" | "List" | "tuple" | "Family"
            | "rec" | "dict" | "int32" | "int64" | "uint32" => Constructor::Container,
            "Permutation" | "PermutationGroupElement" | "Perm" | "PermList" => Constructor::Permutation,
            "Cycles" | "Cycle" => Constructor::Cycles,
            "Sym" | "SymmetricGroup" => Constructor::Ambient,
            _ => return None,
        })
    }

    /// Splits items into the elements of a list. Separators are optional, as in MATLAB.
    pub(super) fn elements<'b>(&self, items: &'b [usize]) -> Vec<&'b [usize]> {
        let belong_together = |&before: &usize, &at: &usize| {
            let token = &self.tokens.list[at];
            match (self.kind(before), token.kind) {
                _ if token.is_separated() => false,
                (Kind::Assign | Kind::Operator, _) | (_, Kind::Assign | Kind::Operator) => true,
                (Kind::Word, Kind::Open(_)) => token.gap == 0 || self.constructor(before).is_some(),
                _ => self.tokens.is_round(before) && self.tokens.is_round(at),
            }
        };
        items.chunk_by(belong_together).collect()
    }

    /// Splits `label = value` at its last sign, and gives the label's last word.
    pub(super) fn split_label<'b>(&self, element: &'b [usize]) -> (Option<String>, &'b [usize]) {
        match element.iter().rposition(|&at| self.kind(at) == Kind::Assign) {
            Some(sign) => {
                let word = element[..sign].last().and_then(|&at| self.tokens.word(&self.tokens.list[at]));
                (Some(word.unwrap_or_default().into_owned()), &element[sign + 1..])
            }
            None => (None, element),
        }
    }

    /// The n of `n`, `Sym(n)`, or a name for either.
    fn size(&self, value: &[usize]) -> Option<u32> {
        let direct = |value: &[usize]| match *value {
            [at] if self.kind(at) == Kind::Number => Some(self.tokens.list[at].value),
            [name, open]
                if self.constructor(name) == Some(Constructor::Ambient)
                    && self.tokens.after(open) == open + 3 =>
            {
                (self.kind(open + 1) == Kind::Number).then_some(self.tokens.list[open + 1].value)
            }
            _ => None,
        };
        direct(value)
            .or_else(|| direct(self.names.get(&*self.tokens.word(&self.tokens.list[*value.first()?])?)?))
    }

    /// The generators that one element stands for.
    pub(super) fn evaluate(&mut self, element: &[usize], mut context: Context) -> Result<Vec<Draft>> {
        let (label, value) = self.split_label(element);
        let label_items = &element[..element.len() - value.len()];
        if let [.., sign] = *label_items
            && self.tokens.text(&self.tokens.list[sign]) == "!"
        {
            self.degree =
                self.size(self.split_label(&label_items[..label_items.len() - 1]).1).or(self.degree);
        }
        context.lists_are_cycles |= label.as_deref() == Some("cycles");
        context.depth += 1;
        let Some(&first) = value.first() else { return Ok(Vec::new()) };
        if context.depth > 2 * MAX_NESTING || !self.spend(1) {
            return Err(self.fault(
                first,
                format!("names are nested or repeated past the limit of {MAX_NESTING} levels"),
            ));
        }
        let is_factor = |&at: &usize| self.tokens.is_round(at) && self.tokens.is_flat(at);
        let is_times =
            |&at: &usize| self.kind(at) == Kind::Operator && self.tokens.text(&self.tokens.list[at]) == "*";
        match *value {
            [only] if self.tokens.is_flat(only) => self.flat_list(only, context),
            _ if is_factor(&first) && value.iter().all(|at| is_factor(at) || is_times(at)) => {
                let cycles: Vec<usize> = value.iter().copied().filter(is_factor).collect();
                Ok(vec![self.cycles(&cycles)?])
            }
            [only] if matches!(self.kind(only), Kind::Open(_)) => self.list(only, context),
            [name, open, ..]
                if let Some(constructor) = self.constructor(name)
                    && matches!(self.kind(open), Kind::Open(_)) =>
            {
                self.call(constructor, value, context)
            }
            [only]
                if let Some(name) = self.tokens.word(&self.tokens.list[only])
                    && let Some(items) = self.names.get(&*name).cloned() =>
            {
                self.uses.entry(name.into_owned()).or_default().insert(only);
                self.evaluate(&items, context)
            }
            _ => Err(self.not_understood(value)),
        }
    }

    fn spend(&mut self, work: usize) -> bool {
        self.work_left = self.work_left.saturating_sub(work);
        self.work_left > 0
    }

    fn not_understood(&self, value: &[usize]) -> Fault {
        let span = value[0]..self.tokens.after(value[value.len() - 1]);
        let odd =
            span.into_iter().find(|&at| !matches!(self.kind(at), Kind::Number | Kind::Open(_) | Kind::Close));
        let operator = value.iter().copied().find(|&at| self.kind(at) == Kind::Operator);
        let at = operator.or(odd).unwrap_or(value[0]);
        let text = self.tokens.text(&self.tokens.list[at]);
        match self.tokens.number(&self.tokens.list[at]) {
            Err(fault) if self.kind(at) == Kind::BadNumber || text.contains("..") => fault,
            _ => self.fault(
                at,
                format!("cannot evaluate `{text:.30}` here; write each generator out as cycles or images"),
            ),
        }
    }

    fn draft(&mut self, numbers: Vec<usize>, notation: Notation) -> Result<Draft> {
        if !self.spend(numbers.len()) {
            return Err(self.fault(numbers[0], "names repeat the generators too often"));
        }
        Ok(Draft { numbers, notation })
    }

    fn cycles(&mut self, opens: &[usize]) -> Result<Draft> {
        let numbers = opens.iter().flat_map(|&open| self.tokens.inside(open)).collect();
        self.draft(
            numbers,
            Notation::Cycles(opens.iter().map(|&open| self.tokens.inside(open).len()).collect()),
        )
    }

    /// A bracket of numbers: one cycle, one list of images, or the rows of a MATLAB matrix.
    fn flat_list(&mut self, open: usize, context: Context) -> Result<Vec<Draft>> {
        let is_cycle = match self.format {
            Some(format) => format == Format::Cycles,
            None => self.tokens.is_round(open) || context.lists_are_cycles,
        };
        if is_cycle {
            return Ok(vec![self.cycles(&[open])?]);
        }
        let notation = if context.in_permutation { Notation::LeadingImages } else { Notation::Images };
        let rows = rows::of_matrix(self.tokens, self.tokens.inside(open));
        rows.into_iter().map(|numbers| self.draft(numbers, notation.clone())).collect()
    }

    fn list(&mut self, open: usize, context: Context) -> Result<Vec<Draft>> {
        let items = self.tokens.items(self.tokens.inside(open));
        if self.kind(open) == Kind::Open(Bracket::Quote) {
            return self.arguments(&items, context);
        }
        let is_one_bracket = |element: &&[usize]| matches!(**element, [only] if self.tokens.is_flat(only));
        let is_product = context.in_list || context.lists_are_cycles;
        if is_product
            && self.format != Some(Format::Images)
            && self.elements(&items).iter().all(is_one_bracket)
        {
            return Ok(vec![self.cycles(&items)?]);
        }
        let signs = || items.iter().copied().filter(|&at| self.kind(at) == Kind::Assign);
        // In `[n:-1:1]` or `{0: 1, 1: 0}` the signs do not mark settings that could be passed over.
        let is_range = |&sign: &usize| {
            let is_named =
                self.kind(sign - 1) == Kind::Word && self.kind(open) != Kind::Open(Bracket::Square);
            !is_named && !matches!(self.kind(sign + 1), Kind::Open(_))
        };
        if let Some(sign) = signs().find(is_range) {
            return Err(self.not_understood(&[sign]));
        }
        let is_record = signs().next().is_some();
        if !is_record && items.iter().any(|&at| self.kind(at) == Kind::Number) {
            return Err(self.not_understood(&items));
        }
        self.arguments(&items, Context { in_list: context.in_list || !is_record, ..context })
    }

    /// The elements of a list, a record or a call. If one is labelled as the generators, only it counts.
    fn arguments(&mut self, items: &[usize], context: Context) -> Result<Vec<Draft>> {
        let elements: Vec<_> = self.elements(items).into_iter().map(|e| (self.split_label(e), e)).collect();
        let is_key = |label: &Option<String>| {
            label.as_ref().is_some_and(|key| GENERATOR_KEYS.contains(&&*key.to_lowercase()))
        };
        let keyed = elements.iter().any(|((label, value), _)| is_key(label) && self.size(value).is_none());
        let mut drafts = Vec::new();
        for ((label, value), element) in elements {
            let is_scalar = |&at: &usize| match self.kind(at) {
                Kind::Open(bracket) => bracket != Bracket::Round && self.tokens.inside(at).is_empty(),
                _ => true,
            };
            let is_setting = label.is_some() && value.iter().all(is_scalar);
            match (label.as_deref().map(str::to_lowercase).as_deref(), self.size(value)) {
                (Some("degree"), Some(degree)) => self.degree = Some(degree),
                (Some("size"), Some(degree)) if context.in_permutation => self.degree = Some(degree),
                (Some("base"), Some(base @ (0 | 1))) => self.base = Some(base),
                (Some("domain"), _) => {
                    return Err(
                        self.fault(element[0], "a domain is not read; number the points, and give --degree")
                    );
                }
                (Some("dtype" | "shape"), _) => {}
                _ if (is_setting || keyed) && !is_key(&label) => {}
                (Some(_), Some(_)) => {}
                _ => drafts.extend(self.evaluate(element, context)?),
            }
            if drafts.len() > MAX_GENERATORS {
                return Err(
                    self.fault(element[0], format!("the generators are past the limit of {MAX_GENERATORS}"))
                );
            }
        }
        Ok(drafts)
    }

    /// `value` is a constructor's name and one or more brackets.
    fn call(&mut self, constructor: Constructor, value: &[usize], context: Context) -> Result<Vec<Draft>> {
        let (name, brackets) = (value[0], &value[1..]);
        let is_single = matches!(constructor, Constructor::Permutation | Constructor::Cycles);
        if is_single && brackets.iter().all(|&at| self.tokens.is_round(at) && self.tokens.is_flat(at)) {
            // In SymPy's `Permutation(13)(0, 13)` the first bracket gives only the last point.
            let sized = self.tokens.after(brackets[0]) == brackets[0] + 3;
            if sized {
                let last = self.tokens.number(&self.tokens.list[brackets[0] + 1])?;
                self.mentioned_degree = self.mentioned_degree.max(last + 1);
            }
            self.base = Some(0);
            return Ok(vec![self.cycles(&brackets[usize::from(sized)..])?]);
        }
        if brackets.len() > 1 || constructor == Constructor::Ambient {
            return Err(self.not_understood(value));
        }
        let mut items = &self.tokens.items(self.tokens.inside(brackets[0]))[..];
        if let Some(bar) = items.iter().position(|&at| self.kind(at) == Kind::Bar) {
            self.degree = self.size(&items[..bar]).or(self.degree);
            items = &items[bar + 1..];
        }
        if !is_single {
            return self.arguments(
                items,
                Context { in_list: context.in_list && constructor != Constructor::Group, ..context },
            );
        }
        let lists_are_cycles = constructor == Constructor::Cycles;
        let mut drafts = self
            .arguments(items, Context { in_list: true, lists_are_cycles, in_permutation: true, ..context })?;
        let square = Kind::Open(Bracket::Square);
        let has_nested_lists =
            items.first().is_some_and(|&at| self.kind(at) == square && self.kind(at + 1) == square);
        if has_nested_lists && self.tokens.text(&self.tokens.list[name]).ends_with("Permutation") {
            // Only SymPy writes `Permutation([[1, 2]])`.
            self.base = Some(0);
        }
        match drafts.len() {
            0 => drafts.push(self.cycles(&[])?),
            1 => {}
            _ => return Err(self.not_understood(value)),
        }
        Ok(drafts)
    }
}
