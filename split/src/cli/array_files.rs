//! The `.npy` and `.npz` files of one run. None appears until all are ready.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use irrproj_arrays::npy;
use irrproj_program::print_summary;
use irrproj_support::atomic::{AtomicFile, commit_all, create_folder};
use irrproj_support::destination::{check_distinct, is_standard_output};
use irrproj_support::text::printable;

use super::arguments::ArrayRequests;
use super::npy_files::write_array;
use crate::error::Result;
use crate::{Array, Choice, Component, Decomposition, SparseBasis, SparseMatrix};

/// There can be more components than a process may have open files.
const FILES_AT_ONCE: usize = 64;
/// A block of this many bytes goes to its draft at once, and does not wait in memory.
const LARGE_BLOCK: u64 = 1 << 22;

pub(super) struct ArrayFiles<'a> {
    requests: &'a ArrayRequests,
    /// No output may replace one of these.
    inputs: Vec<PathBuf>,
    basis: Option<BasisFile>,
    /// All other files, in their order.
    waiting: Vec<(PathBuf, Contents)>,
    open_drafts: usize,
    folders: BTreeSet<PathBuf>,
    /// The largest of the arrays that were tested.
    residual: Option<f64>,
}

enum Contents {
    Dense(Array<'static>),
    Sparse(SparseMatrix),
    Written(AtomicFile),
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
        let folders = requests.irreps.iter().chain(&requests.blocks).cloned().collect();
        let files =
            Self { requests, inputs, basis, waiting: Vec::new(), open_drafts: 0, folders, residual: None };
        let vectors = [requests.project.get(1), requests.expand.get(1)].into_iter().flatten();
        files.check_outputs(vectors.chain(&requests.irreps).chain(&requests.blocks))?;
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
        let header = npy::column_major_header(npy::double_type(basis.real), &[rows, columns]);
        let entry_bytes = npy::double_width(basis.real);
        basis.file.reserve((header.len() + rows * columns * entry_bytes) as u64)?;
        Ok(basis.file.write_with(|output| output.write_all(&header))?)
    }

    pub(super) fn extend_basis(
        &mut self,
        component: &Component,
        copy: usize,
        vectors: &Array<'_>,
    ) -> Result<()> {
        self.note_residual(vectors.residual);
        let Some(basis) = &mut self.basis else { return Ok(()) };
        basis.file.write_with(|output| npy::write_doubles(vectors.values(), basis.real, output))?;
        let (start, end) = (basis.columns, basis.columns + component.dimension() as usize);
        basis.legend.push(format!("T[:, {start}:{end}] spans {}.{}", component.label(), copy + 1));
        basis.columns = end;
        Ok(())
    }

    /// Writes the basis at once: sparse if its name says so.
    pub(super) fn write_whole_basis(
        &mut self,
        SparseBasis { matrix, residual }: &SparseBasis,
        components: &[Component],
        choices: &[Choice],
    ) -> Result<()> {
        self.note_residual(Some(*residual));
        let Some(basis) = &mut self.basis else { return Ok(()) };
        for Choice { position, copies } in choices {
            let (label, start) = (components[*position].label(), basis.columns);
            basis.columns += components[*position].dimension() as usize * copies.len();
            let last = if copies.len() > 1 { format!(" to {label}.{}", copies.end) } else { String::new() };
            basis.legend.push(format!(
                "T[:, {start}:{}] spans {label}.{}{last}",
                basis.columns,
                copies.start + 1
            ));
        }
        if self.requests.has_sparse_basis() {
            return write_sparse(matrix, &basis.file);
        }
        basis.file.reserve(matrix.0.npy_size())?;
        Ok(basis.file.write_with(|output| matrix.0.write_npy(output))?)
    }

    /// Two chosen copies of one component give the same file, which is written once.
    pub(super) fn add(&mut self, path: PathBuf, array: Array<'static>) {
        self.note_residual(array.residual);
        let is_same = |contents: &Contents| matches!(contents, Contents::Dense(known) if *known == array);
        if !self.waiting.iter().any(|(known, contents)| *known == path && is_same(contents)) {
            self.waiting.push((path, Contents::Dense(array)));
        }
    }

    pub(super) fn add_block(
        &mut self,
        folder: &Path,
        component: &Component,
        block: SparseMatrix,
    ) -> Result<()> {
        let path = folder.join(format!("{}.npz", component.label()));
        self.folders.insert(folder.into());
        let is_large = block.npz_size() >= LARGE_BLOCK;
        let mut contents = Contents::Sparse(block);
        if is_large && self.open_drafts < FILES_AT_ONCE {
            create_folder(folder)?;
            contents = Contents::Written(contents.into_draft(&path)?);
            self.open_drafts += 1;
        }
        self.waiting.push((path, contents));
        Ok(())
    }

    pub(super) fn add_labelled(&mut self, folder: &Path, component: &Component, array: Array<'static>) {
        self.add(folder.join(format!("{}.npy", component.label())), array);
    }

    /// Puts the files in place, and says what they hold.
    pub(super) fn commit(self, write_headline: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.folders.iter().try_for_each(|folder| create_folder(folder))?;
        self.check_outputs(self.waiting.iter().map(|(path, _)| path))?;
        let (mut drafts, legend) = match self.basis {
            Some(BasisFile { file, legend, .. }) => (vec![file], legend),
            None => Default::default(),
        };
        let mut paths: Vec<PathBuf> = self.requests.basis.iter().cloned().collect();
        for (path, contents) in self.waiting {
            if drafts.len() == FILES_AT_ONCE {
                commit_all(std::mem::take(&mut drafts))?;
            }
            drafts.push(contents.into_draft(&path)?);
            paths.push(path);
        }
        commit_all(drafts)?;
        Ok(print_summary(paths.iter().any(|path| is_standard_output(path)), |output| {
            write_headline(output)?;
            writeln!(output)?;
            legend.iter().try_for_each(|line| writeln!(output, "{line}"))?;
            for path in &paths {
                writeln!(output, "Wrote {}", printable(&path.display().to_string()))?;
            }
            self.residual.map_or(Ok(()), |residual| writeln!(output, "Residual: {residual:.1e}"))
        })?)
    }

    pub(super) fn note_residual(&mut self, residual: Option<f64>) {
        self.residual = self.residual.into_iter().chain(residual).reduce(f64::max);
    }

    fn check_outputs<'p>(&'p self, outputs: impl Iterator<Item = &'p PathBuf>) -> Result<()> {
        let outputs: Vec<&Path> = outputs.chain(&self.requests.basis).map(PathBuf::as_path).collect();
        Ok(check_distinct(&self.inputs.iter().map(PathBuf::as_path).collect::<Vec<_>>(), &outputs)?)
    }
}

impl Contents {
    fn into_draft(self, path: &Path) -> Result<AtomicFile> {
        match self {
            Self::Written(file) => Ok(file),
            Self::Dense(array) => {
                let file = AtomicFile::create(path)?;
                file.write_with(|output| write_array(&array, output))?;
                Ok(file)
            }
            Self::Sparse(matrix) => {
                let file = AtomicFile::create(path)?;
                write_sparse(&matrix, &file)?;
                Ok(file)
            }
        }
    }
}

fn write_sparse(matrix: &SparseMatrix, file: &AtomicFile) -> Result<()> {
    file.reserve(matrix.npz_size())?;
    Ok(file.write_with(|output| matrix.write_npz(output))?)
}
