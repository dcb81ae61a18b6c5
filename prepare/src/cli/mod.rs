//! The `prepare` command line. It parses flags and writes files, and leaves all else to the library.

mod arguments;
mod derivation;
mod drafts;
mod target;

use std::fmt;
use std::process::ExitCode;
use std::time::Instant;

use arguments::Arguments;
use clap::Parser;
use drafts::Drafts;
use irrproj_program::{Failure, note, print_summary, terminal_monitor};
use irrproj_support::resources::{Bytes, peak_memory};
use irrproj_support::text::printable;
use target::Target;

use crate::error::{Error, Result};
use crate::limits::{DEFAULT_MAX_RANK, DEFAULT_MAX_WHOLE_RANK};
use crate::{GroupOrder, Input, MemoryBudget, Options, Summary, prepare};

/// Runs the program.
pub fn main() -> ExitCode {
    main_with(std::env::args_os().collect())
}

/// Runs the program on these words, of which the first is its name.
pub fn main_with(words: Vec<std::ffi::OsString>) -> ExitCode {
    let arguments = Arguments::parse_from(words);
    arguments.common.run::<Arguments, Exit>(|| run(&arguments).map_err(Exit))
}

/// An error with its exit status. `Error` lies in a crate that knows nothing of programs.
struct Exit(Error);

impl Failure for Exit {
    fn is_bad_input(&self) -> bool {
        match &self.0 {
            Error::Input { .. } | Error::Usage(_) | Error::Limit(_) => true,
            Error::File(error) => error.is_bad_input(),
            _ => false,
        }
    }
}

impl From<irrproj_format::Error> for Exit {
    fn from(error: irrproj_format::Error) -> Self {
        Self(error.into())
    }
}

impl fmt::Display for Exit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

fn run(arguments: &Arguments) -> Result<()> {
    let start = Instant::now();
    let target = Target::of(arguments)?;
    let drafts = Drafts::create(arguments, &target)?;
    let options = options(arguments, &target)?;

    let input = Input::read(&arguments.inputs, &arguments.reading.to_reading(), &options)?;
    input.warnings().iter().for_each(|warning| note(&format!("warning: {warning}")));
    let mut lines = describe(&input, arguments.action.order_remark());
    let file = input.file().to_owned();
    let naming_file = |error| match error {
        Error::Limit(cause) | Error::Usage(cause) => Error::Input { file: file.clone(), cause },
        other => other,
    };
    let action = arguments.action.derive(input, &options).map_err(naming_file)?;
    let prepared = prepare(&target.name, action.generators(), &options).map_err(naming_file)?;
    drafts.fill_and_commit(&prepared, &action)?;

    lines.extend(action.description().map(|objects| format!("Points: {objects}")));
    lines.push(Summary::of(prepared.artifact()).to_string());
    lines.push(format!("Time: {:.3} s", start.elapsed().as_secs_f64()));
    lines.extend(peak_memory().map(|peak| format!("Memory: {}", Bytes(peak))));
    if arguments.output.is_none() {
        lines.push(format!("Wrote {}", printable(&target.artifact.display().to_string())));
    }
    let is_taken = drafts::take_standard_output(arguments, &target);
    Ok(print_summary(is_taken, |output| writeln!(output, "{}", lines.join("\n")))?)
}

fn options(arguments: &Arguments, target: &Target) -> Result<Options> {
    let scratch = arguments.scratch.as_deref().unwrap_or(target.folder());
    let memory = arguments.memory.map(|bytes| MemoryBudget::new(bytes, scratch)).transpose()?;
    let lists_orbitals = arguments.exports.colouring.is_some() || !arguments.exports.orbital.is_empty();
    let max_whole_rank = match (arguments.by_orbit, arguments.max_rank) {
        (true, _) => Some(0),
        (false, _) if lists_orbitals => None,
        (false, None) => Some(DEFAULT_MAX_WHOLE_RANK),
        (false, Some(_)) => Some(Options::solvable_whole_rank()),
    };
    let max_rank = arguments.max_rank.unwrap_or(DEFAULT_MAX_RANK);
    Ok(Options { max_rank, max_whole_rank, memory, monitor: terminal_monitor(false) })
}

/// The lines of the summary by which a user can check the reading.
fn describe(input: &Input, order_remark: &str) -> Vec<String> {
    let mut lines = vec![format!("Read: {}", input.format())];
    lines.extend(input.sources().iter().map(|source| format!("Source: {}", printable(source))));
    lines.extend(input.order().map(|order| match order {
        GroupOrder::Exactly(order) => format!("Order: {order}"),
        GroupOrder::AtLeast(order) => format!("Order: at least {order}, which agrees with the file"),
        _ => "Order: the file states one, but the group is too large to test it".into(),
    } + order_remark));
    lines
}
