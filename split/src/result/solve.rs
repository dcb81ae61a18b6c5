//! From the tables to the proved result.

use std::cmp::Ordering;

use irrproj_format::Artifact;
use irrproj_support::parallel;

use super::draft::Draft;
use super::rings::{MISFIT, Rings, Scope};
use super::{Options, characters, cuts};
use crate::centralizer::CentralizerRing;
use crate::check::{Proof, check_components, check_copies, check_forms};
use crate::copies;
use crate::dimension_loop::{self, CentralSystem, PlainSystem};
use crate::error::{Error, Result};
use crate::family::Family;
use crate::forms::{Over, form};

/// `of_cover` holds the proved families of the cover, in their order.
pub(super) fn solve(rings: &Rings<'_>, mut of_cover: Vec<Family>, options: &Options) -> Result<Draft> {
    require_field(rings.action(), options.over)?;
    let mut draft = match rings.action().phase_order() {
        1 => cuts::draft(rings, &of_cover)?,
        _ => characters::draft(rings, &of_cover)?,
    };
    if draft.rank(rings) != rings.action().rank() as u128 {
        return Err(MISFIT);
    }
    match rings.scope {
        Scope::Types => {
            if options.needs_search() {
                rings.map_types(&mut draft.families, |number, families| {
                    separate(rings.of_type(number), families)
                })?;
            }
            draft.settle_schur_indices();
        }
        Scope::WholeRing => {
            if options.needs_search() {
                copies::separate(&rings.cover, &mut of_cover)?;
            }
            draft.take_from_whole_ring(rings, &of_cover);
            let prove = |number, families: &Vec<Family>| {
                accept(rings.of_type(number), check_copies(rings.of_type(number), families))
            };
            rings.map_types(&draft.families, prove)?;
        }
    }
    if options.over != Over::Complex {
        let complex = draft.components(rings, Over::Complex);
        draft.families = rings.map_types(draft.families, |number, families| {
            forms(rings.of_type(number), families, options.over)
        })?;
        draft.merge_conjugates(&complex)?;
    }
    Ok(draft)
}

/// Refuses a field that does not hold the phases.
pub(super) fn require_field(action: &Artifact, over: Over) -> Result<()> {
    if action.phase_order() <= 2 || over == Over::Complex {
        return Ok(());
    }
    Err(Error::Usage(format!(
        "phases of order {} are not real, so the matrices do not act over the {} numbers",
        action.phase_order(),
        over.name()
    )))
}

/// The complex families of a ring, from either loop, in the order of [`compare`]. Their copies are not separated.
pub(crate) fn proved_families(ring: &CentralizerRing<'_>, plain: bool) -> Result<Vec<Family>> {
    let mut families = if plain {
        dimension_loop::run(ring, || Ok(PlainSystem::new(ring)))?
    } else {
        dimension_loop::run(ring, || CentralSystem::new(ring))?
    };
    sort(&ring.sizes, &mut families);
    prove(ring, &families)?;
    Ok(families)
}

pub(super) fn prove(ring: &CentralizerRing<'_>, families: &[Family]) -> Result<()> {
    accept(ring, check_components(ring, families))
}

/// A cancelled proof fails with any cause, so the monitor is asked first.
pub(super) fn accept(ring: &CentralizerRing<'_>, verdict: Proof) -> Result<()> {
    ring.monitor.check()?;
    verdict.map_err(|flaw| Error::internal(flaw.cause))
}

fn separate(ring: &CentralizerRing<'_>, families: &mut [Family]) -> Result<()> {
    if families.iter().all(Family::is_separated) {
        return Ok(());
    }
    copies::separate(ring, families)?;
    accept(ring, check_copies(ring, families))
}

fn forms(ring: &CentralizerRing<'_>, families: Vec<Family>, over: Over) -> Result<Vec<Family>> {
    let forms = parallel::try_map(families, |family| form(family, over))?;
    accept(ring, check_forms(ring, &forms))?;
    Ok(forms)
}

/// Puts families into the order of [`compare`].
pub(super) fn sort(sizes: &[u64], families: &mut Vec<Family>) {
    let mut keyed: Vec<_> = families.drain(..).map(|family| (key(sizes, &family), family)).collect();
    keyed.sort_by(|(key_a, a), (key_b, b)| key_a.cmp(key_b).then_with(|| compare_alike(a, b)));
    families.extend(keyed.into_iter().map(|(_, family)| family));
}

/// By dimension, with the trivial component first; then by field, multiplicity and descending coefficients.
/// `sizes` are those of the orbitals.
pub(crate) fn compare(sizes: &[u64], a: &Family, b: &Family) -> Ordering {
    key(sizes, a).cmp(&key(sizes, b)).then_with(|| compare_alike(a, b))
}

fn key(sizes: &[u64], family: &Family) -> (u64, bool, usize, u64, usize) {
    let kills_constants = family.central.parts[0].weigh(sizes) == 0;
    (family.dimension, kills_constants, family.field.degree(), family.field.conductor(), family.multiplicity)
}

fn compare_alike(a: &Family, b: &Family) -> Ordering {
    b.central.compare(&a.central).then_with(|| a.field.fixing_units().cmp(b.field.fixing_units()))
}
