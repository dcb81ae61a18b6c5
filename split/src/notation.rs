//! Exact numbers and fields in three notations.

use irrproj_math::abelian_field::AbelianField;
use irrproj_math::radicals::{Radical, Term};
use rug::Integer;

use crate::check::numeral::Numeral;

/// A period with more roots than this is too long to name a field.
const LONGEST_NAMED_PERIOD: usize = 4;
/// LaTeX may break a longer number between lines.
const DIGITS_PER_PIECE: usize = 30;
/// Most numbers are written with no more bytes.
const USUAL_LENGTH: usize = 24;

/// A list of numbers as text, in one allocation, since a result can have tens of millions.
#[derive(Default, PartialEq)]
pub(crate) struct Expressions {
    joined: String,
    ends: Vec<usize>,
}

impl Expressions {
    pub(crate) fn push(&mut self, text: &str) {
        self.joined += text;
        self.ends.push(self.joined.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        let starts = std::iter::once(0).chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, &end)| &self.joined[start..end])
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Notation {
    /// The syntax of the JSON output, which GAP reads.
    Gap,
    Text,
    Latex,
}

impl Notation {
    /// The word of this notation, among those for GAP, text and LaTeX.
    pub(crate) fn pick<'a>(self, gap: &'a str, text: &'a str, latex: &'a str) -> &'a str {
        [gap, text, latex][self as usize]
    }

    pub(crate) fn integer(self, value: &Integer) -> String {
        let mut text = String::from(if *value < 0 { "-" } else { "" });
        self.push_magnitude(&mut text, value);
        text
    }

    fn push_magnitude(self, text: &mut String, value: &Integer) {
        match *value.as_limbs() {
            [limb] => push_number(text, limb),
            _ if self != Self::Latex => *text += &value.as_abs().to_string(),
            _ => {
                let digits = value.as_abs().to_string();
                let pieces: Vec<_> =
                    digits.as_bytes().chunks(DIGITS_PER_PIECE).map(String::from_utf8_lossy).collect();
                *text += &pieces.join("\\allowbreak ");
            }
        }
    }

    pub(crate) fn square_root(self, radicand: &Integer) -> String {
        let unit = if *radicand < 0 { self.pick("", "i", "\\mathrm{i}") } else { "" };
        match (self, radicand.clone().abs()) {
            (Self::Gap, _) => format!("Sqrt({radicand})"),
            (_, size) if size == 1 => unit.into(),
            (Self::Text, size) => format!("{unit}√{size}"),
            (Self::Latex, size) => format!("{unit}\\sqrt{{{size}}}"),
        }
    }

    fn push_exponent(self, text: &mut String, exponent: u64) {
        if exponent != 1 {
            *text += self.pick("^", "^", "^{");
            push_number(text, exponent);
            *text += self.pick("", "", "}");
        }
    }

    fn push_unity(self, text: &mut String, order: u64, power: u64) {
        if order == 4 && self != Self::Gap {
            *text += &self.square_root(&(-1).into());
        } else {
            *text += self.pick("E(", "ζ", "\\zeta_{");
            push_number(text, order);
            *text += self.pick(")", "", "}");
        }
        self.push_exponent(text, power);
    }

    fn unity(self, order: u64, power: u64) -> String {
        let mut text = String::new();
        self.push_unity(&mut text, order, power);
        text
    }

    /// A term without its sign.
    fn push_term(self, text: &mut String, term: &Term, t: &str) {
        let has_radical = term.radical != Radical::One;
        let has_power = term.power > 0;
        if !has_radical && !has_power {
            return self.push_magnitude(text, &term.coefficient);
        }
        if term.coefficient.as_limbs() != [1] {
            self.push_magnitude(text, &term.coefficient);
            *text += self.pick("*", "", "");
        }
        match term.radical {
            Radical::One => {}
            Radical::Sqrt(radicand) => *text += &self.square_root(&radicand.into()),
            Radical::Unity { order, power } => self.push_unity(text, order, power),
            _ => unreachable!("this release has no other radical"),
        }
        if has_radical && has_power {
            *text += self.pick("*", "·", "\\,");
        }
        if has_power {
            *text += t;
            self.push_exponent(text, term.power as u64);
        }
    }

    /// What stands before a term.
    fn sign(self, is_first: bool, negative: bool) -> &'static str {
        match (is_first, negative) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => self.pick("+", " + ", "+"),
            (false, true) => self.pick("-", " - ", "-"),
        }
    }

    /// Joins terms, each of which may be negative.
    pub(crate) fn signed_sum(self, terms: impl IntoIterator<Item = (bool, String)>) -> String {
        let mut sum = String::new();
        for (negative, term) in terms {
            sum += self.sign(sum.is_empty(), negative);
            sum += &term;
        }
        if sum.is_empty() { "0".into() } else { sum }
    }

    /// The numerator of a sum, with `t` for its variable.
    pub(crate) fn numerator(self, sum: &Numeral, t: &str) -> String {
        let mut text = String::with_capacity(USUAL_LENGTH);
        for (position, term) in sum.terms.iter().enumerate() {
            text += self.sign(position == 0, term.coefficient < 0);
            self.push_term(&mut text, term, t);
        }
        if text.is_empty() { "0".into() } else { text }
    }

    /// A whole sum. `as_factor` puts brackets where a following factor would need them.
    pub(crate) fn number(self, sum: &Numeral, t: &str, as_factor: bool) -> String {
        let mut text = self.numerator(sum, t);
        let is_whole = sum.denominator == 1;
        if self == Self::Latex && !is_whole && sum.terms.len() <= 6 && text.len() < 100 {
            let fraction = format!("\\frac{{{text}}}{{{}}}", self.integer(&sum.denominator));
            if !fraction.contains("allowbreak") {
                return fraction;
            }
        }
        if sum.terms.len() > 1 && (as_factor || !is_whole) {
            text.insert(0, '(');
            text.push(')');
        }
        if !is_whole {
            text.push('/');
            self.push_magnitude(&mut text, &sum.denominator);
        }
        text
    }

    /// A character field, with one more generator if `adjoined` is given.
    pub(crate) fn field(self, field: &AbelianField, adjoined: Option<String>) -> String {
        let rationals = self.pick("Q", "Q", "\\mathbb{Q}");
        let n = field.conductor();
        let mut generators: Vec<String> = match (field.square_roots(), field.fixing_units()) {
            (Some(radicands), _) => {
                radicands.into_iter().map(|radicand| self.square_root(&radicand.into())).collect()
            }
            (None, units) if units.len() <= LONGEST_NAMED_PERIOD => {
                vec![self.signed_sum(units.iter().map(|&unit| (false, self.unity(n, unit.into()))))]
            }
            _ => {
                let open = self.pick("", "", "\\text{");
                let close = self.pick("", "", "}");
                let name = format!(
                    "{open}the subfield of degree {} of {close}{rationals}({})",
                    field.degree(),
                    self.unity(n, 1)
                );
                return adjoined.map_or(name.clone(), |more| format!("{name}{open} with {close}{more}"));
            }
        };
        generators.extend(adjoined);
        if generators.is_empty() {
            rationals.into()
        } else {
            format!("{rationals}({})", generators.join(", "))
        }
    }
}

/// A result can have tens of millions of numbers, and `write!` is several times as slow.
fn push_number(text: &mut String, number: u64) {
    if number >= 10 {
        push_number(text, number / 10);
    }
    text.push(char::from(b'0' + (number % 10) as u8));
}
