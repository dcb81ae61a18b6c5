//! Reads generators as the programs that wrote them mean them. `docs/input.md` has the rules.
//!
//! | layer, from the bottom | modules |
//! | --- | --- |
//! | what all share | `options`, `claims`, `document` |
//! | bytes to text | `source`, `characters`, `marks`, `transcript` |
//! | text to values | `syntax`, `value`, `program` |
//! | values to generators | `choice` |
//! | one reader for each kind of file | `script`, `plain`, `data`, `reports`, `meataxe`, `numpy` |
//! | all files together | `recognise`, `phasing`, `assemble`, `cross_check` |

mod assemble;
mod characters;
mod choice;
mod claims;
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

use cross_check::StatedOrder;
use document::{Content, Document, Fault, Notation, Places, Written};
use irrproj_support::resources::require_memory;
use irrproj_support::{Progress, Stage};
use num_bigint::BigUint;
pub use options::{Format, Language, LineBreaks, Reading};
pub(crate) use source::STANDARD_INPUT;

use crate::error::{Error, Result};
use crate::generators::Generators;
use crate::limits::{DEFAULT_MAX_INPUT, MAX_GENERATORS};
use crate::matrix::{Matrices, Matrix};
use crate::memory::Workspace;
use crate::options::Options;

/// The points that may be moved to find the order for the summary: about a millisecond's work.
const ORDER_EFFORT: usize = 2_000_000;

impl Generators {
    /// Takes each generator as the images of the points 0, 1, ….
    pub fn from_images(images: &[Vec<u32>]) -> Result<Self> {
        let workspace = Workspace::default();
        let mut document =
            Document::new("lists", workspace.collect(images.concat().into_iter())?, Places::Entries);
        let mut end = 0;
        for list in images {
            end += list.len();
            document.generators.push(Written { values: end - list.len()..end, notation: Notation::Images });
        }
        document.base = Some(0);
        let content = named("images".into(), Ok(Content::Permutations(document)))?;
        combine(vec![content], &Reading::default(), &workspace)?.into_permutations()
    }

    /// Reads the contents of a file in any permutation format of `docs/input.md`.
    pub fn parse(contents: &[u8]) -> Result<Self> {
        Input::parse(contents, &Reading::default(), &Options::default())?.into_permutations()
    }

    /// Reads files in any permutation format of `docs/input.md`.
    pub fn read(paths: &[PathBuf]) -> Result<Self> {
        Input::read(paths, &Reading::default(), &Options::default())?.into_permutations()
    }
}

/// What the files hold.
enum Group {
    /// With the size of their field, if they are written as permutation matrices.
    Permutations(Generators, Option<u32>),
    Matrices(Vec<Matrix>),
}

/// What is known of the order of a group that was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GroupOrder {
    /// It is proved.
    Exactly(BigUint),
    /// The order is at least this, which agrees with what the file states. Random elements show no more.
    AtLeast(BigUint),
    /// The file states an order, but the group is too large to test it.
    Untested,
}

/// The generators that files hold, with the facts by which a user can check the reading.
///
/// ```
/// use irrproj_prepare::{GroupOrder, Input, Options, Reading};
///
/// let mut reading = Reading::default();
/// reading.group = Some("H".into());
/// let script = b"G := Group((1,2,3,4), (1,2));; H := Group((1,2,3,4), (1,3));;";
/// let input = Input::parse(script, &reading, &Options::default())?;
/// assert_eq!(input.order(), Some(GroupOrder::Exactly(8_u32.into())));
/// assert_eq!(input.into_permutations()?.images(), [[1, 2, 3, 0], [2, 1, 0, 3]]);
/// # Ok::<(), irrproj_prepare::Error>(())
/// ```
pub struct Input {
    group: Group,
    format: String,
    sources: Vec<String>,
    stated_order: Option<StatedOrder>,
    file: String,
}

