//! Arithmetic on the numbers that are entries of matrices.

use std::f64::consts::PI;

use irrproj_group::phases::Root;

use super::evaluator::Evaluator;
use super::vocabulary::{Elementary, last_part};
use crate::options::Language;
use crate::value::{Data, Float, Outcome, Scalar, Value, past_phase_limit};

impl Evaluator<'_> {
    /// The value of a name such as `pi` or `np.pi`, to which the file has given none. Other values stay.
    pub(super) fn with_constants(&self, value: Value) -> Value {
        let Data::Symbol(name) = &value.data else { return value };
        let constant = match (last_part(name), self.language) {
            (_, Language::Plain | Language::Gap | Language::Magma) => return value,
            ("pi", _) | ("Pi", Language::Maple | Language::Mathematica) => Scalar::Float(Float::new(PI, 0.0)),
            ("i" | "j", Language::Matlab)
            | ("im", Language::Julia)
            | ("I", Language::Maple | Language::Mathematica | Language::Sage | Language::Sympy) => {
                Scalar::root(Root::new(1, 4).expect("the order is small"))
            }
            _ => return value,
        };
        constant.into_value(value.line)
    }

    fn is_power(&self, operator: &str) -> bool {
        operator == "**" || operator == "^" && !matches!(self.language, Language::Python | Language::Sympy)
    }

    pub(super) fn apply_to_scalars(&self, left: &Value, operator: &str, right: &Value) -> Option<Scalar> {
        let a = left.scalar()?;
        let b = right.scalar()?;
        let budget = self.budget;
        let result = match operator {
            "+" => a.plus(&b, budget),
            "-" => a.plus(&b.negated(budget)?, budget),
            "*" => a.times(&b, budget),
            "/" => a.times(&b.power(-1, budget), budget),
            _ if !self.is_power(operator) => None,
            _ if let Ok(exponent) = right.small_integer() => Some(a.power(exponent, budget)),
            _ => Some(Scalar::Float(a.float().power(b.float().as_real()?))),
        }?;
        // These languages compute exactly, so what they would not round is not rounded.
        let is_rounded = matches!((&a, &b, &result), (Scalar::Exact(_), Scalar::Exact(_), Scalar::Float(_)));
        (!(is_rounded && matches!(self.language, Language::Gap | Language::Magma))).then_some(result)
    }
}

/// GAP's `E(order)`.
pub(super) fn primitive_root(order: &Value) -> Outcome<Root> {
    match order.small_integer()? {
        ..1 => Err(order.is_no("positive number")),
        positive => Root::new(1, positive).ok_or_else(|| past_phase_limit(order.line)),
    }
}

pub(super) fn elementary(function: Elementary, argument: Float) -> Option<Scalar> {
    let real = |real: f64| Float { real, imaginary: 0.0, ..argument };
    Some(Scalar::Float(match function {
        Elementary::Exp => argument.exp(),
        Elementary::Sqrt => argument.power(0.5),
        Elementary::Cos => real(argument.as_real()?.cos()),
        Elementary::Sin => real(argument.as_real()?.sin()),
    }))
}
