//! Reads the exact numbers of the JSON output.

use std::collections::BTreeMap;

use irrproj_math::abelian_field::{AbelianField, Number, SparseNumber};
use irrproj_math::polynomial::Polynomials;
use irrproj_math::radicals::Radical;
use rug::{Integer, Rational};

use crate::check::numeral::Numeral;
use crate::notation::Notation;

const MAX_NESTING: usize = 32;
/// The intermediate results may have this many bits in all for each byte of the text. Ours have few, but a
/// long sum times a long product would take cubic time and quadratic memory.
const BITS_PER_BYTE: usize = 2048;
/// What a term costs besides its digits.
const BITS_PER_TERM: usize = 64;

/// Coefficients by power of t and radical.
type Formal = BTreeMap<(usize, Radical), Rational>;

/// A polynomial in t over the field, and the polynomial that the whole is divided by, if any.
#[derive(Debug, PartialEq)]
pub(super) struct Fraction {
    pub(super) numerator: Vec<Number>,
    pub(super) divisor: Option<Vec<Number>>,
}

/// How t may occur.
#[derive(Clone, Copy)]
pub(super) struct Variable<'a> {
    /// If set, t is written as `Sqrt(radicand)`.
    pub(super) radicand: Option<&'a Integer>,
    pub(super) max_power: usize,
}

/// `None` unless the text is such a fraction, in the form that we write.
pub(super) fn read(text: &str, field: &AbelianField, variable: Variable<'_>) -> Option<Fraction> {
    let (numerator, divisor) = parse(text, variable)?;
    let divisor = match &divisor {
        Some(divisor) => Some(in_field(divisor, field)?),
        None => None,
    };
    Some(Fraction { numerator: in_field(&numerator, field)?, divisor })
}

/// The same for a number of the field itself.
pub(super) fn read_number(text: &str, field: &AbelianField) -> Option<SparseNumber> {
    let (number, None) = parse(text, Variable { radicand: None, max_power: 0 })? else { return None };
    field.read(number.into_iter().map(|((_, radical), value)| (radical, value)))
}

/// The numerator, and any divisor.
fn parse(text: &str, variable: Variable<'_>) -> Option<(Formal, Option<Formal>)> {
    let mut parser = Parser { rest: text, variable, divisor: None, budget: BITS_PER_BYTE * text.len() };
    let numerator = parser.sum(0).filter(|_| parser.is_at_end())?;
    Some((numerator, parser.divisor))
}

fn in_field(formal: &Formal, field: &AbelianField) -> Option<Vec<Number>> {
    let degree = formal.last_key_value().map_or(0, |((power, _), _)| *power);
    let coefficient = |power: usize| {
        let terms = formal.range((power, Radical::One)..(power + 1, Radical::One));
        Some(field.dense(field.read(terms.map(|(&(_, radical), value)| (radical, value.clone())))?))
    };
    Some(Polynomials(field).trimmed((0..=degree).map(coefficient).collect::<Option<_>>()?))
}

/// For the fuzz target: whatever is read from `text` must be read again from the way that we write it.
#[doc(hidden)]
pub fn assert_round_trip(text: &str, conductor: u64, fixed_by: &[u64], radicand: Option<i32>) {
    let field = AbelianField::fixed_by(conductor, fixed_by);
    let radicand = radicand.map(Integer::from);
    let variable = Variable { radicand: radicand.as_ref(), max_power: 8 };
    let Some(Fraction { numerator, divisor }) = read(text, &field, variable) else { return };
    for polynomial in divisor.into_iter().chain([numerator]) {
        let numeral = Numeral::new(&field, &polynomial).expect("every number of the field can be written");
        let written = Notation::Gap.number(&numeral, "t", false);
        let again = read(&written, &field, Variable { radicand: None, ..variable });
        assert_eq!(again, Some(Fraction { numerator: polynomial, divisor: None }), "{written}");
    }
}

struct Parser<'a> {
    rest: &'a str,
    variable: Variable<'a>,
    divisor: Option<Formal>,
    /// The bits that intermediate results may still have.
    budget: usize,
}

fn monomial(power: usize, radical: Radical, coefficient: impl Into<Rational>) -> Formal {
    Formal::from([((power, radical), coefficient.into())])
}

