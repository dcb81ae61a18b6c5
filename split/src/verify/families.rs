//! Groups the saved components into families of Galois conjugates, and checks their members and order.

use rayon::prelude::*;

use super::facts::check_stated;
use super::projectors::read_copies;
use super::saved::{Component, Field, Projector};
use super::{Verdict, require};
use crate::centralizer::{CentralizerRing, Scalar};
use crate::check::numeral::Numeral;
use crate::check::roots::names_each_root_once;
use crate::decomposition::compare;
use crate::dimension_loop::first_conjugate;
use crate::family::{Copies, Element, Family};
use crate::math::abelian_field::AbelianField;
use crate::math::ring::Ring;
use crate::output::{WrittenFamily, written_projectors};

/// The family that the first of each run of conjugates defines, and those runs. Nothing is proved yet.
pub(super) fn read<'s>(
    ring: &CentralizerRing<'_>,
    mut components: &'s [Component],
) -> Verdict<(Vec<Family>, Vec<&'s [Component]>)> {
    let (mut families, mut members) = (Vec::new(), Vec::new());
    while let Some(first) = components.first() {
        let family = read_family(ring, first).map_err(|cause| first.blame(cause))?;
        let conjugates = components.split_off(..family.field.degree());
        members.push(conjugates.ok_or_else(|| first.blame("a Galois conjugate is missing"))?);
        families.push(family);
    }
    Ok((families, members))
}

fn read_family(ring: &CentralizerRing<'_>, component: &Component) -> Verdict<Family> {
    require((1..=ring.degree()).contains(&component.dimension), "its dimension is impossible")?;
    let field = read_field(ring, &component.character_field).ok_or("its character field is impossible")?;
    let copies = read_copies(ring.rank(), &field, component.projectors())?;
    require(!copies.is_empty(), "it has no projector")?;
    let central = Element::combine(&field, copies.iter().map(|copies| (field.integer(1), copies.sum())));
    let family = Family::new(ring, component.dimension, field, central)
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

/// Each member must be the image of the proved first one under its automorphism, with the right roots.
pub(super) fn check_members(
    ring: &CentralizerRing<'_>,
    family: &Family,
    members: &[Component],
) -> Verdict<()> {
    // Without roots, nothing is left to check in the first member, from which the family was read.
    let has_roots = family.copies.iter().any(|copies| copies.count() > 1);
    let written = (!has_roots && members.len() > 2).then(|| written_projectors(family).ok()).flatten();
    let check = |(member, &unit): (&Component, &u64)| {
        let (stated, first) = (member.projectors(), members[0].projectors());
        if written.as_ref().is_some_and(|written| is_as_written(written, unit, stated, first)) {
            return Ok(());
        }
        check_member(ring, family, stated, unit).map_err(|cause| member.blame(cause))
    };
    let members = members.par_iter().zip(family.field.automorphisms()).skip(usize::from(!has_roots));
    members.map(check).find_first(Result::is_err).unwrap_or(Ok(()))
}

/// Whether projectors without roots have the very text that we write for them, and the fields of the first
/// member's. That spares reading their numbers, which in a large field takes far longer than writing them.
fn is_as_written(written: &WrittenFamily<'_>, unit: u64, stated: &[Projector], first: &[Projector]) -> bool {
    let Ok(expected) = written.conjugate(unit) else { return false };
    let has_its_field = |(Projector { extension, field, .. }, first): (&Projector, &Projector)| {
        extension.is_none()
            && field.radicand.is_none()
            && (&field.name, field.degree) == (&first.field.name, first.field.degree)
    };
    stated.len() == expected.len()
        && stated.iter().zip(first).all(has_its_field)
        && stated
            .iter()
            .zip(&expected)
            .all(|(stated, expected)| stated.coefficients == expected.expressions())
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
        if !follows || first_conjugate(&family.field, family.central.clone()) != family.central {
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
