//! The `prepare` command line.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use irrproj_format::{Artifact, OrbitalId, OrbitalStore};
use irrproj_program::{CommonFlags, print_summary};
use irrproj_support::atomic::{AtomicFile, commit_all};
use irrproj_support::destination::{check_distinct, is_standard_output, is_stream};
use irrproj_support::resources::{Bytes, peak_memory};

use crate::error::{Error, Result};
use crate::export::{Colours, SparseMatrix, write_meataxe};
use crate::limits::{DEFAULT_MAX_RANK, parse_size};
use crate::memory::Workspace;
use crate::{Options, Prepared, action, input, prepare, summary};

const EXAMPLES: &str = "\
Examples:
  irrproj-prepare He.m1 He.m2 -o He.sys
  echo '(1,2), (1,2,3,4,5,6,7)' | irrproj-prepare - --subsets 3 -o S7.sys
  irrproj-prepare big.perm.gz --memory 2G --scratch /var/tmp -o big.sys
  irrproj-prepare He.m1 He.m2 -o He.sys --colouring He.npy --orbital 2=He2.npz

Exit status: 0 done, 2 bad input or usage, 1 any other failure.";

/// Finds the orbitals of a permutation group, and writes the artifact that irrproj-split decomposes.
#[derive(Parser)]
#[command(name = "irrproj-prepare", version, after_help = EXAMPLES)]
struct Arguments {
    /// Files of generators, in any usual format, gzipped or not; - is standard input
    #[arg(value_name = "GENERATORS", required = true)]
    inputs: Vec<PathBuf>,
    /// The artifact to write. The orbital store goes to ARTIFACT.orbitals
    #[arg(short, long, value_name = "ARTIFACT", required = true)]
    output: Option<PathBuf>,
    /// The name of the action [default: that of the first file]
    #[arg(long)]
    name: Option<String>,
    /// Write no orbital store; only work on N-dimensional vectors needs it
    #[arg(long)]
    no_store: bool,
    /// Refuse an action of higher rank
    #[arg(long, value_name = "RANK", default_value_t = DEFAULT_MAX_RANK,
          value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..=Artifact::MAX_RANK as u64))]
    max_rank: usize,
    /// Keep at most this much of the N-sized arrays in memory, such as 500M or 8G; map the rest from disk
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory: Option<u64>,
    /// The folder for the arrays that exceed --memory [default: the artifact's folder]
    #[arg(long, value_name = "FOLDER", requires = "memory")]
    scratch: Option<PathBuf>,
    #[command(flatten)]
    common: CommonFlags,
    #[command(flatten)]
    reading: input::Reading,
    #[command(flatten)]
    action: action::Choice,
    #[command(flatten)]
    exports: Exports,
}

#[derive(clap::Args)]
#[command(next_help_heading = "More outputs")]
struct Exports {
    /// List the object that each point stands for, one to a line
    #[arg(long, value_name = "FILE")]
    points: Option<PathBuf>,
    /// Write the generators of the action as MeatAxe text
    #[arg(long, value_name = "FILE")]
    write_generators: Option<PathBuf>,
    /// Stream the N × N matrix of orbital numbers into a .npy file
    #[arg(long, value_name = "FILE")]
    colouring: Option<PathBuf>,
    /// Stream one orbital's matrix into a .npz file for scipy.sparse; may be repeated
    #[arg(long, value_name = "NUMBER=FILE", value_parser = parse_orbital)]
    orbital: Vec<(OrbitalId, PathBuf)>,
}

/// Runs the program.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    arguments.common.run::<Arguments, Error>(|| run(&arguments))
}

fn run(arguments: &Arguments) -> Result<()> {
    let start = Instant::now();
    let output = arguments.output.as_deref().expect("clap requires it");
    let drafts = Drafts::create(arguments, output)?;
    let beside = output.parent().filter(|folder| folder != &"").unwrap_or(Path::new("."));
    let workspace = match arguments.memory {
        Some(budget) => {
            Workspace::with_budget(budget, arguments.scratch.as_deref().unwrap_or(beside).into())?
        }
        None => Workspace::default(),
    };
    let input = input::read(&arguments.inputs, &arguments.reading, &workspace)?;
    let (description, file) = (input.description(), input.file.clone());
    let naming_file = |error| match error {
        Error::Limit(cause) | Error::Usage(cause) => Error::Input { file: file.clone(), cause },
        other => other,
    };
    let action = arguments.action.derive(input, arguments.max_rank, &workspace).map_err(naming_file)?;
    let name = arguments.name.clone().unwrap_or_else(|| name_of(&arguments.inputs[0], output));
    let prepared =
        prepare(&name, &action.generators, &Options { max_rank: arguments.max_rank }).map_err(naming_file)?;
    drafts.fill_and_commit(&prepared, &action)?;
    Ok(print_summary(arguments.takes_standard_output(), |output| {
        description.iter().try_for_each(|line| writeln!(output, "{line}"))?;
        if let Some(objects) = &action.objects {
            writeln!(output, "Points: {objects}")?;
        }
        summary::describe(prepared.artifact(), output)?;
        writeln!(output, "Time: {:.3} s", start.elapsed().as_secs_f64())?;
        peak_memory().map_or(Ok(()), |peak| writeln!(output, "Memory: {}", Bytes(peak)))
    })?)
}

