//! Proves a saved JSON result again, against its artifact and in exact arithmetic.
//!
//! The components come first. Then every number is read back into the form that `check` proves, and every other
//! statement must be the one that follows from the numbers. `proof` has the steps.

mod components;
mod copies;
mod expression;
mod facts;
mod glossary;
mod matrices;
mod projectors;
mod proof;
mod saved;

use std::io::Read;

pub use expression::assert_round_trip;
use irrproj_format::{Artifact, OrbitalStore};
use irrproj_support::Monitor;
use irrproj_support::resources::require_memory;
use saved::Saved;

use crate::by_orbit::OrbitDecomposition;
use crate::error::{Error, Result};
use crate::result::{Decomposition, Options, decompose};

/// A value, or why the result is not verified.
type Verdict<T> = std::result::Result<T, String>;

fn require(holds: bool, cause: &str) -> Verdict<()> {
    if holds { Ok(()) } else { Err(cause.into()) }
}

/// A saved result that is proved.
#[non_exhaustive]
pub struct Verified<'a> {
    /// What the result holds. With several orbits it has the result's components, and the copies that we find.
    pub decomposition: Decomposition<'a>,
    /// The name that it gives the action. That is a free choice, so it may differ from the artifact's.
    pub name: String,
}

/// A saved result by orbit that is proved.
#[non_exhaustive]
pub struct VerifiedByOrbit<'a> {
    /// What the result holds. With phases it has the result's components, but not its copies.
    pub decomposition: OrbitDecomposition<'a>,
    /// The name that it gives the action.
    pub name: String,
}

/// A proved result of either form.
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "there is one for each call")]
pub enum Proved<'a> {
    /// With projectors in the whole ring.
    Whole(Verified<'a>),
    /// With projectors for each type of orbit, or with phases.
    ByOrbit(VerifiedByOrbit<'a>),
}

/// Proves the text of `split --format json` again. `file` names it in errors.
///
/// Exact projectors and blocks in the whole ring are read, over any field. Other results are refused, with that reason.
pub fn verify<'a>(artifact: &'a Artifact, json: impl Read, file: &str) -> Result<Verified<'a>> {
    verify_with(artifact, json, file, Monitor::default())
}

/// The same as [`verify()`], under a monitor.
pub fn verify_with<'a>(
    artifact: &'a Artifact,
    json: impl Read,
    file: &str,
    monitor: Monitor,
) -> Result<Verified<'a>> {
    match verify_either(artifact, json, file, monitor)? {
        Proved::Whole(verified) => Ok(verified),
        Proved::ByOrbit(_) => {
            Err(Error::Usage(format!("{file} is a result by orbit, which `verify_either` returns")))
        }
    }
}

/// The same as [`verify_with`], for results by orbit or with phases too. For those the dimension loop runs again.
pub fn verify_either<'a>(
    artifact: &'a Artifact,
    json: impl Read,
    file: &str,
    monitor: Monitor,
) -> Result<Proved<'a>> {
    let document = Document::read(json, file)?;
    let Document { saved, .. } = &document;
    let name = saved.name.clone();
    let mut decomposition = document.prove(artifact, None, &monitor)?;
    if saved.orbit_types.is_some() || artifact.cover().is_some() {
        return Ok(Proved::ByOrbit(VerifiedByOrbit {
            decomposition: OrbitDecomposition(decomposition),
            name,
        }));
    }
    if decomposition.isotypic && !saved.is_isotypic() {
        decomposition = decompose(artifact, &Options { over: saved.over, monitor, ..Options::default() })?;
    }
    Ok(Proved::Whole(Verified { decomposition, name }))
}

/// A saved result that has been read, and is not yet proved.
pub struct Document {
    saved: Saved,
    file: String,
}

/// What a saved result gives for its components.
#[derive(Clone, Copy)]
pub enum Contents {
    /// Exact projectors.
    Projectors,
    /// Exact blocks.
    Blocks,
    /// Exact irreducible matrices.
    Irreducibles,
}

impl Document {
    /// `file` names it in errors.
    pub fn read(json: impl Read, file: &str) -> Result<Self> {
        let saved = serde_json::from_slice(&read_text(json, file)?).map_err(|cause| Error::Input {
            file: file.into(),
            cause: format!("not an exact result that can be verified: {cause}"),
        })?;
        Ok(Self { saved, file: file.into() })
    }

    /// The name that it gives the action.
    pub fn name(&self) -> &str {
        &self.saved.name
    }

    /// What it gives.
    pub fn contents(&self) -> Contents {
        match self.saved.has_projectors() {
            true => Contents::Projectors,
            false if self.saved.components[0].blocks.is_some() => Contents::Blocks,
            false => Contents::Irreducibles,
        }
    }

    /// Whether its proof reads the orbital store, as the job that wrote it did.
    pub fn needs_store(&self, artifact: &Artifact) -> bool {
        match self.contents() {
            Contents::Projectors => false,
            Contents::Blocks => artifact.phase_order() > 1,
            Contents::Irreducibles => true,
        }
    }

    /// The decomposition that is returned has its components.
    pub fn prove<'a>(
        &self,
        artifact: &'a Artifact,
        store: Option<&OrbitalStore>,
        monitor: &Monitor,
    ) -> Result<Decomposition<'a>> {
        let refusal =
            |cause: String| Error::Input { file: self.file.clone(), cause: format!("not verified: {cause}") };
        let proved = proof::prove(artifact, store, &self.saved, monitor, &refusal);
        monitor.check()?;
        proved
    }
}

/// A text in memory is parsed several times as fast as a stream. One that is no object may have no end, and its
/// start is enough to refuse it.
fn read_text(mut json: impl Read, file: &str) -> Result<Vec<u8>> {
    let unreadable = |cause| Error::Input { file: file.into(), cause: format!("cannot read: {cause}") };
    let mut text = Vec::new();
    loop {
        let more = text.len().max(1 << 16);
        require_memory(2 * more as u64, || format!("reading {file}"))?;
        let is_at_end = json.by_ref().take(more as u64).read_to_end(&mut text).map_err(unreadable)? < more;
        if is_at_end || text.trim_ascii_start().first().is_some_and(|&first| first != b'{') {
            return Ok(text);
        }
    }
}
