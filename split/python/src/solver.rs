//! The decomposition of one artifact, and the jobs on it.

use std::sync::{Arc, Mutex, PoisonError};

use irrproj_split::jobs::{self, Job, Numbers, Product, Scope, Storage};
use irrproj_split::{
    Complex64, Component, Decomposition, Format, Invariance, InvariantMatrix, Monitor, Options, Over,
};
use pyo3::prelude::*;

use crate::arrays::{Array, CompressedRows, Copied, GivenMatrix, compressed_rows};
use crate::artifact::Artifact;
use crate::errors::{Result, named};
use crate::job;

/// Values that one job at a time may use. A job that finds none makes its own, so no job waits for one that
/// is busy, was given up, or was left behind by a fork.
struct Spares<T>(Mutex<Vec<T>>);

impl<T> Spares<T> {
    fn lend<U>(&self, make: impl FnOnce() -> Result<T>, work: impl FnOnce(&mut T) -> Result<U>) -> Result<U> {
        let spares = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = spares().pop();
        let mut value = spare.map_or_else(make, Ok)?;
        let outcome = work(&mut value);
        spares().push(value);
        outcome
    }
}

#[pyclass(frozen, module = "_irrproj.native")]
pub struct Solver(Arc<Shared>);

struct Shared {
    source: Artifact,
    options: Options,
    by_type: Spares<Decomposition<'static>>,
    /// Only for printing what the program prints.
    in_whole_ring: Spares<Decomposition<'static>>,
}

/// A component's position, and the first and the end of its chosen copies.
type Chosen = (usize, usize, usize);

/// A product of a job, for Python. Text stays an array of bytes, so that Python makes the string and can refuse it.
#[derive(IntoPyObject)]
enum Answer {
    Dense(Array),
    Sparse(CompressedRows),
}

impl Shared {
    fn with_result<T>(
        &self,
        scope: Scope,
        monitor: &Monitor,
        work: impl FnOnce(&Decomposition<'_>) -> Result<T>,
    ) -> Result<T> {
        let mut options = self.options.clone();
        options.monitor = monitor.clone();
        let solve = || Ok(jobs::solve(self.source.artifact.clone(), scope, &options)?);
        let spares = if scope.for_artifact(&self.source.artifact) == Scope::Types {
            &self.by_type
        } else {
            &self.in_whole_ring
        };
        spares.lend(solve, |result| {
            result.set_monitor(monitor.clone());
            work(result)
        })
    }

    /// The products in their order. Reports are written in this format.
    fn run(&self, job: &Job, chosen: &[Chosen], format: Format, monitor: &Monitor) -> Result<Vec<Answer>> {
        job.check(&self.source.artifact)?;
        let store = job.needs_store(&self.source.artifact).then(|| self.source.store()).transpose()?;
        let scope =
            if let Job::Projectors { by_orbit: false, .. } = job { Scope::WholeRing } else { Scope::Types };
        self.with_result(scope, monitor, |result| {
            let whole = result.choose(&[""; 0])?;
            let narrowed = |&(position, start, end): &Chosen| {
                let mut choice = whole[position].clone();
                choice.copies = start..end;
                choice
            };
            let mut answers = Vec::new();
            job.run(result, &chosen.iter().map(narrowed).collect::<Vec<_>>(), store, &mut |product| {
                answers.extend(match product {
                    Product::Report(report) => {
                        Some(Answer::Dense(Array::flat(jobs::text(result, report, format)?)))
                    }
                    Product::Matrices(_, array)
                    | Product::OrbitalBlocks(_, array)
                    | Product::Vectors(array) => Some(Answer::Dense(Array::of(array))),
                    Product::Block { block: matrix, .. } | Product::Sparse(matrix) => {
                        Some(Answer::Sparse(compressed_rows(&matrix)))
                    }
                    Product::Columns(_) | Product::Residual(_) => None,
                });
                Ok(())
            })?;
            Ok(answers)
        })
    }
}

/// What Python's `Component` says of itself. The keys are the names of its fields.
#[derive(IntoPyObject)]
struct Facts {
    label: String,
    dimension: u64,
    multiplicity: usize,
    indicator: i8,
    schur_index: Option<usize>,
    is_irreducible: Option<bool>,
    block_size: usize,
    is_real: bool,
    character_field: String,
    complex_conjugate: Option<String>,
    galois_conjugates: Vec<String>,
    constituents: Vec<String>,
}

impl Facts {
    fn of(decomposition: &Decomposition<'_>, position: usize) -> Self {
        let all = decomposition.components();
        let component = &all[position];
        let label_of = |other: &Component| other.label().to_owned();
        // With phases the conjugate need not occur.
        let has_conjugate =
            component.complex_conjugate() != position || component.is_real() || component.indicator() != 0;
        Self {
            label: label_of(component),
            dimension: component.dimension(),
            multiplicity: component.multiplicity(),
            indicator: component.indicator(),
            schur_index: component.schur_index(),
            is_irreducible: component.is_irreducible(),
            block_size: component.block_size(),
            is_real: component.is_real(),
            character_field: decomposition.character_field(position).to_string(),
            complex_conjugate: has_conjugate.then(|| label_of(&all[component.complex_conjugate()])),
            galois_conjugates: all[component.galois_conjugates()].iter().map(label_of).collect(),
            constituents: component.constituents().into(),
        }
    }
}

/// A projector's type of orbit, its exact coefficients, the polynomial and the value of t, and the
/// coefficients' values.
type WrittenProjector = (usize, Vec<String>, Option<(String, [f64; 2])>, Array);

impl Solver {
    fn in_background<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Shared, &Monitor) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let shared = self.0.clone();
        job::run(py, move |monitor| work(&shared, monitor))
    }

    /// For a job with one product.
    fn answer(&self, py: Python<'_>, job: Job, chosen: Vec<Chosen>, format: Format) -> PyResult<Answer> {
        self.in_background(py, move |shared, monitor| {
            Ok(shared.run(&job, &chosen, format, monitor)?.swap_remove(0))
        })
    }
}

