//! Exact projectors as they are written. A family's first component is shortened, and then conjugated.

use rug::{Integer, Rational};

use crate::centralizer::Scalar;
use crate::check::numeral::{Automorphism, Checked, Miswritten, Numeral};
use crate::check::roots::names_each_root_once;
use crate::family::{Copies, Family};
use crate::math::abelian_field::{AbelianField, Number};
use crate::math::polynomial::Polynomials;
use crate::math::ring::{Rationals, Ring};
use crate::notation::Notation;
use crate::numeric::Rounding;

pub(crate) struct Written {
    /// Polynomials in t. For a [`Extension::Root`] they are still to be divided by its `divisor`.
    pub(crate) coefficients: Vec<Numeral>,
    pub(crate) extension: Extension,
}

/// What t stands for.
pub(crate) enum Extension {
    None,
    /// The principal square root of this integer.
    Sqrt(Integer),
    /// The root of `polynomial` that is nearest to `root`.
    Root {
        polynomial: Numeral,
        divisor: Numeral,
        root: Scalar,
        degree: usize,
    },
}

pub(crate) struct WrittenFamily<'a> {
    family: &'a Family,
    /// One for each of the family's `Copies`.
    templates: Vec<Written>,
    rounding: Option<Rounding<'a>>,
}

pub(crate) fn written_projectors(family: &Family) -> Checked<WrittenFamily<'_>> {
    let templates: Vec<Written> =
        family.copies.iter().map(|copies| template(&family.field, copies)).collect::<Checked<_>>()?;
    let has_roots = templates.iter().any(|template| matches!(template.extension, Extension::Root { .. }));
    Ok(WrittenFamily { family, templates, rounding: has_roots.then(|| Rounding::new(family)) })
}

fn template(field: &AbelianField, copies: &Copies) -> Checked<Written> {
    if copies.count() == 1 {
        let coefficients = write_each(copies, |numerator| Numeral::new(field, numerator))?;
        return Ok(Written { coefficients, extension: Extension::None });
    }
    if let Some(radicand) = copies.radicand(field) {
        let coefficients =
            write_each(copies, |numerator| at_square_root(field, copies, &radicand, numerator))?;
        return Ok(Written { coefficients, extension: Extension::Sqrt(radicand) });
    }
    // U/f′ and f are written with whole numbers in f′ and in f.
    let derivative = Numeral::new(field, &Polynomials(field).derivative(&copies.polynomial))?;
    let scale = Rational::from(&derivative.denominator);
    let coefficients = write_each(copies, |numerator| Numeral::new(field, numerator)?.scaled(&scale))?;
    let polynomial = Numeral::new(field, &copies.polynomial)?;
    let extension = Extension::Root {
        polynomial: polynomial.scaled(&Rational::from(&polynomial.denominator))?,
        divisor: derivative.scaled(&scale)?,
        root: Scalar::ZERO,
        degree: copies.count(),
    };
    Ok(Written { coefficients, extension })
}

/// Writes each orbital's coefficient of U(t).
fn write_each(copies: &Copies, write: impl Fn(&[Number]) -> Checked<Numeral>) -> Checked<Vec<Numeral>> {
    let numerator = |r: usize| -> Vec<Number> {
        copies.numerators.iter().map(|element| element.coefficient(r)).collect()
    };
    // Each part has one denominator, so its numerators tell equal coefficients.
    let parts = || copies.numerators.iter().flat_map(|element| &element.parts);
    let key = |r: usize| -> Vec<(usize, &Integer)> {
        parts()
            .map(|part| &part.numerators()[r])
            .enumerate()
            .filter(|(_, value)| value.cmp0().is_ne())
            .collect()
    };
    Numeral::each_by_key((0..copies.sum().parts[0].len()).map(key), |r| write(&numerator(r)))
}

