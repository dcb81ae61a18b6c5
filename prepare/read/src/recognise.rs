//! From the bytes of one file to what it holds.

use irrproj_arrays::npy;
use irrproj_group::limits::DEFAULT_MAX_INPUT;
use irrproj_group::memory::{Array, Workspace};
use irrproj_support::text::setting;

use crate::choice::Form;
use crate::document::{Content, Document, Result};
use crate::options::{Format, Language, Reading};
use crate::value::Budget;
use crate::{characters, data, marks, meataxe, numpy, plain, reports, script, source};

/// `ending` is that of the file's name, in lower case and without `.gz`.
pub(crate) fn content_of(
    bytes: Array<u8>,
    ending: &str,
    reading: &Reading,
    workspace: &Workspace,
) -> Result<Content> {
    let bytes = source::unpack(bytes, reading.max_input.unwrap_or(DEFAULT_MAX_INPUT), workspace)?;
    if bytes.starts_with(npy::MAGIC) {
        return numpy::read(&bytes, reading, workspace).map(Content::Permutations);
    }
    if let Some(content) = meataxe::read_binary(&bytes, workspace)? {
        return Ok(content);
    }
    let bytes = source::decode(bytes, workspace)?;
    let may_be_meataxe =
        reading.language.is_none() && matches!(reading.input_format, None | Some(Format::Meataxe));
    match meataxe::start_of(&bytes).filter(|_| may_be_meataxe) {
        Some(start) if start.may_be_table && reading.input_format.is_none() => {
            meataxe_or_table(bytes, &start, reading, workspace)
        }
        Some(start) => meataxe::read_text(bytes, &start, workspace),
        None if reading.input_format == Some(Format::Meataxe) => {
            Err("no MeatAxe header, such as `12 1 DEGREE COUNT`, comes first".into())
        }
        None => read_text(&bytes, ending, reading, workspace).map(Content::Permutations),
    }
}

/// Four generators in columns may start like a header of MeatAxe.
fn meataxe_or_table(
    bytes: Array<u8>,
    start: &meataxe::Start,
    reading: &Reading,
    workspace: &Workspace,
) -> Result<Content> {
    let table = read_text(&bytes, "", reading, workspace).ok().filter(Document::holds_only_permutations);
    match (meataxe::read_text(bytes, start, workspace), table) {
        (meataxe, None) => meataxe,
        (Ok(Content::Permutations(document)), Some(_)) if document.holds_only_permutations() => Err(format!(
            "line 1: ambiguous: this may be a header of MeatAxe or a row of a table; give {}",
            setting("--input-format", "input_format=")
        )
        .into()),
        (_, Some(table)) => Ok(Content::Permutations(table)),
    }
}

fn read_text(bytes: &[u8], ending: &str, reading: &Reading, workspace: &Workspace) -> Result<Document> {
    let text = &*characters::normalise(bytes)?;
    let budget = &Budget::for_text(text);
    let (language, tree) = match reading.language {
        Some(language) => (language, None),
        None if let Some((language, tree)) = data::recognise(text, ending, budget)? => (language, Some(tree)),
        None => (reports::recognise(text).unwrap_or_else(|| marks::language_of(text, ending)), None),
    };

    let chosen = match language {
        Language::Json | Language::Yaml | Language::Toml => data::choose(
            tree.map_or_else(|| data::parse(text, language, budget), Ok)?,
            language,
            reading,
            budget,
        ),
        Language::Nauty | Language::Bliss | Language::Saucy => reports::read(text, language, reading, budget),
        Language::Plain => plain::read(text, 1, reading, budget),
        _ => script::read(text, language, reading, budget),
    }?;
    let has_native_cycles = chosen.is_typed || matches!(language, Language::Maple | Language::Sage);
    let may_hold_tuples = chosen.form == Form::List || language.is_python() || language == Language::Julia;
    let document = chosen.into_document(language, workspace)?;
    if reading.input_format.is_none() && !has_native_cycles {
        plain::refuse_doubtful_cycles(&document, may_hold_tuples)?;
    }
    Ok(document)
}
