//! Groups the saved components into families of Galois conjugates, and checks their members and order.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::Arc;

use irrproj_math::abelian_field::AbelianField;
use irrproj_math::ring::Ring;
use irrproj_support::parallel;

use super::facts::check_stated;
use super::glossary::Glossary;
use super::projectors::{read_copies, read_copies_with};
use super::saved::{Component, Field, Projector};
use super::{Verdict, require};
use crate::centralizer::{CentralizerRing, Scalar};
use crate::check::numeral::Numeral;
use crate::check::roots::names_each_root_once;
use crate::decomposition::compare;
use crate::dimension_loop::unit_of_first_conjugate;
use crate::family::{Copies, Element, Family};
use crate::output::{Lexicon, Written, WrittenFamily};

/// The family that the first of each run of conjugates defines, and those runs. Nothing is proved yet.
pub(super) fn read<'s>(
    ring: &CentralizerRing<'_>,
    mut components: &'s [Component],
) -> Verdict<(Vec<Family>, Vec<&'s [Component]>)> {
    let (mut fields, mut runs) = (HashMap::new(), Vec::new());
    while let Some(first) = components.first() {
        let Field { conductor, fixed_by, .. } = &first.character_field;
        let shared: &Arc<_> = match fields.entry((conductor, fixed_by)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let field = read_field(ring, &first.character_field);
                let field = field.ok_or_else(|| first.blame("its character field is impossible"))?;
                entry.insert(Arc::new((field, Glossary::default())))
            }
        };
        let conjugates = components.split_off(..shared.0.degree());
        runs.push((conjugates.ok_or_else(|| first.blame("a Galois conjugate is missing"))?, shared.clone()));
    }
    let read = |(members, shared): &(&'s [Component], Arc<(AbelianField, Glossary<'s>)>)| {
        let (field, glossary) = &**shared;
        read_family(ring, &members[0], field, glossary).map_err(|cause| members[0].blame(cause))
    };
    let families = parallel::try_map(&runs, read)?;
    Ok((families, runs.into_iter().map(|(members, _)| members).collect()))
}

fn read_family<'s>(
    ring: &CentralizerRing<'_>,
    component: &'s Component,
    field: &AbelianField,
    glossary: &Glossary<'s>,
) -> Verdict<Family> {
    require((1..=ring.degree()).contains(&component.dimension), "its dimension is impossible")?;
    let copies = read_copies_with(ring.rank(), field, component.projectors(), glossary)?;
    let central = match &copies[..] {
        [] => return Err("it has no projector".into()),
        [only] => only.sum().clone(),
        _ => Element::combine(field, copies.iter().map(|copies| (field.integer(1), copies.sum()))),
    };
    let family = Family::new(ring, component.dimension, field.clone(), central)
        .ok_or("its projectors have the wrong traces")?;
    Ok(Family { copies, ..family })
}

/// A field's tables are as long as its conductor, so one that this ring cannot have is never built.
fn read_field(ring: &CentralizerRing<'_>, Field { conductor, fixed_by, .. }: &Field) -> Option<AbelianField> {
    let rank = ring.rank() as u64;
    let mut rest = *conductor;
    for (prime, _) in ring.bad_primes() {
        // A conductor holds p^e only if p^(e−1) divides the degree, or 2^(e−2) does.
        for _ in 0..rank.ilog(prime) + if prime == 2 { 2 } else { 1 } {
            if rest.is_multiple_of(prime) {
                rest /= prime;
            }
        }
    }
    let is_possible = rest == 1
        && AbelianField::degree_of(*conductor, fixed_by).is_some_and(|degree| degree <= ring.rank());
    is_possible.then(|| AbelianField::fixed_by(*conductor, fixed_by))
}

/// Each member must be the image of its family's proved first one under its automorphism, with the right roots.
pub(super) fn check_members(
    ring: &CentralizerRing<'_>,
    families: &[Family],
    members: &[&[Component]],
) -> Verdict<()> {
    let lexicon = Lexicon::default();
    let check = |(family, members): (_, &&[Component])| check_family(ring, family, members, &lexicon);
    parallel::try_map(families.iter().zip(members), check).map(drop)
}

