//! A LaTeX document that looks like the paper.
//!
//! Formulas are set as ragged paragraphs of inline mathematics, so TeX itself breaks long lines.

use std::io::{self, Write};

use irrproj_format::Orbital;
use irrproj_format::internal::count_lengths;

use super::formula::Formula;
use super::section::{Section, residual};
use super::text::{describe, doubt};
use crate::component::Component;
use crate::forms::Over;
use crate::notation::Notation;
use crate::result::Decomposition;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,longtable}
\setlength{\parindent}{0pt}
\newcommand{\formula}[1]{\par\medskip{\raggedright\hangindent=4em\lineskiplimit=4pt\lineskip=6pt
  \binoppenalty=0 \relpenalty=10000 $\displaystyle #1$\par}}
\begin{document}";

pub(super) fn write_whole(
    result: &Decomposition<'_>,
    section: &Section<'_>,
    output: &mut dyn Write,
) -> io::Result<()> {
    write_title(result, output)?;
    write_suborbits(result.artifact().orbitals(), output)?;
    write_decomposition(result, output)?;
    write_projectors(section, &symbols(result.components()), output)?;
    write_end(residual(std::slice::from_ref(section)), output)
}

pub(super) fn write_by_orbit(
    result: &Decomposition<'_>,
    types: &[Section<'_>],
    output: &mut dyn Write,
) -> io::Result<()> {
    write_title(result, output)?;
    writeln!(output, "Rank: ${}$.", result.artifact().rank())?;
    write_decomposition(result, output)?;
    for (number, (orbit_type, section)) in (1..).zip(result.rings.types.iter().zip(types)) {
        writeln!(output, "\\subsection*{{\\raggedright Type {number}: {}}}", describe(orbit_type))?;
        write_suborbits(&orbit_type.orbitals, output)?;
        let symbols: Vec<String> =
            section.positions.iter().map(|&position| symbol(result.components(), position)).collect();
        write_sum(orbit_type.size, &symbols, section.components().map(|(_, copies)| copies), output)?;
        write_projectors(section, &symbols, output)?;
    }
    write_end(residual(types), output)
}

/// Starts the document.
pub(super) fn write_title(result: &Decomposition<'_>, output: &mut dyn Write) -> io::Result<()> {
    let name = escape(result.artifact().name());
    let degree = result.artifact().degree();
    writeln!(output, "{PREAMBLE}")?;
    writeln!(output, "\\section*{{\\raggedright Action of {name} on {degree} points}}")
}

/// `symbols` name the components.
fn write_projectors(section: &Section<'_>, symbols: &[String], output: &mut dyn Write) -> io::Result<()> {
    for (symbol, formulas) in symbols.iter().zip(section.formulas(Notation::Latex)) {
        let formulas = formulas?;
        for (copy, formula) in (1..).zip(&formulas) {
            let index = if formulas.len() > 1 { format!("^{{({copy})}}") } else { String::new() };
            write_formula(&format!("\\mathcal{{B}}_{{{symbol}}}{index}"), formula, output)?;
        }
    }
    Ok(())
}

pub(super) fn write_end(residual: Option<f64>, output: &mut dyn Write) -> io::Result<()> {
    if let Some(residual) = residual {
        writeln!(output, "\\medskip Residual: {residual:.1e}.")?;
    }
    writeln!(output, "\\end{{document}}")
}

/// The rank, and each suborbit length once, after the number of its suborbits.
fn write_suborbits(orbitals: &[Orbital], output: &mut dyn Write) -> io::Result<()> {
    let suborbit = |(r, orbital): (usize, &Orbital)| {
        let transpose = orbital.transpose.index();
        (orbital.length, transpose != r && orbitals[transpose].pair[0] == orbital.pair[0])
    };
    let counts = count_lengths(orbitals.iter().enumerate().map(suborbit));
    let lengths: Vec<String> =
        counts.iter().map(|count| count.to_string().replace('×', "${\\times}$")).collect();
    let rank = orbitals.len();
    writeln!(output, "{{\\raggedright Rank: ${rank}$. Suborbit lengths:\n{}.\\par}}", lengths.join(",\n"))
}

/// The direct sum, its field, and any doubt about a summand.
pub(super) fn write_decomposition(result: &Decomposition<'_>, output: &mut dyn Write) -> io::Result<()> {
    let symbols = symbols(result.components());
    write_sum(
        result.artifact().degree(),
        &symbols,
        result.components.iter().map(Component::multiplicity),
        output,
    )?;
    if result.over != Over::Complex {
        writeln!(output, "\\medskip Over the {} numbers.", result.over.name())?;
    }
    for (symbol, component) in symbols.iter().zip(result.components()) {
        if let Some(doubt) = doubt(component) {
            writeln!(output, "${symbol}$ is {doubt}.")?;
        }
    }
    Ok(())
}

/// Two or three copies are written out over a brace, and more are counted.
fn write_sum(
    degree: u32,
    symbols: &[String],
    multiplicities: impl Iterator<Item = usize>,
    output: &mut dyn Write,
) -> io::Result<()> {
    let summand = |(symbol, multiplicity): (&String, usize)| match multiplicity {
        1 => symbol.clone(),
        copies @ (2 | 3) => format!("{{\\underbrace{{{}}}}}", vec![&symbol[..]; copies].join("\\oplus")),
        copies => format!("{copies}{{\\cdot}}{symbol}"),
    };
    let summands: Vec<String> = symbols.iter().zip(multiplicities).map(summand).collect();
    writeln!(output, "\\formula{{\\mathbf{{\\underline{{{degree}}}}}\\cong{}}}", summands.join("\n\\oplus"))
}

fn symbols(components: &[Component]) -> Vec<String> {
    (0..components.len()).map(|position| symbol(components, position)).collect()
}

/// The dimension in bold with its letters below. The second of a complex pair is the first with a bar.
pub(super) fn symbol(components: &[Component], position: usize) -> String {
    let first = position.min(components[position].complex_conjugate);
    let (dimension, letters) =
        components[first].label.split_at(components[first].dimension.to_string().len());
    let subscript = if letters.is_empty() { String::new() } else { format!("_{{{letters}}}") };
    let symbol = format!("\\mathbf{{{dimension}}}{subscript}");
    if first == position { symbol } else { format!("\\overline{{{symbol}}}") }
}

fn write_formula(name: &str, formula: &Formula, output: &mut dyn Write) -> io::Result<()> {
    let sum = Notation::Latex
        .signed_sum(formula.terms.iter().map(|(negative, term)| (*negative, format!("\n  {term}"))));
    let divisor = formula.divisor.as_ref().map_or(String::new(), |divisor| format!("\\Big/({divisor})"));
    writeln!(output, "\\formula{{{name}={}\\biggl({sum}\\biggr){divisor}}}", formula.factor)?;
    if let Some((polynomial, root)) = &formula.root {
        writeln!(
            output,
            "\\formula{{\\qquad\\text{{where }}t\\approx {root}\\text{{ is a root of }}{polynomial}}}"
        )?;
    }
    Ok(())
}

/// Every character comes out as itself or, if pdflatex's default fonts lack it, as its code point.
fn escape(text: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' | '\\' | '^' | '~' | '"' | '<' | '>' | '|' => {
            format!("\\texttt{{\\char{}}}", u32::from(c))
        }
        // These would form ligatures.
        '-' | '\'' | '`' => format!("{c}{{}}"),
        ' '..='~' => c.into(),
        'À'..='ÿ' if !"ÐÞðþ×÷".contains(c) => c.into(),
        _ => format!("[U+{:04X}]", u32::from(c)),
    };
    text.chars().map(escape).collect()
}
