//! The values that a file can hold, whatever its language.

mod budget;
mod convert;
mod literal;
mod matrix;
mod monomial;
mod named;
mod number;
mod permutation;
mod phase_keys;
mod scalar;

mod unknown;

use std::cell::RefCell;
use std::rc::Rc;

pub(super) use budget::Budget;
pub(super) use convert::{Converter, check_count};
use hashbrown::HashSet;
use irrproj_group::limits::MAX_NESTING;
use irrproj_group::phases::Root;
pub(super) use literal::{holds_cycles_or_images, literal};
pub(super) use matrix::{Census, past_phase_limit};
pub(super) use monomial::Monomial;
pub(super) use named::{Family, NamedGroup};
use num_bigint::BigInt;
pub(super) use permutation::{Permutation, Points};
pub(super) use scalar::{Float, LEAST_TOLERANCE, Scalar};
pub(super) use unknown::{Concern, Outcome, Unknown};

use super::claims::Claim;
use super::document::Kind;

#[derive(Clone)]
pub(super) struct Value {
    pub(super) line: u32,
    pub(super) data: Data,
}

#[derive(Clone)]
pub(super) enum Data {
    Integer(BigInt),
    /// Something written as a number that is no integer.
    Numeral(Rc<str>),
    /// A number that was computed, and need not be an integer.
    Scalar(Rc<Scalar>),
    Ring(Ring),
    Text(Rc<str>),
    /// A name without a value here, such as that of a module, a function or a constant.
    Symbol(Rc<str>),
    /// A list of numbers that could be points. It is the one form of such a list.
    Points(Shape, Rc<Points>),
    List(Shape, Rc<List>),
    Record(Rc<Record>),
    Permutation(Rc<Permutation>),
    Group(Rc<Group>),
    /// Such as `Sym(n)`. In most files it only names the points.
    Ambient(NamedGroup),
    /// What `Size(G)` gives, which a file may go on to state.
    OrderOf(Rc<Group>),
    Unknown(Unknown),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    List,
    /// In round brackets. Numbers there are a cycle.
    Tuple,
    /// Its order is not the written one.
    Set,
    /// MATLAB's cell array, with one row or one column.
    Cells,
    /// MATLAB's column of numbers.
    Column,
    /// A NumPy array, for which `+` does not join, or the rows of a MATLAB matrix.
    Array,
    /// The rows of what can only be a matrix, such as a product of two.
    Matrix,
}

/// One of Magma's rings of characteristic 0, or the matrices over it.
#[derive(Clone, Copy)]
pub(super) struct Ring {
    /// The generator of a cyclotomic field.
    pub(super) root: Option<Root>,
    /// The size of the matrices.
    pub(super) size: Option<u32>,
}

#[derive(Clone)]
pub(super) struct List {
    pub(super) entries: Vec<Value>,
    summary: Summary,
}

pub(super) struct Record {
    pub(super) fields: Vec<(Rc<str>, Value)>,
    summary: Summary,
}

/// Kept with each list, since names can make it exponentially larger than its text.
#[derive(Clone)]
struct Summary {
    depth: usize,
    concern: Concern,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Domain {
    pub(super) first: u32,
    pub(super) degree: u32,
}

pub(super) struct Group {
    pub(super) generators: Vec<Rc<Permutation>>,
    pub(super) domain: Option<Domain>,
    /// Whether the language may number them as they stand here.
    pub(super) is_numbered: bool,
    /// A later statement, such as `SetSize(G, 60)`, can add to them.
    pub(super) claims: RefCell<Vec<Claim>>,
}

impl Summary {
    fn of<'a>(line: u32, values: impl Iterator<Item = &'a Value>) -> Outcome<Self> {
        let mut summary = Self { depth: 1, concern: Concern::Harmless };
        values.for_each(|value| summary.add(value));
        summary.check(line).map(|()| summary)
    }

    fn add(&mut self, value: &Value) {
        self.depth = self.depth.max(1 + value.depth());
        self.concern = self.concern.max(value.concern());
    }

    fn check(&self, line: u32) -> Outcome<()> {
        if self.depth > MAX_NESTING {
            let cause = format!("lists are nested deeper than the limit of {MAX_NESTING}");
            return Err(Unknown::new(line, cause).about(self.concern));
        }
        Ok(())
    }
}

impl Value {
    pub(super) fn new(line: u32, data: Data) -> Self {
        Self { line, data }
    }

    pub(super) fn integer(line: u32, integer: impl Into<BigInt>) -> Self {
        Self::new(line, Data::Integer(integer.into()))
    }

    pub(super) fn points(line: u32, shape: Shape, points: Points) -> Self {
        Self::new(line, Data::Points(shape, Rc::new(points)))
    }

