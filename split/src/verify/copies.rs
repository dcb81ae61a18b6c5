//! Proves the saved projectors on one sheet, against components that are proved already.

use std::collections::HashMap;

use irrproj_math::abelian_field::AbelianField;
use irrproj_support::parallel;

use super::glossary::Glossary;
use super::projectors::{read_copies, read_copies_with};
use super::saved::{Projector, blame};
use super::{Verdict, require};
use crate::centralizer::{CentralizerRing, Scalar};
use crate::check::flaws_of_copies;
use crate::check::numeral::Numeral;
use crate::check::roots::names_each_root_once;
use crate::family::{Copies, Family};
use crate::forms::Over;
use crate::output::{Lexicon, Written, WrittenFamily};
use crate::result::{Sheet, embedded_element};

/// The projectors of the components at some positions, as far as they have been read already.
pub(super) type Known = HashMap<usize, Vec<Copies>>;

/// `stated` holds the projectors of each component that occurs. Without phases it returns the families that they
/// make in the sheet's ring, each after the position of its first component.
pub(super) fn prove(
    sheet: &Sheet<'_>,
    stated: &[&[Projector]],
    known: &Known,
) -> Verdict<Vec<(usize, Family)>> {
    let result = sheet.result;
    let at_fault = |position: usize| move |cause| blame(&result.components[position].label, cause);
    let stated: HashMap<usize, &[Projector]> =
        sheet.positions().into_iter().zip(stated.iter().copied()).collect();
    let Some(ring) = sheet.ring else {
        let prove =
            |position| prove_with_phases(sheet, position, stated[&position]).map_err(at_fault(position));
        return parallel::try_map(sheet.runs(), prove).map(|_| Vec::new());
    };
    let glossaries: HashMap<_, _> =
        result.fields.iter().map(|field| (field.identity(), Glossary::default())).collect();
    let first_member = |first: usize| -> Verdict<Family> {
        let sum = sheet.sum(first).map_err(|error| error.to_string())?;
        let copies = match known.get(&first) {
            Some(copies) => copies.clone(),
            None => read_copies_with(
                ring.rank(),
                &sum.field,
                stated[&first],
                &glossaries[&result.field(first).identity()],
            )?,
        };
        let family = Family { copies, ..sum };
        check(ring, &family, result.over, stated[&first])?;
        Ok(family)
    };
    let families = parallel::try_map(sheet.runs(), |first| {
        Ok::<_, String>((first, first_member(first).map_err(at_fault(first))?))
    })?;
    let lexicon = Lexicon::default();
    parallel::try_map(&families, |(first, family)| {
        let members: Vec<&[Projector]> = result.run_of(*first).map(|position| stated[&position]).collect();
        check_conjugates(ring.rank(), family, &members, &lexicon)
            .map_err(|(member, cause)| at_fault(first + member)(cause))
    })?;
    drop(lexicon);
    Ok(families)
}

/// The family has the copies that were read from `stated`, and their true sum.
fn check(ring: &CentralizerRing<'_>, family: &Family, over: Over, mut stated: &[Projector]) -> Verdict<()> {
    let lies_in_field = |copies: &Copies| match over {
        Over::Complex => true,
        Over::Real => !copies.imaginary,
        Over::Rational => copies.count() == 1,
    };
    require(family.copies.iter().all(lies_in_field), &format!("a projector is not {}", over.name()))?;
    flaws_of_copies(ring, family).first().map_or(Ok(()), |cause| Err(cause.to_string()))?;
    for copies in &family.copies {
        check_roots(&family.field, copies, stated.split_off(..copies.count()).unwrap_or_default())?;
    }
    Ok(())
}

/// Each orbit's projectors are taken to the ring of its lift, and proved there.
fn prove_with_phases(sheet: &Sheet<'_>, position: usize, mut stated: &[Projector]) -> Verdict<()> {
    if stated.len() == 1 {
        let sum = sheet.sum(position).map_err(|error| error.to_string())?;
        let found = read_copies(sheet.rank, &sum.field, stated)?;
        return require(*found[0].sum() == sum.central, "its projector is not that of this component");
    }
    for share in sheet.shares(position) {
        let proved = sheet.result.family(share.at);
        let in_orbit = stated.split_off(..proved.multiplicity).ok_or("a projector is missing")?;
        let field = sheet.field(position, &[share]).map_err(|error| error.to_string())?;
        let mut copies = read_copies(sheet.rank, &field, in_orbit)?;
        for element in copies.iter_mut().flat_map(|copies| &mut copies.numerators) {
            *element =
                sheet.lifted(element, share, &field).ok_or("a projector is not 0 outside its orbit")?;
        }
        let central = embedded_element(&proved.central, &proved.field, share.at.unit, &field);
        let family = Family { field, central, copies, ..*proved };
        check(sheet.result.rings.of_type(share.at.orbit_type), &family, sheet.result.over, in_orbit)?;
    }
    Ok(())
}

/// Each later member must be the image of the proved first one under its automorphism, with the right roots. A
/// failure comes after the index of the member.
fn check_conjugates<'f>(
    rank: usize,
    family: &'f Family,
    members: &[&[Projector]],
    lexicon: &Lexicon<'f>,
) -> Result<(), (usize, String)> {
    let has_roots = family.copies.iter().any(|copies| copies.count() > 1);
    let compare = |member: usize, expected: &[Written]| is_as_written(expected, members[member], members[0]);
    let write = || WrittenFamily::new(family, lexicon)?.map_components(members.len(), compare);
    let are_as_written = if !has_roots && members.len() > 2 { write().ok() } else { None };
    let check = |member: usize| {
        if are_as_written.as_ref().is_some_and(|verdicts| verdicts[member]) {
            return Ok(());
        }
        check_conjugate(rank, family, members[member], family.field.automorphisms()[member])
            .map_err(|cause| (member, cause))
    };
    parallel::try_map(1..members.len(), check).map(drop)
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

fn check_conjugate(rank: usize, family: &Family, mut stated: &[Projector], unit: u64) -> Verdict<()> {
    let field = &family.field;
    let found = read_copies(rank, field, stated)?;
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
        check_roots(field, found, stated.split_off(..found.count()).unwrap_or_default())?;
    }
    Ok(())
}

/// The proof covers one projector at each root of the polynomial. Square roots were read with both signs.
fn check_roots(field: &AbelianField, copies: &Copies, projectors: &[Projector]) -> Verdict<()> {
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
