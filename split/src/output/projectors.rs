//! Exact projectors as they are written. A family's first component is shortened, and then conjugated.

use std::borrow::Cow;

use irrproj_math::abelian_field::{AbelianField, Number};
use irrproj_math::polynomial::Polynomials;
use irrproj_math::ring::{Rationals, Ring};
use irrproj_support::parallel;
use rug::{Integer, Rational};

use super::lexicon::{Coefficients, Lexicon};
use crate::centralizer::Scalar;
use crate::check::numeral::{Automorphism, Checked, Miswritten, Numeral, Repertoire};
use crate::check::roots::names_each_root_once;
use crate::family::{Copies, Family};
use crate::notation::{Expressions, Notation};
use crate::numeric::Rounding;

/// With fewer conjugates the search for one among the known numerals saves nothing.
const LEAST_COUNT_FOR_REPERTOIRE: usize = 4;

pub(crate) struct Written {
    /// Polynomials in t. For a [`Extension::Root`] they are still to be divided by its `divisor`.
    pub(crate) coefficients: Coefficients,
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

fn template<'a>(field: &'a AbelianField, copies: &'a Copies, lexicon: &Lexicon<'a>) -> Checked<Written> {
    if copies.count() == 1 {
        return Ok(Written { coefficients: lexicon.write(field, copies.sum())?, extension: Extension::None });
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
fn write_each(copies: &Copies, write: impl Fn(&[Number]) -> Checked<Numeral>) -> Checked<Coefficients> {
    let numerator = |r: usize| -> Vec<Number> {
        copies.numerators.iter().map(|element| element.coefficient(r)).collect()
    };
    Coefficients::new(&copies.numerators, |r, _| write(&numerator(r)))
}

/// Where t² = c, (u₀ + u₁·t)/2t is u₁/2 + u₀·t/2c.
fn at_square_root(field: &AbelianField, copies: &Copies, c: &Integer, u: &[Number]) -> Checked<Numeral> {
    let polynomials = Polynomials(field);
    let half = Rational::from((1, 2));
    let quotient = [Rationals.scaled(&half, &u[1]), Rationals.scaled(&(half / c), &u[0])];
    let f = &copies.polynomial;
    if polynomials.multiply_mod(&quotient, &polynomials.derivative(f), f) != polynomials.trimmed(u.to_vec()) {
        return Err(Miswritten::Value);
    }
    Numeral::new(field, &quotient)
}

impl<'a> WrittenFamily<'a> {
    pub(crate) fn new(family: &'a Family, lexicon: &Lexicon<'a>) -> Checked<Self> {
        let templates: Vec<Written> = family
            .copies
            .iter()
            .map(|copies| template(&family.field, copies, lexicon))
            .collect::<Checked<_>>()?;
        let has_roots = templates.iter().any(|template| matches!(template.extension, Extension::Root { .. }));
        Ok(Self { family, templates, rounding: has_roots.then(|| Rounding::new(family)) })
    }

    /// The projectors of the component with this automorphism.
    pub(crate) fn conjugate(&self, unit: u64) -> Checked<Vec<Written>> {
        self.conjugate_within(unit, &Repertoire::default())
    }

    /// What `finish` makes of the position and the projectors of each of the family's first `count` components.
    pub(crate) fn map_components<T: Send>(
        &self,
        count: usize,
        finish: impl Fn(usize, &[Written]) -> T + Sync,
    ) -> Checked<Vec<T>> {
        let field = &self.family.field;
        let mut repertoire = Repertoire::default();
        if count >= LEAST_COUNT_FOR_REPERTOIRE {
            let numerals = self.templates.iter().flat_map(|template| template.coefficients.distinct());
            repertoire = Repertoire::new(field, numerals)?;
        }
        let of_component = |(position, &unit): (usize, &u64)| {
            Ok(finish(position, &self.conjugate_within(unit, &repertoire)?))
        };
        parallel::try_map(field.automorphisms()[..count].iter().enumerate(), of_component)
    }

    fn conjugate_within<'s>(&'s self, unit: u64, repertoire: &Repertoire<'s>) -> Checked<Vec<Written>> {
        let automorphism = Automorphism::new(&self.family.field, unit)?;
        let mut all = Vec::new();
        for (Written { coefficients, extension }, copies) in self.templates.iter().zip(&self.family.copies) {
            let conjugates = |negate_t: bool| {
                coefficients.try_map(|number| repertoire.conjugate(number, &automorphism, negate_t))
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
                    let coefficients =
                        conjugates(false)?.try_map(|number| Ok(number.clone().descending()))?;
                    let polynomial = polynomial.conjugate(&automorphism, false)?.descending();
                    let divisor = divisor.conjugate(&automorphism, false)?.descending();
                    for root in self.roots(copies, unit, &polynomial)? {
                        let extension = Extension::Root {
                            polynomial: polynomial.clone(),
                            divisor: divisor.clone(),
                            root,
                            degree: *degree,
                        };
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
    pub(crate) fn expressions(&self) -> Expressions {
        let t = self.variable(Notation::Gap);
        let divisor = match &self.extension {
            Extension::Root { divisor, .. } => format!("/({})", Notation::Gap.numerator(divisor, &t)),
            _ => String::new(),
        };
        let mut texts: Vec<Cow<'_, str>> = Vec::new();
        for sum in self.coefficients.distinct() {
            let write = || Notation::Gap.number(sum, &t, !divisor.is_empty());
            texts.push(match self.extension {
                Extension::None => sum.remembered_text(write).into(),
                _ if sum.terms.is_empty() => write().into(),
                _ => (write() + &divisor).into(),
            });
        }
        let mut expressions = Expressions::default();
        self.coefficients.spread(&texts).for_each(|text| expressions.push(text));
        expressions
    }

    /// The polynomial of t in that syntax, and its root.
    pub(crate) fn root_expression(&self) -> Option<(String, [f64; 2])> {
        let Extension::Root { polynomial, root, .. } = &self.extension else { return None };
        Some((Notation::Gap.numerator(polynomial, "t"), [root.re, root.im]))
    }
}
