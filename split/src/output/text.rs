//! Plain text, which reads like the paper.

use std::collections::BTreeMap;
use std::io::{self, Write};

use irrproj_support::text::printable;

use super::formula::{Formula, formulas, unsigned};
use super::notation::Notation;
use crate::check::numeral::{Checked, Numeral};
use crate::decomposition::{Component, Decomposition};
use crate::numeric::Approximation;
use crate::scheme::Tables;

const LINE_WIDTH: usize = 110;
/// With more pairs of complex conjugates than this, only the components' own lines name them.
const PAIRS_IN_HEADLINE: usize = 8;

/// The action, and the decomposition on one line.
pub(crate) fn write_headline(decomposition: &Decomposition<'_>, output: &mut dyn Write) -> io::Result<()> {
    let (artifact, components) = (decomposition.ring.artifact, decomposition.components());
    writeln!(
        output,
        "Action of {} on {} points, of rank {}\n",
        printable(artifact.name()),
        artifact.degree(),
        artifact.rank()
    )?;
    let summand = |c: &Component| {
        if c.multiplicity == 1 { c.label.clone() } else { format!("{}×{}", c.multiplicity, c.label) }
    };
    write!(
        output,
        "{} = {}",
        artifact.degree(),
        components.iter().map(summand).collect::<Vec<_>>().join(" + ")
    )?;
    let later = components.iter().enumerate().filter(|(position, c)| c.complex_conjugate < *position);
    let pairs: Vec<String> =
        later.map(|(_, c)| format!("{} = conj {}", c.label, components[c.complex_conjugate].label)).collect();
    if (1..=PAIRS_IN_HEADLINE).contains(&pairs.len()) {
        write!(output, "   ({})", pairs.join(", "))?;
    }
    writeln!(output)
}

pub(crate) fn write(
    decomposition: &Decomposition<'_>,
    approximation: Option<&Approximation>,
    output: &mut dyn Write,
) -> io::Result<()> {
    write_headline(decomposition, output)?;
    for (component, formulas) in
        decomposition.components().iter().zip(formulas(decomposition, approximation, Notation::Text))
    {
        let formulas = formulas?;
        writeln!(output, "\n{}: {}", component.label, describe(decomposition, component))?;
        for (copy, formula) in (1..).zip(&formulas) {
            let index = if formulas.len() > 1 { format!(".{copy}") } else { String::new() };
            write_formula(&format!("B[{}{index}]", component.label), formula, output)?;
        }
    }
    approximation
        .map_or(Ok(()), |approximation| writeln!(output, "\nResidual: {:.1e}", approximation.residual))
}

fn describe(decomposition: &Decomposition<'_>, component: &Component) -> String {
    let label = |position: usize| &decomposition.components()[position].label;
    let mut facts = vec![component.kind().to_owned()];
    facts.extend((component.multiplicity > 1).then(|| format!("{} copies", component.multiplicity)));
    facts.push(format!(
        "over {}",
        Notation::Text.field(&decomposition.families[component.family].field, None)
    ));
    facts.extend(
        (component.indicator == 0)
            .then(|| format!("complex conjugate of {}", label(component.complex_conjugate))),
    );
    if component.conjugates.len() > 1 + usize::from(component.indicator == 0) {
        let link = if component.conjugates.len() == 2 { "and" } else { "to" };
        facts.push(format!(
            "Galois conjugates {} {link} {}",
            label(component.conjugates.start),
            label(component.conjugates.end - 1)
        ));
    }
    facts.join(", ")
}

