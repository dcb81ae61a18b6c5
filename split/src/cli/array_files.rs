//! The file that each product of a job goes to. None appears until all are ready.

use std::path::{Path, PathBuf};

use irrproj_arrays::npy;
use irrproj_program::print_summary;
use irrproj_support::atomic::AtomicFile;
use irrproj_support::destination::{check_distinct, is_standard_output};
use irrproj_support::outputs::Outputs;
use irrproj_support::text::printable;

use super::arguments::ArrayRequests;
use super::npy_files::write_array;
use crate::error::Result;
use crate::jobs::{Job, Product, Storage};
use crate::{Array, Choice, Decomposition, SparseMatrix};

pub(super) struct ArrayFiles<'a> {
    requests: &'a ArrayRequests,
    outputs: Outputs,
    /// One for each matrix, or one for the orbitals.
    block_folders: Vec<PathBuf>,
    basis: Option<AtomicFile>,
    is_basis_real: bool,
    /// Lines that tell the user which columns span which copy.
    legend: Vec<String>,
    written: Vec<PathBuf>,
    /// The largest of the arrays that were tested.
    residual: Option<f64>,
}

impl<'a> ArrayFiles<'a> {
    pub(super) fn begin(
        requests: &'a ArrayRequests,
        outputs: Outputs,
        block_folders: Vec<PathBuf>,
    ) -> Result<Self> {
        check_distinct(&[], &requests.outputs().map(PathBuf::as_path).collect::<Vec<_>>())?;
        for path in [requests.project.get(1), requests.expand.get(1)].into_iter().flatten() {
            outputs.check(path)?;
        }
        let basis = requests.basis.as_deref().map(|path| outputs.draft(path)).transpose()?;
        let written = requests.basis.iter().cloned().collect();
        Ok(Self {
            requests,
            outputs,
            block_folders,
            basis,
            is_basis_real: true,
            legend: Vec::new(),
            written,
            residual: None,
        })
    }

    /// A dense basis is streamed one copy at a time. It is sized now, so that a small disk gives an error at the start.
    pub(super) fn start_basis(&mut self, result: &Decomposition<'_>, choices: &[Choice]) -> Result<()> {
        let Some(file) = &self.basis else { return Ok(()) };
        let is_dense = self.requests.basis_storage() == Some(Storage::Dense);
        let mut columns = 0;
        for Choice { position, copies } in choices {
            let component = &result.components()[*position];
            self.is_basis_real &= component.is_real();
            let per_line = if is_dense { 1 } else { copies.len() };
            for first in copies.clone().step_by(per_line) {
                let end = columns + component.dimension() as usize * per_line;
                let label = component.label();
                let last = if per_line > 1 { format!(" to {label}.{}", copies.end) } else { String::new() };
                self.legend.push(format!("T[:, {columns}:{end}] spans {label}.{}{last}", first + 1));
                columns = end;
            }
        }
        if !is_dense {
            return Ok(());
        }
        let rows = result.artifact().degree() as usize;
        let header = npy::column_major_header(npy::double_type(self.is_basis_real), &[rows, columns]);
        let data =
            (rows as u64 * columns as u64).saturating_mul(npy::double_width(self.is_basis_real) as u64);
        file.reserve(data.saturating_add(header.len() as u64))?;
        Ok(file.write_with(|output| output.write_all(&header))?)
    }

    pub(super) fn take(&mut self, result: &Decomposition<'_>, job: &Job, product: Product<'_>) -> Result<()> {
        const ASKED: &str = "a job is run only if its output is named";
        let requests = self.requests;
        let labelled = |folder: &Path, position: usize, ending: &str| {
            folder.join(format!("{}.{ending}", result.components()[position].label()))
        };
        match product {
            Product::Columns(vectors) => {
                self.note_residual(vectors.residual);
                let file = self.basis.as_ref().expect(ASKED);
                Ok(file
                    .write_with(|output| npy::write_doubles(vectors.values(), self.is_basis_real, output))?)
            }
            Product::Sparse(basis) => write_sparse(&basis, self.basis.as_ref().expect(ASKED)),
            Product::Matrices(position, array) => {
                self.add(labelled(requests.irreps.as_ref().expect(ASKED), position, "npy"), &array)
            }
            Product::OrbitalBlocks(position, array) => {
                self.add(labelled(&self.block_folders[0], position, "npy"), &array)
            }
            Product::Block { matrix, position, block } => self
                .add_with(labelled(&self.block_folders[matrix], position, "npz"), |file| {
                    write_sparse(&block, file)
                }),
            Product::Vectors(mut array) => {
                let Job::Project(vectors) = job else { return self.add(requests.expand[1].clone(), &array) };
                if vectors.len() == 1 {
                    array.shape.pop();
                }
                self.add(requests.project[1].clone(), &array)
            }
            Product::Residual(residual) => {
                self.note_residual(Some(residual));
                Ok(())
            }
            Product::Report(_) => unreachable!("{ASKED}"),
        }
    }

    fn add(&mut self, path: PathBuf, array: &Array<'_>) -> Result<()> {
        self.note_residual(array.residual);
        self.add_with(path, |file| Ok(file.write_with(|output| write_array(array, output))?))
    }

    fn add_with(&mut self, path: PathBuf, write: impl FnOnce(&AtomicFile) -> Result<()>) -> Result<()> {
        let file = self.outputs.draft(&path)?;
        write(&file)?;
        self.written.push(path);
        Ok(self.outputs.add(file)?)
    }

    fn note_residual(&mut self, residual: Option<f64>) {
        self.residual = self.residual.into_iter().chain(residual).reduce(f64::max);
    }

    /// Puts the files in place, and says what they hold.
    pub(super) fn commit(mut self, result: &Decomposition<'_>) -> Result<()> {
        self.basis.map(|file| self.outputs.add(file)).transpose()?;
        self.outputs.commit()?;
        Ok(print_summary(self.written.iter().any(|path| is_standard_output(path)), |output| {
            result.write_headline(output)?;
            writeln!(output)?;
            self.legend.iter().try_for_each(|line| writeln!(output, "{line}"))?;
            for path in &self.written {
                writeln!(output, "Wrote {}", printable(&path.display().to_string()))?;
            }
            self.residual.map_or(Ok(()), |residual| writeln!(output, "Residual: {residual:.1e}"))
        })?)
    }
}

fn write_sparse(matrix: &SparseMatrix, file: &AtomicFile) -> Result<()> {
    file.reserve(matrix.npz_size())?;
    Ok(file.write_with(|output| matrix.write_npz(output))?)
}
