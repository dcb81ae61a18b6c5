//! Numbers as they are written, and why one is no point.

use irrproj_group::limits::MAX_DEGREE;
use num_bigint::{BigInt, BigUint, Sign};

use super::{Data, Outcome, Unknown, Value};
use crate::claims::{Claim, Stated};

/// Longer integers are not converted, which would take quadratic time.
const MAX_DIGITS: usize = 20_000;
/// The bounds on a factored order.
const MAX_FACTORS: usize = 100;
const MAX_EXPONENT: u32 = 1000;
/// Up to here every integer is a double.
const EXACT_DOUBLES: f64 = 9e15;

impl Value {
    /// An integer may be written like `9.000e+00`, and GAP may break it with a backslash.
    pub(crate) fn number(line: u32, text: &str) -> Self {
        let joined = text.replace("\\\n", "");
        let digits = joined.strip_prefix(['-', '+']).unwrap_or(&joined);
        if joined.starts_with('-') && digits.starts_with(['0', '.']) && digits.parse() == Ok(0.0) {
            return Self::negative_zero(line);
        }
        if digits.len() <= MAX_DIGITS
            && digits.bytes().all(|byte| byte.is_ascii_digit())
            && let Ok(integer) = joined.parse::<BigInt>()
        {
            return Self::integer(line, integer);
        }
        match joined.parse::<f64>() {
            Ok(real) if real.fract() == 0.0 && real.abs() < EXACT_DOUBLES => Self::integer(line, real as i64),
            _ => Self::new(line, Data::Numeral(joined.into())),
        }
    }

    /// It is kept apart from 0, since in a list of images its sign would be lost.
    pub(crate) fn negative_zero(line: u32) -> Self {
        Self::new(line, Data::Numeral("-0".into()))
    }

    pub(crate) fn is_negative_zero(&self) -> bool {
        matches!(&self.data, Data::Numeral(text) if &**text == "-0")
    }

    /// The value as an image, and whether it is negative.
    pub(crate) fn signed_point(&self) -> Outcome<(u32, bool)> {
        match &self.data {
            Data::Integer(integer) if integer.sign() == Sign::Minus => {
                match u32::try_from(integer.magnitude()) {
                    Ok(point) if point as usize <= MAX_DEGREE => Ok((point, true)),
                    _ => Ok((Self::integer(self.line, -integer).point()?, true)),
                }
            }
            Data::Text(text) => Self::number(self.line, text.trim()).signed_point(),
            _ => Ok((self.point()?, false)),
        }
    }

    /// A number, even a damaged one or one in quotes.
    pub(super) fn is_number(&self) -> bool {
        match &self.data {
            Data::Integer(_) | Data::Numeral(_) | Data::Scalar(_) => true,
            Data::Text(text) => text.trim().parse::<f64>().is_ok(),
            _ => false,
        }
    }

    pub(super) fn small_point(&self) -> Option<u32> {
        let Data::Integer(integer) = &self.data else { return None };
        u32::try_from(integer).ok().filter(|&point| point as usize <= MAX_DEGREE)
    }

    /// The value as a point or a degree. Some programs put each number in quotes.
    pub(crate) fn point(&self) -> Outcome<u32> {
        let refusal = |text: &str, cause: &str| Err(Unknown::new(self.line, format!("`{text:.30}` {cause}")));
        match &self.data {
            _ if let Some(point) = self.small_point() => Ok(point),
            Data::Integer(integer) if integer.sign() == Sign::Minus => {
                refusal(&integer.to_string(), "is negative")
            }
            Data::Integer(integer) => {
                refusal(&integer.to_string(), &format!("is past the limit of {MAX_DEGREE} points"))
            }
            Data::Text(text) => Self::number(self.line, text.trim()).point(),
            _ if self.is_negative_zero() => refusal("-0", "is no point; a list with signs counts from 1"),
            Data::Scalar(_) => Err(Unknown::new(
                self.line,
                "a computed number that need not be an integer cannot be a point",
            )),
            Data::Numeral(text) if text.chars().any(|digit| digit.is_numeric() && !digit.is_ascii()) => {
                refusal(text, "is not written with the digits 0 to 9")
            }
            Data::Numeral(text) => refusal(text, "is not an integer, so it cannot be a point"),
            _ => Err(self.is_no("point")),
        }
    }

    /// The value as an index, a bound or an exponent.
    pub(crate) fn small_integer(&self) -> Outcome<i64> {
        let integer = match &self.data {
            Data::Integer(integer) => integer,
            _ if self.is_negative_zero() => return Ok(0),
            Data::Numeral(text) => {
                return Err(Unknown::new(self.line, format!("`{text:.30}` is not an integer")));
            }
            _ => return Err(self.is_no("whole number")),
        };
        let small = i64::try_from(integer).ok().filter(|small| small.unsigned_abs() < 1 << 61);
        small.ok_or_else(|| {
            Unknown::new(self.line, format!("`{:.30}` is too large here", integer.to_string()))
        })
    }

    /// The claim that this is a group's order. Magma may give it as pairs of a prime and an exponent.
    pub(crate) fn as_order(&self) -> Option<Claim> {
        let stated = match &self.data {
            Data::Integer(order) => Stated::Order(order.to_biguint()?),
            Data::Numeral(text) | Data::Text(text) => Stated::order(text)?,
            Data::List(_, factors) if factors.entries.len() <= MAX_FACTORS => {
                let power = |factor: &Self| match &factor.data {
                    Data::Points(_, pair) if let [prime, exponent @ ..=MAX_EXPONENT] = pair.values[..] => {
                        Some(BigUint::from(prime).pow(exponent))
                    }
                    _ => None,
                };
                Stated::Order(factors.entries.iter().map(power).product::<Option<BigUint>>()?)
            }
            _ => return None,
        };
        Some(Claim { line: self.line, stated })
    }
}
