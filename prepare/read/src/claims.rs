//! What a file says of its group.

use num_bigint::BigUint;

#[derive(Clone)]
pub(crate) struct Claim {
    pub(crate) line: u32,
    pub(crate) stated: Stated,
}

#[derive(Clone)]
pub(crate) enum Stated {
    Order(BigUint),
    /// An order that is printed to a few digits, and the most by which that can be off.
    RoundedOrder(BigUint, BigUint),
    /// The key `order` of a data file, which for a graph counts the vertices.
    OrderOrDegree(BigUint),
    Orbits(usize),
    Generators(usize),
}

/// The most digits of an order that is read.
const MAX_DIGITS: u32 = 20_000;

impl Stated {
    /// An order written in digits, or rounded like `2.652528598122e32`.
    pub(crate) fn order(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        if mantissa.len() > MAX_DIGITS as usize {
            return None;
        }
        let digits: BigUint = format!("{whole}{fraction}").parse().ok()?;
        let exponent = exponent.parse::<u32>().ok().filter(|&exponent| exponent <= MAX_DIGITS)?;
        let power_of_ten = |exponent: u32| BigUint::from(10_u32).pow(exponent);
        Some(match exponent.checked_sub(fraction.len() as u32) {
            Some(0) if exponent == 0 => Self::Order(digits),
            // The program's floating-point products add to the rounding.
            Some(zeros) => Self::RoundedOrder(
                &digits * power_of_ten(zeros),
                (digits / 1_000_000_000_u32 + 1_u32) * power_of_ten(zeros),
            ),
            None => Self::Order(digits / power_of_ten(fraction.len() as u32 - exponent)),
        })
    }
}

impl Claim {
    /// The line and the number, if it is one of generators.
    pub(crate) fn as_count_of_generators(&self) -> Option<(u32, usize)> {
        if let Stated::Generators(count) = self.stated { Some((self.line, count)) } else { None }
    }
}
