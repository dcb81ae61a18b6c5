//! The report that the paper's program prints.

use std::io::{self, Write};

use irrproj_format::{Artifact, Term};
use irrproj_support::text::printable;

/// Writes the rank, the suborbit lengths and the facts about the ring.
pub(crate) fn describe(artifact: &Artifact, output: &mut dyn Write) -> io::Result<()> {
    writeln!(output, "Action of {} on {} points", printable(artifact.name()), artifact.degree())?;
    let orbitals = artifact.orbitals();
    let bases: Vec<_> = orbitals.iter().filter(|o| o.pair[0] == o.pair[1]).map(|o| o.pair[0]).collect();
    writeln!(output, "Orbits: {}", bases.len())?;
    writeln!(output, "Rank: {}", artifact.rank())?;
    for &base in &bases {
        let lengths = orbitals.iter().enumerate().filter(|(_, o)| o.pair[0] == base).map(|(r, o)| {
            let paired = o.transpose.index() + 1 == r && orbitals[r - 1].pair[0] == base;
            format!("{}{}", o.length, if paired { "'" } else { "" })
        });
        let place = if bases.len() > 1 { format!(" at point {base}") } else { String::new() };
        writeln!(output, "Suborbit lengths{place}: {}", lengths.collect::<Vec<_>>().join(", "))?;
    }
    if artifact.table().iter().all(|row| is_symmetric(row)) {
        writeln!(output, "Centralizer ring is commutative: the representation is multiplicity-free")?;
    } else {
        writeln!(output, "Centralizer ring is not commutative: the representation has multiple components")?;
    }
    writeln!(output, "Polynomial terms: {}", artifact.table().iter().map(Vec::len).sum::<usize>())
}

fn is_symmetric(row: &[Term]) -> bool {
    row.iter().all(|term| {
        let mirror = row.binary_search_by_key(&(term.right, term.left), |other| (other.left, other.right));
        mirror.is_ok_and(|at| row[at].count == term.count)
    })
}
