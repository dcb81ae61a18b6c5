//! The flags that override what would otherwise be recognised.

use crate::limits::{MAX_DEGREE, parse_size};

/// Overrides for what would otherwise be guessed.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Reading {
    /// The language of the files [default: recognised by its marks]
    #[arg(long, value_name = "LANGUAGE")]
    pub(super) language: Option<Language>,
    /// The name or key of the group or list to take, where a file has several
    #[arg(long, value_name = "NAME")]
    pub(super) group: Option<String>,
    /// How the permutations are written [default: recognised by content]
    #[arg(long, value_name = "FORMAT")]
    pub(super) input_format: Option<Format>,
    /// The number of the first point [default: 0 if a point 0 occurs or the format counts from 0]
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u32).range(0..=1))]
    pub(super) base: Option<u32>,
    /// The number of points; those that a generator does not mention are fixed
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MAX_DEGREE as i64))]
    pub(super) degree: Option<u32>,
    /// What a line break between two cycles does in plain text
    #[arg(long, value_name = "MEANING")]
    pub(super) line_breaks: Option<LineBreaks>,
    /// The limit on one input after unpacking [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub(super) max_input: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Format {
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
pub(super) enum LineBreaks {
    /// It starts the next generator
    Separate,
    /// It continues the generator; commas, semicolons and blank lines end one
    Join,
}

#[derive(Clone, Copy, PartialEq, Debug, clap::ValueEnum)]
pub(super) enum Language {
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
}

impl Language {
    pub(super) fn name(self) -> &'static str {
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
            Self::Plain => "plain text",
        }
    }

    pub(super) fn is_python(self) -> bool {
        matches!(self, Self::Python | Self::Sage | Self::Sympy)
    }

    /// The number of the first point of the language's own permutations, if it fixes one.
    pub(super) fn first_point(self) -> Option<u32> {
        match self {
            Self::Gap | Self::Magma | Self::Maple | Self::Mathematica | Self::Matlab | Self::Julia => Some(1),
            Self::Sympy => Some(0),
            _ => None,
        }
    }

    /// Whether two names can stand for one list, so that a change through one shows in the other.
    pub(super) fn shares_lists(self) -> bool {
        self.is_python() || matches!(self, Self::Gap | Self::Julia)
    }

    /// The index of a list's first entry.
    pub(super) fn first_index(self) -> i64 {
        if self.is_python() { 0 } else { 1 }
    }
}
