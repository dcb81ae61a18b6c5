//! Everything that can be asked of a result. The program and the Python package both come through here.

use std::io::{self, Write};
use std::sync::Arc;

use irrproj_format::{Artifact, OrbitalStore};

use crate::centralizer::HeldArtifact;
use crate::error::{Error, Result};
use crate::output::Projector;
pub use crate::result::Scope;
use crate::result::{require_orbitals, require_table};
use crate::{
    Array, Choice, Complex64, Decomposition, Format, InvariantMatrix, Monitor, Options, OrbitArrays, Report,
    SparseMatrix, SplittingBasis,
};

/// A job with its inputs. Those that go by component are done for the chosen ones.
pub enum Job {
    /// The components alone.
    Summary,
    /// On all orbitals; or for each type, if that is asked or the artifact does not list them.
    Projectors {
        /// For each type.
        by_orbit: bool,
        /// Exact or not.
        numbers: Numbers,
    },
    /// The tables of the association scheme.
    Scheme,
    /// The exact blocks of the orbitals.
    ExactBlocks,
    /// The generators' exact matrices.
    ExactIrreducibles {
        /// No points are named then.
        by_orbit: bool,
    },
    /// The splitting basis, the generators' matrices in it, or both.
    Basis {
        /// How the columns are given, if they are.
        columns: Option<Storage>,
        /// Whether the matrices are.
        matrices: bool,
    },
    /// The blocks of all orbitals, or the one of the combination with these coefficients.
    OrbitalBlocks(Option<Vec<Complex64>>),
    /// The sparse blocks of these matrices.
    Blocks(Vec<InvariantMatrix>),
    /// The N × N projector on the chosen copies.
    ProjectorMatrix,
    /// The part of each vector in the chosen copies.
    Project(Vec<Vec<Complex64>>),
    /// The way back for each vector of one component's block.
    Expand(Vec<Vec<Complex64>>),
}

/// The coefficients of projectors.
#[derive(Clone, Copy, PartialEq)]
pub enum Numbers {
    /// As the result has them.
    Exact,
    /// In doubles, with one projector for each component.
    FloatingSums,
    /// In doubles, with one for each copy.
    FloatingCopies,
}

/// How a basis is given.
#[derive(Clone, Copy, PartialEq)]
pub enum Storage {
    /// One copy at a time.
    Dense,
    /// All at once.
    Sparse,
}

