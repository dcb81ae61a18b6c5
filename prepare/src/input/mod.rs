//! Reads generators in any form that users have, recognised by content.
//!
//! `source` unpacks and decodes. MeatAxe files have headers and their own grammar. All other text goes
//! through one `scanner`, then `statements`, `expressions` and `rows`. Each route gives a `Document`,
//! and `assemble` settles the base and the degree and checks the permutations.

mod ambiguity;
mod assemble;
mod binary;
mod digits;
mod document;
mod expressions;
mod line_breaks;
mod matrices;
mod meataxe;
mod rows;
mod scanner;
mod source;
mod statements;
mod tokens;

use std::path::{Path, PathBuf};

use document::{Document, Fault, Notation, Places, Written};
pub(crate) use matrices::Matrix;
pub(crate) use source::STANDARD_INPUT;

use crate::error::{Error, Result};
use crate::generators::Generators;
use crate::limits::{DEFAULT_MAX_INPUT, MAX_DEGREE, MAX_GENERATORS};
use crate::memory::{Array, Workspace};

/// Overrides for what would otherwise be guessed.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Reading {
    /// How the permutations are written [default: recognised by content]
    #[arg(long, value_name = "FORMAT")]
    input_format: Option<Format>,
    /// The number of the first point [default: 0 if a point 0 occurs or the format counts from 0]
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u32).range(0..=1))]
    base: Option<u32>,
    /// The number of points; those that a generator does not mention are fixed
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MAX_DEGREE as i64))]
    degree: Option<u32>,
    /// What a line break between two cycles does, outside brackets
    #[arg(long, value_name = "MEANING")]
    line_breaks: Option<LineBreaks>,
    /// The limit on one input after unpacking [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = crate::cli::parse_size)]
    max_input: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// MeatAxe text, with a header
    Meataxe,
    /// Innermost brackets of any shape hold cycles
    Cycles,
    /// Rows, and innermost brackets of any shape, hold images
    Images,
    /// A table with the images of one generator in each column
    Columns,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum LineBreaks {
    /// It starts the next generator
    Separate,
    /// It continues the generator; commas, semicolons and blank lines end one
    Join,
}

/// What the files hold.
pub(crate) enum Group {
    Permutations(Generators),
    Matrices(Vec<Matrix>),
}

pub(crate) struct Input {
    pub(crate) group: Group,
    /// The format, base, generator count and degree, for the user to check.
    pub(crate) description: String,
    /// The first file's name, for messages.
    pub(crate) file: String,
}

/// What one file holds.
enum Content {
    Permutations(Document),
    Matrices(Vec<Matrix>),
}

impl Input {
    pub(crate) fn into_permutations(self) -> Result<Generators> {
        match self.group {
            Group::Permutations(generators) => Ok(generators),
            Group::Matrices(_) => Err(Error::Input {
                file: self.file,
                cause: "it holds matrices, which need --orbit-of-vector or --orbit-of-line".into(),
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
        let bytes = source::load(path, limit, workspace);
        named(name, bytes.and_then(|bytes| recognise(bytes, reading, workspace)))
    };
    combine(paths.iter().map(read_one).collect::<Result<_>>()?, reading, workspace)
}

pub(crate) fn parse(contents: &[u8]) -> Result<Input> {
    let (reading, workspace) = (Reading::default(), Workspace::default());
    let content = recognise(workspace.collect(contents.iter().copied())?, &reading, &workspace);
    combine(vec![named("input".into(), content)?], &reading, &workspace)
}

pub(crate) fn from_images(images: &[Vec<u32>]) -> Result<Generators> {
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

fn recognise(
    bytes: Array<u8>,
    reading: &Reading,
    workspace: &Workspace,
) -> std::result::Result<Content, Fault> {
    let bytes = source::unpack(bytes, reading.max_input.unwrap_or(DEFAULT_MAX_INPUT), workspace)?;
    if let Some(content) = binary::read(&bytes, reading, workspace)? {
        return Ok(content);
    }
    let text = source::decode(bytes, workspace)?;
    let header =
        matches!(reading.input_format, None | Some(Format::Meataxe)).then(|| meataxe::first_header(&text));
    match header.flatten() {
        Some(meataxe::Header::Matrix { .. }) => matrices::read_text(&text).map(Content::Matrices),
        Some(meataxe::Header::Permutations) => meataxe::read(text, workspace).map(Content::Permutations),
        None if reading.input_format == Some(Format::Meataxe) => {
            Err("no MeatAxe header, such as `12 1 DEGREE COUNT`, comes first".into())
        }
        None => statements::read(&text, reading, workspace).map(Content::Permutations),
    }
}

fn named(file: String, content: std::result::Result<Content, Fault>) -> Result<(String, Content)> {
    match content {
        Ok(Content::Permutations(document)) if document.generators.is_empty() => {
            Err(Error::Input { file, cause: "it holds no generator".into() })
        }
        Ok(content) => Ok((file, content)),
        Err(fault) => Err(fault.in_file(&file)),
    }
}

fn combine(files: Vec<(String, Content)>, reading: &Reading, workspace: &Workspace) -> Result<Input> {
    let file = files.first().ok_or(Error::Usage("no input file is given".into()))?.0.clone();
    let (mut documents, mut matrices) = (Vec::new(), Vec::new());
    let mut count = 0;
    for (name, content) in files {
        let refusal = |cause: String| Error::Input { file: name.clone(), cause };
        match content {
            Content::Permutations(document) => {
                count += document.generators.len();
                documents.push((name.clone(), document));
            }
            Content::Matrices(more) => {
                count += more.len();
                matrices.extend(more);
                matrices::check_alike(&matrices).map_err(refusal)?;
            }
        }
        if !documents.is_empty() && !matrices.is_empty() {
            return Err(refusal(format!("it and {file} mix matrices with permutations")));
        }
        if count > MAX_GENERATORS {
            return Err(refusal(format!("{count} generators are past the limit of {MAX_GENERATORS}")));
        }
    }
    let counted = format!("{count} generator{}", if count == 1 { "" } else { "s" });
    if let Some(Matrix { prime, size, .. }) = matrices.first() {
        let description = format!("MeatAxe matrices, {counted} of size {size} over GF({prime})");
        return Ok(Input { group: Group::Matrices(matrices), description, file });
    }
    let (generators, formats) = assemble::assemble(&documents, reading, workspace)?;
    let description = format!("{formats}, {counted} of degree {}", generators.degree());
    Ok(Input { group: Group::Permutations(generators), description, file })
}
