//! The generators that a text stands for, with all that it says of them.

use std::rc::Rc;

use irrproj_group::memory::Workspace;

use crate::claims::Claim;
use crate::document::{Document, Kind, Notation, Places, Result, Written, at_line};
use crate::options::Language;
use crate::value::{Data, Domain, Group, Permutation, Shape, Value};

#[derive(Default)]
pub(crate) struct Chosen {
    pub(crate) generators: Vec<Rc<Permutation>>,
    pub(crate) base: Option<u32>,
    pub(crate) degree: Option<u32>,
    pub(crate) least_degree: u32,
    pub(crate) claims: Vec<Claim>,
    pub(crate) form: Form,
    /// Whether the language settles that round brackets are cycles, and not tuples of images.
    pub(crate) is_typed: bool,
    /// Such as "the group G of line 2; not used: c of line 1".
    pub(crate) source: Option<String>,
    pub(crate) warning: Option<String>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Form {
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
    pub(crate) fn into_value(self, line: u32) -> Value {
        let domain = self.degree.map(|degree| Domain { first: self.base.unwrap_or(1), degree });
        if self.form == Form::Group || domain.is_some() {
            return Group { claims: self.claims.into(), ..Group::new(self.generators, domain) }
                .into_value(line);
        }
        let value_of = |generator: Rc<Permutation>| match generator.notation {
            _ if let Some(list) = generator.signed_images(line) => list,
            Notation::Images if generator.phases.is_empty() => {
                Value::points(line, Shape::List, generator.points.clone())
            }
            _ => Value::new(line, Data::Permutation(generator)),
        };
        let mut entries: Vec<Value> = self.generators.into_iter().map(value_of).collect();
        if entries.len() == 1 && self.form != Form::List {
            entries.remove(0)
        } else {
            Value::list(line, Shape::List, entries)
        }
    }

    pub(crate) fn into_document(self, language: Language, workspace: &Workspace) -> Result<Document> {
        let kind = self.generators.iter().map(|generator| generator.kind).max().unwrap_or_default();
        let mut others = self.generators.iter().filter(|generator| generator.kind != Kind::Matrix);
        if let Some(line) =
            others.find_map(|other| other.points.lines.first()).filter(|_| kind == Kind::Matrix)
        {
            let cause = "a permutation stands among matrices; write all generators in one way";
            return Err(at_line(*line, cause));
        }
        let format = match self.form {
            _ if kind == Kind::Matrix => "monomial matrices",
            _ if self.is_in_cycles() => "cycles",
            Form::Table(layout) => layout,
            _ if kind == Kind::Signed => "signed lists of images",
            _ => "lists of images",
        };
        let count: usize = self.generators.iter().map(|generator| generator.points.values.len()).sum();
        workspace.require(8 * count as u64, || "reading the input".into())?;
        let mut values = workspace.array(count)?;
        let mut lines = Vec::with_capacity(count);
        let mut generators = Vec::new();
        for generator in &self.generators {
            let range = lines.len()..lines.len() + generator.points.values.len();
            values[range.clone()].copy_from_slice(&generator.points.values);
            lines.extend(&generator.points.lines);
            generators.push(Written { values: range, notation: generator.notation.clone() });
        }
        // A bare list of numbers is none of the language's permutations, and shows its base.
        let are_bare_lists = generators.iter().all(|written| written.notation == Notation::Images);
        let first_point =
            if kind == Kind::Matrix { Some(1) } else { language.first_point().filter(|_| !are_bare_lists) };
        let least_degrees =
            self.generators.iter().map(|generator| generator.least_degree.max(generator.phases.len() as u32));
        let has_phases = self.generators.iter().any(|generator| !generator.phases.is_empty());
        let phases =
            self.generators.iter().filter(|_| has_phases).map(|generator| generator.phases.clone()).collect();
        Ok(Document {
            generators,
            base: self.base.or(first_point),
            kind,
            phases,
            degree: self.degree,
            least_degree: least_degrees.fold(self.least_degree, u32::max),
            claims: self.claims,
            warning: self.warning,
            source: self.source.map(|source| format!("{}, {source}", language.name())),
            ..Document::new(format, values, Places::Lines(lines))
        })
    }
}
