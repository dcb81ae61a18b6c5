//! Reads generators as the programs that wrote them mean them. `docs/input.md` has the rules.
//!
//! Use `irrproj-prepare`, whose `Input` is the front of this crate. It exports the options of a [`Reading`] and
//! [`GroupOrder`], and all else here may change in any release. `docs/architecture.md` lists the modules.

mod assemble;
mod characters;
mod choice;
mod claims;
mod contents;
mod cross_check;
mod data;
mod document;
mod marks;
mod meataxe;
mod numpy;
mod options;
mod phasing;
mod plain;
mod program;
mod recognise;
mod reports;
mod script;
mod source;
mod syntax;
mod transcript;
mod value;

use std::path::{Path, PathBuf};

pub use assemble::Permutations;
use contents::combine;
pub use contents::{Contents, Group};
pub use cross_check::GroupOrder;
use document::{Content, Document, Fault, Notation, Places, Written};
use irrproj_group::error::{Error, Result};
use irrproj_group::limits::DEFAULT_MAX_INPUT;
use irrproj_group::memory::Workspace;
use irrproj_support::{Progress, Stage};
pub use options::{Format, Language, LineBreaks, Reading};
pub use source::STANDARD_INPUT;

/// Reads files. The path `-` is standard input.
pub fn read(paths: &[PathBuf], reading: &Reading, workspace: &Workspace) -> Result<Contents> {
    from_sources(paths, reading, workspace, |path| read_file(path, reading, workspace))
}

/// Reads the contents of one file.
pub fn parse(contents: &[u8], reading: &Reading, workspace: &Workspace) -> Result<Contents> {
    from_sources(&[contents], reading, workspace, |contents| {
        let bytes = workspace.collect(contents.iter().copied())?;
        named("input".into(), recognise::content_of(bytes, "", reading, workspace))
    })
}

/// Checks generators that are given as the images of the points 0, 1, ….
pub fn from_images(images: &[Vec<u32>], workspace: &Workspace) -> Result<Contents> {
    let values = workspace.collect(images.concat().into_iter())?;
    let mut document = Document::new("lists", values, Places::Entries);
    let mut end = 0;
    for list in images {
        end += list.len();
        document.generators.push(Written { values: end - list.len()..end, notation: Notation::Images });
    }
    document.base = Some(0);
    let content = named("images".into(), Ok(Content::Permutations(document)))?;
    combine(vec![content], &Reading::default(), workspace)
}

fn from_sources<Source>(
    sources: &[Source],
    reading: &Reading,
    workspace: &Workspace,
    read: impl Fn(&Source) -> Result<(String, Content)>,
) -> Result<Contents> {
    reading.check()?;
    let progress = Progress::start(&workspace.monitor, Stage::Reading, sources.len())?;
    let files = sources.iter().map(|source| read(source).inspect(|_| progress.record(1)));
    let outcome = files.collect::<Result<_>>().and_then(|files| combine(files, reading, workspace));
    // A reader that tries several formats may have taken a cancellation for a misfit.
    progress.check()?;
    outcome
}

fn read_file(path: &Path, reading: &Reading, workspace: &Workspace) -> Result<(String, Content)> {
    let name =
        if path == Path::new(STANDARD_INPUT) { "standard input".into() } else { path.display().to_string() };
    let lower_case = name.to_lowercase();
    let ending = Path::new(lower_case.trim_end_matches(".gz"))
        .extension()
        .and_then(|ending| ending.to_str())
        .unwrap_or("");
    let bytes = source::load(path, reading.max_input.unwrap_or(DEFAULT_MAX_INPUT), workspace);
    named(name, bytes.and_then(|bytes| recognise::content_of(bytes, ending, reading, workspace)))
}

fn named(file: String, content: std::result::Result<Content, Fault>) -> Result<(String, Content)> {
    match content {
        Ok(Content::Permutations(document)) if document.generators.is_empty() => {
            let stated = document.claims.iter().find_map(|claim| claim.as_count_of_generators());
            let cause = stated
                .map_or(String::new(), |(line, count)| format!(", although line {line} states {count}"));
            Err(Error::Input { file, cause: format!("it holds no generator{cause}") })
        }
        Ok(content) => Ok((file, content)),
        Err(fault) => Err(fault.in_file(&file)),
    }
}
