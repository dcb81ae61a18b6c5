//! Settles the base and the degree over all files, and builds checked permutations.

use std::sync::Arc;

use irrproj_group::bits::Bits;
use irrproj_group::error::{Error, Result};
use irrproj_group::memory::Workspace;
use irrproj_group::permutations::{Permutation, require_room};
use irrproj_group::phases::Phases;
use irrproj_support::parallel;
use irrproj_support::text::setting;

use crate::document::{Document, Kind, Notation, Written, is_permutation};
use crate::options::Reading;
use crate::phasing;

/// Checked permutations of one positive degree.
pub struct Permutations {
    /// There is at least one.
    pub arrays: Vec<Permutation>,
    /// `None` if all are 1.
    pub phases: Option<Phases>,
}

/// One generator, and where it comes from.
#[derive(Clone, Copy)]
struct Source<'a> {
    file: &'a str,
    document: &'a Document,
    written: &'a Written,
    /// Counted from 1 within its file.
    number: usize,
}

/// Returns the generators, and the formats and bases in words.
pub(crate) fn assemble(
    documents: &[(String, Document)],
    reading: &Reading,
    workspace: &Workspace,
) -> Result<(Permutations, String)> {
    let mut sources = Vec::new();
    for (file, document) in documents {
        sources.extend((1..).zip(&document.generators).map(|(number, written)| Source {
            file,
            document,
            written,
            number,
        }));
    }
    phasing::refuse_doubtful_matrices(documents, reading)?;
    let shared_base = reading.base.map_or_else(|| infer_base(&sources), Ok)?;
    let base = |document: &Document| reading.base.or(document.base).unwrap_or(shared_base);
    for (file, document) in documents {
        phasing::check_base(document, base(document), reading)
            .map_err(|cause| document.fault(0, cause).in_file(file))?;
    }
    let degree = settle_degree(&sources, reading, base)?;
    require_room(workspace, degree, sources.len())?;
    // All are checked before any is built, since a short file can name a large point.
    if let Some(fault) =
        parallel::try_map(&sources, |source| source.check(base(source.document), degree)).err()
    {
        return Err(fault);
    }
    let build = |source: &Source<'_>| source.build(base(source.document), degree, workspace);
    let permutations = parallel::try_map(&sources, build)?;
    let phases = phasing::combine(documents, degree, reading, workspace)?;
    let format = |(_, document): &(String, Document)| match document.kind {
        Kind::Matrix => document.format.into(),
        _ => format!("{} counted from {}", document.format, base(document)),
    };
    let mut formats: Vec<String> = documents.iter().map(format).collect();
    formats.sort();
    formats.dedup();
    Ok((Permutations { arrays: permutations, phases }, formats.join(" and ")))
}

