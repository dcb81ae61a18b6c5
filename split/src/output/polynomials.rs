//! The idempotency and orthogonality polynomials, for other computer algebra systems.

use std::collections::BTreeMap;
use std::io::{self, Write};

use irrproj_format::Term;
use irrproj_support::text::printable;

use crate::centralizer::CentralizerRing;
use crate::notation::Notation;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Dialect {
    /// A ring, the ideal `idempotency`, and the procedure `orthogonality` of a list b
    Singular,
    /// The lists `idempotency` and `orthogonality`, in x[r] and b[r]
    Maple,
    /// The idempotency polynomials; an msolve file holds one system
    Msolve,
    /// The orthogonality polynomials, in x1, … and b1, …
    MsolveOrthogonality,
}

/// With a `dimension`, tr X − d joins the first system that is written.
pub(crate) fn write(
    ring: &CentralizerRing<'_>,
    dialect: Dialect,
    dimension: Option<u64>,
    output: &mut dyn Write,
) -> io::Result<()> {
    let unknown = |letter: char, r: usize| match (dialect, letter) {
        (Dialect::Singular, 'x') => format!("x({})", r + 1),
        (Dialect::Singular | Dialect::Maple, _) => format!("{letter}[{}]", r + 1),
        _ => format!("{letter}{}", r + 1),
    };
    let scaled = |count: u64, monomial: String| {
        (false, if count == 1 { monomial } else { format!("{count}*{monomial}") })
    };
    let idempotency = |(r, row): (usize, &Vec<Term>)| {
        let mut merged = BTreeMap::new();
        row.iter().for_each(|t| {
            *merged.entry((t.left.min(t.right).index(), t.left.max(t.right).index())).or_insert(0) +=
                u64::from(t.count)
        });
        let monomial = |p, q| {
            if p == q {
                format!("{}^2", unknown('x', p))
            } else {
                format!("{}*{}", unknown('x', p), unknown('x', q))
            }
        };
        let terms = merged.into_iter().map(|((p, q), count)| scaled(count, monomial(p, q)));
        Notation::Gap.signed_sum(terms.chain([(true, unknown('x', r))]))
    };
    let orthogonality = |row: &Vec<Term>| {
        let term = |t: &Term| {
            scaled(
                t.count.into(),
                format!("{}*{}", unknown('b', t.left.index()), unknown('x', t.right.index())),
            )
        };
        Notation::Gap.signed_sum(row.iter().map(term))
    };
    let trace = |d: u64| {
        let terms = ring
            .traces
            .iter()
            .enumerate()
            .filter(|&(_, &trace)| trace > 0)
            .map(|(r, &trace)| scaled(trace, unknown('x', r)));
        // msolve misreads a term 0.
        Notation::Gap.signed_sum(terms.chain((d > 0).then(|| (true, d.to_string()))))
    };
    let table = ring.artifact.table();
    let mut idempotency = table.iter().enumerate().map(idempotency).chain(dimension.map(trace));
    let mut orthogonality = table.iter().map(orthogonality);
    let mut list = |before: &str, polynomials: &mut dyn Iterator<Item = String>, after: &str| {
        write!(output, "{before}")?;
        polynomials.enumerate().try_for_each(|(position, polynomial)| {
            write!(output, "{}\n{polynomial}", if position > 0 { "," } else { "" })
        })?;
        writeln!(output, "{after}")
    };
    let unknowns = |letter: char| (0..ring.rank()).map(|r| unknown(letter, r)).collect::<Vec<_>>().join(",");
    // The name never ends the line, where a backslash would continue the comment.
    let title = format!("The action of {} on {} points.", printable(ring.artifact.name()), ring.degree());
    match dialect {
        Dialect::Singular => {
            list(
                &format!("// {title}\nring irrproj = 0, (x(1..{})), dp;\nideal idempotency =", ring.rank()),
                &mut idempotency,
                ";",
            )?;
            list("proc orthogonality(list b) {\nideal result =", &mut orthogonality, ";\nreturn(result);\n}")
        }
        Dialect::Maple => {
            list(
                &format!("# {title}\nunknowns := [{}]:\nidempotency := [", unknowns('x')),
                &mut idempotency,
                "]:",
            )?;
            list("orthogonality := [", &mut orthogonality, "]:")
        }
        Dialect::Msolve => list(&format!("{}\n0", unknowns('x')), &mut idempotency, ""),
        Dialect::MsolveOrthogonality => {
            let mut system = orthogonality.chain(dimension.map(trace));
            list(&format!("{},{}\n0", unknowns('x'), unknowns('b')), &mut system, "")
        }
    }
}
