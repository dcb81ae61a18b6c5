//! Exact blocks and irreducible matrices as text.

use std::io::{self, Write};

use super::formula::approximate_value;
use super::text::{aligned, write_component_line, write_headline};
use crate::exact::{Adjoined, ExactMatrix, ExactNumber, NumberField};
use crate::notation::Notation;
use crate::result::Decomposition;
use crate::views::{ExactBlocks, ExactIrreducible};

pub(super) fn write_blocks(
    result: &Decomposition<'_>,
    all: &[ExactBlocks],
    output: &mut dyn Write,
) -> io::Result<()> {
    write_headline(result, output)?;
    for ExactBlocks { position, field, weights, blocks } in all {
        write_component_line(result, *position, output)?;
        write_field(field, output)?;
        writeln!(output, "  weights: {}", written(weights).join(", "))?;
        write_matrices('A', blocks, output)?;
    }
    Ok(())
}

pub(super) fn write_irreducibles(
    result: &Decomposition<'_>,
    all: &[ExactIrreducible],
    output: &mut dyn Write,
) -> io::Result<()> {
    write_headline(result, output)?;
    for ExactIrreducible { position, field, points, matrices } in all {
        write_component_line(result, *position, output)?;
        write_field(field, output)?;
        let points: Vec<String> = points.iter().map(ToString::to_string).collect();
        if !points.is_empty() {
            writeln!(output, "  points: {}", points.join(", "))?;
        }
        write_matrices('g', matrices, output)?;
    }
    Ok(())
}

/// Names a field that is larger than the character field.
fn write_field(field: &NumberField, output: &mut dyn Write) -> io::Result<()> {
    let name = field.name(Notation::Text);
    match field.adjoined().zip(field.polynomial(Notation::Text)) {
        Some((Adjoined::Root { value, .. }, polynomial)) => {
            let root = approximate_value(*value, Notation::Text);
            writeln!(output, "  over {name}, where t ≈ {root} is a root of {polynomial}")
        }
        _ if field.adjoined().is_some() => writeln!(output, "  over {name}"),
        _ => Ok(()),
    }
}

/// Each is named by the letter and its number.
fn write_matrices(letter: char, matrices: &[ExactMatrix], output: &mut dyn Write) -> io::Result<()> {
    for (number, matrix) in (1..).zip(matrices) {
        let mut margin = format!("  {letter}{number} = ");
        for row in aligned(matrix.iter().map(|row| written(row)).collect()) {
            writeln!(output, "{margin}[{}]", row.join("  "))?;
            margin = " ".repeat(margin.len());
        }
    }
    Ok(())
}

fn written(numbers: &[ExactNumber]) -> Vec<String> {
    numbers.iter().map(|number| number.written(Notation::Text)).collect()
}
