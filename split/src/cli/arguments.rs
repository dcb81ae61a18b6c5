//! The flags.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args, Parser};
use irrproj_program::{CommonFlags, one_of};

use crate::jobs::{Scope, Storage};
use crate::{Dialect, Format, Invariance, Over, TOLERANCE};

const FORMATS: &[(&str, Format)] =
    &[("text", Format::Text), ("json", Format::Json), ("latex", Format::Latex), ("gap", Format::Gap)];
const FIELDS: &[(&str, Over)] =
    &[("complex", Over::Complex), ("real", Over::Real), ("rational", Over::Rational)];
const DIALECTS: &[(&str, Dialect)] = &[
    ("singular", Dialect::Singular),
    ("maple", Dialect::Maple),
    ("msolve", Dialect::Msolve),
    ("msolve-orthogonality", Dialect::MsolveOrthogonality),
    ("singular-central", Dialect::SingularCentral),
    ("maple-central", Dialect::MapleCentral),
    ("msolve-central", Dialect::MsolveCentral),
    ("msolve-lexicographic", Dialect::MsolveLexicographic),
];

const EXAMPLES: &str = "\
Examples:
  irrproj-split He.sys
  irrproj-split He.sys --summary
  irrproj-split He.sys --diagram He.svg --orbital 2
  irrproj-split He.sys --format json > He.json
  irrproj-split He.sys --verify He.json
  irrproj-split He.sys --component 51a --basis T.npy --irreps matrices
  irrproj-split He.sys --over real --exact-blocks --format json
  irrproj-split big.sys --float --blocks blocks
  irrproj-split ring.sys --matrix H.npz --blocks blocks --basis T.npz
  irrproj-split He.sys --export singular --dimension 51

Exit status: 0 done, 2 bad input or usage, 1 any other failure.";

/// Splits a permutation representation into irreducibles, and gives exact projectors.
#[derive(Parser)]
#[command(name = "irrproj-split", version, after_help = EXAMPLES)]
#[command(group = ArgGroup::new("files").multiple(true), group = ArgGroup::new("by_component").multiple(true))]
#[command(group = ArgGroup::new("with_store").multiple(true)
    .args(["exact_blocks", "exact_irreps", "verify", "basis", "irreps", "blocks", "expand", "project"]))]
pub(super) struct Arguments {
    /// The file that irrproj-prepare wrote; - is standard input
    #[arg(required = true)]
    pub(super) artifact: Option<PathBuf>,
    /// The format of standard output
    #[arg(long, value_parser = one_of(FORMATS), default_value = "text", conflicts_with = "files")]
    pub(super) format: Format,
    /// The field to split over
    #[arg(long, value_parser = one_of(FIELDS), value_name = "FIELD", default_value = "complex")]
    pub(super) over: Over,
    /// Run the paper's dimension loop as written; it is exponential in the rank
    #[arg(long)]
    pub(super) plain: bool,
    /// Give a table of the components alone, without projectors
    #[arg(long, conflicts_with_all = ["float", "scheme", "verify", "export", "by_component"])]
    pub(super) summary: bool,
    /// Give one projector for each component: the sum over its copies. Arrays then separate those numerically
    #[arg(long)]
    pub(super) isotypic: bool,
    /// Give coefficients in double precision, and separate the copies numerically
    #[arg(long)]
    pub(super) float: bool,
    /// Print the projectors of one orbit of each type. An artifact without the whole ring's table always does
    #[arg(long, conflicts_with_all = ["scheme", "export"])]
    pub(super) by_orbit: bool,
    /// Trace the dimension loop on standard error
    #[arg(short, long)]
    pub(super) verbose: bool,
    #[command(flatten)]
    pub(super) common: CommonFlags,
    /// Print each orbital matrix as an exact block of each component, with positive weights
    #[arg(long, group = "by_component", conflicts_with_all = ["float", "files"], help_heading = "Other jobs")]
    pub(super) exact_blocks: bool,
    /// Print the generators' exact matrices on one copy of each component
    #[arg(long, group = "by_component", help_heading = "Other jobs",
          conflicts_with_all = ["float", "files", "exact_blocks"])]
    pub(super) exact_irreps: bool,
    /// Print the exact intersection numbers, character table, eigenmatrices and Krein parameters
    #[arg(long, conflicts_with_all = ["float", "over", "by_component"], help_heading = "Other jobs")]
    pub(super) scheme: bool,
    /// Draw an orbital graph's suborbits and intersection numbers, as SVG
    #[arg(long, value_name = "FILE", help_heading = "Other jobs",
          conflicts_with_all = ["format", "over", "plain", "summary", "isotypic", "float", "by_orbit", "scheme",
                                "verify", "export", "by_component"])]
    pub(super) diagram: Option<PathBuf>,
    /// With --diagram: the orbital, or a union such as 4,5 [default: the first that is connected]
    #[arg(long, value_name = "NUMBERS", value_delimiter = ',', requires = "diagram", help_heading = "Other jobs",
          value_parser = clap::value_parser!(u16).range(1..))]
    pub(super) orbital: Vec<u16>,
    /// Prove a saved JSON result again in exact arithmetic: projectors, blocks or irreducible matrices
    #[arg(long, value_name = "RESULT", help_heading = "Other jobs",
          conflicts_with_all = ["format", "over", "plain", "isotypic", "float", "scheme", "by_component"])]
    pub(super) verify: Option<PathBuf>,
    /// Print the polynomials for another computer algebra system
    ///
    /// singular and maple give the idempotency and orthogonality polynomials. An msolve file holds one system, so
    /// msolve gives the first and msolve-orthogonality the second. singular-central and maple-central give the
    /// default loop's system with our lexicographic basis of it, and msolve-central and msolve-lexicographic one each.
    #[arg(long, value_name = "SYSTEM", value_parser = one_of(DIALECTS), help_heading = "Other jobs",
          conflicts_with_all = ["format", "over", "plain", "isotypic", "float", "scheme", "verify", "by_component"])]
    pub(super) export: Option<Dialect>,
    /// With --export: add the equation that fixes the dimension
    #[arg(long, value_name = "D", requires = "export", help_heading = "Other jobs")]
    pub(super) dimension: Option<u64>,
    #[command(flatten)]
    pub(super) arrays: ArrayRequests,
    /// Choose components such as 51a,680, or copies such as 63.2 [default: all]
    #[arg(
        long,
        value_name = "LABELS",
        value_delimiter = ',',
        requires = "by_component",
        help_heading = "For arrays and exact matrices"
    )]
    pub(super) component: Vec<String>,
    /// The orbital store [default: ARTIFACT.orbitals]
    #[arg(
        long,
        value_name = "FILE",
        requires = "with_store",
        help_heading = "For arrays and exact matrices"
    )]
    pub(super) store: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Arrays for NumPy")]
