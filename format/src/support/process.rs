//! What the two programs have in common: shared flags, exit statuses and messages.

use std::alloc::{GlobalAlloc, Layout, System};
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

static OWNS_PROCESS: AtomicBool = AtomicBool::new(false);

/// Whether one of our programs is running. A library must not draw bars or catch signals.
pub(super) fn owns_process() -> bool {
    OWNS_PROCESS.load(Ordering::Relaxed)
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
pub trait Failure: Display + From<crate::Error> {
    /// Whether the status is 2 and not 1.
    fn is_bad_input(&self) -> bool;
}

impl CommonFlags {
    /// Serves the shared flags, runs `job`, and turns its outcome into an exit status.
    pub fn run<C: clap::CommandFactory, E: Failure>(&self, job: impl FnOnce() -> Result<(), E>) -> ExitCode {
        OWNS_PROCESS.store(true, Ordering::Relaxed);
        let outcome = if let Some(shell) = self.completions {
            let (mut command, mut script) = (C::command(), Vec::new());
            let name = command.get_name().to_owned();
            clap_complete::generate(shell, &mut command, name, &mut script);
            print(|output| output.write_all(&script)).map_err(E::from)
        } else if self.man {
            print(|output| clap_mangen::Man::new(C::command()).render(output)).map_err(E::from)
        } else if let Err(cause) = self.start_threads() {
            note(&format!("error: cannot start the threads ({cause}); try a smaller --threads"));
            return ExitCode::FAILURE;
        } else {
            job()
        };
        outcome.map_or_else(
            |error| {
                note(&format!("error: {error}"));
                ExitCode::from(if error.is_bad_input() { 2 } else { 1 })
            },
            |()| ExitCode::SUCCESS,
        )
    }

    /// The main thread joins the pool, so `--threads 1` starts none and small jobs never wait for one.
    fn start_threads(&self) -> Result<(), rayon::ThreadPoolBuildError> {
        let threads = self.threads.map_or(0, usize::from);
        rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()
    }
}

/// Writes a result to standard output. A closed pipe is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), crate::Error> {
    let mut output = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut output).and_then(|()| output.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(crate::Error::Write { path: "standard output".into(), cause })
        }
        _ => Ok(()),
    }
}

/// Prints what was done. If a binary file went to standard output, this goes to standard error.
pub fn print_summary(
    output_is_taken: bool,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), crate::Error> {
    if !output_is_taken {
        return print(write);
    }
    let _ = write(&mut io::stderr());
    Ok(())
}

/// Writes a line to standard error, which may be closed.
pub fn note(line: &str) {
    let _ = writeln!(io::stderr(), "{}", printable(line));
}

/// Escapes control characters, so that users' text can neither start a line nor steer a terminal.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

/// The system's allocator, but exhaustion gives a message and exit status 1 in place of an abort.
/// Jobs are sized before they start; this catches what the estimates miss.
pub struct ReportingAllocator;

fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        let _ =
            io::stderr().write_all(b"error: out of memory: the machine or its memory limit is too small\n");
        std::process::exit(1);
    }
    memory
}

// SAFETY: every call goes to the system allocator unchanged.
unsafe impl GlobalAlloc for ReportingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the system allocator's.
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(memory, layout) }
    }
}
