//! Operators on integers, lists and permutations.

use std::rc::Rc;

use irrproj_support::text::setting;
use num_bigint::{BigInt, Sign};

use super::evaluator::{Evaluator, Product};
use crate::options::Language;
use crate::syntax::{Kind, Node, Token};
use crate::value::{Concern, Data, Domain, Outcome, Permutation, Shape, Unknown, Value};

/// No order of a group that we can check is longer.
const MAX_BITS: u64 = 1 << 16;
/// A longer number is not copied to be quoted in a message.
const MAX_NUMERAL: usize = 40;

pub(super) fn convention(tokens: &[Token<'_>], language: Language) -> Product {
    let mentions = |wanted: Kind<'_>| tokens.iter().any(|token| token.kind == wanted);
    match language {
        Language::Plain => Product::Unstated,
        Language::Julia if mentions(Kind::Word("Permutations")) => Product::RightFirst,
        Language::Julia if mentions(Kind::Word("Permutation")) => Product::Unstated,
        // This option turns Sage's `Permutation` round, but not the elements of its groups.
        Language::Sage | Language::Python if mentions(Kind::Text("r2l")) => Product::Unstated,
        _ => Product::LeftFirst,
    }
}

impl Evaluator<'_> {
    pub(super) fn chain(&mut self, first: &Node<'_>, rest: &[(&str, Node<'_>)]) -> Outcome {
        let mut operands = vec![self.value(first)];
        operands.extend(rest.iter().map(|(_, node)| self.value(node)));
        let is_product = rest.iter().all(|(operator, _)| matches!(*operator, "*" | "."));
        if is_product && operands.iter().all(|operand| self.is_permutation(operand)) {
            return self
                .product(&operands, first.line)
                .map_err(|unknown| unknown.at_least(Concern::Permutations));
        }
        let mut operands = operands.into_iter();
        let mut result = operands.next().expect("a chain has a first operand");
        for ((operator, node), operand) in rest.iter().zip(operands) {
            result = self.apply(&result, operator, &operand, node.line);
        }
        Ok(result)
    }

    pub(super) fn apply(&mut self, left: &Value, operator: &str, right: &Value, line: u32) -> Value {
        let concern = match operator {
            "==" | "eq" => Concern::Harmless,
            // `Sym(n)!x` is a permutation even if x is unknown.
            "!" | "|" if matches!(left.data, Data::Ambient(_) | Data::Group(_)) => Concern::Permutations,
            _ => left.concern().max(right.concern()),
        };
        let outcome = self.try_to_apply(left, operator, right, line);
        outcome.unwrap_or_else(|unknown| unknown.about(concern).into())
    }

    fn try_to_apply(&mut self, left: &Value, operator: &str, right: &Value, line: u32) -> Outcome {
        let not_understood = || Unknown::new(line, format!("cannot evaluate `{operator}` here"));
        match (&left.data, operator, &right.data) {
            (Data::Unknown(unknown), ..) | (.., Data::Unknown(unknown)) => Err(unknown.clone()),
            (Data::Symbol(_), "/@", _) => self.map(left, right),
            (Data::Symbol(_), ..) => Err(left.is_no("value")),
            (.., Data::Symbol(_)) => Err(right.is_no("value")),
            _ if left.is_negative_zero() => {
                self.try_to_apply(&Value::integer(line, 0), operator, right, line)
            }
            _ if right.is_negative_zero() => {
                self.try_to_apply(left, operator, &Value::integer(line, 0), line)
            }
            _ if left.is_scalar() && right.is_scalar() => {
                if let (Data::Integer(a), Data::Integer(b)) = (&left.data, &right.data) {
                    self.budget.spend((a.bits() + b.bits()) as usize, line)?;
                    if let Some(integer) = self.arithmetic(a, operator, b) {
                        return Ok(Value::integer(line, integer));
                    }
                }
                Ok(self.apply_to_scalars(left, operator, right).ok_or_else(not_understood)?.into_value(line))
            }
            (_, "!", _) => self.coerce(left, right, line),
            (_, "|", _) => {
                let entries = right.entries(self.budget)?;
                let coerced = entries.iter().map(|entry| self.coerce(left, entry, line));
                Ok(Value::list(line, right.shape().unwrap_or(Shape::List), coerced.collect::<Outcome<_>>()?))
            }
            _ if self.joins_lists(left, operator, right) => {
                self.concatenate(&[left.clone(), right.clone()], left.shape().unwrap_or(Shape::List), line)
            }
            _ if self.is_matrix(left) || self.is_matrix(right) => {
                self.apply_to_matrix(left, operator, right, line)?.ok_or_else(not_understood)
            }
            _ if !self.is_permutation(left) => Err(not_understood()),
            (_, "^" | "**", Data::Integer(_)) if (operator, self.language) != ("^", Language::Sympy) => {
                self.power(left, right.small_integer()?, line)
            }
            _ if !self.is_permutation(right) => Err(not_understood()),
            (_, "^" | "**", _) if self.product == Product::LeftFirst => self.conjugate(left, right, line),
            (_, "*" | ".", _) => self.product(&[left.clone(), right.clone()], line),
            (_, "/", _) => self.product(&[left.clone(), self.power(right, -1, line)?], line),
            _ => Err(not_understood()),
        }
    }

    pub(super) fn joins_lists(&self, left: &Value, operator: &str, right: &Value) -> bool {
        let is_plain_list = |value: &Value| matches!(value.shape(), Some(Shape::List | Shape::Tuple));
        (operator == "cat" || operator == "+" && self.language.is_python())
            && is_plain_list(left)
            && is_plain_list(right)
    }

    fn arithmetic(&self, a: &BigInt, operator: &str, b: &BigInt) -> Option<BigInt> {
        let is_divisor = b.sign() == Sign::Plus;
        let remainder = || (a % b + b) % b;
        match operator {
            _ if a.bits() + b.bits() > MAX_BITS => None,
            "+" => Some(a + b),
            "-" => Some(a - b),
            "*" => Some(a * b),
            // Python's `^` is not the power.
            "^" if matches!(self.language, Language::Python | Language::Sympy) => None,
            "^" | "**" => {
                let exponent =
                    u32::try_from(b).ok().filter(|&exponent| a.bits() * u64::from(exponent) <= MAX_BITS)?;
                Some(a.pow(exponent))
            }
            // Julia's `%` keeps the sign of its left side.
            "%" if self.language == Language::Julia && a.sign() == Sign::Minus => None,
            "%" | "mod" if is_divisor => Some(remainder()),
            "//" | "div" if is_divisor => Some((a - remainder()) / b),
            "/" if is_divisor && remainder().sign() == Sign::NoSign => Some(a / b),
            _ => None,
        }
    }

    pub(super) fn apply_prefix(&self, operator: &str, operand: &Value, line: u32) -> Outcome {
        match (operator, &operand.data) {
            ("-", Data::Integer(integer)) => Ok(Value::integer(line, -integer)),
            ("-", _) if operand.is_negative_zero() => Ok(Value::integer(line, 0)),
            ("-", Data::Numeral(text))
                if text.len() < MAX_NUMERAL
                    && !text.starts_with(['-', '+'])
                    && !text.ends_with(char::is_alphabetic) =>
            {
                Ok(Value::new(line, Data::Numeral(format!("-{text}").into())))
            }
            ("-", _)
                if let Some(negative) = operand.scalar().and_then(|scalar| scalar.negated(self.budget)) =>
            {
                Ok(negative.into_value(line))
            }
            ("-", _) if self.is_matrix(operand) => self.negated_matrix(operand, line),
            ("+", _) if operand.is_scalar() => Ok(operand.clone()),
            ("~", Data::Permutation(_)) if self.language.is_python() => self.power(operand, -1, line),
            ("#", _) => self.size(operand, line),
            (_, Data::Unknown(unknown)) => Err(unknown.clone()),
            _ => {
                Err(Unknown::new(line, format!("cannot evaluate `{operator}` here")).about(operand.concern()))
            }
        }
    }

    /// The length of a list, or the order of a group.
    pub(super) fn size(&self, value: &Value, line: u32) -> Outcome {
        match (&value.data, value.length()) {
            (Data::Group(group), _) => Ok(Value::new(line, Data::OrderOf(group.clone()))),
            (_, Some(length)) if self.has_written_order(value) => Ok(Value::integer(line, length)),
            _ => Err(value.is_no("list").about(Concern::Harmless)),
        }
    }

    /// In plain text one cycle is a tuple until it is used.
    fn is_permutation(&self, value: &Value) -> bool {
        match value.data {
            Data::Permutation(_) => !self.is_matrix(value),
            Data::Points(Shape::Tuple, _) => matches!(self.language, Language::Plain | Language::Julia),
            _ => false,
        }
    }

    /// `a*b*…` by the language's convention. Without one, both orders must give the same.
    pub(super) fn product(&self, factors: &[Value], line: u32) -> Outcome {
        let factors =
            factors.iter().map(|factor| self.converter().permutation(factor)).collect::<Outcome<Vec<_>>>()?;
        let mut factors: Vec<&Permutation> = factors.iter().map(Rc::as_ref).collect();
        let left_first = Permutation::product(&factors, line, self.budget)?;
        if self.product == Product::LeftFirst {
            return Ok(Value::permutation(line, left_first));
        }
        factors.reverse();
        let right_first = Permutation::product(&factors, line, self.budget)?;
        if self.product == Product::Unstated && left_first.written() != right_first.written() {
            let flag = setting("--language", "language=");
            let cause = format!(
                "ambiguous: the file does not show which factor of a product acts first; give {flag}"
            );
            return Err(Unknown::new(line, cause));
        }
        Ok(Value::permutation(line, right_first))
    }

    pub(super) fn power(&self, base: &Value, exponent: i64, line: u32) -> Outcome {
        Ok(Value::permutation(line, self.converter().permutation(base)?.power(exponent, line, self.budget)?))
    }

    /// b⁻¹·a·b
    pub(super) fn conjugate(&self, a: &Value, b: &Value, line: u32) -> Outcome {
        self.product(&[self.power(b, -1, line)?, a.clone(), b.clone()], line)
    }

    /// a⁻¹·b⁻¹·a·b
    pub(super) fn commutator(&self, a: &Value, b: &Value, line: u32) -> Outcome {
        self.product(&[self.power(a, -1, line)?, self.conjugate(a, b, line)?], line)
    }

    /// `element` as a member of the group `parent`, where `1` is the identity.
    pub(super) fn coerce(&self, parent: &Value, element: &Value, line: u32) -> Outcome {
        match &parent.data {
            Data::Ring(ring) => return self.coerce_into_ring(*ring, element, line),
            Data::Group(group) if let Some(ring) = group.matrices() => {
                return self.coerce_into_ring(ring, element, line);
            }
            Data::Ambient(_) | Data::Group(_) => {}
            _ => return Err(parent.is_no("group")),
        }
        let permutation = match element.point() {
            Ok(1) => Rc::new(Permutation::identity()),
            _ => self.converter().permutation(element)?,
        };
        self.within(&permutation, self.converter().domain(parent, 1)?, line)
    }

    pub(super) fn within(&self, permutation: &Permutation, domain: Option<Domain>, line: u32) -> Outcome {
        let permutation =
            domain.map_or_else(|| Ok(permutation.clone()), |domain| permutation.within(domain))?;
        Ok(Value::permutation(line, permutation))
    }
}
