//! The jobs that write `.npy` files: bases, irreducible matrices, blocks and projections.

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use irrproj_format::{Artifact, OrbitalStore};
use irrproj_program::{note, print_summary};
use irrproj_support::atomic::{AtomicFile, commit_all, create_folder};
use irrproj_support::destination::{check_distinct, is_standard_output};
use irrproj_support::npy;
use irrproj_support::text::printable;

use super::npy_files::{Array, element_type, read_vector, write_entries};
use crate::centralizer::{Floats, Scalar};
use crate::decomposition::{Component, Decomposition};
use crate::error::{Error, Result};
use crate::numeric::{
    Basis, Entry, MatrixUnits, combine_blocks, homomorphism_residual, project, separate_copies,
};
use crate::output::text::write_headline;

/// There can be more components than a process may have open files.
const FILES_AT_ONCE: usize = 64;

#[derive(clap::Args)]
#[command(next_help_heading = "Arrays for NumPy", group = clap::ArgGroup::new("files").multiple(true))]
pub(super) struct Requests {
    /// Write the unitary splitting basis T, with columns by component, then copy
    #[arg(long, value_name = "FILE", group = "files")]
    basis: Option<PathBuf>,
    /// Write LABEL.npy for each component: the generators' matrices in that basis
    #[arg(long, value_name = "FOLDER", group = "files")]
    irreps: Option<PathBuf>,
    /// Write LABEL.npy for each component: each orbital matrix as a k × k block
    #[arg(long, value_name = "FOLDER", group = "files")]
    blocks: Option<PathBuf>,
    /// With --blocks: give the one block of the combination with these coefficients (.npy or text)
    #[arg(long, value_name = "FILE", requires = "blocks")]
    combination: Option<PathBuf>,
    /// Project a vector (.npy or text) on the chosen components, and write the result
    #[arg(long, num_args = 2, value_names = ["VECTOR", "FILE"], group = "files", requires = "component",
          action = clap::ArgAction::Set)]
    project: Vec<PathBuf>,
    /// Choose components such as 51a,680, or copies such as 63.2 [default: all]
    #[arg(long, value_name = "LABELS", value_delimiter = ',', requires = "files")]
    component: Vec<String>,
    /// The orbital store [default: ARTIFACT.orbitals]
    #[arg(long, value_name = "FILE", requires = "files")]
    store: Option<PathBuf>,
}

/// The requests with their inputs read and their outputs begun, before any long work.
pub(super) struct Job<'a> {
    requests: &'a Requests,
    inputs: Vec<PathBuf>,
    store: Option<OrbitalStore>,
    combination: Option<Vec<Scalar>>,
    vector: Option<Vec<Scalar>>,
    basis: Option<AtomicFile>,
    /// Arrays that wait for the others, and lines for the user.
    finished: Vec<(PathBuf, Array)>,
    report: Vec<String>,
    residual: f64,
}

/// A component, and those of its copies that were chosen.
struct Choice<'a> {
    component: &'a Component,
    copies: Range<usize>,
    /// Of all its copies; or only their sum, if no job needs them apart.
    projectors: Vec<Vec<Scalar>>,
}

impl Requests {
    pub(super) fn is_wanted(&self) -> bool {
        self.needs_matrix_units() || !self.project.is_empty()
    }

    fn needs_matrix_units(&self) -> bool {
        self.basis.is_some() || self.irreps.is_some() || self.blocks.is_some()
    }

    pub(super) fn needs_copies(&self) -> bool {
        self.needs_matrix_units() || self.component.iter().any(|label| label.contains('.'))
    }

