//! One component of a family, over a larger field that holds some phases.

use irrproj_math::abelian_field::AbelianField;
use irrproj_math::ring::{Rationals, Ring};
use rug::Rational;

use super::solve::accept;
use crate::centralizer::CentralizerRing;
use crate::check::check_copies;
use crate::error::Result;
use crate::family::{Copies, Element, Family};

/// The component with this automorphism, as the first of a family in the same ring. Projectors that change on the
/// way are proved again.
pub(crate) fn embedded(
    ring: &CentralizerRing<'_>,
    family: &Family,
    unit: u64,
    field: &AbelianField,
) -> Result<Family> {
    if field.identity() == family.field.identity() && field.is_fixed_by(unit) {
        return Ok(family.clone());
    }
    let mut image = family.map_elements(|element| embedded_element(element, &family.field, unit, field));
    image.field = field.clone();
    for number in image.copies.iter_mut().flat_map(|copies| &mut copies.polynomial) {
        *number = field.embedded(number, &family.field, unit);
    }
    image.copies = image.copies.into_iter().flat_map(|copies| without_needless_root(copies, field)).collect();
    if image.copies.len() > family.copies.len() {
        accept(ring, check_copies(ring, std::slice::from_ref(&image)))?;
    }
    Ok(image)
}

pub(crate) fn embedded_element(
    element: &Element,
    subfield: &AbelianField,
    unit: u64,
    field: &AbelianField,
) -> Element {
    if field.identity() == subfield.identity() {
        return element.conjugate(field, unit);
    }
    let basis = (0..subfield.degree()).map(|i| field.embedded(&subfield.basis_element(i), subfield, unit));
    Element::sum(basis.zip(&element.parts))
}

/// The roots of unity may bring in the square root t of c. Then (u₀ + u₁·t)/2t is a projector of the field.
fn without_needless_root(copies: Copies, field: &AbelianField) -> Vec<Copies> {
    let Some(square) = copies.radicand(field) else { return vec![copies] };
    let Some(root) = field.square_root_of_integer(&square) else { return vec![copies] };
    let at_root = |sign: i32| {
        let over_twice_root = Rationals.scaled(&Rational::from((sign, square.clone() * 2)), &root);
        let factors = [over_twice_root, field.rational((1, 2).into())];
        Copies::single(field, Element::combine(field, factors.into_iter().zip(&copies.numerators)))
    };
    vec![at_root(1), at_root(-1)]
}
