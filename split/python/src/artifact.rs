//! An artifact with its orbital store, both in memory.

use std::path::PathBuf;
use std::sync::Arc;

use irrproj_format::{self as format, Orbital, OrbitalStore, Point};
use irrproj_prepare::{Generators, MemoryBudget, Options, Summary};
use irrproj_support::resources::require_memory;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::action::{Action, options_under};
use crate::arrays::{Array, Copied};
use crate::errors::{Failure, Result};
use crate::job;

#[pyclass(frozen, module = "_irrproj.native")]
#[derive(Clone)]
pub struct Artifact {
    pub artifact: Arc<format::Artifact>,
    /// Or why there is none. As in the programs, that matters only to work that needs it.
    store: Result<Arc<OrbitalStore>>,
}

/// The keywords of `prepare`.
#[derive(FromPyObject)]
struct Choices {
    name: String,
    max_rank: Option<usize>,
    by_orbit: bool,
    store: bool,
    memory: Option<u64>,
    scratch: PathBuf,
}

/// The base, size and count of a type of orbit, and its orbitals.
type OrbitType = (u32, u32, u32, Array);

impl Artifact {
    fn new(artifact: format::Artifact, store: Option<Result<OrbitalStore>>) -> Self {
        let absent =
            || Err(Failure::Input("this needs the orbital store, which store=False has left out".into()));
        Self { artifact: Arc::new(artifact), store: store.unwrap_or_else(absent).map(Arc::new) }
    }

    pub fn store(&self) -> Result<&OrbitalStore> {
        self.store.as_deref().map_err(Failure::clone)
    }

    /// Runs a job that has its own handle on both.
    fn job<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Self, &irrproj_split::Monitor) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let handle = self.clone();
        job::run(py, move |monitor| work(&handle, monitor))
    }

    /// The orbital of (`point`, j) for each j.
    fn row(&self, point: u32) -> Result<impl Iterator<Item = u16>> {
        let row = self
            .store()?
            .row(Point(point))
            .ok_or_else(|| Failure::Input(format!("there is no row {point}")))?;
        Ok(row.into_iter().map(|orbital| orbital.0))
    }
}

#[pymethods]
impl Artifact {
    #[staticmethod]
    fn prepare(py: Python<'_>, action: &Action, choices: Choices) -> PyResult<Self> {
        let generators = action.generators.clone();
        job::run(py, move |monitor| {
            let mut options = options_under(monitor);
            options.memory =
                choices.memory.map(|bytes| MemoryBudget::new(bytes, choices.scratch)).transpose()?;
            options.max_rank = choices.max_rank.unwrap_or(options.max_rank);
            options.max_whole_rank = match (choices.by_orbit, choices.max_rank) {
                (true, _) => Some(0),
                (false, None) => Some(Options::USUAL_MAX_WHOLE_RANK),
                (false, Some(_)) => Some(Options::solvable_whole_rank()),
            };
            let prepared = irrproj_prepare::prepare(&choices.name, &generators, &options)?;
            let store = choices.store.then(|| prepared.store()).transpose()?;
            Ok(Self::new(prepared.into_artifact(), store.map(Ok)))
        })
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, store: Option<PathBuf>) -> PyResult<Self> {
        job::run(py, move |_| {
            let artifact = format::Artifact::load(&path)?;
            let store = store.map(|path| Ok(OrbitalStore::load(&path, &artifact)?));
            Ok(Self::new(artifact, store))
        })
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, artifact: Copied<u8>, store: Option<Copied<u8>>) -> PyResult<Self> {
        job::run(py, move |_| {
            let artifact = format::Artifact::from_bytes(&artifact.0)?;
            let store = store.map(|bytes| OrbitalStore::from_bytes(bytes.0, &artifact)).transpose()?;
            Ok(Self::new(artifact, store.map(Ok)))
        })
    }

    #[staticmethod]
    fn store_beside(path: PathBuf) -> PathBuf {
        OrbitalStore::path_beside(&path)
    }

    fn to_bytes(&self, py: Python<'_>) -> PyResult<(Array, Option<Array>)> {
        self.job(py, |handle, _| {
            let store = handle.store().ok().map(|store| Array::flat(store.as_bytes().to_vec()));
            Ok((Array::flat(handle.artifact.to_bytes()), store))
        })
    }

