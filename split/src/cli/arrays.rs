//! The jobs that write `.npy` and `.npz` files. Their inputs are read, and their outputs tried, before any long work.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use irrproj_arrays::is_written_by_us;
use irrproj_program::note;
use irrproj_support::outputs::Outputs;

use super::Run;
use super::array_files::ArrayFiles;
use super::npy_files::{read_matrix, read_vector, read_vectors};
use crate::error::{Error, Result};
use crate::jobs::{Job, whole_component};
use crate::{Choice, Decomposition, InvariantMatrix};

impl Run<'_> {
    pub(super) fn write_arrays(&mut self) -> Result<()> {
        let requests = &self.arguments.arrays;
        let block_folders =
            requests.blocks.as_ref().map_or(Ok(Vec::new()), |top| folders(top, &requests.matrix))?;
        let mut files = ArrayFiles::begin(requests, self.outputs(&block_folders)?, block_folders)?;
        let mut jobs = self.array_jobs()?;
        if jobs.iter().any(|job| job.needs_store(&self.artifact)) || !requests.expand.is_empty() {
            self.store.open(&self.artifact)?;
        }
        let result = self.solve()?;
        let choices = result.choose(&self.arguments.component)?;
        if let Some(path) = requests.expand.first() {
            jobs.insert(0, expansion(path, &result, &choices)?);
        }
        files.start_basis(&result, &choices)?;
        let run = |job: &Job| {
            job.run(&result, &choices, self.store.opened.as_ref(), &mut |product| {
                files.take(&result, job, product)
            })
        };
        self.store.unless_changed(jobs.iter().try_for_each(run))?;
        files.commit(&result)
    }

    fn outputs(&self, block_folders: &[PathBuf]) -> Result<Outputs> {
        let requests = &self.arguments.arrays;
        let inputs = requests.inputs().chain(&self.store.path).cloned().chain([self.source.file().into()]);
        let folders = requests.irreps.iter().chain(&requests.blocks).chain(block_folders);
        // Runs for some components each may fill one folder together.
        let is_earlier_output =
            if self.arguments.component.is_empty() { is_labelled_array } else { |_: &Path| false };
        Ok(Outputs::new(inputs.collect(), folders, is_earlier_output)?)
    }

    /// All but `--expand`, whose input has a length that only the result knows.
    fn array_jobs(&mut self) -> Result<Vec<Job>> {
        let requests = &self.arguments.arrays;
        let mut jobs = Vec::new();
        if requests.basis.is_some() || requests.irreps.is_some() {
            jobs.push(Job::Basis { columns: requests.basis_storage(), matrices: requests.irreps.is_some() });
        }
        if !requests.matrix.is_empty() {
            jobs.push(Job::Blocks(
                requests.matrix.iter().map(|path| self.invariant_matrix(path)).collect::<Result<_>>()?,
            ));
        } else if requests.blocks.is_some() {
            Job::OrbitalBlocks(None).check(&self.artifact)?;
            let combination =
                requests.combination.as_ref().map(|path| read_vector(path, self.artifact.rank(), "orbitals"));
            jobs.push(Job::OrbitalBlocks(combination.transpose()?));
        }
        if let Some(path) = requests.project.first() {
            self.store.open(&self.artifact)?;
            jobs.push(Job::Project(read_vectors(path, self.artifact.degree() as usize, "points")?));
        }
        Ok(jobs)
    }

    fn invariant_matrix(&mut self, path: &Path) -> Result<InvariantMatrix> {
        let requests = &self.arguments.arrays;
        let store = self.store.open(&self.artifact)?;
        let matrix = InvariantMatrix::new(
            &read_matrix(path)?,
            requests.invariance(),
            &self.artifact,
            self.arguments.scope(),
            store,
            &self.monitor,
        );
        let matrix = matrix.map_err(|error| match error {
            Error::Usage(cause) => Error::in_file(path, cause),
            other => other,
        })?;
        if requests.average {
            note(&format!(
                "note: averaging moved {} by {:.1e} of its Frobenius norm",
                path.display(),
                matrix.deviation()
            ));
        }
        Ok(matrix)
    }
}

fn expansion(path: &Path, result: &Decomposition<'_>, choices: &[Choice]) -> Result<Job> {
    let component = &result.components()[whole_component(result, choices)?];
    let rows = format!("rows of a block of {}", component.label());
    Ok(Job::Expand(read_vectors(path, component.block_size(), &rows)?))
}

/// Whether we wrote it, under the name of a component.
fn is_labelled_array(path: &Path) -> bool {
    let stem = path.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default();
    let dimension = stem.trim_end_matches(|c: char| c.is_ascii_lowercase());
    dimension.parse::<u64>().is_ok() && is_written_by_us(path)
}

/// One matrix has the folder itself. Several have one inside it each, named as their files without the endings.
fn folders(top: &Path, matrices: &[PathBuf]) -> Result<Vec<PathBuf>> {
    if matrices.len() <= 1 {
        return Ok(vec![top.into()]);
    }
    let mut folders = Vec::new();
    let mut taken = BTreeSet::new();
    for path in matrices {
        let is_packed = path.extension().is_some_and(|ending| ending == "gz");
        let unpacked = if is_packed { path.with_extension("") } else { path.clone() };
        let folder = top.join(unpacked.file_stem().unwrap_or_default());
        if !taken.insert(folder.clone()) {
            let cause = format!("its blocks and another matrix's would both go to {}", folder.display());
            return Err(Error::in_file(path, cause));
        }
        folders.push(folder);
    }
    Ok(folders)
}