/// Where t² = c, (u₀ + u₁·t)/2t is u₁/2 + u₀·t/2c.
fn at_square_root(field: &AbelianField, copies: &Copies, c: &Integer, u: &[Number]) -> Checked<Numeral> {
    let (polynomials, half) = (Polynomials(field), Rational::from((1, 2)));
    let quotient = [Rationals.scaled(&half, &u[1]), Rationals.scaled(&(half / c), &u[0])];
    let f = &copies.polynomial;
    if polynomials.multiply_mod(&quotient, &polynomials.derivative(f), f) != polynomials.trimmed(u.to_vec()) {
        return Err(Miswritten::Value);
    }
    Numeral::new(field, &quotient)
}

impl WrittenFamily<'_> {
    /// The projectors of the component with this automorphism.
    pub(crate) fn conjugate(&self, unit: u64) -> Checked<Vec<Written>> {
        let automorphism = Automorphism::new(&self.family.field, unit)?;
        let mut all = Vec::new();
        for (Written { coefficients, extension }, copies) in self.templates.iter().zip(&self.family.copies) {
            let conjugates = |negate_t: bool| -> Checked<Vec<Numeral>> {
                Numeral::map_distinct(coefficients, |number| number.conjugate(&automorphism, negate_t))
                    .into_iter()
                    .collect()
            };
            match extension {
                Extension::None => {
                    all.push(Written { coefficients: conjugates(false)?, extension: Extension::None })
                }
                Extension::Sqrt(radicand) => {
                    for negate_t in [false, true] {
                        let extension = Extension::Sqrt(radicand.clone());
                        all.push(Written { coefficients: conjugates(negate_t)?, extension });
                    }
                }
                Extension::Root { polynomial, divisor, degree, .. } => {
                    let coefficients: Vec<_> =
                        conjugates(false)?.into_iter().map(Numeral::descending).collect();
                    let polynomial = polynomial.conjugate(&automorphism, false)?.descending();
                    let divisor = divisor.conjugate(&automorphism, false)?.descending();
                    for root in self.roots(copies, unit, &polynomial)? {
                        let (polynomial, divisor) = (polynomial.clone(), divisor.clone());
                        let extension = Extension::Root { polynomial, divisor, root, degree: *degree };
                        all.push(Written { coefficients: coefficients.clone(), extension });
                    }
                }
            }
        }
        Ok(all)
    }

    /// The values of t in the component with this automorphism, checked against its polynomial.
    fn roots(&self, copies: &Copies, unit: u64, polynomial: &Numeral) -> Checked<Vec<Scalar>> {
        let roots: Vec<Scalar> =
            self.rounding.iter().flat_map(|rounding| rounding.roots(copies, unit)).collect();
        if names_each_root_once(polynomial, &roots) { Ok(roots) } else { Err(Miswritten::Roots) }
    }
}

impl Written {
    /// How t is written.
    pub(crate) fn variable(&self, notation: Notation) -> String {
        match &self.extension {
            Extension::Sqrt(radicand) => notation.square_root(radicand),
            _ => "t".into(),
        }
    }

    /// The degree of its field over the character field.
    pub(crate) fn relative_degree(&self) -> usize {
        match self.extension {
            Extension::None => 1,
            Extension::Sqrt(_) => 2,
            Extension::Root { degree, .. } => degree,
        }
    }

    pub(crate) fn field_name(&self, field: &AbelianField, notation: Notation) -> String {
        notation.field(field, (self.relative_degree() > 1).then(|| self.variable(notation)))
    }

    /// The coefficients in the syntax of the JSON output.
    pub(crate) fn expressions(&self) -> Vec<String> {
        let t = self.variable(Notation::Gap);
        let divisor = match &self.extension {
            Extension::Root { divisor, .. } => format!("/({})", Notation::Gap.numerator(divisor, &t)),
            _ => String::new(),
        };
        let expression = |sum: &Numeral| {
            let numerator = Notation::Gap.number(sum, &t, !divisor.is_empty());
            if sum.terms.is_empty() { numerator } else { numerator + &divisor }
        };
        Numeral::map_distinct(&self.coefficients, expression)
    }

    /// The polynomial of t in that syntax, and its root.
    pub(crate) fn root_expression(&self) -> Option<(String, [f64; 2])> {
        let Extension::Root { polynomial, root, .. } = &self.extension else { return None };
        Some((Notation::Gap.numerator(polynomial, "t"), [root.re, root.im]))
    }
}
