//! Exact numbers and fields in three notations.

use rug::Integer;

use crate::check::numeral::Numeral;
use crate::math::abelian_field::AbelianField;
use crate::math::radicals::{Radical, Term};

/// A period with more roots than this is too long to name a field.
const LONGEST_NAMED_PERIOD: usize = 4;
/// LaTeX may break a longer number between lines.
const DIGITS_PER_PIECE: usize = 30;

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
        let digits = value.to_string();
        if self != Self::Latex {
            return digits;
        }
        let pieces: Vec<_> =
            digits.as_bytes().chunks(DIGITS_PER_PIECE).map(String::from_utf8_lossy).collect();
        pieces.join("\\allowbreak ")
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

    fn power(self, base: String, exponent: u64) -> String {
        match (self, exponent) {
            (_, 1) => base,
            (Self::Latex, _) => format!("{base}^{{{exponent}}}"),
            _ => format!("{base}^{exponent}"),
        }
    }

    fn unity(self, order: u64, power: u64) -> String {
        let base = match self {
            Self::Gap => format!("E({order})"),
            _ if order == 4 => self.square_root(&(-1).into()),
            Self::Text => format!("ζ{order}"),
            Self::Latex => format!("\\zeta_{{{order}}}"),
        };
        self.power(base, power)
    }

    /// A term without its sign.
    fn term(self, term: &Term, t: &str) -> String {
        let radical = match term.radical {
            Radical::One => None,
            Radical::Sqrt(radicand) => Some(self.square_root(&radicand.into())),
            Radical::Unity { order, power } => Some(self.unity(order, power)),
        };
        let factors: Vec<String> = radical
            .into_iter()
            .chain((term.power > 0).then(|| self.power(t.into(), term.power as u64)))
            .collect();
        let (size, product) = (term.coefficient.clone().abs(), factors.join(self.pick("*", "·", "\\,")));
        match (size == 1, factors.is_empty()) {
            (true, false) => product,
            (_, true) => self.integer(&size),
            (false, false) => format!("{}{}{product}", self.integer(&size), self.pick("*", "", "")),
        }
    }

    /// Joins terms, each of which may be negative.
    pub(crate) fn signed_sum(self, terms: impl IntoIterator<Item = (bool, String)>) -> String {
        let mut sum = String::new();
        for (negative, term) in terms {
            sum += match (sum.is_empty(), negative) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => self.pick("+", " + ", "+"),
                (false, true) => self.pick("-", " - ", "-"),
            };
            sum += &term;
        }
        if sum.is_empty() { "0".into() } else { sum }
    }

    /// The numerator of a sum, with `t` for its variable.
    pub(crate) fn numerator(self, sum: &Numeral, t: &str) -> String {
        self.signed_sum(sum.terms.iter().map(|term| (term.coefficient < 0, self.term(term, t))))
    }

    /// A whole sum. `as_factor` puts brackets where a following factor would need them.
    pub(crate) fn number(self, sum: &Numeral, t: &str, as_factor: bool) -> String {
        let (numerator, denominator) = (self.numerator(sum, t), self.integer(&sum.denominator));
        let fits_a_line = sum.terms.len() <= 6
            && numerator.len() < 100
            && !(numerator.clone() + &denominator).contains("allowbreak");
        let bracketed = || if sum.terms.len() > 1 { format!("({numerator})") } else { numerator.clone() };
        match self {
            _ if sum.denominator == 1 => {
                if as_factor {
                    bracketed()
                } else {
                    numerator
                }
            }
            Self::Latex if fits_a_line => format!("\\frac{{{numerator}}}{{{denominator}}}"),
            _ => format!("{}/{denominator}", bracketed()),
        }
    }

    /// A character field, with one more generator if `adjoined` is given.
    pub(crate) fn field(self, field: &AbelianField, adjoined: Option<String>) -> String {
        let (rationals, n) = (self.pick("Q", "Q", "\\mathbb{Q}"), field.conductor());
        let mut generators: Vec<String> = match (field.square_roots(), field.fixing_units()) {
            (Some(radicands), _) => {
                radicands.into_iter().map(|radicand| self.square_root(&radicand.into())).collect()
            }
            (None, units) if units.len() <= LONGEST_NAMED_PERIOD => {
                vec![self.signed_sum(units.iter().map(|&unit| (false, self.unity(n, unit.into()))))]
            }
            _ => {
                let (open, close) = (self.pick("", "", "\\text{"), self.pick("", "", "}"));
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
