//! The flags that the programs share, and their exit statuses.

use std::fmt::Display;
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::signals;
use crate::streams::{note, print};

/// Parses a flag's value by its name, so that a library's type need not know of clap.
pub fn one_of<T: Copy + Send + Sync>(
    named: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(named.iter().map(|&(name, _)| name)).map(|chosen| {
        let (_, value) = named.iter().find(|(name, _)| *name == chosen).expect("clap has checked the name");
        *value
    })
}

/// The flags that both programs take.
#[derive(clap::Args)]
pub struct CommonFlags {
    /// Use this many threads [default: all cores]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// Print the completion script for a shell
    #[arg(long, value_name = "SHELL", exclusive = true)]
    completions: Option<clap_complete::Shell>,
    /// Print the manual page
    #[arg(long, exclusive = true)]
    man: bool,
}

/// An error that knows its exit status.
pub trait Failure: Display + From<irrproj_format::Error> {
    /// Whether the status is 2 and not 1.
    fn is_bad_input(&self) -> bool;
}

impl CommonFlags {
    /// Serves the shared flags, runs `job`, and turns its outcome into an exit status.
    pub fn run<C: clap::CommandFactory, E: Failure>(&self, job: impl FnOnce() -> Result<(), E>) -> ExitCode {
        signals::own_process();
        let outcome = if let Some(shell) = self.completions {
            print(|output| output.write_all(&completion_script(C::command(), shell))).map_err(E::from)
        } else if self.man {
            print(|output| clap_mangen::Man::new(C::command()).render(output)).map_err(E::from)
        } else if let Err(cause) = self.start_threads() {
            note(&format!("error: cannot start the threads ({cause}); try a smaller --threads"));
            return ExitCode::FAILURE;
        } else {
            job()
        };
        let Err(error) = outcome else { return ExitCode::SUCCESS };
        note(&format!("error: {error}"));
        ExitCode::from(if error.is_bad_input() { 2 } else { 1 })
    }

    /// The main thread joins the pool, so `--threads 1` starts none and small jobs never wait for one.
    fn start_threads(&self) -> Result<(), rayon::ThreadPoolBuildError> {
        let threads = self.threads.map_or(0, usize::from);
        rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()
    }
}

fn completion_script(mut command: clap::Command, shell: clap_complete::Shell) -> Vec<u8> {
    let name = command.get_name().to_owned();
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, name, &mut script);
    script
}