/// One of the things that a job hands over as it goes. A number is the position of a component.
pub enum Product<'a> {
    /// For [`Decomposition::write`].
    Report(Report<'a>),
    /// The next columns of a dense basis.
    Columns(Array<'a>),
    /// The generators' matrices.
    Matrices(usize, Array<'a>),
    /// The blocks of the orbitals, or of their combination.
    OrbitalBlocks(usize, Array<'a>),
    /// The block of one of the matrices.
    Block {
        /// Its index among those of the job.
        matrix: usize,
        /// That of the component.
        position: usize,
        /// The block.
        block: SparseMatrix,
    },
    /// A sparse basis, or a projector.
    Sparse(SparseMatrix),
    /// Projected or expanded vectors, with a row for each point.
    Vectors(Array<'a>),
    /// A relative error that was measured in sparse matrices. Dense arrays hold their own.
    Residual(f64),
}

type Take<'t> = &'t mut dyn FnMut(Product<'_>) -> Result<()>;

/// The result of any artifact.
pub fn solve(artifact: Arc<Artifact>, scope: Scope, options: &Options) -> Result<Decomposition<'static>> {
    Decomposition::new(HeldArtifact::Shared(artifact), scope, options)
}

/// The projectors of a component in one orbit of each type, each after the number of its type.
pub fn projectors_by_type(result: &Decomposition<'_>, position: usize) -> Result<Vec<(usize, Projector)>> {
    let mut all = Vec::new();
    for at in &result.components[position].occurrences {
        let projectors = result.sheet_of_type(at.orbit_type).written_projectors(position)?;
        all.extend(projectors.into_iter().map(|projector| (at.orbit_type, projector)));
    }
    Ok(all)
}

/// What [`Decomposition::write`] gives. It can be long, so the monitor is asked as it grows.
pub fn text(result: &Decomposition<'_>, report: Report<'_>, format: Format) -> Result<Vec<u8>> {
    let mut text = Watched { bytes: Vec::new(), monitor: result.monitor() };
    let outcome = result.write(report, format, &mut text);
    result.monitor().check()?;
    outcome.map_err(|cause| Error::Failed(cause.to_string()))?;
    Ok(text.bytes)
}

struct Watched<'a> {
    bytes: Vec<u8>,
    monitor: &'a Monitor,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.monitor.check().map_err(|cancelled| io::Error::other(Error::from(cancelled)))?;
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Job {
    /// Refuses an artifact that lacks what it needs. That takes no decomposition.
    pub fn check(&self, artifact: &Artifact) -> Result<()> {
        match self {
            Self::Scheme => require_table(artifact),
            Self::ExactBlocks | Self::OrbitalBlocks(_) => require_orbitals(artifact),
            _ => Ok(()),
        }
    }

    /// Whether it reads the orbital store.
    pub fn needs_store(&self, artifact: &Artifact) -> bool {
        match self {
            Self::Summary | Self::Projectors { .. } | Self::Scheme => false,
            Self::ExactBlocks | Self::OrbitalBlocks(_) => artifact.phase_order() > 1,
            _ => true,
        }
    }

    /// Does it, and gives `take` each product in turn.
    pub fn run(
        &self,
        result: &Decomposition<'_>,
        choices: &[Choice],
        store: Option<&OrbitalStore>,
        take: Take<'_>,
    ) -> Result<()> {
        self.check(result.artifact())?;
        let needed_store = || store.ok_or_else(|| Error::Usage("this job needs the orbital store".into()));
        let arrays = || result.arrays(needed_store()?);
        // All copies of a component have the same matrices, so a chosen copy stands for its component.
        let positions = Choice::positions(choices);
        match self {
            Self::Summary => take(Product::Report(Report::Summary)),
            &Self::Projectors { by_orbit, numbers } => projectors(result, by_orbit, numbers, take),
            Self::Scheme => take(Product::Report(Report::Scheme(&result.scheme()?))),
            Self::ExactBlocks => take(Product::Report(Report::Blocks(
                &result.exact_blocks_at(positions, &result.crossings(store)?)?,
            ))),
            Self::ExactIrreducibles { by_orbit } => {
                let mut irreducibles = result.exact_irreducibles(positions, needed_store()?)?;
                irreducibles
                    .iter_mut()
                    .filter(|_| *by_orbit)
                    .for_each(|irreducible| irreducible.points.clear());
                take(Product::Report(Report::Irreducibles(&irreducibles)))
            }
            &Self::Basis { columns, matrices } => basis(&arrays()?, choices, columns, matrices, take),
            Self::OrbitalBlocks(combination) => {
                let crossings = result.crossings(store)?;
                positions.into_iter().try_for_each(|position| {
                    take(Product::OrbitalBlocks(
                        position,
                        result.orbital_blocks(position, &crossings, combination.as_deref())?,
                    ))
                })
            }
            Self::Blocks(matrices) => {
                let take_block = |matrix, position, block| take(Product::Block { matrix, position, block });
                let residual = arrays()?.for_each_block(matrices, positions, take_block)?;
                take(Product::Residual(residual))
            }
            Self::ProjectorMatrix => take(Product::Sparse(arrays()?.projector_matrix(choices)?)),
            Self::Project(vectors) => take(Product::Vectors(arrays()?.project_many(choices, vectors)?)),
            Self::Expand(vectors) => {
                take(Product::Vectors(arrays()?.expand_many(whole_component(result, choices)?, vectors)?))
            }
        }
    }
}

/// The position of the one component that is chosen with all its copies.
pub fn whole_component(result: &Decomposition<'_>, choices: &[Choice]) -> Result<usize> {
    match choices {
        [Choice { position, copies }] if copies.len() == result.components[*position].multiplicity => {
            Ok(*position)
        }
        _ => Err(Error::Usage("--expand needs --component to name one whole component".into())),
    }
}

fn projectors(result: &Decomposition<'_>, by_orbit: bool, numbers: Numbers, take: Take<'_>) -> Result<()> {
    let by_orbit = by_orbit || result.artifact().orbitals().is_empty();
    if numbers == Numbers::Exact {
        return take(Product::Report(if by_orbit { Report::ByOrbit(None) } else { Report::Projectors }));
    }
    let are_sums = numbers == Numbers::FloatingSums;
    let of_types = result.approximations(are_sums)?;
    if by_orbit {
        return take(Product::Report(Report::ByOrbit(Some(&of_types))));
    }
    take(Product::Report(Report::Approximation(&result.in_all_orbits(of_types, are_sums))))
}

fn basis(
    arrays: &OrbitArrays<'_>,
    choices: &[Choice],
    columns: Option<Storage>,
    matrices: bool,
    take: Take<'_>,
) -> Result<()> {
    let mut lack_matrices = if matrices { Choice::positions(choices) } else { Default::default() };
    let mut visit = |choice: &Choice, basis: &SplittingBasis<'_>| {
        if lack_matrices.remove(&choice.position) {
            take(Product::Matrices(choice.position, basis.irreducible_matrices()?))?;
        }
        let mut copies = choice.copies.clone().filter(|_| columns == Some(Storage::Dense));
        copies.try_for_each(|copy| take(Product::Columns(basis.vectors(copy)?)))
    };
    if columns != Some(Storage::Sparse) {
        return choices
            .iter()
            .try_for_each(|choice| visit(choice, &arrays.splitting_basis(choice.position)?));
    }
    let basis = arrays.basis_with(choices, &mut visit)?;
    take(Product::Residual(basis.residual))?;
    take(Product::Sparse(basis.matrix))
}
