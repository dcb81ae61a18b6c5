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
    let (artifact, components) = (decomposition.artifact(), decomposition.components());
    writeln!(output, "{PREAMBLE}")?;
    writeln!(
        output,
        "\\section*{{\\raggedright Action of {} on {} points}}",
        escape(artifact.name()),
        artifact.degree()
    )?;
    let orbitals = artifact.orbitals().iter().enumerate();
    let is_second = |r: usize, o: &irrproj_format::Orbital| {
        o.transpose.index() + 1 == r && decomposition.ring.is_transitive()
    };
    let lengths: Vec<String> =
        orbitals.map(|(r, o)| format!("${}{}$", o.length, if is_second(r, o) { "'" } else { "" })).collect();
    writeln!(
        output,
        "{{\\raggedright Rank: ${}$. Suborbit lengths:\n{}.\\par}}",
        artifact.rank(),
        lengths.join(",\n")
    )?;
    let summand = |(position, component): (usize, &Component)| match (
        component.multiplicity,
        symbol(components, position),
    ) {
        (1, symbol) => symbol,
        (copies @ (2 | 3), symbol) => format!("{{\\underbrace{{{}}}}}", vec![symbol; copies].join("\\oplus")),
        (copies, symbol) => format!("{copies}{{\\cdot}}{symbol}"),
    };
    let summands: Vec<String> = components.iter().enumerate().map(summand).collect();
    writeln!(
        output,
        "\\formula{{\\mathbf{{\\underline{{{}}}}}\\cong{}}}",
        artifact.degree(),
        summands.join("\n\\oplus")
    )?;
    if decomposition.over() != Over::Complex {
        writeln!(output, "\\medskip Over the {} numbers.", decomposition.over().name())?;
    }
    for (position, component) in components.iter().enumerate() {
        if let Some(doubt) = doubt(component) {
            writeln!(output, "${}$ is {doubt}.", symbol(components, position))?;
        }
    }
    for (position, formulas) in formulas(decomposition, approximation, Notation::Latex).enumerate() {
        let formulas = formulas?;
        for (copy, formula) in (1..).zip(&formulas) {
            let index = if formulas.len() > 1 { format!("^{{({copy})}}") } else { String::new() };
            write_formula(
                &format!("\\mathcal{{B}}_{{{}}}{index}", symbol(components, position)),
                formula,
                output,
            )?;
        }
    }
    if let Some(approximation) = approximation {
        writeln!(output, "\\medskip Residual: {:.1e}.", approximation.residual)?;
    }
    writeln!(output, "\\end{{document}}")
}

/// The dimension in bold with its letters below. The second of a complex pair is the first with a bar.
fn symbol(components: &[Component], position: usize) -> String {
    let first = position.min(components[position].complex_conjugate);
    let (dimension, letters) =
        components[first].label.split_at(components[first].dimension.to_string().len());
    let symbol = format!(
        "\\mathbf{{{dimension}}}{}",
        if letters.is_empty() { String::new() } else { format!("_{{{letters}}}") }
    );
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
