//! The components alone, as a table.

use std::io::{self, Write};

use super::{latex, text};
use crate::notation::Notation;
use crate::result::Decomposition;

const HEADINGS: [&str; 5] = ["component", "dimension", "multiplicity", "type", "character field"];

/// One for each heading.
fn cells(result: &Decomposition<'_>, position: usize, label: String, notation: Notation) -> [String; 5] {
    let component = &result.components[position];
    let field = notation.field(result.field(position), None);
    [
        label,
        component.dimension.to_string(),
        component.multiplicity.to_string(),
        component.kind().into(),
        field,
    ]
}

pub(super) fn write_text(result: &Decomposition<'_>, output: &mut dyn Write) -> io::Result<()> {
    text::write_headline(result, output)?;
    writeln!(output)?;
    let mut rows = vec![(HEADINGS.map(String::from), String::new())];
    for (position, component) in result.components.iter().enumerate() {
        let remarks = [text::conjugates(result, position), text::origin(component)].concat().join(", ");
        rows.push((cells(result, position, component.label.clone(), Notation::Text), remarks));
    }
    let width =
        |column: usize| rows.iter().map(|(cells, _)| cells[column].chars().count()).max().unwrap_or(0);
    let [a, b, c, d, e] = std::array::from_fn(width);
    for ([label, dimension, multiplicity, kind, field], remarks) in &rows {
        let line =
            format!("{label:a$}  {dimension:>b$}  {multiplicity:>c$}  {kind:d$}  {field:e$}  {remarks}");
        writeln!(output, "{}", line.trim_end())?;
    }
    Ok(())
}

pub(super) fn write_latex(result: &Decomposition<'_>, output: &mut dyn Write) -> io::Result<()> {
    latex::write_title(result, output)?;
    writeln!(output, "Rank: ${}$.", result.artifact().rank())?;
    latex::write_decomposition(result, output)?;
    writeln!(output, "\\begin{{longtable}}{{lrrll}}\n{}\\\\\\hline\\endhead", HEADINGS.join(" & "))?;
    for position in 0..result.components.len() {
        let symbol = latex::symbol(result.components(), position);
        let [symbol, dimension, multiplicity, kind, field] = cells(result, position, symbol, Notation::Latex);
        writeln!(output, "${symbol}$ & {dimension} & {multiplicity} & {kind} & ${field}$\\\\")?;
    }
    writeln!(output, "\\end{{longtable}}")?;
    latex::write_end(None, output)
}