impl Parser<'_> {
    fn is_at_end(&self) -> bool {
        self.rest.trim_ascii_start().is_empty()
    }

    fn accept(&mut self, symbol: &str) -> bool {
        self.rest = self.rest.trim_ascii_start();
        self.rest.strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, symbol: &str) -> Option<()> {
        self.accept(symbol).then_some(())
    }

    fn pay_for(&mut self, value: &Rational) -> Option<()> {
        let bits = value.numer().significant_bits() as usize + value.denom().significant_bits() as usize;
        self.budget = self.budget.checked_sub(BITS_PER_TERM + bits)?;
        Some(())
    }

    fn natural(&mut self) -> Option<Integer> {
        let text = self.rest.trim_ascii_start();
        let digits;
        (digits, self.rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        digits.parse().ok()
    }

    fn exponent(&mut self) -> Option<u32> {
        if self.accept("^") { self.natural()?.to_u32() } else { Some(1) }
    }

    fn sum(&mut self, depth: usize) -> Option<Formal> {
        let mut sum = Formal::new();
        let mut negative = self.accept("-");
        let mut may_be_whole = depth == 0;
        loop {
            for (key, value) in self.product(depth, may_be_whole)? {
                let total = sum.entry(key).or_default();
                *total += if negative { -value } else { value };
                self.pay_for(total)?;
            }
            negative = self.accept("-");
            may_be_whole = false;
            if !negative && !self.accept("+") {
                return Some(sum);
            }
        }
    }

    /// Only the product that is the whole text may end in a division by a polynomial.
    fn product(&mut self, depth: usize, may_be_whole: bool) -> Option<Formal> {
        let mut product = self.factor(depth)?;
        loop {
            if self.accept("*") {
                let factor = self.factor(depth)?;
                product = self.multiply(product, factor)?;
            } else if self.accept("/") {
                let divisor = self.factor(depth)?;
                match divisor.get(&(0, Radical::One)).filter(|value| divisor.len() == 1 && **value != 0) {
                    Some(value) => {
                        product = self.multiply(product, monomial(0, Radical::One, value.recip_ref()))?
                    }
                    None if may_be_whole && self.is_at_end() => self.divisor = Some(divisor),
                    None => return None,
                }
            } else {
                return Some(product);
            }
        }
    }

    /// Only one factor may be a sum, and only one may hold radicals.
    fn multiply(&mut self, a: Formal, b: Formal) -> Option<Formal> {
        let (single, other) = if a.len() == 1 { (a, b) } else { (b, a) };
        let (&(power, radical), factor) = single.first_key_value().filter(|_| single.len() == 1)?;
        let mut product = Formal::new();
        for ((other_power, other_radical), value) in other {
            let radical = match (radical, other_radical) {
                (Radical::One, only) | (only, Radical::One) => only,
                _ => return None,
            };
            let value = value * factor;
            self.pay_for(&value)?;
            product.insert((self.allowed_power(power + other_power)?, radical), value);
        }
        Some(product)
    }

    fn allowed_power(&self, power: usize) -> Option<usize> {
        (power <= self.variable.max_power).then_some(power)
    }

    fn factor(&mut self, depth: usize) -> Option<Formal> {
        if self.accept("(") {
            let sum = if depth < MAX_NESTING { self.sum(depth + 1)? } else { return None };
            self.expect(")")?;
            Some(sum)
        } else if self.accept("E(") {
            let order = self.natural()?.to_u32().filter(|&order| order > 0)?;
            self.expect(")")?;
            let (sign, radical) = Radical::unity(order.into(), self.exponent()?.into());
            Some(monomial(0, radical, sign))
        } else if self.accept("Sqrt(") {
            let radicand = if self.accept("-") { -self.natural()? } else { self.natural()? };
            self.expect(")")?;
            if Some(&radicand) == self.variable.radicand {
                Some(monomial(1, Radical::One, 1))
            } else {
                Some(monomial(0, Radical::Sqrt(radicand.to_i64()?), 1))
            }
        } else if self.variable.radicand.is_none() && self.accept("t") {
            let power = self.exponent()? as usize;
            Some(monomial(self.allowed_power(power)?, Radical::One, 1))
        } else {
            Some(monomial(0, Radical::One, self.natural()?))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fraction(text: &str) -> Option<Fraction> {
        read(text, &AbelianField::fixed_by(5, &[4]), Variable { radicand: None, max_power: 9 })
    }

    #[test]
    fn numbers_are_read_by_value() {
        let value = |text: &str| fraction(text).unwrap().numerator;
        assert_eq!(value("(-1+Sqrt(5))/2"), vec![vec![Rational::from((-1, 2)), (1, 2).into()]]);
        assert_eq!(value("E(5) + E(5)^4"), value("(-1+Sqrt(5))/2"));
        assert_eq!(fraction("(t+1)/3/(2*t)").unwrap().divisor.unwrap().len(), 2);
    }

    #[test]
    fn all_else_is_refused() {
        let malformed = ["", "(1", "1 2", "1\u{a0}+1", "1/0+1", "1+1/t", "1/t+1"];
        for text in malformed.into_iter().chain(["E(5)", "E(0)", "Sqrt(3)", "t^999999", "t^5*t^5"]) {
            assert_eq!(fraction(text), None, "{text}");
        }
    }

    #[test]
    fn work_out_of_proportion_to_the_text_is_refused() {
        assert_eq!(fraction(&"(".repeat(9999)), None);
        assert_eq!(fraction(&format!("{}1", "9*".repeat(9999))), None);
        let digits = "9".repeat(99_999);
        assert!(fraction(&format!("({digits}+Sqrt(5)+{digits}*t)/{digits}7")).is_some());
    }
}
