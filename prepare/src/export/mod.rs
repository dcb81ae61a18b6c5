//! Whole orbitals, streamed row by row into memory-mapped files.

mod colouring;
mod sparse;
mod window;

use std::io::Write;

pub(crate) use colouring::Colours;
pub(crate) use sparse::SparseMatrix;

use crate::Generators;

/// Writes generators as MeatAxe text.
pub(crate) fn write_meataxe(generators: &Generators, output: &mut dyn Write) -> std::io::Result<()> {
    writeln!(output, "12 1 {} {}", generators.degree(), generators.permutations.len())?;
    generators.images().into_iter().flatten().try_for_each(|image| writeln!(output, "{}", image + 1))
}
