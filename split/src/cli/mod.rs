//! The `split` command line. It parses flags, reads and writes files, and leaves all else to the library.

mod arguments;
mod array_files;
mod arrays;
mod diagram;
mod flood;
mod npy_files;
mod source;
mod store;

use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use arguments::Arguments;
use clap::Parser;
use irrproj_format::Artifact;
use irrproj_program::{note, print, terminal_monitor};
use irrproj_support::Monitor;
use irrproj_support::text::printable;
use source::Source;
use store::Store;

use crate::dimension_loop::PLAIN_REACH;
use crate::error::{Error, Result};
use crate::jobs::{self, Job, Numbers, Product};
use crate::verify::{Contents, Document};
use crate::{Choice, Component, Decomposition, Dialect, Export, Format, Options};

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

/// What the flags ask for.
enum Request<'a> {
    Export(Dialect),
    Verify(&'a Path),
    Diagram(&'a Path),
    Arrays,
    Print(Job),
}

struct Run<'a> {
    arguments: &'a Arguments,
    source: Source<'a>,
    artifact: Arc<Artifact>,
    store: Store,
    monitor: Monitor,
}

fn run(arguments: &Arguments, source: Source<'_>) -> Result<()> {
    let artifact = Arc::new(source.load()?);
    let store = Store::find(arguments, source);
    let mut run = Run { arguments, source, artifact, store, monitor: terminal_monitor(arguments.verbose) };
    match Request::of(arguments) {
        Request::Export(dialect) => run.export(dialect),
        Request::Verify(path) => run.verify(path),
        Request::Diagram(path) => diagram::draw(&run.artifact, source, &arguments.orbital, path),
        Request::Arrays => run.write_arrays(),
        Request::Print(job) => run.print(&job),
    }
}

impl<'a> Request<'a> {
    /// clap has refused any two of these together.
    fn of(arguments: &'a Arguments) -> Self {
        match *arguments {
            Arguments { export: Some(dialect), .. } => Self::Export(dialect),
            Arguments { verify: Some(ref path), .. } => Self::Verify(path),
            Arguments { diagram: Some(ref path), .. } => Self::Diagram(path),
            Arguments { summary: true, .. } => Self::Print(Job::Summary),
            Arguments { scheme: true, .. } => Self::Print(Job::Scheme),
            Arguments { exact_blocks: true, .. } => Self::Print(Job::ExactBlocks),
            Arguments { exact_irreps: true, by_orbit, .. } => {
                Self::Print(Job::ExactIrreducibles { by_orbit })
            }
            _ if arguments.arrays.outputs().next().is_some() => Self::Arrays,
            Arguments { by_orbit, float, isotypic, .. } => {
                let floating = if isotypic { Numbers::FloatingSums } else { Numbers::FloatingCopies };
                Self::Print(Job::Projectors {
                    by_orbit,
                    numbers: if float { floating } else { Numbers::Exact },
                })
            }
        }
    }
}

