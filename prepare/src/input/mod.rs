//! Reads generators as the programs that wrote them mean them. `docs/input.md` has the rules.
//!
//! | layer, from the bottom | modules |
//! | --- | --- |
//! | what all share | `options`, `claims`, `document` |
//! | bytes to text | `source`, `characters`, `marks`, `transcript` |
//! | text to values | `syntax`, `value`, `program` |
//! | values to generators | `choice` |
//! | one reader for each kind of file | `script`, `plain`, `data`, `reports`, `meataxe`, `numpy` |
//! | all files together | `recognise`, `assemble`, `cross_check` |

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
use irrproj_support::text::printable;
pub(crate) use options::Reading;
pub(crate) use source::STANDARD_INPUT;

use crate::error::{Error, Result};
use crate::generators::Generators;
use crate::limits::{DEFAULT_MAX_INPUT, MAX_GENERATORS};
use crate::matrix::Matrix;
use crate::memory::Workspace;
use crate::order::{self, Order};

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
        let (reading, workspace) = (Reading::default(), Workspace::default());
        let content =
            recognise::content_of(workspace.collect(contents.iter().copied())?, "", &reading, &workspace);
        combine(vec![named("input".into(), content)?], &reading, &workspace)?.into_permutations()
    }

    /// Reads files in any permutation format of `docs/input.md`.
    pub fn read(paths: &[PathBuf]) -> Result<Self> {
        read(paths, &Reading::default(), &Workspace::default())?.into_permutations()
    }
}

/// What the files hold.
enum Group {
    /// With the size of their field, if they are written as permutation matrices.
    Permutations(Generators, Option<u32>),
    Matrices(Vec<Matrix>),
}

pub(crate) struct Input {
    group: Group,
    /// The format, base, generator count and degree.
    format: String,
    /// Which part of each file was taken.
    sources: Vec<String>,
    stated_order: Option<StatedOrder>,
    /// The first file's name, for messages.
    pub(crate) file: String,
}

impl Input {
    /// The lines of the summary by which a user can check the reading.
    pub(crate) fn description(&self) -> Vec<String> {
        let mut lines = vec![format!("Read: {}", self.format)];
        lines.extend(self.sources.iter().map(|source| format!("Source: {}", printable(source))));
        let Group::Permutations(generators, _) = &self.group else { return lines };
        lines.extend(match &self.stated_order {
            Some(StatedOrder::Proved(order)) => Some(format!("Order: {order}")),
            Some(StatedOrder::Reached(order)) => {
                Some(format!("Order: at least {order}, which agrees with the file"))
            }
            Some(StatedOrder::Untested) => {
                Some("Order: the file states one, but the group is too large to test it".into())
            }
            None => match order::find(&generators.images(), ORDER_EFFORT, None) {
                Order::Exactly(order) => Some(format!("Order: {order}")),
                Order::Likely(_) | Order::Unknown => None,
            },
        });
        lines
    }

    pub(crate) fn into_permutations(self) -> Result<Generators> {
        match self.group {
            Group::Permutations(generators, _) => Ok(generators),
            Group::Matrices(_) => Err(Error::Input {
                file: self.file,
                cause: "it holds matrices, which need --orbit-of-vector or --orbit-of-line".into(),
            }),
        }
    }

    pub(crate) fn into_matrices(self) -> Result<Vec<Matrix>> {
        match self.group {
            Group::Matrices(matrices) => Ok(matrices),
            Group::Permutations(generators, Some(field)) => {
                permutation_matrices(&generators, field).map_err(|fault| fault.in_file(&self.file))
            }
            Group::Permutations(_, None) => Err(Error::Input {
                file: self.file,
                cause: "it holds permutations, but a vector needs matrices".into(),
            }),
        }
    }
}

pub(crate) fn read(paths: &[PathBuf], reading: &Reading, workspace: &Workspace) -> Result<Input> {
    let limit = reading.max_input.unwrap_or(DEFAULT_MAX_INPUT);
    let read_one = |path: &PathBuf| {
        let name = if path == Path::new(STANDARD_INPUT) {
            "standard input".into()
        } else {
            path.display().to_string()
        };
        let lower_case = name.to_lowercase();
        let ending = Path::new(lower_case.trim_end_matches(".gz"))
            .extension()
            .and_then(|ending| ending.to_str())
            .unwrap_or("");
        let bytes = source::load(path, limit, workspace);
        named(name, bytes.and_then(|bytes| recognise::content_of(bytes, ending, reading, workspace)))
    };
    combine(paths.iter().map(read_one).collect::<Result<_>>()?, reading, workspace)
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
    let format = format!("{formats}, {counted} of degree {}", generators.degree());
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
