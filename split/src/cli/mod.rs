//! The `split` command line. It parses flags, reads and writes files, and leaves all else to the library.

mod arguments;
mod array_files;
mod arrays;
mod npy_files;
mod store;
mod vector_text;

use std::path::Path;
use std::process::ExitCode;

use arguments::Arguments;
use arrays::ArrayJob;
use clap::Parser;
use irrproj_format::Artifact;
use irrproj_program::{note, print, terminal_monitor};
use irrproj_support::text::printable;

use crate::dimension_loop::PLAIN_REACH;
use crate::error::{Error, Result};
use crate::{Decomposition, Export, Format, Options, Over, Report, Verified, decompose, verify_with};

/// Exact irreducible matrices above this size take many seconds, and may take hours.
const EXACT_IRREDUCIBLES_REACH: u64 = 400;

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
        let export = Export::new(&artifact, dialect, arguments.dimension)?;
        return Ok(print(|output| export.write(output))?);
    }
    if let Some(result) = &arguments.verify {
        return print_verdict(&artifact, result);
    }
    check_format(arguments)?;
    if arguments.arrays.is_wanted() {
        return ArrayJob::open(arguments, &artifact, path)?.run(&solve(arguments, &artifact)?);
    }
    if arguments.exact_irreps {
        return print_irreducibles(arguments, &artifact, path);
    }
    let decomposition = solve(arguments, &artifact)?;
    let print_report =
        |report: Report<'_>| Ok(print(|output| decomposition.write(report, arguments.format, output))?);
    if arguments.exact_blocks {
        print_report(Report::Blocks(
            &decomposition.exact_blocks(chosen_positions(arguments, &decomposition)?)?,
        ))
    } else if arguments.scheme {
        print_report(Report::Scheme(&decomposition.scheme()?))
    } else if arguments.float && arguments.isotypic {
        print_report(Report::Approximation(&decomposition.rounded()?))
    } else if arguments.float {
        print_report(Report::Approximation(&decomposition.approximate_copies()?))
    } else {
        print_report(Report::Projectors)
    }
}

fn check_format(arguments: &Arguments) -> Result<()> {
    let jobs = [
        ("--scheme", arguments.scheme),
        ("--exact-blocks", arguments.exact_blocks),
        ("--exact-irreps", arguments.exact_irreps),
    ];
    match jobs.into_iter().find(|&(_, is_wanted)| is_wanted) {
        Some((flag, _)) if arguments.format == Format::Latex => {
            Err(Error::Usage(format!("{flag} is written as text, json or gap")))
        }
        _ => Ok(()),
    }
}

fn solve<'a>(arguments: &Arguments, artifact: &'a Artifact) -> Result<Decomposition<'a>> {
    if arguments.plain && artifact.rank() > PLAIN_REACH {
        note(&format!(
            "warning: rank {} is beyond the reach of --plain, which is about {PLAIN_REACH}; \
             this may not end. Without --plain it is quick",
            artifact.rank()
        ));
    }
    // Doubles cannot find rational copies.
    let numeric_copies = arguments.float && arguments.over != Over::Rational;
    let isotypic = !arguments.needs_copies() || numeric_copies;
    let options = Options {
        plain: arguments.plain,
        isotypic,
        over: arguments.over,
        monitor: terminal_monitor(arguments.verbose),
    };
    let decomposition = decompose(artifact, &options)?;
    for component in decomposition.components() {
        let doubt = match component.is_irreducible() {
            Some(true) => continue,
            Some(false) => "is reducible over the rationals, but no smaller copies were found",
            None => "is not proved irreducible over the rationals",
        };
        note(&format!("warning: {} {doubt}", component.label()));
    }
    Ok(decomposition)
}

/// All copies of a component have the same matrices, so a chosen copy stands for its component.
fn chosen_positions(arguments: &Arguments, decomposition: &Decomposition<'_>) -> Result<Vec<usize>> {
    Ok(decomposition.choose(&arguments.component)?.iter().map(|choice| choice.position).collect())
}

fn print_irreducibles(arguments: &Arguments, artifact: &Artifact, path: &Path) -> Result<()> {
    let store = store::open(&store::path(arguments, path), artifact)?;
    let decomposition = solve(arguments, artifact)?;
    let positions = chosen_positions(arguments, &decomposition)?;
    let chosen = positions.iter().map(|&position| &decomposition.components()[position]);
    if let Some(largest) = chosen.max_by_key(|component| component.dimension())
        && largest.dimension() > EXACT_IRREDUCIBLES_REACH
    {
        note(&format!(
            "warning: exact matrices of size {} can take very long; --component chooses smaller ones",
            largest.dimension()
        ));
    }
    let irreducibles =
        store::unless_changed(Some(&store), decomposition.exact_irreducibles(positions, &store))?;
    Ok(print(|output| decomposition.write(Report::Irreducibles(&irreducibles), arguments.format, output))?)
}

fn print_verdict(artifact: &Artifact, result: &Path) -> Result<()> {
    let file = result.display().to_string();
    let json = std::fs::File::open(result)
        .map_err(|cause| irrproj_format::Error::Read { path: result.into(), cause })?;
    let Verified { decomposition, name } = verify_with(artifact, json, &file, terminal_monitor(false))?;
    if name != artifact.name() {
        note(&format!(
            "warning: {file} calls the action `{name:.80}`, and the artifact `{}`",
            artifact.name()
        ));
    }
    Ok(print(|output| {
        decomposition.write_headline(output)?;
        let name = printable(&file);
        writeln!(
            output,
            "\nVerified: the projectors in {name} are Hermitian, idempotent, orthogonal and complete,"
        )?;
        writeln!(output, "and each component is irreducible.")
    })?)
}