impl Input {
    /// Reads files in any format of `docs/input.md`. The path `-` is standard input.
    pub fn read(paths: &[PathBuf], reading: &Reading, options: &Options) -> Result<Self> {
        Self::from_sources(paths, reading, options, |path, workspace| read_file(path, reading, workspace))
    }

    /// Reads the contents of one file.
    pub fn parse(contents: &[u8], reading: &Reading, options: &Options) -> Result<Self> {
        Self::from_sources(&[contents], reading, options, |contents, workspace| {
            let bytes = workspace.collect(contents.iter().copied())?;
            named("input".into(), recognise::content_of(bytes, "", reading, workspace))
        })
    }

    fn from_sources<Source>(
        sources: &[Source],
        reading: &Reading,
        options: &Options,
        read: impl Fn(&Source, &Workspace) -> Result<(String, Content)>,
    ) -> Result<Self> {
        reading.check()?;
        let workspace = options.workspace();
        let progress = Progress::start(&options.monitor, Stage::Reading, sources.len())?;
        let files = sources.iter().map(|source| read(source, &workspace).inspect(|_| progress.record(1)));
        let outcome = files.collect::<Result<_>>().and_then(|files| combine(files, reading, &workspace));
        // A reader that tries several formats may have taken a cancellation for a misfit.
        progress.check()?;
        outcome
    }

    /// The name of the first file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The format, the first point, the number of generators and their degree, in words.
    pub fn format(&self) -> &str {
        &self.format
    }

    /// Which part of each file was taken, in words, where there was a choice.
    pub fn sources(&self) -> &[String] {
        &self.sources
    }

    /// The order of a permutation group, if a file states it or about a millisecond finds it.
    /// [`Generators::order`] can work harder.
    pub fn order(&self) -> Option<GroupOrder> {
        let Group::Permutations(generators, _) = &self.group else { return None };
        match self.stated_order.clone() {
            Some(StatedOrder::Proved(order)) => Some(GroupOrder::Exactly(order)),
            Some(StatedOrder::Reached(order)) => Some(GroupOrder::AtLeast(order)),
            Some(StatedOrder::Untested) => Some(GroupOrder::Untested),
            None => generators.order(ORDER_EFFORT).map(GroupOrder::Exactly),
        }
    }

    /// Whether the generators are matrices over a finite field. Monomial matrices are permutations with phases.
    pub fn holds_matrices(&self) -> bool {
        matches!(self.group, Group::Matrices(_))
    }

    /// Fails if the files hold matrices over a finite field.
    pub fn into_permutations(self) -> Result<Generators> {
        match self.group {
            Group::Permutations(generators, _) => Ok(generators),
            Group::Matrices(_) => Err(Error::Input {
                file: self.file,
                cause: "it holds matrices, which need --orbit-of-vector or --orbit-of-line".into(),
            }),
        }
    }

