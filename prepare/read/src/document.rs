//! The permutations of one file as they are written, before their base and degree are settled.

use std::fmt::Display;
use std::ops::Range;

use irrproj_group::error::Error;
use irrproj_group::matrix::Matrix;
use irrproj_group::memory::Array;
use irrproj_group::phases::Root;

use crate::claims::Claim;

/// What one file holds.
#[expect(clippy::large_enum_variant, reason = "there is one for each file")]
pub(crate) enum Content {
    Permutations(Document),
    Matrices(Vec<Matrix>),
}

pub(crate) struct Document {
    pub(crate) format: &'static str,
    pub(crate) values: Array<u32>,
    pub(crate) places: Places,
    pub(crate) generators: Vec<Written>,
    /// The number of the first point, if the format or the file settles it.
    pub(crate) base: Option<u32>,
    /// The degree that the syntax declares, as in `Sym(14)`.
    pub(crate) degree: Option<u32>,
    /// A degree that a constructor or a title gives. It can only add fixed points.
    pub(crate) least_degree: u32,
    /// What the file says of its group.
    pub(crate) claims: Vec<Claim>,
    /// Which part of the file was taken and which were not, in words.
    pub(crate) source: Option<String>,
    /// What the file asks for and does not get.
    pub(crate) warning: Option<String>,
    /// The size of the field, if the generators are written as permutation matrices.
    pub(crate) field: Option<u32>,
    /// The greatest among its generators.
    pub(crate) kind: Kind,
    /// For each generator the phases of the first points, or nothing at all.
    pub(crate) phases: Vec<Vec<Root>>,
}

/// What a generator is written as.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    #[default]
    Permutation,
    /// A list with negative images.
    Signed,
    /// A monomial matrix. Its columns are kept as images, counted from 1.
    Matrix,
}

/// One generator.
pub(crate) struct Written {
    pub(crate) values: Range<usize>,
    pub(crate) notation: Notation,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Notation {
    /// The image of every point.
    Images,
    /// The images of the first points, as in GAP's `PermList`.
    LeadingImages,
    /// Disjoint cycles of these lengths.
    Cycles(Vec<usize>),
}

/// Where each value stands in the file.
pub(crate) enum Places {
    Lines(Vec<u32>),
    /// The values are the runs of digits in this text. Their lines are counted only for a message.
    Digits(Array<u8>),
    /// The values are the file's 32-bit words.
    Words,
    Entries,
}

impl Document {
    pub(crate) fn new(format: &'static str, values: Array<u32>, places: Places) -> Self {
        Self {
            format,
            values,
            places,
            generators: Vec::new(),
            base: None,
            degree: None,
            least_degree: 0,
            claims: Vec::new(),
            source: None,
            warning: None,
            field: None,
            kind: Kind::Permutation,
            phases: Vec::new(),
        }
    }

    /// Whether each generator is a whole list of images.
    pub(crate) fn holds_only_permutations(&self) -> bool {
        self.generators
            .iter()
            .all(|written| is_permutation(self.values[written.values.clone()].iter().copied()))
    }

    /// A fault at value number `index`, or at the last value if there are fewer.
    pub(crate) fn fault(&self, index: usize, cause: impl Display) -> Fault {
        let index = index.min(self.values.len().saturating_sub(1));
        match &self.places {
            Places::Lines(lines) => at_line(lines.get(index).copied().unwrap_or(1), cause),
            Places::Digits(text) => at_line(line_of_number(text, index), cause),
            Places::Words => format!("byte {}: {cause}", 4 * index).into(),
            Places::Entries => format!("entry {}: {cause}", index + 1).into(),
        }
    }
}

/// The line of number `index`.
fn line_of_number(text: &[u8], index: usize) -> u32 {
    let mut line = 1_u32;
    let mut seen = 0;
    let mut previous = b' ';
    for &byte in text {
        seen += usize::from(byte.is_ascii_digit() && !previous.is_ascii_digit());
        if seen > index {
            break;
        }
        line = line.saturating_add(u32::from(byte == b'\r' || byte == b'\n' && previous != b'\r'));
        previous = byte;
    }
    line
}

/// Whether the values are 0..n or 1..=n in some order.
pub(crate) fn is_permutation(values: impl ExactSizeIterator<Item = u32>) -> bool {
    let mut seen = vec![false; values.len() + 1];
    for value in values {
        match seen.get_mut(value as usize) {
            Some(seen) if !*seen => *seen = true,
            _ => return false,
        }
    }
    !(seen[0] && seen[seen.len() - 1])
}

/// An error that does not yet know its file.
pub(crate) enum Fault {
    Content(String),
    Other(Error),
}

pub(crate) type Result<T> = std::result::Result<T, Fault>;

pub(crate) fn at_line(line: u32, cause: impl Display) -> Fault {
    format!("line {line}: {cause}").into()
}

impl Fault {
    pub(crate) fn in_file(self, file: &str) -> Error {
        match self {
            Self::Content(cause) | Self::Other(Error::Limit(cause)) => {
                Error::Input { file: file.into(), cause }
            }
            Self::Other(error) => error,
        }
    }
}

impl From<String> for Fault {
    fn from(cause: String) -> Self {
        Self::Content(cause)
    }
}

impl From<&str> for Fault {
    fn from(cause: &str) -> Self {
        Self::Content(cause.into())
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}