pub(super) struct ArrayRequests {
    /// Write the unitary splitting basis T, with columns by component, then copy. FILE.npz is sparse
    #[arg(long, value_name = "FILE", groups = ["files", "by_component"])]
    pub(super) basis: Option<PathBuf>,
    /// Write LABEL.npy for each component: the generators' matrices in that basis
    #[arg(long, value_name = "FOLDER", groups = ["files", "by_component"])]
    pub(super) irreps: Option<PathBuf>,
    /// Write LABEL.npy for each component: each orbital matrix as a block. With --matrix, LABEL.npz
    #[arg(long, value_name = "FOLDER", groups = ["files", "by_component"])]
    pub(super) blocks: Option<PathBuf>,
    /// With --blocks: give the one block of the combination with these coefficients (.npy or text)
    #[arg(long, value_name = "FILE", requires = "blocks")]
    pub(super) combination: Option<PathBuf>,
    /// With --blocks: give the sparse blocks of this invariant matrix (.npz, .npy or Matrix Market)
    ///
    /// Several matrices get a folder each inside that of --blocks, named as their files.
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "blocks", conflicts_with = "combination")]
    pub(super) matrix: Vec<PathBuf>,
    /// With --matrix: how far a generator may change an entry, relative to its scale [default: 1e-10]
    #[arg(long, value_name = "NUMBER", requires = "matrix")]
    tolerance: Option<f64>,
    /// With --matrix: take its average over the group, and say how far that moved it
    #[arg(long, requires = "matrix", conflicts_with = "tolerance")]
    pub(super) average: bool,
    /// Take vectors (.npy or text, one in each column) of one component's block back to the points, and write the result
    #[arg(long, num_args = 2, value_names = ["VECTOR", "FILE"], groups = ["files", "by_component"],
          requires = "component", action = clap::ArgAction::Set)]
    pub(super) expand: Vec<PathBuf>,
    /// Project vectors (.npy or text, one in each column) on the chosen components, and write the result
    #[arg(long, num_args = 2, value_names = ["VECTOR", "FILE"], groups = ["files", "by_component"],
          requires = "component", action = clap::ArgAction::Set)]
    pub(super) project: Vec<PathBuf>,
}

impl Arguments {
    /// `--by-orbit` changes what is printed, but all arrays of one artifact have one basis. A summary is the same in
    /// both scopes and quicker by type, though the search for rational copies could end differently.
    pub(super) fn scope(&self) -> Scope {
        let prints_types = self.by_orbit && !self.exact_blocks && self.arrays.outputs().next().is_none();
        let has_no_copies = self.summary && self.over != Over::Rational;
        if prints_types || has_no_copies { Scope::Types } else { Scope::WholeRing }
    }

    /// Whether the exact copies of each component are searched for at the start.
    pub(super) fn needs_copies(&self) -> bool {
        let only_projects = !self.arrays.project.is_empty() && self.arrays.outputs().count() == 1;
        let takes_whole_components = only_projects && !self.component.iter().any(|label| label.contains('.'));
        let is_exact = self.exact_blocks || self.exact_irreps;
        is_exact || !(self.isotypic || self.float || self.scheme || self.summary || takes_whole_components)
    }
}

impl ArrayRequests {
    /// The files and folders that are named.
    pub(super) fn outputs(&self) -> impl Iterator<Item = &PathBuf> {
        [
            self.basis.as_ref(),
            self.irreps.as_ref(),
            self.blocks.as_ref(),
            self.project.get(1),
            self.expand.get(1),
        ]
        .into_iter()
        .flatten()
    }

    pub(super) fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        [self.combination.as_ref(), self.project.first(), self.expand.first()]
            .into_iter()
            .flatten()
            .chain(&self.matrix)
    }

    pub(super) fn basis_storage(&self) -> Option<Storage> {
        let is_sparse = |path: &Path| path.extension().is_some_and(|ending| ending == "npz");
        self.basis.as_deref().map(|path| if is_sparse(path) { Storage::Sparse } else { Storage::Dense })
    }

    pub(super) fn invariance(&self) -> Invariance {
        if self.average {
            Invariance::Averaged
        } else {
            Invariance::Within(self.tolerance.unwrap_or(TOLERANCE))
        }
    }
}
