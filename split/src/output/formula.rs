//! Projectors laid out as in the paper, for text and LaTeX: the trace over N, times a sum of orbitals.

use std::io;

use rug::Rational;

use super::projectors::{Extension, Written};
use crate::centralizer::Scalar;
use crate::check::numeral::{Checked, Numeral};
use crate::notation::Notation;

/// Floating-point parts below this fraction of d/N are shown as 0.
const NOISE: f64 = 1e-13;

pub(super) struct Formula {
    pub(super) factor: String,
    /// Each with whether it is subtracted.
    pub(super) terms: Vec<(bool, String)>,
    /// What the whole sum is divided by.
    pub(super) divisor: Option<String>,
    /// The projector's field, if it is larger than the character field.
    pub(super) field: Option<String>,
    /// The polynomial of t, and the value of t.
    pub(super) root: Option<(String, String)>,
}

/// For each component in turn, the formula of each projector.
pub(super) type Formulas<'a> = Box<dyn Iterator<Item = io::Result<Vec<Formula>>> + 'a>;

fn fraction(value: &Rational, notation: Notation) -> String {
    match notation {
        _ if value.is_integer() => value.to_string(),
        Notation::Latex => format!("\\frac{{{}}}{{{}}}", value.numer(), value.denom()),
        _ => value.to_string(),
    }
}

/// `coefficient` times the matrix of orbital r.
fn term(coefficient: &str, r: usize, notation: Notation) -> String {
    let matrix = if notation == Notation::Latex {
        format!("\\mathcal{{A}}_{{{}}}", r + 1)
    } else {
        format!("A{}", r + 1)
    };
    if coefficient == "1" {
        matrix
    } else {
        format!("{coefficient}{}{matrix}", notation.pick("", " ", "\\,"))
    }
}

/// Whether a sum starts with a minus, and the sum without it as a factor.
pub(super) fn unsigned(sum: &Numeral, t: &str, notation: Notation) -> Checked<(bool, String)> {
    let negative = sum.terms.first().is_some_and(|term| term.coefficient < 0);
    let positive = if negative { &sum.scaled(&(-1).into())? } else { sum };
    Ok((negative, notation.number(positive, t, true)))
}

/// `factor` is its trace over N, and `field` is as a [`Formula`] has it.
pub(super) fn exact(
    projector: &Written,
    factor: &Rational,
    field: Option<String>,
    notation: Notation,
) -> Checked<Formula> {
    let t = projector.variable(notation);
    let inverse = factor.clone().recip();
    let mut terms = Vec::new();
    for (r, sum) in projector.coefficients.iter().enumerate().filter(|(_, sum)| !sum.terms.is_empty()) {
        let (negative, coefficient) = unsigned(&sum.scaled(&inverse)?, &t, notation)?;
        terms.push((negative, term(&coefficient, r, notation)));
    }
    let (divisor, root) = match &projector.extension {
        Extension::Root { polynomial, divisor, root, .. } => {
            let value = approximate_value(*root, notation);
            (Some(notation.numerator(divisor, &t)), Some((notation.numerator(polynomial, &t), value)))
        }
        _ => (None, None),
    };
    Ok(Formula { factor: fraction(factor, notation), terms, divisor, field, root })
}

pub(super) fn approximate(values: &[Scalar], factor: &Rational, notation: Notation) -> Formula {
    let signed = |(r, value): (usize, &Scalar)| {
        let (negative, coefficient) = complex(value / factor.to_f64(), NOISE, notation);
        (coefficient != "0").then(|| (negative, term(&coefficient, r, notation)))
    };
    let terms = values.iter().enumerate().filter_map(signed).collect();
    Formula { factor: fraction(factor, notation), terms, divisor: None, field: None, root: None }
}

/// To twelve significant digits.
pub(super) fn approximate_value(value: Scalar, notation: Notation) -> String {
    notation.signed_sum([complex(value, 0.0, notation)])
}

/// Like [`unsigned`], to twelve significant digits and without parts up to `noise`.
fn complex(value: Scalar, noise: f64, notation: Notation) -> (bool, String) {
    let parts = [(value.re, ""), (value.im, notation.pick("", "i", "\\mathrm{i}"))];
    let parts: Vec<(f64, &str)> = parts.into_iter().filter(|(part, _)| part.abs() > noise).collect();
    let negative = parts.first().is_some_and(|(part, _)| *part < 0.0);
    let rounded = |part: f64| format!("{:.11e}", part.abs()).parse().unwrap_or(part.abs());
    let summand = |&(part, unit): &(f64, &str)| {
        let has_other_sign = (part < 0.0) != negative;
        (has_other_sign, format!("{}{unit}", rounded(part)))
    };
    let sum = notation.signed_sum(parts.iter().map(summand));
    (negative, if parts.len() > 1 { format!("({sum})") } else { sum })
}
