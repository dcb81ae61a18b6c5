//! The flags.

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use clap::{Args, Parser};
use irrproj_format::{Artifact, OrbitalId};
use irrproj_program::{CommonFlags, one_of};
use irrproj_read::{Format, Language, LineBreaks, Reading};

use super::derivation::ActionFlags;
use crate::limits::MAX_DEGREE;

const EXAMPLES: &str = "\
Examples:
  irrproj-prepare He.m1 He.m2
  irrproj-prepare He.m1 He.m2 -o - | irrproj-split -
  echo '(1,2), (1,2,3,4,5,6,7)' | irrproj-prepare - --subsets 3 -o S7.sys
  irrproj-prepare big.perm.gz --memory 2G --scratch /var/tmp -o big.sys
  irrproj-prepare He.m1 He.m2 -o He.sys --colouring He.npy --orbital 2=He2.npz

Exit status: 0 done, 2 bad input or usage, 1 any other failure.";

/// Finds the orbitals of a permutation group, and writes the artifact that irrproj-split decomposes.
#[derive(Parser)]
#[command(name = "irrproj-prepare", version, after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// Files of generators, in any usual format, gzipped or not; - is standard input
    #[arg(value_name = "GENERATORS", required = true)]
    pub(super) inputs: Vec<PathBuf>,
    /// The artifact to write; - is standard output [default: NAME.sys in the current folder]
    #[arg(short, long, value_name = "ARTIFACT")]
    pub(super) output: Option<PathBuf>,
    /// The name of the action [default: that of the first file]
    #[arg(long)]
    pub(super) name: Option<String>,
    /// The orbital store to write [default: ARTIFACT.orbitals, and none with -o -]
    #[arg(long, value_name = "FILE", conflicts_with = "no_store")]
    pub(super) store: Option<PathBuf>,
    /// Write no orbital store; only work on N-dimensional vectors needs it
    #[arg(long)]
    pub(super) no_store: bool,
    /// Build no table of higher rank [default: 8192, and 4096 where a smaller cover of the orbits serves]
    #[arg(long, value_name = "RANK",
          value_parser = RangedU64ValueParser::<usize>::new().range(1..=Artifact::MAX_RANK as u64))]
    pub(super) max_rank: Option<usize>,
    /// Build the table of a cover of the orbits, even where that of the whole action is within the limit
    #[arg(long, conflicts_with_all = ["colouring", "orbital"])]
    pub(super) by_orbit: bool,
    /// Keep at most this much of the N-sized arrays in memory, such as 500M or 8G; map the rest from disk
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub(super) memory: Option<u64>,
    /// The folder for the arrays that exceed --memory [default: the artifact's folder]
    #[arg(long, value_name = "FOLDER", requires = "memory")]
    pub(super) scratch: Option<PathBuf>,
    #[command(flatten)]
    pub(super) common: CommonFlags,
    #[command(flatten)]
    pub(super) reading: ReadingFlags,
    #[command(flatten)]
    pub(super) action: ActionFlags,
    #[command(flatten)]
    pub(super) exports: Exports,
}

#[derive(Args)]
#[command(next_help_heading = "More outputs")]
pub(super) struct Exports {
    /// List the object that each point stands for, one to a line
    #[arg(long, value_name = "FILE")]
    pub(super) points: Option<PathBuf>,
    /// Write the generators of the action as MeatAxe text, or as JSON if they have phases
    #[arg(long, value_name = "FILE")]
    pub(super) write_generators: Option<PathBuf>,
    /// Stream the N × N matrix of orbital numbers into a .npy file
    #[arg(long, value_name = "FILE")]
    pub(super) colouring: Option<PathBuf>,
    /// Stream one orbital's matrix into a .npz file for scipy.sparse; may be repeated
    #[arg(long, value_name = "NUMBER=FILE", value_parser = parse_orbital)]
    pub(super) orbital: Vec<(OrbitalId, PathBuf)>,
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub(super) struct ReadingFlags {
    /// The language of the files [default: recognised by its marks]
    #[arg(long, value_name = "LANGUAGE", value_parser = one_of(Language::NAMED))]
    language: Option<Language>,
    /// The name or key of the group or list to take, where a file has several
    #[arg(long, value_name = "NAME")]
    group: Option<String>,
    /// How the permutations are written [default: recognised by content]
    ///
    /// meataxe is MeatAxe text, with a header. With cycles, innermost brackets of any shape hold cycles. With
    /// images, they and rows hold images. columns is a table with the images of one generator in each column.
    /// With matrices, square tables and lists of lists are monomial matrices.
    #[arg(long, value_name = "FORMAT", value_parser = one_of(Format::NAMED))]
    input_format: Option<Format>,
    /// The number of the first point [default: 0 if a point 0 occurs or the format counts from 0]
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u32).range(0..=1))]
    base: Option<u32>,
    /// The number of points; those that a generator does not mention are fixed
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MAX_DEGREE as i64))]
    degree: Option<u32>,
    /// What a line break between two cycles does in plain text
    ///
    /// With separate, it starts the next generator. With join, it continues the generator, and commas,
    /// semicolons and blank lines end one.
    #[arg(long, value_name = "MEANING", value_parser = one_of(LineBreaks::NAMED))]
    line_breaks: Option<LineBreaks>,
    /// The limit on one input after unpacking [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_input: Option<u64>,
}

impl ReadingFlags {
    pub(super) fn to_reading(&self) -> Reading {
        let mut reading = Reading::default();
        reading.language = self.language;
        reading.group = self.group.clone();
        reading.input_format = self.input_format;
        reading.base = self.base;
        reading.degree = self.degree;
        reading.line_breaks = self.line_breaks;
        reading.max_input = self.max_input;
        reading
    }
}

/// Reads a size such as `500M` or `1.5GB`, in decimal units.
fn parse_size(text: &str) -> Result<u64, String> {
    let upper = text.to_ascii_uppercase();
    let number = upper.trim_end_matches('B');
    let units = [('K', 1e3), ('M', 1e6), ('G', 1e9), ('T', 1e12)];
    let (number, unit) = units
        .into_iter()
        .find_map(|(letter, unit)| Some((number.strip_suffix(letter)?, unit)))
        .unwrap_or((number, 1.0));
    let size = number.trim().parse::<f64>().ok().filter(|size| size.is_finite() && *size >= 0.0);
    size.map(|size| (size * unit) as u64).ok_or_else(|| "expected a size such as 500M or 8G".into())
}

fn parse_orbital(text: &str) -> Result<(OrbitalId, PathBuf), &'static str> {
    const EXPECTED: &str = "expected an orbital's number and a file, such as 2=graph.npz";
    let (number, path) = text.split_once('=').ok_or(EXPECTED)?;
    match number.parse::<u16>() {
        Ok(number @ 1..) => Ok((OrbitalId(number - 1), path.into())),
        _ => Err(EXPECTED),
    }
}
