//! Reads the exact numbers of the JSON output.

use std::collections::BTreeMap;

use rug::{Integer, Rational};

use crate::math::abelian_field::{AbelianField, Number};
use crate::math::polynomial::Polynomials;
use crate::math::radicals::Radical;

const MAX_NESTING: usize = 32;
/// No multiplicity is larger.
const MAX_POWER_OF_T: usize = 256;

/// Coefficients by power of t and radical.
type Formal = BTreeMap<(usize, Radical), Rational>;

/// A polynomial in t over the field, and the polynomial that the whole is divided by, if any.
pub(super) struct Fraction {
    pub(super) numerator: Vec<Number>,
    pub(super) divisor: Option<Vec<Number>>,
}

/// `Sqrt(radicand)` is read as t. `None` unless the text is such a fraction, in the form that we write.
pub(super) fn read(text: &str, field: &AbelianField, radicand: Option<&Integer>) -> Option<Fraction> {
    let mut parser = Parser { rest: text, radicand, divisor: None };
    let numerator = parser.sum(0).filter(|_| parser.rest.trim().is_empty())?;
    let polynomial = |formal: &Formal| {
        let degree = formal.last_key_value().map_or(0, |((power, _), _)| *power);
        let terms = |power: usize| {
            formal.iter().filter(move |(key, _)| key.0 == power).map(|(key, value)| (key.1, value.clone()))
        };
        Some(
            Polynomials(field)
                .trimmed((0..=degree).map(|power| field.read(terms(power))).collect::<Option<_>>()?),
        )
    };
    let divisor = match &parser.divisor {
        Some(divisor) => Some(polynomial(divisor)?),
        None => None,
    };
    Some(Fraction { numerator: polynomial(&numerator)?, divisor })
}

struct Parser<'a> {
    rest: &'a str,
    radicand: Option<&'a Integer>,
    divisor: Option<Formal>,
}

fn monomial(power: usize, radical: Radical, coefficient: impl Into<Rational>) -> Formal {
    Formal::from([((power, radical), coefficient.into())])
}

/// Only one factor may be a sum, and only one may hold radicals.
fn multiply(a: Formal, b: Formal) -> Option<Formal> {
    let (single, other) = if a.len() == 1 { (a, b) } else { (b, a) };
    let ((power, radical), factor) = single.first_key_value().filter(|_| single.len() == 1)?;
    let term = |((own_power, own), value): ((usize, Radical), Rational)| {
        let product =
            if own == Radical::One { *radical } else { (*radical == Radical::One).then_some(own)? };
        (own_power + power <= MAX_POWER_OF_T).then(|| ((own_power + power, product), value * factor))
    };
    other.into_iter().map(term).collect()
}

impl Parser<'_> {
    fn accept(&mut self, symbol: &str) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn natural(&mut self) -> Option<Integer> {
        let text = self.rest.trim_start();
        let digits;
        (digits, self.rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        digits.parse().ok()
    }

    fn exponent(&mut self) -> Option<u32> {
        if self.accept("^") { self.natural()?.to_u32() } else { Some(1) }
    }

    fn sum(&mut self, depth: usize) -> Option<Formal> {
        let (mut sum, mut negative, mut first) = (Formal::new(), self.accept("-"), true);
        loop {
            for (key, value) in self.product(depth, std::mem::take(&mut first) && depth == 0)? {
                *sum.entry(key).or_default() += if negative { -value } else { value };
            }
            negative = self.accept("-");
            if !negative && !self.accept("+") {
                return Some(sum);
            }
        }
    }

    /// Only the product that is the whole text may end in a division by a polynomial.
    fn product(&mut self, depth: usize, leads: bool) -> Option<Formal> {
        let mut product = self.factor(depth)?;
        loop {
            if self.accept("*") {
                product = multiply(product, self.factor(depth)?)?;
            } else if self.accept("/") {
                let divisor = self.factor(depth)?;
                match divisor.get(&(0, Radical::One)).filter(|value| divisor.len() == 1 && **value != 0) {
                    Some(value) => product = multiply(product, monomial(0, Radical::One, value.recip_ref()))?,
                    None if leads && self.rest.trim().is_empty() => self.divisor = Some(divisor),
                    None => return None,
                }
            } else {
                return Some(product);
            }
        }
    }

    fn factor(&mut self, depth: usize) -> Option<Formal> {
        if self.accept("(") {
            (depth < MAX_NESTING).then(|| self.sum(depth + 1))?.filter(|_| self.accept(")"))
        } else if self.accept("E(") {
            let order = self.natural()?.to_u32().filter(|&order| order > 0 && self.accept(")"))?;
            let (sign, radical) = Radical::unity(order.into(), self.exponent()?.into());
            Some(monomial(0, radical, sign))
        } else if self.accept("Sqrt(") {
            let radicand = if self.accept("-") { -self.natural()? } else { self.natural()? };
            let is_t = Some(&radicand) == self.radicand;
            let radical = if is_t { Radical::One } else { Radical::Sqrt(radicand.to_i64()?) };
            self.accept(")").then(|| monomial(is_t.into(), radical, 1))
        } else if self.radicand.is_none() && self.accept("t") {
            Some(monomial(
                usize::try_from(self.exponent()?).ok().filter(|&power| power <= MAX_POWER_OF_T)?,
                Radical::One,
                1,
            ))
        } else {
            Some(monomial(0, Radical::One, self.natural()?))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_by_value_and_all_else_is_refused() {
        let field = AbelianField::fixed_by(5, &[4]);
        let value = |text: &str| read(text, &field, None).map(|fraction| fraction.numerator);
        assert_eq!(value("(-1+Sqrt(5))/2"), Some(vec![vec![(-1, 2).into(), (1, 2).into()]]));
        assert_eq!(value("E(5) + E(5)^4"), value("(-1+Sqrt(5))/2"));
        assert_eq!(read("(t+1)/3/(2*t)", &field, None).unwrap().divisor.unwrap().len(), 2);
        for text in [
            "",
            "1/0+1",
            "E(5)",
            "E(0)",
            "Sqrt(3)",
            "1+1/t",
            "1/t+1",
            "(1",
            "1 2",
            "t^999999",
            &"(".repeat(9999),
        ] {
            assert_eq!(value(text), None, "{text}");
        }
    }
}