    fn save(&self, py: Python<'_>, path: PathBuf, with_store: bool) -> PyResult<()> {
        self.job(py, move |handle, _| {
            Ok(if with_store {
                handle.store()?.save_with(&handle.artifact, &path)
            } else {
                handle.artifact.save(&path)
            }?)
        })
    }

    #[getter]
    fn name(&self) -> &str {
        self.artifact.name()
    }

    #[getter]
    fn degree(&self) -> u32 {
        self.artifact.degree()
    }

    #[getter]
    fn rank(&self) -> usize {
        self.artifact.rank()
    }

    #[getter]
    fn phase_order(&self) -> u32 {
        self.artifact.phase_order()
    }

    #[getter]
    fn has_cover(&self) -> bool {
        self.artifact.cover().is_some()
    }

    #[getter]
    fn has_store(&self) -> bool {
        self.store.is_ok()
    }

    /// Raises the reason why there is no store. Otherwise tells whether it is known to be the artifact's own.
    fn check_store(&self) -> PyResult<bool> {
        Ok(self.store()?.is_bound())
    }

    fn summary(&self, py: Python<'_>) -> PyResult<String> {
        self.job(py, |handle, _| Ok(Summary::of(&handle.artifact).to_string()))
    }

    fn orbitals(&self, py: Python<'_>) -> PyResult<(Array, Array)> {
        self.job(py, |handle, _| {
            Ok((table_of(handle.artifact.orbitals()), Array::flat(handle.artifact.orbital_sizes())))
        })
    }

    fn orbit_types(&self, py: Python<'_>) -> PyResult<Vec<OrbitType>> {
        self.job(py, |handle, _| {
            let types = handle.artifact.orbit_types();
            Ok(types.iter().map(|of| (of.base.0, of.size, of.count, table_of(&of.orbitals))).collect())
        })
    }

    fn intersection_numbers(&self, py: Python<'_>) -> PyResult<Array> {
        self.job(py, |handle, _| {
            let mut entries = Vec::new();
            for (r, row) in (0..).zip(handle.artifact.table()) {
                entries.extend(
                    row.iter().flat_map(|term| [term.left.0.into(), term.right.0.into(), r, term.count]),
                );
            }
            Ok(Array::new(&[entries.len() / 4, 4], entries))
        })
    }

    fn action(&self, py: Python<'_>) -> PyResult<Action> {
        self.job(py, |handle, _| {
            let store = handle.store()?;
            let owned = |lists: Vec<&[u32]>| Vec::from_iter(lists.into_iter().map(Vec::from));
            let generators = Generators::from_images(&owned(store.generators()))?;
            Ok(Action::of(match store.phases() {
                Some(phases) => generators.with_phases(handle.artifact.phase_order(), &owned(phases))?,
                None => generators,
            }))
        })
    }

    fn colouring(&self, py: Python<'_>, points: Copied<u32>) -> PyResult<Array> {
        self.job(py, move |handle, monitor| {
            let shape = [points.0.len(), handle.artifact.degree() as usize];
            let bytes = shape[0] * shape[1] * size_of::<u16>();
            require_memory(bytes as u64, || format!("a colouring of {} × {}", shape[0], shape[1]))?;
            let mut colours = vec![0; shape[0] * shape[1]];
            colours.par_chunks_mut(shape[1]).zip(points.0).try_for_each(|(row, point)| -> Result<()> {
                monitor.check()?;
                row.iter_mut().zip(handle.row(point)?).for_each(|(slot, colour)| *slot = colour);
                Ok(())
            })?;
            Ok(Array::new(&shape, colours))
        })
    }

    fn verify(&self, py: Python<'_>, json: Copied<u8>, file: String) -> PyResult<()> {
        self.job(py, move |handle, monitor| {
            let document = irrproj_split::verify::Document::read(&json.0[..], &file)?;
            let store = document.needs_store(&handle.artifact).then(|| handle.store()).transpose()?;
            Ok(document.prove(&handle.artifact, store, monitor).map(drop)?)
        })
    }
}

/// A row for each orbital: its pair, its length and its transpose.
fn table_of(orbitals: &[Orbital]) -> Array {
    let row = |orbital: &Orbital| {
        [orbital.pair[0].0, orbital.pair[1].0, orbital.length, orbital.transpose.0.into()]
    };
    Array::new(&[orbitals.len(), 4], orbitals.iter().flat_map(row).collect())
}
