//! What can be written of a decomposition, and in which formats.

use std::io::{self, Write};

use super::lexicon::Lexicon;
use super::projectors::WrittenFamily;
use super::section::Section;
use super::value::{Value, write_gap, write_json};
use super::{latex, matrices, record, summary, text};
use crate::error::Result;
use crate::numeric::Rounding;
use crate::result::{Decomposition, Placed, Sheet};
use crate::views::{Approximation, ExactBlocks, ExactIrreducible, SchemeTables};

pub(crate) const WRITTEN_AS_PROVED: &str = "the written numbers are the proved ones";
const NOT_IN_LATEX: &str = "only projectors and the summary are written in LaTeX";

/// An output format. `docs/formats.md` describes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For reading.
    Text,
    /// One object.
    Json,
    /// A whole document. Only projectors and the summary are written in it.
    Latex,
    /// An assignment of the record `irrproj`, with the keys of the JSON.
    Gap,
}

impl Format {
    /// `text`, `json`, `latex` or `gap`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Json => "json",
            Self::Latex => "latex",
            Self::Gap => "gap",
        }
    }
}

/// A decomposition's components, with one of its views.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Report<'a> {
    /// The exact projectors.
    Projectors,
    /// The projectors in double precision.
    Approximation(&'a Approximation),
    /// The tables of the association scheme.
    Scheme(&'a SchemeTables),
    /// The exact blocks of some components.
    Blocks(&'a [ExactBlocks]),
    /// The exact irreducible matrices of some components.
    Irreducibles(&'a [ExactIrreducible]),
    /// The components alone.
    Summary,
    /// The projectors of each type of orbit: the exact ones, or else these.
    #[doc(hidden)]
    ByOrbit(Option<&'a [Approximation]>),
}

/// A Hermitian idempotent: the sum of each coefficient times the matrix of its orbital.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Projector {
    /// Exact, in the syntax of the JSON output.
    pub coefficients: Vec<String>,
    /// If the coefficients use `t`: its polynomial, and the real and imaginary parts of the root meant.
    pub extension: Option<(String, [f64; 2])>,
    /// The real and imaginary parts of the coefficients.
    pub values: Vec<[f64; 2]>,
}

impl Sheet<'_> {
    pub(crate) fn written_projectors(&self, position: usize) -> Result<Vec<Projector>> {
        let mut projectors = Vec::new();
        for Placed { family, .. } in self.projectors(position)? {
            let unit = self.result.unit_in_run(position, &family.field);
            let written = WrittenFamily::new(&family, &Lexicon::default())?.conjugate(unit)?;
            for (projector, values) in written.iter().zip(Rounding::new(&family).projectors(unit)) {
                projectors.push(Projector {
                    coefficients: projector.expressions().iter().map(String::from).collect(),
                    extension: projector.root_expression(),
                    values: values.iter().map(|value| [value.re, value.im]).collect(),
                });
            }
        }
        Ok(projectors)
    }
}

impl Decomposition<'_> {
    /// Writes a report as `split` prints it. Its view must come from this decomposition. In LaTeX any but
    /// projectors and the summary give an error of the kind [`io::ErrorKind::Unsupported`].
    pub fn write(&self, report: Report<'_>, format: Format, output: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Json => write_json(&self.record(report)?, output),
            Format::Gap => write_gap(&self.record(report)?, output),
            Format::Text => self.write_text(report, output),
            Format::Latex => self.write_latex(report, output),
        }
    }

    /// Writes the components alone, as `split --summary` does. An isotypic decomposition is enough.
    pub fn write_summary(&self, format: Format, output: &mut dyn Write) -> io::Result<()> {
        self.write(Report::Summary, format, output)
    }

    /// Writes the action and its decomposition, with which each report in text starts.
    pub fn write_headline(&self, output: &mut dyn Write) -> io::Result<()> {
        text::write_headline(self, output)
    }

    /// The projectors of the component at `position`, one for each copy, as the JSON has them.
    ///
    /// # Panics
    /// If there are not that many components.
    pub fn projectors(&self, position: usize) -> Vec<Projector> {
        self.listed_sheet().written_projectors(position).expect(WRITTEN_AS_PROVED)
    }

    /// The text of `split --format json`.
    pub fn to_json(&self) -> String {
        self.json_of(Report::Projectors)
    }

    pub(crate) fn json_of(&self, report: Report<'_>) -> String {
        let mut bytes = Vec::new();
        self.write(report, Format::Json, &mut bytes).expect(WRITTEN_AS_PROVED);
        String::from_utf8(bytes).expect("JSON is UTF-8")
    }

    fn record(&self, report: Report<'_>) -> io::Result<Value> {
        match report {
            Report::Projectors => record::whole(self, &self.whole_section(None)?),
            Report::Approximation(approximation) => {
                record::whole(self, &self.whole_section(Some(approximation))?)
            }
            Report::ByOrbit(approximations) => record::by_orbit(self, &self.type_sections(approximations)),
            Report::Summary => Ok(Value::Record(record::summary(self))),
            Report::Scheme(tables) => Ok(record::scheme(self, tables)),
            Report::Blocks(all) => Ok(record::blocks(self, all)),
            Report::Irreducibles(all) => Ok(record::irreducibles(self, all)),
        }
    }

    fn write_text(&self, report: Report<'_>, output: &mut dyn Write) -> io::Result<()> {
        match report {
            Report::Projectors => text::write_whole(self, &self.whole_section(None)?, output),
            Report::Approximation(approximation) => {
                text::write_whole(self, &self.whole_section(Some(approximation))?, output)
            }
            Report::ByOrbit(approximations) => {
                text::write_by_orbit(self, &self.type_sections(approximations), output)
            }
            Report::Summary => summary::write_text(self, output),
            Report::Scheme(tables) => text::write_scheme(self, tables, output),
            Report::Blocks(all) => matrices::write_blocks(self, all, output),
            Report::Irreducibles(all) => matrices::write_irreducibles(self, all, output),
        }
    }

    fn write_latex(&self, report: Report<'_>, output: &mut dyn Write) -> io::Result<()> {
        match report {
            Report::Projectors => latex::write_whole(self, &self.whole_section(None)?, output),
            Report::Approximation(approximation) => {
                latex::write_whole(self, &self.whole_section(Some(approximation))?, output)
            }
            Report::ByOrbit(approximations) => {
                latex::write_by_orbit(self, &self.type_sections(approximations), output)
            }
            Report::Summary => summary::write_latex(self, output),
            Report::Scheme(_) | Report::Blocks(_) | Report::Irreducibles(_) => Err(unsupported(NOT_IN_LATEX)),
        }
    }

    fn whole_section<'s>(&'s self, approximation: Option<&'s Approximation>) -> io::Result<Section<'s>> {
        let sheet = self.whole_sheet().ok_or_else(|| unsupported("the artifact lists no orbitals"))?;
        Ok(Section::new(sheet, approximation))
    }

    fn type_sections<'s>(&'s self, approximations: Option<&'s [Approximation]>) -> Vec<Section<'s>> {
        let section =
            |number| Section::new(self.sheet_of_type(number), approximations.map(|all| &all[number]));
        (0..self.rings.types.len()).map(section).collect()
    }
}

pub(crate) fn unsupported(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, cause)
}
