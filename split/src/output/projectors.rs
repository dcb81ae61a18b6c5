//! Exact projectors as they are written. A family's first component is shortened, and then conjugated.

use std::collections::HashMap;

use rug::{Integer, Rational};

use super::notation::Notation;
use crate::centralizer::Scalar;
use crate::family::{Copies, Family};
use crate::math::abelian_field::{AbelianField, Number};
use crate::math::polynomial::Polynomials;
use crate::math::radicals::Sum;
use crate::math::ring::Rationals;
use crate::math::ring::Ring;
use crate::numeric::Rounding;

pub(crate) struct Written {
    /// Polynomials in t. For a [`Extension::Root`] they are still to be divided by its `divisor`.
    pub(crate) coefficients: Vec<Sum>,
    pub(crate) extension: Extension,
}

/// What t stands for.
pub(crate) enum Extension {
    None,
    /// The principal square root of this integer.
    Sqrt(Integer),
    /// The root of `polynomial` that is nearest to `root`.
    Root {
        polynomial: Sum,
        divisor: Sum,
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

pub(crate) fn written_projectors(family: &Family) -> WrittenFamily<'_> {
    let templates: Vec<Written> =
        family.copies.iter().map(|copies| template(&family.field, copies)).collect();
    let has_roots = templates.iter().any(|template| matches!(template.extension, Extension::Root { .. }));
    WrittenFamily { family, templates, rounding: has_roots.then(|| Rounding::new(family)) }
}

fn template(field: &AbelianField, copies: &Copies) -> Written {
    let mut known: HashMap<Vec<Number>, Sum> = HashMap::new();
    let mut write = |polynomial: &dyn Fn(Vec<Number>) -> Vec<Number>| -> Vec<Sum> {
        let numerator = |r: usize| copies.numerators.iter().map(|element| element.coefficient(r)).collect();
        let sum = |key| {
            known.entry(key).or_insert_with_key(|key| Sum::new(field, &polynomial(key.clone()))).clone()
        };
        (0..copies.sum().parts[0].len()).map(numerator).map(sum).collect()
    };
    if copies.count() == 1 {
        Written { coefficients: write(&|u| u), extension: Extension::None }
    } else if let Some(radicand) = copies.radicand(field) {
        // (u₀ + u₁·t)/2t = u₁/2 + u₀·t/2c.
        let factors = [Rational::from((1, 2)), Rational::from((1, 2)) / &radicand];
        let coefficients =
            write(&|u| vec![Rationals.scaled(&factors[0], &u[1]), Rationals.scaled(&factors[1], &u[0])]);
        Written { coefficients, extension: Extension::Sqrt(radicand) }
    } else {
        let cleared = |sum: Sum| Sum { denominator: 1.into(), ..sum };
        let divisor = Sum::new(field, &Polynomials(field).derivative(&copies.polynomial));
        let scale = Rational::from(&divisor.denominator);
        let coefficients = write(&|u| u.iter().map(|number| Rationals.scaled(&scale, number)).collect());
        let polynomial = cleared(Sum::new(field, &copies.polynomial));
        Written {
            coefficients,
            extension: Extension::Root {
                polynomial,
                divisor: cleared(divisor),
                root: Scalar::ZERO,
                degree: copies.count(),
            },
        }
    }
}

impl WrittenFamily<'_> {
    /// The projectors of the component with this automorphism.
    pub(crate) fn conjugate(&self, unit: u64) -> Vec<Written> {
        let descending = |sum: &Sum| {
            let mut sum = sum.conjugate(unit, false);
            sum.terms.sort_by_key(|term| std::cmp::Reverse(term.power));
            sum
        };
        let mut all = Vec::new();
        for (Written { coefficients, extension }, copies) in self.templates.iter().zip(&self.family.copies) {
            let conjugates =
                |negate_t| coefficients.iter().map(|sum| sum.conjugate(unit, negate_t)).collect();
            match extension {
                Extension::None => {
                    all.push(Written { coefficients: conjugates(false), extension: Extension::None })
                }
                Extension::Sqrt(radicand) => {
                    all.extend([false, true].map(|negate_t| Written {
                        coefficients: conjugates(negate_t),
                        extension: Extension::Sqrt(radicand.clone()),
                    }));
                }
                Extension::Root { polynomial, divisor, degree, .. } => {
                    all.extend(self.rounding.iter().flat_map(|rounding| rounding.roots(copies, unit)).map(
                        |root| Written {
                            coefficients: coefficients.iter().map(descending).collect(),
                            extension: Extension::Root {
                                polynomial: descending(polynomial),
                                divisor: descending(divisor),
                                root,
                                degree: *degree,
                            },
                        },
                    ));
                }
            }
        }
        all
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
        let expression = |sum: &Sum| {
            Notation::Gap.number(sum, &t, !divisor.is_empty())
                + if sum.terms.is_empty() { "" } else { &divisor }
        };
        self.coefficients.iter().map(expression).collect()
    }

    /// The polynomial of t in that syntax, and its root.
    pub(crate) fn root_expression(&self) -> Option<(String, [f64; 2])> {
        let Extension::Root { polynomial, root, .. } = &self.extension else { return None };
        Some((Notation::Gap.numerator(polynomial, "t"), [root.re, root.im]))
    }
}