    /// Fails if the files hold permutations that are not written as matrices.
    pub fn into_matrices(self) -> Result<Matrices> {
        match self.group {
            Group::Matrices(matrices) => Ok(Matrices(matrices)),
            Group::Permutations(generators, Some(field)) => permutation_matrices(&generators, field)
                .map(Matrices)
                .map_err(|fault| fault.in_file(&self.file)),
            Group::Permutations(Generators { phases: Some(_), .. }, None) => Err(Error::Input {
                file: self.file,
                cause: "it holds permutations with phases, but a vector needs matrices over a finite field"
                    .into(),
            }),
            Group::Permutations(_, None) => Err(Error::Input {
                file: self.file,
                cause: "it holds permutations, but a vector needs matrices".into(),
            }),
        }
    }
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

fn combine(files: Vec<(String, Content)>, reading: &Reading, workspace: &Workspace) -> Result<Input> {
    let file = files.first().ok_or(Error::Usage("no input file is given".into()))?.0.clone();
    let (mut count, mut field) = (0, None);
    for (name, content) in &files {
        count += match content {
            Content::Permutations(document) => document.generators.len(),
            Content::Matrices(matrices) => {
                field = field.or(Some(matrices[0].field_size));
                matrices.len()
            }
        };
        if count > MAX_GENERATORS {
            return Err(Error::Input {
                file: name.clone(),
                cause: format!("{count} generators are past the limit of {MAX_GENERATORS}"),
            });
        }
    }
    let counted = format!("{count} generator{}", if count == 1 { "" } else { "s" });
    if let Some(field) = field {
        let matrices = all_as_matrices(files, field, reading, workspace)?;
        let format = format!("MeatAxe matrices, {counted} of {}", matrices[0].shape());
        return Ok(Input {
            group: Group::Matrices(matrices),
            format,
            sources: Vec::new(),
            stated_order: None,
            file,
        });
    }
    let document_of = |(name, content): (String, Content)| {
        if let Content::Permutations(document) = content { Some((name, document)) } else { None }
    };
    let documents: Vec<(String, Document)> = files.into_iter().filter_map(document_of).collect();
    let (generators, formats) = assemble::assemble(&documents, reading, workspace)?;
    let (mut first, mut sources, mut stated_order) = (0, Vec::new(), None);
    for (name, document) in &documents {
        let own = first..first + document.generators.len();
        first = own.end;
        let checked = cross_check::check(document, own, &generators, reading.degree.is_some());
        stated_order = checked.map_err(|fault| fault.in_file(name))?.or(stated_order);
        sources.extend(
            document.source.iter().map(|source| {
                if documents.len() == 1 { source.clone() } else { format!("{name}: {source}") }
            }),
        );
    }
    let field = documents
        .iter()
        .map(|(_, document)| document.field)
        .collect::<Option<Vec<u32>>>()
        .and_then(|fields| fields.into_iter().max());
    let mut format = format!("{formats}, {counted} of degree {}", generators.degree());
    if let Some(phases) = &generators.phases {
        format += &format!(", with phases of order {}", phases.order);
    }
    Ok(Input { group: Group::Permutations(generators, field), format, sources, stated_order, file })
}

/// Among matrices, a permutation in MeatAxe's mode 2 is a matrix over their field.
fn all_as_matrices(
    files: Vec<(String, Content)>,
    field: u32,
    reading: &Reading,
    workspace: &Workspace,
) -> Result<Vec<Matrix>> {
    let mut matrices: Vec<Matrix> = Vec::new();
    for (file, content) in files {
        match content {
            Content::Matrices(more) => matrices.extend(more),
            Content::Permutations(document) if document.field.is_some() => {
                let (generators, _) = assemble::assemble(&[(file.clone(), document)], reading, workspace)?;
                matrices
                    .extend(permutation_matrices(&generators, field).map_err(|fault| fault.in_file(&file))?);
            }
            Content::Permutations(_) => {
                return Err(Error::Input {
                    file,
                    cause: "it holds permutations, but another file holds matrices".into(),
                });
            }
        }
        if let Some(other) = matrices
            .iter()
            .find(|other| (other.size, other.field_size) != (matrices[0].size, matrices[0].field_size))
        {
            return Err(Error::Input {
                file,
                cause: format!("a matrix of {} follows one of {}", other.shape(), matrices[0].shape()),
            });
        }
    }
    Ok(matrices)
}

fn permutation_matrices(generators: &Generators, field: u32) -> std::result::Result<Vec<Matrix>, Fault> {
    let mut matrices = Vec::new();
    for images in generators.images() {
        let mut matrix = Matrix::empty(field.into(), images.len() as u64, images.len() as u64)?;
        require_memory(2 * matrix.missing() as u64, || "reading the matrices".into()).map_err(Error::from)?;
        images.iter().for_each(|&image| matrix.push_unit_row(image as usize));
        matrices.push(matrix);
    }
    Ok(matrices)
}
