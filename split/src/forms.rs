//! The irreducibles over the reals and over the rationals, as sums of conjugate complex ones.
//!
//! Each is again a family: with the character field of the sum, its own dimension and multiplicity, and
//! projectors of the same shape. So everything that serves a complex family serves these.

use irrproj_math::abelian_field::{AbelianField, Number};
use irrproj_math::primes::reduce_square;
use irrproj_math::real_subfield::RealSubfield;
use irrproj_math::ring::{Rationals, Ring};
use rug::Rational;

use crate::error::{Error, Result};
use crate::family::{Copies, Element, Family};

/// The field over which a representation is split.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Over {
    /// The complex numbers.
    #[default]
    Complex,
    /// The real numbers. Complex conjugates merge, and so do pairs of quaternionic copies.
    Real,
    /// The rational numbers. Galois conjugates merge, and so do as many copies as the Schur index says.
    Rational,
}

impl Over {
    /// `complex`, `real` or `rational`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Complex => "complex",
            Self::Real => "real",
            Self::Rational => "rational",
        }
    }
}

/// The form of a complex family over a field. For the rationals its copies must be separated.
pub(crate) fn form(family: Family, over: Over) -> Result<Family> {
    match (over, family.indicator) {
        (Over::Complex, _) | (Over::Real, 1) => Ok(family),
        (Over::Real, 0) => Ok(with_complex_conjugate(&family)),
        (Over::Real, _) => Ok(with_paired_copies(family)),
        (Over::Rational, _) => with_galois_conjugates(&family),
    }
}

/// Each projector plus its complex conjugate.
fn with_complex_conjugate(family: &Family) -> Family {
    let real = RealSubfield::of(&family.field);
    let doubled = |element: &Element| {
        Element::sum(element.parts.iter().enumerate().map(|(i, part)| (real.traces[i].clone(), part)))
    };
    let real_copies = |copies: &Copies| {
        let hermitian = with_real_roots(&family.field, copies);
        Copies {
            polynomial: hermitian.polynomial.iter().map(|coefficient| real.real_part(coefficient)).collect(),
            numerators: hermitian.numerators.iter().map(doubled).collect(),
            imaginary: false,
        }
    };
    Family {
        dimension: 2 * family.dimension,
        commutant: 2,
        central: doubled(&family.central),
        copies: family.copies.iter().map(real_copies).collect(),
        field: real.field,
        ..*family
    }
}

/// The same projectors, as the eigenprojectors of a Hermitian element. If a is anti-Hermitian, that is θ·a
/// for an imaginary number θ of the field.
fn with_real_roots(field: &AbelianField, copies: &Copies) -> Copies {
    let mut scaled = copies.clone();
    if !copies.imaginary {
        return scaled;
    }
    let imaginary_part =
        |number: Number| field.subtract(&number, &field.conjugate(&number, field.minus_one()));
    let mut theta = (0..field.degree())
        .map(|i| imaginary_part(field.basis_element(i)))
        .find(|theta| !field.is_zero(theta))
        .expect("the field of a complex character is not real");
    if let Some(radicand) = copies.radicand(field)
        && let Some(square) = field.as_rational(&field.multiply(&theta, &theta))
    {
        let (_, root) = reduce_square(&(Rational::from(radicand) * square));
        theta = Rationals.scaled(&root.recip(), &theta);
    }
    // In degree n, the coefficient of tʲ gains θ^(n−j) in f and θ^(n−1−j) in U.
    let mut power = field.integer(1);
    for j in (0..copies.count()).rev() {
        scaled.numerators[j] = Element::combine(field, [(power.clone(), &copies.numerators[j])]);
        power = field.multiply(&power, &theta);
        scaled.polynomial[j] = field.multiply(&power, &copies.polynomial[j]);
    }
    Copies { imaginary: false, ..scaled }
}

/// The projectors at the roots t and −t, added. Their polynomial is f(t) = g(t²), and the sums are the
/// eigenprojectors of a² at the roots of g. Its numerator is made of the odd coefficients of U.
fn with_paired_copies(family: Family) -> Family {
    let paired = |copies: &Copies| match copies.count() {
        1 | 2 => Copies::single(&family.field, copies.sum().clone()),
        _ => Copies {
            polynomial: copies.polynomial.iter().step_by(2).cloned().collect(),
            numerators: copies.numerators.iter().skip(1).step_by(2).cloned().collect(),
            imaginary: false,
        },
    };
    Family {
        dimension: 2 * family.dimension,
        multiplicity: family.multiplicity / 2,
        commutant: 4,
        copies: family.copies.iter().map(paired).collect(),
        ..family
    }
}

/// The corners that the search has found, each with all its Galois conjugates.
fn with_galois_conjugates(family: &Family) -> Result<Family> {
    let rank = family.copies[0].count();
    let degree = family.field.degree();
    if family.copies.iter().any(|copies| copies.count() != rank) {
        return Err(Error::internal("the rational copies of a component differ in size"));
    }
    let field = AbelianField::fixed_by(1, &[]);
    let rational = |element: &Element| Element { parts: vec![element.rational_sum(&family.field)] };
    Ok(Family {
        dimension: family.dimension * (degree * rank) as u64,
        multiplicity: family.copies.len(),
        commutant: degree * rank * rank,
        is_irreducible: family.schur_index == Some(rank),
        central: rational(&family.central),
        copies: family.copies.iter().map(|copies| Copies::single(&field, rational(copies.sum()))).collect(),
        field,
        ..*family
    })
}
