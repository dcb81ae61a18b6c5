//! Rechecks a saved JSON result against its artifact, in exact arithmetic and without solving again.
//!
//! Every number is read back into the form that `check` proves. The stated facts, such as labels,
//! indicators and conjugates, must then be the ones that follow from the numbers.

mod expression;
mod saved;

use std::path::Path;

use saved::Saved;

use crate::centralizer::CentralizerRing;
use crate::check::check;
use crate::decomposition::Decomposition;
use crate::error::{Error, Result};
use crate::family::{Copies, Element, Family};
use crate::math::abelian_field::{AbelianField, Number};
use crate::math::polynomial::Polynomials;
use crate::math::ring::{Rationals, Ring};
use crate::numeric::Rounding;

/// How far, relative to the largest root, a stated root may be from the true one.
const ROOT_TOLERANCE: f64 = 1e-13;

type Verdict<T> = std::result::Result<T, String>;

fn require(holds: bool, cause: &str) -> Verdict<()> {
    if holds { Ok(()) } else { Err(cause.into()) }
}

pub(crate) fn verify<'a>(ring: CentralizerRing<'a>, path: &Path) -> Result<Decomposition<'a>> {
    let file = std::fs::File::open(path)
        .map_err(|cause| irrproj_format::Error::Read { path: path.into(), cause })?;
    let saved: Saved = serde_json::from_reader(std::io::BufReader::new(file)).map_err(|cause| {
        Error::in_file(path, format!("not an exact result of `split --format json`: {cause}"))
    })?;
    rebuild(ring, &saved).map_err(|cause| Error::in_file(path, format!("not verified: {cause}")))
}

fn rebuild<'a>(ring: CentralizerRing<'a>, saved: &Saved) -> Verdict<Decomposition<'a>> {
    require(saved.describes(ring.artifact), "its degree, rank or orbitals are not those of the artifact")?;
    require(
        saved.components.is_sorted_by_key(|component| component.dimension),
        "its dimensions do not ascend",
    )?;
    let place = |component: &saved::Component| {
        let label = component.label.clone();
        move |cause: String| format!("component {label:.20}: {cause}")
    };
    let (mut families, mut members, mut rest) = (Vec::new(), Vec::new(), &saved.components[..]);
    while let Some(first) = rest.first() {
        let family = read_family(&ring, first).map_err(place(first))?;
        members.push(
            rest.split_off(..family.field.degree())
                .ok_or_else(|| place(first)("a Galois conjugate is missing".into()))?,
        );
        families.push(family);
    }
    check(&ring, &families).map_err(|flaw| {
        let cause = flaw.cause.to_string();
        flaw.family.map_or(cause.clone(), |index| place(&members[index][0])(cause))
    })?;
    for (family, members) in families.iter().zip(members) {
        let rounding = Rounding::new(family);
        for (component, &unit) in members.iter().zip(family.field.automorphisms()) {
            check_conjugate(&ring, family, &rounding, component, unit).map_err(place(component))?;
        }
    }
    let isotypic = families.iter().all(|family| family.projector_count() == 1);
    let decomposition = Decomposition::new(ring, families, isotypic);
    for (position, component) in saved.components.iter().enumerate() {
        let cause = "its label, multiplicity, type, field or conjugates do not follow from its projectors";
        require(component.describes(&decomposition, position), cause).map_err(place(component))?;
    }
    Ok(decomposition)
}

fn read_family(ring: &CentralizerRing<'_>, component: &saved::Component) -> Verdict<Family> {
    let saved::Field { conductor, fixed_by, .. } = &component.character_field;
    let is_possible =
        AbelianField::degree_of(*conductor, fixed_by).is_some_and(|degree| degree <= ring.rank());
    require(
        is_possible && (1..=ring.degree()).contains(&component.dimension),
        "its dimension or its character field is impossible",
    )?;
    let field = AbelianField::fixed_by(*conductor, fixed_by);
    let copies = read_copies(ring, &field, &component.projectors)?;
    require(!copies.is_empty(), "it has no projector")?;
    let central = Element::combine(&field, copies.iter().map(|copies| (field.integer(1), copies.sum())));
    let family = Family::new(ring, component.dimension, field, central)
        .ok_or("its projectors have the wrong traces")?;
    Ok(Family { copies, ..family })
}