    pub(super) fn open<'a>(&'a self, artifact: &Artifact, path: &Path) -> Result<Job<'a>> {
        let store = self.store.clone().unwrap_or_else(|| OrbitalStore::path_beside(path));
        let needs_store = self.basis.is_some() || self.irreps.is_some() || !self.project.is_empty();
        let inputs = [path.into(), store.clone()]
            .into_iter()
            .chain(self.combination.clone())
            .chain(self.project.first().cloned());
        let job = Job {
            requests: self,
            inputs: inputs.collect(),
            store: needs_store.then(|| open_store(&store, artifact)).transpose()?,
            combination: self
                .combination
                .as_ref()
                .map(|path| read_vector(path, artifact.rank(), "orbitals"))
                .transpose()?,
            vector: self
                .project
                .first()
                .map(|path| read_vector(path, artifact.degree() as usize, "points"))
                .transpose()?,
            basis: self.basis.as_deref().map(AtomicFile::create).transpose()?,
            finished: Vec::new(),
            report: Vec::new(),
            residual: 0.0,
        };
        job.check_outputs(self.project.iter().skip(1).chain(&self.irreps).chain(&self.blocks))?;
        Ok(job)
    }

    fn choose<'a>(&self, decomposition: &'a Decomposition<'_>) -> Result<Vec<Choice<'a>>> {
        let components = decomposition.components();
        let all = || {
            components
                .iter()
                .enumerate()
                .map(|(position, component)| (position, 0..component.multiplicity))
                .collect()
        };
        let mut chosen: Vec<(usize, Range<usize>)> =
            if self.component.is_empty() { all() } else { Vec::new() };
        for name in &self.component {
            let (position, copies) = find(components, name)?;
            if chosen.iter().any(|(other, range)| {
                *other == position && range.start < copies.end && copies.start < range.end
            }) {
                return Err(Error::Usage(format!("--component names {name} twice")));
            }
            chosen.push((position, copies));
        }
        let choice = |(position, copies): (usize, Range<usize>)| {
            let (component, mut projectors) = (&components[position], decomposition.values(position));
            if decomposition.isotypic && self.needs_copies() {
                projectors = separate_copies(
                    Floats(&decomposition.ring),
                    projectors.swap_remove(0),
                    component.multiplicity,
                    component.indicator == 1,
                );
            }
            Choice { component, copies, projectors }
        };
        Ok(chosen.into_iter().map(choice).collect())
    }
}

fn open_store(path: &Path, artifact: &Artifact) -> Result<OrbitalStore> {
    let store = OrbitalStore::open(path, artifact)?;
    if !store.is_bound() {
        note(&format!(
            "warning: {} has format version 1, which cannot show that it is from the artifact's own run; \
             if in doubt, prepare both again",
            path.display()
        ));
    }
    Ok(store)
}

/// The component and the copies that `LABEL` or `LABEL.COPY` names.
fn find(components: &[Component], name: &str) -> Result<(usize, Range<usize>)> {
    let (label, copy) = name.split_once('.').map_or((name, None), |(label, copy)| (label, Some(copy)));
    let Some(position) = components.iter().position(|component| component.label == label) else {
        let labels: Vec<&str> = components.iter().map(|component| &component.label[..]).collect();
        return Err(Error::Usage(format!(
            "there is no component {label}; the labels are {}",
            labels.join(", ")
        )));
    };
    let count = components[position].multiplicity;
    match copy.map(str::parse::<usize>) {
        None => Ok((position, 0..count)),
        Some(Ok(copy)) if (1..=count).contains(&copy) => Ok((position, copy - 1..copy)),
        Some(_) => Err(Error::Usage(format!("the copy in {name} is outside 1..{count}"))),
    }
}