fn write_formula(name: &str, formula: &Formula, output: &mut dyn Write) -> io::Result<()> {
    let mut line = format!("  {name} = {} (", formula.factor);
    for (position, (negative, term)) in formula.terms.iter().enumerate() {
        if position > 0 && line.chars().count() + term.chars().count() + 4 > LINE_WIDTH {
            writeln!(output, "{}", std::mem::replace(&mut line, " ".repeat(5)))?;
        }
        line += match (position, negative) {
            (0, false) => "",
            (0, true) => "-",
            (_, false) => " + ",
            (_, true) => " - ",
        };
        line += term;
    }
    writeln!(
        output,
        "{line}){}",
        formula.divisor.as_ref().map_or(String::new(), |divisor| format!(" / ({divisor})"))
    )?;
    match (&formula.field, &formula.root) {
        (Some(field), Some((polynomial, root))) => {
            writeln!(output, "      over {field}, where t ≈ {root} is a root of {polynomial}")
        }
        (Some(field), None) => writeln!(output, "      over {field}"),
        _ => Ok(()),
    }
}

pub(crate) fn write_scheme(
    decomposition: &Decomposition<'_>,
    tables: &Tables,
    output: &mut dyn Write,
) -> io::Result<()> {
    write_headline(decomposition, output)?;
    let labels: Vec<String> =
        decomposition.components().iter().map(|component| component.label.clone()).collect();
    let orbitals: Vec<String> = (1..=decomposition.ring.rank()).map(|r| format!("A{r}")).collect();
    let scaled = |coefficient: String, name: &str| {
        if coefficient == "1" { name.to_owned() } else { format!("{coefficient} {name}") }
    };
    writeln!(output, "\nIntersection numbers")?;
    let mut products: BTreeMap<_, Vec<(bool, String)>> = BTreeMap::new();
    for (row, name) in decomposition.ring.artifact.table().iter().zip(&orbitals) {
        row.iter().for_each(|term| {
            products
                .entry((term.left, term.right))
                .or_default()
                .push((false, scaled(term.count.to_string(), name)))
        });
    }
    for ((p, q), terms) in products {
        writeln!(output, "  A{p} A{q} = {}", Notation::Text.signed_sum(terms))?;
    }
    writeln!(
        output,
        "\nCharacter table{}",
        if tables.dual.is_some() { ", which is the first eigenmatrix P" } else { "" }
    )?;
    write_table(&labels, &orbitals, &tables.characters, output)?;
    let Some(dual) = &tables.dual else { return Ok(()) };
    writeln!(output, "\nSecond eigenmatrix Q")?;
    write_table(&orbitals, &labels, &dual.second_eigenmatrix, output)?;
    writeln!(output, "\nKrein parameters, where ∘ is the entrywise product")?;
    for (i, rows) in dual.krein.iter().enumerate() {
        for (j, row) in rows.iter().enumerate().skip(i) {
            let terms =
                row.iter().zip(&labels).filter(|(sum, _)| !sum.terms.is_empty()).map(|(sum, label)| {
                    let (negative, coefficient) = unsigned(sum, "", Notation::Text)?;
                    Ok((negative, scaled(coefficient, &format!("B[{label}]"))))
                });
            let terms: Vec<_> = terms.collect::<Checked<_>>()?;
            let degree = decomposition.ring.degree();
            writeln!(
                output,
                "  {degree} B[{}]∘B[{}] = {}",
                labels[i],
                labels[j],
                Notation::Text.signed_sum(terms)
            )?;
        }
    }
    Ok(())
}

fn write_table(
    row_names: &[String],
    column_names: &[String],
    entries: &[Vec<Numeral>],
    output: &mut dyn Write,
) -> io::Result<()> {
    let row = |(name, sums): (&String, &Vec<Numeral>)| {
        std::iter::once(name.clone())
            .chain(sums.iter().map(|sum| Notation::Text.number(sum, "", false)))
            .collect()
    };
    let mut rows: Vec<Vec<String>> = vec![[&[String::new()], column_names].concat()];
    rows.extend(row_names.iter().zip(entries).map(row));
    let widths: Vec<usize> = (0..rows[0].len())
        .map(|j| rows.iter().map(|row| row[j].chars().count()).max().unwrap_or(0))
        .collect();
    for row in &rows {
        for (cell, width) in row.iter().zip(&widths) {
            write!(output, "  {}{cell}", " ".repeat(width - cell.chars().count()))?;
        }
        writeln!(output)?;
    }
    Ok(())
}
