//! The output files. They are opened before the work starts, and none appears until all are written.

use std::path::{Path, PathBuf};

use irrproj_format::OrbitalId;
use irrproj_read::STANDARD_INPUT;
use irrproj_support::atomic::{AtomicFile, commit_all};
use irrproj_support::destination::{check_distinct, is_standard_output};

use super::arguments::{Arguments, Exports};
use super::target::{Target, refusal};
use crate::action::Action;
use crate::error::{Error, Result};
use crate::prepared::Prepared;

pub(super) struct Drafts {
    artifact: AtomicFile,
    store: Option<AtomicFile>,
    points: Option<AtomicFile>,
    generators: Option<AtomicFile>,
    colouring: Option<AtomicFile>,
    orbitals: Vec<(OrbitalId, AtomicFile)>,
}

impl Drafts {
    pub(super) fn create(arguments: &Arguments, target: &Target) -> Result<Self> {
        let Exports { points, write_generators, colouring, orbital } = &arguments.exports;
        let Target { artifact, store, is_piped, .. } = target;

        let mut outputs = vec![artifact.as_path()];
        outputs.extend([store, points, write_generators, colouring].into_iter().filter_map(Option::as_deref));
        outputs.extend(orbital.iter().map(|(_, path)| path.as_path()));
        if let Some(rival) = outputs[1..].iter().find(|path| *is_piped && is_standard_output(path)) {
            return Err(refusal(rival, "with -o - it would mix with the artifact"));
        }
        let inputs: Vec<&Path> = arguments.inputs.iter().map(|path| file_of(path)).collect();
        check_distinct(&inputs, &outputs)?;

        let create = |path: &Option<PathBuf>| path.as_deref().map(AtomicFile::create).transpose();
        Ok(Self {
            artifact: AtomicFile::create(artifact)?,
            store: create(store)?,
            points: create(points)?,
            generators: create(write_generators)?,
            colouring: create(colouring)?,
            orbitals: orbital
                .iter()
                .map(|(id, path)| Ok((*id, AtomicFile::create(path)?)))
                .collect::<Result<_>>()?,
        })
    }

    pub(super) fn fill_and_commit(self, prepared: &Prepared, action: &Action) -> Result<()> {
        self.fill(prepared, action)?;
        let mut all: Vec<AtomicFile> = self.orbitals.into_iter().map(|(_, file)| file).collect();
        all.extend([self.points, self.generators, self.colouring, self.store].into_iter().flatten());
        all.push(self.artifact);
        Ok(commit_all(all)?)
    }

    /// All space is reserved first, so that a small disk is found before the long writes.
    fn fill(&self, prepared: &Prepared, action: &Action) -> Result<()> {
        let rank = prepared.artifact().rank();
        let mut matrices = Vec::new();
        for (id, file) in &self.orbitals {
            if id.index() >= rank && prepared.artifact().phase_order() == 1 {
                return Err(Error::Usage(format!("--orbital {id} is outside 1..{rank}")));
            }
            matrices.push(prepared.reserve_orbital(*id, file)?);
        }
        let colours = self.colouring.as_ref().map(|file| prepared.reserve_colouring(file)).transpose()?;

        prepared.write(&self.artifact, self.store.as_ref())?;
        if let Some(file) = &self.points {
            file.write_with(|output| action.write_points(output))?;
        }
        if let Some(file) = &self.generators {
            let generators = action.generators();
            file.write_with(|output| match generators.phase_order() {
                1 => generators.write_meataxe(output),
                _ => generators.write_json(output),
            })?;
        }
        if let Some(colours) = colours {
            colours.write()?;
        }
        matrices.iter().try_for_each(|matrix| matrix.write())
    }
}

fn file_of(input: &Path) -> &Path {
    if input == STANDARD_INPUT { Path::new("/dev/stdin") } else { input }
}

/// Whether an output that a summary would spoil goes to standard output.
pub(super) fn take_standard_output(arguments: &Arguments, target: &Target) -> bool {
    let Exports { write_generators, colouring, orbital, .. } = &arguments.exports;
    let files = [&arguments.output, &target.store, write_generators, colouring].into_iter().flatten();
    target.is_piped || files.chain(orbital.iter().map(|(_, path)| path)).any(|path| is_standard_output(path))
}
