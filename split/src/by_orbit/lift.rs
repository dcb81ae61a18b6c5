//! Exact elements of a type's ring, as elements of the cover's.

use irrproj_format::OrbitType;
use irrproj_math::rational_vector::RationalVector;
use rug::Integer;

use crate::centralizer::CentralizerRing;
use crate::family::{Copies, Element, Family};

/// That keeps products, adjoints and traces.
pub(crate) fn lift_element(element: &Element, own: &OrbitType, cover: &CentralizerRing<'_>) -> Element {
    let lift = |part: &RationalVector| {
        let mut numerators = vec![Integer::new(); cover.rank()];
        for fused in &own.fusion {
            numerators[fused.orbital.index()].clone_from(&part.numerators()[fused.image.index()]);
        }
        RationalVector::new(numerators, part.denominator().clone() * own.fibre(cover.artifact.orbitals()))
    };
    Element { parts: element.parts.iter().map(lift).collect() }
}

/// The family with only its first copies.
pub(crate) fn lift_first_copies(family: &Family, own: &OrbitType, cover: &CentralizerRing<'_>) -> Family {
    let first = &family.copies[0];
    let numerators = first.numerators.iter().map(|element| lift_element(element, own, cover)).collect();
    let copies = Copies { numerators, polynomial: first.polynomial.clone(), ..*first };
    Family {
        field: family.field.clone(),
        central: copies.sum().clone(),
        multiplicity: copies.count(),
        copies: vec![copies],
        ..*family
    }
}
