//! Generators, and the objects that their points stand for.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use irrproj_prepare::{
    self as library, Domain, Format, Generators, Input, Language, LineBreaks, Matrices, Monitor, Object,
    Options,
};
use irrproj_support::resources::require_memory;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::arrays::{Array, Copied};
use crate::errors::{Failure, Result, named};
use crate::job;

/// Fills the rows of objects that are shorter than others.
const NO_ENTRY: i32 = -1;

pub fn options_under(monitor: &Monitor) -> Options {
    let mut options = Options::default();
    options.monitor = monitor.clone();
    options
}

/// Files or the contents of one, and how to read them.
#[pyclass(frozen, module = "_irrproj.native")]
pub struct Reading(Arc<Source>);

struct Source {
    paths: Vec<PathBuf>,
    contents: Option<Vec<u8>>,
    overrides: library::Reading,
}

/// The keywords that stand for the flags of the same names.
#[derive(FromPyObject)]
struct Overrides {
    language: Option<String>,
    group: Option<String>,
    input_format: Option<String>,
    base: Option<u32>,
    degree: Option<u32>,
    line_breaks: Option<String>,
    max_input: Option<u64>,
}

#[pymethods]
impl Reading {
    #[new]
    fn new(paths: Vec<PathBuf>, contents: Option<Copied<u8>>, given: Overrides) -> PyResult<Self> {
        let mut overrides = library::Reading::default();
        overrides.language =
            given.language.map(|name| named("language", &name, Language::NAMED)).transpose()?;
        overrides.input_format =
            given.input_format.map(|name| named("input_format", &name, Format::NAMED)).transpose()?;
        overrides.line_breaks =
            given.line_breaks.map(|name| named("line_breaks", &name, LineBreaks::NAMED)).transpose()?;
        overrides.group = given.group;
        overrides.base = given.base;
        overrides.degree = given.degree;
        overrides.max_input = given.max_input;
        Ok(Self(Arc::new(Source { paths, contents: contents.map(|bytes| bytes.0), overrides })))
    }

    /// The action, how it was read, and the warnings.
    fn permutations(&self, py: Python<'_>) -> PyResult<(Action, String, Vec<String>)> {
        let source = self.0.clone();
        job::run(py, move |monitor| {
            let input = source.input(monitor)?;
            let lines = [&[input.format().to_owned()], input.sources()].concat();
            let warnings = input.warnings().to_vec();
            Ok((Action::of(input.into_permutations()?), lines.join("; "), warnings))
        })
    }

    fn matrices(&self, py: Python<'_>) -> PyResult<(u32, Array)> {
        let source = self.0.clone();
        job::run(py, move |monitor| {
            let matrices = source.input(monitor)?.into_matrices()?;
            let entries = matrices.entries();
            let size = matrices.size();
            Ok((matrices.field_size(), Array::new(&[entries.len(), size, size], entries.concat())))
        })
    }
}

impl Source {
    fn input(&self, monitor: &Monitor) -> Result<Input> {
        let options = options_under(monitor);
        Ok(match &self.contents {
            Some(contents) => Input::parse(contents, &self.overrides, &options)?,
            None => Input::read(&self.paths, &self.overrides, &options)?,
        })
    }
}

#[pyclass(frozen, module = "_irrproj.native")]
pub struct Action {
    pub generators: Generators,
    /// It knows the objects, unless they are the points. A twist changes only the generators above.
    derived: Option<Arc<library::Action>>,
}

impl Action {
    pub fn of(generators: Generators) -> Self {
        Self { generators, derived: None }
    }

    fn of_derived(action: library::Action) -> Self {
        Self { generators: action.generators().clone(), derived: Some(Arc::new(action)) }
    }
}

#[pymethods]
impl Action {
    #[staticmethod]
    fn from_images(
        py: Python<'_>,
        images: Copied<u32>,
        degree: usize,
        phases: Option<(u32, Copied<u32>)>,
    ) -> PyResult<Self> {
        job::run(py, move |_| {
            let generators = Generators::from_images(&images.rows(degree))?;
            Ok(Self::of(match phases {
                Some((order, exponents)) => generators.with_phases(order, &exponents.rows(degree))?,
                None => generators,
            }))
        })
    }

    #[staticmethod]
    fn on_vectors(
        py: Python<'_>,
        field_size: u32,
        entries: Copied<u32>,
        size: usize,
        start: Copied<u32>,
        on_lines: bool,
    ) -> PyResult<Self> {
        job::run(py, move |monitor| {
            let matrices = Matrices::new(field_size, &Copied(entries.rows(size)).rows(size))?;
            let act = if on_lines { library::Action::on_lines } else { library::Action::on_vectors };
            Ok(Self::of_derived(act(&matrices, &start.0, &options_under(monitor))?))
        })
    }

