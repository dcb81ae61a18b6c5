//! The jobs that write arrays orbit by orbit: the sparse basis, and all that goes with it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use irrproj_format::{Artifact, OrbitalStore};

use super::arguments::Arguments;
use super::array_files::ArrayFiles;
use super::npy_files::{read_matrix, read_vector};
use super::source::Source;
use super::store;
use crate::error::{Error, Result};
use crate::{Choice, Complex64, InvariantMatrix, OrbitArrays, OrbitDecomposition, SparseMatrix};

/// The requests with their first inputs read and their outputs begun, before any long work.
pub(super) struct OrbitJob<'a> {
    inputs: Inputs<'a>,
    files: ArrayFiles<'a>,
}

struct Inputs<'a> {
    arguments: &'a Arguments,
    store: OrbitalStore,
    /// For each matrix, the folder of its blocks.
    folders: Vec<PathBuf>,
    /// The first matrix. Others are read one at a time.
    matrix: Option<SparseMatrix>,
    combination: Option<Vec<Complex64>>,
    vector: Option<Vec<Complex64>>,
}

impl<'a> OrbitJob<'a> {
    pub(super) fn open(arguments: &'a Arguments, artifact: &Artifact, source: Source<'_>) -> Result<Self> {
        let (requests, store_path) = (&arguments.arrays, store::path(arguments, source)?);
        if requests.blocks.is_some() && requests.matrix.is_empty() && artifact.orbitals().is_empty() {
            return Err(Error::Usage("the artifact lists no orbitals, so --blocks needs --matrix".into()));
        }
        let (combination, vector) = (requests.combination.as_ref(), requests.project.first());
        let read =
            [combination, vector, requests.expand.first()].into_iter().flatten().chain(&requests.matrix);
        let files = ArrayFiles::begin(
            requests,
            read.cloned().chain([source.file().into(), store_path.clone()]).collect(),
        )?;
        let inputs = Inputs {
            arguments,
            folders: requests.blocks.as_ref().map_or(Ok(Vec::new()), |top| folders(top, &requests.matrix))?,
            store: store::open(&store_path, artifact)?,
            matrix: requests.matrix.first().map(|path| read_matrix(path)).transpose()?,
            combination: combination
                .map(|path| read_vector(path, artifact.rank(), "orbitals"))
                .transpose()?,
            vector: vector.map(|path| read_vector(path, artifact.degree() as usize, "points")).transpose()?,
        };
        Ok(Self { inputs, files })
    }

    pub(super) fn run(self, decomposition: &OrbitDecomposition<'_>) -> Result<()> {
        let Self { mut inputs, mut files } = self;
        let first_matrix = inputs.matrix.take();
        store::unless_changed(Some(&inputs.store), inputs.compute(first_matrix, decomposition, &mut files))?;
        files.commit(|output| decomposition.write_headline(output))
    }
}

/// One matrix has the folder itself. Several have one inside it each, named as their files without the endings.
fn folders(top: &Path, matrices: &[PathBuf]) -> Result<Vec<PathBuf>> {
    if matrices.len() == 1 {
        return Ok(vec![top.into()]);
    }
    let (mut folders, mut taken) = (Vec::new(), BTreeSet::new());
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

impl Inputs<'_> {
    fn compute(
        &self,
        first_matrix: Option<SparseMatrix>,
        decomposition: &OrbitDecomposition<'_>,
        files: &mut ArrayFiles<'_>,
    ) -> Result<()> {
        let (requests, components) = (&self.arguments.arrays, decomposition.components());
        let (choices, arrays) =
            (decomposition.choose(&self.arguments.component)?, decomposition.arrays(&self.store)?);
        let positions = BTreeSet::from_iter(choices.iter().map(|choice| choice.position));
        let matrices = self.invariant_matrices(first_matrix, &arrays)?;
        if let [vector, path] = &requests.expand[..] {
            files.add(path.clone(), expand(vector, &choices, decomposition, &arrays)?);
        }
        if requests.basis.is_some() {
            files.write_whole_basis(&arrays.basis(&choices)?, components, &choices)?;
        }
        if !matrices.is_empty() {
            let take = |index: usize, position: usize, block| {
                files.add_block(&self.folders[index], &components[position], block)
            };
            let residual = arrays.for_each_block(&matrices, positions.iter().copied(), take)?;
            files.note_residual(Some(residual));
        } else if let Some(folder) = &requests.blocks {
            for &position in &positions {
                let array = match &self.combination {
                    Some(coefficients) => arrays.block_of(position, coefficients)?,
                    None => arrays.orbital_blocks(position)?,
                };
                files.add_labelled(folder, &components[position], array);
            }
        }
        if let Some(folder) = &requests.irreps {
            for &position in &positions {
                files.add_labelled(folder, &components[position], arrays.irreducible_matrices(position)?);
            }
        }
        if let (Some(vector), [_, path]) = (&self.vector, &requests.project[..]) {
            files.add(path.clone(), arrays.project(&choices, vector)?);
        }
        Ok(())
    }

    fn invariant_matrices(
        &self,
        mut first: Option<SparseMatrix>,
        arrays: &OrbitArrays<'_>,
    ) -> Result<Vec<InvariantMatrix>> {
        let mut matrices = Vec::new();
        for path in &self.arguments.arrays.matrix {
            let matrix = first.take().map_or_else(|| read_matrix(path), Ok)?;
            matrices.push(arrays.invariant(&matrix).map_err(|error| match error {
                Error::Usage(cause) => Error::in_file(path, cause),
                other => other,
            })?);
        }
        Ok(matrices)
    }
}

fn expand(
    path: &Path,
    choices: &[Choice],
    decomposition: &OrbitDecomposition<'_>,
    arrays: &OrbitArrays<'_>,
) -> Result<crate::Array<'static>> {
    let is_whole =
        |choice: &Choice| choice.copies.len() == decomposition.components()[choice.position].multiplicity();
    let position = match choices {
        [choice] if is_whole(choice) => choice.position,
        _ => return Err(Error::Usage("--expand needs --component to name one whole component".into())),
    };
    let component = &decomposition.components()[position];
    let rows = format!("rows of a block of {}", component.label());
    arrays.expand(position, &read_vector(path, component.block_size(), &rows)?)
}