impl Run<'_> {
    fn solve(&self) -> Result<Decomposition<'static>> {
        let Arguments { plain, over, .. } = *self.arguments;
        let rank = self.artifact.cover().unwrap_or(&self.artifact).rank();
        if plain && rank > PLAIN_REACH {
            note(&format!(
                "warning: rank {rank} is beyond the reach of --plain, which is about {PLAIN_REACH}; \
                 this may not end. Without --plain it is quick"
            ));
        }
        let options =
            Options { plain, isotypic: !self.arguments.needs_copies(), over, monitor: self.monitor.clone() };
        let result = jobs::solve(self.artifact.clone(), self.arguments.scope(), &options)?;
        result.components().iter().for_each(warn_of_doubt);
        Ok(result)
    }

    fn print(&mut self, job: &Job) -> Result<()> {
        let format = self.arguments.format;
        let are_projectors = matches!(job, Job::Projectors { .. });
        if format == Format::Latex && !are_projectors && !matches!(job, Job::Summary) {
            return Err(Error::Usage("exact matrices and --scheme are written as text, json or gap".into()));
        }
        job.check(&self.artifact)?;
        if job.needs_store(&self.artifact) {
            self.store.open(&self.artifact)?;
        }
        if are_projectors {
            self.note_ahead_of_projectors();
        }
        let result = self.solve()?;
        let choices = result.choose(&self.arguments.component)?;
        if let Job::ExactIrreducibles { .. } = job {
            warn_of_size(result.components(), &choices);
        }
        let outcome = job.run(&result, &choices, self.store.opened.as_ref(), &mut |product| {
            let Product::Report(report) = product else { unreachable!("these jobs give reports") };
            self.store.unless_changed(Ok(()))?;
            let write = |output: &mut dyn std::io::Write| result.write(report, format, output);
            if are_projectors { flood::print_projectors(write) } else { Ok(print(write)?) }
        });
        outcome.or_else(|error| self.store.unless_changed(Err(error)))
    }

    fn note_ahead_of_projectors(&self) {
        if !self.arguments.by_orbit && self.artifact.orbitals().is_empty() {
            note(&format!(
                "note: the artifact holds no table for the whole ring, of rank {}, so this is the result of --by-orbit",
                self.artifact.rank()
            ));
        }
        flood::warn_ahead(&self.artifact);
    }

    fn export(&self, dialect: Dialect) -> Result<()> {
        let export = Export::new(&self.artifact, dialect, self.arguments.dimension)?;
        if let Some(cover) = self.artifact.cover() {
            note(&format!("note: this is the system of the orbits' cover, on {} points", cover.degree()));
        }
        Ok(print(|output| export.write(output))?)
    }

    fn verify(&mut self, path: &Path) -> Result<()> {
        let file = path.display().to_string();
        let json = std::fs::File::open(path)
            .map_err(|cause| irrproj_format::Error::Read { path: path.into(), cause })?;
        let document = Document::read(json, &file)?;
        if document.needs_store(&self.artifact) {
            self.store.open(&self.artifact)?;
        }
        let result = self.store.unless_changed(document.prove(
            &self.artifact,
            self.store.opened.as_ref(),
            &self.monitor,
        ))?;
        if document.name() != self.artifact.name() {
            note(&format!(
                "warning: {file} calls the action `{:.80}`, and the artifact `{}`",
                document.name(),
                self.artifact.name()
            ));
        }
        result.components().iter().for_each(warn_of_doubt);
        let file = printable(&file);
        let proved = match document.contents() {
            Contents::Projectors => {
                format!("projectors in {file} are Hermitian, idempotent, orthogonal and complete")
            }
            Contents::Blocks => {
                format!("blocks in {file} preserve products and adjoints, with positive weights")
            }
            Contents::Irreducibles => format!("matrices in {file} are those of the generators on a copy"),
        };
        let has_doubts = result.components().iter().any(|component| component.is_irreducible() != Some(true));
        let exception = if has_doubts { ", except as warned" } else { "" };
        Ok(print(|output| {
            result.write_headline(output)?;
            writeln!(output, "\nVerified: the {proved},\nand each component is irreducible{exception}.")
        })?)
    }
}

fn warn_of_doubt(component: &Component) {
    let doubt = match component.is_irreducible() {
        Some(true) => return,
        Some(false) => "is reducible over the rationals, but no smaller copies were found",
        None => "is not proved irreducible over the rationals",
    };
    note(&format!("warning: {} {doubt}", component.label()));
}

fn warn_of_size(components: &[Component], choices: &[Choice]) {
    let largest = choices.iter().map(|choice| components[choice.position].dimension()).max().unwrap_or(0);
    if largest > EXACT_IRREDUCIBLES_REACH {
        note(&format!(
            "warning: exact matrices of size {largest} can take very long; --component chooses smaller ones"
        ));
    }
}