/// A component must be the conjugate of its family's first, with the right roots.
fn check_conjugate(
    ring: &CentralizerRing<'_>,
    family: &Family,
    rounding: &Rounding<'_>,
    component: &saved::Component,
    unit: u64,
) -> Verdict<()> {
    let (field, mut stated) = (&family.field, component.projectors.iter());
    let found = read_copies(ring, field, &component.projectors)?;
    require(found.len() == family.copies.len(), "it has the wrong number of projectors")?;
    for (found, first) in found.iter().zip(&family.copies) {
        let same_polynomial = first
            .polynomial
            .iter()
            .map(|number| field.conjugate(number, unit))
            .eq(found.polynomial.iter().cloned());
        let same_numerators = first
            .numerators
            .iter()
            .map(|element| element.conjugate(field, unit))
            .eq(found.numerators.iter().cloned());
        require(
            same_polynomial && same_numerators,
            "a projector is not the Galois conjugate of the first component's",
        )?;
        let roots = rounding.roots(first, unit);
        let tolerance = ROOT_TOLERANCE * roots.iter().map(|root| root.norm_sqr().sqrt()).fold(0.0, f64::max);
        for (root, projector) in roots.iter().zip(stated.by_ref()) {
            let is_near = |extension: &saved::Extension| {
                (extension.root[0] - root.re).hypot(extension.root[1] - root.im) <= tolerance
            };
            require(
                projector.extension.as_ref().is_none_or(is_near),
                "a stated root is not the next root of its polynomial",
            )?;
        }
    }
    Ok(())
}

/// Groups the projectors that are conjugate over the character field.
fn read_copies(
    ring: &CentralizerRing<'_>,
    field: &AbelianField,
    projectors: &[saved::Projector],
) -> Verdict<Vec<Copies>> {
    let (mut all, mut position) = (Vec::new(), 0);
    while position < projectors.len() {
        let read = |offset: usize| {
            let projector =
                projectors.get(position + offset).ok_or("the projector at another root is missing")?;
            read_projector(ring, field, projector, offset == 1)
                .map_err(|cause| format!("projector {}: {cause}", position + offset + 1))
        };
        let copies = read(0)?;
        for offset in 1..copies.count() {
            let other = read(offset)?;
            let same_kind =
                projectors[position + offset].extension.is_some() == projectors[position].extension.is_some();
            let same =
                same_kind && other.polynomial == copies.polynomial && other.numerators == copies.numerators;
            require(
                same,
                &format!(
                    "projector {} is not conjugate to projector {}",
                    position + offset + 1,
                    position + 1
                ),
            )?;
        }
        position += copies.count();
        all.push(copies);
    }
    Ok(all)
}

/// If `is_second`, a square root that stands for t is the negative one.
fn read_projector(
    ring: &CentralizerRing<'_>,
    field: &AbelianField,
    projector: &saved::Projector,
    is_second: bool,
) -> Verdict<Copies> {
    require(
        projector.coefficients.len() == ring.rank(),
        "it does not have one coefficient for each orbital",
    )?;
    let polynomials = Polynomials(field);
    let radicand = projector
        .field
        .radicand
        .as_ref()
        .map(|text| text.parse::<rug::Integer>().map_err(|_| "its radicand is no integer"))
        .transpose()?;
    // The factor makes the polynomial monic.
    let monic = |f: Vec<Number>| {
        let factor = field.as_rational(f.last()?)?.clone().recip();
        Some((f.iter().map(|number| Rationals.scaled(&factor, number)).collect::<Vec<Number>>(), factor))
    };
    let (polynomial, imaginary) = match (&projector.extension, &radicand) {
        (None, None) => (polynomials.variable(), false),
        (None, Some(radicand)) => (
            vec![field.rational((-radicand.clone()).into()), field.integer(0), field.integer(1)],
            *radicand < 0,
        ),
        (Some(extension), _) => {
            let read = expression::read(&extension.polynomial, field, None)
                .filter(|f| f.divisor.is_none() && f.numerator.len() > 2 && radicand.is_none());
            (
                read.and_then(|f| monic(f.numerator)).ok_or("its polynomial cannot be read")?.0,
                extension.root[1] != 0.0,
            )
        }
    };
    let (degree, derivative) = (polynomial.len() - 1, polynomials.derivative(&polynomial));
    require(projector.field.degree == degree * field.degree(), "the degree of its field is misstated")?;
    let numerator = |text: &String| {
        let expression::Fraction { mut numerator, divisor } =
            expression::read(text, field, radicand.as_ref()).filter(|f| f.numerator.len() <= degree)?;
        if is_second && radicand.is_some() && numerator.len() == 2 {
            numerator[1] = field.negate(&numerator[1]);
        }
        let mut numerator = match divisor {
            None => polynomials.multiply_mod(&numerator, &derivative, &polynomial),
            Some(divisor) => {
                let (divisor, factor) = monic(divisor).filter(|_| radicand.is_none())?;
                (field.scaled(&field.integer(degree as i64), &divisor) == derivative)
                    .then(|| field.scaled(&field.rational(factor * degree), &numerator))?
            }
        };
        numerator.resize(degree, field.integer(0));
        Some(numerator)
    };
    let unreadable =
        |r: usize| format!("coefficient {} is not a number of its field, as `split` writes them", r + 1);
    let rows: Vec<Vec<Number>> = projector
        .coefficients
        .iter()
        .enumerate()
        .map(|(r, text)| numerator(text).ok_or_else(|| unreadable(r)))
        .collect::<Verdict<_>>()?;
    let numerators = crate::math::echelon::transposed(&rows)
        .iter()
        .map(|column| Element::from_coefficients(column))
        .collect();
    Ok(Copies { polynomial, numerators, imaginary })
}
