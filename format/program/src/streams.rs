//! Standard output and standard error.

use std::io::{self, BufWriter, Write};

use irrproj_format::Error;
use irrproj_support::text::printable;

/// Writes a result to standard output. A closed pipe is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut output = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut output).and_then(|()| output.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::Write { path: "standard output".into(), cause })
        }
        _ => Ok(()),
    }
}

/// Prints what was done. If a binary file went to standard output, this goes to standard error.
pub fn print_summary(
    output_is_taken: bool,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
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
