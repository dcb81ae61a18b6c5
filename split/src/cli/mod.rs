//! The `split` command line. It parses flags, reads and writes files, and leaves all else to the library.

mod arguments;
mod array_files;
mod arrays;
mod diagram;
mod flood;
mod npy_files;
mod orbit_arrays;
mod source;
mod store;

use std::path::Path;
use std::process::ExitCode;

use arguments::Arguments;
use arrays::ArrayJob;
use clap::Parser;
use irrproj_format::Artifact;
use irrproj_program::{note, print, terminal_monitor};
use irrproj_support::text::printable;
use orbit_arrays::OrbitJob;
use source::Source;

use crate::decomposition::require_whole_ring;
use crate::dimension_loop::PLAIN_REACH;
use crate::error::{Error, Result};
use crate::{
    Component, Decomposition, Export, Format, Options, OrbitDecomposition, Over, Proved, Report, decompose,
    decompose_by_orbit, verify_either,
};

/// Exact irreducible matrices above this size take many seconds, and may take hours.
const EXACT_IRREDUCIBLES_REACH: u64 = 400;

/// Runs the program.
pub fn main() -> ExitCode {
    main_with(std::env::args_os().collect())
}

/// Runs the program on these words, of which the first is its name.
pub fn main_with(words: Vec<std::ffi::OsString>) -> ExitCode {
    let arguments = Arguments::parse_from(words);
    arguments.common.run::<Arguments, Error>(|| {
        let source = Source::named(arguments.artifact.as_deref().expect("clap requires it"));
        run(&arguments, source).map_err(|error| match error {
            Error::NoCentralizerRing(_) | Error::Usage(_) => Error::in_file(source.name(), error),
            other => other,
        })
    })
}

fn run(arguments: &Arguments, source: Source<'_>) -> Result<()> {
    let artifact = source.load()?;
    if let Some(dialect) = arguments.export {
        let export = Export::new(&artifact, dialect, arguments.dimension)?;
        if let Some(cover) = artifact.cover() {
            note(&format!("note: this is the system of the orbits' cover, on {} points", cover.degree()));
        }
        return Ok(print(|output| export.write(output))?);
    }
    if let Some(result) = &arguments.verify {
        return print_verdict(&artifact, result);
    }
    if let Some(path) = &arguments.diagram {
        return diagram::draw(&artifact, source, &arguments.orbital, path);
    }
    if arguments.summary {
        return print_components(arguments, &artifact);
    }
    check_format(arguments)?;
    let needs_whole_ring = arguments.scheme || (arguments.exact_blocks && artifact.phase_order() == 1);
    if needs_whole_ring {
        require_whole_ring(&artifact)?;
    } else if arguments.by_orbit || arguments.arrays.are_sparse() || artifact.cover().is_some() {
        return run_by_orbit(arguments, &artifact, source);
    }
    if arguments.arrays.is_wanted() {
        return ArrayJob::open(arguments, &artifact, source)?.run(&solve(arguments, &artifact)?);
    }
    if arguments.exact_irreps {
        return print_irreducibles(arguments, &artifact, source);
    }
    if !arguments.exact_blocks && !arguments.scheme {
        return print_projectors(arguments, &artifact);
    }
    let decomposition = solve(arguments, &artifact)?;
    let print_report =
        |report: Report<'_>| Ok(print(|output| decomposition.write(report, arguments.format, output))?);
    if arguments.scheme {
        return print_report(Report::Scheme(&decomposition.scheme()?));
    }
    print_report(Report::Blocks(&decomposition.exact_blocks(chosen_positions(arguments, &decomposition)?)?))
}

fn print_projectors(arguments: &Arguments, artifact: &Artifact) -> Result<()> {
    flood::warn_ahead(artifact);
    let decomposition = solve(arguments, artifact)?;
    let approximation = match (arguments.float, arguments.isotypic) {
        (false, _) => None,
        (true, true) => Some(decomposition.rounded()?),
        (true, false) => Some(decomposition.approximate_copies()?),
    };
    let report = approximation.as_ref().map_or(Report::Projectors, Report::Approximation);
    flood::print_projectors(|output| decomposition.write(report, arguments.format, output))
}

/// Several orbits have the same components by orbit, where the rings are far smaller. Only the search for rational
/// copies could end differently.
fn print_components(arguments: &Arguments, artifact: &Artifact) -> Result<()> {
    let orbits = artifact.orbitals().iter().filter(|orbital| orbital.pair[0] == orbital.pair[1]).count();
    let is_shortcut = orbits > 1 && !arguments.plain && arguments.over != Over::Rational;
    if arguments.by_orbit || artifact.cover().is_some() || is_shortcut {
        let decomposition = solve_by_orbit(arguments, artifact)?;
        return Ok(print(|output| decomposition.write_summary(arguments.format, output))?);
    }
    let decomposition = solve(arguments, artifact)?;
    Ok(print(|output| decomposition.write_summary(arguments.format, output))?)
}

