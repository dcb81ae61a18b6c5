//! The `split` command line.

mod arrays;
mod npy_files;
mod vector_text;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use irrproj_format::Artifact;
use irrproj_program::{CommonFlags, note, print};
use irrproj_support::text::printable;

use crate::centralizer::CentralizerRing;
use crate::decomposition::{Decomposition, Options, decompose};
use crate::dimension_loop::PLAIN_REACH;
use crate::error::{Error, Result};
use crate::numeric::Approximation;
use crate::output::polynomials::{self, Dialect};
use crate::output::value::{write_gap, write_json};
use crate::output::{latex, record, text};
use crate::scheme::Tables;
use crate::verify::{Verified, verify};

const EXAMPLES: &str = "\
Examples:
  irrproj-split He.sys
  irrproj-split He.sys --format json > He.json
  irrproj-split He.sys --verify He.json
  irrproj-split He.sys --component 51a --basis T.npy --irreps matrices
  irrproj-split big.sys --float --blocks blocks
  irrproj-split He.sys --export singular --dimension 51

Exit status: 0 done, 2 bad input or usage, 1 any other failure.";

/// Splits a permutation representation into irreducibles, and gives exact projectors.
#[derive(Parser)]
#[command(name = "irrproj-split", version, after_help = EXAMPLES)]
struct Arguments {
    /// The file that irrproj-prepare wrote
    #[arg(required = true)]
    artifact: Option<PathBuf>,
    /// The format of standard output
    #[arg(long, value_enum, default_value_t = Format::Text, conflicts_with = "files")]
    format: Format,
    /// Run the paper's dimension loop as written; it is exponential in the rank
    #[arg(long)]
    plain: bool,
    /// Give one projector for each component: the sum over its copies
    #[arg(long, conflicts_with = "files")]
    isotypic: bool,
    /// Give coefficients in double precision, and separate the copies numerically
    #[arg(long)]
    float: bool,
    /// Trace the dimension loop on standard error
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    common: CommonFlags,
    /// Print the exact intersection numbers, character table, eigenmatrices and Krein parameters
    #[arg(long, conflicts_with_all = ["float", "files"], help_heading = "Other jobs")]
    scheme: bool,
    /// Recheck a saved JSON result in exact arithmetic, without solving again
    #[arg(long, value_name = "RESULT", help_heading = "Other jobs",
          conflicts_with_all = ["format", "plain", "isotypic", "float", "scheme", "files"])]
    verify: Option<PathBuf>,
    /// Print the polynomials for another computer algebra system
    #[arg(long, value_name = "SYSTEM", help_heading = "Other jobs",
          conflicts_with_all = ["format", "plain", "isotypic", "float", "scheme", "verify", "files"])]
    export: Option<Dialect>,
    /// With --export: add the equation that fixes the trace at this dimension
    #[arg(long, value_name = "D", requires = "export", help_heading = "Other jobs")]
    dimension: Option<u64>,
    #[command(flatten)]
    arrays: arrays::Requests,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Latex,
    Gap,
}

/// Runs the program.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    arguments.common.run::<Arguments, Error>(|| {
        let path = arguments.artifact.as_deref().expect("clap requires it");
        run(&arguments, path).map_err(|error| match error {
            Error::NoCentralizerRing(_) | Error::Usage(_) => Error::in_file(path, error),
            other => other,
        })
    })
}

fn run(arguments: &Arguments, path: &Path) -> Result<()> {
    let artifact = Artifact::load(path)?;
    if let Some(dialect) = arguments.export {
        let ring = CentralizerRing::new(&artifact)?;
        return Ok(print(|output| polynomials::write(&ring, dialect, arguments.dimension, output))?);
    }
    if let Some(result) = &arguments.verify {
        return print_verdict(&artifact, result);
    }
    if arguments.scheme && arguments.format == Format::Latex {
        return Err(Error::Usage("--scheme is written as text, json or gap".into()));
    }
    if arguments.plain && artifact.rank() > PLAIN_REACH {
        note(&format!(
            "warning: rank {} is beyond the reach of --plain, which is about {PLAIN_REACH}; \
             this may not end. Without --plain it is quick",
            artifact.rank()
        ));
    }
    let solve = |exact_copies: bool| {
        let isotypic = !exact_copies || arguments.float;
        decompose(&artifact, &Options { plain: arguments.plain, isotypic, verbose: arguments.verbose })
    };
    if arguments.arrays.is_wanted() {
        let job = arguments.arrays.open(&artifact, path)?;
        return job.run(&solve(arguments.arrays.needs_copies())?);
    }
    let decomposition = solve(!arguments.isotypic && !arguments.scheme)?;
    if arguments.scheme {
        print_scheme(&decomposition, arguments.format)
    } else {
        print_projectors(&decomposition, arguments)
    }
}

fn print_projectors(decomposition: &Decomposition<'_>, arguments: &Arguments) -> Result<()> {
    let approximation =
        arguments.float.then(|| Approximation::new(decomposition, !arguments.isotypic)).transpose()?;
    let approximation = approximation.as_ref();
    Ok(print(|output| match arguments.format {
        Format::Text => text::write(decomposition, approximation, output),
        Format::Latex => latex::write(decomposition, approximation, output),
        Format::Json => write_json(&record::result(decomposition, approximation)?, output),
        Format::Gap => write_gap(&record::result(decomposition, approximation)?, output),
    })?)
}

fn print_scheme(decomposition: &Decomposition<'_>, format: Format) -> Result<()> {
    let tables = Tables::new(decomposition)?;
    Ok(print(|output| match format {
        Format::Json => write_json(&record::scheme(decomposition, &tables), output),
        Format::Gap => write_gap(&record::scheme(decomposition, &tables), output),
        Format::Text | Format::Latex => text::write_scheme(decomposition, &tables, output),
    })?)
}

fn print_verdict(artifact: &Artifact, result: &Path) -> Result<()> {
    let file = result.display().to_string();
    let json = std::fs::File::open(result)
        .map_err(|cause| irrproj_format::Error::Read { path: result.into(), cause })?;
    let Verified { decomposition, name } = verify(artifact, json, &file)?;
    if name != artifact.name() {
        note(&format!(
            "warning: {file} calls the action `{name:.80}`, and the artifact `{}`",
            artifact.name()
        ));
    }
    Ok(print(|output| {
        text::write_headline(&decomposition, output)?;
        let name = printable(&file);
        writeln!(
            output,
            "\nVerified: the projectors in {name} are Hermitian, idempotent, orthogonal and complete,"
        )?;
        writeln!(output, "and each component is irreducible.")
    })?)
}
