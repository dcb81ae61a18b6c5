//! Reads generators as the programs that wrote them mean them. `docs/input.md` has the rules.
//!
//! Use `irrproj-prepare`, whose `Input` is the front of this crate. It exports the options of a [`Reading`] and
//! [`GroupOrder`], and all else here may change in any release. `docs/architecture.md` lists the modules.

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

pub use assemble::Permutations;
pub use cross_check::GroupOrder;
use document::{Content, Document, Fault, Notation, Places, Written};
use irrproj_group::error::{Error, Result};
use irrproj_group::limits::{DEFAULT_MAX_INPUT, MAX_GENERATORS};
use irrproj_group::matrix::Matrix;
use irrproj_group::memory::Workspace;
use irrproj_support::resources::require_memory;
use irrproj_support::{Progress, Stage};
pub use options::{Format, Language, LineBreaks, Reading};
pub use source::STANDARD_INPUT;

/// The generators that the files hold.
pub enum Group {
    /// With the size of their field, if they are written as permutation matrices.
    Permutations(Permutations, Option<u32>),
    /// Matrices of one size over one finite field.
    Matrices(Vec<Matrix>),
}

/// What the files hold, with the facts by which a user can check the reading.
pub struct Contents {
    /// The generators.
    pub group: Group,
    /// The format, the first point, the number of generators and their degree, in words.
    pub format: String,
    /// Which part of each file was taken, in words, where there was a choice.
    pub sources: Vec<String>,
    /// What a file asks for and does not get, after the file's name.
    pub warnings: Vec<String>,
    /// What the test of a stated order has shown.
    pub stated_order: Option<GroupOrder>,
    /// The name of the first file.
    pub file: String,
}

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

impl Contents {
    /// Fails if the files hold permutations that are not written as matrices.
    pub fn into_matrices(self) -> Result<Vec<Matrix>> {
        let cause = match self.group {
            Group::Matrices(matrices) => return Ok(matrices),
            Group::Permutations(generators, Some(field)) => {
                return permutation_matrices(&generators, field).map_err(|fault| fault.in_file(&self.file));
            }
            Group::Permutations(Permutations { phases: Some(_), .. }, None) => {
                "it holds permutations with phases, but a vector needs matrices over a finite field"
            }
            Group::Permutations(_, None) => "it holds permutations, but a vector needs matrices",
        };
        Err(Error::Input { file: self.file, cause: cause.into() })
    }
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

fn combine(files: Vec<(String, Content)>, reading: &Reading, workspace: &Workspace) -> Result<Contents> {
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
        return Ok(Contents {
            group: Group::Matrices(matrices),
            format,
            sources: Vec::new(),
            warnings: Vec::new(),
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
        let checked = cross_check::check(document, own, &generators, reading.degree.is_some(), workspace);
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
    let mut format = format!("{formats}, {counted} of degree {}", generators.arrays[0].len());
    if let Some(phases) = &generators.phases {
        format += &format!(", with phases of order {}", phases.order);
    }
    let warning =
        |(name, document): &(String, Document)| Some(format!("{name}: {}", document.warning.as_ref()?));
    let warnings = documents.iter().filter_map(warning).collect();
    Ok(Contents {
        group: Group::Permutations(generators, field),
        format,
        sources,
        warnings,
        stated_order,
        file,
    })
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

fn permutation_matrices(generators: &Permutations, field: u32) -> std::result::Result<Vec<Matrix>, Fault> {
    let mut matrices = Vec::new();
    for images in &generators.arrays {
        let mut matrix = Matrix::empty(field.into(), images.len() as u64, images.len() as u64)?;
        require_memory(2 * matrix.missing() as u64, || "reading the matrices".into()).map_err(Error::from)?;
        images.iter().for_each(|&image| matrix.push_unit_row(image as usize));
        matrices.push(matrix);
    }
    Ok(matrices)
}