fn check_family<'f>(
    ring: &CentralizerRing<'_>,
    family: &'f Family,
    members: &[Component],
    lexicon: &Lexicon<'f>,
) -> Verdict<()> {
    // Without roots, nothing is left to check in the first member, from which the family was read.
    let has_roots = family.copies.iter().any(|copies| copies.count() > 1);
    let compare = |position: usize, expected: &[Written]| {
        is_as_written(expected, members[position].projectors(), members[0].projectors())
    };
    let are_as_written = (!has_roots && members.len() > 2)
        .then(|| WrittenFamily::new(family, lexicon).and_then(|written| written.map_components(compare)).ok())
        .flatten();
    let check = |position: usize| {
        if are_as_written.as_ref().is_some_and(|verdicts| verdicts[position]) {
            return Ok(());
        }
        let (member, unit) = (&members[position], family.field.automorphisms()[position]);
        check_member(ring, family, member.projectors(), unit).map_err(|cause| member.blame(cause))
    };
    parallel::try_map(usize::from(!has_roots)..members.len(), check).map(drop)
}

/// Whether projectors without roots have the very text that we write for them, and the fields of the first
/// member's. That spares reading their numbers, which in a large field takes far longer than writing them.
fn is_as_written(expected: &[Written], stated: &[Projector], first: &[Projector]) -> bool {
    let has_its_field = |(Projector { extension, field, .. }, first): (&Projector, &Projector)| {
        extension.is_none()
            && field.radicand.is_none()
            && (&field.name, field.degree) == (&first.field.name, first.field.degree)
    };
    stated.len() == expected.len()
        && stated.iter().zip(first).all(has_its_field)
        && stated.iter().zip(expected).all(|(stated, expected)| stated.coefficients == expected.expressions())
}

pub(super) fn check_member(
    ring: &CentralizerRing<'_>,
    family: &Family,
    mut stated: &[Projector],
    unit: u64,
) -> Verdict<()> {
    let field = &family.field;
    let found = read_copies(ring.rank(), field, stated)?;
    require(found.len() == family.copies.len(), "it has the wrong number of projectors")?;
    for (found, first) in found.iter().zip(&family.copies) {
        let polynomial: Vec<_> =
            first.polynomial.iter().map(|number| field.conjugate(number, unit)).collect();
        let numerators: Vec<_> =
            first.numerators.iter().map(|element| element.conjugate(field, unit)).collect();
        require(
            polynomial == found.polynomial && numerators == found.numerators,
            "a projector is not the Galois conjugate of the first component's",
        )?;
        let at_roots;
        (at_roots, stated) = stated.split_at(found.count());
        check_roots(field, found, at_roots)?;
    }
    Ok(())
}

/// The proof covers one projector at each root of the polynomial. Square roots were read with both signs.
pub(super) fn check_roots(field: &AbelianField, copies: &Copies, projectors: &[Projector]) -> Verdict<()> {
    let extensions = projectors.iter().filter_map(|projector| projector.extension.as_ref());
    let roots: Vec<Scalar> = extensions.map(|t| Scalar::new(t.root[0], t.root[1])).collect();
    if roots.is_empty() {
        return Ok(());
    }
    let polynomial = Numeral::new(field, &copies.polynomial).map_err(|cause| cause.to_string())?;
    require(
        names_each_root_once(&polynomial, &roots),
        "the stated roots are not the roots of their polynomial, each once and to double precision",
    )
}

/// Labels go by position, so they name the same components as in a run only if the order is the same.
pub(super) fn check_order(
    ring: &CentralizerRing<'_>,
    families: &[Family],
    members: &[&[Component]],
) -> Verdict<()> {
    for (index, family) in families.iter().enumerate() {
        let follows = index == 0 || compare(&ring.sizes, &families[index - 1], family).is_lt();
        if !follows || !family.field.is_fixed_by(unit_of_first_conjugate(&family.field, &family.central)) {
            return Err(
                members[index][0].blame("it is out of order, so its label is that of another component")
            );
        }
    }
    Ok(())
}

pub(super) fn check_separated(projectors: &[Projector], multiplicity: usize, isotypic: bool) -> Verdict<()> {
    require(
        isotypic || projectors.len() == multiplicity,
        "its copies are not separated, though those of another component are",
    )
}

/// The Schur index, which is proved again if a member states it. `null` states nothing.
pub(super) fn check_schur_index(
    members: &[Component],
    prove: impl FnOnce() -> Option<usize>,
) -> Verdict<Option<usize>> {
    if members.iter().all(|member| member.schur_index.is_none()) {
        return Ok(None);
    }
    let index = prove().ok_or_else(|| members[0].blame("its Schur index cannot be proved"))?;
    for member in members {
        check_stated("schur_index", member.schur_index.unwrap_or(index), index)
            .map_err(|cause| member.blame(cause))?;
    }
    Ok(Some(index))
}