fn run_by_orbit(arguments: &Arguments, artifact: &Artifact, source: Source<'_>) -> Result<()> {
    if arguments.arrays.is_wanted() {
        return OrbitJob::open(arguments, artifact, source)?.run(&solve_by_orbit(arguments, artifact)?);
    }
    if arguments.exact_blocks || arguments.exact_irreps {
        return print_matrices_by_orbit(arguments, artifact, source);
    }
    let is_whole = !arguments.by_orbit && !artifact.orbitals().is_empty();
    if !arguments.by_orbit && !is_whole {
        note(&format!(
            "note: the artifact holds no table for the whole ring, of rank {}, so this is the result of --by-orbit",
            artifact.rank()
        ));
    }
    flood::warn_ahead(artifact);
    let decomposition = solve_by_orbit(arguments, artifact)?;
    let approximations = match (arguments.float, arguments.isotypic) {
        (false, _) => None,
        (true, true) => Some(decomposition.rounded()?),
        (true, false) => Some(decomposition.approximate_copies()?),
    };
    let (approximations, format) = (approximations.as_deref(), arguments.format);
    if is_whole {
        return flood::print_projectors(|output| {
            decomposition.write_whole(approximations, arguments.isotypic, format, output)
        });
    }
    flood::print_projectors(|output| decomposition.write(approximations, format, output))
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
    let decomposition = decompose(artifact, &options(arguments, artifact))?;
    warn_of_doubts(decomposition.components());
    Ok(decomposition)
}

fn solve_by_orbit<'a>(arguments: &Arguments, artifact: &'a Artifact) -> Result<OrbitDecomposition<'a>> {
    let decomposition = decompose_by_orbit(artifact, &options(arguments, artifact))?;
    warn_of_doubts(decomposition.components());
    Ok(decomposition)
}

fn options(arguments: &Arguments, artifact: &Artifact) -> Options {
    let rank = artifact.cover().unwrap_or(artifact).rank();
    if arguments.plain && rank > PLAIN_REACH {
        note(&format!(
            "warning: rank {rank} is beyond the reach of --plain, which is about {PLAIN_REACH}; \
             this may not end. Without --plain it is quick"
        ));
    }
    // Doubles cannot find rational copies.
    let numeric_copies = arguments.float && arguments.over != Over::Rational;
    let isotypic = !arguments.needs_copies() || numeric_copies;
    Options {
        plain: arguments.plain,
        isotypic,
        over: arguments.over,
        monitor: terminal_monitor(arguments.verbose),
    }
}

fn warn_of_doubts(components: &[Component]) {
    for component in components {
        let doubt = match component.is_irreducible() {
            Some(true) => continue,
            Some(false) => "is reducible over the rationals, but no smaller copies were found",
            None => "is not proved irreducible over the rationals",
        };
        note(&format!("warning: {} {doubt}", component.label()));
    }
}

/// All copies of a component have the same matrices, so a chosen copy stands for its component.
fn chosen_positions(arguments: &Arguments, decomposition: &Decomposition<'_>) -> Result<Vec<usize>> {
    Ok(decomposition.choose(&arguments.component)?.iter().map(|choice| choice.position).collect())
}

fn print_irreducibles(arguments: &Arguments, artifact: &Artifact, source: Source<'_>) -> Result<()> {
    let store = store::open(&store::path(arguments, source)?, artifact)?;
    let decomposition = solve(arguments, artifact)?;
    let positions = chosen_positions(arguments, &decomposition)?;
    warn_of_size(decomposition.components(), &positions);
    let irreducibles =
        store::unless_changed(Some(&store), decomposition.exact_irreducibles(positions, &store))?;
    Ok(print(|output| decomposition.write(Report::Irreducibles(&irreducibles), arguments.format, output))?)
}

fn print_matrices_by_orbit(arguments: &Arguments, artifact: &Artifact, source: Source<'_>) -> Result<()> {
    let store = store::open(&store::path(arguments, source)?, artifact)?;
    let decomposition = solve_by_orbit(arguments, artifact)?;
    let positions: Vec<usize> =
        decomposition.choose(&arguments.component)?.iter().map(|choice| choice.position).collect();
    let print_report = |report: Report<'_>| {
        Ok(print(|output| decomposition.write_matrices(report, arguments.format, output))?)
    };
    if arguments.exact_blocks {
        let blocks = decomposition.arrays(&store).and_then(|arrays| arrays.exact_blocks(positions));
        return print_report(Report::Blocks(&store::unless_changed(Some(&store), blocks)?));
    }
    warn_of_size(decomposition.components(), &positions);
    let irreducibles =
        store::unless_changed(Some(&store), decomposition.exact_irreducibles(positions, &store))?;
    print_report(Report::Irreducibles(&irreducibles))
}

fn warn_of_size(components: &[Component], positions: &[usize]) {
    let largest = positions.iter().map(|&position| components[position].dimension()).max().unwrap_or(0);
    if largest > EXACT_IRREDUCIBLES_REACH {
        note(&format!(
            "warning: exact matrices of size {largest} can take very long; --component chooses smaller ones"
        ));
    }
}

fn print_verdict(artifact: &Artifact, result: &Path) -> Result<()> {
    let file = result.display().to_string();
    let json = std::fs::File::open(result)
        .map_err(|cause| irrproj_format::Error::Read { path: result.into(), cause })?;
    let proved = verify_either(artifact, json, &file, terminal_monitor(false))?;
    let name = match &proved {
        Proved::Whole(verified) => &verified.name,
        Proved::ByOrbit(verified) => &verified.name,
    };
    if name != artifact.name() {
        note(&format!(
            "warning: {file} calls the action `{name:.80}`, and the artifact `{}`",
            artifact.name()
        ));
    }
    Ok(print(|output| {
        match &proved {
            Proved::Whole(verified) => verified.decomposition.write_headline(output)?,
            Proved::ByOrbit(verified) => verified.decomposition.write_headline(output)?,
        }
        let name = printable(&file);
        writeln!(
            output,
            "\nVerified: the projectors in {name} are Hermitian, idempotent, orthogonal and complete,"
        )?;
        writeln!(output, "and each component is irreducible.")
    })?)
}
