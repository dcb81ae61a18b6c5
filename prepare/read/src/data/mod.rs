//! JSON, YAML and TOML.

mod json;
mod toml;
mod yaml;

use std::rc::Rc;

use super::choice::{Chooser, Chosen};
use super::document::Result;
use super::options::{Language, Reading};
use super::program::Scope;
use super::value::{Budget, Converter, Data, Value};

/// Without its ending, a file is tried as YAML or TOML only if a line starts with one of these keys.
const TELLING_KEYS: [&str; 7] =
    ["symmetries", "generators", "gens", "permutations", "permutation", "- permutation", "basis"];

/// With these a lattice file chooses one sector, or states its irreducible.
const SECTOR_KEYS: [&str; 4] = ["sector", "spin_inversion", "hamming_weight", "characters"];

/// The tree of a text that must be in this format.
pub(super) fn parse(text: &str, language: Language, budget: &Budget) -> Result<Value> {
    match language {
        Language::Json => json::parse(text, budget),
        Language::Yaml => yaml::parse(text),
        _ => toml::parse(text),
    }
}

/// The format and the tree of a text that is in one. JSON that is not strictly so may be plain text.
pub(super) fn recognise(text: &str, ending: &str, budget: &Budget) -> Result<Option<(Language, Value)>> {
    let attempt = |language: Language| Some((language, parse(text, language, budget).ok()?));
    let has_key = |sign: char| {
        let is_key = |line: &str| {
            let key = line.get(..line.len().min(40)).and_then(|start| start.split_once(sign));
            key.is_some_and(|(key, rest)| {
                !rest.starts_with('=')
                    && TELLING_KEYS.iter().any(|telling| key.trim().eq_ignore_ascii_case(telling))
            })
        };
        text.lines().any(is_key)
    };
    let has_line = |start: char| text.lines().any(|line| line.trim_start().starts_with(start));
    let is_program = matches!(ending, "py" | "sage" | "jl" | "m");
    Ok(match ending {
        "yaml" | "yml" => Some((Language::Yaml, yaml::parse(text)?)),
        "toml" => Some((Language::Toml, toml::parse(text)?)),
        _ if text.trim_start().starts_with(['{', '['])
            && let Some(found) = attempt(Language::Json) =>
        {
            Some(found)
        }
        // YAML would fold lines of cycles or of numbers into one string.
        _ if has_key(':') && !has_line('(') => {
            attempt(Language::Yaml).filter(|(_, tree)| !has_folded_text(tree))
        }
        _ if has_key('=') && !is_program => attempt(Language::Toml),
        _ => None,
    })
}

fn has_folded_text(tree: &Value) -> bool {
    let Data::Record(record) = &tree.data else { return tree.length().is_none() };
    let is_text = |key: &&str| {
        record.field(key).is_some_and(|value| matches!(value.data, Data::Text(_) | Data::Integer(_)))
    };
    TELLING_KEYS.iter().any(is_text)
}

pub(super) fn choose(tree: Value, language: Language, reading: &Reading, budget: &Budget) -> Result<Chosen> {
    let is_from_oscar = matches!(&tree.data, Data::Record(record) if record.field("_ns").is_some());
    let mut unused = Vec::new();
    find_sector_keys(&tree, &mut unused, budget)?;
    let mut scope = Scope::default();
    scope.add_unnamed(tree);
    let converter = Converter { budget, format: reading.input_format, lists_are_cycles: false };
    let mut chosen = Chooser { language, converter, wanted: reading.group.as_deref() }.choose(scope)?;
    chosen.warning = (!unused.is_empty()).then(|| {
        let keys: Vec<String> = unused.iter().map(|(key, line)| format!("`{key}` of line {line}")).collect();
        format!("not used: {}. Only the permutations are read, and all sectors are found", keys.join(", "))
    });
    // OSCAR saves a list of images only up to the last point that is moved.
    if is_from_oscar {
        chosen
            .generators
            .iter_mut()
            .for_each(|generator| *generator = Rc::new(generator.with_fixed_points_after()));
    }
    Ok(chosen)
}

/// Adds each of those keys that has a value, with the line where it first has one.
fn find_sector_keys(tree: &Value, found: &mut Vec<(Rc<str>, u32)>, budget: &Budget) -> Result<()> {
    budget.spend(1, tree.line)?;
    match &tree.data {
        Data::List(_, list) => {
            list.entries.iter().try_for_each(|entry| find_sector_keys(entry, found, budget))
        }
        Data::Record(record) => record.fields.iter().try_for_each(|(key, value)| {
            let is_null = matches!(&value.data, Data::Symbol(name) if &**name == "null");
            if SECTOR_KEYS.contains(&&**key) && !is_null && found.iter().all(|(other, _)| other != key) {
                found.push((key.clone(), value.line));
            }
            find_sector_keys(value, found, budget)
        }),
        _ => Ok(()),
    }
}

fn constant(line: u32, name: &str) -> Value {
    Value::new(line, Data::Symbol(name.into()))
}
