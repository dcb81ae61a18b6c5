//! The `.npy` files of one run. None appears until all are ready.

use std::path::{Path, PathBuf};

use irrproj_program::print_summary;
use irrproj_support::atomic::{AtomicFile, commit_all, create_folder};
use irrproj_support::destination::{check_distinct, is_standard_output};
use irrproj_support::npy;
use irrproj_support::text::printable;

use super::arguments::ArrayRequests;
use super::npy_files::{element_type, write_array, write_entries};
use crate::error::Result;
use crate::{Array, Choice, Component, Decomposition};

/// There can be more components than a process may have open files.
const FILES_AT_ONCE: usize = 64;

pub(super) struct ArrayFiles<'a> {
    requests: &'a ArrayRequests,
    /// No output may replace one of these.
    inputs: Vec<PathBuf>,
    basis: Option<BasisFile>,
    /// Arrays that are small enough to wait for the others.
    waiting: Vec<(PathBuf, Array<'static>)>,
    /// The largest of the arrays that were tested.
    residual: Option<f64>,
}

/// The splitting basis, which is streamed one copy at a time.
struct BasisFile {
    file: AtomicFile,
    real: bool,
    columns: usize,
    /// Lines that tell the user which columns span which copy.
    legend: Vec<String>,
}

impl<'a> ArrayFiles<'a> {
    pub(super) fn begin(requests: &'a ArrayRequests, inputs: Vec<PathBuf>) -> Result<Self> {
        let file = requests.basis.as_deref().map(AtomicFile::create).transpose()?;
        let basis = file.map(|file| BasisFile { file, real: true, columns: 0, legend: Vec::new() });
        let files = Self { requests, inputs, basis, waiting: Vec::new(), residual: None };
        files
            .check_outputs(requests.project.iter().skip(1).chain(&requests.irreps).chain(&requests.blocks))?;
        Ok(files)
    }

    /// Sizes the basis, so that a small disk gives an error at the start.
    pub(super) fn start_basis(
        &mut self,
        decomposition: &Decomposition<'_>,
        choices: &[Choice],
    ) -> Result<()> {
        let Some(basis) = &mut self.basis else { return Ok(()) };
        let component = |choice: &Choice| &decomposition.components()[choice.position];
        basis.real = choices.iter().all(|choice| component(choice).is_real());
        let rows = decomposition.artifact().degree() as usize;
        let columns: usize =
            choices.iter().map(|choice| component(choice).dimension() as usize * choice.copies.len()).sum();
        let header = npy::column_major_header(element_type(basis.real), &[rows, columns]);
        let entry_bytes = if basis.real { 8 } else { 16 };
        basis.file.reserve((header.len() + rows * columns * entry_bytes) as u64)?;
        Ok(basis.file.write_with(|output| output.write_all(&header))?)
    }

    pub(super) fn extend_basis(
        &mut self,
        component: &Component,
        copy: usize,
        vectors: &Array<'_>,
    ) -> Result<()> {
        self.note_residual(vectors);
        let Some(basis) = &mut self.basis else { return Ok(()) };
        basis.file.write_with(|output| write_entries(vectors.values(), basis.real, output))?;
        let (start, end) = (basis.columns, basis.columns + component.dimension() as usize);
        basis.legend.push(format!("T[:, {start}:{end}] spans {}.{}", component.label(), copy + 1));
        basis.columns = end;
        Ok(())
    }

    /// Two chosen copies of one component give the same file, which is written once.
    pub(super) fn add(&mut self, path: PathBuf, array: Array<'static>) {
        self.note_residual(&array);
        if !self.waiting.iter().any(|(known, same)| *known == path && *same == array) {
            self.waiting.push((path, array));
        }
    }

    pub(super) fn add_labelled(&mut self, folder: &Path, component: &Component, array: Array<'static>) {
        self.add(folder.join(format!("{}.npy", component.label())), array);
    }

    /// Puts the files in place, and says what they hold.
    pub(super) fn commit(self, decomposition: &Decomposition<'_>) -> Result<()> {
        for folder in self.requests.irreps.iter().chain(&self.requests.blocks) {
            create_folder(folder)?;
        }
        self.check_outputs(self.waiting.iter().map(|(path, _)| path))?;
        let (mut drafts, legend) = match self.basis {
            Some(BasisFile { file, legend, .. }) => (vec![file], legend),
            None => Default::default(),
        };
        for (path, array) in &self.waiting {
            if drafts.len() == FILES_AT_ONCE {
                commit_all(std::mem::take(&mut drafts))?;
            }
            let file = AtomicFile::create(path)?;
            file.write_with(|output| write_array(array, output))?;
            drafts.push(file);
        }
        commit_all(drafts)?;
        let paths = || self.requests.basis.iter().chain(self.waiting.iter().map(|(path, _)| path));
        Ok(print_summary(paths().any(|path| is_standard_output(path)), |output| {
            decomposition.write_headline(output)?;
            writeln!(output)?;
            legend.iter().try_for_each(|line| writeln!(output, "{line}"))?;
            for path in paths() {
                writeln!(output, "Wrote {}", printable(&path.display().to_string()))?;
            }
            self.residual.map_or(Ok(()), |residual| writeln!(output, "Residual: {residual:.1e}"))
        })?)
    }

    fn note_residual(&mut self, array: &Array<'_>) {
        self.residual = self.residual.into_iter().chain(array.residual).reduce(f64::max);
    }

    fn check_outputs<'p>(&'p self, outputs: impl Iterator<Item = &'p PathBuf>) -> Result<()> {
        let outputs: Vec<&Path> = outputs.chain(&self.requests.basis).map(PathBuf::as_path).collect();
        Ok(check_distinct(&self.inputs.iter().map(PathBuf::as_path).collect::<Vec<_>>(), &outputs)?)
    }
}
