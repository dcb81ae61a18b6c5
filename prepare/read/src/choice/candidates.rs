//! Every value of a file that could be its generators, with records opened into their fields.

use std::rc::Rc;

use super::chosen::Chosen;
use crate::claims::{Claim, Stated};
use crate::options::Language;
use crate::program::Entry;
use crate::value::{Budget, Concern, Data, Outcome, Record, Value};

/// Names that say that a list holds the generators. The first few also say it of one permutation.
const GENERATOR_NAMES: [&str; 9] = [
    "generators",
    "gens",
    "symmetries",
    "automorphisms",
    "permutations",
    "perms",
    "cycles",
    "images",
    "symmetry_generators",
];
const NAMES_OF_ONE: usize = 3;

pub(super) struct Candidate {
    pub(super) entry: Entry,
    /// The record whose field it is.
    pub(super) record: Option<Rc<Record>>,
    /// The number of records and lists around it.
    pub(super) depth: usize,
}

pub(super) fn gather(entries: Vec<Entry>, budget: &Budget) -> Outcome<Vec<Candidate>> {
    let mut candidates = Vec::new();
    for entry in entries {
        Candidate { entry, record: None, depth: 0 }.open_into(&mut candidates, budget)?;
    }
    Ok(candidates)
}

impl Candidate {
    fn open_into(self, candidates: &mut Vec<Self>, budget: &Budget) -> Outcome<()> {
        budget.spend_on_values(1, self.entry.line)?;
        let part = |name: Option<Rc<str>>, value: &Value, record: Option<&Rc<Record>>| Self {
            entry: Entry { name, line: value.line, value: value.clone(), used: self.entry.used },
            record: record.cloned(),
            depth: self.depth + 1,
        };
        match &self.entry.value.data {
            Data::Record(record) if !record.is_permutation() && !self.is_record_of_generators(record) => {
                // A graph of GRAPE may also hold its full automorphism group.
                let is_graph = record.field("isGraph").is_some();
                for (name, value) in record.fields.iter().filter(|(name, _)| !is_graph || &**name == "group")
                {
                    part((!name.is_empty()).then(|| name.clone()), value, Some(record))
                        .open_into(candidates, budget)?;
                }
            }
            Data::List(_, list) if self.is_list_of_other_things(&list.entries) => {
                for value in &list.entries {
                    part(self.entry.name.clone(), value, None).open_into(candidates, budget)?;
                }
            }
            _ => candidates.push(self),
        }
        Ok(())
    }

    /// `"generators": {"a": […], "b": […]}`
    fn is_record_of_generators(&self, record: &Record) -> bool {
        self.has_name_among(&GENERATOR_NAMES)
            && GENERATOR_NAMES.iter().all(|name| record.field(name).is_none())
    }

    fn is_list_of_other_things(&self, entries: &[Value]) -> bool {
        let is_other = |entry: &Value| match &entry.data {
            Data::Record(record) => !record.is_permutation() && !self.has_name_among(&GENERATOR_NAMES),
            _ => entry.concern() == Concern::Group,
        };
        entries.iter().any(is_other)
    }

    pub(super) fn value(&self) -> &Value {
        &self.entry.value
    }

    fn name(&self) -> &str {
        self.entry.name.as_deref().unwrap_or("")
    }

    pub(super) fn is_called(&self, name: &str) -> bool {
        self.entry.name.as_deref() == Some(name)
    }

    pub(super) fn has_name_among(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.name().eq_ignore_ascii_case(name))
    }

    /// In plain text, `Generators:` before one permutation may also speak of those that follow.
    pub(super) fn is_named_as_generators(&self, language: Language) -> bool {
        match &self.value().data {
            Data::Points(_, points) if points.values.is_empty() => self.has_name_among(&GENERATOR_NAMES),
            _ if self.value().concern() == Concern::Harmless && self.value().is_known() => false,
            Data::List(..) | Data::Record(_) | Data::Unknown(_) => self.has_name_among(&GENERATOR_NAMES),
            _ => language != Language::Plain && self.has_name_among(&GENERATOR_NAMES[..NAMES_OF_ONE]),
        }
    }

    /// Such as `gens2` or `more_symmetries`.
    pub(super) fn is_named_like_generators(&self) -> bool {
        let name = self.name().to_lowercase();
        ["gens", "generator", "symmetries"].iter().any(|part| name.contains(part))
    }

    pub(super) fn is_list(&self) -> bool {
        matches!(self.value().data, Data::List(..))
    }

    /// Whether a list that stands for one generator is that generator, as a signed list or a matrix is.
    pub(super) fn is_one_generator(&self) -> bool {
        self.value().is_square() && self.value().length() > Some(1)
            || self.value().entry(0).is_some_and(|first| first.is_scalar())
    }

    /// Such as "`G` of line 2".
    pub(super) fn shown(&self) -> String {
        match &self.entry.name {
            Some(name) => format!("`{name:.30}` of line {}", self.entry.line),
            None => format!("line {}", self.entry.line),
        }
    }

    /// Takes what the other fields of its record say of the generators.
    pub(super) fn add_facts_of_record(
        &self,
        chosen: &mut Chosen,
        language: Language,
        budget: &Budget,
    ) -> Outcome<()> {
        let Some(record) = &self.record else { return Ok(()) };
        record.add_phases(&mut chosen.generators, budget)?;
        let degree_keys: &[&str] = match (record.field("isGraph"), record.field("isBlockDesign")) {
            (Some(_), _) => &["order"],
            (_, Some(_)) => &["v"],
            _ => &["degree", "number_spins"],
        };
        if let Some(degree) = degree_keys.iter().find_map(|key| record.field(key)) {
            chosen.degree = Some(degree.point()?);
        }
        if let Some(Ok(base @ (0 | 1))) = record.field("base").map(Value::point) {
            chosen.base = Some(base);
        }
        let order_keys: &[&str] =
            if language == Language::Gap { &["order", "size"] } else { &["order", "group_order"] };
        for Claim { line, stated } in order_keys.iter().filter_map(|key| record.field(key)?.as_order()) {
            let stated =
                if let Stated::Order(order) = stated { Stated::OrderOrDegree(order) } else { stated };
            chosen.claims.push(Claim { line, stated });
        }
        Ok(())
    }
}
