//! The generators that a text stands for, with all that it says of them.

use std::rc::Rc;

use crate::input::claims::Claim;
use crate::input::document::{Document, Notation, Places, Result, Written};
use crate::input::options::Language;
use crate::input::value::{Data, Domain, Group, Permutation, Shape, Value};
use crate::memory::Workspace;

#[derive(Default)]
pub(in crate::input) struct Chosen {
    pub(in crate::input) generators: Vec<Rc<Permutation>>,
    pub(in crate::input) base: Option<u32>,
    pub(in crate::input) degree: Option<u32>,
    pub(in crate::input) least_degree: u32,
    pub(in crate::input) claims: Vec<Claim>,
    pub(in crate::input) form: Form,
    /// Whether the language settles that round brackets are cycles, and not tuples of images.
    pub(in crate::input) is_typed: bool,
    /// Such as "the group G of line 2; not used: c of line 1".
    pub(in crate::input) source: Option<String>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::input) enum Form {
    Group,
    List,
    #[default]
    Loose,
    /// Bare numbers, in the layout of this name.
    Table(&'static str),
}

impl Chosen {
    fn is_in_cycles(&self) -> bool {
        self.generators.iter().all(|generator| matches!(generator.notation, Notation::Cycles(_)))
    }

    /// What was printed, as the value of the command that printed it.
    pub(in crate::input) fn into_value(self, line: u32) -> Value {
        let domain = self.degree.map(|degree| Domain { first: self.base.unwrap_or(1), degree });
        if self.form == Form::Group || domain.is_some() {
            let group = Group { generators: self.generators, domain, claims: self.claims.into() };
            return Value::new(line, Data::Group(Rc::new(group)));
        }
        let value_of = |generator: Rc<Permutation>| match generator.notation {
            Notation::Images => Value::points(line, Shape::List, generator.points.clone()),
            _ => Value::new(line, Data::Permutation(generator)),
        };
        let mut entries: Vec<Value> = self.generators.into_iter().map(value_of).collect();
        if entries.len() == 1 && self.form != Form::List {
            entries.remove(0)
        } else {
            Value::list(line, Shape::List, entries)
        }
    }

    pub(in crate::input) fn into_document(
        self,
        language: Language,
        workspace: &Workspace,
    ) -> Result<Document> {
        let format = match self.form {
            _ if self.is_in_cycles() => "cycles",
            Form::Table(layout) => layout,
            _ => "lists of images",
        };
        let count: usize = self.generators.iter().map(|generator| generator.points.values.len()).sum();
        workspace.require(8 * count as u64, || "reading the input".into())?;
        let (mut values, mut lines, mut generators) =
            (workspace.array(count)?, Vec::with_capacity(count), Vec::new());
        for generator in &self.generators {
            let range = lines.len()..lines.len() + generator.points.values.len();
            values[range.clone()].copy_from_slice(&generator.points.values);
            lines.extend(&generator.points.lines);
            generators.push(Written { values: range, notation: generator.notation.clone() });
        }
        // A bare list of numbers is none of the language's permutations, and shows its own base.
        let are_bare_lists = generators.iter().all(|written| written.notation == Notation::Images);
        let least_degrees = self.generators.iter().map(|generator| generator.least_degree);
        Ok(Document {
            generators,
            base: self.base.or(language.first_point().filter(|_| !are_bare_lists)),
            degree: self.degree,
            least_degree: least_degrees.fold(self.least_degree, u32::max),
            claims: self.claims,
            source: self.source.map(|source| format!("{}, {source}", language.name())),
            ..Document::new(format, values, Places::Lines(lines))
        })
    }
}