#[pymethods]
impl Solver {
    /// Nothing is computed until it is needed.
    #[new]
    fn new(artifact: &Artifact, over: &str, isotypic: bool, plain: bool) -> PyResult<Self> {
        let mut options = Options::default();
        options.over = named(
            "over",
            over,
            &[Over::Complex, Over::Real, Over::Rational].map(|over| (over.name(), over)),
        )?;
        options.isotypic = isotypic;
        options.plain = plain;
        Ok(Self(Arc::new(Shared {
            source: artifact.clone(),
            options,
            by_type: Spares(Mutex::default()),
            in_whole_ring: Spares(Mutex::default()),
        })))
    }

    fn components(&self, py: Python<'_>) -> PyResult<Vec<Facts>> {
        let all = |result: &Decomposition<'_>| {
            Ok((0..result.components().len()).map(|at| Facts::of(result, at)).collect())
        };
        self.in_background(py, move |shared, monitor| shared.with_result(Scope::Types, monitor, all))
    }

    fn projectors(&self, py: Python<'_>, position: usize) -> PyResult<Vec<WrittenProjector>> {
        let parts = |(orbit_type, projector): (usize, irrproj_split::Projector)| {
            let values =
                projector.values.iter().map(|&[real, imaginary]| Complex64::new(real, imaginary)).collect();
            (orbit_type, projector.coefficients, projector.extension, Array::flat(values))
        };
        let all = move |result: &Decomposition<'_>| {
            Ok(jobs::projectors_by_type(result, position)?.into_iter().map(parts).collect())
        };
        self.in_background(py, move |shared, monitor| shared.with_result(Scope::Types, monitor, all))
    }

    /// A job that takes no input. Exact values come as the program's JSON.
    fn job(&self, py: Python<'_>, name: &str, chosen: Vec<Chosen>) -> PyResult<Answer> {
        let job = match name {
            "basis" => Job::Basis { columns: Some(Storage::Sparse), matrices: false },
            "matrices" => Job::Basis { columns: None, matrices: true },
            "projector_matrix" => Job::ProjectorMatrix,
            "orbital_blocks" => Job::OrbitalBlocks(None),
            "exact_blocks" => Job::ExactBlocks,
            "exact_matrices" => Job::ExactIrreducibles { by_orbit: true },
            "scheme" => Job::Scheme,
            _ => return Err(pyo3::exceptions::PyKeyError::new_err(name.to_owned())),
        };
        self.answer(py, job, chosen, Format::Json)
    }

    fn project(&self, py: Python<'_>, chosen: Chosen, vectors: Vec<Copied<f64>>) -> PyResult<Answer> {
        self.answer(
            py,
            Job::Project(vectors.into_iter().map(Copied::complex).collect()),
            vec![chosen],
            Format::Json,
        )
    }

    fn expand(&self, py: Python<'_>, chosen: Chosen, vectors: Vec<Copied<f64>>) -> PyResult<Answer> {
        self.answer(
            py,
            Job::Expand(vectors.into_iter().map(Copied::complex).collect()),
            vec![chosen],
            Format::Json,
        )
    }

    /// The blocks by component and then by matrix; and how far from invariant each matrix was. With no tolerance
    /// they are averaged.
    fn blocks(
        &self,
        py: Python<'_>,
        matrices: Vec<GivenMatrix>,
        chosen: Vec<Chosen>,
        tolerance: Option<f64>,
    ) -> PyResult<(Vec<Answer>, Vec<f64>)> {
        let invariance = tolerance.map_or(Invariance::Averaged, Invariance::Within);
        self.in_background(py, move |shared, monitor| {
            let source = &shared.source;
            let invariant = |matrix: GivenMatrix| {
                Ok(InvariantMatrix::new(
                    &matrix.checked()?,
                    invariance,
                    &source.artifact,
                    Scope::Types,
                    source.store()?,
                    monitor,
                )?)
            };
            let matrices: Vec<InvariantMatrix> =
                matrices.into_iter().map(invariant).collect::<Result<_>>()?;
            let deviations = matrices.iter().map(InvariantMatrix::deviation).collect();
            Ok((shared.run(&Job::Blocks(matrices), &chosen, Format::Json, monitor)?, deviations))
        })
    }

    /// What `irrproj-split` prints.
    fn format(&self, py: Python<'_>, name: &str, by_orbit: bool) -> PyResult<Answer> {
        let formats =
            [Format::Text, Format::Json, Format::Latex, Format::Gap].map(|format| (format.name(), format));
        let format = named("the format", name, &formats)?;
        self.answer(py, Job::Projectors { by_orbit, numbers: Numbers::Exact }, Vec::new(), format)
    }
}