    pub(super) fn permutation(line: u32, permutation: Permutation) -> Self {
        Self::new(line, Data::Permutation(Rc::new(permutation)))
    }

    pub(super) fn list(line: u32, shape: Shape, entries: Vec<Self>) -> Self {
        if let Some(values) = entries.iter().map(Self::small_point).collect() {
            return Self::points(
                line,
                shape,
                Points { values, lines: entries.iter().map(|entry| entry.line).collect() },
            );
        }
        let list = Summary::of(line, entries.iter()).map(|mut summary| {
            // It may be a list of images with a fault.
            if entries.iter().any(Self::is_number) {
                summary.concern = summary.concern.max(Concern::Anything);
            }
            Self::new(line, Data::List(shape, Rc::new(List { entries, summary })))
        });
        list.unwrap_or_else(Self::from)
    }

    /// A field without a name has the key "".
    pub(super) fn record(line: u32, fields: Vec<(Rc<str>, Self)>) -> Self {
        let mut keys = HashSet::new();
        if let Some((key, value)) =
            fields.iter().find(|(key, _)| !key.is_empty() && !keys.insert(key.clone()))
        {
            return Unknown::new(value.line, format!("the key `{key:.30}` occurs twice"))
                .about(Concern::Group)
                .into();
        }
        match Summary::of(line, fields.iter().map(|(_, value)| value)) {
            Ok(summary) => Self::new(line, Data::Record(Rc::new(Record { fields, summary }))),
            Err(unknown) => unknown.into(),
        }
    }

    fn depth(&self) -> usize {
        match &self.data {
            Data::List(_, list) => list.summary.depth,
            Data::Record(record) => record.summary.depth,
            _ => 0,
        }
    }

    /// The most that the value may be or hold.
    pub(super) fn concern(&self) -> Concern {
        match &self.data {
            Data::Group(_) | Data::Ambient(_) => Concern::Group,
            Data::Permutation(_) => Concern::Permutations,
            Data::List(_, list) => list.summary.concern,
            Data::Record(record) => record.summary.concern,
            Data::Unknown(unknown) => unknown.concern,
            Data::Points(_, points) if !points.values.is_empty() => Concern::Anything,
            Data::Text(text) if holds_cycles_or_images(text) => Concern::Anything,
            Data::Symbol(name) if !is_constant(name) => Concern::Anything,
            _ => Concern::Harmless,
        }
    }

    pub(super) fn is_known(&self) -> bool {
        !matches!(self.data, Data::Unknown(_))
    }

    pub(super) fn may_hold_list(&self) -> bool {
        matches!(self.data, Data::Points(..) | Data::List(..) | Data::Record(_) | Data::Unknown(_))
    }

    /// Whether it is a list or a record that another value holds too.
    pub(super) fn is_shared(&self) -> bool {
        match &self.data {
            Data::Points(_, points) => Rc::strong_count(points) > 1,
            Data::List(_, list) => Rc::strong_count(list) > 1,
            Data::Record(record) => Rc::strong_count(record) > 1,
            _ => false,
        }
    }

    /// Whether it is a list of one dimension, and none of MATLAB's columns or cell arrays.
    pub(super) fn is_row(&self) -> bool {
        matches!(self.shape(), Some(Shape::List | Shape::Tuple | Shape::Array))
            && self.entry(0).is_none_or(|first| first.length().is_none())
    }

    /// The value itself, or why it is not known.
    pub(super) fn known(self) -> Outcome {
        match self.data {
            Data::Unknown(unknown) => Err(unknown),
            _ => Ok(self),
        }
    }

    pub(super) fn shape(&self) -> Option<Shape> {
        match self.data {
            Data::Points(shape, _) | Data::List(shape, _) => Some(shape),
            _ => None,
        }
    }

    pub(super) fn with_shape(&self, shape: Shape) -> Outcome {
        match &self.data {
            Data::Points(_, points) => Ok(Self::new(self.line, Data::Points(shape, points.clone()))),
            Data::List(_, list) => Ok(Self::new(self.line, Data::List(shape, list.clone()))),
            _ => Err(self.is_no("list")),
        }
    }

    pub(super) fn length(&self) -> Option<usize> {
        match &self.data {
            Data::Points(_, points) => Some(points.values.len()),
            Data::List(_, list) => Some(list.entries.len()),
            _ => None,
        }
    }

    pub(super) fn entry(&self, index: usize) -> Option<Self> {
        match &self.data {
            Data::Points(_, points) => Some(Self::integer(*points.lines.get(index)?, points.values[index])),
            Data::List(_, list) => list.entries.get(index).cloned(),
            _ => None,
        }
    }