/// A list of images shows its base. Cycles show it only if they hold a 0.
fn infer_base(sources: &[Source<'_>]) -> Result<u32> {
    let open = || sources.iter().filter(|source| source.document.base.is_none());
    let from_zero = open().find(|source| source.values().contains(&0));
    let from_one = open().find(|source| !source.is_cycles() && !source.values().contains(&0));
    match (from_zero, from_one) {
        (Some(zero), Some(one)) => {
            let cause = format!(
                "generator {} has no point 0, but generator {} of {} counts from 0",
                one.number, zero.number, zero.file
            );
            Err(one.fault(0, cause))
        }
        (Some(_), None) => Ok(0),
        (None, Some(_)) => Ok(1),
        (None, None) => Ok(sources.iter().find_map(|source| source.document.base).unwrap_or(1)),
    }
}

fn settle_degree(
    sources: &[Source<'_>],
    reading: &Reading,
    base: impl Fn(&Document) -> u32,
) -> Result<usize> {
    if let Some(degree) = reading.degree {
        return Ok(degree as usize);
    }
    let declared =
        sources.iter().filter_map(|source| source.document.degree).max().map(|degree| degree as usize);
    let complete = || sources.iter().filter(|source| source.written.notation == Notation::Images);
    let mut listed = complete().next().map(|source| source.values().len());
    // Where the lengths differ, a list that is no permutation gets the blame.
    if complete().any(|source| Some(source.values().len()) != listed) {
        let sound = complete().find(|source| is_permutation(source.values().iter().copied()));
        listed = sound.map(|source| source.values().len()).or(listed);
    }
    let extent = |source: &Source<'_>| {
        let after_last =
            source.values().iter().max().map_or(0, |largest| largest + 1 - base(source.document));
        let written = if source.is_cycles() { after_last as usize } else { source.values().len() };
        written.max(source.document.least_degree as usize)
    };
    let degree = declared.or(listed).or_else(|| sources.iter().map(extent).max()).unwrap_or(1).max(1);
    match complete().find(|source| source.values().len() != degree) {
        Some(odd) => {
            let number = odd.number;
            let length = odd.values().len();
            let flag = setting("--degree", "degree=");
            let cause = format!(
                "generator {number} has {length} images where the degree is {degree}; {flag} pads short ones"
            );
            Err(odd.fault(0, cause))
        }
        None => Ok(degree),
    }
}

impl Source<'_> {
    fn values(&self) -> &[u32] {
        &self.document.values[self.written.values.clone()]
    }

    fn is_cycles(&self) -> bool {
        matches!(self.written.notation, Notation::Cycles(_))
    }

    fn fault(&self, index: usize, cause: String) -> Error {
        self.document.fault(self.written.values.start + index, cause).in_file(self.file)
    }

    fn check(&self, base: u32, degree: usize) -> Result<()> {
        let values = self.values();
        if !self.is_cycles() && values.len() > degree {
            let cause =
                format!("generator {} has {} images where the degree is {degree}", self.number, values.len());
            return Err(self.fault(degree, cause));
        }
        self.check_distinct(base, if self.is_cycles() { degree } else { values.len() })
    }

    fn build(&self, base: u32, degree: usize, workspace: &Workspace) -> Result<Permutation> {
        let values = self.values();
        let mut permutation = workspace.array(degree)?;
        let listed = if self.is_cycles() { &[] } else { values };
        let (head, tail) = permutation.split_at_mut(listed.len());
        head.iter_mut().zip(listed).for_each(|(image, value)| *image = value - base);
        tail.iter_mut().zip(listed.len() as u32..).for_each(|(image, point)| *image = point);
        if let Notation::Cycles(lengths) = &self.written.notation {
            let mut rest = values;
            for cycle in lengths.iter().filter_map(|&length| rest.split_off(..length)) {
                for (point, image) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                    tail[(point - base) as usize] = image - base;
                }
            }
        }
        Ok(Arc::new(workspace.shelve(permutation)?))
    }

    /// The values must be different points among the first `count`.
    fn check_distinct(&self, base: u32, count: usize) -> Result<()> {
        let mut seen = Bits::new(count);
        let in_range = |value: u32| value >= base && ((value - base) as usize) < count;
        let Some(index) =
            self.values().iter().position(|&value| !in_range(value) || !seen.insert(value - base))
        else {
            return Ok(());
        };
        let value = self.values()[index];
        let number = self.number;
        let noun = if self.is_cycles() { "point" } else { "image" };
        let cause = match (in_range(value), self.is_cycles()) {
            (false, true) if value == 0 => format!(
                "comes before the first point, 1; if points count from 0, give {}",
                setting("--base 0", "base=0")
            ),
            (false, _) => format!("is outside {base}..{}", count + base as usize - 1),
            (true, true) => "occurs twice, but its cycles must be disjoint".into(),
            (true, false) => "occurs twice, so it is no permutation".into(),
        };
        Err(self.fault(index, format!("{noun} {value} of generator {number} {cause}")))
    }
}