impl Job<'_> {
    pub(super) fn run(mut self, decomposition: &Decomposition<'_>) -> Result<()> {
        let computed = self.compute(decomposition);
        // A store that has changed spoils a result, and is the true cause of a failure.
        self.store.iter().try_for_each(OrbitalStore::check_unchanged)?;
        computed?;
        self.commit(decomposition)
    }

    fn compute(&mut self, decomposition: &Decomposition<'_>) -> Result<()> {
        let (requests, floats) = (self.requests, Floats(&decomposition.ring));
        let choices = requests.choose(decomposition)?;
        let all_real = choices.iter().all(|choice| choice.component.indicator == 1);
        if let Some(file) = &self.basis {
            let shape = [
                floats.0.degree() as usize,
                choices.iter().map(|c| c.component.dimension as usize * c.copies.len()).sum(),
            ];
            let header = npy::column_major_header(element_type(all_real), &shape);
            file.reserve((header.len() + shape[0] * shape[1] * if all_real { 8 } else { 16 }) as u64)?;
            file.write_with(|output| output.write_all(&header))?;
        }
        let mut column = 0;
        for choice in &choices {
            let real = choice.component.indicator == 1;
            let units = MatrixUnits::new(floats, &choice.projectors, real);
            if let Some(folder) = &requests.blocks {
                self.blocks(floats, choice.component, &units, folder)?;
            }
            if requests.basis.is_some() || requests.irreps.is_some() {
                let write =
                    if real { Self::basis_and_irreps::<f64> } else { Self::basis_and_irreps::<Scalar> };
                write(self, floats, choice, &units, all_real, &mut column)?;
            }
        }
        self.projection(floats, &choices, all_real)
    }

    fn blocks(
        &mut self,
        floats: Floats<'_>,
        component: &Component,
        units: &MatrixUnits,
        folder: &Path,
    ) -> Result<()> {
        let (blocks, k, real) =
            (units.orbital_blocks(floats), component.multiplicity, component.indicator == 1);
        self.residual = self.residual.max(homomorphism_residual(floats, &blocks, component.dimension)?);
        let array = match &self.combination {
            None => Array::stack(&blocks, k, real),
            Some(coefficients) => {
                let real = real && coefficients.iter().all(|coefficient| coefficient.im == 0.0);
                Array { shape: vec![k, k], ..Array::stack(&[combine_blocks(&blocks, coefficients)], k, real) }
            }
        };
        self.finish(folder.join(format!("{}.npy", component.label)), array);
        Ok(())
    }

    fn basis_and_irreps<T: Entry>(
        &mut self,
        floats: Floats<'_>,
        choice: &Choice<'_>,
        units: &MatrixUnits,
        all_real: bool,
        column: &mut usize,
    ) -> Result<()> {
        let store = self.store.as_ref().expect("the store is open for these jobs");
        let (colouring, generators, Component { label, dimension, .. }) =
            (store.colouring(), store.generators(), choice.component);
        let basis = Basis::<T>::new(floats.0, &colouring, units, *dimension as usize)?;
        let matrices: Vec<_> =
            generators.iter().map(|generator| basis.irreducible_matrix(generator)).collect();
        for copy in if self.basis.is_some() { choice.copies.clone() } else { 0..1 } {
            let residual = basis.with_copy(copy, |vectors| {
                let write = |output: &mut dyn Write| {
                    write_entries(vectors.iter().map(|entry| entry.widen()), all_real, output)
                };
                self.basis.iter().try_for_each(|file| file.write_with(write))?;
                Basis::residual(vectors, &generators, &matrices)
            })?;
            self.residual = self.residual.max(residual);
            let range = *column..*column + *dimension as usize;
            self.report.extend(
                self.basis
                    .is_some()
                    .then(|| format!("T[:, {}:{}] spans {label}.{}", range.start, range.end, copy + 1)),
            );
            *column = range.end;
        }
        if let Some(folder) = &self.requests.irreps {
            let matrices: Vec<_> = matrices.iter().map(|matrix| matrix.map(T::widen)).collect();
            self.finish(
                folder.join(format!("{label}.npy")),
                Array::stack(&matrices, *dimension as usize, choice.component.indicator == 1),
            );
        }
        Ok(())
    }

    fn projection(&mut self, floats: Floats<'_>, choices: &[Choice<'_>], all_real: bool) -> Result<()> {
        let (Some(vector), Some(store)) = (&self.vector, &self.store) else { return Ok(()) };
        let mut copies = Vec::new();
        for Choice { component, copies: chosen, projectors } in choices {
            let trace = component.dimension as usize * component.multiplicity / projectors.len();
            copies.extend(
                projectors[chosen.start..chosen.end.min(projectors.len())]
                    .iter()
                    .map(|projector| (trace, projector.clone())),
            );
        }
        let entries = project(floats.0, &store.colouring(), &copies, vector)?;
        let real = all_real && vector.iter().all(|entry| entry.im == 0.0);
        self.finish(self.requests.project[1].clone(), Array { shape: vec![entries.len()], entries, real });
        Ok(())
    }

    /// Two chosen copies of one component give the same file, which is written once.
    fn finish(&mut self, path: PathBuf, array: Array) {
        if !self.finished.iter().any(|(known, same)| *known == path && same.entries == array.entries) {
            self.finished.push((path, array));
        }
    }

    fn check_outputs<'p>(&'p self, outputs: impl Iterator<Item = &'p PathBuf>) -> Result<()> {
        let outputs: Vec<&Path> = outputs.chain(&self.requests.basis).map(PathBuf::as_path).collect();
        Ok(check_distinct(&self.inputs.iter().map(PathBuf::as_path).collect::<Vec<_>>(), &outputs)?)
    }

    fn commit(self, decomposition: &Decomposition<'_>) -> Result<()> {
        for folder in self.requests.irreps.iter().chain(&self.requests.blocks) {
            create_folder(folder)?;
        }
        self.check_outputs(self.finished.iter().map(|(path, _)| path))?;
        let mut drafts = Vec::from_iter(self.basis);
        for (path, array) in &self.finished {
            if drafts.len() == FILES_AT_ONCE {
                commit_all(std::mem::take(&mut drafts))?;
            }
            let file = AtomicFile::create(path)?;
            file.write_with(|output| array.write(output))?;
            drafts.push(file);
        }
        commit_all(drafts)?;
        let paths = || self.requests.basis.iter().chain(self.finished.iter().map(|(path, _)| path));
        Ok(print_summary(paths().any(|path| is_standard_output(path)), |output| {
            write_headline(decomposition, output)?;
            writeln!(output)?;
            self.report.iter().try_for_each(|line| writeln!(output, "{line}"))?;
            for path in paths() {
                writeln!(output, "Wrote {}", printable(&path.display().to_string()))?;
            }
            if self.requests.needs_matrix_units() {
                writeln!(output, "Residual: {:.1e}", self.residual)
            } else {
                Ok(())
            }
        })?)
    }
}