    pub(super) fn entries(&self, budget: &Budget) -> Outcome<Vec<Self>> {
        let length = self.length().ok_or_else(|| self.is_no("list"))?;
        budget.spend_on_values(length, self.line)?;
        Ok((0..length).filter_map(|index| self.entry(index)).collect())
    }

    /// Replaces an entry, or adds one at the end. That takes constant time unless the list is shared.
    pub(super) fn set_entry(&mut self, position: usize, entry: Self, budget: &Budget) -> Outcome<()> {
        fn put<T>(list: &mut Vec<T>, position: usize, entry: T) {
            if position < list.len() { list[position] = entry } else { list.push(entry) }
        }
        if self.length() < Some(position) {
            return Err(Unknown::new(entry.line, "an entry is set past the end of its list"));
        }
        let is_shared = self.is_shared();
        let is_new = self.length() == Some(position);
        match (&mut self.data, entry.small_point()) {
            (Data::Points(_, points), Some(point)) if !is_shared => {
                let points = Rc::make_mut(points);
                put(&mut points.values, position, point);
                put(&mut points.lines, position, entry.line);
            }
            (Data::List(_, list), _) if !is_shared && (is_new || !entry.is_number()) => {
                let list = Rc::make_mut(list);
                list.summary.add(&entry);
                list.summary.check(entry.line)?;
                put(&mut list.entries, position, entry);
            }
            _ => {
                let mut entries = self.entries(budget)?;
                put(&mut entries, position, entry);
                *self = Self::list(self.line, self.shape().unwrap_or(Shape::List), entries);
            }
        }
        Ok(())
    }

    pub(super) fn set_field(&mut self, key: &str, field: Self, budget: &Budget) -> Outcome<()> {
        let Data::Record(record) = &self.data else { return Err(self.is_no("record")) };
        budget.spend_on_values(record.fields.len(), field.line)?;
        let others = record.fields.iter().filter(|(name, _)| **name != *key).cloned();
        *self = Self::record(self.line, others.chain([(key.into(), field)]).collect());
        Ok(())
    }

    /// The refusal of this value where a `wanted` is needed.
    pub(super) fn is_no(&self, wanted: &str) -> Unknown {
        let found = match &self.data {
            Data::Unknown(unknown) => return unknown.clone(),
            Data::Symbol(name) => {
                let cause = format!("cannot evaluate `{name:.30}`, which has no value here");
                return Unknown::new(self.line, cause);
            }
            Data::Integer(_) | Data::Numeral(_) | Data::Scalar(_) | Data::OrderOf(_) => "a number",
            Data::Ring(_) => "a ring",
            Data::Text(_) => "a string",
            Data::Points(..) | Data::List(..) => "a list",
            Data::Record(_) => "a record",
            Data::Permutation(_) => "a permutation",
            Data::Group(_) => "a group",
            Data::Ambient(_) => "a group whose generators are not written out",
        };
        Unknown::new(self.line, format!("{found} stands where a {wanted} is needed"))
    }
}

fn is_constant(name: &str) -> bool {
    ["true", "false", "none", "null", "nothing", "fail"].contains(&&*name.to_lowercase())
}

impl From<Unknown> for Value {
    fn from(unknown: Unknown) -> Self {
        Self::new(unknown.line, Data::Unknown(unknown))
    }
}

impl Record {
    pub(super) fn get(&self, key: &str) -> Option<Value> {
        self.fields.iter().find(|(name, _)| **name == *key).map(|(_, value)| value.clone())
    }

    /// Keys are compared in lower case.
    pub(super) fn field(&self, key: &str) -> Option<&Value> {
        self.fields.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value)
    }
}

impl Group {
    /// The matrices among which it lies, if it is a group of matrices.
    pub(super) fn matrices(&self) -> Option<Ring> {
        let matrix = self.generators.first().filter(|generator| generator.kind == Kind::Matrix)?;
        Some(Ring { root: None, size: Some(matrix.points.values.len() as u32) })
    }

    pub(super) fn new(generators: Vec<Rc<Permutation>>, domain: Option<Domain>) -> Self {
        Self { generators, domain, is_numbered: true, claims: RefCell::default() }
    }

    /// Whether none is the identity, and no two are equal.
    pub(super) fn has_distinct_generators(&self, budget: &Budget) -> Outcome<bool> {
        let mut seen = HashSet::new();
        seen.insert((Vec::new(), Vec::new()));
        for generator in &self.generators {
            let mut moves = generator.moves(budget)?;
            moves.sort_unstable();
            let turns = generator.phases.iter().enumerate().filter(|&(_, &phase)| phase != Root::ONE);
            seen.insert((moves, turns.collect()));
        }
        Ok(seen.len() > self.generators.len())
    }

    pub(super) fn into_value(self, line: u32) -> Value {
        Value::new(line, Data::Group(Rc::new(self)))
    }
}