    fn derive(
        &self,
        py: Python<'_>,
        kind: String,
        numbers: Copied<u32>,
        letters: Option<&Self>,
        complement: bool,
    ) -> PyResult<Self> {
        let generators = self.generators.clone();
        let letters = letters.map(|action| action.generators.clone());
        job::run(py, move |monitor| {
            let mut options = options_under(monitor);
            if let ("regular", &[max_rank]) = (kind.as_str(), &numbers.0[..]) {
                options.max_rank = max_rank as usize;
            }
            let mut action = library::Action::new(&generators, &domain(&kind, numbers.0)?, &options)?;
            if let Some(letters) = letters {
                action = action.with_letters(&letters)?;
            }
            Ok(Self::of_derived(if complement { action.with_complement()? } else { action }))
        })
    }

    fn twisted(&self, py: Python<'_>, order: u32, exponents: Copied<u32>) -> PyResult<Self> {
        let generators = self.generators.clone();
        let derived = self.derived.clone();
        job::run(py, move |_| Ok(Self { generators: generators.twisted(order, &exponents.0)?, derived }))
    }

    #[getter]
    fn degree(&self) -> usize {
        self.generators.degree()
    }

    #[getter]
    fn count(&self) -> usize {
        self.generators.images().len()
    }

    #[getter]
    fn phase_order(&self) -> u32 {
        self.generators.phase_order()
    }

    #[getter]
    fn description(&self) -> Option<&str> {
        self.derived.as_ref()?.description()
    }

    fn images(&self, py: Python<'_>) -> PyResult<Array> {
        let generators = self.generators.clone();
        job::run(py, move |_| Ok(Array::of_rows(&generators.images())))
    }

    fn phases(&self, py: Python<'_>) -> PyResult<Option<Array>> {
        let generators = self.generators.clone();
        job::run(py, move |_| Ok(generators.phases().as_deref().map(Array::of_rows)))
    }

    fn orbits(&self, py: Python<'_>) -> PyResult<Array> {
        let generators = self.generators.clone();
        job::run(py, move |monitor| Ok(Array::flat(generators.orbits(&options_under(monitor))?)))
    }

    /// Its bytes, with the lowest first.
    fn order(&self, py: Python<'_>, effort: usize) -> PyResult<Option<Vec<u8>>> {
        let generators = self.generators.clone();
        job::run(py, move |_| Ok(generators.order(effort).map(|order| order.to_bytes_le())))
    }

    fn objects(&self, py: Python<'_>) -> PyResult<Array> {
        let degree = self.degree();
        let derived = self.derived.clone();
        job::run(py, move |monitor| match derived {
            Some(action) => table_of_objects(&action, monitor),
            None => Ok(Array::new(&[degree, 1], (0..degree as i32).collect())),
        })
    }
}

fn domain(kind: &str, numbers: Vec<u32>) -> Result<Domain> {
    Ok(match (kind, &numbers[..]) {
        ("subsets", &[size]) => Domain::Subsets(size as usize),
        ("wedge", &[size]) => Domain::Wedge(size as usize),
        ("all_subsets", []) => Domain::AllSubsets,
        ("words", &[letters]) => Domain::Words(letters as usize),
        ("tuples", &[size]) => Domain::Tuples(size as usize),
        ("tuples_with_repeats", &[size]) => Domain::TuplesWithRepeats(size as usize),
        ("monomials", &[degree]) => Domain::Monomials(degree as usize),
        ("monomials_up_to", &[degree]) => Domain::MonomialsUpTo(degree as usize),
        ("regular", _) => Domain::Elements,
        ("orbit_of_point", &[point]) => Domain::OrbitOfPoint(point),
        ("orbit_of_set", _) => Domain::OrbitOfSet(numbers),
        ("orbit_of_tuple", _) => Domain::OrbitOfTuple(numbers),
        _ => return Err(Failure::Other(format!("there is no action on {kind} of {numbers:?}"))),
    })
}

/// A row for each point.
fn table_of_objects(action: &library::Action, monitor: &Monitor) -> Result<Array> {
    let degree = action.generators().degree();
    let object = |point: usize| action.object(point as u32).expect("it is below the degree");
    // Where the sizes differ, the last object is a largest one.
    let width = entries_of(&object(degree - 1))?.len();
    require_memory((degree * width * size_of::<i32>()) as u64, || format!("a list of {degree} objects"))?;
    let mut table = vec![NO_ENTRY; degree * width];
    table.par_chunks_mut(width.max(1)).enumerate().try_for_each(|(point, row)| -> Result<()> {
        monitor.check()?;
        let object = object(point);
        let entries = entries_of(&object)?;
        row[..entries.len()].iter_mut().zip(&*entries).for_each(|(slot, &entry)| *slot = entry as i32);
        Ok(())
    })?;
    Ok(Array::new(&[degree, width], table))
}

fn entries_of(object: &Object) -> Result<Cow<'_, [u32]>> {
    Ok(match object {
        Object::Point(point) => std::slice::from_ref(point).into(),
        Object::Set(entries)
        | Object::Tuple(entries)
        | Object::Monomial(entries)
        | Object::Element(entries)
        | Object::Wedge(entries)
        | Object::Vector { entries, .. }
        | Object::Word { letters: entries, .. } => entries.into(),
        Object::MonomialMatrix { images, phases, .. } => [&images[..], phases].concat().into(),
        _ => return Err(Failure::Other(format!("the object {object} has no form in Python"))),
    })
}
