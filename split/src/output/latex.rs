//! A LaTeX document that looks like the paper.
//!
//! Formulas are set as ragged paragraphs of inline mathematics, so TeX itself breaks long lines.

use std::io::{self, Write};

use super::formula::{Formula, formulas};
use super::text::doubt;
use crate::component::Component;
use crate::decomposition::Decomposition;
use crate::forms::Over;
use crate::notation::Notation;
use crate::views::Approximation;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb}
\setlength{\parindent}{0pt}
\newcommand{\formula}[1]{\par\medskip{\raggedright\hangindent=4em\lineskiplimit=4pt\lineskip=6pt
  \binoppenalty=0 \relpenalty=10000 $\displaystyle #1$\par}}
\begin{document}";

pub(crate) fn write(
    decomposition: &Decomposition<'_>,
    approximation: Option<&Approximation>,
    output: &mut dyn Write,
) -> io::Result<()> {
    let components = decomposition.components();
    writeln!(output, "{PREAMBLE}")?;
    write_action(decomposition, output)?;
    write_decomposition(decomposition, output)?;
    for (position, formulas) in formulas(decomposition, approximation, Notation::Latex).enumerate() {
        let formulas = formulas?;
        for (copy, formula) in (1..).zip(&formulas) {
            let index = if formulas.len() > 1 { format!("^{{({copy})}}") } else { String::new() };
            let name = format!("\\mathcal{{B}}_{{{}}}{index}", symbol(components, position));
            write_formula(&name, formula, output)?;
        }
    }
    if let Some(approximation) = approximation {
        writeln!(output, "\\medskip Residual: {:.1e}.", approximation.residual)?;
    }
    writeln!(output, "\\end{{document}}")
}

/// The name, the rank and the suborbit lengths. A prime marks the second of two paired suborbits.
fn write_action(decomposition: &Decomposition<'_>, output: &mut dyn Write) -> io::Result<()> {
    let artifact = decomposition.artifact();
    let (name, degree, rank) = (escape(artifact.name()), artifact.degree(), artifact.rank());
    writeln!(output, "\\section*{{\\raggedright Action of {name} on {degree} points}}")?;
    let mut lengths = Vec::new();
    for (r, orbital) in artifact.orbitals().iter().enumerate() {
        let is_second = orbital.transpose.index() + 1 == r && decomposition.ring.is_transitive();
        lengths.push(format!("${}{}$", orbital.length, if is_second { "'" } else { "" }));
    }
    writeln!(output, "{{\\raggedright Rank: ${rank}$. Suborbit lengths:\n{}.\\par}}", lengths.join(",\n"))
}

/// The direct sum, its field, and any doubt about a summand.
fn write_decomposition(decomposition: &Decomposition<'_>, output: &mut dyn Write) -> io::Result<()> {
    let (degree, components) = (decomposition.artifact().degree(), decomposition.components());
    let summands: Vec<String> = (0..components.len()).map(|position| summand(components, position)).collect();
    writeln!(output, "\\formula{{\\mathbf{{\\underline{{{degree}}}}}\\cong{}}}", summands.join("\n\\oplus"))?;
    if decomposition.over() != Over::Complex {
        writeln!(output, "\\medskip Over the {} numbers.", decomposition.over().name())?;
    }
    for (position, component) in components.iter().enumerate() {
        if let Some(doubt) = doubt(component) {
            writeln!(output, "${}$ is {doubt}.", symbol(components, position))?;
        }
    }
    Ok(())
}

/// Two or three copies are written out over a brace, and more are counted.
fn summand(components: &[Component], position: usize) -> String {
    let symbol = symbol(components, position);
    match components[position].multiplicity {
        1 => symbol,
        copies @ (2 | 3) => format!("{{\\underbrace{{{}}}}}", vec![symbol; copies].join("\\oplus")),
        copies => format!("{copies}{{\\cdot}}{symbol}"),
    }
}

/// The dimension in bold with its letters below. The second of a complex pair is the first with a bar.
fn symbol(components: &[Component], position: usize) -> String {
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
