//! Plain text, which reads like the paper.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::Range;

use irrproj_format::{OrbitType, Term};
use irrproj_support::text::printable;

use super::formula::{Formula, unsigned};
use super::section::{Section, residual};
use crate::component::Component;
use crate::exact::{ExactMatrix, ExactNumber};
use crate::forms::Over;
use crate::notation::Notation;
use crate::result::Decomposition;
use crate::views::SchemeTables;

const LINE_WIDTH: usize = 110;
/// With more pairs of complex conjugates than this, only the components' own lines name them.
const PAIRS_IN_HEADLINE: usize = 8;

/// The action, and the decomposition on one line.
pub(super) fn write_headline(result: &Decomposition<'_>, output: &mut dyn Write) -> io::Result<()> {
    let artifact = result.artifact();
    let components = result.components();
    writeln!(
        output,
        "Action of {} on {} points, of rank {}\n",
        printable(artifact.name()),
        artifact.degree(),
        artifact.rank()
    )?;
    write!(
        output,
        "{} = {}",
        artifact.degree(),
        summands(components.iter().map(|component| (component, component.multiplicity)))
    )?;
    let later = components.iter().enumerate().filter(|(position, c)| c.complex_conjugate < *position);
    let pairs: Vec<String> =
        later.map(|(_, c)| format!("{} = conj {}", c.label, components[c.complex_conjugate].label)).collect();
    if (1..=PAIRS_IN_HEADLINE).contains(&pairs.len()) {
        write!(output, "   ({})", pairs.join(", "))?;
    }
    match result.over {
        Over::Complex => writeln!(output),
        over => writeln!(output, "   (over the {} numbers)", over.name()),
    }
}

/// Each component comes with its multiplicity.
fn summands<'c>(components: impl Iterator<Item = (&'c Component, usize)>) -> String {
    let summand = |(component, copies): (&Component, usize)| match copies {
        1 => component.label.clone(),
        _ => format!("{copies}×{}", component.label),
    };
    components.map(summand).collect::<Vec<_>>().join(" + ")
}

pub(super) fn write_whole(
    result: &Decomposition<'_>,
    section: &Section<'_>,
    output: &mut dyn Write,
) -> io::Result<()> {
    write_headline(result, output)?;
    write_projectors(section, |position, output| write_component_line(result, position, output), output)?;
    write_residual(std::slice::from_ref(section), output)
}