impl Arguments {
    /// Whether an output that a summary would spoil goes to standard output.
    fn takes_standard_output(&self) -> bool {
        let Exports { write_generators, colouring, orbital, .. } = &self.exports;
        let files = [&self.output, write_generators, colouring].into_iter().flatten();
        files.chain(orbital.iter().map(|(_, path)| path)).any(|path| is_standard_output(path))
    }
}

/// All outputs. They are opened before the work starts, and none appears until all are written.
struct Drafts {
    artifact: AtomicFile,
    store: Option<AtomicFile>,
    points: Option<AtomicFile>,
    generators: Option<AtomicFile>,
    colouring: Option<AtomicFile>,
    orbitals: Vec<(OrbitalId, AtomicFile)>,
}

impl Drafts {
    fn create(arguments: &Arguments, artifact: &Path) -> Result<Self> {
        let Exports { points, write_generators, colouring, orbital } = &arguments.exports;
        if is_stream(artifact) && !arguments.no_store {
            let reason = "no orbital store can lie beside a pipe or a device; add --no-store";
            return Err(irrproj_format::Error::BadOutput { path: artifact.into(), reason }.into());
        }
        let store = (!arguments.no_store).then(|| OrbitalStore::path_beside(artifact));
        let optional = [&store, points, write_generators, colouring].into_iter().flatten();
        let mut outputs = vec![artifact];
        outputs.extend(optional.chain(orbital.iter().map(|(_, path)| path)).map(PathBuf::as_path));
        let inputs = arguments
            .inputs
            .iter()
            .map(|path| if path == input::STANDARD_INPUT { Path::new("/dev/stdin") } else { path });
        check_distinct(&inputs.collect::<Vec<_>>(), &outputs)?;
        let create = |path: &Option<PathBuf>| path.as_deref().map(AtomicFile::create).transpose();
        Ok(Self {
            artifact: AtomicFile::create(artifact)?,
            store: create(&store)?,
            points: create(points)?,
            generators: create(write_generators)?,
            colouring: create(colouring)?,
            orbitals: orbital
                .iter()
                .map(|(id, path)| Ok((*id, AtomicFile::create(path)?)))
                .collect::<Result<_>>()?,
        })
    }

    fn fill_and_commit(self, prepared: &Prepared, action: &action::Action) -> Result<()> {
        let (orbitals, rank) = (&prepared.orbitals, prepared.artifact().rank());
        if let Some((id, _)) = self.orbitals.iter().find(|(id, _)| id.index() >= rank) {
            return Err(Error::Usage(format!("--orbital {id} is outside 1..{rank}")));
        }
        // All space is reserved first, so that a small disk is found before the long writes.
        let colours = self.colouring.as_ref().map(|file| Colours::reserve(orbitals, file)).transpose()?;
        let reserve = |(id, file)| SparseMatrix::reserve(orbitals, id, file);
        let matrices: Vec<_> =
            self.orbitals.iter().map(|(id, file)| (*id, file)).map(reserve).collect::<Result<_>>()?;
        prepared.write(&self.artifact, self.store.as_ref())?;
        self.points.iter().try_for_each(|file| file.write_with(|output| action.write_points(output)))?;
        self.generators
            .iter()
            .try_for_each(|file| file.write_with(|output| write_meataxe(&action.generators, output)))?;
        colours.iter().try_for_each(Colours::write)?;
        matrices.iter().try_for_each(SparseMatrix::write)?;
        let extras = [self.points, self.generators, self.colouring, self.store].into_iter().flatten();
        let all = self.orbitals.into_iter().map(|(_, file)| file).chain(extras).chain([self.artifact]);
        Ok(commit_all(all.collect())?)
    }
}

/// The input's name without its extensions; for standard input, the artifact's.
fn name_of(input: &Path, output: &Path) -> String {
    let path = if input == input::STANDARD_INPUT { output } else { input };
    let unpacked = if path.extension().is_some_and(|extension| extension == "gz") {
        path.with_extension("")
    } else {
        path.into()
    };
    unpacked.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn parse_orbital(text: &str) -> std::result::Result<(OrbitalId, PathBuf), &'static str> {
    let parse = |(number, path): (&str, &str)| {
        Some((OrbitalId(number.parse::<u16>().ok()?.checked_sub(1)?), path.into()))
    };
    text.split_once('=').and_then(parse).ok_or("expected an orbital's number and a file, such as 2=graph.npz")
}
