//! The choices that override what would otherwise be recognised.

use irrproj_group::error::{Error, Result};
use irrproj_group::limits::MAX_DEGREE;

/// Overrides for what would otherwise be recognised. The default has none.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// The language of the files. By default it is recognised by its marks.
    pub language: Option<Language>,
    /// The name or key of the group or list to take, where a file has several.
    pub group: Option<String>,
    /// How the permutations are written. By default that is recognised by content.
    pub input_format: Option<Format>,
    /// The number of the first point, 0 or 1. By default it is 0 if a point 0 occurs or the format counts from 0.
    pub base: Option<u32>,
    /// The number of points. Those that a generator does not mention are fixed.
    pub degree: Option<u32>,
    /// What a line break between two cycles does in plain text.
    pub line_breaks: Option<LineBreaks>,
    /// The limit on the bytes of one input after unpacking. 4·10⁹ by default.
    pub max_input: Option<u64>,
}

impl Reading {
    pub(crate) fn check(&self) -> Result<()> {
        if let Some(base @ 2..) = self.base {
            return Err(Error::Usage(format!("the first point is 0 or 1, and not {base}")));
        }
        match self.degree {
            Some(degree) if !(1..=MAX_DEGREE).contains(&(degree as usize)) => {
                Err(Error::Usage(format!("the degree {degree} is outside 1..{MAX_DEGREE}")))
            }
            _ => Ok(()),
        }
    }
}

/// How permutations are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// MeatAxe text, with a header
    Meataxe,
    /// Innermost brackets of any shape hold cycles
    Cycles,
    /// Rows, and innermost brackets of any shape, hold images
    Images,
    /// A table with the images of one generator in each column
    Columns,
    /// Square tables and lists of lists are monomial matrices
    Matrices,
}

/// What a line break between two cycles does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LineBreaks {
    /// It starts the next generator
    Separate,
    /// It continues the generator; commas, semicolons and blank lines end one
    Join,
}

/// The language of a file, or the program whose output it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is the name of a language or a program")]
pub enum Language {
    Gap,
    Magma,
    Maple,
    Mathematica,
    Matlab,
    Julia,
    Python,
    Sage,
    Sympy,
    Json,
    Yaml,
    Toml,
    Nauty,
    Bliss,
    Plain,
    Saucy,
}

impl Format {
    /// Each value with its name on the command line.
    pub const NAMED: &[(&str, Self)] = &[
        ("meataxe", Self::Meataxe),
        ("cycles", Self::Cycles),
        ("images", Self::Images),
        ("columns", Self::Columns),
        ("matrices", Self::Matrices),
    ];
}

impl LineBreaks {
    /// Each value with its name on the command line.
    pub const NAMED: &[(&str, Self)] = &[("separate", Self::Separate), ("join", Self::Join)];
}

impl Language {
    /// Each value with its name on the command line.
    pub const NAMED: &[(&str, Self)] = &[
        ("gap", Self::Gap),
        ("magma", Self::Magma),
        ("maple", Self::Maple),
        ("mathematica", Self::Mathematica),
        ("matlab", Self::Matlab),
        ("julia", Self::Julia),
        ("python", Self::Python),
        ("sage", Self::Sage),
        ("sympy", Self::Sympy),
        ("json", Self::Json),
        ("yaml", Self::Yaml),
        ("toml", Self::Toml),
        ("nauty", Self::Nauty),
        ("bliss", Self::Bliss),
        ("saucy", Self::Saucy),
        ("plain", Self::Plain),
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Gap => "GAP",
            Self::Magma => "Magma",
            Self::Maple => "Maple",
            Self::Mathematica => "Mathematica",
            Self::Matlab => "MATLAB",
            Self::Julia => "Julia",
            Self::Python => "Python",
            Self::Sage => "Sage",
            Self::Sympy => "SymPy",
            Self::Json => "JSON",
            Self::Yaml => "YAML",
            Self::Toml => "TOML",
            Self::Nauty => "dreadnaut's output",
            Self::Bliss => "bliss's output",
            Self::Saucy => "saucy's output",
            Self::Plain => "plain text",
        }
    }

    pub(crate) fn is_python(self) -> bool {
        matches!(self, Self::Python | Self::Sage | Self::Sympy)
    }

    /// The number of the first point of the language's permutations, if it fixes one.
    pub(crate) fn first_point(self) -> Option<u32> {
        match self {
            Self::Gap | Self::Magma | Self::Maple | Self::Mathematica | Self::Matlab | Self::Julia => Some(1),
            Self::Sympy => Some(0),
            _ => None,
        }
    }

    /// Whether two names can stand for one list, so that a change through one shows in the other.
    pub(crate) fn shares_lists(self) -> bool {
        !matches!(self, Self::Magma | Self::Mathematica | Self::Matlab)
    }

    /// Whether `:=` assigns, and `=` does not.
    pub(crate) fn assigns_with_colon(self) -> bool {
        matches!(self, Self::Gap | Self::Magma | Self::Maple)
    }

    /// Whether a range is `1:n`, and a line break in square brackets starts a row.
    pub(crate) fn has_colon_ranges(self) -> bool {
        matches!(self, Self::Matlab | Self::Julia)
    }

    /// The index of a list's first entry.
    pub(crate) fn first_index(self) -> i64 {
        if self.is_python() { 0 } else { 1 }
    }
}