pub(super) fn write_by_orbit(
    result: &Decomposition<'_>,
    types: &[Section<'_>],
    output: &mut dyn Write,
) -> io::Result<()> {
    write_headline(result, output)?;
    writeln!(output)?;
    for position in 0..result.components.len() {
        writeln!(output, "{}", component_line(result, position))?;
    }
    for (number, (orbit_type, section)) in (1..).zip(result.rings.types.iter().zip(types)) {
        writeln!(output, "\nType {number}: {}", describe(orbit_type))?;
        writeln!(output, "{} = {}", orbit_type.size, summands(section.components()))?;
        write_projectors(section, |_, _| Ok(()), output)?;
    }
    write_residual(types, output)
}

pub(super) fn describe(OrbitType { base, size, count, orbitals, .. }: &OrbitType) -> String {
    let counted = |count: u32, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    format!(
        "{} of {} and rank {}, with base {base}",
        counted(*count, "orbit"),
        counted(*size, "point"),
        orbitals.len()
    )
}

/// `introduce` is called before those of each component, with its position.
fn write_projectors(
    section: &Section<'_>,
    introduce: impl Fn(usize, &mut dyn Write) -> io::Result<()>,
    output: &mut dyn Write,
) -> io::Result<()> {
    let components = section.positions.iter().zip(section.components());
    for ((&position, (component, _)), formulas) in components.zip(section.formulas(Notation::Text)) {
        let formulas = formulas?;
        introduce(position, output)?;
        for (copy, formula) in (1..).zip(&formulas) {
            let index = if formulas.len() > 1 { format!(".{copy}") } else { String::new() };
            write_formula(&format!("B[{}{index}]", component.label), formula, output)?;
        }
    }
    Ok(())
}

fn write_residual(sections: &[Section<'_>], output: &mut dyn Write) -> io::Result<()> {
    residual(sections).map_or(Ok(()), |residual| writeln!(output, "\nResidual: {residual:.1e}"))
}

/// After an empty line.
pub(super) fn write_component_line(
    result: &Decomposition<'_>,
    position: usize,
    output: &mut dyn Write,
) -> io::Result<()> {
    writeln!(output, "\n{}", component_line(result, position))
}

/// The label and the facts of one component.
fn component_line(result: &Decomposition<'_>, position: usize) -> String {
    let component = &result.components[position];
    let mut facts = vec![component.kind().to_owned()];
    if component.multiplicity > 1 {
        facts.push(format!("{} copies", component.multiplicity));
    }
    facts.push(format!("over {}", Notation::Text.field(result.field(position), None)));
    facts.extend(conjugates(result, position));
    // A single copy always has index 1.
    if let Some(index) = component.schur_index.filter(|&index| index > 1 || component.multiplicity > 1) {
        facts.push(format!("Schur index {index}"));
    }
    facts.extend(origin(component));
    format!("{}: {}", component.label, facts.join(", "))
}

/// The phrases that name a component's complex and Galois conjugates.
pub(super) fn conjugates(result: &Decomposition<'_>, position: usize) -> Vec<String> {
    let component = &result.components[position];
    let mut facts = Vec::new();
    let label = |position: usize| &result.components[position].label;
    let has_conjugate = component.complex_conjugate != position;
    if has_conjugate {
        facts.push(format!("complex conjugate of {}", label(component.complex_conjugate)));
    }
    let Range { start, end } = component.conjugates;
    let already_named = if has_conjugate { 2 } else { 1 };
    if end - start > already_named {
        facts.push(format!("Galois conjugates {}", run_of_labels(label(start), label(end - 1), end - start)));
    }
    facts
}

/// The phrases that say what a real or rational component is made of, and whether it may split further.
pub(super) fn origin(component: &Component) -> Vec<String> {
    let constituents = &component.constituents;
    let mut facts = Vec::new();
    if let (Some(first), Some(last)) = (constituents.first(), constituents.last()) {
        facts.push(format!("from the complex {}", run_of_labels(first, last, constituents.len())));
    }
    facts.extend(doubt(component).map(String::from));
    facts
}

/// What must be said of a component that is not known to be irreducible.
pub(super) fn doubt(component: &Component) -> Option<&'static str> {
    match component.is_irreducible() {
        Some(true) => None,
        Some(false) => Some("reducible but not split further"),
        None => Some("not proved irreducible"),
    }
}

fn run_of_labels(first: &str, last: &str, count: usize) -> String {
    match count {
        1 => first.into(),
        2 => format!("{first} and {last}"),
        _ => format!("{first} to {last}"),
    }
}

fn write_formula(name: &str, formula: &Formula, output: &mut dyn Write) -> io::Result<()> {
    let mut line = format!("  {name} = {} (", formula.factor);
    for (position, (negative, term)) in formula.terms.iter().enumerate() {
        if position > 0 && line.chars().count() + term.chars().count() + 4 > LINE_WIDTH {
            writeln!(output, "{line}")?;
            line = " ".repeat(5);
        }
        line += match (position, negative) {
            (0, false) => "",
            (0, true) => "-",
            (_, false) => " + ",
            (_, true) => " - ",
        };
        line += term;
    }
    match &formula.divisor {
        Some(divisor) => writeln!(output, "{line}) / ({divisor})")?,
        None => writeln!(output, "{line})")?,
    }
    match (&formula.field, &formula.root) {
        (Some(field), Some((polynomial, root))) => {
            writeln!(output, "      over {field}, where t ≈ {root} is a root of {polynomial}")
        }
        (Some(field), None) => writeln!(output, "      over {field}"),
        _ => Ok(()),
    }
}

pub(super) fn write_scheme(
    result: &Decomposition<'_>,
    tables: &SchemeTables,
    output: &mut dyn Write,
) -> io::Result<()> {
    write_headline(result, output)?;
    let labels: Vec<String> = result.components().iter().map(|component| component.label.clone()).collect();
    let orbitals: Vec<String> = (1..=result.artifact().rank()).map(|r| format!("A{r}")).collect();
    writeln!(output, "\nIntersection numbers")?;
    write_products(result.artifact().table(), &orbitals, output)?;
    let remark = if tables.dual.is_some() { ", which is the first eigenmatrix P" } else { "" };
    writeln!(output, "\nCharacter table{remark}")?;
    write_table(&labels, &orbitals, &tables.characters, output)?;
    let Some(dual) = &tables.dual else { return Ok(()) };
    writeln!(output, "\nSecond eigenmatrix Q")?;
    write_table(&orbitals, &labels, &dual.second_eigenmatrix, output)?;
    writeln!(output, "\nKrein parameters, where ∘ is the entrywise product")?;
    write_krein_parameters(result.artifact().degree().into(), &dual.krein, &labels, output)
}

fn scaled(coefficient: &str, name: &str) -> String {
    if coefficient == "1" { name.to_owned() } else { format!("{coefficient} {name}") }
}

/// Each product of two orbitals that is not 0, as a sum of orbitals.
fn write_products(table: &[Vec<Term>], names: &[String], output: &mut dyn Write) -> io::Result<()> {
    let mut products: BTreeMap<_, Vec<String>> = BTreeMap::new();
    for (row, name) in table.iter().zip(names) {
        for term in row {
            products.entry((term.left, term.right)).or_default().push(scaled(&term.count.to_string(), name));
        }
    }
    for ((p, q), terms) in products {
        writeln!(output, "  A{p} A{q} = {}", terms.join(" + "))?;
    }
    Ok(())
}

fn write_krein_parameters(
    degree: u64,
    krein: &[ExactMatrix],
    labels: &[String],
    output: &mut dyn Write,
) -> io::Result<()> {
    for (i, rows) in krein.iter().enumerate() {
        for (j, row) in rows.iter().enumerate().skip(i) {
            let mut terms = Vec::new();
            for (parameter, label) in row.iter().zip(labels).filter(|(parameter, _)| !parameter.is_zero()) {
                let (negative, coefficient) = unsigned(parameter.numeral(), "", Notation::Text)?;
                terms.push((negative, scaled(&coefficient, &format!("B[{label}]"))));
            }
            let sum = Notation::Text.signed_sum(terms);
            writeln!(output, "  {degree} B[{}]∘B[{}] = {sum}", labels[i], labels[j])?;
        }
    }
    Ok(())
}

fn write_table(
    row_names: &[String],
    column_names: &[String],
    entries: &ExactMatrix,
    output: &mut dyn Write,
) -> io::Result<()> {
    let row = |(name, numbers): (&String, &Vec<ExactNumber>)| {
        std::iter::once(name.clone())
            .chain(numbers.iter().map(|number| number.written(Notation::Text)))
            .collect()
    };
    let mut rows: Vec<Vec<String>> = vec![[&[String::new()], column_names].concat()];
    rows.extend(row_names.iter().zip(entries).map(row));
    aligned(rows).iter().try_for_each(|row| writeln!(output, "  {}", row.join("  ")))
}

/// Pads the cells of each column on the left, to one width.
pub(super) fn aligned(mut rows: Vec<Vec<String>>) -> Vec<Vec<String>> {
    for column in 0..rows[0].len() {
        let width = rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        for row in &mut rows {
            let padding = " ".repeat(width - row[column].chars().count());
            row[column].insert_str(0, &padding);
        }
    }
    rows
}
