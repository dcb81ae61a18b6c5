//! Rechecks a saved JSON result against its artifact, in exact arithmetic and without solving again.
//!
//! Every number is read back into the form that `check` proves. Every other statement must then be the one
//! that follows from the numbers.

mod expression;
mod facts;
mod families;
mod projectors;
mod saved;

use std::io::{BufReader, Read};

pub use expression::assert_round_trip;
use irrproj_format::Artifact;
use irrproj_support::Monitor;
use saved::Saved;

use crate::centralizer::CentralizerRing;
use crate::check::check;
use crate::decomposition::Decomposition;
use crate::error::{Error, Result};

/// A value, or why the result is not verified.
type Verdict<T> = std::result::Result<T, String>;

fn require(holds: bool, cause: &str) -> Verdict<()> {
    if holds { Ok(()) } else { Err(cause.into()) }
}

/// A saved result that is proved.
#[non_exhaustive]
pub struct Verified<'a> {
    /// What the result holds.
    pub decomposition: Decomposition<'a>,
    /// The name that it gives the action. That is a free choice, so it may differ from the artifact's.
    pub name: String,
}

/// Proves the text of `split --format json` again. `file` names it in errors.
///
/// Only exact complex projectors are read. Other results are refused, with that reason.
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
    let refusal = |cause: String| Error::Input { file: file.into(), cause };
    let mut ring = CentralizerRing::new(artifact)?;
    ring.monitor = monitor.clone();
    let saved: Saved = serde_json::from_reader(BufReader::new(json)).map_err(|cause| {
        let kind = if cause.is_io() { "cannot read" } else { "not an exact result that can be verified" };
        refusal(format!("{kind}: {cause}"))
    })?;
    let verdict = prove(ring, &saved);
    monitor.check()?;
    let decomposition = verdict.map_err(|cause| refusal(format!("not verified: {cause}")))?;
    Ok(Verified { decomposition, name: saved.name })
}

fn prove<'a>(ring: CentralizerRing<'a>, saved: &Saved) -> Verdict<Decomposition<'a>> {
    facts::check_action(saved, &ring.artifact)?;
    let (mut families, members) = families::read(&ring, &saved.components)?;
    check(&ring, &families).map_err(|flaw| match flaw.family {
        Some(index) => members[index][0].blame(flaw.cause),
        None => flaw.cause.to_string(),
    })?;
    for (family, members) in families.iter().zip(&members) {
        families::check_members(&ring, family, members)?;
    }
    families::check_order(&ring, &families, &members)?;
    for (family, members) in families.iter_mut().zip(&members) {
        family.schur_index = families::check_schur_index(&ring, family, members)?;
    }
    let isotypic = families.iter().all(|family| family.projector_count() == 1);
    let decomposition = Decomposition::new(ring, families, isotypic);
    for (position, component) in saved.components.iter().enumerate() {
        facts::check_component(component, &decomposition, position)
            .map_err(|cause| component.blame(cause))?;
    }
    Ok(decomposition)
}
