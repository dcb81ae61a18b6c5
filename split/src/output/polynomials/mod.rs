//! The polynomial systems of both loops, for other computer algebra systems.

mod equations;
mod syntax;

use std::io::{self, Write};

use equations::Equations;
use irrproj_format::Artifact;
use irrproj_support::text::printable;
use syntax::Syntax;

use crate::centralizer::CentralizerRing;
use crate::dimension_loop::LexicographicBasis;
use crate::error::Result;

/// Which polynomials are written, and for which program. An msolve file holds one system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// A ring, the ideal `idempotency`, and the procedure `orthogonality` of a list b.
    Singular,
    /// The lists `idempotency` and `orthogonality`, in `x[r]` and `b[r]`.
    Maple,
    /// The idempotency polynomials.
    Msolve,
    /// The orthogonality polynomials, in x1, … and b1, ….
    MsolveOrthogonality,
    /// The default loop's system modulo 2³¹ − 1 as the ideal `central`, and our basis of it as `lexicographic`.
    SingularCentral,
    /// The same two as lists.
    MapleCentral,
    /// The default loop's system.
    MsolveCentral,
    /// Our basis of it.
    MsolveLexicographic,
}

/// A polynomial system that is ready to be written.
///
/// ```
/// use irrproj_prepare::{Generators, prepare};
/// use irrproj_split::{Dialect, Export};
///
/// let triangle = prepare("S3", &Generators::parse(b"(1,2,3), (1,2)")?, &Default::default())?;
/// let mut text = Vec::new();
/// Export::new(triangle.artifact(), Dialect::Msolve, Some(2))?.write(&mut text)?;
/// assert_eq!(text, b"x1,x2\n0\nx1^2+2*x2^2-x1,\n2*x1*x2+x2^2-x2,\n3*x1-2\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Export<'a> {
    ring: CentralizerRing<'a>,
    dialect: Dialect,
    dimension: Option<u64>,
    /// For the default loop's system.
    basis: Option<LexicographicBasis>,
}

impl<'a> Export<'a> {
    /// A `dimension` d adds tr X = d to the first of the paper's systems that is written. In the default
    /// loop's system it leaves the components whose irreducible has that dimension.
    pub fn new(artifact: &'a Artifact, dialect: Dialect, dimension: Option<u64>) -> Result<Self> {
        use Dialect::*;
        let ring = CentralizerRing::new(artifact)?;
        let basis = match dialect {
            Singular | Maple | Msolve | MsolveOrthogonality => None,
            SingularCentral | MapleCentral | MsolveCentral | MsolveLexicographic => {
                Some(LexicographicBasis::new(&ring, dimension)?)
            }
        };
        Ok(Self { ring, dialect, dimension, basis })
    }

    /// Writes it, one polynomial to a line.
    pub fn write(&self, output: &mut dyn Write) -> io::Result<()> {
        let syntax = match self.dialect {
            Dialect::Singular | Dialect::SingularCentral => Syntax::Singular,
            Dialect::Maple | Dialect::MapleCentral => Syntax::Maple,
            _ => Syntax::Msolve,
        };
        let equations = Equations { ring: &self.ring, syntax };
        match &self.basis {
            None => self.write_plain(equations, output),
            Some(basis) => self.write_central(equations, basis, output),
        }
    }

    fn write_plain(&self, equations: Equations<'_>, output: &mut dyn Write) -> io::Result<()> {
        let trace = self.dimension.map(|d| equations.trace_is(d));
        let idempotency = equations.idempotency().chain(trace.clone());
        let title = self.title();
        let rank = self.ring.rank();
        let unknowns = equations.unknowns('x');
        match equations.syntax {
            Syntax::Singular => {
                writeln!(output, "// {title}\nring irrproj = 0, (x(1..{rank})), dp;")?;
                write_list("ideal idempotency =", idempotency, ";", output)?;
                writeln!(output, "proc orthogonality(list b) {{")?;
                write_list("ideal result =", equations.orthogonality(), ";", output)?;
                writeln!(output, "return(result);\n}}")
            }
            Syntax::Maple => {
                writeln!(output, "# {title}\nunknowns := [{unknowns}]:")?;
                write_list("idempotency := [", idempotency, "]:", output)?;
                write_list("orthogonality := [", equations.orthogonality(), "]:", output)
            }
            Syntax::Msolve if self.dialect == Dialect::MsolveOrthogonality => {
                writeln!(output, "{unknowns},{}", equations.unknowns('b'))?;
                write_list("0", equations.orthogonality().chain(trace), "", output)
            }
            Syntax::Msolve => {
                writeln!(output, "{unknowns}")?;
                write_list("0", idempotency, "", output)
            }
        }
    }

    fn write_central(
        &self,
        equations: Equations<'_>,
        basis: &LexicographicBasis,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        let central = equations.central(basis, self.dimension);
        let lexicographic = equations.lexicographic(basis);
        let title = self.title();
        let rank = self.ring.rank();
        let unknowns = equations.unknowns('x');
        let prime = basis.field.prime().to_string();
        match equations.syntax {
            Syntax::Singular => {
                writeln!(output, "// {title}\nring irrproj = {prime}, (x(1..{rank}), u, w), lp;")?;
                write_list("ideal central =", central, ";", output)?;
                write_list("ideal lexicographic =", lexicographic, ";", output)
            }
            Syntax::Maple => {
                writeln!(output, "# {title}\nmodulus := {prime}:\nunknowns := [{unknowns},u,w]:")?;
                write_list("central := [", central, "]:", output)?;
                write_list("lexicographic := [", lexicographic, "]:", output)
            }
            Syntax::Msolve => {
                writeln!(output, "{unknowns},u,w")?;
                if self.dialect == Dialect::MsolveLexicographic {
                    write_list(&prime, lexicographic, "", output)
                } else {
                    write_list(&prime, central, "", output)
                }
            }
        }
    }

    /// The name never ends the line, where a backslash would continue the comment.
    fn title(&self) -> String {
        format!("The action of {} on {} points.", printable(self.ring.artifact.name()), self.ring.degree())
    }
}

fn write_list(
    before: &str,
    polynomials: impl Iterator<Item = String>,
    after: &str,
    output: &mut dyn Write,
) -> io::Result<()> {
    write!(output, "{before}")?;
    let mut separator = "";
    for polynomial in polynomials {
        write!(output, "{separator}\n{polynomial}")?;
        separator = ",";
    }
    writeln!(output, "{after}")
}
