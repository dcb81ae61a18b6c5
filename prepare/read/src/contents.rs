//! What all the files hold together.

use irrproj_group::error::{Error, Result};
use irrproj_group::limits::MAX_GENERATORS;
use irrproj_group::matrix::Matrix;
use irrproj_group::memory::Workspace;
use irrproj_support::resources::require_memory;

use crate::assemble::{self, Permutations};
use crate::cross_check::{self, GroupOrder};
use crate::document::{Content, Document, Fault};
use crate::options::Reading;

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

impl Contents {
    fn new(group: Group, format: String, file: String) -> Self {
        Self { group, format, sources: Vec::new(), warnings: Vec::new(), stated_order: None, file }
    }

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

pub(crate) fn combine(
    files: Vec<(String, Content)>,
    reading: &Reading,
    workspace: &Workspace,
) -> Result<Contents> {
    let file = files.first().ok_or(Error::Usage("no input file is given".into()))?.0.clone();
    let mut count = 0;
    let mut field = None;
    for (name, content) in &files {
        count += match content {
            Content::Permutations(document) => document.generators.len(),
            Content::Matrices(matrices) => {
                field = field.or(Some(matrices[0].field_size));
                matrices.len()
            }
        };
        if count > MAX_GENERATORS {
            let cause = format!("{count} generators are past the limit of {MAX_GENERATORS}");
            return Err(Error::Input { file: name.clone(), cause });
        }
    }
    let counted = format!("{count} generator{}", if count == 1 { "" } else { "s" });
    let Some(field) = field else { return all_as_permutations(files, &counted, reading, workspace) };
    let matrices = all_as_matrices(files, field, reading, workspace)?;
    let format = format!("MeatAxe matrices, {counted} of {}", matrices[0].shape());
    Ok(Contents::new(Group::Matrices(matrices), format, file))
}

/// `counted` is the number of generators in words.
fn all_as_permutations(
    files: Vec<(String, Content)>,
    counted: &str,
    reading: &Reading,
    workspace: &Workspace,
) -> Result<Contents> {
    let document_of = |(name, content): (String, Content)| {
        if let Content::Permutations(document) = content { Some((name, document)) } else { None }
    };
    let documents: Vec<(String, Document)> = files.into_iter().filter_map(document_of).collect();
    let (generators, formats) = assemble::assemble(&documents, reading, workspace)?;
    let mut format = format!("{formats}, {counted} of degree {}", generators.arrays[0].len());
    format
        .extend(generators.phases.as_ref().map(|phases| format!(", with phases of order {}", phases.order)));
    let mut of_file = 0..0;
    let mut stated_order = None;
    for (name, document) in &documents {
        of_file = of_file.end..of_file.end + document.generators.len();
        let checked =
            cross_check::check(document, of_file.clone(), &generators, reading.degree.is_some(), workspace);
        stated_order = checked.map_err(|fault| fault.in_file(name))?.or(stated_order);
    }
    let field = documents.iter().try_fold(0, |largest, (_, document)| Some(document.field?.max(largest)));
    let mut contents = Contents::new(Group::Permutations(generators, field), format, documents[0].0.clone());
    for (name, document) in &documents {
        let label = if documents.len() == 1 { String::new() } else { format!("{name}: ") };
        contents.sources.extend(document.source.iter().map(|source| format!("{label}{source}")));
        contents.warnings.extend(document.warning.iter().map(|warning| format!("{name}: {warning}")));
    }
    Ok(Contents { stated_order, ..contents })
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
                let cause = "it holds permutations, but another file holds matrices".into();
                return Err(Error::Input { file, cause });
            }
        }
        if let Some(other) = matrices
            .iter()
            .find(|other| (other.size, other.field_size) != (matrices[0].size, matrices[0].field_size))
        {
            let cause = format!("a matrix of {} follows one of {}", other.shape(), matrices[0].shape());
            return Err(Error::Input { file, cause });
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
